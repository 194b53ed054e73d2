"""A mission as a chain meets it: stretches of constant rates, with jumps between them."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.timeline import Timeline


class Jump(NamedTuple):
    """What happens to every state at a boundary or a test."""

    into: int
    """The regime that follows it."""
    renewed: tuple[int, ...] = ()
    tests: tuple[tuple[int, int], ...] = ()
    """The kinds that are tested, each with the depth of its test."""


class Itinerary:
    """Phases that treat the kinds alike share a regime, and so their states and matrices."""

    def __init__(self, stage: Stage, nodes: tuple[int, ...], timeline: Timeline) -> None:
        self.timeline = timeline
        kinds = {node: stage.kinds[node] for node in nodes}
        self.steps: list[int] = []
        """For each regime, a listed phase that has it."""
        numbers: dict[Hashable, int] = {}
        arrivals: dict[int, Jump] = {}
        for step in dict.fromkeys(timeline.steps.tolist()):
            rates = [kind.rates[step] for kind in kinds.values()] + [s.rates[step] for s in stage.shocks]
            detected = (kind.detection.own[step] for kind in kinds.values() if kind.detection)
            regime = stage.roots[step], stage.repairing[step], *rates, *detected
            if numbers.setdefault(regime, len(numbers)) == len(self.steps):
                self.steps.append(step)
            renewed = tuple(node for node, kind in kinds.items() if kind.renewed and kind.renewed[step])
            arrivals[step] = Jump(numbers[regime], renewed)
        self.regimes = np.array([arrivals[step].into for step in timeline.steps.tolist()])
        """Of each leg."""
        self.jumps: list[Counter[Jump]] = [Counter() for _ in self.steps]
        """How often each jump is made out of each regime."""
        self.entries: dict[int, Jump] = {}
        """The jump into each leg, where anything changes."""
        for leg in range(1, len(timeline)):
            jump = arrivals[int(timeline.steps[leg])]
            jump = jump if timeline.renewing[leg] else Jump(jump.into)
            if jump != Jump(before := int(self.regimes[leg - 1])):
                self.entries[leg] = jump
                self.jumps[before][jump] += 1
        schedules = {
            test: timeline.tests(test) for test in {t: 0 for kind in kinds.values() for t in kind.tests}
        }
        self.cuts = list(schedules.values())
        due: dict[complex, dict[int, int]] = {}
        for node, kind in kinds.items():
            for test in sorted(kind.tests, key=lambda test: test.depth):
                for key in schedules[test].keys.tolist():
                    due.setdefault(key, {})[node] = test.depth
        self.tests = {key: Jump(int(self.regimes[int(key.real)]), (), tuple(due[key].items())) for key in due}
        """By the key of the moment."""
        for jump in self.tests.values():
            self.jumps[jump.into][jump] += 1
