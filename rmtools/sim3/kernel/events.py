"""What each event does: failures, returns to service, preventive jobs, and the calls on standby members."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.aborts import abort
from rmtools.sim3.kernel.crews import dispatch, grant_claim, leave_crew
from rmtools.sim3.kernel.diagram import announce_aside, decide_group, review_gates, spread
from rmtools.sim3.kernel.lives import is_exposed, plan_common_cause, start_life
from rmtools.sim3.kernel.outages import review_outages
from rmtools.sim3.kernel.preventive import (
    close_job,
    job_falls_due,
    job_is_ready,
    next_job,
    next_job_without_crew,
    restart_age,
)
from rmtools.sim3.kernel.production import update_production
from rmtools.sim3.kernel.repairs import diagnose, end_delay, raise_repair, report_failure, start_delay
from rmtools.sim3.kernel.spares import receive_spare, withdraw_backorder
from rmtools.sim3.kernel.standby import next_spare, take_over
from rmtools.sim3.kernel.state import NONE, Event, Status, World, is_plant, plant_only, plant_only_inlined
from rmtools.sim3.kernel.tallies import set_status, tally_failure, tally_preventive_job, tally_return
from rmtools.sim3.kernel.timers import follow_outage, note, schedule, schedule_running, start_timer
from rmtools.stochastic.calendar import cancel
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform
from rmtools.system.structure import fail_together, flip, is_up


@inlined
def is_failure(world: World, slot: int) -> bool:
    """Return whether a slot's event is the end of a working unit's own life."""
    return slot < len(world.units) and world.units[slot].status == Status.WORKING


@inlined
def handle(world: World, slot: int) -> None:
    """Carry out a slot's event. `settle`, or its parts, must follow."""
    if is_failure(world, slot):
        _fail(world, slot, Event.FAILS.value)
    elif slot < len(world.units) and world.units[slot].status == Status.IN_REPAIR:
        note(world, Event.IS_REPAIRED.value, slot, 0.0)
        _make_new(world, slot)
        spread(world, slot)
        crew = world.components[world.units[slot].component].crew
        if crew != NONE:
            dispatch(world, crew)
    else:
        _handle_other(world, slot)


@compiled
def _handle_other(world: World, slot: int) -> None:
    clock = world.clock[0]
    layout = clock.layout
    if slot < len(world.units):
        _move_on(world, slot)
    elif slot < layout.deadline_slots:
        grant_claim(world, slot - len(world.units))
    elif slot < layout.running_slot:
        schedule(world, slot, math.inf)
        if clock.aborted_at == math.inf:
            abort(world, slot - layout.deadline_slots)
    else:
        _handle_upkeep(world, slot)


@plant_only_inlined
def _handle_upkeep(world: World, slot: int) -> None:
    clock = world.clock[0]
    layout = clock.layout
    if slot < layout.crew_job_slots:
        if job_falls_due(world, slot - layout.due_slots):
            _start_job(world, slot - layout.due_slots)
    elif slot < layout.cause_slots:
        crew = slot - layout.crew_job_slots
        number = next_job(world, crew) if crew < len(world.crews) else next_job_without_crew(world)
        if number == NONE or crew < len(world.crews):
            schedule(world, slot, math.inf)
        if number != NONE:
            _start_job(world, number)
    elif slot < clock.first_slot:
        _strike(world, slot - layout.cause_slots)
    else:
        _deliver(world, receive_spare(world, slot - clock.first_slot))


@inlined
def _move_on(world: World, number: int) -> None:
    """End a unit's wait for a test, its delay or its preventive job."""
    unit = world.units[number]
    if unit.status == Status.HIDDEN:
        note(world, Event.IS_FOUND.value, number, 0.0)
        if is_plant(world):
            raise_repair(world, number)
        else:
            end_delay(world, number)
    elif unit.status == Status.DELAYED:
        end_delay(world, number)
    else:
        renew(world, number, Event.PREVENTIVE_JOB_ENDS.value)
        _call_crew(world, world.policies[unit.component].preventive_crew)


@inlined
def _call_crew(world: World, crew: int) -> None:
    if crew != NONE:
        dispatch(world, crew)


@inlined
def _deliver(world: World, claimant: int) -> None:
    if claimant >= len(world.units):
        if job_is_ready(world, claimant - len(world.units)):
            _start_job(world, claimant - len(world.units))
    elif claimant != NONE:
        start_delay(world, claimant)


@inlined
def _fail(world: World, number: int, event: int) -> None:
    note(world, event, number, 0.0)
    tally_failure(world, world.units[number])
    report_failure(world, number)
    spread(world, number)


@compiled
def fail(world: World, number: int, event: int) -> None:
    """Fail a working unit now, whatever its timer says."""
    world.clock[0].change_is_planned = False
    _fail(world, number, event)


