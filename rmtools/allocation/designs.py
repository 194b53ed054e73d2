"""Sets of partial designs, and the one step of the search: add a member, and keep the Pareto front.

The members of a group are added from the last to the first. What the earlier ones will leave to be met is not
known yet, so a partial design carries its chance of failing each thing that may be left: one chance in a
series or a parallel group, a few in a bridge. The group's unreliability rises with each, so a design that
uses no less of anything than another, and has no lower chance, can never lead to a better answer.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from rmtools.allocation.effort import Effort
from rmtools.allocation.pareto import BATCH, ParetoFilter, mixed_order
from rmtools.stochastic.arrays import Floats, Integers

Filling = dict[int, tuple[int, ...]]
"""For each slot, the count of each of its choices."""

MET, FAILED = -2, -1

_STEPS_PER_FILTER = 10_000


class Level(NamedTuple):
    """One member's place in a group. For each thing that may be left to meet before it, what is left after it
    if it is up and if it is down: a column of the later members' chances, or `MET` or `FAILED`."""

    if_up: tuple[int, ...]
    if_down: tuple[int, ...]

    def chances(self, later: Floats, member: Floats) -> Floats:
        """Return the chances of failing, along the last axis, from the later members' and this one's."""
        ends = np.broadcast_to([0.0, 1.0], (*later.shape[:-1], 2))
        outcomes = np.concatenate([later, ends], axis=-1)
        # Nothing is subtracted from a chance of failing, so a tiny one keeps its digits.
        chances: Floats = (1 - member) * outcomes[..., self.if_up] + member * outcomes[..., self.if_down]
        return chances


@dataclass(frozen=True)
class Origin:
    """What each design of a set is made of: counts of parts, and rows of earlier sets."""

    counts: tuple[tuple[int, Integers], ...] = ()
    sources: tuple[tuple["Origin", Integers], ...] = ()

    def filling(self, row: int) -> Filling:
        """Return the parts of one design, by following its sources back."""
        filling: Filling = {}
        pending = [(self, row)]
        while pending:
            origin, row = pending.pop()
            filling.update((slot, tuple(counts[row].tolist())) for slot, counts in origin.counts)
            pending.extend((source, int(rows[row])) for source, rows in origin.sources)
        return filling


@dataclass(frozen=True)
class Designs:
    """A row for each design: what it uses, and its chances of failing."""

    use: Floats
    chances: Floats
    origin: Origin

    def __len__(self) -> int:
        return len(self.use)

    def take(self, rows: Integers) -> Self:
        """Return some of the designs."""
        return type(self)(self.use[rows], self.chances[rows], Origin(sources=((self.origin, rows),)))


def combine(members: Iterable[tuple[Level, Designs]], room: Floats, effort: Effort) -> Designs:
    """Return the Pareto front of a group within the room, given its members from the last to the first."""
    designs = Designs(np.zeros((1, len(room))), np.zeros((1, 0)), Origin())
    for level, member in members:
        designs = _extend(designs, level, member, room, effort)
    return designs


def in_series(members: list[Designs], room: Floats, effort: Effort) -> Designs:
    """Return the Pareto front of some members in series, within the room."""
    levels = [Level((0 if place else MET,), (FAILED,)) for place in range(len(members))]
    return combine(zip(levels, members, strict=True), room, effort)


def _extend(later: Designs, level: Level, member: Designs, room: Floats, effort: Effort) -> Designs:
    width, pairs = len(room) + len(level.if_up), len(later) * len(member)
    effort.spend(_STEPS_PER_FILTER + pairs * width)
    later_rows, member_rows = mixed_order(len(later)), mixed_order(len(member))
    use, chances = member.use[member_rows], member.chances[member_rows]
    front = ParetoFilter(width, room, pairs, effort)
    stride = max(4 * BATCH // max(width * len(member), 1), 1)
    for start in range(0, len(later), stride):
        rows = later_rows[start : start + stride, np.newaxis]
        points = np.concatenate([later.use[rows] + use, level.chances(later.chances[rows], chances)], axis=-1)
        front.add(points.reshape(-1, width), start * len(member))
    points, tags = front.survivors()
    firsts, seconds = np.divmod(tags, max(len(member), 1))
    sources = (later.origin, later_rows[firsts]), (member.origin, member_rows[seconds])
    return Designs(points[:, : len(room)], points[:, len(room) :], Origin(sources=sources))
