"""The report's flow model: fractions of aircraft move through sortie, repair and turn, a step at a time.

Several cases move together, along the last axis of every array. With limited manpower the aircraft that wait
for the same crews have a lane of their own, which advances only as fast as those crews can serve it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rmtools.rtdm.aircraft import lanes_of
from rmtools.rtdm.schedule import Schedule
from rmtools.rtdm.schema import DAY
from rmtools.stochastic.arrays import Floats

_SETTLED = 1e-13
_TRACE = 1e-13
_LONGEST_PERIOD = 2000


class Column(IntEnum):
    """What is recorded of a step: the aircraft in each state at its end, then what happened in it."""

    FLYING = 0
    TURNING = 1
    IN_REPAIR = 2
    READY = 3
    LOST = 4
    LAUNCHED = 5
    FAILED = 6


STATES = tuple(Column)[: Column.LAUNCHED]


class Case(NamedTuple):
    """What an aircraft's design means to the flow."""

    failure_chance: float
    repair: Floats
    """The profile of a failed aircraft's repair."""
    jobs: Floats | None = None
    """With crews: for each bin and lane, the repairs of that length that one failed aircraft brings."""


@dataclass(frozen=True)
class Flow:
    """What the flow model found."""

    schedule: Schedule
    history: Floats
    """The first case's record of every step."""
    totals: Floats
    """Each column summed over the steps, for each case."""

    @property
    def _aircraft(self) -> int:
        return self.schedule.model.operations.aircraft

    @property
    def availabilities(self) -> Floats:
        """At each step: flying or ready, as a share of the force at the start."""
        return (self.history[:, Column.FLYING] + self.history[:, Column.READY]) / self._aircraft

    @property
    def sortie_rates(self) -> Floats:
        """Sorties per aircraft per day, up to each step."""
        sorties: Floats = self.history[:, Column.LAUNCHED].cumsum()
        return sorties * DAY / self.schedule.times / self._aircraft

    def availability(self, case: int = 0) -> float:
        """Return a case's mean share of the force that is flying or ready."""
        available = self.totals[Column.FLYING, case] + self.totals[Column.READY, case]
        return float(available) / self._aircraft / self.schedule.steps

    def total(self, column: Column, case: int = 0) -> float:
        """Return one column of a case, summed over the steps."""
        return float(self.totals[column, case])

    @property
    def headline(self) -> dict[str, float]:
        """The availability, the sortie rate and the sorties."""
        return {
            "availability": self.availability(),
            "sortie_rate": self.daily_rate(Column.LAUNCHED),
            "sorties": self.total(Column.LAUNCHED),
        }

    def daily_rate(self, column: Column) -> float:
        """Return a column's total per aircraft per day."""
        return self.total(column) * DAY / float(self.schedule.times[-1]) / self._aircraft


def _advance(held: Floats) -> None:
    """Bring everything a step nearer its end. The first axis counts the steps that remain."""
    held[:-1] = held[1:]
    held[-1] = 0.0


def _advance_some(held: Floats, pace: Floats) -> None:
    moved = held[1:] * pace
    held[0] = 0.0
    held[1:] -= moved
    held[:-1] += moved


