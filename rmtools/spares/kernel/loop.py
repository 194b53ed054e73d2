"""The kernel: runs of a spares network, event by event. An event is a failure or a unit's arrival."""

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, kernel
from rmtools.spares.kernel.gauges import read_period, read_run, start_readings
from rmtools.spares.kernel.resupply import deliver, remove_unit
from rmtools.spares.kernel.state import World
from rmtools.spares.kernel.systems import failure_strikes, next_failure
from rmtools.stochastic.calendar import book, cancel, clear, next_slot, next_time
from rmtools.stochastic.matching import match_streams
from rmtools.stochastic.streams import start_streams
from rmtools.supply.constants import NONE
from rmtools.supply.pipelines import open_pipeline
from rmtools.supply.shelves import open_shelf
from rmtools.supply.shops import open_benches


@kernel
def run_network(arrays: World, seed: int, first: int) -> None:
    """Fill the world's tallies, with one run for each outcome, unless the control's `halt` is set."""
    world = by_reference(arrays)
    control, edges = world.control[0], world.inputs.edges
    for run in range(len(world.tallies.outcomes)):
        control.run = run
        start_streams(world.streams, seed, first + run)
        match_streams(world.streams, world.inputs.stream_keys)
        _begin(world)
        for edge in range(len(edges)):
            if next_time(world.calendar) < edges[edge]:
                _run_until(world, edges[edge])
            if control.halt:
                return
            if edge:
                read_period(world, edge - 1, edges[edge])
            else:
                start_readings(world, edges[edge])
        read_run(world, edges[-1])


@compiled
def _begin(world: World) -> None:
    open_pipeline(world.control[0])
    world.control[0].unplaced = NONE
    clear(world.calendar)
    open_benches(world.benches)
    for number in range(len(world.systems)):
        world.systems[number].holes, world.systems[number].first_hole = 0, NONE
    for number in range(len(world.gauges)):
        world.gauges[number].down = world.gauges[number].backorders = 0
    for number in range(len(world.points)):
        point = world.points[number]
        open_shelf(point)
        point.holes = point.tempo = point.incoming = point.debt = 0
        if point.failure_rate:
            _book_failure(world, number, 0.0)


@compiled
def _book_failure(world: World, number: int, now: float) -> None:
    due = next_failure(world, number, now)
    if due < world.inputs.edges[-1]:
        book(world.calendar, number, due, number)
    else:
        cancel(world.calendar, number)


@compiled
def _run_until(world: World, end: float) -> None:
    control, events = world.control[0], 0
    while next_time(world.calendar) < end and not control.halt:
        now, slot = next_time(world.calendar), next_slot(world.calendar)
        if slot >= control.first_slot:
            deliver(world, slot - control.first_slot, now)
            events += 1
        else:
            _book_failure(world, slot, now)
            if failure_strikes(world, slot):
                remove_unit(world, slot, now)
                events += 1
    world.tallies.outcomes[control.run].events += events
