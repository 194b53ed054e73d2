"""A network's measures, tables and figures.

A mean is the mean of the runs' own means. Counts, extremes and spreads are of all runs together.
"""

import math
import re
from collections.abc import Iterator

from rmtools.report.contents import Table, table
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.slam.kernel.state import AVAILABLE, CAPACITY
from rmtools.slam.listing.pages import curve_names
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.readings import Reading, arrivals, readings, samples
from rmtools.slam.simulation.runs import Runs
from rmtools.slam.simulation.statistics import Statistics, Subject
from rmtools.stochastic.estimates import Measure

_MOST_BARS = 20


def _named(found: Statistics) -> list[Subject]:
    return [*found.observations.values(), *found.time_averages]


def measure_tallies(found: Statistics) -> dict[str, int]:
    """Return each measure's name and tally: what the deck names, then files, resources and activities."""
    wanted = [(subject.name, subject.tally) for subject in _named(found)]
    for file in found.files.values():
        wanted += [(f"file {file.number} length", file.tally), (f"file {file.number} wait", file.tally + 1)]
    wanted += [(f"{resource.name} busy", resource.tally) for resource in found.resources.values()]
    lasting = (activity for activity in found.activities.values() if activity.number and activity.takes_time)
    wanted += [(f"activity {activity.number} busy", activity.tally) for activity in lasting]
    names: dict[str, int] = {}
    for title, tally in wanted:
        name = _key(title)
        names[f"{name}_{tally}" if name in names else name] = tally
    return names


def utilisation_measures(found: Statistics, runs: Runs) -> dict[str, Measure]:
    """Return the busy share of the units on duty, for each resource whose capacity can change."""
    return {_key(f"{name} utilisation"): runs.share(tally) for tally, name, *_ in found.utilisations.values()}


def _key(title: str) -> str:
    name = re.sub(r"\W+", "_", title.lower()).strip("_")
    return name if name[:1].isalpha() else f"statistic_{name}".rstrip("_")


def headline_tallies(found: Statistics) -> list[int]:
    """Return the tallies that a precision applies to."""
    return [subject.tally for subject in _named(found)] or list(measure_tallies(found).values())


def _whole(value: float) -> int | None:
    return int(value) if math.isfinite(value) else None


def _spread(reading: Reading) -> dict[str, float]:
    return {"sd": reading.sd, "min": reading.least, "max": reading.most}


def network_tables(program: Program, runs: Runs) -> dict[str, Table]:
    """Return the tables of a network's statistics."""
    found, read, mean = program.statistics, readings(runs.pool), runs.estimate
    first = runs.detailed[0]
    tables = {
        "observations": table(
            {"name": name, "mean": mean(tally), "count": int(read[tally].weight), **_spread(read[tally])}
            for tally, name, *_ in found.observations.values()
        ),
        "time_averages": table(
            {"name": name, "mean": mean(tally), **_spread(read[tally])}
            for tally, name, *_ in found.time_averages
        ),
        "files": table(
            {"file": number, "node": name, "mean_length": mean(tally), "max_length": _whole(read[tally].most)}
            | {"mean_wait": mean(tally + 1), "balks": read[tally].counted}
            for tally, name, number, *_ in found.files.values()
        ),
        "activities": table(
            {"activity": number, "node": name, "servers": servers or None, "mean_busy": mean(tally)}
            | {"mean_blocked": mean(tally + 1).value if servers else None, "count": read[tally].counted}
            for tally, name, number, _, servers, _ in found.activities.values()
        ),
        "resources": table(
            {"name": name, "capacity": int(read[tally + CAPACITY].current), "mean_busy": mean(tally)}
            | {"max_busy": _whole(read[tally].most), "mean_available": mean(tally + AVAILABLE).value}
            for tally, name, *_ in found.resources.values()
        ),
        "gates": table(
            {"name": name, "open": mean(tally + AVAILABLE)} for tally, name, *_ in found.gates.values()
        ),
        "histograms": table(
            {"name": name, "upper_limit": limit if limit < math.inf else None, "content": content}
            | {"share": content / (read[tally].weight or math.nan)}
            for tally, name, *_ in _named(found)
            for limit, content in read[tally].cells
        ),
        "samples": table(
            {"name": name, "time": row[0], "value": row[column]}
            for plot, rows in zip(program.net.plots, samples(program, first), strict=True)
            for column, name in enumerate(curve_names(plot), 1)
            for row in rows
        ),
    }
    if found.utilisations:
        tables["utilisation"] = table(
            {"name": name, "mean_on_duty": mean(busy).value + mean(busy + AVAILABLE).value}
            | {"utilisation": runs.share(tally)}
            for tally, name, *_ in found.utilisations.values()
            for busy in [found.resources[name].tally]
        )
    if program.net.trace:
        tables["trace"] = table(
            {name: value for name, value in arrival._asdict().items() if name != "values"} | arrival.values
            for arrival in arrivals(program, first)
        )
    return tables


def network_figures(program: Program, runs: Runs) -> Iterator[tuple[str, Figure]]:
    """Yield each figure with its name."""
    found, read = program.statistics, readings(runs.pool)
    names = {tally: name for name, tally in measure_tallies(found).items()}
    for subject in _named(found):
        reading = read[subject.tally]
        if reading.cells and reading.weight:
            yield f"histogram_{names[subject.tally]}", histogram_chart(subject.name, subject.name, reading)
    for index, (plot, rows) in enumerate(
        zip(program.net.plots, samples(program, runs.detailed[0]), strict=True), 1
    ):
        if rows:
            times, *values = zip(*rows, strict=True)
            curves = [
                Series(name, times, y, style="steps")
                for name, y in zip(curve_names(plot), values, strict=True)
            ]
            yield (
                f"plot_{index}",
                Chart(", ".join(curve_names(plot)) + " in the first run", plot.name, "value", curves),
            )
    waiting = {f"file {file.number} {file.name}".strip(): file.tally for file in found.files.values()}
    busy = {resource.name: resource.tally for resource in found.resources.values()}
    for activity in found.activities.values():
        if activity.servers:
            busy[f"activity {activity.number}" if activity.number else f"after {activity.name}"] = (
                activity.tally
            )
    for name, title, unit, tallies in (
        ("queues", "Where entities wait", "mean number waiting", waiting),
        ("busy", "Servers and resources in use", "mean number busy", busy),
    ):
        bars = [(label, runs.estimate(tally)) for label, tally in tallies.items() if read[tally].weight]
        if bars:
            yield name, Bars(title, unit, sorted(bars, key=lambda bar: -bar[1].value)[:_MOST_BARS])


def histogram_chart(title: str, unit: str, reading: Reading) -> Chart:
    """Return a histogram whose columns stand at their cells' upper limits, without empty ends."""
    first, width = reading.cells[0][0], reading.cells[1][0] - reading.cells[0][0]
    filled = [place for place, (_, content) in enumerate(reading.cells) if content]
    places = range(filled[0], filled[-1] + 1)
    limits = [first + place * width for place in places]
    shares = [reading.cells[place][1] / reading.weight for place in places]
    beyond = f"; the last is all above {reading.cells[-2][0]:g}" if reading.cells[-1][1] else ""
    return Chart(
        title, f"{unit} (top of the cell{beyond})", "share", [Series(title, limits, shares, style="columns")]
    )
