"""Improve a sortie model's stock list by simulation.

Each round measures what a unit more or less of each component is worth, and from those figures proposes the
best exchanges within the budget. They are then flown on new missions, and one is adopted only if it leads
there too, so noise cannot walk the list away from a good start. Rounds get longer as the gains get smaller.
"""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.files.errors import InputError
from rmtools.files.numerals import settled
from rmtools.provisioning.marginal_analysis import MarginalAnalysis
from rmtools.provisioning.options import Objective
from rmtools.provisioning.trials import Scores, Trials
from rmtools.report.wording import label
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.supply.constants import UNLIMITED

# Above the most runs that a model can ask for, so the final missions are fresh.
_FIRST_SEARCH_MISSION = 2**40
_USUAL_RUNS = 8_000
_USUAL_EVENTS = 4_000_000
_MOST_ROUNDS = (4, 2)
"""Of short rounds, and then of full ones."""
_SHORT_ROUND = 4
_MANY_COMPONENTS = 100
"""With more, a few units' exchange gains less than the full rounds can measure, so those are left out."""
_MOST_COMPONENTS = 10
_MOST_REMOVALS = (0, 1, 2, 4)
_CURVE_POINTS = 16
_WORTH_SAVING, _CLOSE_ENOUGH = 0.1, 0.02
"""The shares of the cost that start a bisection for a cheaper list, and that end it."""
_CLEAR_LEAD = 3.0
"""In standard errors."""
_GROWTH = 4


class _Exchange(NamedTuple):
    cost: float
    gain: float
    removals: int
    changes: tuple[tuple[int, int], ...]
    """Components, and the change in the stock of each."""


