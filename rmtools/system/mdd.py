"""The chance that k-of-n gates over independent variables are up: a decision diagram.

The variables are taken in turn. A node is what is known so far, as the members that each open gate has
lost. Gates that are decided, or that no longer matter, are put in one standard form, so that nodes merge.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.generator import gather
from rmtools.markov.numbering import Numbering, Rows
from rmtools.stochastic.arrays import Floats, Integers

_CHUNK = 1 << 21
_CELL_COST = 40


class Threshold(NamedTuple):
    slack: int
    parents: Sequence[int]
    """Gates with higher numbers. Only the top gate has none."""


class Variable(NamedTuple):
    members: Mapping[int, int]
    """The gates that it bears on, and how many of the members of each."""
    outcomes: Rows
    """For each outcome, how many of those members are down."""


class MDD:
    def __init__(self, gates: Mapping[int, Threshold], variables: Sequence[Variable], effort: Effort) -> None:
        builder = _Builder(gates, variables, effort)
        self.branches = [builder.take(variable) for variable in variables]
        """For each variable, the next node from each node on each outcome."""
        down = builder.nodes[:, 0] > gates[max(gates)].slack
        self.verdicts = np.array([~down, down], float).T
        self.widest = max(branches.size for branches in self.branches)

    def evaluate(self, chances: Sequence[Floats]) -> Floats:
        """Up and down, from each variable's chances: a row for each outcome and a column for each moment."""
        parts, width = [], max(_CHUNK // self.widest, 1)
        for first in range(0, chances[0].shape[1], width):
            values = self.verdicts[:, :, None]
            for branches, chance in zip(self.branches[::-1], chances[::-1], strict=True):
                values = (values[branches] * chance[:, None, first : first + width]).sum(axis=1)
            parts.append(values[0])
        return np.hstack(parts)

    def given(self, chances: Sequence[Floats]) -> list[Floats]:
        """For each variable, the chances of being up and down given each of its outcomes, at one moment."""
        values = [self.verdicts]
        for branches, chance in zip(self.branches[:0:-1], chances[:0:-1], strict=True):
            values.append(chance @ values[-1][branches])
        reached, conditional = np.ones(1), []
        for branches, chance, value in zip(self.branches, chances, values[::-1], strict=True):
            conditional.append(np.einsum("n,nos->so", reached, value[branches]))
            reached = gather(branches.ravel(), np.outer(reached, chance).ravel(), len(value))
        return conditional


class _Builder:
    def __init__(self, gates: Mapping[int, Threshold], variables: Sequence[Variable], effort: Effort) -> None:
        self.gates, self.room = gates, effort.cells
        self.unknown = Counter(parent for gate in gates.values() for parent in gate.parents)
        """How many of each gate's members are still to come."""
        for variable in variables:
            self.unknown.update(variable.members)
        self.columns: dict[int, int] = {}
        self.nodes = np.zeros((1, 0), np.int64)

    def take(self, variable: Variable) -> Integers:
        opened = self._with_ancestors(variable.members)
        self.room -= _CELL_COST * len(self.nodes) * len(variable.outcomes) * len(opened)
        if self.room < 0:
            raise TooLargeError("too large a decision diagram")
        blank = np.zeros(len(self.nodes), np.int64)
        before = (self.nodes[:, self.columns[gate]] if gate in self.columns else blank for gate in opened)
        lost = {
            gate: np.repeat(counts, len(variable.outcomes))
            for gate, counts in zip(opened, before, strict=True)
        }
        for (gate, members), down in zip(variable.members.items(), variable.outcomes.T, strict=True):
            lost[gate] += np.tile(down, len(self.nodes))
            self.unknown[gate] -= members
        self._standardise(lost)
        # A gate that is sure to stay up is marked by a count so low that nothing to come can pass its slack.
        floors = np.array([min(self.gates[gate].slack - self.unknown[gate], 0) for gate in lost])
        numbering = Numbering(
            [self.gates[gate].slack + 1 - low for gate, low in zip(lost, floors.tolist(), strict=True)]
        )
        branches = numbering.number(np.array(list(lost.values())).T - floors).reshape(len(self.nodes), -1)
        self.nodes, self.columns = numbering.rows + floors, {gate: place for place, gate in enumerate(lost)}
        return branches

    def _with_ancestors(self, touched: Mapping[int, Hashable]) -> list[int]:
        opened, pending = set(self.columns), list(touched)
        while pending:
            if (gate := pending.pop()) not in opened:
                opened.add(gate)
                pending.extend(self.gates[gate].parents)
        return sorted(opened)

    def _standardise(self, lost: dict[int, Integers]) -> None:
        """Close the complete gates, mark the decided ones and blank those that cannot matter."""
        none = np.zeros(1, int)
        surely_down, surely_up = dict.fromkeys(lost, none), dict.fromkeys(lost, none)
        undecided = {}
        for gate in list(lost):
            slack, parents = self.gates[gate]
            down = lost[gate] + surely_down[gate] > slack
            up = lost[gate] + self.unknown[gate] - surely_up[gate] <= slack
            if parents and not self.unknown[gate]:
                del lost[gate]
                for parent in parents:
                    lost[parent] += down
                    self.unknown[parent] -= 1
                continue
            lost[gate] = np.where(down, slack + 1, np.where(up, slack - self.unknown[gate], lost[gate]))
            undecided[gate] = ~(down | up)
            for parent in parents:
                surely_down[parent], surely_up[parent] = surely_down[parent] + down, surely_up[parent] + up
        for gate in reversed(lost):
            if parents := self.gates[gate].parents:
                matters = np.logical_or.reduce([undecided[parent] for parent in parents])
                lost[gate] *= matters
                undecided[gate] &= matters
