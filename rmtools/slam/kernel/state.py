"""What a network compiles to, and the state of a run. Everything refers to everything else by row number."""

import math
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar

NONE = -1
UNLIMITED = 2**62

# Places in the memory that expressions work on. XX(i) is at II + i.
TNOW, II = 0, 1
# An expression's code is its first instruction or, counting down from here, the place that has its value.
IN_MEMORY = NONE - 1
# Chains that are not files: entities due at this very instant, blocked ones, and unused rows.
DUE, BLOCKED, UNUSED, FIRST_FILE = range(4)
# A resource has three tallies in a row.
BUSY, AVAILABLE, CAPACITY = range(3)


class Kind(IntEnum):
    """The kinds of node. The kernel tests for ranges of them, so their order matters."""

    GOON = auto()
    CREATE = auto()
    ASSIGN = auto()
    COLLECT = auto()
    ACCUMULATE = auto()
    TERMINATE = auto()
    QUEUE = auto()
    SELECT = auto()
    MATCH = auto()
    WAIT = auto()
    PREEMPT = auto()
    FREE = auto()
    ALTER = auto()
    OPEN = auto()
    CLOSE = auto()


Op = IntEnum(
    "Op",
    "MOVE ADD SUBTRACT MULTIPLY DIVIDE POWER TRUNCATE LT LE EQ NE AND OR "
    "LEVEL COUNT LOAD_XX LOAD_ATRIB STORE_XX STORE_ATRIB "
    "DRAND EXPON UNFRM TRIAG WEIBL RNORM RLOGN CNORM GAMA BETA NPSSN",
)
"""From DRAND on they draw a random number."""

Rule = IntEnum(
    "Rule",
    "NONE FIFO LIFO LOW HIGH FIRST LAST SUM PRODUCT ALL BETWEEN "
    "POR CYC RAN LAV SAV LWF SWF LNQ SNQ LNB SNB LRC SRC ASM LBT SBT LIT SIT PRB",
)
"""Every choice of rule that a statement offers, under the model's word for it."""

Status = IntEnum(
    "Status",
    "RUNNING FINISHED NO_ROOM ZERO_TIME_LOOP TOO_MANY_EVENTS NOT_A_NUMBER BAD_INDEX BAD_SAMPLE BAD_UNITS "
    "BAD_PROBABILITY OVERFREED TOO_MANY_REPEATS ENDLESS IN_DOUBT",
)

Duty = IntEnum("Duty", "SAMPLE SUMMARY CLEAR ARRIVAL VALUE")
"""What a monitor does, and what a line of the journal holds."""


@dataclass
class Instruction(Record):
    """A three-address instruction."""

    op: int
    target: int
    first: int = 0
    second: int = 0
    third: int = 0
    """Target and operands are places in memory or, below zero, attributes of the entity at hand."""
    subject: int = 0
    """A stream, a tally, or the highest index allowed."""
    last: int = 0


@dataclass
class Node(Record):
    """A node's constants, and its state within a run."""

    kind: int
    event: int = 0
    """Each arrival first pauses the interpreter with this code."""
    take: int = UNLIMITED
    first_activity: int = 0
    end_activity: int = 0
    by_chance: int = 0
    is_direct: int = 0
    """Whether it leads to the next node with no activity between them."""
    first_link: int = 0
    end_link: int = 0
    """In `links`: a queue's takers, a select node's queues, or a match node's queues and their ends."""
    code: int = NONE
    later_code: int = NONE
    file: int = NONE
    capacity: int = UNLIMITED
    """Of its file; or the most to create, or the count that ends the run."""
    block: int = 0
    diversion: int = NONE
    """Where entities go that balk or are pre-empted."""
    resource: int = NONE
    attribute: int = 0
    remaining: int = 0
    rule: int = 0
    server_rule: int = 0
    save: int = 0
    tally: int = NONE
    servers: int = 0
    traced: int = 0
    # State.
    count: int = 0
    """Busy servers of a queue; otherwise arrivals."""
    needed: float = 0.0
    held: int = NONE
    last_time: float = 0.0
    last_queue: int = NONE
    last_server: int = NONE


@dataclass
class Activity(Record):
    """A branch from one node to another."""

    source: int
    end: int
    duration: int = NONE
    condition: int = NONE
    probability: int = NONE
    servers: int = 0
    """0 unless it is a service."""
    tally: int = NONE
    """Entities in it, counting completions. A service's next tally is of its blocked servers."""
    busy: int = 0
    freed: float = 0.0


@dataclass
class Resource(Record):
    """A gate is a resource of which any number may pass while one unit is available."""

    tally: int
    first_link: int
    end_link: int
    is_gate: int = 0
    ledger: int = NONE
    """Which stretch of `holdings` is its own, if it can be pre-empted."""
    utilisation: int = NONE
    """A tally of each run's busy share of the units on duty, if its capacity can change."""
    holders: int = 0


@dataclass
class Holding(Record):
    """The units of a resource that one entity holds, and the node where it took the first."""

    entity: int = NONE
    serial: int = 0
    node: int = NONE
    units: float = 0.0


