"""Every policy at every budget, judged alike: by formula for a spares model, by simulation for a sortie."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from rmtools.files.errors import InputError
from rmtools.provisioning import policies
from rmtools.provisioning.case import Case
from rmtools.provisioning.listing import Entry, write_listing
from rmtools.provisioning.options import POLICIES, Options
from rmtools.provisioning.results import figures, measures, tables, views
from rmtools.report.contents import table
from rmtools.report.figures import Bars, Figure
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.stochastic.arrays import Integers

if TYPE_CHECKING:
    from rmtools.provisioning.by_formula import ByFormula
    from rmtools.provisioning.by_simulation import BySimulation

Judge: TypeAlias = "ByFormula | BySimulation"
_DETAILS = ("worst_day", "worst_backorders", "worst_fill_rate")


def run_compare(judge: Judge, options: Options) -> Result:
    """Return each chosen policy at each budget, with the listing of tables IV, VI and VII."""
    case = judge.case
    chosen: set[str] = set(options.policies or POLICIES)
    if not options.policies and not _has_stock_list(case):
        chosen.remove("entered")
    # As in the study, the benchmark is what ASO spends, since that policy takes no budget.
    aso_cost = case.cost(policies.aso_stock(case))
    stated = case.steady.budget
    budgets = sorted(set(options.budgets)) or [aso_cost if stated is None else stated]
    benchmark = min(budgets, key=lambda budget: abs(budget - aso_cost))
    entries: list[Entry] = []
    for budget in budgets:
        lists = dict(_lists(case, judge, options, chosen, budget, is_benchmark=budget == benchmark))
        if lists:
            # The judge measures leads over the first list, and the optimised one is made last.
            scores = judge.score(list(lists.values())[::-1])[::-1]
            entries += map(partial(Entry, budget), lists, lists.values(), scores)
    at_benchmark = [entry for entry in entries if entry.budget == benchmark]
    answer = at_benchmark[-1]
    network = case.network.one_by_one
    return tables.StockResult(
        program="spares compare",
        model=case.model,
        stocked_model=partial(case.with_stock, answer.stock),
        seed=judge.seed,
        runs=judge.runs,
        warnings=[*judge.warnings(chosen), *_warnings(case, chosen, budgets), *case.unmodelled()],
        measures={name: measure for name, measure in answer.score.items() if name != "lead"}
        | {f"{entry.policy}_{judge.objective}": entry.score[judge.objective] for entry in at_benchmark},
        tables={
            "policies": table({"budget": one.budget, "policy": one.policy, **one.score} for one in entries),
            "stock": [
                {"budget": one.budget, "policy": one.policy, **row}
                for one in entries
                for row in tables.stock_table(network, one.stock)
            ],
        },
        wording=_wording(judge.objective),
        main_table="policies",
        summary_views={"policies": partial(views.narrowed, hidden=_DETAILS)},
        notes=[
            f"The first measures are those of the list {answer.name!r}, for a budget of "
            f"{policies.money(benchmark)}."
        ],
        figure_data=partial(_figures, judge, entries),
        listing=partial(write_listing, case, entries, benchmark, judge.objective, judge.runs),
    )


def _wording(objective: str) -> Wording:
    usual = measures.wording("cost", objective, over_time=objective == "worst_availability")
    words = usual.measure(objective, None)
    by_policy = {
        f"{policy}_{objective}": f"{name}: {words}" for policy, name in policies.POLICY_NAMES.items()
    }
    return replace(usual, labels={**usual.labels, **by_policy})


def _has_stock_list(case: Case) -> bool:
    stock = case.entered_stock()
    return bool(0 < stock.max() < 2**31)


def _lists(
    case: Case, judge: Judge, options: Options, chosen: set[str], budget: float, *, is_benchmark: bool
) -> Iterator[tuple[str, Integers]]:
    if is_benchmark and "entered" in chosen:
        if not _has_stock_list(case):
            raise InputError.of("--policy entered: the model has no stock, or an unlimited one")
        yield "entered", case.entered_stock()
    if is_benchmark and "aso" in chosen:
        yield "aso", policies.aso_stock(case)
    if "rimair" in chosen:
        rimair, programmed = policies.Rimair(case), policies.Rimair(case, as_programmed=True)
        yield "rimair", rimair.stock_for_budget(budget)
        # A list over the budget is no fair rival, so the one that the study had stands beside it.
        if rimair.is_beyond(budget) and not programmed.is_beyond(budget):
            yield "rimair_legacy", programmed.stock_for_budget(budget)
    if "acim" in chosen:
        yield "acim", policies.acim_stock(case, budget, options.operating_factor)
    if "optimize" in chosen:
        yield "optimize", judge.best(budget)


def _warnings(case: Case, chosen: set[str], budgets: list[float]) -> list[str]:
    warnings = []
    if "rimair" in chosen:
        rimair = policies.Rimair(case)
        warnings += rimair.warnings(max(filter(rimair.is_beyond, budgets), default=None))
    return warnings + (policies.retail_warnings(case) if chosen & {"aso", "rimair"} else [])


def _figures(judge: Judge, entries: list[Entry]) -> dict[str, Figure]:
    points = [
        figures.estimates(name, scores, judge.objective, "points")
        for policy, name in policies.POLICY_NAMES.items()
        if (scores := [entry.score for entry in entries if entry.policy == policy])
    ]
    drawn: dict[str, Figure] = {"curve": figures.curve_chart(judge.curve(), points, judge.objective)}
    if len({entry.budget for entry in entries}) == 1:
        # At one budget the points crowd together on the curve.
        bars = [(f"{e.name}, cost {e.score['cost'].value:,.0f}", e.score[judge.objective]) for e in entries]
        drawn["policies"] = Bars("The policies side by side", judge.objective.replace("_", " "), bars)
    return drawn
