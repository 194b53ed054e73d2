"""The tallies that a network needs, and which of them reports on what."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from rmtools.slam.expressions import Term
from rmtools.slam.kernel.state import AVAILABLE, BUSY, Tally
from rmtools.slam.nodes import Histogram, Node
from rmtools.slam.wiring import Wiring, node_title


class Subject(NamedTuple):
    """Something reported on, with the first of its tallies."""

    tally: int
    name: str = ""
    number: int | None = None
    kind: str = ""
    servers: int = 0
    takes_time: bool = False


@dataclass
class Statistics:
    """A network's tallies, and the subject of each."""

    tallies: list[Tally] = field(default_factory=list)
    cells: int = 0
    time_averages: list[Subject] = field(default_factory=list)
    observations: dict[int, Subject] = field(default_factory=dict)
    selects: dict[int, Subject] = field(default_factory=dict)
    """These two go by node."""
    files: dict[int, Subject] = field(default_factory=dict)
    activities: dict[int | tuple[int, int], Subject] = field(default_factory=dict)
    """By number; a service without one goes by its node and its place there."""
    resources: dict[str, Subject] = field(default_factory=dict)
    gates: dict[str, Subject] = field(default_factory=dict)
    utilisations: dict[str, Subject] = field(default_factory=dict)
    """For each resource whose capacity can change."""

    def add(self, *tallies: Tally, histogram: Histogram | None = None) -> int:
        """Add some tallies, with a histogram for the first, and return its index."""
        if histogram:
            first = tallies[0]
            first.first_cell, first.cells = self.cells, histogram.cells + 2
            first.low, first.width = histogram.low, histogram.width
            self.cells += first.cells
        self.tallies += tallies
        return len(self.tallies) - len(tallies)

    def tally_of(self, wiring: Wiring, term: Term) -> int:
        """Return the tally behind a function of the network's state, such as NNQ(1)."""
        if term.operands:
            number = int(term.operands[0].value)
            return self.files[number].tally if term.head == "nnq" else self.activities[number].tally
        kind, section = ("gate", self.gates) if term.head == "open" else ("resource", self.resources)
        return section[wiring.named(term.text, kind) or ""].tally + (
            BUSY if term.head == "nruse" else AVAILABLE
        )


def _level(initial: float = 0.0) -> Tally:
    return Tally(timed=1, initial=initial)


def statistics_of(wiring: Wiring) -> Statistics:
    """Return the tallies that a network needs."""
    net, found = wiring.net, Statistics()
    # The kernel expects the time averages first.
    for average in net.time_averages:
        tally = found.add(_level(), histogram=average.histogram)
        found.time_averages.append(Subject(tally, average.name or average.value))
    for index, number in sorted(wiring.files.items(), key=lambda item: item[1]):
        if number not in found.files:
            node = net.nodes[index]
            kind = "await" if node.wait else node.kind
            found.files[number] = Subject(found.add(_level(), Tally()), node.name or "", number, kind)
    for index, node in enumerate(net.nodes):
        title = node_title(index, node)
        if node.collect:
            tally = found.add(Tally(), histogram=node.collect.histogram)
            found.observations[index] = Subject(tally, node.collect.name or title)
        if node.select and not node.serves:
            found.selects[index] = Subject(found.add(Tally()), title)
        for place in range(len(node.activities)):
            _add_activity(found, index, node, place)
    found.activities = dict(sorted(found.activities.items(), key=lambda item: item[1].number or math.inf))
    for number, (name, resource) in enumerate(net.resources.items(), 1):
        capacity = 1 if resource.capacity is None else resource.capacity
        found.resources[name] = Subject(found.add(_level(), _level(capacity), _level(capacity)), name, number)
    for number, (name, gate) in enumerate(net.gates.items(), 1):
        found.gates[name] = Subject(found.add(_level(), _level(gate.open)), name, number)
    altered = wiring.acted_on("alter")
    for name in filter(altered.__contains__, net.resources):
        found.utilisations[name] = Subject(found.add(Tally()), name)
    return found


def _add_activity(found: Statistics, index: int, node: Node, place: int) -> None:
    """Add the tallies of an activity. Those with one number are reported as one."""
    activity = node.activities[place]
    if not (activity.number or node.serves):
        return
    key = activity.number or (index, place)
    subject = found.activities.get(key) or Subject(
        found.add(_level(), _level()), node_title(index, node), activity.number
    )
    servers = node.servers if node.queue else (activity.servers or 1) * node.serves
    counted = node.queue and any(other.number == key for other in node.activities[:place])
    found.activities[key] = subject._replace(
        servers=subject.servers + (0 if counted else servers),
        takes_time=subject.takes_time or activity.duration is not None,
    )
