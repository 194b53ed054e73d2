"""`rmtools gemjr`."""

import click

from rmtools.cli.options import example, run_options, share
from rmtools.cli.request import Request


@click.command(
    epilog=example(
        "rmtools gemjr example:sim3/system_a.deck",
        "rmtools gemjr example:gemjr/pumping_station.yaml --format summary",
        "rmtools gemjr example:sim3/system_a.deck --rules corrected --cross-check --runs 10000",
    )
)
@run_options(rules=True, sampling=True)
@click.option(
    "--cross-check",
    is_flag=True,
    help="Also run sim3, and print both side by side. --runs, --seed and --precision are for that run.",
)
@click.option(
    "--interval",
    nargs=2,
    type=float,
    metavar="FROM TO",
    help="Also give the chance of being up throughout these times, whatever happened before.",
)
@click.option(
    "--tolerance",
    type=share,
    metavar="SHARE",
    help="The error sought, as a share of the chance of failure; default 1e-7.",
)
@click.option("--cut-sets", type=int, metavar="N", help="Also list the likeliest N minimal cut sets.")
def command(
    request: Request,
    cross_check: bool,
    interval: tuple[float, float] | None,
    tolerance: float | None,
    cut_sets: int | None,
) -> None:
    """Solve a repairable, phased block diagram, a fault tree or a Markov chain, exactly.

    INPUT is a SIM3 deck, a `model: system` file, a `model: chain` file, or an Open-PSA fault tree in XML
    with any files that hold its data. Every answer has an error bound.
    """
    if cross_check:
        if interval or cut_sets is not None:
            option = "--interval" if interval else "--cut-sets"
            raise click.UsageError(f"{option} cannot be cross-checked, since sim3 does not give it")
        request.run("gemjr cross-check", tolerance=tolerance)
        return
    for name in ("runs", "seed", "precision", "scheduler"):
        if getattr(request, name) is not None:
            raise click.UsageError(f"--{name} needs --cross-check; an exact solution draws no samples")
    request.run("gemjr", interval=interval, tolerance=tolerance, cut_sets=cut_sets)
