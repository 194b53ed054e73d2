"""A mission as the kernel's tables."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import Table, blank_table, table_of
from rmtools.sim3.kernel import records, totals
from rmtools.sim3.kernel import state as tables
from rmtools.sim3.kernel.crews import NOBODY
from rmtools.sim3.kernel.state import FIXED_TABLES, NONE, STATUSES, PlainWorld, World
from rmtools.sim3.kernel.totals import CURVE_STEPS, LOSS_BINS
from rmtools.sim3.simulation import upkeep
from rmtools.sim3.simulation.gates import Gates
from rmtools.sim3.simulation.numbering import Numbering
from rmtools.sim3.simulation.pooling import alias_table, find_regimes, forecast
from rmtools.sim3.simulation.sawtooth import Sawtooth, sawtooth
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.laws import law_table
from rmtools.stochastic.matching import stream_keys
from rmtools.stochastic.streams import new_streams
from rmtools.supply.pipelines import Shipment
from rmtools.supply.shelves import Claimant, ShelfTotals
from rmtools.system.mission import Mission
from rmtools.system.structure import build_structure, new_state

_MOST_EXPOSURES = 10 * limits.COMPONENTS


class Plan(NamedTuple):
    """A mission, ready to be flown."""

    world: World
    """Never run itself: each block of missions takes a `fresh` copy."""
    work: float
    """Roughly, what one mission costs, counted in events."""
    sawtooth: Sawtooth

    def fresh(self, log_length: int = 0) -> World:
        """Return a world with a state and tallies of its own, and room for so many lines of log."""
        changing = {
            name: _copy(part) for name, part in self.world._asdict().items() if name not in FIXED_TABLES
        }
        return self.world._replace(**changing)._replace(log=blank_table(tables.Entry, log_length))

    def with_clock(self, **settings: object) -> "Plan":
        """Return the plan with some fields of its `MissionState` changed."""
        clock = self.world.clock.copy()
        for name, value in settings.items():
            np.asarray(clock)[name] = value
        return self._replace(world=self.world._replace(clock=clock))


def _copy(part: Any) -> Any:
    return type(part)(*map(_copy, part)) if isinstance(part, tuple) else part.copy()


def build_plan(mission: Mission, equipment: Sequence[int] | None, *, matched: bool = False) -> Plan:
    """Build a mission's tables. With the units' `equipment` numbers, the listing's table of aborts is kept.

    If `matched`, each unit draws from streams that go by its name, and no lives are pooled.
    """
    builder = _Builder(mission, matched)
    events = builder.forecast.events
    if sum(events.values()) > limits.EVENTS_PER_RUN:
        busiest = max(events, key=events.__getitem__)
        cause = "it fails, or is maintained," if mission.system.components[busiest].preventive else "it fails"
        message = over_limit(f"{cause} so often that one mission would be", limits.EVENTS_PER_RUN, "events")
        raise InputError.of(message, ("components", busiest))
    boundaries = _boundary_work(mission, len(builder.regimes))
    if boundaries > limits.EVENTS_PER_RUN:
        message = over_limit("the changes of phase alone would be", limits.EVENTS_PER_RUN, "events")
        raise InputError.of(message, ("phases",))
    work = sum(events.values()) + boundaries + len(mission.owners) / 8
    return Plan(builder.world(equipment), work, builder.sawtooth)


def _boundary_work(mission: Mission, regimes: int) -> float:
    """A change of rates, of repair or of standby groups visits every unit."""
    pauses = not all(step.phase.repair for step in mission.steps)
    sweeps = regimes > 1 or pauses or any(gate.standby or gate.load_sharing for gate in mission.logic.gates)
    each = (
        len(step.watches) + len(step.renewed) + sweeps * len(mission.owners) / 8 for step in mission.steps
    )
    return mission.system.cycles * sum(each)


def _integers(count: int) -> Any:
    return np.zeros(count, np.int64)


class _Builder:
    def __init__(self, mission: Mission, matched: bool) -> None:
        self.mission, self.system, self.matched = mission, mission.system, matched
        self.regimes, self.regime_numbers = find_regimes(mission)
        if len(self.regimes) * len(mission.owners) > _MOST_EXPOSURES:
            message = over_limit("units times different sets of rate factors and lives are", _MOST_EXPOSURES)
            raise InputError.of(message, ("phases",))
        self.numbering = Numbering(mission)
        self.gates = Gates(mission, self.numbering)
        loaded = {
            name for name, above in zip(mission.owners, self.gates.sharings_above, strict=True) if above
        }
        self.forecast = forecast(mission, self.regimes, timed=mission.units if matched else loaded)
        self.is_plant = bool(self.gates.decided or self.gates.sharings) or upkeep.needs_upkeep(mission)
        self.counts = [len(units) for units in mission.units.values()]
        self.pauses = [not mission.ages_when_down(name) for name in mission.units]
        self.crew_units: dict[str, list[int]] = {name: [] for name in self.numbering.crews}
        self.legs = list(mission.legs())
        self.sawtooth = sawtooth(mission, self.legs[-1].end)
        self.demand = sum((leg.step.demand or 0.0) * (leg.end - leg.start) for leg in self.legs)
        self.peak_demand = max(step.demand or 0.0 for step in mission.steps) if self.demand > 1e-280 else 0.0

    def world(self, equipment: Sequence[int] | None) -> World:
        mission, gates, numbering = self.mission, self.gates, self.numbering
        unit_count, structure = len(mission.owners), build_structure(mission.logic, gates.decided)
        node_count = len(structure.full_slack)
        components = table_of(tables.Component, self.components())
        crews = table_of(tables.Crew, self.crews())
        exposures, modes, shock_rates = self.exposures()
        steps = table_of(tables.PhaseSpec, self.steps(shock_rates))
        watches = table_of(tables.DowntimeMonitor, self.watches())
        slots, streams = self.slots(len(watches)), self.streams()
        units = blank_table(
            tables.Unit,
            unit_count,
            component=np.repeat(np.arange(len(components)), self.counts),
            number=equipment or 0,
            seats=list(map(numbering.span, gates.seats_above)),
            pauses=np.repeat(self.pauses, self.counts),
            load=1.0,
        )
        plant = self.plant_tables(node_count, len(structure.members))
        legs = (
            {"step": (leg.number - 1) % len(steps), "start": leg.start, "end": leg.end} for leg in self.legs
        )
        return (World if self.is_plant else PlainWorld)(
            structure=structure,
            laws=law_table(numbering.laws),
            lists=np.array(numbering.lists, np.int64),
            exposures=exposures,
            modes=modes,
            steps=steps,
            legs=table_of(tables.PhasePass, legs),
            stream_keys=stream_keys(itertools.chain(*streams.values()) if self.matched else ()),
            clock=self.clock(slots, streams),
            state=new_state(structure),
            calendar=new_calendar(sum(slots.values())),
            running_calendar=new_calendar(sum(slots.values()) * any(self.pauses)),
            streams=new_streams(sum(map(len, streams.values()))),
            units=units,
            components=components,
            nodes=blank_table(tables.Node, node_count, watch=NONE, seat=NONE, last_down=NONE),
            watches=watches,
            crews=crews,
            trees=np.full(sum(4 * max(len(own), 1) for own in self.crew_units.values()), NOBODY, np.int64),
            claimants=_integers(len(components)),
            groups=gates.groups,
            seats=gates.seats,
            calls=_integers(len(gates.seats)),
            culprits=_integers(unit_count + node_count),
            blamed=_integers(len(components)),
            tally=blank_table(totals.MissionTally, 1),
            leg_tallies=blank_table(totals.LegTally, len(self.legs)),
            component_tallies=blank_table(totals.ComponentTally, len(components)),
            watch_tallies=blank_table(totals.WatchTally, len(watches)),
            curve=blank_table(totals.Point, CURVE_STEPS + 2),
            charges=np.zeros(len(steps) * unit_count if equipment else 0),
            log=blank_table(tables.Entry, 0),
            **self.marks(),
            **plant,
        )

    def plant_tables(self, node_count: int, link_count: int) -> dict[str, Any]:
        """Return the tables that only a plant has rows in."""
        mission, gates, numbering, is_plant = self.mission, self.gates, self.numbering, self.is_plant
        units, components = len(mission.owners) * is_plant, len(mission.units) * is_plant
        produces, pools = self.peak_demand > 0, len(numbering.pools)
        columns: dict[str, Any] = upkeep.first_times(mission) if is_plant else {}
        if gates.sharings:
            columns["loads"] = list(map(numbering.span, gates.sharings_above))
        return {
            "causes": table_of(records.CommonCause, upkeep.causes(mission, self.regimes, numbering)),
            "policies": table_of(records.Policy, upkeep.policies(mission, numbering) if is_plant else ()),
            "load_factors": np.array(gates.load_factors, float),
            "upkeep": blank_table(records.Upkeep, units, **columns),
            "pools": table_of(records.Pool, upkeep.pools(mission, numbering)),
            "backorders": blank_table(Claimant, 2 * units),
            "shipments": blank_table(Shipment, upkeep.pipeline_room(mission)),
            "rules": gates.rules() if is_plant else blank_table(tables.Rule, 0),
            "reviews": _integers(node_count * is_plant),
            "sharings": gates.sharing_table,
            "networks": gates.networks,
            "arcs": gates.arcs,
            "flows": gates.flows(self.peak_demand) if produces else blank_table(records.Flow, 0),
            "stale_flows": _integers(node_count * produces),
            "short_members": _integers(link_count * produces),
            "spells": np.zeros(components * STATUSES),
            "split": np.zeros(STATUSES),
            "losses": np.zeros((components + 1) * produces),
            "costs": np.zeros(len(records.Cost)),
            "pool_tallies": blank_table(totals.PoolTally, pools),
            "shelf_totals": blank_table(ShelfTotals, pools),
            "spell_tallies": blank_table(totals.Moments, components * STATUSES),
            "split_tallies": blank_table(totals.Part, STATUSES),
            "loss_tallies": blank_table(totals.Part, (components + 1) * produces),
            "cost_tallies": blank_table(totals.Moments, len(records.Cost)),
            "loss_bins": blank_table(totals.Bin, LOSS_BINS * produces),
        }

    def marks(self) -> dict[str, Any]:
        marks = np.array([*self.sawtooth.times, math.inf] if self.sawtooth.times else [], float)
        # A little before each step, lest rounding put an event in the step after its mark.
        starts = (np.arange(CURVE_STEPS + 2) - 1.001) * (self.legs[-1].end / CURVE_STEPS)
        first_marks = np.searchsorted(marks, starts).astype(np.int64)
        return {"marks": marks, "first_marks": first_marks, "down_at_marks": np.zeros(len(marks))}

    def slots(self, watches: int) -> dict[str, int]:
        """Return the size of each range of the calendar's slots, in order."""
        units, crews = len(self.mission.owners), len(self.crew_units)
        return {
            "units_and_claims": units + crews,
            "deadline_slots": watches,
            "running_slot": 1,
            "due_slots": units * any(part.preventive for part in self.system.components.values()),
            "crew_job_slots": crews + 1,
            "cause_slots": len(self.mission.shock_groups),
            "shipments": upkeep.pipeline_room(self.mission),
        }

    def streams(self) -> dict[str, Sequence[Any]]:
        """Return each range of random streams, in order, with the streams' names if they are matched."""
        mission = self.mission

        def for_units(purpose: str, is_used: bool) -> Sequence[Any]:
            if not (self.matched and is_used):
                return range(len(mission.owners) * is_used)
            return [(name, n, purpose) for name, units in mission.units.items() for n in range(len(units))]

        return {
            "lives": for_units("life", True),
            "claims": [("crew", name) for name, units in self.crew_units.items() if units],
            "shock_stream": [("shocks",)],
            "repair_streams": for_units("repair", self.matched),
            "detection_streams": for_units("detection", self.is_plant),
            "delay_streams": for_units("delay", self.is_plant),
            "preventive_streams": for_units("preventive", self.is_plant),
            "cause_streams": [
                ("common cause", group.name, len(group.units)) for group in mission.shock_groups
            ],
            "pool_streams": [("pool", name) for name in self.numbering.pools],
        }

    def clock(self, slots: dict[str, int], streams: dict[str, Sequence[Any]]) -> Table[tables.MissionState]:
        system, length = self.system, self.legs[-1].end
        starts = dict(zip(slots, itertools.accumulate([0, *slots.values()]), strict=False))
        starts |= dict(zip(streams, itertools.accumulate([0, *map(len, streams.values())]), strict=False))
        starts["repair_streams"] *= self.matched
        doubtful = any(component.failure_probability for component in system.components.values())
        return blank_table(
            tables.MissionState,
            1,
            first_slot=starts["shipments"],
            # What arrives at the very end of a mission still counts.
            horizon=math.nextafter(length, math.inf),
            length=length,
            per_length=1 / length if length > 1e-280 else 0.0,
            most_events=limits.EVENTS_PER_RUN,
            stops_at_abort=system.has_fault("abort_ends_mission"),
            blames_lowest_number=system.has_fault("lowest_number_blamed"),
            checks_limits_late=system.has_fault("late_limit_check"),
            draws_at_start=doubtful or not all(self.forecast.pooled.values()),
            is_plant=self.is_plant,
            can_pause=any(self.pauses),
            causes=len(self.mission.shock_groups),
            layout=tuple(starts[name] for name in tables.Layout.__annotations__),
            per_demand=1 / self.demand if self.peak_demand else 0.0,
            holding_cost=sum(pool.holding_cost * pool.stock for pool in system.spares.values()),
            downtime_cost=system.costs.downtime,
            outage_cost=system.costs.outage,
            loss_cost=system.costs.lost_production,
        )

    def components(self) -> Iterator[dict[str, object]]:
        for name, component in self.system.components.items():
            units, test = self.mission.units[name], component.inspection
            colleagues = self.crew_units[component.crew] if component.crew else []
            yield {
                "pooled": self.forecast.pooled[name],
                "failure_probability": component.failure_probability,
                "repair_law": self.numbering.optional_law(component.repair_law),
                "crew": self.numbering.crew(component.crew),
                "crew_place": len(colleagues) - units.start,
                "first_test": test.first_time if test else 0.0,
                "test_interval": test.interval if test else 0.0,
                "detected": component.detected_share,
            }
            colleagues.extend(units)

    def crews(self) -> Iterator[dict[str, object]]:
        tree = 0
        for name, units in self.crew_units.items():
            crew, leaves = self.system.crews[name], max(len(units), 1)
            yield {
                "size": crew.size,
                "by_arrival": crew.order == "fifo",
                "preempts": crew.order == "priority" and crew.preempt,
                "claim_rate": (crew.claim_rate or 0.0) * bool(units),
                "units": self.numbering.span(units),
                "tree": tree,
                "leaves": leaves,
                "first_ready": NONE,
                "last_ready": NONE,
            }
            tree += 4 * leaves

    def exposures(self) -> tuple[Table[tables.Exposure], Table[records.FailureMode], list[float]]:
        """Return the units' exposures and a plant's failure modes, and each regime's rate of shocks."""
        mission, pooled = self.mission, self.forecast.pooled
        parts, modes, shock_rates = [], [blank_table(records.FailureMode, 0)], []
        for step, _ in self.regimes:
            shares, detected = upkeep.own_shares(mission, step)
            rates = shares * np.repeat(
                [mission.failure_rate(name, step) * pooled[name] for name in pooled], self.counts
            )
            keeps, aliases = alias_table(rates)
            paces = np.repeat([min(mission.pace(name, step), 1e300) for name in pooled], self.counts)
            laws = np.repeat([self.numbering.law(mission.life(name, step)) for name in pooled], self.counts)
            parts.append(
                blank_table(
                    tables.Exposure,
                    len(rates),
                    pace=paces * shares,
                    life_law=laws,
                    keeps=keeps,
                    alias=aliases,
                )
            )
            if self.is_plant:
                modes.append(blank_table(records.FailureMode, len(rates), age_pace=paces, detected=detected))
            shock_rates.append(float(rates.sum()))
        exposures, all_modes = (cast(Any, np.concatenate(cast(Any, each))) for each in (parts, modes))
        return exposures, all_modes, shock_rates

    def steps(self, shock_rates: list[float]) -> Iterator[dict[str, object]]:
        first_watch = 0
        for step, regime in zip(self.mission.steps, self.regime_numbers, strict=True):
            yield {
                "root": step.root,
                "regime": regime,
                "shock_rate": shock_rates[regime],
                "repair_speed": float(step.phase.repair),
                "first_watch": first_watch,
                "last_watch": first_watch + len(step.watches) - 1,
                "renewed": self.numbering.span(step.renewed),
                "demand": step.demand or 0.0,
                **self.gates.in_phase(step.root),
            }
            first_watch += len(step.watches)

    def watches(self) -> list[dict[str, object]]:
        rows: list[dict[str, object]] = []
        for step in self.mission.steps:
            last_on_node: dict[int, dict[str, object]] = {}
            for watch in step.watches:
                if watch.node in last_on_node:
                    last_on_node[watch.node]["next_watch"] = len(rows)
                place = {"node": watch.node, "next_watch": NONE, "is_system": watch is step.watches[-1]}
                rows.append({**place, **watch.limits._asdict()})
                last_on_node[watch.node] = rows[-1]
        return rows
