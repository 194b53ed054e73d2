"""Everything that the kernel reads and writes. In each record the fixed fields come first, then the state.

The kernel's time starts with the warm-up, so the model's time 0 is the first of the `edges`.
"""

from enum import IntEnum
from typing import NamedTuple

from rmtools.jit.records import Record, Table
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar
from rmtools.supply.pipelines import Pipeline, Shipment
from rmtools.supply.shelves import Claimant, Shelf, ShelfTotals
from rmtools.supply.shops import Shop

# What a site's demands come from, as the model's `demand_from` says.
UP_SYSTEMS, FITTED_UNITS, SCHEDULE = range(3)

# The stage of a job. The first three are demands, which wait at a shelf. The rest are units.
FOR_SYSTEM, FOR_REPAIR, FOR_SITE, AWAITING_PARTS, IN_REPAIR, SHIPPED, BOUGHT, LENT, ENDED = range(9)

# Each stock point has a stream for its systems' failures, and one for what becomes of the failed units.
FAILURE_STREAM, ROUTING_STREAM, STREAMS_PER_POINT = range(3)

FLEET_GAUGE = 0


class Halt(IntEnum):
    """Why the kernel gave up on a block."""

    OUT_OF_ROOM = 1


class Time(Record):
    """A time that is drawn from a row of the laws, or is `fixed` if the row is NONE."""

    law: int
    fixed: float


class StockPoint(Shelf, ShelfTotals, Shop):
    """One item at one site. Its number is the item's times the number of sites, plus the site's."""

    item: int
    site: int
    repair_share: float
    repair: Time
    ship: Time

    since: float
    backorder_time: float
    holes: int
    """The backorders that are owed to the site's own systems."""
    incoming: int
    """Units on their way from its peers."""
    debt: int
    """The units that it has had from its peers, less those that it has sent them."""


class Item(Record):
    """An LRU or an SRU."""

    quantity: int
    gauge: int
    first_part: int
    parts: int
    """Its stretch of the world's `parts` and `part_shares`."""


class Site(Record):
    """A single site."""

    supplier: int
    systems: int
    demand_from: int
    cannibalises: bool
    first_system: int
    """NONE if no system can have two holes, so that it is enough to count them."""
    gauge: int
    next_peer: int
    """The next in the ring of sites that lend to one another, or NONE."""
    lateral: Time
    first_cut: int
    cuts: int


class System(Record):
    """One system at a site."""

    holes: int
    first_hole: int
    """The jobs that wait to fill them, if they stay where they arose."""


class Job(Shipment, Claimant):
    """A demand that has not been met, or a unit on its way to a shelf. `shelf` is who asked for it."""

    stage: int
    source: int
    """The stock point that a demand is made on."""
    owner: int
    """The system that has the hole, or the repair that needs the part."""
    next_hole: int
    missing_parts: int
    time: float
    """How long the repair or the shipping will take, once it can start."""


class Source(Record):
    """The failures of one LRU in all the systems of one site."""

    point: int
    entry: int
    """The site's column of the `tempos`."""
    rate: float
    """With every system up, and no surge."""

    use_left: float
    """Until its next failure: the time from the window's start, weighted by the surges."""


class Event(Record):
    """A job's arrival at a stock point, or a failure there if the job is NONE."""

    time: float
    job: int
    point: int
    place: float
    """Where a failure falls among the site's units, from 0 to 1."""


class Reading(Record):
    """What a gauge has added up."""

    down_time: float
    backorder_time: float
    demands: float
    filled: float


class Gauge(Reading):
    """The systems that are down, and their backorders: in the fleet, at a site or for an LRU."""

    down: int
    backorders: int
    since: float


class Track(Reading):
    """A gauge that is read in every period, and its last reading."""

    gauge: int


class Moments(Reading):
    """The sums of a reading over the runs, and what their intervals need."""

    down_squares: float
    backorder_squares: float
    demand_squares: float
    filled_squares: float
    filled_times_demands: float


class Flows(Record):
    """What has passed through a stock point after the warm-up, over all runs."""

    repairs: float
    bench_wait: float
    bench_time: float
    condemned: float
    borrowed: float


class Outcome(Record):
    """One run's counts."""

    condemned: float
    borrowed: float
    events: float
    """With those of the warm-up."""


class Control(Pipeline):
    """The keeper of the jobs."""

    run: int
    """Its number within the block."""
    unplaced: int
    """The first of the demands that have been raised, and not yet made on their shelves."""
    window_end: float
    later: int
    """How many arrivals lie beyond it."""
    edge: int
    next_reading: float
    """The next edge of a period, and its time."""
    halt: int


class Inputs(NamedTuple):
    """The tables that no run changes."""

    items: Table[Item]
    parts: Integers
    """The SRUs, with those of one assembly together."""
    part_shares: Floats
    """Their running total within each assembly."""
    sites: Table[Site]
    laws: Floats
    edges: Floats
    """Of the periods."""
    tempo_ends: Floats
    tempos: Floats
    """Until each of those times, the factor on the demands of each entry under `sites`."""
    event_rates: Floats
    """Until each of those times, about how many events there are in a unit of time."""
    cuts: Floats
    """The start and the end of each."""
    stream_keys: Streams
    """Empty, unless the streams go by name."""


class Agenda(NamedTuple):
    """The future events."""

    sources: Table[Source]
    later: Table[Event]
    """The arrivals beyond the window, in no order."""
    soon: Table[Event]
    """The events that were known when the window opened, in order."""
    calendar: Calendar
    """The others in the window, with a slot for each job."""
    unsorted: Table[Event]
    marks: Integers
    """These two are room for sorting."""


class Tallies(NamedTuple):
    """Sums over the runs of a block."""

    outcomes: Table[Outcome]
    points: Table[Moments]
    """Here `down_time` is the time with any backorder."""
    gauges: Table[Moments]
    periods: Table[Moments]
    """By period, and then by track."""
    flows: Table[Flows]


class World(NamedTuple):
    """The kernel's tables, state and tallies."""

    inputs: Inputs
    control: Table[Control]
    """One record."""
    points: Table[StockPoint]
    systems: Table[System]
    jobs: Table[Job]
    gauges: Table[Gauge]
    tracks: Table[Track]
    benches: Floats
    agenda: Agenda
    streams: Streams
    tallies: Tallies
