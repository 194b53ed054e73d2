"""Preventive jobs, from when they fall due until they can start. The unit runs on meanwhile."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.crews import is_free, join_ready, leave_ready
from rmtools.sim3.kernel.lives import pace_age
from rmtools.sim3.kernel.records import Job
from rmtools.sim3.kernel.spares import demand_spare, return_spare, withdraw_backorder
from rmtools.sim3.kernel.state import NONE, Event, Status, World, plant_only_inlined
from rmtools.sim3.kernel.timers import just_after, note, schedule


@inlined
def restart_age(world: World, number: int) -> None:
    """Count a new unit's age from 0, if it is maintained by age."""
    upkeep = world.upkeep[number]
    if world.policies[world.units[number].component].preventive_age > 0:
        upkeep.counts_age, upkeep.age, upkeep.age_speed = True, 0.0, 0.0
        pace_age(world, number)


@inlined
def _stop_age(world: World, number: int) -> None:
    if world.upkeep[number].counts_age:
        world.upkeep[number].counts_age = False
        pace_age(world, number)


@inlined
def plan_calendar_job(world: World, number: int) -> None:
    """Book a unit's next job by the calendar. Like a test, it comes after all else at its time."""
    upkeep, interval = world.upkeep[number], world.policies[world.units[number].component].preventive_interval
    if interval > 0:
        due = upkeep.first_job + upkeep.jobs_fallen_due * interval
        schedule(world, world.clock[0].layout.due_slots + number, just_after(due))


@compiled
def job_falls_due(world: World, number: int) -> bool:
    """Raise a unit's preventive job, unless a job is in hand already. Return whether it can start at once."""
    upkeep, policy = world.upkeep[number], world.policies[world.units[number].component]
    upkeep.jobs_fallen_due += 1
    plan_calendar_job(world, number)
    _stop_age(world, number)
    if upkeep.job != Job.NOT_DUE or world.units[number].status > Status.HIDDEN:
        return False
    note(world, Event.PREVENTIVE_JOB_FALLS_DUE.value, number, 0.0)
    pool = policy.preventive_pool
    if pool != NONE and not demand_spare(world, pool, len(world.units) + number):
        upkeep.job = Job.AWAITING_SPARE
        return False
    return job_is_ready(world, number)


@compiled
def job_is_ready(world: World, number: int) -> bool:
    """Queue a job that has its spare, and return whether it can start at once."""
    crew_number = world.policies[world.units[number].component].preventive_crew
    world.upkeep[number].job = Job.READY
    if crew_number == NONE:
        return world.clock[0].repair_speed > 0
    join_ready(world, world.crews[crew_number], number)
    return next_job(world, crew_number) == number


@inlined
def next_job(world: World, crew_number: int) -> int:
    """Return the unit whose preventive job a crew can start now, or NONE."""
    crew = world.crews[crew_number]
    return crew.first_ready if world.clock[0].repair_speed > 0 and is_free(world, crew) else NONE


@inlined
def close_job(world: World, number: int, pool_wanted: int) -> bool:
    """Take a unit's preventive job out of any queue, as it starts or is no longer needed.

    Return whether it held a spare of the pool that is wanted. Any other spare goes back.
    """
    _stop_age(world, number)
    return world.upkeep[number].job != Job.NOT_DUE and _leave_queues(world, number, pool_wanted)


@compiled
def _leave_queues(world: World, number: int, pool_wanted: int) -> bool:
    upkeep, policy = world.upkeep[number], world.policies[world.units[number].component]
    job, upkeep.job = upkeep.job, Job.NOT_DUE
    if job == Job.AWAITING_SPARE:
        withdraw_backorder(world, policy.preventive_pool, len(world.units) + number)
        return False
    if policy.preventive_crew != NONE:
        leave_ready(world, world.crews[policy.preventive_crew], number)
    if policy.preventive_pool == NONE:
        return False
    if policy.preventive_pool != pool_wanted:
        return_spare(world, policy.preventive_pool)
    return policy.preventive_pool == pool_wanted


@plant_only_inlined
def resume_jobs(world: World) -> None:
    """Once work is allowed again, book the start of the jobs that wait for no crew."""
    clock = world.clock[0]
    due = clock.now if clock.repair_speed > 0 else math.inf
    schedule(world, clock.layout.crew_job_slots + len(world.crews), due)


@inlined
def next_job_without_crew(world: World) -> int:
    """Return the first unit whose preventive job waited only for a phase that allows work, or NONE."""
    for number in range(len(world.units)):
        policy = world.policies[world.units[number].component]
        if world.upkeep[number].job == Job.READY and policy.preventive_crew == NONE:
            return number
    return NONE
