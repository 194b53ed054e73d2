"""From a failure to the end of its repair: inspections, queues and crews.

A crew keeps its queued units, and those in repair, in two tournament trees: each entry is the smaller of the
two below it, so the top is the next to be served, or the first to be interrupted.
"""

import math

import numpy as np

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import NONE, Crew, Event, Status, World
from rmtools.sim3.kernel.timers import change_speed, just_after, note, schedule, start_timer
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform

NOBODY = 2**62
_QUEUE, _BENCH = 0, 1


@inlined
def report_failure(world: World, number: int) -> None:
    clock, unit = world.clock[0], world.units[number]
    component = world.components[unit.component]
    if component.repair_law == NONE:
        unit.status = Status.BEYOND_REPAIR
        schedule(world, number, math.inf)
    elif component.test_interval > 0:
        tests_missed = max(np.ceil((clock.now - component.first_test) / component.test_interval), 0.0)
        unit.status = Status.HIDDEN
        unit.due = component.first_test + tests_missed * component.test_interval
        schedule(world, number, just_after(unit.due))
    else:
        request_repair(world, number)


@inlined
def request_repair(world: World, number: int) -> None:
    unit = world.units[number]
    component = world.components[unit.component]
    work = draw(world.laws, component.repair_law, world.streams, number)
    if component.crew == NONE:
        unit.status = Status.IN_REPAIR
        start_timer(world, number, work, world.clock[0].repair_speed)
        note(world, Event.REPAIR_STARTS.value, number, work)
    else:
        _join_queue(world, number, work)


@compiled
def _join_queue(world: World, number: int, work: float) -> None:
    component = world.components[world.units[number].component]
    start_timer(world, number, work, 0.0)
    _enqueue(world, number)
    dispatch(world, component.crew)
    component.tally.calls_on_crew += 1
    component.tally.served_at_once += world.units[number].status == Status.IN_REPAIR


@inlined
def _enqueue(world: World, number: int) -> None:
    """The key sorts by arrival if that matters, then by the unit's number."""
    unit = world.units[number]
    component = world.components[unit.component]
    crew = world.crews[component.crew]
    unit.status = Status.QUEUED
    crew.arrivals += crew.by_arrival
    _enter(
        world.trees, crew, _QUEUE, component.crew_place + number, crew.arrivals * len(world.units) + number
    )


@inlined
def leave_crew(world: World, number: int) -> None:
    """Give up a repairer or a place in the queue, if the unit has either."""
    unit = world.units[number]
    component = world.components[unit.component]
    if component.crew != NONE and unit.status >= Status.QUEUED:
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
    unit.status = Status.IN_REPAIR
    change_speed(world, number, world.clock[0].repair_speed)
    note(world, Event.REPAIR_STARTS.value, number, unit.due - unit.done)


@compiled
def dispatch(world: World, crew_number: int) -> None:
    """Put a crew's repairers to work after any change."""
    clock, crew = world.clock[0], world.crews[crew_number]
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
def _claimants(world: World, crew: Crew) -> int:
    """List the first queued unit of each component. Returns how many."""
    count, component = 0, NONE
    for link in range(crew.units.start, crew.units.stop):
        unit = world.units[world.lists[link]]
        if unit.status == Status.QUEUED and unit.component != component:
            world.claimants[count] = world.lists[link]
            count, component = count + 1, unit.component
    return count


@compiled
def grant_claim(world: World, crew_number: int) -> None:
    crew = world.crews[crew_number]
    winner = int(uniform(world.streams, len(world.units) + crew_number) * _claimants(world, crew))
    _serve(world, crew, world.claimants[winner])
    dispatch(world, crew_number)


@inlined
def change_repair_speed(world: World, speed: float) -> None:
    world.clock[0].repair_speed = speed
    for number in range(len(world.units)):
        if world.units[number].status == Status.IN_REPAIR:
            change_speed(world, number, speed)


@inlined
def reset_crews(world: World) -> None:
    for number in range(len(world.crews)):
        world.crews[number].busy, world.crews[number].arrivals = 0, 0
    for position in range(len(world.trees)):
        world.trees[position] = NOBODY


@inlined
def _base(crew: Crew, tree: int) -> int:
    return crew.tree + tree * 2 * (crew.units.stop - crew.units.start)


@compiled
def _enter(trees: Integers, crew: Crew, tree: int, place: int, key: int) -> None:
    base, position = _base(crew, tree), crew.units.stop - crew.units.start + place
    trees[base + position] = key
    while position > 1:
        position >>= 1
        trees[base + position] = min(trees[base + 2 * position], trees[base + 2 * position + 1])
