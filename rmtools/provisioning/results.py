"""The measures, tables and pictures that the `spares` programs share."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from rmtools.files.errors import InputError
from rmtools.files.model import Model
from rmtools.provisioning import policies
from rmtools.provisioning.case import Case
from rmtools.report.contents import Table
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.report.numbers import label
from rmtools.report.result import Result
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution

if TYPE_CHECKING:
    from rmtools.spares.evaluation import Evaluation
    from rmtools.spares.marginal_analysis import Points

USUAL_POINTS = 5_000
POLICY_NAMES = {
    "entered": "Entered",
    "aso": "ASO",
    "rimair": "RIMAIR",
    "rimair_legacy": "RIMAIR (legacy)",
    "acim": "ACIM",
    "optimize": "Optimised",
}
SERIES_NOTE = (
    "Backorders and availability are steady-state formulas for the whole fleet's parts in series; "
    "`spares compare` flies the list."
)
_DRAWN_POINTS = 400
_MOST_BARS = 15


@dataclass(frozen=True, kw_only=True)
class StockResult(Result):
    stocked_model: Callable[[], Model] = field(repr=False)
    """The model with the chosen stock entered in it, for `--write-model`."""


def rows(**columns: ArrayLike) -> Table:
    """A table from its columns."""
    values: list[Any] = [np.asarray(column).ravel().tolist() for column in columns.values()]
    return list(map(dict, map(zip, itertools.repeat(columns), zip(*values, strict=True))))


def stock_table(network: Network, stock: Integers, **more: ArrayLike) -> Table:
    """A row for each item at each single site."""
    items, sites = np.array(network.items, object), np.array(network.sites.names, object)
    return rows(
        item=items.repeat(len(sites)),
        site=np.tile(sites, len(items)),
        stock=stock,
        cost=stock * network.cost[:, None],
        **more,
    )


def retail_table(case: Case, stock: Integers, details: list[dict[str, Any]]) -> Table:
    """The stock table, with a policy's own figures on the rows that it worked out."""
    table = stock_table(case.network.one_by_one, stock)
    for row, detail in zip(np.ravel_multi_index(case.retail_places, stock.shape), details, strict=True):
        table[row] |= detail
    return table


def measures(evaluation: "Evaluation") -> dict[str, Measure]:
    names = ("cost", "backorders", "availability", "fill_rate")
    return {name: Measure(getattr(evaluation, name)) for name in names}


def evaluation_tables(evaluation: "Evaluation") -> dict[str, Table]:
    network = evaluation.network
    stock = stock_table(
        network,
        evaluation.stock,
        pipeline_mean=evaluation.pipeline_mean,
        pipeline_variance=evaluation.pipeline_variance,
        backorders=evaluation.site_backorders,
        fill_rate=evaluation.site_fill_rate,
        protection=evaluation.protection,
    )
    sites = rows(
        site=np.array(network.sites.names, object),
        systems=network.sites.systems,
        cost=network.cost @ evaluation.stock,
        backorders=evaluation.system_ebo.sum(axis=0),
        availability=np.where(network.sites.systems > 0, evaluation.site_availability, math.nan),
    )
    return {"stock": stock, "sites": sites}


def backorder_bars(evaluation: "Evaluation") -> Bars:
    owed, items = evaluation.system_ebo.sum(axis=1), evaluation.network.items
    worst = [item for item in np.argsort(-owed, kind="stable")[:_MOST_BARS] if owed[item] > 0]
    bars = [(items[item], Measure(float(owed[item]))) for item in worst]
    return Bars("What keeps systems down", "Expected backorders", bars)


def curve_chart(curve: Series, points: list[Series], measure: str = "availability") -> Chart:
    """The curve stops soon after the last point, or where it has all but levelled off."""
    x, y = np.array(curve.x), np.array(curve.y)
    reach = max([x[np.argmax(y >= 0.995 * y.max())], *(1.1 * cost for one in points for cost in one.x)])
    shown = slice(int(np.searchsorted(x, reach)) + 1)
    low, high = (band and band[shown] for band in (curve.low, curve.high))
    line = Series(curve.name, curve.x[shown], curve.y[shown], low, high)
    name = label(measure).capitalize()
    return Chart(f"{name} against the cost of spares", "Cost of spares", name, [line, *points])


def estimates(
    name: str, scores: Sequence[Mapping[str, Measure]], measure: str, style: Literal["line", "points"]
) -> Series:
    """One measure of several lists against their cost, with its intervals if it has them."""
    cost, values = [score["cost"].value for score in scores], [score[measure] for score in scores]
    low = [value.low for value in values if value.low is not None]
    high = [value.high for value in values if value.high is not None]
    return Series(name, cost, [value.value for value in values], low or None, high or None, style)


def best_curve(points: "Points") -> Series:
    return Series("Best lists, joined by straight lines", points.cost.tolist(), points.availability.tolist())


def steady_figures(
    case: Case, policy: str, evaluation: "Evaluation", curve: "Points | None" = None
) -> Mapping[str, Figure]:
    """One policy's list on the best curve, beside what the old policies give for the same money."""
    from rmtools.spares.optimum import Optimiser

    lists = {name: case.evaluate(stock) for name, stock in old_lists(case, evaluation.cost).items()}
    points = [
        Series(POLICY_NAMES[name], [one.cost], [one.availability], style="points")
        for name, one in (lists | {policy: evaluation}).items()
    ]
    curve = curve or Optimiser(case.network, case.method, Execution()).curve.points(_DRAWN_POINTS)
    figures: dict[str, Figure] = {"curve": curve_chart(best_curve(curve), points)}
    return figures | ({"backorders": backorder_bars(evaluation)} if evaluation.backorders else {})


def old_lists(case: Case, budget: float) -> dict[str, Integers]:
    """Those of the three old policies that can run on this case."""
    makers = {
        "aso": lambda: policies.aso_stock(case),
        "rimair": lambda: policies.Rimair(case).stock_for_budget(budget),
        "acim": lambda: policies.acim_stock(case, budget),
    }
    lists = {}
    for name in makers if case.steady.time_unit else ["acim"]:
        try:
            lists[name] = makers[name]()
        except InputError:
            # A case past one policy's limits is no reason to refuse the answer that was asked for.
            continue
    return lists
