"""A diagram's state inside a kernel. A change to one unit costs only the gates that it flips."""

import itertools
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import inlined
from rmtools.stochastic.arrays import Integers
from rmtools.system.logic import Logic


class Structure(NamedTuple):
    """The nodes of a `Logic`. Node n's parents are `parents[parent_starts[n] : parent_starts[n + 1]]`."""

    full_slack: Integers
    """With every unit up, how many members each node can lose. A unit has none to spare."""
    parent_starts: Integers
    parents: Integers
    member_starts: Integers
    members: Integers


class State(NamedTuple):
    """Which nodes are up."""

    slack: Integers
    """A node is down while this is negative."""
    flipped: Integers
    """The nodes that the last change flipped."""


def build_structure(logic: Logic, decided: Container[int] = ()) -> Structure:
    """Return the logic as arrays. The gates in `decided`, and networks, change only by `overrule`."""
    members: list[Sequence[int]] = [*[()] * len(logic.units), *(gate.members for gate in logic.gates)]
    parents: list[list[int]] = [[] for _ in members]
    for node, children in enumerate(members):
        for child in children:
            parents[child].append(node)
    gates = enumerate(logic.gates, len(logic.units))
    slack = [0] * len(logic.units) + [len(g.members) - g.need * (node not in decided) for node, g in gates]
    return Structure(np.array(slack, np.int64), *ragged(parents), *ragged(members))


def ragged(rows: Sequence[Sequence[int]]) -> tuple[Integers, Integers]:
    """Return lists of different lengths as two arrays: where each starts, and all their entries."""
    starts = np.array([0, *itertools.accumulate(map(len, rows))], np.int64)
    return starts, np.fromiter(itertools.chain.from_iterable(rows), np.int64)


def new_state(structure: Structure) -> State:
    """Return a state in which every node is up."""
    return State(structure.full_slack.copy(), np.zeros_like(structure.full_slack))


@inlined
def reset(structure: Structure, state: State) -> None:
    """Put every node up."""
    for node in range(len(state.slack)):
        state.slack[node] = structure.full_slack[node]


@inlined
def is_up(state: State, node: int) -> bool:
    """Return whether a node is up."""
    return bool(state.slack[node] >= 0)


@inlined
def flip(structure: Structure, state: State, unit: int) -> int:
    """Fail an up unit or restore a down one. Returns how many nodes flipped, the unit first."""
    step = -1 if state.slack[unit] >= 0 else 1
    state.slack[unit], state.flipped[0] = min(step, 0), unit
    return _propagate(structure, state, 1, step)


@inlined
def fail_together(structure: Structure, state: State, count: int) -> int:
    """Fail the up units that are the first `count` of `state.flipped`. Returns how many nodes flipped."""
    for place in range(count):
        state.slack[state.flipped[place]] = -1
    return _propagate(structure, state, count, -1)


@inlined
def overrule(structure: Structure, state: State, gate: int) -> int:
    """Put a decided gate down, or up again, by more than its members can undo. Returns as `flip` does."""
    step = -1 if state.slack[gate] >= 0 else 1
    state.slack[gate] += step * (structure.full_slack[gate] + 1)
    state.flipped[0] = gate
    return _propagate(structure, state, 1, step)


@inlined
def _propagate(structure: Structure, state: State, count: int, step: int) -> int:
    slack, flipped = state
    done, threshold = 0, min(step, 0)
    while done < count:
        node = flipped[done]
        done += 1
        for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
            parent = structure.parents[link]
            slack[parent] += step
            if slack[parent] == threshold:
                flipped[count] = parent
                count += 1
    return count
