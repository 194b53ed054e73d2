"""What the original printed for each stage, with its faults where they are switched on."""

import itertools
import math

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.reliability import Survival
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.state_space.states import Layout
from rmtools.gemjr.timeline import Moments
from rmtools.markov.expm import Series
from rmtools.markov.probability import Chance, all_of
from rmtools.stochastic.arrays import Flags
from rmtools.system.model import System

_STEP, _TERMS, _ALLOWED = 0.5, range(5, 26), 1e-8
_MOST_UNITS = 12
"""The most different units whose matrix is written out. The original had room for 50 states."""


class Printed:
    """A stage's reliability and availability as the listing, the phases and the curve give them."""

    def __init__(self, system: System, solution: Solution) -> None:
        self.system, self.solution = system, solution

    def _changes(self, stage: Stage) -> Flags:
        """Return the legs at which its diagram changes."""
        roots = np.array([root or -1 for root in stage.roots])[self.solution.timeline.steps]
        return np.append(False, roots[1:] != roots[:-1])

    def _restarts(self, stage: Stage) -> Flags | None:
        return self._changes(stage) if self.system.has_fault("unconditioned_phases") else None

    def _is_lone_and_repaired(self, stage: Stage) -> bool:
        return stage.is_one_unit and stage.kinds[0].repair_rate > 0

    def warnings(self) -> list[str]:
        """Return a warning for each fault that is on and changes this system's figures."""
        stages = self.solution.copies
        affecting = {
            "unconditioned_phases": any(self._changes(stage).any() for stage in stages),
            "unrepaired_series": any(map(self._is_lone_and_repaired, stages)),
        }
        return self.system.fault_warnings(name for name, affects in affecting.items() if affects)

    def survival(self, stage: Stage) -> Survival:
        """Return the solver of the stage's reliability."""
        return self.solution.survival(stage, self._restarts(stage))

    def reliability(self, stage: Stage, moments: Moments) -> Chance:
        """Return the stage's reliability, or the product of its interval reliabilities."""
        survival, restarts = self.survival(stage), self._restarts(stage)
        chance = survival.at(moments)
        if restarts is None or not restarts.any():
            return chance
        ends = survival.at(self.solution.timeline.ends.take(np.roll(restarts, -1)))
        hazards, errors = (np.append(0.0, np.cumsum(part)) for part in (ends.hazard, ends.error))
        earlier = Chance.of_hazard(hazards, errors).take(np.cumsum(restarts)[moments.legs])
        return all_of([(earlier, 1), (chance, 1)])

    def availability(self, stage: Stage, moments: Moments) -> Chance:
        """Return the stage's availability, or a lone unit's reliability."""
        if self.system.has_fault("unrepaired_series") and self._is_lone_and_repaired(stage):
            return self.reliability(stage, moments)
        return self.solution.availability(stage).at(moments)

    def has_original_matrix(self, stage: Stage) -> bool:
        """Return whether to list the original's series, as can be done for independent exponential units."""
        simple = len(stage.plain_kinds) == len(stage.kinds) and not any(
            k.ageing or k.obstacle for k in stage.kinds
        )
        small = len(stage.kinds) == 1 or sum(kind.units for kind in stage.kinds) <= _MOST_UNITS
        return self.system.has_fault("estimated_truncation") and simple and small and not stage.is_one_unit


def original_series(stage: Stage, step: int, *, up_only: bool) -> tuple[Series, float]:
    """Return the terms that the original's ERCL chose for a stage's matrix, and its truncation error.

    The bracket is that of the report's equation 35. The divisor is the program's, (n + 1)!.
    """
    size = min(_STEP * _frobenius_norm(stage, step, up_only=up_only), 300.0)
    for terms in _TERMS:
        error = size ** (terms + 2) * (1 + size / (terms + 3) * math.sinh(size)) / math.factorial(terms + 1)
        if error <= _ALLOWED:
            break
    return Series(_STEP, terms), error


def _frobenius_norm(stage: Stage, step: int, *, up_only: bool) -> float:
    """Return the norm of the generator. The original counted units only in a stage of identical ones."""
    lumped = len(stage.kinds) == 1
    owners = np.array(
        [node for node, kind in enumerate(stage.kinds) for _ in range(1 if lumped else kind.units)]
    )
    most = stage.kinds[0].units if lumped else 1
    states = np.array(list(itertools.product(range(most + 1), repeat=len(owners))))
    layout, root = Layout(stage, range(len(stage.kinds))), stage.roots[step]

    def counts(rows: np.ndarray) -> Flags:
        if root is None or not up_only:
            return np.ones(len(rows), bool)
        return layout.working(rows @ (owners[:, None] == np.arange(len(stage.kinds))), root) > 0

    states, squares = states[counts(states)], 0.0
    exits = np.zeros(len(states))
    for column, kind in enumerate(stage.kinds[owner] for owner in owners):
        failing = (most - states[:, column]) * kind.rates[step]
        repairing = states[:, column] * kind.repair_rate * stage.repairing[step]
        exits += failing + repairing
        squares += (failing**2) @ counts(states + (np.arange(len(owners)) == column)) + repairing @ repairing
    return math.sqrt(squares + exits @ exits)
