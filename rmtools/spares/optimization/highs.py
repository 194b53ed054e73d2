"""Mixed-integer linear programs, solved by HiGHS."""

import contextlib
import os
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import csr_array

from rmtools.stochastic.arrays import Floats, Integers

_SCALE = 1e3
_OUTPUT_LOCK = threading.Lock()


def minimise(
    objective: Floats, constraints: Sequence[LinearConstraint], binaries: int, branches: int, gap: float
) -> OptimizeResult:
    """Solve a program whose first variables are 0 or 1, and the rest any amount from 0.

    It ends within a relative `gap` of the optimum or after so many `branches`, and never by the clock.
    """
    is_binary = np.arange(len(objective)) < binaries
    with _silenced():
        return milp(
            objective,
            integrality=is_binary,
            bounds=Bounds(0, np.where(is_binary, 1, np.inf)),
            constraints=constraints,
            options={"node_limit": branches, "mip_rel_gap": gap},
        )


def best_subset(
    gains: Floats, uses: Floats, room: Floats, group: Integers, *, exactly: bool = False
) -> Integers | None:
    """Return the choices with the most gain whose `uses` fit the room: a multiple-choice knapsack.

    At most one of each group is taken, or `exactly` one. None means that nothing was found that fits.
    """
    scales, count = np.maximum(np.abs(uses).max(axis=1), 1e-300) / _SCALE, len(gains)
    constraints = [
        LinearConstraint(uses / scales[:, None], ub=room / scales),
        LinearConstraint(csr_array((np.ones(count), (group, np.arange(count)))), float(exactly), 1),
    ]
    found = minimise(-_SCALE * gains / max(np.abs(gains).max(), 1e-300), constraints, count, 100, 1e-4).x
    return None if found is None else np.flatnonzero(found > 0.5)


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """Keep standard output from HiGHS, which now and then prints a line there whatever its options say."""
    with _OUTPUT_LOCK, contextlib.ExitStack() as stack:
        # A process with no standard output has nothing to protect.
        with contextlib.suppress(OSError):
            saved = os.dup(1)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 1)
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), 1)
        yield
