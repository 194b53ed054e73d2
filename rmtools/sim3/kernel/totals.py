"""The sums that grow over all the missions of a block. No rule of a mission reads them."""

from rmtools.jit.records import Record

CURVE_STEPS = 100
"""Reliability and availability are sampled at the ends of this many equal steps."""
LOSS_BIN_WIDTH = 1 / 128
"""The histogram of the share of its demand that each mission loses is even in the share's log-odds."""
LOSS_RANGE = 16.0
"""It spans log-odds from minus this to this."""
LOSS_BINS = 2 + round(2 * LOSS_RANGE / LOSS_BIN_WIDTH)
"""The first bin is for the missions that lose nothing."""


class Moments(Record):
    """The sum of one observation from each mission, and the sum of their squares."""

    total: float
    squares: float


class MissionTally(Record):
    """The whole system's sums."""

    down_at_start: float
    aborts_at_start: float
    overruns: float
    """Missions that were cut off at the limit on events."""
    overflows: float
    """Orders of spares for which the pipeline had no room."""
    downtime: Moments
    """As a share of the mission's length, like every downtime in a tally."""
    outages: Moments
    downtime_by_outages: float
    """The sum of their products."""
    with_outages: float
    misplaced_charges: float
    """Aborts that the original charged to a unit other than the one whose failure brought them on."""
    miscounted_aborts: float
    """Those that it put under another subsystem or limit than the first to be passed, or under two."""
    loss: Moments
    """Lost production, as a share of the mission's demand."""
    cost: Moments


class Part(Moments):
    """A part of the system's downtime or lost production."""

    by_whole: float
    """The sum of its products with the whole."""


class ComponentTally(Record):
    """A component's sums."""

    failures: Moments
    downtime: Moments
    """The sum over its units."""
    calls_on_crew: float
    served_at_once: float
    aborts: Moments
    blame: Part
    """Its part of the system's downtime."""
    preventive_jobs: Moments


class LegTally(Record):
    """The sums of one pass through a phase."""

    aborts: float
    down_at_end: float
    downtime: Moments
    """As a share of the leg's length."""
    outages: Moments
    loss: Moments
    """As a share of the leg's demand."""


class WatchTally(Record):
    """A downtime monitor's sums."""

    outages: float
    """The outages of missions that had not aborted."""
    sustained_aborts: float
    cumulative_aborts: float


class PoolTally(Record):
    """A pool's sums."""

    demands: Moments
    stockouts: Part
    used: Moments
    ran_out: float


class Point(Record):
    """How the counts of missions change from the previous point of the curve to this one."""

    aborted: float
    down: float


class Bin(Record):
    """The missions whose lost production falls in one bin of the histogram."""

    missions: float
    loss: Moments
