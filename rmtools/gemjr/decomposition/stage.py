"""A stage: equipment that is in series with the rest of the system and independent of it.

A stage holds no names, so stages that are alike are equal and are solved once.
"""

import functools
import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from rmtools.gemjr.standby_life.convolution import StandbyLife
from rmtools.stochastic.laws import Law
from rmtools.system.graphs import connected_components
from rmtools.system.logic import Gate
from rmtools.system.maintenance import Crew

AT_ONCE, PARTIAL_TEST, PROOF_TEST, NEVER = range(4)
"""What finds a failure."""


class Ageing(NamedTuple):
    """A life that is not exponential, in one phase."""

    law: Law | StandbyLife | None
    pace: float


class Schedule(NamedTuple):
    """Periodic tests."""

    first_time: float
    interval: float
    depth: int
    """`PARTIAL_TEST` or `PROOF_TEST`. A test also finds what a lesser one would."""


class Detection(NamedTuple):
    """The diagnostic coverage and the test coverages of a kind whose failures may stay hidden."""

    own: tuple[float, ...]
    """For each listed phase, the share found at once of the failures that common causes leave."""
    usual: float
    partial: float
    proof: float

    def fates(self, detected: float) -> tuple[float, ...]:
        """Return the chances that a failure is found at once, by each kind of test, and never."""
        hidden = self.partial, self.proof - self.partial, 1 - self.proof
        return detected, *((1 - detected) * share for share in hidden)


class Pool(NamedTuple):
    """A pool of spares."""

    stock: int
    resupply_rate: float
    """Of each order. It is 0 if none comes, and infinite if they come at once."""
    most: int
    """The most that can be on the shelf, or on order."""


class Shock(NamedTuple):
    """A common cause."""

    rates: tuple[float, ...]
    """In each listed phase."""
    detected: float | None
    """The chance that diagnostics find it, where that is not the units' usual one."""


class Kind(NamedTuple):
    """Units that can be swapped without changing anything, so that it is enough to count them (lumping)."""

    units: int
    rates: tuple[float, ...]
    """A running unit's own failure rate in each listed phase, or 0 if it has `ageing`."""
    ageing: tuple[Ageing, ...] = ()
    renewed: tuple[bool, ...] = ()
    """At the start of each listed phase. Empty if it never is."""
    failure_probability: float = 0.0
    repair_rate: float = 0.0
    """Infinite for an instant repair."""
    detection: Detection | None = None
    tests: tuple[Schedule, ...] = ()
    pool: int | None = None
    delay: float = 0.0
    """The mean logistic delay."""
    crew: int | None = None
    claimant: int = 0
    """Kinds from one component claim a repairer together."""
    shocks: tuple[int, ...] = ()
    pauses: bool = False
    """Whether it stops ageing while the system is down."""
    capacity: float = math.inf
    repair_cost: float = 0.0
    is_switch: bool = False
    """No unit, but a flag that is down while a standby group is short although enough members are up."""
    obstacle: str = ""
    """The feature, if any, that keeps it out of a Markov chain."""
    long_run_rate: float | None = None
    """With an obstacle, one over its mean life, if its long run depends on the means alone."""

    @property
    def wears(self) -> bool:
        """Whether it can fail after time 0."""
        return any(self.rates) or bool(self.shocks) or any(law and pace for law, pace in self.ageing)

    @property
    def ties(self) -> list[Hashable]:
        """The crew, the pool and the common causes that it shares with other units."""
        shared = [("crew", self.crew), ("pool", self.pool), *(("shock", shock) for shock in self.shocks)]
        return [tie for tie in shared if tie[1] is not None]


