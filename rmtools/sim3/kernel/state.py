"""Everything that a mission reads and changes.

In each record the fields that the model fixes come first, then those that change as a mission runs, then the
tally that grows over all the missions of a block. A `Span` is a stretch of `World.lists`.
"""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar
from rmtools.system.structure import State, Structure

NONE = -1
CURVE_STEPS = 100
"""Reliability and availability are sampled at the ends of this many equal steps."""


class Status(IntEnum):
    WORKING = 0
    BEYOND_REPAIR = 1
    HIDDEN = 2
    QUEUED = 3
    IN_REPAIR = 4


class Duty(IntEnum):
    """Of a member of a standby group."""

    UNASSIGNED = 0
    RUNNING = 1
    WAITING = 2


class Event(IntEnum):
    """What the log records. The subject is a unit, unless another is named."""

    PHASE_STARTS = 0
    """A leg."""
    PHASE_ENDS = 1
    """A leg."""
    FAILS = 2
    FAILS_TO_START = 3
    IS_FOUND = 4
    REPAIR_STARTS = 5
    """The value is the work that is left."""
    REPAIR_IS_INTERRUPTED = 6
    IS_REPAIRED = 7
    IS_RENEWED = 8
    TAKES_OVER = 9
    """A node."""
    GOES_DOWN = 10
    """A watch."""
    COMES_UP = 11
    """A watch."""
    ABORTS = 12
    """A watch. The value is the limit passed, 2 or 3."""


class Span(Record):
    start: int
    stop: int


class Moments(Record):
    """Of one observation from each mission."""

    total: float
    squares: float


class MissionTally(Record):
    down_at_start: float
    aborts_at_start: float
    overruns: float
    """Missions that were cut off at the limit on events."""
    downtime: Moments
    """As a share of the mission's length, like every downtime in a tally."""
    outages: Moments
    downtime_by_outages: float
    """The sum of their products."""
    with_outages: float
    misplaced_charges: float
    """Aborts that the original charged to a unit other than the one whose failure brought them on."""


class MissionState(Record):
    """The mission as a whole. There is one."""

    length: float
    per_length: float
    """Its inverse; 0 for a mission of no length."""
    most_events: int
    stops_at_abort: bool
    blames_lowest_number: bool
    draws_at_start: bool
    """Whether any unit needs a draw at time 0."""

    run: int
    now: float
    leg: int
    regime: int
    repair_speed: float
    next_shock: float
    events: int
    failed_units: int
    aborted_at: float
    """Infinite until then."""
    stopped: bool
    down: bool
    down_since: float
    """When the part of the outage that lies in this phase began."""
    downtime: float
    outages: int
    leg_downtime: float
    leg_outages: int
    culprits: int
    """How many of `World.culprits` share the blame for the outage."""
    blamed: int
    """How many of `World.blamed` there are."""
    stamp: int
    calls: int
    """How many of `World.calls` wait for an answer."""
    logged: int

    tally: MissionTally


class Unit(Record):
    component: int
    number: int
    """Its equipment number."""
    seats: Span
    """The seats in standby groups that it lies beneath, in any phase."""

    status: int
    idle_rate: float
    failed_at: float
    due: float
    """Its life while it works, the next test's time while its failure is hidden, and then its repair time."""
    done: float
    """How much of that life or repair had passed at the time `since`."""
    since: float
    speed: float


class ComponentTally(Record):
    failures: Moments
    downtime: Moments
    """The sum over its units."""
    calls_on_crew: float
    served_at_once: float
    aborts: Moments
    blame: Moments
    """Its part of the system's downtime."""
    blame_by_downtime: float


class Component(Record):
    pooled: bool
    """Whether its units fail by shocks instead of by timers."""
    failure_probability: float
    repair_law: int
    crew: int
    crew_place: int
    """Add a unit's own number for its place among all the units of its crew."""
    first_test: float
    test_interval: float

    run: int
    """The mission to which `failures` and `downtime` belong."""
    failures: int
    downtime: float
    is_blamed: bool
    blame: float
    abort_share: float

    tally: ComponentTally


class Exposure(Record):
    """A unit under a regime: a set of rate factors and life laws that some phases share."""

    pace: float
    life_law: int
    keeps: float
    """The chance that a shock which falls here strikes this unit, and not its `alias`."""
    alias: int


class Node(Record):
    watch: int
    """The first of the current phase's watches on it."""
    seat: int
    """Its seat in a standby group of the current phase."""
    last_down: int
    """A member that went down lately."""
    stamp: int


class PhaseSpec(Record):
    """A listed phase."""

    root: int
    regime: int
    shock_rate: float
    repair_speed: float
    first_watch: int
    last_watch: int
    """The watch on the whole system."""
    renewed: Span
    groups: Span


class LegTally(Record):
    aborts: float
    down_at_end: float
    downtime: Moments
    """As a share of the leg's length."""
    outages: Moments


class PhasePass(Record):
    step: int
    start: float
    end: float

    tally: LegTally


class WatchTally(Record):
    outages: float
    """Those of missions that had not aborted."""
    sustained_aborts: float
    cumulative_aborts: float


class DowntimeMonitor(Record):
    node: int
    next_watch: int
    """Another on the same node."""
    negligible: float
    sustained: float
    cumulative: float

    down_since: float
    counted: float

    tally: WatchTally


class Crew(Record):
    size: int
    by_arrival: bool
    preempts: bool
    claim_rate: float
    units: Span
    tree: int
    """Where its two trees begin in `World.trees`."""

    busy: int
    arrivals: int


class Group(Record):
    """A standby group."""

    need: int
    start: float
    first_seat: int
    last_seat: int

    in_use: bool
    wanted: bool
    running: int


class StandbyMember(Record):
    """A member's place in a standby group."""

    group: int
    node: int
    idle_rate: float
    units: Span

    duty: int


class Point(Record):
    """How the counts of missions change from the previous point of the curve to this one."""

    aborted: float
    down: float


class Entry(Record):
    """A line of the log."""

    run: int
    time: float
    event: int
    subject: int
    value: float


class World(NamedTuple):
    """The calendar's slots are the units, the crews, then the watches. The last stream is the shocks'."""

    structure: Structure
    laws: Floats
    lists: Integers
    exposures: Table[Exposure]
    """All the units under regime 0, then under regime 1, and so on."""
    steps: Table[PhaseSpec]

    clock: Table[MissionState]
    state: State
    calendar: Calendar
    streams: Streams
    units: Table[Unit]
    components: Table[Component]
    nodes: Table[Node]
    legs: Table[PhasePass]
    watches: Table[DowntimeMonitor]
    crews: Table[Crew]
    trees: Integers
    claimants: Integers
    groups: Table[Group]
    seats: Table[StandbyMember]
    calls: Integers
    """Standby groups that have lost a running member."""
    culprits: Integers
    """The units to blame for the outage, followed by room for a search."""
    blamed: Integers
    """The components that this mission has blamed for anything."""
    curve: Table[Point]
    charges: Floats
    """Aborts by listed phase and unit, for the listing. It is empty if there is none."""
    log: Table[Entry]
    """Empty unless events are wanted."""
