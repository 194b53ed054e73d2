"""ACIM (Sullivan 1984, chapter V): from no stock, buy the unit that removes the most delay per dollar.

An item's resupply time at a site includes the delay at its supplier and the delays of the parts inside it,
and its pipeline is Poisson with that mean. Like sites share one level, so a step buys a unit for each.
No family's purchases affect another's: all take their next step together, and the steps are then sorted.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import pdtrc

from rmtools.files.errors import InputError
from rmtools.spares.model import Spares
from rmtools.spares.network import Network, depths
from rmtools.stochastic.arrays import Flags, Floats, Integers

MOST_UNITS = 50_000
"""In one family's pipelines. They are covered one step at a time."""
MOST_KINDS_OF_SITE = 200
_NEGLIGIBLE_GAIN = 1e-10
_FALL_PER_ROUND = 4


class Goal(NamedTuple):
    """Where buying stops: as soon as the budget or the target is reached or passed."""

    budget: float | None = None
    target: float | None = None
    site_targets: tuple[float, ...] = ()
    """What each site must reach as well, before a target stops the buying."""


@dataclass(frozen=True)
class Purchases:
    """Step n buys `item[n]` at `site[n]`. The other arrays start with the state before the first step."""

    item: Integers
    site: Integers
    cost: Floats
    system_ebo: Floats
    """By step and site, the backorders that keep systems down."""
    site_availability: Floats
    availability: Floats
    reached: bool
    stock: Integers
    pipeline: Floats
    backorders: Floats
    """These three are by item and site, after the last step."""


def poisson_backorders(mean: Floats, stock: Integers) -> Floats:
    """Return the expected backorders (EBO) of Poisson pipelines."""
    at_least = np.where(stock > 0, pdtrc(np.maximum(stock - 1, 0), mean), 1.0)
    return np.asarray(np.maximum(mean * at_least - stock * pdtrc(stock, mean), 0.0))


def unexplained_repairs(network: Network) -> Floats:
    """Return how far the shares of each SRU and its fellows fall short of 1."""
    explained = np.bincount(network.inside + 1, network.share)[network.inside + 1]
    return np.asarray((1 - explained) * (explained > 0))


class _Recursion:
    """Equations b to f, as mean pipelines and backorders: each is a delay times its demand rate."""

    def __init__(self, network: Network, every_repair_waits: bool) -> None:
        self.network, self.indenture = network, depths(network.inside)
        self.stock = np.zeros(network.demand.shape, np.int64)
        self.mean, self.backorders = np.zeros(self.stock.shape), np.zeros(self.stock.shape)
        self.reach = [network.sites.from_down(site) for site in range(len(network.sites.names))]
        self.passed_on = network.local_share
        if every_repair_waits:
            self.passed_on = self.passed_on / (1 - unexplained_repairs(network))[:, None]

    def solve(self, items: Integers) -> None:
        """Bring whole families up to date with their stock."""
        network = self.network
        self.mean[items] = network.own_pipeline[items]
        for indenture in range(self.indenture[items].max(), -1, -1):
            rows = items[self.indenture[items] == indenture]
            for site in network.sites.top_down:
                waiting = self.backorders[rows, network.sites.supplier[site]]
                self.mean[rows, site] += network.supplier_share[rows, site] * waiting
                self.backorders[rows, site] = poisson_backorders(
                    self.mean[rows, site], self.stock[rows, site]
                )
            if indenture:
                np.add.at(self.mean, network.inside[rows], self.passed_on[rows] * self.backorders[rows])

    def system_ebo(self) -> Floats:
        """Return the EBO that keep systems down, by site."""
        return np.asarray((self.backorders * self.passed_on)[self.network.inside < 0].sum(axis=0))

    def gains(self, items: Integers, bought_at: int) -> Floats:
        """Return the systems' EBO that one more unit of each item would remove, by site."""
        network = self.network
        gains = np.zeros((len(items), len(network.sites.names)))
        candidates, shorter, bought = np.arange(len(items)), gains.copy(), 1
        while len(items):
            fewer = np.zeros_like(shorter)
            for site in self.reach[bought_at]:
                cut = (
                    shorter[:, site]
                    + network.supplier_share[items, site] * fewer[:, network.sites.supplier[site]]
                )
                if (added := bought * (site == bought_at)) or cut.any():
                    mean = np.maximum(self.mean[items, site] - cut, 0.0)
                    left = poisson_backorders(mean, self.stock[items, site] + added)
                    fewer[:, site] = self.backorders[items, site] - left
            fewer *= self.passed_on[items]
            inner = network.inside[items] >= 0
            gains[candidates[~inner]] = fewer[~inner]
            candidates, items, shorter, bought = (
                candidates[inner],
                network.inside[items[inner]],
                fewer[inner],
                0,
            )
        return gains


class _Steps(NamedTuple):
    item: Integers
    site: Integers
    worth: Floats
    gains: Floats

    @classmethod
    def none(cls, items: Integers, sites: int) -> "_Steps":
        """Return a step that gains nothing for each item."""
        return cls(items, np.zeros_like(items), np.zeros(len(items)), np.zeros((len(items), sites)))

    def take(self, rows: Integers | Flags) -> "_Steps":
        """Return these steps."""
        return _Steps(self.item[rows], self.site[rows], self.worth[rows], self.gains[rows])


