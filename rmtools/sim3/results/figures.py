"""The pictures of a run, described from its tables."""

import math
from collections.abc import Mapping
from typing import Any

from rmtools.report.contents import Table, column_values
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.stochastic.estimates import Measure
from rmtools.system.mission import Mission

_MOST_BARS = 15
_MOST_MARKS = 30


def figures(mission: Mission, tables: Mapping[str, Table]) -> dict[str, Figure]:
    pictures: dict[str, Figure] = dict(mission.diagrams())
    curve, ends = tables["curve"], column_values(tables["phases"], "end")
    marks = ends[:-1] if len(ends) <= _MOST_MARKS else []
    for name in ("reliability", "availability"):
        if len(curve) > 1 and not math.isnan(column_values(curve, name)[0]):
            time, value, low, high = (
                column_values(curve, key) for key in ("time", name, f"{name}_low", f"{name}_high")
            )
            series = Series(name, time, value, low, high)
            title = f"{name.capitalize()} over the mission"
            pictures[name] = Chart(title, "time", name, [series], marks, marks_name="end of a phase")
    for name, what in (("abort_causes", "aborts"), ("downtime_causes", "downtime")):
        rows: list[Any] = [row for row in tables[name][:_MOST_BARS] if row["share"]]
        if rows:
            bars = [
                (row["component"], Measure(row["share"], row["share_low"], row["share_high"])) for row in rows
            ]
            pictures[name] = Bars(f"Components by their share of {what}", f"share of {what}", bars)
    return pictures
