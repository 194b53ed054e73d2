"""The sequential stopping rule of every simulation: run until the headline intervals are narrow enough."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from rmtools.files.model import SimulatedModel
from rmtools.stochastic.blocks import MOST_RUNS
from rmtools.stochastic.estimates import Measure


@dataclass(frozen=True)
class StoppingRule:
    """A model's `runs` and `precision`, with the least number of runs that its program trusts."""

    runs: int | None
    precision: float | None
    least_runs: int = 1

    @classmethod
    def of(cls, model: SimulatedModel, least_runs: int = 1) -> "StoppingRule":
        """Return the rule that a model asks for."""
        return cls(model.runs, model.precision, least_runs)

    @property
    def is_sequential(self) -> bool:
        """Whether the estimates decide when to stop."""
        return self.precision is not None

    def most_runs(self, usual: int, ceiling: int = MOST_RUNS) -> int:
        """Return the runs to make at most: `usual` where the model asks for neither runs nor a precision."""
        return self.runs or (ceiling if self.is_sequential else usual)

    def is_met(self, headlines: Iterable[Measure], runs: int) -> bool:
        """Return whether to stop early. The estimates are read only if they can decide it."""
        return self.is_sequential and runs >= self.least_runs and self._is_precise(headlines)

    def warnings(self, headlines: Iterable[Measure], runs: int) -> list[str]:
        """Return a warning if the runs ended short of the precision."""
        if not self.is_sequential or self._is_precise(headlines):
            return []
        return [f"the precision of {self.precision:g} was not reached in {runs:,} run{'s' * (runs != 1)}"]

    def _is_precise(self, headlines: Iterable[Measure]) -> bool:
        # A measure that this model cannot give does not hold the others up.
        known = (measure for measure in headlines if not math.isnan(measure.value))
        return all(measure.half_width <= (self.precision or math.inf) for measure in known)
