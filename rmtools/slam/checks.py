"""Mistakes in a network that take more than one statement to see."""

import math
from collections.abc import Iterator

from rmtools.files import limits
from rmtools.files.errors import Key, Problem, over_limit, suggestion
from rmtools.slam.expressions import NAMED, parse
from rmtools.slam.nodes import ROUNDING, Node
from rmtools.slam.schema import Controls, Net
from rmtools.slam.wiring import Wiring, queues_of, terms

_MOST_CELLS = 1_000_000


def network_problems(net: Net, events: int) -> Iterator[Problem]:
    """Yield a network's errors and warnings. The program behind it has `events` event routines."""
    wiring = Wiring(net)
    problems = [*_names(wiring), *_files(wiring), *_references(wiring), *_routes(wiring), *_ending(net)]
    takers = wiring.takers()
    for index, node in enumerate(net.nodes):
        key: Key = ("nodes", index)
        problems += [*_subject(wiring, node, key), *_branches(node, key), *_probabilities(node, key)]
        problems += _station(wiring, node, key, takers.get(index, []))
        if node.event and node.event > events:
            known = f"the launcher model has events 1 to {events}"
            unsupported = (
                "EVENT is not supported: it calls FORTRAN, and only `rmtools csrl` has such routines"
            )
            problems.append(Problem(known if events else unsupported, (*key, "event")))
    for key, controls in net.controls():
        problems += _controls(wiring, controls, key)
    histograms = [average.histogram for average in net.time_averages]
    histograms += [node.collect.histogram for node in net.nodes if node.collect]
    if sum(histogram.cells for histogram in histograms if histogram) > _MOST_CELLS:
        problems.append(Problem(over_limit("the histograms have", _MOST_CELLS, "cells"), ("nodes",)))
    yield from problems or _unused(wiring, events)


def _names(wiring: Wiring) -> Iterator[Problem]:
    labels = set()
    for index, node in enumerate(wiring.net.nodes):
        if node.name in labels:
            yield Problem(f"the label {node.name!r} is used twice", ("nodes", index, "name"))
        if node.name:
            labels.add(node.name)
    names = set()
    for section, declared in (("resources", wiring.net.resources), ("gates", wiring.net.gates)):
        for name in declared:
            if name.lower() in names:
                yield Problem(f"another resource or gate is called {name!r}", (section, name))
            names.add(name.lower())


def _files(wiring: Wiring) -> Iterator[Problem]:
    nodes = wiring.net.nodes
    owners: dict[int, int] = {}
    for index, number in wiring.files.items():
        owner = owners.setdefault(number, index)
        if owner != index and (nodes[index].queue or nodes[owner].queue):
            message = f"file {number} is used twice; a queue needs a file of its own"
            yield Problem(message, ("nodes", index, nodes[index].kind, "file"))


def _references(wiring: Wiring) -> Iterator[Problem]:
    net = wiring.net
    files = set(wiring.files.values())
    numbers = {activity.number for node in net.nodes for activity in node.activities}
    for key, term in terms(net):
        if term.head in NAMED and not wiring.named(term.text, NAMED[term.head]):
            yield _unknown(net, term.text, NAMED[term.head], key)
        elif term.head == "nnq" and term.operands[0].value not in files:
            yield Problem(f"no node uses file {term.operands[0].value:.0f}", key)
        elif term.head in ("nnact", "nncnt") and term.operands[0].value not in numbers:
            yield Problem(f"no activity has the number {term.operands[0].value:.0f}", key)


def _unknown(net: Net, name: str, kind: str, key: Key) -> Problem:
    known = [*(net.resources if "resource" in kind else ()), *(net.gates if "gate" in kind else ())]
    return Problem(f"no {kind} is called {name!r}{suggestion(name, known)}", key)


def _subject(wiring: Wiring, node: Node, key: Key) -> Iterator[Problem]:
    net, name, key = wiring.net, wiring.subject(node), (*key, node.kind)
    if name is None:
        if node.wait:
            yield _unknown(net, node.wait.name, "resource or gate", (*key, "name"))
        elif part := node.preempt or node.free or node.alter:
            yield _unknown(net, part.resource, "resource", (*key, "resource"))
        elif gate := node.open or node.close:
            yield _unknown(net, gate, "gate", key)
    elif node.wait and name in net.gates and node.wait.units != "1":
        yield Problem("a gate has no units", (*key, "units"))
    if node.preempt and node.preempt.priority and not node.preempt.priority.attribute:
        yield Problem("a pre-emption's priority is `low` or `high`", (*key, "priority"))
    if units := node.wait or node.free or node.alter:
        value = parse(units.units).constant
        if value is not None and not (value.is_integer() and (node.alter or value >= 0)):
            yield Problem(f"found {value:g}, expected a whole number of units", (*key, "units"))


