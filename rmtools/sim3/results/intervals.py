"""Intervals for the share of a mission that is lost, and for its percentiles."""

import bisect
import math
from dataclasses import replace
from typing import Any

import numpy as np

from rmtools.sim3.kernel.totals import LOSS_BIN_WIDTH
from rmtools.stochastic.estimates import TAIL, Measure, Sums, scaled, share_estimate

_ROUNDING = 1e-10
"""A variance below this share of the squared mean is taken for a rounding error."""


def lost_share_estimate(shares: Sums, runs: int, worst: float) -> Measure:
    """Estimate a mean share by Gaffke's bound, allowing for one more bad mission that also loses `worst`.

    A bad mission loses the size-biased mean, and twice its excess over the mean.
    """
    mean = shares.total / runs
    extreme = worst + (3 * shares.squares / shares.total - 2 * mean if shares.total else 0.0)
    if not (worst > 0 and extreme < 1):
        return share_estimate(*shares, runs)
    return replace(scaled(share_estimate(*shares.scaled(1 / extreme), runs), extreme), value=float(mean))


def quantile_estimate(histogram: Any, level: float) -> Measure:
    """Estimate a quantile of the missions' lost shares by order statistics, from their `Bin` records."""
    from scipy.special import bdtr

    bins = histogram[histogram["missions"] > 0]
    passed = np.cumsum(bins["missions"])
    runs = int(passed[-1])

    def order_statistic(rank: int) -> tuple[float, float, float]:
        if not 1 <= rank <= runs:
            return (float(rank > 0),) * 3
        place = np.searchsorted(passed, rank)
        count, moments = bins[place].item()
        return _within_bin(Sums(*moments), int(count), int(passed[place]) - rank)

    def binomial_quantile(chance: float) -> int:
        return bisect.bisect_left(range(runs), chance, key=lambda count: bdtr(count, runs, level))

    ranks = math.ceil(level * runs), binomial_quantile(TAIL), binomial_quantile(1 - TAIL) + 1
    return Measure(*(min(max(order_statistic(rank)[end], 0.0), 1.0) for end, rank in enumerate(ranks)))


def _within_bin(losses: Sums, count: int, above: int) -> tuple[float, float, float]:
    """Return an estimate, and bounds, of the loss that `above` of a bin's missions exceed.

    The estimate spaces the missions evenly. The bounds are Cantelli's, within the width of a bin.
    """
    mean, below = losses.total / count, count - above - 1
    if (variance := losses.squares / count - mean * mean) <= _ROUNDING * mean * mean:
        return mean, mean, mean
    estimate = mean + math.sqrt(3 * variance / (count * count - 1)) * (below - above)
    fall, rise = math.sqrt(variance * above / (below + 1)), math.sqrt(variance * below / (above + 1))
    width = mean * math.expm1(LOSS_BIN_WIDTH)
    return estimate, min(mean - min(fall, width), estimate), max(mean + min(rise, width), estimate)
