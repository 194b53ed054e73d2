"""Least squares by Householder reflections of centred columns, which never squares the condition number.

Columns are taken in the order given, and one that earlier columns already explain is set aside as aliased.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmtools.regression.coding import Reals

# Data hold about 16 digits. A column that differs from a combination of others only after 13 equals it.
_MOST_CANCELLATION = 1e13
_LEAST_SHARE = 1e-7


@dataclass(frozen=True)
class Solution:
    kept: list[int]
    """The columns that were fitted. Everything else here is for these only."""
    aliased: dict[int, list[int]]
    """For each other column, those of which it is a combination."""
    coefficients: Reals
    root: Reals
    """Times its transpose and the residual variance, this is the coefficients' covariance."""
    residuals: Reals

    def partial_squares(self, columns: list[int]) -> float:
        """How much the residual sum of squares would grow without these of the kept columns."""
        rows = self.root[columns].T
        inverse = _reduce(np.array(rows, order="F"), np.zeros(len(columns))).inverse
        return float(np.sum((self.coefficients[columns] @ inverse) ** 2))


class _Reduction(NamedTuple):
    kept: list[int]
    aliased: dict[int, list[int]]
    inverse: Reals
    """Of the kept columns' triangle."""


def solve(matrix: Reals, responses: Reals, *, intercept: bool) -> Solution:
    """Fit one response, or a column for each of several. With `intercept`, the first column is ones."""
    rows, count = matrix.shape
    sizes = np.sqrt(np.einsum("ij,ij->j", matrix, matrix))
    data = np.asfortranarray(np.column_stack([matrix, responses]))
    means = data.mean(axis=0) * intercept
    means[0] = 0
    data -= means
    # On a large table, LAPACK's reflections first bring the rows down to as many as there are columns.
    large = data.dtype == np.float64 and rows > data.shape[1]
    work = np.array(np.linalg.qr(data, mode="r") if large else data, order="F")
    kept, aliased, root = _reduce(work, sizes)
    coefficients = root @ work[: len(kept), count:]
    padded = np.zeros((count, coefficients.shape[1]), data.dtype)
    padded[kept] = coefficients
    residuals = data[:, count:] - data[:, :count] @ padded
    if intercept:
        coefficients[0] += means[count:] - means[kept] @ coefficients
        root[0] -= means[kept] @ root
        aliased = {column: others or [0] for column, others in aliased.items()}
    shape = responses.shape[1:]
    return Solution(
        kept, aliased, coefficients.reshape(len(kept), *shape), root, residuals.reshape(rows, *shape)
    )


def _reduce(work: Reals, sizes: Reals) -> _Reduction:
    """Reflect `work` in place until its first columns, one for each of `sizes`, form a triangle."""
    kept: list[int] = []
    aliased: dict[int, list[int]] = {}
    inverse = np.zeros((len(sizes), len(sizes)), work.dtype)
    for column, size in enumerate(sizes):
        rank = len(kept)
        rest = work[rank:, column]
        length = np.sqrt(rest @ rest)
        weights = inverse[:rank, :rank] @ work[:rank, column]
        shares = np.abs(weights) * sizes[kept]
        if length * _MOST_CANCELLATION <= size + shares.sum():
            aliased[column] = [kept[index] for index in np.flatnonzero(shares > _LEAST_SHARE * size)]
            continue
        diagonal = -np.copysign(length, rest[0])
        mirror = rest.copy()
        mirror[0] -= diagonal
        later = work[rank:, column + 1 :].T
        later -= np.outer(later @ mirror / (-diagonal * mirror[0]), mirror)
        inverse[:rank, rank] = -weights / diagonal
        inverse[rank, rank] = 1 / diagonal
        kept.append(column)
    return _Reduction(kept, aliased, inverse[: len(kept), : len(kept)])
