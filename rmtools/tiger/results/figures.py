"""A deployment's pictures, from its tables."""

from collections.abc import Mapping
from dataclasses import replace

from rmtools.report.contents import Table, column_values
from rmtools.report.figures import Bars, BlockDiagram, Chart, Figure, Series
from rmtools.stochastic.estimates import Measure
from rmtools.tiger.results.measures import Deployment

_MOST_BARS = 20


def figures(deployment: Deployment, tables: Mapping[str, Table]) -> dict[str, Figure]:
    """Return the charts and the block diagram of a deployment."""
    pictures: dict[str, Figure] = {"availability": _availability(deployment, tables["days"])}
    if worst := tables["downtime"][:_MOST_BARS]:
        pictures["downtime"] = _bars("Downtime by part", "hours a mission", worst, "item", "hours")
    if deployment.model.copies > 1:
        rows = tables["aircraft_up"][::-1]
        counts = Series(
            "", column_values(rows, "at_least"), column_values(rows, "availability"), style="columns"
        )
        pictures["aircraft_up"] = Chart("Aircraft up", "at least this many up", "share of the time", [counts])
    airframe = deployment.simulation.airframe
    root = airframe.regimes[deployment.model.day[0].phase].root
    title = "The system" if deployment.model.numbered else "One aircraft"
    logic, items = airframe.logic, list(deployment.model.components)
    if deployment.model.numbered:
        named = zip(logic.units, airframe.kinds, strict=True)
        logic = replace(logic, units=[f"{number} {items[kind]}" for number, kind in named])
    pictures["diagram"] = BlockDiagram(title, logic.picture(root))
    return pictures


def _bars(title: str, label: str, rows: Table, name: str, value: str) -> Bars:
    return Bars(
        title,
        label,
        list(zip(column_values(rows, name), map(Measure, column_values(rows, value)), strict=True)),
    )


def _availability(deployment: Deployment, rows: Table) -> Chart:
    model, days = deployment.model, column_values(rows, "day")
    name = "system" if model.copies == 1 else f"{model.needed or model.copies} of {model.copies} aircraft up"
    mean, low, high = (column_values(rows, f"availability{end}") for end in ("", "_low", "_high"))
    series = [Series(name, days, mean, low, high, style="line" if len(days) > 1 else "points")]
    if model.copies > 1:
        series.append(Series("average aircraft", days, column_values(rows, "aircraft_availability")))
    periods = (*model.surges, *model.supply.cuts)
    edges = {edge for period in periods for edge in (period.first_day - 0.5, period.last_day + 0.5)}
    marks = sorted(edge for edge in edges if 1 < edge < len(days))
    edge = "start or end of a surge or a cut in supply"
    return Chart("Availability by day", "day", "availability", series, marks, marks_name=edge)
