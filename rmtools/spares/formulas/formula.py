"""One way to judge a stock, whether the model stays in its steady state or goes through a surge."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rmtools.spares.constraints import Constraints, Goal
from rmtools.spares.formulas.evaluation import Evaluation, evaluate
from rmtools.spares.network import Network, depths
from rmtools.spares.schema import SparesSchema
from rmtools.spares.timetable import changes_over_time
from rmtools.stochastic.arrays import Floats, Integers

if TYPE_CHECKING:
    from rmtools.spares.formulas.dynamic import Dynamics, History


class Days(NamedTuple):
    """What a stock achieves at the end of each period. The steady state has one."""

    backorders: Floats
    availability: Floats
    fill_rate: Floats
    """1 while there are no demands."""
    site_availability: Floats
    """By period and site."""
    by_item: Evaluation
    """The means over time."""
    protection: Floats
    """By item and site, in its worst period."""
    history: "History | None" = None

    @classmethod
    def steady(cls, evaluation: Evaluation) -> "Days":
        """Return the one period of a steady state."""
        figures = np.array([[evaluation.backorders], [evaluation.availability], [evaluation.fill_rate]])
        backorders, availability, fill_rate = figures
        return cls(
            backorders,
            availability,
            fill_rate,
            evaluation.site_availability[None],
            evaluation,
            evaluation.protection,
        )

    def shortfalls(self, goal: Goal) -> Floats:
        """Return, by target and period, how far each target is missed, as a share of what it allows."""
        rows = [np.full(len(self.backorders), -1.0)]
        if goal.backorders:
            rows.append(self.backorders / goal.backorders - 1)
        shares = [(goal.availability, self.availability), (goal.fill_rate, self.fill_rate)]
        shares += zip(goal.site_targets, self.site_availability.T, strict=False)
        return np.array(rows + [(target - values) / (1 - target) for target, values in shares if target])

    def reach(self, goal: Goal) -> bool:
        """Return whether every target is met in every period."""
        return bool(self.shortfalls(goal).max() <= 0)


@dataclass(frozen=True)
class Formula:
    """The network has a column for each single site."""

    network: Network
    method: str
    dynamics: "Dynamics | None" = None

    @classmethod
    def of(cls, model: SparesSchema, network: Network, method: str) -> "Formula":
        """Return the formula for a model, which follows it through time only if it changes."""
        if not changes_over_time(model):
            return cls(network, method)
        from rmtools.spares.formulas.dynamic import Dynamics

        return cls(network, method, Dynamics(model, network, method))

    def days(self, stock: Integers) -> Days:
        """Return what a stock achieves."""
        if self.dynamics is None:
            return Days.steady(evaluate(self.network, stock, self.method))
        history, ends = self.dynamics.follow(stock), self.dynamics.ends
        return Days(
            history.backorders[ends],
            history.availability[ends],
            np.nan_to_num(history.fill_rate[ends], nan=1.0),
            history.site_availability[ends],
            history.mean,
            history.least_protection,
            history,
        )

    def ceiling(self, constraints: Constraints) -> Days:
        """Return what the most stock at every site achieves, which no list can better."""
        return self.days(constraints.most_stock)

    @cached_property
    def unstocked_pipeline(self) -> Floats:
        """The largest mean of each pipeline with no stock anywhere."""
        return (self.dynamics or self.network).unstocked_pipeline

    def protecting_stock(self, level: float, constraints: Constraints) -> Integers:
        """Return the least stock that gives each item this protection at each site that can hold so much.

        Suppliers and SRUs are settled first, since their backorders lengthen the other pipelines.
        """
        network, longest = self.network, self.unstocked_pipeline
        indentures = depths(network.inside)
        stages = (indentures.max() - indentures)[:, None] + depths(network.sites.supplier)
        # Far enough into the tail for any protection that a float can tell from 1.
        enough = np.clip(longest + 12 * np.sqrt(longest) + 40, constraints.low, constraints.high)
        stock = constraints.low.copy()
        for stage in np.unique(stages):
            high = np.where((stages == stage) & (longest > 0), enough.astype(np.int64), stock)
            while (stock < high).any():
                middle = (stock + high) // 2
                protects = (self.days(middle).protection >= level) | (stock == high)
                stock, high = np.where(protects, stock, middle + 1), np.where(protects, middle, high)
        return stock
