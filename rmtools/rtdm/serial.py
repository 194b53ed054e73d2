"""Repairs made one after another: the sum of the failed subsystems' times, by Fourier transform.

A sum is at most t only if every part of it is, so a lattice that stops at t loses nothing. Each decade of
time gets its own lattice, with decimal spacing. Sums of fixed times are kept apart from the rest, so that
the CDF jumps at them and is interpolated elsewhere.
"""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import expm1, log1p

from rmtools.rtdm.aircraft import Part
from rmtools.rtdm.distribution import Distribution, Failures, Term
from rmtools.stochastic.arrays import Flags, Floats

_POINTS = np.arange(10_002)
_CELLS = 10_000
_PADDED = 20_480
_ON_A_POINT = 1e-6
# Damping leaves e^-20 of the mass that would wrap round the transform, and costs five of sixteen digits.
_DAMPING = np.exp(-20 * _POINTS / _PADDED)


class Serial(Distribution):
    """The exact distribution of the sum of the repairs."""

    def __init__(self, parts: Sequence[Part]) -> None:
        super().__init__(parts)
        self._totals: dict[int, Term] = {}
        typical = self._work()[0] / self.failures.expected
        self._first_decade = math.ceil(math.log10(2 * typical)) if typical else 0

    def _decades(self, times: Floats) -> Iterator[tuple[int, Flags]]:
        """Yield each power of ten that is a lattice's length, and the times that it serves."""
        with np.errstate(divide="ignore"):
            decades = np.maximum(np.ceil(np.log10(times)), self._first_decade)
        for decade in np.unique(decades):
            yield int(decade), decades == decade

    def term(self, part: Part, times: Floats) -> Term:
        """Return the subsystem's log transforms, on each lattice that the times need."""
        return np.array([_log_transforms(part, decade) for decade, _ in self._decades(times)])

    def total(self, times: Floats) -> Term:
        """Return the sum of those over the subsystems, which is kept for each lattice."""
        for decade, _ in self._decades(times):
            if decade not in self._totals:
                terms = (_log_transforms(part, decade) for part in self.parts)
                self._totals[decade] = functools.reduce(np.add, terms)
        return np.array([self._totals[decade] for decade, _ in self._decades(times)])

    def finish(self, total: Term, failures: Failures, times: Floats) -> Floats:
        """Return the CDF of the sum of the repairs, by the inverse transform."""
        cdf = np.empty_like(times)
        for logs, (decade, served) in zip(total, self._decades(times), strict=True):
            spread, fixed = _masses(logs, failures)
            positions = times[served] / _spacing(decade)
            cdf[served] = np.interp(positions, np.append(0, _POINTS + 0.5), np.append(0, spread.cumsum()))
            cdf[served] += fixed.cumsum()[(positions + _ON_A_POINT).astype(int)]
        return np.clip(cdf, 0.0, 1.0)

    def pdf(self, times: Floats) -> Floats:
        """Return the density of the sum, without the atoms of fixed times."""
        pdf = np.empty_like(times)
        for logs, (decade, served) in zip(self.total(times), self._decades(times), strict=True):
            spread, _ = _masses(logs, self.failures)
            pdf[served] = np.interp(times[served] / _spacing(decade), _POINTS, spread) / _spacing(decade)
        return np.maximum(pdf, 0.0)

    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance of the sum, in closed form."""
        work, work_square = self._work()
        cross_terms = work * work - math.fsum((part.chance * part.mean) ** 2 for part in self.parts)
        mean = work / self.failures.chance
        return mean, max((work_square + cross_terms) / self.failures.chance - mean * mean, 0.0)


def _spacing(decade: int) -> float:
    return 10.0**decade / _CELLS


def _log_transforms(part: Part, decade: int) -> Term:
    """Return the log Fourier transform of one sortie's repair time, and of its fixed times alone."""
    spacing = _spacing(decade)
    masses = np.zeros((2, len(_POINTS)))
    for _, share, law in part.repairs:
        # A fixed time is rounded down, so that the CDF has risen by that time; others go to the nearest.
        row, reach = (1, 1 - _ON_A_POINT) if law.is_discrete else (0, 0.5)
        masses[row] += share * np.diff(law.cdf((_POINTS + reach) * spacing), prepend=0.0)
    masses[0] += masses[1]
    logs = np.full((2, _PADDED // 2 + 1), math.log1p(-part.chance), complex)
    used = masses.any(axis=1)
    logs[used] = log1p(part.chance * (np.fft.rfft(masses[used] * _DAMPING, _PADDED) - 1))
    return logs


def _masses(logs: Term, failures: Failures) -> tuple[Floats, Floats]:
    """Return each lattice point's chance given a failure: from continuous sums, and from fixed ones."""
    everything, fixed = np.fft.irfft(1 + expm1(logs) / failures.chance, _PADDED)[:, : len(_POINTS)] / _DAMPING
    return everything - fixed, fixed
