"""What an optimised list means for the owned stock: what to buy, what to move, and the limits used."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from rmtools.provisioning.case import Case
from rmtools.provisioning.options import Options
from rmtools.provisioning.policies import money
from rmtools.provisioning.results import views
from rmtools.provisioning.results.on_demand import OnDemand
from rmtools.provisioning.results.tables import StockResult, rows
from rmtools.report.contents import Table
from rmtools.spares.constraints import Constraints
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure


def with_purchases(
    result: StockResult, case: Case, constraints: Constraints, stock: Integers, options: Options
) -> StockResult:
    """Return the result with the use of its limits, and with what to buy if the owned stock is kept."""
    ownership, owned = options.ownership, constraints.owned
    tables = OnDemand(**{name: partial(result.tables.__getitem__, name) for name in result.tables})
    view = views.chosen_stock(is_bought_on_top=ownership != "discard", is_protected=bool(options.protection))
    result = replace(result, summary_views={**result.summary_views, **view})
    if constraints.limits:
        tables = tables.adding(limits=partial(_limits, case, constraints, stock))
        result = replace(result, tables=tables, summary_tables=[*result.summary_tables, "limits"])
    if ownership == "discard":
        return replace(result, warnings=[*result.warnings, *_discarded(case)])
    buy, owned_cost = _bought(stock, owned), case.cost(owned)
    columns: dict[str, ArrayLike] = {
        "owned": owned,
        "move": stock - owned - buy,
        "buy": buy,
        "purchase_cost": buy * case.network.cost[:, None],
    }
    if ownership == "keep":
        del columns["move"]
        outlays = [max(float(row["cost"] or 0) - owned_cost, 0.0) for row in tables["curve"]]
        tables = tables.adding(curve=partial(_inserted, tables, "curve", "cost", {"purchase_cost": outlays}))
    tables = tables.adding(stock=partial(_inserted, tables, "stock", "stock", columns))
    spent = {"purchase_cost": Measure(case.cost(buy)), "owned_cost": Measure(owned_cost)}
    tables = tables.adding(purchase=partial(_purchase, case, buy))
    result = replace(result, tables=tables, measures={**result.measures, **spent})
    if result.main_table != "stock":
        return result
    # Only the stock table shows the moves.
    beside = ["stock"] if (stock != owned + buy).any() else []
    return replace(
        result,
        main_table="purchase",
        csv_table="stock",
        summary_tables=[*beside, *result.summary_tables],
        notes=[*result.notes, *([] if buy.any() else ["Nothing is to be bought."])],
    )


def _purchase(case: Case, buy: Integers) -> Table:
    """Return a row for each item at each single site that buys some."""
    network, specs = case.network.one_by_one, case.steady.items.values()
    items, sites = np.nonzero(buy)
    labels = {key: [getattr(spec, key) for spec in specs] for key in ("part_number", "name")}
    return rows(
        item=np.array(network.items, object)[items],
        **{key: np.array(texts, object)[items] for key, texts in labels.items() if any(texts)},
        site=np.array(network.sites.names, object)[sites],
        unit_cost=network.cost[items],
        buy=buy[items, sites],
        purchase_cost=buy[items, sites] * network.cost[items],
    )


def _limits(case: Case, constraints: Constraints, stock: Integers) -> Table:
    sites = case.network.one_by_one.sites.names
    return [
        {
            "limit": limit.column,
            "site": "all" if limit.site is None else sites[limit.site],
            "used": limit.used(stock),
            "most": limit.most,
        }
        for limit in constraints.limits
    ]


def _bought(stock: Integers, owned: Integers) -> Integers:
    """Return what each site buys. Units that other sites give up go first to the sites listed first."""
    more = np.maximum(stock - owned, 0)
    moved = np.maximum(owned - stock, 0).sum(axis=1, keepdims=True)
    return np.asarray(np.clip(np.cumsum(more, axis=1) - moved, 0, more))


def _inserted(tables: OnDemand, title: str, after: str, columns: dict[str, ArrayLike]) -> Table:
    """Return one of the tables with more columns after one of its own."""
    table = tables[title]
    names = list(table[0])
    leading = names[: names.index(after) + 1]
    return [
        {name: row[name] for name in leading} | cells | row
        for row, cells in zip(table, rows(**columns), strict=True)
    ]


def _discarded(case: Case) -> list[str]:
    if not (cost := case.cost(case.owned_stock(strict=False))):
        return []
    return [
        f"the stock that the model enters, which cost {money(cost)}, is left out and this list starts from "
        "nothing; --keep-stock buys on top of it"
    ]