def tied(kinds: Iterable[Kind]) -> list[list[int]]:
    """Return the places of the kinds that share each crew, pool and common cause."""
    sharers: dict[Hashable, list[int]] = {}
    for node, kind in enumerate(kinds):
        for tie in kind.ties:
            sharers.setdefault(tie, []).append(node)
    return list(sharers.values())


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
    pools: tuple[Pool, ...] = ()
    shocks: tuple[Shock, ...] = ()
    switches: tuple[tuple[int, int], ...] = ()
    """Each standby gate that has a flag, and that flag's kind."""
    is_system: bool = False
    """Whether it is the whole system in one chain, as stopped ageing and a count of outages need."""

    def __hash__(self) -> int:
        return self._hash

    @functools.cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, field.name) for field in fields(self)))

    def gate(self, node: int) -> Gate:
        """Return the gate at a node."""
        return self.gates[node - len(self.kinds)]

    def is_kind(self, node: int) -> bool:
        """Return whether a node is a kind, and not a gate."""
        return node < len(self.kinds)

    def size(self, node: int) -> int:
        """Return how many members a node is to the gates that hold it."""
        return self.kinds[node].units if self.is_kind(node) else 1

    @functools.cached_property
    def slacks(self) -> dict[int, int]:
        """How many members each gate can lose."""
        numbered = enumerate(self.gates, len(self.kinds))
        return {node: sum(map(self.size, gate.members)) - gate.need for node, gate in numbered}

    def beneath(self, nodes: Iterable[int | None]) -> list[int]:
        """Return these nodes and all that they depend on, depth first."""
        found: dict[int, None] = {}
        pending = [node for node in nodes if node is not None][::-1]
        while pending:
            if (node := pending.pop()) not in found:
                found[node] = None
                pending.extend(() if self.is_kind(node) else self.gate(node).members[::-1])
        return list(found)

    def kinds_beneath(self, node: int) -> list[int]:
        """Return the kinds that a node depends on, in unit order."""
        return sorted(filter(self.is_kind, self.beneath([node])))

    def standbys(self, roots: Iterable[int | None]) -> list[int]:
        """Return the standby gates of some diagrams, inner ones first."""
        return sorted(n for n in self.beneath(roots) if not self.is_kind(n) and self.gate(n).standby)

    @property
    def is_one_unit(self) -> bool:
        """Whether it is a single unit."""
        return len(self.kinds) == 1 and self.kinds[0].units == 1

    @functools.cached_property
    def _groups(self) -> list[list[int]]:
        """The sets of kinds whose states bear on each other's rates."""
        if self.is_system:
            return [list(range(len(self.kinds)))]
        flags, numbered = dict(self.switches), enumerate(self.gates, len(self.kinds))
        return tied(self.kinds) + [
            self.kinds_beneath(node) + ([flags[node]] if node in flags else [])
            for node, gate in numbered
            if gate.standby or gate.load_sharing
        ]

    @functools.cached_property
    def clusters(self) -> list[tuple[int, ...]]:
        """The kinds, in the smallest groups that are independent of each other."""
        return connected_components(len(self.kinds), self._groups)

    @functools.cached_property
    def plain_kinds(self) -> set[int]:
        """The kinds whose units fail and are repaired each on its own, which a formula describes."""
        return {
            node
            for node, kind in enumerate(self.kinds)
            if not (kind.detection or kind.delay) and kind.repair_rate < math.inf
        }.difference(*self._groups)

    def is_mortal(self, node: int) -> bool:
        """Return whether a kind's units can fail in such a way that no repair ever comes."""
        kind = self.kinds[node]
        starved = kind.pool is not None and not self.pools[kind.pool].resupply_rate
        missed = kind.detection is not None and kind.detection.proof < 1
        return not kind.is_switch and (not kind.repair_rate or starved or missed)

    @functools.cached_property
    def obstacle(self) -> str:
        """The first feature, if any, that has no place in a Markov chain."""
        return next((kind.obstacle for kind in self.kinds if kind.obstacle), "")

    def by_means(self) -> "Stage":
        """Return a stage with the same long run, in which independent units have exponential times."""

        def exponential(kind: Kind) -> Kind:
            if kind.long_run_rate is None:
                return kind
            rate = 1 / (kind.delay + 1 / kind.repair_rate) if kind.delay else kind.repair_rate
            return kind._replace(
                rates=(kind.long_run_rate,), ageing=(), repair_rate=rate, delay=0.0, obstacle=""
            )

        return replace(self, kinds=tuple(map(exponential, self.kinds)))
