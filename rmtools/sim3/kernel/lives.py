"""When units fail.

Exponential lives have no memory, so those units are pooled: one Poisson stream of shocks runs at the sum of
their rates, each shock strikes a unit in proportion to its rate, and one that strikes a failed unit is lost.
That is exact, costs the same for any number of units, and leaves the calendar with little but repairs.
Other units each have a timer.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.hazards import life_beyond
from rmtools.sim3.kernel.state import NONE, Exposure, Status, World
from rmtools.sim3.kernel.timers import catch_up, change_speed, start_timer
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform

_TRIES = 20


@inlined
def exposure(world: World, number: int) -> Exposure:
    return world.exposures[world.clock[0].regime * len(world.units) + number]


@inlined
def plan_shock(world: World, rate: float) -> None:
    clock = world.clock[0]
    wait = -math.log(uniform(world.streams, len(world.streams) - 1)) / rate
    clock.next_shock = clock.now + wait


@inlined
def struck_unit(world: World) -> int:
    """The unit that a shock fails, or NONE. The choice is by Walker's alias method."""
    spot = uniform(world.streams, len(world.streams) - 1) * len(world.units)
    place = min(int(spot), len(world.units) - 1)
    entry = exposure(world, place)
    number = place if spot - place < entry.keeps else entry.alias
    unit = world.units[number]
    if unit.status != Status.WORKING:
        return NONE
    return number if unit.idle_rate == 1 or uniform(world.streams, number) < unit.idle_rate else NONE


@inlined
def start_life(world: World, number: int) -> None:
    """For a unit with a timer."""
    conditions = exposure(world, number)
    life = draw(world.laws, conditions.life_law, world.streams, number)
    start_timer(world, number, life, conditions.pace * world.units[number].idle_rate)


@inlined
def is_ageing(world: World, number: int) -> bool:
    """Whether the unit's timer is measuring a life."""
    unit = world.units[number]
    return unit.status == Status.WORKING and not world.components[unit.component].pooled


@compiled
def change_regime(world: World, regime: int) -> None:
    clock = world.clock[0]
    former, clock.regime = clock.regime, regime
    for number in range(len(world.units)):
        unit, old, new = (
            world.units[number],
            world.exposures[former * len(world.units) + number],
            exposure(world, number),
        )
        if is_ageing(world, number) and (new.pace != old.pace or new.life_law != old.life_law):
            if new.life_law != old.life_law:
                catch_up(unit, clock)
                unit.due = _redraw_life(world, number, new.life_law)
            change_speed(world, number, new.pace * unit.idle_rate)


@inlined
def _redraw_life(world: World, number: int, law: int) -> float:
    """Any draw that passes the unit's age will do. Solving for one is slow, so that is the last resort."""
    age = world.units[number].done
    for _ in range(_TRIES):
        life = draw(world.laws, law, world.streams, number)
        if life > age:
            return life
    return life_beyond(world.laws, law, age, uniform(world.streams, number))