@dataclass
class Entity(Record):
    """Something that moves through the network, and its links in a chain."""

    serial: int = 0
    chain: int = NONE
    next: int = NONE
    previous: int = NONE
    node: int = NONE
    """Where it is going, or waiting."""
    activity: int = NONE
    since: float = 0.0
    units: float = 0.0
    interrupted: int = NONE
    time_left: float = 0.0


@dataclass
class Chain(Record):
    """A linked list of entities. A file's tally is of its length, counting balks; the next is of waits."""

    tally: int = NONE
    rule: int = 0
    attribute: int = 0
    head: int = NONE
    tail: int = NONE
    length: int = 0


@dataclass
class Tally(Record):
    """Moments of a level, weighted by time, or of observations, weighted by 1."""

    timed: int = 0
    initial: float = 0.0
    code: int = NONE
    first_cell: int = 0
    cells: int = 0
    low: float = 0.0
    width: float = 1.0
    value: float = 0.0
    since: float = 0.0
    weight: float = 0.0
    total: float = 0.0
    squares: float = 0.0
    least: float = math.inf
    most: float = -math.inf
    count: float = 0.0
    # Only in a pool of runs: the runs that gave it a mean, and the moments of those means.
    runs: float = 0.0
    means: float = 0.0
    mean_squares: float = 0.0


@dataclass
class Monitor(Record):
    """A duty that falls due at even steps."""

    duty: int
    first: float
    every: float = math.inf
    last: float = math.inf
    first_link: int = 0
    end_link: int = 0
    done: int = 0
    next: float = 0.0


@dataclass
class Entry(Record):
    """A line of the journal: a sample of a curve, an arrival at a node, or a value shown with it."""

    duty: int
    time: float
    subject: int
    serial: int
    value: float


@dataclass
class Stream(Record):
    """How one random stream starts in each run."""

    seed: int = 0
    """From the deck; 0 for none."""
    original: int = 0
    """Where the originals' generator starts, if it is to be used."""
    origin: int = 0
    """The run that the seed was given for."""
    restart: int = 0
    antithetic: int = 0
    lehmer: int = 0


@dataclass
class Start(Record):
    """Entities that arrive at a node when a run begins."""

    node: int
    time: float
    count: int = 1
    first_value: int = 0
    values: int = 0
    """Their first attributes are in memory."""


@dataclass
class Clock(Record):
    """A run's limits, its time and its counters."""

    seed: int
    start: float
    end: float
    most_events: int
    patience: int
    """The most events in a row that may bring a run with no end time no nearer to its end."""
    steady: int
    """Whether events come at a steady pace, so that too long a run can be told early."""
    watched: int
    """The first tallies are levels given by an expression."""
    cleared: int
    """So many tallies are SLAM's own, which a clearing resets. The rest belong to the caller."""
    doubt_after: int = UNLIMITED
    """After so many events in a row that bring no count nearer, a run that is far from its end time stops."""
    trace_from: float = math.inf
    trace_to: float = math.inf
    first_shown: int = 0
    end_shown: int = 0
    # State.
    status: int = 0
    culprit: int = NONE
    """What stopped the run: an instruction if it was a value, otherwise a node if any."""
    run: int = 0
    now: float = 0.0
    cleared_at: float = 0.0
    next_monitor: float = 0.0
    events: int = 0
    searches: int = 0
    """Entities passed over in files and on the blocked chain, which cost time as events do."""
    events_before_now: int = 0
    last_counted: int = 0
    """Events and searches so far, when a terminate node with a count last had an arrival."""
    next_review: int = 0
    bookings: int = 0
    serial: int = 0
    rows_used: int = 0
    entity: int = NONE
    node: int = NONE
    """The arrival being handled."""
    leader: int = NONE
    """An entity that has just freed others. It goes on through directly connected nodes before they move."""
    carried: int = NONE
    """The leader, while it is between two such nodes."""
    negative_times: int = 0
    journal_lines: int = 0
    summaries: int = 0


class Simulation(NamedTuple):
    """Every table that the kernel reads or writes."""

    clock: Clock
    nodes: Table[Node]
    activities: Table[Activity]
    resources: Table[Resource]
    chains: Table[Chain]
    links: Integers
    starts: Table[Start]
    monitors: Table[Monitor]
    instructions: Table[Instruction]
    initial_memory: Floats
    memory: Floats
    stream_plans: Table[Stream]
    streams: Streams
    entities: Table[Entity]
    holdings: Table[Holding]
    attributes: Floats
    """A row for each entity, with ATRIB(i) in column i."""
    calendar: Calendar
    agenda: Calendar
    """The caller's events, which are many and far off, and would only deepen the calendar's heap."""
    tallies: Table[Tally]
    cells: Floats
    pooled: Table[Tally]
    pooled_cells: Floats
    journal: Table[Entry]
    summary_times: Floats
    summary_tallies: Table[Tally]
    summary_cells: Floats
    """Copies of the clock, the tallies and the cells for each summary before the end, one after another."""
