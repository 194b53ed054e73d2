"""Whether a run that has been paused can ever end, by reachability analysis from its present state.

The nodes that entities may still come to, and bounds on the variables, grow together to a fixed point. Every
doubt is settled in favour of the run.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from rmtools.slam.expressions import Term, parse, parse_assignment
from rmtools.slam.kernel.state import AVAILABLE, II, NONE, Clock, Simulation
from rmtools.slam.nodes import Activity, Node
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.intervals import ANYTHING, Interval, bounds
from rmtools.slam.wiring import queues_of

Variable = tuple[str, int | None]
"""II, or XX or ATRIB with its index. None stands for an index that is computed."""

_CHANGES_BEFORE_WIDENING = 3
_VARIABLES = ("ii", "xx", "atrib")
_STATE = (*_VARIABLES, "tnow", "nnq", "nnact", "nncnt", "nnrsc", "nruse", "nngat")
_RELEASING = ("open", "free", "alter", "preempt")
_POPULATION = 1000
"""More entities than this show a source's rate; so few make a closed network that soon settles."""


def can_never_end(program: Program, sim: Simulation, clock: Clock) -> bool:
    """Return whether no TERMINATE count can be reached, and nothing else will end the run in time."""
    if any(node.event for node in program.nodes):
        # The caller's events may move any entity anywhere.
        return False
    future = _Future(program, sim, clock)
    return future.reached.isdisjoint(program.net.counts()) and future.keeps_its_pace()


def _variable(term: Term) -> Variable:
    index = term.operands[0].constant if term.operands else 0
    return term.head, None if index is None else int(index)


