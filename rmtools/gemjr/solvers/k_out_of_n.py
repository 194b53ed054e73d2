"""Closed forms for the long run of a group of identical units that each have a repairer.

An equipment list has thousands of such stages, and a chain or a decision diagram for each would be slow.
"""

import math
from collections.abc import Mapping

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.availability import Availability, Importance, Steady
from rmtools.gemjr.timeline import Moments
from rmtools.markov.probability import EPSILON, ROUNDING, Chance, rounded
from rmtools.stochastic.arrays import Floats

_MOST_UNITS = 200
_MOST_SLACK = 8
_WORST_CONDITION = 1e3
_CHUNK = 1 << 21


def is_k_out_of_n(stage: Stage) -> bool:
    """Return whether a stage of one phase is one such group, with exponential times and all up at first."""
    kind = stage.kinds[0]
    simple = (
        len(stage.kinds) == len(stage.gates) == len(stage.plain_kinds) == 1 and not stage.gates[0].network
    )
    usual = (
        kind.rates[0] > 0 and not (kind.obstacle or kind.failure_probability) and kind.units <= _MOST_UNITS
    )
    return simple and usual and stage.repairing[0]


class KOutOfN(Availability):
    """The availability of such a group over an endless timeline, from the binomial law."""

    def _term(self, units: int, down: int) -> float:
        kind = self.stage.kinds[0]
        failing, repairing = (
            rate / (kind.rates[0] + kind.repair_rate) for rate in (kind.rates[0], kind.repair_rate)
        )
        return math.comb(units, down) * failing**down * repairing ** (units - down)

    def at(self, moments: Moments) -> Chance:
        """Return the long-run chance of being up, for each moment."""
        return self.steady().chance.take(0 * moments.legs)

    def steady(self) -> Steady:
        """Return the long-run chance of being up and the frequency of outages."""
        kind, slack = self.stage.kinds[0], self.stage.slacks[1]
        terms = [self._term(kind.units, down) for down in range(kind.units + 1)]
        up, down = math.fsum(terms[: slack + 1]), math.fsum(terms[slack + 1 :])
        chance = Chance(*np.array([[up], [down], [4 * EPSILON * kind.units * min(up, down)]]))
        return Steady(chance, rounded(terms[slack] * (kind.units - slack) * kind.rates[0]))

    def importance(self, leg: int) -> Importance:
        """Return a unit's importances. It is critical when the others have used up the redundancy."""
        critical = self._term(self.stage.kinds[0].units - 1, self.stage.slacks[1])
        return Importance(np.array([critical]), np.array([critical * self._term(1, 1)]), ROUNDING * critical)


class Lives:
    """The reliability of many such groups in series.

    The first passage of a birth-death chain is a sum of exponential times, whose rates are the eigenvalues of
    its generator (Keilson). `stages` holds those for which the sum's formula keeps its digits.
    """

    def __init__(self, copies: Mapping[Stage, int]) -> None:
        by_slack: dict[int, list[Stage]] = {}
        for stage in filter(is_k_out_of_n, copies):
            if stage.slacks[1] <= _MOST_SLACK:
                by_slack.setdefault(stage.slacks[1], []).append(stage)
        self.stages: set[Stage] = set()
        self.parts: list[tuple[Floats, Floats, Floats]] = []
        for slack, stages in by_slack.items():
            rates, weights = _spectrum(stages, slack)
            sound = abs(weights).sum(axis=1) < _WORST_CONDITION
            self.stages.update(stage for stage, kept in zip(stages, sound, strict=True) if kept)
            self.parts.append(
                (rates[sound], weights[sound], np.array([copies[s] for s in stages], float)[sound])
            )

    @np.errstate(divide="ignore")
    def chance(self, times: Floats) -> Chance:
        """Return the chance that none of the groups has failed by each time."""
        hazard, error = np.zeros(len(times)), 0.0
        for rates, weights, copies in self.parts:
            error += 64 * EPSILON * float(copies @ abs(weights).sum(axis=1))
            for first in range(0, len(times), width := _CHUNK // (rates.size + 1) + 1):
                decays = np.exp(-rates[:, :, None] * times[first : first + width])
                hazard[first : first + width] -= copies @ np.log(
                    np.einsum("sr,srt->st", weights, decays).clip(0, 1)
                )
        return Chance.of_hazard(hazard, error * np.exp(-hazard) * (1 + np.minimum(hazard, 1e3)))


@np.errstate(divide="ignore", invalid="ignore")
def _spectrum(stages: list[Stage], slack: int) -> tuple[Floats, Floats]:
    """Return each group's eigenvalues, and their weights in its reliability."""
    units, failing, repairing = np.array(
        [(k.units, k.rates[0], k.repair_rate) for s in stages for k in s.kinds]
    ).T
    down = np.arange(slack + 1)
    births, deaths = (units[:, None] - down) * failing[:, None], down * repairing[:, None]
    matrices = np.zeros((len(stages), slack + 1, slack + 1))
    matrices[:, down, down] = births + deaths
    matrices[:, down[1:], down[:-1]] = np.sqrt(births[:, :-1] * deaths[:, 1:])
    rates = np.linalg.eigvalsh(matrices)
    # The smallest may be lost in rounding, but the product of them all is that of the births.
    rates[:, 0] = births[:, 0] * np.prod(births[:, 1:] / rates[:, 1:], axis=1)
    factors = rates[:, None, :] / (rates[:, None, :] - rates[:, :, None])
    factors[:, down, down] = 1
    return rates.astype(float), factors.prod(axis=2)
