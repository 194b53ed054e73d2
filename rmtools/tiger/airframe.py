"""One aircraft with its names resolved: its units, its gates, and what each phase type asks of them.

With numbered parts the "aircraft" is the whole system that the cards describe.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from rmtools.files.errors import InputError, Key, Problem
from rmtools.system.components import all_in_series, unit_names
from rmtools.system.diagrams import Diagram, Group
from rmtools.system.logic import Logic, resolve
from rmtools.system.shorthand import spell_out
from rmtools.tiger.operations import PhaseType
from rmtools.tiger.schema import SortieSchema

AnySortie = TypeVar("AnySortie", bound=SortieSchema)


class Limit(NamedTuple):
    """A node that aborts the mission by staying down this long within a phase."""

    node: int
    hours: float


class Rule(NamedTuple):
    """A unit that runs only while a node is up, or only while it is down."""

    unit: int
    node: int
    runs_while_up: bool


class Regime(NamedTuple):
    """What a phase type asks of an aircraft."""

    root: int
    limits: tuple[Limit, ...]
    rules: tuple[Rule, ...]
    in_use: frozenset[int]
    """The nodes that run. Units outside are off."""


@dataclass(frozen=True)
class Airframe:
    """One aircraft's diagrams, and the rules of each phase type."""

    logic: Logic
    kinds: list[int]
    """Each unit's component, by position in the model."""
    regimes: dict[str, Regime]
    doubts: list[Problem]
    """The warnings about `required`."""


def build_airframe(model: SortieSchema) -> Airframe:
    """Resolve the names in a model's diagrams and phase types."""
    model, doubts = without_shorthand(model)
    inline = {key: group for name in model.phase_types for key, group in _inline_diagrams(model, name)}
    logic = resolve(named_units(model), model.diagrams, inline=inline)
    regimes = {
        name: _regime(logic, phase_type, ("phase_types", name))
        for name, phase_type in model.phase_types.items()
    }
    return Airframe(logic, _kinds(model), regimes, doubts)


def without_shorthand(model: AnySortie) -> tuple[AnySortie, list[Problem]]:
    """Return the model with `required` and `others` spelt out in its diagrams, and any warnings."""
    if model.numbered or not (model.diagrams or any(one.diagram for one in model.phase_types.values())):
        return model, []
    # An operating rule only switches units, so it does not keep them out of `others`.
    phases = [
        {key: diagram for key, diagram in _inline_diagrams(model, name) if "operating_rules" not in key[2:]}
        for name in model.phase_types
    ]
    if not (spelt := spell_out(model.components, model.diagrams, phases)):
        return model, []
    if errors := [problem for problem in spelt.problems if not problem.warning]:
        raise InputError(errors)
    phase_types = {}
    for name, phase_type in model.phase_types.items():
        key = ("phase_types", name)
        subsystems = tuple(
            one.model_copy(update={"diagram": spelt.inline[(*key, "subsystems", index, "diagram")]})
            for index, one in enumerate(phase_type.subsystems)
        )
        changes = {"diagram": spelt.inline[(*key, "diagram")], "subsystems": subsystems}
        phase_types[name] = phase_type.model_copy(update=changes)
    return model.model_copy(update={"diagrams": spelt.diagrams, "phase_types": phase_types}), spelt.problems


def named_units(model: SortieSchema) -> dict[str, list[str]]:
    """Return the units that each name stands for, in the order of their numbers."""
    if not model.numbered:
        return unit_names(model.components)
    numbers = sorted(number for part in model.components.values() for number in part.parts or ())
    return {str(number): [str(number)] for number in numbers}


def _kinds(model: SortieSchema) -> list[int]:
    parts = list(enumerate(model.components.values()))
    if not model.numbered:
        return [kind for kind, part in parts for _ in range(part.count)]
    return [kind for _, kind in sorted((number, kind) for kind, part in parts for number in part.parts or ())]


def _inline_diagrams(model: SortieSchema, name: str) -> Iterator[tuple[Key, Diagram]]:
    phase_type, key = model.phase_types[name], ("phase_types", name)
    yield (*key, "diagram"), whole_diagram(model, phase_type)
    for index, extra in enumerate(phase_type.also_running):
        yield (*key, "also_running", index), Group(series=(extra,))
    for index, subsystem in enumerate(phase_type.subsystems):
        yield (*key, "subsystems", index, "diagram"), subsystem.diagram
    for index, rule in enumerate(phase_type.operating_rules):
        yield (*key, "operating_rules", index, "unit"), Group(series=(rule.unit,))
        yield (*key, "operating_rules", index, "others"), Group(series=rule.others)


def whole_diagram(model: SortieSchema, phase_type: PhaseType) -> Diagram:
    """Return the diagram that says when an aircraft is up in a phase type."""
    if phase_type.diagram:
        return phase_type.diagram
    if "aircraft" in model.diagrams:
        return "aircraft"
    if len(model.diagrams) > 1:
        message = "there are several diagrams; name the whole one `aircraft`, or give each phase type its own"
        raise InputError.of(message, ("diagrams",))
    if model.diagrams:
        return next(iter(model.diagrams))
    if any(part.required for part in model.components.values()):
        return all_in_series(model.components)
    return Group(series=tuple(named_units(model)))


def _regime(logic: Logic, phase_type: PhaseType, key: Key) -> Regime:
    nodes = logic.inline_roots
    root = nodes[(*key, "diagram")]
    subsystems = [nodes[(*key, "subsystems", n, "diagram")] for n in range(len(phase_type.subsystems))]
    extras = [nodes[(*key, "also_running", n)] for n in range(len(phase_type.also_running))]
    pairs = zip([root, *subsystems], phase_type.downtime_limits, strict=True)
    finite = [Limit(node, hours) for node, hours in pairs if hours is not None]
    in_use = logic.beneath([root, *subsystems, *extras])
    for gate in filter(None, map(logic.gate, in_use)):
        if gate.standby and gate.standby.start < 1 and any(map(logic.gate, gate.members)):
            raise InputError.of("a chance to start needs a standby group whose members are all units", key)
    # As on cards, a unit's last rule is the one that holds.
    rules: dict[int, Rule] = {}
    for index, rule in enumerate(phase_type.operating_rules):
        rule_key = (*key, "operating_rules", index)
        for unit in logic.gates[nodes[(*rule_key, "unit")] - len(logic.units)].members:
            if logic.gate(unit):
                raise InputError.of(f"{rule.unit!r} is a group; a rule switches a unit", (*rule_key, "unit"))
            rules[unit] = Rule(unit, nodes[(*rule_key, "others")], rule.runs == "while_all_up")
    return Regime(root, tuple(finite), tuple(rules.values()), frozenset(in_use))
