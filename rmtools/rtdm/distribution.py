"""The repair time of an aircraft that lands with at least one failed subsystem.

Each distribution is a sum of one term for each subsystem, and then a last step to the CDF. So the ranking
can try a change to one subsystem without adding up all the others again.
"""

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmtools.rtdm.aircraft import Part
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Law

Term = NDArray[Any]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PANELS_PER_DECADE = 12
# A law narrower than this share of its mean would fall between the usual panels' nodes.
_NARROW = 0.15
_MOST_OWN_EDGES = 2000
_ZOOM_POINTS = 128


class Failures(NamedTuple):
    """Sums over the subsystems, for one sortie."""

    rate: float
    expected: float
    """The mean number that fail."""

    @property
    def chance(self) -> float:
        """The chance that any subsystem fails."""
        return -math.expm1(-self.rate)

    def swapping(self, old: Part, new: Part) -> "Failures":
        """Return the sums with one subsystem replaced."""
        return Failures(self.rate - old.rate + new.rate, self.expected - old.chance + new.chance)


class Distribution(ABC):
    """The repair time of a failed aircraft."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = parts
        self.failures = Failures(
            math.fsum(part.rate for part in parts), math.fsum(part.chance for part in parts)
        )

    @abstractmethod
    def term(self, part: Part, times: Floats) -> Term:
        """Return what one subsystem adds to the sum."""

    @abstractmethod
    def finish(self, total: Term, failures: Failures, times: Floats) -> Floats:
        """Return the CDF, from the sum of the terms."""

    @abstractmethod
    def pdf(self, times: Floats) -> Floats:
        """Return the density."""

    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance."""

    def jobs_per_aircraft(self, failures: Failures) -> float:
        """Return the mean number of repairs that a failed aircraft needs."""
        return failures.expected / failures.chance

    def total(self, times: Floats) -> Term:
        """Return the sum of the subsystems' terms."""
        return functools.reduce(np.add, (self.term(part, times) for part in self.parts))

    def cdf(self, times: Floats) -> Floats:
        """Return the chance that the repair is over by each time."""
        return self.finish(self.total(times), self.failures, times)

    def _work(self) -> tuple[float, float]:
        """Return the mean repair time and its mean square, summed over the subsystems by their chances."""
        return (
            math.fsum(part.chance * part.mean for part in self.parts),
            math.fsum(part.chance * part.mean_square for part in self.parts),
        )

    @functools.cached_property
    def edges(self) -> Floats:
        """Times from 0 far into the tail, between which every law is smooth."""
        laws = [law for part in self.parts for _, _, law in part.repairs if law.mean] or [Law(fixed=1.0)]
        shortest = min(law.mean for law in laws) / 1e4
        longest = max(law.mean + 100 * law.variance / law.mean for law in laws) * 10
        panels = math.ceil(math.log10(longest / shortest) * _PANELS_PER_DECADE)
        own = np.unique([edge for law in laws for edge in _own_edges(law)])
        own = own[:: len(own) // _MOST_OWN_EDGES + 1]
        return np.unique(np.concatenate([[0.0], np.geomspace(shortest, longest, panels), own[own > 0]]))

    def quantiles(self, levels: Sequence[float]) -> list[float]:
        """Return the first time at which the CDF reaches each level, to nine digits."""
        wanted = np.array(levels)[:, None] - 1e-12
        rows = np.arange(len(levels))
        times = np.broadcast_to(self.edges, (len(levels), len(self.edges)))
        cdf = self.cdf(self.edges)[None, :]
        for remaining in reversed(range(5)):
            above = np.minimum((cdf < wanted).sum(axis=1), times.shape[1] - 1)
            low, high = times[rows, np.maximum(above - 1, 0)], times[rows, above]
            if remaining:
                times = np.linspace(low, high, _ZOOM_POINTS, axis=1)
                cdf = self.cdf(times.ravel()).reshape(times.shape)
        return [float(time) for time in high]


def _own_edges(law: Law) -> list[float]:
    """Return the times at which a law has a jump or a corner, or is too narrow for the usual panels."""
    deviation = math.sqrt(max(law.variance, 0.0))
    if law.is_discrete or law.uniform or law.triangular or deviation >= _NARROW * law.mean:
        return law.corners
    return law.corners + [law.mean + score * deviation for score in range(-8, 9, 2)]


class SingleFailure(Distribution):
    """The report's mixture: each subsystem in proportion to its chance of failing."""

    def term(self, part: Part, times: Floats) -> Term:
        """Return the subsystem's CDF, weighted by its chance of failing."""
        return part.chance * part.cdf(times)

    def finish(self, total: Term, failures: Failures, times: Floats) -> Floats:
        """Return the mixture's CDF: the weighted sum over the sum of the weights."""
        return total / failures.expected

    def jobs_per_aircraft(self, failures: Failures) -> float:
        """Return 1, since a failed aircraft is taken to have one failure."""
        return 1.0

    def pdf(self, times: Floats) -> Floats:
        """Return the mixture's density."""
        density = sum((part.chance * part.pdf(times) for part in self.parts), np.zeros_like(times))
        return density / self.failures.expected

    def moments(self) -> tuple[float, float]:
        """Return the mixture's mean and variance."""
        mean, mean_square = (work / self.failures.expected for work in self._work())
        return mean, max(mean_square - mean * mean, 0.0)


class Adjusted(SingleFailure):
    """Version 2's regression estimate of what simultaneous failures take from the mixture's CDF.

    The coefficients are the report's, fitted to its simulations at an MSBF of 0.94 to 9.5.
    """

    LEAST_MSBF = 0.37
    """Below this the adjusted CDF is negative at short times."""

    def __init__(self, parts: Sequence[Part], *, as_programmed: bool) -> None:
        super().__init__(parts)
        self.as_programmed = as_programmed

    def finish(self, total: Term, failures: Failures, times: Floats) -> Floats:
        """Return the mixture's CDF less the regression's correction."""
        cdf = super().finish(total, failures, times)
        largest = 0.0014102102 + 0.10861372 * failures.rate
        slope = 3.32372128 if self.as_programmed else 3.2372128
        constant = 0.0013398701 * (1 if self.as_programmed else largest)
        shape = cdf * (slope - cdf * (1.8398932 + cdf * 1.3974138))
        return cdf - np.maximum(largest * shape - constant, 0.0)


class Parallel(Distribution):
    """The longest of the repairs. All are over by t with chance P(t), the product of 1 - p S(t)."""

    def term(self, part: Part, times: Floats) -> Term:
        """Return the logarithm of the chance that the subsystem is not still in repair."""
        return np.log1p(-part.chance * np.minimum(part.survival(times), 1.0))

    def finish(self, total: Term, failures: Failures, times: Floats) -> Floats:
        """Return the CDF of the longest repair, given that there is one."""
        return np.clip(1 + np.expm1(total) / failures.chance, 0.0, 1.0)

    def pdf(self, times: Floats) -> Floats:
        """Return the density of the longest repair, by the product rule."""
        total, slope = np.zeros_like(times), np.zeros_like(times)
        for part in self.parts:
            term = self.term(part, times)
            total += term
            slope += part.chance * part.pdf(times) * np.exp(-term)
        return np.exp(total) * slope / self.failures.chance

    def moments(self) -> tuple[float, float]:
        """Return the moments: the total work, a closed form, less the overlap of the repairs."""
        halves = np.diff(self.edges)[:, None] / 2
        times = (self.edges[:-1, None] + halves * (_NODES + 1)).ravel()
        total, running = np.zeros_like(times), np.zeros_like(times)
        for part in self.parts:
            term = self.term(part, times)
            total += term
            running -= np.expm1(term)
        overlap = (running + np.expm1(total)) * (halves * _WEIGHTS).ravel()
        work, work_square = self._work()
        mean = (work - math.fsum(overlap)) / self.failures.chance
        mean_square = (work_square - 2 * math.fsum(overlap * times)) / self.failures.chance
        return mean, max(mean_square - mean * mean, 0.0)


def largest_gap(one: Distribution, other: Distribution) -> float:
    """Return the largest difference between two CDFs (the Kolmogorov distance)."""
    edges = one.edges
    coarse = np.abs(one.cdf(edges) - other.cdf(edges))
    best = int(coarse.argmax())
    near = np.linspace(edges[max(best - 2, 0)], edges[min(best + 2, len(edges) - 1)], 4 * _ZOOM_POINTS)
    return float(max(coarse[best], np.abs(one.cdf(near) - other.cdf(near)).max()))
