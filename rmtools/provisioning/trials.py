"""Stock lists flown on the same missions, so that their differences are far surer than their levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rmtools.provisioning.options import Objective
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.blocks import accumulate
from rmtools.stochastic.estimates import Measure, mean_estimate, standard_error
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.tiger.model import Sortie
from rmtools.tiger.simulation.runs import Simulation
from rmtools.tiger.simulation.totals import share_of

MEASURES: tuple[Objective, ...] = ("availability", "flight_availability")
_USUAL_RUNS = 10_000
_LEAST_RUNS = 100
_USUAL_EVENTS = 10_000_000


class _Totals(NamedTuple):
    """By list and measure, the sum over missions and the sum of squares."""

    levels: Floats
    leads: Floats
    """Over the first list."""


@dataclass(frozen=True)
class Scores:
    totals: _Totals
    runs: int
    flight_can_be_negative: bool

    def level(self, stock: int, measure: Objective) -> Measure:
        total, squares = self.totals.levels[:, stock, MEASURES.index(measure)]
        if measure == "flight_availability" and self.flight_can_be_negative:
            return mean_estimate(total, squares, self.runs)
        return share_of(total, squares, self.runs)

    def levels(self, stock: int) -> dict[str, Measure]:
        return {measure: self.level(stock, measure) for measure in MEASURES}

    def every_level(self) -> Iterator[Measure]:
        """Yield each measure of each list."""
        for stock in range(self.totals.levels.shape[1]):
            yield from self.levels(stock).values()

    def lead(self, stock: int, measure: Objective) -> Measure:
        total, squares = self.totals.leads[:, stock, MEASURES.index(measure)]
        return mean_estimate(total, squares, self.runs)

    def leads(self, measure: Objective) -> tuple[Floats, Floats]:
        """Every list's mean lead over the first, and its standard error."""
        totals, squares = self.totals.leads[:, :, MEASURES.index(measure)]
        errors = [standard_error(*sums, self.runs) for sums in zip(totals, squares, strict=True)]
        return totals / self.runs, np.array(errors)


class Trials:
    def __init__(self, model: Sortie, execution: Execution) -> None:
        self.model, self.execution = model, execution
        self.simulation = Simulation.of(model)

    def runs_for(self, usual: int, events: float) -> int:
        """The usual number of missions, or fewer if those would hold more than so many events."""
        return int(min(usual, max(_LEAST_RUNS, events / self.simulation.events)))

    def fly(
        self, stocks: Sequence[Integers], first: int, runs: int, rule: StoppingRule | None = None
    ) -> Scores:
        """Fly each list on the same missions, numbered from `first`."""
        scores = partial(Scores, flight_can_be_negative=self.simulation.flight_can_be_negative)

        def is_precise(totals: _Totals, done: int) -> bool:
            return rule is not None and rule.is_met(scores(totals, done).every_level(), done)

        work = partial(_fly_all, self.simulation, [stock.ravel().tolist() for stock in stocks], first)
        size = max(1, self.simulation.block_size // min(len(stocks), 4))
        return scores(*accumulate(work, runs, size, self.execution, enough=is_precise))

    def score(self, stocks: Sequence[Integers]) -> Scores:
        """On the missions that `tiger` would fly with the model's seed. No search sees those."""
        rule = StoppingRule.of(self.model, _LEAST_RUNS)
        return self.fly(stocks, 0, rule.most_runs(self.runs_for(_USUAL_RUNS, _USUAL_EVENTS)), rule)


def _fly_all(simulation: Simulation, stocks: list[list[int]], offset: int, first: int, count: int) -> _Totals:
    flown = {
        stock: simulation.availabilities(stock, offset + first, count) for stock in set(map(tuple, stocks))
    }
    levels = np.array([flown[tuple(stock)] for stock in stocks])
    return _Totals(
        *(np.array([part.sum(axis=2), (part**2).sum(axis=2)]) for part in (levels, levels - levels[0]))
    )
