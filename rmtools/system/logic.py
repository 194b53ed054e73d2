"""Diagrams with their names resolved: numbered units, and the k-of-n gates over them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, Problem, over_limit, suggestion
from rmtools.report.figures import Block
from rmtools.system.diagrams import Diagram, Group, Standby


class Gate(NamedTuple):
    need: int
    members: tuple[int, ...]
    standby: Standby | None = None


@dataclass(frozen=True)
class Logic:
    """Nodes are the units, then the gates, each after all its members. Equal groups are one gate."""

    units: list[str]
    gates: list[Gate]
    roots: dict[str, int]
    """The node of each named diagram. It is always a gate."""
    inline_roots: dict[Key, int] = field(default_factory=dict)
    """The same for the diagrams that have no name, by their key in the model."""

    def gate(self, node: int) -> Gate | None:
        return self.gates[node - len(self.units)] if node >= len(self.units) else None

    def beneath(self, nodes: Iterable[int]) -> set[int]:
        """These nodes and all that they depend on."""
        found, pending = set(), list(nodes)
        while pending:
            node = pending.pop()
            if node not in found:
                found.add(node)
                pending.extend(gate.members if (gate := self.gate(node)) else ())
        return found

    def picture(self, root: int, most: int = 2000) -> Block:
        """The diagram as a tree. Shared groups can make that huge, so past `most` blocks they stay closed."""
        names = {node: name for name, node in self.roots.items()}

        def block(node: int) -> Block:
            nonlocal most
            most -= 1
            gate = self.gate(node)
            if gate is None:
                return Block(self.units[node])
            if most < 0:
                return Block(names.get(node, f"{gate.need} of {len(gate.members)}"))
            return Block("standby" if gate.standby else "", gate.need, [block(m) for m in gate.members])

        return block(root)


def resolve(
    units: Mapping[str, Sequence[str]],
    diagrams: Mapping[str, Diagram],
    key: Key = ("diagrams",),
    inline: Mapping[Key, Diagram] | None = None,
) -> Logic:
    """Number the units of each component, in order, and the gates. Raises with every mistake under `key`."""
    resolver = _Resolver(units, diagrams, key)
    for name in diagrams:
        resolver.root(name, 0)
    inline_roots = {place: resolver.whole(diagram, place, 0) for place, diagram in (inline or {}).items()}
    if resolver.problems:
        raise InputError(resolver.problems)
    roots = {name: resolver.roots[name] for name in diagrams}
    return Logic(resolver.units, list(resolver.gates), roots, inline_roots)


class _Resolver:
    def __init__(self, units: Mapping[str, Sequence[str]], diagrams: Mapping[str, Diagram], key: Key) -> None:
        self.diagrams, self.key = diagrams, key
        self.units = [unit for members in units.values() for unit in members]
        self.gates: dict[Gate, int] = {}
        self.roots: dict[str, int] = {}
        self.heights: dict[int, int] = {}
        self.open: list[str] = []
        self.problems: list[Problem] = []
        self.links = 0
        self.names: dict[str, Sequence[int]] = {}
        for number, unit in enumerate(self.units):
            if self.names.setdefault(unit, [number]) != [number]:
                self.problems.append(Problem(f"two units are both named {unit!r}"))
        first = 0
        for name, members in units.items():
            self.names[name] = range(first, first + len(members))
            self.names.setdefault(f"{name}.1", [first])
            first += len(members)

    def root(self, name: str, depth: int) -> int:
        if name not in self.roots:
            self.open.append(name)
            self.roots[name] = self.whole(self.diagrams[name], (*self.key, name), depth)
            self.open.pop()
        return self.roots[name]

    def whole(self, diagram: Diagram, key: Key, depth: int) -> int:
        """The gate at the top of a diagram. A lone unit gets a gate of its own."""
        nodes = self.nodes(diagram, key, depth)
        if len(nodes) > 1:
            message = f"{diagram!r} is {len(nodes)} units; put it in a series, a parallel or a need group"
            self.problems.append(Problem(message, key))
        return nodes[0] if nodes[0] >= len(self.units) else self.number(Gate(1, (nodes[0],)), key)

    def nodes(self, diagram: Diagram, key: Key, depth: int) -> Sequence[int]:
        """What a member stands for. A component's name wins over a diagram's."""
        self.check_depth(depth, key)
        if isinstance(diagram, Group):
            return [self.group(diagram, key, depth + 1)]
        if diagram in self.names:
            if diagram in self.diagrams and self.diagrams[diagram] != diagram and diagram not in self.open:
                self.problems.append(Problem(f"{diagram!r} names both a component and a diagram", key))
            return self.names[diagram]
        if diagram in self.open:
            circle = " -> ".join([*self.open[self.open.index(diagram) :], diagram])
            self.problems.append(Problem(f"a group cannot contain itself: {circle}", key))
        elif diagram in self.diagrams:
            return [self.root(diagram, depth + 1)]
        else:
            hint = suggestion(diagram, [*self.names, *self.diagrams]) if len(self.problems) < 20 else ""
            self.problems.append(Problem(f"{diagram!r} is not a defined component or group{hint}", key))
        return [-len(self.problems)]

    def group(self, group: Group, key: Key, depth: int) -> int:
        members: list[int] = []
        problems_before = len(self.problems)
        for index, member in enumerate(group.members):
            members.extend(nodes := self.nodes(member, (*key, group.form, index), depth))
            self.links += len(nodes)
            if self.links > 10 * limits.COMPONENTS:
                raise InputError.of(over_limit("the diagrams are", 10 * limits.COMPONENTS, "members"), key)
        need = len(members) if group.series else group.need or 1
        units = [member for member in members if 0 <= member < len(self.units)]
        if need > len(members) and len(self.problems) == problems_before:
            self.problems.append(Problem(f"{need} are needed, but only {len(members)} exist", (*key, "need")))
        elif len(set(units)) < len(units):
            twice = Counter(units).most_common(1)[0][0]
            self.problems.append(Problem(f"{self.units[twice]!r} is in this group twice", key))
        return self.number(Gate(need, tuple(members), group.standby), key)

    def number(self, gate: Gate, key: Key) -> int:
        node = self.gates.setdefault(gate, len(self.units) + len(self.gates))
        self.heights[node] = 1 + max(self.heights.get(member, 0) for member in gate.members)
        self.check_depth(self.heights[node], key)
        return node

    def check_depth(self, depth: int, key: Key) -> None:
        if depth > limits.NESTING:
            raise InputError.of(over_limit("groups nest", limits.NESTING, "levels"), key)
