"""The life of an unrepaired unit and its spare, which may wait in some phases and run in others.

The spare's age follows from the time at which the first one fails, so the life is an integral over that time.
It is taken piece by piece with the tanh-sinh rule, which does not mind an infinite density at an end.
"""

import math
from dataclasses import dataclass

import numpy as np

from rmtools.gemjr.standby_life.convolution import Member, StandbyLife
from rmtools.markov.probability import Chance, increments
from rmtools.stochastic.arrays import Floats

_STEPS = np.arange(-80, 53) / 16
_POINTS = 1 / (1 + np.exp(-np.pi * np.sinh(_STEPS)))
_WEIGHTS = np.cosh(_STEPS) / np.cosh(np.pi / 2 * np.sinh(_STEPS)) ** 2
_RULES = np.array([_WEIGHTS, _WEIGHTS * (np.arange(len(_STEPS)) % 2 == 0)])
"""The rule, and a rougher one by which to judge it."""
_AT_ONCE = 4096


def _landmarks(member: Member) -> list[float]:
    """Return ages between which a member's density has no narrow peak."""
    ages = member.corners
    for law in member.laws:
        spread = 3 * math.sqrt(max(law.variance, 0.0))
        ages += [max(law.mean - spread, 0.0), law.mean, law.mean + spread]
    return ages


@dataclass(frozen=True)
class PairLife(StandbyLife):
    """The life of a unit and one spare."""

    changes: tuple[float, ...] = ()
    """The ages at which the spare stops waiting and starts again, in turn. At first it waits."""

    def _savings(self, oldest: float) -> tuple[Floats, Floats]:
        """Return ages, and the ageing that waiting has saved the spare by each while the first is up."""
        knots = np.array([0.0, *self.changes, max([oldest, *self.changes])])
        waits = np.arange(len(knots) - 1) % 2 == 0
        return knots, np.append(0.0, np.cumsum(np.diff(knots) * waits * (1 - self.standby.idle_rate)))

    @property
    def corners(self) -> list[float]:
        """The ages at which the pair's chance jumps or bends."""
        first, spare = self.members
        calls = [0.0, *self.changes, *first.corners]
        delays = np.interp(calls, *self._savings(max(calls)))
        return [*first.corners, *{float(delay + age) for delay in delays for age in spare.corners}]

    def chance(self, ages: Floats) -> Chance:
        """Return the chance of being up at each age, by tanh-sinh quadrature."""
        parts = [self._tails(part) for part in np.split(ages, range(_AT_ONCE, len(ages), _AT_ONCE))]
        return Chance.estimated(*np.concatenate(parts, axis=2).swapaxes(0, 1))

    def _tails(self, ages: Floats) -> Floats:
        """Return the chances of being up and down, by each rule, at each age."""
        first, spare = self.members
        knots, saved = self._savings(ages.max(initial=0))
        marks = [
            *knots,
            *_landmarks(first),
            *(np.interp(ages - at, saved, knots) for at in _landmarks(spare)),
        ]
        edges = np.sort(np.clip(np.broadcast_arrays(*marks), 0, ages), axis=0)
        masses = increments(*first.tails(edges))[1:]
        total = np.zeros((2, len(_RULES), len(ages)))
        total[0] = first.tails(ages)[0]
        for left, right, mass in zip(edges, edges[1:], masses, strict=False):
            at = np.flatnonzero(mass)
            times = left[at, None] + (right - left)[at, None] * _POINTS
            on_trial = np.searchsorted(self.changes, left[at], "right") % 2 == 0
            start = np.where(on_trial, self.standby.start, 1.0) * (1 - spare.failure_probability)
            up, down = spare.tails(np.maximum(ages[at, None] - np.interp(times, knots, saved), 0.0))
            density = np.nan_to_num(first.density(times), posinf=0.0) + 1e-300
            up, down = (_RULES @ (density * tail).T / (_RULES @ density.T) for tail in (up, down))
            total[:, :, at] += mass[at] * np.array([start * up, 1 - start + start * down])
        # If the first one has failed at time 0, the spare runs from then with no trial.
        up, down = spare.tails(ages)
        alone = np.array([up - spare.failure_probability * up, down + spare.failure_probability * up])
        total *= 1 - first.failure_probability
        total += first.failure_probability * alone[:, None]
        return total
