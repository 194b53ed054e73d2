"""What a diagram sees of some kinds of unit. The many states of a cluster come down to a few outcomes."""

import functools
import heapq
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.state_space.states import add_up
from rmtools.markov.numbering import Numbering, Rows
from rmtools.stochastic.arrays import Integers
from rmtools.system.mdd import Threshold, Variable


class Shape:
    """One diagram of a stage, seen from below, with a gate added above its root."""

    def __init__(self, stage: Stage, root: int) -> None:
        self.stage, self.top = stage, len(stage.kinds) + len(stage.gates)
        self.order = {node: place for place, node in enumerate(stage.beneath([root]))}
        self.parents: dict[int, list[int]] = {node: [] for node in self.order}
        self.parents[root].append(self.top)
        self.gates = {self.top: Threshold(0, ())}
        self.open = {self.top}
        """The gates that only the decision diagram can work out."""
        for node in self.order:
            if not stage.is_kind(node):
                self._add(node)

    def _add(self, node: int) -> None:
        """Add a gate. Each member of a network gets a gate of its own, below 0, to tell it apart."""
        gate = self.stage.gate(node)
        if gate.network is None:
            self.gates[node] = Threshold(self.stage.slacks[node], self.parents[node])
            for member in gate.members:
                self.parents[member].append(node)
            return
        links = {member: -len(self.gates) - place for place, member in enumerate(gate.members)}
        for member, link in links.items():
            self.parents[member].append(link)
            self.gates[link] = Threshold(0, [node])
        edges = [(first, second, links[member]) for first, second, member in gate.network.edges]
        self.gates[node] = Threshold(0, self.parents[node], edges)
        self.open.update(links.values())


@functools.lru_cache(maxsize=1024)
def _up_or_down(highest: tuple[int, ...]) -> Numbering:
    """Return the two outcomes of a single unit. A fault tree has thousands of these."""
    numbering = Numbering(highest)
    numbering.number(np.outer([0, 1], highest).astype(np.int32))
    return numbering


class Influence:
    """Gates that hold nothing but these kinds are worked out here. The rest get counts of members down."""

    def __init__(self, shape: Shape, kinds: Sequence[int]) -> None:
        self.stage = stage = shape.stage
        self.columns = {node: column for column, node in enumerate(kinds) if node in shape.order}
        self.first = min((shape.order[node] for node in self.columns), default=None)
        """Where the diagram first comes to these kinds."""
        self.inside: dict[int, list[int]] = {}
        self.outside: dict[int, list[int]] = {}
        pending = sorted(self.columns)
        while pending:
            node = heapq.heappop(pending)
            for parent in shape.parents[node]:
                self.outside.setdefault(parent, []).append(node)
                if parent not in shape.open and len(self.outside[parent]) == len(stage.gate(parent).members):
                    self.inside[parent] = self.outside.pop(parent)
                    heapq.heappush(pending, parent)
        self.members = Counter({gate: sum(map(stage.size, nodes)) for gate, nodes in self.outside.items()})
        self.highest = [min(count, shape.gates[gate].slack + 1) for gate, count in self.members.items()]
        self._by_count: Integers | None = None
        """For a single kind, the outcome of each count, once all its counts have been asked about."""
        self._units = stage.size(kinds[0]) if len(kinds) == 1 else None
        if self._units == 1 and self.columns:
            self.numbering, self._by_count = _up_or_down(tuple(self.highest)), np.arange(2)
        else:
            self.numbering = Numbering(self.highest)

    def outcomes(self, downs: Rows) -> Integers:
        """Return the outcome of each row, which counts the units of each kind that are down."""
        if self._by_count is not None:
            return self._by_count[downs[:, 0]]
        lost = {node: downs[:, column] for node, column in self.columns.items()}
        for gate, members in self.inside.items():
            lost[gate] = (add_up(lost[member] for member in members) > self.stage.slacks[gate]).view(np.int8)
        counts = np.zeros((len(downs), len(self.outside)), np.int32)
        for column, members in enumerate(self.outside.values()):
            counts[:, column] = np.minimum(add_up(lost[member] for member in members), self.highest[column])
        outcomes = self.numbering.number(counts)
        if self._units == len(downs) - 1 and downs[:, 0].tolist() == list(range(len(downs))):
            self._by_count = outcomes
        return outcomes

    def neighbours(self, downs: Rows, column: int, units: int) -> tuple[Integers, Integers]:
        """Return the outcomes with one unit of a kind fewer down, and with one more, where there can be."""
        usual = downs[:, column].copy()
        downs[:, column] = np.maximum(usual - 1, 0)
        fewer = self.outcomes(downs)
        downs[:, column] = np.minimum(usual + 1, units)
        more = self.outcomes(downs)
        downs[:, column] = usual
        return fewer, more

    @property
    def variable(self) -> Variable:
        """The kinds as a variable of the decision diagram, with the outcomes met so far."""
        return Variable(self.members, self.numbering.rows)
