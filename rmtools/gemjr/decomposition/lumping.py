"""Lumping: sorts a system's units into kinds, within which any two can be swapped."""

import itertools
from collections.abc import Hashable
from typing import NamedTuple

from rmtools.gemjr.decomposition.kinds import Kinds
from rmtools.gemjr.decomposition.merging import Merger
from rmtools.gemjr.decomposition.stage import Kind
from rmtools.system.logic import Gate
from rmtools.system.mission import Mission


class Lump(NamedTuple):
    """A kind with its units."""

    kind: Kind
    nodes: list[int]
    """Its units. A standby group whose lives are not exponential acts as one unit, and gives its gate."""


class Lumping:
    """The kinds that matter to some result, in unit order, and the groups in which members wait."""

    def __init__(self, mission: Mission, *, pausing: bool) -> None:
        self.mission, self.logic = mission, mission.logic
        self.used = self.logic.beneath(step.root for step in mission.steps)
        self.kinds = Kinds(mission, self.used, pausing=pausing)
        gates = {node: gate for node in sorted(self.used) if (gate := self.logic.gate(node))}
        self.shared = self._shared() if any(gate.standby for gate in gates.values()) else set()
        """The standby gates that share a member."""
        self.standbys = {node: gate for node, gate in gates.items() if self._waits(node, gate)}
        self.flagged = self.shared | {node for node, gate in self.standbys.items() if _may_stall(gate)}
        """The standby gates that can be short while enough of their members are up."""
        self.parents: dict[int, list[int]] = {}
        for node, gate in gates.items():
            for member in gate.members:
                self.parents.setdefault(member, []).append(node)
        self.links = {member for gate in gates.values() if gate.network for member in gate.members}
        self.renewals: dict[int, set[int]] = {}
        for index, step in enumerate(mission.steps):
            for unit in step.renewed if index or mission.system.cycles > 1 else ():
                self.renewals.setdefault(unit, set()).add(index)
        self.waiting = self.logic.beneath(self.standbys)
        loaded = self.logic.beneath(node for node, gate in gates.items() if gate.load_sharing)
        self.singles = {
            unit: self.kinds.of(unit, self.waiting, loaded)
            for name, units in mission.units.items()
            for unit in (units if self.kinds.matters(name) else filter(self.used.__contains__, units))
        }
        self._refuse_nested_sharing()
        aged = {unit for unit, kind in self.singles.items() if kind.ageing}
        wearing = [node for node in self.standbys if aged and aged & self.logic.beneath([node])]
        self.merged = {node: kind for node in wearing if (kind := self._merge(node))}
        self.lumps = self._lumps()

    def _shared(self) -> set[int]:
        roots = {step.root for step in self.mission.steps}
        return {
            gate for root in roots for gates in self.mission.shared_members(root).values() for gate in gates
        }

    def _waits(self, node: int, gate: Gate) -> bool:
        """Return whether it makes any difference that a group's spare members wait."""
        if not gate.standby or gate.need == len(gate.members):
            return False
        return (
            min(gate.standby.idle_rate, gate.standby.start) < 1
            or node in self.shared
            or self.kinds.has_demand
        )

    def _obstruct(self, unit: int, feature: str) -> None:
        self.singles[unit] = self.singles[unit]._replace(obstacle=feature)
        refusal = self.kinds.advice.refusal(feature, ("components", self.mission.owners[unit]))
        self.kinds.problems[refusal] = None

    def _refuse_nested_sharing(self) -> None:
        inner = self.logic.beneath(member for gate in self.standbys.values() for member in gate.members)
        for node in sorted(self.shared & inner):
            feature = "a spare that is shared by a standby group inside another"
            self._obstruct(min(self.logic.beneath([node])), feature)

    def _merge(self, node: int) -> Kind | None:
        merger = Merger(self.mission, node, self.parents)
        members = [self.singles[unit] for unit in merger.units]
        if any(kind.obstacle for kind in members):
            return None
        obstacle = merger.obstacle(self.standbys, self.renewals, members, flagged=node in self.flagged)
        if obstacle is None:
            return merger.kind({unit: self.singles[unit].capacity for unit in merger.units})
        aged = next(unit for unit in merger.units if self.singles[unit].ageing)
        self._obstruct(aged, f"a life that is not exponential in a standby group that {obstacle}")
        return None

    def _lumps(self) -> list[Lump]:
        inside, runs = self.logic.beneath(self.merged), self._runs()
        patterns: dict[Kind, int] = {}
        known: dict[int, int] = {}
        groups: dict[Hashable, tuple[Kind, list[int]]] = {}
        for unit, kind in self.singles.items():
            if unit not in inside:
                # A component's units have the very same kind, which spares hashing it for each.
                if id(kind) not in known:
                    known[id(kind)] = patterns.setdefault(kind, len(patterns))
                place = unit if unit in self.links else runs.get(unit)
                renewals = frozenset(self.renewals.get(unit, ()))
                likeness = known[id(kind)], place, renewals, *self.parents.get(unit, ())
                groups.setdefault(likeness, (kind, []))[1].append(unit)
        lumps = [
            Lump(kind._replace(units=len(units), renewed=self._renewed(units[0])), units)
            for kind, units in groups.values()
        ]
        return lumps + [Lump(kind, [node]) for node, kind in self.merged.items()]

    def _renewed(self, unit: int) -> tuple[bool, ...]:
        steps = self.renewals.get(unit)
        return tuple(index in steps for index in range(len(self.mission.steps))) if steps else ()

    def _runs(self) -> dict[int, int]:
        """Return the first unit of each unit's run. Where order matters, only neighbours can be swapped."""
        seated = [(node, gate.members) for node, gate in self.standbys.items()]
        after = {(node, *pair) for node, members in seated for pair in itertools.pairwise(members)}
        # A group that fails to start loses its units in order, so an inner group must know which one runs.
        nested = self.logic.beneath(m for _, members in seated for m in members if self.logic.gate(m))
        runs: dict[int, int] = {}
        for unit, kind in self.singles.items():
            if kind.crew is None and kind.pool is None and unit not in self.waiting:
                continue
            seats = [node for node in self.parents.get(unit, ()) if node in self.standbys]
            follows = (
                unit - 1 in runs
                and all((node, unit - 1, unit) in after and node not in nested for node in seats)
                and self.parents.get(unit) == self.parents.get(unit - 1)
                and self.renewals.get(unit) == self.renewals.get(unit - 1)
                and kind == self.singles[unit - 1]
                and unit not in self.links
                and (self.mission.owners[unit] == self.mission.owners[unit - 1] or self._queues_alike(unit))
            )
            runs[unit] = runs[unit - 1] if follows else unit
        return runs

    def _queues_alike(self, unit: int) -> bool:
        """Return whether a unit fares as the one before it does, although their components differ."""
        kind, crew = (
            self.singles[unit],
            self.mission.system.crews.get(self.mission.component(unit).crew or ""),
        )
        fail_together = kind.detection or kind.failure_probability or kind.shocks or unit in self.waiting
        return crew is not None and crew.order == "fifo" and not fail_together


def _may_stall(gate: Gate) -> bool:
    """Return whether a failed change-over can leave a group short while another member could run."""
    standby = gate.standby
    ends_group = standby is not None and standby.failed_start == "group" and standby.start < 1
    return ends_group and len(gate.members) > gate.need + 1
