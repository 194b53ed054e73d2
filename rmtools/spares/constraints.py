"""What a stock list must keep to, and what it must reach."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from rmtools.files.errors import InputError, Key
from rmtools.files.numerals import settled
from rmtools.spares.network import Network
from rmtools.spares.schema import SparesSchema
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.supply.constants import UNLIMITED

Ownership = Literal["discard", "keep", "move"]
"""What becomes of the stock that the model enters."""
ROUNDING = 1e-12


class Goal(NamedTuple):
    """With a budget the list has the fewest backorders, and without one the least cost."""

    budget: float | None = None
    """The most that the whole list may cost, with what is owned already."""
    availability: float | None = None
    backorders: float | None = None
    fill_rate: float | None = None
    site_targets: tuple[float, ...] = ()
    """By single site, with 0 for none. It is empty if no site has one."""


class Limit(NamedTuple):
    """The most that a stock may add up to in one column."""

    column: str
    site: int | None
    """A single site, or None for all together."""
    amounts: Floats
    most: float
    key: Key

    def used(self, stock: Integers) -> float:
        """Return how much of the limit a stock takes."""
        return float(self.amounts @ (stock.sum(axis=1) if self.site is None else stock[:, self.site]))


@dataclass(frozen=True)
class Constraints:
    """The bounds on a stock, by item and single site, and the limits that tie its items together."""

    low: Integers
    high: Floats
    least_total: Integers
    most_total: Floats
    """These two are by item, over all sites."""
    limits: list[Limit]
    owned: Integers

    @property
    def are_simple(self) -> bool:
        """Whether the bounds at each site imply all the rest."""
        return not (self.limits or len(self.raised) or len(self.capped))

    @property
    def raised(self) -> Integers:
        """The items whose least total is more than their sites' bounds ensure."""
        return np.flatnonzero(self.least_total > self.low.sum(axis=1))

    @property
    def capped(self) -> Integers:
        """The items whose most total is less than their sites' bounds allow."""
        return np.flatnonzero(self.most_total < self.high.sum(axis=1))

    @property
    def most_stock(self) -> Integers:
        """The most at each site in whole numbers, with `UNLIMITED` where there is no bound."""
        return np.minimum(self.high, UNLIMITED).astype(np.int64)

    def allow(self, stock: Integers) -> bool:
        """Return whether a stock keeps to every bound and limit."""
        totals = stock.sum(axis=1)
        return (
            bool(((self.low <= stock) & (stock <= self.high)).all())
            and bool(((self.least_total <= totals) & (totals <= self.most_total)).all())
            and all(limit.used(stock) <= limit.most * (1 + ROUNDING) for limit in self.limits)
        )

    def topped_up(self, stock: Integers) -> Integers:
        """Return a stock raised to each item's least total: first where it is owned, then where it fits."""
        stock = stock.copy()
        for room in (np.minimum(self.owned, self.high), self.high):
            for site in range(stock.shape[1]):
                short = self.least_total - stock.sum(axis=1)
                stock[:, site] += np.maximum(np.minimum(short, room[:, site] - stock[:, site]), 0).astype(int)
        return stock

    def at_least(self, stock: Integers) -> "Constraints":
        """Return the constraints with the least stock at each site raised to this."""
        return replace(self, low=np.maximum(self.low, stock))

    def check_budget(self, budget: float, network: Network) -> None:
        """Raise an error if the least stock costs more than a budget, which counts the owned stock too."""
        least, owned = (network.stock_cost(stock) for stock in (self.topped_up(self.low), self.owned))
        if least > budget * (1 + ROUNDING):
            raise InputError.of(f"the least stock needs a budget of {least - owned:,.12g}")

    def check_protection(self, level: float, stock: Integers, protection: Floats, network: Network) -> None:
        """Raise an error if a stock falls short of a protection, or had to pass a limit to give it."""
        # A place that holds no stock passes its demands on, and is not asked to protect them.
        if (short := (protection < level) & network.holds_stock).any():
            item, site = np.argwhere(short)[0]
            place = f"{network.items[item]} at {network.sites.names[site]}"
            raise InputError.of(
                f"the most stock of {place} gives a protection of only {settled(protection[item, site]):.6g}"
            )
        if (over := stock.sum(axis=1) > self.most_total).any():
            needs = f"{stock[over.argmax()].sum()} of {network.items[over.argmax()]}"
            raise InputError.of(f"this protection needs {needs}, which is more than its `max_stock`")
        _check_limits(self.at_least(stock), network, "that this protection needs")

    def bounding(self, network: Network) -> Network:
        """Return the network with these bounds. Like sites stay together only if their bounds are alike."""
        single = network.one_by_one
        first = np.unique(single.sites.entry, return_index=True)[1]
        if all((bound == bound[:, first[single.sites.entry]]).all() for bound in (self.low, self.high)):
            return replace(network, min_stock=self.low[:, first], max_stock=self.high[:, first])
        return self.bounding_singly(single)

    def bounding_singly(self, single: Network) -> Network:
        """Return a network of single sites with these bounds, each site being an entry of its own."""
        sites = replace(single.sites, entry=np.arange(len(single.sites.names)))
        return replace(single, sites=sites, min_stock=self.low, max_stock=self.high)


