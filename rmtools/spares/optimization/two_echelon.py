"""The commonest search, made quick: an LRU with no SRUs, at a supplier whose sites supply no others.

This is Sherbrooke's procedure for METRIC. For each stock at the supplier, marginal analysis shares units
among the sites beneath it, and only the best split of each total number of units is kept. The general search
finds the same hull, but writes out every split first.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import compiled, kernel
from rmtools.spares.optimization.pareto import Lists, ParetoFront, side_by_side
from rmtools.stochastic.arrays import Floats, Integers

MOST_KINDS = 32
"""Each step looks at every kind of site beneath the supplier, so with more the general search is quicker."""


class _Hulls(NamedTuple):
    """The hulls of the kinds of site beneath the supplier, laid end to end."""

    starts: Integers
    """By kind, where the points for each of the supplier's cases begin."""
    cost: Floats
    backorders: Floats
    copies: Integers


def best_splits(
    supplier: ParetoFront, beneath: Sequence[tuple[ParetoFront, int]], unit_cost: Floats
) -> ParetoFront:
    """Return, for each case of `supplier`, the list with the least EBO for each number of units.

    `supplier` has a point for each stock there. `beneath` gives each kind of site's hull under each of those
    points, and how many such sites there are. `unit_cost` is the LRU's price in each case.
    """
    fronts, copies = [front for front, _ in beneath], np.array([count for _, count in beneath], np.int64)
    offsets = np.cumsum([0, *(len(front.cost) for front in fronts[:-1])])
    hulls = _Hulls(
        np.array([front.starts + offset for front, offset in zip(fronts, offsets, strict=True)], np.int64),
        np.concatenate([front.cost for front in fronts]),
        np.concatenate([front.backorders for front in fronts]),
        copies,
    )
    fewest, most = (
        np.rint(end.reduceat(supplier.cost + copies @ hulls.cost[points], supplier.starts[:-1]) / unit_cost)
        for end, points in ((np.minimum, hulls.starts[:, :-1]), (np.maximum, hulls.starts[:, 1:] - 1))
    )
    starts = np.append(0, np.cumsum(most - fewest + 1)).astype(np.int64)
    cost, backorders, stocks, steps = _split(
        supplier.starts, supplier.cost, supplier.backorders, hulls, unit_cost, fewest, starts
    )

    def lists(points: Integers) -> Lists:
        places = np.hsplit(_places(hulls, stocks[points], steps[points]), np.cumsum(copies)[:-1])
        below = (
            _at_like_sites(front.lists, own - offset)
            for front, own, offset in zip(fronts, places, offsets, strict=True)
        )
        return reduce(side_by_side, below, supplier.lists(stocks[points]))

    return ParetoFront(starts, cost, backorders, lists).only(np.flatnonzero(np.isfinite(backorders)))


def _at_like_sites(lists: Callable[[Integers], Lists], places: Integers) -> Lists:
    stock, system_ebo = lists(places.ravel())
    return Lists(stock.reshape(*places.shape, 1), system_ebo.reshape(places.shape))


@kernel
def _split(
    supplier_starts: Integers,
    supplier_cost: Floats,
    supplier_backorders: Floats,
    hulls: _Hulls,
    unit_cost: Floats,
    fewest: Floats,
    starts: Integers,
) -> tuple[Floats, Floats, Integers, Integers]:
    """Return the best split of each number of units: its cost, EBO, supplier's point and steps beneath."""
    costs, least = np.zeros(starts[-1]), np.full(starts[-1], np.inf)
    stocks, steps = np.zeros(starts[-1], np.int64), np.zeros(starts[-1], np.int64)
    at = np.zeros(len(hulls.copies), np.int64)
    for case in range(len(unit_cost)):
        per_cost = 1 / unit_cost[case]
        for stock in range(supplier_starts[case], supplier_starts[case + 1]):
            for kind in range(len(at)):
                at[kind] = hulls.starts[kind, stock]
            taken = 0
            while True:
                moving = _steepest(hulls, at, stock)
                # The sums are made afresh, since subtracting each gain would spoil a small EBO.
                other_cost, other_backorders = supplier_cost[stock], supplier_backorders[stock]
                for kind in range(len(at)):
                    if kind != moving:
                        other_cost += hulls.copies[kind] * hulls.cost[at[kind]]
                        other_backorders += hulls.copies[kind] * hulls.backorders[at[kind]]
                copies = hulls.copies[moving] if moving >= 0 else 0
                here, there = at[moving], at[moving] + (moving >= 0)
                for moved in range(max(copies, 1)):
                    stayed = copies - moved
                    cost = other_cost + stayed * hulls.cost[here] + moved * hulls.cost[there]
                    backorders = stayed * hulls.backorders[here] + moved * hulls.backorders[there]
                    spot = starts[case] + int(cost * per_cost - fewest[case] + 0.5)
                    if other_backorders + backorders < least[spot]:
                        costs[spot], least[spot] = cost, other_backorders + backorders
                        stocks[spot], steps[spot] = stock, taken + moved
                if moving < 0:
                    break
                at[moving] += 1
                taken += copies
    return costs, least, stocks, steps


@kernel
def _places(hulls: _Hulls, stocks: Integers, steps: Integers) -> Integers:
    """Return each single site's point on its hull, after so many steps under the supplier's point."""
    places = np.zeros((len(stocks), hulls.copies.sum()), np.int64)
    at = np.zeros(len(hulls.copies), np.int64)
    for row in range(len(stocks)):
        for kind in range(len(at)):
            at[kind] = hulls.starts[kind, stocks[row]]
        left, moving = steps[row], _steepest(hulls, at, stocks[row])
        while moving >= 0 and left >= hulls.copies[moving]:
            at[moving] += 1
            left -= hulls.copies[moving]
            moving = _steepest(hulls, at, stocks[row])
        column = 0
        for kind in range(len(at)):
            for copy in range(hulls.copies[kind]):
                places[row, column] = at[kind] + (kind == moving and copy < left)
                column += 1
    return places


@compiled
def _steepest(hulls: _Hulls, at: Integers, stock: int) -> int:
    """Return the kind of site whose next step removes the most EBO for its cost, or -1 if none is left."""
    best, best_gain, best_outlay = -1, 0.0, 1.0
    for kind in range(len(at)):
        point = at[kind]
        if point + 1 < hulls.starts[kind, stock + 1]:
            gain = hulls.backorders[point] - hulls.backorders[point + 1]
            outlay = hulls.cost[point + 1] - hulls.cost[point]
            if best < 0 or gain * best_outlay > best_gain * outlay:
                best, best_gain, best_outlay = kind, gain, outlay
    return best
