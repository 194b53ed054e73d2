"""Blocks of missions with their retrials, and the pilot runs that set how many retrials there are."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import blank_table
from rmtools.sim3.kernel.state import STATE_TABLES, World
from rmtools.sim3.rare.loop import RETRIAL_BITS, split_missions
from rmtools.sim3.rare.state import FIRST_UNIT, Candidate, Control, Dual, Guide, Splitting, Trial
from rmtools.sim3.simulation.arrays import Plan
from rmtools.stochastic.streams import new_streams

MOST_RUNS = 10**9
_FIRST_PILOT_RUN = 2 ** (62 - RETRIAL_BITS)
_PILOT_STEPS = 4000
_RETRIAL_SHARE = 4
_HIGHEST_GAIN = 1e80
_FIRST_DEPTH = 16


class Scores(NamedTuple):
    """Sums over missions. Each mission scores what all its trials did, each weighted by its density."""

    aborts: float
    abort_squares: float
    downtimes: float
    downtime_squares: float
    hits: int
    """The trials that aborted."""
    main_steps: int
    retrial_steps: int


class Splitter(NamedTuple):
    """A model ready for splitting."""

    plan: Plan
    guide: Guide
    seed: int
    gain: float = 1.0
    per_outage: float = 0.0

    @property
    def step_cost(self) -> float:
        """Roughly, what a step costs, counted in events of a plain run."""
        guide = self.guide
        passes = len(guide.windows) * (1 + len(guide.causes))
        return 2 + passes * (len(guide.tests) + len(guide.scales)) / 6

    def fly(self, first_run: int, count: int) -> Scores:
        """Return the scores of some missions."""
        depth = _FIRST_DEPTH
        while True:
            world, splitting = self._fresh(depth)
            split_missions(world, splitting, self.seed, first_run, count)
            control: Any = splitting.control[0]
            if control["is_too_long"] or (control["is_too_deep"] and splitting.saved.nbytes > 2**28):
                message = over_limit(
                    "with --rare, a mission and its retrials went", limits.EVENTS_PER_RUN, "events"
                )
                raise InputError.of(message, ("phases",))
            if not control["is_too_deep"]:
                return Scores(*(control[name].item() for name in Scores._fields))
            depth *= 2

    def _fresh(self, depth: int) -> tuple[World, Splitting]:
        world, guide = self.plan.fresh(), self.guide
        # Failures at time 0 are left to the splitting, which can force them.
        np.asarray(world.components)["failure_probability"] = 0
        candidates, nodes = (
            len(guide.scales) + len(guide.causes),
            FIRST_UNIT + len(guide.scales) + len(guide.tests),
        )
        own = blank_table(Trial, 1), np.ones(candidates), np.zeros(candidates)
        memory, (*state, trial, boosts, masses) = _in_one_array(
            [*(getattr(world, name) for name in STATE_TABLES), *own]
        )
        saved = np.zeros((depth, len(memory)), np.int64)
        saved[0] = memory
        most_steps = int(limits.EVENTS_PER_RUN / self.step_cost)
        return world._replace(**dict(zip(STATE_TABLES, state, strict=True))), Splitting(
            guide=guide,
            control=blank_table(
                Control, 1, gain=self.gain, per_outage=self.per_outage, most_steps=most_steps
            ),
            streams=new_streams(1),
            values=blank_table(Dual, nodes, chance=np.arange(nodes) == 1),
            adjoints=blank_table(Dual, nodes),
            candidates=blank_table(Candidate, candidates),
            memory=memory,
            saved=saved,
            positions=np.zeros(depth),
            trial=trial,
            boosts=boosts,
            masses=masses,
        )

    def tuned(self) -> tuple["Splitter", float]:
        """Return the splitter with its settings from pilot runs, and the steps of one mission under them."""
        count = int(min(max(_PILOT_STEPS / (self.plan.work + 3), 4), 400))
        splitter, steps = self._with_gain(count)
        if len(self.guide.windows) > 1:
            # Long outages may be few among the aborts and yet most of the downtime, so they get more trials.
            scores = splitter.fly(_FIRST_PILOT_RUN, 16 * count)
            length = float(np.asarray(self.plan.world.clock)["length"][0])
            if scores.downtimes or not scores.aborts:
                usual = scores.downtimes * length / scores.aborts if scores.aborts else 0.0
                per_outage = 1 / max(usual, self.guide.windows[0], 1e-6 * length)
                splitter, steps = self._replace(per_outage=float(f"{per_outage:.2g}"))._with_gain(count)
        return splitter, steps

    def _with_gain(self, count: int) -> tuple["Splitter", float]:
        """Raise the gain until the retrials do most of the work."""
        splitter = self
        while True:
            scores = splitter.fly(_FIRST_PILOT_RUN, count)
            if scores.retrial_steps >= _RETRIAL_SHARE * scores.main_steps or splitter.gain > _HIGHEST_GAIN:
                return splitter, (scores.main_steps + scores.retrial_steps) / count
            splitter = splitter._replace(gain=splitter.gain * (4 if scores.retrial_steps else 16))


def _arrays(table: Any) -> Iterator[Any]:
    if isinstance(table, tuple):
        for part in table:
            yield from _arrays(part)
    else:
        yield table


def _in_one_array(tables: list[Any]) -> tuple[Any, list[Any]]:
    """Return one array, and copies of some tables that are views of it, so that they can be saved at once."""
    memory, used = np.zeros(sum(array.nbytes // 8 + 1 for array in _arrays(tuple(tables))), np.int64), 0

    def moved(table: Any) -> Any:
        nonlocal used
        if isinstance(table, tuple):
            return type(table)(*map(moved, table))
        view: Any = np.ndarray(table.shape, table.dtype, memory, 8 * used)
        view[...] = table
        used += (table.nbytes + 7) // 8
        return view

    views = list(map(moved, tables))
    return memory[:used], views