class _Force:
    def __init__(self, schedule: Schedule, cases: Sequence[Case]) -> None:
        model = schedule.model
        self.attrition = model.operations.attrition
        self.failure_chance = np.array([case.failure_chance for case in cases])
        self.sortie = schedule.sortie[:, None]
        self.turns = (schedule.turn_after_flight[:, None], schedule.turn_after_repair[:, None])
        self.repair = np.stack([_lanes(case) for case in cases], axis=-1)
        self.new_jobs = np.stack([np.zeros((0, 1)) if c.jobs is None else c.jobs for c in cases], axis=-1)
        self.teams = np.array([*(crew.teams for crew in model.crews.values()), np.finfo(float).max])[:, None]
        self.needs = lanes_of(model).needs

        self.flying = np.zeros((len(self.sortie), len(cases)))
        self.turning = np.zeros((max(map(len, self.turns)), len(cases)))
        self.in_repair = np.zeros_like(self.repair)
        self.jobs = np.zeros_like(self.new_jobs)
        self.ready = np.full(len(cases), float(model.operations.aircraft))
        self.lost = np.zeros(len(cases))

    def state(self) -> Floats:
        """Return everything that the next step depends on."""
        held = (self.flying, self.turning, self.in_repair, self.jobs, self.ready)
        return np.concatenate([array.ravel() for array in held])

    def step(self, launches: float, record: Floats) -> None:
        """Advance one step. What ends in it sits in position 0, until the next step clears it."""
        _advance(self.flying)
        _advance(self.turning)
        landed = self.flying[0] * (1 - self.attrition)
        self.lost += self.flying[0] - landed
        failed = landed * self.failure_chance
        repaired = self._repair(failed)
        for profile, entering in zip(self.turns, (landed - failed, repaired), strict=True):
            self.turning[: len(profile)] += profile * entering
        self.ready += self.turning[0]
        launched = np.minimum(self.ready, launches)
        self.ready -= launched
        self.flying += self.sortie * launched

        self.flying[1:].sum(axis=0, out=record[Column.FLYING])
        self.turning[1:].sum(axis=0, out=record[Column.TURNING])
        self.in_repair[1:].sum(axis=(0, 1), out=record[Column.IN_REPAIR])
        record[Column.READY :] = self.ready, self.lost, launched, failed

    def _pace(self, jobs: Floats) -> Floats:
        """Return the share of each lane's repairs that is being served.

        Lanes that share crews get max-min fair paces: all rise together, and each stops when a crew is full.
        """
        if len(self.needs) == len(self.teams):
            return np.asarray(self.teams / np.maximum(jobs, self.teams))
        needs, pace, is_rising = self.needs[:, :, None], np.ones_like(jobs), np.ones(jobs.shape, bool)
        for _ in range(len(self.teams) - 1):
            asked, taken = (
                (needs * served[:, None]).sum(axis=0)
                for served in (jobs * is_rising, jobs * pace * ~is_rising)
            )
            levels = np.divide(self.teams[:-1] - taken, asked, out=np.ones_like(asked), where=asked > _TRACE)
            if (level := levels.min(axis=0)).min() >= 1:
                break
            stops = is_rising & (level < 1) & (needs & (levels == level)).any(axis=1)
            pace, is_rising = np.where(stops, np.maximum(level, 0.0), pace), is_rising & ~stops
        return pace

    def _repair(self, failed: Floats) -> Floats:
        if self.jobs.size:
            pace = self._pace(self.jobs[1:].sum(axis=0))
            _advance_some(self.jobs, pace)
            _advance_some(self.in_repair, pace)
            self.jobs += self.new_jobs * failed
        else:
            _advance(self.in_repair)
        self.in_repair += self.repair * failed
        repaired: Floats = self.in_repair[0].sum(axis=0)
        return repaired


def _lanes(case: Case) -> Floats:
    """Share out each length of repair among the lanes, in proportion to their repairs of that length."""
    if case.jobs is None:
        return case.repair[:, None]
    # Serial repairs reach lengths that no one job has, and there the lanes' whole loads decide.
    weights = np.maximum(case.jobs, 0.0) + _TRACE * case.jobs.sum(axis=0)
    lanes: Floats = case.repair[:, None] * weights / weights.sum(axis=1, keepdims=True)
    return lanes


def fly(schedule: Schedule, cases: Sequence[Case]) -> Flow:
    """Move the force through every step, for several cases at once."""
    force = _Force(schedule, cases)
    period = min(max(schedule.model.steps(DAY), 1), _LONGEST_PERIOD)
    records = np.zeros((period, len(Column), len(cases)))
    history = np.empty((schedule.steps, len(Column)))
    totals = np.zeros((len(Column), len(cases)))
    repeating: Floats | None = None
    for first in range(0, schedule.steps, period):
        launches = schedule.launches[first : first + period]
        # A day that ends as it began will come again, so a long horizon costs only the days before that.
        if repeating is None or not np.array_equal(launches, repeating):
            before = force.state()
            for limit, record in zip(launches, records, strict=False):
                force.step(limit, record)
            change = np.abs(force.state() - before).max() / schedule.model.operations.aircraft
            repeating = launches if change < _SETTLED else None
        history[first : first + period] = records[: len(launches), :, 0]
        totals += records[: len(launches)].sum(axis=0)
    return Flow(schedule, history, totals)
