"""Proven bounds on what happens among the states that a truncated chain leaves out.

Let the chain ignore a failure that leads there. Couple that copy to the true one by giving both the same
later failures and repair times. Neither has more work in hand than an M/G/1 queue that accepts every failure,
so the two agree again when that queue's busy period ends. docs/methods/gemjr.md has the formulas.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from rmtools.gemjr.state_space.states import Survey
from rmtools.gemjr.state_space.transitions import Rules
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Floats

_HEAVIEST_LOAD = 0.9


class BusyPeriod:
    """The queue that dominates a plant's repairs, in every phase."""

    def __init__(self, regimes: Sequence[Rules]) -> None:
        self.plant = plant = regimes[0].plant
        stage, units = plant.layout.stage, np.array([kind.units for kind in plant.kinds.values()])
        self.works = np.array([plant.mean_work(node) for node in plant.kinds])
        self.unit_rates = np.array(
            [max(rules.highest_rate(node) for rules in regimes) for node in plant.kinds]
        )
        self.rates = self.unit_rates * units
        self.idle = 1 - float(self.rates @ self.works)
        struck = np.array([bool(kind.shocks) for kind in plant.kinds.values()])
        self.longest = max(float(self.works.max()), float(self.works @ (units * struck)))
        """The most work, on average, that one failure or common cause brings."""
        simple = plant.layout.is_whole and len(set(stage.roots)) == 1 and not struck.any()
        self.root = stage.roots[0] if simple else None
        """The diagram, if there is only one and its units fail one at a time."""

    @classmethod
    def of(cls, regimes: Sequence[Rules]) -> "BusyPeriod | None":
        """Return the queue, or None if the plant may not come back to one all-up state in a bounded time."""
        if not regimes[0].plant.regenerates:
            return None
        queue = cls(regimes)
        return queue if queue.idle > 1 - _HEAVIEST_LOAD else None

    def length(self, rows: Rows, more: int) -> Floats:
        """Bound the mean time until all is up, from each state after `more` further failures."""
        return (_total(rows, self.works) + more * self.longest) / self.idle

    def risk(self, rows: Rows, more: int) -> Floats:
        """Bound the chance that the stage, if it is up in such a state, fails before all is up again."""
        if self.root is None:
            return np.ones(len(rows))
        at_rest, exposures = self._exposures
        length = self.length(rows, more)
        later = (self.rates @ exposures) * (self._backlog(length) + self.longest * length) / self.idle
        hazard = at_rest + _total(rows, exposures) + more * exposures.max()
        return np.asarray(np.minimum(hazard * length + later, 1.0))

    def downtime(self, rows: Rows, more: int) -> Floats:
        """Bound the stage's mean downtime until all is up, if it is up in such a state (Cauchy-Schwarz)."""
        length = self.length(rows, more)
        if self.root is None:
            return length
        return np.minimum(length, np.sqrt(self.risk(rows, more) * 2 * self._backlog(length) / self.idle))

    def _backlog(self, length: Floats) -> Floats:
        """Bound the integral of the work in hand over a busy period of some mean length."""
        work = length * self.idle
        return np.asarray(
            (work * (work + self.longest) / 2 + length * (self.rates @ self.works**2)) / self.idle
        )

    @functools.cached_property
    def _exposures(self) -> tuple[float, Floats]:
        """The stage's failure rate when all is up, and the most that a down unit of each kind adds to it."""
        layout, root = self.plant.layout, self.root
        assert root is not None
        stage, rest = layout.stage, Survey(layout, self.plant.all_up(), root)
        at_rest = math.fsum(rate for kind, rate in enumerate(self.rates) if rest.flips(kind, 1)[0])
        exposures = np.zeros(len(self.rates))
        for factor in stage.gate(root).members if stage.slacks[root] == 0 else [root]:
            kinds = stage.kinds_beneath(factor)
            exposures[kinds] += self.rates[kinds].sum() - self.unit_rates[kinds]
        return at_rest, exposures


def _total(rows: Rows, values: Floats) -> Floats:
    """Add up a value for each unit that is down."""
    return np.asarray(np.einsum("ij,j->i", rows[:, : len(values)], values))
