"""A system model as SIM3's cards would hold it. The deck is punched from this, and the listing echoes it."""

import itertools
import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple, NoReturn

from rmtools.files.errors import InputError, Key
from rmtools.fortran.echo import Entry
from rmtools.fortran.layout import BLANK, Layout
from rmtools.sim3.deck import layouts
from rmtools.sim3.deck.keys import KEYS
from rmtools.sim3.deck.layouts import LIMITS, OFF, PRINT_SWITCHES, WORDS, word_of
from rmtools.system.components import all_in_series
from rmtools.system.diagrams import Diagram, Group
from rmtools.system.mission import Mission, PhasePass
from rmtools.system.phases import Limits
from rmtools.system.schema import SystemSchema, TypeNumbers

DEFAULT_RUNS = 10_000
_MOST_EQUIPMENT = 1500
"""The highest equipment number that the original had room for."""


class CardForm(NamedTuple):
    """The cards of a deck, and the number that they give each unit."""

    table: list[Entry]
    """From the switches to ENDT."""
    phases: list[list[Entry]]
    equipment: list[int]
    """Each unit's number."""

    def entries(self) -> list[Entry]:
        """Return all the cards, in deck order."""
        return [*self.table, *itertools.chain.from_iterable(self.phases), _entry(layouts.ENDS)]

    def limit_cards(self, phase: int) -> list[Entry]:
        """Return the cards with a phase's downtime limits: the subsystems', then the system's."""
        kinds = (layouts.SSTI, layouts.STIM)
        return [entry for kind in kinds for entry in self.phases[phase] if entry.layout is kind]

    def listed_numbers(self, rules: str) -> Sequence[int]:
        """Return the equipment numbers that tables list. The original's had every one up to the highest."""
        highest = max(self.equipment)
        is_dense = rules == "legacy" and highest <= _MOST_EQUIPMENT
        return range(1, highest + 1) if is_dense else sorted(self.equipment)


class _Block(NamedTuple):
    need: int
    branches: list[list[int]]


def card_form(mission: Mission) -> CardForm:
    """Return a model as cards. Raise an error that names any feature which they cannot hold."""
    system = mission.system
    _check_features(system)
    types = system.listing.types or {
        name: TypeNumbers(number=number, equipment=tuple(unit + 1 for unit in units))
        for number, (name, units) in enumerate(mission.units.items(), 1)
    }
    equipment = [number for name in system.components for number in types[name].equipment]
    writer = _PhaseWriter(mission, equipment)
    return CardForm(
        list(_table(system, types)), [list(writer.cards(leg)) for leg in mission.legs()], equipment
    )


def _refuse(feature: str, key: Key) -> NoReturn:
    raise InputError.of(f"SIM3's cards cannot hold {feature}", key)


def _check_features(system: SystemSchema) -> None:
    KEYS.check(system)
    if not system.phases:
        _refuse("a model with no phases", ("phases",))
    for name, component in system.components.items():
        life, repair = component.life_law, component.repair_law
        if not (life and life.exponential):
            _refuse("any life but an exponential one", ("components", name))
        if not (repair and (repair.exponential or repair.mean == 0)):
            _refuse("any repair but an exponential one", ("components", name))


def _entry(layout: Layout, **values: object) -> Entry:
    return Entry(layout, {"word": word_of(layout), **values} if word_of(layout) in WORDS else values)


def _cardfuls(layout: Layout, numbers: Sequence[int]) -> list[Sequence[int]]:
    room = len(layout.fields["equipment"])
    return [numbers[first : first + room] for first in range(0, len(numbers), room)]


def _table(system: SystemSchema, types: dict[str, TypeNumbers]) -> Iterator[Entry]:
    listing = system.listing
    switches = {name: 0 if getattr(listing, name) else OFF for name in PRINT_SWITCHES}
    yield _entry(layouts.SWITCHES, unused=OFF, **switches)
    yield _entry(layouts.OPTION, abort_messages=1 if listing.abort_messages else OFF)
    for name, component in system.components.items():
        life, repair, label = component.life_law, component.repair_law, types[name].label
        yield _entry(
            layouts.TYPE,
            type=types[name].number,
            mtbf=life and life.mean,
            mttr=repair and repair.mean,
            utilisation=component.utilisation,
            name=name if label is None else label,
        )
    yield _entry(BLANK)
    for name in system.components:
        for numbers in _cardfuls(layouts.EQUI, types[name].equipment):
            yield _entry(layouts.EQUI, equipment=numbers, label="TYPE", type=types[name].number)
    yield _entry(
        layouts.ENDT,
        missions=system.runs or DEFAULT_RUNS,
        phases=len(system.phases),
        seed=system.seed,
        long_outage=listing.long_outage or None,
    )


