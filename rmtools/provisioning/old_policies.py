"""The results of the three old policies."""

import math
from functools import partial

import numpy as np

from rmtools.files.errors import InputError
from rmtools.provisioning import policies
from rmtools.provisioning.case import Case
from rmtools.provisioning.options import Options
from rmtools.provisioning.policies import Rimair, money
from rmtools.provisioning.results import figures, measures, tables
from rmtools.report.contents import Table
from rmtools.report.figures import Series
from rmtools.report.result import Result
from rmtools.spares.flows import build_network
from rmtools.spares.listing import write_listing
from rmtools.spares.model import Spares
from rmtools.spares.optimization import acim
from rmtools.spares.retail import aso, rimair
from rmtools.stochastic.estimates import Measure

_RIMAIR_POINTS = 25
_WORDING = measures.wording("cost")
_SERIES_NOTE = (
    "Backorders and availability are steady-state formulas for the whole fleet's parts in series; "
    "`spares compare` flies the list."
)


def _retail_notes(case: Case) -> list[str]:
    if case.sortie:
        return [_SERIES_NOTE]
    upper = "This policy stocks only the sites that operate systems, as if their suppliers never ran out."
    return [upper] if (case.network.sites.supplier >= 0).any() else []


def run_aso(case: Case) -> Result:
    """Return ASO's allowances, with the rule behind each."""
    allowances = [aso.allowance(part, case.model.has_fault) for part in case.retail_parts]
    stock = case.retail_stock([allowance.stock for allowance in allowances])
    details = [
        {
            "pool": allowance.pool,
            "attrition": allowance.attrition,
            "shop_pipeline": allowance.pool_pipeline,
            "quarter_losses": part.attrition,
            "rule": allowance.rule,
        }
        for part, allowance in zip(case.retail_parts, allowances, strict=True)
    ]
    evaluation = case.evaluate(stock)
    return tables.StockResult(
        program="spares aso",
        model=case.model,
        stocked_model=partial(case.with_stock, stock),
        warnings=[
            *policies.fault_warnings(case, ["aso"]),
            *policies.retail_warnings(case),
            *case.unmodelled(),
        ],
        measures=measures.steady(evaluation),
        tables={"stock": tables.retail_table(case, stock, details)},
        wording=_WORDING,
        main_table="stock",
        notes=_retail_notes(case),
        figure_data=partial(figures.steady_figures, case, "aso", evaluation),
    )


def run_rimair(case: Case, options: Options) -> Result:
    """Return RIMAIR's list, with each item's minimum and maximum."""
    policy, notes = Rimair(case), _retail_notes(case)
    budget, multiplier = options.budget, options.multiplier
    if budget is None and multiplier is None:
        budget, multiplier = case.steady.budget, case.steady.rimair.multiplier
    if budget is not None:
        multipliers = rimair.multipliers_for_budget(policy.limits, budget)
        multiplier = multipliers.middle
        upper = "" if math.isinf(multipliers.high) else f", up to {multipliers.high:.5g},"
        notes.append(f"Every multiplier above {multipliers.low:.5g}{upper} gives this list.")
    if multiplier is None:
        raise InputError.of("RIMAIR needs --budget or --lambda, or the key `budget` or `rimair.multiplier`")
    levels = rimair.stock(policy.limits, multiplier)
    details = [
        {
            "minimum": limits.minimum,
            "maximum": limits.maximum,
            "pipeline_mean": limits.pipeline,
            "essentiality": limits.part.essentiality,
            "fill_rate": limits.fill_rate(held),
        }
        for limits, held in zip(policy.limits, levels, strict=True)
    ]
    evaluation = case.evaluate(stock := case.retail_stock(levels))
    gross, net = rimair.effectiveness(policy.limits, levels)
    own = {"gross_effectiveness": gross, "net_effectiveness": net, "minimum_cost": policy.minimum_cost}
    notes.append(
        "The effectiveness and the table's fill rates are RIMAIR's own, from the pipelines that it sees."
    )
    return tables.StockResult(
        program="spares rimair",
        model=case.model,
        stocked_model=partial(case.with_stock, stock),
        warnings=[
            *policies.fault_warnings(case, ["rimair"]),
            *policy.warnings(budget),
            *policies.retail_warnings(case),
            *case.unmodelled(),
        ],
        measures=measures.steady(evaluation)
        | {name: Measure(value) for name, value in (own | {"multiplier": multiplier}).items()},
        tables={"stock": tables.retail_table(case, stock, details), "curve": _rimair_curve(case, policy)},
        wording=_WORDING,
        main_table="stock",
        notes=notes,
        figure_data=partial(figures.steady_figures, case, "rimair", evaluation),
    )


