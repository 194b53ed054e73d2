"""A spares model as the kernel's records. The tables are built once; each block of runs copies its state."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import Table, blank_table
from rmtools.spares import timetable
from rmtools.spares.flows import time_laws
from rmtools.spares.kernel.state import (
    FITTED_UNITS,
    FLEET_GAUGE,
    SCHEDULE,
    STREAMS_PER_POINT,
    UP_SYSTEMS,
    Inputs,
    Item,
    Site,
    Source,
    StockPoint,
    Time,
)
from rmtools.spares.network import Network
from rmtools.spares.schema import SparesSchema
from rmtools.spares.simulation.shops import Shops, find_shops
from rmtools.spares.simulation.warm_up import warm_up
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.laws import Law, law_table
from rmtools.stochastic.matching import stream_keys
from rmtools.supply.constants import NONE

MOST_SYSTEMS = 10_000_000
"""Of those that must each have a record."""
_SOURCES = {"up_systems": UP_SYSTEMS, "fitted_units": FITTED_UNITS, "schedule": SCHEDULE}


class Tables(NamedTuple):
    """What every block of runs starts from."""

    inputs: Inputs
    points: Table[StockPoint]
    sources: Table[Source]
    shops: Shops
    systems: int
    """How many have a record."""


def site_gauges(network: Network) -> Integers:
    """Return each site's gauge. The fleet's comes before them."""
    return FLEET_GAUGE + 1 + np.arange(len(network.sites.names))


def item_gauges(network: Network) -> Integers:
    """Return each item's gauge. They follow those of the sites, and an SRU's stays at 0."""
    return FLEET_GAUGE + 1 + len(network.sites.names) + np.arange(len(network.items))


def build_tables(model: SparesSchema, network: Network, stock: Integers, matched: bool) -> Tables:
    """Return the tables of a network with a column for every site. If `matched`, streams go by name."""
    times, shops, entry = time_laws(model), find_shops(model, network), network.sites.entry
    start = warm_up(model, network, times, shops)
    edges = start + timetable.periods(model)
    if not (np.diff(edges) > 0).all():
        raise InputError.of(f"a period is too short to be timed after a warm-up of {start:g}", ("duration",))
    laws: list[Law | None] = [*times.laws, None]
    cuts = [timetable.cut_windows(model, name) for name in model.sites]
    surges = [timetable.surge_factors(model, name) for name in model.sites]
    sites, systems = _sites(model, network, laws, np.array(list(map(len, cuts))))
    tempos, failures = np.column_stack([[1.0, *factors] for _, factors in surges]), network.system_demand
    inputs = Inputs(
        *_items(network),
        sites=sites,
        laws=law_table(laws),
        edges=edges,
        tempo_ends=np.minimum(np.append(start + surges[0][0], edges[-1]), edges[-1]),
        tempos=tempos,
        # A failure is an event, and so is the arrival that answers each of the demands that it leads to.
        event_rates=(tempos[:, entry] * failures.sum(axis=0)).sum(axis=1)
        * (1 + network.demand.sum() / failures.sum()),
        # What a cut holds for ever stays in the calendar, so that it can still be counted.
        cuts=np.minimum(start + np.array([one for own in cuts for one in own]).reshape(-1, 2), 2 * edges[-1]),
        stream_keys=_stream_keys(network) if matched else stream_keys(()),
    )
    item, site = np.indices(stock.shape).reshape(2, -1)
    points = blank_table(
        StockPoint,
        stock.size,
        item=item,
        site=site,
        stock=stock.ravel(),
        repair_share=network.repair_share.ravel(),
        repair=_times(times.repair[:, entry].ravel(), network.repair_time.ravel()),
        ship=_times(times.ship[:, entry].ravel(), network.ship_time.ravel()),
        first_bench=np.append(_firsts(shops.benches), 0)[shops.numbers].ravel(),
        benches=np.append(shops.benches, 0)[shops.numbers].ravel(),
    )
    failing = np.flatnonzero(failures)
    sources = blank_table(
        Source, len(failing), point=failing, entry=entry[site[failing]], rate=failures.flat[failing]
    )
    return Tables(inputs, points, sources, shops, systems)


def _firsts(counts: Integers) -> Integers:
    """Return where each stretch starts, if stretches of these lengths are laid end to end."""
    return np.cumsum(counts) - counts


def _times(laws: Integers, fixed: Floats) -> Table[Time]:
    return blank_table(Time, len(laws), law=laws, fixed=fixed)


def _items(network: Network) -> tuple[Table[Item], Integers, Floats]:
    inner = np.flatnonzero(network.inside >= 0)
    parts = inner[np.argsort(network.inside[inner], kind="stable")]
    counts = np.bincount(network.inside[parts], minlength=len(network.items))
    firsts, shares = _firsts(counts), network.share[parts]
    for assembly in np.flatnonzero(counts):
        own = slice(firsts[assembly], firsts[assembly] + counts[assembly])
        shares[own] = np.cumsum(shares[own])
    items = blank_table(
        Item,
        len(counts),
        quantity=network.quantity,
        gauge=item_gauges(network),
        first_part=firsts,
        parts=counts,
    )
    return items, parts, shares


def _sites(
    model: SparesSchema, network: Network, laws: list[Law | None], cuts: Integers
) -> tuple[Table[Site], int]:
    """Return the sites, and the number of systems that need a record. Lateral times are added to `laws`."""
    sites, specs = network.sites, list(model.sites.values())

    def each(values: Sequence[Any]) -> Any:
        return np.array(values)[sites.entry]

    # A site that gives no number of systems is an infinite source, as in the formulas.
    sources = each([_SOURCES[model.demand_from] if spec.systems else SCHEDULE for spec in specs])
    cannibalises = each([spec.cannibalisation for spec in specs])
    recorded = sites.systems * (cannibalises | (sources != UP_SYSTEMS))
    if recorded.sum() > MOST_SYSTEMS:
        subject = "with cannibalisation or this `demand_from`, the fleet is"
        raise InputError.of(over_limit(subject, MOST_SYSTEMS, "systems"), ("sites",))
    loans = [spec.lateral_time for spec in specs]
    rows = [len(laws) + entry if isinstance(loan, Law) else NONE for entry, loan in enumerate(loans)]
    laws += [loan if isinstance(loan, Law) else None for loan in loans]
    table = blank_table(
        Site,
        len(sites.names),
        supplier=sites.supplier,
        systems=sites.systems,
        demand_from=sources,
        cannibalises=cannibalises,
        first_system=np.where(recorded > 0, _firsts(recorded), NONE),
        gauge=site_gauges(network),
        next_peer=next_peers(model, network),
        lateral=_times(each(rows), each([0.0 if isinstance(loan, Law) else loan or 0.0 for loan in loans])),
        first_cut=_firsts(cuts)[sites.entry],
        cuts=cuts[sites.entry],
    )
    return table, int(recorded.sum())


def next_peers(model: SparesSchema, network: Network) -> Integers:
    """Return, for each site, the next of those that share its supplier and give `lateral_time`, or NONE."""
    lends = np.array([spec.lateral_time is not None for spec in model.sites.values()])[network.sites.entry]
    rings: dict[int, list[int]] = defaultdict(list)
    for site in np.flatnonzero(lends):
        rings[network.sites.supplier[site]].append(int(site))
    peers = np.full(len(lends), NONE)
    for ring in rings.values():
        if len(ring) > 1:
            peers[ring] = np.roll(ring, -1)
    return peers


def _stream_keys(network: Network) -> Streams:
    items = stream_keys((name,) for name in network.items)
    sites = stream_keys((name, use) for name in network.sites.names for use in range(STREAMS_PER_POINT))
    return np.add.outer(items, sites).ravel()
