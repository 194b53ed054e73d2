"""The sorties that a down aircraft loses, and how it is kept on the ground if `ages_when_down` is false.

A grounded aircraft's units do not age, and its mechanics work through the flight that it misses. Only an
aircraft that is down or grounded has an event at take-off or landing.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.tiger.kernel.accounts import outcome
from rmtools.tiger.kernel.agenda import schedule, sortie_slot
from rmtools.tiger.kernel.clocks import after, reading, span_index, stretch
from rmtools.tiger.kernel.state import DAWN_MARGIN, FITTING, LOST_SORTIES_ROW, UP, Aircraft, World
from rmtools.tiger.kernel.wear import book_failure, bring_age_up_to, position_of


@inlined
def _next_sortie(world: World, aircraft: Aircraft, time: float) -> int:
    """Return the span of the first sortie that takes off at this time or later."""
    index = span_index(world.clocks, aircraft.sortie_clock, time)
    return index + (stretch(world.clocks, aircraft.sortie_clock, index)[0] < time)


@inlined
def count_lost_sorties(world: World, number: int, now: float) -> None:
    """Count the take-offs that fell in an aircraft's outage, which ends now."""
    aircraft, days = world.aircraft[number], world.tallies.days
    if not world.fleet[0].is_detailed:
        return
    index = _next_sortie(world, aircraft, aircraft.down_since)
    while True:
        take_off = stretch(world.clocks, aircraft.sortie_clock, index)[0]
        if take_off >= now:
            return
        day = int(take_off / world.fleet[0].day_length + DAWN_MARGIN)
        days[LOST_SORTIES_ROW, min(day, days.shape[1] - 1)] += 1
        outcome(world).sorties_lost += 1
        index += 1


@compiled
def review_grounding(world: World, number: int, now: float, is_due: bool) -> None:
    """Stop or restart an aircraft's ageing after a change, or at the take-off or landing that `is_due`."""
    aircraft, slot = world.aircraft[number], sortie_slot(world, number)
    if is_due:
        aircraft.grounded = not aircraft.grounded
        _change_fitting_clock(world, number, now)
    take_off, landing, _ = stretch(world.clocks, aircraft.sortie_clock, _next_sortie(world, aircraft, now))
    if not aircraft.grounded:
        schedule(world, slot, take_off if aircraft.down else math.inf)
    elif is_due:
        schedule(world, slot, landing)
    pace = 0.0 if aircraft.down or aircraft.grounded else 1.0
    if pace != aircraft.pace:
        _set_aircraft_pace(world, number, pace, now)


@inlined
def _set_aircraft_pace(world: World, number: int, pace: float, now: float) -> None:
    positions = range(position_of(world, number, 0), position_of(world, number + 1, 0))
    for position in positions:
        if world.positions[position].status == UP:
            bring_age_up_to(world, world.positions[position], now)
    world.aircraft[number].pace = pace
    for position in positions:
        if world.positions[position].status == UP and not world.positions[position].doomed:
            book_failure(world, position)


@inlined
def _change_fitting_clock(world: World, number: int, now: float) -> None:
    """Move the jobs in hand to the clock that now applies, with the work that each has left."""
    aircraft = world.aircraft[number]
    old = aircraft.fitting_clock
    aircraft.fitting_clock = aircraft.ground_clock if aircraft.grounded else aircraft.deck_clock
    for index in range(aircraft.failures):
        failed = world.diagrams.failed[number, index]
        position = world.positions[failed]
        if position.status == FITTING:
            start = max(position.since, position.landing)
            if start < now:
                done = reading(world.clocks, old, now) - reading(world.clocks, old, start)
                position.fitting_time, position.landing = max(position.fitting_time - done, 0.0), now
            due = after(world.clocks, aircraft.fitting_clock, max(start, now), position.fitting_time)
            schedule(world, failed, due)
