"""Uniformization of a large chain: a sparse product for each event of a Poisson process.

The last two states are sinks. Once the other states keep their proportions, the rest is a geometric decay.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rmtools.markov.effort import TooLargeError
from rmtools.markov.generator import Rates
from rmtools.markov.probability import EPSILON
from rmtools.stochastic.arrays import Floats, Integers

TAIL = 1e-24
"""The most Poisson probability that is left out on either side."""
_SETTLED = 1e-10
"""States keep their proportions if none changes by more than this share in the last tenth of the steps."""
_VISIBLE = 1e-3
_STEP_OVERHEAD = 12_000
"""What a step costs besides its products."""


def _window(mean: float) -> tuple[int, int]:
    """Return the Poisson counts outside which less than `TAIL` lies, by Bernstein's inequality."""
    third = -math.log(TAIL) / 3
    reach = third + math.sqrt(third * third + 6 * third * mean)
    return (max(int(mean - reach), 0), int(mean + reach) + 1) if mean else (0, 0)


def _poisson(mean: float) -> tuple[int, Floats]:
    """Return the first count of the window, and the chances from there on."""
    first, last = _window(mean)
    mode = int(mean)
    below = np.cumprod(np.arange(mode, first, -1) / (mean or 1))[::-1]
    chances = np.concatenate([below, [1.0], np.cumprod(mean / np.arange(mode + 1, last + 1))])
    return first, chances / chances.sum()


class Record(NamedTuple):
    """What was seen on one run, from which any time in it can be read."""

    seen: Floats
    """A row for each step: the chance of each label, then the mean of each gauge."""
    leak: float
    """The share of what is left that enters the sinks at each later step."""
    drained: Floats
    """What is seen once it all has."""
    rounding: float


class Steps:
    """A uniformized chain, which may take `allowance` products in all."""

    def __init__(self, rates: Rates, labels: Integers, allowance: float, gauges: Floats | None) -> None:
        from scipy.sparse import diags_array

        self.rates, exits = rates, rates.exits()
        # A little over the highest rate, so that the steps cannot alternate between two sets of states.
        self.speed = 1.01 * float(exits.max()) or 1.0
        self.jumps = rates.inward() + diags_array(self.speed - exits)
        self.jumps.data /= self.speed
        self.observer = _observer(labels)
        self.cost = self.jumps.nnz + 2 * rates.size + 200 * self.observer.shape[0] + _STEP_OVERHEAD
        self.allowance = allowance
        self.gauges = np.zeros((0, rates.size)) if gauges is None else gauges
        self.longest = 0
        self.limit: Floats | None = None
        """The proportions that the last run settled to, if it did."""

    def run(self, start: Floats, duration: float) -> tuple[Floats, Record]:
        """Return the probabilities after a time, and a record of the steps."""
        mean = self.speed * duration
        most = self.allowance / self.cost
        # A run that cannot be finished gets a short try, in case it settles early.
        affordable = mean < most
        first, chances = _poisson(mean) if affordable else (int(most), np.zeros(0))
        last = first + len(chances) - 1 if affordable else int(most / 4)
        vector, end, seen = start, np.zeros_like(start), []
        shape, checked, drift = np.zeros(len(start) - 2), 0, None
        for step in range(last + 1):
            seen.append(self._observe(vector))
            if affordable and step >= first:
                end += chances[step - first] * vector
            if (window := step - checked) >= max(checked // 10, 16):
                earlier, shape, checked = shape, vector[:-2] / (vector[:-2].sum() or 1), step
                if drift := self._drift(shape, earlier, window):
                    break
            if step < last:
                vector = self.jumps @ vector
        self.limit = shape if drift else None
        self.allowance -= self.cost * len(seen)
        self.longest = max(self.longest, len(seen))
        if self.allowance < 0 or not (affordable or drift):
            raise TooLargeError(f"too many steps on a chain of {len(start) - 2:,} states")
        leak, drained = self._drain(vector)
        rounding = 4 * EPSILON * len(seen) + (drift or 0.0)
        record = Record(np.array(seen), leak, self._observe(drained), rounding)
        left, gone = _beyond(record, mean)
        return end + left * vector + gone * drained, record

    def _observe(self, vector: Floats) -> Floats:
        return np.concatenate([self.observer @ vector, np.einsum("gi,i->g", self.gauges, vector)])

    def _drift(self, shape: Floats, earlier: Floats, window: int) -> float | None:
        """Return how much the proportions may still change, or None if they have not settled."""
        change = float((abs(shape - earlier) / (shape + 1e-30)).max()) + 4 * EPSILON
        if change > _SETTLED:
            return None
        # Transitions too slow to show in the window could hide a drift, unless quicker ones undo them.
        least = _VISIBLE * self.speed / window
        size, sources, targets, values = self.rates
        if (slowest := values.min(initial=math.inf, where=targets < size - 1)) >= least:
            return change * max(1.0, self.speed / window / slowest)
        backwards = Rates(size, targets, sources, values * (values >= least)).proper()
        returning = backwards.reached(np.array([shape.argmax()]))[:-2]
        return change / _VISIBLE if shape[~returning].sum() < 1e-12 else None

    def _drain(self, vector: Floats) -> tuple[float, Floats]:
        live, drained = vector.copy(), vector.copy()
        live[-2:] = 0
        leaving = (self.jumps @ live)[-2:]
        if not leaving.any():
            return 0.0, drained
        drained[:-2] = 0
        drained[-2:] += leaving / leaving.sum() * live.sum()
        return min(float(leaving.sum() / live.sum()), 1 - EPSILON), drained

    def read(self, record: Record, offset: float) -> Floats:
        """Return what is seen at a time into a recorded run."""
        mean = self.speed * offset
        left, gone = _beyond(record, mean)
        seen: Floats = left * record.seen[-1] + gone * record.drained
        if _window(mean)[0] < len(record.seen):
            first, chances = _poisson(mean)
            rows = record.seen[first : first + len(chances)]
            seen += chances[: len(rows)] @ rows
        return seen


def _beyond(record: Record, mean: float) -> tuple[float, float]:
    """Return the chance of more steps than were taken, split into what has not leaked since and what has."""
    taken, decay = len(record.seen) - 1, math.log1p(-record.leak)
    if _window(mean)[0] > taken:
        exponent = min(-mean * record.leak - taken * decay, 0.0)
        return math.exp(exponent), -math.expm1(exponent)
    if _window(mean)[1] <= taken:
        return 0.0, 0.0
    first, chances = _poisson(mean)
    later = chances[taken + 1 - first :]
    exponents = decay * np.arange(1, len(later) + 1)
    return float(later @ np.exp(exponents)), float(later @ -np.expm1(exponents))


def _observer(labels: Integers) -> Any:
    size = len(labels)
    return Rates(size, np.arange(size), labels, np.ones(size)).inward(rows=int(labels.max()) + 1)
