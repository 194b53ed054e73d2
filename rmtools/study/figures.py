"""A study's pictures: effects, sweeps of one factor, and differences from the baseline."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.report.wording import label
from rmtools.stochastic.estimates import Measure
from rmtools.study.effects import Effect
from rmtools.study.results import Results, row_means
from rmtools.study.targets import describe

_MOST_BARS = 16
_MOST_CURVES = 6
_MOST_POINTS = 2000
_MOST_SWEEPS = 4

_Points = list[tuple[float, Measure]]


def study_figures(results: Results, effects: Mapping[str, Sequence[Effect]]) -> Iterator[tuple[str, Figure]]:
    """Yield the pictures of each analysed measure, by name."""
    swept = [name for name in results.study.factors if _is_swept(results, name)]
    for measure in results.analysed:
        name, found = label(measure), effects.get(measure, ())
        if len(found) > 1 and not results.study.has_uncertain_inputs:
            bars = [(", ".join(filter(None, (label(term), span))), change) for term, span, change, _ in found]
            yield f"effects_{measure}", Bars(f"Effects on {name}", f"change in {name}", bars)
        strongest = dict.fromkeys([*(effect.term for effect in found if effect.term in swept), *swept])
        for factor in list(strongest)[:_MOST_SWEEPS]:
            title, series = f"{name.capitalize()} by {label(factor)}", _sweep(results, factor, measure)
            yield f"{measure}_by_{factor}", Chart(title, _axis(results, factor), name, series)
        if 1 < len(results.cases) <= _MOST_BARS and not swept and not results.study.design.factorial:
            yield f"differences_{measure}", _differences(results, measure)


def _axis(results: Results, factor: str) -> str:
    unit = results.study.factors[factor].level_unit
    return f"{label(factor)} ({unit})" if unit else label(factor)


def _is_swept(results: Results, factor: str) -> bool:
    levels = {case[factor] for case in results.cases}
    return len(levels) > 2 and not any(isinstance(level, str) for level in levels)


def _sweep(results: Results, factor: str, measure: str) -> list[Series]:
    """Return a curve for each setting of the other factors; if those are many, an average or points."""
    curves: dict[str, _Points] = {}
    for case, mean in zip(results.cases, results.means[measure], strict=True):
        others = describe({name: level for name, level in case.items() if name != factor})
        curves.setdefault(others or label(measure), []).append((float(case[factor]), mean))
    if len(curves) <= _MOST_CURVES and all(len(points) > 1 for points in curves.values()):
        return [_series(name, points) for name, points in curves.items()]
    levels = np.array([case[factor] for case in results.cases], float)
    if results.study.design.grid is not None and not results.study.is_sampled:
        values, distinct = results.values(measure), np.unique(levels)
        averages = row_means(np.array([values[levels == level].mean(axis=0) for level in distinct]))
        return [_series("mean over the other factors", list(zip(distinct.tolist(), averages, strict=True)))]
    # Rival designs are told apart by colour, even where their cases are scattered.
    named = [name for name in results.study.factors if name != factor and not _is_swept(results, name)]
    clouds: dict[str, list[int]] = {}
    for index, case in enumerate(results.cases[:_MOST_POINTS]):
        clouds.setdefault(describe({name: case[name] for name in named}) or "cases", []).append(index)
    if len(clouds) > _MOST_CURVES:
        clouds = {"cases": list(range(min(len(levels), _MOST_POINTS)))}
    means = np.array([mean.value for mean in results.means[measure]])
    return [
        Series(name, levels[some].tolist(), means[some].tolist(), style="points")
        for name, some in sorted(clouds.items())
    ]


def _series(name: str, points: _Points) -> Series:
    ordered = sorted((point for point in points if math.isfinite(point[1].value)), key=lambda point: point[0])
    x, y = [level for level, _ in ordered], [mean.value for _, mean in ordered]
    if all(mean.low is None for _, mean in ordered):
        return Series(name, x, y)
    low = [mean.value if mean.low is None else mean.low for _, mean in ordered]
    return Series(name, x, y, low, [mean.value if mean.high is None else mean.high for _, mean in ordered])


def _differences(results: Results, measure: str) -> Bars:
    bars = [
        (describe(case), change)
        for case, change in zip(results.cases, results.differences[measure], strict=True)
    ]
    baseline, _ = bars.pop(results.study.baseline - 1)
    return Bars(f"Change in {label(measure)} from {baseline}", f"change in {label(measure)}", bars)
