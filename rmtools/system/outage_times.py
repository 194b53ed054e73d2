"""How long a model's failures can keep its units and the whole system down, judged without simulating."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.laws import Law, delay_law
from rmtools.system.mission import Mission

_TAIL = 1e-3


class FailureModes(NamedTuple):
    """A number for each way in which a failure can come to light."""

    at_once: float
    by_test: float
    never: float


class Bounds(NamedTuple):
    """How long a unit or a gate can plausibly be down."""

    longest: float
    """Its longest outage."""
    share: float
    """Its share of the time in short outages, once it has lost its redundancy."""
    slowest: float
    """The longest outage of any unit beneath it, and so the longest for which redundancy is lost."""

    def worst_share(self, length: float) -> float:
        """Return the share of a stretch of time that either kind of long outage could take."""
        if not length:
            return 1.0
        return min(self.longest / length + self.share * min(self.slowest / length, 1.0), 1.0)


@functools.lru_cache(maxsize=4096)
def longest_time(law: Law) -> float:
    """Return the time beyond which lies only a thousandth of a law's mean: E[(X - t)+] = E[X] / 1000."""
    if not law.variance or not law.mean:
        return law.mean
    with np.errstate(over="ignore", invalid="ignore"):
        times = law.mean * 2.0 ** (np.arange(400) / 4)
        beyond = np.cumsum(np.nan_to_num(np.diff(times) * law.survival(times[:-1]))[::-1])[::-1]
    return float(times[np.count_nonzero(beyond > _TAIL * law.mean)])


def usual_time(law: Law) -> float:
    """Return a law's mean, or its mean residual time if that is longer, as it is for a heavy tail."""
    return max(law.mean, (law.mean + law.variance / law.mean) / 2) if law.mean else 0.0


