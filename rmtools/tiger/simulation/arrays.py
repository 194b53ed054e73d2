"""A sortie model as the kernel's records. The tables are built once; each block of missions copies them."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import Table, blank_table, table_of
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.laws import Law, delay_law, law_table
from rmtools.stochastic.matching import stream_keys
from rmtools.system.structure import Structure, build_structure
from rmtools.tiger.airframe import Airframe
from rmtools.tiger.kernel.agenda import fixed_slots
from rmtools.tiger.kernel.clocks import Clocks
from rmtools.tiger.kernel.state import (
    NONE,
    Aircraft,
    DowntimeLimit,
    Fleet,
    Kind,
    PhaseRules,
    Position,
    StandbyMember,
    Switch,
    Switching,
)
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import AIRBORNE
from rmtools.tiger.parts import Part
from rmtools.tiger.simulation.flattening import flattened
from rmtools.tiger.simulation.patterns import Pattern, is_kind
from rmtools.tiger.simulation.timing import Timing

WAR_RESUPPLY_TIME = 99999.0
_KERNEL_FAULTS = ("own_carcass", "phantom_spare", "fitting_in_flight", "late_ageing", "flight_written_off")


class Tables(NamedTuple):
    """The kernel's inputs that are the same for every stock list and every block of missions."""

    fleet: Table[Fleet]
    aircraft: Table[Aircraft]
    positions: Table[Position]
    kinds: Table[Kind]
    phase_types: Table[PhaseRules]
    limits: Table[DowntimeLimit]
    laws: Floats
    fitting_laws: Integers
    structure: Structure
    switching: Switching
    clocks: Clocks
    days: int
    phases: Pattern
    stream_keys: Streams


class _Laws(dict[Law | None, int]):
    """Numbers each law when it is first asked for."""

    def __missing__(self, law: Law | None) -> int:
        return self.setdefault(law, len(self))

    def scaled(self, law: Law | None, factor: float) -> int:
        try:
            return self[law.scaled(factor) if law and factor != 1 else law]
        except ValueError:
            raise InputError.of(
                f"a time multiplied by {factor:g} is too large or too small to hold"
            ) from None


def build_tables(model: Sortie, airframe: Airframe, timing: Timing, matched: bool) -> Tables:
    """Return the tables of a model. If `matched`, its random streams go by name."""
    laws, units, copies = _Laws(), len(airframe.kinds), model.copies
    fleet = blank_table(
        Fleet,
        1,
        first_slot=fixed_slots(units * copies, copies),
        horizon=model.hours,
        hours=model.hours,
        day_length=model.day_length,
        needed=model.needed or copies,
        allowable_downtime=model.allowable_downtime,
        repairable_share=model.supply.repairable_share,
        ages_when_down=model.ages_when_down,
        cannibalises=model.cannibalisation,
        cannibalisation_law=laws[delay_law(model.cannibalisation_time)],
        **timing.fleet,
        **{fault: model.has_fault(fault) for fault in _KERNEL_FAULTS},
    )
    positions = blank_table(
        Position,
        units * copies,
        kind=np.tile(airframe.kinds, copies),
        aircraft=np.repeat(np.arange(copies), units),
        node=np.tile(np.arange(units), copies),
        **timing.positions,
    )
    kinds, fitting_laws = _kinds(model, laws), _fitting_laws(model, laws)
    return Tables(
        fleet,
        blank_table(Aircraft, copies, **timing.aircraft),
        positions,
        kinds,
        *_phase_types(model, airframe),
        law_table(laws),
        fitting_laws,
        build_structure(flattened(airframe)),
        _switching(airframe, copies),
        timing.clocks,
        model.days_flown,
        timing.phases,
        stream_keys(_stream_names(model, airframe) if matched else ()),
    )


def _stream_names(model: Sortie, airframe: Airframe) -> Iterator[tuple[str | int, ...]]:
    """Yield each position's component, aircraft and place among the component's units; then the fleet's."""
    names, places = list(model.components), defaultdict[int, Iterator[int]](itertools.count)
    units = [(names[kind], next(places[kind])) for kind in airframe.kinds]
    yield from ((name, aircraft, place) for aircraft in range(model.copies) for name, place in units)
    yield ()


