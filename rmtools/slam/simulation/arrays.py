"""Compile a network to the kernel's tables."""

import functools
import math
from collections.abc import Iterable

from rmtools.files import limits
from rmtools.slam import nodes as statements
from rmtools.slam.expressions import SAMPLERS, parse
from rmtools.slam.kernel.state import (
    FIRST_FILE,
    NONE,
    UNLIMITED,
    Activity,
    Chain,
    Clock,
    Duty,
    Kind,
    Monitor,
    Node,
    Resource,
    Rule,
    Start,
)
from rmtools.slam.schema import Net, SlamModel
from rmtools.slam.simulation.assembler import Assembler
from rmtools.slam.simulation.statistics import statistics_of
from rmtools.slam.simulation.streams import USUAL_SEEDS, stream_plans
from rmtools.slam.wiring import Wiring, highest_attribute, queues_of, terms

# What SLAM allowed, and so the least that a computed index can count on.
_USUAL_SIZE = 100
_EVENTS_TO_DRAIN = 20_000_000
# More, since a count may be of something rare.
_EVENTS_TO_COUNT = 50_000_000
_EVENTS_TO_DOUBT = 4_000_000
_EVENTS_PER_ENTITY = 1000
# So few entities are taken to fill a closed network, not to feed an open one that will dry up.
_POPULATION = 1000
_STRAIGHT_ON = statements.Activity()


