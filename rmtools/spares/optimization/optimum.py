"""The stock list with the fewest backorders for a budget, and a bound on how far any other could beat it.

The curve gives a list within the budget and the Lagrange multiplier there. A better list can only be made of
families' lists that are near their best at that multiplier, so those are searched for, and combined exactly.
Families too large for that are searched again, close around the best list so far.
"""

import bisect
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rmtools.spares.formulas.evaluation import Evaluation, evaluate
from rmtools.spares.network import Network
from rmtools.spares.optimization.candidates import Box, SearchSpec
from rmtools.spares.optimization.knapsack import select
from rmtools.spares.optimization.lagrangian import LagrangianBound, Relaxation
from rmtools.spares.optimization.marginal_analysis import Catalogue, Curve, catalogue
from rmtools.spares.optimization.pareto import TooManyListsError
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.execution import Execution

_CURVE_ENDS = (1e-4, 1e-8, 1e-16, 1e-32)
"""The curve ends where a unit of the dearest item removes the first of these, unless a goal needs more."""
_ROUNDING = 1e-12
_LEFT_OVER = 1e-12
_PROVEN = 1e-9
_MOST_CLOSER_LOOKS = 4
_COST_TOLERANCE = 1e-5
_UNPROVEN_COST_TOLERANCE = 2e-3


class Optimum(NamedTuple):
    """The best list found for a budget."""

    evaluation: Evaluation
    lower_bound: float
    """No list within the budget has fewer backorders."""
    lagrangian: LagrangianBound | None = None
    """Given where some families are too large to search in full."""

    @property
    def gap(self) -> float:
        """How far its EBO may be above the least."""
        return self.evaluation.backorders - self.lower_bound


class _Best:
    """The best list found for a budget, and what is known of how far it can be bettered."""

    def __init__(self, hulls: Catalogue, picks: Integers, spec: SearchSpec, execution: Execution) -> None:
        self.lists, self.picks, self.spec, self.execution = hulls, picks, spec, execution
        self.floor = self.bound = self._floor(hulls)
        self.narrowed = hulls.tops[~hulls.exhaustive]

    def _floor(self, lists: Catalogue) -> float:
        return float(lists.least(self.spec.multiplier).sum()) - self.spec.multiplier * self.spec.budget

    @property
    def backorders(self) -> float:
        """The list's EBO."""
        return float(self.lists.backorders[self.picks].sum())

    @property
    def is_proven(self) -> bool:
        """Whether the bound meets them."""
        return self.backorders - self.bound <= _PROVEN * self.backorders

    def improve(self, share: float, box: Box | None = None) -> bool:
        """Search with this share of the slack that a better list could have. Return whether one was found."""
        if self.is_proven:
            return False
        slack = share * max(self.backorders - self.floor, 0.0)
        try:
            near = catalogue(self.lists.network, self.spec._replace(slack=slack, box=box), self.execution)
        except TooManyListsError:
            return False
        better, complete = select(near, self.spec.budget, self.backorders * (1 - _ROUNDING))
        if better is not None:
            self.lists, self.picks = near, better
        self.floor = self._floor(near)
        if box is None:
            self.narrowed = near.tops[~near.exhaustive]
            if not len(self.narrowed):
                self.bound = max(self.bound, self.floor + slack * complete)
        return better is not None


class Optimiser:
    """Marginal analysis on one network, made exact by a knapsack."""

    def __init__(self, network: Network, method: str, execution: Execution) -> None:
        self.network, self.method, self.execution = network, method, execution
        self._ends = iter(_CURVE_ENDS)
        self._extend()

    def _extend(self) -> bool:
        """Trace the curve further, if it is not yet at its very end."""
        if (end := next(self._ends, None)) is None:
            return False
        scale = min(1.0, float(self.network.unstocked_pipeline.max())) or 1.0
        multiplier = max(end * scale / float(self.network.cost.max()), 1e-200)
        self.curve = Curve(catalogue(self.network, SearchSpec(self.method, multiplier), self.execution))
        self._relaxation = Relaxation(self.curve.hulls, self.execution)
        return True

    def _evaluate(self, lists: Catalogue, picks: Integers) -> Evaluation:
        return evaluate(self.network.one_by_one, lists.stock(picks), self.method)

    def at_point(self, point: int) -> Evaluation:
        """Return what the list at a point of the curve achieves."""
        return self._evaluate(self.curve.hulls, self.curve.picks(point))

    def for_budget(self, budget: float) -> Optimum:
        """Return the list with the least EBO within a budget."""
        budget = max(budget * (1 + _ROUNDING), float(self.curve.cost[0]))
        while self.curve.cost[-1] <= budget:
            if not self._extend():
                last = self.at_point(len(self.curve.steps))
                # Whatever backorders are left are those of items that can hold no more.
                is_whole = self.curve.hulls.exhaustive.all() and last.backorders > _LEFT_OVER
                return Optimum(last, last.backorders if is_whole else 0.0)
        hulls = self.curve.hulls
        multiplier = self.curve.gain_per_cost(self.curve.last_within(budget))
        best = _Best(
            hulls,
            self.curve.filled(budget),
            SearchSpec(self.method, multiplier, budget=budget),
            self.execution,
        )
        lagrangian = None if hulls.exhaustive.all() else self._relaxation.lagrangian(multiplier)
        if lagrangian:
            best.bound = lagrangian.backorders(budget)
        # A narrow search first: it is cheap, and what it finds narrows the full one.
        for share in (1 / 16, 1 + _PROVEN):
            best.improve(share)
        for _ in range(_MOST_CLOSER_LOOKS):
            if not (len(best.narrowed) and best.improve(1.0, self._around(best))):
                break
        if lagrangian and not len(best.narrowed):
            lagrangian = LagrangianBound(
                np.append(lagrangian.multipliers, multiplier),
                np.append(lagrangian.least, best.floor + multiplier * budget),
            )
        evaluation = self._evaluate(best.lists, best.picks)
        return Optimum(
            evaluation, evaluation.backorders if best.is_proven else max(best.bound, 0.0), lagrangian
        )

    def _around(self, best: "_Best") -> Box:
        """Return a box close around the best list for the narrowed families, and open for the rest."""
        stock, entry = best.lists.stock(best.picks), self.network.one_by_one.sites.entry
        by_site = [stock[:, entry == site] for site in range(len(self.network.sites.names))]
        low, high = (np.stack([end(held, axis=1) for held in by_site], axis=1) for end in (np.min, np.max))
        reach = 1 + (np.sqrt(high) / 4).astype(np.int64)
        close = np.isin(self.network.top, best.narrowed)[:, None]
        return Box(np.maximum(low - reach, 0) * close, np.where(close, high + reach, np.inf))

    def for_goal(self, reached: Callable[[Evaluation], bool]) -> Optimum | None:
        """Return the best list for the least budget at which it reaches the goal; None if no budget does."""
        while not reached(self.at_point(len(self.curve.steps))):
            if not self._extend():
                return None
        costs = self.curve.cost
        point = bisect.bisect_left(range(len(costs)), True, key=lambda n: reached(self.at_point(n)))
        low, high = float(costs[max(point - 1, 0)]), float(costs[point])
        on_curve = self.at_point(point)
        best = self.for_budget(high)
        if not reached(best.evaluation):
            best = best._replace(evaluation=on_curve)
        while high - low > high * (_UNPROVEN_COST_TOLERANCE if best.gap else _COST_TOLERANCE):
            trial = self.for_budget(middle := (low + high) / 2)
            if reached(trial.evaluation):
                best, high = trial, trial.evaluation.cost
            else:
                low = middle
        return best
