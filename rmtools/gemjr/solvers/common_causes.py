"""Common causes as basic events of their own.

A chain's state does not say why a unit is down. So each cause is judged by solving its stage again: once
without it, and once with nothing else failing.
"""

import functools
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.availability import Availability, Importance
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.solvers.sources import Cluster
from rmtools.gemjr.state_space.states import Layout
from rmtools.markov.effort import TOO_MANY_STATES, TooLargeError
from rmtools.markov.generator import gather
from rmtools.markov.numbering import Rows
from rmtools.markov.probability import ROUNDING, Chance
from rmtools.stochastic.arrays import Floats

_MOST_STATES = 100_000


def without_causes(stage: Stage, causes: Collection[int] | None = None) -> Stage:
    """Return a stage without some common causes, or all. Its units keep the rates of their own failures."""
    kinds = (
        kind._replace(shocks=tuple(n for n in kind.shocks if causes is not None and n not in causes))
        for kind in stage.kinds
    )
    return replace(stage, kinds=tuple(kinds)) if stage.shocks else stage


def _only_causes(stage: Stage, causes: Collection[int]) -> Stage:
    """Return a stage in which nothing fails but through these common causes."""
    kinds = (
        kind._replace(
            rates=(0.0,) * len(kind.rates),
            ageing=(),
            failure_probability=0.0,
            shocks=tuple(n for n in kind.shocks if n in causes),
        )
        for kind in stage.kinds
    )
    return replace(stage, kinds=tuple(kinds))


class CommonCauses:
    """What the common causes do to the stages of a solution, at the last end of a phase."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._states: dict[tuple[Stage, tuple[int, ...], int], tuple[Rows, Floats]] = {}

    @functools.cached_property
    def side(self) -> Solution:
        """The solution for the altered stages. The more causes a stage has, the less work each may take."""
        solution = self.solution
        effort, most = solution.effort.lesser(), max(len(stage.shocks) for stage in solution.copies)
        return Solution(
            solution.parts, solution.timeline, replace(effort, share=effort.share / max(most / 4, 1))
        )

    def own_failures(self, stage: Stage) -> Availability:
        """Return a stage's availability if no common cause comes."""
        return (self.side if stage.shocks else self.solution).availability(without_causes(stage))

    def importance(self, stage: Stage, leg: int) -> Importance:
        """Return the importances of each kind's own failures, and then of each common cause."""
        whole = self.solution.availability(stage)
        found = whole.importance(leg)
        if not stage.shocks:
            return found
        stage, error = whole.stage, found.error
        shares = np.pad([found.critical, found.to_blame], ((0, 0), (0, len(stage.shocks))))
        for causes in {kind.shocks for kind in stage.kinds} - {()}:
            # A unit's own failure can matter only while no common cause has it down already.
            own = self.side.availability(without_causes(stage, causes)).importance(leg)
            downs, weights = self.struck(stage, causes, leg)
            error = max(error, own.error + found.error)
            for node in (node for node, kind in enumerate(stage.kinds) if kind.shocks == causes):
                spared = weights @ (1 - downs[:, node] / stage.size(node))
                shares[:, node] = spared * own.critical[node], spared * own.to_blame[node]
        end = self.solution.timeline.ends.take(slice(leg, leg + 1))
        for cause in range(len(stage.shocks)):
            absent = self.side.availability(without_causes(stage, [cause])).at(end)
            for row, present in enumerate((_after_strike(whole, cause, leg), whole.at(end))):
                shares[row, len(stage.kinds) + cause], doubt = _rise(absent, present)
                error = max(error, doubt)
        return Importance(shares[0], shares[1], error)

    def struck(self, stage: Stage, causes: tuple[int, ...], leg: int) -> tuple[Rows, Floats]:
        """Return the counts of each kind that these causes alone may have down, and their chances."""
        if (key := (stage, causes, leg)) not in self._states:
            downs, weights = np.zeros((1, len(stage.kinds)), np.int32), np.ones(1)
            for cluster in self.side.availability(_only_causes(stage.by_means(), causes)).clusters:
                own, chances = _counts(cluster, leg)
                if len(downs) * len(own) > _MOST_STATES:
                    raise TooLargeError(TOO_MANY_STATES)
                downs, weights = np.repeat(downs, len(own), axis=0), np.outer(weights, chances).ravel()
                downs[:, cluster.kinds] = np.tile(own, (len(downs) // len(own), 1))
            self._states[key] = downs, weights
        return self._states[key]

    def outage(self, stage: Stage, causes: tuple[int, ...], failed: Mapping[int, int], leg: int) -> float:
        """Return the chance that these causes have a stage down, given the units of each kind `failed`."""
        downs, weights = self.struck(stage, causes, leg)
        downs = np.maximum(downs, [failed.get(node, 0) for node in range(len(stage.kinds))])
        root = stage.roots[self.solution.timeline.steps[leg]]
        assert root is not None
        return float(weights @ (1 - Layout(stage, range(len(stage.kinds))).working(downs, root)))


def _counts(cluster: Cluster, leg: int) -> tuple[Rows, Floats]:
    """Return a cluster's different counts of units down, and their chances."""
    spread = cluster.at_end(leg)
    possible = spread.probabilities > 0
    rows, which = np.unique(spread.downs[possible], axis=0, return_inverse=True)
    return rows, gather(which.ravel(), spread.probabilities[possible], len(rows))


def _after_strike(availability: Availability, cause: int, leg: int) -> Chance:
    """Return a stage's chance of being up with all the units of a common cause down."""
    if (judge := availability.judges.get(int(availability.roots[leg]))) is None:
        return Chance.blank(1)
    kinds, spreads, outcomes = availability.stage.kinds, [source.at_end(leg) for source in judge.sources], []
    for source, influence, spread in zip(judge.sources, judge.influences, spreads, strict=True):
        struck = [kinds[node].units * (cause in kinds[node].shocks) for node in source.kinds]
        outcomes.append(influence.outcomes(np.maximum(spread.downs, np.array(struck, spread.downs.dtype))))
    return judge.condition(spreads, outcomes)[0]


def _rise(before: Chance, after: Chance) -> tuple[float, float]:
    """Return the rise in the chance of being down, from the side that keeps its digits, and the error."""
    low, high = (before.down[0], after.down[0]) if before.down[0] < 0.5 else (after.up[0], before.up[0])
    return max(float(high - low), 0.0), float(before.error[0] + after.error[0] + ROUNDING * low)
