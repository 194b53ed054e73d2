"""A stage: equipment that is in series with the rest of the system and independent of it.

A stage holds no names, so stages that are alike are equal and are solved once.
"""

import functools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from rmtools.gemjr.standby_life.convolution import StandbyLife
from rmtools.stochastic.laws import Law
from rmtools.system.graphs import connected_components
from rmtools.system.logic import Gate
from rmtools.system.maintenance import Crew, Inspection


class Ageing(NamedTuple):
    """A life that is not exponential, in one phase."""

    law: Law | StandbyLife | None
    pace: float


class Kind(NamedTuple):
    """Units that can be swapped without changing anything, so that it is enough to count them."""

    units: int
    rates: tuple[float, ...]
    """A running unit's failure rate in each listed phase, or 0 if it has `ageing`."""
    ageing: tuple[Ageing, ...] = ()
    renewed: tuple[bool, ...] = ()
    """At the start of each listed phase. Empty if it never is."""
    failure_probability: float = 0.0
    repair_rate: float = 0.0
    """Infinite for an instant repair."""
    inspection: Inspection | None = None
    crew: int | None = None
    claimant: int = 0
    """Kinds from one component claim a repairer together."""

    @property
    def wears(self) -> bool:
        return any(self.rates) or any(law and pace for law, pace in self.ageing)


@dataclass(frozen=True)
class Stage:
    """Nodes are the kinds, then the gates, each after its members. A kind in a gate is all its units."""

    kinds: tuple[Kind, ...]
    gates: tuple[Gate, ...]
    roots: tuple[int | None, ...]
    """The gate that must be up in each listed phase, if any."""
    repairing: tuple[bool, ...]
    """Whether repair goes on in each listed phase."""
    crews: tuple[Crew, ...] = ()

    def gate(self, node: int) -> Gate:
        return self.gates[node - len(self.kinds)]

    def is_kind(self, node: int) -> bool:
        return node < len(self.kinds)

    def size(self, node: int) -> int:
        """How many members a node is to the gates that hold it."""
        return self.kinds[node].units if self.is_kind(node) else 1

    @functools.cached_property
    def slacks(self) -> dict[int, int]:
        """How many members each gate can lose."""
        numbered = enumerate(self.gates, len(self.kinds))
        return {node: sum(map(self.size, gate.members)) - gate.need for node, gate in numbered}

    def beneath(self, nodes: Iterable[int | None]) -> list[int]:
        """These nodes and all that they depend on, in the order in which a reader meets them."""
        found: dict[int, None] = {}
        pending = [node for node in nodes if node is not None][::-1]
        while pending:
            if (node := pending.pop()) not in found:
                found[node] = None
                pending.extend(() if self.is_kind(node) else self.gate(node).members[::-1])
        return list(found)

    def kinds_beneath(self, node: int) -> list[int]:
        return sorted(filter(self.is_kind, self.beneath([node])))

    def standbys(self, roots: Iterable[int | None]) -> list[int]:
        """The standby gates of some diagrams, inner ones first."""
        return sorted(n for n in self.beneath(roots) if not self.is_kind(n) and self.gate(n).standby)

    @property
    def is_one_unit(self) -> bool:
        return len(self.kinds) == 1 and self.kinds[0].units == 1

    @functools.cached_property
    def clusters(self) -> list[tuple[int, ...]]:
        """The kinds, grouped so that no crew or standby gate joins two groups."""
        crews: dict[int | None, list[int]] = {}
        for node, kind in enumerate(self.kinds):
            crews.setdefault(kind.crew, []).append(node)
        ties = [nodes for crew, nodes in crews.items() if crew is not None]
        return connected_components(
            len(self.kinds), ties + [self.kinds_beneath(n) for n in self.standbys(self.roots)]
        )

    @functools.cached_property
    def plain_kinds(self) -> set[int]:
        """Those whose units fail and are repaired each on its own, which a formula describes."""
        waiting = set(self.beneath(self.standbys(self.roots)))
        return {
            node
            for node, kind in enumerate(self.kinds)
            if kind.crew is None and not kind.inspection and kind.repair_rate < float("inf")
        } - waiting
