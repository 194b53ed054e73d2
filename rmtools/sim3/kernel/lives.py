"""How units age, and when they fail.

Exponential lives have no memory, so those units are pooled: one Poisson stream of shocks runs at the sum of
their rates, each shock strikes a unit in proportion to its rate, and one that strikes a failed unit is lost.
That is exact, costs the same for any number of units, and leaves the calendar with little but repairs.
Other units each have a timer. A unit that is maintained by age has a second one, for that age.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.hazards import life_beyond
from rmtools.sim3.kernel.records import FailureMode
from rmtools.sim3.kernel.state import NONE, Exposure, Status, World, is_plant, plant_only
from rmtools.sim3.kernel.timers import (
    catch_up,
    change_speed,
    just_after,
    running_time,
    schedule,
    schedule_running,
    start_timer,
    timer_end,
)
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform

_TRIES = 20


@inlined
def exposure(world: World, number: int) -> Exposure:
    """Return a unit's pace and life law under the present regime."""
    return world.exposures[world.clock[0].regime * len(world.units) + number]


@inlined
def failure_mode(world: World, number: int) -> FailureMode:
    """Return what common causes leave of a plant's unit under the present regime."""
    return world.modes[world.clock[0].regime * len(world.units) + number]


@inlined
def is_exposed(world: World, number: int) -> bool:
    """Return whether a unit can fail now: it works, and no outage has stopped it."""
    unit = world.units[number]
    return unit.status == Status.WORKING and not (
        is_plant(world) and unit.pauses and world.clock[0].is_paused
    )


@inlined
def ageing_speed(world: World, number: int) -> float:
    """Return how fast a unit is using up its life."""
    return exposure(world, number).pace * world.units[number].load if is_exposed(world, number) else 0.0


@inlined
def plan_shock(world: World, rate: float) -> None:
    """Draw the time of the next pooled shock."""
    clock = world.clock[0]
    wait = -math.log(uniform(world.streams, clock.layout.shock_stream)) / rate
    clock.next_shock = clock.now + wait


@inlined
def aimed_unit(world: World) -> int:
    """Return the unit on which a pooled shock falls, chosen by Walker's alias method."""
    spot = uniform(world.streams, world.clock[0].layout.shock_stream) * len(world.units)
    place = min(int(spot), len(world.units) - 1)
    entry = exposure(world, place)
    return place if spot - place < entry.keeps else entry.alias


@inlined
def struck_unit(world: World) -> int:
    """Return the unit that a pooled shock fails, or NONE."""
    number = aimed_unit(world)
    if not is_exposed(world, number):
        return NONE
    load = world.units[number].load
    return number if load == 1 or uniform(world.streams, number) < load else NONE


@inlined
def start_life(world: World, number: int) -> None:
    """Draw a new life for a unit with a timer."""
    unit, conditions = world.units[number], exposure(world, number)
    life, speed = draw(world.laws, conditions.life_law, world.streams, number), conditions.pace * unit.load
    if is_plant(world) and unit.pauses:
        unit.due, unit.done, unit.since, unit.speed = life, 0.0, running_time(world.clock[0]), speed
        schedule(world, number, math.inf)
        schedule_running(world, number, timer_end(unit))
    else:
        start_timer(world, number, life, speed)


@inlined
def is_ageing(world: World, number: int) -> bool:
    """Return whether the unit's timer is measuring a life."""
    unit = world.units[number]
    return unit.status == Status.WORKING and not world.components[unit.component].pooled


@inlined
def set_load(world: World, number: int, load: float) -> None:
    """Change the factor by which standby and load sharing multiply a unit's ageing."""
    unit = world.units[number]
    if load != unit.load:
        unit.load = load
        if is_ageing(world, number):
            change_speed(world, number, exposure(world, number).pace * load)
        if is_plant(world) and world.upkeep[number].counts_age:
            pace_age(world, number)


@plant_only
def pace_age(world: World, number: int) -> None:
    """Bring a unit's age up to date, and book when it will reach the age for its preventive job."""
    clock, unit, upkeep = world.clock[0], world.units[number], world.upkeep[number]
    now = running_time(clock) if unit.pauses else clock.now
    upkeep.age += (now - upkeep.age_since) * upkeep.age_speed
    upkeep.age_since = now
    upkeep.age_speed = failure_mode(world, number).age_pace * unit.load * upkeep.counts_age
    left = max(world.policies[unit.component].preventive_age - upkeep.age, 0.0)
    due = just_after(now + left / upkeep.age_speed) if upkeep.age_speed > 0 else math.inf
    if unit.pauses:
        schedule_running(world, clock.layout.due_slots + number, due)
    else:
        schedule(world, clock.layout.due_slots + number, due)


@plant_only
def plan_common_cause(world: World, cause: int) -> None:
    """Draw the time of a common cause's next shock."""
    clock = world.clock[0]
    rate = world.causes[clock.regime * clock.causes + cause].rate
    wait = -math.log(uniform(world.streams, clock.layout.cause_streams + cause)) / rate
    schedule(world, clock.layout.cause_slots + cause, clock.now + wait)


@compiled
def change_regime(world: World, regime: int) -> None:
    """Go over to another set of rate factors and life laws. Ages carry over."""
    clock = world.clock[0]
    former, clock.regime = clock.regime, regime
    for number in range(len(world.units)):
        unit = world.units[number]
        old, new = world.exposures[former * len(world.units) + number], exposure(world, number)
        if is_ageing(world, number) and (new.pace != old.pace or new.life_law != old.life_law):
            if new.life_law != old.life_law:
                catch_up(unit, clock)
                unit.due = _redraw_life(world, number, new.life_law)
            change_speed(world, number, new.pace * unit.load)
        if is_plant(world) and world.upkeep[number].counts_age:
            pace_age(world, number)
    for cause in range(clock.causes):
        plan_common_cause(world, cause)


@inlined
def _redraw_life(world: World, number: int, law: int) -> float:
    """Any draw that passes the unit's age will do. Solving for one is slow, so that is the last resort."""
    age = world.units[number].done
    for _ in range(_TRIES):
        life = draw(world.laws, law, world.streams, number)
        if life > age:
            return life
    return life_beyond(world.laws, law, age, uniform(world.streams, number))
