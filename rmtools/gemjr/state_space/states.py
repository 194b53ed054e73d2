"""A state is a row of counts. The rules work on many rows at once."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.system.graphs import connected
from rmtools.system.logic import Graph


class Batch(NamedTuple):
    """States on their way somewhere."""

    rows: Rows
    origins: Integers
    weights: Floats
    """A rate, or a probability."""

    def take(self, which: Flags | Integers, factor: Floats | float = 1.0) -> "Batch":
        """Return a copy of some of the states, with their weights multiplied."""
        return Batch(self.rows[which], self.origins[which], self.weights[which] * factor)

    @staticmethod
    def leaving(rows: Rows, rates: Floats) -> "Batch":
        """Return a copy of the states whose rate is not 0."""
        origins = np.flatnonzero(rates)
        return Batch(rows.take(origins, axis=0), origins, rates[origins].astype(float, copy=False))

    @staticmethod
    def join(batches: Sequence["Batch"]) -> "Batch":
        """Return several batches as one."""
        if len(batches) == 1:
            return batches[0]
        return Batch(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


class Layout:
    """The columns of a state. The first ones count the units of each kind that are down."""

    def __init__(self, stage: Stage, kinds: Sequence[int]) -> None:
        self.stage = stage
        self.highest: list[int] = []
        self.down = {node: self.add(stage.size(node)) for node in kinds}
        self.withheld: dict[int, list[int]] = {node: [] for node in kinds}
        """For each kind, the columns of its down units that are hidden, or await a spare or a delay."""

    @property
    def is_whole(self) -> bool:
        """Whether it has all the stage's kinds, and so can tell when the stage is down."""
        return len(self.down) == len(self.stage.kinds)

    def add(self, highest: int) -> int:
        """Add a column that counts from 0 to `highest`, and return its number."""
        self.highest.append(highest)
        return len(self.highest) - 1

    def withhold(self, kind: int) -> int:
        """Add a column for down units of a kind that are not ready for a repairer."""
        self.withheld[kind].append(column := self.add(self.stage.size(kind)))
        return column

    def ready(self, rows: Rows, kind: int) -> Rows:
        """Return how many of a kind are in repair or wait only for a repairer."""
        ready = rows[:, self.down[kind]]
        for column in self.withheld[kind]:
            ready = ready - rows[:, column]
        return ready

    def working(self, rows: Rows, node: int) -> Rows:
        """Return how many of a kind's units are up. A gate counts as one."""
        if self.stage.is_kind(node):
            return self.stage.size(node) - rows[:, self.down[node]]
        return 1 - Survey(self, rows, node).lost[node]


class Queue:
    """Units in the order of their arrival. Each column holds a unit's place in `kinds`, counted from 1."""

    def __init__(self, layout: Layout, kinds: list[int]) -> None:
        self.kinds = kinds
        columns = [layout.add(len(kinds)) for _ in range(sum(map(layout.stage.size, kinds)))]
        self.columns = slice(columns[0], columns[-1] + 1)

    def join(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        """Put so many of a kind at the back."""
        queue = rows[:, self.columns]
        ends, counts = (queue == 0).argmax(axis=1), np.broadcast_to(counts, len(rows))
        for place in range(counts.max(initial=0)):
            which = np.flatnonzero(counts > place)
            queue[which, ends[which] + place] = self.kinds.index(kind) + 1

    def heads(self, rows: Rows) -> Rows:
        """Return the place in `kinds` of the unit at the front, or -1."""
        return rows[:, self.columns.start] - 1

    def advance(self, rows: Rows, which: Integers) -> None:
        """Take the unit at the front out of some rows."""
        queue = rows[:, self.columns]
        queue[which, :-1] = queue[which, 1:]
        queue[which, -1] = 0

    def withdraw(self, rows: Rows, kind: int) -> None:
        """Take out every unit of a kind."""
        queue = rows[:, self.columns]
        queue[queue == self.kinds.index(kind) + 1] = 0
        queue[:] = np.take_along_axis(queue, np.argsort(queue == 0, axis=1, kind="stable"), axis=1)


class Survey:
    """The members that each gate beneath a root has lost, in some states."""

    def __init__(self, layout: Layout, rows: Rows, root: int) -> None:
        self.stage, self.root = layout.stage, root
        self.lost: dict[int, Rows] = {}
        self.counts: dict[int, Rows] = {}
        self.parents: dict[int, list[int]] = {}
        downs = np.asfortranarray(rows[:, : len(layout.down)])
        for node in sorted(self.stage.beneath([root])):
            if self.stage.is_kind(node):
                self.lost[node] = downs[:, layout.down[node]]
                continue
            gate = self.stage.gate(node)
            self.counts[node] = add_up(self.lost[member] for member in gate.members)
            down = (
                self._cut(gate.network, {}) if gate.network else self.counts[node] > self.stage.slacks[node]
            )
            self.lost[node] = down.view(np.int8)
            for member in gate.members:
                self.parents.setdefault(member, []).append(node)

    def _cut(self, network: Graph, changes: Mapping[int, Rows | int]) -> Flags:
        up = {node: self.lost[node] + changes.get(node, 0) <= 0 for _, _, node in network.edges}
        return ~connected(network, up)

    def flips(self, kind: int, step: int) -> Flags:
        """Return where the root would change with one more (1) or one fewer (-1) of a kind down."""
        changes: dict[int, Rows | int] = {kind: step}
        sums: dict[int, Rows | int] = dict.fromkeys(self.parents.get(kind, ()), step)
        while sums:
            count = self.counts[gate := min(sums)] + sums.pop(gate)
            network = self.stage.gate(gate).network
            down = self._cut(network, changes) if network else count > self.stage.slacks[gate]
            changes[gate] = down.view(np.int8) - self.lost[gate]
            for parent in self.parents.get(gate, ()):
                sums[parent] = np.add(sums.get(parent, 0), changes[gate], dtype=np.int32)
        return np.broadcast_to(np.not_equal(changes.get(self.root, 0), 0), len(self.lost[self.root]))


def add_up(counts: Iterable[Rows]) -> Rows:
    """Return the sum of some counts, in a type that it cannot overflow."""
    first, *others = counts
    total = first.astype(np.int32)
    for count in others:
        total += count
    return total
