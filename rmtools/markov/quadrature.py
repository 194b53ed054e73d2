"""Adaptive Gaussian integration of a chance over time, with all the points of a round asked for at once."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Flags, Floats, Integers


def _gauss_legendre(points: int) -> tuple[Floats, Floats]:
    """Return the nodes and weights on [-1, 1] by Golub and Welsch, without importing `numpy.polynomial`."""
    orders = np.arange(1, points)
    nodes, vectors = np.linalg.eigh(np.diag(orders / np.sqrt(4 * orders**2 - 1), -1))
    return nodes, 2 * vectors[0] ** 2


_COARSE, _FINE = _gauss_legendre(8), _gauss_legendre(12)
_NODES = (np.concatenate([_COARSE[0], _FINE[0]]) + 1) / 2
_GRADING = 4
_MOST_GRADES = 30
_MOST_ROUNDS = 40
_PANELS_AT_ONCE = 4000


class Panels(NamedTuple):
    """Stretches of time, each inside one phase, over which a chance does not jump."""

    legs: Integers
    starts: Floats
    widths: Floats

    def take(self, which: Flags | slice) -> "Panels":
        """Return some of the panels."""
        return Panels(self.legs[which], self.starts[which], self.widths[which])

    def split(self, counts: Integers, ratio: float) -> "Panels":
        """Split each panel into so many, whose distances from its start fall by `ratio`."""
        parent = np.repeat(np.arange(len(counts)), counts)
        grade = np.repeat(np.cumsum(counts), counts) - 1 - np.arange(len(parent))
        ends = self.widths[parent] * float(ratio) ** -grade
        starts = np.where(grade == counts[parent] - 1, 0.0, ends / ratio)
        return Panels(self.legs[parent], self.starts[parent] + starts, ends - starts)


def integrate(
    chance: Callable[[Integers, Floats], Chance], panels: Panels, quickest: float, tolerance: float
) -> Chance:
    """The time up, the time down and their error, in each of the panels' legs.

    `quickest` is the shortest time in which the chance can change much. It does so only after a panel's
    start, where Gauss's points would miss it, so the panels are first made finer towards there.
    """
    count = int(panels.legs.max()) + 1
    panels = panels.take(panels.widths > 0)
    grades = np.ceil((np.log(panels.widths) - math.log(quickest)) / math.log(_GRADING))
    panels = panels.split(np.clip(grades, 1, _MOST_GRADES).astype(int), _GRADING)
    totals, most = np.zeros((3, count)), 20 * len(panels.legs) + 2000
    for round_ in range(_MOST_ROUNDS):
        if not len(panels.legs):
            break
        fine, doubts = _estimate(chance, panels)
        up, down = totals[:2].sum(axis=1) + fine[:2].sum(axis=1)
        doubt, own = (doubts[0], fine[0]) if up < down else (doubts[1], fine[1])
        done = doubt <= tolerance * (own + min(up, down) / len(doubt) / 4) + 2 * fine[2]
        most -= len(doubt)
        done |= most < 0 or round_ == _MOST_ROUNDS - 1
        fine[2] += doubt
        totals += [np.bincount(panels.legs[done], part[done], count) for part in fine]
        rest = panels.take(~done)
        panels = rest.split(np.full(len(rest.legs), 2 + (round_ > 1)), 2)
    return Chance(*totals)


def _estimate(chance: Callable[[Integers, Floats], Chance], panels: Panels) -> tuple[Floats, Floats]:
    """Return each panel's three integrals, and how far the coarser rule is from them."""
    fine, coarse, split = [], [], len(_COARSE[0])
    for first in range(0, len(panels.legs), _PANELS_AT_ONCE):
        legs, starts, widths = panels.take(slice(first, first + _PANELS_AT_ONCE))
        times = starts[:, None] + widths[:, None] * _NODES
        values = np.reshape(chance(np.repeat(legs, len(_NODES)), times.ravel()), (3, *times.shape))
        coarse.append(values[..., :split] @ _COARSE[1] * widths / 2)
        fine.append(values[..., split:] @ _FINE[1] * widths / 2)
    return np.hstack(fine), abs(np.hstack(fine) - np.hstack(coarse))
