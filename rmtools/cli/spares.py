"""`rmtools spares`."""

from typing import TYPE_CHECKING, Any

import click

from rmtools.cli.options import PATH, example, run_options, share
from rmtools.cli.request import Request
from rmtools.files.errors import InputError

if TYPE_CHECKING:
    from rmtools.report.result import Result

_BUDGET = click.option("--budget", type=float, metavar="COST", help="What the spares may cost.")
_TARGET = click.option("--target", type=share, metavar="SHARE", help="The availability to reach.")
_METHOD = click.option(
    "--method",
    type=click.Choice(["metric", "vari-metric", "exact"]),
    help="How pipelines are evaluated: Poisson, negative binomial (the default) or by convolution.",
)
_OPERATING_FACTOR = click.option(
    "--operating-factor",
    type=float,
    metavar="FACTOR",
    help="Multiplies ACIM's demands, in place of each site's own factor; usually 1.",
)
_OBJECTIVE = click.option(
    "--objective",
    type=click.Choice(["flight_availability", "availability", "aircraft_availability"]),
    help="What a search on a sortie model maximises; default flight_availability.",
)
_SEARCH_RUNS = click.option(
    "--search-runs", type=int, metavar="N", help="Missions per list in the last rounds of that search."
)
_WRITE_MODEL = click.option(
    "--write-model", type=PATH, metavar="FILE", help="Save the model as YAML, with the chosen stock entered."
)


def _run(request: Request, program: str, write_model: str | None = None, **options: Any) -> None:
    def save(result: "Result") -> None:
        from rmtools.files.yaml_text import write_yaml
        from rmtools.provisioning.results.tables import StockResult

        if write_model and isinstance(result, StockResult):
            request.outputs.write(write_model, write_yaml(result.stocked_model().plain()))

    if write_model and len(request.inputs) > 1:
        raise InputError.of("--write-model names one file, so it takes one input")
    if write_model is not None and write_model in ("", "-", request.output):
        raise InputError.of("--write-model needs a file of its own")
    request.run(f"spares {program}", save, **options)


@click.group(epilog=example("rmtools spares optimize example:spares/five_bases.yaml --budget 50000"))
def command() -> None:
    """Which spares to buy: the Navy's three policies, and lists that beat them.

    INPUT is a TIGER deck, ACIM's A, L and I records, or YAML with `model: sortie` or `model: spares`.
    """


@command.command(epilog=example("rmtools spares aso example:tiger/series.deck"))
@run_options(rules=True)
@_METHOD
@_WRITE_MODEL
def aso(request: Request, **options: Any) -> None:
    """The ASO manual's pool and attrition allowances, with the rule behind each."""
    _run(request, "aso", **options)


@command.command(epilog=example("rmtools spares rimair example:tiger/series.deck --budget 673280"))
@run_options(rules=True)
@click.option("--lambda", "multiplier", type=float, metavar="VALUE", help="The Lagrange multiplier.")
@_BUDGET
@_METHOD
@_WRITE_MODEL
def rimair(request: Request, **options: Any) -> None:
    """RIMAIR: the most demands filled from the shelf, for a multiplier or a budget."""
    _run(request, "rimair", **options)


@command.command(epilog=example("rmtools spares acim example:spares/e2c.deck --budget 673280"))
@run_options(rules=True)
@_BUDGET
@_TARGET
@_OPERATING_FACTOR
@click.option(
    "--downtime-factor",
    type=float,
    metavar="FACTOR",
    help="Multiplies the downtime in the forecast; default 1.",
)
@_WRITE_MODEL
def acim(request: Request, **options: Any) -> None:
    """ACIM: buy unit by unit, until a budget or an availability is reached or passed."""
    _run(request, "acim", **options)


@command.command(epilog=example("rmtools spares evaluate example:spares/five_bases.yaml --method exact"))
@run_options(rules=True, sampling=True)
@_METHOD
def evaluate(request: Request, **options: Any) -> None:
    """The backorders and availability that the model's own stock gives.

    A spares model is evaluated by formula, and a sortie model by simulation.
    """
    _run(request, "evaluate", **options)


@command.command(
    epilog=example(
        "rmtools spares optimize example:spares/five_bases.yaml --target 0.99",
        "rmtools spares optimize example:tiger/parallel.deck --budget 673280 --search-runs 400",
    )
)
@run_options(rules=True, sampling=True)
@_BUDGET
@_TARGET
@click.option("--backorders", type=float, metavar="NUMBER", help="The expected backorders to get down to.")
@click.option("--fill-rate", type=share, metavar="SHARE", help="The share of demands to meet from the shelf.")
@click.option(
    "--protection", type=share, metavar="SHARE", help="Stock each item to this chance of no backorder."
)
@click.option("--keep-stock", is_flag=True, help="The model's stock is owned already; the budget buys more.")
@click.option("--redistribute", is_flag=True, help="The same, and owned units may move between sites.")
@_METHOD
@click.option(
    "--points", type=int, metavar="N", help="The most points in the curve; default 5,000, or 16 flown."
)
@_OBJECTIVE
@_SEARCH_RUNS
@_WRITE_MODEL
def optimize(request: Request, **options: Any) -> None:
    """The best stock list for a budget or a target, and the cost-availability curve.

    For a spares model, a budget buys the fewest backorders and a target is met at the least cost, on the
    worst day if there is a surge. For a sortie model the list is found by simulation, and --runs counts
    the fresh missions that score it.
    """
    _run(request, "optimize", **options)


@command.command(
    epilog=example("rmtools spares compare example:tiger/series.deck --runs 1000 --search-runs 400")
)
@run_options(rules=True, sampling=True)
@click.option(
    "--budget",
    "budgets",
    type=float,
    multiple=True,
    metavar="COST",
    help="Repeat for several; default ASO's cost.",
)
@click.option(
    "--policy",
    "policies",
    type=click.Choice(["entered", "aso", "rimair", "acim", "optimize"]),
    multiple=True,
    help="Repeat for several; default all.",
)
@_OPERATING_FACTOR
@_METHOD
@_OBJECTIVE
@_SEARCH_RUNS
@_WRITE_MODEL
def compare(request: Request, **options: Any) -> None:
    """Every policy at one or several budgets, side by side."""
    _run(request, "compare", **options)


@command.command(epilog=example("rmtools spares simulate example:spares/five_bases.yaml --set duration=5"))
@run_options(rules=True, sampling=True)
@_METHOD
def simulate(request: Request, **options: Any) -> None:
    """Simulate a spares model's own stock event by event, beside the formula's values.

    It follows surges and cuts, and has what the formulas leave out: finite fleets, queues for benches,
    cannibalisation and lateral supply.
    """
    _run(request, "simulate", **options)
