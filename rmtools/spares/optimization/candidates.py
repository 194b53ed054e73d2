"""The stocks of a family that are worth trying at one site.

They are built member by member, SRUs before their LRU, each at every level whose units could pay. A
family with too many combinations keeps only the promising ones, and is then no longer searched in full.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from rmtools.jit.compiler import kernel
from rmtools.spares.formulas.families import Families
from rmtools.spares.formulas.pipelines import Fit, Shortage
from rmtools.spares.optimization.pareto import efficient, numbered, starts_of
from rmtools.stochastic.arrays import Flags, Floats, Integers

# A backorder upstream adds at most one downstream; the margin is for the negative binomial's approximation.
_GREATEST_EFFECT = 2.0
_MOST_HULLS = 6
_LEAST_WIDTH = 3
_LEAST_WIDTH_AT_BOTTOM = 48


class Box(NamedTuple):
    """The least and the most stock to try, by item and site."""

    low: Integers
    high: Floats
    reach: Integers | None = None
    """Levels up to this are tried even if they remove no backorders."""


class SearchSpec(NamedTuple):
    """Which lists a search keeps."""

    method: str
    multiplier: float
    """The Lagrange multiplier: the EBO that one unit of cost must remove."""
    slack: float | None = None
    """Keep every list whose reduced cost is within this. With none, keep the hull down to the multiplier."""
    budget: float = math.inf
    box: Box | None = None
    least_width: int = _LEAST_WIDTH_AT_BOTTOM
    """The fewest stocks of the SRUs that are tried at a site with none beneath it."""


@dataclass(frozen=True)
class Cases:
    """Stocks of a family's first members at one site. Each has an owner: a case at the supplier."""

    owner: Integers
    family: Integers
    cost: Floats
    spent: Floats
    """At the sites above."""
    allowance: Floats
    """How many cases may follow from each, at all the sites beneath it."""
    shortages: list[Shortage]

    def shared(self, among: Integers) -> Self:
        """Return the cases with each one's allowance divided among so many."""
        return replace(self, allowance=self.allowance / among)

    def take(self, cases: Integers) -> Self:
        """Return these cases."""
        return replace(
            self,
            owner=self.owner[cases],
            family=self.family[cases],
            cost=self.cost[cases],
            spent=self.spent[cases],
            allowance=self.allowance[cases],
            shortages=[shortage.take(cases) for shortage in self.shortages],
        )


