"""A stage's chance of having had no failure, by the cheapest method that is exact for it.

The count begins at time 0, and again at each leg in `restarts`, from whatever state the stage is then in.
"""

import contextlib
import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import Unit
from rmtools.gemjr.solvers.availability import Availability, Steady
from rmtools.gemjr.solvers.nonrepairable import Unrepaired, plan_checkpoints
from rmtools.gemjr.state_space.ageing import survive_ageing
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.gemjr.state_space.propagation import Course, Track
from rmtools.gemjr.state_space.truncation import Attempt, refine
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.effort import Effort, NotMarkovError, TooLargeError
from rmtools.markov.expm import Series
from rmtools.markov.probability import Chance, ratio
from rmtools.stochastic.arrays import Flags

_REUSED = 1000
"""A chain of more states than this is not listed again for a longer time."""


class Survival(Protocol):
    """The reliability of a stage."""

    states: int
    """In its chain, if it has one."""

    def at(self, moments: Moments) -> Chance:
        """Return the chance of no failure so far."""

    def series(self, leg: int) -> Series | None:
        """Return the series that was summed for a leg, if any."""


def survival(
    stage: Stage,
    timeline: Timeline,
    restarts: Flags,
    effort: Effort,
    availability: Callable[[], Availability],
    known: Survival | None = None,
) -> Survival:
    """Return a stage's reliability. `known` is the same for another length of its only phase."""
    if (
        stage.is_one_unit
        and None not in stage.roots
        and not stage.shocks
        and not stage.gates[-1].load_sharing
    ):
        # Only a count that starts again needs to know how the unit is repaired.
        unknown = stage.obstacle and not restarts[1:].any() and len(stage.gates) == 1
        if unknown or (stage.plain_kinds and not stage.obstacle):
            return _Needed(stage, timeline, restarts)
    if stage.obstacle:
        raise NotMarkovError(stage.obstacle)
    worsens = not stage.switches and not any(kind.repair_rate for kind in stage.kinds)
    if worsens and (plan := plan_checkpoints(stage, timeline, restarts)):
        return Unrepaired(stage, plan, availability(), effort)
    kinds, aged = tuple(range(len(stage.kinds))), any(kind.ageing for kind in stage.kinds)
    if isinstance(known, _Chained) and known.states > _REUSED and not (aged or known.chain.itinerary.cuts):
        chain = known.chain.retimed(timeline)
    else:
        chain = Exploration(stage, kinds, timeline, effort, stopping=not restarts[1:].any())
    solved = (_Aged if aged else _Chained)(chain, restarts, effort)
    if chain.stopped and not restarts[1:].any() and _is_reversible(stage):
        with contextlib.suppress(TooLargeError):
            solved.highest_hazard = _vesely_rate(availability().steady())
    return solved


def _is_reversible(stage: Stage) -> bool:
    """Return whether its units start up, and fail and are repaired independently at constant rates."""
    return (
        len(stage.plain_kinds) == len(stage.kinds)
        and len(set(stage.roots)) == 1
        and all(stage.repairing)
        and all(
            len(set(kind.rates)) == 1
            and 0 < kind.repair_rate < math.inf
            and not (kind.ageing or kind.failure_probability)
            for kind in stage.kinds
        )
    )


def _vesely_rate(steady: Steady) -> float:
    """Bound the long-run frequency of outages for each unit of time up."""
    rate = ratio(steady.frequency, steady.chance.measure())
    return rate.value + (rate.error_bound or 0.0) if math.isfinite(rate.value) else math.inf


class _Needed:
    """One unit that every phase needs, so that its repairs come too late to matter."""

    states = 0

    def __init__(self, stage: Stage, timeline: Timeline, restarts: Flags) -> None:
        self.unit = unit = Unit(stage.kinds[0], stage.repairing, timeline)
        gains, errors = unit.hazard(timeline.ends)
        self.hazards, self.errors = unit.starts.hazard, np.maximum.accumulate(np.append(0.0, errors[:-1]))
        for leg in np.flatnonzero(~restarts[1:]).tolist():
            self.hazards[leg + 1] = self.hazards[leg] + gains[leg]

    def at(self, moments: Moments) -> Chance:
        hazard, error = self.unit.hazard(moments)
        return Chance.of_hazard(
            self.hazards[moments.legs] + hazard, np.maximum(self.errors[moments.legs], error)
        )

    def series(self, leg: int) -> None:
        return None


class _Chained:
    def __init__(self, chain: Exploration, restarts: Flags, effort: Effort) -> None:
        self.chain, self.restarts = chain, restarts
        self.highest_hazard = math.inf
        """Where it is finite, the stage fails no sooner than at this constant rate."""
        self.track = refine([self.chain], self._attempt, effort)
        self.states = max(len(view.states) for view in self.track.views)

    def _attempt(self) -> Attempt[Track]:
        course = Course(track := Track(self.chain, stopping=True), self.restarts)
        self.course = course
        return Attempt(track, self._scale(self.at(self.chain.itinerary.timeline.ends)), [course.lost])

    def _scale(self, ends: Chance) -> float:
        """Return the least chance of failure that a count has by its end."""
        closing = ends.down[np.append(self.restarts[1:], True)]
        return float(closing[closing > 0].min(initial=closing.max()))

    def at(self, moments: Moments) -> Chance:
        up, down, lost = self.course.read(moments).T
        chance = Chance.of(up, down, self.course.track.doubt(lost))
        if self.highest_hazard < math.inf:
            # Among independent units, a failure that the chain leaves out can only have made things worse.
            most = -np.expm1(-self.highest_hazard * self.chain.itinerary.timeline.time_of(moments))
            reach = np.maximum(chance.down - down, most - chance.down)
            chance = chance._replace(error=np.minimum(chance.error, reach))
        return chance.loosened(*self.course.track.errors)

    def series(self, leg: int) -> Series:
        return self.track.series(leg)


class _Aged(_Chained):
    """A chain with units that wear. Each question takes a new pass, with steps that end at its moments."""

    def _attempt(self) -> Attempt[Track]:
        track = Track(self.chain, stopping=True)
        ends, lost = survive_ageing(track, self.chain.itinerary.timeline.ends, self.restarts)
        return Attempt(track, self._scale(ends), [lost])

    def at(self, moments: Moments) -> Chance:
        return survive_ageing(self.track, moments, self.restarts)[0]