class _Future:
    """An over-approximation of all that may yet happen in a run."""

    def __init__(self, program: Program, sim: Simulation, clock: Clock) -> None:
        self.program, self.nodes, self.sim, self.clock = program, program.net.nodes, sim, clock
        entities, rows = np.asarray(sim.entities), np.asarray(sim.nodes)
        self.live = np.flatnonzero(entities["serial"])
        moving = entities[np.setdiff1d(self.live, rows["held"])]
        # An entity that was pre-empted goes on from the end of its activity.
        resuming = {program.activities[index].end for index in set(moving["interrupted"].tolist()) - {NONE}}
        self.reached = {node for node in {*moving["node"].tolist(), *resuming} if node >= 0}
        self.arrivals = rows["count"]
        self.known: dict[Variable, Interval] = {}
        self.changes: Counter[Variable] = Counter()
        self.drifting: set[str] = {"tnow", "nnq", "nnact", "nncnt", "nnrsc", "nruse"}
        """The kinds of value that may creep in one direction, and so change the run's course later."""
        self.has_exit = False
        size = None
        while size != (size := (len(self.reached), self.changes.total())):
            self._spread()

    def keeps_its_pace(self) -> bool:
        """Return whether events will go on coming fast enough to pass the limit before the end time."""
        clock = self.clock
        creators = {index: create for index in self.reached if (create := self.nodes[index].create)}
        sources = {index: one.every for index, one in creators.items() if one.every and not one.limit}
        if clock.end == math.inf and sources:
            return True
        is_steady = self.drifting.isdisjoint(term.head for term in self._controls())
        if is_steady and not (creators or self.has_exit):
            return len(self.live) <= _POPULATION
        # A burst may have set the pace so far, so only what the lasting sources made is projected.
        made = sum(
            int(self.arrivals[index]) for index, every in sources.items() if self._is_constant_law(every)
        )
        events_each = min(clock.events / clock.serial, len(self.reached)) if is_steady else 1.0
        to_come = made * events_each * (clock.end - clock.now) / (clock.now - clock.start or math.inf)
        return made > _POPULATION and to_come > 2 * clock.most_events

    def _is_constant_law(self, text: str) -> bool:
        """Return whether an expression depends on nothing that can change."""
        spans = (bounds(term, self._span) for term in parse(text).walk() if term.head in _STATE)
        return all(span.low == span.high for span in spans)

    def _controls(self) -> Iterator[Term]:
        """Yield every term that may yet decide where an entity goes, or when."""
        for node in (self.nodes[index] for index in self.reached):
            part = node.wait or node.free or node.alter
            texts = [node.create and node.create.every, part and part.units]
            texts += [node.accumulate.first, node.accumulate.later] if node.accumulate else []
            for activity in self._open_activities(node):
                is_sure = activity.condition and self._bounds(activity.condition).low
                texts += [activity.duration, activity.probability, None if is_sure else activity.condition]
            yield from (term for text in texts if isinstance(text, str) for term in parse(text).walk())

    def _spread(self) -> None:
        """Follow every way out of every node that is reached."""
        self.changers = {(self.program.nodes[i].resource, self.nodes[i].kind) for i in self.reached}
        takers = self.program.wiring.takers()
        pending = sorted(self.reached, reverse=True)
        while pending:
            index = pending.pop()
            self._act(self.nodes[index])
            for end in (*self._ends(index), *takers.get(index, [])):
                self.has_exit |= end is None
                if end is not None and end not in self.reached:
                    self.reached.add(end)
                    pending.append(end)

    def _ends(self, index: int) -> Iterator[int | None]:
        """Yield the nodes that an entity may go on to. None is out of the network, or a wait for good."""
        node, wiring = self.nodes[index], self.program.wiring
        if node.overflow and node.overflow.balk:
            yield wiring.node(node.overflow.balk)
        if node.preempt and node.preempt.send_to:
            yield wiring.node(node.preempt.send_to)
        queues = [wiring.node(label) for label in queues_of(node)]
        if node.select and not node.serves:
            yield from queues
        needs_all = node.match or (node.select and node.select.queue_rule == "asm")
        if node.terminate or (needs_all and not self.reached.issuperset(queues)) or self._is_shut(index):
            yield None
            return
        if node.match:
            yield from (wiring.node(route.to) if route.to else None for route in node.match.routes)
        elif node.activities:
            yield from (wiring.end_of(index, activity.to) for activity in self._open_activities(node))
        elif not (node.queue or node.select):
            yield wiring.end_of(index, None)
        if self._may_lose_entities(node):
            yield None

    def _may_lose_entities(self, node: Node) -> bool:
        """Return whether a node may take entities out of circulation, or keep them waiting for good."""
        # It takes two resources, or a gate, to make a deadlock.
        may_deadlock = (node.wait or node.preempt) and (
            len(self.program.resources) > 1 or self.program.net.gates
        )
        waits_on_others = may_deadlock or node.accumulate or node.match or node.select
        file = node.queue or node.wait
        is_short = (file and file.capacity is not None) or (node.queue and not node.activities)
        conditions = [activity.condition for activity in node.activities]
        return bool(
            waits_on_others or is_short or (any(conditions) and not any(map(self._is_sure, node.activities)))
        )

    def _is_sure(self, activity: Activity) -> bool:
        return not activity.probability and bool(
            not activity.condition or self._bounds(activity.condition).low
        )

    def _open_activities(self, node: Node) -> Iterator[Activity]:
        """Yield the activities that an entity may take from a node."""
        room = 1 if node.queue else node.take or len(node.activities)
        for activity in node.activities:
            test = activity.condition or activity.probability
            if room and (not test or self._bounds(test).high > 0):
                yield activity
                room -= self._is_sure(activity)

    def _is_shut(self, index: int) -> bool:
        """Return whether nothing can get past an AWAIT node."""
        wait, resource = self.nodes[index].wait, self.program.nodes[index].resource
        if not wait or any((resource, kind) in self.changers for kind in _RELEASING):
            return False
        available = np.asarray(self.sim.tallies)["value"][self.program.resources[resource].tally + AVAILABLE]
        return bool(available < self._bounds(wait.units).low)

    def _act(self, node: Node) -> None:
        """Take in what a node may do to the variables."""
        for target, value in map(parse_assignment, node.assign or []):
            span = bounds(value, self._span)
            # II keeps the whole part, which is nearer to zero.
            self._assign(_variable(target), span.hull(Interval(0, 0)) if target.head == "ii" else span)
            if any(term.head in _STATE for term in value.walk()):
                self.drifting.add(target.head)
        if node.create and node.create.mark:
            self._assign(("atrib", node.create.mark), Interval(self.clock.now, math.inf))
            self.drifting.add("atrib")
        if node.preempt and node.preempt.remaining:
            self._assign(("atrib", node.preempt.remaining), ANYTHING)
        merging = node.accumulate or node.select
        if merging and merging.save and merging.save.rule in ("sum", "product"):
            self._assign(("atrib", None), ANYTHING)
            self.drifting.add("atrib")

    def _assign(self, variable: Variable, span: Interval) -> None:
        if variable[1] is None:
            self.changes[variable] = 1
            return
        old = self._held(variable)
        if (new := old.hull(span)) != old:
            self.changes[variable] += 1
            if self.changes[variable] > _CHANGES_BEFORE_WIDENING:
                new = Interval(
                    *(now if now == was else far for now, was, far in zip(new, old, ANYTHING, strict=True))
                )
            self.known[variable] = new

    def _held(self, variable: Variable) -> Interval:
        kind, index = variable
        if index is None or self.changes[kind, None]:
            return ANYTHING
        if variable not in self.known:
            # A new entity's attributes are 0.
            is_global = kind != "atrib"
            values = (
                self.sim.memory[[II + index]]
                if is_global
                else np.append(self.sim.attributes[self.live, index], 0)
            )
            self.known[variable] = Interval(float(values.min()), float(values.max()))
        return self.known[variable]

    def _span(self, term: Term) -> Interval:
        return (
            Interval(self.clock.now, self.clock.end) if term.head == "tnow" else self._held(_variable(term))
        )

    def _bounds(self, text: str) -> Interval:
        return bounds(parse(text), self._span)
