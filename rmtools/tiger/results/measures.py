"""One timeline flown as often as its model asks, and the measures of the result."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from rmtools.report.wording import Wording
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.blocks import accumulate, add_totals
from rmtools.stochastic.estimates import Measure, mean_estimate, scaled
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.tiger.model import Sortie
from rmtools.tiger.schema import ReliabilityTest
from rmtools.tiger.simulation.patterns import planned_sorties
from rmtools.tiger.simulation.runs import Simulation
from rmtools.tiger.simulation.totals import Totals
from rmtools.tiger.stock import cost_of

DEFAULT_RUNS = 1000
SET_OF_MISSIONS = 50
_RUNS_BEFORE_PRECISION = 100
SYNONYMS = {
    "mean_uptime": "mean_up_time",
    "mean_downtime": "mean_down_time",
    "mean_availability": "availability",
}
"""Second names: tiger's former ones, and the one that sim3 and gemjr give to its availability."""
WORDING = Wording(
    headlines=("availability", "flight_availability", "aircraft_availability", "reliability"),
    labels={"end_availability": "availability at the end", "mean_life": "mean time between aborts"},
    columns={"end_availability": "availability at the end"},
    times={
        "downtime_waiting",
        "downtime_fitting",
        "downtime_unattended",
        "mean_life",
        "mean_up_time",
        "mean_down_time",
        "end",
    },
    digits=4,
)


@dataclass(frozen=True)
class Deployment:
    """A timeline, its stock, and the sums over the missions that were flown."""

    model: Sortie
    simulation: Simulation
    stock: list[int]
    totals: Totals

    @classmethod
    def flown(cls, model: Sortie, stock: list[int], execution: Execution, *, matched: bool = False) -> Self:
        """Fly a timeline until its number of runs, its precision or its reliability test is met."""
        simulation = Simulation.of(model, matched=matched)
        fly, test = functools.partial(Totals.of, simulation, stock), reliability_test(model)
        if is_tested(model) and test.requirement < 1:
            return cls(model, simulation, stock, _fly_until_decided(fly, test, execution))
        rule = StoppingRule.of(model, _RUNS_BEFORE_PRECISION)

        def is_precise(totals: Totals, runs: int) -> bool:
            return rule.is_met(_headlines(simulation, totals).values(), runs)

        totals, _ = accumulate(
            functools.partial(fly, 0),
            rule.most_runs(test.missions),
            simulation.block_size,
            execution,
            enough=is_precise if rule.is_sequential else None,
        )
        return cls(model, simulation, stock, totals)

    def precision_warnings(self) -> list[str]:
        """Return a warning if the missions ended short of the model's precision."""
        if self.model.precision is None:
            return []
        headlines = _headlines(self.simulation, self.totals).values()
        return StoppingRule.of(self.model).warnings(headlines, self.runs)

    def undecided_at(self) -> list[int]:
        """Return the numbers of missions after which the reliability test called for another set."""
        test = reliability_test(self.model)
        if not is_tested(self.model) or test.requirement == 1:
            return []
        planned = range(SET_OF_MISSIONS, min(test.missions, self.runs), SET_OF_MISSIONS)
        return [*planned, *range(test.missions, self.runs, SET_OF_MISSIONS)]

    @property
    def runs(self) -> int:
        """The number of missions flown."""
        return self.totals.runs

    @property
    def reliability(self) -> float:
        """The share of the missions with no abort."""
        return _reliability(self.totals)

    @property
    def reliability_limit(self) -> float:
        """The reliability's lower confidence limit, by the original's normal approximation."""
        return _lower_limit(reliability_test(self.model), self.totals)

    @property
    def meets_requirement(self) -> bool | None:
        """Whether the required reliability was shown, or None if nothing is required."""
        test = reliability_test(self.model)
        return None if test.requirement == 1 else _passes(test, self.totals)

    def measures(self) -> dict[str, Measure]:
        """Return every measure by name, the headlines first."""
        model, totals, hours = self.model, self.totals, self.simulation.hours
        measures = _headlines(self.simulation, totals) | {
            "reliability": totals.share(missions=1, aborted=-1),
            "stock_cost": Measure(cost_of(model, self.stock)),
        }
        if model.copies > 1:
            flown = float(self.simulation.flight_hours.sum()) or math.nan
            measures["aircraft_availability"] = totals.share(
                missions=1, aircraft_down=-1 / hours / model.copies
            )
            measures["aircraft_flight_availability"] = totals.share(
                missions=1, aircraft_flown_down=-1 / flown
            )
        measures |= {
            "downtime_waiting": _at_most(hours, totals.amount(hours, down_waiting=1)),
            "downtime_fitting": _at_most(hours, totals.amount(hours, down_fitting=1)),
            "downtime_unattended": _at_most(hours, totals.amount(hours, down_failed=1)),
            "failures": totals.events(failures=1),
            "fill_rate": totals.part({"filled": 1}, {"demands": 1}),
            "backorders": totals.amount(1.0, backorder_hours=1 / hours),
            "readiness": totals.share(ready=1 / hours),
            "end_availability": totals.share(missions=1, down_at_end=-1),
            "mean_life": totals.ratio({"life": 1}, {"aborted": 1}),
            "mean_up_time": totals.ratio({"missions": hours, "down": -1}, {"outages": 1}),
            "mean_down_time": totals.ratio({"down": 1, "last_outage": -1}, {"outages": 1, "down_at_end": -1}),
        }
        if model.cannibalisation:
            measures["cannibalisations"] = totals.events(cannibalisations=1)
        if self.meets_requirement is not None:
            measures["reliability_limit"] = Measure(self.reliability_limit)
        measures |= {second: measures[first] for second, first in SYNONYMS.items()}
        if planned := int(self.planned_sorties.sum()):
            lost = scaled(totals.share(sorties_lost=1 / planned), planned)
            flown_sorties = scaled(totals.share(missions=1, sorties_lost=-1 / planned), planned)
            measures |= {
                "sorties_planned": Measure(planned),
                "sorties_flown": flown_sorties,
                "sorties_lost": lost,
            }
        return measures

    @functools.cached_property
    def planned_sorties(self) -> Integers:
        """The fleet's take-offs on each day. Numbered parts belong to no one aircraft, so they have none."""
        return planned_sorties(self.model) * (not self.model.numbered)


