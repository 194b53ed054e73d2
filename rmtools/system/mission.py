"""A system model with every name resolved: what the simulation and the exact solver both start from."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from rmtools.files.errors import InputError, Key, Problem, suggestion
from rmtools.report.figures import BlockDiagram
from rmtools.stochastic.laws import Law
from rmtools.system.components import all_in_series, unit_names
from rmtools.system.diagrams import Diagram
from rmtools.system.logic import Gate, Logic, resolve
from rmtools.system.maintenance import CommonCause, Equipment
from rmtools.system.phases import Limits, Phase
from rmtools.system.schema import SystemSchema
from rmtools.system.shorthand import spell_out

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
    demand: float | None = None
    """The phase's own, or the model's."""

    @property
    def root(self) -> int:
        """The node that says whether the system is up."""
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


class ShockGroup(NamedTuple):
    """The units of a common cause, within a component or across several."""

    name: str
    units: tuple[int, ...]
    beta: float
    beta_detected: float


@dataclass(frozen=True)
class Mission:
    """A system's units, logic and phases. A model with no phases gets one of no length."""

    system: SystemSchema
    """The model, with no shorthand left in its diagrams."""
    logic: Logic
    units: dict[str, range]
    """Each component's units, as nodes of the logic."""
    owners: list[str]
    """Each unit's component."""
    steps: list[PhaseSpec]
    shock_groups: list[ShockGroup]
    """The common causes, without those whose betas are 0."""
    doubts: list[Problem]
    """The warnings that spelling out the shorthand gave."""

    def component(self, unit: int) -> Equipment:
        """Return the component of which this is a unit."""
        return self.system.components[self.owners[unit]]

    def ages_when_down(self, component: str) -> bool:
        """Return whether a component ages while the system is down."""
        own = self.system.components[component].ages_when_down
        return self.system.ages_when_down if own is None else own

    def failure_rate(self, component: str, step: PhaseSpec) -> float:
        """Return a running unit's failure rate; for a law other than the exponential, its long-run value."""
        law, pace = self.life(component, step), self.pace(component, step)
        if law is None or pace == 0:
            return 0.0
        return min(pace / law.mean, 1e300) if law.mean else 1e300

    def standby_gates(self, root: int) -> dict[int, Gate]:
        """Return the standby groups beneath a root that have a member to spare, inner ones first."""
        gates = ((node, self.logic.gate(node)) for node in sorted(self.logic.beneath([root])))
        return {node: g for node, g in gates if g and g.standby and g.need < len(g.members)}

    def shared_members(self, root: int) -> dict[int, list[int]]:
        """Return each node that is a member of several standby groups beneath a root, with those groups."""
        groups: dict[int, list[int]] = {}
        for node, gate in self.standby_gates(root).items():
            for member in dict.fromkeys(gate.members):
                groups.setdefault(member, []).append(node)
        return {member: nodes for member, nodes in groups.items() if len(nodes) > 1}

    def pace(self, component: str, step: PhaseSpec) -> float:
        """Return how fast a running unit ages in a phase."""
        return self.system.components[component].utilisation * step.phase.factor(component)

    def life(self, component: str, step: PhaseSpec) -> Law | None:
        """Return the law whose hazard a unit has, at its age, in a phase."""
        return step.phase.life.get(component) or self.system.components[component].life_law

    def legs(self) -> Iterator[PhasePass]:
        """Yield the phases in the order flown. Times add as decimals, so that 0.1 and 0.2 end at 0.3."""
        start = Decimal(0)
        steps = itertools.chain.from_iterable(itertools.repeat(self.steps, self.system.cycles))
        for number, step in enumerate(steps, 1):
            end = start + Decimal(repr(float(step.phase.duration)))
            yield PhasePass(number, step, float(start), float(end))
            start = end

    def diagrams(self) -> dict[str, BlockDiagram]:
        """Return a figure for each different diagram that the phases use."""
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
    """Resolve every name in a model. Raises if one stands for nothing, as none in a validated model does."""
    system, doubts = _without_shorthand(system)
    inline = {key: diagram for phase in _phase_diagrams(system) for key, diagram in phase.items()}
    names, phases = unit_names(system.components), listed_phases(system)
    capacities = any(component.capacity is not None for component in system.components.values())
    logic = resolve(names, system.diagrams, inline=inline, capacities=capacities)
    ends = itertools.accumulate(map(len, names.values()))
    units = {name: range(end - len(names[name]), end) for name, end in zip(names, ends, strict=True)}
    named = {f"{name}.1": nodes[:1] for name, nodes in units.items()}
    named |= {unit: range(node, node + 1) for node, unit in enumerate(logic.units)} | units
    if unknown := [
        Problem(f"{name!r} is not a defined component{suggestion(name, named)}", key)
        for key, name in itertools.islice(_unknown_units(system, named), 20)
    ]:
        raise InputError(unknown)

    def units_in(listed: Iterable[str]) -> list[int]:
        return sorted({unit for name in listed for unit in named[name]})

    series: dict[tuple[int, ...], int] = {}
    steps = [
        PhaseSpec(
            phase,
            _watches(phase, ("phases", index), logic, series),
            units_in(phase.renew),
            system.demand if phase.demand is None else phase.demand,
        )
        for index, phase in enumerate(phases)
    ]
    groups = [
        ShockGroup(name, tuple(units_in(members)), cause.beta, beta_detected)
        for name, members, cause in _common_causes(system)
        if (beta_detected := cause.beta if cause.beta_detected is None else cause.beta_detected) or cause.beta
    ]
    owners = [name for name in units for _ in units[name]]
    return Mission(system, logic, units, owners, steps, groups, doubts)


