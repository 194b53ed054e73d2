"""Diagrams with their names resolved: numbered units, and the k-of-n and network gates over them."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rmtools.files import limits
from rmtools.files.errors import InputError, Key, Problem, over_limit, suggestion
from rmtools.report.figures import Block
from rmtools.system.diagrams import Diagram, Group, Network, Standby


class Graph(NamedTuple):
    """A two-terminal network. Its vertices count from 0, which is the source; 1 is the target."""

    vertices: tuple[str, ...]
    edges: tuple[tuple[int, int, int], ...]
    """Each is two vertices and the node of the logic that must be up to join them."""

    def reached(self, up: Container[int] | None = None) -> set[int]:
        """Return the vertices that the edges of these nodes, or all the edges, join to the source."""
        neighbours: list[list[int]] = [[] for _ in self.vertices]
        for first, second, node in self.edges:
            if up is None or node in up:
                neighbours[first].append(second)
                neighbours[second].append(first)
        found, pending = {0}, [0]
        while pending:
            new = set(neighbours[pending.pop()]) - found
            found |= new
            pending.extend(new)
        return found


@dataclass(frozen=True, slots=True)
class Gate:
    """A group that is up while `need` members are. A network has a `need` of 0, and its graph decides."""

    need: int
    members: tuple[int, ...]
    standby: Standby | None = None
    load_sharing: tuple[float, ...] = ()
    """Empty where the members share no load."""
    network: Graph | None = None
    abreast: bool = False
    """Whether it needs all its members and yet adds their capacities, as `need` with `of` does."""

    @property
    def adds_capacities(self) -> bool:
        """Whether its capacity is the sum of its members', and not the least of them."""
        return self.abreast or self.need < len(self.members)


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
        """Return a node's gate, or None for a unit."""
        return self.gates[node - len(self.units)] if node >= len(self.units) else None

    def beneath(self, nodes: Iterable[int]) -> set[int]:
        """Return these nodes and all that they depend on."""
        found, pending = set(), list(nodes)
        while pending:
            node = pending.pop()
            if node not in found:
                found.add(node)
                pending.extend(gate.members if (gate := self.gate(node)) else ())
        return found

    def picture(self, root: int, most: int = 2000) -> Block:
        """Return the diagram as a tree. Shared groups can make that huge, so `most` blocks are opened."""
        names = {node: name for name, node in self.roots.items()}

        def block(node: int) -> Block:
            nonlocal most
            most -= 1
            gate = self.gate(node)
            if gate is None:
                return Block(self.units[node])
            if gate.network:
                ends = " to ".join(gate.network.vertices[:2])
                return Block(names.get(node, f"network {ends}"))
            if most < 0:
                return Block(names.get(node, f"{gate.need} of {len(gate.members)}"))
            return Block("standby" if gate.standby else "", gate.need, [block(m) for m in gate.members])

        return block(root)


def resolve(
    units: Mapping[str, Sequence[str]],
    diagrams: Mapping[str, Diagram],
    key: Key = ("diagrams",),
    inline: Mapping[Key, Diagram] | None = None,
    *,
    capacities: bool = False,
) -> Logic:
    """Number the units of each component, in order, and the gates. Raises with every mistake under `key`.

    With `capacities`, a group that needs all of its members is kept apart from the same members in series.
    """
    resolver = _Resolver(units, diagrams, key, capacities)
    trains = repeated_diagrams(diagrams, inline or {})
    for name in diagrams:
        if name not in trains:
            resolver.root(name, 0)
    inline_roots = {place: resolver.whole(diagram, place, 0) for place, diagram in (inline or {}).items()}
    for name in diagrams:
        if name not in resolver.first_roots:
            resolver.root(name, 0)
    if resolver.problems:
        raise InputError(list(dict.fromkeys(resolver.problems)))
    roots = {name: resolver.first_roots[name] for name in diagrams}
    return Logic(resolver.units, list(resolver.gates), roots, inline_roots)


def repeated_diagrams(diagrams: Mapping[str, Diagram], inline: Mapping[Key, Diagram]) -> set[str]:
    """Return the diagrams that lie inside a repeated group, which have a meaning only as copies."""
    found: set[str] = set()
    pending = [(diagram, False) for diagram in (*diagrams.values(), *inline.values())]
    while pending:
        diagram, is_copied = pending.pop()
        if isinstance(diagram, Group):
            pending.extend((member, is_copied or diagram.repeat > 1) for member in diagram.members)
        elif is_copied and diagram in diagrams and diagram not in found:
            found.add(diagram)
            pending.append((diagrams[diagram], True))
    return found


