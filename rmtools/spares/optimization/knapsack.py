"""One list for each family, with the fewest backorders in all within a budget: a multiple-choice knapsack.

At any Lagrange multiplier, a selection's EBO is a constant floor, plus the reduced cost of each of its lists,
plus the multiplier times the money left over. So start from every family's best, let the families that are
cheapest to change vary one by one, and drop each selection that can no longer win (Pisinger's expanding
core, 1995).
"""

from typing import NamedTuple

import numpy as np

from rmtools.spares.optimization.marginal_analysis import Catalogue
from rmtools.spares.optimization.pareto import efficient, least_by_case
from rmtools.stochastic.arrays import Integers

_MOST_CANDIDATES_AT_ONCE = 1_000_000
_MOST_CANDIDATES = 15_000_000


class Selection(NamedTuple):
    """The outcome of the knapsack."""

    picks: Integers | None
    """None if nothing was found below the ceiling."""
    complete: bool
    """Whether every better selection from these lists is ruled out."""


def select(lists: Catalogue, budget: float, ceiling: float) -> Selection:
    """Return the picks with the least EBO within the budget, if that is below the ceiling."""
    multiplier, owner = lists.spec.multiplier, lists.owner
    reduced_cost = lists.backorders + multiplier * lists.cost - lists.least(multiplier)[owner]
    picks = np.lexsort((reduced_cost, owner))[lists.starts[:-1]]
    extra_cost = lists.cost - lists.cost[picks][owner]
    extra_backorders = lists.backorders - lists.backorders[picks][owner]
    rate = np.divide(
        reduced_cost, np.abs(extra_cost), out=np.full(len(reduced_cost), np.inf), where=extra_cost != 0
    )
    spending, saving = (
        least_by_case(lists.starts, np.where(way * extra_cost > 0, rate, np.inf)) for way in (1, -1)
    )
    order = np.argsort(np.minimum(spending, saving), kind="stable")
    # The least reduced cost per dollar at which the families from each position on can spend or save.
    spending, saving = (np.minimum.accumulate(rates[order][::-1])[::-1] for rates in (spending, saving))

    over = np.array([lists.cost[picks].sum() - budget])
    backorders = np.array([lists.backorders[picks].sum()])
    history: list[tuple[Integers, Integers]] = []
    best, complete, work = None, True, 0
    for position in range(len(order) + 1):
        within = np.flatnonzero(over <= 0)
        if len(within) and backorders[within[-1]] < ceiling:
            best, ceiling = (position, int(within[-1])), backorders[within[-1]]
        if position == len(order):
            break
        slope = np.where(over > 0, multiplier + saving[position], max(multiplier - spending[position], 0.0))
        bound = backorders + slope * over
        alive = np.flatnonzero(bound < ceiling)
        options = np.arange(lists.starts[order[position]], lists.starts[order[position] + 1])
        if len(alive) > (room := max(_MOST_CANDIDATES_AT_ONCE // len(options), 1)):
            alive, complete = np.sort(alive[np.argsort(bound[alive], kind="stable")[:room]]), False
        work += len(alive) * len(options)
        if not len(alive) or work > _MOST_CANDIDATES:
            complete &= not len(alive)
            break
        over = np.add.outer(extra_cost[options], over[alive]).ravel()
        backorders = np.add.outer(extra_backorders[options], backorders[alive]).ravel()
        kept = efficient(np.array([0, len(over)]), over, backorders, False, 0.0)
        over, backorders = over[kept], backorders[kept]
        history.append((options[kept // len(alive)], alive[kept % len(alive)]))
    if best is None:
        return Selection(None, complete)
    position, state = best
    for chosen, previous in reversed(history[:position]):
        picks[owner[chosen[state]]] = chosen[state]
        state = previous[state]
    return Selection(picks, complete)