def listed_phases(system: SystemSchema) -> tuple[Phase, ...]:
    """Return the model's phases, or the one of no length that stands in where it has none."""
    return system.phases or (Phase(duration=0.0),)


def has_diagram(system: SystemSchema) -> bool:
    """Return whether the model gives any diagram. If not, its components are in series."""
    return bool(system.diagram or system.diagrams or any(p.diagram or p.subsystems for p in system.phases))


def _common_causes(system: SystemSchema) -> Iterator[tuple[str, tuple[str, ...], CommonCause]]:
    for name, component in system.components.items():
        if component.common_cause:
            yield name, (name,), component.common_cause
    for name, group in system.common_causes.items():
        yield name, group.members, group


def _phase_diagrams(system: SystemSchema) -> list[dict[Key, Diagram]]:
    """Return each phase's diagrams by their keys, and then the model's own if no phase takes it."""
    found: list[dict[Key, Diagram]] = []
    for index, phase in enumerate(listed_phases(system)):
        parts = enumerate(phase.subsystems or ())
        found.append({("phases", index, "subsystems", n, "diagram"): part.diagram for n, part in parts})
        if phase.diagram:
            found[-1]["phases", index, "diagram"] = phase.diagram
    if not all(found) or system.diagram:
        default = system.diagram or next(iter(system.diagrams), None) or all_in_series(system.components)
        found = [own for own in found if own] + [{("diagram",): default}]
    return found


def _without_shorthand(system: SystemSchema) -> tuple[SystemSchema, list[Problem]]:
    """Return the model with `required` and `others` spelt out in its diagrams, and the doubts about them."""
    spelt = has_diagram(system) and spell_out(system.components, system.diagrams, _phase_diagrams(system))
    if not spelt:
        return system, []
    if errors := [problem for problem in spelt.problems if not problem.warning]:
        raise InputError(errors)
    phases = []
    for index, phase in enumerate(system.phases):
        subsystems = phase.subsystems and tuple(
            part.model_copy(update={"diagram": spelt.inline["phases", index, "subsystems", place, "diagram"]})
            for place, part in enumerate(phase.subsystems)
        )
        diagram = spelt.inline.get(("phases", index, "diagram"))
        phases.append(phase.model_copy(update={"diagram": diagram, "subsystems": subsystems}))
    diagram = system.diagram and spelt.inline[("diagram",)]
    changes = {"diagrams": spelt.diagrams, "diagram": diagram, "phases": tuple(phases)}
    return system.model_copy(update=changes), spelt.problems


def _unknown_units(system: SystemSchema, named: dict[str, range]) -> Iterator[tuple[Key, str]]:
    lists: dict[Key, tuple[str, ...]] = {
        ("phases", index, "renew"): phase.renew for index, phase in enumerate(system.phases)
    }
    lists |= {("common_causes", name, "members"): g.members for name, g in system.common_causes.items()}
    for key, names in lists.items():
        yield from (((*key, place), name) for place, name in enumerate(names) if name not in named)


def _watches(
    phase: Phase, key: Key, logic: Logic, series: dict[tuple[int, ...], int]
) -> list[DowntimeMonitor]:
    """Return a phase's monitors. The gate over several subsystems is added to the logic and to `series`."""
    watches = [
        DowntimeMonitor(
            subsystem.name or f"SUB {place + 1}",
            logic.inline_roots[*key, "subsystems", place, "diagram"],
            phase.limits(subsystem),
        )
        for place, subsystem in enumerate(phase.subsystems or ())
    ]
    place = (*key, "diagram") if phase.diagram else ("diagram",)
    nodes = tuple(dict.fromkeys(watch.node for watch in watches)) or (logic.inline_roots[place],)
    if len(nodes) > 1 and nodes not in series:
        series[nodes] = len(logic.units) + len(logic.gates)
        logic.gates.append(Gate(len(nodes), nodes))
    return [*watches, DowntimeMonitor("SYSTEM", series.get(nodes, nodes[0]), phase.limits())]
