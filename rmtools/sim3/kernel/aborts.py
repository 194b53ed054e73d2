"""The abort of a mission: the limit that it is counted under, and the units that are charged with it."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.culprits import find_culprits
from rmtools.sim3.kernel.lives import aimed_unit, is_ageing, plan_shock
from rmtools.sim3.kernel.state import DowntimeMonitor, Event, PhaseSpec, Status, World
from rmtools.sim3.kernel.tallies import blame, next_point
from rmtools.sim3.kernel.timers import note, timer_end

_MOST_LOST_SHOCKS = 1000


@inlined
def allowance(watch: DowntimeMonitor) -> float:
    """Return how long the outage in progress may last."""
    return min(watch.sustained, max(watch.negligible, watch.cumulative - watch.counted))


@compiled
def abort(world: World, number: int) -> None:
    """End the mission's chance of success, as a watch has passed one of its limits."""
    clock, watch = world.clock[0], world.watches[number]
    step = world.legs[clock.leg].step
    clock.aborted_at, clock.stopped = clock.now, clock.stops_at_abort
    world.leg_tallies[clock.leg].aborts += 1
    world.curve[next_point(world)].aborted += 1
    sustained = watch.sustained == allowance(watch)
    if clock.checks_limits_late and _allows_downtime(world, world.steps[step]):
        _count_as_original(world, number, sustained)
    else:
        _count(world, number, sustained)

    first = len(world.units)
    count = find_culprits(world, watch.node, first)
    latest = world.culprits[first]
    for place in range(first, first + count):
        blame(world, world.culprits[place], 0.0, 1 / count)
        if world.units[world.culprits[place]].failed_at > world.units[latest].failed_at:
            latest = world.culprits[place]
    if len(world.charges) and count:
        charged = _lowest_number_down(world, latest) if clock.blames_lowest_number else latest
        world.charges[step * len(world.units) + charged] += 1
        world.tally[0].misplaced_charges += charged != latest


@inlined
def _allows_downtime(world: World, step: PhaseSpec) -> bool:
    """Where no downtime is allowed, it makes no difference when the limits are looked at."""
    allows = False
    for number in range(step.first_watch, step.last_watch + 1):
        allows |= world.watches[number].sustained > 0
    return allows


@inlined
def _count(world: World, number: int, sustained: bool) -> None:
    note(world, Event.ABORTS.value, number, 2.0 if sustained else 3.0)
    world.watch_tallies[number].sustained_aborts += sustained
    world.watch_tallies[number].cumulative_aborts += not sustained


@compiled
def _count_as_original(world: World, first_passed: int, is_sustained: bool) -> None:
    """Count an abort as SIM3 did, which looked at the limits only when the next unit failed or came up.

    It took the first subsystem that had by then passed one, T2 before T3, and counted T3 under T2 as well.
    """
    clock, leg = world.clock[0], world.legs[world.clock[0].leg]
    step, now = world.steps[leg.step], clock.now
    number, sustained, time = first_passed, is_sustained, now
    looked_at = _next_unit_event(world, step.shock_rate)
    for other in range(step.first_watch, step.last_watch + 1):
        watch = world.watches[other]
        outage = looked_at - watch.down_since
        if watch.is_timing and outage > allowance(watch):
            too_long = outage > watch.sustained
            passed_at = watch.down_since + (watch.sustained if too_long else watch.cumulative - watch.counted)
            if passed_at < leg.end:
                number, sustained, time = other, too_long, passed_at
            break
    clock.now = time
    _count(world, number, sustained)
    clock.now = now
    world.watch_tallies[number].sustained_aborts += not sustained
    world.tally[0].miscounted_aborts += number != first_passed or not (sustained and is_sustained)


@inlined
def _next_unit_event(world: World, shock_rate: float) -> float:
    """Return when a unit will next fail or come up, without using up any random number."""
    clock, soonest = world.clock[0], math.inf
    for number in range(len(world.units)):
        if world.units[number].status >= Status.IN_REPAIR or is_ageing(world, number):
            soonest = min(soonest, max(timer_end(world.units[number]), clock.now))
    now, next_shock, stream = clock.now, clock.next_shock, world.streams[clock.layout.shock_stream]
    for _ in range(_MOST_LOST_SHOCKS):
        if clock.next_shock >= soonest or world.units[aimed_unit(world)].status == Status.WORKING:
            break
        clock.now = clock.next_shock
        plan_shock(world, shock_rate)
    soonest = min(soonest, clock.next_shock)
    clock.now, clock.next_shock, world.streams[clock.layout.shock_stream] = now, next_shock, stream
    return soonest


@inlined
def _lowest_number_down(world: World, lowest: int) -> int:
    for number in range(len(world.units)):
        unit = world.units[number]
        if unit.status != Status.WORKING and unit.number < world.units[lowest].number:
            lowest = number
    return lowest