class Search:
    """The search for one objective. A stock is by component."""

    def __init__(
        self, trials: Trials, analysis: MarginalAnalysis, objective: Objective, runs: int | None
    ) -> None:
        self.trials, self.analysis, self.objective = trials, analysis, objective
        self.runs = runs or trials.runs_for(_USUAL_RUNS, _USUAL_EVENTS)
        self.short_runs = max(self.runs // _SHORT_ROUND, 2)
        self._rounds = list(zip((self.short_runs, self.runs), _MOST_ROUNDS, strict=True))
        if runs is None and len(analysis.cost) > _MANY_COMPONENTS:
            del self._rounds[1:]
        self._next_mission = _FIRST_SEARCH_MISSION
        self._levels: dict[tuple[int, ...], float] = {}

    def best(self, budget: float, rivals: Sequence[Integers]) -> Integers:
        """Return the best list found. `rivals` are other lists to start from, if they fit and fly better."""
        self._next_mission = _FIRST_SEARCH_MISSION
        budget *= 1 + 1e-12
        affordable = [
            stock for stock in rivals if self.analysis.cost @ stock <= budget and self._allows(stock)
        ]
        start = self.analysis.within(budget)
        stock = self._leader(start, affordable, self.runs)
        for runs, rounds in self._rounds:
            for _ in range(rounds):
                proposals = self._proposals(stock, budget, runs)
                if (leader := self._leader(stock, proposals, 2 * runs)) is stock:
                    break
                stock = leader
        return stock

    def challenged(self, stock: Integers, challenger: Integers) -> Integers:
        """Return a list that `best` found, unless another clearly leads it on new missions."""
        return self._leader(stock, [challenger], self.runs, _CLEAR_LEAD)

    def _allows(self, stock: Integers) -> bool:
        return self.analysis.constraints.allow(stock[:, None])

    def fly(self, stocks: Sequence[Integers]) -> Scores:
        """Fly some lists on the first missions of the search."""
        return self.trials.fly(stocks, _FIRST_SEARCH_MISSION, self.runs)

    def _level(self, stock: Integers) -> float:
        """Return a list's objective on the first missions. A bisection meets the same lists again."""
        if (key := tuple(stock.tolist())) not in self._levels:
            self._levels[key] = self.fly([stock]).level(0, self.objective).value
        return self._levels[key]

    def first_to_reach(self, target: float) -> Integers:
        """Return the first list in the formula's order that flies up to the target, or refuse it."""
        analysis, constraints, level = self.analysis, self.analysis.constraints, self._level
        count = len(analysis.costs)
        purchases = bisect.bisect_left(range(count), True, key=lambda n: level(analysis.after(n)) >= target)
        if purchases < count:
            return analysis.after(purchases)
        stock, most = analysis.after(count - 1), constraints.most_stock[:, 0]
        if (ceiling := level(most)) < target:
            given = (
                "the most that may be held" if ((most > 0) & (most < UNLIMITED)).any() else "unlimited stock"
            )
            message = f"no stock raises the {label(self.objective)} to {target}"
            raise InputError.of(f"{message}; {given} gives {settled(ceiling):.4f}")
        # The formula has missed some delay, such as a queue for the shop, so empty shelves get more.
        while (scores := self.fly([stock])).level(0, self.objective).value < target:
            more = np.minimum(stock + (scores.protection(0) < 1) * (1 + stock // 8), most)
            if (more == stock).all() or not self._allows(more):
                stock = self.best(math.inf, [stock])
                if (ceiling := level(stock)) >= target:
                    break
                message = f"no stock within the limits raises the {label(self.objective)} to {target}"
                raise InputError.of(f"{message}; the best list found gives {settled(ceiling):.4f}")
            stock = more
        return stock

    def cheapened(
        self,
        target: float,
        stock: Integers,
        rivals: Callable[[float], list[Integers]],
        *,
        only_for_much: bool,
    ) -> Integers:
        """Return a cheaper list that reaches the target, by bisection on cost, or else this one.

        One dear unit can carry the formula's order far past a target. `rivals` gives lists for a budget.
        With `only_for_much`, the list stands unless the first and largest step down succeeds.
        """
        analysis, cost, given = self.analysis, self.analysis.cost, stock
        too_little, budget = float(analysis.costs[0]), (1 - _WORTH_SAVING) * float(cost @ stock)
        while too_little < budget <= (1 - _CLOSE_ENOUGH) * (cost @ stock):
            share = (budget - analysis.costs[0]) / (cost @ stock - analysis.costs[0])
            thinned = analysis.low + (share * (stock - analysis.low)).astype(np.int64)
            lists = [one for one in (analysis.within(budget), *rivals(budget), thinned) if self._allows(one)]
            reaching = [one for one in lists if self._level(one) >= target]
            if only_for_much and not reaching and stock is given:
                break
            stock = min([stock, *reaching], key=lambda one: float(cost @ one))
            too_little = too_little if reaching else budget
            budget = (too_little + float(cost @ stock)) / 2
        return stock

    def topped_up(self, stock: Integers, reaches: Callable[[Integers], bool]) -> Integers:
        """Return a list with units added in the formula's order until it passes a test, if it ever does."""
        if reaches(stock):
            return stock
        cost, order = self.analysis.cost, self.analysis.additions(stock)
        outlays = cost @ (stock - self.analysis.low) + np.append(0.0, np.cumsum(cost[order]))

        def after(units: int) -> Integers:
            return stock + np.bincount(order[:units], minlength=len(stock))

        # Each test is a whole simulation, so steps too small to matter to the cost are not tried.
        step = _CLOSE_ENOUGH / _GROWTH * outlays[0]
        too_few, enough = 0, min(max(int(np.searchsorted(outlays, outlays[0] + step)) - 1, 1), len(order))
        while not reaches(after(enough)):
            if enough == len(order):
                return stock
            too_few, enough = enough, min(_GROWTH * enough, len(order))
        while enough - too_few > 1 and outlays[enough] - outlays[too_few + 1] > 2 * step:
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if reaches(after(middle)) else (middle, enough)
        return after(enough)

    def curve(self, most: int | None) -> tuple[list[Integers], Scores]:
        """Return lists spread along the formula's order, and how they fly."""
        costs = self.analysis.costs
        spread = np.linspace(costs[0], costs[-1], min(most or _CURVE_POINTS, 10 * len(costs)))
        stocks = [self.analysis.after(n) for n in np.unique(np.searchsorted(costs, spread))]
        return stocks, self.trials.fly(stocks, _FIRST_SEARCH_MISSION, self.short_runs)

    def _fly(self, stocks: Sequence[Integers], runs: int) -> Scores:
        self._next_mission += runs
        return self.trials.fly(stocks, self._next_mission - runs, runs)

    def _leader(
        self, holder: Integers, challengers: Sequence[Integers], runs: int, margin: float = 1.0
    ) -> Integers:
        """Return the holder, unless a challenger leads it by more than `margin` standard errors."""
        stocks = [holder, *(stock for stock in challengers if (stock != holder).any())]
        if len(stocks) == 1:
            return holder
        leads, errors = self._fly(stocks, runs).leads(self.objective)
        return stocks[int(np.argmax(leads * (leads > margin * errors)))]

    def _moves(self, stock: Integers) -> list[tuple[int, int]]:
        """Return the single changes to measure: of many, those that the formula finds most doubtful."""
        analysis, cost = self.analysis, self.analysis.cost
        wanted = np.argsort(-analysis.gains(stock, 1) / cost, kind="stable")
        spare = np.argsort(-analysis.gains(stock, -1) / cost, kind="stable")
        more = wanted[(stock < analysis.high)[wanted]][:_MOST_COMPONENTS].tolist()
        fewer = spare[(stock > analysis.low)[spare]][:_MOST_COMPONENTS].tolist()
        dearest = max((cost[kind] for kind in fewer), default=0.0)
        cheap = [
            kind for kind in more if cost[kind] <= dearest / 2 and stock[kind] + 2 <= analysis.high[kind]
        ]
        return [(kind, change) for kinds, change in ((more, 1), (cheap, 2), (fewer, -1)) for kind in kinds]

    def _proposals(self, stock: Integers, budget: float, runs: int) -> list[Integers]:
        moves, cost = self._moves(stock), self.analysis.cost
        gains, _ = self._fly([stock, *(_changed(stock, [move]) for move in moves)], runs).leads(
            self.objective
        )
        if self.analysis.constraints.limits:
            return self._within_limits(stock, budget, moves, gains[1:])
        options: dict[int, list[_Exchange]] = {}
        for (kind, change), gain in zip(moves, gains[1:], strict=True):
            options.setdefault(kind, []).append(
                _Exchange(change * cost[kind], gain, change < 0, ((kind, change),))
            )
        within = [one for one in _exchanges(list(options.values())) if one.cost <= budget - cost @ stock]
        # Gains add up only roughly, so modest exchanges are proposed beside the boldest.
        best = (max((one for one in within if one.removals <= most), key=_gain) for most in _MOST_REMOVALS)
        return [_changed(stock, changes) for changes in dict.fromkeys(one.changes for one in best)]

    def _within_limits(
        self, stock: Integers, budget: float, moves: list[tuple[int, int]], gains: Floats
    ) -> list[Integers]:
        """Return the best exchanges under several limits, for each number of removals."""
        from rmtools.spares.optimization.highs import best_subset

        if not moves:
            return []
        limits, (kinds, changes) = self.analysis.constraints.limits, np.array(moves).T
        amounts = np.array([self.analysis.cost, *(limit.amounts for limit in limits)])
        room = np.minimum(
            [budget, *(limit.most for limit in limits)] - amounts @ stock, 2 * amounts.sum(axis=1)
        )
        uses = np.vstack([amounts[:, kinds] * changes, changes < 0])
        found = (best_subset(gains, uses, np.append(room, most), kinds) for most in _MOST_REMOVALS)
        chosen = dict.fromkeys(tuple(moves[move] for move in one) for one in found if one is not None)
        proposals = (_changed(stock, one) for one in chosen)
        return [one for one in proposals if self._allows(one) and self.analysis.cost @ one <= budget]


def _gain(exchange: _Exchange) -> float:
    return exchange.gain


def _changed(stock: Integers, changes: Sequence[tuple[int, int]]) -> Integers:
    stock = stock.copy()
    for kind, change in changes:
        stock[kind] += change
    return stock


def _exchanges(options: list[list[_Exchange]]) -> list[_Exchange]:
    """Return the undominated ways to take at most one option of each component, by number of removals."""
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
