"""A sortie model made ready to fly any missions, with any stock list.

    simulation = Simulation.of(model)
    tallies = simulation.fly(stock, first=0, count=2000)

Mission n of one seed has the same random numbers under every stock list, so two lists can be compared in
pairs. A simulation can be shared between threads, and pickled.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import blank_table, column
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.blocks import block_size
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.streams import new_streams
from rmtools.tiger.airframe import Airframe, build_airframe
from rmtools.tiger.kernel.agenda import fixed_slots
from rmtools.tiger.kernel.loop import fly_missions
from rmtools.tiger.kernel.state import (
    FIRST_AIRCRAFT_ROW,
    AircraftTotals,
    Carcass,
    Diagrams,
    Entry,
    Halt,
    KindTotals,
    Outcome,
    PhaseTotals,
    PositionTotals,
    Tallies,
    World,
)
from rmtools.tiger.model import Sortie
from rmtools.tiger.simulation.arrays import Tables, build_tables
from rmtools.tiger.simulation.timing import build_timing

MOST_IN_PIPELINE = 5_000_000
MOST_LOGGED = 2_000_000
_EVENTS_PER_FAILURE = 3


@dataclass(frozen=True)
class Simulation:
    """The tables of a model, from which any block of missions can be flown."""

    airframe: Airframe
    tables: Tables
    seed: int
    flight_hours: Floats
    """Each aircraft's, in one mission."""
    flight_divisor: float
    """What the hours flown down are divided by; NaN if nothing flies."""
    events: float
    """About how many a mission has."""

    @classmethod
    def of(cls, model: Sortie, *, matched: bool = False) -> Self:
        """Prepare a model. If `matched`, it shares the random numbers of like-named parts with any other."""
        airframe = build_airframe(model)
        timing = build_timing(model, airframe)
        lives = np.array(
            [part.life_law.mean if part.life_law else np.inf for part in model.components.values()]
        )
        with np.errstate(over="ignore", invalid="ignore"):
            failures = timing.running_hours / model.mtbf_factor / np.tile(lives[airframe.kinds], model.copies)
            events = _EVENTS_PER_FAILURE * np.nansum(failures) + len(failures) + model.days_flown
        if events > limits.EVENTS_PER_RUN:
            name = list(model.components)[airframe.kinds[np.nanargmax(failures) % len(airframe.kinds)]]
            message = over_limit("it fails so often that a mission would be", limits.EVENTS_PER_RUN, "events")
            raise InputError.of(message, ("components", name))
        flown = float(timing.flight_hours.mean())
        stated = model.flight_hours if model.has_fault("stated_flight_hours") else None
        tables = build_tables(model, airframe, timing, matched)
        return cls(
            airframe, tables, model.stream_seed, timing.flight_hours, stated or flown or np.nan, events
        )

    @property
    def hours(self) -> float:
        """The length of a mission."""
        return float(column(self.tables.fleet, "hours")[0])

    @property
    def position_kinds(self) -> Integers:
        """The number of each position's component, by its place in the model."""
        return np.tile(self.airframe.kinds, len(self.flight_hours))

    @property
    def block_size(self) -> int:
        """A good number of missions to ask for at once."""
        return block_size(self.events)

    @property
    def flight_can_be_negative(self) -> bool:
        """Whether flight availability can fall below 0, being divided by fewer hours than were flown."""
        return bool(self.flight_divisor < self.flight_hours.mean() * (1 - 1e-9))

    def fly(self, stock: Sequence[int], first: int, count: int, *, detailed: bool = False) -> Tallies:
        """Fly `count` missions from number `first`. Only `detailed` tallies hold sorties and phases."""
        return self._flown(stock, first, count, 0, detailed).tallies

    def log(self, stock: Sequence[int], count: int) -> list[tuple[int, float, int, int]]:
        """Return what happens in the first missions, as the fields of `Entry`."""
        world = self._flown(stock, 0, count, 4096, False)
        return list(np.asarray(world.tallies.log)[: column(world.fleet, "log_length")[0]].tolist())

    def _flown(self, stock: Sequence[int], first: int, count: int, log_room: int, detailed: bool) -> World:
        """Fly the missions, again with more room if the kernel runs out, since it cannot allocate."""
        pipeline_room = 256 + len(self.tables.positions)
        while True:
            world = _new_world(self.tables, stock, count, pipeline_room, log_room, detailed)
            fly_missions(world, self.seed, first)
            match column(world.fleet, "halt")[0]:
                case 0:
                    return world
                case Halt.PIPELINE_FULL if pipeline_room < MOST_IN_PIPELINE:
                    pipeline_room = min(8 * pipeline_room, MOST_IN_PIPELINE)
                case Halt.LOG_FULL if log_room < MOST_LOGGED:
                    log_room = min(8 * log_room, MOST_LOGGED)
                case Halt.PIPELINE_FULL:
                    raise InputError.of(over_limit("the pipeline is", MOST_IN_PIPELINE, "units"), ("supply",))
                case Halt.LOG_FULL:
                    raise InputError.of(over_limit("the listing is", MOST_LOGGED, "events"), ("listing",))
                case _:
                    raise InputError.of(over_limit("a mission is", limits.EVENTS_PER_RUN, "events"))


def _new_world(
    tables: Tables, stock: Sequence[int], missions: int, pipeline_room: int, log_room: int, detailed: bool
) -> World:
    copies, positions, nodes = len(tables.aircraft), len(tables.positions), len(tables.structure.full_slack)
    fleet, kinds = tables.fleet.copy(), tables.kinds.copy()
    np.asarray(fleet)["is_detailed"] = detailed
    np.asarray(kinds)["stock"] = stock
    return World(
        fleet=fleet,
        aircraft=tables.aircraft.copy(),
        positions=tables.positions.copy(),
        kinds=kinds,
        phase_types=tables.phase_types,
        limits=tables.limits,
        limit_since=np.zeros((copies, len(tables.limits))),
        short_since=np.zeros(copies),
        laws=tables.laws,
        fitting_laws=tables.fitting_laws,
        benches=np.zeros((column(kinds, "first_bench") + column(kinds, "benches")).max()),
        carcasses=blank_table(Carcass, pipeline_room),
        diagrams=Diagrams(
            tables.structure,
            slack=np.zeros((copies, nodes), np.int64),
            stack=np.zeros(nodes, np.int64),
            visited=np.zeros(nodes, np.int64),
            failed=np.zeros((copies, positions // copies), np.int64),
        ),
        switching=tables.switching._replace(seat_states=tables.switching.seat_states.copy()),
        clocks=tables.clocks,
        calendar=new_calendar(fixed_slots(positions, copies) + pipeline_room),
        streams=new_streams(positions + 1),
        stream_keys=tables.stream_keys,
        tallies=Tallies(
            outcomes=blank_table(Outcome, missions),
            kinds=blank_table(KindTotals, len(kinds)),
            positions=blank_table(PositionTotals, positions),
            aircraft=blank_table(AircraftTotals, copies),
            phases=blank_table(PhaseTotals, len(tables.phases.edges) * detailed),
            days=np.zeros((FIRST_AIRCRAFT_ROW + 2 * copies, tables.days)),
            log=blank_table(Entry, log_room),
        ),
    )
