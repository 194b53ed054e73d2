"""A network simulated as often as its model asks, and the estimates that follow."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from rmtools.jit.matrices import field
from rmtools.provisioning.results.measures import DIGITS
from rmtools.provisioning.simulate.formulas import Formulas
from rmtools.report.wording import Wording
from rmtools.spares import timetable
from rmtools.spares.kernel.state import FLEET_GAUGE, Moments, Outcome
from rmtools.spares.model import Spares
from rmtools.spares.network import Network
from rmtools.spares.simulation.runs import Simulation, Totals
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    amount_estimate,
    complement,
    count_estimate,
    mean_estimate,
    part_estimate,
    ratio_estimate,
)
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule

MOST_TRACKED_ITEMS = 20
_USUAL_RUNS = 1000
_LEAST_RUNS = 20
_USUAL_EVENTS = 30_000_000
_REGULAR = 0.8
"""Kish's effective share of the runs at a coefficient of variation of a half."""
WORDING = Wording(
    headlines=("availability", "worst_availability", "backorders", "fill_rate"),
    labels={
        "formula_availability": "availability by formula",
        "formula_backorders": "backorders by formula",
        "formula_fill_rate": "fill rate by formula",
        "worst_availability": "availability on the worst day",
        "formula_worst_availability": "worst day's availability by formula",
        "condemned": "units condemned",
        "borrowed": "units borrowed",
    },
    columns={f"formula_{name}": "by formula" for name in ("availability", "backorders", "fill_rate")},
    times={"mean_wait"},
    digits=DIGITS,
)


@dataclass(frozen=True)
class Simulated:
    """The sums over the runs of a model, with its formulas."""

    model: Spares
    simulation: Simulation
    formulas: Formulas
    totals: Totals
    runs: int

    @classmethod
    def run(
        cls,
        model: Spares,
        network: Network,
        stock: Integers,
        method: str,
        execution: Execution,
        matched: bool,
    ) -> Self:
        """Simulate a stock until the model's number of runs, or its precision, is met."""
        formulas = Formulas.of(model, network, stock, method)
        worst = np.argsort(-formulas.mean.system_ebo.sum(axis=1), kind="stable")
        tracked = np.sort(worst[network.inside[worst] < 0][:MOST_TRACKED_ITEMS])
        simulation = Simulation.of(model, network, stock, tracked, matched=matched)
        simulated, rule = (
            functools.partial(cls, model, simulation, formulas),
            StoppingRule.of(model, _LEAST_RUNS),
        )

        def is_precise(totals: Totals, runs: int) -> bool:
            return rule.is_met(simulated(totals, runs).headlines(), runs)

        usual = int(np.clip(_USUAL_EVENTS / simulation.effort, _LEAST_RUNS, _USUAL_RUNS))
        size = block_size(simulation.effort)
        enough = is_precise if rule.is_sequential else None
        return simulated(
            *accumulate(simulation.totals, rule.most_runs(usual), size, execution, enough=enough)
        )

    @property
    def network(self) -> Network:
        """The network, with a column for every single site."""
        return self.simulation.network

    @functools.cached_property
    def edges(self) -> Floats:
        """The edges of the periods, from 0 to the duration."""
        return timetable.periods(self.model)

    @property
    def systems(self) -> int:
        """The size of the whole fleet."""
        return int(self.network.sites.systems.sum())

    def headlines(self) -> Iterable[Measure]:
        """Return the two shares that `precision` applies to."""
        fleet = self.estimates(self.totals.gauges[FLEET_GAUGE], self.systems, self.edges[-1])
        return fleet["availability"], fleet["fill_rate"]

    def measures(self) -> dict[str, Measure]:
        """Return every measure by name."""
        measures = {"cost": Measure(self.formulas.mean.cost)}
        measures |= self.estimates(self.totals.gauges[FLEET_GAUGE], self.systems, self.edges[-1])
        measures |= {
            f"formula_{name}": Measure(float(value)) for name, value in self.formulas.fleet().items()
        }
        if timetable.changes_over_time(self.model):
            measures["worst_availability"] = self.worst_availability(0, self.systems)
            by_formula = self.formulas.fleet(by_period=True)["availability"]
            measures["formula_worst_availability"] = Measure(float(by_formula.min()))
        for name, can_occur in (("condemned", self.condemns), ("borrowed", self.lends)):
            if can_occur:
                measures[name] = count_estimate(
                    Sums(*field(self.totals.outcomes, Outcome, name).tolist()), self.runs
                )
        return measures

    @property
    def condemns(self) -> bool:
        """Whether a site with no supplier buys any of its replacements."""
        network = self.network
        return bool(((network.demand > 0) & (network.repair_share < 1))[:, network.sites.supplier < 0].any())

    @property
    def lends(self) -> bool:
        """Whether any site takes part in lateral supply."""
        return any(site.lateral_time is not None for site in self.model.sites.values())

    def worst_period(self, track: int = 0) -> int:
        """Return the period in which most systems were down on average: of the fleet, or a tracked site."""
        down = field(self.totals.periods[:, track], Moments, "down_time")
        return int(np.argmax(down / np.diff(self.edges)))

    def worst_availability(self, track: int, systems: int) -> Measure:
        """Estimate the availability of the fleet, or of a tracked site, in its worst period."""
        return self.by_period(self.worst_period(track), track, systems)["availability"]

    def by_period(self, period: int, track: int, systems: int) -> dict[str, Measure]:
        """Estimate the figures of one tracked gauge in one period."""
        length = self.edges[period + 1] - self.edges[period]
        return self.estimates(self.totals.periods[period, track], systems, length)

    def estimates(self, moments: Floats, systems: int, length: float) -> dict[str, Measure]:
        """Estimate availability, backorders and fill rate from the `Moments` of a time of this length."""
        if not systems:
            return {"availability": UNKNOWN, "backorders": Measure(0.0), "fill_rate": UNKNOWN}
        down, backorders, demands, filled, *squares, products = moments.tolist()
        lost = self._amount(Sums(down, squares[0]).scaled(1 / length / systems), 1 / systems)
        return {
            "availability": _within_range(complement(lost)),
            "backorders": self._amount(Sums(backorders, squares[1]).scaled(1 / length), 1.0),
            "fill_rate": self._fill_rate(Sums(filled, squares[3]), Sums(demands, squares[2]), products),
        }

    def _is_regular(self, amounts: Sums) -> bool:
        """Return whether the runs are so alike that their mean is nearly normal, however few they are."""
        return (
            self.runs > 1
            and amounts.squares > 0
            and amounts.total**2 >= _REGULAR * self.runs * amounts.squares
        )

    def _amount(self, amounts: Sums, extreme: float) -> Measure:
        if self._is_regular(amounts):
            return mean_estimate(*amounts, self.runs, least=0.0)
        return amount_estimate(amounts, self.runs, extreme)

    def _fill_rate(self, filled: Sums, demands: Sums, products: float) -> Measure:
        if not demands.total:
            return UNKNOWN
        missed = Sums(demands.total - filled.total, demands.squares - 2 * products + filled.squares)
        if self._is_regular(missed) and self._is_regular(filled):
            return _within_range(
                complement(ratio_estimate(missed, demands, demands.squares - products, self.runs))
            )
        return part_estimate(filled, demands, products)


def _within_range(share: Measure) -> Measure:
    value, low, high = (end and min(max(end, 0.0), 1.0) for end in (share.value, share.low, share.high))
    return Measure(math.nan if value is None else value, low, high)
