"""Fly missions in blocks, and add up their tallies."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import column
from rmtools.sim3.kernel.loop import fly_missions
from rmtools.sim3.simulation.arrays import Plan
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.execution import Execution

_LARGEST_BLOCK = 50_000


class Totals(NamedTuple):
    """Structured arrays whose fields are those of the tallies in `kernel.world`, and are all sums."""

    mission: Any
    legs: Any
    components: Any
    watches: Any
    curve: Any
    charges: Floats


def simulate(
    plan: Plan,
    seed: int,
    runs: int,
    execution: Execution,
    enough: Callable[[Totals, int], bool] | None = None,
) -> tuple[Totals, int]:
    """The totals, and the number of missions flown."""
    size = block_size(plan.work / 2, _LARGEST_BLOCK)
    return accumulate(
        functools.partial(fly_block, plan, seed), runs, size, execution, enough=enough, merge=_add
    )


def fly_block(plan: Plan, seed: int, first_run: int, count: int) -> Totals:
    world = plan.fresh()
    fly_missions(world, seed, first_run, count)
    tallied = (world.clock, world.legs, world.components, world.watches)
    mission, legs, components, watches = (column(table, "tally") for table in tallied)
    if mission["overruns"][0]:
        raise InputError.of(over_limit("a mission went", limits.EVENTS_PER_RUN, "events"), ("phases",))
    return Totals(mission, legs, components, watches, np.asarray(world.curve), world.charges)


def _add(totals: Totals, more: Totals) -> Totals:
    for part, addition in zip(totals, more, strict=True):
        part.view(float)[:] += addition.view(float)
    return totals
