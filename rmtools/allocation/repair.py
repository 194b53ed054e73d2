"""The chance that a stage goes down during a mission, when its parts are repaired as they fail.

The state of the Markov chain is how many parts of each kind are down. Every part has its own repairer.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.allocation.schema import Choice, complement
from rmtools.markov.expm import absorption, absorption_plan
from rmtools.stochastic.arrays import Flags, Floats, Integers

_MOST_STATES = 2500
_STEPS_PER_CHAIN = 100_000
_MULTIPLICATIONS_PER_STEP = 100


def first_outage(
    parts: Sequence[tuple[Choice, int]], is_down: Callable[[Integers], Flags], time: float, effort: Effort
) -> float:
    """Return the chance of an outage. `is_down` gets, for each state, the parts of each kind that are up."""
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
    doublings, unsquared = absorption_plan(rates, time)
    effort.spend((8 + doublings - unsquared) * len(rates) ** 3 / _MULTIPLICATIONS_PER_STEP)
    chance = np.bincount(number, start, len(rates)) @ absorption(rates, time)
    return min(float(chance), 1.0)


def _up_at_start(choice: Choice, count: int) -> Floats:
    """Return the law of the parts up at time 0. One with a fixed reliability fails then or never."""
    up, down = (
        (1.0, 0.0) if choice.reliability is None else (choice.reliability, complement(choice.reliability))
    )
    chances = np.ones(1)
    for _ in range(count):
        chances = np.convolve(chances, [down, up])
    return chances
