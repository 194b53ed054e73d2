"""The inverse of a law's distribution function."""

import numpy as np
from numpy.typing import ArrayLike

from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Law

_LARGEST = np.float64(1e300).view(np.int64)


def quantiles(law: Law, shares: ArrayLike) -> Floats:
    """Return the least time at which the law reaches each share, by bisection, which serves every family."""
    wanted = np.asarray(shares, float)
    # Positive floats have the order of their bits, so 63 halvings of those reach the last place.
    low, high = np.full(wanted.shape, -1), np.full(wanted.shape, _LARGEST)
    with np.errstate(all="ignore"):
        while (high - low > 1).any():
            middle = low + (high - low + 1) // 2
            is_reached = law.cdf(middle.view(np.float64)) >= wanted
            low, high = np.where(is_reached, low, middle), np.where(is_reached, middle, high)
    return high.view(np.float64)
