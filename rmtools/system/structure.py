"""A diagram's state inside a kernel. A change to one unit costs only the gates that it flips."""

import itertools
from collections.abc import Sequence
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
    slack: Integers
    """A node is down while this is negative."""
    flipped: Integers
    """The nodes that the last change flipped."""


def build_structure(logic: Logic) -> Structure:
    members: list[Sequence[int]] = [*[()] * len(logic.units), *(gate.members for gate in logic.gates)]
    parents: list[list[int]] = [[] for _ in members]
    for node, children in enumerate(members):
        for child in children:
            parents[child].append(node)
    slack = [0] * len(logic.units) + [len(gate.members) - gate.need for gate in logic.gates]
    return Structure(np.array(slack, np.int64), *ragged(parents), *ragged(members))


def ragged(rows: Sequence[Sequence[int]]) -> tuple[Integers, Integers]:
    """Lists of different lengths as two arrays: where each starts, and all their entries."""
    starts = np.array([0, *itertools.accumulate(map(len, rows))], np.int64)
    return starts, np.fromiter(itertools.chain.from_iterable(rows), np.int64)


def new_state(structure: Structure) -> State:
    return State(structure.full_slack.copy(), np.zeros_like(structure.full_slack))


@inlined
def reset(structure: Structure, state: State) -> None:
    for node in range(len(state.slack)):
        state.slack[node] = structure.full_slack[node]


@inlined
def is_up(state: State, node: int) -> bool:
    return bool(state.slack[node] >= 0)


@inlined
def flip(structure: Structure, state: State, unit: int) -> int:
    """Fail an up unit or restore a down one. Returns how many nodes flipped, the unit first."""
    slack, flipped = state
    step = -1 if slack[unit] >= 0 else 1
    threshold = -1 if step < 0 else 0
    slack[unit] = threshold
    flipped[0] = unit
    done, count = 0, 1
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