def _rimair_curve(case: Case, policy: Rimair) -> Table:
    """Return the figures of lists from the minimum stock to the maximum."""
    budgets = np.linspace(policy.minimum_cost, case.cost(policy.stock(0.0)), _RIMAIR_POINTS).tolist()
    curve: Table = []
    for multiplier in dict.fromkeys(rimair.multipliers_for_budget(policy.limits, b).middle for b in budgets):
        evaluation = case.evaluate(policy.stock(multiplier))
        point = {name: measure.value for name, measure in measures.steady(evaluation).items()}
        curve.append({**point, "multiplier": multiplier})
    return curve


def _acim_goal(model: Spares, options: Options) -> acim.Goal:
    if options.given("budget", "target"):
        return acim.Goal(options.budget, options.target)
    site_targets = tuple(site.target or 0.0 for site in model.sites.values())
    if not model.given("budget", "target") and not any(site_targets):
        raise InputError.of("ACIM needs --budget or --target, or a spares model with one of those keys")
    return acim.Goal(model.budget, model.target, site_targets)


def run_acim(case: Case, options: Options) -> Result:
    """Return ACIM's list, its purchases in order, and its three reports."""
    model = case.for_acim(options.operating_factor, options.downtime_factor)
    network, goal = build_network(model), _acim_goal(model, options)
    bought = acim.buy(model, network, goal)
    entry = network.one_by_one.sites.entry
    stock, backorders = bought.stock[:, entry], bought.system_ebo @ network.sites.count
    cost, availability = network.stock_cost(bought.stock), float(bought.availability[-1])
    warnings = policies.fault_warnings(case, ["acim"]) + case.unmodelled()
    notes = ["The availability is ACIM's own forecast, in which nothing fails while the system is down."]
    if not bought.reached:
        warnings.append(
            f"ACIM stops short of its goal, because no stock raises availability above {availability:.4f}"
        )
    elif goal.budget is not None and cost > goal.budget:
        notes.append(
            f"ACIM buys until it reaches or passes its budget; it is over by {money(cost - goal.budget)}."
        )
    curve = tables.rows(
        cost=bought.cost,
        backorders=backorders,
        availability=bought.availability,
        item=np.array([None, *(network.items[item] for item in bought.item)]),
        site=np.array([None, *(network.sites.names[site] for site in bought.site)]),
    )
    levels = tables.stock_table(
        network.one_by_one,
        stock,
        pipeline_mean=bought.pipeline[:, entry],
        backorders=bought.backorders[:, entry],
    )
    forecast = Series("ACIM's forecast", bought.cost.tolist(), bought.availability.tolist())
    solved = case if case.sortie else Case(model)
    chosen = Series("ACIM", [cost], [availability], style="points")
    return tables.StockResult(
        program="spares acim",
        model=solved.model,
        stocked_model=partial(solved.with_stock, stock),
        warnings=warnings,
        measures={
            "cost": Measure(cost),
            "backorders": Measure(float(backorders[-1])),
            "availability": Measure(availability),
        },
        tables={"stock": levels, "curve": curve},
        wording=_WORDING,
        main_table="stock",
        notes=notes,
        figure_data=lambda: {"curve": figures.curve_chart(forecast, [chosen])},
        listing=partial(write_listing, model, network, goal, bought),
    )
