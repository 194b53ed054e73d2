"""Pareto fronts of stock lists, cost against expected backorders (EBO), for many separate cases at once.

A front keeps either its lower convex hull, which traces the whole curve, or every undominated point that is
near the best at one Lagrange multiplier. Lists are not stored as points combine: each front can trace the
lists behind its points, so only those that survive are ever written out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmtools.jit.compiler import compiled, kernel
from rmtools.stochastic.arrays import Floats, Integers

_MOST_PAIRS = 6_000_000
# Equal sites give steps of equal slope, and rounding must not drop the points between them.
_COLLINEAR = 1 + 1e-9


class TooManyListsError(Exception):
    """The slack admits more lists than memory should hold."""


class Lists(NamedTuple):
    """The stock lists behind some points."""

    stock: NDArray[np.integer]
    """By point, site and member."""
    system_ebo: Floats
    """The backorders that keep systems down, by point and site."""


def side_by_side(left: Lists, right: Lists) -> Lists:
    """Join the lists of two sets of sites, point by point."""
    return Lists(np.hstack([left.stock, right.stock]), np.hstack([left.system_ebo, right.system_ebo]))


def starts_of(owner: Integers, count: int) -> Integers:
    """Return where each case's entries begin, given the case of each entry in order."""
    return np.searchsorted(owner, np.arange(count + 1))


def numbered(counts: Integers) -> tuple[Integers, Integers]:
    """Return each entry's run and its position in it, for runs of these lengths laid end to end."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def least_by_case(starts: Integers, values: Floats) -> Floats:
    """Return the least value of each case, which is infinite for a case with no entries."""
    least = np.minimum.reduceat(np.append(values, np.inf), starts[:-1])
    return np.where(np.diff(starts) > 0, least, np.inf)


@dataclass(frozen=True)
class ParetoFront:
    """The points of case n run from `starts[n]` to `starts[n + 1]`."""

    starts: Integers
    cost: Floats
    backorders: Floats
    lists: Callable[[Integers], Lists]

    @cached_property
    def owner(self) -> Integers:
        """The case of each point."""
        return numbered(np.diff(self.starts))[0]

    def least(self, multiplier: float) -> Floats:
        """Return the least Lagrangian of each case: EBO plus the multiplier times cost."""
        return least_by_case(self.starts, self.backorders + multiplier * self.cost)

    def reduced_cost(self, multiplier: float) -> Floats:
        """Return how far each point's Lagrangian is above its case's least."""
        return self.backorders + multiplier * self.cost - self.least(multiplier)[self.owner]

    def only(self, kept: Integers) -> "ParetoFront":
        """Return the front with only these points."""
        lists, starts = self.lists, starts_of(self.owner[kept], len(self.starts) - 1)
        return ParetoFront(starts, self.cost[kept], self.backorders[kept], lambda points: lists(kept[points]))

    def hull(self, multiplier: float) -> "ParetoFront":
        """Return the lower convex hull, as far as a unit of cost still removes `multiplier` backorders."""
        return self.only(efficient(self.starts, self.cost, self.backorders, True, multiplier))

    def near_best(self, multiplier: float, slack: Floats) -> "ParetoFront":
        """Return the undominated points whose reduced cost is within their case's slack."""
        near = self.only(np.flatnonzero(self.reduced_cost(multiplier) <= slack[self.owner]))
        return near.only(efficient(near.starts, near.cost, near.backorders, False, 0.0))

    def plus_hull(self, other: "ParetoFront") -> "ParetoFront":
        """Return the Minkowski sum of two hulls, whose lists are for different sites."""
        return self._paired(
            other,
            *_merge(self.starts, self.cost, self.backorders, other.starts, other.cost, other.backorders),
        )

    def plus_near_best(self, other: "ParetoFront", multiplier: float, slack: Floats) -> "ParetoFront":
        """Return the sums of points of two fronts whose reduced cost is within the slack."""
        one, two = self.near_best(multiplier, slack), other.near_best(multiplier, slack)
        widths = np.diff(two.starts)
        counts = np.diff(one.starts) * widths
        if counts.sum() > _MOST_PAIRS:
            raise TooManyListsError
        case, pair = numbered(counts)
        left, right = np.divmod(pair, widths[case])
        pairs = one._paired(
            two, starts_of(case, len(counts)), one.starts[case] + left, two.starts[case] + right
        )
        return pairs.near_best(multiplier, slack)

    def _paired(
        self, other: "ParetoFront", starts: Integers, left: Integers, right: Integers
    ) -> "ParetoFront":
        one, two = self.lists, other.lists
        return ParetoFront(
            starts,
            self.cost[left] + other.cost[right],
            self.backorders[left] + other.backorders[right],
            lambda points: side_by_side(one(left[points]), two(right[points])),
        )


