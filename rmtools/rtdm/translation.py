"""From a repair-time distribution to the flow of aircraft, as it stands and with each subsystem improved."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmtools.files.errors import InputError
from rmtools.rtdm.aircraft import Part, lanes_of
from rmtools.rtdm.distribution import Distribution, Failures
from rmtools.rtdm.flow import Case, Column, Flow, fly
from rmtools.rtdm.schedule import Schedule
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.execution import Execution

MOST_UPDATES = 10**10
"""The limit on steps times bins in a flow, and on that times the cases in a ranking."""
_CASES_AT_ONCE = 256
_BINS_AT_ONCE = 1_000_000


class Gain(NamedTuple):
    """What improving one subsystem adds, over the horizon."""

    subsystem: str
    failure_share: float
    sorties_from_msbf: float
    sorties_from_repair_time: float
    availability_from_msbf: float
    availability_from_repair_time: float


class Translation:
    """The report's translation of a repair-time distribution into availability and sorties."""

    def __init__(self, schedule: Schedule, distribution: Distribution) -> None:
        self.schedule = schedule
        self.distribution = distribution
        self._bins = bins = schedule.repair_bins
        crews = len(schedule.model.crews)
        self._lanes, needs = lanes_of(schedule.model)
        self._width = bins.last * (2 * len(needs) if crews else 1)
        self._width += len(schedule.sortie) + len(schedule.turn_after_repair)
        if self._width * schedule.steps > MOST_UPDATES:
            message = f"the flow needs over {MOST_UPDATES:,} updates; use a longer step or a shorter horizon"
            raise InputError.of(message, ("step",))
        self._total = distribution.total(bins.times)
        self._jobs = np.zeros((bins.last + 1, len(needs)))
        if crews:
            for part, lane in zip(distribution.parts, self._lanes, strict=True):
                self._jobs[:, lane] += self._jobs_of(part)

    def _jobs_of(self, part: Part) -> Floats:
        """Return the repairs of each length that one sortie brings."""
        return part.chance * self._bins.profile(part.cdf(self._bins.times))

    def _case(self, cdf: Floats, failures: Failures, jobs: Floats) -> Case:
        per_failed_aircraft = jobs / failures.expected * self.distribution.jobs_per_aircraft(failures)
        crewed = bool(self.schedule.model.crews)
        return Case(failures.chance, self._bins.profile(cdf), per_failed_aircraft if crewed else None)

    def case(self, cdf: Floats | None = None) -> Case:
        """Return the aircraft as it is, or with another CDF at the times of the schedule's repair bins."""
        failures = self.distribution.failures
        if cdf is None:
            cdf = self.distribution.finish(self._total, failures, self._bins.times)
        return self._case(cdf, failures, self._jobs)

    def flow(self, cdf: Floats | None = None) -> Flow:
        """Return the flow of aircraft for that case."""
        return fly(self.schedule, [self.case(cdf)])

    def _improved(self, factor: float) -> Iterator[Case]:
        """Yield, for each subsystem, the aircraft with that one more reliable, and then quicker to repair."""
        distribution, times = self.distribution, self._bins.times
        for old, lane in zip(distribution.parts, self._lanes, strict=True):
            others = self._total - distribution.term(old, times)
            for new in (old.more_reliable(factor), old.quicker(factor)):
                failures = distribution.failures.swapping(old, new)
                jobs = self._jobs.copy()
                if self.schedule.model.crews:
                    jobs[:, lane] += self._jobs_of(new) - self._jobs_of(old)
                cdf = distribution.finish(others + distribution.term(new, times), failures, times)
                yield self._case(cdf, failures, jobs)

    @property
    def can_rank(self) -> bool:
        """Whether the ranking is within the limit on work."""
        return 2 * len(self.distribution.parts) * self._width * self.schedule.steps <= MOST_UPDATES

    def ranking(self, factor: float, execution: Execution) -> list[Gain]:
        """Return the subsystems by the most sorties that either improvement gains, then by availability."""
        parts = self.distribution.parts
        cases, base = self._improved(factor), self.case()
        sorties: list[float] = []
        availability: list[float] = []
        size = max(1, min(_CASES_AT_ONCE, _BINS_AT_ONCE // self._width))
        while batch := list(itertools.islice(cases, size)):
            flow = fly(self.schedule, [base, *batch])
            for case in range(1, len(batch) + 1):
                sorties.append(_gain(flow.total(Column.LAUNCHED, case), flow.total(Column.LAUNCHED)))
                availability.append(_gain(flow.availability(case), flow.availability()))
            execution.report(len(sorties), 2 * len(parts))
        expected = self.distribution.failures.expected
        gains = [
            Gain(part.name, part.chance / expected, *sorties[at : at + 2], *availability[at : at + 2])
            for at, part in zip(range(0, len(sorties), 2), parts, strict=True)
        ]
        return sorted(gains, key=_merit, reverse=True)


def _gain(improved: float, base: float) -> float:
    """Rounding error must not decide the order where launch limits allow no gain."""
    return 0.0 if math.isclose(improved, base, rel_tol=1e-12) else improved - base


def _merit(gain: Gain) -> tuple[float, float]:
    return (
        max(gain.sorties_from_msbf, gain.sorties_from_repair_time),
        max(gain.availability_from_msbf, gain.availability_from_repair_time),
    )