def _exits(node: Node, key: Key) -> Iterator[tuple[Key, str | None, bool]]:
    """Yield each way out of a node: its key, its end label if any, and whether a server brings the entity."""
    for place, activity in enumerate(node.activities):
        yield (*key, "activities", place, "to"), activity.to, node.serves
    if not (node.activities or node.queue or node.select or node.match or node.terminate):
        yield key, None, False
    if node.overflow and node.overflow.balk:
        yield (*key, node.kind, "balk"), node.overflow.balk, False
    if node.preempt and node.preempt.send_to:
        yield (*key, "preempt", "send_to"), node.preempt.send_to, False
    for place, route in enumerate(node.match.routes if node.match else []):
        if route.to:
            yield (*key, "match", "routes", place, "to"), route.to, False


def _no_label(wiring: Wiring, label: str, key: Key) -> Problem:
    return Problem(f"no node has the label {label!r}{suggestion(label, wiring.labels)}", key)


def _routes(wiring: Wiring) -> Iterator[Problem]:
    nodes = wiring.net.nodes
    for index, node in enumerate(nodes):
        for key, label, served in _exits(node, ("nodes", index)):
            end = wiring.end_of(index, label)
            if end is None:
                if label:
                    yield _no_label(wiring, label, key)
            elif nodes[end].create or nodes[end].match or (nodes[end].select and nodes[end].serves):
                reason = "makes its own entities" if nodes[end].create else "takes entities only from queues"
                yield Problem(f"this leads to a {nodes[end].kind.upper()} node, which {reason}", key)
            elif (overflow := nodes[end].overflow) and overflow.block and not served:
                yield Problem("this leads to a node that blocks, and only a server can be blocked", key)


def _branches(node: Node, key: Key) -> Iterator[Problem]:
    kind = node.kind.upper()
    if node.take and (node.queue or node.select or node.match or node.terminate):
        yield Problem(f"a {kind} node takes no number of branches", (*key, "take"))
    if node.activities and (node.match or node.terminate):
        yield Problem(f"no activity can start at a {kind} node", (*key, "activities", 0))
    for place, activity in enumerate(node.activities):
        here = (*key, "activities", place)
        if (activity.servers or 1) > 1 and not node.serves:
            yield Problem("only an activity after a QUEUE or a SELECT node has servers", (*here, "servers"))
        if (parse(activity.duration or "0").constant or 0) < 0:
            yield Problem(
                f"found {activity.duration}, expected a duration of at least 0", (*here, "duration")
            )
        if node.queue and activity.servers and activity.servers != node.servers:
            yield Problem("a queue's activities share its servers, so they must agree on how many", here)
        if node.queue and place < len(node.activities) - 1 and not activity.given("probability", "condition"):
            yield Problem("several activities after a queue need probabilities; or use a SELECT node", here)
        by_chance = bool(node.select and node.select.server_rule == "prb")
        if node.select and (activity.condition or (activity.probability is not None) != by_chance):
            yield Problem("after a SELECT node there are no conditions, and probabilities go with PRB", here)
    if node.create and (parse(node.create.every or "0").constant or 0) < 0:
        yield Problem(f"found {node.create.every}, expected a time of at least 0", (*key, "create", "every"))
    for name in ("first", "later") if node.accumulate else ():
        needed = parse(getattr(node.accumulate, name)).constant
        if needed is not None and not (needed >= 1 and needed.is_integer()):
            yield Problem(
                f"found {needed:g}, expected a whole number of arrivals", (*key, "accumulate", name)
            )


def _probabilities(node: Node, key: Key) -> Iterator[Problem]:
    shares = {
        place: parse(activity.probability).constant
        for place, activity in enumerate(node.scaled_activities())
        if activity.probability
    }
    known = {place: share for place, share in shares.items() if share is not None}
    wrong = [place for place, share in known.items() if not 0 <= share <= 1]
    for place in wrong:
        message = f"found {known[place]:g}, expected a probability from 0 to 1"
        yield Problem(message, (*key, "activities", place, "probability"))
    total = sum(known.values())
    complete = len(known) == len(node.activities)
    if known and not wrong and (total > 1 + ROUNDING or (complete and total < 1 - ROUNDING)):
        message = f"the probabilities of this node's activities sum to {total:g}, not to 1"
        yield Problem(message, (*key, "activities", max(known), "probability"))


