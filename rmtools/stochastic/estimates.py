"""Numbers with their uncertainty. Every interval is two-sided at 95%."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from rmtools.files.numerals import settled

TAIL = 0.025
# Beyond these, the quantiles of SciPy differ between Windows and Linux.
_QUANTILE_DIGITS = 13


@dataclass(frozen=True)
class Measure:
    """One answer. An estimate has `low` and `high`; a numerical solution may have an `error_bound`."""

    value: float
    low: float | None = None
    high: float | None = None
    error_bound: float | None = None

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else str(self)

    @property
    def half_width(self) -> float:
        """Half the interval's width; infinite where there is none, so that a stopping rule goes on."""
        return math.inf if self.low is None or self.high is None else (self.high - self.low) / 2


def student_quantile(degrees_of_freedom: float) -> float:
    """Return the quantile of Student's t that a 95% interval needs."""
    from scipy.special import stdtrit

    return settled(stdtrit(degrees_of_freedom, 1 - TAIL), _QUANTILE_DIGITS)


def standard_error(total: float, squares: float, count: int) -> float:
    """Return the standard error of a mean, from the sum of the observations and of their squares."""
    if count < 2:
        return math.nan
    return math.sqrt(max(squares - total * total / count, 0.0) / (count - 1) / count)


def mean_estimate(total: float, squares: float, count: int, *, least: float = -math.inf) -> Measure:
    """Estimate a mean by Student's interval, cut off at `least`. One observation gives no interval."""
    if count < 2:
        return Measure(float(total) if count else math.nan)
    value = float(total / count)
    half_width = float(student_quantile(count - 1) * standard_error(total, squares, count))
    return Measure(value, max(value - half_width, least), value + half_width)


def share_estimate(total: float, squares: float, count: int) -> Measure:
    """Estimate the mean of observations from 0 to 1, with an interval that stays valid at either end.

    Each limit allows for one more observation at the worst extreme (Gaffke's bound), through the beta law
    with the same two moments. For observations that are all 0 or 1 this is Clopper and Pearson's interval.
    """
    if count == 0:
        return Measure(math.nan, 0.0, 1.0)
    value = min(max(float(total / count), 0.0), 1.0)
    low = _beta_quantile(total, squares, count + 1, TAIL)
    high = _beta_quantile(total + 1, squares + 1, count + 1, 1 - TAIL)
    return Measure(value, min(low, value), max(high, value))


def proportion_estimate(successes: float, count: int) -> Measure:
    """Estimate a probability by Clopper and Pearson's interval."""
    return share_estimate(successes, successes, count)


def _beta_quantile(total: float, squares: float, count: int, level: float) -> float:
    from scipy.special import betaincinv

    mean = float(total / count)
    variance = (squares / count - mean * mean) / (count + 1)
    if variance <= 0 or not 0 < mean < 1:
        return min(max(mean, 0.0), 1.0)
    weight = mean * (1 - mean) / variance - 1
    return settled(betaincinv(mean * weight, (1 - mean) * weight, level), _QUANTILE_DIGITS)


class Sums(NamedTuple):
    """The sum of one observation from each run, and the sum of their squares."""

    total: float
    squares: float

    @property
    def effective_runs(self) -> int:
        """Kish's effective sample size: how many equal observations the sum is worth."""
        return max(int(self.total * self.total / self.squares), 1)

    def scaled(self, factor: float) -> "Sums":
        """Return the sums of the observations times a factor."""
        return Sums(self.total * factor, self.squares * factor * factor)


UNKNOWN = Measure(math.nan)


def complement(share: Measure) -> Measure:
    """Return 1 minus an estimate, with its interval."""
    if share.low is None or share.high is None:
        return Measure(1 - share.value)
    return Measure(1 - share.value, 1 - share.high, 1 - share.low)


def scaled(measure: Measure, factor: float) -> Measure:
    """Return an estimate and its interval times a positive factor."""
    return Measure(measure.value * factor, *(end and end * factor for end in (measure.low, measure.high)))


def count_estimate(counts: Sums, runs: int) -> Measure:
    """Estimate a mean count by Garwood's Poisson interval, scaled to the dispersion that the runs show."""
    from scipy.special import gammaincinv

    total = counts.total
    dispersion = (counts.squares / total - total / runs + 1 / runs) if total else 1.0
    events, scale = total / max(dispersion, 1 / runs), max(dispersion, 1 / runs) / runs
    low = settled(gammaincinv(events, TAIL), _QUANTILE_DIGITS) if total else 0.0
    high = settled(gammaincinv(events + 1, 1 - TAIL), _QUANTILE_DIGITS)
    return Measure(total / runs, low * scale, high * scale)


def _residual_squares(top: Sums, bottom: Sums, products: float) -> float:
    ratio = top.total / bottom.total
    return max(top.squares - 2 * ratio * products + ratio * ratio * bottom.squares, 0.0)


def ratio_estimate(top: Sums, bottom: Sums, products: float, informative: int | None = None) -> Measure:
    """Estimate a ratio of sums, such as downtime over outages, by the delta method on its logarithm.

    Only the `informative` runs, which added to `bottom`, give degrees of freedom. Where they were not
    counted, Kish's effective sample size stands in, which is never larger.
    """
    if bottom.total <= 0:
        return UNKNOWN
    value = float(top.total / bottom.total)
    count = bottom.effective_runs if informative is None else informative
    if count < 2 or top.total <= 0:
        return Measure(value)
    variance = _residual_squares(top, bottom, products) * count / (count - 1)
    spread = math.exp(min(student_quantile(count - 1) * math.sqrt(variance) / top.total, 100.0))
    return Measure(value, value / spread, value * spread)


def amount_estimate(amounts: Sums, runs: int, extreme: float) -> Measure:
    """Estimate the mean of an amount that may be 0 in most runs, such as hours of waiting.

    The upper limit allows for one more run at an extreme value. That is `extreme` while no run shows an
    amount, and comes down to three times the size-biased mean as the runs that show one grow in number.
    """
    if amounts.total > 0:
        extreme = max(extreme / amounts.effective_runs**2, 3 * amounts.squares / amounts.total)
    if extreme <= 0:
        return Measure(0.0, 0.0, 0.0)
    interval = scaled(share_estimate(*amounts.scaled(1 / extreme), runs), extreme)
    return replace(interval, value=float(amounts.total / runs))


def part_estimate(part: Sums, whole: Sums, products: float, worst: float = math.inf) -> Measure:
    """Estimate a part's share of a sum over runs, such as a fill rate, at the effective sample size.

    The upper limit allows for one more run in which the part is the whole, or else, if that is less, is
    `worst` more than three times its size-biased mean.
    """
    if not whole.squares:
        return Measure(math.nan, 0.0, 1.0)
    share = min(part.total / whole.total, 1.0)
    worth = whole.effective_runs
    variance = min(_residual_squares(part, whole, products) / whole.squares, share * (1 - share))
    shares = Sums(share * worth, (variance + share * share) * worth)
    extreme = worst * whole.total / whole.squares
    if share:
        size = part.squares / part.total * whole.total / whole.squares
        extreme += 3 * max(size, shares.squares / shares.total)
    if not 0 < extreme < 1:
        return share_estimate(*shares, worth)
    return replace(scaled(share_estimate(*shares.scaled(1 / extreme), worth), extreme), value=float(share))
