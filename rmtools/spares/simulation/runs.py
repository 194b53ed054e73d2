"""A spares model made ready for any block of runs, and the sums over those runs."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.matrices import as_matrix
from rmtools.jit.records import blank_table, column
from rmtools.spares.kernel.loop import run_network
from rmtools.spares.kernel.state import (
    FLEET_GAUGE,
    STREAMS_PER_POINT,
    Agenda,
    Control,
    Event,
    Flows,
    Gauge,
    Job,
    Moments,
    Outcome,
    System,
    Tallies,
    Track,
    World,
)
from rmtools.spares.network import Network
from rmtools.spares.schema import SparesSchema
from rmtools.spares.simulation.arrays import Tables, build_tables, item_gauges, site_gauges
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.streams import new_streams

MOST_STOCK_POINTS = 1_000_000
MOST_JOBS = 10_000_000
MOST_SITE_PERIODS = 200_000
_READINGS_PER_EVENT = 8
"""About how many gauges are read, or systems and benches cleared, in the time of one event."""


class Totals(NamedTuple):
    """The kernel's `Tallies` in a form that can be added, with a record's fields along the last axis."""

    outcomes: Floats
    """Their sums, and the sums of their squares."""
    points: Floats
    gauges: Floats
    periods: Floats
    flows: Floats


@dataclass(frozen=True)
class Simulation:
    """The tables of a model. It can be shared between threads, and pickled."""

    network: Network
    """With a column for every single site."""
    tables: Tables
    seed: int
    tracked_sites: Integers
    tracked_items: Integers
    """The fleet, these sites and these LRUs are read in every period, in that order."""

    @classmethod
    def of(
        cls, model: SparesSchema, network: Network, stock: Integers, tracked_items: Integers, *, matched: bool
    ) -> Self:
        """Prepare a model. If `matched`, it shares the random numbers of like-named items with any other."""
        if stock.size > MOST_STOCK_POINTS:
            raise InputError.of(over_limit("items times sites are", MOST_STOCK_POINTS), ("items",))
        tables = build_tables(model, network, stock, matched)
        sites = np.flatnonzero(network.sites.systems)
        if len(sites) * (len(tables.inputs.edges) - 1) > MOST_SITE_PERIODS:
            sites = sites[:0]
        simulation = cls(network, tables, model.stream_seed, sites, tracked_items)
        if not simulation.effort <= limits.EVENTS_PER_RUN:
            subject = f"with a warm-up of {simulation.warm_up:g}, one run would be"
            raise InputError.of(over_limit(subject, limits.EVENTS_PER_RUN, "events"), ("duration",))
        return simulation

    @property
    def warm_up(self) -> float:
        """The time that is run before time 0."""
        return float(self.tables.inputs.edges[0])

    @property
    def effort(self) -> float:
        """About how many events one run is worth."""
        network, inputs = self.network, self.tables.inputs
        events = (inputs.event_rates * np.diff(inputs.tempo_ends, prepend=0.0)).sum()
        readings = (
            len(inputs.edges) * len(self._tracks) + self.tables.systems + self.tables.shops.benches.sum()
        )
        return float(events + network.demand.size + readings / _READINGS_PER_EVENT)

    @property
    def _tracks(self) -> Integers:
        sites, items = site_gauges(self.network), item_gauges(self.network)
        return np.concatenate([[FLEET_GAUGE], sites[self.tracked_sites], items[self.tracked_items]])

    def totals(self, first: int, count: int) -> Totals:
        """Return the sums over `count` runs from number `first`."""
        outcomes, points, gauges, periods, flows = map(as_matrix, self.world_after(first, count).tallies)
        shape = self.network.demand.shape
        return Totals(
            np.array([outcomes.sum(axis=0), (outcomes * outcomes).sum(axis=0)]),
            points.reshape(*shape, -1),
            gauges,
            periods.reshape(-1, len(self._tracks), periods.shape[1]),
            flows.reshape(*shape, -1),
        )

    def world_after(self, first: int, count: int) -> World:
        """Return the world as `count` runs leave it. A kernel that lacks room is run again with more."""
        room = min(256 + len(self.tables.sources) + 2 * int(self.network.unstocked_pipeline.sum()), MOST_JOBS)
        while True:
            world = self._new_world(count, room)
            run_network(world, self.seed, first)
            if not column(world.control, "halt")[0]:
                return world
            if room == MOST_JOBS:
                raise InputError.of(over_limit("the pipelines and backorders are", MOST_JOBS, "units"))
            room = min(8 * room, MOST_JOBS)

    def _new_world(self, runs: int, room: int) -> World:
        tables, tracks = self.tables, self._tracks
        points, gauges = len(tables.points), item_gauges(self.network)[-1] + 1
        return World(
            inputs=tables.inputs,
            control=blank_table(Control, 1, horizon=np.inf),
            points=tables.points.copy(),
            systems=blank_table(System, tables.systems),
            jobs=blank_table(Job, room),
            gauges=blank_table(Gauge, gauges),
            tracks=blank_table(Track, len(tracks), gauge=tracks),
            benches=np.zeros(tables.shops.benches.sum()),
            agenda=Agenda(
                sources=tables.sources.copy(),
                later=blank_table(Event, room),
                soon=blank_table(Event, room),
                calendar=new_calendar(room),
                unsorted=blank_table(Event, room),
                marks=np.zeros(room + 2, np.int64),
            ),
            streams=new_streams(STREAMS_PER_POINT * points),
            tallies=Tallies(
                outcomes=blank_table(Outcome, runs),
                points=blank_table(Moments, points),
                gauges=blank_table(Moments, gauges),
                periods=blank_table(Moments, (len(tables.inputs.edges) - 1) * len(tracks)),
                flows=blank_table(Flows, points),
            ),
        )
