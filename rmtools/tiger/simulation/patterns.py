"""Each aircraft's mission as a list of phases, with its schedule and the surges worked in."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Flags, Floats, Integers
from rmtools.tiger.checks import hours_flown
from rmtools.tiger.kernel.state import DAWN_MARGIN
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import AIRBORNE, RUNNING, Day, Surge


class Pattern(NamedTuple):
    """Phase n lasts from `edges[n]` to `edges[n + 1]`."""

    edges: Floats
    phase_types: Integers

    def flown(self, offset: float, end: float) -> "Pattern":
        """Return the pattern started this much later, and cut to the mission."""
        edges = np.clip(self.edges + offset, 0, end)
        lasts = edges[1:] > edges[:-1]
        return Pattern(np.append(edges[:-1][lasts], end), self.phase_types[lasts])


class Start(NamedTuple):
    """The pattern that an aircraft flies, and how much later than the fleet's clock."""

    pattern: int
    offset: float


def fleet_patterns(model: Sortie) -> tuple[list[Pattern], list[Start]]:
    """Return the patterns that differ, which begin a day before the mission, and each aircraft's start."""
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


def fleet_pattern(model: Sortie) -> Pattern:
    """Return the phases of the model's own `day`, with the surges that apply to every aircraft."""
    return _pattern(model, model.day, [surge for surge in model.surges if not surge.aircraft])


def sorties(model: Sortie, pattern: Pattern) -> tuple[Floats, Flags]:
    """Return the edges of the sorties and of the gaps between them, and which are sorties.

    A sortie is an unbroken run of airborne phases within one day.
    """
    lasts = np.diff(pattern.edges) > 0
    starts, airborne = pattern.edges[:-1][lasts], is_kind(model, AIRBORNE)[pattern.phase_types[lasts]]
    days = np.searchsorted(model.day_length * np.arange(model.days_flown), starts, side="right")
    changes = np.append(True, (np.diff(days) > 0) | np.diff(airborne))
    return np.append(starts[changes], pattern.edges[-1]), airborne[changes]


def planned_sorties(model: Sortie) -> Integers:
    """Return the number of take-offs that the whole fleet plans on each day."""
    patterns, starts = fleet_patterns(model)
    planned = np.zeros(model.days_flown, np.int64)
    for (pattern, offset), aircraft in Counter(starts).items():
        edges, airborne = sorties(model, patterns[pattern])
        times = edges[:-1][airborne] + offset
        days = (times[(times >= 0) & (times < model.hours)] / model.day_length + DAWN_MARGIN).astype(int)
        planned += aircraft * np.bincount(np.minimum(days, len(planned) - 1), minlength=len(planned))
    return planned


def is_kind(model: Sortie, kinds: tuple[str, ...]) -> Flags:
    """Return whether each phase type is of one of these kinds."""
    return np.array([phase_type.kind in kinds for phase_type in model.phase_types.values()])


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
    """Return when each phase starts within the day, and its type."""
    durations = np.array([step.duration for step in day])
    if tempo != 1:
        flown = hours_flown(model, day)
        rest = (model.day_length - flown * tempo) / (model.day_length - flown)
        durations *= [tempo if model.phase_types[step.phase].kind in RUNNING else rest for step in day]
    numbers = {name: number for number, name in enumerate(model.phase_types)}
    return np.append(0.0, np.cumsum(durations)[:-1]), np.array([numbers[step.phase] for step in day])
