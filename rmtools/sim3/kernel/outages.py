"""Outages of the system and its subsystems, and their timing against the downtime limits.

An outage that a preventive job begins is planned: it is downtime, but no limit times it for as long as
failures alone would not hold the node down.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.aborts import abort, allowance
from rmtools.sim3.kernel.culprits import find_culprits, is_excused, leave_trail
from rmtools.sim3.kernel.state import NONE, Event, PhaseSpec, World, is_plant
from rmtools.sim3.kernel.tallies import blame, split_downtime, tally_curve
from rmtools.sim3.kernel.timers import just_after, note, schedule
from rmtools.system.structure import is_up


@compiled
def watch_flipped(world: World, number: int, flips: int) -> None:
    """Follow a watched node that went down or came up, as one of the last `flips` nodes to do so."""
    clock, watch = world.clock[0], world.watches[number]
    if is_up(world.state, watch.node):
        note(world, Event.COMES_UP.value, number, 0.0)
        _stop_timing(world, number)
        if watch.is_system:
            _count_downtime(world)
            clock.down = False
        return
    note(world, Event.GOES_DOWN.value, number, 0.0)
    if watch.is_system:
        leave_trail(world, flips)
        _start_downtime(world, watch.node)
    world.watch_tallies[number].outages += clock.now <= clock.aborted_at
    if clock.aborted_at == math.inf:
        watch.is_forced = not (clock.in_preventive and is_excused(world, watch.node))
        if watch.is_forced or not clock.change_is_planned:
            _start_timing(world, number)


@inlined
def _start_timing(world: World, number: int) -> None:
    clock, watch = world.clock[0], world.watches[number]
    watch.down_since, watch.is_timing = clock.now, True
    if allowance(watch) == 0:
        abort(world, number)
    else:
        schedule(world, clock.layout.deadline_slots + number, just_after(clock.now + allowance(watch)))


@inlined
def _stop_timing(world: World, number: int) -> None:
    clock, watch = world.clock[0], world.watches[number]
    if watch.is_timing:
        watch.is_timing = False
        if clock.now > just_after(watch.down_since + watch.negligible):
            watch.counted += clock.now - watch.down_since
        schedule(world, clock.layout.deadline_slots + number, math.inf)


@compiled
def review_outages(world: World) -> None:
    """Time each outage that failures have taken over from preventive jobs, and let go of the reverse."""
    clock = world.clock[0]
    step = world.steps[world.legs[clock.leg].step]
    for number in range(step.first_watch, step.last_watch + 1):
        watch = world.watches[number]
        if clock.aborted_at == math.inf and not is_up(world.state, watch.node):
            was_forced, watch.is_forced = watch.is_forced, not is_excused(world, watch.node)
            if watch.is_forced and not watch.is_timing:
                _start_timing(world, number)
            elif was_forced and not watch.is_forced:
                _stop_timing(world, number)


@inlined
def start_watches(world: World, step: PhaseSpec) -> None:
    """Begin to watch a phase's subsystems and its system."""
    clock = world.clock[0]
    for number in range(step.last_watch, step.first_watch - 1, -1):
        world.nodes[world.watches[number].node].watch = number
        world.watches[number].counted = 0.0
    if not (clock.failed_units or is_plant(world)):
        clock.down = False
        return
    clock.change_is_planned = clock.outage_is_planned or not clock.down
    for number in range(step.first_watch, step.last_watch + 1):
        if not is_up(world.state, world.watches[number].node):
            watch_flipped(world, number, 0)
    clock.down, clock.change_is_planned = not is_up(world.state, step.root), False


@inlined
def stop_watches(world: World, step: PhaseSpec) -> None:
    """Close a phase's watches, and count the downtime of an outage in progress."""
    clock = world.clock[0]
    if is_plant(world):
        # If only preventive jobs hold an outage into the next phase, it is timed there only as it was here.
        system = world.watches[step.last_watch]
        clock.outage_is_planned = system.is_forced or not system.is_timing
    for number in range(step.first_watch, step.last_watch + 1):
        world.nodes[world.watches[number].node].watch = NONE
        _stop_timing(world, number)
    if clock.down:
        if is_plant(world):
            split_downtime(world)
        _count_downtime(world)


@inlined
def _start_downtime(world: World, root: int) -> None:
    clock = world.clock[0]
    clock.leg_outages += not clock.down
    clock.down, clock.down_since, clock.split_since = True, clock.now, clock.now
    tally_curve(world, 1.0)
    clock.culprits = find_culprits(world, root, 0)


@inlined
def _count_downtime(world: World) -> None:
    clock = world.clock[0]
    downtime = clock.now - clock.down_since
    clock.leg_downtime += downtime
    tally_curve(world, -1.0)
    for place in range(clock.culprits):
        blame(world, world.culprits[place], downtime / clock.culprits, 0.0)
