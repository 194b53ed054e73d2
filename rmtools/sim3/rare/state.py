"""What the splitting adds to sim3's tables: the importance function, the trial in hand and its ancestors."""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.stochastic.arrays import Floats, Integers, Streams

FIRST_UNIT = 2
"""The nodes of the BDD are its two terminals, then the units, then those that test something."""


class Stage(IntEnum):
    """What a trial does next."""

    AT_TIME_ZERO = 0
    STARTING_LEG = 1
    RUNNING = 2
    CALLING_SPARE = 3
    ENDED = 4


class Test(Record):
    """A node of the BDD. It tests a unit, or the root of an inner module."""

    source: int
    if_up: int
    if_down: int


class Root(Record):
    """The diagram of some phases."""

    node: int
    last_leg: int


class Scales(Record):
    """How a unit fails, and for how long."""

    at_once: int
    by_test: int
    slowest: int
    """The longest window that its failure outlasts, by how that comes to light."""
    failure_probability: float
    start_failure: float
    stretches_repair: bool
    stretches_delay: bool


class Risk(Record):
    """How a working unit can be down within a window."""

    lasting_rate: float
    lasting_most: float
    """The rate of the failures that outlast the window, and the most that any window holds."""
    passing_rate: float
    passing_chance: float
    """The rate of the shorter ones, and the chance of being in one."""


class Cause(Record):
    """A common cause."""

    rate: float
    slowest: int


class Dual(Record):
    """A chance, and its derivative: the failures that are expected to bring it about within a window."""

    chance: float
    slope: float


class Candidate(Record):
    """A unit or a common cause, with what its failure would make of the importance."""

    after: Dual
    gain: float
    ceiling: float


class Trial(Record):
    """One of the copies of a mission."""

    density: float
    """The expected number of trials in its state, for each mission that reaches it. It scores the inverse."""
    threshold: float
    """It ends when the density falls below this."""
    weight: float
    """The likelihood ratio of its long repairs, by which its scores are multiplied."""
    least_weight: float
    """The least that its retrials start with."""
    stage: int
    cursor: int
    """At time 0, the next of `Splitting.doubtful`; during a call, the seat that is called."""
    horizon: float
    mass: float
    """The expected number of retrials that it starts before its next event, which is at `horizon`."""


class Control(Record):
    """The settings of a block of missions, and its sums."""

    gain: float
    """The density of a state in which the system is down."""
    per_outage: float
    """The inverse of the usual downtime of a mission that fails."""
    most_steps: int

    abort: float
    downtime: float
    """The scores of the mission in hand."""
    aborts: float
    abort_squares: float
    downtimes: float
    downtime_squares: float
    hits: int
    main_steps: int
    retrial_steps: int
    is_too_deep: bool
    is_too_long: bool


class Guide(NamedTuple):
    """The fixed tables of the importance function."""

    tests: Table[Test]
    roots: Table[Root]
    windows: Floats
    """The time scales of the model's failures, rising."""
    scales: Table[Scales]
    risks: Table[Risk]
    """All the units in the first window, then in the next."""
    causes: Table[Cause]
    doubtful: Integers
    """The units that may have failed at time 0."""
    allows_downtime: bool


class Splitting(NamedTuple):
    """The candidates for a forced failure are the units, and then the common causes."""

    guide: Guide
    control: Table[Control]
    streams: Streams
    values: Table[Dual]
    adjoints: Table[Dual]
    candidates: Table[Candidate]
    memory: Integers
    """The bytes of the mission's state and of the last three tables, which are all views of it."""
    saved: Integers
    """A copy of the memory in each row: a new mission, and then the trials that wait for their retrials."""
    positions: Floats
    """How much of each waiting trial's mass has been used."""

    trial: Table[Trial]
    boosts: Floats
    """The factor by which each candidate's failure raises the density."""
    masses: Floats
    """The running sum of the candidates' parts of the trial's mass."""