class _Buyer:
    """Keeps the best next step of every family, in the row of its top item."""

    def __init__(self, recursion: _Recursion) -> None:
        self.recursion, self.network = recursion, recursion.network
        tops = self.network.inside < 0
        self.next = _Steps.none(np.arange(len(tops)), len(self.network.sites.names))
        self.next.worth[tops] = np.inf
        self.taken = [self.next.take(np.arange(0))]
        self.least_gain = _NEGLIGIBLE_GAIN * min(1.0, float(self.network.unstocked_pipeline.max()))
        self._plan(tops)

    def _plan(self, families: Flags) -> None:
        items = np.flatnonzero(families[self.network.top])
        self.recursion.solve(items)
        offers = self._best_sites(items)
        order = np.lexsort((-offers.worth, self.network.top[items]))
        tops, first = np.unique(self.network.top[items[order]], return_index=True)
        best, planned = offers.take(order[first]), self.next
        planned.item[tops], planned.site[tops], planned.gains[tops] = best.item, best.site, best.gains
        # A step cannot be sorted ahead of the one that made it worth taking.
        planned.worth[tops] = np.minimum(planned.worth[tops], best.worth)

    def _best_sites(self, items: Integers) -> _Steps:
        network, count = self.network, self.network.sites.count
        best = _Steps.none(items, len(count))
        for site in range(len(count)):
            gains = self.recursion.gains(items, site)
            gain = gains @ count * network.holds_stock[items, site]
            worth = gain * (gain > self.least_gain) / (network.cost[items] * count[site])
            better = worth > best.worth
            best.site[better], best.worth[better], best.gains[better] = site, worth[better], gains[better]
        return best

    def buy_round(self) -> bool:
        """Take every step that is nearly as good as the best. Return False if no unit gains anything."""
        least = self.next.worth.max() / _FALL_PER_ROUND
        while least > 0 and (buying := self.next.worth >= least).any():
            self.taken.append(steps := self.next.take(buying))
            self.recursion.stock[steps.item, steps.site] += 1
            self._plan(buying)
        return bool(least > 0)

    def steps(self) -> _Steps:
        """Return the steps taken, in the order of marginal analysis."""
        steps = _Steps(*map(np.concatenate, zip(*self.taken, strict=True)))
        return steps.take(np.argsort(-steps.worth, kind="stable"))


def buy(model: Spares, network: Network, goal: Goal) -> Purchases:
    """Return ACIM's purchases, by marginal analysis on METRIC's pipelines."""
    _check_size(network)
    recursion = _Recursion(network, model.has_fault("acim_every_repair_waits"))
    buyer = _Buyer(recursion)
    while True:
        forecast = _forecast(model, network, recursion.system_ebo())
        if _reached(goal, network, np.array(network.stock_cost(recursion.stock)), forecast):
            break
        if not buyer.buy_round():
            break
    steps = buyer.steps()
    cost = np.append(0.0, np.cumsum(network.cost[steps.item] * network.sites.count[steps.site]))
    system_ebo = np.cumsum(np.vstack([steps.gains, recursion.system_ebo()])[::-1], axis=0)[::-1]
    forecast = _forecast(model, network, system_ebo)
    reached = _reached(goal, network, cost, forecast)
    last = int(reached.argmax()) if reached.any() else len(steps.item)
    np.subtract.at(recursion.stock, (steps.item[last:], steps.site[last:]), 1)
    recursion.solve(np.arange(len(network.items)))
    return Purchases(
        item=steps.item[:last],
        site=steps.site[:last],
        cost=cost[: last + 1],
        system_ebo=system_ebo[: last + 1],
        site_availability=forecast[: last + 1],
        availability=network.fleet_mean(forecast[: last + 1]),
        reached=bool(reached.any()),
        stock=recursion.stock,
        pipeline=recursion.mean,
        backorders=recursion.backorders,
    )


def _forecast(model: Spares, network: Network, system_ebo: Floats) -> Floats:
    """Return each site's availability by equation g, from its fitting time and its backorders."""
    down = (network.system_demand.sum(axis=0) * model.acim.mttr + system_ebo) / np.maximum(
        network.sites.systems, 1
    )
    return np.asarray(1 / (1 + model.acim.downtime_factor * down))


def _reached(goal: Goal, network: Network, cost: Floats, forecast: Floats) -> Flags:
    reached = cost * (1 + 1e-12) >= (np.inf if goal.budget is None else goal.budget)
    if goal.target or any(goal.site_targets):
        every_site = (forecast >= np.array(goal.site_targets or 0.0)).all(axis=-1)
        reached = reached | (every_site & (network.fleet_mean(forecast) >= (goal.target or 0.0)))
    return np.asarray(reached)


def _check_size(network: Network) -> None:
    if len(network.sites.names) > MOST_KINDS_OF_SITE:
        raise InputError.of(f"ACIM takes up to {MOST_KINDS_OF_SITE} kinds of site; use optimize", ("sites",))
    units = np.bincount(network.top, network.own_pipeline.sum(axis=1))
    if units.max() > MOST_UNITS:
        message = (
            f"ACIM buys one unit at a time, and takes pipelines of up to {MOST_UNITS:,} units; use optimize"
        )
        raise InputError.of(message, ("items", network.items[units.argmax()]))
