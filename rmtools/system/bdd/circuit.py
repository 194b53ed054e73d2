"""A monotone structure as gates over independent variables: its simplification and its modules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmtools.system.bdd.store import DOWN, UP

Ends = tuple[tuple[int, int], ...]
"""The two vertices that each member of a network joins."""


class Leaf(NamedTuple):
    """What a gate sees of a variable."""

    variable: int
    downs: tuple[int, ...]
    """For each outcome, how many of the gate's members are down."""


class Gate(NamedTuple):
    """It is down when more than `slack` members are, or when its network is cut."""

    slack: int
    members: tuple[int, ...]
    network: Ends | None = None


class Circuit:
    """Leaves and gates, each numbered after its members. Equal ones are one; `UP` and `DOWN` are first."""

    def __init__(self) -> None:
        self.items: list[Leaf | Gate] = [Gate(0, ()), Gate(-1, ())]
        self._numbers: dict[Leaf | Gate, int] = {}
        self._most = [0, 1]
        """The most that each item can count for."""
        self._forms = ["", ""]
        """`or`, `and`, or nothing for any other item."""

    def members(self, node: int) -> tuple[int, ...]:
        """Return a gate's members. A leaf has none."""
        item = self.items[node]
        return item.members if isinstance(item, Gate) else ()

    def _number(self, item: Leaf | Gate, most: int = 1, form: str = "") -> int:
        if (node := self._numbers.setdefault(item, len(self.items))) == len(self.items):
            self.items.append(item)
            self._most.append(most)
            self._forms.append(form)
        return node

    def leaf(self, variable: int, downs: Sequence[int]) -> list[int]:
        """Return the members that a variable gives to a gate: its leaf, and those that are always down."""
        least, most = min(downs), max(downs)
        varying = tuple(count - least for count in downs) if least else tuple(downs)
        return [DOWN] * least + (
            [self._number(Leaf(variable, varying), most - least)] if most > least else []
        )

    def gate(self, slack: int, members: Sequence[int], network: Ends | None = None) -> int:
        """Return the node of a gate, with its constants worked out and its repeats removed."""
        if network:
            return self._number(Gate(0, tuple(members), network))
        slack -= members.count(DOWN)
        members = [member for member in members if member > DOWN]
        most = sum(self._most[member] for member in members)
        if not 0 <= slack < most:
            return DOWN if slack < 0 else UP
        if 0 < slack < most - 1 and len(members) > 1:
            return self._number(Gate(slack, tuple(sorted(members))))
        distinct = {self._past(member, min(slack, self._most[member] - 1)) for member in members}
        if len(distinct) == 1:
            return distinct.pop()
        gate = Gate(len(distinct) - 1 if slack else 0, tuple(sorted(distinct)))
        return self._number(gate, form="and" if slack else "or")

    def _past(self, node: int, slack: int) -> int:
        """Return the node that is down when this one counts for more than `slack`."""
        item = self.items[node]
        if self._most[node] == 1 or isinstance(item, Gate):
            return node
        return self._number(Leaf(item.variable, tuple(int(count > slack) for count in item.downs)))

    def _joined(self, form: str, members: Sequence[int]) -> int:
        return self.gate(0 if form == "or" else len(members) - 1, members)

    def beneath(self, root: int, closed: Iterable[int] = ()) -> list[int]:
        """Return a node and all that it depends on, in rising order, without opening the `closed` gates."""
        found, pending, shut = {root}, [root], closed if isinstance(closed, set) else set(closed)
        while pending:
            for member in self.members(pending.pop()):
                if member not in found:
                    found.add(member)
                    if member not in shut:
                        pending.append(member)
        return sorted(found)

    def simplified(self, root: int) -> int:
        """Return a node for the same function, with nested gates coalesced and companions grouped."""
        for _ in range(8):
            before, root = root, self._grouped(self._coalesced(root))
            if root == before:
                break
        return root

    def _parents(self, nodes: Sequence[int]) -> dict[int, list[int]]:
        parents: dict[int, list[int]] = {node: [] for node in nodes}
        for node in nodes:
            for member in self.members(node):
                parents[member].append(node)
        return parents

    def _coalesced(self, root: int) -> int:
        """Open each `or` that only an `or` holds, and each such `and`."""
        nodes, forms = self.beneath(root), self._forms
        parents, new = self._parents(nodes), dict[int, int]()
        for node in nodes:
            item = self.items[node]
            if isinstance(item, Leaf):
                new[node] = node
            elif form := forms[node]:
                members: list[int] = []
                for member in item.members:
                    opens = forms[new[member]] == form and len(parents[member]) == 1
                    members += self.members(new[member]) if opens else [new[member]]
                new[node] = self._joined(form, self._absorbed(form, members))
            else:
                new[node] = self.gate(item.slack, [new[member] for member in item.members], item.network)
        return new[root]

    def _absorbed(self, form: str, members: list[int]) -> list[int]:
        """Apply the law of absorption: x or (x and y) is x."""
        held, forms = set(members), self._forms
        return [m for m in members if forms[m] in ("", form) or held.isdisjoint(self.members(m))]

    def _grouped(self, root: int) -> int:
        """Give a gate of their own to independent members that always come together in gates of one form."""
        nodes, modules = self.beneath(root), self.modules(root)
        parents, companions = self._parents(nodes), dict[tuple[int, ...], list[int]]()
        for node in nodes:
            if (
                node in modules
                and len({self._forms[parent] for parent in parents[node]} | {"and", "or"}) == 2
            ):
                companions.setdefault(tuple(parents[node]), []).append(node)
        groups = {
            node: group
            for holders, group in companions.items()
            if len(group) > 1 and len({self._forms[holder] for holder in holders}) == 1
            for node in group
        }
        new, joined = dict[int, int](), dict[int, int]()
        for node in nodes:
            item, form = self.items[node], self._forms[node]
            if isinstance(item, Leaf):
                new[node] = node
            elif form:
                for member in item.members:
                    if member in groups and member not in joined:
                        group = groups[member]
                        joined |= dict.fromkeys(group, self._joined(form, [new[each] for each in group]))
                new[node] = self._joined(form, [joined.get(member, new[member]) for member in item.members])
            else:
                new[node] = self.gate(item.slack, [new[member] for member in item.members], item.network)
        return new[root]

    def modules(self, root: int) -> set[int]:
        """Return the nodes whose variables the rest sees only through them, by Dutuit and Rauzy's dates."""
        first, last, left = dict[int, int](), dict[int, int](), dict[int, int]()
        pending, date = [(root, False)], 0
        while pending:
            (node, leaving), date = pending.pop(), date + 1
            if leaving:
                left[node] = date
                continue
            last[node] = date
            if first.setdefault(node, date) == date:
                pending.append((node, True))
                pending += [(member, False) for member in self.members(node)]
        leaves = {node: item.variable for node in first if isinstance(item := self.items[node], Leaf)}
        views = Counter(leaves.values())
        spans: dict[int, tuple[int, int]] = {}
        for node, variable in leaves.items():
            early, late = spans.get(variable, (date, 0))
            spans[variable] = min(early, first[node]), max(late, last[node])
        modules = {node for node, variable in leaves.items() if views[variable] == 1}
        for node in sorted(first):
            if node in leaves:
                first[node], last[node] = spans[leaves[node]]
            elif members := [member for member in self.members(node) if member > DOWN]:
                early, late = (
                    min(first[member] for member in members),
                    max(last[member] for member in members),
                )
                if first[node] < early and late < left[node]:
                    modules.add(node)
                first[node], last[node] = min(first[node], early), max(last[node], late)
        return modules