def total(
    fronts: Sequence[tuple[ParetoFront, int]], plus: Callable[[ParetoFront, ParetoFront], ParetoFront]
) -> ParetoFront:
    """Return the sum of so many copies of each front, in order, taken by halves."""
    if len(fronts) > 1:
        half = len(fronts) // 2
        return plus(total(fronts[:half], plus), total(fronts[half:], plus))
    front, copies = fronts[0]
    if copies == 1:
        return front
    part = total([(front, copies // 2)], plus)
    return plus(plus(part, part), front) if copies % 2 else plus(part, part)


@kernel
def efficient(
    starts: Integers, cost: Floats, backorders: Floats, convex: bool, multiplier: float
) -> Integers:
    """Return each case's undominated points, by cost, whose last step pays more than `multiplier`."""
    kept, count = np.zeros(len(cost), np.int64), 0
    for case in range(len(starts) - 1):
        first = count
        own = cost[starts[case] : starts[case + 1]]
        # Most cases come in order, and a sort would allocate for each of them.
        is_sorted = _is_rising(own)
        order = kept if is_sorted else np.argsort(own, kind="mergesort")
        for rank in range(len(own)):
            point = starts[case] + (rank if is_sorted else order[rank])
            if count > first:
                last = kept[count - 1]
                if backorders[last] - backorders[point] <= multiplier * (cost[point] - cost[last]):
                    continue
                if cost[point] == cost[last]:
                    count -= 1
            while convex and count > first + 1:
                before, last = kept[count - 2], kept[count - 1]
                earlier = (backorders[before] - backorders[last]) * (cost[point] - cost[last])
                if earlier * _COLLINEAR >= (backorders[last] - backorders[point]) * (
                    cost[last] - cost[before]
                ):
                    break
                count -= 1
            kept[count] = point
            count += 1
    return kept[:count]


@compiled
def _is_rising(values: Floats) -> bool:
    is_rising = True
    for index in range(1, len(values)):
        is_rising &= values[index - 1] <= values[index]
    return is_rising


@kernel
def _merge(
    left_starts: Integers,
    left_cost: Floats,
    left_backorders: Floats,
    right_starts: Integers,
    right_cost: Floats,
    right_backorders: Floats,
) -> tuple[Integers, Integers, Integers]:
    """Walk along both hulls of each case, always taking the steeper step."""
    cases = len(left_starts) - 1
    size = len(left_cost) + len(right_cost) - cases
    starts, lefts, rights = np.zeros(cases + 1, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    for case in range(cases):
        left, right = left_starts[case], right_starts[case]
        last_left, last_right = left_starts[case + 1] - 1, right_starts[case + 1] - 1
        starts[case + 1] = starts[case] + last_left - left + last_right - right + 1
        for point in range(starts[case], starts[case + 1]):
            lefts[point], rights[point] = left, right
            if left < last_left and right < last_right:
                left_gain = (left_backorders[left] - left_backorders[left + 1]) * (
                    right_cost[right + 1] - right_cost[right]
                )
                right_gain = (right_backorders[right] - right_backorders[right + 1]) * (
                    left_cost[left + 1] - left_cost[left]
                )
                go_left = left_gain >= right_gain
            else:
                go_left = left < last_left
            left += go_left
            right += not go_left
    return starts, lefts, rights
