"""Sorts a system's units into kinds, and refuses what has no exact solution."""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from rmtools.files.errors import InputError, Key, Problem, over_limit
from rmtools.gemjr.decomposition.merging import Merger
from rmtools.gemjr.decomposition.stage import Ageing, Kind
from rmtools.stochastic.laws import Family, Law
from rmtools.system.logic import Gate
from rmtools.system.mission import Mission

_MOST_REPORTED = 20
_FASTEST = 1e100


class Sorted(NamedTuple):
    kind: Kind
    nodes: list[int]
    """Its units. A standby group whose lives are not exponential acts as one unit, and gives its gate."""


def refusal(feature: str, key: Key) -> Problem:
    return Problem(f"gemjr cannot solve {feature} exactly; use sim3, which simulates it", key)


def is_standby(gate: Gate) -> bool:
    """Whether it makes any difference that a group's spare members wait."""
    standby = gate.standby
    return bool(standby and gate.need < len(gate.members) and min(standby.idle_rate, standby.start) < 1)


def sort_units(mission: Mission) -> list[Sorted]:
    """The kinds that matter to some phase, in unit order."""
    sorter = _Sorter(mission)
    if problems := [*_downtime_limits(mission), *dict.fromkeys(sorter.problems)]:
        raise InputError(problems[:_MOST_REPORTED])
    return sorter.sort()


def _downtime_limits(mission: Mission) -> Iterator[Problem]:
    for index, step in enumerate(mission.steps):
        if step.allows_downtime:
            key = "downtime" if step.phase.downtime else "subsystems"
            yield refusal("downtime limits", ("phases", index, key))


def _constant_rate(law: Law | None) -> float | None:
    """The hazard of a law that has no memory."""
    if law is None:
        return 0.0
    family, scale, shape, _ = law.row()
    is_exponential = family == Family.EXPONENTIAL or (family in (Family.WEIBULL, Family.GAMMA) and shape == 1)
    return 1 / scale if is_exponential else None