class OutageTimes:
    """Generous estimates of the time for which a failure keeps a unit down."""

    def __init__(self, mission: Mission) -> None:
        self.mission, self.components = mission, mission.system.components
        cycle = sum(step.phase.duration for step in mission.steps)
        self.length = cycle * mission.system.cycles
        self._cycle, self._renewed = cycle, {unit for step in mission.steps for unit in step.renewed}
        self._pause = sum(step.phase.duration for step in mission.steps if not step.phase.repair)
        self._working = 1 - self._pause / cycle if cycle else 1.0
        self.rates = {
            name: max(mission.failure_rate(name, s) for s in mission.steps) for name in self.components
        }
        """Each component's highest failure rate in any phase."""
        self._jobs: dict[str, list[Law]] = {}
        self._backlogs, self._loads, self._units = (defaultdict[str, float](float) for _ in range(3))
        for name, part in self.components.items():
            jobs = [(part.crew, part.repair_law, self.rates[name])]
            if job := part.preventive:
                jobs.append((part.preventive_crew, delay_law(job.duration), 1 / (job.age or job.every or 1)))
            for crew, law, rate in jobs:
                if crew and law:
                    work = law.mean + 1 / (mission.system.crews[crew].claim_rate or math.inf)
                    self._jobs.setdefault(crew, []).append(law)
                    self._units[crew] += part.count
                    self._backlogs[crew] += part.count * work
                    self._loads[crew] += part.count * work * rate
        self._wait = functools.cache(self._crew_wait)
        self._system_bounds = functools.cache(self._top_bounds)

    def _crew_wait(self, name: str | None, time_of: Callable[[Law], float]) -> float:
        """Return the wait for a crew: one long job, drawn out by its load, or else a job for every unit."""
        if name is None:
            return 0.0
        crew = self.mission.system.crews[name]
        claim = time_of(Law.with_mean(1 / crew.claim_rate)) if crew.claim_rate else 0.0
        if crew.size >= self._units[name]:
            return claim
        job, idle = max(map(time_of, self._jobs[name])), 1 - self._loads[name] / crew.size
        return claim + min(job / idle if idle > 0 else math.inf, job + self._backlogs[name] / crew.size)

    def _job(self, law: Law, crew: str | None, spare: str | None, time_of: Callable[[Law], float]) -> float:
        """Return the time that a job takes, with its waits and the phases in which work pauses."""
        work = time_of(law) + self._wait(crew, time_of)
        time = work / self._working + self._pause if self._working > 0 else math.inf
        if spare is None:
            return time
        resupply = self.mission.system.spares[spare].resupply_time
        return math.inf if resupply is None else time + time_of(delay_law(resupply))

    def shares(self, name: str) -> FailureModes:
        """Return the share of a component's failures that come to light in each way."""
        part = self.components[name]
        found = part.detected_share if part.repair_law else 0.0
        tested = (1 - found) * part.inspection.coverage if part.inspection else 0.0
        return FailureModes(found, tested, max(1 - found - tested, 0.0))

    def slowest_mode(self, name: str) -> int:
        """Return the place in `FailureModes` of the slowest way that a component's failures can take."""
        return max(mode for mode, share in enumerate(self.shares(name)) if share > 1e-15)

    def times(self, name: str, time_of: Callable[[Law], float]) -> FailureModes:
        """Return the time down after a failure of each kind, taking `time_of` each law."""
        part, repair = self.components[name], math.inf
        if part.repair_law:
            repair = self._job(part.repair_law, part.crew, part.spare, time_of)
            repair += time_of(part.delay_law) if part.delay_law else 0.0
        test, hidden = part.inspection, 0.0
        if test:
            hidden = max(test.interval, (test.first or 0.0) + test.interval * test.stagger)
        most = self._cycle if self._renewed.issuperset(self.mission.units[name]) else self.length
        return FailureModes(*(min(time, most) for time in (repair, repair + hidden, math.inf)))

    def _unit_bounds(self, name: str) -> Bounds:
        part, slowest = self.components[name], self.slowest_mode(name)
        longest, usual = (self.times(name, time_of)[slowest] for time_of in (longest_time, usual_time))
        share = 1.0 if longest >= self.length else min(self.rates[name] * usual, 1.0)
        if not (self.rates[name] or part.failure_probability or name in self._in_standby):
            longest = share = 0.0
        if job := part.preventive:
            plan = delay_law(job.duration), part.preventive_crew, job.spare
            longest = max(longest, self._job(*plan, longest_time))
            share += self._job(*plan, usual_time) / (job.age or job.every or 1)
        return Bounds(longest, share, longest)

    @functools.cached_property
    def _in_standby(self) -> set[str]:
        """The components that can fail to start."""
        logic = self.mission.logic
        gates = enumerate(logic.gates, len(logic.units))
        nodes = logic.beneath(node for node, gate in gates if gate.standby and gate.standby.start < 1)
        return {self.mission.owners[node] for node in nodes if not logic.gate(node)}

    @functools.cached_property
    def _own_bounds(self) -> dict[str, Bounds]:
        return {name: self._unit_bounds(name) for name in self.components}

    def _top_bounds(self, of_capacity: bool) -> Bounds:
        """Return the bounds of the system's outages, or of the times for which it lacks some capacity.

        An outage of a k-of-n gate ends when enough members are back. Its capacity may need them all.
        """
        mission = self.mission
        bounds = [self._own_bounds[name] for name in mission.owners]
        rated = [of_capacity and self.components[name].capacity is not None for name in mission.owners]
        roots = {step.root for step in mission.steps}
        shared = {gate for root in roots for gates in mission.shared_members(root).values() for gate in gates}
        for node, gate in enumerate(mission.logic.gates, len(bounds)):
            longest, shares, slowest = map(sorted, zip(*(bounds[m] for m in gate.members), strict=True))
            rated.append(any(rated[member] for member in gate.members))
            # These groups can be down with members to spare, so they are taken to need them all.
            is_loose = (
                gate.network or node in shared or (gate.standby and gate.standby.failed_start == "group")
            )
            need = len(gate.members) if is_loose or rated[node] else gate.need
            bounds.append(Bounds(longest[need - 1], min(sum(shares[:need]), 1.0), slowest[-1]))
        return Bounds(*map(max, zip(*(bounds[root] for root in roots), strict=True)))

    def worst_share(self, length: float) -> float:
        """Return the share of a stretch of the mission that one long outage could plausibly take."""
        return self._system_bounds(False).worst_share(length)

    def worst_shortfall_share(self, length: float) -> float:
        """Return the share of a stretch for which one long outage could plausibly cut the capacity."""
        return self._system_bounds(True).worst_share(length)

    def worst_unit_share(self, name: str, length: float) -> float:
        """Return the share of a stretch for which one of a component's units could plausibly stay down."""
        return self._own_bounds[name].worst_share(length)
