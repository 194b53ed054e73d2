"""The chance that a stage goes down during a mission, when its parts are repaired as they fail.

The state of the Markov chain is how many parts of each kind are down. Every part has its own repairer.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.allocation.schema import Choice, complement
from rmtools.stochastic.arrays import Flags, Floats, Integers

_MOST_STATES = 2500
_TAYLOR = np.array([1 / math.factorial(power) for power in range(16)]).reshape(4, 4)
_STEPS_PER_CHAIN = 100_000
_MULTIPLICATIONS_PER_STEP = 100


def first_outage(
    parts: Sequence[tuple[Choice, int]], is_down: Callable[[Integers], Flags], time: float, effort: Effort
) -> float:
    """`is_down` is given a row for each state, with the number of parts of each kind that are up."""
    shape = [count + 1 for _, count in parts]
    if math.prod(shape) > _MOST_STATES:
        raise TooLargeError
    effort.spend(_STEPS_PER_CHAIN)
    up = np.indices(shape).reshape(len(shape), math.prod(shape)).T
    working = np.flatnonzero(~is_down(up))
    # The states in which the stage is down become one, the last, which is never left.
    number = np.full(len(up), len(working))
    number[working] = sources = np.arange(len(working))
    rates = np.zeros((len(working) + 1,) * 2)
    start = np.ones(len(up))
    for kind, (choice, count) in enumerate(parts):
        stride, running = math.prod(shape[kind + 1 :]), up[working, kind]
        for mean, movers, step in ((choice.mtbf, running, -stride), (choice.mttr, count - running, stride)):
            if mean:
                rates[sources, number[working + step * (movers > 0)]] += movers / mean
        start *= _up_at_start(choice, count)[up[:, kind]]
    chance = np.bincount(number, start, len(rates)) @ _ending_down(rates, time, effort)
    return min(float(chance), 1.0)


def _up_at_start(choice: Choice, count: int) -> Floats:
    """A fixed reliability gives no time of failure, so such a part counts as failed from the start."""
    up, down = (
        (1.0, 0.0) if choice.reliability is None else (choice.reliability, complement(choice.reliability))
    )
    chances = np.ones(1)
    for _ in range(count):
        chances = np.convolve(chances, [down, up])
    return chances


def _ending_down(rates: Floats, time: float, effort: Effort) -> Floats:
    """The chance of going from each state to the last, by a series for a short step, squared up to `time`.

    No term is negative, so tiny chances keep their digits, and stiff rates cost only a few more squarings.
    """
    leaving = rates.sum(1)
    # More steps than failures on the way to an outage, so that the series is never cut short of one.
    squarings = math.ceil(math.log2(max(2 * leaving.max() * time, len(rates))))
    # Only one column is wanted, so the last steps are cheaper taken one by one.
    unsquared = max(int(math.log2(len(rates))) - 2, 0)
    effort.spend((8 + squarings - unsquared) * len(rates) ** 3 / _MULTIPLICATIONS_PER_STEP)
    jumps = (rates + np.diag(leaving.max() - leaving)) * (time / 2**squarings)
    chances = _normalised(_exponential(jumps))
    for _ in range(squarings - unsquared):
        chances = _normalised(chances @ chances)
    ending_down = chances[:, -1]
    for _ in range(2**unsquared - 1):
        ending_down = chances @ ending_down
    return ending_down


def _exponential(matrix: Floats) -> Floats:
    """Taylor's series to the power 15, four terms at a time, which takes only six products."""
    square = matrix @ matrix
    powers = np.array([np.eye(len(matrix)), matrix, square, square @ matrix])
    fourth = square @ square
    *earlier, total = np.tensordot(_TAYLOR, powers, 1)
    for four_terms in reversed(earlier):
        total = four_terms + fourth @ total
    return np.asarray(total)


def _normalised(chances: Floats) -> Floats:
    """Rows sum to 1. This supplies the series' constant factor, and stops rounding errors from growing."""
    chances /= chances.sum(1, keepdims=True)
    return chances
