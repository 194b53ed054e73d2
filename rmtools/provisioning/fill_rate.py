"""The cheapest stock of a sortie model for a fill rate or a protection, by simulation.

A component's shelf depends little on the others' stock, so one set of missions measures every component at
once, each at a level of its own.
"""

from collections.abc import Callable

import numpy as np

from rmtools.files.errors import InputError
from rmtools.files.numerals import settled
from rmtools.provisioning.trials import Scores
from rmtools.spares.constraints import Constraints
from rmtools.spares.optimization.highs import best_subset
from rmtools.stochastic.arrays import Floats, Integers

Fly = Callable[[list[Integers]], Scores]
"""Flies some lists, always on the same missions. A stock is by component."""

_LEVELS = 24
_ROUNDS = 4


def protecting_stock(fly: Fly, level: float, constraints: Constraints) -> Integers:
    """Return the least stock with which each component has no backorder for this share of the time.

    One that cannot be protected so well gets the most that it may have.
    """
    low, most = constraints.low[:, 0], constraints.most_stock[:, 0]
    high = low
    while (short := (fly([high]).protection(0) < level) & (high < most)).any():
        low, high = np.where(short, high + 1, low), np.where(short, np.minimum(2 * high + 1, most), high)
    while (low < high).any():
        middle = (low + high) // 2
        protects = (fly([middle]).protection(0) >= level) | (low == high)
        low, high = np.where(protects, low, middle + 1), np.where(protects, middle, high)
    # Aircraft that wait for one part wear out fewer of the others, so the levels are checked together.
    while (short := (fly([high]).protection(0) < level) & (high < most)).any():
        high = high + short
    return high


def filling_stock(fly: Fly, target: float, cost: Floats, constraints: Constraints) -> Integers:
    """Return the cheapest list found that meets this share of all demands from the shelf."""

    def fill_rate(stock: Integers) -> float:
        return float(np.nan_to_num(fly([stock]).fill_rate(0).value, nan=1.0))

    low = constraints.low[:, 0]
    top = np.minimum(protecting_stock(fly, 1.0, constraints) + 1, constraints.most_stock[:, 0])
    if (ceiling := fill_rate(top)) < target:
        raise InputError.of(
            f"no stock reaches this fill rate; the most that may be held gives {settled(ceiling):.4f}"
        )
    steps = np.linspace(0, 1, min(_LEVELS, (top - low).max() + 1))
    levels = low + np.round(steps[:, None] * (top - low)).astype(np.int64)
    best = top if constraints.allow(top[:, None]) else None
    for reach in (0, 3):
        if reach and best is not None:
            near = np.clip(best + np.arange(-reach, reach + 1)[:, None], low, top)
            levels = np.vstack([near, low, top])
        knapsack = _Knapsack(fly(list(levels)), levels, cost, constraints)
        # What the list flies to differs a little from the sum of its parts, so the aim is corrected.
        aim = target
        for _ in range(_ROUNDS):
            if (stock := knapsack.cheapest(aim)) is None:
                break
            if (miss := target - fill_rate(stock)) <= 0:
                best = stock if best is None or cost @ stock < cost @ best else best
                break
            aim = knapsack.fill_rate(stock) + miss
    if best is None:
        best = knapsack.fullest()
        if (ceiling := fill_rate(best)) < target:
            message = "no stock within the limits reaches this fill rate"
            raise InputError.of(f"{message}; the best list found gives {settled(ceiling):.4f}")
    return best


class _Knapsack:
    """The choice of one level for each component, from the demands filled at the levels that were flown."""

    def __init__(self, scores: Scores, levels: Integers, cost: Floats, constraints: Constraints) -> None:
        demands, filled = scores.by_component("demands"), scores.by_component("filled")
        shares = demands.mean(axis=0) / max(demands.mean(axis=0).sum(), 1e-300)
        rates = filled / np.maximum(demands, 1) * shares
        self.cost, self.limits = cost, constraints.limits
        self.curves = []
        for held, rate in zip(levels.T, rates.T, strict=True):
            held, first = np.unique(held, return_index=True)
            self.curves.append((held, rate[first]))
        self.component = np.repeat(np.arange(len(cost)), [len(held) for held, _ in self.curves])
        self.held, self.filled = np.hstack(self.curves)

    def fill_rate(self, stock: Integers) -> float:
        """Return the sum of the components' shares of the demands filled."""
        return float(self.filled[self.held == stock[self.component]].sum())

    def cheapest(self, target: float) -> Integers | None:
        """Return the cheapest list within the limits that reaches a fill rate, if one is found."""
        return self._best(-self.cost[self.component] * self.held, target)

    def fullest(self) -> Integers:
        """Return the list within the limits that fills the most demands."""
        stock = self._best(self.filled, 0.0)
        return np.array([held[0] for held, _ in self.curves]) if stock is None else stock

    def _best(self, gains: Floats, least_fill_rate: float) -> Integers | None:
        component, held = self.component, self.held
        rows = [-self.filled, *(limit.amounts[component] * held for limit in self.limits)]
        room = [-least_fill_rate, *(limit.most for limit in self.limits)]
        chosen = best_subset(gains, np.array(rows), np.array(room), component, exactly=True)
        return None if chosen is None else held[chosen].astype(np.int64)
