"""Clocks that run at different rates in different phases, so that no event is spent on a phase's end.

A unit's wear is a clock that runs in flight, and a mechanic's is one that runs on deck. The time at which a
life or a job runs out is then found by one look-up, however many phases lie between.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rmtools.files.errors import InputError, over_limit
from rmtools.jit.compiler import inlined
from rmtools.jit.records import Record, Table, blank_table, table_of
from rmtools.stochastic.arrays import Floats, Integers

MOST_SPANS = 2_000_000
_BUCKETS_PER_SPAN = 2


class Span(Record):
    """A stretch of time in which a clock runs."""

    start: float
    end: float
    rate: float
    first_reading: float
    last_reading: float
    label: int


class Clock(Record):
    """Clocks that differ only in offset share their spans, which keeps a staggered fleet in the cache."""

    offset: float
    """How much later than its spans say it runs."""
    origin: float
    """The time at which its first bucket starts."""
    total: float
    """Its last reading. A span that starts at infinity follows."""
    guide: int
    """Where its guides start: the first span to try for each bucket of time, then for each of readings."""
    buckets: int
    buckets_per_hour: float
    buckets_per_reading: float


class Clocks(NamedTuple):
    """Every clock of a model, with their spans and the guides that index those."""

    heads: Table[Clock]
    spans: Table[Span]
    guides: Integers


class ClockMaker:
    """Collects clocks and numbers them. Equal ones are made once."""

    def __init__(self) -> None:
        self._shapes: dict[bytes, int] = {}
        self._tables: list[Floats] = []
        self._clocks: dict[tuple[int, float], int] = {}
        self._spans = 0

    def shape(self, edges: Floats, rates: ArrayLike, labels: ArrayLike = 0, *, counted: bool = True) -> int:
        """Number the spans that have a rate, and a label, for the stretch between each two edges.

        Only those that are `counted` go towards the limit. The others are never more than a model's phases.
        """
        table = np.array(np.broadcast_arrays(edges[:-1], edges[1:], rates, labels), float)
        table = table[:, (table[2] > 0) & (table[1] > table[0])]
        number = self._shapes.setdefault(table.tobytes(), len(self._tables))
        if number == len(self._tables):
            self._tables.append(np.column_stack([table, [math.inf, math.inf, 1, 0]]))
            self._spans += table.shape[1] * counted
            if self._spans > MOST_SPANS:
                raise InputError.of(
                    over_limit("the schedules and duties are", MOST_SPANS, "spans"), ("days",)
                )
        return number

    def clock(self, shape: int, offset: float = 0.0) -> int:
        """Number the clock that runs through a shape's spans, later by an offset."""
        return self._clocks.setdefault((shape, offset), len(self._clocks))

    def finish(self) -> Clocks:
        """Return the clocks as the kernel's tables."""
        shapes, readings, guides, first = [], [], [], 0
        for start, end, rate, _ in self._tables:
            last_reading = np.cumsum((end[:-1] - start[:-1]) * rate[:-1])
            readings.append([np.append(0.0, last_reading), np.append(last_reading, math.inf)])
            buckets, origin = _BUCKETS_PER_SPAN * len(start), min(start[0], 0.0)
            head = {"origin": origin, "total": readings[-1][0][-1], "buckets": buckets}
            head["guide"] = 2 * _BUCKETS_PER_SPAN * first
            for name, marks in (
                ("buckets_per_hour", end[:-1] - origin),
                ("buckets_per_reading", last_reading),
            ):
                head[name] = buckets / max(marks[-1], 1e-200) if len(marks) else 1.0
                # The margin keeps a guide from passing a span whose end is rounded another way in the kernel.
                guides.append(first + np.searchsorted(marks * head[name], np.arange(buckets) - 1e-6))
            shapes.append(head)
            first += len(start)
        heads = (
            shapes[shape] | {"offset": offset, "origin": shapes[shape]["origin"] + offset}
            for shape, offset in self._clocks
        )
        names = ("start", "end", "rate", "label", "first_reading", "last_reading")
        columns = dict(zip(names, [*np.hstack(self._tables), *np.hstack(readings)], strict=True))
        return Clocks(table_of(Clock, heads), blank_table(Span, first, **columns), np.concatenate(guides))


@inlined
def span_index(clocks: Clocks, clock: int, time: float) -> int:
    """Return the first span that has not ended before a time."""
    head = clocks.heads[clock]
    bucket = int(min(max(time - head.origin, 0.0) * head.buckets_per_hour, head.buckets - 1))
    index = int(clocks.guides[head.guide + bucket])
    # One step is nearly always enough, and taken without a branch it costs no misprediction.
    index += clocks.spans[index].end + head.offset < time
    while clocks.spans[index].end + head.offset < time:
        index += 1
    return index


@inlined
def stretch(clocks: Clocks, clock: int, index: int) -> tuple[float, float, int]:
    """Return a span's start and end on this clock, and its label."""
    span, offset = clocks.spans[index], clocks.heads[clock].offset
    return span.start + offset, span.end + offset, span.label


@inlined
def stretch_at(clocks: Clocks, clock: int, time: float) -> tuple[float, float, int]:
    """Return the start, end and label of the first span that has not ended before a time."""
    return stretch(clocks, clock, span_index(clocks, clock, time))


@inlined
def reading(clocks: Clocks, clock: int, time: float) -> float:
    """Return how far a clock has run by a time."""
    return _read(clocks.spans[span_index(clocks, clock, time)], clocks.heads[clock].offset, time)


@inlined
def _read(span: Span, offset: float, time: float) -> float:
    start = span.start + offset
    return span.first_reading + span.rate * (time - start if time > start else 0.0)


@inlined
def resumes(clocks: Clocks, clock: int, time: float) -> float:
    """Return this time if the clock is running, or else the time at which it next starts."""
    return max(time, stretch_at(clocks, clock, time)[0])


@inlined
def after(clocks: Clocks, clock: int, time: float, amount: float) -> float:
    """Return when a clock will have run on by `amount` from a time, or infinity if it never does."""
    head, index = clocks.heads[clock], span_index(clocks, clock, time)
    target = _read(clocks.spans[index], head.offset, time) + amount
    if not target <= head.total:
        return math.inf
    bucket = int(min(target * head.buckets_per_reading, head.buckets - 1))
    index = max(index, int(clocks.guides[head.guide + head.buckets + bucket]))
    index += clocks.spans[index].last_reading < target
    while clocks.spans[index].last_reading < target:
        index += 1
    span = clocks.spans[index]
    return max(time, min(span.start + (target - span.first_reading) / span.rate, span.end) + head.offset)
