"""The chance that gates over independent variables are up, from the decision diagrams of their modules."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Floats
from rmtools.system.bdd.circuit import Circuit
from rmtools.system.bdd.cut_sets import CutSets
from rmtools.system.bdd.layers import Edges, frontier_order
from rmtools.system.bdd.modules import Budget, Module, TooManyNodesError, build_modules
from rmtools.system.bdd.store import DOWN, UP
from rmtools.system.logic import Logic

MOST_STEPS = 25_000_000
"""The work allowed for the diagrams of one structure. A step makes or finds one binary node."""
_CHUNK = 1 << 22
_TERMINALS = np.eye(2)


class Threshold(NamedTuple):
    """A gate that is down when more than `slack` members are, or a network."""

    slack: int
    parents: Sequence[int]
    """Only the top gate has none."""
    edges: Edges = ()
    """A network's links. Their members are gates."""


class Variable(NamedTuple):
    """Some units that are independent of all the others, as the gates see them."""

    members: Mapping[int, int]
    """The gates that it bears on, and how many of the members of each."""
    outcomes: Rows
    """For each outcome, how many of those members are down."""


class MDD:
    """A multi-valued decision diagram, kept as a diagram for each independent module."""

    def __init__(self, gates: Mapping[int, Threshold], variables: Sequence[Variable], effort: Effort) -> None:
        circuit, members = Circuit(), {gate: list[int]() for gate in gates}
        for number, variable in enumerate(variables):
            for gate, downs in zip(variable.members, variable.outcomes.T.tolist(), strict=True):
                members[gate] += circuit.leaf(number, downs)
        inner: dict[int, list[int]] = {gate: [] for gate in gates}
        for gate, threshold in gates.items():
            for parent in threshold.parents:
                inner[parent].append(gate)
        nodes: dict[int, int] = {}
        pending = [top := next(gate for gate, threshold in gates.items() if not threshold.parents)]
        while pending:
            if unknown := [gate for gate in inner[pending[-1]] if gate not in nodes]:
                pending += unknown
            elif (gate := pending.pop()) not in nodes:
                own = members[gate] + [nodes[member] for member in inner[gate]]
                slack, _, edges = gates[gate]
                nodes[gate] = _network(circuit, edges, nodes) if edges else circuit.gate(slack, own)
        self.variables = len(variables)
        with _budget(effort) as budget:
            self.modules = build_modules(circuit, nodes[top], [len(v.outcomes) for v in variables], budget)
        self.sizes = [2 + sum(len(level.children) for level in module) for module in self.modules]
        """The nodes of each module, with its terminals."""
        self._last_given = b"", list[Floats]()

    def evaluate(self, chances: Sequence[Floats]) -> Floats:
        """Return the chances of up and of down. A variable gives those of its outcomes by moments."""
        parts, width = [], _CHUNK // (max(self.sizes) + len(self.modules)) + 1
        for first in range(0, chances[0].shape[1], width):
            inputs = [chance[:, first : first + width] for chance in chances]
            for module, size in zip(self.modules, self.sizes, strict=True):
                inputs.append(_values(module, size, inputs)[-1].copy())
            parts.append(inputs[-1])
        return np.hstack(parts)

    def given(self, chances: Sequence[Floats]) -> list[Floats]:
        """Return, for each variable, the chances of up and down given each outcome, at one moment."""
        if (key := np.concatenate(chances).tobytes()) != self._last_given[0]:
            self._last_given = key, self._given(chances)
        return self._last_given[1]

    def _given(self, chances: Sequence[Floats]) -> list[Floats]:
        inputs, values = [chance[:, None] for chance in chances], []
        for module, size in zip(self.modules, self.sizes, strict=True):
            values.append(_values(module, size, inputs))
            inputs.append(values[-1][-1])
        known = {len(inputs) - 1: _TERMINALS}
        for number in reversed(range(len(self.modules))):
            if (outer := known.get(self.variables + number)) is not None:
                for source, own in _conditionals(self.modules[number], values[number][:, :, 0], inputs):
                    known[source] = outer @ own
        return [
            known[number] if number in known else np.repeat(inputs[-1], len(chance), axis=1)
            for number, chance in enumerate(chances)
        ]


def minimal_cut_sets(logic: Logic, root: int, effort: Effort) -> CutSets:
    """Return the minimal sets of units whose failure brings a node down."""
    modules = logic_modules(logic, root, effort)
    with _budget(effort) as budget:
        return CutSets(modules, len(logic.units), budget)


def logic_modules(logic: Logic, root: int, effort: Effort) -> list[Module]:
    """Return the binary decision diagrams of a node's modules, with a variable for each unit."""
    circuit, nodes = Circuit(), dict[int, int]()
    for node in sorted(logic.beneath([root])):
        if (gate := logic.gate(node)) is None:
            (nodes[node],) = circuit.leaf(node, (0, 1))
        elif gate.network:
            nodes[node] = _network(circuit, gate.network.edges, nodes)
        else:
            nodes[node] = circuit.gate(len(gate.members) - gate.need, [nodes[m] for m in gate.members])
    with _budget(effort) as budget:
        return build_modules(circuit, nodes[root], [2] * len(logic.units), budget)


def _network(circuit: Circuit, edges: Edges, nodes: Mapping[int, int]) -> int:
    ordered = frontier_order([edge for edge in edges if nodes[edge[2]] != DOWN])
    members = [nodes[member] for *_, member in ordered]
    if not any(1 in edge[:2] for edge in ordered):
        return DOWN
    if max(members) == UP:
        return UP
    return circuit.gate(0, members, tuple((first, second) for first, second, _ in ordered))


@contextmanager
def _budget(effort: Effort) -> Iterator[Budget]:
    try:
        yield Budget(effort.share * MOST_STEPS)
    except TooManyNodesError as error:
        # Its frames hold the unfinished diagrams.
        traceback.clear_frames(error.__traceback__)
        raise TooLargeError("too large a decision diagram") from None


def _values(module: Module, size: int, inputs: Sequence[Floats]) -> Floats:
    """Return each node's chances of up and of down at each moment, by Shannon's decomposition."""
    values = np.empty((size, 2, inputs[module[0].source].shape[1]))
    values[:2], first = _TERMINALS[:, :, None], 2
    for source, children in module:
        last = first + len(children)
        below = values.take(children.T, axis=0)
        below *= inputs[source][:, None, None]
        below.sum(axis=0, out=values[first:last])
        first = last
    return values


def _conditionals(module: Module, values: Floats, inputs: Sequence[Floats]) -> list[tuple[int, Floats]]:
    """Return each input of a module, with the module's chances given each outcome of that input.

    Paths that skip a level count for all its outcomes. Nothing is subtracted, so no digits are lost.
    """
    counts = [2, *(len(level.children) for level in module)]
    heights = np.repeat(np.arange(len(counts)), counts)
    reached, arriving = np.zeros(len(values)), np.zeros((len(counts), 2))
    reached[-1], last, found, sides = 1.0, len(values), [], values.T.copy()
    for height in range(len(module), 0, -1):
        source, children = module[height - 1]
        here, targets = reached[last - len(children) : last], children.T.ravel()
        below = sides.take(targets, axis=1)
        own = below.reshape(2, -1, len(here)) @ here
        found.append((source, own + arriving[:height].sum(axis=0)[:, None]))
        flows, ends = (inputs[source] * here).ravel(), heights[targets]
        np.add.at(reached, targets, flows)
        for side in (UP, DOWN):
            arriving[:, side] += np.bincount(ends, flows * below[side], len(counts))
        last -= len(children)
    return found
