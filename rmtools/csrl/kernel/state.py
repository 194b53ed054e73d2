"""What the launcher's events know, beyond the network's own tables."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.slam.kernel.state import II
from rmtools.stochastic.arrays import Floats

Event = IntEnum(
    "Event",
    "CHECK REPORT WEEKLY READINESS QUARTERLY INSPECTION AVERAGES MISSILE_TEST "
    "MISSILE_INSPECTION STORED CALLED",
)
"""The first eight have the report's numbers. The last two are arrivals in storage and for an exercise."""

# A launcher's attributes. A missile's or a part's holds the time at which it fails.
NUMBER, DUE, EXERCISE_KIND, ON_ALERT_SINCE, DESTINATION, FIRST_MISSILE = range(1, 7)
FIRST_PART, CONTROLLER, END_OF_PARTS, FAILED_MISSILES, MISSILES_LEFT = 14, 16, 21, 22, 23
# Values of its destination.
TO_STORAGE, TO_ALERT, TO_INSPECTION, TO_EXERCISE = 0.0, 3.0, 4.0, 5.0
# Further attributes, counted from `Fleet.extra`.
OPERATING, EXERCISE_JOINED, LEFT_BEFORE, MISSILES_INSPECTED, EXTRAS = range(5)

# The deck's variables, as places in memory. A part's MTBF is in the variable with its attribute's number.
AVAILABLE, AVAILABILITY, LOADED, TIME_COMPLETED = II + 1, II + 2, II + 3, II + 5
INSPECTION_GAP, IN_EXERCISE, MISSILE_MTBF = II + 7, II + 12, II + 13
QUARTERLY_CALL, READINESS_CALL = II + 21, II + 22

FAILURE_STREAM, CHECK_STREAM, EXERCISE_STREAM = 1, 5, 6
PERIODS = 40
"""Availability over time is averaged in this many periods."""


@dataclass
class Fleet(Record):
    """The constants that the events need, and their state within a run."""

    launchers: int
    on_alert: int
    horizon: float
    warm_up: float
    longest_check_gap: float
    missile_inspection_gap: float
    """0 if missiles are inspected with their launchers."""
    capable_within: float
    capable_missiles: int
    extra: int
    # The nodes of the files that the events use.
    storage: int
    alert: int
    inspection: int
    exercise: int
    controller: int
    test: int
    # Faults that are kept.
    late_launchers: int
    overlapping_exercises: int
    empty_alert_posts: int
    inspection_limit: int
    swapped_start_times: int
    # Tallies.
    availability: int
    generation_time: int
    fully_capable: int
    partly_capable: int
    causes: int
    """One for each part, then one for launchers in repair or inspection."""
    periods: int
    loading: int
    """One for each launcher of an exercise, in the order of loading."""
    mishaps: int
    """One for each fault in `MISHAP_OF`, counting the times that it had something to act on."""
    # State.
    exercises: int = 0
    exercise_kind: float = 0.0
    scoring: int = 0
    fully_loaded: int = 0
    partly_loaded: int = 0
    closed: int = 0
    booked: int = 0
    lines: int = 0


LATE, OVERLAP, EMPTY_POST, LIMIT, MISHAPS = range(5)
MISHAP_OF = {
    "late_launchers": LATE,
    "overlapping_exercises": OVERLAP,
    "empty_alert_posts": EMPTY_POST,
    "inspection_limit": LIMIT,
}


@dataclass
class Line(Record):
    """A line of the per-event file: a check of availability, or a launcher loaded."""

    time: float
    value: float
    launcher: float
    loaded: float
    missiles_left: float
    counted: int
    is_check: int


class Wing(NamedTuple):
    """The launcher model's own tables, beside the network's."""

    fleet: Fleet
    rates: Floats
    """Multipliers of the failure rates, by attribute: a row for storage and a row for operating."""
    bookings: Floats
    """In order, the times that later bookings keep clear of."""
    causes: Floats
    """Room to count, at one check, the launchers lost to each cause."""
    lines: Table[Line]
