"""How long a network must run from full shelves before it is in its steady state."""

import numpy as np

from rmtools.files.errors import InputError
from rmtools.spares.flows import TimeLaws
from rmtools.spares.network import Network, depths
from rmtools.spares.schema import SparesSchema, mean_time
from rmtools.spares.simulation.shops import Shops
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.laws import Law

_NEGLIGIBLE = 1e-4
"""The chance of a time longer than the warm-up allows for."""
_SETTLING = 3.0
"""The lead times, or relaxation times, that are allowed where the state feeds back on itself."""
_HEAVIEST_LOAD = 0.95


def warm_up(model: SparesSchema, network: Network, times: TimeLaws, shops: Shops) -> float:
    """Return the model's `warm_up`, or else a time after which the start no longer matters."""
    if model.start == "full":
        if model.warm_up:
            raise InputError.of("a run from full shelves has no warm-up; give `start: steady`", ("warm_up",))
        return 0.0
    if model.warm_up is not None:
        return model.warm_up
    sites = model.sites.values()
    loans = [mean_time(site.lateral_time) or 0.0 for site in sites if site.lateral_time is not None]
    is_finite = model.demand_from != "schedule" and any(site.systems for site in sites)
    lead = _longest_lead_time(network, times) + max(loans, default=0.0)
    if not (loans or is_finite or len(shops.benches)):
        return lead
    return _SETTLING * (lead + _relaxation_time(network, shops))


def _longest_lead_time(network: Network, times: TimeLaws) -> float:
    """Return the longest that an order can take with no stock anywhere and no queue for a bench."""
    tails = np.array([*map(_upper_quantile, times.laws), 0.0])

    def longest(laws: Integers, fixed: Floats) -> Floats:
        return np.where(laws >= 0, tails[laws], fixed)

    entry, supplier = network.sites.entry, network.sites.supplier
    repair = longest(times.repair[:, entry], network.repair_time)
    ship = longest(times.ship[:, entry], network.ship_time)
    lead, for_parts, indentures = np.zeros_like(repair), np.zeros_like(repair), depths(network.inside)
    for indenture in range(indentures.max(), -1, -1):
        rows = np.flatnonzero(indentures == indenture)
        for site in network.sites.top_down:
            share, above = (
                network.repair_share[rows, site],
                lead[rows, supplier[site]] * (supplier[site] >= 0),
            )
            repaired, ordered = repair[rows, site] + for_parts[rows, site], ship[rows, site] + above
            slower = np.maximum(repaired * (share > 0), ordered * (share < 1))
            lead[rows, site] = slower * (network.demand[rows, site] > 0)
        if indenture:
            np.maximum.at(for_parts, network.inside[rows], lead[rows])
    return float(lead.max())


def _upper_quantile(law: Law) -> float:
    times = law.mean * 1.1 ** np.arange(100)
    return float(times[np.count_nonzero(law.survival(times[:-1]) > _NEGLIGIBLE)])


def _relaxation_time(network: Network, shops: Shops) -> float:
    """Return the longest among the shops, each taken as an M/M/c queue."""
    load, arrivals = shops.load(network), shops.total(network.demand * network.repair_share)
    between_ends = load / np.where(arrivals > 0, arrivals, 1.0)
    return float(np.max(between_ends / (1 - np.sqrt(np.minimum(load, _HEAVIEST_LOAD))) ** 2, initial=0.0))
