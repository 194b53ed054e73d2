"""The event loop: missions, their phases, and the events within them."""

import math

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.sim3.kernel.crews import change_repair_speed, dispatch, reset_crews
from rmtools.sim3.kernel.diagram import change_groups
from rmtools.sim3.kernel.events import fail, follow_changes, handle, renew, settle
from rmtools.sim3.kernel.lives import change_regime, plan_common_cause, plan_shock, start_life, struck_unit
from rmtools.sim3.kernel.outages import start_watches, stop_watches
from rmtools.sim3.kernel.preventive import plan_calendar_job, restart_age, resume_jobs
from rmtools.sim3.kernel.production import close_production, reset_flows, update_production
from rmtools.sim3.kernel.records import Job
from rmtools.sim3.kernel.spares import open_pools
from rmtools.sim3.kernel.standby import reset_groups
from rmtools.sim3.kernel.state import (
    NONE,
    Event,
    PhasePass,
    PhaseSpec,
    Status,
    World,
    is_plant,
    plant_only,
)
from rmtools.sim3.kernel.tallies import set_status, tally_leg, tally_mission, tally_plant, tally_return
from rmtools.sim3.kernel.timers import follow_outage, note
from rmtools.stochastic.calendar import clear, next_slot, next_time
from rmtools.stochastic.matching import match_streams
from rmtools.stochastic.streams import start_streams, uniform
from rmtools.system.structure import reset


@kernel
def fly_missions(tables: World, seed: int, first_run: int, count: int) -> None:
    """Fly so many missions, and add what they did to the tallies."""
    world = by_reference(tables)
    clock = world.clock[0]
    for run in range(first_run, first_run + count):
        start_streams(world.streams, seed, run)
        match_streams(world.streams, world.stream_keys)
        clock.run = run
        start_mission(world)
        while clock.leg < len(world.legs) and not clock.stopped:
            leg = world.legs[clock.leg]
            step = world.steps[leg.step]
            start_leg(world, step)
            _run_events(world, leg.end, step.shock_rate)
            end_leg(world, leg, step)
            clock.leg += 1
        end_mission(world)
        if world.tally[0].overruns:
            return


@inlined
def start_mission(world: World) -> None:
    """Set the clock to 0, and draw each unit's first life and whether it has failed already."""
    clock, step = world.clock[0], world.steps[0]
    clock.now, clock.downtime = 0.0, 0.0
    clock.leg, clock.events, clock.outages = 0, 0, 0
    clock.aborted_at, clock.stopped, clock.down = math.inf, False, False
    clock.regime, clock.repair_speed = step.regime, step.repair_speed
    plan_shock(world, step.shock_rate)
    if is_plant(world):
        _start_plant(world)
    for number in range(len(world.units) if clock.draws_at_start else 0):
        component = world.components[world.units[number].component]
        if (
            component.failure_probability > 0
            and uniform(world.streams, number) < component.failure_probability
        ):
            fail(world, number, Event.FAILS.value)
        elif not component.pooled:
            start_life(world, number)


@plant_only
def _start_plant(world: World) -> None:
    clock = world.clock[0]
    clock.is_paused, clock.pause_total, clock.running_due, clock.in_preventive = False, 0.0, math.inf, 0
    clear(world.running_calendar)
    open_pools(world)
    reset_flows(world)
    for cause in range(clock.causes):
        plan_common_cause(world, cause)
    for number in range(len(world.units) if clock.layout.crew_job_slots > clock.layout.due_slots else 0):
        world.upkeep[number].job, world.upkeep[number].jobs_fallen_due = Job.NOT_DUE, 0
        restart_age(world, number)
        plan_calendar_job(world, number)


