"""What a given stock achieves in the steady state."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmtools.spares.formulas.families import find_families
from rmtools.spares.formulas.pipelines import Fit
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Floats, Integers

# The terms in a short pipeline's distribution, down to where it is cut off.
_TAIL_TERMS = 150


@dataclass(frozen=True)
class Evaluation:
    """What a stock achieves at one time, or on average. The arrays are by item and site."""

    network: Network
    stock: Integers
    pipeline_mean: Floats
    pipeline_variance: Floats
    site_backorders: Floats
    """All that a site owes: to its systems, to its shop, and to the sites that it supplies."""
    site_fill_rate: Floats
    protection: Floats
    system_ebo: Floats
    """The expected backorders (EBO) of LRUs that keep a system down."""

    @property
    def cost(self) -> float:
        """The cost of the whole stock."""
        return self.network.stock_cost(self.stock)

    @property
    def backorders(self) -> float:
        """The EBO that keep systems down, over all items and sites."""
        return float(self.system_ebo.sum(axis=0) @ self.network.sites.count)

    @cached_property
    def site_availability(self) -> Floats:
        """The share of each site's systems that lack nothing."""
        items = np.arange(len(self.stock))
        return np.asarray(np.exp(self.network.log_availability(items, self.system_ebo).sum(axis=0)))

    @property
    def availability(self) -> float:
        """The share of all systems that lack nothing."""
        return float(self.network.fleet_mean(self.site_availability))

    @property
    def fill_rate(self) -> float:
        """The share of the systems' demands that is met from the shelf at once."""
        demand = self.network.system_demand * self.network.sites.count
        return float((demand * self.site_fill_rate).sum() / demand.sum()) if demand.any() else math.nan


def evaluate(network: Network, stock: Integers, method: str) -> Evaluation:
    """Return what a stock achieves in the steady state, by METRIC, VARI-METRIC or convolution."""
    values = np.zeros((5, *stock.shape))
    by_item = network.unstocked_pipeline.sum(axis=1) + _TAIL_TERMS * stock.shape[1]
    for families in find_families(network):
        terms = by_item[families.members].sum(axis=1)
        if method == "exact":
            # Convolution is slow on long pipelines, and a long batch would be deaf to Ctrl-C.
            terms *= 1 + families.longest_pipeline / 200
        for batch in families.batches(terms):
            held = stock[batch.members].transpose(0, 2, 1)
            for site, shortages in batch.shortages(np.arange(len(batch)), held, Fit(method)).items():
                for items, shortage in zip(batch.members.T, shortages, strict=True):
                    mean = shortage.unstocked.backorders
                    values[:, items, site] = (
                        mean,
                        mean + shortage.unstocked.excess_variance,
                        shortage.backorders,
                        shortage.fill_rate,
                        shortage.protection,
                    )
    system_ebo = values[2] * network.local_share
    system_ebo[network.inside >= 0] = 0.0
    return Evaluation(network, stock, *[*values, system_ebo])
