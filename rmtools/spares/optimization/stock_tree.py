"""Every stock list that is worth trying, as an AND/OR tree.

A node is one family's stock at one site, given its stock at the sites above. A list takes one node of each
family at each top site, and beneath each node that it takes, one node at each site supplied from there. Cost,
EBO, unfilled demands and the logarithm of availability are all sums over a list's nodes. So the best list at
any Lagrange multipliers is found by dynamic programming, and the tree is far smaller than the set of lists.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from rmtools.files.errors import InputError, over_limit
from rmtools.spares.formulas.families import Families
from rmtools.spares.network import Network, depths
from rmtools.spares.optimization.candidates import Candidates, Cases
from rmtools.stochastic.arrays import Floats, Integers

if TYPE_CHECKING:
    from rmtools.spares.formulas.dynamic import Dynamics, Series

MOST_NODES = 12_000_000
_GREATEST_LOSS = 30.0
"""An availability of exp(-30) is as good as none, and larger numbers would spoil the linear programs."""


class Level(NamedTuple):
    """The nodes of a batch of families at one site."""

    site: int
    above: int
    """The supplier's level in the branch, or -1."""
    parent: Integers
    """Each node's position in that level."""
    family: Integers
    stock: Integers
    """By node and member."""
    backorders: Floats
    fill_rate: Floats
    """The LRU's, in the steady state."""


class Branch(NamedTuple):
    """The nodes of a batch of families, with each site's level after its supplier's."""

    families: Families
    levels: list[Level]


class Figures(NamedTuple):
    """What each node adds to a list, by period and node."""

    backorders: Floats
    loss: Floats
    """Minus the logarithm of its site's availability."""
    unfilled: Floats
    """The share of all the systems' demands that waits."""


def grow(candidates: Candidates) -> Branch:
    """Return the nodes of every candidate stock of a batch of families."""
    levels: list[Level] = []

    def add_beneath(supplier: int, above: int, cases: Cases) -> None:
        sites, siblings = (
            candidates.network.sites.supplied_by(supplier),
            np.bincount(cases.owner)[cases.owner],
        )
        for site in sites:
            here = candidates.at(site, cases.shared(siblings * len(sites)))
            stock, lru = np.stack([one.stock for one in here.shortages], axis=1), here.shortages[-1]
            levels.append(Level(site, above, here.owner, here.family, stock, lru.backorders, lru.fill_rate))
            check_size(sum(len(level.family) for level in levels))
            add_beneath(site, len(levels) - 1, here)

    add_beneath(-1, -1, candidates.roots())
    return Branch(candidates.families, levels)


def check_size(nodes: int) -> None:
    """Raise an error if a tree has too many nodes for memory."""
    if nodes > MOST_NODES:
        message = over_limit("the stocks to be tried under these targets and limits are", MOST_NODES)
        raise InputError.of(f"{message}; optimise fewer items or sites at a time", ("items",))


