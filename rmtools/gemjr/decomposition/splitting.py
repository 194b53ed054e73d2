"""Splits a system into its independent stages."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from rmtools.files.errors import Problem
from rmtools.gemjr.decomposition.lumping import Lump, Lumping
from rmtools.gemjr.decomposition.stage import Kind, Stage, tied
from rmtools.system.graphs import connected_components, flatten
from rmtools.system.logic import Gate
from rmtools.system.mission import Mission

_MOST_NAMED = 6
_MOST_LISTED = 100
"""Identical units in series are a stage each, but past this many they share one place in the listing."""

Factors = dict[int, list[int]]
"""For the root of each diagram, some of the nodes that are in series in it."""


class Place(NamedTuple):
    """A stage as it stands in the system."""

    stage: Stage
    names: list[list[str]]
    """For each kind, a name for each component that has units in it: the component's own if it has all."""
    units: list[list[int]]
    """For each kind, its nodes in the mission's logic. A switch has none."""
    copies: int = 1
    pools: Sequence[str] = ()
    causes: Sequence[str] = ()
    """The name of each of its common causes, as a basic event."""


class Decomposition:
    """A system's stages, in the order in which the diagrams first come to them."""

    def __init__(self, mission: Mission, *, pausing: bool = True, whole: bool = False) -> None:
        """Without `pausing` every unit goes on ageing. With `whole` there is only one stage."""
        self.mission, self.logic = mission, mission.logic
        self.lumping = lumping = Lumping(mission, pausing=pausing)
        self.lumps = lumping.lumps
        self.is_whole = whole or any(lump.kind.pauses for lump in self.lumps)
        self.kind_of = {node: number for number, lump in enumerate(self.lumps) for node in lump.nodes}
        for node, number in list(self.kind_of.items()):
            # In another group, the members of a standby group that acts as one unit stand for that unit.
            if gate := self.logic.gate(node):
                self.kind_of |= dict.fromkeys(gate.members, number)
        self.idle: list[Place] = []
        """The stages that no diagram holds. Only their costs and spares count."""
        self.places = self._split()

    @property
    def obstacles(self) -> list[Problem]:
        """A refusal for each feature that keeps some measure from being solved."""
        return [*self.downtime_limits, *self.lumping.kinds.problems]

    @functools.cached_property
    def downtime_limits(self) -> list[Problem]:
        """A refusal for each phase that outlasts some outages. The length of one is no part of a state."""
        return [
            self.lumping.kinds.advice.refusal(
                "downtime limits", ("phases", n, "downtime" if step.phase.downtime else "subsystems")
            )
            for n, step in enumerate(self.mission.steps)
            if step.allows_downtime
        ]

    @functools.cached_property
    def until_outage(self) -> "Decomposition":
        """The stages that are independent until the system is first down."""
        return Decomposition(self.mission, pausing=False) if self.is_whole else self

    @functools.cached_property
    def whole(self) -> "Decomposition":
        """The system as one stage."""
        return self if self.is_whole else Decomposition(self.mission, whole=True)

    @functools.cached_property
    def cause_names(self) -> list[str]:
        """A different name for each of the mission's common causes, as a basic event."""
        names: dict[str, None] = {}
        for group in self.mission.shock_groups:
            name = f"{group.name} (common cause)"
            names[f"{group.name} (common cause group)" if name in names else name] = None
        return list(names)

    def _kinds_beneath(self, node: int) -> set[int]:
        if node in self.kind_of:
            return {self.kind_of[node]}
        return {self.kind_of[each] for each in self.logic.beneath([node]) if each in self.kind_of}

    def _split(self) -> list[Place]:
        numbered = enumerate(self.logic.gates, len(self.logic.units))
        closed = {node for node, gate in numbered if gate.load_sharing or gate.abreast}
        roots = dict.fromkeys(step.root for step in self.mission.steps)
        series = {root: flatten(self.logic, [root], series=True, closed=closed) for root in roots}
        ties = {node: self._kinds_beneath(node) for nodes in series.values() for node in nodes}
        shared = [range(len(self.lumps))] if self.is_whole else tied(lump.kind for lump in self.lumps)
        groups = connected_components(len(self.lumps), [*ties.values(), *shared])
        group_of = {kind: group for group, kinds in enumerate(groups) for kind in kinds}
        factors: list[Factors] = [{} for _ in groups]
        for root, nodes in series.items():
            for node in nodes:
                factors[group_of[min(ties[node])]].setdefault(root, []).append(node)
        places: dict[int, Place] = {}
        for kinds, own in zip(groups, factors, strict=True):
            if own:
                places |= self._places(kinds, own)
            else:
                self.idle.append(self._place([self.lumps[kind] for kind in kinds], kinds, own))
        return [places[node] for node in ties if node in places]

    def _places(self, numbers: tuple[int, ...], factors: Factors) -> dict[int, Place]:
        """Return a group of kinds as stages, by the node at which the diagrams first come to each."""
        lumps = [self.lumps[number] for number in numbers]
        nodes = [node for own in factors.values() for node in own]
        (kind, units), *others = lumps
        if others or kind.ties or self.is_whole or not all(node in self.kind_of for node in nodes):
            return {nodes[0]: self._place(lumps, numbers, factors)}
        one = self._place([Lump(kind._replace(units=1), units)], numbers, factors)
        if len(units) > _MOST_LISTED:
            return {nodes[0]: one._replace(copies=len(units))}
        return {unit: Place(one.stage, [self._names([unit])], [[unit]]) for unit in units}

    def _place(self, lumps: list[Lump], numbers: tuple[int, ...], factors: Factors) -> Place:
        steps, system, known = self.mission.steps, self.mission.system, self.lumping.kinds
        crews = _in_order(lump.kind.crew for lump in lumps)
        pools = _in_order(lump.kind.pool for lump in lumps)
        shocks = _in_order(shock for lump in lumps for shock in lump.kind.shocks)
        kinds = [
            kind._replace(
                crew=crews.get(kind.crew),
                pool=pools.get(kind.pool),
                shocks=tuple(shocks[n] for n in kind.shocks),
            )
            if kind.ties
            else kind
            for kind, _ in lumps
        ]
        wiring = _Wiring(self, kinds, numbers, factors)
        stage = Stage(
            tuple(wiring.kinds),
            tuple(wiring.gates),
            tuple(wiring.roots.get(step.root) for step in steps),
            tuple(step.phase.repair for step in steps),
            tuple(list(system.crews.values())[crew or 0] for crew in crews),
            tuple(known.pools[pool or 0] for pool in pools),
            tuple(known.shocks[shock or 0] for shock in shocks),
            tuple(wiring.switches),
            self.is_whole,
        )
        switches = [[f"change-over of {brief(self._unit_names([node]))}"] for node in wiring.flags]
        return Place(
            stage,
            [self._names(lump.nodes) for lump in lumps] + switches,
            [lump.nodes for lump in lumps] + [[] for _ in switches],
            pools=[list(system.spares)[pool or 0] for pool in pools],
            causes=[self.cause_names[shock or 0] for shock in shocks],
        )

    def _names(self, nodes: list[int]) -> list[str]:
        names = self._unit_names(nodes)
        return [f"standby group of {brief(names)}"] if self.logic.gate(nodes[0]) else names

    def _unit_names(self, nodes: list[int]) -> list[str]:
        mission = self.mission
        owned: dict[str, list[int]] = {}
        for unit in sorted(self.logic.beneath(nodes)) if self.logic.gate(nodes[0]) else nodes:
            if not self.logic.gate(unit):
                owned.setdefault(mission.owners[unit], []).append(unit)
        return [
            owner if len(units) == len(mission.units[owner]) else brief([self.logic.units[u] for u in units])
            for owner, units in owned.items()
        ]


