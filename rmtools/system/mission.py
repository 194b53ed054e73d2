"""A system model with every name resolved: what the simulation and the exact solver both start from."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from rmtools.files.errors import InputError, Key, Problem, suggestion
from rmtools.report.figures import BlockDiagram
from rmtools.stochastic.laws import Law
from rmtools.system.components import unit_names
from rmtools.system.diagrams import Diagram
from rmtools.system.logic import Gate, Logic, resolve
from rmtools.system.maintenance import Equipment
from rmtools.system.phases import Limits, Phase
from rmtools.system.schema import SystemSchema

_MOST_DIAGRAMS_DRAWN = 8


class DowntimeMonitor(NamedTuple):
    """A subsystem, or the whole system, whose downtime is counted."""

    name: str
    node: int
    limits: Limits


@dataclass(frozen=True)
class PhaseSpec:
    """One of the listed phases."""

    phase: Phase
    watches: list[DowntimeMonitor]
    """Its subsystems, then the whole system."""
    renewed: list[int]
    """The units that are made new at its start."""

    @property
    def root(self) -> int:
        return self.watches[-1].node

    @property
    def allows_downtime(self) -> bool:
        """Whether the mission can outlast some outage of the system."""
        *subsystems, whole = (watch.limits.allow_nothing for watch in self.watches)
        return not whole and not (subsystems and all(subsystems))


class PhasePass(NamedTuple):
    """One pass through a phase."""

    number: int
    """Counted from 1 through all the cycles."""
    step: PhaseSpec
    start: float
    end: float


@dataclass(frozen=True)
class Mission:
    system: SystemSchema
    logic: Logic
    units: dict[str, range]
    """Each component's units, as nodes of the logic."""
    owners: list[str]
    """Each unit's component."""
    steps: list[PhaseSpec]

    def component(self, unit: int) -> Equipment:
        return self.system.components[self.owners[unit]]

    def pace(self, component: str, step: PhaseSpec) -> float:
        """How fast a running unit ages in a phase."""
        return self.system.components[component].utilisation * step.phase.factor(component)

    def life(self, component: str, step: PhaseSpec) -> Law | None:
        """The law whose hazard a unit has, at its age, in a phase."""
        return step.phase.life.get(component) or self.system.components[component].life_law

    def legs(self) -> Iterator[PhasePass]:
        """The phases in the order flown. Times are added as decimals, so that 0.1 and 0.2 end at 0.3."""
        start = Decimal(0)
        steps = itertools.chain.from_iterable(itertools.repeat(self.steps, self.system.cycles))
        for number, step in enumerate(steps, 1):
            end = start + Decimal(repr(float(step.phase.duration)))
            yield PhasePass(number, step, float(start), float(end))
            start = end

    def diagrams(self) -> dict[str, BlockDiagram]:
        """A figure for each different diagram that the phases use."""
        users: dict[int, list[str]] = {}
        for number, step in enumerate(self.steps, 1):
            users.setdefault(step.root, []).append(step.phase.name or str(number))
        if len(users) == 1:
            return {"diagram": BlockDiagram("Block diagram", self.logic.picture(self.steps[0].root))}
        return {
            f"diagram_{number}": BlockDiagram(
                f"Block diagram in phase{'s' * (len(names) > 1)} {', '.join(names)}", self.logic.picture(root)
            )
            for number, (root, names) in enumerate(itertools.islice(users.items(), _MOST_DIAGRAMS_DRAWN), 1)
        }


def plan_mission(system: SystemSchema) -> Mission:
    """Raises if a name stands for nothing, which a validated model never does."""
    names = unit_names(system.components)
    logic = resolve(names, system.diagrams, inline=dict(_phase_diagrams(system)))
    ends = itertools.accumulate(map(len, names.values()))
    units = {name: range(end - len(names[name]), end) for name, end in zip(names, ends, strict=True)}
    renewable = {f"{name}.1": nodes[:1] for name, nodes in units.items()}
    renewable |= {unit: range(node, node + 1) for node, unit in enumerate(logic.units)} | units
    if unknown := [
        Problem(f"{name!r} is not a defined component{suggestion(name, renewable)}", key)
        for key, name in itertools.islice(_unknown_renewals(system, renewable), 20)
    ]:
        raise InputError(unknown)
    series: dict[tuple[int, ...], int] = {}
    steps = [
        PhaseSpec(
            phase,
            _watches(phase, ("phases", index), logic, series),
            sorted({unit for name in phase.renew for unit in renewable[name]}),
        )
        for index, phase in enumerate(system.phases)
    ]
    return Mission(system, logic, units, [name for name in units for _ in units[name]], steps)


def _phase_diagrams(system: SystemSchema) -> Iterator[tuple[Key, Diagram]]:
    for index, phase in enumerate(system.phases):
        for place, subsystem in enumerate(phase.subsystems or ()):
            yield ("phases", index, "subsystems", place, "diagram"), subsystem.diagram
        if not phase.subsystems:
            yield ("phases", index, "diagram"), phase.diagram or next(iter(system.diagrams))


def _unknown_renewals(system: SystemSchema, renewable: dict[str, range]) -> Iterator[tuple[Key, str]]:
    for index, phase in enumerate(system.phases):
        for place, name in enumerate(phase.renew):
            if name not in renewable:
                yield ("phases", index, "renew", place), name


def _watches(
    phase: Phase, key: Key, logic: Logic, series: dict[tuple[int, ...], int]
) -> list[DowntimeMonitor]:
    """Several subsystems need a gate over them: it is added to the logic, and remembered in `series`."""
    watches = [
        DowntimeMonitor(
            subsystem.name or f"SUB {place + 1}",
            logic.inline_roots[*key, "subsystems", place, "diagram"],
            phase.limits(subsystem),
        )
        for place, subsystem in enumerate(phase.subsystems or ())
    ]
    nodes = tuple(dict.fromkeys(watch.node for watch in watches)) or (logic.inline_roots[*key, "diagram"],)
    if len(nodes) > 1 and nodes not in series:
        series[nodes] = len(logic.units) + len(logic.gates)
        logic.gates.append(Gate(len(nodes), nodes))
    return [*watches, DowntimeMonitor("SYSTEM", series.get(nodes, nodes[0]), phase.limits())]
