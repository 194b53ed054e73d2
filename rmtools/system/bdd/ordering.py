"""Variable orders for a decision diagram, chosen from the structure and not from the order of writing."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rmtools.system.bdd.circuit import Gate, Leaf

_MOST_WEIGHINGS = 3_000_000
_FORCE_ROUNDS = 30


def candidate_orders(gates: dict[int, Gate], inputs: dict[int, Leaf]) -> Iterator[list[int]]:
    """Yield orders of the variables, the most promising first. Each is worked out only when asked for."""
    graph = _Graph(gates, inputs)
    methods: list[Callable[[], list[int]]] = [
        graph.by_dynamic_weights,
        lambda: graph.depth_first(lambda new, size: (new / size, size)),
        lambda: graph.depth_first(lambda new, size: (new, -size)),
        graph.by_force,
    ]
    if graph.networks or len(graph.variables) * graph.links > _MOST_WEIGHINGS:
        methods.insert(0, methods.pop(2))
    for method in methods:
        yield [graph.variables[node] for node in method()]


class _Graph:
    """A module's variables, and then its gates, each after its members."""

    def __init__(self, gates: dict[int, Gate], inputs: dict[int, Leaf]) -> None:
        self.variables = list(dict.fromkeys(leaf.variable for leaf in inputs.values()))
        count = len(self.variables)
        places = {variable: place for place, variable in enumerate(self.variables)}
        numbers = {node: places[leaf.variable] for node, leaf in inputs.items()}
        numbers |= {node: place for place, node in enumerate(gates, count)}
        self.members: list[list[int]] = [[] for _ in self.variables]
        for gate in gates.values():
            self.members.append(list(dict.fromkeys(numbers[m] for m in gate.members if m in numbers)))
        self.parents: list[list[int]] = [[] for _ in self.members]
        for node, members in enumerate(self.members):
            for member in members:
                self.parents[member].append(node)
        self.gates, self.links = range(count, len(self.members)), sum(map(len, self.members))
        self.networks = {numbers[node] for node, gate in gates.items() if gate.network}
        self.ranks = self._refined([-1] * count + [gate.slack for gate in gates.values()])

    def _refined(self, colours: list[int]) -> list[int]:
        """Rank the nodes by colour refinement, so that ties are broken by their place in the structure."""
        for _ in range(2):
            for node in self.gates:
                colours[node] = hash((colours[node], *sorted(colours[m] for m in self.members[node])))
            for node in reversed(range(len(colours))):
                colours[node] = hash((colours[node], *sorted(colours[p] for p in self.parents[node])))
        return colours

    def by_dynamic_weights(self) -> list[int]:
        """Minato's order: weight flows evenly down to the variables left, and the heaviest is next."""
        members = [sorted(own, key=self.ranks.__getitem__) for own in self.members]
        left = sorted(range(len(self.variables)), key=self.ranks.__getitem__)
        gates, order = list(reversed(self.gates)), list[int]()
        batch = len(left) * self.links // _MOST_WEIGHINGS + 1
        while left:
            # Whole numbers add up to the same in any order.
            weights = [0] * len(members)
            weights[-1] = 1 << 60
            gates = [gate for gate in gates if members[gate]]
            for gate in gates:
                share = weights[gate] // len(members[gate])
                for member in members[gate]:
                    weights[member] += share
            gone = heapq.nlargest(batch, left, key=weights.__getitem__)
            order += gone
            left = _without(left, gone)
            for node in gone:
                for parent in self.parents[node]:
                    members[parent].remove(node)
                    if not members[parent]:
                        gone.append(parent)
        return order

    def depth_first(self, key: Callable[[int, int], tuple[float, int]]) -> list[int]:
        """Go down from the top, each time into the member with the least `key(variables left, variables)`."""
        supports = [1 << node for node in range(len(self.variables))]
        for gate in self.gates:
            support = 0
            for member in self.members[gate]:
                support |= supports[member]
            supports.append(support)
        sizes = [support.bit_count() for support in supports]
        left, order, heaps = sizes.copy(), list[int](), dict[int, list[Any]]()

        def entry(node: int) -> tuple[Any, ...]:
            return *key(left[node], sizes[node]), -len(self.parents[node]), self.ranks[node], node

        path = [self.gates[-1]]
        while path:
            if not left[node := path[-1]]:
                heaps.pop(path.pop(), None)
            elif node in self.gates:
                if node not in heaps:
                    # A network's members are already in the order that its frontier needs.
                    entries = enumerate(self.members[node]) if node in self.networks else None
                    heaps[node] = sorted(entries or map(entry, self.members[node]))
                path.append(heapq.heappop(heaps[node])[-1])
            else:
                order.append(node)
                above, seen = [node], {node}
                for each in above:
                    left[each] -= 1
                    for parent in self.parents[each]:
                        if left[each] and parent in heaps and parent not in self.networks:
                            heapq.heappush(heaps[parent], entry(each))
                        if parent not in seen:
                            seen.add(parent)
                            above.append(parent)
        return order

    def by_force(self) -> list[int]:
        """Aloul, Markov and Sakallah's FORCE: draw each node toward the centres of its gates."""
        start = self.depth_first(lambda _, size: (0, -size))
        places = np.zeros(len(self.members))
        places[start] = range(len(start))
        for gate in self.gates:
            places[gate] = places[self.members[gate]].mean()
        ties, nodes = np.array(
            [(n, m) for n, gate in enumerate(self.gates) for m in (gate, *self.members[gate])]
        ).T
        for _ in range(_FORCE_ROUNDS):
            centres = np.bincount(ties, places[nodes]) / np.bincount(ties)
            pulled = np.bincount(nodes, centres[ties]) / np.bincount(nodes)
            places[np.lexsort((places, pulled.round(6)))] = range(len(places))
        return sorted(start, key=places.__getitem__)


def _without(nodes: Sequence[int], gone: Sequence[int]) -> list[int]:
    dropped = set(gone)
    return [node for node in nodes if node not in dropped]