class _Resolver:
    def __init__(
        self, units: Mapping[str, Sequence[str]], diagrams: Mapping[str, Diagram], key: Key, capacities: bool
    ) -> None:
        self.diagrams, self.key, self.capacities, self.components = diagrams, key, capacities, units
        self.copy = (0, 1)
        """Which copy is being resolved, and of how many, through all the repeated groups that are open."""
        self.units = [unit for members in units.values() for unit in members]
        self.gates: dict[Gate, int] = {}
        self.roots: dict[tuple[str, tuple[int, int]], int] = {}
        self.first_roots: dict[str, int] = {}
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
        if (name, self.copy) not in self.roots:
            self.open.append(name)
            self.roots[name, self.copy] = node = self.whole(self.diagrams[name], (*self.key, name), depth)
            self.first_roots.setdefault(name, node)
            self.open.pop()
        return self.roots[name, self.copy]

    def whole(self, diagram: Diagram, key: Key, depth: int) -> int:
        """Return the gate at the top of a diagram. A lone unit gets a gate of its own."""
        node = self.single(diagram, key, depth)
        return node if node >= len(self.units) else self.number(Gate(1, (node,)), key)

    def single(self, diagram: Diagram, key: Key, depth: int) -> int:
        """Return the node of a member that must stand for just one."""
        nodes = self.nodes(diagram, key, depth)
        if len(nodes) > 1:
            message = f"{diagram!r} is {len(nodes)} units; put it in a series, a parallel or a need group"
            self.problems.append(Problem(message, key))
        return nodes[0]

    def nodes(self, diagram: Diagram, key: Key, depth: int) -> Sequence[int]:
        """Return the nodes that a member stands for. A component's name wins over a diagram's."""
        self.check_depth(depth, key)
        if isinstance(diagram, Group):
            if diagram.network:
                return [self.network(diagram.network, (*key, "network"), depth + 1)]
            return [self.group(diagram, key, depth + 1)]
        if diagram in self.names:
            if diagram in self.diagrams and self.diagrams[diagram] != diagram and diagram not in self.open:
                self.problems.append(Problem(f"{diagram!r} names both a component and a diagram", key))
            return self.share(diagram, key) if diagram in self.components else self.names[diagram]
        if diagram in self.open:
            circle = " -> ".join([*self.open[self.open.index(diagram) :], diagram])
            self.problems.append(Problem(f"a group cannot contain itself: {circle}", key))
        elif diagram in self.diagrams:
            return [self.root(diagram, depth + 1)]
        else:
            hint = suggestion(diagram, [*self.names, *self.diagrams]) if len(self.problems) < 20 else ""
            self.problems.append(Problem(f"{diagram!r} is not a defined component or group{hint}", key))
        return [-len(self.problems)]

    def share(self, component: str, key: Key) -> Sequence[int]:
        """Return the units of a component that belong to the copy in hand."""
        units, (copy, copies) = self.names[component], self.copy
        each, left_over = divmod(len(units), copies)
        if left_over:
            message = (
                f"{component!r} has a count of {len(units)}, which {copies} copies cannot share out; give it "
                f"a multiple of {copies}, or write {component}.1 for one unit that serves them all"
            )
            self.problems.append(Problem(message, key))
            return [-len(self.problems)]
        return units[copy * each : (copy + 1) * each]

    def network(self, network: Network, key: Key, depth: int) -> int:
        problems_before = len(self.problems)
        vertices = {network.source: 0, network.to: 1}
        edges = tuple(
            (
                vertices.setdefault(first, len(vertices)),
                vertices.setdefault(second, len(vertices)),
                self.single(member, (*key, "links", index, 2), depth),
            )
            for index, (first, second, member) in enumerate(network.links)
        )
        self.count_links(len(edges), key)
        graph = Graph(tuple(vertices), edges)
        if 1 not in graph.reached() and len(self.problems) == problems_before:
            self.problems.append(Problem(f"no path of links joins {network.source!r} to {network.to!r}", key))
        return self.number(Gate(0, tuple(dict.fromkeys(node for _, _, node in edges)), network=graph), key)

    def count_links(self, more: int, key: Key) -> None:
        self.links += more
        if self.links > 10 * limits.COMPONENTS:
            raise InputError.of(over_limit("the diagrams are", 10 * limits.COMPONENTS, "members"), key)

    def group(self, group: Group, key: Key, depth: int) -> int:
        members: list[int] = []
        problems_before, outer = len(self.problems), self.copy
        for copy in range(group.repeat):
            self.copy = outer[0] * group.repeat + copy, outer[1] * group.repeat
            for index, member in enumerate(group.members):
                members.extend(nodes := self.nodes(member, (*key, group.form, index), depth))
                self.count_links(len(nodes), key)
            if len(self.problems) > problems_before:
                break
        self.copy = outer
        need = len(members) if group.series else group.need or 1
        units = [member for member in members if 0 <= member < len(self.units)]
        if need > len(members) and len(self.problems) == problems_before:
            self.problems.append(Problem(f"{need} are needed, but only {len(members)} exist", (*key, "need")))
        elif len(set(units)) < len(units):
            twice = Counter(units).most_common(1)[0][0]
            self.problems.append(Problem(f"{self.units[twice]!r} is in this group twice", key))
        elif len(set(members)) < group.repeat and len(self.problems) == problems_before:
            message = "the copies are all the same units; name a component, whose units they then share out"
            self.problems.append(Problem(message, (*key, "repeat")))
        elif len(group.load_sharing or ()) > len(members) and len(self.problems) == problems_before:
            message = f"found {len(group.load_sharing or ())} factors for {len(members)} members"
            self.problems.append(Problem(message, (*key, "load_sharing")))
        factors = group.load_sharing if group.load_sharing and set(group.load_sharing) != {1.0} else ()
        abreast = self.capacities and bool(group.of) and need == len(members) > 1
        return self.number(Gate(need, tuple(members), group.standby, factors, abreast=abreast), key)

    def number(self, gate: Gate, key: Key) -> int:
        node = self.gates.setdefault(gate, len(self.units) + len(self.gates))
        self.heights[node] = 1 + max(self.heights.get(member, 0) for member in gate.members)
        self.check_depth(self.heights[node], key)
        return node

    def check_depth(self, depth: int, key: Key) -> None:
        if depth > limits.NESTING:
            raise InputError.of(over_limit("groups nest", limits.NESTING, "levels"), key)
