"""The network interpreter with the launcher's events on top, as one kernel."""

import math

import numpy as np

from rmtools.csrl.kernel import state as at
from rmtools.csrl.kernel.exercises import call_exercise, check_availability, receive, report_loaded
from rmtools.csrl.kernel.launchers import (
    inspect_launcher,
    inspect_missiles,
    make_launchers,
    renew_missiles,
    weekly_round,
)
from rmtools.csrl.kernel.schedule import INSPECTION_LENGTH, QUARTER, book_calendar
from rmtools.csrl.kernel.state import Event, Fleet, Line, Wing
from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, kernel
from rmtools.jit.records import blank_table
from rmtools.slam.kernel.loop import advance, begin_run, end_run
from rmtools.slam.kernel.records import single, unpack
from rmtools.slam.kernel.state import Simulation
from rmtools.stochastic.arrays import Floats

MOST_LINES = 200_000


@compiled
def _handle(sim: Simulation, wing: Wing, event: int) -> None:
    launcher = sim.clock.entity
    if event == Event.STORED or event == Event.CALLED:
        receive(sim, wing, launcher, event)
    elif event == Event.MISSILE_TEST:
        sim.attributes[launcher, at.FAILED_MISSILES] += renew_missiles(sim, wing, launcher)
    elif event == Event.REPORT:
        report_loaded(sim, wing, launcher)
    elif event == Event.READINESS or event == Event.QUARTERLY:
        call_exercise(sim, wing, event)
    elif event == Event.AVERAGES:
        wing.fleet.closed = 1
    elif sim.memory[at.IN_EXERCISE] > 0:
        # All that follows gives way to an exercise, and is not made up later.
        return
    elif event == Event.WEEKLY:
        weekly_round(sim, wing)
    elif event == Event.INSPECTION:
        inspect_launcher(sim, wing)
    elif event == Event.MISSILE_INSPECTION:
        inspect_missiles(sim, wing)
    elif sim.clock.now > wing.fleet.warm_up:
        check_availability(sim, wing)


@kernel
def _simulate(tables: Simulation, own_tables: Wing, first: int, count: int) -> None:
    sim, wing = by_reference(tables), by_reference(own_tables)
    for run in range(first, first + count):
        wing.fleet.exercises = wing.fleet.scoring = wing.fleet.closed = wing.fleet.lines = 0
        begin_run(sim, run)
        make_launchers(sim, wing)
        book_calendar(sim, wing)
        while True:
            event = advance(sim)
            if not event:
                break
            _handle(sim, wing, event)
        if not end_run(sim):
            return


def drive(fleet: Fleet, rates: Floats, tables: Simulation, first: int, count: int) -> list[Line]:
    """Make some runs. Return the lines of the per-event file, if there is only one run."""
    # Inspections are booked at least their own length apart.
    bookings = math.ceil(fleet.horizon * (2 / QUARTER + 1 / INSPECTION_LENGTH)) + 16
    causes = np.zeros(at.END_OF_PARTS - at.FIRST_PART + 1)
    wing = Wing(
        single(fleet), rates, np.zeros(bookings), causes, blank_table(Line, MOST_LINES if count == 1 else 0)
    )
    _simulate(tables, wing, first, count)
    (state,) = unpack(Fleet, wing.fleet)
    return unpack(Line, np.asarray(wing.lines)[: state.lines])
