"""The measures that a run's totals give."""

import functools
from typing import Any

import numpy as np

from rmtools.sim3.results.intervals import lost_share_estimate, quantile_estimate
from rmtools.sim3.simulation.runs import Totals
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    amount_estimate,
    complement,
    count_estimate,
    mean_estimate,
    proportion_estimate,
    ratio_estimate,
    scaled,
)
from rmtools.system.mission import Mission, PhasePass
from rmtools.system.outage_times import OutageTimes
from rmtools.system.safety import safety_measures

EXCEEDED = (10, 50, 90)
"""The percentages of missions that do better than P10, P50 and P90."""


def sums(moments: Any) -> Sums:
    """Return a tally's two sums."""
    return Sums(float(moments["total"]), float(moments["squares"]))


class Findings:
    """The estimates from the totals of so many missions."""

    def __init__(
        self, mission: Mission, legs: list[PhasePass], outages: OutageTimes, totals: Totals, runs: int
    ) -> None:
        self.mission, self.legs, self.totals, self.runs = mission, legs, totals, runs
        self.length, self.outages = legs[-1].end, outages
        self.overall = totals.mission[0]
        self.aborts = np.cumsum(totals.legs["aborts"])
        """By the end of each leg."""
        self.runs_on = not mission.system.has_fault("abort_ends_mission")
        """If not, what depends on the rest of an aborted mission is unknown."""
        self.produces = len(totals.loss_bins) > 0
        self.survivors = functools.cache(self._survivors)

    def _survivors(self, lost: float) -> Measure:
        return complement(proportion_estimate(float(lost), self.runs))

    def availability(self, down: float) -> Measure:
        """Estimate the availability at a time when so many missions were down."""
        return self.survivors(down) if self.runs_on else UNKNOWN

    def _remainder(self, lost: Sums, worst: float) -> Measure:
        return complement(lost_share_estimate(lost, self.runs, worst)) if self.runs_on else UNKNOWN

    def system_availability(self, downtime: Sums, length: float) -> Measure:
        """Estimate the system's mean availability over a time, allowing for the longest plausible outage."""
        return self._remainder(downtime, self.outages.worst_share(length))

    def unit_availability(self, name: str, downtime: Sums) -> Measure:
        """Estimate the mean availability of one of a component's units over the mission."""
        return self._remainder(downtime, self.outages.worst_unit_share(name, self.length))

    def production_availability(self, loss: Sums, length: float) -> Measure:
        """Estimate the share of a demand that is met. `length` is how long it would last at its peak."""
        return self._remainder(loss, self.outages.worst_shortfall_share(length))

    def count(self, moments: Any) -> Measure:
        """Estimate a count in one mission."""
        return count_estimate(sums(moments), self.runs) if self.runs_on else UNKNOWN

    def amount(self, amounts: Sums) -> Measure:
        """Estimate a time or a cost in one mission. If every mission had the same, there is no interval."""
        if not self.runs_on:
            return UNKNOWN
        if amounts.total * amounts.total >= amounts.squares * self.runs * (1 - 1e-10):
            return Measure(amounts.total / self.runs)
        # Where nearly every mission has much the same amount, Student's interval is safe and far narrower.
        if amounts.effective_runs >= max(self.runs / 2, 30):
            return mean_estimate(*amounts, self.runs, least=0.0)
        return amount_estimate(amounts, self.runs, 0.0)

    def headlines(self) -> dict[str, Measure]:
        """Return the measures to which a precision applies."""
        unreliability = proportion_estimate(float(self.aborts[-1]), self.runs)
        at_end = self.availability(self.totals.legs["down_at_end"][-1])
        throughout = self.system_availability(sums(self.overall["downtime"]), self.length)
        return {
            "reliability": complement(unreliability),
            "unreliability": unreliability,
            "availability": at_end,
            "mean_availability": throughout if self.length else at_end,
            **self._demand_met(),
        }

    def measures(self) -> dict[str, Measure]:
        """Return every measure that the model has."""
        count = self.count(self.overall["outages"])
        up_time, down_time = self._mean_times() if self.runs_on and self.length else (UNKNOWN, UNKNOWN)
        headlines = self.headlines()
        mean_unavailability = complement(headlines["mean_availability"])
        return headlines | {
            "unavailability": complement(headlines["availability"]),
            "mean_unavailability": mean_unavailability,
            "outages": count,
            "failure_frequency": scaled(count, 1 / self.length) if self.length else UNKNOWN,
            "mean_up_time": scaled(up_time, self.length),
            "mean_down_time": scaled(down_time, self.length),
            **safety_measures(self.mission.system, mean_unavailability),
            **(self._production(headlines["production_availability"]) if self.produces else {}),
            **(self._costs() if self.mission.system.has_costs else {}),
        }

    def _mean_times(self) -> tuple[Measure, Measure]:
        """Return the mean up and down times as shares of the mission's length."""
        down, outages = sums(self.overall["downtime"]), sums(self.overall["outages"])
        up = Sums(self.runs - down.total, self.runs - 2 * down.total + down.squares)
        products, count = float(self.overall["downtime_by_outages"]), int(self.overall["with_outages"])
        return (
            ratio_estimate(up, outages, outages.total - products, count),
            ratio_estimate(down, outages, products, count),
        )

    @functools.cached_property
    def time_at_peak(self) -> float:
        """How long the mission's whole demand would last at its peak rate."""
        return self._demand / max(step.demand or 0.0 for step in self.mission.steps)

    @property
    def _demand(self) -> float:
        return sum((leg.step.demand or 0.0) * (leg.end - leg.start) for leg in self.legs)

    def _demand_met(self) -> dict[str, Measure]:
        if not self.produces:
            return {}
        met = self.production_availability(sums(self.overall["loss"]), self.time_at_peak)
        return {"production_availability": met}

    def _production(self, availability: Measure) -> dict[str, Measure]:
        return {
            **{f"production_availability_p{n}": self._exceeded(n / 100) for n in EXCEEDED},
            "lost_production": scaled(complement(availability), self._demand),
        }

    def _exceeded(self, share: float) -> Measure:
        """Estimate the production availability that this share of missions exceed."""
        return complement(quantile_estimate(self.totals.loss_bins, share)) if self.runs_on else UNKNOWN

    def _costs(self) -> dict[str, Measure]:
        cost = self.amount(sums(self.overall["cost"]))
        return {"cost": cost, "cost_rate": scaled(cost, 1 / self.length) if self.length else UNKNOWN}
