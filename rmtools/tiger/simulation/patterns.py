"""Each aircraft's mission as a list of phases, with its schedule and the surges worked in."""

from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Floats, Integers
from rmtools.tiger.checks import hours_flown
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import RUNNING, Day, Surge


class Pattern(NamedTuple):
    """Phase n lasts from `edges[n]` to `edges[n + 1]`."""

    edges: Floats
    phase_types: Integers

    def flown(self, offset: float, end: float) -> "Pattern":
        """Started this much later, and cut to the mission."""
        edges = np.clip(self.edges + offset, 0, end)
        lasts = edges[1:] > edges[:-1]
        return Pattern(np.append(edges[:-1][lasts], end), self.phase_types[lasts])


class Start(NamedTuple):
    pattern: int
    offset: float


def fleet_patterns(model: Sortie) -> tuple[list[Pattern], list[Start]]:
    """The patterns that differ, and each aircraft's start. A pattern begins one day before the mission."""
    own = {number: schedule for schedule in model.schedules for number in schedule.aircraft}
    surged = [set(surge.aircraft or ()) for surge in model.surges]
    known: dict[tuple[int, tuple[int, ...]], int] = {}
    patterns: list[Pattern] = []
    starts, length = [], model.day_length
    for number in range(1, model.copies + 1):
        schedule = own.get(number)
        day = (schedule and schedule.day) or model.day
        offset = schedule.offset if schedule else model.stagger * (number - 1)
        surges = tuple(index for index, chosen in enumerate(surged) if not chosen or number in chosen)
        starts.append(Start(known.setdefault((id(day), surges), len(patterns)), offset % length))
        if len(known) > len(patterns):
            patterns.append(_pattern(model, day, [model.surges[index] for index in surges]))
    return patterns, starts


def _pattern(model: Sortie, day: Day, surges: list[Surge]) -> Pattern:
    shapes = [_shape(model, day, 1.0)] * (model.days_flown + 1)
    for surge in surges:
        shape = _shape(model, surge.day or day, 1.0 if surge.tempo is None else surge.tempo)
        days = slice(surge.first_day, surge.last_day + 1)
        shapes[days] = [shape] * len(shapes[days])
    times, types = zip(*shapes, strict=True)
    dawns = model.day_length * np.arange(-1, model.days_flown)
    starts = np.repeat(dawns, list(map(len, times))) + np.concatenate(times)
    return Pattern(np.maximum.accumulate(np.append(starts, model.hours)), np.concatenate(types))


def _shape(model: Sortie, day: Day, tempo: float) -> tuple[Floats, Integers]:
    """When each phase starts within the day, and its type."""
    durations = np.array([step.duration for step in day])
    if tempo != 1:
        flown = hours_flown(model, day)
        rest = (model.day_length - flown * tempo) / (model.day_length - flown)
        durations *= [tempo if model.phase_types[step.phase].kind in RUNNING else rest for step in day]
    numbers = {name: number for number, name in enumerate(model.phase_types)}
    return np.append(0.0, np.cumsum(durations)[:-1]), np.array([numbers[step.phase] for step in day])
