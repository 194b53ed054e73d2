"""From a circuit to a decision diagram for each of its independent modules."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Integers
from rmtools.system.bdd.circuit import Circuit, Gate, Leaf
from rmtools.system.bdd.layers import network_layers, threshold_layers
from rmtools.system.bdd.ordering import candidate_orders
from rmtools.system.bdd.store import DOWN, ITE, NODE, UP, Store

_HEAD_START = 600_000
_LONGEST_RACE = 16_000_000
"""Steps grow slower once the stores outgrow the processor's caches, and this many take about 8 s."""
_STEPS_PER_INSTRUCTION = 10


class TooManyNodesError(Exception):
    """A diagram would take more steps than are allowed."""


class Level(NamedTuple):
    """The nodes of a diagram that test one input."""

    source: int
    """A variable, or the number of variables plus the number of an earlier module."""
    children: Integers
    """A row for each node, and a column for each outcome. A module's outcomes are up and down."""


Module = list[Level]
"""From the bottom up. The nodes are numbered in that order after the terminals, so the root is last."""


class Budget:
    """The steps that are left."""

    def __init__(self, steps: float) -> None:
        self.steps = steps

    def spend(self, steps: float) -> None:
        """Count some work, and raise if it is too much."""
        self.steps -= steps
        if self.steps < 0:
            raise TooManyNodesError


def build_modules(circuit: Circuit, root: int, arities: Sequence[int], budget: Budget) -> list[Module]:
    """Return the diagram of each module, inner ones first and the root's last."""
    root = circuit.simplified(root)
    if root <= DOWN:
        return [[Level(0, np.full((1, arities[0]), root))]]
    closed, built = circuit.modules(root) | {root}, list[Module]()
    inputs = {node: item for node in circuit.beneath(root) if isinstance(item := circuit.items[node], Leaf)}
    if root in inputs:
        return [[Level(inputs[root].variable, np.array([inputs[root].downs]))]]
    firsts = list(range(len(arities)))
    for top in sorted(closed - inputs.keys()):
        nodes = circuit.beneath(top, closed)
        gates = {
            n: g for n in nodes if n > DOWN and n not in inputs and isinstance(g := circuit.items[n], Gate)
        }
        own = {node: inputs[node] for node in nodes if node in inputs}
        if (
            len({leaf.variable for leaf in own.values()})
            == len(gates[top].members)
            == len(nodes) - 1
            == len(own)
        ):
            built.append(_one_gate(gates[top], own, budget))
        else:
            written = sorted({leaf.variable for leaf in own.values()}, key=firsts.__getitem__)
            race = Budget(allowed := min(budget.steps, _LONGEST_RACE))
            built.append(_race(gates, own, written, race))
            budget.spend(allowed - race.steps)
        firsts.append(min(firsts[leaf.variable] for leaf in own.values()))
        inputs[top] = Leaf(len(arities) + len(built) - 1, (0, 1))
    return built


def _layers(gate: Gate, downs: Sequence[tuple[int, ...]], budget: Budget, cost: float) -> list[Integers]:
    layers = []
    if gate.network:
        made: Iterable[Integers] = (
            layer[:, list(counts)] for layer, counts in zip(network_layers(gate.network), downs, strict=True)
        )
    else:
        made = threshold_layers(gate.slack, downs)
    for layer in made:
        budget.spend(layer.size * cost)
        layers.append(layer)
    return layers


def _one_gate(gate: Gate, inputs: dict[int, Leaf], budget: Budget) -> Module:
    """Return the diagram of a gate whose members are independent, which is just its layers."""
    leaves = [inputs[member] for member in gate.members]
    layers = _layers(gate, [leaf.downs for leaf in leaves], budget, 2 if gate.network else 0.5)
    levels, below, count = [], 0, 0
    for leaf, layer in zip(leaves[::-1], layers[::-1], strict=True):
        if len(layer):
            levels.append(Level(leaf.variable, layer + below * (layer > DOWN)))
            below, count = count, count + len(layer)
    return levels