@inlined
def _strike(world: World, number: int) -> None:
    """Fail at once all the units that a common cause can reach. One draw decides what finds them."""
    clock = world.clock[0]
    cause = world.causes[clock.regime * clock.causes + number]
    share, struck = uniform(world.streams, clock.layout.cause_streams + number), 0
    plan_common_cause(world, number)
    for link in range(cause.units.start, cause.units.stop):
        unit = world.lists[link]
        if is_exposed(world, unit):
            note(world, Event.FAILS_BY_COMMON_CAUSE.value, unit, 0.0)
            tally_failure(world, world.units[unit])
            own = world.components[world.units[unit].component].detected
            diagnose(world, unit, own if cause.detected < 0 else cause.detected, share)
            world.state.flipped[struck] = unit
            struck += 1
    announce_aside(world, fail_together(world.structure, world.state, struck))
    # Calls are answered from the last, and the first group is to have the first claim on a shared member.
    for place in range(clock.calls // 2):
        other = clock.calls - 1 - place
        world.calls[place], world.calls[other] = world.calls[other], world.calls[place]


@inlined
def _make_new(world: World, number: int) -> None:
    unit = world.units[number]
    if unit.status != Status.WORKING:
        tally_return(world, unit)
    leave_crew(world, number)
    if is_plant(world):
        _close_jobs(world, number)
    unit.status = Status.WORKING
    if world.components[unit.component].pooled:
        cancel(world.calendar, number)
    else:
        start_life(world, number)


@plant_only
def _close_jobs(world: World, number: int) -> None:
    """Release whatever a plant's unit holds or waits for, as it becomes new."""
    clock, unit = world.clock[0], world.units[number]
    policy = world.policies[unit.component]
    if unit.status == Status.AWAITING_SPARE:
        withdraw_backorder(world, policy.pool, number)
    elif unit.status == Status.IN_PREVENTIVE:
        clock.in_preventive -= world.upkeep[number].was_working
        clock.outages_need_review = True
        if policy.preventive_crew != NONE:
            world.crews[policy.preventive_crew].busy -= 1
    elif unit.status <= Status.HIDDEN:
        close_job(world, number, NONE)
    set_status(world, number, Status.WORKING.value)
    restart_age(world, number)


@compiled
def renew(world: World, number: int, event: int) -> None:
    """Make a unit new and up, whatever it was doing. The caller then puts the crews to work."""
    note(world, event, number, 0.0)
    was_down = world.units[number].status != Status.WORKING
    _make_new(world, number)
    if was_down:
        announce_aside(world, flip(world.structure, world.state, number))


@compiled
def _start_job(world: World, number: int) -> None:
    """Start a preventive job that has its spare and its repairer. One that takes no time is no downtime."""
    clock, unit, upkeep = world.clock[0], world.units[number], world.upkeep[number]
    policy = world.policies[unit.component]
    close_job(world, number, policy.preventive_pool)
    upkeep.was_working = unit.status == Status.WORKING
    tally_preventive_job(world, unit, upkeep.was_working and policy.preventive_law != NONE)
    if policy.preventive_law == NONE:
        renew(world, number, Event.PREVENTIVE_JOB_ENDS.value)
    else:
        stream = clock.layout.preventive_streams + number
        work = draw(world.laws, policy.preventive_law, world.streams, stream)
        note(world, Event.PREVENTIVE_JOB_STARTS.value, number, work)
        if unit.pauses:
            schedule_running(world, number, math.inf)
        set_status(world, number, Status.IN_PREVENTIVE.value)
        start_timer(world, number, work, clock.repair_speed)
        if policy.preventive_crew != NONE:
            world.crews[policy.preventive_crew].busy += 1
        if upkeep.was_working:
            clock.in_preventive += 1
            clock.change_is_planned = True
            announce_aside(world, flip(world.structure, world.state, number))
    _call_crew(world, policy.preventive_crew)


@inlined
def next_call(world: World) -> int:
    """Return the seat of the next standby member to be tried, or NONE once the event has had every effect."""
    clock = world.clock[0]
    while clock.calls or clock.reviews:
        if clock.reviews:
            review_gates(world)
            continue
        group = world.groups[world.calls[clock.calls - 1]]
        spare = next_spare(world, group)
        if spare != NONE:
            return spare
        clock.calls -= 1
        if group.is_decided:
            decide_group(world, group)
    if is_plant(world):
        follow_changes(world)
    return NONE


@plant_only_inlined
def follow_changes(world: World) -> None:
    """Bring a plant's planned outages, its running time and its production into line with its state."""
    clock = world.clock[0]
    if (clock.in_preventive or clock.outages_need_review) and clock.down and clock.aborted_at == math.inf:
        review_outages(world)
    clock.change_is_planned, clock.outages_need_review = False, False
    if clock.can_pause:
        follow_outage(world)
    if clock.stale_flows:
        update_production(world)


@compiled
def answer_call(world: World, spare: int, starts: bool) -> None:
    """Set a standby member running, or fail it."""
    seat = world.seats[spare]
    if starts:
        take_over(world, seat)
        return
    world.groups[seat.group].is_stalled = world.groups[seat.group].stalls
    for link in range(seat.units.start, seat.units.stop):
        if is_up(world.state, seat.node) and world.units[world.lists[link]].status == Status.WORKING:
            fail(world, world.lists[link], Event.FAILS_TO_START.value)
            review_gates(world)


@compiled
def settle(world: World) -> None:
    """Answer the calls that an event has made on standby members, and follow up all that it changed."""
    while True:
        spare = next_call(world)
        if spare == NONE:
            return
        seat = world.seats[spare]
        stream = world.clock[0].layout.repair_streams + world.lists[seat.units.start]
        answer_call(world, spare, uniform(world.streams, stream) < world.groups[seat.group].start)