class Program:
    """The tables as lists of rows, which a caller with events of its own may still add to.

    `stage` counts the SIMULATE statements that have taken effect. `model` settles the random streams.
    """

    def __init__(self, net: Net, model: SlamModel, stage: int = 0) -> None:
        self.stage = stage
        self.net = net.stages()[stage]
        self.wiring = Wiring(self.net)
        self.statistics = statistics_of(self.wiring)
        every_term = [term for _, term in terms(net)]
        indices = [term.operands[0].value or _USUAL_SIZE for term in every_term if term.head == "xx"]
        computed = any(term.head == "atrib" and term.operands[0].constant is None for term in every_term)
        self.attributes = max(highest_attribute(net), _USUAL_SIZE * computed)
        tally_of = functools.partial(self.statistics.tally_of, self.wiring)
        self.code = Assembler(int(max([_USUAL_SIZE, *indices])), self.attributes, tally_of)
        for name, value in self.net.variables.items():
            self.code.memory[self.code.place(parse(name)) or 0] = value
        streams = [int(term.operands[-1].value) for term in every_term if term.head in SAMPLERS]
        self.streams = stream_plans(
            net, stage, max([len(USUAL_SEEDS), *streams]), original=model.uses_original_streams
        )
        self.links: list[int] = []
        self.chain_of = {number: FIRST_FILE + place for place, number in enumerate(self.statistics.files)}
        self.chains = self._chains()
        self._resource_rows = {name: row for row, name in enumerate([*net.resources, *net.gates])}
        self.ledgers = {name: row for row, name in enumerate(self.wiring.acted_on("preempt"))}
        self.resources = [self._resource(name) for name in self._resource_rows]
        self._takers = self.wiring.takers()
        self.activities: list[Activity] = []
        self.nodes = [self._node(index, node) for index, node in enumerate(net.nodes)]
        self.starts = self._starts()
        self.monitors = self._monitors()
        self.clock = self._clock(model.stream_seed)

    def _linked(self, rows: Iterable[int]) -> tuple[int, int]:
        first = len(self.links)
        self.links += rows
        return first, len(self.links)

    def _row(self, label: str | None) -> int:
        index = self.wiring.node(label) if label else None
        return NONE if index is None else index

    def _chains(self) -> list[Chain]:
        chains = [Chain() for _ in range(FIRST_FILE)] + [
            Chain(file.tally) for file in self.statistics.files.values()
        ]
        for ranking in self.net.rankings:
            chain = chains[self.chain_of[ranking.file]]
            chain.rule, chain.attribute = _rule(ranking.rule), ranking.attribute or 0
        return chains

    def _resource(self, name: str) -> Resource:
        subject = self.statistics.resources.get(name) or self.statistics.gates[name]
        files = self._linked(self.chain_of[number] for number in self.wiring.files_of(name))
        row = Resource(
            subject.tally, *files, is_gate=name in self.net.gates, ledger=self.ledgers.get(name, NONE)
        )
        if utilisation := self.statistics.utilisations.get(name):
            row.utilisation = utilisation.tally
        return row

    def _node(self, index: int, node: statements.Node) -> Node:
        kind = node.kind
        row = Node(Kind["GOON" if kind == "event" else kind.upper()], node.event or 0, servers=node.servers)
        row.take = 1 if node.queue else node.take or UNLIMITED
        row.by_chance = any(activity.probability for activity in node.activities)
        row.first_activity = len(self.activities)
        # A node with no activity leads on by one that takes no time.
        leads_on = kind not in ("queue", "select", "match", "terminate")
        row.is_direct = leads_on and not node.activities
        for place, activity in enumerate(node.scaled_activities() or [_STRAIGHT_ON] * leads_on):
            self.activities.append(self._activity(index, node, place, activity))
        row.end_activity = len(self.activities)
        if index in self.wiring.files:
            number = self.wiring.files[index]
            row.file, row.tally = self.chain_of[number], self.statistics.files[number].tally
        if overflow := node.overflow:
            row.block, row.diversion = overflow.block, self._row(overflow.balk)
        if (waiting := node.queue or node.wait) and waiting.capacity is not None:
            row.capacity = waiting.capacity
        if name := self.wiring.subject(node):
            row.resource = self._resource_rows[name]
        self._fill_station(row, index, node)
        self._fill_action(row, index, node)
        return row

    def _activity(
        self, index: int, node: statements.Node, place: int, activity: statements.Activity
    ) -> Activity:
        end = self.wiring.end_of(index, activity.to)
        subject = self.statistics.activities.get(activity.number or (index, place))
        return Activity(
            source=index,
            end=NONE if end is None else end,
            duration=self.code.expression(activity.duration),
            condition=self.code.expression(activity.condition),
            probability=self.code.expression(activity.probability),
            servers=(activity.servers or 1) * node.serves,
            tally=subject.tally if subject else NONE,
        )

    def _fill_station(self, row: Node, index: int, node: statements.Node) -> None:
        if node.queue:
            row.first_link, row.end_link = self._linked(self._takers.get(index, []))
        elif select := node.select:
            row.first_link, row.end_link = self._linked(map(self._row, select.queues))
            row.rule, row.server_rule = _rule(select.queue_rule), _rule(select.server_rule)
            save = select.save or statements.Saving(rule="first")
            row.save, row.attribute = _rule(save.rule), save.attribute or 0
            row.tally = NONE if node.serves else self.statistics.selects[index].tally
        elif node.match:
            labels = (label for route in node.match.routes for label in (route.queue, route.to))
            row.first_link, row.end_link = self._linked(map(self._row, labels))
            row.attribute = node.match.attribute
        elif preempt := node.preempt:
            row.diversion, row.remaining = self._row(preempt.send_to), preempt.remaining or 0
            if preempt.priority:
                row.rule, row.attribute = _rule(preempt.priority.rule), preempt.priority.attribute or 0

    def _fill_action(self, row: Node, index: int, node: statements.Node) -> None:
        if create := node.create:
            row.code, row.attribute = self.code.expression(create.every), create.mark or 0
            row.capacity = create.limit or UNLIMITED
        elif node.assign:
            row.code = self.code.assignments(node.assign)
        elif collect := node.collect:
            value = collect.value or (f"tnow-atrib({collect.since})" if collect.since else "tnow")
            row.code, row.rule = self.code.expression(value), _rule(collect.times or "all")
            row.tally = self.statistics.observations[index].tally
        elif merge := node.accumulate:
            row.code, row.later_code = self.code.expression(merge.first), self.code.expression(merge.later)
            row.save, row.attribute = _rule(merge.save.rule), merge.save.attribute or 0
        elif change := node.wait or node.free or node.alter:
            row.code = self.code.expression(change.units)
        elif node.terminate:
            row.capacity = node.terminate.count or UNLIMITED

    def node_of_file(self, number: int) -> int:
        """Return the first node that uses a file."""
        return next(index for index, file in self.wiring.files.items() if file == number)

    def _starts(self) -> list[Start]:
        net, now = self.net, self.net.start or 0.0
        loaded = {
            index: node.queue.initial
            for index, node in enumerate(net.nodes)
            if node.queue and node.queue.initial
        }
        starts = []
        # Entities cannot be waiting while a server is idle, so those servers get entities of their own.
        for index, node in enumerate(net.nodes):
            feeding = [index] if node.queue else [self._row(label) for label in queues_of(node)]
            waiting = [queue for queue in feeding if queue in loaded]
            if node.select and node.select.queue_rule == "asm":
                starts += [Start(queue, now, node.servers) for queue in waiting if waiting == feeding]
            else:
                starts += [Start(queue, now, node.servers) for queue in waiting[:1]]
        starts += [Start(index, now, count) for index, count in loaded.items()]
        for entry in net.entries:
            values = self.code.store(entry.attributes)
            starts.append(Start(self.node_of_file(entry.file), now, 1, values, len(entry.attributes)))
        creators = [(index, node.create.first) for index, node in enumerate(net.nodes) if node.create]
        return starts + [Start(index, now if first is None else first) for index, first in creators]

    def _monitors(self) -> list[Monitor]:
        """Return the monitors in the order in which they act at one time, the plots first."""
        start = self.net.start or 0.0
        monitors = []
        for plot in self.net.plots:
            curves = self._linked(self.code.expression(curve.value) for curve in plot.curves)
            first = start if plot.first is None else max(plot.first, start)
            monitors.append(Monitor(Duty.SAMPLE, first, plot.every, _or_never(plot.last), *curves))
        for duty, schedule in ((Duty.SUMMARY, self.net.summaries), (Duty.CLEAR, self.net.clear)):
            for times in schedule:
                monitors.append(
                    Monitor(duty, start if times.first is None else times.first, _or_never(times.every))
                )
        return monitors

    def _clock(self, seed: int) -> Clock:
        net, tallies = self.net, self.statistics.tallies
        for subject, average in zip(self.statistics.time_averages, net.time_averages, strict=True):
            tallies[subject.tally].code = self.code.expression(average.value)
        span = net.start or 0.0, _or_never(net.end)
        clock = Clock(seed, *span, limits.EVENTS_PER_RUN, *_pace(net), len(net.time_averages), len(tallies))
        if net.counts() or net.end is not None:
            clock.doubt_after = _EVENTS_TO_DOUBT
        if trace := net.trace:
            clock.trace_from = -math.inf if trace.first is None else trace.first
            clock.trace_to = _or_never(trace.last)
            clock.first_shown, clock.end_shown = self._linked(map(self.code.expression, trace.values))
            for index in map(self._row, trace.nodes) if trace.nodes else range(len(self.nodes)):
                self.nodes[index].traced = 1
        return clock


def _pace(net: Net) -> tuple[int, bool]:
    """Return the clock's patience, and whether events come steadily until the end time or the count."""
    made = sum(node.create.limit or 1 for node in net.nodes if node.create)
    steady = made <= _POPULATION and (net.end is not None or bool(net.counts()))
    if net.end is not None:
        return limits.EVENTS_PER_RUN, steady
    # It may end by running out of entities, so each of them is allowed a long life.
    patience = (_EVENTS_TO_COUNT if net.counts() else _EVENTS_TO_DRAIN) + _EVENTS_PER_ENTITY * made
    return min(limits.EVENTS_PER_RUN, patience), steady


def _rule(word: str) -> Rule:
    return Rule[word.upper()]


def _or_never(time: float | None) -> float:
    return math.inf if time is None else time
