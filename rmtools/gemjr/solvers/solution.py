"""A system's stages over one timeline. Each different stage is solved once, when it is first asked about."""

import functools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

from rmtools.gemjr.decomposition.splitting import Decomposition
from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import Unit
from rmtools.gemjr.solvers.availability import Availability
from rmtools.gemjr.solvers.k_out_of_n import KOutOfN, is_k_out_of_n
from rmtools.gemjr.solvers.reliability import Survival, survival
from rmtools.gemjr.standby_life.convolution import corners
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.effort import Effort, NotMarkovError, TooLargeError
from rmtools.markov.probability import Chance, all_of
from rmtools.markov.quadrature import Panels, integrate
from rmtools.stochastic.arrays import Flags, Floats

Curve = Callable[[Moments], Chance]
Solved = TypeVar("Solved")


class Solution:
    """The stages' solvers. One that has raised `TooLargeError` raises it again without more work."""

    def __init__(
        self, parts: Decomposition, timeline: Timeline, effort: Effort, known: "Solution | None" = None
    ) -> None:
        """`known` is a solution over another length of the only phase, whose chains can be used again."""
        self.parts, self.places, self.timeline, self.effort = parts, parts.places, timeline, effort
        self.copies = Counter[Stage]()
        for place in self.places:
            self.copies[place.stage] += place.copies
        self._solved: dict[tuple[Stage, Hashable], Any] = {}
        self._known = known._solved if known else {}

    @functools.cached_property
    def until_outage(self) -> "Solution":
        """The solution for the stages that are independent until the system is first down."""
        return Solution(self.parts.until_outage, self.timeline, self.effort) if self.parts.is_whole else self

    def over(self, *durations: float) -> "Solution":
        """Return a side solution in which the only phase is flown for each of these times in turn."""
        legs = len(durations)
        timeline = Timeline(np.zeros(legs, int), np.array(durations), np.zeros(legs, bool))
        return Solution(self.parts, timeline, self.effort.lesser(), self)

    def _once(self, stage: Stage, question: Hashable, solve: Callable[[], Solved]) -> Solved:
        if (stage, question) not in self._solved:
            try:
                self._solved[stage, question] = solve()
            except TooLargeError as error:
                error.part = next((place.names[0][0] for place in self.places if place.stage == stage), None)
                # Its traceback would hold on to the states that were listed.
                self._solved[stage, question] = error.with_traceback(None)
        answer: Solved = self._solved[stage, question]
        if isinstance(answer, TooLargeError):
            raise answer
        return answer

    def availability(self, stage: Stage, *, long_run: bool = False) -> Availability:
        """Return a stage's availability. For the `long_run` alone, independent units may have any laws."""
        if (long_run or self.timeline.is_endless) and stage.obstacle:
            stage = stage.by_means()

        def solve() -> Availability:
            if self.timeline.is_endless and is_k_out_of_n(stage):
                return KOutOfN(stage, self.timeline, self.effort)
            return Availability(stage, self.timeline, self.effort).solve()

        return self._once(stage, None, solve)

    def survival(self, stage: Stage, restarts: Flags | None = None, effort: Effort | None = None) -> Survival:
        """Return a stage's reliability, counted from time 0 or from the last of `restarts`."""
        later = np.zeros(len(self.timeline), bool) if restarts is None else np.append(False, restarts[1:])
        question = np.flatnonzero(later).tobytes()

        def solve() -> Survival:
            if self.parts.downtime_limits:
                raise NotMarkovError("downtime limits")
            if stage.is_system and not later.any():
                return _Product(self.until_outage)
            available, known = functools.partial(self.availability, stage), self._known.get((stage, question))
            return survival(stage, self.timeline, later, effort or self.effort, available, known)

        return self._once(stage, question, solve)

    def combine(self, part: Callable[[Stage], Chance]) -> Chance:
        """Return the chance that every stage is up."""
        return all_of((part(stage), copies) for stage, copies in self.copies.items())

    def available(self, moments: Moments) -> Chance:
        """Return the system's availability."""
        return self.combine(lambda stage: self.availability(stage).at(moments))

    def reliable(
        self, moments: Moments, restarts: Flags | None = None, effort: Effort | None = None
    ) -> Chance:
        """Return the system's reliability."""
        return self.combine(lambda stage: self.survival(stage, restarts, effort).at(moments))

    def rest_up(self, chances: Sequence[Chance]) -> Floats:
        """Return for each stage, from its chance at one moment, the chance that the rest are up."""
        copies = np.array(list(self.copies.values()))
        hazards = np.minimum(Chance(*np.array(chances)[:, :, 0].T).hazard, 1e4)
        before, after = (
            np.append(0.0, np.cumsum(side)[:-1]) for side in (copies * hazards, (copies * hazards)[::-1])
        )
        return np.asarray(np.exp(-(before + after[::-1] + (copies - 1) * hazards)))

    @property
    def stages(self) -> list[Stage]:
        """The different stages, with those that no diagram holds."""
        return [*self.copies, *(place.stage for place in self.parts.idle)]

    @functools.cached_property
    def breaks(self) -> list[Moments]:
        """The moments at which a chance may jump or bend within a leg."""
        schedules = {test: None for stage in self.stages for kind in stage.kinds for test in kind.tests}
        kinds = {kind: stage.repairing for stage in self.copies for kind in stage.kinds if kind.ageing}
        aged = (Unit(kind, repairing, self.timeline) for kind, repairing in kinds.items())
        return [*map(self.timeline.tests, schedules), *(unit.moments_at(corners) for unit in aged)]

    @functools.cached_property
    def _quickest_change(self) -> float:
        rates = [
            1e-300,
            1e4 / (self.timeline.length or 1) * any(k.ageing for s in self.copies for k in s.kinds),
        ]
        failing = 0.0
        for stage in self.stages:
            load = math.prod(max(gate.load_sharing) for gate in stage.gates if gate.load_sharing)
            own = sum(kind.units * max(kind.rates) for kind in stage.kinds) * max(load, 1)
            failing += self.copies.get(stage, 1) * (own + sum(max(shock.rates) for shock in stage.shocks))
            rates += [kind.units * kind.repair_rate for kind in stage.kinds]
            rates += [kind.units / kind.delay for kind in stage.kinds if kind.delay]
            rates += [crew.claim_rate or 0.0 for crew in stage.crews] + [p.resupply_rate for p in stage.pools]
        return 2 / min(max(failing, *(rate for rate in rates if rate < math.inf)), 1e300)

    def integrate(self, curve: Curve, legs: Sequence[int] | None = None) -> Chance:
        """Return the time up and the time down in each leg, or in some."""
        starts, widths = self.timeline.pieces(self.breaks)
        widths = widths if legs is None else widths * np.isin(starts.legs, legs)
        return integrate(
            lambda *moments: curve(Moments(*moments)),
            Panels(*starts, widths),
            self._quickest_change if widths.any() else 1.0,
            self.effort.tolerance / 100,
        )


class _Product:
    """The reliability of a whole system. Stopped ageing cannot act before the first outage."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.states = max(solution.survival(stage).states for stage in solution.copies)

    def at(self, moments: Moments) -> Chance:
        return self.solution.reliable(moments)

    def series(self, leg: int) -> None:
        return None