def _race(gates: dict[int, Gate], inputs: dict[int, Leaf], written: list[int], budget: Budget) -> Module:
    """Build the diagram in several variable orders by turns, and return the first that is finished.

    The favourite has a head start and the largest share. The order of writing runs last, as a last resort.
    """
    orders = itertools.chain(candidate_orders(gates, inputs), [written])
    runners, limit = list[_Runner](), _HEAD_START
    while True:
        for place in itertools.count():
            if place == len(runners):
                known = [runner.order for runner in runners]
                if (order := next((order for order in orders if order not in known), None)) is None:
                    break
                runners.append(_Runner(gates, inputs, order, budget))
            if runners[place].run(limit // 3 if place else limit, budget):
                return runners[place].module()
        limit *= 2


class _Runner:
    """The program that builds a module's diagram in one variable order, and the store that runs it."""

    def __init__(
        self, gates: dict[int, Gate], inputs: dict[int, Leaf], order: list[int], budget: Budget
    ) -> None:
        self.inputs, self.order = inputs, order
        self.levels = {variable: level for level, variable in enumerate(order)}
        self.program, self.operands = list[tuple[int, int, int, int]](), list[int]()
        self.registers = {UP: UP, DOWN: DOWN}
        self.tops = {node: self.levels[leaf.variable] for node, leaf in inputs.items()}
        self.tops |= dict.fromkeys((UP, DOWN), len(order))
        for node, gate in gates.items():
            self.registers[node] = self._gate(gate, budget)
            self.tops[node] = min(self.tops[member] for member in gate.members)
        self.root = self.registers[max(gates)]
        arities = {leaf.variable: len(leaf.downs) for leaf in inputs.values()}
        program, operands = (np.array(part, np.int64) for part in (self.program, self.operands))
        self.store = Store([arities[variable] for variable in order], program, operands)

    def _emit(self, *instruction: int) -> int:
        self.program.append(instruction)  # type: ignore[arg-type]
        return len(self.program) + 1

    def _node(self, level: int, children: Iterable[int]) -> int:
        first = len(self.operands)
        self.operands += children
        return self._emit(NODE, level, first, 0)

    def _gate(self, gate: Gate, budget: Budget) -> int:
        """Put the members in place of the gate's layers, from the bottom up. Return the gate's register."""
        members = gate.members if gate.network else sorted(gate.members, key=self.tops.__getitem__)
        downs = [self.inputs[member].downs if member in self.inputs else (0, 1) for member in members]
        layers = _layers(gate, downs, budget, _STEPS_PER_INSTRUCTION / 2)
        known, top = [UP, DOWN], len(self.order)
        for member, counts, layer in zip(members[::-1], downs[::-1], layers[::-1], strict=True):
            rows, level = [[known[entry] for entry in row] for row in layer.tolist()], self.tops[member]
            if member not in self.inputs:
                made = [self._emit(ITE, self.registers[member], down, up) for up, down in rows]
            elif level < top:
                made = [self._node(level, row) for row in rows]
            else:
                made = self._pushed_down(level, counts, rows)
            known, top = [UP, DOWN, *made], min(top, level)
        return known[2]

    def _pushed_down(self, level: int, counts: tuple[int, ...], rows: list[list[int]]) -> list[int]:
        """Return the registers of nodes whose variable does not lie above their children."""
        first, *others = map(counts.index, sorted(set(counts)))
        made = [row[first] for row in rows]
        for outcome in others:
            test = self._node(level, (int(count >= counts[outcome]) for count in counts))
            made = [self._emit(ITE, test, row[outcome], rest) for row, rest in zip(rows, made, strict=True)]
        return made

    def run(self, limit: int, budget: Budget) -> bool:
        """Work until this many steps have been taken in all. Return whether the diagram is finished."""
        before = self.store.steps
        is_finished = self.store.run(int(min(limit, before + budget.steps + 1)))
        budget.spend(0 if is_finished else self.store.steps - before)
        return is_finished

    def module(self) -> Module:
        """Return the finished diagram."""
        root = int(self.store.registers[self.root])
        if root <= DOWN:
            return [Level(self.order[0], np.full((1, self.store.arities[0]), root))]
        return [Level(self.order[level], children) for level, children in self.store.levels(root)]
