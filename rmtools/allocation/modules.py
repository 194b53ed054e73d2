"""Split a diagram into modules: groups that share no slot with the rest, and so can be searched alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmtools.allocation.bdd import BDD, threshold_levels
from rmtools.allocation.designs import Level
from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.stochastic.arrays import Floats
from rmtools.system.graphs import connected_components, flatten
from rmtools.system.logic import Gate, Logic

# The BDD recurses once for each of its variables.
_MOST_VARIABLES = 400
_STEPS_PER_NODE = 100


@dataclass(frozen=True)
class Module:
    """Independent members, each a slot's number or a module, and the level of each."""

    members: Sequence["Module | int"]
    levels: Sequence[Level]


def slots_in(member: Module | int) -> list[int]:
    """Return the slots of a module, or a lone slot."""
    return [member] if isinstance(member, int) else [slot for m in member.members for slot in slots_in(m)]


def chance_of_failing(member: Module | int, slots: dict[int, Floats]) -> Floats:
    """Return a member's chance of failing from its slots', each a column with a row for each case."""
    if isinstance(member, int):
        return slots[member]
    columns = [chance_of_failing(inner, slots) for inner in member.members]
    chances = np.zeros((len(columns[0]), 0))
    for level, column in zip(reversed(member.levels), reversed(columns), strict=True):
        chances = level.chances(chances, column)
    return chances


def split_stages(logic: Logic, root: int, effort: Effort) -> list[Module | int]:
    """Return the most modules that the diagram is a series of."""
    splitter = _Splitter(logic, effort)
    return splitter.modules([root], series=True)


class _Splitter:
    def __init__(self, logic: Logic, effort: Effort) -> None:
        self.logic, self.effort = logic, effort

    def modules(self, members: Sequence[int], series: bool) -> list[Module | int]:
        """Return the independent parts of a series or of a parallel group."""
        return [
            self.module(cluster[0])
            if len(cluster) == 1
            else self.shared_group(len(cluster) if series else 1, cluster)
            for cluster in self.clusters(flatten(self.logic, members, series=series))
        ]

    def module(self, node: int) -> Module | int:
        gate = self.logic.gate(node)
        if gate is None:
            return node
        if gate.need in (1, len(gate.members)):
            members = self.modules(gate.members, series=gate.need > 1)
            need = len(members) if gate.need > 1 else 1
        elif len(self.clusters(gate.members)) == len(gate.members):
            members, need = [self.module(member) for member in gate.members], gate.need
        else:
            return self.shared_group(gate.need, gate.members)
        return (
            Module(members, threshold_levels(need, len(members), self.effort)) if members[1:] else members[0]
        )

    def beneath(self, nodes: Sequence[int]) -> set[int]:
        found = self.logic.beneath(nodes)
        self.effort.spend(_STEPS_PER_NODE * len(found))
        return found

    def clusters(self, members: Sequence[int]) -> list[list[int]]:
        """Return the members, gathered wherever they share a slot."""
        users = defaultdict(list)
        for index, member in enumerate(members):
            for node in self.beneath([member]):
                users[node].append(index)
        groups = connected_components(len(members), users.values())
        return [[members[index] for index in group] for group in groups]

    def shared_group(self, need: int, members: Sequence[int]) -> Module:
        """Return a group whose members share slots, as a BDD over the largest modules inside it."""
        leaves, gates = self.largest_modules(members)
        if len(leaves) > _MOST_VARIABLES:
            raise TooLargeError
        bdd = BDD(len(leaves), self.effort)
        functions = {leaf: bdd.member(place) for place, leaf in enumerate(leaves)}
        for node, gate in sorted(gates.items()):
            functions[node] = bdd.at_least(gate.need, [functions[member] for member in gate.members])
        whole = bdd.at_least(need, [functions[member] for member in members])
        return Module([self.module(leaf) for leaf in leaves], bdd.levels(whole))

    def largest_modules(self, members: Sequence[int]) -> tuple[list[int], dict[int, Gate]]:
        """Return the largest modules, in the order in which the diagram names them, and the gates above."""
        parents: dict[int, set[int]] = defaultdict(set, {member: {-1} for member in members})
        for node in self.beneath(members):
            for member in gate.members if (gate := self.logic.gate(node)) else ():
                parents[member].add(node)
        leaves: dict[int, None] = {}
        gates: dict[int, Gate] = {}
        pending = list(reversed(members))
        while pending:
            node = pending.pop()
            if node in leaves or node in gates:
                continue
            gate, inside = self.logic.gate(node), self.beneath([node])
            if gate and any(not parents[inner] <= inside for inner in inside - {node}):
                gates[node] = gate
                pending.extend(reversed(gate.members))
            else:
                leaves[node] = None
        return list(leaves), gates
