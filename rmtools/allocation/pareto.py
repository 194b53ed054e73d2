"""The Pareto front: the points that no other dominates, by having no coordinate that is higher.

Points that nothing has dominated so far go into a k-d tree, which stays shallow if they come in mixed order.
Each node holds the lowest coordinates beneath it, so a search for a better point skips most branches.
"""

from typing import NamedTuple

import numpy as np

from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.stochastic.arrays import Flags, Floats, Integers

BATCH = 2**16
"""Points for one call of a kernel: few enough that Ctrl-C is heard."""

_MOST_COORDINATES = 40_000_000
_CELLS = 2**16
_NONE = -1
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Tree(NamedTuple):
    """A k-d tree of points, with a row for each node."""

    points: Floats
    lowest: Floats
    children: Integers
    tags: Integers
    pending: Integers
    """The stack of a search."""


class Grid(NamedTuple):
    """Near points tend to be dominated by the same one, so each cell remembers the last that did it."""

    room: Floats
    """The most that the first coordinates may be. The grid covers these."""
    side: int
    champions: Integers


def mixed_order(count: int) -> Integers:
    """Return a fixed, well-mixed permutation, by multiples of the golden ratio."""
    return np.argsort(np.arange(count) * _GOLDEN_RATIO % 1, kind="stable")


def non_dominated(points: Floats, room: Floats, effort: Effort) -> Integers:
    """Return the rows on the Pareto front that fit the room. Of equal rows one is kept."""
    front, order = ParetoFilter(points.shape[1], room, len(points), effort), mixed_order(len(points))
    front.add(points[order], 0)
    return np.sort(order[front.survivors()[1]])


class ParetoFilter:
    """The Pareto front of the points that have been offered so far."""

    def __init__(self, width: int, room: Floats, expected: int, effort: Effort) -> None:
        self._effort, self._size = effort, 0
        self._tree = Tree(
            np.empty((0, width)),
            np.empty((0, width)),
            np.empty((0, 2), np.int64),
            np.empty(0, np.int64),
            np.empty(0, np.int64),
        )
        side = int(min(expected, _CELLS) ** (1 / len(room)))
        self._grid = Grid(room, side, np.full(max(side ** len(room), 1), _NONE))

    def add(self, points: Floats, first_tag: int) -> None:
        """Offer points, which are tagged with consecutive numbers."""
        for start in range(0, len(points), BATCH):
            batch = np.ascontiguousarray(points[start : start + BATCH])
            self._reserve(self._size + len(batch))
            self._size, steps = _offer(self._tree, self._size, self._grid, batch, first_tag + start)
            self._effort.spend(steps * points.shape[1])

    def survivors(self) -> tuple[Floats, Integers]:
        """Return the front and its tags. Points that a later arrival dominates drop out here."""
        kept = np.empty(self._size, np.bool_)
        for start in range(0, self._size, BATCH):
            visits = _confirm(self._tree, start, min(start + BATCH, self._size), kept)
            self._effort.spend(visits * self._tree.points.shape[1])
        return self._tree.points[: self._size][kept], self._tree.tags[: self._size][kept]

    def _reserve(self, nodes: int) -> None:
        if nodes * (self._tree.points.shape[1] + 2) > _MOST_COORDINATES:
            raise TooLargeError
        if nodes > len(self._tree.tags):
            self._tree = Tree(*(_grown(array, self._size, 2 * nodes) for array in self._tree))  # type: ignore[arg-type]


def _grown(array: Floats | Integers, used: int, rows: int) -> Floats | Integers:
    grown = np.empty_like(array, shape=(rows, *array.shape[1:]))
    grown[:used] = array[:used]
    return grown


@kernel
def _offer(tree: Tree, size: int, grid: Grid, points: Floats, first_tag: int) -> tuple[int, int]:
    """Add the points that nothing dominates. Return the tree's new size, and the nodes visited."""
    steps = 0
    for row in range(len(points)):
        cell = _cell(grid, points, row)
        if cell == _NONE:
            continue
        champion = grid.champions[cell]
        if champion != _NONE and _dominates(tree.points, champion, points, row):
            continue
        champion, visits = _find_better(tree, points, row, _NONE) if size else (_NONE, 0)
        steps += visits
        if champion == _NONE:
            _insert(tree, size, points, row)
            tree.tags[size] = first_tag + row
            champion = size
            size += 1
        grid.champions[cell] = champion
    return size, steps


@kernel
def _confirm(tree: Tree, start: int, stop: int, kept: Flags) -> int:
    steps = 0
    for node in range(start, stop):
        better, visits = _find_better(tree, tree.points, node, node)
        kept[node] = better == _NONE
        steps += visits
    return steps


@inlined
def _cell(grid: Grid, points: Floats, row: int) -> int:
    """Return a point's cell of the grid, or none if it does not fit the room."""
    cell = 0
    for axis in range(len(grid.room)):
        if points[row, axis] > grid.room[axis]:
            return _NONE
        share = points[row, axis] / grid.room[axis] if points[row, axis] > 0 else 0.0
        cell = cell * grid.side + min(int(share * grid.side), grid.side - 1)
    return cell


@inlined
def _dominates(firsts: Floats, first: int, seconds: Floats, second: int) -> bool:
    dominates = True
    for axis in range(firsts.shape[1]):
        dominates &= firsts[first, axis] <= seconds[second, axis]
    return dominates


@compiled
def _find_better(tree: Tree, points: Floats, row: int, itself: int) -> tuple[int, int]:
    """Return a node that dominates the point, or none; and how many were visited."""
    tree.pending[0] = 0
    waiting, visits = 1, 0
    while waiting:
        waiting -= 1
        visits += 1
        node = tree.pending[waiting]
        if node != itself and _dominates(tree.points, node, points, row):
            return node, visits
        for side in range(2):
            child = tree.children[node, side]
            if child != _NONE and _dominates(tree.lowest, child, points, row):
                tree.pending[waiting] = child
                waiting += 1
    return _NONE, visits


@compiled
def _insert(tree: Tree, new: int, points: Floats, row: int) -> None:
    width = points.shape[1]
    for axis in range(width):
        tree.points[new, axis] = tree.lowest[new, axis] = points[row, axis]
    tree.children[new, 0] = tree.children[new, 1] = _NONE
    node, split = 0, 0
    while node != new:
        for axis in range(width):
            tree.lowest[node, axis] = min(tree.lowest[node, axis], points[row, axis])
        side = 1 if points[row, split] > tree.points[node, split] else 0
        if tree.children[node, side] == _NONE:
            tree.children[node, side] = new
        node = tree.children[node, side]
        split = (split + 1) % width
