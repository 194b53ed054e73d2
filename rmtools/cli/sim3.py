"""`rmtools sim3`."""

from dataclasses import replace

import click

from rmtools.cli.options import example, run_options, share
from rmtools.cli.request import Request


@click.command(
    epilog=example(
        "rmtools sim3 example:sim3/system_a.deck --runs 10000",
        "rmtools sim3 example:sim3/pumping_station.yaml --precision 0.002",
        "rmtools sim3 example:sim3/triplex.yaml --rare --relative-precision 0.05",
    )
)
@run_options(rules=True, sampling=True)
@click.option(
    "--relative-precision",
    type=share,
    metavar="SHARE",
    help="Run until the 95% half-width is this share of the unreliability.",
)
@click.option(
    "--rare",
    is_flag=True,
    help="Force rare failures, to estimate a tiny unreliability and mean unavailability; by default to 5%.",
)
@click.option("--trace", is_flag=True, help="Print the events of one mission, in place of the results.")
@click.option(
    "--mission",
    type=click.IntRange(1),
    metavar="N",
    help="The mission that --trace prints; default the first.",
)
def command(
    request: Request, relative_precision: float | None, rare: bool, trace: bool, mission: int | None
) -> None:
    """Reliability and availability of a repairable system in phases, by simulation.

    INPUT is a SIM3 deck, or YAML with `model: system`. Here --runs counts missions.
    """
    if mission and not trace:
        raise click.UsageError("--mission picks the mission for --trace; give both")
    if trace and (rare or relative_precision is not None):
        raise click.UsageError("--trace prints one plain mission; leave out --rare and --relative-precision")
    if relative_precision is not None:
        # As --precision does, it replaces the file's own way of ending the run.
        unset = (f"{name}=null" for name in ("runs", "precision") if getattr(request, name) is None)
        request = replace(request, settings=(*unset, *request.settings))
    if rare:
        request.run("sim3 rare", relative_precision=relative_precision)
    else:
        request.run("sim3", trace=(mission or 1) if trace else None, relative_precision=relative_precision)
