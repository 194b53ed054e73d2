"""Stock lists flown on the same missions, so that their differences are far surer than their levels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from rmtools.jit.records import column
from rmtools.provisioning.options import Objective
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.blocks import accumulate
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    amount_estimate,
    mean_estimate,
    part_estimate,
    standard_error,
)
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.tiger.model import Sortie
from rmtools.tiger.simulation.runs import Simulation
from rmtools.tiger.simulation.totals import share_of

MEASURES: tuple[Objective, ...] = ("availability", "flight_availability", "aircraft_availability")
_BY_COMPONENT = ("demands", "filled", "backorder_hours", "short_time")
_USUAL_RUNS = 10_000
_LEAST_RUNS = 100
_USUAL_EVENTS = 10_000_000


class _Totals(NamedTuple):
    """By list and measure, the sum over missions and the sum of squares."""

    levels: Floats
    leads: Floats
    """Over the first list."""
    supply: Floats
    """By list, the summed products of each two of 1, mean backorders, demands and demands filled."""
    components: Floats
    """By list, figure and component."""


@dataclass(frozen=True)
class Scores:
    """How some lists flew on the same missions. A list is named by its position."""

    totals: _Totals
    runs: int
    flight_can_be_negative: bool
    hours: float

    def level(self, stock: int, measure: Objective) -> Measure:
        """Return one list's estimate of one measure."""
        total, squares = self.totals.levels[:, stock, MEASURES.index(measure)]
        if measure == "flight_availability" and self.flight_can_be_negative:
            return mean_estimate(total, squares, self.runs)
        return share_of(total, squares, self.runs)

    def levels(self, stock: int) -> dict[str, Measure]:
        """Return one list's availability and flight availability."""
        return {measure: self.level(stock, measure) for measure in MEASURES[:2]}

    def backorders(self, stock: int) -> Measure:
        """Return the mean number of backorders over the mission."""
        products = self.totals.supply[stock]
        return amount_estimate(Sums(products[0, 1], products[1, 1]), self.runs, 1.0)

    def fill_rate(self, stock: int) -> Measure:
        """Return the share of all demands that was met from the shelf."""
        products = self.totals.supply[stock]
        if not products[0, 2]:
            return UNKNOWN
        return part_estimate(
            Sums(products[0, 3], products[3, 3]), Sums(products[0, 2], products[2, 2]), products[2, 3]
        )

    def by_component(self, figure: str) -> Floats:
        """Return the sum over the missions of one of the kernel's figures, by list and component."""
        return self.totals.components[:, _BY_COMPONENT.index(figure)]

    def protection(self, stock: int) -> Floats:
        """Return the share of the time for which each component had no backorder."""
        return np.asarray(1 - self.by_component("short_time")[stock] / self.runs / self.hours)

    def every_level(self) -> Iterator[Measure]:
        """Yield each measure of each list."""
        for stock in range(self.totals.levels.shape[1]):
            yield from self.levels(stock).values()

    def lead(self, stock: int, measure: Objective) -> Measure:
        """Return one list's mean lead over the first, mission by mission."""
        total, squares = self.totals.leads[:, stock, MEASURES.index(measure)]
        return mean_estimate(total, squares, self.runs)

    def leads(self, measure: Objective) -> tuple[Floats, Floats]:
        """Return every list's mean lead over the first, and its standard error."""
        totals, squares = self.totals.leads[:, :, MEASURES.index(measure)]
        errors = [standard_error(*sums, self.runs) for sums in zip(totals, squares, strict=True)]
        return totals / self.runs, np.array(errors)


class Trials:
    """Flies the stock lists of one model."""

    def __init__(self, model: Sortie, execution: Execution) -> None:
        self.model, self.execution = model, execution
        self.simulation = Simulation.of(model)

    def runs_for(self, usual: int, events: float) -> int:
        """Return the usual number of missions, or fewer if those would hold more than so many events."""
        return int(min(usual, max(_LEAST_RUNS, events / self.simulation.events)))

    def fly(
        self, stocks: Sequence[Integers], first: int, runs: int, rule: StoppingRule | None = None
    ) -> Scores:
        """Fly each list on the same missions, numbered from `first`."""
        simulation = self.simulation
        scores = partial(
            Scores, flight_can_be_negative=simulation.flight_can_be_negative, hours=simulation.hours
        )

        def is_precise(totals: _Totals, done: int) -> bool:
            return rule is not None and rule.is_met(scores(totals, done).every_level(), done)

        work = partial(_fly_all, self.simulation, [stock.ravel().tolist() for stock in stocks], first)
        size = max(1, self.simulation.block_size // min(len(stocks), 4))
        return scores(*accumulate(work, runs, size, self.execution, enough=is_precise))

    def score(self, stocks: Sequence[Integers]) -> Scores:
        """Fly each list on the missions that `tiger` flies with the model's seed. No search sees those."""
        rule = StoppingRule.of(self.model, _LEAST_RUNS)
        return self.fly(stocks, 0, rule.most_runs(self.runs_for(_USUAL_RUNS, _USUAL_EVENTS)), rule)


def _fly_all(simulation: Simulation, stocks: list[list[int]], offset: int, first: int, count: int) -> _Totals:
    flown = {stock: _fly_one(simulation, stock, offset + first, count) for stock in set(map(tuple, stocks))}
    levels, supply, components = map(np.array, zip(*(flown[tuple(stock)] for stock in stocks), strict=True))
    own, leads = (
        np.array([part.sum(axis=2), (part**2).sum(axis=2)]) for part in (levels, levels - levels[0])
    )
    return _Totals(own, leads, supply, components)


def _fly_one(
    simulation: Simulation, stock: Sequence[int], first: int, count: int
) -> tuple[Floats, Floats, Floats]:
    tallies, hours, copies = (
        simulation.fly(stock, first, count),
        simulation.hours,
        len(simulation.flight_hours),
    )
    outcome = partial(column, tallies.outcomes)
    aircraft_down = outcome("aircraft_down" if copies > 1 else "down") / copies
    lost = [outcome("down") / hours, outcome("flown_down") / simulation.flight_divisor, aircraft_down / hours]
    supply = np.array(
        [np.ones(count), outcome("backorder_hours") / hours, outcome("demands"), outcome("filled")]
    )
    components = np.array([column(tallies.kinds, figure) for figure in _BY_COMPONENT])
    return 1 - np.array(lost), np.einsum("im,jm->ij", supply, supply), components
