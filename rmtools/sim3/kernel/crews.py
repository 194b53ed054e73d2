"""Crews, and their queues of repairs and of preventive jobs.

A crew keeps its queued units, and those in repair, in two tournament trees: each entry is the smaller of the
two below it, so the top is the next to be served, or the first to be interrupted. Preventive jobs wait in a
linked list, behind all repairs.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import NONE, Crew, Event, Status, World
from rmtools.sim3.kernel.tallies import set_status
from rmtools.sim3.kernel.timers import change_speed, note, schedule, start_timer
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform

NOBODY = 2**62
_QUEUE, _BENCH = 0, 1


@inlined
def request_repair(world: World, number: int) -> None:
    """Draw the work of a unit's repair, and start it or queue it."""
    clock, component = world.clock[0], world.components[world.units[number].component]
    work = draw(world.laws, component.repair_law, world.streams, clock.layout.repair_streams + number)
    if component.crew == NONE:
        set_status(world, number, Status.IN_REPAIR.value)
        start_timer(world, number, work, clock.repair_speed)
        note(world, Event.REPAIR_STARTS.value, number, work)
    else:
        _join_queue(world, number, work)


@compiled
def _join_queue(world: World, number: int, work: float) -> None:
    unit = world.units[number]
    start_timer(world, number, work, 0.0)
    _enqueue(world, number)
    dispatch(world, world.components[unit.component].crew)
    tally = world.component_tallies[unit.component]
    tally.calls_on_crew += 1
    tally.served_at_once += unit.status == Status.IN_REPAIR


@inlined
def _enqueue(world: World, number: int) -> None:
    """The key sorts by arrival if that matters, then by the unit's number."""
    component = world.components[world.units[number].component]
    crew = world.crews[component.crew]
    set_status(world, number, Status.QUEUED.value)
    crew.arrivals += crew.by_arrival
    _enter(
        world.trees, crew, _QUEUE, component.crew_place + number, crew.arrivals * len(world.units) + number
    )


@inlined
def leave_crew(world: World, number: int) -> None:
    """Give up a repairer or a place in the queue of repairs, if the unit has either."""
    unit = world.units[number]
    component = world.components[unit.component]
    if component.crew != NONE and Status.QUEUED <= unit.status <= Status.IN_REPAIR:
        crew, in_repair = world.crews[component.crew], unit.status == Status.IN_REPAIR
        crew.busy -= in_repair
        _enter(world.trees, crew, _BENCH if in_repair else _QUEUE, component.crew_place + number, NOBODY)


@inlined
def _serve(world: World, crew: Crew, number: int) -> None:
    unit = world.units[number]
    place = world.components[unit.component].crew_place + number
    _enter(world.trees, crew, _QUEUE, place, NOBODY)
    _enter(world.trees, crew, _BENCH, place, -number)
    crew.busy += 1
    set_status(world, number, Status.IN_REPAIR.value)
    change_speed(world, number, world.clock[0].repair_speed)
    note(world, Event.REPAIR_STARTS.value, number, unit.due - unit.done)


@compiled
def dispatch(world: World, crew_number: int) -> None:
    """Put a crew's repairers to work after any change. A preventive job starts as an event of its own."""
    clock, crew = world.clock[0], world.crews[crew_number]
    if crew.first_ready != NONE and crew.busy < crew.size and clock.repair_speed > 0:
        schedule(world, clock.layout.crew_job_slots + crew_number, clock.now)
    if crew.claim_rate > 0:
        slot = len(world.units) + crew_number
        rate = (
            crew.claim_rate * clock.repair_speed * _claimants(world, crew) if crew.busy < crew.size else 0.0
        )
        wait = -math.log(uniform(world.streams, slot)) / rate
        schedule(world, slot, clock.now + wait)
        return
    while world.trees[_base(crew, _QUEUE) + 1] != NOBODY:
        first = world.trees[_base(crew, _QUEUE) + 1] % len(world.units)
        if crew.busy == crew.size:
            last = -world.trees[_base(crew, _BENCH) + 1]
            if not crew.preempts or last < first:
                return
            note(world, Event.REPAIR_IS_INTERRUPTED.value, last, 0.0)
            leave_crew(world, last)
            change_speed(world, last, 0.0)
            _enqueue(world, last)
        _serve(world, crew, first)


@inlined
def is_free(world: World, crew: Crew) -> bool:
    """Return whether a crew has a repairer whom no repair needs."""
    return crew.busy < crew.size and world.trees[_base(crew, _QUEUE) + 1] == NOBODY


@inlined
def join_ready(world: World, crew: Crew, number: int) -> None:
    """Put a unit's preventive job at the end of a crew's queue."""
    upkeep = world.upkeep[number]
    upkeep.previous_ready, upkeep.next_ready = crew.last_ready, NONE
    if crew.last_ready == NONE:
        crew.first_ready = number
    else:
        world.upkeep[crew.last_ready].next_ready = number
    crew.last_ready = number


@inlined
def leave_ready(world: World, crew: Crew, number: int) -> None:
    """Take a unit's preventive job out of a crew's queue."""
    upkeep = world.upkeep[number]
    if upkeep.previous_ready == NONE:
        crew.first_ready = upkeep.next_ready
    else:
        world.upkeep[upkeep.previous_ready].next_ready = upkeep.next_ready
    if upkeep.next_ready == NONE:
        crew.last_ready = upkeep.previous_ready
    else:
        world.upkeep[upkeep.next_ready].previous_ready = upkeep.previous_ready


@inlined
def _claimants(world: World, crew: Crew) -> int:
    """List the first queued unit of each component, and return how many."""
    count, component = 0, NONE
    for link in range(crew.units.start, crew.units.stop):
        unit = world.units[world.lists[link]]
        if unit.status == Status.QUEUED and unit.component != component:
            world.claimants[count] = world.lists[link]
            count, component = count + 1, unit.component
    return count


@compiled
def grant_claim(world: World, crew_number: int) -> None:
    """Give a free repairer to one of the components that have a unit waiting, each as likely."""
    crew = world.crews[crew_number]
    winner = int(uniform(world.streams, len(world.units) + crew_number) * _claimants(world, crew))
    _serve(world, crew, world.claimants[winner])
    dispatch(world, crew_number)


@inlined
def change_repair_speed(world: World, speed: float) -> None:
    """Pause or resume all work."""
    world.clock[0].repair_speed = speed
    for number in range(len(world.units)):
        if world.units[number].status >= Status.IN_REPAIR:
            change_speed(world, number, speed)


@inlined
def reset_crews(world: World) -> None:
    """Leave every crew idle, with empty queues."""
    for number in range(len(world.crews)):
        crew = world.crews[number]
        crew.busy, crew.arrivals, crew.first_ready, crew.last_ready = 0, 0, NONE, NONE
    for position in range(len(world.trees)):
        world.trees[position] = NOBODY


@inlined
def _base(crew: Crew, tree: int) -> int:
    return crew.tree + tree * 2 * crew.leaves


@compiled
def _enter(trees: Integers, crew: Crew, tree: int, place: int, key: int) -> None:
    base, position = _base(crew, tree), crew.leaves + place
    trees[base + position] = key
    while position > 1:
        position >>= 1
        trees[base + position] = min(trees[base + 2 * position], trees[base + 2 * position + 1])
