"""A system's stages over one timeline. Each different stage is solved once, when it is first asked about."""

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from rmtools.gemjr.decomposition.splitting import Place
from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import Unit
from rmtools.gemjr.solvers.availability import Availability
from rmtools.gemjr.solvers.reliability import Survival, survival
from rmtools.gemjr.standby_life.convolution import corners
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.probability import Chance, all_of
from rmtools.markov.quadrature import Panels, integrate
from rmtools.stochastic.arrays import Flags, Floats

Curve = Callable[[Moments], Chance]


class Solution:
    def __init__(self, places: Sequence[Place], timeline: Timeline, effort: Effort) -> None:
        self.places, self.timeline, self.effort = places, timeline, effort
        self.copies = Counter[Stage]()
        for place in places:
            self.copies[place.stage] += place.copies
        self.availability = functools.cache(self._availability)
        self._survivals: dict[tuple[Stage, bytes], Survival] = {}

    @contextmanager
    def blaming(self, stage: Stage) -> Iterator[None]:
        try:
            yield
        except TooLargeError as error:
            error.part = next(place.names[0][0] for place in self.places if place.stage == stage)
            raise

    def _availability(self, stage: Stage) -> Availability:
        with self.blaming(stage):
            return Availability(stage, self.timeline, self.effort)

    def survival(self, stage: Stage, restarts: Flags | None = None, effort: Effort | None = None) -> Survival:
        """Counted from time 0, or from the last of `restarts`."""
        later = np.zeros(len(self.timeline), bool) if restarts is None else np.append(False, restarts[1:])
        if (key := (stage, later.tobytes())) not in self._survivals:
            available = functools.partial(self.availability, stage)
            with self.blaming(stage):
                self._survivals[key] = survival(stage, self.timeline, later, effort or self.effort, available)
        return self._survivals[key]

    def combine(self, part: Callable[[Stage], Chance]) -> Chance:
        """That every stage is up."""
        return all_of((part(stage), copies) for stage, copies in self.copies.items())

    def available(self, moments: Moments) -> Chance:
        return self.combine(lambda stage: self.availability(stage).at(moments))

    def reliable(
        self, moments: Moments, restarts: Flags | None = None, effort: Effort | None = None
    ) -> Chance:
        return self.combine(lambda stage: self.survival(stage, restarts, effort).at(moments))

    def rest_up(self, chances: Sequence[Chance]) -> Floats:
        """For each stage, from its chance at one moment, the chance that the rest of the system is up."""
        copies = np.array(list(self.copies.values()))
        hazards = np.minimum([chance.hazard[0] for chance in chances], 1e4)
        before, after = (
            np.append(0.0, np.cumsum(side)[:-1]) for side in (copies * hazards, (copies * hazards)[::-1])
        )
        return np.asarray(np.exp(-(before + after[::-1] + (copies - 1) * hazards)))

    @functools.cached_property
    def breaks(self) -> list[Moments]:
        """Where a chance may jump or bend within a leg."""
        kinds = {kind: stage.repairing for stage in self.copies for kind in stage.kinds}
        schedules = dict.fromkeys(kind.inspection for kind in kinds if kind.inspection)
        aged = (Unit(kind, repairing, self.timeline) for kind, repairing in kinds.items() if kind.ageing)
        return [*map(self.timeline.tests, schedules), *(unit.moments_at(corners) for unit in aged)]

    def _quickest_change(self) -> float:
        kinds = [(kind, copies) for stage, copies in self.copies.items() for kind in stage.kinds]
        failing = sum(copies * kind.units * max(kind.rates) for kind, copies in kinds)
        repairs = [kind.units * kind.repair_rate for kind, _ in kinds if kind.repair_rate < math.inf]
        claims = [crew.claim_rate or 0.0 for stage in self.copies for crew in stage.crews]
        ageing = 1e4 / (self.timeline.length or 1) * any(kind.ageing for kind, _ in kinds)
        return 2 / min(max([failing, ageing, 1e-300, *repairs, *claims]), 1e300)

    def integrate(self, curve: Curve, legs: Sequence[int] | None = None) -> Chance:
        """The time up and the time down in each leg, or in some."""
        starts, widths = self.timeline.pieces(self.breaks)
        widths = widths if legs is None else widths * np.isin(starts.legs, legs)
        return integrate(
            lambda *moments: curve(Moments(*moments)),
            Panels(*starts, widths),
            self._quickest_change(),
            self.effort.tolerance / 100,
        )
