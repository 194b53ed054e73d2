"""Marginal analysis: the steps along every family's convex hull, in order of EBO removed per unit of cost."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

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

    @cached_property
    def starts(self) -> Integers:
        """Where each family's lists begin."""
        counts = np.concatenate([np.diff(choices.front.starts) for choices in self.choices])
        return np.append(0, np.cumsum(counts))

    @cached_property
    def cost(self) -> Floats:
        """The cost of each list."""
        return np.concatenate([choices.front.cost for choices in self.choices])

    @cached_property
    def backorders(self) -> Floats:
        """The EBO of each list."""
        return np.concatenate([choices.front.backorders for choices in self.choices])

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
            stock[choices.families.members] = choices.lists.stock[points].transpose(0, 2, 1)
            family += len(choices.families)
        return stock


def catalogue(network: Network, spec: SearchSpec, execution: Execution) -> Catalogue:
    """Search every family, and return the lists that are kept."""
    return Catalogue(network, spec, search(network, spec, execution))


class Curve:
    """Point n of the curve has taken the first n steps. A step is named by the list that it leads to."""

    def __init__(self, hulls: Catalogue) -> None:
        self.hulls = hulls
        steps = np.flatnonzero(np.diff(hulls.owner) == 0) + 1
        gain = hulls.backorders[steps - 1] - hulls.backorders[steps]
        outlay = hulls.cost[steps] - hulls.cost[steps - 1]
        gain_per_cost = _falling(gain / outlay, hulls.owner[steps])
        order = np.argsort(-gain_per_cost, kind="stable")
        self.steps, self.gain_per_cost, self.outlay = steps[order], gain_per_cost[order], outlay[order]
        self.cost = hulls.cost[hulls.starts[:-1]].sum() + np.append(0.0, np.cumsum(self.outlay))
        # Summed from the far end, so that small backorders keep their accuracy.
        last = hulls.backorders[hulls.starts[1:] - 1].sum()
        self.backorders = last + np.append(np.cumsum(gain[order][::-1])[::-1], 0.0)

    def picks(self, point: int) -> Integers:
        """Return the list of each family at a point of the curve."""
        hulls = self.hulls
        return hulls.starts[:-1] + np.bincount(hulls.owner[self.steps[:point]], minlength=len(hulls.tops))

    def last_within(self, budget: float) -> int:
        """Return the last point that the budget covers."""
        return int(np.searchsorted(self.cost, budget, side="right")) - 1

    def filled(self, budget: float) -> Integers:
        """Return the picks of the last point within the budget, with every later step that still fits."""
        point = self.last_within(budget)
        picks, left = self.picks(point), budget - self.cost[point]
        later = point + np.flatnonzero(self.outlay[point:] <= left)
        for step, outlay in zip(self.steps[later].tolist(), self.outlay[later].tolist(), strict=True):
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
        last_shown = np.full(len(hulls.cost), len(shown) - 1)
        last_shown[self.steps - 1] = np.searchsorted(shown, np.arange(len(self.steps)), side="right") - 1
        changes, first = np.zeros((len(shown), len(network.sites.names))), 0
        for choices in hulls.choices:
            front = choices.front
            logs = network.log_availability(choices.families.tops[front.owner], choices.lists.system_ebo)
            logs[:-1] -= logs[1:] * (np.diff(front.owner) == 0)[:, None]
            for site, column in enumerate(logs.T):
                changes[:, site] += np.bincount(last_shown[first : first + len(logs)], column, len(shown))
            first += len(logs)
        return network.fleet_mean(np.exp(np.minimum(np.cumsum(changes[::-1], axis=0)[::-1], 0.0)))


def _falling(gain_per_cost: Floats, family: Integers) -> Floats:
    """Lower each step's ratio to that of any earlier step of its family, which must be taken first."""
    gain_per_cost, reach = gain_per_cost.copy(), 1
    while (same := family[reach:] == family[:-reach]).any():
        gain_per_cost[reach:] = np.where(
            same, np.minimum(gain_per_cost[reach:], gain_per_cost[:-reach]), gain_per_cost[reach:]
        )
        reach *= 2
    return gain_per_cost
