"""The kernel: runs of a spares network, event by event. An event is a failure or a unit's arrival."""

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.jit.prefetch import prefetch
from rmtools.spares.kernel.agenda import open_window, start_sources
from rmtools.spares.kernel.gauges import read_periods, read_run
from rmtools.spares.kernel.resupply import deliver, remove_unit
from rmtools.spares.kernel.state import ROUTING_STREAM, STREAMS_PER_POINT, World
from rmtools.spares.kernel.systems import failure_strikes
from rmtools.stochastic.calendar import cancel, next_slot, next_time
from rmtools.stochastic.matching import match_streams
from rmtools.stochastic.streams import start_streams
from rmtools.supply.constants import NONE
from rmtools.supply.pipelines import open_pipeline
from rmtools.supply.shelves import open_shelf
from rmtools.supply.shops import open_benches

_STRIDE = 3
"""In events. A large network does not fit the cache, and would otherwise spend most of its time waiting."""
_CACHED_POINTS = 1000


@kernel
def run_network(arrays: World, seed: int, first: int) -> None:
    """Fill the world's tallies, with one run for each outcome, unless the control's `halt` is set."""
    world = by_reference(arrays)
    control, ends = world.control[0], world.inputs.tempo_ends
    for run in range(len(world.tallies.outcomes)):
        control.run = run
        start_streams(world.streams, seed, first + run)
        match_streams(world.streams, world.inputs.stream_keys)
        _begin(world)
        for tempo in range(len(ends)):
            while control.window_end < ends[tempo]:
                _run_window(world, open_window(world, tempo, control.window_end))
                if control.halt:
                    return
        read_periods(world, ends[-1])
        read_run(world, ends[-1])


@compiled
def _begin(world: World) -> None:
    control = world.control[0]
    open_pipeline(control)
    control.unplaced, control.later, control.window_end = NONE, 0, 0.0
    control.edge, control.next_reading = 0, world.inputs.edges[0]
    open_benches(world.benches)
    start_sources(world)
    for number in range(len(world.systems)):
        world.systems[number].holes, world.systems[number].first_hole = 0, NONE
    for number in range(len(world.gauges)):
        world.gauges[number].down = world.gauges[number].backorders = 0
    for number in range(len(world.points)):
        point = world.points[number]
        open_shelf(point)
        point.holes = point.incoming = point.debt = 0


@compiled
def _run_window(world: World, count: int) -> None:
    """Take the sorted events and those in the heap in turn, until both are empty."""
    control, soon, calendar = world.control[0], world.agenda.soon, world.agenda.calendar
    index, events, last_ahead = 0, 0, count - 3 * _STRIDE if len(world.points) > _CACHED_POINTS else 0
    while (index < count or calendar.size[0]) and not control.halt:
        if index < count and soon[index].time <= next_time(calendar):
            if index < last_ahead:
                _look_ahead(world, index)
            now, job = soon[index].time, soon[index].job
            index += 1
        else:
            now, job = next_time(calendar), next_slot(calendar)
            cancel(calendar, job)
        if now >= control.next_reading:
            read_periods(world, now)
        if job != NONE:
            deliver(world, job, now)
            events += 1
        elif failure_strikes(world, soon[index - 1]):
            remove_unit(world, soon[index - 1].point, now)
            events += 1
    world.tallies.outcomes[control.run].events += events


@inlined
def _look_ahead(world: World, index: int) -> None:
    """Fetch what the coming events are likely to need, in three steps, as each record points to the next."""
    inputs, soon, sites = world.inputs, world.agenda.soon, len(world.inputs.sites)
    far, middle, near = soon[index + 3 * _STRIDE], soon[index + 2 * _STRIDE], soon[index + _STRIDE]
    prefetch(world.points, far.point)
    prefetch(world.jobs, far.job)
    prefetch(inputs.items, far.point // sites)

    point = world.points[middle.point]
    item = inputs.items[point.item]
    prefetch(world.gauges, item.gauge)
    if middle.job == NONE:
        _fetch_routes(world, point.item * sites, point.site)
        prefetch(inputs.parts, item.first_part)
        prefetch(inputs.part_shares, item.first_part)
    else:
        prefetch(world.jobs, point.first_waiting)

    point = world.points[near.point]
    item = inputs.items[point.item]
    if near.job == NONE and item.parts:
        _fetch_routes(world, inputs.parts[item.first_part] * sites, point.site)
    elif near.job != NONE and point.backorders:
        prefetch(world.points, world.jobs[point.first_waiting].shelf)
        prefetch(world.jobs, world.jobs[point.first_waiting].owner)


@inlined
def _fetch_routes(world: World, first_point: int, site: int) -> None:
    for number in (first_point + site, first_point + world.inputs.sites[site].supplier):
        prefetch(world.points, number)
        prefetch(world.streams, STREAMS_PER_POINT * number + ROUTING_STREAM)
