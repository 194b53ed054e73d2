"""Runs a system or a chain through GEMJR."""

from collections.abc import Sequence

import numpy as np

from rmtools.files.errors import InputError
from rmtools.gemjr.advice import Advice
from rmtools.gemjr.model import Chain
from rmtools.gemjr.results.cut_sets import check_count
from rmtools.gemjr.results.system import solve_system
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.report.result import Result
from rmtools.stochastic.execution import Execution
from rmtools.system.mission import plan_mission
from rmtools.system.model import System

_TIGHTEST, _LOOSEST = 1e-12, 1e-2


@np.errstate(over="ignore", under="ignore")
def run(
    model: System | Chain,
    execution: Execution,
    *,
    tolerance: float | None = None,
    interval: Sequence[float] | None = None,
    cut_sets: int | None = None,
) -> Result:
    """Solve a model. A measure that is out of reach is NaN, and only a model with no answer is refused."""
    effort = Effort() if tolerance is None else Effort(tolerance, insistent=True)
    if not _TIGHTEST <= effort.tolerance <= _LOOSEST:
        raise InputError.of(
            f"--tolerance: found {effort.tolerance:g}, expected from {_TIGHTEST:g} to {_LOOSEST:g}"
        )
    check_count(model, cut_sets)
    try:
        if isinstance(model, Chain):
            from rmtools.gemjr.results.chain import solve_chain

            return solve_chain(model, effort, interval)
        return solve_system(model, execution, effort, interval, cut_sets)
    except TooLargeError as error:
        if isinstance(model, Chain):
            raise InputError.of(f"the chain needs {error}", ("transitions",)) from None
        subject = f"the stage that holds {error.part!r}" if error.part else "the mission"
        message = f"an exact solution of {subject} needs {error}; {Advice(plan_mission(model)).simulation}"
        raise InputError.of(message, ("components",) if error.part else ("phases",)) from None
