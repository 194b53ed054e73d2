"""The reliability of a stage that is never repaired, for lives of any law.

Between renewals such a stage can only get worse. So it survives if each diagram is up the last time that it
applies: at its checkpoint. A unit is then a variable that says by which checkpoint it has failed.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import renewals
from rmtools.gemjr.solvers.availability import Availability
from rmtools.gemjr.timeline import Moments, Timeline, groups
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.expm import Series
from rmtools.markov.probability import EPSILON, Chance, increments
from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.system.mdd import MDD, Threshold, Variable

_MOST_CHECKPOINTS = 16
_MOST_PATTERNS = 200
_MOST_VARIABLES = 20_000
_CHUNK = 1 << 22


class Check(NamedTuple):
    """A diagram that must be up at a checkpoint."""

    root: int
    renewed: frozenset[int]
    """The kinds that have been made new since the checkpoint before."""


class Plan(NamedTuple):
    """The different lists of checkpoints, and which of them each leg has."""

    patterns: list[tuple[Check, ...]]
    pattern_of: Integers
    legs: Integers
    """For each leg, the legs at whose ends its checkpoints are. Its own stands for the moment in it."""


def plan_checkpoints(stage: Stage, timeline: Timeline, restarts: Flags) -> Plan | None:
    """Return the checkpoints of each leg, or None where there are so many that a chain will do better.

    `closed` holds the checkpoints before the last renewal, and `latest` each diagram's last leg since.
    """
    renewed = {node: renewals(kind, timeline) for node, kind in enumerate(stage.kinds) if kind.renewed}
    most = _MOST_CHECKPOINTS if len(stage.plain_kinds) == len(stage.kinds) else 1
    patterns: dict[tuple[Check, ...], int] = {}
    pattern_of, legs = np.zeros(len(timeline), int), np.zeros((len(timeline), most), int)
    closed: list[tuple[Check, int]] = []
    latest: dict[int, int] = {}
    fresh = frozenset[int]()
    checks: list[tuple[Check, int]] = []
    for leg, step in enumerate(timeline.steps.tolist()):
        if restarts[leg]:
            closed, latest, fresh = [], {}, frozenset()
        elif now := frozenset(node for node, flags in renewed.items() if flags[leg]):
            closed, latest, fresh = checks, {}, now if latest else now | fresh
        if (root := stage.roots[step]) is not None:
            latest.pop(root, None)
            latest[root] = leg
        checks = closed + [
            (Check(r, frozenset() if n else fresh), at) for n, (r, at) in enumerate(latest.items())
        ]
        if len(checks) > most or len(patterns) > _MOST_PATTERNS:
            return None
        pattern_of[leg] = patterns.setdefault(tuple(check for check, _ in checks), len(patterns))
        legs[leg, : len(checks)] = [at for _, at in checks]
    return Plan(list(patterns), pattern_of, legs)


class _Life(NamedTuple):
    """A kind's units from one renewal to the next."""

    kind: int
    checks: range


class Unrepaired:
    """A stage's reliability as the chance that every checkpoint's diagram is up."""

    def __init__(self, stage: Stage, plan: Plan, availability: Availability, effort: Effort) -> None:
        self.stage, self.plan, self.availability, self.effort = stage, plan, availability, effort
        self.states = max((chain.size for chain in availability.chains), default=0)
        self.units = {source.kinds[0]: source.unit for source in availability.plain}
        self.diagrams = {checks: self._diagram(checks) for checks in plan.patterns if len(checks) > 1}

    def series(self, leg: int) -> Series | None:
        """Return the longest series that was summed for a leg, if any."""
        return self.availability.series(leg)

    def _diagram(self, checks: tuple[Check, ...]) -> tuple[MDD, list[_Life]]:
        """Each checkpoint has its own copy of its gates, and all the copies share the top one."""
        stage, count = self.stage, len(checks)
        shapes = [self.availability.shapes[check.root] for check in checks]
        top = shapes[0].top

        def copies(nodes: Sequence[int], check: int) -> list[int]:
            return [node * count + (check if node < top else 0) for node in nodes]

        gates = {top * count: Threshold(0, ())}
        for check, shape in enumerate(shapes):
            for node, (slack, parents, edges) in shape.gates.items():
                if node < top:
                    links = [(first, second, link * count + check) for first, second, link in edges]
                    gates[node * count + check] = Threshold(slack, copies(parents, check), links)
        lives, variables = [], list[Variable]()
        for kind in filter(stage.is_kind, stage.beneath(check.root for check in checks)):
            cuts = [0, *(n for n in range(1, count) if kind in checks[n].renewed), count]
            for span in map(range, cuts, cuts[1:]):
                members = Counter(gate for n in span for gate in copies(shapes[n].parents.get(kind, []), n))
                if members:
                    # Outcome n is a failure by the span's nth checkpoint; the last is none.
                    outcomes = [[gate % count >= first for gate in members] for first in [*span, span.stop]]
                    lives.append(_Life(kind, span))
                    variables += [Variable(members, np.array(outcomes, int))] * stage.size(kind)
            if len(variables) > _MOST_VARIABLES:
                raise TooLargeError(f"more than {_MOST_VARIABLES:,} units under diagrams that change")
        return MDD(gates, variables, self.effort), lives

    def at(self, moments: Moments) -> Chance:
        """Return the chance of no failure by each moment."""
        result, durations = Chance.blank(len(moments.legs)), self.availability.timeline.durations
        width = _CHUNK // (len(self.stage.kinds) * self.plan.legs.shape[1]) + 1
        for pattern, places in groups(self.plan.pattern_of[moments.legs]):
            checks = self.plan.patterns[pattern]
            for which in np.split(places, range(width, len(places), width)) if checks else ():
                legs, offsets = moments.take(which)
                points = [
                    Moments(at, np.where(at == legs, offsets, durations[at]))
                    for at in self.plan.legs[legs, : len(checks)].T
                ]
                result.put(
                    which, self._all_up(checks, points) if points[1:] else self.availability.at(points[0])
                )
        return result

    def _all_up(self, checks: tuple[Check, ...], points: list[Moments]) -> Chance:
        decisions, lives = self.diagrams[checks]
        chances, error = list[Floats](), np.zeros(len(points[0].legs))
        for kind, span in lives:
            up, down, errors = np.array([self.units[kind].chance(points[n]) for n in span]).swapaxes(0, 1)
            chances += [np.vstack([increments(up, down), up[-1]])] * self.stage.size(kind)
            error += errors.sum(axis=0) * self.stage.size(kind)
        up, down = decisions.evaluate(chances)
        return Chance.of(up, down).loosened(error, 4 * EPSILON * len(chances) * len(checks))
