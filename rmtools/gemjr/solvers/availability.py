"""A stage's chance of being up, and what each unit has to do with it.

No chain of the whole stage is needed: its sources are independent, and a decision diagram combines them.
"""

import functools
from typing import NamedTuple, Self

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.influence import Shape
from rmtools.gemjr.solvers.sources import Cluster, Plain, Source, Spread
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.gemjr.state_space.states import Survey
from rmtools.gemjr.state_space.truncation import Attempt, refine
from rmtools.gemjr.timeline import Moments, Timeline, groups
from rmtools.markov.effort import Effort, NotMarkovError, TooLargeError
from rmtools.markov.expm import Series
from rmtools.markov.generator import gather
from rmtools.markov.probability import ROUNDING, Chance, rounded
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.estimates import Measure
from rmtools.system.mdd import MDD, Threshold

_CHUNK = 1 << 22


class Importance(NamedTuple):
    """The importance of one unit of each kind, on average over its units."""

    critical: Floats
    """The chance that the stage is up if the unit is, and down if it is down."""
    to_blame: Floats
    """The chance of that with the unit down."""
    error: float


class Steady(NamedTuple):
    """A stage in the long run."""

    chance: Chance
    frequency: Measure


class _Judge:
    """One diagram over the sources, for the outcomes that they have met."""

    def __init__(self, shape: Shape, root: int, sources: list[Source], effort: Effort) -> None:
        self.root = root
        self.sources = [source for source in sources if root in source.influences]
        self.sources.sort(key=lambda source: source.influences[root].first or 0)
        self.influences = [source.influences[root] for source in self.sources]
        inside = {gate for influence in self.influences for gate in influence.inside}
        self.gates: dict[int, Threshold] = {n: gate for n, gate in shape.gates.items() if n not in inside}
        self.effort, self.sizes = effort, list[int]()
        self._last: tuple[object, Chance] | None = None

    @property
    def decisions(self) -> MDD:
        if (sizes := [influence.numbering.size for influence in self.influences]) != self.sizes:
            variables = [influence.variable for influence in self.influences]
            try:
                self._decisions: MDD | str = MDD(self.gates, variables, self.effort)
            except TooLargeError as error:
                # Each measure will ask again, and must not pay for another attempt.
                self._decisions = str(error)
            self.sizes = sizes
        if isinstance(self._decisions, str):
            raise TooLargeError(self._decisions)
        return self._decisions

    def chance(self, moments: Moments) -> Chance:
        """Return the chance of being up. Several measures ask in turn about the same moments."""
        which = np.arange(len(moments.legs))
        if not any(np.ptp(part) for part in moments):
            moments, which = moments.take(slice(1)), 0 * which
        key = moments.legs.tobytes(), moments.offsets.tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, self._chance(moments)
        return self._last[1].take(which)

    def _chance(self, moments: Moments) -> Chance:
        decisions, result = self.decisions, Chance.blank(len(moments.legs))
        rounding, width = sum(source.rounding for source in self.sources), _CHUNK // sum(self.sizes) + 1
        for first in range(0, len(moments.legs), width):
            part = slice(first, first + width)
            chances, errors = zip(
                *(s.chances(self.root, moments.take(part)) for s in self.sources), strict=True
            )
            up, down = decisions.evaluate(chances)
            result.put(part, Chance.of(up, down).loosened(sum(errors), rounding))
        return result

    def condition(self, spreads: list[Spread], outcomes: list[Integers]) -> tuple[Chance, list[Floats]]:
        """Return the stage's chance, and for each source the chance of being down given each outcome.

        Where the stage is mostly down, that is less 1, which keeps the digits of a difference.
        """
        decisions = self.decisions
        parts = zip(spreads, outcomes, self.sizes, strict=True)
        chances = [gather(own, spread.probabilities, size) for spread, own, size in parts]
        given = decisions.given(chances)
        up, down = (given[0] @ chances[0])[:, None]
        chance = Chance.of(up, down).loosened(sum(s.error for s in spreads), sum(s.rounding for s in spreads))
        return chance, [-both[0] if up < down else both[1] for both in given]