class StockTree:
    """The nodes of several branches. Those that a list chooses one of are a group, and lie together."""

    def __init__(self, network: Network, branches: Sequence[Branch]) -> None:
        self.network, self.branches = network, branches
        columns, entries, count = [], [], 0
        for families, levels in branches:
            firsts = count + np.cumsum([0, *(len(level.family) for level in levels)])
            for first, level in zip(firsts, levels, strict=False):
                parent = (
                    level.parent + firsts[level.above] if level.above >= 0 else np.full_like(level.parent, -1)
                )
                columns.append([np.full_like(parent, level.site), parent, families.tops[level.family]])
                node, member = np.nonzero(level.stock)
                entries.append(
                    [first + node, families.members[level.family[node], member], level.stock[node, member]]
                )
            count = firsts[-1]
        site, parent, lru = np.hstack(columns)
        echelon = depths(network.sites.supplier)[site]
        self._order = np.lexsort((parent, lru, site, echelon))
        number = np.append(np.argsort(self._order), -1)
        self.site, self.parent, self.lru = site[self._order], number[parent[self._order]], lru[self._order]
        node, item, units = np.hstack(entries)
        self.units = sparse.csr_array(
            (units.astype(float), (number[node], item)), (count, len(network.items))
        )
        """By node and item."""
        opens = np.diff([self.site, self.parent, self.lru], prepend=-2).any(axis=0)
        self.group, self._starts = np.cumsum(opens) - 1, np.flatnonzero(opens)
        self.group_parent = self.parent[self._starts]
        edges = np.searchsorted(echelon[self._order], np.arange(echelon.max() + 2))
        self._echelons = [slice(*pair) for pair in pairwise(edges)]

    def __len__(self) -> int:
        return len(self.site)

    @cached_property
    def cost(self) -> Floats:
        """The cost of each node."""
        return np.asarray(self.units @ self.network.cost)

    def stock(self, nodes: Integers) -> Integers:
        """Return the stock of a list, by item and site."""
        held, stock = self.units[nodes].tocoo(), np.zeros(self.network.demand.shape, np.int64)
        stock[held.col, self.site[nodes][held.row]] = held.data
        return stock

    def cheapest(self, prices: Floats) -> tuple[Integers, Floats]:
        """Return the list whose nodes' prices add up to least, and each node's reduced cost.

        That is how much more the cheapest list with that node comes to.
        """
        subtree, reduced = prices.copy(), np.zeros(len(self) + 1)
        for nodes in reversed(self._echelons):
            groups = slice(self.group[nodes.start], self.group[nodes.stop - 1] + 1)
            least = np.minimum.reduceat(subtree[nodes], self._starts[groups] - nodes.start)
            reduced[nodes] = subtree[nodes] - least[self.group[nodes] - groups.start]
            if nodes.start:
                subtree += np.bincount(self.group_parent[groups], least, len(self))
        best = np.flatnonzero(reduced[:-1] == 0)
        taken = np.zeros(len(self) + 1, bool)
        taken[best[np.diff(self.group[best], prepend=-1) > 0]] = taken[-1] = True
        for nodes in self._echelons[1:]:
            reduced[nodes] += reduced[self.parent[nodes]]
            taken[nodes] &= taken[self.parent[nodes]]
        return np.flatnonzero(taken[:-1]), reduced[:-1]

    def figures(self, dynamics: "Dynamics | None", periods: Sequence[int]) -> Figures:
        """Return what each node adds at the end of these periods, or in the steady state."""
        network = self.network
        if dynamics is None:
            levels = [level for branch in self.branches for level in branch.levels]
            backorders, fill_rate = np.hstack([[one.backorders, one.fill_rate] for one in levels])[
                :, None, self._order
            ]
            backorders = backorders * network.local_share[self.lru, self.site]
            factors = np.ones((1, len(network.sites.names)))
        else:
            times = dynamics.ends[list(periods)]
            found = [pair for branch in self.branches for pair in _over_time(branch, dynamics, times)]
            backorders, fill_rate = np.concatenate(found, axis=2)[:, :, self._order]
            factors = dynamics.factors[times]
        demand = network.system_demand
        whole = np.maximum(factors @ demand.sum(axis=0), 1e-300)[:, None]
        loss = -network.log_availability(self.lru, backorders.T, self.site[:, None]).T
        asked = demand[self.lru, self.site] * factors[:, self.site] / whole
        return Figures(backorders, np.minimum(loss, _GREATEST_LOSS), asked * (1 - fill_rate))


def _over_time(branch: Branch, dynamics: "Dynamics", times: Integers) -> Iterator[Floats]:
    """Yield, level by level, the systems' EBO and the fill rate, by time and node."""
    suppliers = {level.above for level in branch.levels}
    found: dict[int, list[Series]] = {-1: []}
    for number, level in enumerate(branch.levels):
        above = [series.take(level.parent) for series in found[level.above]]
        only = None if number in suppliers else times
        here = dynamics.at_site(branch.families, level.site, level.family, level.stock, above, only)
        figures = np.array([here[-1].local_ebo.T, here[-1].fill_rate.T])
        if number in suppliers:
            found[number], figures = here, figures[:, times]
        yield figures[:, :, here[-1].row]
