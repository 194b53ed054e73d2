"""The list of a stock tree with the least objective, under linear constraints on the sums over its nodes.

Column generation (Dantzig-Wolfe) finds the Lagrange multipliers and a lower bound. A node whose reduced cost
is more than the gap to a known list cannot be in a better one. The nodes that are left, or a core of those
with the least reduced costs, go to HiGHS's branch and bound. Work is counted and never timed.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, linprog

from rmtools.spares.optimization.highs import minimise
from rmtools.spares.optimization.stock_tree import StockTree
from rmtools.stochastic.arrays import Floats, Integers

PROVEN = 1e-7
"""A list is optimal if its objective is within this share of a lower bound."""
CORES = ((250, 200), (1200, 300))
"""The nodes beyond one list's that each try may choose among, and the branches that it may explore."""
_MOST_ROUNDS = 150
_CONVERGED = 1e-7
_PENALTY = 1e4
_COST_POWER = 0.7
_WITHIN_REACH = 2
_BLOCKS = 24
_SOLVER_SCALE = 1e4
"""HiGHS's tolerances are absolute, so what is about 1 here is made larger there."""


class Program(NamedTuple):
    """Minimise `objective` x + z, where `rows` x - `give` z <= `most` and z >= 0. All are scaled to 1."""

    objective: Floats
    rows: sparse.csc_array
    most: Floats
    give: Floats

    def excess(self, nodes: Integers) -> Floats:
        """Return how far a list passes each row's bound."""
        return np.asarray(self.rows[:, nodes].sum(axis=1) - self.most)

    def value(self, nodes: Integers) -> float:
        """Return a list's objective."""
        return float(self.objective[nodes].sum() + self.excess(nodes)[self.give > 0].max(initial=0.0))


class Relaxation(NamedTuple):
    """The solution of the linear program."""

    bound: float
    reduced_costs: Floats
    mix: Floats
    """How much of each node it takes."""
    list_size: int


class Solution(NamedTuple):
    """The best list found, if any is below the ceiling, and a lower bound on the objective of every list."""

    nodes: Integers | None
    bound: float


