"""Everything that a mission reads and changes.

In each record the fields that the model fixes come first, then those that change as a mission runs. The sums
over missions are in tables of their own, so a mission's state can be copied without them.
"""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.jit.variants import omitted_for
from rmtools.sim3.kernel import records, totals
from rmtools.sim3.kernel.records import Span
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar
from rmtools.supply.pipelines import Pipeline, Shipment
from rmtools.supply.shelves import Claimant, ShelfTotals
from rmtools.system.structure import State, Structure

NONE = -1


class Status(IntEnum):
    """What a unit is doing. Up to `HIDDEN` no job is in hand, and from `IN_REPAIR` on it is worked on."""

    WORKING = 0
    BEYOND_REPAIR = 1
    HIDDEN = 2
    AWAITING_SPARE = 3
    DELAYED = 4
    QUEUED = 5
    IN_REPAIR = 6
    IN_PREVENTIVE = 7


STATUSES = len(Status)


class Duty(IntEnum):
    """What a member of a standby group is doing."""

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
    FAILS_BY_COMMON_CAUSE = 13
    WAITS_FOR_A_SPARE = 14
    GETS_A_SPARE = 15
    DELAY_STARTS = 16
    """The value is its length."""
    PREVENTIVE_JOB_FALLS_DUE = 17
    PREVENTIVE_JOB_STARTS = 18
    """The value is the work."""
    PREVENTIVE_JOB_ENDS = 19
    IS_RESUPPLIED = 20
    """A pool."""
    STANDS_DOWN = 21
    """A node."""


class Layout(Record):
    """Where each range of the calendar's slots, and of the random streams, begins.

    The first slots are the units', the first streams those of their lives, and the crews' claims follow both.
    """

    deadline_slots: int
    running_slot: int
    """It stands for the first event of `World.running_calendar`."""
    due_slots: int
    """For each unit, when its preventive job falls due."""
    crew_job_slots: int
    """For each crew, when it can start a preventive job."""
    cause_slots: int

    shock_stream: int
    repair_streams: int
    """0 where a unit's repairs share the stream of its lives."""
    detection_streams: int
    delay_streams: int
    preventive_streams: int
    cause_streams: int
    pool_streams: int


class MissionState(Pipeline):
    """The mission as a whole. There is one. The shipments' slots are the calendar's last."""

    length: float
    per_length: float
    """Its inverse; 0 for a mission of no length."""
    most_events: int
    stops_at_abort: bool
    blames_lowest_number: bool
    checks_limits_late: bool
    draws_at_start: bool
    """Whether any unit needs a draw at time 0."""
    is_plant: bool
    """Whether the tables of `kernel.records` are in use."""
    can_pause: bool
    """Whether any unit stops ageing while the system is down."""
    causes: int
    layout: Layout
    per_demand: float
    """The inverse of the whole mission's demand; 0 where there is none."""
    holding_cost: float
    downtime_cost: float
    outage_cost: float
    loss_cost: float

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

    between_phases: bool
    reviews: int
    stale_flows: int
    """How many there are of `World.reviews` and of `World.stale_flows`."""
    is_paused: bool
    pause_total: float
    running_time_at_pause: float
    running_due: float
    """When the running slot is booked."""
    in_preventive: int
    """The working units that preventive jobs have taken down."""
    change_is_planned: bool
    outage_is_planned: bool
    outages_need_review: bool
    split_since: float
    shortfall: float
    shortfall_since: float
    leg_loss: float
    loss: float


class Unit(Record):
    """One of a component's units, with the timer of its life or of the job in hand."""

    component: int
    number: int
    """Its equipment number."""
    seats: Span
    """The seats in standby groups that it lies beneath, in any phase. A shared member counts once."""
    pauses: bool
    """Whether it stops ageing while the system is down."""

    status: int
    load: float
    """What standby and load sharing multiply its ageing by."""
    failed_at: float
    due: float
    """Its life while it works, the next test's time while its failure is hidden, and then its job's time."""
    done: float
    """How much of that life or job had passed at the time `since`."""
    since: float
    speed: float


class Component(Record):
    """A kind of unit."""

    pooled: bool
    """Whether its units fail by shocks instead of by timers."""
    failure_probability: float
    repair_law: int
    crew: int
    crew_place: int
    """Add a unit's own number for its place among all the units of its crew."""
    first_test: float
    test_interval: float
    detected: float

    run: int
    """The mission to which the next three, and its part of `World.spells`, belong."""
    failures: int
    preventive_jobs: int
    downtime: float
    is_blamed: bool
    blame: float
    abort_share: float


class Exposure(Record):
    """A unit under a regime: a set of rate factors and life laws that some phases share."""

    pace: float
    life_law: int
    keeps: float
    """The chance that a shock which falls here strikes this unit, and not its `alias`."""
    alias: int


class Node(Record):
    """A unit or a gate of the diagrams."""

    watch: int
    """The first of the current phase's watches on it."""
    seat: int
    """A seat of its in a standby group of the current phase."""
    last_down: int
    """A member that went down lately."""
    stamp: int


