"""The mission's clock, its log, and each unit's timer.

A timer measures out a life or a repair. It may run fast, slow or not at all, which covers rate factors,
standby, queues, interrupted repairs and phases without repair.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import MissionState, Unit, World
from rmtools.stochastic.calendar import book, cancel


@inlined
def just_after(time: float) -> float:
    """A time that comes after anything due at `time`, even if that was worked out with other rounding."""
    return time * (1 + 2.0**-48) + 1e-300


@inlined
def note(world: World, event: int, subject: int, value: float) -> None:
    """A full log goes on counting, so that the caller can tell how much room it needs."""
    if len(world.log):
        clock = world.clock[0]
        if clock.logged < len(world.log):
            entry = world.log[clock.logged]
            entry.run, entry.time, entry.event = clock.run, clock.now, event
            entry.subject, entry.value = subject, value
        clock.logged += 1


@compiled
def schedule(world: World, slot: int, time: float) -> None:
    """An event after the mission's end is not worth a place on the calendar."""
    if time <= world.clock[0].length:
        book(world.calendar, slot, time, slot)
    else:
        cancel(world.calendar, slot)


@inlined
def start_timer(world: World, number: int, due: float, speed: float) -> None:
    unit = world.units[number]
    unit.due, unit.done, unit.since, unit.speed = due, 0.0, world.clock[0].now, speed
    _schedule_timer(world, number, unit)


@compiled
def change_speed(world: World, number: int, speed: float) -> None:
    unit = world.units[number]
    catch_up(unit, world.clock[0])
    unit.speed = speed
    _schedule_timer(world, number, unit)


@inlined
def catch_up(unit: Unit, clock: MissionState) -> None:
    unit.done += (clock.now - unit.since) * unit.speed
    unit.since = clock.now


@inlined
def _schedule_timer(world: World, number: int, unit: Unit) -> None:
    wait = max(unit.due - unit.done, 0.0) / unit.speed if unit.speed > 0 else math.inf
    schedule(world, number, unit.since + wait)