def reliability_test(model: Sortie) -> ReliabilityTest:
    """Return the model's reliability test, or one that only sets the usual number of missions."""
    return model.reliability_test or ReliabilityTest(missions=DEFAULT_RUNS, most_missions=DEFAULT_RUNS)


def is_tested(model: Sortie) -> bool:
    """Return whether the reliability test decides the number of missions."""
    return model.runs is None and model.precision is None


def _at_most(hours: float, downtime: Measure) -> Measure:
    """Return an estimate whose interval does not pass the length of the mission."""
    return replace(downtime, high=downtime.high and min(downtime.high, max(hours, downtime.value)))


def _reliability(totals: Totals) -> float:
    return totals.sum(missions=1, aborted=-1) / totals.runs


def _lower_limit(test: ReliabilityTest, totals: Totals) -> float:
    reliability = _reliability(totals)
    return max(reliability - test.deviate * math.sqrt(reliability * (1 - reliability) / totals.runs), 0.0)


def _passes(test: ReliabilityTest, totals: Totals) -> bool:
    return _reliability(totals) > test.requirement and _lower_limit(test, totals) >= test.requirement


def _fly_until_decided(
    fly: Callable[[int, int, int], Totals], test: ReliabilityTest, execution: Execution
) -> Totals:
    """Fly sets of missions until the test passes, or fails once the planned missions are flown."""

    def sets(skipped: int, most: int, enough: Callable[[Totals], bool]) -> Totals:
        some = functools.partial(fly, skipped)
        return accumulate(some, most, SET_OF_MISSIONS, execution, enough=lambda totals, _: enough(totals))[0]

    def is_decided(totals: Totals) -> bool:
        return _passes(test, totals) or _reliability(totals) <= test.requirement

    planned = sets(0, test.missions, functools.partial(_passes, test))
    if is_decided(planned) or planned.runs == test.most_missions:
        return planned
    more = sets(
        planned.runs, test.most_missions - planned.runs, lambda later: is_decided(add_totals(planned, later))
    )
    return add_totals(planned, more)


def _headlines(simulation: Simulation, totals: Totals) -> dict[str, Measure]:
    flown_up = {"missions": 1.0, "flown_down": -1 / simulation.flight_divisor}
    if simulation.flight_can_be_negative:
        flight = mean_estimate(totals.sum(**flown_up), totals.squares(**flown_up), totals.runs)
    else:
        flight = totals.share(**flown_up)
    return {
        "availability": totals.share(missions=1, down=-1 / simulation.hours),
        "flight_availability": flight,
    }
