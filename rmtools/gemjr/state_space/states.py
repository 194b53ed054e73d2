"""A state is a row of counts. The rules work on many rows at once."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Flags, Floats, Integers


class Batch(NamedTuple):
    """States on their way somewhere."""

    rows: Rows
    origins: Integers
    weights: Floats
    """A rate, or a probability."""

    def take(self, which: Flags | Integers, factor: Floats | float = 1.0) -> "Batch":
        return Batch(self.rows[which], self.origins[which], self.weights[which] * factor)

    @staticmethod
    def join(batches: Sequence["Batch"]) -> "Batch":
        if len(batches) == 1:
            return batches[0]
        return Batch(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


class Layout:
    """The columns of a state. The first ones count the units of each kind that are down."""

    def __init__(self, stage: Stage, kinds: Sequence[int]) -> None:
        self.stage = stage
        self.highest: list[int] = []
        self.down = {node: self.add(stage.size(node)) for node in kinds}
        self.hidden = {node: self.add(stage.size(node)) for node in kinds if stage.kinds[node].inspection}

    def add(self, highest: int) -> int:
        self.highest.append(highest)
        return len(self.highest) - 1

    def found(self, rows: Rows, kind: int) -> Rows:
        """How many are known to be down."""
        down = rows[:, self.down[kind]]
        return down - rows[:, self.hidden[kind]] if kind in self.hidden else down

    def working(self, rows: Rows, node: int) -> Rows:
        """How many of a kind's units are up. A gate counts as one."""
        return self.stage.size(node) - self.lost(rows, [node])[node]

    def lost(self, rows: Rows, nodes: Iterable[int]) -> dict[int, Rows]:
        """How many are down, for these nodes and those beneath them."""
        stage, lost = self.stage, dict[int, Rows]()
        for node in sorted(stage.beneath(nodes)):
            if stage.is_kind(node):
                lost[node] = rows[:, self.down[node]]
            else:
                lost[node] = (add_up(lost[m] for m in stage.gate(node).members) > stage.slacks[node]).view(
                    np.int8
                )
        return lost


def add_up(counts: Iterable[Rows]) -> Rows:
    """In a type that the sum cannot overflow."""
    first, *others = counts
    total = first.astype(np.int32)
    for count in others:
        total += count
    return total
