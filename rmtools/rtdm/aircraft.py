"""The subsystems as the calculations see them: after the model's scales, with failure rates per sortie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import BATTLE_DAMAGE, lognormal
from rmtools.stochastic.arrays import Flags, Floats
from rmtools.stochastic.laws import Law

# A subsystem that is certain to fail would put the logarithm of zero into the sums.
_LIKELIEST = 1 - 1e-15


class Repair(NamedTuple):
    """One action, with its share of a subsystem's failures."""

    name: str
    share: float
    law: Law


@dataclass(frozen=True)
class Part:
    """One subsystem. Its functions of time are those of its repair, given that it has failed."""

    name: str
    rate: float
    repairs: tuple[Repair, ...]

    @property
    def chance(self) -> float:
        """The chance that it fails in one sortie."""
        return min(-math.expm1(-self.rate), _LIKELIEST)

    @property
    def mean(self) -> float:
        """The mean repair time."""
        return math.fsum(share * law.mean for _, share, law in self.repairs)

    @property
    def mean_square(self) -> float:
        """The mean square of the repair time."""
        return math.fsum(share * (law.variance + law.mean * law.mean) for _, share, law in self.repairs)

    def cdf(self, times: Floats) -> Floats:
        """Return the chance that its repair is over by each time."""
        return sum((share * law.cdf(times) for _, share, law in self.repairs), np.zeros_like(times))

    def survival(self, times: Floats) -> Floats:
        """Return the chance that its repair lasts beyond each time."""
        return sum((share * law.survival(times) for _, share, law in self.repairs), np.zeros_like(times))

    def pdf(self, times: Floats) -> Floats:
        """Return the density of its repair time."""
        return sum((share * law.pdf(times) for _, share, law in self.repairs), np.zeros_like(times))

    def more_reliable(self, factor: float) -> "Part":
        """Return the subsystem with its MSBF multiplied by a factor."""
        return replace(self, rate=self.rate / factor)

    def quicker(self, factor: float) -> "Part":
        """Return the subsystem with its repair times divided by a factor."""
        repairs = tuple(repair._replace(law=repair.law.scaled(1 / factor)) for repair in self.repairs)
        return replace(self, repairs=repairs)


def parts_of(model: RepairTime, *, as_given: bool = False) -> list[Part]:
    """Return the subsystems, then any battle damage. Shares are scaled to sum to 1 unless `as_given`."""
    rates = _spread(
        [1 / (each.msbf * model.msbf_scale) for each in model.subsystems.values()], model.msbf_spread
    )
    parts = []
    for (name, subsystem), rate in zip(model.subsystems.items(), rates, strict=True):
        total = 1.0 if as_given else subsystem.total_probability
        repairs = tuple(
            Repair(action, choice.probability / total, _scaled(choice.law, model))
            for action, choice in subsystem.choices.items()
        )
        parts.append(Part(name, rate, repairs))
    if damage := model.battle_damage:
        parts.append(
            Part(BATTLE_DAMAGE, -math.log1p(-damage.probability), (Repair("repair", 1.0, damage.repair),))
        )
    return parts


def _spread(rates: Sequence[float], power: float) -> Sequence[float]:
    if power == 1:
        return rates
    weights = [rate**power for rate in rates]
    scale = math.fsum(rates) / math.fsum(weights)
    return [weight * scale for weight in weights]


def _scaled(law: Law, model: RepairTime) -> Law:
    if model.variance_to_mean is not None:
        mean = law.mean * model.repair_scale
        return lognormal(mean, mean * model.variance_to_mean)
    return law if model.repair_scale == 1 else law.scaled(model.repair_scale)


class Lanes(NamedTuple):
    """The repairs that wait for the same crews share a lane.

    Each crew has a lane for the repairs that need it alone. The next needs no crew, and the rest several.
    """

    of_parts: list[int]
    needs: Flags
    """By lane and crew."""


def lanes_of(model: RepairTime) -> Lanes:
    """Return the lane of each subsystem, and the crews that each lane needs."""
    crews: dict[str, list[int]] = {name: [] for name in model.job_names}
    for number, crew in enumerate(model.crews.values()):
        for name in crew.subsystems:
            crews[name].append(number)
    alone = [(number,) for number in range(len(model.crews))]
    lanes = {one: lane for lane, one in enumerate(dict.fromkeys([*alone, (), *map(tuple, crews.values())]))}
    needs = np.zeros((len(lanes), len(model.crews)), bool)
    for needed, lane in lanes.items():
        needs[lane, list(needed)] = True
    return Lanes([lanes[tuple(needed)] for needed in crews.values()], needs)
