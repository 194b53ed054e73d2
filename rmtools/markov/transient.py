"""Probability flowing through a chain whose rates do not change, by whichever method is cheaper.

Every chain here ends with two sinks: `FAILED`, and `LOST` for the states that were left out.
"""

import math

import numpy as np

from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.expm import Powers, Series, plan_series, squarings
from rmtools.markov.generator import Rates
from rmtools.markov.numbering import distinct
from rmtools.markov.uniformization import TAIL, Record, Steps
from rmtools.stochastic.arrays import Floats, Integers

FAILED, LOST = -2, -1

_ALWAYS_DENSE = 130
_DENSE_SPEEDUP = 16
"""Dense products that take the time of one sparse one."""
_MOST_DENSE_ENTRIES = 1.2e8
_MOST_EVENTS = 1e120
_CHUNK = 1 << 20


class Flow:
    """The transient solution of a chain. Each state has a label, whose chance can be read at any time."""

    def __init__(
        self, rates: Rates, labels: Integers, span: float, effort: Effort, gauges: Floats | None = None
    ) -> None:
        """No run may be longer than `span`. Each of `gauges` is a value for each state, to be averaged."""
        self.rates, self.labels, self.span, self.gauges = rates.proper(), labels, span, gauges
        self.starts: list[Floats] = []
        self.records: list[Record] = []
        self.matrices: dict[float, Floats] = {}
        self.truncation = self.rounding = 0.0
        """Bounds on the absolute and the relative error of all the runs so far."""
        size, speed = rates.size, float(self.rates.exits().max())
        if not max(speed, speed * span) < _MOST_EVENTS:
            raise TooLargeError("rates and times that are too far apart for floating point")
        self.method: Powers | Steps
        if size <= _ALWAYS_DENSE:
            self.method = Powers(self.rates, span)
            return
        series = plan_series(speed, span)
        rungs = squarings(series, span)
        self.dense_fits = size * size * (rungs + 4) <= _MOST_DENSE_ENTRIES
        dense_cost = size**3 * (series.terms + rungs) / _DENSE_SPEEDUP if self.dense_fits else math.inf
        self.method = Steps(self.rates, labels, min(dense_cost, effort.products), gauges)

    def highest(self, gauge: int) -> float:
        """Return the highest value that a gauge has in any state."""
        return 0.0 if self.gauges is None else float(self.gauges[gauge].max())

    def peak(self, gauge: int) -> float:
        """Bound the expected value of one of the gauges at any time in the runs that are kept."""
        if self.gauges is None or isinstance(self.method, Powers):
            return self.highest(gauge)
        # Every time is a mixture of steps, so none has more than the highest step.
        return max(float(record.seen[:, gauge - len(self.gauges)].max()) for record in self.records)

    @property
    def series(self) -> Series:
        """The series that was summed."""
        if isinstance(self.method, Powers):
            return self.method.series
        return Series(self.span, self.method.longest)

    @property
    def limit(self) -> Floats | None:
        """The long-run shares of the states other than the sinks, if the last run came to them."""
        return self.method.limit if isinstance(self.method, Steps) else None

    def expect(self, durations: Floats) -> None:
        """Prepare for some runs. With many, a small chain is quicker with a matrix for each length."""
        lengths, size = distinct(durations), self.rates.size
        worthwhile = len(durations) > 2 and len(lengths) * size**3 < 30_000 * len(durations)
        if isinstance(self.method, Powers) and worthwhile and len(lengths) * size * size < 8 * _CHUNK:
            rows = self.method.advance(np.tile(np.eye(size), (len(lengths), 1)), np.repeat(lengths, size))
            self.matrices = dict(zip(lengths.tolist(), rows.reshape(-1, size, size), strict=True))

    def advance(self, start: Floats, duration: float, *, keep: bool = False) -> Floats:
        """Return the state probabilities after a run. The runs that are kept are numbered from 0."""
        if isinstance(self.method, Steps):
            try:
                end, record = self.method.run(start, duration)
            except TooLargeError:
                if not self.dense_fits:
                    raise
                self.method = Powers(self.rates, self.span)
                return self.advance(start, duration, keep=keep)
            self.records += [record] * keep
            self.starts += [start] * (keep and self.dense_fits)
            self.truncation += 2 * TAIL * (duration > 0)
            self.rounding += record.rounding
            return end
        self.starts += [start] * keep
        self.truncation += self.method.truncation(duration)
        self.rounding += self.method.rounding
        if (matrix := self.matrices.get(duration)) is not None:
            return start @ matrix
        ends: Floats = self.method.advance(start[None], np.array([duration]))[0]
        return ends

    def read(self, runs: Integers, offsets: Floats, *, gauges: bool = False) -> Floats:
        """Return a row of label probabilities, or of the gauges' means, for each time into a run."""
        method, labels = self.method, self.labels.max() + 1
        if gauges and self.gauges is None:
            return np.zeros((len(runs), 0))
        if isinstance(method, Steps):
            times = zip(runs.tolist(), offsets.tolist(), strict=True)
            seen = np.array([method.read(self.records[run], offset) for run, offset in times])
            return seen[:, labels:] if gauges else seen[:, :labels]
        observer = self.gauges.T if gauges and self.gauges is not None else np.eye(labels)[self.labels]
        used, which = np.unique(runs, return_inverse=True)
        starts = np.array([self.starts[run] for run in used])
        rows = _CHUNK // self.rates.size
        chunks = (slice(first, first + rows) for first in range(0, len(runs), rows))
        return np.concatenate([method.advance(starts[which[c]], offsets[c]) @ observer for c in chunks])
