"""A sortie model in the numbers that cards and the listing use: types, parts, groups and phase types.

A deck's own numbers are kept. Other models are numbered in order, their groups from 501.
"""

import itertools
from typing import NamedTuple

from rmtools.system.diagrams import Diagram, Group
from rmtools.tiger.airframe import named_units, whole_diagram, without_shorthand
from rmtools.tiger.deck import layouts
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import PhaseType

_Found = dict[str | int, tuple[int, list[int]]]


class Heading(NamedTuple):
    """A system or subsystem card."""

    name: str
    group: int
    allowable_downtime: float


class Configuration(NamedTuple):
    """The cards of one phase type."""

    headings: list[Heading]
    """The system first."""
    groups: dict[int, tuple[int, list[int]]]
    """How many each group needs, and of which members."""
    rules: list[tuple[int, list[int]]]
    """A part, negative if it stands by, and those that it follows."""


class Numbering:
    """The numbers of a model's parts, and the cards of each of its phase types."""

    def __init__(self, model: Sortie) -> None:
        self._model = model = without_shorthand(model)[0]
        units = named_units(model)
        names = [unit for members in units.values() for unit in members]
        count = len(names) * model.copies
        self.parts = [int(name) for name in names] if model.numbered else list(range(1, count + 1))
        """Each position's number."""
        own = dict(zip(names, self.parts, strict=False))
        self._units = {name: [number] for name, number in own.items()}
        for name, members in units.items():
            self._units[name] = [own[unit] for unit in members]
            self._units.setdefault(f"{name}.1", self._units[name][:1])
        self._groups = self._own_group_numbers()
        self._fresh = itertools.count(max(layouts.FIRST_GROUP - 1, *self.parts, *self._groups.values()) + 1)
        self._groups |= {name: next(self._fresh) for name in model.diagrams if name not in self._groups}
        self.configurations = [self._configuration(phase_type) for phase_type in model.phase_types.values()]

    def parts_by_type(self) -> list[list[int]]:
        """Return the numbers of each type's parts, over the whole fleet."""
        model = self._model
        if model.numbered:
            return [list(part.parts or ()) for part in model.components.values()]
        starts = range(0, len(self.parts), len(self.parts) // model.copies)
        return [[start + part for start in starts for part in self._units[name]] for name in model.components]

    def _own_group_numbers(self) -> dict[str, int]:
        """Return the numbers of the diagrams that are named as a deck's are."""
        taken, numbers = {0, *self.parts}, {}
        for name in self._model.diagrams:
            digits = name.partition("@")[0]
            if digits.isascii() and digits.isdecimal() and len(digits) < 5 and int(digits) not in taken:
                numbers[name] = int(digits)
        return numbers

    def _configuration(self, phase_type: PhaseType) -> Configuration:
        found: _Found = {}
        watched = [(phase_type.name, whole_diagram(self._model, phase_type), phase_type.allowable_downtime)]
        watched += [(one.name, one.diagram, one.allowable_downtime) for one in phase_type.subsystems]
        headings = [
            Heading(name, self._numbers(diagram, found)[0], layouts.NO_LIMIT if hours is None else hours)
            for name, diagram, hours in watched
        ]
        for name in phase_type.also_running:
            self._numbers(name, found)
        rules = []
        for rule in phase_type.operating_rules:
            others = [number for name in rule.others for number in self._numbers(name, found)]
            sign = 1 if rule.runs == "while_all_up" else -1
            rules += [(sign * part, others) for part in self._numbers(rule.unit, found)]
        groups = {number: content for number, content in found.items() if isinstance(number, int)}
        groups |= {self._groups[name]: found[name] for name in self._model.diagrams if name in found}
        return Configuration(headings, groups, rules)

    def _numbers(self, diagram: Diagram, found: _Found) -> list[int]:
        """Return the numbers that a member stands for, and note in `found` the groups met on the way."""
        if isinstance(diagram, Group):
            content = self._content(diagram, found)
            found[number := next(self._fresh)] = content
            return [number]
        if diagram in self._units:
            return self._units[diagram]
        if diagram not in found:
            found[diagram] = self._content(self._model.diagrams[diagram], found)
        return [self._groups[diagram]]

    def _content(self, diagram: Diagram, found: _Found) -> tuple[int, list[int]]:
        group = diagram if isinstance(diagram, Group) else Group(series=(diagram,))
        members = [number for member in group.members for number in self._numbers(member, found)]
        return len(members) if group.series else group.need or 1, members
