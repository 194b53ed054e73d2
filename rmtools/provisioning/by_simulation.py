"""Evaluate and optimise a sortie model's stock, by flying it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from rmtools.files.errors import InputError
from rmtools.provisioning.case import Case
from rmtools.provisioning.exchange import Search
from rmtools.provisioning.marginal_analysis import MarginalAnalysis, mission_pipelines
from rmtools.provisioning.options import Objective, Options
from rmtools.provisioning.policies import POLICY_NAMES, fault_warnings, old_lists
from rmtools.provisioning.results import figures, measures, tables, views
from rmtools.provisioning.results.purchases import with_purchases
from rmtools.provisioning.trials import MEASURES, Scores, Trials
from rmtools.report.contents import Table, table
from rmtools.report.figures import Figure, Series
from rmtools.report.result import Result
from rmtools.report.wording import label
from rmtools.spares.constraints import Constraints
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.model import Sortie
from rmtools.tiger.results.faults import flying_faults
from rmtools.tiger.stock import cost_of

_SIMULATED_NOTE = (
    "The stock table's backorders, fill rates and protection are simulated means over the mission."
)


class BySimulation:
    """Judges and chooses the stock lists of a sortie model."""

    def __init__(self, case: Case, model: Sortie, execution: Execution, options: Options) -> None:
        options.refuse("sortie", "backorders")
        self.case, self.model, self.options = case, model, options
        self.trials = Trials(model, execution)
        flies = not math.isnan(self.trials.simulation.flight_divisor)
        if options.objective == "flight_availability" and not flies:
            raise InputError.of("nothing flies in this model, so it has no flight availability", ("day",))
        self.objective: Objective = options.objective or ("flight_availability" if flies else "availability")
        self.seed: int | None = model.stream_seed
        self.runs: int | None = None
        self._faults_met: set[str] = set()
        self._shortfalls: list[str] = []
        self._checks: dict[bytes, Scores] = {}

    @cached_property
    def _constraints(self) -> Constraints:
        return self.case.constraints(self.options.ownership)

    @cached_property
    def _is_plain(self) -> bool:
        """Whether the first release could state this problem. Users keep its lists, so they must stand."""
        has_most = any(part.max_stock is not None for part in self.model.components.values())
        is_bound = has_most or self._constraints.limits or self._constraints.low.any()
        is_bought_anew = self.options.ownership == "discard"
        return is_bought_anew and not is_bound and self.objective != "aircraft_availability"

    @cached_property
    def _search(self) -> Search:
        network = self.case.network
        analysis = MarginalAnalysis(self.model, network, self._constraints, at_mean_tempo=self._is_plain)
        return Search(self.trials, analysis, self.objective, self.options.search_runs)

    @cached_property
    def _surge_analyses(self) -> list[MarginalAnalysis]:
        """The formula that follows the surges and cuts, if the search's own leaves any out."""
        is_wanted = self._is_plain and (self.model.surges or self.model.supply.cuts)
        return [MarginalAnalysis(self.model, self.case.network, self._constraints)] if is_wanted else []

    def _steady_best(self, budget: float) -> Integers:
        """Return the list with the fewest backorders in the steady state, within the bounds on each item."""
        from rmtools.spares.optimization.optimum import Optimiser

        network = self._constraints.bounding(self.case.network)
        return Optimiser(network, self.case.method, Execution(1)).for_budget(budget).evaluation.stock

    def _cheapened(self, target: float, stock: Integers) -> Integers:
        def rivals(budget: float) -> list[Integers]:
            return [self._steady_best(budget)[:, 0], *(one.within(budget) for one in self._surge_analyses)]

        return self._search.cheapened(target, stock[:, 0], rivals, only_for_much=self._is_plain)[:, None]

    def _passes(self, target: float, stock: Integers) -> bool:
        return self._checked([stock]).level(0, self.objective).value >= target

    def _finished(self, target: float, start: Integers) -> Integers:
        """Return a list after the exchanges at its cost, topped up if the check shows the target missed."""
        stock = self.best(self.case.cost(start), start)
        return self._search.topped_up(stock[:, 0], partial(self._passes, target))[:, None]

    def _for_target(self, target: float) -> tuple[Integers, float]:
        """Return the cheapest list found for a target, and the budget to give the old policies."""
        cost, first = self.case.cost, self._search.first_to_reach(target)[:, None]
        if not self._is_plain:
            stock = self._finished(target, self._cheapened(target, first))
            return stock, cost(stock)
        stock = self.best(cost(first), first)
        if cost(cheaper := self._cheapened(target, stock)) < cost(stock):
            cheaper = self._finished(target, cheaper)
            if cost(cheaper) < cost(stock) and self._passes(target, cheaper):
                return cheaper, cost(cheaper)
        return stock, cost(first)

    def best(self, budget: float, *starts: Integers) -> Integers:
        """Return the best list found for a budget, which counts the owned stock too."""
        case, constraints = self.case, self._constraints
        constraints.check_budget(budget, case.network)
        rivals = list(starts)
        if math.isfinite(budget):
            rivals += [self._steady_best(budget), case.entered_stock(), *old_lists(case, budget).values()]
        best = self._search.best(budget, [stock[:, 0] for stock in rivals])
        for analysis in self._surge_analyses:
            best = self._search.challenged(best, analysis.within(budget))
        return best[:, None]

    def score(self, stocks: Sequence[Integers]) -> list[dict[str, Measure]]:
        """Return each list's measures, with its `lead` over the first in the objective."""
        return self._leads(stocks, self._flown(stocks))

    def _checked(self, stocks: Sequence[Integers]) -> Scores:
        key = np.array(stocks, np.int64).tobytes()
        if key not in self._checks:
            self._checks[key] = self.trials.score(stocks)
        return self._checks[key]

    def _flown(self, stocks: Sequence[Integers]) -> Scores:
        scores = self._checked(stocks)
        self.runs = scores.runs
        self._shortfalls = self._shortfalls or StoppingRule.of(self.model).warnings(
            scores.every_level(), scores.runs
        )
        for stock in stocks:
            self._faults_met.update(flying_faults(self.model, stock[:, 0].tolist()))
        return scores

    def _leads(self, stocks: Sequence[Integers], scores: Scores) -> list[dict[str, Measure]]:
        return [
            self._measures(stock, scores, number) | {"lead": scores.lead(number, self.objective)}
            for number, stock in enumerate(stocks)
        ]

    def warnings(self, policies: Collection[str]) -> list[str]:
        """Return the warnings for the lists scored so far, which these policies gave."""
        warnings = fault_warnings(self.case, policies, self._faults_met)
        warnings += self._shortfalls
        if self.model.more_timelines:
            warnings.append("only the first timeline is flown; `tiger` flies the others")
        return warnings

    def _measures(self, stock: Integers, scores: Scores, number: int) -> dict[str, Measure]:
        return {
            "cost": Measure(cost_of(self.model, stock.ravel().tolist())),
            "backorders": Measure(scores.backorders(number).value),
            **scores.levels(number),
            self.objective: scores.level(number, self.objective),
        }

    @cached_property
    def _curve(self) -> list[dict[str, Measure]]:
        stocks, scores = self._search.curve(self.options.points)
        return [self._measures(stock, scores, number) for number, stock in enumerate(stocks)]

    def curve(self) -> Series:
        """Return the lists by formula and how they fly, to be drawn."""
        return figures.estimates("Lists by formula, flown", self._curve, self.objective, "line")

    def run_evaluate(self) -> Result:
        """Return how the model's own stock flies."""
        return self._result("evaluate", {"entered": self.case.entered_stock()}, {})

    def run_optimize(self) -> Result:
        """Return the best list found for the goal, flown on missions that the search never saw."""
        case, options, constraints = self.case, self.options, self._constraints
        if options.fill_rate or options.protection:
            stock = self._for_shelves()[:, None]
            lists = {"optimize": stock}
        else:
            if options.target is not None:
                stock, budget = self._for_target(options.target)
            elif options.budget is not None or constraints.limits:
                budget = math.inf if options.budget is None else options.budget + case.cost(constraints.owned)
                stock = self.best(budget)
            else:
                goals = "--budget, --target, --fill-rate or --protection"
                raise InputError.of(f"a search on a sortie model needs {goals}, or the key `limits`")
            lists = {"optimize": stock}
            # The old policies know of no bounds, so under any they are no fair rivals.
            if not (constraints.limits or constraints.low.any()):
                lists |= old_lists(case, budget)
        result = self._result("optimize", lists, {"curve": table(self._curve)})
        result = replace(result, warnings=[*result.warnings, *self._misses(result)])
        return with_purchases(result, case, constraints, stock, options)

    def _misses(self, result: Result) -> list[str]:
        """Return a warning if the checked estimate is below the target or the fill rate asked for."""
        options = self.options
        name, goal = (
            ("fill_rate", options.fill_rate) if options.fill_rate else (self.objective, options.target)
        )
        if goal is None or not (found := result.measures[name].value) < goal:
            return []
        cure = "ask for a little more, or raise --search-runs"
        if self._is_plain and options.target:
            cure = "to top it up, save it with --write-model and optimize that model with --keep-stock"
        shown = math.floor(found * 1e4) / 1e4
        return [f"the list misses the goal of {goal}: its checked {label(name)} is {shown:.4f}; {cure}"]

    def _for_shelves(self) -> Integers:
        from rmtools.provisioning.fill_rate import filling_stock, protecting_stock

        fly, constraints, network = self._search.fly, self._constraints, self.case.network
        if self.options.fill_rate:
            return filling_stock(fly, self.options.fill_rate, network.cost, constraints)
        level = self.options.protection or 0.0
        stock = protecting_stock(fly, level, constraints)
        constraints.check_protection(level, stock[:, None], fly([stock]).protection(0)[:, None], network)
        return stock

    def _stock_table(self, stock: Integers, scores: Scores) -> Table:
        network, parts = self.case.network, self.model.components.values()
        pipelines, demands = mission_pipelines(self.model, network)[0], scores.by_component("demands")[0]
        rows = tables.stock_table(
            network,
            stock,
            pipeline_mean=pipelines.mean(axis=1),
            pipeline_variance=pipelines.mean(axis=1) + pipelines.var(axis=1),
            backorders=scores.by_component("backorder_hours")[0] / scores.runs / scores.hours,
            fill_rate=scores.by_component("filled")[0] / np.where(demands > 0, demands, math.nan),
            protection=scores.protection(0),
        )
        for row, units, part in zip(rows, stock[:, 0].tolist(), parts, strict=True):
            row |= {"stock": "unlimited", "cost": None} if units == UNLIMITED else {"cost": units * part.cost}
        return rows

    def _result(self, program: str, lists: dict[str, Integers], more: dict[str, Table]) -> tables.StockResult:
        """Return the result. The first list is the answer, and the others are shown beside it."""
        stocks = list(lists.values())
        flown = self._flown(stocks)
        scores = dict(zip(lists, self._leads(stocks, flown), strict=True))
        score, notes = next(iter(scores.values())), [_SIMULATED_NOTE]
        if program == "optimize":
            more = {"policies": table({"policy": name, **one} for name, one in scores.items()), **more}
            notes.append("The search used other missions than these. The list is not proved to be the best.")
            if len(self._checks) > 1:
                notes[-1] += " These missions also decided whether it reaches the target."
        if len(lists) > 1:
            notes.append("A policy's lead is its difference from this list, mission by mission.")

        def drawn() -> dict[str, Figure]:
            points = [
                figures.estimates(POLICY_NAMES[name], [one], self.objective, "points")
                for name, one in scores.items()
                if math.isfinite(one["cost"].value)
            ]
            return {"curve": figures.curve_chart(self.curve(), points, self.objective)}

        found = {name: score[name] for name in ("flight_availability", "availability", "cost")}
        found |= {"backorders": flown.backorders(0), "fill_rate": flown.fill_rate(0)}
        if self.model.copies > 1 or self.objective == "aircraft_availability":
            found["aircraft_availability"] = flown.level(0, "aircraft_availability")
        leading = [self.options.outlay, *self.options.given("fill_rate")] if program == "optimize" else []
        others = {*MEASURES} - {self.objective}
        return tables.StockResult(
            program=f"spares {program}",
            model=self.model,
            stocked_model=partial(self.case.with_stock, stocks[0]),
            seed=self.seed,
            runs=self.runs,
            warnings=self.warnings(lists),
            measures=found,
            wording=measures.wording(*leading, self.objective),
            tables={"stock": self._stock_table(stocks[0], flown), **more},
            main_table="stock",
            summary_tables=["policies"] if len(lists) > 1 else [],
            summary_views=views.entered_stock() | {"policies": partial(views.narrowed, hidden=others)},
            notes=notes,
            figure_data=drawn,
        )
