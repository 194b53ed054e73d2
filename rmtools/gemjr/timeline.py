"""The mission as arrays. A moment is a leg and an offset into it, since a boundary belongs to two legs."""

import bisect
import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rmtools.gemjr.decomposition.stage import Schedule
from rmtools.markov.effort import TooLargeError
from rmtools.stochastic.arrays import Flags, Floats, Integers

_MOST_PIECES = 200_000


class Moments(NamedTuple):
    """Points of the mission, each a leg and the time since its start."""

    legs: Integers
    offsets: Floats

    def take(self, which: Integers | Flags | slice) -> "Moments":
        """Return some of the moments."""
        return Moments(self.legs[which], self.offsets[which])

    @property
    def keys(self) -> NDArray[np.complex128]:
        """The moments as complex numbers, which sort by their real part and then their imaginary one."""
        return self.legs + 1j * self.offsets


class Pieces(NamedTuple):
    """The legs cut at some moments. A piece holds its end but not its start."""

    starts: Moments
    durations: Floats

    def locate(self, moments: Moments) -> Integers:
        """Return the piece that holds each moment."""
        keys = self.starts.keys
        return np.maximum(np.searchsorted(keys, moments.keys) - 1, np.searchsorted(keys, moments.legs))


def _decimal(time: float) -> Decimal:
    """Return a time as it was written, so that three tests 0.1 apart fall on a boundary at 0.3."""
    return Decimal(repr(float(time)))


@dataclass(frozen=True, eq=False)
class Timeline:
    """The legs of a mission. Each is one pass through a phase, or part of one."""

    steps: Integers
    """Which of the listed phases each leg flies."""
    durations: Floats
    renewing: Flags
    """Whether its renewals happen: not at time 0, nor where a leg is only the rest of a phase."""
    is_endless: bool = False
    """Whether its one leg stands for the long run, in a model with no phases."""

    @classmethod
    def of(cls, durations: Iterable[float], cycles: int = 1) -> Self:
        """Return the timeline of some phases, flown so many times. With no phases it is endless."""
        listed = np.array(list(durations), float)
        if not len(listed):
            return cls(np.zeros(1, int), np.zeros(1), np.zeros(1, bool), is_endless=True)
        if len(listed) * cycles > _MOST_PIECES:
            raise TooLargeError(f"more than {_MOST_PIECES:,} phases")
        legs = np.arange(len(listed) * cycles)
        return cls(legs % len(listed), np.tile(listed, cycles), legs > 0)

    def __len__(self) -> int:
        return len(self.steps)

    @functools.cached_property
    def boundaries(self) -> list[Decimal]:
        """The exact times of each leg's start, and of the mission's end."""
        times = [Decimal(0)]
        for duration in self.durations.tolist():
            times.append(times[-1] + _decimal(duration))
        return times

    @functools.cached_property
    def times(self) -> Floats:
        """The boundaries in floating point."""
        return np.array(self.boundaries, float)

    @property
    def length(self) -> float:
        """The mission's length."""
        return float(self.times[-1])

    def time_of(self, moments: Moments) -> Floats:
        """Return times to eight digits of the mission's length, so that just after a jump is at it."""
        digits = 7 - np.floor(np.log10(self.length or 1.0))
        return np.round(self.times[moments.legs] + moments.offsets, int(np.clip(digits, -300, 300)))

    @functools.cached_property
    def ends(self) -> Moments:
        """The last moment of each leg."""
        return Moments(np.arange(len(self)), self.durations)

    def by_step(self, legs: Integers) -> Iterator[tuple[int, Integers]]:
        """Yield each listed phase, with the places in `legs` that fly it."""
        return groups(self.steps[legs])

    def tests(self, schedule: Schedule) -> Moments:
        """Return the moments of some tests. One on a boundary starts the next leg that has any length."""
        first, interval = _decimal(schedule.first_time), _decimal(schedule.interval)
        times, legs, offsets = self.boundaries, list[int](), list[float]()
        if (times[-1] - first) / interval > _MOST_PIECES:
            raise TooLargeError(f"more than {_MOST_PIECES:,} inspections")
        while (time := first + len(legs) * interval) < times[-1]:
            legs.append(leg := bisect.bisect_right(times, time) - 1)
            offsets.append(float(time - times[leg]))
        return Moments(np.array(legs, int), np.array(offsets, float))

    def pieces(self, cuts: Iterable[Moments]) -> Pieces:
        """Return the legs cut at some moments."""
        inside = [cut.take(cut.offsets < self.durations[cut.legs]).keys for cut in cuts]
        keys = np.sort(np.concatenate([np.arange(len(self), dtype=complex), *inside]))
        keys = keys[np.append(True, keys[1:] != keys[:-1])]
        legs, offsets = keys.real.astype(int), keys.imag
        last = np.append(legs[1:] != legs[:-1], True)
        return Pieces(
            Moments(legs, offsets), np.where(last, self.durations[legs], np.roll(offsets, -1)) - offsets
        )

    def between(self, first: float, last: float) -> tuple["Timeline", int]:
        """Return the timeline up to `last`, with a leg that starts at `first`, and that leg's number."""
        start, end = _decimal(first), _decimal(last)
        rows: list[tuple[int, float, bool]] = []
        opening = None
        for leg, (since, until) in enumerate(zip(self.boundaries, self.boundaries[1:], strict=False)):
            step, renewing = int(self.steps[leg]), bool(self.renewing[leg])
            if since >= end and until > since and opening is not None:
                break
            if opening is None and since < start and (start < until or start == end == until):
                rows.append((step, float(start - since), renewing))
                since, renewing = start, False
            opening = len(rows) if opening is None and since >= start else opening
            rows.append((step, float(min(until, end) - since), renewing))
            if until > end:
                break
        assert opening is not None
        steps, durations, renewals = map(np.array, zip(*rows, strict=True))
        return Timeline(steps, durations, renewals), opening


def groups(values: Integers) -> Iterator[tuple[int, Integers]]:
    """Yield each value, with the places that hold it."""
    if len(values) and values.min() == values.max():
        yield int(values[0]), np.arange(len(values))
    elif len(values):
        order = np.argsort(values, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(values[order])) + 1):
            yield int(values[places[0]]), places