class _PhaseWriter:
    def __init__(self, mission: Mission, equipment: list[int]) -> None:
        self.system, self.equipment = mission.system, equipment
        self.names = {name: [number] for name, number in zip(mission.logic.units, equipment, strict=True)}
        for name, units in mission.units.items():
            self.names[name] = [equipment[unit] for unit in units]
            self.names.setdefault(f"{name}.1", self.names[name][:1])
        system = mission.system
        self.default_diagram = system.diagram or next(iter(system.diagrams), all_in_series(system.components))
        self.key: Key = ()
        self.placed: set[int] = set()

    def cards(self, leg: PhasePass) -> Iterator[Entry]:
        """Yield a phase's cards, from SYST to SIMU."""
        phase, watches = leg.step.phase, leg.step.watches
        self.key, self.placed = ("phases", leg.number - 1), set()
        parts = [(part.name, part.title, part.diagram) for part in phase.subsystems or ()] or [
            ("", "", phase.diagram or self.default_diagram)
        ]
        heading = {"phase": leg.number, "subsystems": len(parts)}
        yield _entry(layouts.SYST, **heading, start=self._clock(leg.start), end=self._clock(leg.end))
        yield _entry(layouts.STIM, **heading, **_limits(watches[-1].limits, leg), label="SYSTEM")
        for (name, title, diagram), watch in zip(parts, watches, strict=False):
            blocks = list(self._blocks(diagram, whole=True))
            yield _entry(layouts.SUBS, title=title, code=name[:3])
            limits = _limits(watch.limits, leg)
            yield _entry(layouts.SSTI, blocks=len(blocks), phase=leg.number, **limits, name=name)
            for number, block in enumerate(blocks, 1):
                yield from _block_cards(number, block)
        renewed = sorted(self.equipment[unit] for unit in leg.step.renewed)
        everything = [(min(self.equipment), max(self.equipment))]
        for lowest, highest in everything if leg.number == 1 else _ranges(renewed):
            yield _entry(layouts.RENE, phase=leg.number, lowest=lowest, highest=highest, step=1)
        yield _entry(layouts.SIMU)

    def _clock(self, time: float) -> float:
        return float(Decimal(repr(float(self.system.listing.start_time))) + Decimal(repr(time)))

    def _opened(self, diagram: Diagram) -> Group | list[int]:
        """Return a group, or the equipment that a name stands for."""
        while isinstance(diagram, str) and diagram not in self.names:
            diagram = self.system.diagrams[diagram]
        if isinstance(diagram, str):
            return self.names[diagram]
        return diagram

    def _blocks(self, diagram: Diagram, *, whole: bool = False) -> Iterator[_Block]:
        group = self._opened(diagram)
        if isinstance(group, list):
            yield _Block(1, [self._branch(diagram)])
        elif not group.series:
            yield _Block(
                group.need or 1, [branch for member in group.members for branch in self._branches(member)]
            )
        elif whole or any(isinstance(self._opened(member), Group) for member in group.series):
            for member in group.series:
                yield from self._blocks(member)
        else:
            yield _Block(1, [self._branch(group)])

    def _branches(self, member: Diagram) -> list[list[int]]:
        """Return a block member's branches. A component gives one for each unit."""
        numbers = self._branch(member)
        return [numbers] if isinstance(self._opened(member), Group) else [[number] for number in numbers]

    def _branch(self, diagram: Diagram) -> list[int]:
        group = self._opened(diagram)
        if isinstance(group, list):
            if not self.placed.isdisjoint(group):
                _refuse("a unit that is in two places in one phase", self.key)
            self.placed.update(group)
            return group
        if not group.series:
            _refuse("redundancy inside a branch of a redundant block", self.key)
        return [number for member in group.series for number in self._branch(member)]


def _limits(limits: Limits, leg: PhasePass) -> dict[str, float]:
    """Return the limits for a card. One longer than the phase stands for no limit."""
    unreachable = max(leg.step.phase.duration + 1, *(limit for limit in limits if limit < math.inf))
    return {name: min(limit, unreachable) for name, limit in zip(LIMITS, limits, strict=True)}


def _block_cards(number: int, block: _Block) -> Iterator[Entry]:
    yield _entry(layouts.BLOC, block=number, branches=len(block.branches), needed=block.need)
    for branch, equipment in enumerate(block.branches, 1):
        cardfuls = _cardfuls(layouts.BRAN, equipment)
        for numbers in cardfuls:
            continued = "" if numbers is cardfuls[-1] else "CONT"
            yield _entry(layouts.BRAN, branch=branch, equipment=numbers, continued=continued)


def _ranges(numbers: list[int]) -> Iterator[tuple[int, int]]:
    """Yield the runs of consecutive numbers in a sorted list."""
    for _, run in itertools.groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1]
