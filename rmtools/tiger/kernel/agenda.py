"""The calendar's slots, and the order of events that fall at one time.

The slots are: each position, each aircraft's change of rules, each aircraft's abort, the fleet's abort,
cannibalisation, and then the units in the pipeline. At one time, a robbed position comes first; then the
pipeline, in order of failure; positions; changes of rules; cannibalisation; and last, aborts.
"""

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.calendar import book, cancel
from rmtools.tiger.kernel.state import World

ROBBERY_RANK = -(2**62)
ABORT_RANK = 2**61


def fixed_slots(positions: int, aircraft: int) -> int:
    return positions + 2 * aircraft + 2


@inlined
def regime_slot(world: World, aircraft: int) -> int:
    return len(world.positions) + aircraft


@inlined
def abort_slot(world: World, aircraft: int) -> int:
    """One past the last aircraft stands for the fleet."""
    return len(world.positions) + len(world.aircraft) + aircraft


@inlined
def cannibalisation_slot(world: World) -> int:
    return abort_slot(world, len(world.aircraft)) + 1


@inlined
def schedule(world: World, slot: int, time: float) -> None:
    schedule_ranked(world, slot, time, slot)


@compiled
def schedule_ranked(world: World, slot: int, time: float, rank: int) -> None:
    """Book a slot, or free it if the time is past the mission's end."""
    if time < world.fleet[0].hours:
        book(world.calendar, slot, time, rank)
    else:
        cancel(world.calendar, slot)
