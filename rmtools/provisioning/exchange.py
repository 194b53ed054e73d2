"""Improve a sortie model's stock list by simulation.

Each round measures what a unit more or less of each component is worth, and from those figures proposes the
best exchanges within the budget. They are then flown on new missions, and one is adopted only if it leads
there too, so noise cannot walk the list away from a good start. Rounds get longer as the gains get smaller.
"""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmtools.provisioning.marginal_analysis import MarginalAnalysis
from rmtools.provisioning.options import Objective
from rmtools.provisioning.trials import Scores, Trials
from rmtools.stochastic.arrays import Integers

# Above the most runs that a model can ask for, so the final missions are fresh.
_FIRST_SEARCH_MISSION = 2**40
_USUAL_RUNS = 8_000
_USUAL_EVENTS = 4_000_000
_MOST_ROUNDS = (4, 2)
"""Of short rounds, and then of full ones."""
_SHORT_ROUND = 4
_MOST_COMPONENTS = 10
_MOST_REMOVALS = (0, 1, 2, 4)
_CURVE_POINTS = 16


class _Exchange(NamedTuple):
    cost: float
    gain: float
    removals: int
    changes: tuple[tuple[int, int], ...]
    """Components, and the change in the stock of each."""


class Search:
    """A stock is by component."""

    def __init__(
        self, trials: Trials, analysis: MarginalAnalysis, objective: Objective, runs: int | None
    ) -> None:
        self.trials, self.analysis, self.objective = trials, analysis, objective
        self.runs = runs or trials.runs_for(_USUAL_RUNS, _USUAL_EVENTS)
        self.short_runs = max(self.runs // _SHORT_ROUND, 2)
        self._next_mission = _FIRST_SEARCH_MISSION

    def best(self, budget: float, rivals: Sequence[Integers]) -> Integers:
        """`rivals` are other lists to start from, if they are within the budget and fly better."""
        self._next_mission = _FIRST_SEARCH_MISSION
        budget *= 1 + 1e-12
        affordable = [stock for stock in rivals if self.analysis.cost @ stock <= budget]
        start = self.analysis.within(budget)
        stock = self._leader(start, affordable, self.runs)
        for runs, rounds in zip((self.short_runs, self.runs), _MOST_ROUNDS, strict=True):
            for _ in range(rounds):
                proposals = self._proposals(stock, budget, runs)
                if (leader := self._leader(stock, proposals, 2 * runs)) is stock:
                    break
                stock = leader
        return stock

    def budget_for(self, target: float) -> float | None:
        """The cost of the first list in the formula's order that flies up to the target."""

        def reaches(purchases: int) -> bool:
            scores = self.trials.fly([self.analysis.after(purchases)], _FIRST_SEARCH_MISSION, self.runs)
            return scores.level(0, self.objective).value >= target

        costs = self.analysis.costs
        purchases = bisect.bisect_left(range(len(costs)), True, key=reaches)
        return float(costs[purchases]) if purchases < len(costs) else None

    def curve(self, most: int | None) -> tuple[list[Integers], Scores]:
        """Lists spread along the formula's order, and how they fly."""
        costs = self.analysis.costs
        spread = np.linspace(0, costs[-1], min(most or _CURVE_POINTS, 10 * len(costs)))
        stocks = [self.analysis.after(n) for n in np.unique(np.searchsorted(costs, spread))]
        return stocks, self.trials.fly(stocks, _FIRST_SEARCH_MISSION, self.short_runs)

    def _fly(self, stocks: Sequence[Integers], runs: int) -> Scores:
        self._next_mission += runs
        return self.trials.fly(stocks, self._next_mission - runs, runs)

    def _leader(self, holder: Integers, challengers: Sequence[Integers], runs: int) -> Integers:
        """The holder, unless a challenger leads it by more than a standard error."""
        stocks = [holder, *(stock for stock in challengers if (stock != holder).any())]
        if len(stocks) == 1:
            return holder
        leads, errors = self._fly(stocks, runs).leads(self.objective)
        return stocks[int(np.argmax(leads * (leads > errors)))]

    def _moves(self, stock: Integers) -> list[tuple[int, int]]:
        """The single changes to measure. Of many components, those that the formula finds most doubtful."""
        analysis, cost = self.analysis, self.analysis.cost
        wanted = np.argsort(-analysis.gains(stock, 1) / cost, kind="stable")
        spare = np.argsort(-analysis.gains(stock, -1) / cost, kind="stable")
        more = wanted[analysis.holds_stock[wanted]][:_MOST_COMPONENTS].tolist()
        fewer = spare[stock[spare] > 0][:_MOST_COMPONENTS].tolist()
        dearest = max((cost[kind] for kind in fewer), default=0.0)
        cheap = [kind for kind in more if cost[kind] <= dearest / 2]
        return [(kind, change) for kinds, change in ((more, 1), (cheap, 2), (fewer, -1)) for kind in kinds]

    def _proposals(self, stock: Integers, budget: float, runs: int) -> list[Integers]:
        moves, cost = self._moves(stock), self.analysis.cost
        gains, _ = self._fly([stock, *(_changed(stock, [move]) for move in moves)], runs).leads(
            self.objective
        )
        options: dict[int, list[_Exchange]] = {}
        for (kind, change), gain in zip(moves, gains[1:], strict=True):
            options.setdefault(kind, []).append(
                _Exchange(change * cost[kind], gain, change < 0, ((kind, change),))
            )
        within = [one for one in _exchanges(list(options.values())) if one.cost <= budget - cost @ stock]
        # Gains add up only roughly, so modest exchanges are proposed beside the boldest.
        best = (max((one for one in within if one.removals <= most), key=_gain) for most in _MOST_REMOVALS)
        return [_changed(stock, changes) for changes in dict.fromkeys(one.changes for one in best)]


def _gain(exchange: _Exchange) -> float:
    return exchange.gain


def _changed(stock: Integers, changes: Sequence[tuple[int, int]]) -> Integers:
    stock = stock.copy()
    for kind, change in changes:
        stock[kind] += change
    return stock


def _exchanges(options: list[list[_Exchange]]) -> list[_Exchange]:
    """The undominated ways to take at most one option of each component, for each number of removals."""
    exchanges = [_Exchange(0.0, 0.0, 0, ())]
    for choices in options:
        grown = [
            _Exchange(one.cost + cost, one.gain + gain, one.removals + removals, one.changes + changes)
            for one in exchanges
            for cost, gain, removals, changes in choices
            if one.removals + removals <= _MOST_REMOVALS[-1]
        ]
        best: dict[int, float] = {}
        candidates, exchanges = sorted(exchanges + grown, key=lambda one: (one.cost, -one.gain)), []
        for one in candidates:
            if one.gain > best.get(one.removals, -np.inf):
                best[one.removals] = one.gain
                exchanges.append(one)
    return exchanges
