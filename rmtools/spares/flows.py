"""From a model to its network: fill in the defaults, then follow the failed units.

A demand at a site is either repaired there or sent to the supplier. Each repair of an assembly is, by its
shares, a demand for one of the items inside it.
"""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rmtools.files.errors import Problem, over_limit
from rmtools.spares.network import MOST_UNITS, Network, Sites, depths
from rmtools.spares.schema import SparesSchema, is_named_as_depot, mean_time
from rmtools.spares.timetable import surge_factors
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.stochastic.laws import Law

MOST_UNITS_IN_ALL = 20_000_000
_ECHELONS = ("organizational", "intermediate", "depot", "discard")
_MOST_OF_A_KIND = 20


class Inputs(NamedTuple):
    """By item and site, with NaN where the model says nothing."""

    demand_rate: Floats
    repair_share: Floats
    repair_time: Floats
    ship_time: Floats


class TimeLaws(NamedTuple):
    """The times that follow a law. Every other time is fixed, at the value that the network holds."""

    laws: list[Law]
    repair: Integers
    """By item and entry under `sites`, a position in `laws`, or -1 for a fixed time."""
    ship: Integers


_Reading = Callable[[float | Law | None], float | None]
"""Turns a time into the number that stands for it in an array."""


def build_network(model: SparesSchema) -> Network:
    """Return the model as arrays, with one column for each entry under `sites`, whatever its `count`."""
    return _network(model, _with_defaults(model, _stated(model)))


def time_laws(model: SparesSchema) -> TimeLaws:
    """Return the law of each repair and shipping time, from the nearest key that gives it."""
    positions: dict[Law, int] = {}

    def code(time: float | Law | None) -> float | None:
        # No time is negative, so a negative number can name a law.
        if isinstance(time, Law) and time.fixed is None:
            return -1 - positions.setdefault(time, len(positions))
        return mean_time(time)

    inputs = _with_defaults(model, _stated(model, code), code)
    codes = (inputs.repair_time, inputs.ship_time)
    repair, ship = (np.where(times < 0, -1 - times, -1).astype(np.int64) for times in codes)
    return TimeLaws(list(positions), repair, ship)


def stated_stock(model: SparesSchema, sites: Sites) -> Integers:
    """Return the stock that the model enters, by item and single site of `Network.one_by_one`."""
    columns = {name: np.flatnonzero(sites.entry == entry) for entry, name in enumerate(model.sites)}
    stock = np.zeros((len(model.items), len(sites.names)), np.int64)
    for row, item in enumerate(model.items.values()):
        for name, placement in item.at.items():
            if placement.stock:
                stock[row, columns[name]] = placement.stock
    return stock


def _stated(model: SparesSchema, read: _Reading = mean_time) -> Inputs:
    columns = {name: column for column, name in enumerate(model.sites)}
    cells: list[int] = []
    given: list[float | None] = []
    for row, item in enumerate(model.items.values()):
        for name, at in item.at.items():
            cells.append(row * len(columns) + columns[name])
            given += at.demand_rate, at.repair_share, read(at.repair_time), read(at.ship_time)
    values = np.full((len(Inputs._fields), len(model.items) * len(columns)), np.nan)
    values[:, cells] = np.array(given, float).reshape(-1, len(values)).T
    return Inputs(*values.reshape(len(values), len(model.items), len(columns)))


def _column(values: list[float | None]) -> Floats:
    return np.array(values, float)[:, None]


def _first_given(*choices: object) -> Floats:
    chosen = np.array(choices[0], float)
    for choice in choices[1:]:
        chosen = np.where(np.isnan(chosen), np.array(choice, float), chosen)
    return chosen


def _with_defaults(model: SparesSchema, stated: Inputs, read: _Reading = mean_time) -> Inputs:
    sites, items, acim = model.sites.values(), model.items.values(), model.acim
    is_depot = np.array([site.echelon == "depot" for site in sites])
    rates = _column([None if item.inside else model.removal_rate(item) for item in items])
    fitted = np.outer([item.quantity for item in items], [site.systems or 0 for site in sites])
    demand_rate = _first_given(stated.demand_rate, rates * fitted, 0.0)

    levels = _column([item.repair_level and _ECHELONS.index(item.repair_level) for item in items])
    reach = np.array([_ECHELONS.index(site.echelon) if site.repairs else -1 for site in sites])
    by_level = np.where(np.isnan(levels), np.nan, (levels <= reach) * (1 - acim.scrap_rate * is_depot))
    repair_share = _first_given(stated.repair_share, by_level, [site.supplier is None for site in sites])

    depot_repair = [acim.depot_repair_time if depot else None for depot in is_depot]
    repair_time = _first_given(stated.repair_time, [read(site.repair_time) for site in sites], depot_repair)

    dla, navy = acim.dla_response_time, acim.navy_response_time
    response = _column([dla if item.cognizance.startswith("9") else navy for item in items])
    ship_time = _first_given(
        stated.ship_time,
        _column([read(item.ship_time) for item in items]),
        [read(site.ship_time) for site in sites],
        np.where(is_depot, np.array(acim.procurement_time, float), response),
    )
    factors = np.array([site.operating_factor for site in sites])
    return Inputs(demand_rate * factors, repair_share, repair_time, ship_time)


