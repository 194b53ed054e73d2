"""Marginal analysis: the steps along every family's convex hull, in order of EBO removed per unit of cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import kernel
from rmtools.spares.network import Network
from rmtools.spares.optimization.candidates import SearchSpec
from rmtools.spares.optimization.pareto import least_by_case
from rmtools.spares.optimization.search import Choices, search
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.stochastic.execution import Execution


class Points(NamedTuple):
    """Points of the cost-availability curve."""

    cost: Floats
    backorders: Floats
    availability: Floats


@dataclass(frozen=True)
class Catalogue:
    """The lists that a search kept, numbered through all families. A pick is one number for each family."""

    network: Network
    spec: SearchSpec
    choices: list[Choices]
    cost: Floats
    backorders: Floats
    """These two are by list."""

    @cached_property
    def starts(self) -> Integers:
        """Where each family's lists begin."""
        counts = np.concatenate([choices.counts for choices in self.choices])
        return np.append(0, np.cumsum(counts))

    @cached_property
    def tops(self) -> Integers:
        """Each family's LRU."""
        return np.concatenate([choices.families.tops for choices in self.choices])

    @cached_property
    def exhaustive(self) -> Flags:
        """For each family, whether no list was passed over."""
        return np.concatenate([choices.exhaustive for choices in self.choices])

    @cached_property
    def owner(self) -> Integers:
        """The family of each list."""
        return np.repeat(np.arange(len(self.tops)), np.diff(self.starts))

    def least(self, multiplier: float | Floats) -> Floats:
        """Return each family's least Lagrangian, at one multiplier or at one for each family."""
        multipliers = np.broadcast_to(multiplier, len(self.tops))[self.owner]
        return least_by_case(self.starts, self.backorders + multipliers * self.cost)

    def stock(self, picks: Integers) -> Integers:
        """Return the stock that the picks stand for, by item and single site."""
        stock = np.zeros(self.network.one_by_one.demand.shape, np.int64)
        family = 0
        for choices in self.choices:
            points = picks[family : family + len(choices.families)] - self.starts[family]
            stock[choices.families.members] = choices.stock[points].transpose(0, 2, 1)
            family += len(choices.families)
        return stock


def catalogue(network: Network, spec: SearchSpec, execution: Execution) -> Catalogue:
    """Search every family, and return the lists that are kept."""
    choices, (cost, backorders) = search(network, spec, execution)
    return Catalogue(network, spec, choices, cost, backorders)


class Curve:
    """Point n of the curve has taken the first n steps. A step is named by the list that it leads to."""

    def __init__(self, hulls: Catalogue) -> None:
        self.hulls = hulls
        slopes = _slopes(hulls.starts, hulls.cost, hulls.backorders)
        self.steps = np.argsort(slopes, kind="stable")[: len(hulls.cost) - len(hulls.tops)]
        self.cost, self.backorders = _running_sums(self.steps, hulls.cost, hulls.backorders)
        self.cost += hulls.cost[hulls.starts[:-1]].sum()
        self.backorders += hulls.backorders[hulls.starts[1:] - 1].sum()

    def gain_per_cost(self, point: int) -> float:
        """Return the EBO that the step from a point removes for each unit of cost."""
        hulls, step = self.hulls, self.steps[point]
        own = slice(hulls.starts[np.searchsorted(hulls.starts, step, side="right") - 1], step + 1)
        cost, backorders = hulls.cost[own], hulls.backorders[own]
        return -float(_slopes(np.array([0, len(cost)]), cost, backorders)[-1])

    def picks(self, point: int) -> Integers:
        """Return the list of each family at a point of the curve."""
        hulls = self.hulls
        taken = np.zeros(len(hulls.cost), bool)
        taken[self.steps[:point]] = True
        return hulls.starts[:-1] + np.add.reduceat(taken, hulls.starts[:-1], dtype=np.int64)

    def last_within(self, budget: float) -> int:
        """Return the last point that the budget covers."""
        return int(np.searchsorted(self.cost, budget, side="right")) - 1

    def filled(self, budget: float) -> Integers:
        """Return the picks of the last point within the budget, with every later step that still fits."""
        point = self.last_within(budget)
        picks, left = self.picks(point), budget - self.cost[point]
        later = self.steps[point:]
        outlays = self.hulls.cost[later] - self.hulls.cost[later - 1]
        for step, outlay in zip(
            later[outlays <= left].tolist(), outlays[outlays <= left].tolist(), strict=True
        ):
            if outlay <= left and picks[family := self.hulls.owner[step]] == step - 1:
                picks[family] = step
                left -= outlay
        return picks

    def stock(self, point: int) -> Integers:
        """Return the list at a point of the curve, by item and single site."""
        return self.hulls.stock(self.picks(point))

    def spread(self, most: int) -> Integers:
        """Return every point, or if there are more than `most`, so many spread evenly by cost."""
        if len(self.cost) <= most:
            return np.arange(len(self.cost))
        return np.unique(np.searchsorted(self.cost, np.linspace(self.cost[0], self.cost[-1], most)))

    def points(self, most: int) -> Points:
        """Return the figures of up to `most` points."""
        shown = self.spread(most)
        return Points(self.cost[shown], self.backorders[shown], self._availability(shown))

    def _availability(self, shown: Integers) -> Floats:
        hulls, network = self.hulls, self.hulls.network.one_by_one
        # A list is in force up to the last shown point before the step that leaves it.
        last_shown = np.full(len(hulls.cost) + 1, len(shown) - 1, np.int32)
        spans = np.diff(shown, append=len(self.steps))
        last_shown[self.steps] = np.repeat(np.arange(len(shown), dtype=np.int32), spans)
        last_shown = last_shown[1:]
        changes, first = np.zeros((len(shown), len(network.sites.names))), 0
        for choices in hulls.choices:
            tops = np.repeat(choices.families.tops, choices.counts)
            logs = network.log_availability(tops, choices.system_ebo.table())
            logs[:-1] -= logs[1:] * (np.diff(tops) == 0)[:, None]
            for site, column in enumerate(logs.T):
                changes[:, site] += np.bincount(last_shown[first : first + len(logs)], column, len(shown))
            first += len(logs)
        return network.fleet_mean(np.exp(np.minimum(np.cumsum(changes[::-1], axis=0)[::-1], 0.0)))


@kernel
def _slopes(starts: Integers, cost: Floats, backorders: Floats) -> Floats:
    """Return the change in EBO per unit of cost on the step to each list, and infinity for a family's first.

    No step counts as steeper than an earlier one of its family, which must be taken first.
    """
    slopes = np.full(len(cost), np.inf)
    for family in range(len(starts) - 1):
        slope = -np.inf
        for step in range(starts[family] + 1, starts[family + 1]):
            slope = max(slope, (backorders[step] - backorders[step - 1]) / (cost[step] - cost[step - 1]))
            slopes[step] = slope
    return slopes


@kernel
def _running_sums(steps: Integers, cost: Floats, backorders: Floats) -> tuple[Floats, Floats]:
    """Return the cost of the steps before each point, and the EBO that the steps after it remove."""
    spent, removable = np.zeros(len(steps) + 1), np.zeros(len(steps) + 1)
    for point in range(len(steps)):
        spent[point + 1] = spent[point] + (cost[steps[point]] - cost[steps[point] - 1])
    # Summed from the far end, so that small backorders keep their accuracy.
    for point in range(len(steps) - 1, -1, -1):
        removable[point] = removable[point + 1] + (backorders[steps[point] - 1] - backorders[steps[point]])
    return spent, removable
