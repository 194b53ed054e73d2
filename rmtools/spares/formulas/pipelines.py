"""The distribution of the number of units in a pipeline, and the expected backorders (EBO) at each stock.

A pipeline is a Poisson number in repair or on the way, plus a binomial share of the backorders that it waits
for. METRIC fits a Poisson law to that sum's mean, and VARI-METRIC a negative binomial to its mean and
variance; `exact` convolves the parts. Each call works on many pipelines, laid end to end in flat arrays.

Terms are built outward from the mode and summed from the tail. Only positive numbers are ever added, so
nothing underflows at a large mean and nothing cancels at a small one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import compiled, kernel
from rmtools.stochastic.arrays import Floats, Integers


class Fit(NamedTuple):
    """How a pipeline's distribution is found."""

    method: str
    negligible: float = 1e-150
    """A tail is cut off where its terms fall below this."""


class Pipelines(NamedTuple):
    """For pipeline `row` and the count or stock `n`, look at position `starts[row] + n`."""

    starts: Integers
    chance: Floats
    protection: Floats
    """The chance of at most n."""
    backorders: Floats
    pairs: Floats
    """The mean of B (B - 1), where B is the number of backorders."""


class Shortage(NamedTuple):
    """The backorders in each of several cases: a pipeline, and the stock held against it."""

    pipelines: Pipelines
    rows: Integers
    stock: Integers

    def take(self, cases: Integers) -> "Shortage":
        """Return these cases."""
        return Shortage(self.pipelines, self.rows[cases], self.stock[cases])

    def _spots(self, stock: Integers) -> Integers:
        starts = self.pipelines.starts
        return np.asarray(np.minimum(starts[self.rows] + stock, starts[self.rows + 1] - 1))

    @property
    def spots(self) -> Integers:
        """The position of each case in the tables of `Pipelines`."""
        return self._spots(self.stock)

    @property
    def backorders(self) -> Floats:
        """The expected backorders (EBO)."""
        return self.pipelines.backorders[self.spots]

    @property
    def excess_variance(self) -> Floats:
        """The variance of the backorders less their mean, which is 0 for a Poisson law."""
        spots = self.spots
        return np.maximum(self.pipelines.pairs[spots] - self.pipelines.backorders[spots] ** 2, 0.0)

    @property
    def protection(self) -> Floats:
        """The chance of no backorder."""
        return self.pipelines.protection[self.spots]

    @property
    def fill_rate(self) -> Floats:
        """The chance that a demand finds a spare on the shelf."""
        return self.pipelines.protection[self._spots(self.stock - 1)] * (self.stock > 0)

    @property
    def unstocked(self) -> "Shortage":
        """With no stock the backorders are the pipeline itself."""
        return self._replace(stock=np.zeros_like(self.stock))


Wait = tuple[Shortage, Floats]
"""Backorders elsewhere, and the share of them that a pipeline waits for."""


def build_pipelines(own: Floats, waits: Sequence[Wait], fit: Fit) -> Pipelines:
    """Return the distributions of pipelines with these Poisson parts and these waits."""
    mean, excess = own.copy(), np.zeros_like(own)
    if fit.method != "exact":
        for shortage, share in waits:
            mean += share * shortage.backorders
            if fit.method == "vari-metric":
                excess += share * share * shortage.excess_variance
    starts, chance = _fitted(mean, excess, fit.negligible)
    if fit.method == "exact":
        for shortage, share in waits:
            ends = shortage.pipelines.starts[shortage.rows + 1]
            starts, chance = _with_wait(
                starts, chance, shortage.pipelines, shortage.spots, ends, share, fit.negligible
            )
    return Pipelines(starts, chance, *_tables(starts, chance))


@kernel
def _fitted(mean: Floats, excess: Floats, negligible: float) -> tuple[Integers, Floats]:
    """Return negative binomial laws, which are Poisson where there is no excess variance."""
    starts = np.zeros(len(mean) + 1, np.int64)
    for row in range(len(mean)):
        first, growth, mode = _term_ratio(mean[row], excess[row])
        count, term = mode, 1.0
        while term > negligible:
            term *= (first + growth * count) / (count + 1)
            count += 1
        starts[row + 1] = starts[row] + count + 1
    chance = np.zeros(starts[-1])
    for row in range(len(mean)):
        first, growth, mode = _term_ratio(mean[row], excess[row])
        law = chance[starts[row] : starts[row + 1]]
        law[mode] = total = 1.0
        for count in range(mode, len(law) - 1):
            law[count + 1] = law[count] * ((first + growth * count) / (count + 1))
            total += law[count + 1]
        for count in range(mode, 0, -1):
            if law[count] < negligible:
                break
            law[count - 1] = law[count] * (count / (first + growth * (count - 1)))
            total += law[count - 1]
        for count in range(len(law)):
            law[count] /= total
    return starts, chance


