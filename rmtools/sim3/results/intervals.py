"""Intervals for counts and ratios that stay honest when the events behind them are rare, or never happen."""

import math
from typing import NamedTuple

from rmtools.stochastic.estimates import TAIL, Measure, share_estimate, student_quantile


class Sums(NamedTuple):
    """Of one observation from each mission."""

    total: float
    squares: float

    def scaled(self, factor: float) -> "Sums":
        return Sums(self.total * factor, self.squares * factor * factor)


UNKNOWN = Measure(math.nan)


def complement(share: Measure) -> Measure:
    if share.low is None or share.high is None:
        return Measure(1 - share.value)
    return Measure(1 - share.value, 1 - share.high, 1 - share.low)


def scaled(measure: Measure, factor: float) -> Measure:
    return Measure(measure.value * factor, *(end and end * factor for end in (measure.low, measure.high)))


def count_estimate(counts: Sums, runs: int) -> Measure:
    """A mean count, by the exact Poisson interval widened or narrowed to the spread that the runs show."""
    from scipy.special import gammaincinv

    total = counts.total
    dispersion = (counts.squares / total - total / runs + 1 / runs) if total else 1.0
    events, scale = total / max(dispersion, 1 / runs), max(dispersion, 1 / runs) / runs
    low = float(gammaincinv(events, TAIL)) if total else 0.0
    return Measure(total / runs, low * scale, float(gammaincinv(events + 1, 1 - TAIL)) * scale)


def _residual_squares(top: Sums, bottom: Sums, products: float) -> float:
    ratio = top.total / bottom.total
    return max(top.squares - 2 * ratio * products + ratio * ratio * bottom.squares, 0.0)


def time_per_outage(time: Sums, outages: Sums, products: float, with_outages: int) -> Measure:
    """By the delta method on the logarithm. Only the missions that had an outage give degrees of freedom."""
    if not outages.total:
        return UNKNOWN
    value = time.total / outages.total
    if with_outages < 2 or time.total <= 0:
        return Measure(value)
    variance = _residual_squares(time, outages, products) * with_outages / (with_outages - 1)
    spread = math.exp(min(student_quantile(with_outages - 1) * math.sqrt(variance) / time.total, 100.0))
    return Measure(value, value / spread, value * spread)


def part_estimate(part: Sums, whole: Sums, products: float) -> Measure:
    """A part's share of a sum over missions, as if from as many equal missions as the sum is worth."""
    if not whole.squares:
        return Measure(math.nan, 0.0, 1.0)
    share = min(part.total / whole.total, 1.0)
    worth = max(int(whole.total * whole.total / whole.squares), 1)
    variance = min(_residual_squares(part, whole, products) / whole.squares, share * (1 - share))
    return share_estimate(share * worth, (variance + share * share) * worth, worth)
