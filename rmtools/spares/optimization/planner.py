"""The best stock list of a spares model for any goal, by the quickest search that can find it.

Marginal analysis and a knapsack answer a budget in the steady state, within bounds at each site. Their list
starts the integer program, which takes everything else.
"""

import bisect
import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rmtools.files.errors import InputError
from rmtools.files.numerals import settled
from rmtools.spares.constraints import Constraints, Goal
from rmtools.spares.formulas.formula import Days, Formula
from rmtools.spares.network import Network
from rmtools.spares.optimization.lagrangian import LagrangianBound
from rmtools.spares.optimization.optimum import Optimiser
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.execution import Execution

if TYPE_CHECKING:
    from rmtools.spares.optimization.constrained import Plan

_MOST_POLISHED = 200
"""Items times the square of the sites. Beyond this, a cheaper list than the curve's saves too little."""
_MOST_NAMED = 4


class UnreachableError(InputError):
    """No list was found that meets the targets."""


class Answer(NamedTuple):
    """A list, and what is known of how far it can be bettered."""

    stock: Integers
    days: Days
    least_backorders: float | None = None
    """No list that costs as little, or is within the budget, has fewer in its worst period."""
    least_cost: float | None = None
    """No list that meets the targets costs less."""
    lagrangian: LagrangianBound | None = None
    rivals: str = "budget"
    """What the lists that `least_backorders` speaks of are within, in words."""


class Planner:
    """`network` has a column for each entry under `sites`; stocks are by item and single site."""

    def __init__(
        self, network: Network, formula: Formula, constraints: Constraints, execution: Execution
    ) -> None:
        self.network, self.formula, self.constraints, self.execution = (
            network,
            formula,
            constraints,
            execution,
        )

    @cached_property
    def optimiser(self) -> Optimiser:
        """Marginal analysis within the bounds at each site. Through a surge it sees the longest pipelines."""
        constraints, dynamics = self.constraints, self.formula.dynamics
        network = (
            constraints.bounding_singly(dynamics.peak) if dynamics else constraints.bounding(self.network)
        )
        return Optimiser(network, self.formula.method, self.execution)

    def _nearest(self, goal: Goal, *starts: Integers, multiplier: float = 0.0) -> "Plan":
        from rmtools.spares.optimization.constrained import ConstrainedSearch

        search = ConstrainedSearch(self.formula, self.constraints, goal, multiplier)
        return search.run(*map(self.constraints.topped_up, (*starts, self.constraints.low)))

    def _search(self, goal: Goal, *starts: Integers, multiplier: float = 0.0) -> "Plan":
        plan = self._nearest(goal, *starts, multiplier=multiplier)
        if plan.breaks_limits:
            raise InputError.of("no list was found that holds each item's least stock within the limits")
        if plan.shortfall:
            raise UnreachableError.of(self._why_not(goal, plan))
        return plan

    def _why_not(self, goal: Goal, nearest: "Plan") -> str:
        """Return the ceiling of a target that is out of reach by itself, or else what misses them least."""
        network, missed = self.formula.network, _missed_targets(goal, nearest.days)
        together = _figures(missed, nearest.days, network)
        if goal.budget is not None:
            return f"no stock within the budget reaches this goal; the nearest list gives {together}"
        # A list that balances several shortfalls is below the ceiling of each. Sites are tried first.
        for one in missed[::-1][:_MOST_NAMED]:
            best = nearest if one == goal else self._nearest(one, nearest.stock)
            if best.shortfall:
                ceiling = _figures([one], best.days, network)
                return f"no stock within the limits reaches this goal; the best list found gives {ceiling}"
        return f"no stock within the limits meets all the targets at once; the nearest list gives {together}"

    def for_budget(self, goal: Goal) -> Answer:
        """Return the list with the fewest backorders within the budget that meets the sites' targets."""
        budget = goal.budget or 0.0
        self.constraints.check_budget(budget, self.formula.network)
        bound = 0.0
        if self.formula.dynamics:
            curve = self.optimiser.curve
            start = curve.hulls.stock(curve.filled(max(budget, curve.cost[0])))
        else:
            optimum = self.optimiser.for_budget(budget)
            start, bound, days = (
                optimum.evaluation.stock,
                optimum.lower_bound,
                Days.steady(optimum.evaluation),
            )
            if self.constraints.allow(start) and days.reach(goal):
                return Answer(start, days, bound, lagrangian=optimum.lagrangian)
        plan = self._search(goal, start)
        rivals = (
            "budget"
            + " and the targets" * bool(goal.site_targets)
            + " and the limits" * (not self.constraints.are_simple)
        )
        return Answer(
            plan.stock, plan.days, plan.objective if plan.is_proven else max(plan.bound, bound), rivals=rivals
        )

    def unbudgeted(self) -> Answer:
        """Return the list with the fewest backorders within the limits, buying as far as the curve goes."""
        curve = self.optimiser.curve
        start, multiplier = curve.stock(len(curve.steps)), curve.hulls.spec.multiplier
        if not self.constraints.limits and self.constraints.allow(start):
            return Answer(start, self.formula.days(start))
        plan = self._search(Goal(math.inf), start, multiplier=multiplier)
        backorders = float(plan.days.backorders.max())
        gap = 0.0 if plan.is_proven else plan.objective - plan.bound
        return Answer(plan.stock, plan.days, max(backorders - gap, 0.0), rivals="limits and this cost")

    def for_targets(self, goal: Goal) -> Answer:
        """Return the cheapest list that meets every target."""
        formula, network = self.formula, self.formula.network
        if not (ceiling := formula.ceiling(self.constraints)).reach(goal):
            missed = _figures(_missed_targets(goal, ceiling), ceiling, network)
            raise UnreachableError.of(f"no stock reaches this goal; the most that may be held gives {missed}")
        optimum = None
        if self.constraints.are_simple and not (formula.dynamics or goal.fill_rate or goal.site_targets):
            optimum = self.optimiser.for_goal(lambda evaluation: Days.steady(evaluation).reach(goal))
        if optimum and len(network.items) * len(network.sites.names) ** 2 > _MOST_POLISHED:
            evaluation = optimum.evaluation
            return Answer(
                evaluation.stock,
                Days.steady(evaluation),
                optimum.lower_bound,
                None,
                optimum.lagrangian,
                "cost",
            )
        plan = self._search(goal, optimum.evaluation.stock if optimum else self._first_on_curve(goal))
        answer = Answer(plan.stock, plan.days, least_cost=plan.objective if plan.is_proven else plan.bound)
        if formula.dynamics:
            return answer
        if not optimum or (optimum.evaluation.stock != plan.stock).any():
            optimum = self.optimiser.for_budget(plan.objective)
        return answer._replace(least_backorders=min(optimum.lower_bound, float(plan.days.backorders[0])))

    def _first_on_curve(self, goal: Goal) -> Integers:
        curve, days = self.optimiser.curve, self.formula.days
        points = range(len(curve.steps))
        return curve.stock(
            bisect.bisect_left(points, True, key=lambda point: days(curve.stock(point)).reach(goal))
        )

    def for_protection(self, level: float, goal: Goal) -> Answer:
        """Return the least stock that gives each item this protection, and more if the goal needs it."""
        stock = self.formula.protecting_stock(level, self.constraints)
        days = self.formula.days(stock)
        self.constraints.check_protection(level, stock, days.protection, self.formula.network)
        raised = self.constraints.at_least(stock)
        if raised.allow(stock) and days.reach(goal):
            return Answer(stock, days)
        answer = Planner(self.network, self.formula, raised, self.execution).for_targets(goal)
        return Answer(answer.stock, answer.days)