@inlined
def end_mission(world: World) -> None:
    """Tally a mission, and leave everything as new."""
    clock = world.clock[0]
    if clock.failed_units or is_plant(world):
        reset(world.structure, world.state)
    for number in range(len(world.units)):
        if not clock.failed_units:
            break
        if world.units[number].status != Status.WORKING:
            tally_return(world, world.units[number])
            set_status(world, number, Status.WORKING.value)
    tally_mission(world)
    if is_plant(world):
        tally_plant(world)
    clear(world.calendar)
    reset_crews(world)
    reset_groups(world)


@inlined
def start_leg(world: World, step: PhaseSpec) -> None:
    """Go over to a phase's conditions, renewals, groups and diagram, in that order."""
    clock = world.clock[0]
    clock.leg_downtime, clock.leg_outages, clock.between_phases = 0.0, 0, True
    note(world, Event.PHASE_STARTS.value, clock.leg, 0.0)
    renews = clock.leg > 0 and step.renewed.stop > step.renewed.start
    if renews or step.regime != clock.regime or step.repair_speed != clock.repair_speed:
        _change_conditions(world, step)
    if len(world.groups) or is_plant(world):
        change_groups(world, world.steps[world.legs[max(clock.leg - 1, 0)].step], step)
    clock.between_phases = False
    start_watches(world, step)
    if is_plant(world):
        _start_plant_leg(world)
    if clock.leg == 0:
        world.tally[0].down_at_start += clock.down
        world.tally[0].aborts_at_start += clock.aborted_at == 0


@plant_only
def _start_plant_leg(world: World) -> None:
    if world.clock[0].can_pause:
        follow_outage(world)
    if len(world.flows):
        update_production(world)


@compiled
def _change_conditions(world: World, step: PhaseSpec) -> None:
    clock = world.clock[0]
    if step.regime != clock.regime:
        change_regime(world, step.regime)
        plan_shock(world, step.shock_rate)
    if step.repair_speed != clock.repair_speed:
        change_repair_speed(world, step.repair_speed)
        if is_plant(world):
            resume_jobs(world)
    for link in range(step.renewed.start, step.renewed.stop):
        renew(world, world.lists[link], Event.IS_RENEWED.value)
    for crew in range(len(world.crews)):
        dispatch(world, crew)


@inlined
def end_leg(world: World, leg: PhasePass, step: PhaseSpec) -> None:
    """Move the clock to a leg's end, unless the mission has stopped, and tally the leg."""
    clock = world.clock[0]
    if not clock.stopped:
        clock.now = leg.end
        note(world, Event.PHASE_ENDS.value, clock.leg, 0.0)
    stop_watches(world, step)
    tally_leg(world, leg)
    if is_plant(world) and len(world.flows):
        close_production(world, leg)


@inlined
def next_event_time(world: World) -> float:
    """Return the time of the next shock or booked event."""
    return min(next_time(world.calendar), world.clock[0].next_shock)


@inlined
def take_event(world: World, shock_rate: float) -> int:
    """Move the clock to the next event, and return its slot, or NONE for a shock that is lost."""
    clock, booked = world.clock[0], next_time(world.calendar)
    if clock.next_shock < booked:
        clock.now = clock.next_shock
        slot = struck_unit(world)
        plan_shock(world, shock_rate)
        return slot
    slot = next_slot(world.calendar)
    hidden = slot < len(world.units) and world.units[slot].status == Status.HIDDEN
    clock.now = max(clock.now, world.units[slot].due) if hidden else booked
    is_running = is_plant(world) and slot == clock.layout.running_slot
    return next_slot(world.running_calendar) if is_running else slot


@inlined
def _run_events(world: World, end: float, shock_rate: float) -> None:
    clock = world.clock[0]
    while not clock.stopped and next_event_time(world) <= end:
        slot = take_event(world, shock_rate)
        if slot != NONE:
            handle(world, slot)
            if clock.calls or (is_plant(world) and clock.reviews):
                settle(world)
            elif is_plant(world):
                follow_changes(world)
        clock.events += 1
        if clock.events > clock.most_events:
            world.tally[0].overruns += 1
            clock.stopped = True
