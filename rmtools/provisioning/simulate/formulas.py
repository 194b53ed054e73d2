"""What the formulas give for a model, in the shapes of the simulation's tables."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rmtools.spares import timetable
from rmtools.spares.formulas.dynamic import evaluate_over_time
from rmtools.spares.formulas.evaluation import Evaluation, evaluate
from rmtools.spares.model import Spares
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Floats, Integers

Figures = dict[str, Floats]


@dataclass(frozen=True)
class Formulas:
    """The steady state, or the time-dependent pipelines of a model with surges, cuts or a full start."""

    mean: Evaluation
    """By item and site, over the whole duration."""
    by_period: Floats
    """Availability, backorders, demands and those filled; then by period and site."""
    weights: Floats
    """Each period's share of the duration."""

    @classmethod
    def of(cls, model: Spares, network: Network, stock: Integers, method: str) -> Self:
        """Evaluate a stock on a network that has a column for every single site."""
        edges = timetable.periods(model)
        if timetable.changes_over_time(model):
            history = evaluate_over_time(model, network, stock, method)
            figures = (history.site_availability, history.system_ebo, history.demand, history.filled)
            mean, by_period = history.mean, np.array(list(map(history.dynamics.period_means, figures)))
        else:
            mean, demand = evaluate(network, stock, method), network.system_demand
            sums = (values.sum(axis=0) for values in (mean.system_ebo, demand, demand * mean.site_fill_rate))
            steady = np.array([mean.site_availability, *sums])[:, None]
            by_period = np.broadcast_to(steady, (len(steady), len(edges) - 1, stock.shape[1]))
        return cls(mean, by_period, np.diff(edges) / edges[-1])

    def sites(self, *, by_period: bool = False) -> Figures:
        """Return the figures of each site: over the whole duration, or by period and site."""
        return _figures(*self._over(by_period))

    def fleet(self, *, by_period: bool = False) -> Figures:
        """Return the figures of all the systems: over the whole duration, or in each period."""
        availability, *others = self._over(by_period)
        return _figures(self.mean.network.fleet_mean(availability), *(one.sum(axis=-1) for one in others))

    def items(self) -> Figures:
        """Return each LRU's figures for all the systems, as if no other item could keep one down."""
        mean, network = self.mean, self.mean.network
        logs, demand = (
            network.log_availability(np.arange(len(mean.stock)), mean.system_ebo),
            network.system_demand,
        )
        sums = (values.sum(axis=1) for values in (mean.system_ebo, demand, demand * mean.site_fill_rate))
        return _figures(network.fleet_mean(np.exp(logs)), *sums)

    def _over(self, by_period: bool) -> Floats:
        return self.by_period if by_period else np.einsum("fps,p->fs", self.by_period, self.weights)


@np.errstate(invalid="ignore")
def _figures(availability: Floats, backorders: Floats, demand: Floats, filled: Floats) -> Figures:
    return {"availability": availability, "backorders": backorders, "fill_rate": filled / demand}
