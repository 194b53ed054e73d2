"""Run a network."""

import functools
import math

from rmtools.fortran.printer import Printer
from rmtools.report.contents import table
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.slam.kernel.network import drive
from rmtools.slam.kernel.state import NONE
from rmtools.slam.listing.pages import write_averages, write_runs
from rmtools.slam.model import Network
from rmtools.slam.results import (
    headline_tallies,
    measure_tallies,
    network_figures,
    network_tables,
    utilisation_measures,
)
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.block import Simulator
from rmtools.slam.simulation.readings import readings
from rmtools.slam.simulation.runs import REPORTED_RUNS, Runs, replicate, run_warnings
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution


def run(model: Network, execution: Execution, *, trace: bool = False) -> Result:
    """Simulate a network. With `trace`, the first run lists each arrival at a node."""
    net = model.traced() if trace else model
    stages = [Simulator(Program(net, model, stage), drive) for stage in range(1 + len(net.later_runs))]
    program = stages[0].program
    headline, names = headline_tallies(program.statistics), measure_tallies(program.statistics)
    runs = replicate(stages, model, execution, REPORTED_RUNS, headline)
    measures = {name: runs.estimate(tally) for name, tally in names.items()}
    utilisations = utilisation_measures(program.statistics, runs)
    tables = network_tables(program, runs)
    if runs.count > 1:
        tables["runs"] = table(
            {"run": block.clock.run + 1} | {name: read[tally].mean for name, tally in names.items()}
            for block in runs.detailed
            for read in [readings(block.pool)]
        )
    return Result(
        program="slam",
        model=model,
        seed=model.reported_seed(runs.count),
        runs=runs.count,
        warnings=[*_stalls(model, runs), *run_warnings(runs, model, headline)],
        measures=measures | {name: share for name, share in utilisations.items() if name not in measures},
        wording=Wording(headlines=[name for name, tally in names.items() if tally in headline]),
        tables=tables,
        summary_tables=[
            name for name in ("files", "activities", "resources", "utilisation") if tables.get(name)
        ],
        notes=_notes(model),
        figure_data=lambda: dict(network_figures(program, runs)),
        listing=functools.partial(_listing, model, stages, runs, measures),
    )


def _stalls(model: Network, runs: Runs) -> list[str]:
    """Return a warning if a deadlock, or too few entities, ended a run short of its count."""
    clocks = (block.clock for block in runs.detailed)
    stalled = [clock for clock in clocks if clock.end == math.inf and clock.culprit == NONE]
    if not (stalled and model.counts()):
        return []
    first = stalled[0]
    return [f"run {first.run + 1} had nothing left to do at time {first.now:g}, short of its TERMINATE count"]


def _notes(model: Network) -> list[str]:
    changed = {key for later in model.later_runs for key in later.model_dump(exclude_defaults=True)}
    if changed - {"seeds", "trace"}:
        return ["The runs differ by design, and the means mix them; the table `runs` has each one."]
    return []


def _listing(model: Network, stages: list[Simulator], runs: Runs, measures: dict[str, Measure]) -> str:
    printer = Printer()
    write_runs(printer, stages, runs, model.title)
    if runs.count > 1 or model.reports == "none":
        write_averages(printer, measures, runs.count)
    return printer.text()