def _shares(model: SparesSchema) -> Floats:
    """Return each item's share of its assembly's repairs; 0 for an item fitted to the system."""
    shares = np.zeros(len(model.items))
    for row, item in enumerate(model.items.values()):
        if item.share is not None:
            shares[row] = item.share
        elif item.inside and (rate := model.removal_rate(item)):
            shares[row] = item.quantity * rate / (model.removal_rate(model.items[item.inside]) or 1.0)
    return shares


def _network(model: SparesSchema, inputs: Inputs) -> Network:
    site_numbers = {None: -1} | {name: number for number, name in enumerate(model.sites)}
    item_numbers = {None: -1} | {name: number for number, name in enumerate(model.items)}
    specs, items = model.sites.values(), model.items.values()
    operates = np.asarray((inputs.demand_rate > 0).any(axis=0))
    sites = Sites(
        names=list(model.sites),
        entry=np.arange(len(specs)),
        supplier=np.array([site_numbers[site.supplier] for site in specs]),
        count=np.array([site.count for site in specs]),
        systems=np.array([site.systems or int(used) for site, used in zip(specs, operates, strict=True)]),
    )
    inside, shares = np.array([item_numbers[item.inside] for item in items]), _shares(model)
    local, demand = _demands(sites, inside, shares, inputs.demand_rate, inputs.repair_share)
    holds_stock = np.outer([item.holds_stock for item in items], [site.holds_stock for site in specs])
    least, most = _stock_bounds(model)
    return Network(
        items=list(model.items),
        sites=sites,
        cost=np.array([item.cost for item in items]),
        quantity=np.array([item.quantity for item in items]),
        inside=inside,
        share=shares,
        demand=demand,
        local_demand=local,
        repair_share=inputs.repair_share,
        repair_time=np.nan_to_num(inputs.repair_time),
        ship_time=np.nan_to_num(inputs.ship_time),
        holds_stock=holds_stock,
        min_stock=least,
        max_stock=np.where(holds_stock, most, 0.0),
        labels=_labels(model),
    )


def _stock_bounds(model: SparesSchema) -> tuple[Integers, Floats]:
    columns = {name: column for column, name in enumerate(model.sites)}
    shape = len(model.items), len(columns)
    least, most = np.zeros(shape, np.int64), np.full(shape, np.inf)
    for row, item in enumerate(model.items.values()):
        for name, at in item.at.items():
            if at.min_stock:
                least[row, columns[name]] = at.min_stock
            if at.max_stock is not None:
                most[row, columns[name]] = at.max_stock
    return least, most


def _labels(model: SparesSchema) -> dict[str, list[str]]:
    if not any(item.name for item in model.items.values()):
        return {}
    labels = {key: [getattr(item, key) for item in model.items.values()] for key in ("name", "part_number")}
    return {key: texts for key, texts in labels.items() if any(texts)}


def surged(network: Network, factors: Floats) -> Network:
    """Return the network with the demands of each site's systems multiplied by that site's factor."""
    rates = network.system_demand * factors
    local, demand = _demands(network.sites, network.inside, network.share, rates, network.repair_share)
    return replace(network, demand=demand, local_demand=local)


@np.errstate(over="ignore", invalid="ignore")
def _demands(
    sites: Sites, inside: Integers, shares: Floats, rates: Floats, repair_share: Floats
) -> tuple[Floats, Floats]:
    """Return the demand of each site's own systems or shop, and that plus the orders from beneath it."""
    local, demand = rates.copy(), np.zeros_like(rates)
    indentures = depths(inside)
    for indenture in range(indentures.max() + 1):
        rows = np.flatnonzero(indentures == indenture)
        if indenture:
            local[rows] = shares[rows, None] * demand[inside[rows]] * repair_share[inside[rows]]
        demand[rows] = local[rows]
        for site in reversed(sites.top_down):
            if (supplier := sites.supplier[site]) >= 0:
                sent = demand[rows, site] * (1 - repair_share[rows, site])
                demand[rows, supplier] += sites.per_supplier(site) * sent
    return local, demand


