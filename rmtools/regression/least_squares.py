"""Least squares by Cholesky's factorization of the normal equations, in double-double arithmetic.

The normal equations square the condition number, which 31 digits can afford. In return the rows are needed
only a block at a time, and the answer is the same to the last bit on every machine. Columns are taken in the
order given, and one that earlier columns already explain is set aside as aliased.
"""

import bisect
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from rmtools.regression.double_double import DoubleDouble, blocks
from rmtools.stochastic.arrays import Floats

# Data hold about 16 digits. A column that differs from a combination of others only after 13 equals it.
_MOST_CANCELLATION = 1e13
_LEAST_SHARE = 1e-7
# So small a share of the responses is the rounding of our own arithmetic, and stands for 0.
_NOISE = 1e-26


class Rows(Protocol):
    """A matrix that can give a block of its rows."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and columns."""

    def __getitem__(self, rows: slice, /) -> DoubleDouble: ...


@dataclass(frozen=True)
class Solution:
    """The fit of one response, or of several with a column each."""

    kept: list[int]
    """The columns that were fitted. Everything else here is for these only."""
    aliased: dict[int, list[int]]
    """For each other column, those of which it is a combination."""
    coefficients: Floats
    residuals: Floats
    explained_squares: float
    """What the columns other than the intercept take from the sum of squares."""
    _coefficients: DoubleDouble
    _root: DoubleDouble

    @property
    def root(self) -> Floats:
        """Times its transpose and the residual variance, this is the coefficients' covariance."""
        return self._root.high

    def partial_squares(self, columns: list[int]) -> float:
        """Return how much the residual sum of squares would grow without these of the kept columns."""
        root = self._root[columns]
        work = DoubleDouble.joined(root @ root.T, self._coefficients[columns])
        return float(np.sum(_factorize(work, np.zeros(len(columns))).projections.high ** 2))

    def predict(self, matrix: Rows) -> tuple[Floats, Floats]:
        """Return the fitted mean at each row, and its variance as a multiple of the residual variance."""
        weights = DoubleDouble.joined(self._coefficients, self._root)
        means, leverages = np.empty((2, matrix.shape[0]))
        for rows in blocks(matrix.shape[0]):
            products = _combine(matrix[rows][:, self.kept], weights).high
            means[rows], leverages[rows] = products[:, 0], np.sum(products[:, 1:] ** 2, axis=1)
        return means, leverages


def solve(matrix: Rows | Floats, responses: DoubleDouble | Floats, *, intercept: bool) -> Solution:
    """Fit one response, or a column for each of several. With `intercept`, the first column is ones."""
    design = DoubleDouble.of(matrix) if isinstance(matrix, np.ndarray) else matrix
    given = DoubleDouble.of(responses) if isinstance(responses, np.ndarray) else responses
    observed, count = given[:, None] if len(given.shape) == 1 else given, design.shape[1]

    def data(rows: slice) -> DoubleDouble:
        return DoubleDouble.joined(design[rows], observed[rows])

    sizes, origins = _sizes_and_origins(data(rows).high for rows in blocks(design.shape[0]))
    origins[0 : 1 if intercept else None] = 0
    gram = DoubleDouble.of(np.zeros((count, len(sizes))))
    for rows in blocks(design.shape[0]):
        gram += (data(rows) - DoubleDouble.of(origins) if origins.any() else data(rows)).gram(count)
    kept, aliased, root, projections = _factorize(gram, sizes[:count])
    noise = _NOISE * sizes[count:]
    coefficients = root @ projections
    if intercept:
        aliased = {column: [each for each in others if each] or [0] for column, others in aliased.items()}
        moved = DoubleDouble.of(origins[None, kept])
        coefficients[:1] += DoubleDouble.of(origins[count:]) - _combine(moved, coefficients)
        root[:1] -= _combine(moved, root)
    residuals = np.empty(observed.shape)
    for rows in blocks(design.shape[0]):
        residuals[rows] = (observed[rows] - _combine(design[rows][:, kept], coefficients)).high
    residuals[np.abs(residuals) <= noise + _NOISE * (sizes[kept] @ np.abs(coefficients.high))] = 0
    spreads = np.sqrt(np.sum(root.high**2, axis=1))
    coefficients = coefficients.scaled(np.abs(coefficients.high) > np.outer(spreads, noise))
    explained = np.where(np.abs(projections.high) > noise, projections.high, 0)[intercept:]
    return Solution(
        kept,
        aliased,
        coefficients.high.reshape(len(kept), *given.shape[1:]) + 0.0,
        residuals.reshape(given.shape),
        float(np.sum(explained**2)),
        coefficients,
        root,
    )


def _sizes_and_origins(parts: Iterable[Floats]) -> tuple[Floats, Floats]:
    """Return each column's norm, and a number to take from it if its values share their leading digits."""
    squares, least, most = np.array(
        [[np.sum(part**2, axis=0), part.min(axis=0), part.max(axis=0)] for part in parts]
    ).swapaxes(0, 1)
    least, most = least.min(axis=0), most.max(axis=0)
    return np.sqrt(squares.sum(axis=0)), np.where(np.abs(least) > 2 * (most - least), least, 0.0)


def _combine(matrix: DoubleDouble, weights: DoubleDouble) -> DoubleDouble:
    """Return the product, as accurately for a column of small numbers as for one of large."""
    largest = np.abs(matrix.high).max(axis=0)
    scales = np.ldexp(1.0, np.frexp(largest)[1])
    return matrix.scaled(1 / scales) @ weights.scaled((scales * (largest > 0))[:, None])


class _Factorization(NamedTuple):
    kept: list[int]
    aliased: dict[int, list[int]]
    root: DoubleDouble
    """The inverse of the kept columns' triangle."""
    projections: DoubleDouble
    """The responses' components along the kept columns, once those are made orthonormal."""


def _factorize(gram: DoubleDouble, sizes: Floats) -> _Factorization:
    """Factorize the square part of the normal equations by recursive halving, and solve for the rest.

    An identity matrix to the right of them takes the same row operations, and so becomes the inverse.
    """
    count, width = gram.shape
    work = DoubleDouble.joined(gram, DoubleDouble.of(np.identity(count)))
    kept: list[int] = []
    aliased: dict[int, list[int]] = {}

    def eliminate(start: int, end: int) -> None:
        if end - start > 1:
            middle = (start + end) // 2
            eliminate(start, middle)
            if pivots := kept[bisect.bisect_left(kept, start) :]:
                done, columns = work[pivots], slice(middle, width + pivots[-1] + 1)
                work[middle:end, columns] -= done[:, middle:end].T @ done[:, columns]
            eliminate(middle, end)
            return
        shares = np.abs(work.high[start, width:]) * sizes
        if math.sqrt(max(work.high[start, start], 0)) * _MOST_CANCELLATION > shares.sum():
            kept.append(start)
            work[start] /= work[start, start].sqrt()
        else:
            aliased[start] = np.flatnonzero(shares[:start] > _LEAST_SHARE * sizes[start]).tolist()

    eliminate(0, count)
    return _Factorization(kept, aliased, work[kept, width:][:, kept].T, work[kept, count:width])
