"""Book a run's whole calendar, in the report's order of importance, which is also the order of its draws."""

from rmtools.csrl.kernel.state import CHECK_STREAM, EXERCISE_STREAM, INSPECTION_GAP, LIMIT, Event, Wing
from rmtools.csrl.schema import KEPT_CLEAR
from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.loop import schedule_event
from rmtools.slam.kernel.state import Simulation
from rmtools.slam.kernel.variates import random_share

QUARTER = 2160.0
_WEEK = 168.0
_MONTH = 732.0
_MOST_INSPECTIONS = 100
# The lengths allowed for what must keep clear of earlier bookings.
_EXERCISE_LENGTH = 100.0
INSPECTION_LENGTH = 20.0


@compiled
def book_calendar(sim: Simulation, wing: Wing) -> None:
    """Book every exercise, inspection, round and check, each series until it passes the horizon."""
    fleet, horizon = wing.fleet, wing.fleet.horizon
    fleet.booked = 0
    _reserve(sim, wing, Event.AVERAGES.value, horizon)
    time = QUARTER + QUARTER * random_share(sim, EXERCISE_STREAM)
    _reserve(sim, wing, Event.READINESS.value, time)
    while time <= horizon:
        time += 10 * _MONTH + 5 * _MONTH * random_share(sim, EXERCISE_STREAM)
        _reserve(sim, wing, Event.READINESS.value, time)
    time, count = 0.0, 0
    while time <= horizon:
        time = _clear_time(wing, QUARTER * (count + random_share(sim, EXERCISE_STREAM)), _EXERCISE_LENGTH)
        _reserve(sim, wing, Event.QUARTERLY.value, time)
        count += 1
    _book_inspections(sim, wing, horizon)
    _book_rounds(sim, Event.WEEKLY.value, _WEEK, horizon)
    if fleet.missile_inspection_gap:
        _book_rounds(sim, Event.MISSILE_INSPECTION.value, fleet.missile_inspection_gap, horizon)
    time = 0.0
    while time <= horizon:
        time += fleet.longest_check_gap * random_share(sim, CHECK_STREAM)
        schedule_event(sim, Event.CHECK.value, time)


@compiled
def _book_inspections(sim: Simulation, wing: Wing, horizon: float) -> None:
    time, count = 0.0, 0
    while time <= horizon:
        count += 1
        if count > _MOST_INSPECTIONS and wing.fleet.inspection_limit:
            sim.tallies[wing.fleet.mishaps + LIMIT].count += count * sim.memory[INSPECTION_GAP] <= horizon
            return
        # One that falls before the last would only be put off past it, booking by booking.
        time = _clear_time(wing, max(count * sim.memory[INSPECTION_GAP], time), INSPECTION_LENGTH)
        _reserve(sim, wing, Event.INSPECTION.value, time)


@compiled
def _book_rounds(sim: Simulation, event: int, gap: float, horizon: float) -> None:
    for count in range(1, int(horizon / gap) + 2):
        schedule_event(sim, event, count * gap)


@compiled
def _clear_time(wing: Wing, time: float, length: float) -> float:
    """Return the time, put off past each booking that its start or its end would run into."""
    position = wing.fleet.booked
    while position > 0 and wing.bookings[position - 1] + KEPT_CLEAR >= time:
        position -= 1
    while position < wing.fleet.booked and wing.bookings[position] <= time + length:
        other = wing.bookings[position]
        if time + length <= other + KEPT_CLEAR or other <= time <= other + KEPT_CLEAR:
            time = other + KEPT_CLEAR + 1
        position += 1
    return time


@compiled
def _reserve(sim: Simulation, wing: Wing, event: int, time: float) -> None:
    schedule_event(sim, event, time)
    position = wing.fleet.booked
    wing.fleet.booked += 1
    while position > 0 and wing.bookings[position - 1] > time:
        wing.bookings[position] = wing.bookings[position - 1]
        position -= 1
    wing.bookings[position] = time
