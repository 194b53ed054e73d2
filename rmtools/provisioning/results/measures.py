"""The measures of a stock list by formula, and the words that they are shown in."""

import math
from typing import TYPE_CHECKING

import numpy as np

from rmtools.report.wording import Wording
from rmtools.stochastic.estimates import Measure

if TYPE_CHECKING:
    from rmtools.spares.formulas.dynamic import History
    from rmtools.spares.formulas.evaluation import Evaluation

_LABELS = {
    "backorders": "expected backorders",
    "worst_availability": "availability on the worst day",
    "worst_backorders": "expected backorders at their highest",
    "worst_fill_rate": "fill rate at its lowest",
    "lower_bound": "lower bound on backorders",
    "gap": "gap in backorders",
    "cost_lower_bound": "lower bound on cost",
    "cost_gap": "gap in cost",
    "owned_cost": "cost of the stock owned",
    "purchase_cost": "cost to buy",
}
_MEANS = {
    "availability": "mean availability",
    "backorders": "mean expected backorders",
    "fill_rate": "mean fill rate",
}
DIGITS = 4


def wording(*headlines: str, over_time: bool = False) -> Wording:
    """Return the words of a result. It leads with these measures, and then availability and backorders."""
    return Wording(
        headlines=[*headlines, "availability", "backorders"],
        labels=_LABELS | _MEANS if over_time else _LABELS,
        digits=DIGITS,
    )


def steady(evaluation: "Evaluation") -> dict[str, Measure]:
    """Return the measures of a stock in the steady state."""
    names = ("cost", "backorders", "availability", "fill_rate")
    return {name: Measure(getattr(evaluation, name)) for name in names}


def over_time(history: "History", days_per_unit: float) -> dict[str, Measure]:
    """Return the means over the duration, and the worst figures at the end of any period."""
    weights, ends = history.dynamics.weights, history.dynamics.ends
    demand, fill_rates = weights @ history.demand.sum(axis=1), history.fill_rate[ends]
    values = {
        "cost": history.mean.cost,
        "backorders": weights @ history.backorders,
        "availability": weights @ history.availability,
        "fill_rate": weights @ history.filled.sum(axis=1) / demand if demand else math.nan,
        "worst_day": round(history.dynamics.edges[1 + history.worst_period] * days_per_unit, 9),
        "worst_availability": history.availability[ends].min(),
        "worst_backorders": history.backorders[ends].max(),
        "worst_fill_rate": np.fmin.reduce(fill_rates),
    }
    return {name: Measure(float(value)) for name, value in values.items()}
