"""The mission's clocks, its log, and each unit's timer.

A timer measures out a life or a job. It may run fast, slow or not at all, which covers rate factors, standby,
queues, interrupted repairs and phases without repair. Units that stop ageing while the system is down keep
running time, which has a calendar of its own, so that an outage stops them all at no cost.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import (
    MissionState,
    Status,
    Unit,
    World,
    is_plant,
    plant_only,
)
from rmtools.stochastic.calendar import book, cancel, next_time


@inlined
def just_after(time: float) -> float:
    """Return a time that comes after anything due at `time`, even if that was rounded in another way."""
    return time * (1 + 2.0**-48) + 1e-300


@inlined
def note(world: World, event: int, subject: int, value: float) -> None:
    """Log an event, if the log is kept."""
    if len(world.log):
        _write_entry(world, event, subject, value)


@compiled
def _write_entry(world: World, event: int, subject: int, value: float) -> None:
    """A full log goes on counting, so that the caller can tell how much room it needs."""
    clock = world.clock[0]
    if clock.logged < len(world.log):
        entry = world.log[clock.logged]
        entry.run, entry.time, entry.event = clock.run, clock.now, event
        entry.subject, entry.value = subject, value
    clock.logged += 1


@compiled
def schedule(world: World, slot: int, time: float) -> None:
    """Book a slot's event. One after the mission's end is not worth a place on the calendar."""
    if time <= world.clock[0].length:
        book(world.calendar, slot, time, slot)
    else:
        cancel(world.calendar, slot)


@plant_only
def schedule_running(world: World, slot: int, time: float) -> None:
    """Book a slot's event in running time."""
    if time <= world.clock[0].length:
        book(world.running_calendar, slot, time, slot)
    else:
        cancel(world.running_calendar, slot)


@inlined
def running_time(clock: MissionState) -> float:
    """Return the time for which the system has been up."""
    return clock.running_time_at_pause if clock.is_paused else clock.now - clock.pause_total


@inlined
def follow_outage(world: World) -> None:
    """Stop or restart running time with the system, and book its first event on the main calendar."""
    clock = world.clock[0]
    if clock.down != clock.is_paused:
        clock.running_time_at_pause = running_time(clock)
        clock.pause_total, clock.is_paused = clock.now - clock.running_time_at_pause, clock.down
    due = math.inf if clock.is_paused else next_time(world.running_calendar) + clock.pause_total
    if due != clock.running_due:
        clock.running_due = due
        schedule(world, clock.layout.running_slot, max(due, clock.now))


@inlined
def start_timer(world: World, number: int, due: float, speed: float) -> None:
    """Start a unit's timer on the mission's clock."""
    unit = world.units[number]
    unit.due, unit.done, unit.since, unit.speed = due, 0.0, world.clock[0].now, speed
    # The usual speed is spared a division, which is slow.
    schedule(world, number, unit.since + due if speed == 1 else timer_end(unit))


@compiled
def change_speed(world: World, number: int, speed: float) -> None:
    """Let a unit's timer go on from where it is, at another speed."""
    unit = world.units[number]
    catch_up(unit, world.clock[0])
    unit.speed = speed
    if is_plant(world) and unit.pauses and unit.status == Status.WORKING:
        schedule_running(world, number, timer_end(unit))
    else:
        schedule(world, number, timer_end(unit))


@inlined
def catch_up(unit: Unit, clock: MissionState) -> None:
    """Bring `unit.done` up to the present."""
    now = running_time(clock) if unit.pauses and unit.status == Status.WORKING else clock.now
    unit.done += (now - unit.since) * unit.speed
    unit.since = now


@inlined
def timer_end(unit: Unit) -> float:
    """Return when a unit's timer will run out at its present speed."""
    return unit.since + (max(unit.due - unit.done, 0.0) / unit.speed if unit.speed > 0 else math.inf)
