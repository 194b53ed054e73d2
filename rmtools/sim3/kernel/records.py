"""The records of a plant: upkeep, spares, common causes, load sharing, networks and capacity.

A model that uses none of these has none of their rows, and its missions never look at them.
"""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.supply.shelves import Shelf


class Span(Record):
    """A stretch of `World.lists`."""

    start: int
    stop: int


class Cost(IntEnum):
    """The items of a mission's cost."""

    REPAIRS = 0
    PREVENTIVE = 1
    SPARES = 2
    HOLDING = 3
    DOWNTIME = 4
    OUTAGES = 5
    LOST_PRODUCTION = 6


class Policy(Record):
    """How a component's failures are found and mended, and how it is maintained."""

    coverage: float
    partial_coverage: float
    partial_interval: float
    pool: int
    delay_law: int
    repair_cost: float
    preventive_age: float
    preventive_interval: float
    """One of these two is 0, or both."""
    preventive_law: int
    """NONE where the job takes no time."""
    preventive_crew: int
    preventive_pool: int
    preventive_cost: float


class Job(IntEnum):
    """How far a unit's preventive job has come. The unit runs on until the job starts."""

    NOT_DUE = 0
    AWAITING_SPARE = 1
    READY = 2


class Upkeep(Record):
    """A unit's tests and preventive jobs."""

    first_test: float
    first_partial_test: float
    first_job: float
    loads: Span
    """The load-sharing groups that it lies beneath, in any phase."""

    status_since: float
    job: int
    jobs_fallen_due: int
    was_working: bool
    """Whether its preventive job took it down."""
    previous_ready: int
    next_ready: int
    """Its neighbours in the crew's queue of preventive jobs."""
    counts_age: bool
    age: float
    age_since: float
    age_speed: float


class FailureMode(Record):
    """What common causes leave of a unit's failures under a regime."""

    age_pace: float
    """How fast it ages. `Exposure.pace` is less by the share of its rate that they take."""
    detected: float


class CommonCause(Record):
    """A group of units that one shock fails, under a regime."""

    units: Span
    rate: float
    detected: float
    """The chance that diagnostics find it; negative where that is each unit's own."""


class Pool(Shelf):
    """A pool of spares, which orders up to its stock."""

    resupply_law: int
    cost: float

    on_order: int
    demands: int
    stockouts: int
    used: int


class LoadSharing(Record):
    """A group whose units age faster as its members go down."""

    node: int
    units: Span
    factors: Span
    """A stretch of `World.load_factors`."""

    in_use: bool
    factor: float


class Network(Record):
    """A two-terminal network. Its first vertex is the source, and the next the target."""

    first_vertex: int
    vertices: int

    path_length: int
    """How many arcs of `Arcs.path` last joined the two; 0 if none are known."""


class Arcs(NamedTuple):
    """Both directions of every network's links. Those that leave vertex v begin at `starts[v]`."""

    starts: Integers
    heads: Integers
    reverses: Integers
    nodes: Integers
    """The node of the diagram that each stands for."""
    residuals: Floats
    entries: Integers
    """For each vertex, the arc by which the last search came to it."""
    queue: Integers
    path: Integers


class Combination(IntEnum):
    """How a node's capacity follows from its members'."""

    WHOLE = 0
    """All or nothing: a unit, or a network whose links set no limit."""
    LEAST = 1
    SUM = 2
    RUNNING_SUM = 3
    MAXIMUM_FLOW = 4


class Flow(Record):
    """A node's capacity, which is never put above the greatest demand."""

    combination: int
    nominal: float
    """With every unit up."""
    members_nominal: float

    capacity: float
    short_members: int
    """How many members are below their nominal capacity. `World.short_members` lists them."""
    is_stale: bool
    loss: float
    """Lost production that has yet to be passed down to its members."""
