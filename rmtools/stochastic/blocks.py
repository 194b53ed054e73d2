"""Many runs of a simulation, in blocks whose totals are added in a fixed order.

The size of a block depends on the model alone, so the sums, and the run counts at which a stopping rule is
tested, are the same on any number of cores.
"""

import functools
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any, TypeVar

from rmtools.stochastic.execution import Execution

Outcome = TypeVar("Outcome")
Totals = TypeVar("Totals", bound=tuple[Any, ...])

MOST_RUNS = 10**9
"""Where a stopping rule gives up, unless the model says otherwise."""
_EVENTS_PER_BLOCK = 400_000


def block_size(events_per_run: float, most: int = 20_000) -> int:
    """Return the runs in a block: long enough to hide Python's overhead, and short enough to share out."""
    return int(min(most, max(1.0, _EVENTS_PER_BLOCK / max(events_per_run, 1.0))))


def each_block(
    simulate: Callable[[int, int], Outcome], runs: int, size: int, execution: Execution
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield the runs done so far and `simulate(first_run, count)` for each block. Runs count from 0."""
    starts = range(0, runs, size)
    with closing(execution.map(functools.partial(_block, simulate, runs, size), starts)) as outcomes:
        for first, outcome in zip(starts, outcomes, strict=True):
            done = min(first + size, runs)
            execution.report(done, None if runs == MOST_RUNS else runs)
            yield done, outcome


def _block(simulate: Callable[[int, int], Outcome], runs: int, size: int, first: int) -> Outcome:
    return simulate(first, min(size, runs - first))


def add_totals(left: Totals, right: Totals) -> Totals:
    """Add two named tuples of arrays, field by field."""
    return type(left)(*(one + other for one, other in zip(left, right, strict=True)))


def accumulate(
    simulate: Callable[[int, int], Totals],
    runs: int,
    size: int,
    execution: Execution,
    *,
    enough: Callable[[Totals, int], bool] | None = None,
    merge: Callable[[Totals, Totals], Totals] = add_totals,
) -> tuple[Totals, int]:
    """Return the totals of all blocks and the runs made. `enough(totals, runs)` may stop after any block."""
    with closing(each_block(simulate, runs, size, execution)) as blocks:
        done, totals = next(blocks)
        while not (enough and enough(totals, done)) and (following := next(blocks, None)):
            done, totals = following[0], merge(totals, following[1])
    return totals, done
