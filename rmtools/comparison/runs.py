"""Run rival models on common random numbers, and estimate their differences from the first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rmtools.files.model import DEFAULT_SEED, Model
from rmtools.programs import PROGRAMS
from rmtools.report.result import Result
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, student_quantile
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.study.designs import derived
from rmtools.study.plan import matched_streams
from rmtools.study.results import around, without_noise

BATCHES = 20
_LEAST_INFORMATIVE = 8
"""With fewer batches in which the models differ, the batches say too little of the spread."""
_SEARCHES = ("spares optimize", "spares compare")
"""These search again in every run, so batches would be slow, and would compare other stock lists."""
_MOST_GROWTH = 50

Differences = dict[str, Measure]


@dataclass(frozen=True)
class Rivals:
    """The results of some models, and each later one's differences from the first."""

    results: Sequence[Result]
    differences: Sequence[Differences]
    is_matched: bool
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Comparer:
    """Runs models through one program, all with the same seed and the same number of runs."""

    models: Sequence[Model]
    program: str
    execution: Execution

    def compare(self) -> Rivals:
        """Return the results and differences. A `precision` applies to the headline differences."""
        first = self.models[0]
        counts = [runs for model in self.models if (runs := getattr(model, "runs", None))]
        rule = StoppingRule(max(counts, default=None), getattr(first, "precision", None))
        seed = getattr(first, "stream_seed", DEFAULT_SEED)
        rivals = self._at(None if rule.is_sequential and not rule.runs else _first_runs(rule), seed)
        while rule.is_sequential and (runs := rivals.results[0].runs):
            headlines, most = _headlines(rivals), rule.most_runs(runs)
            if rule.is_met(headlines, runs) or runs >= most:
                return replace(rivals, warnings=rule.warnings(headlines, runs))
            widest = max(each.half_width for each in headlines if not math.isnan(each.value))
            growth = min(1.3 * (widest / (rule.precision or 1)) ** 2, _MOST_GROWTH)
            rivals = self._at(min(math.ceil(runs * growth), most), seed)
        return rivals

    def _at(self, runs: int | None, seed: int) -> Rivals:
        results = [self._run(self.models[0], runs, seed)]
        if runs is None and results[0].runs is not None and results[0].runs < BATCHES:
            # A program's default of a single run would give no interval.
            results = [self._run(self.models[0], BATCHES, seed)]
        runs = results[0].runs or runs
        results += [self._run(model, runs, seed) for model in self.models[1:]]
        batches: list[list[Result]] = []
        if (runs := results[0].runs) and self.program not in _SEARCHES:
            size = math.ceil(runs / BATCHES)
            for batch in range(BATCHES):
                batches.append(
                    [self._run(model, size, derived(seed, "batch", batch)) for model in self.models]
                )
                self.execution.report(batch + 1, BATCHES)
        differences = [_differences(results, batches, rival) for rival in range(1, len(results))]
        return Rivals(results, differences, bool(matched_streams(self.program)))

    def _run(self, model: Model, runs: int | None, seed: int) -> Result:
        changes: dict[str, Any] = {}
        if "seed" in type(model).model_fields:
            changes = {"runs": runs, "precision": None}
            # A program that draws nothing for this model may warn of a seed.
            changes |= {"seed": seed} if seed != DEFAULT_SEED or _has_own_streams(model) else {}
        engine, quiet = PROGRAMS[self.program].engine, replace(self.execution, progress=None)
        return engine(model.model_copy(update=changes), quiet, **matched_streams(self.program))


def _has_own_streams(model: Model) -> bool:
    return getattr(model, "seed", None) is not None or getattr(model, "rules", None) == "legacy"


def _first_runs(rule: StoppingRule) -> int | None:
    return min(rule.runs, 1000) if rule.runs and rule.is_sequential else rule.runs


def _headlines(rivals: Rivals) -> list[Measure]:
    """Return the estimated differences that a precision applies to: those of shares, if any lead."""
    leading = rivals.results[0].shown_measures()[0]
    names = [name for name, measure in leading.items() if 0 <= measure.value <= 1] or list(leading)
    found = (each.get(name) for each in rivals.differences for name in names)
    return [measure for measure in found if measure and measure.low is not None]


def _differences(results: Sequence[Result], batches: Sequence[Sequence[Result]], rival: int) -> Differences:
    ours, theirs = results[0].measures, results[rival].measures
    differences = {}
    for name in ours:
        if name in theirs and math.isfinite(theirs[name].value - ours[name].value):
            values = np.array([[_value(batch[n].measures, name) for n in (0, rival)] for batch in batches])
            shrink = math.sqrt((batches[0][0].runs or 1) / (results[0].runs or 1)) if batches else 1.0
            differences[name] = _difference(ours[name], theirs[name], values.reshape(-1, 2), shrink)
    return differences


def _value(measures: Mapping[str, Measure], name: str) -> float:
    return measures[name].value if name in measures else math.nan


def _difference(first: Measure, second: Measure, batches: Floats, shrink: float) -> Measure:
    """Return `second` less `first`. `shrink` turns a batch's standard error into that of all the runs."""
    gap = float(without_noise(np.array(second.value - first.value), np.array([first.value, second.value])))
    if first.error_bound is not None or second.error_bound is not None:
        return Measure(gap, error_bound=(first.error_bound or 0.0) + (second.error_bound or 0.0))
    with np.errstate(invalid="ignore"):
        gaps = without_noise(batches[:, 1] - batches[:, 0], batches)
    if np.isfinite(gaps).all() and np.count_nonzero(gaps) >= _LEAST_INFORMATIVE and np.ptp(gaps):
        return around(gap, student_quantile(len(gaps) - 1) * float(gaps.std(ddof=1)) * shrink)
    if first.low is None and second.low is None:
        return Measure(gap)
    # Newcombe's interval, from the two models' own, holds even where an event was never seen.
    (first_down, first_up), (second_down, second_up) = _reaches(first), _reaches(second)
    low, high = gap - math.hypot(second_down, first_up), gap + math.hypot(second_up, first_down)
    return Measure(gap, low, high) if math.isfinite(high - low) else Measure(gap)


def _reaches(measure: Measure) -> tuple[float, float]:
    if measure.low is None or measure.high is None:
        return math.inf, math.inf
    return measure.value - measure.low, measure.high - measure.value
