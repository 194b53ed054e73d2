"""Double-double arithmetic on arrays: each number is the sum of two doubles, and holds about 31 digits.

It needs only IEEE addition and multiplication, so it gives the same bits on every platform. The sums and
products of pairs are Knuth's and Dekker's error-free transformations. Matrix products follow Ozaki's scheme.
"""

import functools
import operator
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from rmtools.stochastic.arrays import Floats

BLOCK = 2048
"""The most terms in one sum of a matrix product. Arrays of this many rows also stay in the cache."""
# The sum of a block's products of two such slices has at most 53 bits.
_SLICE_BITS = 21
_SLICES = 5
_SPLITTER = 2.0**27 + 1
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])


@dataclass(frozen=True)
class DoubleDouble:
    """An array of numbers. `high` holds the nearest doubles, and `low` what those lack."""

    high: Floats
    low: Floats

    @classmethod
    def of(cls, values: Any) -> Self:
        """Return doubles as they are."""
        high = np.asarray(values, float)
        return cls(high, np.zeros_like(high))

    @classmethod
    def of_decimals(cls, values: Any) -> Self:
        """Return doubles as the decimals of up to 15 digits that they stand for: 0.1 becomes a tenth."""
        high = np.asarray(values, float)
        scale = _POWERS_OF_TEN[
            np.maximum(22 - np.searchsorted(_POWERS_OF_TEN / 1e7, np.abs(high), "right"), 0)
        ]
        with np.errstate(all="ignore"):
            product, error = _two_product(high, scale)
            digits = np.rint(product)
            is_short = (digits / scale == high) & (np.abs(digits) <= 1e15)
            return cls(high, np.where(is_short, (digits - product - error) / scale, 0.0))

    @classmethod
    def joined(cls, *blocks: Self) -> Self:
        """Return matrices side by side."""
        return cls(np.hstack([each.high for each in blocks]), np.hstack([each.low for each in blocks]))

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self.high.shape

    @property
    def T(self) -> "DoubleDouble":  # noqa: N802
        """The transpose."""
        return DoubleDouble(self.high.T, self.low.T)

    def __getitem__(self, index: Any) -> "DoubleDouble":
        return DoubleDouble(self.high[index], self.low[index])

    def __setitem__(self, index: Any, value: "DoubleDouble") -> None:
        self.high[index], self.low[index] = value.high, value.low

    def __neg__(self) -> "DoubleDouble":
        return DoubleDouble(-self.high, -self.low)

    def __add__(self, other: "DoubleDouble") -> "DoubleDouble":
        high, error = _two_sum(self.high, other.high)
        return DoubleDouble(*_two_sum(high, error + (self.low + other.low)))

    def __sub__(self, other: "DoubleDouble") -> "DoubleDouble":
        return self + -other

    def __mul__(self, other: "DoubleDouble") -> "DoubleDouble":
        high, error = _two_product(self.high, other.high)
        return DoubleDouble(*_two_sum(high, error + (self.high * other.low + self.low * other.high)))

    def __truediv__(self, other: "DoubleDouble") -> "DoubleDouble":
        first = self.high / other.high
        return DoubleDouble(*_two_sum(first, (self - other * self.of(first)).high / other.high))

    def __pow__(self, exponent: int) -> "DoubleDouble":
        if exponent <= 0:
            one = self.of(np.ones(self.shape))
            return one / self**-exponent if exponent else one
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def sqrt(self) -> "DoubleDouble":
        """Return the square roots of positive numbers, by one step of Newton's method."""
        first = self.of(np.sqrt(self.high))
        return DoubleDouble(*_two_sum(first.high, (self - first * first).high / (2 * first.high)))

    def scaled(self, factors: Any) -> "DoubleDouble":
        """Return the products with factors that need no rounding: powers of two, or 0."""
        return DoubleDouble(self.high * factors, self.low * factors)

    def __matmul__(self, other: "DoubleDouble") -> "DoubleDouble":
        """Return the matrix product, to 31 digits of the largest entries of each row and column."""
        parts = (_product(self.T[rows]._sliced(), other[rows]._sliced()) for rows in blocks(self.shape[1]))
        return functools.reduce(
            operator.add, parts, next(parts, self.of(np.zeros((self.shape[0], other.shape[1]))))
        )

    def gram(self, width: int) -> "DoubleDouble":
        """Return the first `width` rows of one block's transpose times itself."""
        slices, exponents = self._sliced()
        return _product(([each[:, :width] for each in slices], exponents[:width]), (slices, exponents))

    def _sliced(self) -> "_Sliced":
        """Return each column as a power of two times a sum of slices with few bits each."""
        assert self.shape[0] <= BLOCK
        exponents = np.frexp(np.abs(self.high).max(axis=0, initial=2.0**-1000))[1]
        rest = self.scaled(np.ldexp(1.0, -exponents))
        high, low, slices = rest.high, rest.low, list[Floats]()
        has_low = low.any()
        while len(slices) < _SLICES and high.any():
            # Adding this number rounds away the bits that belong to later slices.
            rounder = 1.5 * 2.0 ** (52 - _SLICE_BITS * (len(slices) + 1))
            slices.append(high + rounder - rounder)
            high = high - slices[-1]
            if len(slices) < _SLICES and has_low:
                high, low = _two_sum(high, low)
        return slices, exponents


_Sliced = tuple[list[Floats], Any]


def blocks(length: int) -> Iterator[slice]:
    """Yield the slices that cut a length into blocks."""
    return (slice(start, min(start + BLOCK, length)) for start in range(0, length, BLOCK))


def _product(left: _Sliced, right: _Sliced) -> DoubleDouble:
    """Return left's transpose times right. BLAS multiplies slices exactly, in whatever order it adds."""
    high, low = np.zeros((2, len(left[1]), len(right[1])))
    for order, one in enumerate(left[0]):
        for both, other in enumerate(right[0][: _SLICES - order], order):
            part = one.T @ other
            if both * _SLICE_BITS < 53:
                high, part = _two_sum(high, part)
            low += part
    exponents = np.add.outer(left[1], right[1])
    return DoubleDouble(*(np.ldexp(part, exponents) for part in _two_sum(high, low)))


def _two_sum(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Return the rounded sum and its error."""
    total = one + other
    share = total - one
    return total, (one - (total - share)) + (other - share)


def _two_product(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """Return the rounded product and its error."""
    (a, b), (c, d), product = _halves(one), _halves(other), one * other
    return product, a * c - product + a * d + b * c + b * d


def _halves(value: Floats) -> tuple[Floats, Floats]:
    spread = value * _SPLITTER
    upper = spread - (spread - value)
    return upper, value - upper
