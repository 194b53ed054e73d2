"""The Pareto front of each family's stock lists, by recursion down the tree of sites.

Once a site's stock of a family is fixed, the sites that it supplies are independent, and their fronts add. So
the search tries each candidate stock at a site, finds the front beneath it, and keeps the undominated points.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmtools.files.errors import InputError, over_limit
from rmtools.spares.formulas.families import Families, find_families
from rmtools.spares.network import Network
from rmtools.spares.optimization import two_echelon
from rmtools.spares.optimization.candidates import Candidates, Cases, SearchSpec
from rmtools.spares.optimization.pareto import (
    Lists,
    ParetoFront,
    least_by_case,
    side_by_side,
    starts_of,
    total,
)
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.stochastic.execution import Execution

MOST_LIST_ENTRIES = 150_000_000
"""Points of the curve, times sites, times the members of each point's family."""
_LEAST_CASES, _MOST_CASES = 40_000, 600_000
"""For one family. Between these, the families that have parts share the next number."""
_SHARED_CASES = 5_000_000


class RunLengths(NamedTuple):
    """A table with its runs of equal numbers stored once. Like sites mostly have the same backorders."""

    values: Floats
    starts: NDArray[np.uint8]
    """A bit for each cell, set where a run starts."""
    shape: tuple[int, ...]

    @classmethod
    def of(cls, table: Floats) -> "RunLengths":
        """Encode a table, row by row."""
        cells = table.ravel()
        starts = np.append(True, cells[1:] != cells[:-1])
        return cls(cells[starts], np.packbits(starts), table.shape)

    def table(self) -> Floats:
        """Return the whole table."""
        starts = np.flatnonzero(np.unpackbits(self.starts))
        return np.repeat(self.values, np.diff(starts, append=math.prod(self.shape))).reshape(self.shape)


@dataclass(frozen=True)
class Choices:
    """The lists that were kept for some families of one shape."""

    families: Families
    counts: Integers
    """How many lists each family has."""
    stock: NDArray[np.integer]
    """By list, site and member, in as few bytes as hold it."""
    system_ebo: RunLengths
    """By list and site."""
    exhaustive: Flags
    """For each family, whether no list was passed over."""


