"""The efficient stock lists of each family, by recursion down the tree of sites.

Once a site's stock of a family is fixed, the sites that it supplies are independent, and their frontiers
add. So the search tries each candidate stock at a site, finds the frontier beneath it, and keeps the
efficient points of them all.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rmtools.files.errors import InputError, over_limit
from rmtools.spares.candidates import Aim, Candidates, Cases
from rmtools.spares.families import Families, find_families
from rmtools.spares.frontiers import Frontier, Lists, least_by_case, side_by_side, starts_of, total
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.stochastic.execution import Execution

MOST_LIST_ENTRIES = 150_000_000
"""Points of the curve, times sites, times the members of each point's family."""
_LEAST_CASES, _MOST_CASES = 40_000, 600_000
"""For one family. Between these, the families that have parts share the next number."""
_SHARED_CASES = 5_000_000


@dataclass(frozen=True)
class Choices:
    """The lists that were kept for some families of one shape. The frontier has a case for each family."""

    families: Families
    frontier: Frontier
    lists: Lists
    exhaustive: Flags
    """For each family, whether no list was passed over."""


def search(network: Network, aim: Aim, execution: Execution) -> list[Choices]:
    shapes = find_families(network)
    nested = sum(len(families) for families in shapes if len(families.shape) > 1)
    shared = min(max(_SHARED_CASES // max(nested, 1), _LEAST_CASES), _MOST_CASES)
    batches = []
    for families in shapes:
        most = shared if len(families.shape) > 1 else _MOST_CASES
        for batch in families.batches(_terms(families, _allowance(families, aim, most))):
            batches.append(Candidates(batch, aim, _allowance(batch, aim, most)))
    found, entries = [], 0
    for choices in execution.map(_choose, batches):
        found.append(choices)
        _check_size(entries := entries + choices.lists.stock.size)
        execution.report(len(found), len(batches))
    return found


def _allowance(families: Families, aim: Aim, most: int) -> Floats:
    """The cases that each family may try: fewer where long pipelines, sites or members make a case dear."""
    longest = families.longest_pipeline
    sites, members = families.network.sites.count.sum(), len(families.shape)
    allowance = most / (1 + (longest + sites) / 15) / max(1, members / 6)
    return np.asarray(allowance / (1 + longest / 200) if aim.method == "exact" else allowance)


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
    every, nothing = np.arange(len(families)), np.zeros(len(families))
    found = _beneath(candidates, -1, Cases(every, every, nothing, nothing, candidates.allowance, []), nothing)
    _check_size(len(found.cost) * int(families.network.sites.count.sum()) * len(families.shape))
    stock, owed = found.lists(np.arange(len(found.cost)))
    lists = Lists(stock.astype(np.min_scalar_type(stock.max())), owed)
    return Choices(families, replace(found, lists=lists.take), lists, candidates.exhaustive)


def _beneath(candidates: Candidates, site: int, cases: Cases, own: Floats) -> Frontier:
    """The frontier of all the sites that this one supplies, for each case. `own` are its backorders."""
    aim, sites = candidates.aim, candidates.network.sites
    supplied, siblings = sites.supplied_by(site), np.bincount(cases.owner)[cases.owner]
    cases = replace(cases, allowance=cases.allowance / (siblings * len(supplied)))
    parts = [(_at(candidates, below, cases), sites.per_supplier(below)) for below in supplied]
    if aim.slack is None:
        # If even the shortest of these hulls is too long, say so before they all fill the memory.
        steps = np.sum([copies * (np.diff(part.starts) - 1) for part, copies in parts], axis=0)
        _check_size(int(steps.min()) * int(sites.count.sum()) * len(candidates.families.shape))
        return total(parts, Frontier.plus_hull)
    # A case that is already worse than its owner's best has only the rest of the slack to use.
    least = own + aim.price * cases.cost + sum(copies * part.least(aim.price) for part, copies in parts)
    best = least_by_case(starts_of(cases.owner, cases.owner[-1] + 1), least)
    slack = aim.slack - (least - best[cases.owner])
    return total(parts, partial(Frontier.plus_near_best, price=aim.price, slack=slack))


def _at(candidates: Candidates, site: int, above: Cases) -> Frontier:
    """The frontier of a site and all beneath it, for each case of its supplier's."""
    aim, network, count = candidates.aim, candidates.network, len(above.owner)
    cases = candidates.at(site, above)
    own = cases.shortages[-1].backorders * network.local_share[candidates.families.tops[cases.family], site]
    own_lists = partial(_own_lists, [shortage.stock for shortage in cases.shortages], own)
    if network.sites.supplied_by(site):
        below = _beneath(candidates, site, cases, own)
        case, below_lists = below.owner, below.lists
        points = Frontier(
            starts_of(cases.owner[case], count),
            cases.cost[case] + below.cost,
            own[case] + below.backorders,
            lambda kept: side_by_side(own_lists(case[kept]), below_lists(kept)),
        )
    else:
        points = Frontier(starts_of(cases.owner, count), cases.cost, own, own_lists)
    if aim.slack is None:
        return points.hull(aim.price)
    return points.near_best(aim.price, np.full(count, aim.slack))


def _own_lists(stock: list[Integers], owed: Floats, cases: Integers) -> Lists:
    levels = np.stack([held[cases] for held in stock], axis=1, dtype=np.int32)
    return Lists(levels[:, None], owed[cases, None])
