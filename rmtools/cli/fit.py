"""`rmtools fit`."""

from typing import TYPE_CHECKING

import click

from rmtools.cli.options import DECIMAL, ENCODING, PATH, REPORTING, example, request_options
from rmtools.cli.request import Request
from rmtools.cli.tables import SHEET

if TYPE_CHECKING:
    from rmtools.report.result import Result
    from rmtools.stochastic.execution import Execution

_TABLES = click.argument("inputs", metavar="TABLE...", nargs=-1, required=True, type=PATH)


@click.command(
    epilog=example(
        "rmtools fit example:fit/csrl_factorial.csv 'generation_time ~ C(crew) * rates + C(level)'"
    )
)
@request_options(_TABLES, *REPORTING, DECIMAL, ENCODING)
@click.argument("formula")
@click.option(
    "--half-width",
    "--precision",
    "half_width",
    type=float,
    metavar="HALFWIDTH",
    help="Also give the runs needed for a 95% interval of this half-width on one mean.",
)
@click.option("--drop-aliased", is_flag=True, help="Leave out aliased terms with a warning, and go on.")
@SHEET
@click.option("--keep-row", metavar="LINE", multiple=True, help="Read this row, whatever it looks like.")
@click.option("--skip-row", metavar="LINE", multiple=True, help="Leave out this row.")
def command(
    request: Request,
    formula: str,
    half_width: float | None,
    drop_aliased: bool,
    sheet: str | None,
    keep_row: tuple[str, ...],
    skip_row: tuple[str, ...],
) -> None:
    """Regression and analysis of variance of a study's runs, or of any CSV or xlsx table.

    FORMULA is such as 'y ~ a + C(b) + a:C(b) + log10(x)'. C() makes categories, a:b is an interaction, a*b
    is a + b + a:b, (a + b + c)^2 has all two-way interactions, and I() holds arithmetic.
    """
    from rmtools import examples
    from rmtools.files.tables import read_table
    from rmtools.regression.engine import fit
    from rmtools.regression.expressions import names_in

    def produce(path: str, _: "Execution") -> "Result":
        rows = dict.fromkeys(keep_row, True) | dict.fromkeys(skip_row, False)
        table = read_table(examples.resolve(path), request.reading, names_in(formula), sheet=sheet, rows=rows)
        return fit(table, formula, half_width=half_width, drop_aliased=drop_aliased)

    request.each(produce)
