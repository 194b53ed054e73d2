"""A goal and its constraints as the rows of an integer program on a stock tree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from rmtools.spares.constraints import ROUNDING, Constraints, Goal
from rmtools.spares.formulas.formula import Formula
from rmtools.spares.optimization.integer_program import Program
from rmtools.spares.optimization.stock_tree import StockTree
from rmtools.stochastic.arrays import Floats

_TIE_BREAK = 1e-6
_HOPELESS = 1e4
"""No list can use a node that takes so many times what is allowed, and more would spoil the solvers."""


class Line(NamedTuple):
    """A site's availability, exp(-loss), taken as `height` - `slope` x loss. Each is by period and site."""

    height: Floats
    slope: Floats

    @classmethod
    def tangent(cls, loss: Floats) -> "Line":
        """Return the tangent, which is never above the availability: a list that meets it is sure to do."""
        return cls(np.exp(-loss) * (1 + loss), np.exp(-loss))

    @classmethod
    def secant(cls, low: Floats, high: Floats) -> "Line":
        """Return the secant, which is never below it between these losses: it shuts out no such list."""
        span = np.maximum(high - low, 1e-12)
        slope = np.exp(-low) * -np.expm1(-span) / span
        return cls(np.exp(-low) + slope * low, slope)


class _Rows(NamedTuple):
    matrix: sparse.csr_array
    most: Floats


def _rows(matrix: Floats | sparse.sparray, most: ArrayLike, scale: ArrayLike | None = None) -> _Rows:
    rows = sparse.csr_array(matrix)
    bounds = np.broadcast_to(most, rows.shape[0])
    scales = np.broadcast_to(
        np.where(bounds == 0, 1.0, np.abs(bounds)) if scale is None else scale, len(bounds)
    )
    return _Rows(sparse.csr_array(rows * (1 / scales)[:, None]), bounds / scales)


class SideConstraints:
    """The programs for one tree and some of the periods."""

    def __init__(
        self, tree: StockTree, formula: Formula, constraints: Constraints, goal: Goal, periods: Sequence[int]
    ) -> None:
        self.tree, self.goal, self.periods = tree, goal, list(periods)
        self.figures = tree.figures(formula.dynamics, periods)
        systems = tree.network.sites.systems
        self.weights = systems / systems.sum()
        self.is_linear = not goal.availability or np.count_nonzero(systems) == 1
        """The mean availability of several sites is not linear in their losses."""
        cells = len(systems) * np.arange(len(periods))[:, None] + tree.site
        nodes = np.tile(np.arange(len(tree)), len(periods))
        self._losses = sparse.csr_array(
            (self.figures.loss.ravel(), (cells.ravel(), nodes)), (len(periods) * len(systems), len(tree))
        )
        least = np.broadcast_to(goal.site_targets or 0.0, len(systems))
        if goal.availability:
            # Even if every other site were perfect, each must do this well.
            least = np.maximum(
                least, (1 - (1 - goal.availability) / np.maximum(self.weights, 1e-300)) * (systems > 0)
            )
        with np.errstate(divide="ignore"):
            self.greatest_losses = np.tile(-np.log(least), (len(periods), 1))
        self._hard = self._hard_rows(constraints)

    def losses(self, mix: Floats) -> Floats:
        """Return the loss by period and site of a list that takes so much of each node."""
        return np.asarray(self._losses @ mix).reshape(self.greatest_losses.shape)

    def errors(self, line: Line, losses: Floats) -> Floats:
        """Return how far a line overstates each site's part of an availability that misses its target."""
        misses = np.exp(-losses) @ self.weights < (self.goal.availability or 0.0)
        return np.asarray(
            (line.height - line.slope * losses - np.exp(-losses)) * self.weights * misses[:, None]
        )

    def _hard_rows(self, constraints: Constraints) -> list[_Rows]:
        tree, raised, capped = self.tree, constraints.raised, constraints.capped
        sums = (
            [(tree.cost, self.goal.budget)]
            if self.goal.budget is not None and np.isfinite(self.goal.budget)
            else []
        )
        for limit in constraints.limits:
            sums.append(
                ((tree.units @ limit.amounts) * (limit.site is None or tree.site == limit.site), limit.most)
            )
        return [
            *(
                _rows(row[None], most * (1 + ROUNDING), most or row[row > 0].min(initial=1.0))
                for row, most in sums
            ),
            _rows(-tree.units[:, raised].T, -constraints.least_total[raised] * (1 - ROUNDING)),
            _rows(tree.units[:, capped].T, constraints.most_total[capped] * (1 + ROUNDING)),
        ]

    def _target_rows(self, line: Line | None, greatest_losses: Floats) -> list[_Rows]:
        goal, figures = self.goal, self.figures
        cells = np.flatnonzero(np.isfinite(greatest_losses))
        most = greatest_losses.ravel()[cells]
        rows = [_rows(self._losses[cells], most, np.maximum(most, 1e-9))]
        if goal.backorders:
            rows.append(_rows(figures.backorders, goal.backorders))
        if goal.fill_rate:
            rows.append(_rows(figures.unfilled, 1 - goal.fill_rate))
        if line and goal.availability:
            lost = figures.loss * (line.slope * self.weights)[:, self.tree.site]
            rows.append(_rows(lost, line.height @ self.weights - goal.availability, 1 - goal.availability))
        return rows

    def program(
        self, scale: float, multiplier: float, line: Line | None = None, greatest_losses: Floats | None = None
    ) -> Program:
        """Return the program for the least cost, or with a budget the least EBO in the worst period.

        The objective is divided by `scale`. With a budget, cost is added to it at the `multiplier`.
        """
        rows = self._hard + self._target_rows(
            line, self.greatest_losses if greatest_losses is None else greatest_losses
        )
        cost, backorders = self.tree.cost, self.figures.backorders
        if self.goal.budget is None:
            return _program(cost / scale, rows, [])
        if len(backorders) == 1:
            return _program((backorders[0] + multiplier * cost) / scale, rows, [])
        return _program(multiplier * cost / scale, rows, [_rows(backorders, 0.0, scale)])

    def nearest_program(self, line: Line | None, shortfall: float) -> Program:
        """Return the program for the list that misses its targets by least, given how far one misses them."""
        cost, scale = self.tree.cost, 1 + shortfall
        targets = [
            _Rows(rows / scale, most / scale) for rows, most in self._target_rows(line, self.greatest_losses)
        ]
        return _program(_TIE_BREAK * cost / max(cost.sum(), 1e-300), self._hard, targets)


def _program(objective: Floats, hard: list[_Rows], elastic: list[_Rows]) -> Program:
    # A row of zeros keeps the solvers from ever meeting a program with no rows.
    rows = [_rows(np.zeros((1, len(objective))), 1.0), *hard, *elastic]
    most = np.concatenate([one.most for one in rows])
    give = np.arange(len(most)) >= len(most) - sum(len(one.most) for one in elastic)
    matrix = sparse.vstack([one.matrix for one in rows], format="csc")
    matrix.data = np.minimum(matrix.data, _HOPELESS)
    return Program(np.minimum(objective, _HOPELESS), matrix, most, give.astype(float))
