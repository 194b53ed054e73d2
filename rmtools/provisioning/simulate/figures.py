"""A simulated network's pictures, from its tables."""

import math
from collections.abc import Mapping
from typing import Any

from rmtools.report.contents import Table, column_values
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.spares.model import Spares
from rmtools.stochastic.estimates import Measure

_MOST_BARS = 15


def figures(model: Spares, tables: Mapping[str, Table]) -> dict[str, Figure]:
    """Return the availability and the backorders over time, and the worst items and sites."""
    pictures: dict[str, Figure] = {
        "availability": _over_time(model, tables["days"], "availability"),
        "backorders_by_day": _over_time(model, tables["days"], "backorders"),
    }
    if items := [bar for bar in _bars(tables["items"][:_MOST_BARS], "item", "backorders") if bar[1].value]:
        pictures["backorders"] = Bars("What keeps systems down", "Expected backorders", items)
    sites = [bar for bar in _bars(tables["sites"], "site", "availability") if not math.isnan(bar[1].value)]
    if len(sites) > 1:
        worst = sorted(sites, key=lambda bar: bar[1].value)[:_MOST_BARS]
        pictures["sites"] = Bars("Availability by site, the lowest first", "Availability", worst)
    return pictures


def _with_interval(rows: Table, name: str) -> list[list[Any]]:
    """Return a column and the two ends of its interval, which a single run does not give."""
    return [[row.get(name + end, row[name]) for row in rows] for end in ("", "_low", "_high")]


def _bars(rows: Table, key: str, name: str) -> list[tuple[str, Measure]]:
    names = (f"{row[key]} {row.get('name') or ''}".strip() for row in rows)
    return list(zip(names, map(Measure, *_with_interval(rows, name)), strict=True))


def _over_time(model: Spares, rows: Table, name: str) -> Chart:
    times, (values, low, high) = column_values(rows, "time"), _with_interval(rows, name)
    is_line = len(times) > 1
    series = [
        Series("simulated", times, values, low, high, "line" if is_line else "points"),
        Series(
            "by formula", times, column_values(rows, f"formula_{name}"), style="line" if is_line else "points"
        ),
    ]
    edges = {edge for window in (*model.surges, *model.cuts) for edge in (window.start, window.end)}
    marks = sorted(edge for edge in edges if edge and edge < times[-1])
    title = f"{name.capitalize()} over time"
    return Chart(title, "time", name, series, marks, marks_name="start or end of a surge or a cut")
