"""Gather the fleet's shortages on as few aircraft as possible.

An aircraft that is down for want of a spare takes the unit from the one with the most holes, if that one has
at least as many, is itself down for want of a spare, and both are on deck. Each move makes the holes more
uneven, so the moves come to an end.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.sampling import draw
from rmtools.supply.shelves import replace_claimant
from rmtools.tiger.kernel.accounts import outcome
from rmtools.tiger.kernel.agenda import ROBBERY_RANK, cannibalisation_slot, schedule, schedule_ranked
from rmtools.tiger.kernel.clocks import resumes
from rmtools.tiger.kernel.state import NONE, UP, WAITING, World
from rmtools.tiger.kernel.wear import bring_age_up_to, position_of


@compiled
def cannibalise(world: World, now: float) -> int:
    """Make one move, and return the position that gains; or book the next time that one may be possible."""
    retry, taker, donor, fewest = math.inf, NONE, NONE, len(world.positions) + 1
    for number in range(len(world.aircraft)):
        aircraft = world.aircraft[number]
        for index in range(aircraft.failures if aircraft.holes else 0):
            hole = world.diagrams.failed[number, index]
            if aircraft.holes < fewest and _holds_down(world, hole):
                found, later = _best_donor(world, hole, now)
                retry = min(retry, later)
                if found != NONE:
                    taker, donor, fewest = hole, found, aircraft.holes
    schedule(world, cannibalisation_slot(world), retry)
    if taker != NONE:
        _move(world, donor, taker, now)
    return taker


@inlined
def _holds_down(world: World, number: int) -> bool:
    return world.positions[number].status == WAITING and world.positions[number].blamed


@inlined
def _best_donor(world: World, hole: int, now: float) -> tuple[int, float]:
    """Return the position to rob now, if any, and the earliest time at which another might serve."""
    needy = world.positions[hole]
    on_deck = resumes(world.clocks, world.aircraft[needy.aircraft].fitting_clock, now)
    best, later, holes = NONE, math.inf, world.aircraft[needy.aircraft].holes
    for number in range(len(world.aircraft)):
        aircraft = world.aircraft[number]
        if number == needy.aircraft or aircraft.holes < holes or not _awaits_spare(world, number):
            continue
        donor = _working_unit(world, number, needy.node)
        both_on_deck = resumes(world.clocks, aircraft.fitting_clock, on_deck)
        if donor != NONE and both_on_deck > now:
            later = min(later, both_on_deck)
        elif donor != NONE:
            best, holes = donor, aircraft.holes + 1
    return best, later


@inlined
def _awaits_spare(world: World, aircraft: int) -> bool:
    index, failures = 0, world.aircraft[aircraft].failures
    while index < failures and not _holds_down(world, world.diagrams.failed[aircraft, index]):
        index += 1
    return index < failures


@inlined
def _working_unit(world: World, aircraft: int, unit: int) -> int:
    """Return a position that is up, of the same component, whose units are numbered together."""
    kind = world.positions[unit].kind
    while unit > 0 and world.positions[unit - 1].kind == kind:
        unit -= 1
    while unit < world.diagrams.failed.shape[1] and world.positions[unit].kind == kind:
        if world.positions[position_of(world, aircraft, unit)].status == UP:
            return position_of(world, aircraft, unit)
        unit += 1
    return NONE


@inlined
def _move(world: World, donor: int, taker: int, now: float) -> None:
    """Move a unit between aircraft. It keeps its age, and the backorder its place in the queue."""
    robbed, needy, stream = world.positions[donor], world.positions[taker], len(world.positions)
    bring_age_up_to(world, robbed, now)
    needy.life, needy.second_hand = robbed.life, True
    needy.fitting_time += draw(world.laws, world.fleet[0].cannibalisation_law, world.streams, stream)
    robbed.doomed, robbed.robbed, robbed.landing = True, True, now
    robbed.fitting_law = needy.fitting_law
    robbed.fitting_time = draw(world.laws, robbed.fitting_law, world.streams, stream)
    schedule_ranked(world, donor, now, ROBBERY_RANK)
    replace_claimant(world.kinds[needy.kind], world.positions, taker, donor)
    outcome(world).cannibalisations += 1
    world.tallies.kinds[needy.kind].cannibalisations += 1
