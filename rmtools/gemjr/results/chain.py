"""The measures, tables, figures and listing of a chain."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rmtools.files.errors import InputError
from rmtools.gemjr.listing import Column, Page, write_listing
from rmtools.gemjr.model import Chain
from rmtools.gemjr.results.curves import Curves, curve_moments
from rmtools.gemjr.results.measures import check_interval, mission_measures, side_answer
from rmtools.gemjr.solvers.long_run import steady_measures
from rmtools.gemjr.timeline import Timeline
from rmtools.markov.effort import Effort
from rmtools.markov.generator import Rates, gather
from rmtools.markov.probability import Chance, rounded
from rmtools.markov.quadrature import Panels, integrate
from rmtools.markov.steady_state import limit, mean_time
from rmtools.markov.transient import FAILED, Flow
from rmtools.report.contents import table
from rmtools.report.figures import Bars, Figure
from rmtools.report.result import Result
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.estimates import Measure

_MOST_BARS = 15


class _Run:
    """A chain's course from some probabilities, with or without stopping when it first goes down."""

    def __init__(self, matrix: "_Matrix", start: Floats, duration: float, *, stopping: bool) -> None:
        size, sources, targets, values = matrix.rates
        places = np.where(matrix.down & stopping, size + 2 + FAILED, np.arange(size))
        rates = Rates(size + 2, sources, places[targets], values * (places[sources] < size))
        self.flow = Flow(rates, np.append(matrix.down, [1, 1]), duration, matrix.effort)
        self.end = self.flow.advance(gather(places, start, size + 2), duration, keep=True)[:size]

    def at(self, runs: Integers, times: Floats) -> Chance:
        up, down = self.flow.read(runs, times).T
        return Chance.of(up, down).loosened(self.flow.truncation, self.flow.rounding)


class _Matrix:
    def __init__(self, chain: Chain, effort: Effort) -> None:
        self.names, self.effort = chain.names, effort
        numbers = {name: number for number, name in enumerate(self.names)}
        rows = [(numbers[each.source], numbers[each.to], each.rate) for each in chain.transitions]
        self.rates = Rates(len(numbers), *map(np.array, zip(*rows, strict=True)))
        self.down = np.isin(np.arange(len(numbers)), [numbers[name] for name in chain.down])
        shares = chain.start_shares
        self.start = np.array([shares.get(name, 0.0) for name in self.names]) / math.fsum(shares.values())
        self.columns: dict[str, list[Measure]] = {}
        """Of the table of states."""

    def mttf(self) -> dict[str, Measure]:
        time, error = mean_time(self.rates, self.start, self.down, self.effort)
        return {"mttf": rounded(time, error * time)}

    def steady(self) -> dict[str, Measure]:
        probabilities, error = limit(self.rates, self.start, self.effort)
        self.columns["steady_probability"] = [rounded(share, error * share) for share in probabilities]
        up, down = probabilities[~self.down].sum(keepdims=True), probabilities[self.down].sum(keepdims=True)
        _, sources, targets, values = self.rates
        frequency = float((probabilities[sources] * values) @ (self.down[targets] & ~self.down[sources]))
        return steady_measures(
            Chance.of(up, down).loosened(0.0, error), rounded(frequency, error * frequency)
        )

    def interval_reliability(self, first: float, last: float) -> Measure:
        start = (before := _Run(self, self.start, first, stopping=False)).end
        chance = _Run(self, start, last - first, stopping=True).at(np.zeros(1, int), np.array([last - first]))
        return chance.loosened(before.flow.truncation, before.flow.rounding).measure()

    def bars(self) -> dict[str, Figure]:
        shares = zip(self.names, self.columns.get("steady_probability", ()), self.down, strict=False)
        bars = sorted(
            ((name, Measure(m.value)) for name, m, down in shares if down), key=lambda bar: -bar[1].value
        )
        title = "Where the downtime is spent in the long run"
        return {"down_states": Bars(title, "probability", bars[:_MOST_BARS])} if bars else {}


class _Mission:
    def __init__(self, matrix: _Matrix, duration: float) -> None:
        timeline = Timeline.of([duration])
        self.runs = [_Run(matrix, matrix.start, duration, stopping=stopping) for stopping in (True, False)]
        self.ends = [run.at(*timeline.ends) for run in self.runs]
        drawn = curve_moments(timeline, [])
        self.curves = Curves(timeline.time_of(drawn), *(run.at(*drawn) for run in self.runs))
        whole = Panels(np.zeros(1, int), np.zeros(1), timeline.durations)
        quickest = 1 / max(matrix.rates.exits().max(), 1e-300)
        area = integrate(self.runs[1].at, whole, quickest, matrix.effort.tolerance / 100)
        self.measures = mission_measures(self.ends[0], self.ends[1], area)
        flow = self.runs[1].flow
        matrix.columns["probability"] = [
            rounded(p, flow.truncation + flow.rounding * p) for p in self.runs[1].end
        ]

    def listing(self) -> str:
        one, other = (Column(end, [run.flow.series]) for end, run in zip(self.ends, self.runs, strict=True))
        return write_listing([Page(one, other)], self.measures)


def solve_chain(chain: Chain, effort: Effort, interval: Sequence[float] | None) -> Result:
    matrix, warnings = _Matrix(chain, effort), list[str]()
    if interval and chain.duration is None:
        raise InputError.of("--interval needs a chain with a duration")
    mission = None if chain.duration is None else _Mission(matrix, chain.duration)
    measures = mission.measures if mission else {}
    if interval:
        span = check_interval(interval, chain.duration or 0.0)
        measures["interval_reliability"] = matrix.interval_reliability(*span)
    measures |= side_answer("mttf", matrix.mttf, warnings)
    measures |= side_answer("steady_availability", matrix.steady, warnings)
    tables: dict[str, list[dict[str, Any]]] = {
        "states": [
            {"state": name, "up": not matrix.down[n]}
            | {key: column[n] for key, column in matrix.columns.items()}
            for n, name in enumerate(matrix.names)
        ]
    }
    if mission:
        headline = {name: measures[name] for name in ("reliability", "unreliability", "availability")}
        tables |= {
            "phases": [{"phase": 1, "end": chain.duration, **headline}],
            "curve": mission.curves.table(),
        }
    return Result(
        program="gemjr",
        model=chain,
        warnings=warnings,
        measures=measures,
        tables={name: table(rows) for name, rows in tables.items()},
        summary_tables=["states"],
        figures=lambda: (mission.curves.charts([]) if mission else {}) | matrix.bars(),
        listing=mission.listing if mission else None,
    )
