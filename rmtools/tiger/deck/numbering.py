"""A sortie model in the numbers that cards and the listing use: types, parts, groups and phase types.

A deck's own numbers are kept. Other models are numbered in order, their groups from 501.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from rmtools.stochastic.laws import Law
from rmtools.system.diagrams import Diagram, Group
from rmtools.tiger.airframe import named_units, whole_diagram
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.fields import type_label
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import PhaseType

_Found = dict[str | int, tuple[int, list[int]]]


class TypeCard(NamedTuple):
    """An equipment type card, and the values by phase type on the cards that may follow it."""

    type: int
    name: str
    mtbf: float | None
    mttr: float
    duty: float | None
    shop_time: float | None
    admin_delay: float
    duties: list[float]
    mttrs: list[float]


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
    def __init__(self, model: Sortie) -> None:
        self._model = model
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
        model = self._model
        if model.numbered:
            return [list(part.parts or ()) for part in model.components.values()]
        starts = range(0, len(self.parts), len(self.parts) // model.copies)
        return [[start + part for start in starts for part in self._units[name]] for name in model.components]

    def _own_group_numbers(self) -> dict[str, int]:
        """Of the diagrams that are named as a deck's are."""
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
        """What a member stands for. The groups met on the way go into `found`, by name if they have one."""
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


def mean_of(law: Law | None) -> float | None:
    return law.mean if law else None


def type_cards(model: Sortie) -> Iterator[TypeCard]:
    def mttr(law: Law | None) -> float:
        return law.mean if law else layouts.NO_REPAIR

    for number, (name, part) in enumerate(model.components.items(), 1):
        yield TypeCard(
            type=number,
            name=type_label(name),
            mtbf=mean_of(part.life_law),
            mttr=-1.0 if part.mttr_by_phase else mttr(part.repair_law),
            duty=1.0 if part.duty is None and not part.duty_by_phase else part.duty,
            shop_time=mean_of(model.supply.time(part, "shop_time")),
            admin_delay=part.echoed.admin_delay,
            duties=[part.duty_in(phase) for phase in model.phase_types if part.duty_by_phase],
            mttrs=[mttr(part.fitting_law(phase)) for phase in model.phase_types if part.mttr_by_phase],
        )


def in_cards(numbers: list[int], room: int) -> list[list[int]]:
    return [numbers[start : start + room] for start in range(0, len(numbers), room)]
