"""The best stock list under side constraints: targets, limits, totals of an item, and the worst day.

Every list is judged by the formula itself before it is accepted, so the answer always keeps to what is asked.
It is proved optimal only if the tree holds every list that could be better and the bounds meet.
"""

import heapq
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rmtools.spares.constraints import ROUNDING, Constraints, Goal
from rmtools.spares.formulas.families import find_families
from rmtools.spares.formulas.formula import Days, Formula
from rmtools.spares.optimization.candidates import Box, SearchSpec
from rmtools.spares.optimization.integer_program import PROVEN, Program, Relaxation, Solution, Solver
from rmtools.spares.optimization.search import in_batches
from rmtools.spares.optimization.side_constraints import Line, SideConstraints
from rmtools.spares.optimization.stock_tree import Branch, StockTree, check_size, grow
from rmtools.stochastic.arrays import Flags, Floats, Integers

_NEGLIGIBLE = 1e-10
"""A unit is not tried if it removes fewer backorders than this."""
_SMALL = 1e-4
"""The same for the dearest item, in a family that is not searched in full."""
_SHARED_CASES, _MOST_CASES, _EVERY_CASE = 6_000_000, 1_000_000, 1e17
_CASES_OVER_TIME = 0.3
_COARSER, _NEARER = 20, 10
_LEAST_WIDTH = 12
_MOST_LOOKS = 6
_WORTH_A_LOOK = 1e-4
_MOST_PERIODS = 24
_MOST_TANGENTS = 4
_PROOF_WORK = 6_000
_CLOSE = 1e-3
_RESCALE = 100


class Plan(NamedTuple):
    """The best list found. If it does not do what was asked, it is the nearest."""

    stock: Integers
    days: Days
    breaks_limits: bool
    shortfall: float
    objective: float
    """The cost, or with a budget the EBO in the worst period."""
    bound: float = 0.0
    """No list that does what was asked has a lower objective."""

    @property
    def is_feasible(self) -> bool:
        """Whether it keeps to every limit and meets every target."""
        return not (self.breaks_limits or self.shortfall)

    @property
    def is_proven(self) -> bool:
        """Whether no list is better."""
        return self.is_feasible and self.bound >= self.objective * (1 - 2 * PROVEN)


