"""The two figures that the original printed for each stage, with its faults where they are switched on."""

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.reliability import Survival
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.timeline import Moments
from rmtools.markov.probability import Chance, all_of
from rmtools.stochastic.arrays import Flags
from rmtools.system.model import System


class Printed:
    def __init__(self, system: System, solution: Solution) -> None:
        self.system, self.solution = system, solution

    def _changes(self, stage: Stage) -> Flags:
        """The legs at which its diagram changes."""
        roots = np.array([root or -1 for root in stage.roots])[self.solution.timeline.steps]
        return np.append(False, roots[1:] != roots[:-1])

    def _restarts(self, stage: Stage) -> Flags | None:
        return self._changes(stage) if self.system.has_fault("unconditioned_phases") else None

    def _is_lone_and_repaired(self, stage: Stage) -> bool:
        return stage.is_one_unit and stage.kinds[0].repair_rate > 0

    def warnings(self) -> list[str]:
        stages = self.solution.copies
        affecting = {
            "unconditioned_phases": any(self._changes(stage).any() for stage in stages),
            "unrepaired_series": any(map(self._is_lone_and_repaired, stages)),
        }
        return self.system.fault_warnings(name for name, affects in affecting.items() if affects)

    def survival(self, stage: Stage) -> Survival:
        return self.solution.survival(stage, self._restarts(stage))

    def reliability(self, stage: Stage, moments: Moments) -> Chance:
        survival, restarts = self.survival(stage), self._restarts(stage)
        with self.solution.blaming(stage):
            chance = survival.at(moments)
        if restarts is None or not restarts.any():
            return chance
        ends = survival.at(self.solution.timeline.ends.take(np.roll(restarts, -1)))
        hazards, errors = (np.append(0.0, np.cumsum(part)) for part in (ends.hazard, ends.error))
        earlier = Chance.of_hazard(hazards, errors).take(np.cumsum(restarts)[moments.legs])
        return all_of([(earlier, 1), (chance, 1)])

    def availability(self, stage: Stage, moments: Moments) -> Chance:
        if self.system.has_fault("unrepaired_series") and self._is_lone_and_repaired(stage):
            return self.reliability(stage, moments)
        return self.solution.availability(stage).at(moments)
