"""Run the launcher model: its network on the SLAM kernel, with its events on top."""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from rmtools.csrl.kernel import state as at
from rmtools.csrl.kernel.loop import MOST_LINES, drive
from rmtools.csrl.kernel.state import Event, Fleet
from rmtools.csrl.listing import Listing
from rmtools.csrl.model import Launcher
from rmtools.csrl.network import FILES, first_free_attribute, full_network
from rmtools.csrl.results import WORDING, fleet_figures, fleet_measures, fleet_tables
from rmtools.csrl.schema import MISSILES, PARTS
from rmtools.files.errors import InputError
from rmtools.report.result import Result
from rmtools.slam.kernel.state import Tally
from rmtools.slam.nodes import Histogram
from rmtools.slam.results import network_tables
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.block import Simulator
from rmtools.slam.simulation.runs import Runs, replicate, run_warnings
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.execution import Execution

_HOURS = Histogram(cells=240, low=1.0, width=1.0)
_ONE_RUN = "One run is one history of the fleet; --runs 400 gives means with intervals."


@dataclass(frozen=True, kw_only=True)
class LauncherResult(Result):
    """A result that can also give the original's three files."""

    files: Callable[[], dict[str, str]]
    """Returns each file's text by its name."""


def run(model: Launcher, execution: Execution, *, trace: bool = False) -> LauncherResult:
    """Simulate a launcher model. With `trace`, the first run lists each arrival at a node."""
    net = full_network(model).traced() if trace else full_network(model)
    programs = [Program(net, model, stage) for stage in range(1 + len(net.later_runs))]
    fleets = [_fleet(model, program) for program in programs]
    stages = [
        Simulator(program, functools.partial(drive, fleet, _rates(model)))
        for program, fleet in zip(programs, fleets, strict=True)
    ]
    program, fleet = programs[0], fleets[0]
    try:
        runs = replicate(stages, model, execution, 1, [fleet.availability])
    except InputError as error:
        keyed = (
            replace(each, key=("network", *each.key) if model.network else ()) for each in error.problems
        )
        raise InputError(keyed) from None
    measures = fleet_measures(fleet, runs)
    tables = fleet_tables(model, program, fleet, runs)
    tables |= {name: rows for name, rows in network_tables(program, runs).items() if rows}
    listing = Listing(model, stages, fleet, runs, measures)
    return LauncherResult(
        program="csrl",
        model=model,
        seed=model.reported_seed(runs.count),
        runs=runs.count,
        warnings=[*_warnings(model, fleet, runs), *run_warnings(runs, model, [fleet.availability])],
        measures=measures,
        wording=WORDING,
        tables=tables,
        summary_tables=[name for name in ("unavailability", "spares", "resources") if tables.get(name)],
        notes=[_ONE_RUN] if runs.count == 1 else [],
        figure_data=lambda: dict(fleet_figures(fleet, runs)),
        listing=listing.text,
        files=listing.files,
    )


def _fleet(model: Launcher, program: Program) -> Fleet:
    """Return the events' constants, and give the program the attributes, tallies and pauses they need."""
    extra = first_free_attribute(model) + 1
    program.attributes = max(program.attributes, extra + at.EXTRAS - 1)
    nodes = {place: program.node_of_file(number) for place, number in FILES.items()}
    program.nodes[nodes["storage"]].event = Event.STORED
    program.nodes[nodes["exercise"]].event = Event.CALLED

    def tallies(count: int = 1, histogram: Histogram | None = None) -> int:
        return program.statistics.add(*(Tally() for _ in range(count)), histogram=histogram)

    return Fleet(
        launchers=model.launchers,
        on_alert=model.on_alert,
        horizon=program.net.variables["xx(8)"],
        warm_up=model.warm_up,
        longest_check_gap=model.longest_check_gap,
        missile_inspection_gap=model.missile_inspection_gap or 0.0,
        capable_within=model.mission_capable.within or math.inf,
        capable_missiles=model.mission_capable.missiles,
        extra=extra,
        availability=tallies(),
        generation_time=tallies(histogram=_HOURS),
        fully_capable=tallies(),
        partly_capable=tallies(),
        causes=tallies(len(PARTS) + 1),
        periods=tallies(at.PERIODS),
        loading=tallies(model.launchers - model.on_alert),
        mishaps=tallies(at.MISHAPS),
        **nodes,
        **{fault: model.has_fault(fault) for fault in model.FAULTS},
    )


def _rates(model: Launcher) -> Floats:
    units = [*["missile"] * MISSILES, *PARTS]
    places = (model.storage_rate, model.operating_rate)
    return np.array([[1.0] * at.FIRST_MISSILE + [getattr(rate, unit) for unit in units] for rate in places])


def _warnings(model: Launcher, fleet: Fleet, runs: Runs) -> Iterator[str]:
    had_effect = [fault for fault, place in at.MISHAP_OF.items() if runs.tally(fleet.mishaps + place).count]
    yield from model.fault_warnings([*had_effect, "swapped_start_times"])
    for tally, lack in (
        (fleet.availability, "made no availability check"),
        (fleet.generation_time, "finished no exercise"),
    ):
        if missing := runs.count - int(runs.tally(tally).runs):
            yield f"{missing} of {runs.count} runs {lack}, and are left out of that mean"
    if runs.tally(fleet.availability).most > 1:
        yield f"a check found more than the fleet's {model.launchers} launchers; the network adds its own"
    if len(runs.detailed[0].extra) == MOST_LINES:
        yield f"the per-event file stops after {MOST_LINES} lines"
