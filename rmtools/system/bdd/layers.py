"""A single gate as a decision diagram over its own members: a count for k-of-n, a frontier for a network.

A gate has a layer for each member: a table with a row for each state of knowledge before that member and a
column for each of its outcomes. An entry is `UP`, `DOWN`, or 2 plus a row of the next layer.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from rmtools.stochastic.arrays import Integers
from rmtools.system.bdd.store import DOWN, UP

Edges = Sequence[tuple[int, int, int]]
"""Two vertices and a member, for each two-way link. Vertex 0 is the source and vertex 1 the target."""

_SERIES, _PARALLEL = np.array([[2, DOWN]]), np.array([[UP, 2]])


def threshold_layers(slack: int, downs: Sequence[tuple[int, ...]]) -> Iterator[Integers]:
    """Yield the layers of a k-of-n gate. A state is the number of members down so far."""
    to_come, low, high = sum(map(max, downs)), 0, 0
    for counts in downs:
        to_come -= max(counts)
        least = max(slack + 1 - to_come, 0)
        if low == high and counts == (0, 1) and to_come and low in (slack, least - 1):
            yield _SERIES if low == slack else _PARALLEL
        else:
            lost = np.arange(low, high + 1)[:, None] + np.array(counts)
            yield np.where(lost > slack, DOWN, np.where(lost < least, UP, lost - least + 2))
        low, high = least, min(high + max(counts), slack)


def network_layers(ends: Sequence[tuple[int, int]]) -> Iterator[Integers]:
    """Yield the layers of a two-terminal network, by the frontier method.

    The frontier is the vertices that have links both before and after this point. A state says which of them,
    and of the two terminals, are joined: each column holds the first column of its connected component.
    """
    last = {vertex: place for place, pair in enumerate(ends) for vertex in pair}
    columns, states = [0, 1], np.array([[0, 1]], np.int16)
    for place, pair in enumerate(ends):
        for vertex in pair:
            if vertex not in columns:
                states = np.column_stack([states, np.full(len(states), len(columns), np.int16)])
                columns.append(vertex)
        labels = states[:, [columns.index(vertex) for vertex in pair]]
        low, high = labels.min(axis=1, keepdims=True), labels.max(axis=1, keepdims=True)
        after = np.stack([np.where(states == high, low, states), states], axis=1).reshape(-1, len(columns))
        live = after[:, [column for column, vertex in enumerate(columns) if last.get(vertex, -1) > place]]
        is_joined = after[:, 1] == 0
        is_open = ~is_joined & (live == 0).any(axis=1) & (live == 1).any(axis=1)
        kept = [column for column, vertex in enumerate(columns) if vertex < 2 or last[vertex] > place]
        after, columns = after[is_open][:, kept], [columns[column] for column in kept]
        states, numbers = _distinct_partitions(after)
        layer = np.where(is_joined, UP, DOWN)
        layer[is_open] = numbers + 2
        yield layer.reshape(-1, 2)


def _distinct_partitions(labels: NDArray[np.int16]) -> tuple[NDArray[np.int16], Integers]:
    """Return the different partitions in their standard form, and which of them each row is."""
    count, width = labels.shape
    firsts, rows = np.zeros((count, width + 2), np.int16), np.arange(count)
    for column in reversed(range(width)):
        firsts[rows, labels[:, column]] = column
    standard = np.ascontiguousarray(np.take_along_axis(firsts, labels, axis=1))
    if width <= 20:
        # Column n holds at most n, so a row is a number in the factorial base.
        keys = standard @ np.cumprod([1, *range(1, width)])
    else:
        keys = standard.view(f"V{2 * width}").ravel()
    _, examples, numbers = np.unique(keys, return_index=True, return_inverse=True)
    return standard[examples], numbers


def frontier_order(edges: Edges) -> list[tuple[int, int, int]]:
    """Return the links that the source can reach, in an order that keeps the frontier small."""
    neighbours: dict[int, set[int]] = {0: set(), 1: set()}
    for first, second, _ in edges:
        if first != second:
            neighbours.setdefault(first, set()).add(second)
            neighbours.setdefault(second, set()).add(first)
    reached = _breadth_first(neighbours, 0)
    far = reached[-1]
    starts = dict.fromkeys([0, 1 if 1 in reached else 0, far, _breadth_first(neighbours, far)[-1]])
    sweeps = [sweep(neighbours, start) for start in starts for sweep in (_breadth_first, _greedy)]
    orders = []
    for sweep in sweeps:
        places = {vertex: place for place, vertex in enumerate(sweep)}
        links = [edge for edge in edges if edge[0] in places and edge[0] != edge[1]]
        orders.append(sorted(links, key=lambda edge: sorted((places[edge[0]], places[edge[1]]))))
        orders.append(sorted(links, key=lambda edge: sorted((places[edge[0]], places[edge[1]]))[::-1]))
    return min(orders, key=_frontier_cost)


def _breadth_first(neighbours: dict[int, set[int]], start: int) -> list[int]:
    found, seen = [start], {start}
    for vertex in found:
        new = sorted(neighbours[vertex] - seen, key=lambda other: (len(neighbours[other]), other))
        found += new
        seen.update(new)
    return found


def _greedy(neighbours: dict[int, set[int]], start: int) -> list[int]:
    """Return the vertices, each being the one that widens the frontier least."""
    outside = {vertex: len(others) for vertex, others in neighbours.items()}
    taken, candidates = dict[int, None](), {start: None}

    def widening(vertex: int) -> tuple[int, int]:
        closed = sum(other in taken and outside[other] == 1 for other in neighbours[vertex])
        return (outside[vertex] > 0) - closed, outside[vertex] - len(neighbours[vertex])

    while candidates:
        # A wide frontier is hopeless anyway, so only the oldest candidates are weighed.
        vertex = min((each for each, _ in zip(candidates, range(64), strict=False)), key=widening)
        del candidates[vertex]
        taken[vertex] = None
        for other in sorted(neighbours[vertex]):
            outside[other] -= 1
            if other not in taken:
                candidates[other] = None
    return list(taken)


def _frontier_cost(edges: Edges) -> float:
    to_come, frontier, cost = Counter(vertex for edge in edges for vertex in edge[:2]), set[int](), 0.0
    for first, second, _ in edges:
        for vertex in (first, second):
            to_come[vertex] -= 1
            (frontier.add if to_come[vertex] else frontier.discard)(vertex)
        cost += 3.0 ** min(len(frontier), 100)
    return cost
