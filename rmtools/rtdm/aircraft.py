"""The subsystems as the calculations see them: after the model's scales, with failure rates per sortie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import lognormal
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Law

# A subsystem that is certain to fail would put the logarithm of zero into the sums.
_LIKELIEST = 1 - 1e-15


class Repair(NamedTuple):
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
        """Of failing in one sortie."""
        return min(-math.expm1(-self.rate), _LIKELIEST)

    @property
    def mean(self) -> float:
        return math.fsum(share * law.mean for _, share, law in self.repairs)

    @property
    def mean_square(self) -> float:
        return math.fsum(share * (law.variance + law.mean * law.mean) for _, share, law in self.repairs)

    def cdf(self, times: Floats) -> Floats:
        return sum((share * law.cdf(times) for _, share, law in self.repairs), np.zeros_like(times))

    def survival(self, times: Floats) -> Floats:
        return sum((share * law.survival(times) for _, share, law in self.repairs), np.zeros_like(times))

    def pdf(self, times: Floats) -> Floats:
        return sum((share * law.pdf(times) for _, share, law in self.repairs), np.zeros_like(times))

    def more_reliable(self, factor: float) -> "Part":
        return replace(self, rate=self.rate / factor)

    def quicker(self, factor: float) -> "Part":
        repairs = tuple(repair._replace(law=repair.law.scaled(1 / factor)) for repair in self.repairs)
        return replace(self, repairs=repairs)


def parts_of(model: RepairTime, *, as_given: bool = False) -> list[Part]:
    """Each subsystem's shares are scaled to sum to 1, unless they are wanted `as_given`."""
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


def lanes_of(model: RepairTime) -> list[int]:
    """For each subsystem, the position of its crew. Those with no crew share the position after the last."""
    lanes = {name: lane for lane, crew in enumerate(model.crews.values()) for name in crew.subsystems}
    return [lanes.get(name, len(model.crews)) for name in model.subsystems]
