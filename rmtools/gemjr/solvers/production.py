"""Production availability: the expected share of the demand that is met.

The stages are independent and the least of their capacities governs, so the chance that the system can
deliver some level is the product of the stages' chances.
"""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.capacity import Capacity, States
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.solvers.sources import Cluster, Source
from rmtools.gemjr.state_space.propagation import Course, Track, View
from rmtools.gemjr.timeline import Moments, groups
from rmtools.markov.binomial import binomial
from rmtools.markov.generator import gather
from rmtools.markov.probability import Chance, all_of
from rmtools.stochastic.arrays import Floats, Integers

Levels = tuple[Floats, Floats, Floats]
"""What a stage can deliver, the chance of each at each moment, and the error at each moment."""


class Production:
    """The share of the demand that is met, as the `up` of a chance, and the shortfall as its `down`."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.demands = np.array([step.demand or 0.0 for step in solution.parts.mission.steps])
        """In each listed phase."""
        self._readers = functools.cache(self._reader)

    def at(self, moments: Moments) -> Chance:
        """Return the shares at some moments. Where nothing is demanded, all is met."""
        result = Chance.blank(len(moments.legs))
        for step, which in groups(self.solution.timeline.steps[moments.legs]):
            if self.demands[step]:
                own = moments.take(which)
                stages = [stage for stage in self.solution.copies if stage.roots[step] is not None]
                levels = {stage: self._readers(stage, stage.roots[step])(own) for stage in stages}
                result.put(which, self._met(levels, self.demands[step]))
        return result

    def steady(self) -> Chance:
        """Return the shares after a very long time in the only phase."""
        if not self.demands[0]:
            return Chance.blank(1)
        return self._met({stage: self._steady(stage) for stage in self.solution.copies}, self.demands[0])

    def _met(self, stages: dict[Stage, Levels], demand: float) -> Chance:
        edges = np.unique(
            np.concatenate([[0.0, demand], *(np.minimum(own[0], demand) for own in stages.values())])
        )

        def reaching(levels: Floats, chances: Floats, error: Floats) -> Chance:
            enough = levels >= edges[1:, None]
            return Chance.of(enough @ chances, ~enough @ chances, error)

        whole = all_of((reaching(*own), self.solution.copies[stage]) for stage, own in stages.items())
        return Chance(*(np.diff(edges) / demand @ part for part in whole))

    def _diagram(self, stage: Stage, root: int, sources: Sequence[Source]) -> Capacity:
        def states(source: Source) -> States:
            if not isinstance(source, Cluster):
                return States(source.kinds, source.downs, {})
            rows = [space.numbering.rows for space in source.chain.spaces if space.rules.root == root]
            return States(source.kinds, np.concatenate(rows), source.chain.plant.seats.running)

        ceiling = float(self.demands.max())
        return Capacity(stage, root, ceiling, list(map(states, sources)), self.solution.effort)

    def _steady(self, stage: Stage) -> Levels:
        availability, root = self.solution.availability(stage, long_run=True), stage.roots[0]
        assert root is not None
        availability.steady()
        sources = availability.judges[root].sources
        spreads, diagram = [source.steady() for source in sources], self._diagram(stage, root, sources)
        chances = [
            gather(own, s.probabilities, 0)[:, None] for own, s in zip(diagram.outcomes, spreads, strict=True)
        ]
        error = sum(spread.distance + spread.rounding for spread in spreads)
        return diagram.levels, diagram.evaluate(chances), np.array([error])

    def _reader(self, stage: Stage, root: int) -> Callable[[Moments], Levels]:
        sources = self.solution.availability(stage).judges[root].sources
        diagram = self._diagram(stage, root, sources)
        readers = [_outcome_reader(*pair, root) for pair in zip(sources, diagram.outcomes, strict=True)]

        def read(moments: Moments) -> Levels:
            chances, errors = zip(*(reader(moments) for reader in readers), strict=True)
            return diagram.levels, diagram.evaluate(chances), np.sum(errors, axis=0)

        return read


def _outcome_reader(
    source: Source, outcomes: Integers, root: int
) -> Callable[[Moments], tuple[Floats, Floats]]:
    """Return a function that gives the chance of each of a source's outcomes, and their error."""
    count = int(outcomes.max()) + 1
    if not isinstance(source, Cluster):
        plain = source

        def from_formula(moments: Moments) -> tuple[Floats, Floats]:
            unit, chances = plain.unit.chance(moments), np.zeros((count, len(moments.legs)))
            firsts = np.flatnonzero(np.diff(outcomes, prepend=-1))
            np.add.at(chances, outcomes[firsts], binomial(plain.count, unit, firsts))
            return chances, plain.count * unit.error + plain.rounding

        return from_formula
    spaces = [space for space in source.chain.spaces if space.rules.root == root]
    own = dict(
        zip(spaces, np.split(outcomes, np.cumsum([space.numbering.size for space in spaces])), strict=False)
    )

    def labels(view: View) -> Integers:
        return np.append(own[view.space][view.states] + 1 if view.space in own else 0 * view.states, [0, 0])

    course = Course(Track(source.chain, labels, stopping=False))

    def from_chain(moments: Moments) -> tuple[Floats, Floats]:
        chances, lost = course.shares(moments, count)
        return chances, course.track.doubt(lost, any_event=True) + sum(course.track.errors)

    return from_chain
