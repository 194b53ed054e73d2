"""How long units stay in repair or on the way, as the time-dependent pipelines need it.

Everything follows from a time's limited mean, I(x) = E[min(T, x)], the integral of its survival function.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.laws import Law

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)
_SCALES = np.geomspace(1e-9, 1, 1000)


class Delays(NamedTuple):
    """One repair or shipping time for each of some rows."""

    mean: Floats
    law: Integers
    """A position in the model's laws, or -1 for a fixed time."""

    def by_law(self) -> Iterator[tuple[int, Integers]]:
        """Yield each law that is not a fixed time, with its rows."""
        for law in np.unique(self.law[self.law >= 0]).tolist():
            yield law, np.flatnonzero(self.law == law)


class Residence:
    """The integrals over a grid of `times`, for demand rates that change only at `starts`."""

    def __init__(self, laws: list[Law], times: Floats, starts: Floats) -> None:
        self.laws, self.times = laws, times
        self._ages = np.maximum(times - starts[:, None], 0.0)
        self._nodes = np.union1d(self._ages, times[-1] * _SCALES)
        self._tables: dict[int, Floats] = {}

    def _limited_mean(self, law: int, ages: Floats) -> Floats:
        if law not in self._tables:
            half = np.diff(self._nodes) / 2
            points = self._nodes[:-1, None] + half[:, None] * (1 + _GAUSS_POINTS)
            areas = (self.laws[law].survival(points) * _GAUSS_WEIGHTS).sum(axis=1) * half
            self._tables[law] = np.append(0.0, np.cumsum(areas))
        return np.asarray(np.interp(ages, self._nodes, self._tables[law]))

    def by_segment(self, delays: Delays) -> Floats:
        """Return the mean pipeline that a unit rate of demand in each segment leaves at each time (Palm).

        It is by segment, row and time. The first segment is all the time before 0.
        """
        limited = np.minimum(delays.mean[:, None], self._ages[:, None])
        for law, rows in delays.by_law():
            limited[:, rows] = self._limited_mean(law, self._ages)[:, None]
        whole = np.broadcast_to(delays.mean[:, None], (1, *limited.shape[1:]))
        return np.maximum(-np.diff(limited, axis=0, prepend=whole, append=0.0), 0.0)

    def lagged(self, series: Floats, delays: Delays) -> Floats:
        """Return E[f(t - T)] for each row's f, which is linear between the times and constant before 0."""
        times = self.times
        position = np.interp(times - delays.mean[:, None], times, np.arange(len(times)))
        before = np.minimum(position.astype(np.int64), len(times) - 2)
        left, right = (np.take_along_axis(series, before + step, axis=1) for step in (0, 1))
        lagged = left + (position - before) * (right - left)
        for law, rows in delays.by_law():
            # The share of each step of the grid that lies between t - T and t.
            passed = (
                -np.diff(self._limited_mean(law, times - times[:, None]), axis=0) / np.diff(times)[:, None]
            )
            lagged[rows] = series[rows] - np.diff(series[rows], axis=1) @ passed
        return np.maximum(lagged, 0.0)
