"""A spares model as arrays by item and site, with its demands worked out."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rmtools.stochastic.arrays import Flags, Floats, Integers

MOST_UNITS = 1_000_000
"""The largest mean number of units in a pipeline, or demanded in a quarter, that the stock models take."""
# Its exponential is zero, but unlike minus infinity it can be subtracted again.
_LOG_OF_ZERO = -750.0


def depths(above: Integers) -> Integers:
    """Return the number of nodes above each node of a forest. A root has -1 above it."""
    depth, ancestor = np.zeros_like(above), above
    while (below_root := ancestor >= 0).any():
        depth += below_root
        ancestor = np.where(below_root, above[ancestor], -1)
    return depth


def share_of(part: Floats, whole: Floats) -> Floats:
    """Return each part over its whole, and 0 where the whole is 0."""
    return np.minimum(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 1.0)


def _columns(table: NDArray[Any], columns: Integers) -> NDArray[Any]:
    """Return these columns of a table. One number throughout, as a bound mostly is, takes no memory."""
    if (table == table.flat[0]).all():
        return np.broadcast_to(table.flat[0], (len(table), len(columns)))
    return table[:, columns]


@dataclass(frozen=True)
class Sites:
    """The tree of sites. A column stands for `count` sites that are alike."""

    names: list[str]
    entry: Integers
    """The position under the model's `sites` that each comes from."""
    supplier: Integers
    """-1 where there is none."""
    count: Integers
    systems: Integers

    @cached_property
    def top_down(self) -> list[int]:
        """The sites, each after its supplier."""
        return [int(site) for site in np.argsort(depths(self.supplier), kind="stable")]

    @cached_property
    def heights(self) -> list[int]:
        """The echelons from each site down, counting its own."""
        heights = [1] * len(self.names)
        for site in reversed(self.top_down):
            if (supplier := self.supplier[site]) >= 0:
                heights[supplier] = max(heights[supplier], heights[site] + 1)
        return heights

    def from_down(self, site: int) -> list[int]:
        """Return a site and all beneath it, each after its supplier."""
        return [site, *(lower for below in self.supplied_by(site) for lower in self.from_down(below))]

    def supplied_by(self, supplier: int) -> list[int]:
        """Return the sites that one supplies; for -1, the sites at the top."""
        return [int(site) for site in np.flatnonzero(self.supplier == supplier)]

    def per_supplier(self, site: int) -> int:
        """Return how many sites of this kind each of their suppliers has."""
        supplier = self.supplier[site]
        return int(self.count[site] // (self.count[supplier] if supplier >= 0 else 1))

    def one_by_one(self) -> "Sites":
        """Return every single site, each followed by all those beneath it."""
        kinds: list[int] = []
        suppliers: list[int] = []
        beneath = {site: self.supplied_by(site) for site in range(-1, len(self.names))}

        def add_beneath(kind: int, number: int) -> None:
            for site in beneath[kind]:
                for _ in range(self.per_supplier(site)):
                    kinds.append(site)
                    suppliers.append(number)
                    add_beneath(site, len(kinds) - 1)

        add_beneath(-1, -1)
        ones = np.ones(len(kinds), np.int64)
        return Sites(
            list(self._numbered(kinds)), self.entry[kinds], np.array(suppliers), ones, self.systems[kinds]
        )

    def _numbered(self, kinds: list[int]) -> Iterator[str]:
        seen: Counter[int] = Counter()
        for kind in kinds:
            seen[kind] += 1
            yield self.names[kind] if self.count[kind] == 1 else f"{self.names[kind]}.{seen[kind]}"


@dataclass(frozen=True)
class Network:
    """Rates and shares are those of one site, where a column stands for several."""

    items: list[str]
    sites: Sites
    cost: Floats
    quantity: Integers
    inside: Integers
    """Each SRU's assembly, or -1 for an LRU."""
    share: Floats
    demand: Floats
    local_demand: Floats
    """The part of the demand that comes from the site's own systems, or its own repairs of the assembly."""
    repair_share: Floats
    repair_time: Floats
    ship_time: Floats
    holds_stock: Flags
    min_stock: Integers
    max_stock: Floats
    """The bounds on what the optimiser may hold. The most is 0 where `holds_stock` is false."""
    labels: dict[str, list[str]]
    """The columns that stand beside an item's key in tables: `name` and `part_number`, if any has a name."""

    @cached_property
    def one_by_one(self) -> "Network":
        """The same network with a column for every single site."""
        sites = self.sites.one_by_one()
        tables = {name: value for name, value in vars(self).items() if name in self.__dataclass_fields__}
        spread: dict[str, Any] = {
            name: _columns(table, sites.entry)
            for name, table in tables.items()
            if getattr(table, "ndim", 0) == 2
        }
        return replace(self, sites=sites, **spread)

    @cached_property
    def top(self) -> Integers:
        """For each item, the LRU that holds it, which may be itself."""
        top = np.arange(len(self.items))
        while (inner := self.inside[top] >= 0).any():
            top[inner] = self.inside[top[inner]]
        return top

    @cached_property
    def own_pipeline(self) -> Floats:
        """The mean number in repair or on the way, if nothing ever waits for a spare."""
        return self.demand * (self.repair_share * self.repair_time + (1 - self.repair_share) * self.ship_time)

    @cached_property
    def local_share(self) -> Floats:
        """The share of a site's backorders that holds up its own systems, or its repairs of the assembly."""
        return share_of(self.local_demand, self.demand)

    @cached_property
    def supplier_share(self) -> Floats:
        """The share of its supplier's backorders that is owed to a site."""
        supplier = self.sites.supplier
        shares = np.zeros(self.demand.shape)
        for site in np.flatnonzero(supplier >= 0):
            sent = self.demand[:, site] * (1 - self.repair_share[:, site])
            shares[:, site] = share_of(sent, self.demand[:, supplier[site]])
        return shares

    @cached_property
    def unstocked_pipeline(self) -> Floats:
        """The mean of each pipeline with no stock anywhere, which is the longest that it can be."""
        pipeline, indentures = self.own_pipeline.copy(), depths(self.inside)
        for indenture in range(indentures.max(), -1, -1):
            rows = np.flatnonzero(indentures == indenture)
            for site in self.sites.top_down:
                pipeline[rows, site] += (
                    self.supplier_share[rows, site] * pipeline[rows, self.sites.supplier[site]]
                )
            if indenture:
                np.add.at(pipeline, self.inside[rows], self.local_share[rows] * pipeline[rows])
        return pipeline

    @property
    def system_demand(self) -> Floats:
        """Removals from the systems themselves."""
        return self.local_demand * (self.inside < 0)[:, None]

    def title(self, item: int) -> str:
        """Return an item's key, with its name if it has one."""
        return " ".join([self.items[item], *self.labels.get("name", [])[item : item + 1]]).strip()

    def stock_cost(self, stock: Integers) -> float:
        """Return the cost of a stock to 12 figures, so that three units at 0.1 cost no more than 0.3."""
        return float(f"{self.cost @ (stock @ self.sites.count):.12g}")

    def log_availability(
        self, items: Integers, system_ebo: Floats, site: int | Integers | None = None
    ) -> Floats:
        """Return, for these LRUs by site, the logarithm of the chance that a system lacks none of them.

        Each of an item's fitted places is empty independently, with a chance of its backorders over their
        number. With a `site`, or one for each item, every column of `system_ebo` is for that site.
        """
        quantity = self.quantity[items, None]
        empty = system_ebo / (
            quantity * np.maximum(self.sites.systems[slice(None) if site is None else site], 1)
        )
        # In place, since a large model has a million of these.
        logs = np.negative(np.minimum(empty, 1.0, out=empty), out=empty)
        with np.errstate(divide="ignore"):
            np.log1p(logs, out=logs)
        logs *= quantity
        return np.asarray(np.maximum(logs, _LOG_OF_ZERO, out=logs))

    def fleet_mean(self, by_site: Floats) -> Floats:
        """Return the mean over all systems of a share that is given along the last axis by site."""
        weights = self.sites.systems * self.sites.count
        return np.asarray(np.average(by_site, axis=-1, weights=weights if weights.any() else None))
