"""Everything that the kernel reads and writes. In each record the fixed fields come first, then the state."""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.stochastic.arrays import Flags, Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar
from rmtools.supply.constants import NONE as NONE
from rmtools.supply.pipelines import Pipeline, Shipment
from rmtools.supply.shelves import Claimant, Shelf, ShelfTotals
from rmtools.supply.shops import Shop
from rmtools.system.structure import Structure
from rmtools.tiger.kernel.clocks import Clocks

DAWN_MARGIN = 1e-9
"""The share of a day that keeps a take-off at dawn in the new day, however its time was rounded."""

# The status of a position. One that has FAILED has not asked for a spare: not yet, or it never will.
UP, FAILED, WAITING, FITTING = range(4)


class Halt(IntEnum):
    """Why the kernel gave up on a block."""

    PIPELINE_FULL = 1
    LOG_FULL = 2
    TOO_MANY_EVENTS = 3


class Happening(IntEnum):
    """What a log entry tells of."""

    PART_DOWN = 0
    PART_UP = 1
    SYSTEM_DOWN = 2
    SYSTEM_UP = 3
    ABORT = 4


class Position(Claimant):
    """A place on an aircraft that holds one unit. Its number is also that of its stream and its slot."""

    kind: int
    aircraft: int
    node: int
    wear_clock: int
    duty: float
    notice_clock: int
    """Runs in the phases whose failures are dealt with, and is labelled with their types."""

    status: int
    since: float
    life: float
    """What was left of the unit's life at `ageing_from`."""
    ageing_from: float
    pace: float
    """1 while it runs, and less while it stands by."""
    landing: float
    fitting_law: int
    fitting_time: float
    failed_index: int
    """Its place in its aircraft's row of `failed`."""
    blame_mark: float
    """The fleet's `blame_share` when its blame was last added up."""
    blamed: bool
    doomed: bool
    """It is booked to go down now, whatever its age."""
    robbed: bool
    """That is because its unit has been taken for another aircraft."""
    second_hand: bool
    """The unit being fitted came from another aircraft, and keeps its `life`."""


class Kind(Shelf, Shop):
    """A component, with its shelf and its shop."""

    attrition: float
    life_law: int
    shop_law: int
    resupply_law: int

    overdue: int
    """Units in the pipeline that will not be back before the mission ends."""


class Aircraft(Record):
    """One aircraft: its clocks, and its state."""

    deck_clock: int
    """Runs while spares can be fitted."""
    ground_clock: int
    """The same for an aircraft that misses its flights."""
    sortie_clock: int
    """Has a span for each sortie."""
    flight_clock: int
    phase_clock: int
    regime_clock: int
    """Has a span for each stretch under one set of rules, labelled with a phase type that has them."""

    fitting_clock: int
    """The deck clock or the ground clock."""
    grounded: bool
    """It was down at take-off, and that sortie has not ended."""
    pace: float
    """1 while its units age, and 0 while it is kept from running."""
    regime_span: int
    phase_type: int
    down: bool
    down_since: float
    down_hours: float
    failures: int
    """How many of its positions are down."""
    holes: int
    """How many of them have no spare."""


class PhaseRules(Record):
    """A phase type."""

    root: int
    first_limit: int
    limits: int
    is_flight: bool


class DowntimeLimit(Record):
    """The longest that a node may stay down within one phase."""

    node: int
    hours: float


class StandbyMember(Record):
    """A member of a standby group. A group's seats are together, and its first says how many there are."""

    node: int
    group_size: int
    need: int
    start: float


class Switch(Record):
    """A reason for a unit to wait in one phase type. A unit's switches are together."""

    unit: int
    phase_type: int
    seat: int
    """The unit runs while this seat does, or, if there is none, while `node` is as `runs_while_up` says."""
    node: int
    runs_while_up: bool
    idle_rate: float


class Carcass(Shipment):
    """A failed unit in the pipeline. Its shelf is the number of its kind."""

    owner: int
    """The position that waits for this very unit, if any."""
    shop_time: float
    for_bench: bool


