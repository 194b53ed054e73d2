"""The shops of a spares model that have a limited number of benches, and the work that is offered to them."""

from typing import NamedTuple

import numpy as np

from rmtools.files.errors import InputError, over_limit
from rmtools.spares.network import Network
from rmtools.spares.schema import SparesSchema
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.supply.constants import NONE

MOST_BENCHES = 10_000_000


class Shops(NamedTuple):
    """Each site's shared shop, and each item's own, where they have a limit."""

    numbers: Integers
    """By item and single site, the shop that repairs it, or NONE if there is no limit."""
    sites: Integers
    items: Integers
    """NONE for a shared shop."""
    benches: Integers

    def total(self, values: Floats) -> Floats:
        """Return each shop's sum of a value that is given by item and site."""
        limited = self.numbers != NONE
        return np.bincount(self.numbers[limited], values[limited], len(self.benches)).astype(float)

    def load(self, network: Network) -> Floats:
        """Return the work offered to each bench with every system up and no surge. At 1 it is never idle."""
        return self.total(network.demand * network.repair_share * network.repair_time) / self.benches


def find_shops(model: SparesSchema, network: Network) -> Shops:
    """Return the limited shops of a network that has a column for every single site."""
    entry, entries = network.sites.entry, {name: number for number, name in enumerate(model.sites)}
    own = np.zeros((len(model.items), len(entries)), np.int64)
    for row, item in enumerate(model.items.values()):
        for name, placement in item.at.items():
            if placement.shop_capacity:
                own[row, entries[name]] = placement.shop_capacity
    shared = np.array([site.shop_capacity or 0 for site in model.sites.values()])
    capacities = np.vstack([shared, own])[:, entry]
    rows, sites = np.nonzero(capacities)
    if capacities.sum() > MOST_BENCHES:
        raise InputError.of(over_limit("the shops are", MOST_BENCHES, "benches"), ("sites",))
    numbers = np.full(capacities.shape, NONE)
    numbers[rows, sites] = np.arange(len(rows))
    return Shops(
        np.where(numbers[1:] != NONE, numbers[1:], numbers[0]), sites, rows - 1, capacities[rows, sites]
    )