def _missed_targets(goal: Goal, days: Days) -> list[Goal]:
    """Return each target that is missed as a goal of its own: those of the fleet, and then the sites'."""
    each = [
        Goal(backorders=goal.backorders),
        Goal(availability=goal.availability),
        Goal(fill_rate=goal.fill_rate),
    ]
    targets = np.array(goal.site_targets or 0.0)
    for site in np.flatnonzero(days.site_availability.min(axis=0) < targets)[: _MOST_NAMED + 1]:
        each.append(
            Goal(site_targets=tuple(np.where(np.arange(len(targets)) == site, targets, 0.0).tolist()))
        )
    return [one for one in each if not days.reach(one)]


def _figures(targets: list[Goal], days: Days, network: Network) -> str:
    """Return, in words, what a list achieves for each of these single targets."""

    def words(target: Goal) -> str:
        if target.backorders:
            return f"{settled(days.backorders.max()):.6g} backorders"
        if target.fill_rate:
            return f"a fill rate of {settled(days.fill_rate.min()):.6g}"
        if target.availability:
            return f"an availability of {settled(days.availability.min()):.6g}"
        site = int(np.argmax(target.site_targets))
        lowest = days.site_availability[:, site].min()
        return f"an availability of {settled(lowest):.6g} at {network.sites.names[site]}"

    worst = " on the worst day" * (len(days.backorders) > 1)
    return ", ".join(map(words, targets[:_MOST_NAMED])) + ", ..." * (len(targets) > _MOST_NAMED) + worst
