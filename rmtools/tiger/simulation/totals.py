"""Sums over all the missions of one timeline, and the estimates that follow from them."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from rmtools.jit.matrices import as_matrix, field, field_names
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    amount_estimate,
    count_estimate,
    part_estimate,
    ratio_estimate,
    share_estimate,
)
from rmtools.tiger.kernel.state import AircraftTotals, KindTotals, Outcome, PhaseTotals, PositionTotals
from rmtools.tiger.simulation.runs import Simulation

_QUANTITIES = ["missions", *field_names(Outcome)]
_RECORDS = {
    "kinds": KindTotals,
    "positions": PositionTotals,
    "aircraft": AircraftTotals,
    "phases": PhaseTotals,
}


class Totals(NamedTuple):
    """The kernel's `Tallies`, in a form that can be added."""

    products: Floats
    """Of each two quantities of an outcome. The first quantity is 1, so its row holds the plain sums."""
    kinds: Floats
    positions: Floats
    aircraft: Floats
    phases: Floats
    days: Floats

    @classmethod
    def of(cls, simulation: Simulation, stock: Sequence[int], skipped: int, first: int, count: int) -> Self:
        """Fly `count` missions from number `skipped + first`."""
        tallies = simulation.fly(stock, skipped + first, count, detailed=True)
        outcomes = np.column_stack([np.ones(count), as_matrix(tallies.outcomes)])
        # Unlike a matrix product, this adds in one order whatever the linear algebra library's threads.
        products = np.einsum("mi,mj->ij", outcomes, outcomes)
        by_record = (as_matrix(getattr(tallies, name)) for name in _RECORDS)
        return cls._make([products, *by_record, tallies.days])

    def column(self, table: str, name: str) -> Floats:
        """Return one field of the `kinds`, `positions`, `aircraft` or `phases`."""
        return field(getattr(self, table), _RECORDS[table], name)

    @property
    def runs(self) -> int:
        """The number of missions."""
        return int(self.products[0, 0])

    def sum(self, **weights: float) -> float:
        """Sum the missions' weighted quantities: `sum(missions=hours, down=-1)` is the uptime."""
        return self._product(weights, {"missions": 1})

    def squares(self, **weights: float) -> float:
        """Return the sum over the missions of the square of their weighted quantities."""
        return self._product(weights, weights)

    def sums(self, **weights: float) -> Sums:
        """Return the sum of the missions' weighted quantities, and the sum of their squares."""
        return Sums(self.sum(**weights), self.squares(**weights))

    def events(self, **weights: float) -> Measure:
        """Estimate the mean number of some event in a mission."""
        return count_estimate(self.sums(**weights), self.runs)

    def amount(self, extreme: float, **weights: float) -> Measure:
        """Estimate the mean of an amount that could reach `extreme` in a mission that was not flown."""
        return amount_estimate(self.sums(**weights), self.runs, extreme)

    def share(self, **weights: float) -> Measure:
        """Estimate the mean of something that lies from 0 to 1 in every mission."""
        return share_of(self.sum(**weights), self.squares(**weights), self.runs)

    def ratio(self, above: dict[str, float], below: dict[str, float]) -> Measure:
        """Estimate the ratio of two sums over the missions."""
        return ratio_estimate(self.sums(**above), self.sums(**below), self._product(above, below))

    def part(self, part: dict[str, float], whole: dict[str, float]) -> Measure:
        """Estimate one sum's share of another. It is unknown where the whole is 0."""
        if not self.sum(**whole):
            return UNKNOWN
        return part_estimate(self.sums(**part), self.sums(**whole), self._product(part, whole))

    def _product(self, left: dict[str, float], right: dict[str, float]) -> float:
        return math.fsum(
            one * other * self.products[_QUANTITIES.index(first), _QUANTITIES.index(second)]
            for first, one in left.items()
            for second, other in right.items()
        )


def share_of(total: float, squares: float, runs: int) -> Measure:
    """Estimate a share, allowing for the rounding of sums that were made by subtraction."""
    if math.isnan(total):
        return Measure(math.nan)
    total = min(max(total, 0.0), runs)
    return share_estimate(total, min(max(squares, total * total / runs), total), runs)


def uptime_share(down: float, squares: float, hours: float, runs: int) -> Measure:
    """Estimate an availability from the sum of each mission's hours down, and the sum of their squares."""
    lost = down / hours
    return share_of(runs - lost, runs - 2 * lost + squares / hours / hours, runs)
