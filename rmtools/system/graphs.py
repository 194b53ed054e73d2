"""Graph helpers for diagrams: connected components, connectivity, and series or parallel flattening."""

from collections.abc import Container, Iterable, Mapping, Sequence

import numpy as np

from rmtools.stochastic.arrays import Flags
from rmtools.system.logic import Graph, Logic


def connected_components(count: int, ties: Iterable[Iterable[int]]) -> list[tuple[int, ...]]:
    """Return the numbers below `count` in the smallest groups that keep each tie together, by union-find."""
    leaders = list(range(count))

    def leader(item: int) -> int:
        while leaders[item] != item:
            leaders[item] = leaders[leaders[item]]
            item = leaders[item]
        return item

    for tie in ties:
        first = None
        for item in tie:
            first = leader(item) if first is None else first
            leaders[leader(item)] = first
    groups: dict[int, list[int]] = {}
    for item in range(count):
        groups.setdefault(leader(item), []).append(item)
    return [tuple(group) for group in groups.values()]


def connected(network: Graph, up: Mapping[int, Flags]) -> Flags:
    """Return, for each of many states, whether the links that are `up`, by node, join source and target."""
    reached = np.zeros((len(network.vertices), len(up[network.edges[0][2]])), bool)
    reached[0], count = True, 0
    while count < (count := int(reached.sum())):
        for first, second, node in (*network.edges, *network.edges[::-1]):
            joined = (reached[first] | reached[second]) & up[node]
            reached[first] |= joined
            reached[second] |= joined
    return np.asarray(reached[1])


def flatten(logic: Logic, members: Sequence[int], *, series: bool, closed: Container[int] = ()) -> list[int]:
    """Return the members of a series or a parallel group, once each, with inner groups of that form opened.

    The gates in `closed` stay whole.
    """
    seen, found, pending = set(), [], list(reversed(members))
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            gate = logic.gate(node)
            if gate and node not in closed and gate.need == (len(gate.members) if series else 1):
                pending.extend(reversed(gate.members))
            else:
                found.append(node)
    return found