def flow_problems(model: SparesSchema) -> Iterator[Problem]:
    """Yield the times that a flow lacks, inputs that no flow reaches, and pipelines too long to compute."""
    stated = _stated(model)
    inputs = _with_defaults(model, stated)
    network = _network(model, inputs)

    def each(wrong: Flags, field: str, message: str, *, warning: bool = False) -> Iterator[Problem]:
        for row, column in itertools.islice(np.argwhere(wrong), _MOST_OF_A_KIND):
            key = ("items", network.items[row], "at", network.sites.names[column], field)
            yield Problem(message, key, warning=warning)

    used = network.demand > 0
    repaired, sent = used & (inputs.repair_share > 0), used & (inputs.repair_share < 1)
    unshipped, on_top = sent & np.isnan(inputs.ship_time), network.sites.supplier < 0
    message = "this is required, because the item is repaired here"
    yield from each(repaired & np.isnan(inputs.repair_time), "repair_time", message)
    message = "a site with no supplier must repair every unit, or have a `ship_time` to buy the rest"
    yield from each(unshipped & on_top, "repair_share", message)
    message = "no time is given here, for the item or for the site, so shipping takes none"
    yield from each(unshipped & ~on_top, "ship_time", message, warning=True)
    unstated = np.isnan(stated.repair_share) & (inputs.repair_share == 0)
    message = "this has no effect, because nothing is repaired here without a `repair_share`"
    yield from each(unstated & (stated.repair_time > 0), "repair_time", message, warning=True)
    if not used.any():
        cure = "give the items an `mtbf`, or a `demand_rate` at a site, and give a site its `systems`"
        yield Problem(f"there is no demand for any item; {cure}", ("items",))
        return
    for row in np.flatnonzero(~used.any(axis=1))[:_MOST_OF_A_KIND]:
        yield Problem(
            "there is no demand for this item at any site", ("items", network.items[row]), warning=True
        )
    for column in np.flatnonzero(~used.any(axis=0))[:_MOST_OF_A_KIND]:
        yield Problem("no demand reaches this site", ("sites", network.sites.names[column]), warning=True)
    yield from _unlinked_depots(model, network, np.asarray(sent.any(axis=0)))
    for (name, site), systems in zip(model.sites.items(), network.sites.systems, strict=True):
        if site.target and not systems:
            message = "this has no effect, because the site operates no systems"
            yield Problem(message, ("sites", name, "target"), warning=True)
    greatest = np.array([max(surge_factors(model, name)[1].max(), 1.0) for name in model.sites])
    yield from _size_problems(surged(network, greatest) if model.surges else network)


def _unlinked_depots(model: SparesSchema, network: Network, sends: Flags) -> Iterator[Problem]:
    """Yield a warning if a base sends units to no supplier, while what looks like a depot supplies nobody."""
    sites = network.sites
    is_named = np.array(
        [is_named_as_depot(name) or site.echelon == "depot" for name, site in model.sites.items()]
    )
    is_alone = (sites.supplier < 0) & ~np.isin(np.arange(len(sends)), sites.supplier)
    # Two bases that each buy from outside are no mistake.
    is_depot = is_alone & (network.repair_time > 0).any(axis=0) & (is_named | ~sends)
    bases = np.flatnonzero((sites.supplier < 0) & sends & ~is_named)
    if is_depot.any():
        depot = sites.names[np.argmax(is_depot * (1 + is_named))]
        for base in bases[:_MOST_OF_A_KIND]:
            message = (
                "this site has no `supplier`, so the units that it does not repair are bought anew, while "
                f"{depot!r} has repair times and supplies no site; if they go there, give this site "
                f"`supplier: {depot}`, and give {depot!r} no `systems` unless it operates some"
            )
            yield Problem(message, ("sites", sites.names[base]), warning=True)


@np.errstate(over="ignore", invalid="ignore")
def _size_problems(network: Network) -> Iterator[Problem]:
    longest = network.unstocked_pipeline
    for row in np.flatnonzero(~(longest <= MOST_UNITS).all(axis=1))[:_MOST_OF_A_KIND]:
        message = over_limit(f"its pipeline holds {longest[row].max():.3g} units,", MOST_UNITS)
        yield Problem(message, ("items", network.items[row]))
    if (longest <= MOST_UNITS).all() and (total := (longest @ network.sites.count).sum()) > MOST_UNITS_IN_ALL:
        yield Problem(over_limit(f"the pipelines hold {total:.3g} units,", MOST_UNITS_IN_ALL), ("items",))
