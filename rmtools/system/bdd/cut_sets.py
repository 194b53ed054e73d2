"""Minimal cut sets: Rauzy's algorithm gives them all as a ZBDD, and best-first search the likeliest."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rmtools.stochastic.arrays import Floats, Integers
from rmtools.system.bdd.modules import Budget, Level, Module
from rmtools.system.bdd.store import DOWN, NODE, SET_NODE, UP, WITHOUT, Store

_SCALE = 2.0**30
"""Costs are whole numbers, so that equal products tie exactly."""
_IMPOSSIBLE = 1000.0
_NO_SET = 2**61


def minimal_sets(module: Module, budget: Budget) -> Module:
    """Return the ZBDD of a binary diagram's minimal cut sets.

    Those of a node are those of its up child, and with its variable those of its down child that are no cut
    sets of its up child.
    """
    children = np.concatenate([level.children for level in module])
    count = len(children)
    levels = np.repeat(np.arange(len(module))[::-1], [len(level.children) for level in module])
    sets = np.append([UP, DOWN], count + 3 + 2 * np.arange(count))
    program = np.zeros((3 * count, 4), np.int64)
    program[:count, :3] = np.column_stack([np.full(count, NODE), levels, 2 * np.arange(count)])
    program[count::2, :3] = np.column_stack([np.full(count, WITHOUT), sets[children[:, 1]], children[:, 0]])
    program[count + 1 :: 2] = np.column_stack(
        [np.full(count, SET_NODE), levels, sets[children[:, 0]], sets[2:] - 1]
    )
    store = Store([2] * len(module), program, children.ravel())
    store.run(int(budget.steps) + 1)
    budget.spend(store.steps)
    return [Level(module[-1 - level].source, own) for level, own in store.levels(int(store.registers[-1]))]


class CutSets:
    """All the minimal cut sets of a structure, as a ZBDD for each of its modules."""

    def __init__(self, modules: Sequence[Module], units: int, budget: Budget) -> None:
        self.units, self.families = units, [minimal_sets(module, budget) for module in modules]
        terminals = np.zeros((2, 2), np.int64)
        self._children = [
            np.concatenate([terminals, *(level.children for level in f)]) for f in self.families
        ]
        self._sources = [
            np.repeat([0, *(level.source for level in f)], [2, *(len(level.children) for level in f)])
            for f in self.families
        ]

    def _fold(self, weights: list[Any], terminals: tuple[Any, Any], join: Any) -> list[Any]:
        """Return a value for each node: `join(value without its input, the input's weight, value with)`."""
        found = []
        for family, children in zip(self.families, self._children, strict=True):
            values, first = np.resize(terminals, len(children)), 2
            for source, own in family:
                values[first : first + len(own)] = join(values[own[:, 0]], weights[source], values[own[:, 1]])
                first += len(own)
            found.append(values)
            weights.append(values[-1])
        return found

    @np.errstate(over="ignore", invalid="ignore")
    def count(self) -> float:
        """Return how many there are."""
        return float(self._fold([1.0] * self.units, (0.0, 1.0), lambda low, w, high: low + w * high)[-1][-1])

    def single_points(self) -> list[int]:
        """Return the units that are cut sets on their own."""
        found, pending = [], [self.units + len(self.families) - 1]
        while pending:
            if (source := pending.pop()) < self.units:
                found.append(source)
                continue
            children, sources = self._children[source - self.units], self._sources[source - self.units]
            node = len(children) - 1
            while node > DOWN:
                pending += [int(sources[node])] * int(children[node, 1] == DOWN)
                node = children[node, 0]
        return sorted(found)

    def likeliest(self, probabilities: Floats) -> Iterator[list[int]]:
        """Yield each one's units, by falling product of their probabilities, and then by rising order."""
        with np.errstate(divide="ignore"):
            costs = (np.minimum(-np.log(probabilities), _IMPOSSIBLE) * _SCALE).astype(np.int64) + 1
        weights = costs.tolist()
        least: list[Integers] = self._fold(
            weights, (_NO_SET, 0), lambda low, w, high: np.minimum(low, w + high)
        )
        # A path is its node, the nodes to go on from in the outer modules, and its units, as linked lists.
        last, ticket = len(self.families) - 1, itertools.count(0, -1)
        heap: list[Any] = [(int(least[last][-1]), next(ticket), last, len(least[last]) - 1, None, None)]
        while heap:
            cost, _, module, node, outer, chosen = heapq.heappop(heap)
            while node != DOWN or outer:
                if node == DOWN:
                    module, node, outer = outer
                    continue
                (without, within), source = self._children[module][node], int(self._sources[module][node])
                if source < self.units:
                    taking = module, within, outer, (source, chosen)
                else:
                    inner = source - self.units
                    taking = inner, len(least[inner]) - 1, (module, within, outer), chosen
                leaving = module, without, outer, chosen
                saving = int(least[module][without] - weights[source] - least[module][within])
                if without != UP:
                    heapq.heappush(
                        heap, (cost + abs(saving), next(ticket), *(taking if saving < 0 else leaving))
                    )
                module, node, outer, chosen = leaving if saving < 0 else taking
            units = []
            while chosen:
                unit, chosen = chosen
                units.append(unit)
            yield sorted(units)
