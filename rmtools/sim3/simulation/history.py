"""What happened in single missions. Each depends only on the seed and its number, so it is flown again."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from rmtools.jit.records import column
from rmtools.sim3.kernel.loop import fly_missions
from rmtools.sim3.kernel.state import Event
from rmtools.sim3.simulation.arrays import Plan

MOST_EVENTS = 200_000
"""A longer mission's history is cut off, which also keeps each call to the kernel short."""
_USUAL_LOG = 50_000


class Happening(NamedTuple):
    """One `kernel.state.Entry`."""

    run: int
    time: float
    event: int
    subject: int
    value: float


class History(NamedTuple):
    """One mission's log."""

    happenings: list[Happening]
    is_complete: bool


def histories(
    plan: Plan, seed: int, runs: range, having: Event | Callable[[Any], Any] = Event.PHASE_STARTS
) -> Iterator[History]:
    """Yield the missions that have a certain event, or an entry that a function of the log picks out.

    One that is cut off is the last.
    """
    plan = plan.with_clock(most_events=MOST_EVENTS)
    size = max(1, int(_USUAL_LOG / 4 / plan.work))
    for first in runs[::size]:
        log, cut_off = _log(plan, seed, first, min(size, runs.stop - first))
        last_run = log["run"][-1] if cut_off else -1
        telling = having(log) if callable(having) else log["event"] == having
        wanted = log[np.isin(log["run"], np.append(log["run"][telling], last_run))]
        for entries in np.split(wanted, np.flatnonzero(np.diff(wanted["run"])) + 1) if len(wanted) else ():
            yield History(list(map(Happening._make, entries.tolist())), entries["run"][0] != last_run)
        if cut_off:
            return


def _log(plan: Plan, seed: int, first: int, count: int, room: int = _USUAL_LOG) -> tuple[Any, bool]:
    world = plan.fresh(room)
    fly_missions(world, seed, first, count)
    logged = int(column(world.clock, "logged")[0])
    if logged > room:
        return _log(plan, seed, first, count, logged)
    return np.asarray(world.log)[:logged], bool(column(world.tally, "overruns")[0])
