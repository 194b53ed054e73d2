"""Evaluate and optimise a spares model, by formula."""

import contextlib
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial

from rmtools.files.errors import InputError
from rmtools.provisioning import results
from rmtools.provisioning.case import Case
from rmtools.provisioning.options import Options
from rmtools.provisioning.policies import affordable_acim_stock, fault_warnings, money
from rmtools.report.figures import Series
from rmtools.report.result import Result
from rmtools.spares.evaluation import Evaluation
from rmtools.spares.optimum import Optimiser, Optimum
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution

_NEGLIGIBLE_GAP = 1e-3


class Steady:
    objective = "availability"
    seed = runs = None

    def __init__(self, case: Case, execution: Execution, options: Options) -> None:
        options.refuse("spares", "objective", "search_runs")
        self.case, self.execution, self.options = case, execution, options

    @cached_property
    def _optimiser(self) -> Optimiser:
        return Optimiser(self.case.network, self.case.method, self.execution)

    def best(self, budget: float) -> Integers:
        return self._for_budget(budget).evaluation.stock

    def _for_budget(self, budget: float) -> Optimum:
        optimum = self._optimiser.for_budget(budget)
        # On an assembly of very many parts, buying unit by unit can edge out a narrowed search.
        if optimum.gap > _NEGLIGIBLE_GAP * optimum.lower_bound:
            with contextlib.suppress(InputError):
                rival = self.case.evaluate(affordable_acim_stock(self.case, budget))
                if rival.backorders < optimum.evaluation.backorders:
                    return optimum._replace(evaluation=rival)
        return optimum

    def score(self, stocks: Sequence[Integers]) -> list[dict[str, Measure]]:
        return [results.measures(self.case.evaluate(stock)) for stock in stocks]

    def warnings(self, policies: Collection[str]) -> list[str]:
        return fault_warnings(self.case, policies)

    def curve(self) -> Series:
        return results.best_curve(self._optimiser.curve.points(results.USUAL_POINTS))

    def run_evaluate(self) -> Result:
        evaluation = self.case.evaluate(self.case.entered_stock())
        return Result(
            program="spares evaluate",
            model=self.case.model,
            measures=results.measures(evaluation),
            tables=results.evaluation_tables(evaluation),
            main_table="stock",
            notes=[f"Method: {self.case.method}."],
            figures=partial(results.steady_figures, self.case, "entered", evaluation),
        )

    def run_optimize(self) -> Result:
        # The curve comes first, since a distant goal traces it further than anyone would want to read.
        curve = self._optimiser.curve
        optimum = self._optimum()
        evaluation = optimum.evaluation if optimum else self._optimiser.at_point(len(curve.steps))
        points = curve.points(self.options.points or results.USUAL_POINTS)
        measures, notes = results.measures(evaluation), [f"Method: {self.case.method}."]
        if optimum:
            measures |= {"lower_bound": Measure(optimum.lower_bound), "gap": Measure(optimum.gap)}
            notes.append(_verdict(optimum))
        else:
            notes.append(
                "With no budget or target, the measures and the stock are those of the curve's last point."
            )
        if len(points.cost) < len(curve.cost):
            notes.append(f"The curve has {len(curve.cost):,} points; --points sets how many the table holds.")
        return results.StockResult(
            program="spares optimize",
            model=self.case.model,
            stocked_model=partial(self.case.with_stock, evaluation.stock),
            measures=measures,
            tables=results.evaluation_tables(evaluation) | {"curve": results.rows(**points._asdict())},
            main_table="stock" if optimum else "curve",
            notes=notes,
            figures=partial(results.steady_figures, self.case, "optimize", evaluation, points),
        )

    def _optimum(self) -> Optimum | None:
        options, model = self.options, self.case.steady
        if options.given("budget", "target", "backorders", "fill_rate"):
            budget, target = options.budget, options.target
        else:
            budget, target = model.budget, model.target
        within = None if budget is None else self._for_budget(budget)
        reached = _goal(target, options.backorders, options.fill_rate)
        # A model with both stops at whichever comes first, as ACIM does.
        if reached is None or (within and not reached(within.evaluation)):
            return within
        if (optimum := self._optimiser.for_goal(reached)) is None:
            raise InputError.of("no stock reaches this goal, because some items or sites hold none")
        return optimum


def _goal(
    availability: float | None, backorders: float | None, fill_rate: float | None
) -> Callable[[Evaluation], bool] | None:
    if availability:
        return lambda evaluation: evaluation.availability >= availability
    if backorders:
        return lambda evaluation: evaluation.backorders <= backorders
    if fill_rate:
        return lambda evaluation: not evaluation.fill_rate < fill_rate
    return None


def _verdict(optimum: Optimum) -> str:
    if not optimum.gap:
        return "This list is optimal: no other within the budget has fewer backorders."
    verdict = (
        f"This list is not proved optimal, but no other within the budget has fewer than "
        f"{optimum.lower_bound:.6g} backorders, so it is within {optimum.gap:.3g} of the best."
    )
    if optimum.lagrangian:
        evaluation = optimum.evaluation
        saving = evaluation.cost - optimum.lagrangian.cost(evaluation.backorders)
        verdict += f" A list that does as well could save at most {money(max(saving, 0.0))}."
    return verdict
