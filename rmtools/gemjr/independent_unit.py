"""One unit that fails, and is repaired, on its own: its chance of being down is a formula."""

import functools
import math
from collections.abc import Callable, Iterable

import numpy as np

from rmtools.gemjr.decomposition.stage import Kind
from rmtools.gemjr.standby_life.convolution import StandbyLife
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Flags, Floats
from rmtools.stochastic.laws import Family, Law

CERTAIN = 800.0
"""A hazard that nothing survives, in floating point."""


def renewals(kind: Kind, timeline: Timeline) -> Flags:
    """Return whether each leg starts by making a kind new."""
    if not kind.renewed:
        return np.zeros(len(timeline), bool)
    return np.where(timeline.renewing, np.take(kind.renewed, timeline.steps), False)


class Unit:
    """One unit of a kind over a timeline."""

    def __init__(self, kind: Kind, repairing: tuple[bool, ...], timeline: Timeline) -> None:
        self.kind, self.timeline = kind, timeline
        self.failure_rates = np.array(kind.rates)[timeline.steps]
        self.repair_rates = np.where(repairing, kind.repair_rate, 0.0)[timeline.steps]
        self.renewed = renewals(kind, timeline)
        self.is_constant = not (any(kind.rates) or kind.repair_rate or kind.ageing or kind.renewed)
        """Whether it keeps the state that it starts in, as a fault tree's basic events mostly do."""

    @functools.cached_property
    def paces(self) -> Floats:
        """How fast it ages in each leg."""
        return np.array([ageing.pace for ageing in self.kind.ageing])[self.timeline.steps]

    @functools.cached_property
    def ages(self) -> Floats:
        """Its age at the start of each leg."""
        ages, age = [], 0.0
        for renewed, gain in zip(self.renewed, (self.paces * self.timeline.durations).tolist(), strict=True):
            ages.append(age := 0.0 if renewed else age)
            age += gain
        return np.array(ages)

    @np.errstate(invalid="ignore", over="ignore")
    def hazard(self, moments: Moments) -> tuple[Floats, Floats]:
        """Return its cumulative hazard since the leg began, and the error in its chance of surviving that."""
        legs, offsets = moments
        hazard, error = self.failure_rates[legs] * offsets, np.zeros(len(legs))
        for step, which in self.timeline.by_step(legs) if self.kind.ageing else ():
            law, pace = self.kind.ageing[step]
            if law and pace:
                before = self.ages[legs[which]]
                first, _ = _hazard(law, before)
                last, error[which] = _hazard(law, before + pace * offsets[which])
                hazard[which] = np.where(last == math.inf, last, np.maximum(last - first, 0.0))
        return hazard, error

    @np.errstate(invalid="ignore", over="ignore")
    def _change(self, moments: Moments) -> tuple[Floats, Chance]:
        """Return the weight that the leg's first state still has, and the chances that make up the rest."""
        hazard, error = self.hazard(moments)
        repair = np.minimum(self.repair_rates[moments.legs] * moments.offsets, 1e300)
        hazard = np.minimum(hazard, 1e300)
        total = hazard + repair
        forgotten = np.where(total > 0, -np.expm1(-total) / total, 0.0)
        return np.exp(-total), Chance(forgotten * repair, forgotten * hazard, error)

    @functools.cached_property
    def starts(self) -> Chance:
        """Its chance of being up at the start of each leg, after its renewals."""
        down = self.kind.failure_probability
        states = [(1 - down, down, 0.0)]
        if len(self.timeline) > 1:
            kept, change = self._change(self.timeline.ends.take(slice(-1)))
            for renewed, share, up, down, error in zip(
                self.renewed[1:], *map(list, (kept, *change)), strict=True
            ):
                last_up, last_down, last_error = states[-1]
                state = share * last_up + up, share * last_down + down, max(last_error, error)
                states.append((1.0, 0.0, 0.0) if renewed else state)
        return Chance(*np.array(states).T)

    def chance(self, moments: Moments) -> Chance:
        """Return its chance of being up."""
        if self.is_constant:
            return self.starts.take(moments.legs)
        kept, change = self._change(moments)
        start = self.starts.take(moments.legs)
        return Chance.of(
            kept * start.up + change.up,
            kept * start.down + change.down,
            np.maximum(start.error, change.error),
        )

    def limit(self) -> Chance:
        """Return its chance of being up after a very long time in the first phase."""
        failing, repairing = float(self.failure_rates[0]), float(self.repair_rates[0])
        if self.kind.ageing:
            failing = float(self.kind.wears)
        if not failing and not repairing:
            return self.starts.take(slice(1))
        return Chance.of(np.array([repairing]), np.array([failing]))

    def moments_at(self, ages_of: Callable[[Law | StandbyLife], Iterable[float]]) -> Moments:
        """Return the moments at which it reaches the ages that matter to the law then in force."""
        legs, offsets = [np.zeros(0, int)], [np.zeros(0)]
        for step, which in self.timeline.by_step(self.timeline.ends.legs) if self.kind.ageing else ():
            law, pace = self.kind.ageing[step]
            for age in ages_of(law) if law and pace else ():
                times = (age - self.ages[which]) / pace
                inside = (times > 0) & (times < self.timeline.durations[which])
                legs.append(which[inside])
                offsets.append(times[inside])
        return Moments(np.concatenate(legs), np.concatenate(offsets))


def _hazard(law: Law | StandbyLife, ages: Floats) -> tuple[Floats, Floats | float]:
    """Return the cumulative hazard at each age, and the error in the chance of reaching it."""
    if isinstance(law, StandbyLife):
        chance = law.chance(ages)
        return chance.hazard, chance.error
    family, scale, shape, _ = law.row()
    if family in (Family.EXPONENTIAL, Family.WEIBULL):
        return (ages / scale) ** (shape or 1.0), 0.0
    # A sum of phase lengths may fall a rounding error short of the fixed life that it equals.
    ages = ages * (1 + 1e-14) if law.is_discrete else ages
    return Chance(law.survival(ages), law.cdf(ages), ages).hazard, 0.0
