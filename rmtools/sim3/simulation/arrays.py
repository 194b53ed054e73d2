"""A mission as the kernel's tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import Table, blank_table, table_of
from rmtools.sim3.kernel import state as tables
from rmtools.sim3.kernel.repairs import NOBODY
from rmtools.sim3.kernel.state import CURVE_STEPS, NONE, World
from rmtools.sim3.simulation.pooling import alias_table, find_regimes, forecast
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.laws import Law, law_table
from rmtools.stochastic.streams import new_streams
from rmtools.system.mission import Mission
from rmtools.system.structure import build_structure, new_state

_MOST_EXPOSURES = 10 * limits.COMPONENTS
_FIXED_TABLES = ("structure", "laws", "lists", "exposures", "steps")


class Plan(NamedTuple):
    world: World
    """Never run itself: each block of missions takes a `fresh` copy."""
    work: float
    """Roughly, what one mission costs, counted in events."""

    def fresh(self, log_length: int = 0) -> World:
        changing = {
            name: _copy(part) for name, part in self.world._asdict().items() if name not in _FIXED_TABLES
        }
        return self.world._replace(**changing)._replace(log=blank_table(tables.Entry, log_length))

    def with_clock(self, **settings: object) -> "Plan":
        clock = self.world.clock.copy()
        for name, value in settings.items():
            np.asarray(clock)[name] = value
        return self._replace(world=self.world._replace(clock=clock))


def _copy(part: Any) -> Any:
    return type(part)(*map(_copy, part)) if isinstance(part, tuple) else part.copy()


def build_plan(mission: Mission, equipment: Sequence[int] | None) -> Plan:
    """With the units' `equipment` numbers, it also keeps the listing's table of aborts."""
    builder = _Builder(mission)
    events = builder.forecast.events
    if sum(events.values()) > limits.EVENTS_PER_RUN:
        busiest = max(events, key=events.__getitem__)
        message = over_limit("it fails so often that one mission would be", limits.EVENTS_PER_RUN, "events")
        raise InputError.of(message, ("components", busiest))
    boundaries = _boundary_work(mission, len(builder.regimes))
    if boundaries > limits.EVENTS_PER_RUN:
        message = over_limit("the changes of phase alone would be", limits.EVENTS_PER_RUN, "events")
        raise InputError.of(message, ("phases",))
    return Plan(builder.world(equipment), sum(events.values()) + boundaries + len(mission.owners) / 8)


def _boundary_work(mission: Mission, regimes: int) -> float:
    """A change of rates, of repair or of standby groups visits every unit."""
    pauses = not all(step.phase.repair for step in mission.steps)
    sweeps = regimes > 1 or pauses or any(gate.standby for gate in mission.logic.gates)
    each = (
        len(step.watches) + len(step.renewed) + sweeps * len(mission.owners) / 8 for step in mission.steps
    )
    return mission.system.cycles * sum(each)


class _Builder:
    def __init__(self, mission: Mission) -> None:
        self.mission, self.system, self.logic = mission, mission.system, mission.logic
        self.regimes, self.regime_numbers = find_regimes(mission)
        if len(self.regimes) * len(mission.owners) > _MOST_EXPOSURES:
            message = over_limit("units times different sets of rate factors and lives are", _MOST_EXPOSURES)
            raise InputError.of(message, ("phases",))
        self.forecast = forecast(mission, self.regimes)
        self.counts = [len(units) for units in mission.units.values()]
        self.laws: dict[Law | None, int] = {}
        self.lists: list[int] = []
        self.crew_units: dict[str, list[int]] = {}
        self.standby_gates = {
            node: gate
            for node, gate in enumerate(self.logic.gates, len(mission.owners))
            if gate.standby and gate.need < len(gate.members)
        }

    def span(self, entries: Iterable[int]) -> tuple[int, int]:
        start = len(self.lists)
        self.lists.extend(entries)
        return start, len(self.lists)

    def law(self, law: Law | None) -> int:
        return self.laws.setdefault(law, len(self.laws))

    def world(self, equipment: Sequence[int] | None) -> World:
        unit_count, structure = len(self.mission.owners), build_structure(self.logic)
        node_count = len(structure.full_slack)
        components = table_of(tables.Component, self.components())
        crews = table_of(tables.Crew, self.crews())
        exposures, shock_rates = self.exposures()
        steps = table_of(tables.PhaseSpec, self.steps(shock_rates))
        watches = table_of(tables.DowntimeMonitor, self.watches())
        groups, seats, seat_spans = self.standby()
        legs = list(self.mission.legs())
        owners = np.repeat(np.arange(len(components)), self.counts)
        return World(
            structure=structure,
            laws=law_table(self.laws),
            lists=np.array(self.lists, np.int64),
            exposures=exposures,
            steps=steps,
            clock=self.clock(legs[-1].end),
            state=new_state(structure),
            calendar=new_calendar(unit_count + len(crews) + len(watches)),
            streams=new_streams(unit_count + len(crews) + 1),
            units=blank_table(
                tables.Unit,
                unit_count,
                component=owners,
                number=equipment or 0,
                seats=seat_spans,
                idle_rate=1.0,
            ),
            components=components,
            nodes=blank_table(tables.Node, node_count, watch=NONE, seat=NONE, last_down=NONE),
            legs=table_of(
                tables.PhasePass,
                ({"step": (leg.number - 1) % len(steps), "start": leg.start, "end": leg.end} for leg in legs),
            ),
            watches=watches,
            crews=crews,
            trees=np.full(4 * sum(map(len, self.crew_units.values())), NOBODY, np.int64),
            claimants=np.zeros(len(components), np.int64),
            groups=groups,
            seats=seats,
            calls=np.zeros(len(seats), np.int64),
            culprits=np.zeros(unit_count + node_count, np.int64),
            blamed=np.zeros(len(components), np.int64),
            curve=blank_table(tables.Point, CURVE_STEPS + 2),
            charges=np.zeros(len(steps) * unit_count if equipment else 0),
            log=blank_table(tables.Entry, 0),
        )

    def clock(self, length: float) -> Table[tables.MissionState]:
        doubtful = any(component.failure_probability for component in self.system.components.values())
        return blank_table(
            tables.MissionState,
            1,
            length=length,
            per_length=1 / length if length > 1e-280 else 0.0,
            most_events=limits.EVENTS_PER_RUN,
            stops_at_abort=self.system.has_fault("abort_ends_mission"),
            blames_lowest_number=self.system.has_fault("lowest_number_blamed"),
            draws_at_start=doubtful or not all(self.forecast.pooled.values()),
        )

    def components(self) -> Iterator[dict[str, object]]:
        crew_numbers: dict[str, int] = {}
        for name, component in self.system.components.items():
            units, test, repair = self.mission.units[name], component.inspection, component.repair_law
            colleagues = self.crew_units.setdefault(component.crew, []) if component.crew else []
            yield {
                "pooled": self.forecast.pooled[name],
                "failure_probability": component.failure_probability,
                "repair_law": self.law(repair) if repair else NONE,
                "crew": crew_numbers.setdefault(component.crew, len(crew_numbers))
                if component.crew
                else NONE,
                "crew_place": len(colleagues) - units.start,
                "first_test": test.first_time if test else 0.0,
                "test_interval": test.interval if test else 0.0,
            }
            colleagues.extend(units)

    def crews(self) -> Iterator[dict[str, object]]:
        tree = 0
        for name, units in self.crew_units.items():
            crew = self.system.crews[name]
            yield {
                "size": crew.size,
                "by_arrival": crew.order == "fifo",
                "preempts": crew.order == "priority" and crew.preempt,
                "claim_rate": crew.claim_rate or 0.0,
                "units": self.span(units),
                "tree": tree,
            }
            tree += 4 * len(units)

    def exposures(self) -> tuple[Table[tables.Exposure], list[float]]:
        """Also each regime's rate of shocks."""
        mission, pooled = self.mission, self.forecast.pooled
        parts, shock_rates = [], []
        for step, _ in self.regimes:
            rates = np.repeat(
                [mission.failure_rate(name, step) * pooled[name] for name in pooled], self.counts
            )
            keeps, aliases = alias_table(rates)
            paces = np.repeat([min(mission.pace(name, step), 1e300) for name in pooled], self.counts)
            laws = np.repeat([self.law(mission.life(name, step)) for name in pooled], self.counts)
            parts.append(
                blank_table(
                    tables.Exposure, len(rates), pace=paces, life_law=laws, keeps=keeps, alias=aliases
                )
            )
            shock_rates.append(float(rates.sum()))
        return cast(Table[tables.Exposure], np.concatenate(cast(Any, parts))), shock_rates

    def steps(self, shock_rates: list[float]) -> Iterator[dict[str, object]]:
        group_numbers = {node: number for number, node in enumerate(self.standby_gates)}
        group_spans: dict[int, tuple[int, int]] = {}
        first_watch = 0
        for step, regime in zip(self.mission.steps, self.regime_numbers, strict=True):
            if step.root not in group_spans:
                nodes = sorted(self.logic.beneath([step.root])) if group_numbers else []
                group_spans[step.root] = self.span(group_numbers[n] for n in nodes if n in group_numbers)
            yield {
                "root": step.root,
                "regime": regime,
                "shock_rate": shock_rates[regime],
                "repair_speed": float(step.phase.repair),
                "first_watch": first_watch,
                "last_watch": first_watch + len(step.watches) - 1,
                "renewed": self.span(step.renewed),
                "groups": group_spans[step.root],
            }
            first_watch += len(step.watches)

    def watches(self) -> list[dict[str, object]]:
        rows: list[dict[str, object]] = []
        for step in self.mission.steps:
            last_on_node: dict[int, dict[str, object]] = {}
            for watch in step.watches:
                if watch.node in last_on_node:
                    last_on_node[watch.node]["next_watch"] = len(rows)
                rows.append({"node": watch.node, "next_watch": NONE, **watch.limits._asdict()})
                last_on_node[watch.node] = rows[-1]
        return rows

    def standby(self) -> tuple[Table[tables.Group], Table[tables.StandbyMember], list[tuple[int, int]]]:
        """Also each unit's span of seats."""
        groups: list[dict[str, object]] = []
        seats: list[dict[str, object]] = []
        seats_above: list[list[int]] = [[] for _ in self.mission.owners]
        for need, members, standby in self.standby_gates.values():
            assert standby is not None
            places = {"first_seat": len(seats), "last_seat": len(seats) + len(members) - 1}
            for member in members:
                units = sorted(node for node in self.logic.beneath([member]) if node < len(seats_above))
                for unit in units:
                    seats_above[unit].append(len(seats))
                seats.append(
                    {
                        "group": len(groups),
                        "node": member,
                        "idle_rate": standby.idle_rate,
                        "units": self.span(units),
                    }
                )
            groups.append({"need": need, "start": standby.start, **places})
        return (
            table_of(tables.Group, groups),
            table_of(tables.StandbyMember, seats),
            list(map(self.span, seats_above)),
        )