class ConstrainedSearch:
    """One search for one goal. With a budget, cost counts against the backorders at the `multiplier`."""

    def __init__(
        self, formula: Formula, constraints: Constraints, goal: Goal, multiplier: float = 0.0
    ) -> None:
        self.formula, self.constraints, self.goal, self.multiplier = formula, constraints, goal, multiplier
        self.network = constraints.bounding_singly(
            formula.dynamics.peak if formula.dynamics else formula.network
        )
        self._periods: list[int] = []
        self._best: Plan | None = None
        self._is_exact = False
        """Whether the program at hand is the problem itself, so that its bound can prove a list."""
        self._step = _common_divisor(self.network.cost) if goal.budget is None else 0.0

    @property
    def best(self) -> Plan:
        """The best list so far."""
        assert self._best is not None
        return self._best

    def run(self, *starts: Integers) -> Plan:
        """Return the best list, starting from some that keep to the bounds at each site."""
        for stock in starts:
            self._consider(stock)
        box, goal = self._open_box(), self.goal
        allowed = (
            goal.backorders or 1.0,
            1 - max(goal.availability or 0.0, goal.fill_rate or 0.0, *goal.site_targets),
        )
        fine = min(1.0, 1e4 * min(allowed), float(self.formula.unstocked_pipeline.max()))
        cases = min(_SHARED_CASES / np.count_nonzero(self.network.inside < 0), _MOST_CASES)
        cases *= _CASES_OVER_TIME if self.formula.dynamics else 1.0
        fits = self._sizes(box) <= cases
        full = self._branches(box, fits, _NEGLIGIBLE * fine, _EVERY_CASE)
        if fits.all():
            return self._bounded(self._search(StockTree(self.network, full), is_complete=True))
        # Families that are too large to hold in full are searched coarsely, and then around the best list.
        coarse = self._branches(box, ~fits, _SMALL * fine, cases / _COARSER)
        for _ in range(_MOST_LOOKS):
            before, stock = self.best, self.best.stock
            reach = 1 + (np.sqrt(stock) / 4).astype(np.int64)
            near = Box(np.maximum(stock - reach, 0), np.minimum(stock + reach, box.high), stock + reach)
            branches = full + coarse + self._branches(Box(stock, stock.astype(float)), ~fits, _SMALL, 1)
            branches += self._branches(near, ~fits, _SMALL * fine, cases / _NEARER)
            self._search(StockTree(self.network, branches), is_complete=False)
            if not coarse and _rank(self.best, _WORTH_A_LOOK) >= _rank(before):
                break
            coarse = []
        return self.best

    def _sizes(self, box: Box) -> Floats:
        """Return, for each item, about how many nodes its family has in a box."""
        network, longest = self.network, self.formula.unstocked_pipeline
        useful = np.maximum(
            longest + 6 * np.sqrt(longest) + 5 * (longest > 0), 0 if box.reach is None else box.reach
        )
        logs, sites = np.zeros_like(longest), network.sites
        np.add.at(logs, network.top, np.log1p(np.clip(useful, box.low, box.high) - box.low))
        for site in sites.top_down:
            logs[:, site] += logs[:, sites.supplier[site]] * (sites.supplier[site] >= 0)
        return np.asarray(np.exp(np.minimum(logs, 100)).sum(axis=1)[network.top])

    def _bounded(self, bound: float) -> Plan:
        if self._step and math.isfinite(bound):
            bound = math.ceil(bound / self._step * (1 - 1e-9)) * self._step
        return self.best._replace(bound=min(max(bound, 0.0), self.best.objective))

    def _open_box(self) -> Box:
        """Return the box of every level that the limits allow and that could be of use."""
        constraints = self.constraints
        low, high = constraints.low, constraints.high.copy()
        for limit in constraints.limits:
            sites, amounts = slice(None) if limit.site is None else [limit.site], limit.amounts[:, None]
            room = np.full(amounts.shape, np.inf)
            np.divide(limit.most * (1 + ROUNDING) - limit.used(low), amounts, out=room, where=amounts > 0)
            high[:, sites] = np.minimum(high[:, sites], low[:, sites] + np.floor(room))
        reach = low + np.maximum(constraints.least_total - low.sum(axis=1), 0)[:, None]
        if self.formula.dynamics:
            longest = self.formula.unstocked_pipeline
            reach = np.maximum(reach, (longest + 6 * np.sqrt(longest) + 4 * (longest > 0)).astype(np.int64))
        return Box(low, high, reach)

    def _branches(self, box: Box, items: Flags, least_gain: float, cases: float) -> list[Branch]:
        """Return the nodes in a box for the families of these items, narrowed to about so many cases each."""
        network, budget = self.network, self.goal.budget
        if budget is None:
            budget = self.best.objective if self.best.is_feasible else math.inf
        multiplier = max(least_gain / float(network.cost.max()), 1e-200)
        spec = SearchSpec(self.formula.method, multiplier, 0.0, budget * (1 + ROUNDING), box, _LEAST_WIDTH)
        branches, nodes = [], 0
        for families in find_families(network):
            if len(chosen := replace(families, members=families.members[items[families.tops]])):
                for candidates in in_batches(chosen, spec, cases):
                    branches.append(grow(candidates))
                    check_size(nodes := nodes + sum(len(level.family) for level in branches[-1].levels))
        return branches

    def _consider(self, stock: Integers) -> Plan:
        """Judge a list, keep it if it is the best so far, and note the periods in which it does worst."""
        goal, days, cost = self.goal, self.formula.days(stock), self.network.stock_cost(stock)
        shortfalls = days.shortfalls(goal)
        worst = shortfalls.argmax(axis=1)[shortfalls.max(axis=1) > 0].tolist()
        if goal.budget is not None or not (self._periods or worst):
            worst.append(int(days.backorders.argmax()))
        self._periods = list(dict.fromkeys(self._periods + worst))[:_MOST_PERIODS]
        overspends = goal.budget is not None and cost > goal.budget * (1 + ROUNDING)
        objective = cost if goal.budget is None else float(days.backorders.max()) + self.multiplier * cost
        plan = Plan(
            stock,
            days,
            overspends or not self.constraints.allow(stock),
            max(float(shortfalls.max()), 0.0),
            objective,
        )
        if self._best is None or _rank(plan, ROUNDING) < _rank(self._best):
            self._best = plan
        return plan

    def _search(self, tree: StockTree, *, is_complete: bool) -> float:
        """Improve on the best list within a tree, and return a lower bound on the objective of its lists."""
        constraints, periods, bound, scale = self.constraints, 0, 0.0, 1.0
        coupled = np.unique(self.network.top[np.append(constraints.raised, constraints.capped)])
        solver = Solver(tree, coupled)
        # Only the periods in which some list has done worst are in the program.
        # It is scaled to the best list, so it is also solved again if that has changed much.
        while periods < len(self._periods) or not scale / _RESCALE < self._scale() < scale * _RESCALE:
            periods, scale = len(self._periods), self._scale()
            rows = SideConstraints(tree, self.formula, constraints, self.goal, self._periods)
            self._is_exact = is_complete and rows.is_linear
            bound = self._improve(solver, rows)
            if not self.best.is_feasible and periods == len(self._periods):
                self._improve(solver, rows, nearest=True)
                if self.best.is_feasible:
                    bound = self._improve(solver, rows)
            if is_complete and not rows.is_linear and periods == len(self._periods):
                bound = self._branch_on_losses(solver, rows)
        return bound

    def _scale(self) -> float:
        return self.best.objective or 1.0

    def _ceiling(self, scale: float | None) -> float:
        """Return what a better list's objective is at most. With no scale the program is for the nearest."""
        return (
            (self.best.objective - self._step * (1 - 1e-3)) / scale
            if scale and self.best.is_feasible
            else math.inf
        )

    def _solve(
        self, solver: Solver, program: Program, scale: float | None, relaxation: Relaxation | None = None
    ) -> Solution:
        """Solve a program for a better list, and judge it."""
        ceiling, to_prove = self._ceiling(scale), self._is_exact or relaxation is not None
        nodes, bound = solver.solve(
            program, relaxation or solver.relax(program, ceiling), ceiling, to_prove=to_prove
        )
        if nodes is not None:
            self._consider(solver.tree.stock(nodes))
        return Solution(nodes, bound * (scale or 0.0))

    def _improve(self, solver: Solver, rows: SideConstraints, *, nearest: bool = False) -> float:
        """Look for a better list. Return a lower bound, which is 0 unless the program is exact."""

        def program(line: Line | None) -> Program:
            return (
                rows.nearest_program(line, self.best.shortfall)
                if nearest
                else rows.program(self._scale(), self.multiplier, line)
            )

        if rows.is_linear:
            return self._solve(solver, program(None), None if nearest else self._scale()).bound
        losses = np.full(rows.greatest_losses.shape, -math.log(self.goal.availability or 1.0))
        for _ in range(_MOST_TANGENTS):
            losses = rows.losses(solver.relax(program(Line.tangent(losses))).mix)
        self._solve(solver, program(Line.tangent(losses)), None if nearest else self._scale())
        # The tangent at the best list is exact there, so it gives nothing away around that list.
        losses = -np.log(np.maximum(self.best.days.site_availability[rows.periods], 1e-9))
        self._solve(solver, program(Line.tangent(losses)), None if nearest else self._scale())
        return 0.0

    def _branch_on_losses(self, solver: Solver, rows: SideConstraints) -> float:
        """Bound the objective under a target for the whole fleet, by spatial branch and bound.

        In a box of the sites' losses the secants give a relaxation. A solution that passes them and misses
        the target splits the box at its own loss, where the secants are then exact.
        """
        tie, closed, target = itertools.count(), math.inf, self.goal.availability or 0.0
        boxes = [(0.0, next(tie), np.zeros_like(rows.greatest_losses), rows.greatest_losses)]
        most_work = solver.work + _PROOF_WORK
        while boxes and solver.work < most_work and not self._bounded(boxes[0][0]).is_proven:
            bound, _, low, high = heapq.heappop(boxes)
            line, scale = Line.secant(low, high), self._scale()
            program = rows.program(scale, self.multiplier, line, high)
            relaxation = solver.relax(program, self._ceiling(scale))
            bound, losses = (
                max(bound, scale * relaxation.bound),
                np.clip(rows.losses(relaxation.mix), low, high),
            )
            errors = rows.errors(line, losses)
            # Integer programs are dear, so they wait until the secants are close.
            if errors.max() <= _CLOSE * (1 - target) or self._bounded(bound).is_proven:
                nodes, found = self._solve(solver, program, scale, relaxation)
                bound, errors = max(bound, found), 0 * errors
                if nodes is not None:
                    mix = np.bincount(nodes, minlength=len(solver.tree)).astype(float)
                    errors = rows.errors(line, losses := np.clip(rows.losses(mix), low, high))
                if errors.max() <= ROUNDING:
                    closed = min(closed, bound)
                    if self._bounded(bound).is_proven:
                        continue
                    break
            split = np.arange(errors.size).reshape(errors.shape) == errors.argmax()
            for box in (low, np.where(split, losses, high)), (np.where(split, losses, low), high):
                heapq.heappush(boxes, (bound, next(tie), *box))
        return min([closed, *(box[0] for box in boxes)])


def _rank(plan: Plan, handicap: float = 0.0) -> tuple[bool, float, float]:
    return plan.breaks_limits, plan.shortfall * (1 + handicap), plan.objective * (1 + handicap)


def _common_divisor(costs: Floats) -> float:
    """Return the amount that every cost is a whole multiple of, or 0 unless all are in whole hundredths."""
    hundredths = np.round(100 * costs)
    is_whole = (np.abs(hundredths - 100 * costs) <= ROUNDING * hundredths).all() and hundredths.max() < 2**53
    return int(np.gcd.reduce(hundredths.astype(np.int64))) / 100 if is_whole else 0.0
