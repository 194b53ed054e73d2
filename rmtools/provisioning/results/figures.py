"""The figures that the `spares` programs share."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from rmtools.provisioning.case import Case
from rmtools.provisioning.policies import POLICY_NAMES, old_lists
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.report.wording import label
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution

if TYPE_CHECKING:
    from rmtools.spares.formulas.dynamic import History
    from rmtools.spares.formulas.evaluation import Evaluation
    from rmtools.spares.optimization.marginal_analysis import Points

_DRAWN_POINTS = 400
_MOST_BARS = 15
_MOST_SITES = 6


def backorder_bars(evaluation: "Evaluation") -> Bars:
    """Return the items with the most expected backorders."""
    ebo, network = evaluation.system_ebo.sum(axis=1), evaluation.network
    worst = [item for item in np.argsort(-ebo, kind="stable")[:_MOST_BARS] if ebo[item] > 0]
    bars = [(network.title(item), Measure(float(ebo[item]))) for item in worst]
    return Bars("What keeps systems down", "Expected backorders", bars)


def curve_chart(curve: Series, points: list[Series], measure: str = "availability") -> Chart:
    """Return the curve and some lists. It stops soon after the last, or where it has levelled off."""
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
    """Return one measure of several lists against their cost, with its intervals if it has them."""
    cost, values = [score["cost"].value for score in scores], [score[measure] for score in scores]
    low = [value.low for value in values if value.low is not None]
    high = [value.high for value in values if value.high is not None]
    return Series(name, cost, [value.value for value in values], low or None, high or None, style)


def best_curve(points: "Points") -> Series:
    """Return the cost-availability curve as a line."""
    return Series("Best lists, joined by straight lines", points.cost.tolist(), points.availability.tolist())


def steady_figures(
    case: Case,
    policy: str,
    evaluation: "Evaluation",
    curve: "Points | None" = None,
    *,
    with_old_lists: bool = True,
) -> Mapping[str, Figure]:
    """Return one policy's list on the best curve, beside the old policies' for the same money."""
    from rmtools.spares.optimization.optimum import Optimiser

    stocks = old_lists(case, evaluation.cost) if with_old_lists else {}
    lists = {name: case.evaluate(stock) for name, stock in stocks.items()}
    points = [
        Series(POLICY_NAMES[name], [one.cost], [one.availability], style="points")
        for name, one in (lists | {policy: evaluation}).items()
    ]
    curve = curve or Optimiser(case.network, case.method, Execution()).curve.points(_DRAWN_POINTS)
    figures: dict[str, Figure] = {"curve": curve_chart(best_curve(curve), points)}
    return figures | ({"backorders": backorder_bars(evaluation)} if evaluation.backorders else {})


def history_figures(
    history: "History", days_per_unit: float, policy: str, curve: "Points | None"
) -> Mapping[str, Figure]:
    """Return availability by day, the items that are short, and any curve for the worst day."""
    sites, days = history.dynamics.network.sites, (history.dynamics.times * days_per_unit).tolist()
    lines = [Series("All systems", days, history.availability.tolist())]
    if len(operating := np.flatnonzero(sites.systems)) > 1:
        worst = sorted(operating, key=lambda site: history.site_availability[:, site].min())[:_MOST_SITES]
        lines += [
            Series(sites.names[site], days, history.site_availability[:, site].tolist())
            for site in sorted(worst)
        ]
    figures: dict[str, Figure] = {"days": Chart("Availability by day", "Day", "Availability", lines)}
    if curve:
        lowest = float(history.availability[history.dynamics.ends].min())
        chosen = Series(POLICY_NAMES[policy], [history.mean.cost], [lowest], style="points")
        figures["curve"] = curve_chart(best_curve(curve), [chosen], "worst_availability")
    return figures | ({"backorders": backorder_bars(history.mean)} if history.mean.backorders else {})
