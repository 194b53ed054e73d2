"""The distribution of what a stage can deliver: a multi-terminal decision diagram over its sources.

The sources are taken in turn. A node holds, for each gate that is still open, the members that it has lost
and the sum or the least of their capacities. Nothing above the highest demand counts, so nodes merge.
"""

import heapq
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.markov.effort import Effort, NotMarkovError, TooLargeError
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.system.graphs import connected
from rmtools.system.logic import Graph

_TOP = -1
_CELL_COST, _LINK_COST = 200, 4000
_CHUNK = 1 << 22

Slots = dict[tuple[int, int], Floats]
"""The members lost and the capacity so far, by gate. A network has a slot for each member."""


class States(NamedTuple):
    """The states of one source."""

    kinds: Sequence[int]
    rows: Rows
    running: Mapping[tuple[int, int], int]
    """The column of each member of a standby gate."""


class Capacity:
    """One diagram of a stage. `levels` are what it can deliver; `outcomes` label each source's states."""

    def __init__(
        self, stage: Stage, root: int, ceiling: float, sources: Sequence[States], effort: Effort
    ) -> None:
        self.stage, self.ceiling, self.room = stage, ceiling, effort.cells
        self.parents: dict[int, list[int]] = {node: [] for node in stage.beneath([root])}
        self.parents[root].append(_TOP)
        for node in self.parents:
            for member in () if stage.is_kind(node) else stage.gate(node).members:
                self.parents[member].append(node)
        self.outcomes: list[Integers] = []
        self.branches: list[Integers] = []
        """For each source, the next node from each node on each outcome."""
        nodes, count, given = Slots(), 1, Counter[int]()
        for source in sources:
            own, outcomes, arrived = self._alone(source)
            self.outcomes.append(outcomes)
            width = int(outcomes.max()) + 1
            self._spend(_CELL_COST * count * width * (len(nodes) + len(own)))
            slots = {key: np.repeat(values, width, axis=1) for key, values in nodes.items()}
            for key, values in own.items():
                self._put(slots, key, np.tile(values, count))
            given += arrived
            self._close(slots, given, list(arrived), None)
            nodes, branches = _merged(slots)
            self.branches.append(branches.reshape(count, width))
            count = int(branches.max()) + 1
        self.levels = nodes[_TOP, _TOP][1]

    def _spend(self, cells: float) -> None:
        self.room -= cells
        if self.room < 0:
            raise TooLargeError("too many different sums of capacities")

    def _alone(self, source: States) -> tuple[Slots, Integers, Counter[int]]:
        """Return a source's outcomes, the outcome of each state, and the members that it gives each gate."""
        slots, given = Slots(), Counter[int]()
        for column, node in enumerate(source.kinds):
            if node in self.parents:
                kind, down = self.stage.kinds[node], source.rows[:, column].astype(float)
                if math.isnan(kind.capacity):
                    raise NotMarkovError(
                        "unlike capacities in a standby group whose lives are not exponential"
                    )
                each = np.full(len(down), min(kind.capacity, self.ceiling))
                self._feed(slots, given, node, down, each, source)
        self._close(slots, given, list(given), source)
        return (*_merged(slots), given)

    def _feed(
        self, slots: Slots, given: Counter[int], node: int, lost: Floats, each: Floats, source: States | None
    ) -> None:
        """Pass a node to its gates. `each` is the capacity of each of its units that is up."""
        for parent in self.parents[node]:
            gate, units = None if parent == _TOP else self.stage.gate(parent), self.stage.size(node) - lost
            if gate and gate.standby:
                # A standby group lies within one source.
                assert source
                units = source.rows[:, source.running[parent, node]].astype(float)
            flow = each * (units if gate and gate.abreast else units > 0)
            self._put(slots, (parent, node if gate and gate.network else _TOP), np.array([lost, flow]))
            given[parent] += 1

    def _put(self, slots: Slots, key: tuple[int, int], values: Floats) -> None:
        if key in slots:
            (lost, flow), (more, other) = slots[key], values
            adds = self.stage.gate(key[0]).abreast
            values = np.array([lost + more, flow + other if adds else np.minimum(flow, other)])
        slack = self.stage.slacks[key[0]] if key[0] != _TOP and key[1] == _TOP else 0
        lost, flow = values
        slots[key] = np.array([np.minimum(lost, slack + 1), np.minimum(flow, self.ceiling) * (lost <= slack)])

    def _close(self, slots: Slots, given: Counter[int], touched: list[int], source: States | None) -> None:
        """Work out each gate that has all its members, and pass it on."""
        heapq.heapify(touched)
        while touched:
            node = heapq.heappop(touched)
            if node == _TOP or given[node] < len((gate := self.stage.gate(node)).members):
                continue
            del given[node]
            if gate.network:
                down, flow = self._network(gate.network, {m: slots.pop((node, m)) for m in gate.members})
            else:
                lost, flow = slots.pop((node, _TOP))
                down = 1.0 * (lost > self.stage.slacks[node])
            self._feed(slots, given, node, down, flow, source)
            for parent in self.parents[node]:
                heapq.heappush(touched, parent)

    def _network(self, graph: Graph, links: dict[int, Floats]) -> tuple[Floats, Floats]:
        up = connected(graph, {node: values[0] == 0 for node, values in links.items()})
        capacities = np.array([links[node][1] for _, _, node in graph.edges]).T[up]
        self._spend(_LINK_COST * capacities.size)
        flows = np.zeros(len(up))
        flows[up] = [_maximum_flow(graph, row, self.ceiling) for row in capacities.tolist()]
        return (~up).astype(float), flows

    def evaluate(self, chances: Sequence[Floats]) -> Floats:
        """Return the chance of each level, from those of each source's outcomes. A column is a moment."""
        parts, width = [], _CHUNK // max(branches.size for branches in self.branches) + 1
        for first in range(0, chances[0].shape[1], width):
            reached = np.ones((1, 1))
            for branches, chance in zip(self.branches, chances, strict=True):
                paths = (reached[:, None] * chance[:, first : first + width]).reshape(branches.size, -1)
                order = np.argsort(branches, axis=None, kind="stable")
                reached = np.add.reduceat(
                    paths[order], np.flatnonzero(np.diff(branches.flat[order], prepend=-1))
                )
            parts.append(reached)
        return np.hstack(parts)


