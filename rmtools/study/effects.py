"""How far each factor moves a measure, from its lowest level to its highest, and how pairs interact.

Effects are fitted to each replication alone and then averaged. Replications are independent even under
common random numbers, where the cases within one are not, so this is what makes the intervals valid.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmtools.regression.coding import LARGEST
from rmtools.regression.least_squares import Solution, solve
from rmtools.report.numbers import format_cell
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, student_quantile
from rmtools.study.factors import Factor, Level
from rmtools.study.results import Results, around, row_means

_MOST_CATEGORIES = 50
_MOST_CELLS = 5_000_000
_ENOUGH_RESIDUAL_DF = 4
_ENOUGH_FOR_LENTH = 6


class Contrast(NamedTuple):
    term: str
    span: str
    """The levels that it compares, such as `3 to 2`. An interaction has none."""
    column: Floats
    """Over the cases it has a range of 1, so that its coefficient is the effect."""


class Effect(NamedTuple):
    term: str
    span: str
    change: Measure
    aliases: list[str]
    """The other main effects and two-factor interactions that this one includes."""


def estimate_effects(results: Results) -> dict[str, list[Effect]]:
    """For each measure, the largest first."""
    contrasts = [Contrast("mean", "", np.ones(len(results.cases))), *_contrasts(results)]
    matrix = np.column_stack([contrast.column for contrast in contrasts])
    effects = {}
    for measure in results.analysed:
        values = results.values(measure)
        usable = (np.abs(values) < LARGEST).all(axis=1)
        if usable.sum() < 2:
            continue
        solution = solve(matrix[usable], values[usable], intercept=True)
        is_independent = measure in results.random_measures and not results.study.common_random_numbers
        found = []
        for kept, change in zip(solution.kept[1:], _changes(solution, is_independent), strict=True):
            aliases = [
                contrasts[other].term for other, mixture in solution.aliased.items() if kept in mixture
            ]
            found.append(Effect(contrasts[kept].term, contrasts[kept].span, change, aliases))
        # Rounding keeps equal effects in their own order.
        effects[measure] = sorted(found, key=lambda effect: -abs(float(f"{effect.change.value:.10g}")))
    return effects


def _contrasts(results: Results) -> list[Contrast]:
    study, cases = results.study, results.cases
    mains = {
        name: list(_main_contrasts(name, factor, [case[name] for case in cases]))
        for name, factor in study.factors.items()
    }
    contrasts = list(itertools.chain(*mains.values()))
    paired = [mains[name] for name, factor in study.factors.items() if len(factor.choices) == 2]
    if study.design.given("grid", "factorial") and math.comb(len(paired), 2) * len(cases) <= _MOST_CELLS:
        for (one,), (other,) in itertools.combinations(paired, 2):
            contrasts.append(Contrast(f"{one.term}:{other.term}", "", 2 * one.column * other.column))
    return contrasts


def _main_contrasts(name: str, factor: Factor, levels: list[Level]) -> Iterator[Contrast]:
    seen = set(levels)
    order = [level for level in dict.fromkeys([*factor.choices, *levels]) if level in seen]
    has_words = any(isinstance(level, str) for level in seen)
    if len(order) == 2 and (factor.choices or has_words):
        yield Contrast(name, _span(*order), np.array([level == order[1] for level in levels]) - 0.5)
    elif len(order) > 1 and not has_words:
        values = np.log(np.array(levels, float)) if factor.log else np.array(levels, float) / 2
        yield Contrast(name, _span(min(seen), max(seen)), (values - values.min()) / np.ptp(values) - 0.5)
    elif len(order) <= _MOST_CATEGORIES:
        for each in order[1:]:
            yield Contrast(
                f"{name}[{each}]", _span(order[0], each), np.array([level == each for level in levels], float)
            )


def _span(first: Level, second: Level) -> str:
    return f"{format_cell(first)} to {format_cell(second)}"


def _changes(solution: Solution, is_independent: bool) -> list[Measure]:
    """Luck that the cases share moves the effects and leaves no trace in the residuals."""
    effects = solution.coefficients[1:].astype(float)
    if effects.shape[1] > 1:
        return row_means(effects)
    half_widths = _half_widths(solution) if is_independent else np.full(len(effects), math.nan)
    return list(map(around, effects[:, 0].tolist(), half_widths.tolist()))


def _half_widths(solution: Solution) -> Floats:
    """With one replication, the noise is judged from what the effects leave unexplained."""
    scales: Floats = np.sqrt(np.sum(solution.root[1:] ** 2, axis=1))
    df = len(solution.residuals) - len(solution.kept)
    if df < _ENOUGH_RESIDUAL_DF and len(scales) >= _ENOUGH_FOR_LENTH:
        # Too little is left over, so take the smaller effects for noise (Lenth, 1989).
        sizes = np.abs(solution.coefficients[1:, 0]) / scales
        error = 1.5 * float(np.median(sizes[sizes <= 2.5 * 1.5 * np.median(sizes)]))
        return student_quantile(len(sizes) / 3) * error * scales
    variance = float(np.sum(solution.residuals**2)) / df if df else math.nan
    return student_quantile(df) * math.sqrt(variance) * scales
