"""Add up hours as states end: of positions, of each aircraft and of the fleet."""

import math

from rmtools.jit.compiler import inlined
from rmtools.stochastic.arrays import Floats
from rmtools.tiger.kernel.agenda import ABORT_RANK, abort_slot, schedule_ranked
from rmtools.tiger.kernel.clocks import reading, span_index, stretch, stretch_at
from rmtools.tiger.kernel.state import (
    FAILED,
    FIRST_AIRCRAFT_ROW,
    NONE,
    THIS_MISSION,
    WAITING,
    Halt,
    Happening,
    Outcome,
    World,
)


@inlined
def outcome(world: World) -> Outcome:
    """Return the record of the mission in hand."""
    return world.tallies.outcomes[world.fleet[0].mission]


@inlined
def note(world: World, now: float, happening: int, subject: int) -> None:
    """Write in the log, if one is kept."""
    fleet, log = world.fleet[0], world.tallies.log
    if fleet.log_length < len(log):
        entry = log[fleet.log_length]
        entry.mission, entry.time, entry.happening, entry.subject = fleet.mission, now, happening, subject
        fleet.log_length += 1
    elif len(log):
        fleet.halt = Halt.LOG_FULL.value


@inlined
def share_out_downtime(world: World, now: float) -> None:
    """Bring `blame_share` up to date. A position's blame is the rise in it, whoever else comes and goes."""
    fleet = world.fleet[0]
    if fleet.down:
        fleet.blame_share += (now - fleet.blame_time) / fleet.blamed
    fleet.blame_time = now


@inlined
def collect_blame(world: World, number: int) -> None:
    """Add a position's share of the downtime since its last mark to the tallies."""
    position, share, mission = world.positions[number], world.fleet[0].blame_share, outcome(world)
    if position.blamed:
        hours = share - position.blame_mark
        totals = world.tallies.kinds[position.kind]
        world.tallies.positions[number].blame += hours
        if position.status == FAILED:
            mission.down_failed += hours
            totals.down_failed += hours
        elif position.status == WAITING:
            mission.down_waiting += hours
            totals.down_waiting += hours
        else:
            mission.down_fitting += hours
            totals.down_fitting += hours
    position.blame_mark = share


@inlined
def set_status(world: World, number: int, status: int, now: float) -> None:
    """Change a position's status, and tally the one that ends."""
    position = world.positions[number]
    collect_blame(world, number)
    if position.status == WAITING:
        outcome(world).backorder_hours += now - position.since
        world.tallies.kinds[position.kind].backorder_hours += now - position.since
    world.aircraft[position.aircraft].holes += (status == WAITING) - (position.status == WAITING)
    position.status, position.since = status, now


@inlined
def aircraft_goes_down(world: World, number: int, now: float) -> None:
    """Start an aircraft's outage, and the fleet's if too few are left."""
    fleet, aircraft = world.fleet[0], world.aircraft[number]
    aircraft.down, aircraft.down_since = True, now
    fleet.aircraft_up -= 1
    world.short_since[fleet.aircraft_up] = now
    if fleet.aircraft_up == fleet.needed - 1:
        fleet.down, fleet.down_since = True, now
        note(world, now, Happening.SYSTEM_DOWN.value, NONE)
        _book_abort(world, now + fleet.allowable_downtime)


@inlined
def aircraft_comes_up(world: World, number: int, now: float) -> None:
    """Tally an aircraft's outage, and the fleet's if that ends too."""
    fleet, aircraft, count = world.fleet[0], world.aircraft[number], len(world.aircraft)
    aircraft.down = False
    # A lone aircraft's figures are the fleet's.
    if count > 1:
        start, days = aircraft.down_since, world.tallies.days
        flown = reading(world.clocks, aircraft.flight_clock, now)
        flown -= reading(world.clocks, aircraft.flight_clock, start)
        aircraft.down_hours += now - start
        world.tallies.aircraft[number].flown_down += flown
        outcome(world).aircraft_flown_down += flown
        _spread(days, FIRST_AIRCRAFT_ROW + number, start, now, fleet.day_length)
        row = FIRST_AIRCRAFT_ROW + count + fleet.aircraft_up
        _spread(days, row, world.short_since[fleet.aircraft_up], now, fleet.day_length)
    fleet.aircraft_up += 1
    if fleet.aircraft_up == fleet.needed:
        _end_outage(world, now)


@inlined
def _end_outage(world: World, now: float) -> None:
    fleet, mission = world.fleet[0], outcome(world)
    fleet.down, start = False, fleet.down_since
    note(world, now, Happening.SYSTEM_UP.value, NONE)
    _book_abort(world, math.inf)
    if now > start:
        mission.outages += 1
        mission.down += now - start
        mark_phase(world, start, 1.0, 1.0 - fleet.aborted, 0.0)
        mark_phase(world, now, -1.0, fleet.aborted - 1.0, 0.0)
        _spread(world.tallies.days, THIS_MISSION, start, now, fleet.day_length)
        until = now
        if fleet.flight_written_off:
            take_off, landing, _ = stretch_at(world.clocks, fleet.flight_clock, now)
            until = landing if take_off < now else now
        flown = reading(world.clocks, fleet.flight_clock, until)
        mission.flown_down += flown - max(
            reading(world.clocks, fleet.flight_clock, start), fleet.flown_counted
        )
        fleet.flown_counted = flown


@inlined
def mark_phase(world: World, time: float, outages: float, unready: float, aborts: float) -> None:
    """Note in a time's phase that an outage, or a spell of unreadiness, begins (1) or ends (-1)."""
    fleet = world.fleet[0]
    if not fleet.is_detailed:
        return
    index = span_index(world.clocks, fleet.phase_clock, time)
    index += stretch(world.clocks, fleet.phase_clock, index)[1] <= time
    rest = min(stretch(world.clocks, fleet.phase_clock, index)[1], fleet.hours) - time
    totals = world.tallies.phases[index - fleet.first_phase]
    totals.aborts += aborts
    totals.outages += outages
    totals.down += outages * rest
    totals.unready_spells += unready
    totals.unready += unready * rest


@inlined
def _book_abort(world: World, time: float) -> None:
    if not world.fleet[0].aborted:
        schedule_ranked(world, abort_slot(world, len(world.aircraft)), time, ABORT_RANK)


@inlined
def _spread(days: Floats, row: int, start: float, end: float, day_length: float) -> None:
    """Add a stretch of time to the days that it covers."""
    last = days.shape[1] - 1
    day = min(int(start / day_length), last)
    while day < last and (day + 1) * day_length < end:
        days[row, day] += (day + 1) * day_length - start
        day += 1
        start = day * day_length
    days[row, day] += end - start