def _station(wiring: Wiring, node: Node, key: Key, takers: list[int]) -> Iterator[Problem]:
    key = (*key, node.kind)
    labels = queues_of(node)
    for label in labels:
        index = wiring.node(label)
        if index is None:
            yield _no_label(wiring, label, key)
        elif not wiring.net.nodes[index].queue:
            yield Problem(f"{label!r} is not a QUEUE node", key)
    if len({wiring.node(label) or label for label in labels}) < len(labels):
        yield Problem("a queue is named twice", key)
    if node.queue:
        if takers and node.activities:
            yield Problem("a queue that feeds a SELECT or MATCH node has no activities of its own", key)
        if node.queue.capacity is not None and node.queue.initial > node.queue.capacity:
            yield Problem(f"{node.queue.initial} entities do not fit in {node.queue.capacity} places", key)
        for label in node.queue.feeds:
            if wiring.node(label) not in takers:
                yield Problem(f"{label!r} is not a SELECT or MATCH node that takes from this queue", key)
    if node.select:
        assembles = node.select.queue_rule == "asm"
        if node.select.save and not assembles:
            yield Problem("a rule for saving attributes goes only with ASM", key)
        if node.serves and (node.select.block or node.select.balk):
            yield Problem("a SELECT node with servers neither blocks nor balks; its queues do", key)
        if not node.serves and (assembles or node.select.server_rule != "por"):
            yield Problem("this rule is for a SELECT node with activities after it", key)


def _controls(wiring: Wiring, controls: Controls, key: Key) -> Iterator[Problem]:
    files = set(wiring.files.values())
    for name in ("rankings", "entries"):
        for place, item in enumerate(getattr(controls, name)):
            if item.file not in files:
                yield Problem(f"no node uses file {item.file}", (*key, name, place, "file"))
    if not controls.variables.get("ii", 0.0).is_integer():
        yield Problem("II is a whole number", (*key, "variables", "ii"))
    streams = [seed.stream for seed in controls.seeds]
    for place, stream in enumerate(streams):
        if streams.index(stream) < place:
            yield Problem(f"stream {stream} has two seeds", (*key, "seeds", place))
    for label in controls.trace.nodes if controls.trace else []:
        if wiring.node(label) is None:
            yield _no_label(wiring, label, (*key, "trace"))


def _ending(net: Net) -> Iterator[Problem]:
    counts = net.counts().values()
    made = sum(node.create.limit or math.inf for node in net.nodes if node.create and node.create.every)
    for (key, _), stage in zip(net.controls(), net.stages(), strict=True):
        start, end = stage.start or 0.0, stage.end
        if end is None and min([made, *counts]) > limits.EVENTS_PER_RUN:
            cure = (
                f"give an end time (INIT), or a TERMINATE count within the limit of {limits.EVENTS_PER_RUN}"
            )
            yield Problem(f"the run would never end; {cure}", (*key, "end"))
        if end is not None and end <= start:
            yield Problem(
                f"the run ends at {end:g}, which is not after its start at {start:g}", (*key, "end")
            )
        for name, monitors in (("clear", stage.clear), ("summaries", stage.summaries)):
            for place, times in enumerate(monitors):
                if times.first is not None and not start <= times.first <= (end or math.inf):
                    message = f"time {times.first:g} is outside the run"
                    yield Problem(message, (*key, name, place), warning=times.first > start)
        for index, node in enumerate(net.nodes):
            if node.create and node.create.first is not None and node.create.first < start:
                yield Problem(
                    f"this is before the run's start at {start:g}", ("nodes", index, "create", "first")
                )


def _unused(wiring: Wiring, events: int) -> Iterator[Problem]:
    net = wiring.net
    entered = {entry.file for _, controls in net.controls() for entry in controls.entries}
    reached: set[int | None] = {index for index, file in wiring.files.items() if events or file in entered}
    for index, node in enumerate(net.nodes):
        reached.update(wiring.end_of(index, label) for _, label, _ in _exits(node, ()))
        if node.create or node.match or (node.select and node.serves) or (node.queue and node.queue.initial):
            reached.add(index)
        elif node.select:
            reached.update(map(wiring.node, node.select.queues))
    for index in range(len(net.nodes)):
        if index not in reached:
            yield Problem("no entity can reach this node", ("nodes", index), warning=True)
    used = {wiring.subject(node) for node in net.nodes}
    files = set(wiring.files.values())
    for section, names in (("resources", net.resources), ("gates", net.gates)):
        for name in names:
            if name not in used:
                yield Problem("no node uses it", (section, name), warning=True)
            elif idle := [number for number in wiring.declared(name).files if number not in files]:
                yield Problem(f"no node uses file {idle[0]}", (section, name), warning=True)