class Rule(Record):
    """What a node of a plant does beyond counting its members. Each number may be NONE."""

    network: int
    sharing: int
    group: int
    is_decided: bool
    """Whether a rule, and not the count, says when it is up."""
    has_watchful_parent: bool
    """Whether it is a member of a network or of a load-sharing group."""

    needs_review: bool
    is_excused: bool
    """Whether it is down only because of preventive jobs."""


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
    sharings: Span
    demand: float


class PhasePass(Record):
    """A leg of the mission: one pass through a phase."""

    step: int
    start: float
    end: float


class DowntimeMonitor(Record):
    """A watch on the downtime of a subsystem, or of the system, in a listed phase."""

    node: int
    next_watch: int
    """Another on the same node."""
    is_system: bool
    negligible: float
    sustained: float
    cumulative: float

    down_since: float
    counted: float
    is_timing: bool
    """Whether an outage is in progress that counts against the limits."""
    is_forced: bool
    """Whether failures alone would hold it down."""


class Crew(Record):
    """Repairers that several components share."""

    size: int
    by_arrival: bool
    preempts: bool
    claim_rate: float
    units: Span
    tree: int
    """Where its two trees begin in `World.trees`."""
    leaves: int

    busy: int
    arrivals: int
    first_ready: int
    last_ready: int
    """The ends of its queue of preventive jobs."""


class Group(Record):
    """A standby group."""

    node: int
    need: int
    start: float
    first_seat: int
    last_seat: int
    stalls: bool
    """Whether a failed start ends it."""
    is_decided: bool
    """Whether it can be down with enough members up, as it stalls or shares a member."""

    in_use: bool
    wanted: bool
    is_stalled: bool
    running: int


class StandbyMember(Record):
    """A member's seat in a standby group."""

    group: int
    node: int
    idle_rate: float
    units: Span
    first_twin: int
    next_twin: int
    """The seats of a shared member form a list, in the order of their groups."""

    duty: int


class Entry(Record):
    """A line of the log."""

    run: int
    time: float
    event: int
    subject: int
    value: float


class World(NamedTuple):
    """The tables that are fixed, those of a mission's state, and the tallies."""

    structure: Structure
    laws: Floats
    lists: Integers
    exposures: Table[Exposure]
    """All the units under regime 0, then under regime 1, and so on."""
    modes: Table[records.FailureMode]
    causes: Table[records.CommonCause]
    """These two are laid out in the same way."""
    steps: Table[PhaseSpec]
    legs: Table[PhasePass]
    policies: Table[records.Policy]
    load_factors: Floats
    stream_keys: Streams
    """Empty unless the streams go by name."""
    marks: Floats
    """Further times at which availability is sampled, in order. The last is infinite."""
    first_marks: Integers
    """For each point of the curve, the first mark that is not before the step that leads to it."""

    clock: Table[MissionState]
    state: State
    calendar: Calendar
    running_calendar: Calendar
    """The lives and ages of the units that pause, on a clock that stops while the system is down."""
    streams: Streams
    units: Table[Unit]
    components: Table[Component]
    nodes: Table[Node]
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
    upkeep: Table[records.Upkeep]
    pools: Table[records.Pool]
    backorders: Table[Claimant]
    """Each unit's place in a queue for spares: for its repair, and then again for its preventive job."""
    shipments: Table[Shipment]
    rules: Table[Rule]
    reviews: Integers
    """Gates whose rule must be applied again."""
    sharings: Table[records.LoadSharing]
    networks: Table[records.Network]
    arcs: records.Arcs
    flows: Table[records.Flow]
    stale_flows: Integers
    short_members: Integers
    spells: Floats
    """By component and status, the time that this mission's units have spent so."""
    split: Floats
    """By status, this mission's downtime."""
    losses: Floats
    """By component, this mission's lost production. The last entry is what no failure explains."""
    costs: Floats

    tally: Table[totals.MissionTally]
    leg_tallies: Table[totals.LegTally]
    component_tallies: Table[totals.ComponentTally]
    watch_tallies: Table[totals.WatchTally]
    pool_tallies: Table[totals.PoolTally]
    shelf_totals: Table[ShelfTotals]
    spell_tallies: Table[totals.Moments]
    split_tallies: Table[totals.Part]
    loss_tallies: Table[totals.Part]
    cost_tallies: Table[totals.Moments]
    loss_bins: Table[totals.Bin]
    curve: Table[totals.Point]
    down_at_marks: Floats
    """How the count of missions that are down changes from one mark to the next."""
    charges: Floats
    """Aborts by listed phase and unit, for the listing. It is empty if there is none."""
    log: Table[Entry]
    """Empty unless events are wanted."""


FIXED_TABLES = World._fields[: World._fields.index("clock")]
STATE_TABLES = World._fields[len(FIXED_TABLES) : World._fields.index("tally")]
"""A copy of these is a copy of a mission in progress."""


class PlainWorld(World):
    """A world that is no plant. Its kernel is compiled without the parts that only a plant needs."""


plant_only = omitted_for(PlainWorld)
plant_only_inlined = omitted_for(PlainWorld, inline=True)


@plant_only_inlined
def is_plant(world: World) -> bool:
    """Return whether the tables of `kernel.records` are in use."""
    return world.clock[0].is_plant
