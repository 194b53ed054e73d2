"""The tables of a simulated network: by site, by item, by stock point, by shop and by day."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rmtools.files.numerals import settled
from rmtools.jit.matrices import field
from rmtools.provisioning.simulate.formulas import Figures
from rmtools.provisioning.simulate.measures import Simulated
from rmtools.report.contents import Table, table
from rmtools.spares import timetable
from rmtools.spares.kernel.state import Flows, Moments
from rmtools.spares.simulation.arrays import item_gauges, site_gauges
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure
from rmtools.supply.constants import NONE

Row = dict[str, Any]


def breakdown(simulated: Simulated) -> dict[str, Table]:
    """Return every table by name."""
    makers = {"sites": _sites, "items": _items, "stock": _stock, "days": _days, "items_by_day": _items_by_day}
    if len(simulated.simulation.tracked_sites):
        makers["sites_by_day"] = _sites_by_day
    if len(simulated.simulation.tables.shops.benches):
        makers["shops"] = _shops
    return {name: table(rows(simulated)) for name, rows in makers.items()}


def _beside(estimates: dict[str, Measure], formulas: Figures, index: int | tuple[int, int]) -> Row:
    """Return each estimate followed by the formula's value."""
    row: Row = {}
    for name, estimate in estimates.items():
        row[name] = estimate
        row[f"formula_{name}"] = math.nan if math.isnan(estimate.value) else formulas[name][index]
    return row


def _item(simulated: Simulated, item: int) -> Row:
    network = simulated.network
    return {"item": network.items[item]} | {key: labels[item] for key, labels in network.labels.items()}


def _sites(simulated: Simulated) -> Iterator[Row]:
    network, formulas = simulated.network, simulated.formulas.sites()
    costs, sites = network.cost @ simulated.formulas.mean.stock, network.sites
    tracks = {site: track for track, site in enumerate(simulated.simulation.tracked_sites.tolist(), 1)}
    for site, moments in enumerate(simulated.totals.gauges[site_gauges(network)]):
        estimates = simulated.estimates(moments, int(sites.systems[site]), simulated.edges[-1])
        row = {"site": sites.names[site], "systems": sites.systems[site], "cost": costs[site]}
        row |= _beside(estimates, formulas, site)
        if site in tracks and timetable.changes_over_time(simulated.model):
            row["worst_availability"] = simulated.worst_availability(tracks[site], int(sites.systems[site]))
        yield row


def _items(simulated: Simulated) -> Iterator[Row]:
    """Yield the LRUs, those with the most backorders first."""
    gauges, formulas = simulated.totals.gauges[item_gauges(simulated.network)], simulated.formulas.items()
    for item in np.argsort(-field(gauges, Moments, "backorder_time"), kind="stable").tolist():
        if simulated.network.inside[item] < 0:
            estimates = simulated.estimates(gauges[item], simulated.systems, simulated.edges[-1])
            yield _item(simulated, item) | _beside(estimates, formulas, item)


def _stock(simulated: Simulated) -> Iterator[Row]:
    network, totals, mean = simulated.network, simulated.totals, simulated.formulas.mean
    formulas = {
        "backorders": mean.site_backorders,
        "fill_rate": mean.site_fill_rate,
        "protection": mean.protection,
    }
    counts = {"demands": field(totals.points, Moments, "demands")}
    for name, can_occur in (("condemned", simulated.condemns), ("borrowed", simulated.lends)):
        if can_occur:
            counts[name] = field(totals.flows, Flows, name)
    for (item, site), stock in np.ndenumerate(mean.stock):
        estimates = simulated.estimates(totals.points[item, site], 1, simulated.edges[-1])
        estimates["protection"] = estimates.pop("availability")
        if not network.demand[item, site]:
            estimates |= {"backorders": Measure(0.0), "protection": Measure(1.0)}
        yield (
            _item(simulated, item)
            | {"site": network.sites.names[site], "stock": stock, "cost": stock * network.cost[item]}
            | _beside(estimates, formulas, (item, site))
            | {name: count[item, site] / simulated.runs for name, count in counts.items()}
        )


def _shops(simulated: Simulated) -> Iterator[Row]:
    network, shops = simulated.network, simulated.simulation.tables.shops

    def total(name: str) -> Floats:
        return shops.total(field(simulated.totals.flows, Flows, name)) / simulated.runs

    repairs = total("repairs")
    columns = {
        "benches": shops.benches,
        "repairs": repairs,
        "offered_load": shops.load(network),
        "utilisation": total("bench_time") / shops.benches / simulated.edges[-1],
        "mean_wait": total("bench_wait") / np.where(repairs > 0, repairs, math.nan),
    }
    for shop, (site, item) in enumerate(zip(shops.sites, shops.items, strict=True)):
        owner = dict.fromkeys(["item", *network.labels]) if item == NONE else _item(simulated, item)
        row = {"site": network.sites.names[site], **owner}
        yield row | {name: values[shop] for name, values in columns.items()}


def _periods(simulated: Simulated) -> Iterator[tuple[int, Row]]:
    """Yield each period's number, and its end in days and in the model's unit."""
    for period, end in enumerate(simulated.edges[1:].tolist()):
        day = settled(end * simulated.model.days_per_unit)
        yield period, {"day": int(day) if day.is_integer() else day, "time": settled(end)}


def _days(simulated: Simulated) -> Iterator[Row]:
    formulas = simulated.formulas.fleet(by_period=True)
    for period, row in _periods(simulated):
        yield row | _beside(simulated.by_period(period, 0, simulated.systems), formulas, period)


def _sites_by_day(simulated: Simulated) -> Iterator[Row]:
    sites, formulas = simulated.network.sites, simulated.formulas.sites(by_period=True)
    for period, row in _periods(simulated):
        for track, site in enumerate(simulated.simulation.tracked_sites.tolist(), 1):
            estimates = simulated.by_period(period, track, int(sites.systems[site]))
            yield row | {"site": sites.names[site]} | _beside(estimates, formulas, (period, site))


def _items_by_day(simulated: Simulated) -> Iterator[Row]:
    simulation, systems = simulated.simulation, simulated.systems
    for period, row in _periods(simulated):
        for track, item in enumerate(simulation.tracked_items.tolist(), 1 + len(simulation.tracked_sites)):
            yield row | _item(simulated, item) | simulated.by_period(period, track, systems)
