"""Fly missions in blocks, and add up their tallies."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.sim3.kernel.loop import fly_missions
from rmtools.sim3.simulation.arrays import Plan
from rmtools.sim3.simulation.upkeep import MOST_ON_ORDER
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.execution import Execution

_LARGEST_BLOCK = 50_000


class Totals(NamedTuple):
    """Structured arrays whose fields are those of the tallies in `kernel.totals`, and are all sums."""

    mission: Any
    legs: Any
    components: Any
    watches: Any
    curve: Any
    charges: Floats
    marks: Floats
    pools: Any
    spells: Any
    split: Any
    losses: Any
    costs: Any
    loss_bins: Any


_TALLIES = (
    *("tally", "leg_tallies", "component_tallies", "watch_tallies", "curve", "charges", "down_at_marks"),
    *("pool_tallies", "spell_tallies", "split_tallies", "loss_tallies", "cost_tallies", "loss_bins"),
)
"""The world's table for each field of `Totals`."""


def simulate(
    plan: Plan,
    seed: int,
    runs: int,
    execution: Execution,
    enough: Callable[[Totals, int], bool] | None = None,
) -> tuple[Totals, int]:
    """Return the totals, and the number of missions flown."""
    size = block_size(plan.work / 2, _LARGEST_BLOCK)
    return accumulate(
        functools.partial(fly_block, plan, seed), runs, size, execution, enough=enough, merge=_add
    )


def fly_block(plan: Plan, seed: int, first_run: int, count: int) -> Totals:
    """Fly so many missions in a fresh world, and return their totals."""
    world = plan.fresh()
    fly_missions(world, seed, first_run, count)
    totals = Totals(*(np.asarray(getattr(world, name)) for name in _TALLIES))
    if totals.mission["overruns"][0]:
        raise InputError.of(over_limit("a mission went", limits.EVENTS_PER_RUN, "events"), ("phases",))
    if totals.mission["overflows"][0]:
        raise InputError.of(over_limit("the spares on order at once are", MOST_ON_ORDER), ("spares",))
    return totals


def _add(totals: Totals, more: Totals) -> Totals:
    for part, addition in zip(totals, more, strict=True):
        part.view(float)[:] += addition.view(float)
    return totals