class Fleet(Pipeline):
    """The whole mission, and the keeper of its carcasses."""

    hours: float
    day_length: float
    needed: int
    allowable_downtime: float
    repairable_share: float
    flight_clock: int
    resupply_clock: int
    phase_clock: int
    """Has a span for each phase of the fleet's own day."""
    is_detailed: bool
    """Whether to count lost sorties and to tally by phase, which a search of stock lists does not need."""
    ages_when_down: bool
    cannibalises: bool
    cannibalisation_law: int
    own_carcass: bool
    phantom_spare: bool
    fitting_in_flight: bool
    late_ageing: bool
    flight_written_off: bool

    mission: int
    """Its number within the block."""
    first_phase: int
    """The phase clock's span at time 0."""
    aircraft_up: int
    down: bool
    down_since: float
    flown_counted: float
    """The flight clock's reading up to which downtime has been counted."""
    aborted: bool
    blamed: int
    blame_share: float
    """The downtime that a position blamed throughout would have had."""
    blame_time: float
    search: int
    """Counts the searches of the diagram, so that `visited` need not be cleared."""
    log_length: int
    halt: int


class Outcome(Record):
    """One mission, in hours and counts."""

    down: float
    flown_down: float
    aircraft_down: float
    aircraft_flown_down: float
    down_failed: float
    down_waiting: float
    down_fitting: float
    outages: float
    down_at_end: float
    last_outage: float
    """The length of an outage that the mission's end cut short."""
    aborted: float
    life: float
    """The time to the abort, or to the end."""
    ready: float
    """The uptime within that."""
    failures: float
    demands: float
    filled: float
    backorder_hours: float
    cannibalisations: float
    sorties_lost: float


class Entry(Record):
    """A line of the log."""

    mission: int
    time: float
    happening: int
    subject: int
    """A position, or for an abort the limit that was passed, or none for the mission's own."""


class KindTotals(ShelfTotals):
    """What has happened to one component."""

    backorder_hours: float
    down_failed: float
    down_waiting: float
    down_fitting: float
    cannibalisations: float
    units_gained: float
    """The change, from start to end, in the units on aircraft, on the shelf and in the pipeline."""


class PositionTotals(Record):
    """What has happened at one position."""

    failures: float
    blame: float
    """Its share of the fleet's downtime."""
    aborts: float


class AircraftTotals(Record):
    """One aircraft's hours down."""

    down: float
    down_squares: float
    flown_down: float


class PhaseTotals(Record):
    """Changes within a phase. Summing them over the earlier phases gives the state at its start."""

    aborts: float
    outages: float
    """Those that began in it, less those that ended."""
    down: float
    """The hours from each such beginning to the phase's end, less those from each such end."""
    unready_spells: float
    unready: float
    """The same two for the spells of being down or aborted."""


class Tallies(NamedTuple):
    """Sums over the missions of a block."""

    outcomes: Table[Outcome]
    kinds: Table[KindTotals]
    positions: Table[PositionTotals]
    aircraft: Table[AircraftTotals]
    phases: Table[PhaseTotals]
    """With a last row for the mission's end."""
    days: Floats
    """Hours down by day, in the rows named below."""
    log: Table[Entry]


# Rows of `days`: this mission's, the fleet's, their squares, the number of sorties lost, then each
# aircraft's, then "fewer than k up".
THIS_MISSION, FLEET_ROW, SQUARES_ROW, LOST_SORTIES_ROW, FIRST_AIRCRAFT_ROW = range(5)


class Switching(NamedTuple):
    """The standby groups and the operating rules."""

    switches: Table[Switch]
    seats: Table[StandbyMember]
    seat_in_use: Flags
    """By seat and phase type."""
    seat_states: Integers
    """By aircraft and seat."""


class Diagrams(NamedTuple):
    """The block diagrams, and each aircraft's state in them."""

    structure: Structure
    slack: Integers
    """By aircraft and node."""
    stack: Integers
    visited: Integers
    failed: Integers
    """By aircraft, the positions that are down."""


class World(NamedTuple):
    """The kernel's tables, state and tallies."""

    fleet: Table[Fleet]
    """One record."""
    aircraft: Table[Aircraft]
    positions: Table[Position]
    kinds: Table[Kind]
    phase_types: Table[PhaseRules]
    limits: Table[DowntimeLimit]
    limit_since: Floats
    """By aircraft and limit, since when its node has been down in this phase."""
    short_since: Floats
    """Since when fewer than k + 1 aircraft have been up."""
    laws: Floats
    fitting_laws: Integers
    """By kind and phase type."""
    benches: Floats
    """When each is next free."""
    carcasses: Table[Carcass]
    diagrams: Diagrams
    switching: Switching
    clocks: Clocks
    calendar: Calendar
    streams: Streams
    """One for each position, and a last one for the fleet."""
    stream_keys: Streams
    """Empty, unless the streams go by name."""
    tallies: Tallies
