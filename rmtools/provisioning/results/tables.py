"""The tables that the `spares` programs share."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rmtools.files.model import Model
from rmtools.provisioning.case import Case
from rmtools.report.contents import Table
from rmtools.report.result import Result
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Integers

if TYPE_CHECKING:
    from rmtools.spares.formulas.dynamic import History
    from rmtools.spares.formulas.evaluation import Evaluation


@dataclass(frozen=True, kw_only=True)
class StockResult(Result):
    """A result that chooses a stock."""

    stocked_model: Callable[[], Model] = field(repr=False)
    """The model with the chosen stock entered in it, for `--write-model`."""


def rows(**columns: ArrayLike) -> Table:
    """Return a table from its columns."""
    values: list[Any] = [np.asarray(column).ravel().tolist() for column in columns.values()]
    return list(map(dict, map(zip, itertools.repeat(columns), zip(*values, strict=True))))


def stock_table(network: Network, stock: Integers, **more: ArrayLike) -> Table:
    """Return a row for each item at each single site."""
    items, sites = np.array(network.items, object), np.array(network.sites.names, object)
    return rows(
        item=items.repeat(len(sites)),
        **{column: np.array(texts, object).repeat(len(sites)) for column, texts in network.labels.items()},
        site=np.tile(sites, len(items)),
        stock=stock,
        cost=stock * network.cost[:, None],
        **more,
    )


def retail_table(case: Case, stock: Integers, details: list[dict[str, Any]]) -> Table:
    """Return the stock table, with a policy's own figures on the rows that it worked out."""
    table = stock_table(case.network.one_by_one, stock)
    for row, detail in zip(np.ravel_multi_index(case.retail_places, stock.shape), details, strict=True):
        table[row] |= detail
    return table


def evaluation_tables(evaluation: "Evaluation", **more: ArrayLike) -> dict[str, Table]:
    """Return the tables `stock` and `sites`. `more` are further columns of the first."""
    network = evaluation.network
    stock = stock_table(
        network,
        evaluation.stock,
        pipeline_mean=evaluation.pipeline_mean,
        pipeline_variance=evaluation.pipeline_variance,
        backorders=evaluation.site_backorders,
        fill_rate=evaluation.site_fill_rate,
        protection=evaluation.protection,
        **more,
    )
    sites = rows(
        site=np.array(network.sites.names, object),
        systems=network.sites.systems,
        cost=network.cost @ evaluation.stock,
        backorders=evaluation.system_ebo.sum(axis=0),
        availability=np.where(network.sites.systems > 0, evaluation.site_availability, math.nan),
    )
    return {"stock": stock, "sites": sites}


def history_tables(history: "History", days_per_unit: float) -> dict[str, Table]:
    """Return the stock and the sites as means over time, and the figures at the end of each period."""
    dynamics, ends = history.dynamics, history.dynamics.ends
    sites, days = dynamics.network.sites, np.round(dynamics.edges[1:] * days_per_unit, 9)
    at_worst = dynamics.follow(
        history.stock, 1.0 * (np.arange(len(dynamics.times)) == ends[history.worst_period])
    )
    tables = evaluation_tables(history.mean, worst_day_backorders=at_worst.mean.site_backorders)
    operating = np.flatnonzero(sites.systems)
    availability = history.site_availability[:, operating]
    for row in tables["sites"]:
        row["worst_availability"] = math.nan
    for site, values in zip(operating, availability.T, strict=True):
        tables["sites"][site] |= {
            "availability": float(dynamics.weights @ values),
            "worst_availability": float(values[ends].min()),
        }
    with np.errstate(invalid="ignore"):
        fill_rate = history.filled / history.demand
    return tables | {
        "days": rows(
            day=days,
            backorders=history.backorders[ends],
            availability=history.availability[ends],
            fill_rate=history.fill_rate[ends],
        ),
        "site_days": rows(
            day=days.repeat(len(operating)),
            site=np.tile(np.array(sites.names, object)[operating], len(days)),
            backorders=history.system_ebo[ends][:, operating],
            availability=availability[ends],
            fill_rate=fill_rate[ends][:, operating],
        ),
    }