class Solver:
    """Solves programs on one tree. The columns that served one program start the next."""

    def __init__(self, tree: StockTree, coupled: Integers) -> None:
        """`coupled` are the LRUs whose families have rows of their own, and so need columns of their own."""
        self.tree = tree
        self.work = 0.0
        """Counted from the sizes of the programs solved, in units that take about a millisecond."""
        blocks = np.arange(len(tree.network.items)) % _BLOCKS
        blocks[coupled] = _BLOCKS + np.arange(len(coupled))
        self._block = np.unique(blocks[tree.lru], return_inverse=True)[1]
        self._blocks = int(self._block.max()) + 1
        self._columns = self._split(tree.cheapest(tree.cost)[0])

    def _split(self, nodes: Integers) -> sparse.csc_array:
        """Return a list as a column for each block of families."""
        return sparse.csc_array(
            (np.ones(len(nodes)), (nodes, self._block[nodes])), (len(self.tree), self._blocks)
        )

    def relax(self, program: Program, ceiling: float = math.inf) -> Relaxation:
        """Solve the linear program by column generation, or stop once its bound reaches the ceiling."""
        best, columns, count = None, self._columns, len(program.most)
        # A penalised slack for each row keeps the master program feasible from the first column on.
        extra = sparse.hstack([-program.give[:, None], -sparse.eye_array(count)], format="csc")
        for _ in range(_MOST_ROUNDS):
            self.work += 5 + len(self.tree) / 20_000
            block = self._block[columns.indices[columns.indptr[:-1]]]
            totals, values = program.rows @ columns, program.objective @ columns
            master = linprog(
                np.concatenate([values, [1.0], np.full(count, _PENALTY)]),
                sparse.hstack([totals, extra]),
                program.most,
                sparse.csc_array(
                    (np.ones(len(block)), (block, np.arange(len(block)))),
                    (self._blocks, len(block) + count + 1),
                ),
                np.ones(self._blocks),
            )
            multipliers = np.maximum(-master.ineqlin.marginals, 0.0) if master.success else np.zeros(count)
            multipliers /= max(multipliers @ program.give, 1.0)
            prices = program.objective + multipliers @ program.rows
            nodes, reduced_costs = self.tree.cheapest(prices)
            bound = float(prices[nodes].sum() - multipliers @ program.most)
            weights = master.x[: len(block)] if master.success else 1 / np.bincount(block)[block]
            if best is None or bound > best.bound:
                best = Relaxation(bound, reduced_costs, reduced_costs, len(nodes))
            best, self._columns = (
                best._replace(mix=columns @ weights),
                columns[:, np.flatnonzero(weights > 0)],
            )
            if not master.success or best.bound >= min(master.fun - _CONVERGED * abs(master.fun), ceiling):
                break
            new = self._split(nodes)
            better = np.flatnonzero(prices @ new < master.eqlin.marginals - 1e-10)
            if not len(better):
                break
            columns = sparse.hstack([columns, new[:, better]], format="csc")
        assert best is not None
        return best

    def solve(self, program: Program, relaxation: Relaxation, ceiling: float, *, to_prove: bool) -> Solution:
        """Return the best list whose objective is at most the ceiling. `to_prove` allows a larger core."""
        best, bound, reduced = None, relaxation.bound, relaxation.reduced_costs
        for size, branches in CORES:
            if bound >= ceiling * (1 - PROVEN):
                break
            is_open = reduced <= ceiling * (1 + PROVEN) - relaxation.bound
            rank, left = relaxation.list_size + size, np.count_nonzero(is_open)
            # A larger core seldom finds a better list, so it is tried only where it may prove one.
            may_prove = to_prove and left <= rank + _WITHIN_REACH * size
            if size > CORES[0][0] and math.isfinite(ceiling) and not may_prove:
                break
            if rank < left:
                # By reduced cost alone, the core would hold nothing but changes to the cheapest items.
                doubt = np.where(
                    is_open, reduced / self.tree.network.cost[self.tree.lru] ** _COST_POWER, np.inf
                )
                is_open = doubt <= np.partition(doubt, rank)[rank]
            core = np.flatnonzero(is_open)
            self.work += 10 + 3 * (len(core) - relaxation.list_size)
            nodes, least = self._branch_and_bound(program, core, branches)
            bound = max(bound, min(least, relaxation.bound + reduced[~is_open].min(initial=math.inf)))
            if nodes is not None and (value := program.value(nodes)) <= ceiling * (1 + PROVEN):
                best, ceiling = nodes, value
        return Solution(best, bound)

    def _branch_and_bound(self, program: Program, core: Integers, branches: int) -> Solution:
        tree, count = self.tree, len(core)
        groups, group = np.unique(tree.group[core], return_inverse=True)
        parents = tree.group_parent[groups]
        inner = np.flatnonzero(parents >= 0)
        # A list takes as many nodes of a group as it takes of the group's parent: one or none.
        places = np.append(group, inner), np.append(np.arange(count), np.searchsorted(core, parents[inner]))
        choices = sparse.csr_array(
            (np.append(np.ones(count), -np.ones(len(inner))), places), (len(groups), count + 1)
        )
        rows = sparse.hstack([_SOLVER_SCALE * program.rows[:, core], -program.give[:, None]], format="csr")
        one_of_each = LinearConstraint(choices, 1.0 * (parents < 0), 1.0 * (parents < 0))
        objective, most, least = np.append(_SOLVER_SCALE * program.objective[core], 1.0), program.most, None
        for _ in range(3):
            constraints = [one_of_each, LinearConstraint(rows, ub=_SOLVER_SCALE * most)]
            result = minimise(objective, constraints, count, branches, PROVEN / 10)
            if least is None:
                least = (
                    math.inf
                    if result.status == 2
                    else (result.get("mip_dual_bound") or -math.inf) / _SOLVER_SCALE
                )
            if result.x is None:
                break
            nodes = core[result.x[:-1] > 0.5]
            excess = np.maximum(program.excess(nodes), 0.0) * (program.give == 0)
            if not excess.any():
                return Solution(nodes, least)
            # The solver's tolerance let a list through that just passes a bound.
            most = most - (2 * excess + 1e-9) * (excess > 0)
        return Solution(None, -math.inf if least is None else least)
