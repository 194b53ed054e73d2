"""The calendar's slots, and the order of events that fall at one time.

The slots are: each position, each aircraft's change of rules, its take-off or landing, its abort, the fleet's
abort, cannibalisation, and then the units in the pipeline. At one time, a robbed position comes first; then
the pipeline, in order of failure; positions; changes of rules; sorties; cannibalisation; and last, aborts.
"""

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.calendar import book, cancel
from rmtools.tiger.kernel.state import World

ROBBERY_RANK = -(2**62)
ABORT_RANK = 2**61


def fixed_slots(positions: int, aircraft: int) -> int:
    """Return the number of slots that come before those of the pipeline."""
    return positions + 3 * aircraft + 2


@inlined
def regime_slot(world: World, aircraft: int) -> int:
    """Return the slot for an aircraft's next change of rules."""
    return len(world.positions) + aircraft


@inlined
def sortie_slot(world: World, aircraft: int) -> int:
    """Return the slot for the take-off that a down aircraft will miss, or for the end of that sortie."""
    return len(world.positions) + len(world.aircraft) + aircraft


@inlined
def abort_slot(world: World, aircraft: int) -> int:
    """Return the slot for an aircraft's abort. One past the last aircraft stands for the fleet."""
    return len(world.positions) + 2 * len(world.aircraft) + aircraft


@inlined
def cannibalisation_slot(world: World) -> int:
    """Return the slot for the next search for a unit to rob."""
    return abort_slot(world, len(world.aircraft)) + 1


@inlined
def schedule(world: World, slot: int, time: float) -> None:
    """Book a slot, with its own number as its rank."""
    schedule_ranked(world, slot, time, slot)


@compiled
def schedule_ranked(world: World, slot: int, time: float, rank: int) -> None:
    """Book a slot, or free it if the time is past the mission's end."""
    if time < world.fleet[0].hours:
        book(world.calendar, slot, time, rank)
    else:
        cancel(world.calendar, slot)
