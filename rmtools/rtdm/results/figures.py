"""The pictures of a result."""

import numpy as np

from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.rtdm.analysis import Analysis
from rmtools.rtdm.flow import Column
from rmtools.rtdm.schema import DAY
from rmtools.stochastic.estimates import Measure

_CURVE_POINTS = 400
_MOST_STEPS = 1500
_FEWEST_DAYS = 7
_MOST_BARS = 12
_STATE_LABELS = {
    Column.FLYING: "flying",
    Column.READY: "ready",
    Column.TURNING: "being turned",
    Column.IN_REPAIR: "in repair",
    Column.LOST: "lost",
}


def draw_figures(analysis: Analysis) -> dict[str, Figure]:
    """Return the distribution, the states of the force, and the ranking."""
    figures: dict[str, Figure] = {**_distribution(analysis), **_operations(analysis)}
    for lever, label in (("msbf", "MSBF multiplied"), ("repair_time", "repair time divided")):
        gains = [(gain.subsystem, getattr(gain, f"sorties_from_{lever}")) for gain in analysis.ranking]
        if any(sorties for _, sorties in gains):
            best = sorted(gains, key=lambda gain: -gain[1])[:_MOST_BARS]
            figures[f"ranking_{lever}"] = Bars(
                f"Sorties gained with one subsystem's {label} by {analysis.model.improvement:g}",
                f"sorties in {analysis.model.operations.horizon:g} hours",
                [(name, Measure(sorties)) for name, sorties in best],
            )
    return figures


def _distribution(analysis: Analysis) -> dict[str, Figure]:
    times = np.linspace(0, analysis.times[-1], _CURVE_POINTS + 1)[1:]
    x, distributions = times.tolist(), analysis.distributions
    named = {"exact": distributions.exact, "single failure": distributions.single_failure}
    densities = [Series(name, x, each.pdf(times).tolist()) for name, each in named.items()]
    cdfs = [Series(name, x, each.cdf(times).tolist()) for name, each in named.items()]
    if distributions.adjusted:
        cdfs.append(Series("adjusted", x, distributions.adjusted.cdf(times).tolist()))
    if analysis.simulation:
        some = times[9::10]
        cdfs.append(
            Series("simulated", x[9::10], analysis.simulation.multiple.cdf(some).tolist(), style="points")
        )
    return {
        "density": Chart("Repair time of a failed aircraft", "hours", "density, per hour", densities),
        "cdf": Chart("Failed aircraft repaired within a time", "hours", "share repaired", cdfs),
    }


def _operations(analysis: Analysis) -> dict[str, Figure]:
    """Draw the states and the availability: over a long horizon, the first days and daily means."""
    flow = analysis.flow
    times = flow.schedule.times
    is_long = len(times) > _MOST_STEPS
    first = times[:_MOST_STEPS].tolist()
    states = [
        Series(label, first, flow.history[:_MOST_STEPS, state].tolist(), style="stacked")
        for state, label in _STATE_LABELS.items()
        if flow.history[:_MOST_STEPS, state].any()
    ]
    curves = {"flow model": flow.availabilities}
    if analysis.fleet:
        curves["whole aircraft"] = analysis.fleet.availabilities
    by_day = is_long and times[-1] >= _FEWEST_DAYS * DAY
    starts = np.arange(0, len(times), max(analysis.model.steps(DAY), 1) if by_day else 1)
    ends = np.append(starts[1:], len(times))
    availability = [
        Series(name, times[ends - 1].tolist(), (np.add.reduceat(values, starts) / (ends - starts)).tolist())
        for name, values in curves.items()
    ]
    span = f", the first {first[-1]:g} hours" if is_long else ""
    measure = "daily mean availability" if by_day else "availability"
    return {
        "states": Chart(f"Aircraft in each state{span}", "hours", "aircraft", states),
        "availability": Chart("Share of the force flying or ready", "hours", measure, availability),
    }
