"""What an optimised list means for the owned stock: what to buy, what to move, and the limits used."""

from dataclasses import replace

import numpy as np

from rmtools.provisioning.case import Case
from rmtools.provisioning.policies import money
from rmtools.provisioning.results.tables import StockResult
from rmtools.report.contents import Table
from rmtools.spares.constraints import Constraints, Ownership
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure


def with_purchases(
    result: StockResult, case: Case, constraints: Constraints, stock: Integers, ownership: Ownership
) -> StockResult:
    """Return the result with the use of its limits, and with what to buy if the owned stock is kept."""
    tables, network = dict(result.tables), case.network.one_by_one
    if constraints.limits:
        tables["limits"] = [
            {
                "limit": limit.column,
                "site": "all" if limit.site is None else network.sites.names[limit.site],
                "used": limit.used(stock),
                "most": limit.most,
            }
            for limit in constraints.limits
        ]
        result = replace(result, tables=tables, summary_tables=[*result.summary_tables, "limits"])
    if ownership == "discard":
        return replace(result, warnings=[*result.warnings, *_discarded(case)])
    owned, buy = constraints.owned, _bought(stock, constraints.owned)
    columns = {
        "owned": owned,
        "move": stock - owned - buy,
        "buy": buy,
        "purchase_cost": buy * network.cost[:, None],
    }
    if ownership == "keep":
        del columns["move"]
    tables["stock"] = _inserted(
        tables["stock"], "stock", {name: one.ravel().tolist() for name, one in columns.items()}
    )
    owned_cost = case.cost(owned)
    outlays = [max(float(row["cost"] or 0) - owned_cost, 0.0) for row in tables["curve"]]
    if ownership == "keep":
        tables["curve"] = _inserted(tables["curve"], "cost", {"purchase_cost": outlays})
    spent = {"purchase_cost": Measure(case.cost(buy)), "owned_cost": Measure(owned_cost)}
    return replace(result, tables=tables, measures={**result.measures, **spent})


def _bought(stock: Integers, owned: Integers) -> Integers:
    """Return what each site buys. Units that other sites give up go first to the sites listed first."""
    more = np.maximum(stock - owned, 0)
    moved = np.maximum(owned - stock, 0).sum(axis=1, keepdims=True)
    return np.asarray(np.clip(np.cumsum(more, axis=1) - moved, 0, more))


def _inserted(table: Table, after: str, columns: dict[str, list[float]]) -> Table:
    names = list(table[0])
    leading = names[: names.index(after) + 1]
    return [
        {name: row[name] for name in leading} | dict(zip(columns, cells, strict=True)) | row
        for row, *cells in zip(table, *columns.values(), strict=True)
    ]


def _discarded(case: Case) -> list[str]:
    if not (cost := case.cost(case.owned_stock(strict=False))):
        return []
    return [
        f"the stock that the model enters, which cost {money(cost)}, is left out and this list starts from "
        "nothing; --keep-stock buys on top of it"
    ]