@kernel
def shortage_moments(mean: Floats, excess: Floats, stock: Integers) -> Floats:
    """Return the EBO, their variance less their mean, the fill rate and the protection, each as a row.

    The pipelines are negative binomial. No distribution is stored, so very many can be taken at once.
    """
    moments = np.zeros((4, len(mean)))
    for row in range(len(mean)):
        first, growth, mode = _term_ratio(mean[row], excess[row])
        below = level = above = backorders = pairs = 0.0
        for step in (1, -1):
            count, term = mode, 1.0
            while term > 1e-17:
                if count != mode or step == 1:
                    short = count - stock[row]
                    if short > 0:
                        above += term
                        backorders += short * term
                        pairs += short * (short - 1) * term
                    elif short == 0:
                        level += term
                    else:
                        below += term
                if step == 1:
                    term *= (first + growth * count) / (count + 1)
                else:
                    term *= count / (first + growth * (count - 1)) if count else 0.0
                count += step
        total = below + level + above
        moments[0, row] = backorders / total
        moments[1, row] = max(pairs / total - (backorders / total) ** 2, 0.0)
        moments[2, row], moments[3, row] = below / total, (below + level) / total
    return moments


@compiled
def _term_ratio(mean: float, excess: float) -> tuple[float, float, int]:
    """Return `first`, `growth` and the mode, where P(n + 1) / P(n) is (first + growth n) / (n + 1)."""
    if mean <= 0:
        return 0.0, 0.0, 0
    growth = excess / (mean + excess)
    return mean * (1 - growth), growth, int(max(mean - excess / mean, 0.0))


@kernel
def _with_wait(
    starts: Integers,
    chance: Floats,
    short: Pipelines,
    spots: Integers,
    ends: Integers,
    share: Floats,
    negligible: float,
) -> tuple[Integers, Floats]:
    """Add to each law its share of the backorders, whose law runs from `spots` to `ends` in `short`."""
    longest, room = 0, len(chance)
    for row in range(len(share)):
        longest = max(longest, ends[row] - spots[row])
        room += ends[row] - spots[row]
    sums, sum_starts = np.zeros(room), np.zeros(len(starts), np.int64)
    owed, binomial = np.zeros(longest), np.zeros(longest)
    for row in range(len(share)):
        length = _thin(short.chance[spots[row] : ends[row]], share[row], negligible, owed, binomial)
        owed[0] += short.protection[spots[row]]
        law, total = chance[starts[row] : starts[row + 1]], sums[sum_starts[row] :]
        for waiting in range(length):
            weight, shifted = owed[waiting], total[waiting:]
            if weight > negligible * negligible:
                for count in range(len(law)):
                    shifted[count] += weight * law[count]
        length += len(law) - 1
        while length > 2 and total[length - 1] < negligible and total[length - 2] < negligible:
            length -= 1
            total[length] = 0.0
        sum_starts[row + 1] = sum_starts[row] + length
    return sum_starts, sums[: sum_starts[-1]]


@compiled
def _thin(chance: Floats, share: float, negligible: float, owed: Floats, binomial: Floats) -> int:
    """Mix the binomial laws of 1, 2, ... backorders into `owed`, by Pascal's rule. Returns its length."""
    owed[0], binomial[0] = 0.0, 1.0
    low = high = 0
    for backorders in range(1, len(chance)):
        if binomial[high] > negligible:
            high += 1
            owed[high] = binomial[high] = 0.0
        for count in range(high, low, -1):
            binomial[count] = binomial[count] * (1 - share) + binomial[count - 1] * share
        binomial[low] *= 1 - share
        while binomial[low] < negligible:
            low += 1
        if chance[backorders] > 0:
            for count in range(low, high + 1):
                owed[count] += chance[backorders] * binomial[count]
    return high + 1


@kernel
def _tables(starts: Integers, chance: Floats) -> tuple[Floats, Floats, Floats]:
    protection, backorders, pairs = np.zeros(len(chance)), np.zeros(len(chance)), np.zeros(len(chance))
    for row in range(len(starts) - 1):
        below = above = 0.0
        for spot in range(starts[row], starts[row + 1]):
            below += chance[spot]
            protection[spot] = min(below, 1.0)
        for spot in range(starts[row + 1] - 1, starts[row], -1):
            above += chance[spot]
            backorders[spot - 1] = backorders[spot] + above
            pairs[spot - 1] = pairs[spot] + 2 * backorders[spot]
    return protection, backorders, pairs