def search(network: Network, spec: SearchSpec, execution: Execution) -> tuple[list[Choices], Floats]:
    """Return the lists that `spec` asks for, for every family, and their costs and EBO as two rows."""
    shapes = find_families(network)
    nested = sum(len(families) for families in shapes if len(families.shape) > 1)
    shared = min(max(_SHARED_CASES // max(nested, 1), _LEAST_CASES), _MOST_CASES)
    batches = [
        batch
        for families in shapes
        for batch in in_batches(families, spec, shared if len(families.shape) > 1 else _MOST_CASES)
    ]
    found, figures, entries = [], [], 0
    for choices, own in execution.map(_choose, batches):
        found.append(choices)
        # A copy lets the worker's thread reuse its memory, which no other thread can.
        figures.append(own.copy())
        _check_size(entries := entries + choices.stock.size)
        execution.report(len(found), len(batches))
    return found, np.hstack(figures)


def in_batches(families: Families, spec: SearchSpec, most: float) -> list[Candidates]:
    """Return the candidates of the families in batches that fit in memory, with `most` cases a family."""
    batches = families.batches(_terms(families, _allowance(families, spec, most)))
    return [Candidates(batch, spec, _allowance(batch, spec, most)) for batch in batches]


def _allowance(families: Families, spec: SearchSpec, most: float) -> Floats:
    """Return how many cases each family may try: fewer where a case is dear to evaluate."""
    longest = families.longest_pipeline
    sites, members = families.network.sites.count.sum(), len(families.shape)
    allowance = most / (1 + (longest + sites) / 15) / max(1, members / 6)
    return np.asarray(allowance / (1 + longest / 200) if spec.method == "exact" else allowance)


def _terms(families: Families, allowance: Floats) -> Floats:
    """Estimate how many terms of distributions each family's search computes."""
    longest, sites = families.longest_pipeline, families.network.sites
    choices = len(families.shape) * max(sites.heights) - 1
    log_cases = choices * np.log(longest + 4 * np.sqrt(longest) + 4) + np.log(sites.count.sum())
    return np.asarray(np.exp(np.minimum(log_cases, np.log(allowance))) * (longest + 20))


def _check_size(entries: int) -> None:
    if entries > MOST_LIST_ENTRIES:
        message = over_limit("the lists along the curve are", MOST_LIST_ENTRIES, "numbers")
        raise InputError.of(f"{message}; optimise fewer items or sites at a time", ("items",))


def _choose(candidates: Candidates) -> tuple[Choices, Floats]:
    families = candidates.families
    found = _beneath(candidates, -1, candidates.roots(), np.zeros(len(families)))
    _check_size(len(found.cost) * int(families.network.sites.count.sum()) * len(families.shape))
    stock, system_ebo = found.lists(np.arange(len(found.cost)))
    stock = stock.astype(np.min_scalar_type(stock.max()))
    choices = Choices(
        families, np.diff(found.starts), stock, RunLengths.of(system_ebo), candidates.exhaustive
    )
    return choices, np.array([found.cost, found.backorders])


def _supplied(candidates: Candidates, site: int, cases: Cases) -> list[tuple[ParetoFront, int]]:
    """Return the front of each kind of site that this one supplies, and how many there are of it."""
    sites = candidates.network.sites
    supplied, siblings = sites.supplied_by(site), np.bincount(cases.owner)[cases.owner]
    cases = cases.shared(siblings * len(supplied))
    parts = [(_at(candidates, below, cases), sites.per_supplier(below)) for below in supplied]
    if candidates.spec.slack is None:
        # If even the shortest of these hulls is too long, say so before they all fill the memory.
        steps = np.sum([copies * (np.diff(part.starts) - 1) for part, copies in parts], axis=0)
        _check_size(int(steps.min()) * int(sites.count.sum()) * len(candidates.families.shape))
    return parts


def _beneath(candidates: Candidates, site: int, cases: Cases, own: Floats) -> ParetoFront:
    """Return the front of all the sites that this one supplies, for each case. `own` is its EBO."""
    spec, parts = candidates.spec, _supplied(candidates, site, cases)
    if spec.slack is None:
        return total(parts, ParetoFront.plus_hull)
    # A case that is already worse than its owner's best has only the rest of the slack to use.
    least = (
        own
        + spec.multiplier * cases.cost
        + sum(copies * part.least(spec.multiplier) for part, copies in parts)
    )
    best = least_by_case(starts_of(cases.owner, cases.owner[-1] + 1), least)
    slack = spec.slack - (least - best[cases.owner])
    return total(parts, partial(ParetoFront.plus_near_best, multiplier=spec.multiplier, slack=slack))


def _at(candidates: Candidates, site: int, above: Cases) -> ParetoFront:
    """Return the front of a site and all beneath it, for each case of its supplier's."""
    spec, network, count = candidates.spec, candidates.network, len(above.owner)
    cases = candidates.at(site, above)
    own = cases.shortages[-1].backorders * network.local_share[candidates.families.tops[cases.family], site]
    own_lists = partial(_own_lists, [shortage.stock for shortage in cases.shortages], own)
    points = ParetoFront(starts_of(cases.owner, count), cases.cost, own, own_lists)
    if _is_two_echelon(candidates, site):
        unit_cost = network.cost[candidates.families.tops[above.family]]
        points = two_echelon.best_splits(points, _supplied(candidates, site, cases), unit_cost)
    elif network.sites.supplied_by(site):
        below = _beneath(candidates, site, cases, own)
        case, below_lists = below.owner, below.lists
        points = ParetoFront(
            starts_of(cases.owner[case], count),
            cases.cost[case] + below.cost,
            own[case] + below.backorders,
            lambda kept: side_by_side(own_lists(case[kept]), below_lists(kept)),
        )
    if spec.slack is None:
        return points.hull(spec.multiplier)
    return points.near_best(spec.multiplier, np.full(count, spec.slack))


def _is_two_echelon(candidates: Candidates, site: int) -> bool:
    """Return whether this is the hull of a lone LRU, at a supplier of sites that supply no others."""
    sites = candidates.network.sites
    return (
        candidates.spec.slack is None
        and len(candidates.families.shape) == 1
        and sites.heights[site] == 2
        and len(sites.supplied_by(site)) <= two_echelon.MOST_KINDS
    )


def _own_lists(stock: list[Integers], system_ebo: Floats, cases: Integers) -> Lists:
    levels = np.stack([held[cases] for held in stock], axis=1, dtype=np.int32)
    return Lists(levels[:, None], system_ebo[cases, None])
