"""Splits a system into its independent stages."""

from typing import NamedTuple

from rmtools.gemjr.decomposition.lumping import Sorted, is_standby, sort_units
from rmtools.gemjr.decomposition.stage import Kind, Stage
from rmtools.system.graphs import connected_components, flatten
from rmtools.system.logic import Gate
from rmtools.system.mission import Mission

_MOST_NAMED = 6
_MOST_LISTED = 100
"""Identical units in series are a stage each, but past this many they share one place in the listing."""


class Place(NamedTuple):
    """A stage as it stands in the system."""

    stage: Stage
    names: list[list[str]]
    """For each kind, a name for each component that has units in it: the component's own if it has all."""
    copies: int = 1


def split(mission: Mission) -> list[Place]:
    """In the order in which the diagrams first come to them."""
    return _Splitter(mission).places()


class _Splitter:
    def __init__(self, mission: Mission) -> None:
        self.mission, self.logic = mission, mission.logic
        self.kinds = sort_units(mission)
        self.kind_of = {node: number for number, kind in enumerate(self.kinds) for node in kind.nodes}
        for node, number in list(self.kind_of.items()):
            # In another group, the members of a standby group that acts as one unit stand for that unit.
            if gate := self.logic.gate(node):
                self.kind_of |= dict.fromkeys(gate.members, number)
        roots = dict.fromkeys(step.root for step in mission.steps)
        self.factors = {root: flatten(self.logic, [root], series=True) for root in roots}
        self.repairing = tuple(step.phase.repair for step in mission.steps)

    def _kinds_beneath(self, node: int) -> set[int]:
        if node in self.kind_of:
            return {self.kind_of[node]}
        return {self.kind_of[each] for each in self.logic.beneath([node]) if each in self.kind_of}

    def places(self) -> list[Place]:
        every = dict.fromkeys(node for factors in self.factors.values() for node in factors)
        ties = {node: self._kinds_beneath(node) for node in every}
        crews: dict[int | None, set[int]] = {}
        for number, (kind, _) in enumerate(self.kinds):
            crews.setdefault(kind.crew, set()).add(number)
        crews.pop(None, None)
        groups = connected_components(len(self.kinds), [*ties.values(), *crews.values()])
        group_of = {kind: group for group, kinds in enumerate(groups) for kind in kinds}
        factors: list[dict[int, list[int]]] = [{} for _ in groups]
        for root, nodes in self.factors.items():
            for node in nodes:
                factors[group_of[min(ties[node])]].setdefault(root, []).append(node)
        places: dict[int, Place] = {}
        for kinds, own in zip(groups, factors, strict=True):
            places |= self._places(kinds, own)
        return [places[node] for node in every if node in places]

    def _places(self, numbers: tuple[int, ...], factors: dict[int, list[int]]) -> dict[int, Place]:
        """A group of kinds, by the node at which the diagrams first come to it."""
        kinds = [self.kinds[number] for number in numbers]
        nodes = [node for own in factors.values() for node in own]
        (kind, units), *others = kinds
        if others or kind.crew is not None or not all(node in self.kind_of for node in nodes):
            stage = self._stage([kind for kind, _ in kinds], numbers, factors)
            return {nodes[0]: Place(stage, list(map(self._names, kinds)))}
        stage = self._stage([kind._replace(units=1)], numbers, factors)
        if len(units) > _MOST_LISTED:
            return {nodes[0]: Place(stage, [self._names(kinds[0])], len(units))}
        return {unit: Place(stage, [self._names(Sorted(kind, [unit]))]) for unit in units}

    def _stage(self, kinds: list[Kind], numbers: tuple[int, ...], factors: dict[int, list[int]]) -> Stage:
        local = {number: place for place, number in enumerate(numbers)}
        gates: list[Gate] = []
        placed: dict[int, int] = {}

        def members(nodes: list[int] | tuple[int, ...]) -> tuple[int, ...]:
            # A kind stands for all its units, so only its first is kept.
            firsts = {self.kind_of[n]: n for n in nodes[::-1] if n in self.kind_of}
            return tuple(place(n) for n in nodes if n not in self.kind_of or n == firsts[self.kind_of[n]])

        def place(node: int) -> int:
            if node in self.kind_of:
                return local[self.kind_of[node]]
            if node not in placed:
                gate = self.logic.gates[node - len(self.logic.units)]
                gates.append(
                    Gate(gate.need, members(gate.members), gate.standby if is_standby(gate) else None)
                )
                placed[node] = len(kinds) + len(gates) - 1
            return placed[node]

        series: dict[tuple[int, ...], int] = {}
        roots = {}
        for root, nodes in factors.items():
            needed = tuple(sorted(members(nodes)))
            if len(needed) == 1 and needed[0] >= len(kinds):
                series[needed] = needed[0]
            elif needed not in series:
                gates.append(Gate(sum(kinds[n].units if n < len(kinds) else 1 for n in needed), needed))
                series[needed] = len(kinds) + len(gates) - 1
            roots[root] = series[needed]
        crews = list(dict.fromkeys(kind.crew for kind in kinds if kind.crew is not None))
        defined = list(self.mission.system.crews.values()) if crews else []
        return Stage(
            tuple(
                kind if kind.crew is None else kind._replace(crew=crews.index(kind.crew)) for kind in kinds
            ),
            tuple(gates),
            tuple(roots.get(step.root) for step in self.mission.steps),
            self.repairing,
            tuple(defined[crew] for crew in crews),
        )

    def _names(self, kind: Sorted) -> list[str]:
        mission, group = self.mission, self.logic.gate(kind.nodes[0])
        owned: dict[str, list[int]] = {}
        for unit in sorted(self.logic.beneath(kind.nodes)) if group else kind.nodes:
            if not self.logic.gate(unit):
                owned.setdefault(mission.owners[unit], []).append(unit)
        names = [
            owner if len(units) == len(mission.units[owner]) else brief([self.logic.units[u] for u in units])
            for owner, units in owned.items()
        ]
        return [f"standby group of {brief(names)}"] if group else names


def brief(names: list[str]) -> str:
    return ", ".join(names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 2], "...", names[-1]])
