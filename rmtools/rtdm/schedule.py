"""Operations counted in steps: when aircraft may launch, and how long each activity holds them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import DAY
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import Law

_OFFSETS = np.array([1, 3, 5, 7]) / 8
_NEGLIGIBLE = 1e-12


def step_times(step: float, steps: Floats) -> Floats:
    """Return the ends of steps, rounded so that three of 0.3 hours reach a fixed time of 0.9."""
    return np.round(steps * step, 12)


@dataclass(frozen=True)
class Bins:
    """Turns a CDF into a profile: the chances that an activity ends 0, 1, ... `last` steps after it begins.

    The original's activities begin on a step, and are rounded up. One that follows a variable time begins
    anywhere within a step, and is averaged over that: rounding up twice would lengthen every cycle.
    """

    step: float
    last: int
    on_step: bool

    @cached_property
    def times(self) -> Floats:
        """Where the CDF is needed."""
        steps = np.arange(self.last, dtype=float)
        return step_times(self.step, steps if self.on_step else (steps[:, None] + _OFFSETS).ravel())

    def profile(self, cdf: Floats) -> Floats:
        """Return the chance of each bin. The last takes the whole tail."""
        ended: Floats = cdf.reshape(self.last, -1).mean(axis=1)
        return np.diff(ended, prepend=0.0, append=1.0)


class Schedule:
    """The launches and the profiles of one model."""

    def __init__(self, model: RepairTime, longest_repair: int) -> None:
        operations = model.operations
        self.model = model
        self.steps = model.steps(operations.horizon)
        self.times = step_times(model.step, np.arange(1.0, self.steps + 1))
        self.launches = self._launches()
        """The most aircraft that may launch in each step."""
        lands_on_step = operations.sortie_time.fixed is not None
        self.sortie = self._profile(operations.sortie_time, on_step=True)
        self.turn_after_flight = self._profile(operations.turn_time, on_step=lands_on_step)
        self.turn_after_repair = self._profile(operations.turn_time, on_step=False)
        self.repair_bins = Bins(model.step, min(longest_repair, self.steps + 1), lands_on_step)

    def _launches(self) -> Floats:
        operations = self.model.operations
        slack = min(0.001, self.model.step / 100)
        # From just after one midnight to the next, inclusive.
        time_of_day = (self.times - slack) % DAY + slack
        is_open = time_of_day <= operations.launch_window + slack
        if self.model.has_fault("midnight_launch"):
            is_open &= time_of_day < DAY - slack
        most = operations.aircraft if operations.launches_per_step is None else operations.launches_per_step
        return np.where(is_open, float(most), 0.0)

    def _profile(self, law: Law, *, on_step: bool) -> Floats:
        # Nothing that lasts beyond the horizon needs telling apart.
        last = self.steps + 1
        if law.fixed is not None:
            return np.append(np.zeros(min(self.model.steps(law.fixed), last)), 1.0)
        still_going = np.count_nonzero(law.survival(self.times) > _NEGLIGIBLE)
        bins = Bins(self.model.step, min(int(still_going) + 2, last), on_step)
        return bins.profile(law.cdf(bins.times))