class _Wiring:
    """The gates of one stage, over its kinds."""

    def __init__(
        self, whole: Decomposition, kinds: list[Kind], numbers: tuple[int, ...], factors: Factors
    ) -> None:
        self.logic, self.lumping, self.kind_of = whole.logic, whole.lumping, whole.kind_of
        self.local = {number: place for place, number in enumerate(numbers)}
        tops = (node for nodes in factors.values() for node in nodes)
        flagged = sorted(self.lumping.flagged & self.logic.beneath(tops)) if self.lumping.flagged else []
        self.flags = {node: place for place, node in enumerate(flagged, len(kinds))}
        self.kinds = kinds + [Kind(1, (0.0,) * len(kinds[0].rates), is_switch=True)] * len(flagged)
        self.gates: list[Gate] = []
        self.switches: list[tuple[int, int]] = []
        self.placed: dict[int, int] = {}
        # A shared spare goes to the first group that is short, so those groups keep the logic's order.
        for node in flagged:
            self._node(node)
        self.series: dict[tuple[int, ...], int] = {}
        self.roots = {root: self._root(nodes) for root, nodes in factors.items()}

    def _root(self, nodes: list[int]) -> int:
        needed = tuple(sorted(self._members(nodes)))
        if len(needed) == 1 and needed[0] >= len(self.kinds):
            return needed[0]
        if needed not in self.series:
            units = sum(self.kinds[n].units if n < len(self.kinds) else 1 for n in needed)
            self.series[needed] = self._add(Gate(units, needed))
        return self.series[needed]

    def _add(self, gate: Gate) -> int:
        self.gates.append(gate)
        return len(self.kinds) + len(self.gates) - 1

    def _members(self, nodes: Sequence[int]) -> tuple[int, ...]:
        # A kind stands for all its units, so only its first is kept.
        kind_of = self.kind_of
        firsts = {kind_of[n]: n for n in nodes[::-1] if n in kind_of}
        return tuple(self._node(n) for n in nodes if n not in kind_of or n == firsts[kind_of[n]])

    def _node(self, node: int) -> int:
        if node in self.kind_of:
            return self.local[self.kind_of[node]]
        if node not in self.placed:
            gate = self.logic.gates[node - len(self.logic.units)]
            members, graph = self._members(gate.members), gate.network
            if graph:
                graph = graph._replace(edges=tuple((*edge[:2], self._node(edge[2])) for edge in graph.edges))
            standby = gate.standby if node in self.lumping.standbys else None
            # Lumping shortens the list of members, from which a gate tells whether capacities add.
            abreast = gate.adds_capacities and self.lumping.kinds.has_demand
            placed = self._add(
                replace(gate, members=members, standby=standby, network=graph, abreast=abreast)
            )
            if node in self.flags:
                self.switches.append((placed, self.flags[node]))
                placed = self._add(Gate(2, (placed, self.flags[node])))
            self.placed[node] = placed
        return self.placed[node]


def _in_order(numbers: Iterable[int | None]) -> dict[int | None, int]:
    """Return each number with its place among those that differ, leaving out None."""
    return {n: place for place, n in enumerate(n for n in dict.fromkeys(numbers) if n is not None)}


def brief(names: list[str]) -> str:
    """Return a list of names, with its middle left out if it is long."""
    return ", ".join(names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 2], "...", names[-1]])