class _Sorter:
    def __init__(self, mission: Mission) -> None:
        self.mission, self.logic = mission, mission.logic
        self.problems: list[Problem] = []
        self.used = self.logic.beneath(step.root for step in mission.steps)
        gates = {node: gate for node in sorted(self.used) if (gate := self.logic.gate(node))}
        self.standbys = {node: gate for node, gate in gates.items() if is_standby(gate)}
        self.parents: dict[int, list[int]] = {}
        for node, gate in gates.items():
            for member in gate.members:
                self.parents.setdefault(member, []).append(node)
        self.renewals: dict[int, set[int]] = {}
        for index, step in enumerate(mission.steps):
            for unit in step.renewed if index or mission.system.cycles > 1 else ():
                self.renewals.setdefault(unit, set()).add(index)
        self.crews = self._busy_crews()
        self.templates = {
            name: self._template(name, number)
            for number, (name, units) in enumerate(mission.units.items())
            if mission.system.components[name].crew in self.crews or not self.used.isdisjoint(units)
        }
        aged = {unit for name, kind in self.templates.items() if kind.ageing for unit in mission.units[name]}
        wearing = [node for node in self.standbys if aged and aged & self.logic.beneath([node])]
        self.merged = {node: kind for node in wearing if (kind := self._merge(node))}

    def _busy_crews(self) -> dict[str | None, int]:
        """Those that can keep a unit waiting that matters."""
        system, loads, needed = self.mission.system, Counter[str | None](), set()
        for name, component in system.components.items():
            loads[component.crew] += component.count
            if component.crew and not self.used.isdisjoint(self.mission.units[name]):
                needed.add(component.crew)
        return {
            name: number
            for number, (name, crew) in enumerate(system.crews.items())
            if name in needed and (crew.size < loads[name] or crew.order == "claim")
        }

    def _template(self, name: str, number: int) -> Kind:
        mission, component = self.mission, self.mission.system.components[name]
        lives = [(mission.life(name, step), mission.pace(name, step)) for step in mission.steps]
        hazards = [_constant_rate(law) if pace else 0.0 for law, pace in lives]
        rates = tuple((hazard or 0.0) * pace for hazard, (_, pace) in zip(hazards, lives, strict=True))
        if not all(speed <= _FASTEST for speed in (*rates, *(pace for _, pace in lives))):
            self.problems.append(Problem(over_limit("its failure rate is", _FASTEST), ("components", name)))
        kind = Kind(1, rates, failure_probability=component.failure_probability)
        if None in hazards:
            kind = kind._replace(rates=(0.0,) * len(rates), ageing=tuple(Ageing(*life) for life in lives))
        repair = component.repair_law
        if repair is None or not any(step.phase.repair for step in mission.steps):
            return kind
        repair_rate = math.inf if repair.mean < 1 / _FASTEST else _constant_rate(repair)
        if repair_rate is None:
            feature = f"a {repair.family.name.lower()} repair time"
            self.problems.append(refusal(feature, ("components", name, "repair")))
        if kind.ageing:
            phase = next(index for index, hazard in enumerate(hazards) if hazard is None)
            own = name not in mission.steps[phase].phase.life
            key = ("components", name, "life") if own else ("phases", phase, "life", name)
            self.problems.append(refusal("the repair of a unit whose life is not exponential", key))
        crew = self.crews.get(component.crew)
        claims = crew is not None and mission.system.crews[component.crew or ""].order == "claim"
        return kind._replace(
            repair_rate=repair_rate or 0.0,
            inspection=component.inspection,
            crew=crew,
            claimant=number * claims,
        )

    def _merge(self, node: int) -> Kind | None:
        merger = Merger(self.mission, node, self.parents)
        if (obstacle := merger.obstacle(self.standbys, self.renewals)) is None:
            return merger.kind()
        aged = next(name for name in merger.names if self.templates[name].ageing)
        if not self.templates[aged].repair_rate:
            message = (
                f"its life is not exponential, and its standby group {obstacle}; "
                "gemjr cannot solve that exactly, so use sim3, which simulates it"
            )
            self.problems.append(Problem(message, ("components", aged)))
        return None

    def sort(self) -> list[Sorted]:
        mission = self.mission
        inside = self.logic.beneath(self.merged)
        runs, patterns = self._runs(), dict[Kind, int]()
        groups: dict[Hashable, tuple[Kind, list[int]]] = {}
        for name, template in self.templates.items():
            pattern = patterns.setdefault(template, len(patterns))
            for unit in mission.units[name]:
                if unit not in inside and (unit in self.used or template.crew is not None):
                    renewals = frozenset(self.renewals.get(unit, ()))
                    likeness = pattern, runs.get(unit), renewals, *self.parents.get(unit, ())
                    groups.setdefault(likeness, (template, []))[1].append(unit)
        kinds = [
            Sorted(template._replace(units=len(units), renewed=self._renewed(units[0])), units)
            for template, units in groups.values()
        ]
        return kinds + [Sorted(kind, [node]) for node, kind in self.merged.items()]

    def _renewed(self, unit: int) -> tuple[bool, ...]:
        steps = self.renewals.get(unit)
        return tuple(index in steps for index in range(len(self.mission.steps))) if steps else ()

    def _runs(self) -> dict[int, int]:
        """Where order matters, only neighbours can be swapped. This gives each such unit its run's first."""
        mission = self.mission
        waiting = self.logic.beneath(self.standbys)
        seated = [(node, gate.members) for node, gate in self.standbys.items()]
        after = {(node, *pair) for node, members in seated for pair in itertools.pairwise(members)}
        # A group that fails to start loses its units in order, so an inner group must know which one runs.
        nested = self.logic.beneath(m for _, members in seated for m in members if self.logic.gate(m))
        names = (name for name, kind in self.templates.items() if kind.crew is not None)
        crewed = (unit for name in names for unit in mission.units[name])
        runs: dict[int, int] = {}
        for unit in sorted({*crewed, *(node for node in waiting if not self.logic.gate(node))}):
            seats = [node for node in self.parents.get(unit, ()) if node in self.standbys]
            follows = (
                unit - 1 in runs
                and all((node, unit - 1, unit) in after and node not in nested for node in seats)
                and self.parents.get(unit) == self.parents.get(unit - 1)
                and self.renewals.get(unit) == self.renewals.get(unit - 1)
                and (mission.owners[unit] == mission.owners[unit - 1] or self._queue_alike(unit, waiting))
            )
            runs[unit] = runs[unit - 1] if follows else unit
        return runs

    def _queue_alike(self, unit: int, waiting: set[int]) -> bool:
        """Whether a unit and the one before it fare the same, although their components differ."""
        mission = self.mission
        kind, other = (self.templates[mission.owners[each]] for each in (unit, unit - 1))
        crew = mission.system.crews.get(mission.component(unit).crew or "")
        fail_together = kind.inspection or kind.failure_probability or unit in waiting
        return kind == other and crew is not None and crew.order == "fifo" and not fail_together
