"""The future events, kept so that one costs the same however many items there are.

Time goes forward in windows. Each window's failures are drawn together, the arrivals that fall in it are
picked from an unsorted list, and both are put in order by a bucket sort. A window takes a fixed share of what
is pending, so the scans cost a constant per event. Only an arrival that is booked within its own window needs
the calendar's heap.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.spares.kernel.state import FAILURE_STREAM, STREAMS_PER_POINT, Event, Halt, World
from rmtools.stochastic.streams import uniform
from rmtools.supply.constants import NONE
from rmtools.supply.pipelines import book_shipment

_LEAST_WINDOW = 16
"""In events."""
_WINDOWS_PER_TURNOVER = 8
_CROWDED = 16
"""The arrivals in a bucket beyond which the rest go to the heap, since an insertion sort is quadratic."""


@compiled
def book_arrival(world: World, job: int, due: float) -> None:
    """Book a unit's arrival at its shelf."""
    control = world.control[0]
    if due < control.window_end:
        book_shipment(control, world.jobs, world.agenda.calendar, job, due)
    else:
        _write(world.agenda.later[control.later], due, job, world.jobs[job].shelf, 0.0)
        control.later += 1


@inlined
def start_sources(world: World) -> None:
    """Draw the use that each source will have had at its first failure."""
    for number in range(len(world.agenda.sources)):
        source = world.agenda.sources[number]
        source.use_left = -math.log(_uniform(world, source.point)) / source.rate


@compiled
def open_window(world: World, tempo: int, start: float) -> int:
    """Choose a window within one stretch of the surges, sort its events, and return their number."""
    control, agenda, last = world.control[0], world.agenda, world.inputs.tempo_ends[tempo]
    wanted = max((len(agenda.sources) + control.later) / _WINDOWS_PER_TURNOVER, _LEAST_WINDOW)
    end = start + wanted / world.inputs.event_rates[tempo]
    control.window_end = end if start < end < last else last
    count = _pick_arrivals(world, _draw_failures(world, tempo, start))
    return 0 if control.halt else _sort(world, count, start)


@inlined
def _uniform(world: World, point: int) -> float:
    return uniform(world.streams, STREAMS_PER_POINT * point + FAILURE_STREAM)


@inlined
def _write(event: Event, time: float, job: int, point: int, place: float) -> None:
    event.time, event.job, event.point, event.place = time, job, point, place


@inlined
def _copy(event: Event, original: Event) -> None:
    _write(event, original.time, original.job, original.point, original.place)


@inlined
def _draw_failures(world: World, tempo: int, start: float) -> int:
    """Draw the failures as if every system were up, so that no change of state can move one."""
    control, sources, unsorted, count = world.control[0], world.agenda.sources, world.agenda.unsorted, 0
    factors, end = world.inputs.tempos[tempo], control.window_end
    for number in range(len(sources)):
        source = sources[number]
        use = factors[source.entry] * (end - start)
        while source.use_left < use:
            if count + control.later >= len(unsorted):
                control.halt = Halt.OUT_OF_ROOM.value
                return 0
            time = min(start + source.use_left / factors[source.entry], end)
            _write(unsorted[count], time, NONE, source.point, _uniform(world, source.point))
            source.use_left -= math.log(_uniform(world, source.point)) / source.rate
            count += 1
        source.use_left -= use
    return count


@inlined
def _pick_arrivals(world: World, count: int) -> int:
    control, later, end = world.control[0], world.agenda.later, world.control[0].window_end
    index, left = 0, control.later
    while index < left:
        if later[index].time < end:
            left -= 1
            _copy(world.agenda.unsorted[count], later[index])
            _copy(later[index], later[left])
            count += 1
        else:
            index += 1
    control.later = left
    return count


@inlined
def _sort(world: World, count: int, start: float) -> int:
    control, unsorted, soon, marks = (
        world.control[0],
        world.agenda.unsorted,
        world.agenda.soon,
        world.agenda.marks,
    )
    length, kept = control.window_end - start, 0
    for bucket in range(count + 2):
        marks[bucket] = 0
    for index in range(count):
        event = unsorted[index]
        bucket = int((event.time - start) / length * count) + 1
        if event.job != NONE and marks[bucket] >= _CROWDED:
            book_arrival(world, event.job, event.time)
        else:
            marks[bucket] += 1
            _copy(unsorted[kept], event)
            kept += 1
    for bucket in range(count):
        marks[bucket + 1] += marks[bucket]
    for index in range(kept):
        bucket = int((unsorted[index].time - start) / length * count)
        _copy(soon[marks[bucket]], unsorted[index])
        marks[bucket] += 1
    for index in range(1, kept):
        if soon[index].time < soon[index - 1].time:
            moved, place = unsorted[0], index
            _copy(moved, soon[index])
            while place and moved.time < soon[place - 1].time:
                _copy(soon[place], soon[place - 1])
                place -= 1
            _copy(soon[place], moved)
    return kept
