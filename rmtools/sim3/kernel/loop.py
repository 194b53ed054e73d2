"""The event loop: missions, their phases, and the failures and repairs within them."""

import math

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.sim3.kernel.lives import change_regime, plan_shock, start_life, struck_unit
from rmtools.sim3.kernel.outages import abort, start_watches, stop_watches, watch_flipped
from rmtools.sim3.kernel.repairs import (
    change_repair_speed,
    dispatch,
    grant_claim,
    leave_crew,
    report_failure,
    request_repair,
    reset_crews,
)
from rmtools.sim3.kernel.standby import change_groups, member_flipped, next_spare, reset_groups, take_over
from rmtools.sim3.kernel.state import NONE, Event, PhasePass, PhaseSpec, Status, World
from rmtools.sim3.kernel.tallies import tally_failure, tally_leg, tally_mission, tally_return
from rmtools.sim3.kernel.timers import note, schedule
from rmtools.stochastic.calendar import clear, next_slot, next_time
from rmtools.stochastic.streams import start_streams, uniform
from rmtools.system.structure import flip, is_up, reset


@kernel
def fly_missions(tables: World, seed: int, first_run: int, count: int) -> None:
    world = by_reference(tables)
    clock = world.clock[0]
    for run in range(first_run, first_run + count):
        start_streams(world.streams, seed, run)
        clock.run = run
        _start_mission(world)
        while clock.leg < len(world.legs) and not clock.stopped:
            leg = world.legs[clock.leg]
            step = world.steps[leg.step]
            _start_leg(world, step)
            _run_events(world, leg.end, step.shock_rate)
            _end_leg(world, leg, step)
            clock.leg += 1
        _end_mission(world)
        if clock.tally.overruns:
            return


@inlined
def _start_mission(world: World) -> None:
    clock, step = world.clock[0], world.steps[0]
    clock.now, clock.downtime = 0.0, 0.0
    clock.leg, clock.events, clock.outages = 0, 0, 0
    clock.aborted_at, clock.stopped, clock.down = math.inf, False, False
    clock.regime, clock.repair_speed = step.regime, step.repair_speed
    plan_shock(world, step.shock_rate)
    for number in range(len(world.units) if clock.draws_at_start else 0):
        component = world.components[world.units[number].component]
        if (
            component.failure_probability > 0
            and uniform(world.streams, number) < component.failure_probability
        ):
            _force_failure(world, number, Event.FAILS.value)
        elif not component.pooled:
            start_life(world, number)


@inlined
def _end_mission(world: World) -> None:
    """Tally it, and leave everything as new."""
    clock = world.clock[0]
    if clock.failed_units:
        reset(world.structure, world.state)
        for number in range(len(world.units)):
            if world.units[number].status != Status.WORKING:
                tally_return(world, world.units[number])
                world.units[number].status = Status.WORKING
    tally_mission(world)
    clear(world.calendar)
    reset_crews(world)
    reset_groups(world)


@inlined
def _start_leg(world: World, step: PhaseSpec) -> None:
    clock = world.clock[0]
    clock.leg_downtime, clock.leg_outages = 0.0, 0
    note(world, Event.PHASE_STARTS.value, clock.leg, 0.0)
    renews = clock.leg > 0 and step.renewed.stop > step.renewed.start
    if renews or step.regime != clock.regime or step.repair_speed != clock.repair_speed:
        _change_conditions(world, step)
    if len(world.groups):
        previous = world.steps[world.legs[max(clock.leg - 1, 0)].step]
        change_groups(world, previous.groups, step.groups)
    start_watches(world, step)
    if clock.leg == 0:
        clock.tally.down_at_start += clock.down
        clock.tally.aborts_at_start += clock.aborted_at == 0


@compiled
def _change_conditions(world: World, step: PhaseSpec) -> None:
    clock = world.clock[0]
    if step.regime != clock.regime:
        change_regime(world, step.regime)
        plan_shock(world, step.shock_rate)
    if step.repair_speed != clock.repair_speed:
        change_repair_speed(world, step.repair_speed)
    for link in range(step.renewed.start, step.renewed.stop):
        number = world.lists[link]
        note(world, Event.IS_RENEWED.value, number, 0.0)
        if world.units[number].status != Status.WORKING:
            flip(world.structure, world.state, number)
        _make_new(world, number)
    for crew in range(len(world.crews)):
        dispatch(world, crew)