def _kinds(model: Sortie, laws: _Laws) -> Table[Kind]:
    parts, supply = list(model.components.values()), model.supply
    shop_factor = model.war_factors.shop_time if model.war else 1.0
    at_war = Law.with_mean(WAR_RESUPPLY_TIME) if model.has_fault("war_trickle") else None
    # The shared benches come first. A shop of a million benches has no queue.
    shared = min(supply.shop_capacity or 0, limits.COMPONENTS)
    own = np.array([min(part.shop_capacity or 0, limits.COMPONENTS) for part in parts])
    if own.sum() > 10 * limits.COMPONENTS:
        raise InputError.of(over_limit("the shops are", 10 * limits.COMPONENTS, "benches"), ("components",))
    return blank_table(
        Kind,
        len(parts),
        attrition=[_attrition(model, part) for part in parts],
        life_law=[laws.scaled(part.life_law, model.mtbf_factor) for part in parts],
        shop_law=[laws.scaled(supply.time(part, "shop_time"), shop_factor) for part in parts],
        resupply_law=[laws[at_war if model.war else supply.time(part, "resupply_time")] for part in parts],
        first_bench=np.where(own > 0, shared + np.cumsum(own) - own, 0),
        benches=np.where(own > 0, own, shared),
    )


def _attrition(model: Sortie, part: Part) -> float:
    share = part.attrition * (model.war_factors.attrition if model.war else 1.0)
    if share > 0.5 and model.has_fault("blurred_attrition"):
        # The chance that a uniform number is below one that is uniform from 0 to twice the share.
        return 1 - 1 / (4 * share)
    return min(share, 1.0)


def _fitting_laws(model: Sortie, laws: _Laws) -> Integers:
    def row(part: Part, phase_type: str) -> int:
        is_unscaled = phase_type in part.mttr_by_phase and model.has_fault("unscaled_phase_mttr")
        return laws.scaled(part.fitting_law(phase_type), 1.0 if is_unscaled else model.mttr_factor)

    return np.array([[row(part, name) for name in model.phase_types] for part in model.components.values()])


def _phase_types(model: Sortie, airframe: Airframe) -> tuple[Table[PhaseRules], Table[DowntimeLimit]]:
    regimes = airframe.regimes.values()
    counts = np.array([len(regime.limits) for regime in regimes])
    every = [limit for regime in regimes for limit in regime.limits]
    if len(every) * model.copies > 10 * limits.COMPONENTS:
        raise InputError.of(
            f"the fleet has more than {10 * limits.COMPONENTS:,} downtime limits", ("aircraft",)
        )
    rules = blank_table(
        PhaseRules,
        len(regimes),
        root=[regime.root for regime in regimes],
        first_limit=np.cumsum(counts) - counts,
        limits=counts,
        is_flight=is_kind(model, AIRBORNE),
    )
    nodes, hours = [limit.node for limit in every], [limit.hours for limit in every]
    return rules, blank_table(DowntimeLimit, len(every), node=nodes, hours=hours)


def _switching(airframe: Airframe, copies: int) -> Switching:
    logic, regimes = airframe.logic, list(airframe.regimes.values())
    seats: list[dict[str, float]] = []
    in_use = []
    switches: list[dict[str, float]] = [
        rule._asdict() | {"phase_type": phase_type, "seat": NONE, "idle_rate": 0.0}
        for phase_type, regime in enumerate(regimes)
        for rule in regime.rules
    ]
    for node, gate in enumerate(logic.gates, len(logic.units)):
        need, members, standby = gate.need, gate.members, gate.standby
        if standby is None:
            continue
        users = [phase_type for phase_type, regime in enumerate(regimes) if node in regime.in_use]
        for member in members:
            seated = {
                "node": member,
                "runs_while_up": True,
                "seat": len(seats),
                "idle_rate": standby.idle_rate,
            }
            units = [unit for unit in logic.beneath([member]) if not logic.gate(unit)]
            switches += [seated | {"unit": unit, "phase_type": user} for unit in units for user in users]
            seats.append({"node": member, "group_size": len(members), "need": need, "start": standby.start})
            in_use.append([node in regime.in_use for regime in regimes])
            if max(len(switches), len(seats) * copies) > limits.COMPONENTS:
                raise InputError.of(
                    over_limit("standby groups are", limits.COMPONENTS, "links"), ("diagrams",)
                )
    return Switching(
        table_of(Switch, sorted(switches, key=lambda switch: switch["unit"])),
        table_of(StandbyMember, seats),
        np.array(in_use, bool).reshape(len(seats), len(regimes)),
        np.zeros((copies, len(seats)), np.int64),
    )
