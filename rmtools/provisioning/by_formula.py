"""Evaluate and optimise a spares model, by formula."""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from rmtools.files.errors import InputError
from rmtools.provisioning.case import Case
from rmtools.provisioning.options import GOALS, Options
from rmtools.provisioning.policies import affordable_acim_stock, fault_warnings, money
from rmtools.provisioning.results import figures, measures, purchases, tables, views
from rmtools.provisioning.results.on_demand import OnDemand
from rmtools.provisioning.results.verdicts import bounds, verdict
from rmtools.report.figures import Figure, Series
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.spares.constraints import Goal, site_targets
from rmtools.spares.formulas.formula import Days
from rmtools.spares.optimization.marginal_analysis import Curve, Points
from rmtools.spares.optimization.planner import Answer, Planner, UnreachableError
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution

_NEGLIGIBLE_GAP = 1e-3
_USUAL_POINTS = 5_000
_POINTS_OVER_TIME = 24


class ByFormula:
    """Judges and chooses the stock lists of a spares model."""

    seed = runs = None

    def __init__(self, case: Case, execution: Execution, options: Options) -> None:
        options.refuse("spares", "objective", "search_runs")
        self.case, self.execution, self.options, self.formula = case, execution, options, case.formula
        self.objective = "worst_availability" if self.formula.dynamics else "availability"
        self._warnings: list[str] = []

    @cached_property
    def _planner(self) -> Planner:
        constraints = self.case.constraints(self.options.ownership)
        return Planner(self.case.network, self.formula, constraints, self.execution)

    def best(self, budget: float) -> Integers:
        """Return the list with the fewest backorders within a budget."""
        return self._for_budget(Goal(budget)).stock

    def _for_budget(self, goal: Goal) -> Answer:
        answer = self._planner.for_budget(goal)
        backorders, bound = answer.days.backorders[0], answer.least_backorders or 0.0
        # On an assembly of very many parts, buying unit by unit can edge out a narrowed search.
        if not self.formula.dynamics and backorders - bound > _NEGLIGIBLE_GAP * bound:
            with contextlib.suppress(InputError):
                days = self.formula.days(rival := affordable_acim_stock(self.case, goal.budget or 0.0))
                if (
                    self._planner.constraints.allow(rival)
                    and days.reach(goal)
                    and days.backorders[0] < backorders
                ):
                    return answer._replace(stock=rival, days=days)
        return answer

    def score(self, stocks: Sequence[Integers]) -> list[dict[str, Measure]]:
        """Return the measures of each list."""
        return [self._measures(self.formula.days(stock)) for stock in stocks]

    def warnings(self, policies: Collection[str]) -> list[str]:
        """Return the warnings for the lists of these policies."""
        return fault_warnings(self.case, policies)

    def curve(self) -> Series:
        """Return the cost-availability curve, to be drawn."""
        return figures.best_curve(self._points(self._planner.optimiser.curve))

    def _points(self, curve: Curve) -> Points:
        if not self.formula.dynamics:
            return curve.points(self.options.points or _USUAL_POINTS)
        shown = curve.spread(self.options.points or _POINTS_OVER_TIME)
        days = (self.formula.days(curve.stock(point)) for point in shown)
        return Points(
            curve.cost[shown], *np.array([(one.backorders.max(), one.availability.min()) for one in days]).T
        )

    def _measures(self, days: Days) -> dict[str, Measure]:
        if days.history:
            return measures.over_time(days.history, self.case.steady.days_per_unit)
        return measures.steady(days.by_item)

    def _tables(self, days: Days) -> OnDemand:
        targets = site_targets(self.case.steady, self.formula.network)
        if days.history:
            return tables.history_tables(days.history, self.case.steady.days_per_unit, targets)
        return tables.evaluation_tables(days.by_item, targets)

    def _summary_tables(self) -> list[str]:
        return ["sites"] if len(self.formula.network.sites.names) > 1 else []

    def _wording(self, *first: str) -> Wording:
        """Return the words of a result that leads with these measures, and then with the objective."""
        return measures.wording(*first, self.objective, over_time=self.formula.dynamics is not None)

    def _notes(self) -> list[str]:
        if not self.formula.dynamics:
            return [f"Method: {self.case.method}."]
        method = "metric" if self.case.method == "metric" else "vari-metric"
        return [
            f"Method: {method} with time-dependent pipelines (Dyna-METRIC). The worst figures are at the end "
            "of a period, and the others are means over the duration."
        ]

    def _figures(self, policy: str, days: Days, points: Points | None) -> Mapping[str, Figure]:
        if days.history:
            return figures.history_figures(days.history, self.case.steady.days_per_unit, policy, points)
        is_plain = not (points and (self.options.ownership != "discard" or self._planner.constraints.limits))
        return figures.steady_figures(self.case, policy, days.by_item, points, with_old_lists=is_plain)

    def run_evaluate(self) -> Result:
        """Return what the model's own stock achieves."""
        days = self.formula.days(self.case.entered_stock())
        return Result(
            program="spares evaluate",
            model=self.case.model,
            warnings=self.case.unmodelled(),
            measures=self._measures(days),
            wording=self._wording(),
            tables=self._tables(days),
            summary_tables=self._summary_tables(),
            summary_views=views.entered_stock(),
            main_table="stock",
            notes=self._notes(),
            figure_data=partial(self._figures, "entered", days, None),
        )

    def run_optimize(self) -> Result:
        """Return the best list for the goal, and the cost-availability curve."""
        case, constraints, options = self.case, self._planner.constraints, self.options
        # The curve comes first, since a distant goal traces it further than anyone would want to read.
        curve = self._planner.optimiser.curve
        answer, has_goal = self._answer()
        points, notes = self._points(curve), self._notes()
        if has_goal:
            notes.append(verdict(answer, options.protection))
        else:
            notes.append(
                "With no budget or target, the measures and the stock are those of the curve's last point."
            )
        if not constraints.are_simple:
            notes.append(
                "The curve keeps to the least and most stock at each site, but not to totals or limits."
            )
        if len(points.cost) < len(curve.cost) and not has_goal:
            notes.append(f"The curve has {len(curve.cost):,} points; --points sets how many the table holds.")
        result = tables.StockResult(
            program="spares optimize",
            model=case.model,
            stocked_model=partial(case.with_stock, answer.stock),
            warnings=[*case.unmodelled(), *self._warnings],
            measures=self._measures(answer.days) | bounds(answer),
            # The verdict gives the bounds in words.
            synonyms=list(bounds(answer)) if has_goal else (),
            wording=self._wording(options.outlay, *self._asked_for()),
            tables=self._tables(answer.days).adding(curve=partial(tables.rows, **points._asdict())),
            summary_tables=self._summary_tables() if has_goal else [],
            main_table="stock" if has_goal else "curve",
            notes=notes,
            figure_data=partial(self._figures, "optimize", answer.days, points),
        )
        return purchases.with_purchases(result, case, constraints, answer.stock, options)

    def _asked_for(self) -> list[str]:
        """Return the name of the measure that the goal is for, unless that is the availability."""
        prefix = "worst_" if self.formula.dynamics else ""
        return [prefix + name for name in self.options.given("fill_rate", "backorders")]

    def _answer(self) -> tuple[Answer, bool]:
        """Return the list for the options' goal, or else the model's, and whether there is a goal."""
        options, model, planner = self.options, self.case.steady, self._planner
        budget, target = (
            (options.budget, options.target) if options.given(*GOALS) else (model.budget, model.target)
        )
        goal = Goal(
            None, target, options.backorders, options.fill_rate, site_targets(model, self.formula.network)
        )
        if options.protection:
            return planner.for_protection(options.protection, goal), True
        if budget is None and goal == Goal():
            answer = planner.unbudgeted()
            return answer, answer.least_backorders is not None
        if budget is None:
            return planner.for_targets(goal), True
        whole = budget + self.case.cost(planner.constraints.owned)
        try:
            within = self._for_budget(Goal(whole, site_targets=goal.site_targets))
        except UnreachableError:
            needed = (
                planner.for_targets(Goal(site_targets=goal.site_targets)).days.by_item.cost - whole + budget
            )
            self._warnings.append(
                f"the sites' targets need a budget of {money(needed)}; this list has the fewest backorders "
                f"for {money(budget)}, and does not meet them"
            )
            return self._for_budget(Goal(whole)), True
        # A model with both stops at whichever comes first, as ACIM does.
        if target and within.days.reach(goal):
            cheapest = planner.for_targets(goal)
            return min(cheapest, within, key=lambda answer: answer.days.by_item.cost), True
        return within, True
