"""The measures and tables that a run's totals give."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.sim3.kernel.state import CURVE_STEPS
from rmtools.sim3.simulation.runs import Totals
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    complement,
    count_estimate,
    part_estimate,
    proportion_estimate,
    ratio_estimate,
    scaled,
    share_estimate,
)
from rmtools.system.components import labels
from rmtools.system.mission import Mission, PhasePass

MOST_PHASE_ROWS = 10_000


def _sums(moments: Any) -> Sums:
    return Sums(float(moments["total"]), float(moments["squares"]))


class Findings:
    def __init__(self, mission: Mission, legs: list[PhasePass], totals: Totals, runs: int) -> None:
        self.mission, self.legs, self.totals, self.runs = mission, legs, totals, runs
        self.length = legs[-1].end
        self.labels = labels(mission.system.components)
        self.overall = totals.mission[0]
        self.aborts = np.cumsum(totals.legs["aborts"])
        """By the end of each leg."""
        self.runs_on = not mission.system.has_fault("abort_ends_mission")
        """If not, what depends on the rest of an aborted mission is unknown."""

    def _survivors(self, lost: float) -> Measure:
        return complement(proportion_estimate(float(lost), self.runs))

    def _availability(self, down: float) -> Measure:
        return self._survivors(down) if self.runs_on else UNKNOWN

    def _mean_availability(self, downtime: Sums) -> Measure:
        return complement(share_estimate(*downtime, self.runs)) if self.runs_on else UNKNOWN

    def _count(self, moments: Any) -> Measure:
        return count_estimate(_sums(moments), self.runs) if self.runs_on else UNKNOWN

    def headlines(self) -> dict[str, Measure]:
        unreliability = proportion_estimate(float(self.aborts[-1]), self.runs)
        at_end = self._availability(self.totals.legs["down_at_end"][-1])
        throughout = self._mean_availability(_sums(self.overall["downtime"]))
        return {
            "reliability": complement(unreliability),
            "unreliability": unreliability,
            "availability": at_end,
            "mean_availability": throughout if self.length else at_end,
        }

    def measures(self) -> dict[str, Measure]:
        count = self._count(self.overall["outages"])
        up_time, down_time = self._mean_times() if self.runs_on and self.length else (UNKNOWN, UNKNOWN)
        headlines = self.headlines()
        return headlines | {
            "unavailability": complement(headlines["availability"]),
            "mean_unavailability": complement(headlines["mean_availability"]),
            "outages": count,
            "failure_frequency": scaled(count, 1 / self.length) if self.length else UNKNOWN,
            "mean_up_time": scaled(up_time, self.length),
            "mean_down_time": scaled(down_time, self.length),
        }

    def _mean_times(self) -> tuple[Measure, Measure]:
        """As shares of the mission's length."""
        down, outages = _sums(self.overall["downtime"]), _sums(self.overall["outages"])
        up = Sums(self.runs - down.total, self.runs - 2 * down.total + down.squares)
        products, count = float(self.overall["downtime_by_outages"]), int(self.overall["with_outages"])
        return (
            ratio_estimate(up, outages, outages.total - products, count),
            ratio_estimate(down, outages, products, count),
        )

    def tables(self) -> dict[str, Table]:
        return {
            "phases": table(self._phases()),
            "curve": table(self._curve()),
            "abort_causes": self._ranked(self._abort_causes()),
            "downtime_causes": self._ranked(self._downtime_causes()),
            "components": table(self._components()) if self.runs_on else [],
            "subsystems": table(self._subsystems()),
        }

    def _sampled_legs(self, most: int) -> list[PhasePass]:
        """All of them, or as many as this at even steps, ending with the last."""
        return self.legs[:: -math.ceil(len(self.legs) / most)][::-1]

    def _phases(self) -> Iterator[dict[str, Any]]:
        named = any(step.phase.name for step in self.mission.steps)
        for leg in self._sampled_legs(MOST_PHASE_ROWS):
            tally, lost = self.totals.legs[leg.number - 1], self.aborts[leg.number - 1]
            yield {
                "phase": leg.number,
                **({"name": leg.step.phase.name} if named else {}),
                "end": leg.end,
                "reliability": self._survivors(lost),
                "availability": self._availability(tally["down_at_end"]),
                "mean_availability": self._mean_availability(_sums(tally["downtime"])),
                "outages": self._count(tally["outages"]),
                "entered": int(self.runs - lost + tally["aborts"]),
                "aborted": int(tally["aborts"]),
            }

    def _curve(self) -> Iterator[dict[str, Any]]:
        """Missions aborted and down at the start, at even steps, and at the ends of phases."""
        points = {0.0: (self.overall["aborts_at_start"], self.overall["down_at_start"])}
        aborted, down = (np.cumsum(self.totals.curve[name]) for name in ("aborted", "down"))
        for step in range(1, CURVE_STEPS):
            points.setdefault(_tidy(self.length * step / CURVE_STEPS), (aborted[step], down[step]))
        for leg in self._sampled_legs(CURVE_STEPS):
            index = leg.number - 1
            points[_tidy(leg.end)] = (self.aborts[index], self.totals.legs["down_at_end"][index])
        for time, (lost, out) in sorted(points.items()):
            yield {
                "time": time,
                "reliability": self._survivors(lost),
                "availability": self._availability(out),
            }

    def _ranked(self, shares: Iterator[tuple[str, Measure]]) -> Table:
        ranking = sorted(shares, key=lambda entry: -entry[1].value)
        return table({"component": name, **self.labels[name], "share": share} for name, share in ranking)

    def _tallies(self) -> Iterator[tuple[str, Any]]:
        return zip(self.mission.units, self.totals.components, strict=True)

    def _abort_causes(self) -> Iterator[tuple[str, Measure]]:
        if aborts := int(self.aborts[-1]):
            for name, tally in self._tallies():
                yield name, share_estimate(*_sums(tally["aborts"]), aborts)

    def _downtime_causes(self) -> Iterator[tuple[str, Measure]]:
        downtime = _sums(self.overall["downtime"])
        if self.runs_on and downtime.squares:
            for name, tally in self._tallies():
                yield name, part_estimate(_sums(tally["blame"]), downtime, float(tally["blame_by_downtime"]))

    def _components(self) -> Iterator[dict[str, Any]]:
        for name, tally in self._tallies():
            count = len(self.mission.units[name])
            calls = tally["calls_on_crew"]
            downtime = _sums(tally["downtime"]).scaled(1 / count)
            yield {
                "component": name,
                **self.labels[name],
                "units": count,
                "failures": self._count(tally["failures"]),
                "mean_availability": self._mean_availability(downtime) if self.length else UNKNOWN,
                "served_at_once": tally["served_at_once"] / calls if calls else None,
            }

    def _subsystems(self) -> Iterator[dict[str, Any]]:
        steps = enumerate(self.mission.steps, 1)
        watches = ((number, watch) for number, step in steps for watch in step.watches)
        for (number, watch), tally in zip(watches, self.totals.watches, strict=True):
            counts = {name: int(tally[name]) for name in ("outages", "sustained_aborts", "cumulative_aborts")}
            yield {"phase": number, "subsystem": watch.name, **counts}


def _tidy(time: float) -> float:
    """Without the last digits, in which a step of the curve may differ from the end of a phase."""
    return float(f"{time:.13g}")
