"""Production, costs and spares: the measures and tables of the models that have them."""

import numpy as np

from rmtools.gemjr.results.measures import STEADY_AVAILABILITY, STEADY_OUTAGES, Gaps, mean_of
from rmtools.gemjr.solvers.costs import DEMANDS, STOCKOUTS, USED, Accounts, Amounts
from rmtools.gemjr.solvers.long_run import LongRun, mean_time_to_failure
from rmtools.gemjr.solvers.solution import Solution
from rmtools.markov.probability import Chance, ratio, rounded
from rmtools.report.contents import Table, table
from rmtools.stochastic.estimates import Measure


def _total(amounts: Amounts) -> Measure:
    return rounded(*amounts.sum(axis=1))


def plant_results(accounts: Accounts, gaps: Gaps) -> tuple[dict[str, Measure], dict[str, Table]]:
    """Return a mission's measures and tables of production, costs and spares."""
    measures, tables = dict[str, Measure](), dict[str, Table]()
    if accounts.solution.parts.lumping.kinds.has_demand:
        measures |= gaps.measures(
            ("production_availability", "lost_production"), lambda: _production(accounts)
        )
    if accounts.system.has_costs:
        length = accounts.solution.timeline.length

        def costs() -> dict[str, Measure]:
            items = accounts.costs()
            tables["costs"] = table(
                {"item": item, "cost": _total(amounts)} for item, amounts in items.items()
            )
            total = accounts.total(items)
            return {"cost": _total(total)} | ({"cost_rate": _total(total / length)} if length else {})

        measures |= gaps.measures(("cost", "cost_rate"), costs)
    if accounts.system.spares:
        rows: Table = gaps.attempt(["the table of spares"], lambda: _spares(accounts), [])
        tables |= {"spares": rows} if rows else {}
    return measures, tables


def _production(accounts: Accounts) -> dict[str, Measure]:
    weighted = accounts.demands * np.array(accounts.output)
    end = accounts.production.at(accounts.solution.timeline.ends.take(slice(-1, None)))
    met = mean_of(Chance(*weighted.sum(axis=1, keepdims=True)), end)
    return {"production_availability": met.measure(), "lost_production": _total(weighted[1:])}


def _spares(accounts: Accounts) -> Table:
    rows = []
    for name, pool in accounts.system.spares.items():
        demands, stockouts, used = (
            _total(accounts.pool(name, count)) for count in (DEMANDS, STOCKOUTS, USED)
        )
        missed = ratio(stockouts, demands) if demands.value else rounded(0.0)
        counts = {"demands": demands, "used": used, "stockouts": stockouts}
        rows.append(
            {
                "pool": name,
                "stock": pool.stock,
                **counts,
                "fill_rate": rounded(1 - missed.value, missed.error_bound or 0.0),
            }
        )
    return table(rows)


def long_run_measures(solution: Solution, reliability: Chance, gaps: Gaps) -> dict[str, Measure]:
    """Return the measures of a system's only phase, continued for ever."""
    long_run = LongRun(solution)
    measures = gaps.measure("mttf", lambda: mean_time_to_failure(solution, reliability))
    names = (*STEADY_AVAILABILITY, *(() if long_run.is_periodic else STEADY_OUTAGES))
    measures |= gaps.measures(names, long_run.availability)
    if solution.parts.lumping.kinds.has_demand:
        measures |= gaps.measure("steady_production_availability", long_run.production)
    if solution.parts.mission.system.has_costs:
        measures |= gaps.measure("steady_cost_rate", long_run.cost_rate)
    return measures