class Candidates:
    """The stocks to try for a batch of families."""

    def __init__(self, families: Families, spec: SearchSpec, allowance: Floats) -> None:
        self.families, self.network, self.spec, self.allowance = families, families.network, spec, allowance
        self.exhaustive = np.ones(len(families), bool)
        least_gain = spec.multiplier * float(self.network.cost.min())
        self.fit = Fit(spec.method, min(max(1e-8 * least_gain, 1e-150), 1e-12))

    def roots(self) -> Cases:
        """Return one empty case for each family, to stand above the top sites."""
        every, nothing = np.arange(len(self.families)), np.zeros(len(self.families))
        return Cases(every, every, nothing, nothing, self.allowance, [])

    def at(self, site: int, above: Cases) -> Cases:
        """Return stocks of the whole family, under each of the supplier's cases."""
        owners, spent = np.arange(len(above.owner)), above.spent + above.cost
        cases = Cases(owners, above.family, np.zeros(len(owners)), spent, above.allowance, [])
        members, height = len(self.families.shape), self.network.sites.heights[site]
        # Echelons share the allowance by how many levels each chooses. The very last choice is free.
        share = min(1.0, members / max(members * height - 1, 1))
        least = _LEAST_WIDTH if height > 1 else self.spec.least_width
        width = np.maximum(above.allowance**share, least).astype(np.int64)
        for _ in range(members - 1):
            cases = self._narrowed(site, self._with_next_member(site, cases, above), width)
        whole = self._with_next_member(site, cases, above)
        if height == 1 or not self._crowded(site, whole, width).any():
            return whole
        # How much to stock of the top item and how much of its parts are separate choices, and only the sites
        # beneath can judge between them. So drop stocks of the parts first, and keep the top item's levels.
        growth = np.bincount(whole.owner) / np.bincount(cases.owner)
        fewer = self._narrowed(site, cases, np.maximum(width / growth, np.sqrt(width)).astype(np.int64))
        return self._narrowed(site, self._with_next_member(site, fewer, above), width)

    def _with_next_member(self, site: int, cases: Cases, above: Cases) -> Cases:
        spec, member = self.spec, len(cases.shortages)
        supplier = above.shortages[member].take(cases.owner) if above.shortages else None
        pipelines = self.families.pipelines(cases.family, site, cases.shortages, supplier, self.fit)
        items = self.families.members[cases.family, member]
        cost = self.network.cost[items]
        left = spec.budget - cases.spent - cases.cost
        least_gain, slack = spec.multiplier * cost / _GREATEST_EFFECT, (spec.slack or 0.0) / _GREATEST_EFFECT
        levels = _useful_levels(pipelines.starts, pipelines.backorders, least_gain, slack, left / cost)
        low, high = self.network.min_stock[items, site], self.network.max_stock[items, site]
        if box := spec.box:
            low, high = np.maximum(low, box.low[items, site]), np.minimum(high, box.high[items, site])
            if box.reach is not None:
                levels = np.maximum(levels, box.reach[items, site] + 1)
        levels = np.clip(levels, low + 1, high + 1).astype(np.int64)
        case, more = numbered(levels - low)
        stock = low[case] + more
        grown = cases.take(case)
        shortages = [*grown.shortages, Shortage(pipelines, case, stock)]
        return replace(grown, cost=grown.cost + stock * cost[case], shortages=shortages)

    def _crowded(self, site: int, cases: Cases, width: Integers) -> Flags:
        """Flag the cases whose owner has too many, and mark their families as not searched in full."""
        # Until then, a family pools the allowances of all its cases.
        kept_back = float(self.spec.least_width) ** (self.network.sites.heights[site] - 1)
        pool = self.exhaustive * self.allowance / kept_back
        crowded = (np.bincount(cases.owner) > width)[cases.owner]
        crowded &= (np.bincount(cases.family) > pool)[cases.family]
        self.exhaustive[cases.family[crowded]] = False
        return np.asarray(crowded)

    def _narrowed(self, site: int, cases: Cases, width: Integers) -> Cases:
        """Keep at most `width` cases an owner, from successive hulls of backorders against cost."""
        crowded = self._crowded(site, cases, width)
        if not crowded.any():
            return cases
        waiting, kept, room = self._waiting(site, cases), ~crowded, width
        for _ in range(_MOST_HULLS):
            rest = np.flatnonzero(~kept & (room > 0)[cases.owner])
            starts = starts_of(cases.owner[rest], len(width))
            hull = rest[efficient(starts, cases.cost[rest], waiting[rest], True, 0.0)]
            kept[hull[_spread(cases.owner[hull], waiting[hull], room)]] = True
            room = room - np.bincount(cases.owner[hull], minlength=len(width))
        return cases.take(np.flatnonzero(kept))

    def _waiting(self, site: int, cases: Cases) -> Floats:
        """Return the backorders yet to be passed on, each valued at the spare that would cover it."""
        network, value = self.network, np.zeros(len(cases.owner))
        absorbed = {part for parts in self.families.shape[: len(cases.shortages)] for part in parts}
        for member, shortage in enumerate(cases.shortages):
            items = self.families.members[cases.family, member]
            local, assembly = network.local_share[items, site], network.inside[items]
            local_cost = 0 if member in absorbed else network.cost[np.where(assembly < 0, items, assembly)]
            value += shortage.backorders * (local * local_cost + (1 - local) * network.cost[items])
        return value / network.cost[self.families.tops[cases.family]]


def _spread(owner: Integers, waiting: Floats, width: Integers) -> Flags:
    """Pick up to `width` points of each owner's hull, closer together as the backorders fall."""
    counts = np.bincount(owner, minlength=len(width))
    rank = numbered(counts)[1]
    size = np.log1p(waiting)
    first_size = np.maximum(size[np.arange(len(rank)) - rank], 1e-300)
    step = np.floor((rank / counts[owner] + 1 - size / first_size) / 2 * width[owner])
    return np.asarray((rank == 0) | (np.diff(step, prepend=0) != 0) | (counts <= width)[owner])


@kernel
def _useful_levels(
    starts: Integers, backorders: Floats, least_gain: Floats, slack: float, affordable: Floats
) -> Integers:
    """Count the levels of stock, from 0, before the units that fail to pay have used up the slack."""
    levels = np.ones(len(least_gain), np.int64)
    for row in range(len(levels)):
        loss = 0.0
        for spot in range(starts[row], starts[row + 1] - 1):
            loss += max(least_gain[row] - (backorders[spot] - backorders[spot + 1]), 0.0)
            if loss > slack or backorders[spot] == 0 or levels[row] > affordable[row]:
                break
            levels[row] += 1
    return levels
