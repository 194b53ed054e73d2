"""The sequential stopping rule of every simulation: run until the headline intervals are narrow enough."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from rmtools.files.errors import InputError
from rmtools.files.model import SimulatedModel
from rmtools.stochastic.blocks import MOST_RUNS
from rmtools.stochastic.estimates import Measure


@dataclass(frozen=True)
class StoppingRule:
    """A model's `runs` and `precision`, with the least number of runs that its program trusts."""

    runs: int | None
    precision: float | None
    least_runs: int = 1
    relative: float | None = None
    """The widest half-width of a rare event's probability, as a share of the estimate."""

    @classmethod
    def of(cls, model: SimulatedModel, least_runs: int = 1, relative: float | None = None) -> "StoppingRule":
        """Return the rule that a model asks for."""
        if relative is not None and not 0 < relative <= 1:
            raise InputError.of(
                f"--relative-precision: found {relative:g}, expected a share above 0, up to 1"
            )
        return cls(model.runs, model.precision, least_runs, relative)

    @property
    def is_sequential(self) -> bool:
        """Whether the estimates decide when to stop."""
        return self.precision is not None or self.relative is not None

    def most_runs(self, usual: int, ceiling: int = MOST_RUNS) -> int:
        """Return the runs to make at most: `usual` where the model asks for neither runs nor a precision."""
        return self.runs or (ceiling if self.is_sequential else usual)

    def is_met(self, headlines: Iterable[Measure], runs: int, rare: Measure | None = None) -> bool:
        """Return whether to stop early. The relative precision applies to `rare`."""
        return self.is_sequential and runs >= self.least_runs and not self._unmet(headlines, rare)

    def warnings(self, headlines: Iterable[Measure], runs: int, rare: Measure | None = None) -> list[str]:
        """Return a warning for each precision that the runs ended short of."""
        made = f"{runs:,} run{'s' * (runs != 1)}"
        return [f"the {aim} was not reached in {made}" for aim in self._unmet(headlines, rare)]

    def _unmet(self, headlines: Iterable[Measure], rare: Measure | None) -> list[str]:
        unmet = []
        # A measure that this model cannot give does not hold the others up.
        known = (measure for measure in headlines if not math.isnan(measure.value))
        if self.precision and not all(measure.half_width <= self.precision for measure in known):
            unmet.append(f"precision of {self.precision:g}")
        if self.relative and not (rare and rare.value > 0 and rare.half_width <= self.relative * rare.value):
            unmet.append(f"relative precision of {self.relative:g}")
        return unmet
