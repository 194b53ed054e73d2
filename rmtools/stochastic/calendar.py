"""The event calendar: a binary heap of numbered slots, each with at most one event booked.

Events at one time come in order of `rank`: the slot's own number gives a fixed order, and a running count
gives first in, first out.
"""

import math
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import inlined
from rmtools.stochastic.arrays import Floats, Integers

_UNBOOKED = -1


class Calendar(NamedTuple):
    """A binary heap whose entries can be found, moved and removed by slot."""

    times: Floats
    ranks: Integers
    slots: Integers
    """These three are in heap order."""
    positions: Integers
    """Where each slot is in the heap."""
    size: Integers


def new_calendar(slots: int) -> Calendar:
    """Return an empty calendar with so many slots."""
    room = max(slots, 1)
    return Calendar(
        np.zeros(room),
        np.zeros(room, np.int64),
        np.zeros(room, np.int64),
        np.full(room, _UNBOOKED, np.int64),
        np.zeros(1, np.int64),
    )


@inlined
def clear(calendar: Calendar) -> None:
    """Cancel every event."""
    for position in range(calendar.size[0]):
        calendar.positions[calendar.slots[position]] = _UNBOOKED
    calendar.size[0] = 0


@inlined
def next_time(calendar: Calendar) -> float:
    """Return the time of the earliest event; infinite when there is none."""
    return float(calendar.times[0]) if calendar.size[0] else math.inf


@inlined
def next_slot(calendar: Calendar) -> int:
    """Return the slot of the earliest event. It stays booked until it is booked again or cancelled."""
    return int(calendar.slots[0])


@inlined
def booked_time(calendar: Calendar, slot: int) -> float:
    """Return the time of a slot's event; infinite when it has none."""
    position = calendar.positions[slot]
    return math.inf if position == _UNBOOKED else float(calendar.times[position])


@inlined
def book(calendar: Calendar, slot: int, time: float, rank: int) -> None:
    """Book a slot's event, in place of any that it had."""
    position = calendar.positions[slot]
    if position == _UNBOOKED:
        position = calendar.size[0]
        calendar.size[0] += 1
    _settle(calendar, position, slot, time, rank)


@inlined
def cancel(calendar: Calendar, slot: int) -> None:
    """Remove a slot's event, if it has one."""
    position = calendar.positions[slot]
    if position != _UNBOOKED:
        calendar.positions[slot] = _UNBOOKED
        last = calendar.size[0] - 1
        calendar.size[0] = last
        if position != last:
            _settle(calendar, position, calendar.slots[last], calendar.times[last], calendar.ranks[last])


@inlined
def _settle(calendar: Calendar, position: int, slot: int, time: float, rank: int) -> None:
    """Move the gap at `position` up or down to where this event belongs, and put it there."""
    times, ranks, slots, positions, size = calendar
    while position > 0:
        parent = (position - 1) >> 1
        if times[parent] < time or (times[parent] == time and ranks[parent] <= rank):
            break
        times[position], ranks[position], slots[position] = times[parent], ranks[parent], slots[parent]
        positions[slots[position]] = position
        position = parent
    count = size[0]
    while 2 * position + 1 < count:
        child = 2 * position + 1
        if child + 1 < count:
            left, right = times[child], times[child + 1]
            child += (right < left) | ((right == left) & (ranks[child + 1] < ranks[child]))
        if time < times[child] or (time == times[child] and rank <= ranks[child]):
            break
        times[position], ranks[position], slots[position] = times[child], ranks[child], slots[child]
        positions[slots[position]] = position
        position = child
    times[position], ranks[position], slots[position] = time, rank, slot
    positions[slot] = position
