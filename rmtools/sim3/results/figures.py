"""The pictures of a run, described from its tables."""

import math
from collections.abc import Mapping
from typing import Any

from rmtools.report.contents import Table, column_values
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.sim3.simulation.sawtooth import Sawtooth
from rmtools.stochastic.estimates import Measure
from rmtools.system.mission import Mission

_MOST_BARS = 15
_MOST_MARKS = 30
_BARS = {
    "abort_causes": (
        "component",
        "share",
        "Components by their share of failed missions",
        "share of failures",
    ),
    "downtime_causes": ("component", "share", "Components by their share of downtime", "share of downtime"),
    "downtime_split": ("state", "share", "Downtime by what it waits for", "share of downtime"),
    "production_losses": (
        "component",
        "share",
        "Components by their share of lost production",
        "share of loss",
    ),
    "costs": ("item", "cost", "The cost of a mission, by item", "cost"),
}
"""For each table that is drawn as bars: the columns of its labels and its values, a title and an axis."""


def figures(mission: Mission, tables: Mapping[str, Table], sawtooth: Sawtooth) -> dict[str, Figure]:
    """Return the diagrams, the curves and the rankings."""
    pictures: dict[str, Figure] = dict(mission.diagrams())
    curve, ends = tables["curve"], column_values(tables["phases"], "end")
    marks = ends[:-1] if len(ends) <= _MOST_MARKS else []

    def draw(name: str, column: str, rows: Table, title: str) -> None:
        if len(rows) > 1 and not math.isnan(column_values(rows, column)[0]):
            keys = ("time", column, f"{column}_low", f"{column}_high")
            time, value, low, high = (column_values(rows, key) for key in keys)
            series = Series(column, time, value, low, high)
            inside = [mark for mark in marks if mark <= series.x[-1]]
            pictures[name] = Chart(title, "time", column, [series], inside, marks_name="end of a phase")

    teeth: list[Any] = list(tables.get("sawtooth", ()))
    # At the time of a test, the curve's own point is the one before it, and so comes first.
    merged: list[Any] = sorted([*curve, *teeth], key=lambda row: row["time"])
    draw("reliability", "reliability", curve, "Reliability over the mission")
    whole = merged if sawtooth.is_whole else curve
    draw("availability", "availability", whole, "Availability over the mission")
    if teeth and sawtooth.close_up:
        early = [row for row in merged if row["time"] <= sawtooth.close_up]
        draw("sawtooth", "availability", early, "Availability through the first tests")
    for name, (label, value, title, axis) in _BARS.items():
        rows: list[Any] = list(tables.get(name, [])[:_MOST_BARS])
        ends_of = (value, f"{value}_low", f"{value}_high")
        bars = [(row[label], Measure(*map(row.get, ends_of))) for row in rows if (row[value] or 0) > 0]
        if bars:
            pictures[name] = Bars(title, axis, bars)
    return pictures