class Availability:
    """A stage over one timeline. Nothing is worked out before it is needed."""

    def __init__(self, stage: Stage, timeline: Timeline, effort: Effort) -> None:
        self.stage, self.timeline, self.effort = stage, timeline, effort
        self._judges: dict[int, _Judge] | None = None
        self._steady: Steady | None = None

    @functools.cached_property
    def roots(self) -> Integers:
        """The gate that must be up in each leg, or -1."""
        return np.array([-1 if root is None else root for root in self.stage.roots])[self.timeline.steps]

    @property
    def judges(self) -> dict[int, _Judge]:
        """The diagram of each root."""
        return self.solve()._judges or {}

    def solve(self) -> Self:
        """List and solve the chains, unless that has been done."""
        if self._judges is not None:
            return self
        stage, timeline = self.stage, self.timeline
        clusters = [kinds for kinds in stage.clusters if kinds[0] not in stage.plain_kinds]
        if stage.obstacle or any(stage.kinds[node].ageing for kinds in clusters for node in kinds):
            raise NotMarkovError(
                stage.obstacle or "a life that is not exponential in a chain of the whole system"
            )
        self.shapes = {root: Shape(stage, root) for root in set(self.roots.tolist()) - {-1}}
        self.plain = [Plain(stage, node, timeline, self.shapes) for node in sorted(stage.plain_kinds)]
        self.chains = [Exploration(stage, kinds, timeline, self.effort) for kinds in clusters]
        self._judges, self.clusters = refine(self.chains, self._attempt, self.effort)
        return self

    def _attempt(self) -> Attempt[tuple[dict[int, _Judge], list[Cluster]]]:
        self.clusters = [Cluster(chain, self.shapes) for chain in self.chains]
        sources: list[Source] = [*self.plain, *self.clusters]
        self._judges = {
            root: _Judge(shape, root, sources, self.effort) for root, shape in self.shapes.items()
        }
        losses = [cluster.course.lost for cluster in self.clusters]
        needed = self.timeline.ends.take(self.roots >= 0)
        downs = self._in_time(needed).down if any(losses) and len(needed.legs) else np.ones(1)
        return Attempt((self._judges, self.clusters), float(downs[-1:].sum() or downs.max(initial=0)), losses)

    def at(self, moments: Moments) -> Chance:
        """Return the chance that the stage is up."""
        return (
            self.steady().chance.take(0 * moments.legs)
            if self.timeline.is_endless
            else self._in_time(moments)
        )

    def _in_time(self, moments: Moments) -> Chance:
        result = Chance.blank(len(moments.legs))
        for root, which in groups(self.roots[moments.legs]):
            if root >= 0:
                result.put(which, self.judges[root].chance(moments.take(which)))
        return result

    def series(self, leg: int) -> Series | None:
        """Return the longest series that was summed for a leg. Plain units need none."""
        return max((c.course.track.series(leg) for c in self.clusters), key=lambda s: s.terms, default=None)

    def importance(self, leg: int) -> Importance:
        """Return the importances at the end of the last leg that flies some phase."""
        critical, to_blame = np.zeros((2, len(self.stage.kinds)))
        if (judge := self.judges.get(int(self.roots[leg]))) is None:
            return Importance(critical, to_blame, 0.0)
        spreads = [source.at_end(leg) for source in judge.sources]
        outcomes = [own.outcomes(spread.downs) for own, spread in zip(judge.influences, spreads, strict=True)]
        if (
            len(judge.sources) == 1
            and isinstance(only := judge.sources[0], Cluster)
            and only.chain.plant.layout.is_whole
        ):
            critical, to_blame = _critical_states(
                Survey(only.chain.plant.layout, spreads[0].downs, judge.root), spreads[0]
            )
            chance, _ = judge.condition(spreads, outcomes)
        else:
            chance = self._add_harms(judge, spreads, outcomes, critical, to_blame)
        error = 2 * chance.error[0] + ROUNDING * min(chance.up[0], chance.down[0])
        return Importance(critical, to_blame, float(error))

    def _add_harms(
        self,
        judge: _Judge,
        spreads: list[Spread],
        outcomes: list[Integers],
        critical: Floats,
        to_blame: Floats,
    ) -> Chance:
        """Add what one more unit down does to the chance of being down, and return the stage's chance."""
        changes, singles = [], []
        for number, (influence, spread, own) in enumerate(
            zip(judge.influences, spreads, outcomes, strict=True)
        ):
            if isinstance(source := judge.sources[number], Plain) and source.count == 1:
                singles.append((source.kinds[0], number, spread.probabilities[1]))
                continue
            for node, column in influence.columns.items():
                fewer, more = influence.neighbours(spread.downs, column, units := self.stage.size(node))
                down = spread.downs[:, column] / units
                for better, worse, share, blamed in ((fewer, own, down, True), (own, more, 1 - down, False)):
                    at = np.flatnonzero(better != worse)
                    changes.append(
                        (node, number, better[at], worse[at], spread.probabilities[at] * share[at], blamed)
                    )
        chance, given = judge.condition(spreads, outcomes)
        for node, number, failed in singles:
            critical[node] = max(given[number][1] - given[number][0], 0.0)
            to_blame[node] = critical[node] * failed
        for node, number, better, worse, weights, blamed in changes:
            harm = max(float(weights @ (given[number][worse] - given[number][better])), 0.0)
            critical[node] += harm
            to_blame[node] += harm * blamed
        return chance

    def steady(self) -> Steady:
        """Return the chance of being up and the frequency of outages after a long time in the only phase."""
        self._steady = self._steady or self._solve_steady()
        return self._steady

    def _solve_steady(self) -> Steady:
        judge, effort = self.judges[int(self.roots[0])], self.effort.lesser()
        chains = [source.chain for source in judge.sources if isinstance(source, Cluster)]

        def attempt() -> Attempt[Steady]:
            spreads = [source.steady() for source in judge.sources]
            outcomes = [i.outcomes(spread.downs) for i, spread in zip(judge.influences, spreads, strict=True)]
            chance, given = judge.condition(spreads, outcomes)
            frequency = busiest = 0.0
            for spread, own, down in zip(spreads, outcomes, given, strict=True):
                assert spread.traffic
                _, sources, targets, counts = spread.traffic
                harm = down[own]
                frequency += float(counts @ np.maximum(harm[targets] - harm[sources], 0.0))
                live = spread.probabilities > 0
                busiest += (gather(sources, counts, len(live))[live] / spread.probabilities[live]).max()
            pairs = zip(spreads, judge.sources, strict=True)
            cut = [(spread, source) for spread, source in pairs if isinstance(source, Cluster)]
            # The failures that were omitted are missing from the traffic. Each is followed by a repair.
            omitted = sum(
                s.distance * own.highest_rate + s.error / own.longest_work for s, own in cut if s.error
            )
            steady = Steady(chance, rounded(frequency, busiest * float(chance.error[0]) + omitted))
            return Attempt(steady, float(chance.down[0]), [spread.error for spread, _ in cut])

        return refine(chains, attempt, effort)


def _critical_states(survey: Survey, spread: Spread) -> Floats:
    """Return both importances for a stage that is one chain, in which each state says which units matter."""
    results = np.zeros((2, len(survey.stage.kinds)))
    for node, kind in enumerate(survey.stage.kinds):
        down = spread.downs[:, node] / kind.units
        results[:, node] = (spread.probabilities * down) @ survey.flips(node, -1)
        results[0, node] += (spread.probabilities * (1 - down)) @ survey.flips(node, 1)
    return results
