"""What the simulated aircraft say: their repair times' moments, and their CDF against the analytical one."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmtools.rtdm.distribution import Distribution
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure

_ROWS = 20
_KNOTS = 4000


@dataclass(frozen=True)
class Observed:
    """A sample of repair times, in order."""

    times: Floats
    mean: Measure
    variance: Measure

    def cdf(self, times: Floats) -> Floats:
        """Return the share of the sample that is at most each time."""
        # A sum of fixed times may miss a step's end by a rounding error.
        return np.searchsorted(self.times, times * (1 + 1e-12), side="right") / len(self.times)


def observe(times: Floats, score: float, *, as_if_normal: bool) -> Observed:
    """Return a sample's moments with their limits. `score` is the normal quantile of those."""
    count, mean = len(times), float(times.mean())
    if count < 3:
        return Observed(np.sort(times), Measure(mean), Measure(math.nan))
    squares = np.square(times - mean)
    variance = float(squares.sum()) / (count - 1)
    if as_if_normal:
        root = math.sqrt(2 * count - 1)
        low, high = (2 * (count - 1) * variance / (root + side) ** 2 for side in (score, -score))
    else:
        reach = score * float(squares.std()) / math.sqrt(count)
        low, high = max(variance - reach, 0.0), variance + reach
    reach = score * math.sqrt(variance / count)
    return Observed(np.sort(times), Measure(mean, mean - reach, mean + reach), Measure(variance, low, high))


class Point(NamedTuple):
    """The two CDFs at one time."""

    time: float
    analytical: float
    simulated: Measure
    difference: Measure


class Comparison(NamedTuple):
    """The sample's CDF against the analytical one."""

    points: list[Point]
    """At every twentieth of the sample."""
    mean_difference: float
    largest_difference: float
    largest_at: float


def compare(observed: Observed, distribution: Distribution, score: float) -> Comparison:
    """Like the original, set each step of the sample's CDF against the analytical CDF at its middle."""
    times, count = observed.times, len(observed.times)
    if count < 2:
        return Comparison([], math.nan, math.nan, math.nan)
    simulated = observed.cdf(times[:-1])
    analytical = _interpolated(distribution, (times[:-1] + times[1:]) / 2)
    differences = np.abs(analytical - simulated)
    rows = sorted({row * count // _ROWS - 1 for row in range(1, _ROWS)} - {-1})
    points = [
        _point(float(times[row]), float(analytical[row]), _proportion(float(simulated[row]), count, score))
        for row in rows
    ]
    largest = int(differences.argmax())
    return Comparison(
        points, float(differences.sum()) / count, float(differences[largest]), float(times[largest])
    )


def _interpolated(distribution: Distribution, times: Floats) -> Floats:
    """Interpolate the CDF at many ordered times, from its values on both sides of a few thousand of them."""
    knots = np.append(times[:: len(times) // _KNOTS + 1], times[-1])
    knots = np.unique(np.append(knots * (1 - 1e-8), knots))
    return np.interp(times, knots, distribution.cdf(knots * (1 + 1e-12)))


def _proportion(share: float, count: int, score: float) -> Measure:
    """Wilson's limits with a correction for continuity: the report's equations 4.5 and 4.6."""
    square, others = score * score, count * (1 - share)
    centre, scale = 2 * count * share + square, 2 * (count + square)
    below = score * math.sqrt(square - 2 - 1 / count + 4 * share * (others + 1))
    above = score * math.sqrt(max(square + 2 - 1 / count + 4 * share * (others - 1), 0.0))
    return Measure(share, (centre - 1 - below) / scale, min((centre + 1 + above) / scale, 1.0))


def _point(time: float, analytical: float, simulated: Measure) -> Point:
    low, high = (simulated.low or 0.0) - analytical, (simulated.high or 0.0) - analytical
    difference = Measure(abs(simulated.value - analytical), max(low, -high, 0.0), max(-low, high))
    return Point(time, analytical, simulated, difference)
