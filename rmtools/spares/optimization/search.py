"""The Pareto front of each family's stock lists, by recursion down the tree of sites.

Once a site's stock of a family is fixed, the sites that it supplies are independent, and their fronts add. So
the search tries each candidate stock at a site, finds the front beneath it, and keeps the undominated points.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rmtools.files.errors import InputError, over_limit
from rmtools.spares.formulas.families import Families, find_families
from rmtools.spares.network import Network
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


@dataclass(frozen=True)
class Choices:
    """The lists that were kept for some families of one shape. The front has a case for each family."""

    families: Families
    front: ParetoFront
    lists: Lists
    exhaustive: Flags
    """For each family, whether no list was passed over."""


def search(network: Network, spec: SearchSpec, execution: Execution) -> list[Choices]:
    """Return the lists that `spec` asks for, for every family."""
    shapes = find_families(network)
    nested = sum(len(families) for families in shapes if len(families.shape) > 1)
    shared = min(max(_SHARED_CASES // max(nested, 1), _LEAST_CASES), _MOST_CASES)
    batches = [
        batch
        for families in shapes
        for batch in in_batches(families, spec, shared if len(families.shape) > 1 else _MOST_CASES)
    ]
    found, entries = [], 0
    for choices in execution.map(_choose, batches):
        found.append(choices)
        _check_size(entries := entries + choices.lists.stock.size)
        execution.report(len(found), len(batches))
    return found


def in_batches(families: Families, spec: SearchSpec, most: float) -> list[Candidates]:
    """Return the candidates of the families in batches that fit in memory, with `most` cases a family."""
    batches = families.batches(_terms(families, _allowance(families, spec, most)))
    return [Candidates(batch, spec, _allowance(batch, spec, most)) for batch in batches]


def _allowance(families: Families, spec: SearchSpec, most: float) -> Floats:
    """The cases that each family may try: fewer where long pipelines, sites or members make a case dear."""
    longest = families.longest_pipeline
    sites, members = families.network.sites.count.sum(), len(families.shape)
    allowance = most / (1 + (longest + sites) / 15) / max(1, members / 6)
    return np.asarray(allowance / (1 + longest / 200) if spec.method == "exact" else allowance)


def _terms(families: Families, allowance: Floats) -> Floats:
    """Roughly how many terms of distributions each family's search computes."""
    longest, sites = families.longest_pipeline, families.network.sites
    choices = len(families.shape) * max(sites.heights) - 1
    log_cases = choices * np.log(longest + 4 * np.sqrt(longest) + 4) + np.log(sites.count.sum())
    return np.asarray(np.exp(np.minimum(log_cases, np.log(allowance))) * (longest + 20))


def _check_size(entries: int) -> None:
    if entries > MOST_LIST_ENTRIES:
        message = over_limit("the lists along the curve are", MOST_LIST_ENTRIES, "numbers")
        raise InputError.of(f"{message}; optimise fewer items or sites at a time", ("items",))


def _choose(candidates: Candidates) -> Choices:
    families = candidates.families
    found = _beneath(candidates, -1, candidates.roots(), np.zeros(len(families)))
    _check_size(len(found.cost) * int(families.network.sites.count.sum()) * len(families.shape))
    stock, system_ebo = found.lists(np.arange(len(found.cost)))
    lists = Lists(stock.astype(np.min_scalar_type(stock.max())), system_ebo)
    return Choices(families, replace(found, lists=lists.take), lists, candidates.exhaustive)


def _beneath(candidates: Candidates, site: int, cases: Cases, own: Floats) -> ParetoFront:
    """The front of all the sites that this one supplies, for each case. `own` are its backorders."""
    spec, sites = candidates.spec, candidates.network.sites
    supplied, siblings = sites.supplied_by(site), np.bincount(cases.owner)[cases.owner]
    cases = cases.shared(siblings * len(supplied))
    parts = [(_at(candidates, below, cases), sites.per_supplier(below)) for below in supplied]
    if spec.slack is None:
        # If even the shortest of these hulls is too long, say so before they all fill the memory.
        steps = np.sum([copies * (np.diff(part.starts) - 1) for part, copies in parts], axis=0)
        _check_size(int(steps.min()) * int(sites.count.sum()) * len(candidates.families.shape))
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
    """The front of a site and all beneath it, for each case of its supplier's."""
    spec, network, count = candidates.spec, candidates.network, len(above.owner)
    cases = candidates.at(site, above)
    own = cases.shortages[-1].backorders * network.local_share[candidates.families.tops[cases.family], site]
    own_lists = partial(_own_lists, [shortage.stock for shortage in cases.shortages], own)
    if network.sites.supplied_by(site):
        below = _beneath(candidates, site, cases, own)
        case, below_lists = below.owner, below.lists
        points = ParetoFront(
            starts_of(cases.owner[case], count),
            cases.cost[case] + below.cost,
            own[case] + below.backorders,
            lambda kept: side_by_side(own_lists(case[kept]), below_lists(kept)),
        )
    else:
        points = ParetoFront(starts_of(cases.owner, count), cases.cost, own, own_lists)
    if spec.slack is None:
        return points.hull(spec.multiplier)
    return points.near_best(spec.multiplier, np.full(count, spec.slack))


def _own_lists(stock: list[Integers], system_ebo: Floats, cases: Integers) -> Lists:
    levels = np.stack([held[cases] for held in stock], axis=1, dtype=np.int32)
    return Lists(levels[:, None], system_ebo[cases, None])
