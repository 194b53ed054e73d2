"""Reliability and availability over time, as a table and as charts."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Schedule, Stage
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.numbering import distinct
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table, table
from rmtools.report.figures import Chart, Figure, Series
from rmtools.stochastic.arrays import Floats

_POINTS = 100
_MOST_MARKS = 30
_MOST_JUMPS = 200
"""With more boundaries and inspections than this, a curve does not show each."""
_JUST_AFTER = 1e-9
_RECOVERY = np.array([1, 2, 3, 4.5, 7])
"""The multiples of a repair's mean time after a test at which the curve is drawn."""
_MOST_REPAIR_TIMES, _MOST_TEETH = 3, 600


def curve_moments(timeline: Timeline, breaks: list[Moments], teeth: Sequence[Moments] = ()) -> Moments:
    """Return evenly spaced moments, those on both sides of each jump, and those in `teeth`."""
    starts, durations = timeline.pieces(breaks)
    times = np.linspace(0, timeline.length, _POINTS + 1)[1:]
    legs = np.searchsorted(timeline.times[1:], times).clip(max=len(timeline) - 1)
    keys = [Moments(legs, (times - timeline.times[legs]).clip(0, timeline.durations[legs])).keys]
    shown = slice(None) if len(durations) <= _MOST_JUMPS else slice(1)
    keys += [(starts.keys + 1j * durations * share)[shown] for share in (_JUST_AFTER, 1)]
    merged = distinct(np.concatenate([*keys, *(tooth.keys for tooth in teeth)]))
    legs = merged.real.astype(int)
    return Moments(legs, np.minimum(merged.imag, timeline.durations[legs]))


def sawtooth(timeline: Timeline, stages: Iterable[Stage]) -> list[Moments]:
    """Return the moments that show the repairs after each test, or after every so many of the tests."""
    repairs: dict[Schedule, set[float]] = {}
    for kind in (kind for stage in stages for kind in stage.kinds):
        for test in kind.tests:
            repairs.setdefault(test, set()).add(kind.delay + 1 / kind.repair_rate)
    teeth = []
    for test, means in repairs.items():
        legs, offsets = timeline.tests(test)
        shown = slice(None, None, len(legs) * len(repairs) // _MOST_TEETH + 1)
        recovery = np.outer(sorted(means)[-_MOST_REPAIR_TIMES:], _RECOVERY).ravel()
        lags = recovery[(recovery > 0) & (recovery < test.interval / 2)].tolist()
        # Where the curve shows no jumps of its own accord, a tooth needs its peak too.
        for lag in lags + [0.0, _JUST_AFTER * test.interval] * (len(legs) > _MOST_JUMPS):
            later = Moments(legs[shown], offsets[shown] + lag)
            teeth.append(later.take((later.offsets > 0) & (later.offsets < timeline.durations[later.legs])))
    return teeth


class Curves(NamedTuple):
    """The two chances at some times."""

    times: Floats
    reliability: Chance
    availability: Chance

    def table(self) -> Table:
        """Return a row for each time."""
        return table(
            {
                "time": time,
                "reliability": self.reliability.measure(n),
                "availability": self.availability.measure(n),
            }
            for n, time in enumerate(self.times)
        )

    def charts(self, marks: list[float]) -> dict[str, Figure]:
        """Return a chart of each chance that is known, with the ends of the phases marked."""
        if not self.times.any():
            return {}
        charts, shown = dict[str, Figure](), marks if len(marks) < _MOST_MARKS else []
        for name, (up, _, error) in (("reliability", self.reliability), ("availability", self.availability)):
            if np.isnan(up).any():
                continue
            band = np.maximum(up - error, 0).tolist(), np.minimum(up + error, 1).tolist()
            series = Series(name, self.times.tolist(), up.tolist(), *band)
            title = f"{name.capitalize()} over the mission"
            charts[name] = Chart(title, "time", name, [series], shown, marks_name="end of a phase")
        return charts