def _merged(slots: Slots) -> tuple[Slots, Integers]:
    """Return the different columns of some slots, and the number of each column among them."""
    stacked = np.concatenate(list(slots.values()))
    # Sums that differ only by the order of their terms must meet.
    fractions, exponents = np.frexp(stacked)
    keys = np.ldexp(fractions.round(14), exponents).T
    _, firsts, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return {key: values[:, firsts] for key, values in slots.items()}, numbers.ravel()


def _maximum_flow(graph: Graph, capacities: list[float], enough: float) -> float:
    """Return the flow from source to target over two-way links, up to `enough` (Edmonds-Karp)."""
    residual: list[dict[int, float]] = [{} for _ in graph.vertices]
    for (first, second, _), capacity in zip(graph.edges, capacities, strict=True):
        residual[first][second] = residual[second][first] = residual[first].get(second, 0.0) + capacity
    total = 0.0
    while total < enough:
        came, queue = {0: 0}, [0]
        for vertex in queue:
            fresh = [to for to, room in residual[vertex].items() if room > 1e-14 * enough and to not in came]
            came |= dict.fromkeys(fresh, vertex)
            queue += fresh
        if 1 not in came:
            return total
        path = [(came[1], 1)]
        while vertex := path[-1][0]:
            path.append((came[vertex], vertex))
        total += (flow := min(residual[start][end] for start, end in path))
        for start, end in path:
            residual[start][end] -= flow
            residual[end][start] += flow
    return enough
