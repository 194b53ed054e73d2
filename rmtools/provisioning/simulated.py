"""Evaluate and optimise a sortie model's stock, by flying it."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property, partial

from rmtools.files.errors import InputError
from rmtools.provisioning import results
from rmtools.provisioning.case import Case
from rmtools.provisioning.exchange import Search
from rmtools.provisioning.marginal_analysis import MarginalAnalysis
from rmtools.provisioning.options import Objective, Options
from rmtools.provisioning.policies import fault_warnings
from rmtools.provisioning.trials import Trials
from rmtools.report.contents import Table, table
from rmtools.report.figures import Figure, Series
from rmtools.report.numbers import label
from rmtools.report.result import Result
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.model import Sortie
from rmtools.tiger.results.faults import flying_faults
from rmtools.tiger.stock import cost_of

_BACKORDERS_NOTE = "Availabilities are simulated. Backorders and fill rates are steady-state formulas."


class Fleet:
    def __init__(self, case: Case, model: Sortie, execution: Execution, options: Options) -> None:
        options.refuse("sortie", "backorders", "fill_rate")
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

    @cached_property
    def _search(self) -> Search:
        analysis = MarginalAnalysis(self.model, self.case.network)
        return Search(self.trials, analysis, self.objective, self.options.search_runs)

    def best(self, budget: float) -> Integers:
        from rmtools.spares.optimum import Optimiser

        case = self.case
        steady = Optimiser(case.network, case.method, Execution(1)).for_budget(budget).evaluation.stock
        rivals = [steady, case.entered_stock(), *results.old_lists(case, budget).values()]
        return self._search.best(budget, [stock[:, 0] for stock in rivals])[:, None]

    def score(self, stocks: Sequence[Integers]) -> list[dict[str, Measure]]:
        """`lead` is each list's over the first, in the objective, on the same missions."""
        scores = self.trials.score(stocks)
        self.runs = scores.runs
        self._shortfalls = self._shortfalls or StoppingRule.of(self.model).warnings(
            scores.every_level(), scores.runs
        )
        for stock in stocks:
            self._faults_met.update(flying_faults(self.model, stock[:, 0].tolist()))
        return [
            {**self._formulas(stock), **scores.levels(number), "lead": scores.lead(number, self.objective)}
            for number, stock in enumerate(stocks)
        ]

    def warnings(self, policies: Collection[str]) -> list[str]:
        """For the lists scored so far, which these policies gave."""
        warnings = fault_warnings(self.case, policies, self._faults_met)
        warnings += self._shortfalls
        if self.model.more_timelines:
            warnings.append("only the first timeline is flown; `tiger` flies the others")
        return warnings

    def _formulas(self, stock: Integers) -> dict[str, Measure]:
        cost, backorders = cost_of(self.model, stock[:, 0].tolist()), self.case.evaluate(stock).backorders
        return {"cost": Measure(cost), "backorders": Measure(backorders)}

    @cached_property
    def _curve(self) -> list[dict[str, Measure]]:
        stocks, scores = self._search.curve(self.options.points)
        return [self._formulas(stock[:, None]) | scores.levels(number) for number, stock in enumerate(stocks)]

    def curve(self) -> Series:
        return results.estimates("Lists by formula, flown", self._curve, self.objective, "line")

    def run_evaluate(self) -> Result:
        stock = self.case.entered_stock()
        return self._result("evaluate", {"entered": stock}, {})

    def run_optimize(self) -> Result:
        budget, target = self.options.budget, self.options.target
        if budget is None and target is None:
            raise InputError.of("a search on a sortie model needs --budget or --target")
        if target is not None:
            budget = self._search.budget_for(target)
        if budget is None:
            raise InputError.of(f"no stock raises the {label(self.objective)} to {target}")
        stock = self.best(budget)
        lists = {"optimize": stock, **results.old_lists(self.case, budget)}
        return self._result("optimize", lists, {"curve": table(self._curve)})

    def _result(self, program: str, lists: dict[str, Integers], tables: dict[str, Table]) -> Result:
        """The first list is the answer, and the others are shown beside it."""
        scores = dict(zip(lists, self.score(list(lists.values())), strict=True))
        stock, score = next(iter(lists.values())), next(iter(scores.values()))
        levels = results.evaluation_tables(self.case.evaluate(stock))["stock"]
        for row, units, part in zip(
            levels, stock[:, 0].tolist(), self.model.components.values(), strict=True
        ):
            row |= {"stock": "unlimited", "cost": None} if units == UNLIMITED else {"cost": units * part.cost}
        notes = [_BACKORDERS_NOTE]
        if len(lists) > 1:
            tables = {"policies": table({"policy": name, **one} for name, one in scores.items()), **tables}
            notes.append(f"The search raised {label(self.objective)} on other missions than these.")
            notes.append("A policy's lead is its difference from this list, mission by mission.")

        def figures() -> dict[str, Figure]:
            points = [
                results.estimates(results.POLICY_NAMES[name], [one], self.objective, "points")
                for name, one in scores.items()
                if math.isfinite(one["cost"].value)
            ]
            return {"curve": results.curve_chart(self.curve(), points, self.objective)}

        return results.StockResult(
            program=f"spares {program}",
            model=self.model,
            stocked_model=partial(self.case.with_stock, stock),
            seed=self.seed,
            runs=self.runs,
            warnings=self.warnings(lists),
            measures={
                name: score[name] for name in ("flight_availability", "availability", "cost", "backorders")
            },
            tables={"stock": levels, **tables},
            main_table="stock",
            summary_tables=["policies"] if len(lists) > 1 else [],
            notes=notes,
            figures=figures,
        )
