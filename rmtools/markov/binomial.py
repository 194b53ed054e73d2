"""How many of some identical, independent units are down."""

import math

import numpy as np

from rmtools.markov.probability import Chance, increments
from rmtools.stochastic.arrays import Floats, Integers

_MOST_SUMMED = 200


def binomial(units: int, unit: Chance, firsts: Integers) -> Floats:
    """Return a row of chances for each run of counts, from one of `firsts` up to the next."""
    if units == 1 and len(firsts) == 2:
        return np.array([unit.up, unit.down])
    if units <= _MOST_SUMMED:
        counts = np.arange(units + 1)[:, None]
        ways = np.array([[float(math.comb(units, count))] for count in range(units + 1)])
        return np.add.reduceat(ways * unit.down**counts * unit.up ** (units - counts), firsts)
    from scipy.special import betainc

    cuts, ones, zeros = firsts[1:, None], np.ones_like(unit.up), np.zeros_like(unit.up)
    at_least = np.vstack([betainc(cuts, units - cuts + 1, unit.down), zeros])
    return increments(at_least, np.vstack([betainc(units - cuts + 1, cuts, unit.up), ones]))
