"""When a spares model's surges and cuts apply, and the periods that its results are given for."""

import math

import numpy as np

from rmtools.spares.schema import SparesSchema, Window
from rmtools.stochastic.arrays import Floats

MOST_PERIODS = 10_000
_USUAL_DAYS = 365
_USUAL_PERIODS = 1_000
_ROUNDING = 1e-9


def changes_over_time(model: SparesSchema) -> bool:
    """Return whether the model leaves the steady state: by a surge, a cut or a start from full shelves."""
    return bool(model.surges or model.cuts) or model.start == "full"


def duration(model: SparesSchema) -> float:
    """Return the time that is followed: by default 365 days, or to the last start or end of a window."""
    marks = [mark or 0.0 for window in (*model.surges, *model.cuts) for mark in (window.start, window.end)]
    return model.duration or max([_USUAL_DAYS / model.days_per_unit, *marks])


def period(model: SparesSchema) -> float:
    """Return the step of the tables over time: by default a day, or whole days that give 1,000 steps."""
    days = duration(model) * model.days_per_unit
    return model.period or max(math.ceil(days / _USUAL_PERIODS - _ROUNDING), 1) / model.days_per_unit


def periods(model: SparesSchema) -> Floats:
    """Return the edges of the periods, from 0 to the duration. The last period may be a short one."""
    end, step = duration(model), period(model)
    return np.append(step * np.arange(max(math.ceil(end / step - _ROUNDING), 1)), end)


def surge_factors(model: SparesSchema, site: str) -> tuple[Floats, Floats]:
    """Return the times, from 0, at which any surge starts or ends, and a site's factor from each time on.

    The times are the same for every site. Before time 0 the factor is 1.
    """
    marks = {mark for surge in model.surges for mark in (surge.start, surge.end) if mark is not None}
    starts = np.array(sorted({0.0, *marks}))
    factors = np.ones(len(starts))
    for surge in model.surges:
        if _applies(surge, site):
            factors[(surge.start <= starts) & (starts < _end(surge))] *= surge.factor
    return starts, factors


def cut_windows(model: SparesSchema, site: str) -> list[tuple[float, float]]:
    """Return the start and end of each cut at a site, in order, with those that touch joined.

    A cut that never ends has an infinite end.
    """
    windows: list[tuple[float, float]] = []
    for start, end in sorted((cut.start, _end(cut)) for cut in model.cuts if _applies(cut, site)):
        if windows and start <= windows[-1][1]:
            windows[-1] = (windows[-1][0], max(end, windows[-1][1]))
        else:
            windows.append((start, end))
    return windows


def _applies(window: Window, site: str) -> bool:
    return not window.sites or site in window.sites


def _end(window: Window) -> float:
    return math.inf if window.end is None else window.end
