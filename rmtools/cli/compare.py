"""`rmtools compare`."""

from dataclasses import replace
from typing import TYPE_CHECKING

import click

from rmtools.cli.options import example, run_options
from rmtools.cli.outputs import distinct_stems
from rmtools.cli.request import Request

if TYPE_CHECKING:
    from rmtools.report.result import Result
    from rmtools.stochastic.execution import Execution


@click.command(
    epilog=example(
        "rmtools compare example:compare/two_pumps.yaml example:compare/three_pumps.yaml --runs 2000",
        "rmtools compare example:compare/two_pumps.yaml example:compare/three_pumps.yaml --program gemjr",
    )
)
@run_options(rules=True, sampling=True)
@click.option(
    "--program",
    metavar="NAME",
    help="The program that runs them, such as gemjr or 'spares simulate'; default the first model's own.",
)
def command(request: Request, program: str | None) -> None:
    """Whole models side by side, with their differences from the first.

    Simulations share their random numbers. --set applies to every model, and --precision to the headline
    differences.
    """
    names = distinct_stems(request.inputs)
    if len(names) < 2:
        raise click.UsageError("give two or more different models to compare")
    # The models make one result, so to the outputs they are one input.
    whole = replace(request, inputs=request.inputs[:1])

    def produce(_: str, execution: "Execution") -> "Result":
        from rmtools.comparison.engine import compare

        models = {name: whole.load(path).model for path, name in names.items()}
        return compare(models, program, execution)

    whole.outputs.protect(request.inputs)
    whole.each(produce)