@inlined
def _end_leg(world: World, leg: PhasePass, step: PhaseSpec) -> None:
    clock = world.clock[0]
    if not clock.stopped:
        clock.now = leg.end
        note(world, Event.PHASE_ENDS.value, clock.leg, 0.0)
    stop_watches(world, step)
    tally_leg(world, leg)


@inlined
def _run_events(world: World, end: float, shock_rate: float) -> None:
    clock, calendar = world.clock[0], world.calendar
    while not clock.stopped:
        booked = next_time(calendar)
        if min(booked, clock.next_shock) > end:
            return
        if clock.next_shock < booked:
            clock.now = clock.next_shock
            slot = struck_unit(world)
            plan_shock(world, shock_rate)
        else:
            slot = next_slot(calendar)
            hidden = slot < len(world.units) and world.units[slot].status == Status.HIDDEN
            clock.now = max(clock.now, world.units[slot].due) if hidden else booked
        if slot != NONE:
            _handle(world, slot)
        clock.events += 1
        if clock.events > clock.most_events:
            clock.tally.overruns += 1
            clock.stopped = True


@inlined
def _handle(world: World, slot: int) -> None:
    clock = world.clock[0]
    if slot >= len(world.units) or world.units[slot].status == Status.HIDDEN:
        _handle_other(world, slot)
    elif world.units[slot].status == Status.WORKING:
        _fail(world, slot, Event.FAILS.value)
        if clock.calls:
            _answer_calls(world)
    else:
        note(world, Event.IS_REPAIRED.value, slot, 0.0)
        _make_new(world, slot)
        _spread(world, slot)
        crew = world.components[world.units[slot].component].crew
        if crew != NONE:
            dispatch(world, crew)


@compiled
def _handle_other(world: World, slot: int) -> None:
    """An inspection, a claim on a crew, or the end of the downtime allowed."""
    clock, crew = world.clock[0], slot - len(world.units)
    if crew < 0:
        note(world, Event.IS_FOUND.value, slot, 0.0)
        request_repair(world, slot)
    elif crew < len(world.crews):
        grant_claim(world, crew)
    else:
        schedule(world, slot, math.inf)
        if clock.aborted_at == math.inf:
            abort(world, crew - len(world.crews))


@inlined
def _fail(world: World, number: int, event: int) -> None:
    note(world, event, number, 0.0)
    tally_failure(world, world.units[number])
    report_failure(world, number)
    _spread(world, number)


@compiled
def _force_failure(world: World, number: int, event: int) -> None:
    _fail(world, number, event)


@inlined
def _make_new(world: World, number: int) -> None:
    unit = world.units[number]
    if unit.status != Status.WORKING:
        tally_return(world, unit)
    leave_crew(world, number)
    unit.status = Status.WORKING
    if world.components[unit.component].pooled:
        schedule(world, number, math.inf)
    else:
        start_life(world, number)


@inlined
def _spread(world: World, number: int) -> None:
    """Carry a unit's change up the diagram, and tell the standby groups and the watches that it reaches."""
    flips = flip(world.structure, world.state, number)
    for place in range(flips):
        node = world.nodes[world.state.flipped[place]]
        if node.seat != NONE:
            member_flipped(world, world.seats[node.seat])
        watch = node.watch
        while watch != NONE:
            watch_flipped(world, watch, flips)
            watch = world.watches[watch].next_watch


@compiled
def _answer_calls(world: World) -> None:
    """Start spares for the groups that have lost a running member. One that fails to start fails."""
    clock = world.clock[0]
    while clock.calls:
        group = world.groups[world.calls[clock.calls - 1]]
        spare = next_spare(world, group)
        if spare == NONE:
            clock.calls -= 1
            continue
        seat = world.seats[spare]
        if uniform(world.streams, world.lists[seat.units.start]) < group.start:
            take_over(world, seat)
            continue
        for link in range(seat.units.start, seat.units.stop):
            if is_up(world.state, seat.node) and world.units[world.lists[link]].status == Status.WORKING:
                _force_failure(world, world.lists[link], Event.FAILS_TO_START.value)
