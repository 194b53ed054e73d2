"""A Lagrangian lower bound on the EBO of any list within a budget, where families are too large to search.

A unit that waits in an LRU's pipeline costs at least a spare of that LRU or one of its backorders, whichever
is less. So take each item by itself, as if its repairs never waited for SRUs, and charge that much for each
backorder of the SRUs inside it. The sum is below the family's Lagrangian at any multiplier.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rmtools.spares.network import depths
from rmtools.spares.optimization.marginal_analysis import Catalogue, catalogue
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.execution import Execution

_MULTIPLIERS = 80


class LagrangianBound(NamedTuple):
    """At each multiplier, no list's EBO plus the multiplier times its cost is below `least`."""

    multipliers: Floats
    least: Floats

    def backorders(self, budget: float) -> float:
        """Return a lower bound on the EBO of any list within the budget."""
        return float(np.max(self.least - self.multipliers * budget))

    def cost(self, backorders: float) -> float:
        """Return a lower bound on the cost of any list with so few backorders."""
        return max(float(np.max((self.least - backorders) / self.multipliers)), 0.0)


@dataclass(frozen=True)
class Relaxation:
    """The problem with the indentures taken apart."""

    hulls: Catalogue
    execution: Execution

    def lagrangian(self, curve_multiplier: float) -> LagrangianBound:
        """Return the bound over a range of multipliers around the curve's own at some budget."""
        hulls = self.hulls
        multipliers = np.geomspace(
            max(hulls.spec.multiplier, curve_multiplier / 1e4), 4 * curve_multiplier, _MULTIPLIERS
        )
        least = [
            np.where(hulls.exhaustive, hulls.least(multiplier), self._least(multiplier)).sum()
            for multiplier in multipliers
        ]
        return LagrangianBound(multipliers, np.array(least))

    @cached_property
    def _apart(self) -> Catalogue:
        network, spec = self.hulls.network, self.hulls.spec
        # A negative binomial has at least the backorders of a Poisson law with its mean.
        spec = spec._replace(method="metric") if spec.method == "vari-metric" else spec
        # The argument takes spares away, so it holds only with no least stock.
        apart = replace(network, inside=np.full_like(network.inside, -1), min_stock=0 * network.min_stock)
        return catalogue(apart, spec, self.execution)

    def _least(self, multiplier: float) -> Floats:
        network = self.hulls.network
        weight, indentures = np.ones(len(network.items)), depths(network.inside)
        for indenture in range(1, indentures.max() + 1):
            assembly = network.inside[rows := indentures == indenture]
            weight[rows] = np.minimum(weight[assembly], multiplier * network.cost[assembly])
        unsearched = np.minimum(weight, multiplier * network.cost) * (
            network.own_pipeline @ network.sites.count
        )
        least = np.where(self._apart.exhaustive, weight * self._apart.least(multiplier / weight), unsearched)
        return np.asarray(np.bincount(network.top, least)[self.hulls.tops], float)
