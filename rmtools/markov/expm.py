"""A small chain's transition matrix: a series over one short step, as in the original, and then its squares.

Any time is a sum of those doubled steps and a remainder, so stiff rates cost only a few more squarings.
"""

import math
from typing import NamedTuple

import numpy as np

from rmtools.markov.generator import Rates
from rmtools.markov.probability import EPSILON
from rmtools.stochastic.arrays import Floats

_USUAL_STEP = 0.5
_TERMS = range(5, 26)
_SHORT_TERMS = 16
_ALLOWED = 1e-24
"""The most that the series may leave out over the whole span."""
_WANTED = 1e-60


class Series(NamedTuple):
    """How a matrix exponential was summed."""

    step: float
    terms: int


def plan_series(speed: float, span: float) -> Series:
    """Return the step and the terms for a chain whose highest total rate out of a state is `speed`."""

    def left_out(step: float, terms: int) -> float:
        return _log_tail(speed * step, terms) + math.log(span + step) - math.log(step)

    step = _USUAL_STEP
    while speed * step < 1e-6 and step * 1e6 < span:
        step *= 2
    while left_out(step, _TERMS[-1]) > math.log(_ALLOWED):
        step /= 2
    enough = (terms for terms in _TERMS if left_out(step, terms) < math.log(_WANTED))
    return Series(step, next(enough, _TERMS[-1]))


def _log_tail(mean: float, terms: int) -> float:
    """Bound the logarithm of the chance that a Poisson count reaches `terms`."""
    return terms * math.log(mean) - math.lgamma(terms + 1) if mean else -math.inf


def squarings(series: Series, span: float) -> int:
    """Return how often the series' step is doubled to cover a span."""
    return max(math.frexp(span)[1] - math.frexp(series.step)[1] + 1, 0)


class Powers:
    """A dense chain's transition matrices over doubling times (scaling and squaring)."""

    def __init__(self, rates: Rates, span: float) -> None:
        exits = rates.exits()
        self.speed = float(exits.max())
        self.series = plan_series(self.speed, span)
        self.jumps = (rates.dense() + np.diag(self.speed - exits)) / (self.speed or 1.0)
        self.ladder: list[Floats] = []
        self.tail = math.exp(_log_tail(self.speed * self.series.step, self.series.terms))
        self.rounding = 4 * EPSILON * (self.series.terms + squarings(self.series, span))

    def truncation(self, duration: float) -> float:
        """Return a bound on the probability that the series leave out over a time."""
        return self.tail * (duration / self.series.step + 1) if duration else 0.0

    def advance(self, vectors: Floats, durations: Floats) -> Floats:
        """Return each row of probabilities after its own time."""
        if not self.speed:
            return vectors
        step = self.series.step
        remainders = np.fmod(durations, step)
        vectors = self._sum_series(vectors, remainders) if remainders.any() else vectors.copy()
        rungs = squarings(self.series, float(durations.max()))
        digits = np.fmod(durations / np.ldexp(step, np.arange(rungs))[:, None], 2) >= 1
        for rung in np.flatnonzero(digits.any(axis=1)).tolist():
            vectors[digits[rung]] = vectors[digits[rung]] @ self._rung(rung)
        return vectors

    def _sum_series(self, vectors: Floats, durations: Floats) -> Floats:
        """Uniformization: the chain jumps at the events of a Poisson process, so no term is negative."""
        means = self.speed * durations[:, None]
        total = vectors
        for term in range(self.series.terms - 1, 0, -1):
            total = total @ self.jumps
            total *= means / term
            total += vectors
        return total * np.exp(-means)

    def _rung(self, rung: int) -> Floats:
        while len(self.ladder) <= rung:
            if self.ladder:
                matrix = self.ladder[-1] @ self.ladder[-1]
            else:
                matrix = _taylor(self.jumps * (self.speed * self.series.step), self.series.terms)
            self.ladder.append(_stochastic(matrix))
        return self.ladder[rung]


def _taylor(matrix: Floats, terms: int) -> Floats:
    """Sum the exponential series four terms at a time (Paterson and Stockmeyer), which saves products."""
    weights = np.zeros((math.ceil(terms / 4), 4))
    weights.flat[:terms] = [1 / math.factorial(power) for power in range(terms)]
    square = matrix @ matrix
    powers = np.array([np.eye(len(matrix)), matrix, square, square @ matrix])
    fourth = square @ square
    total: Floats = np.tensordot(weights[-1], powers, 1)
    for four_weights in weights[-2::-1]:
        total = np.tensordot(four_weights, powers, 1) + fourth @ total
    return total


def absorption(rates: Floats, time: float) -> Floats:
    """Return the probability of going from each state to the last within `time`, by scaling and squaring.

    `rates` has a row for each source. No term is negative, so tiny probabilities keep their digits.
    """
    exits = rates.sum(axis=1)
    doublings, unsquared = absorption_plan(rates, time)
    matrix = _stochastic(
        _taylor((rates + np.diag(exits.max() - exits)) * (time / 2**doublings), _SHORT_TERMS)
    )
    for _ in range(doublings - unsquared):
        matrix = _stochastic(matrix @ matrix)
    column = matrix[:, -1]
    for _ in range(2**unsquared - 1):
        column = matrix @ column
    return column


def absorption_plan(rates: Floats, time: float) -> tuple[int, int]:
    """Return how often `absorption` doubles its step, and how many of those are cheaper on the one column."""
    # More steps than transitions on the way to the last state, so that the series is never cut short of it.
    doublings = math.ceil(math.log2(max(2 * rates.sum(axis=1).max() * time, len(rates))))
    return doublings, max(int(math.log2(len(rates))) - 2, 0)


def _stochastic(matrix: Floats) -> Floats:
    """Scale each row to a sum of 1, which supplies the series' constant factor."""
    # Unless each row is put back to 1, its rounding error doubles with every squaring.
    matrix /= matrix.sum(axis=1, keepdims=True)
    return matrix
