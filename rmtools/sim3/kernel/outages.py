"""Outages of the system and its subsystems: their limits, the abort, and who is to blame."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import (
    CURVE_STEPS,
    NONE,
    DowntimeMonitor,
    Event,
    MissionState,
    PhaseSpec,
    Status,
    World,
)
from rmtools.sim3.kernel.tallies import blame
from rmtools.sim3.kernel.timers import just_after, note, schedule
from rmtools.system.structure import is_up


@inlined
def _next_point(clock: MissionState) -> int:
    """The first point of the curve that lies after now."""
    return min(int(just_after(clock.now) * clock.per_length * CURVE_STEPS), CURVE_STEPS) + 1


@inlined
def _deadline_slot(world: World, number: int) -> int:
    return len(world.units) + len(world.crews) + number


@inlined
def _allowance(watch: DowntimeMonitor) -> float:
    """How long the outage in progress may last."""
    return min(watch.sustained, max(watch.negligible, watch.cumulative - watch.counted))


@compiled
def watch_flipped(world: World, number: int, flips: int) -> None:
    """A watched node went down or came up, as one of the last `flips` nodes to do so."""
    clock, watch = world.clock[0], world.watches[number]
    is_system = number == world.steps[world.legs[clock.leg].step].last_watch
    if is_up(world.state, watch.node):
        note(world, Event.COMES_UP.value, number, 0.0)
        if clock.now > just_after(watch.down_since + watch.negligible):
            watch.counted += clock.now - watch.down_since
        schedule(world, _deadline_slot(world, number), math.inf)
        if is_system:
            _count_downtime(world)
            clock.down = False
        return
    note(world, Event.GOES_DOWN.value, number, 0.0)
    watch.down_since = clock.now
    if is_system:
        _leave_trail(world, flips)
        _start_downtime(world, watch.node)
    watch.tally.outages += clock.now <= clock.aborted_at
    if clock.aborted_at == math.inf:
        if _allowance(watch) == 0:
            abort(world, number)
        else:
            deadline = just_after(clock.now + _allowance(watch))
            schedule(world, _deadline_slot(world, number), deadline)


@inlined
def start_watches(world: World, step: PhaseSpec) -> None:
    for number in range(step.last_watch, step.first_watch - 1, -1):
        world.nodes[world.watches[number].node].watch = number
    for number in range(step.first_watch, step.last_watch + 1):
        world.watches[number].counted = 0.0
        if not is_up(world.state, world.watches[number].node):
            watch_flipped(world, number, 0)
    world.clock[0].down = not is_up(world.state, step.root)


@inlined
def stop_watches(world: World, step: PhaseSpec) -> None:
    clock = world.clock[0]
    for number in range(step.first_watch, step.last_watch + 1):
        node = world.watches[number].node
        world.nodes[node].watch = NONE
        if not is_up(world.state, node):
            schedule(world, _deadline_slot(world, number), math.inf)
    if clock.down:
        _count_downtime(world)


@inlined
def _start_downtime(world: World, root: int) -> None:
    clock = world.clock[0]
    clock.leg_outages += not clock.down
    clock.down, clock.down_since = True, clock.now
    world.curve[_next_point(clock)].down += 1
    clock.culprits = _find_culprits(world, root, 0)


@inlined
def _count_downtime(world: World) -> None:
    clock = world.clock[0]
    downtime = clock.now - clock.down_since
    clock.leg_downtime += downtime
    world.curve[_next_point(clock)].down -= 1
    for place in range(clock.culprits):
        blame(world, world.culprits[place], downtime / clock.culprits, 0.0)


@inlined
def _leave_trail(world: World, flips: int) -> None:
    """Tell each gate which member just went down, so that the search need not try all of a long series."""
    structure = world.structure
    for place in range(flips):
        node = world.state.flipped[place]
        for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
            world.nodes[structure.parents[link]].last_down = node


@compiled
def _find_culprits(world: World, root: int, first: int) -> int:
    """List from `culprits[first]` on the units that down groups join to a node. Returns how many."""
    clock, structure, found = world.clock[0], world.structure, world.culprits
    clock.stamp += 1
    found[first] = root
    done, end, units = first, first + 1, 0
    while done < end:
        node = found[done]
        done += 1
        if node < len(world.units):
            found[first + units] = node
            units += 1
            continue
        suspect = world.nodes[node].last_down
        one_is_down = structure.full_slack[node] - world.state.slack[node] == 1
        alone = one_is_down and suspect != NONE and not is_up(world.state, suspect)
        start = structure.member_starts[node]
        for link in range(start, start + 1 if alone else structure.member_starts[node + 1]):
            member = suspect if alone else structure.members[link]
            if not is_up(world.state, member) and world.nodes[member].stamp != clock.stamp:
                world.nodes[member].stamp = clock.stamp
                found[end] = member
                end += 1
    return units


@compiled
def abort(world: World, number: int) -> None:
    """A watch has passed one of its limits."""
    clock, watch = world.clock[0], world.watches[number]
    leg = world.legs[clock.leg]
    clock.aborted_at, clock.stopped = clock.now, clock.stops_at_abort
    sustained = watch.sustained == _allowance(watch)
    note(world, Event.ABORTS.value, number, 2.0 if sustained else 3.0)
    watch.tally.sustained_aborts += sustained
    watch.tally.cumulative_aborts += not sustained
    leg.tally.aborts += 1
    world.curve[_next_point(clock)].aborted += 1

    first = len(world.units)
    count = _find_culprits(world, watch.node, first)
    latest = world.culprits[first]
    for place in range(first, first + count):
        blame(world, world.culprits[place], 0.0, 1 / count)
        if world.units[world.culprits[place]].failed_at > world.units[latest].failed_at:
            latest = world.culprits[place]
    if len(world.charges):
        charged = _lowest_number_down(world, latest) if clock.blames_lowest_number else latest
        world.charges[leg.step * len(world.units) + charged] += 1
        clock.tally.misplaced_charges += charged != latest


@inlined
def _lowest_number_down(world: World, lowest: int) -> int:
    for number in range(len(world.units)):
        unit = world.units[number]
        if unit.status != Status.WORKING and unit.number < world.units[lowest].number:
            lowest = number
    return lowest
