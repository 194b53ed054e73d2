"""The measures, tables, figures and listing of a chain."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rmtools.files.errors import InputError
from rmtools.gemjr.listing.pages import Column, Page, write_listing
from rmtools.gemjr.model import Chain
from rmtools.gemjr.results.curves import Curves, curve_moments
from rmtools.gemjr.results.measures import (
    AVAILABILITY,
    MEAN_AVAILABILITY,
    RELIABILITY,
    STEADY_AVAILABILITY,
    WORDING,
    Gaps,
    check_interval,
    mission_measures,
)
from rmtools.gemjr.solvers.long_run import steady_measures
from rmtools.gemjr.timeline import Timeline
from rmtools.markov.effort import Effort
from rmtools.markov.generator import Rates, gather
from rmtools.markov.probability import ROUNDING, Chance, rounded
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
        gauges = None if matrix.gains is None or stopping else np.pad(matrix.gains, ((0, 0), (0, 2)))
        self.flow = Flow(rates, np.append(matrix.down, [1, 1]), duration, matrix.effort, gauges)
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
        """The columns of the table of states."""
        self.gains: Floats | None = None
        """The rates at which each state gains and loses, through its own reward and its transitions'."""
        if chain.rewards or any(each.reward for each in chain.transitions):
            own = np.array([chain.rewards.get(name, 0.0) for name in self.names])
            made = self.rates.values * [each.reward for each in chain.transitions]
            self.gains = np.array(
                [
                    np.maximum(s * own, 0) + gather(self.rates.sources, np.maximum(s * made, 0), len(own))
                    for s in (1, -1)
                ]
            )

    def mttf(self) -> dict[str, Measure]:
        time, error = mean_time(self.rates, self.start, self.down, self.effort)
        return {"mttf": rounded(time, error * time)}

    def steady(self) -> dict[str, Measure]:
        probabilities, error = limit(self.rates, self.start, self.effort)
        self.columns["steady_probability"] = [rounded(share, error * share) for share in probabilities]
        up, down = probabilities[~self.down].sum(keepdims=True), probabilities[self.down].sum(keepdims=True)
        _, sources, targets, values = self.rates
        frequency = float((probabilities[sources] * values) @ (self.down[targets] & ~self.down[sources]))
        measures = steady_measures(
            Chance.of(up, down).loosened(0.0, error), rounded(frequency, error * frequency)
        )
        if self.gains is not None:
            gain, loss = self.gains @ probabilities
            measures["steady_reward_rate"] = rounded(gain - loss, (error + ROUNDING) * (gain + loss))
        return measures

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
        if matrix.gains is not None:
            gain, loss = (_accrued(flow, side, whole, quickest, matrix.effort) for side in (0, 1))
            self.measures["reward"] = rounded(total := gain[0] - loss[0], error := gain[1] + loss[1])
            self.measures |= {"reward_rate": rounded(total / duration, error / duration)} if duration else {}
        matrix.columns["probability"] = [
            rounded(p, flow.truncation + flow.rounding * p) for p in self.runs[1].end
        ]

    def listing(self) -> str:
        one, other = (
            Column(end, [run.flow.series], end.error) for end, run in zip(self.ends, self.runs, strict=True)
        )
        return write_listing([Page(one, other)], self.measures)


def _accrued(flow: Flow, gauge: int, whole: Panels, quickest: float, effort: Effort) -> tuple[float, float]:
    """Return the integral of a gauge's mean over the mission, and its error."""
    highest = flow.highest(gauge)

    def share(runs: Integers, times: Floats) -> Chance:
        shares = flow.read(runs, times, gauges=True)[:, gauge] / highest
        return Chance(
            shares, np.maximum(1 - shares, 0.0), flow.truncation + (flow.rounding + ROUNDING) * shares
        )

    area = integrate(share, whole, quickest, effort.tolerance / 100) if highest else Chance.blank(1)
    return highest * float(area.up[0]), highest * float(area.error[0])


def solve_chain(chain: Chain, effort: Effort, interval: Sequence[float] | None) -> Result:
    """Return all that can be solved of a chain."""
    matrix, gaps = _Matrix(chain, effort), Gaps()
    if interval and chain.duration is None:
        raise InputError.of("--interval needs a chain with a duration")
    mission, measures, duration = None, dict[str, Measure](), chain.duration
    if duration is not None:
        names = (*RELIABILITY, *AVAILABILITY, *MEAN_AVAILABILITY)
        mission = gaps.attempt(names, lambda: _Mission(matrix, duration), None)
        measures = mission.measures if mission else dict.fromkeys(names, Measure(math.nan))
    if interval:
        span = check_interval(interval, chain.duration or 0.0)
        measures |= gaps.measure("interval_reliability", lambda: matrix.interval_reliability(*span))
    measures |= gaps.measures(["mttf"], matrix.mttf)
    measures |= gaps.measures(
        [*STEADY_AVAILABILITY, *["steady_reward_rate"] * (matrix.gains is not None)], matrix.steady
    )
    if len(gaps.errors) == len(measures):
        raise gaps.errors[next(iter(measures))]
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
        warnings=gaps.warnings(measures),
        wording=WORDING,
        measures=measures,
        tables={name: table(rows) for name, rows in tables.items()},
        summary_tables=["states"],
        figure_data=lambda: (mission.curves.charts([]) if mission else {}) | matrix.bars(),
        listing=mission.listing if mission else None,
    )
