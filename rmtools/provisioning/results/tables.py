"""The tables that the `spares` programs share."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from rmtools.files.model import Model
from rmtools.provisioning.case import Case
from rmtools.provisioning.results.on_demand import OnDemand
from rmtools.report.contents import Table
from rmtools.report.result import Result
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Floats, Integers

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


def evaluation_tables(evaluation: "Evaluation", targets: Sequence[float] = ()) -> OnDemand:
    """Return the tables `stock` and `sites`. `targets` are those of the sites, with 0 for none."""
    return OnDemand(
        stock=partial(_evaluated_stock, evaluation),
        sites=partial(_sites, evaluation, targets, availability=evaluation.site_availability),
    )


def _evaluated_stock(evaluation: "Evaluation", **more: ArrayLike) -> Table:
    return stock_table(
        evaluation.network,
        evaluation.stock,
        pipeline_mean=evaluation.pipeline_mean,
        pipeline_variance=evaluation.pipeline_variance,
        backorders=evaluation.site_backorders,
        fill_rate=evaluation.site_fill_rate,
        protection=evaluation.protection,
        **more,
    )


def _sites(evaluation: "Evaluation", targets: Sequence[float], **shares: ArrayLike) -> Table:
    """Return a row for each site. Only those that operate systems have the `shares`."""
    network = evaluation.network
    if targets:
        shares["target"] = [target or math.nan for target in targets]
    return rows(
        site=np.array(network.sites.names, object),
        systems=network.sites.systems,
        cost=network.cost @ evaluation.stock,
        backorders=evaluation.system_ebo.sum(axis=0),
        **{name: np.where(network.sites.systems > 0, share, math.nan) for name, share in shares.items()},
    )


def history_tables(history: "History", days_per_unit: float, targets: Sequence[float] = ()) -> OnDemand:
    """Return the stock and the sites as means over time, and the figures at the end of each period."""
    dynamics, ends, availability = history.dynamics, history.dynamics.ends, history.site_availability
    days = np.round(dynamics.edges[1:] * days_per_unit, 9)
    return OnDemand(
        stock=partial(_stock_over_time, history),
        sites=partial(
            _sites,
            history.mean,
            targets,
            availability=dynamics.weights @ availability,
            worst_availability=availability[ends].min(axis=0),
        ),
        days=partial(
            rows,
            day=days,
            backorders=history.backorders[ends],
            availability=history.availability[ends],
            fill_rate=history.fill_rate[ends],
        ),
        sites_by_day=partial(_sites_by_day, history, days),
    )


def _stock_over_time(history: "History") -> Table:
    dynamics = history.dynamics
    is_worst = np.arange(len(dynamics.times)) == dynamics.ends[history.worst_period]
    at_worst = dynamics.follow(history.stock, 1.0 * is_worst)
    return _evaluated_stock(history.mean, worst_day_backorders=at_worst.mean.site_backorders)


def _sites_by_day(history: "History", days: Floats) -> Table:
    sites = history.dynamics.network.sites
    operating = np.flatnonzero(sites.systems)
    cells = np.ix_(history.dynamics.ends, operating)
    with np.errstate(invalid="ignore"):
        fill_rate = history.filled / history.demand
    return rows(
        day=days.repeat(len(operating)),
        site=np.tile(np.array(sites.names, object)[operating], len(days)),
        backorders=history.system_ebo[cells],
        availability=history.site_availability[cells],
        fill_rate=fill_rate[cells],
    )
