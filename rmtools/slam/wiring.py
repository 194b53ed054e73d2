"""What the names in a network refer to. The checks and the compiler both read a network through this."""

import functools
import itertools
from collections.abc import Iterator

from rmtools.files.errors import Key
from rmtools.slam.expressions import Term, parse, parse_assignment
from rmtools.slam.nodes import Node
from rmtools.slam.schema import Gate, Net, Resource

# SLAM read only this much of a label, so old decks may spell the rest in two ways.
_SIGNIFICANT = 4


class Wiring:
    """Nodes go by their position in the list, and resources and gates by their name as it is declared."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.labels = {node.name: index for index, node in enumerate(net.nodes) if node.name}
        self._stems: dict[str, list[int]] = {}
        for label, index in self.labels.items():
            self._stems.setdefault(label[:_SIGNIFICANT], []).append(index)
        self._names = {
            kind: {str(number): name for number, name in enumerate(names, 1)}
            | {name.lower(): name for name in names}
            for kind, names in (("resource", net.resources), ("gate", net.gates))
        }
        self.files = self._files()
        """The file of each node that has one."""

    def node(self, label: str) -> int | None:
        """Return the node with a label, if there is one."""
        if label in self.labels:
            return self.labels[label]
        alike = self._stems.get(label[:_SIGNIFICANT], [])
        shortened = len(alike) == 1 and _SIGNIFICANT in (len(label), len(self.net.nodes[alike[0]].name or ""))
        return alike[0] if shortened else None

    def named(self, name: str, *kinds: str) -> str | None:
        """Return a resource or a gate, by its name in any case or by its number."""
        found = (self._names[kind].get(name.lower()) for kind in kinds or self._names)
        return next(filter(None, found), None)

    def subject(self, node: Node) -> str | None:
        """Return the resource or the gate that a node acts on."""
        if node.wait:
            return self.named(node.wait.name)
        if part := node.preempt or node.free or node.alter:
            return self.named(part.resource, "resource")
        return self.named(node.open or node.close or "", "gate")

    def acted_on(self, kind: str) -> list[str]:
        """Return the resources or gates that nodes of one kind act on."""
        names = (self.subject(node) for node in self.net.nodes if node.kind == kind)
        return list(dict.fromkeys(filter(None, names)))

    def declared(self, name: str) -> Resource | Gate:
        """Return the declaration of a resource or a gate."""
        return self.net.resources.get(name) or self.net.gates[name]

    def end_of(self, index: int, label: str | None) -> int | None:
        """Return where a branch from this node leads. None is out of the network."""
        if label:
            return self.node(label)
        following = index + 1
        return following if following < len(self.net.nodes) and not self.net.nodes[following].create else None

    def files_of(self, name: str) -> list[int]:
        """Return the files that wait for a resource or a gate, in the order in which they are served."""
        nodes = self.net.nodes
        users = [index for index in self.files if self.subject(nodes[index]) == name]
        users.sort(key=lambda index: nodes[index].preempt is None)
        used = dict.fromkeys(self.files[index] for index in users)
        return list(dict.fromkeys(number for number in self.declared(name).files if number in used) | used)

    def takers(self) -> dict[int | None, list[int]]:
        """Return for each queue the select and match nodes that take from it, in the order tried."""
        takers: dict[int | None, list[int]] = {}
        for index, node in enumerate(self.net.nodes):
            if node.match or node.serves:
                for label in queues_of(node):
                    takers.setdefault(self.node(label), []).append(index)
        for index, node in enumerate(self.net.nodes):
            if node.queue and index in takers:
                first = [taker for label in node.queue.feeds if (taker := self.node(label)) is not None]
                takers[index] = list(
                    dict.fromkeys(taker for taker in first + takers[index] if taker in takers[index])
                )
        return takers

    def _files(self) -> dict[int, int]:
        parts = {index: part for index, node in enumerate(self.net.nodes) if (part := node.waiting)}
        taken = {part.file for part in parts.values()}
        taken.update(*(self.declared(name).files for name in (*self.net.resources, *self.net.gates)))
        free = (number for number in itertools.count(1) if number not in taken)
        files = {}
        for index, part in parts.items():
            name = self.subject(self.net.nodes[index])
            listed = self.declared(name).files if name else []
            files[index] = part.file or (listed[0] if listed else next(free))
        return files


def queues_of(node: Node) -> list[str]:
    """Return the labels of the queues of a select or match node."""
    if node.match:
        return [route.queue for route in node.match.routes]
    return node.select.queues if node.select else []


def node_title(index: int, node: Node) -> str:
    """Return a node's label, or else its number."""
    return node.name or f"#{index + 1}"


def terms(net: Net) -> Iterator[tuple[Key, Term]]:
    """Yield every variable, function and operator, under the key of the expression."""
    return ((key, term) for key, text in expressions(net) for term in _parts(text))


@functools.lru_cache(maxsize=4096)
def _parts(text: str) -> list[Term]:
    wholes = parse_assignment(text) if "=" in text else [parse(text)]
    return [term for whole in wholes for term in whole.walk() if term.head != "number"]


def expressions(net: Net) -> Iterator[tuple[Key, str]]:
    """Yield every expression and assignment, with its key."""
    for index, node in enumerate(net.nodes):
        key = ("nodes", index)
        kind = node.kind
        for name in _EXPRESSION_KEYS.get(kind, ()):
            if text := getattr(getattr(node, kind), name):
                yield (*key, kind, name), text
        yield from (((*key, "assign", place), text) for place, text in enumerate(node.assign or []))
        for place, activity in enumerate(node.activities):
            for name in activity.given("duration", "probability", "condition"):
                yield (*key, "activities", place, name), getattr(activity, name)
    for index, average in enumerate(net.time_averages):
        yield ("time_averages", index, "value"), average.value
    for index, plot in enumerate(net.plots):
        yield from (
            (("plots", index, "curves", place), curve.value) for place, curve in enumerate(plot.curves)
        )
    for prefix, controls in net.controls():
        yield from (((*prefix, "variables", name), name) for name in controls.variables)
        yield from (((*prefix, "trace"), text) for text in (controls.trace.values if controls.trace else []))


def highest_attribute(net: Net) -> int:
    """Return the highest attribute number that is written out anywhere."""
    numbers = [int(term.operands[0].value) for _, term in terms(net) if term.head == "atrib"]
    for node in net.nodes:
        numbers += [number or 0 for number in node.attributes]
    for _, controls in net.controls():
        numbers += [ranking.attribute or 0 for ranking in controls.rankings]
        numbers += [len(entry.attributes) for entry in controls.entries]
    return max(numbers, default=0)


_EXPRESSION_KEYS = {
    "create": ("every",),
    "collect": ("value",),
    "accumulate": ("first", "later"),
    "wait": ("units",),
    "free": ("units",),
    "alter": ("units",),
}
