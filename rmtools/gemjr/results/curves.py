"""Reliability and availability over time, as a table and as charts."""

from typing import NamedTuple

import numpy as np

from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table, table
from rmtools.report.figures import Chart, Figure, Series
from rmtools.stochastic.arrays import Floats

_POINTS = 100
_MOST_MARKS = 30
_MOST_JUMPS = 200
"""With more boundaries and inspections than this, a curve does not show each."""
_JUST_AFTER = 1e-9


def curve_moments(timeline: Timeline, breaks: list[Moments]) -> Moments:
    """Evenly spaced, and on both sides of each jump."""
    starts, durations = timeline.pieces(breaks)
    times = np.linspace(0, timeline.length, _POINTS + 1)[1:]
    legs = np.searchsorted(timeline.times[1:], times).clip(max=len(timeline) - 1)
    keys = [Moments(legs, (times - timeline.times[legs]).clip(0, timeline.durations[legs])).keys]
    shown = slice(None) if len(durations) <= _MOST_JUMPS else slice(1)
    keys += [(starts.keys + 1j * durations * share)[shown] for share in (_JUST_AFTER, 1)]
    merged = np.unique(np.concatenate(keys))
    legs = merged.real.astype(int)
    return Moments(legs, np.minimum(merged.imag, timeline.durations[legs]))


class Curves(NamedTuple):
    times: Floats
    reliability: Chance
    availability: Chance

    def table(self) -> Table:
        return table(
            {
                "time": time,
                "reliability": self.reliability.measure(n),
                "availability": self.availability.measure(n),
            }
            for n, time in enumerate(self.times)
        )

    def charts(self, marks: list[float]) -> dict[str, Figure]:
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