def build_constraints(
    model: SparesSchema, network: Network, entered: Integers, ownership: Ownership, items_key: str = "items"
) -> Constraints:
    """Return a model's constraints on the single sites of `network`, or say why no stock can keep to them."""
    owned = np.zeros(entered.shape, np.int64) if ownership == "discard" else entered
    items, kept = model.items.values(), owned if ownership == "keep" else 0
    # What is owned is never thrown away to meet a most stock; only no more is bought.
    low, high = np.maximum(network.min_stock, kept), np.maximum(network.max_stock, kept)
    least = np.maximum([item.min_stock for item in items], owned.sum(axis=1))
    most = np.maximum(
        [np.inf if item.max_stock is None else item.max_stock for item in items], owned.sum(axis=1)
    )
    high = np.where((least > high.sum(axis=1))[:, None], np.maximum(high, owned), high)
    for wrong, message in (
        (low.sum(axis=1) > most, "its sites' least stocks add up to more than its `max_stock`"),
        (high.sum(axis=1) < least, "its sites cannot hold its `min_stock`"),
    ):
        if wrong.any():
            raise InputError.of(message, (items_key, network.items[wrong.argmax()]))
    high = np.minimum(high, low + (most - low.sum(axis=1))[:, None])
    finite = np.minimum(high, least[:, None])
    low = np.maximum(low, (least - finite.sum(axis=1))[:, None] + finite).astype(np.int64)
    constraints = Constraints(low, high, least, most, list(_limits(model, network)), owned)
    _check_limits(constraints, network, "that is owned or must be held")
    return constraints


def _check_limits(constraints: Constraints, network: Network, which: str) -> None:
    """Raise an error if the least stock already passes a limit."""
    for limit in constraints.limits:
        least = constraints.low if limit.site is not None else constraints.topped_up(constraints.low)
        if (used := limit.used(least)) > limit.most * (1 + ROUNDING):
            where = "" if limit.site is None else f" at {network.sites.names[limit.site]}"
            message = f"the stock {which}{where} comes to {settled(used):,.10g}"
            raise InputError.of(f"{message}, which is over this limit of {limit.most:,.10g}", limit.key)


def site_targets(model: SparesSchema, network: Network) -> tuple[float, ...]:
    """Return the target of each single site that operates systems, or nothing if none has one."""
    targets = np.array([site.target or 0.0 for site in model.sites.values()])[network.sites.entry]
    targets *= network.sites.systems > 0
    return tuple(targets.tolist()) if targets.any() else ()


def _limits(model: SparesSchema, network: Network) -> Iterator[Limit]:
    entries = list(model.sites.items())
    places: list[tuple[int | None, Key, dict[str, float]]] = [(None, ("limits",), model.limits)]
    for site, entry in enumerate(network.sites.entry):
        places.append((site, ("sites", entries[entry][0], "limits"), entries[entry][1].limits))
    columns = {column for _, _, limits in places for column in limits}
    amounts = {
        name: np.array([item.amount(name) or 0.0 for item in model.items.values()]) for name in columns
    }
    for place, key, limits in places:
        for column, most in limits.items():
            yield Limit(column, place, amounts[column], most, (*key, column))
