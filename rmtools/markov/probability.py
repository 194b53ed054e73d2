"""Probabilities that are carried together with their complements, since 1 - p loses a tiny answer."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.stochastic.estimates import Measure

EPSILON = float(np.finfo(float).eps)
ROUNDING = 1e-12
"""The relative error allowed for a formula or a short calculation, in which each operation costs 1e-16."""


class Chance(NamedTuple):
    """The probabilities of being up and down at some moments, and a bound on the error of either."""

    up: Floats
    down: Floats
    error: Floats

    @classmethod
    def blank(cls, count: int) -> Self:
        """Return a chance that is certainly up, until parts of it are `put`."""
        return cls(np.ones(count), np.zeros(count), np.zeros(count))

    @classmethod
    def unknown(cls, count: int) -> Self:
        """Return a chance that could not be solved: NaN at each moment."""
        return cls(*np.full((3, count), math.nan))

    @classmethod
    def known(cls, up: float, down: float, error: float) -> Self:
        """Return the chance at one moment."""
        return cls(*np.array([[up], [down], [error]]))

    @classmethod
    def of(cls, up: Floats, down: Floats, error: Floats | float = 0.0) -> Self:
        """Return two sides scaled to add up to 1, which shares out any probability that was dropped."""
        total = up + down
        known = total > 0
        scale = np.where(known, total, 1.0)
        return cls(np.where(known, up / scale, 0.5), np.where(known, down / scale, 0.5), error + 0 * total)

    @classmethod
    def estimated(cls, best: Floats, rougher: Floats) -> Self:
        """Return the better of two approximations, with twice their gap as its error."""
        (up, down), gaps = np.clip(best, 0, 1), abs(best - rougher)
        return cls.of(up, down, 2 * np.where(up < down, gaps[0], gaps[1]))

    @classmethod
    def of_hazard(cls, hazard: Floats, error: Floats | float = 0.0) -> Self:
        """Return the chance of surviving a cumulative hazard."""
        return cls(np.exp(-hazard), -np.expm1(-hazard), error + np.zeros_like(hazard))

    @property
    @np.errstate(divide="ignore", invalid="ignore")
    def hazard(self) -> Floats:
        """Minus the logarithm of `up`."""
        return np.where(self.down < 0.5, -np.log1p(-self.down), -np.log(self.up))

    def take(self, which: Integers | Flags | slice) -> "Chance":
        """Return the chance at some of the moments."""
        return Chance(*(part[which] for part in self))

    def put(self, which: Integers | Flags | slice, values: "Chance") -> None:
        """Set the chance at some of the moments."""
        for part, given in zip(self, values, strict=True):
            part[which] = given

    def loosened(self, absolute: Floats | float, relative: float = 0.0) -> "Chance":
        """Return the chance with more error. A relative one applies to the smaller side."""
        return self._replace(error=self.error + absolute + relative * np.minimum(self.up, self.down))

    def opposite(self) -> "Chance":
        """Return the chance with up and down exchanged."""
        return Chance(self.down, self.up, self.error)

    def measure(self, index: int = -1) -> Measure:
        """Return the chance of being up at one moment, as a measure."""
        up, down, error = (float(part[index]) for part in self)
        return Measure(up, error_bound=min(error + ROUNDING * min(up, down) + 2 * EPSILON * up, 1.0))


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def all_of(parts: Iterable[tuple[Chance, int]]) -> Chance:
    """Return the chance that independent things are all up. Each comes with its number of copies."""
    hazard = error = growth = np.zeros(1)
    for chance, copies in parts:
        hazard = hazard + copies * chance.hazard
        error = error + copies * chance.error
        growth = growth + copies * np.log1p(np.where(chance.error == 0, 0.0, chance.error / chance.up))
    # An error counts for less where the other parts are seldom up.
    return Chance.of_hazard(hazard, np.fmin(error, np.exp(-hazard) * np.expm1(growth)))


def increments(falling: Floats, rising: Floats) -> Floats:
    """Return the steps by which a chance rises from 0, from whichever side keeps their digits."""
    steps = np.diff(rising, axis=0, prepend=0), -np.diff(falling, axis=0, prepend=1)
    return np.maximum(np.where(rising < 0.5, steps[0], steps[1]), 0.0)


def rounded(value: float, error: float = 0.0) -> Measure:
    """Return a measure with an allowance for rounding. One that is not finite has no bound."""
    if not math.isfinite(value):
        return Measure(float(value))
    return Measure(float(value), error_bound=float(error + ROUNDING * abs(value)))


def ratio(above: Measure, below: Measure) -> Measure:
    """Return the quotient of two values that are not negative, with its error."""
    if not below.value > (slack := below.error_bound or 0.0):
        return Measure(math.inf if above.value > 0 and below.value == 0 else math.nan)
    value = above.value / below.value
    return rounded(value, ((above.error_bound or 0.0) + value * slack) / (below.value - slack))
