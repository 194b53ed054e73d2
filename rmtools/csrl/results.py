"""The launcher model's measures, tables and figures."""

from collections.abc import Iterator
from dataclasses import replace

from rmtools.csrl.kernel.state import PERIODS, Fleet, Line
from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import PARTS
from rmtools.report.contents import Table, table
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.report.wording import Wording
from rmtools.slam.results import histogram_chart
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.readings import readings
from rmtools.slam.simulation.runs import Runs
from rmtools.stochastic.estimates import Measure

WORDING = Wording(
    headlines=("availability", "generation_time", "fully_mission_capable"),
    times=("generation_time", "mean_wait"),
)


def fleet_measures(fleet: Fleet, runs: Runs) -> dict[str, Measure]:
    """Return the availability, the generation time and the mission-capable rates."""
    return {
        "availability": runs.share(fleet.availability),
        "generation_time": runs.estimate(fleet.generation_time),
        "fully_mission_capable": runs.share(fleet.fully_capable),
        "partly_mission_capable": runs.share(fleet.partly_capable),
    }


def _causes(fleet: Fleet, runs: Runs) -> list[tuple[str, Measure]]:
    names = [*(part.replace("_", " ") for part in PARTS), "in repair or inspection"]
    shares = [(name, runs.share(fleet.causes + place)) for place, name in enumerate(names)]
    return sorted(shares, key=lambda cause: -cause[1].value) if runs.tally(fleet.causes).runs else []


def _periods(fleet: Fleet, runs: Runs) -> list[tuple[float, Measure]]:
    """Return the middle of each period that had a check, and the availability there."""
    seen = (period for period in range(PERIODS) if runs.tally(fleet.periods + period).runs)
    return [((period + 0.5) * fleet.horizon / PERIODS, runs.share(fleet.periods + period)) for period in seen]


def _loading(fleet: Fleet, runs: Runs) -> list[tuple[int, Measure]]:
    seen = (
        place for place in range(fleet.launchers - fleet.on_alert) if runs.tally(fleet.loading + place).runs
    )
    return [(place + 1, runs.estimate(fleet.loading + place)) for place in seen]


def fleet_tables(model: Launcher, program: Program, fleet: Fleet, runs: Runs) -> dict[str, Table]:
    """Return the tables of the first run's events, and of the means over the runs."""
    lines: list[Line] = runs.detailed[0].extra
    tables = {
        "completions": table(
            {"launcher": int(line.launcher), "hours": line.value, "time": line.time}
            | {"loaded": int(line.loaded), "missiles_left": int(line.missiles_left)}
            for line in lines
            if not line.is_check
        ),
        "checks": table({"time": line.time, "availability": line.value} for line in lines if line.is_check),
        "unavailability": table({"cause": cause, "share": share} for cause, share in _causes(fleet, runs)),
        "availability_over_time": table(
            {"time": time, "availability": mean} for time, mean in _periods(fleet, runs)
        ),
        "loading": table({"loaded": loaded, "hours": hours} for loaded, hours in _loading(fleet, runs)),
    }
    files = {file.name: file.tally for file in program.statistics.files.values()}
    spares = table(
        {
            "part": part,
            "stock": spare.stock,
            "demands": runs.tally(files[f"{part}_wait"] + 1).weight / runs.count,
        }
        | {
            "mean_wait": runs.estimate(files[f"{part}_wait"] + 1),
            "mean_on_shelf": runs.estimate(files[f"{part}_shelf"]),
        }
        for part, spare in model.spares
        if spare
    )
    return tables | ({"spares": spares} if spares else {})


def _curve(name: str, points: list[tuple[float, Measure]] | list[tuple[int, Measure]]) -> Series:
    means = [mean for _, mean in points]
    series = Series(name, [x for x, _ in points], [mean.value for mean in means])
    if all(mean.low is None for mean in means):
        return series
    low = [mean.value if mean.low is None else mean.low for mean in means]
    return replace(series, low=low, high=[mean.value if mean.high is None else mean.high for mean in means])


def fleet_figures(fleet: Fleet, runs: Runs) -> Iterator[tuple[str, Figure]]:
    """Yield each figure with its name."""
    checks = [line for line in runs.detailed[0].extra if line.is_check]
    if periods := _periods(fleet, runs):
        first = Series(
            "checks of the first run", [at.time for at in checks], [at.value for at in checks], style="points"
        )
        curves = [_curve("mean of the runs", periods), first] if runs.count > 1 else [first]
        yield "availability", Chart("Availability over time", "hours", "share of launchers available", curves)
        yield (
            "unavailability",
            Bars("Why launchers are unavailable", "share of launchers", _causes(fleet, runs)),
        )
    hours = readings(runs.pool)[fleet.generation_time]
    if hours.weight:
        chart = histogram_chart("The spread of generation times", "hours to the last aircraft", hours)
        yield "generation_times", replace(chart, y_label="share of exercises")
    if loading := _loading(fleet, runs):
        curve = _curve("mean", loading)
        yield "loading", Chart("The pace of an exercise", "aircraft loaded", "hours from the call", [curve])
