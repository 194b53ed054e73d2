"""How far each factor moves a measure, from its lowest level to its highest, and how pairs interact.

Effects are fitted to each replication alone and then averaged. Replications are independent even under
common random numbers, where the cases within one are not, so this is what makes the intervals valid.
The effects of a sampled design also depend on which cases were drawn, so their intervals allow for that too.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rmtools.regression.coding import LARGEST
from rmtools.regression.least_squares import Solution, solve
from rmtools.report.numbers import format_cell
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.estimates import Measure, student_quantile
from rmtools.study.designs import draw_count
from rmtools.study.factors import Factor, Level
from rmtools.study.results import Results, around, row_means, without_noise
from rmtools.study.uncertainty import SWING, normal_scores

_MOST_CATEGORIES = 50
_MOST_CELLS = 5_000_000
_ENOUGH_RESIDUAL_DF = 4
_ENOUGH_FOR_LENTH = 6


class Contrast(NamedTuple):
    """A column of the design matrix."""

    term: str
    span: str
    """The levels that it compares, such as `3 to 2`. An interaction has none."""
    column: Floats
    """Over the cases it has a range of 1, so that its coefficient is the effect."""


class Effect(NamedTuple):
    """The change in a measure that one contrast stands for."""

    term: str
    span: str
    change: Measure
    aliases: list[str]
    """The other main effects and two-factor interactions that this one includes."""


def estimate_effects(results: Results) -> dict[str, list[Effect]]:
    """Return the effects on each measure, the largest first."""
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
        changes = _changes(solution, values[usable], is_independent)
        if results.study.is_sampled:
            draws = np.flatnonzero(usable) % draw_count(results.study)
            changes = _with_sampling_error(changes, matrix[usable][:, solution.kept], values[usable], draws)
        found = []
        for kept, change in zip(solution.kept[1:], changes, strict=True):
            aliases = [
                contrasts[other].term for other, mixture in solution.aliased.items() if kept in mixture
            ]
            found.append(Effect(contrasts[kept].term, contrasts[kept].span, change, aliases))
        # Rounding keeps equal effects in their own order.
        scale = float(np.abs(values[usable]).max()) or 1.0
        effects[measure] = sorted(found, key=lambda effect: -round(abs(effect.change.value) / scale, 12))
    return effects


def _contrasts(results: Results) -> list[Contrast]:
    study, cases = results.study, results.cases
    mains = {
        name: list(_main_contrasts(name, factor, [case[name] for case in cases]))
        for name, factor in study.factors.items()
    }
    contrasts = list(itertools.chain(*mains.values()))
    paired = [mains[name] for name, factor in study.factors.items() if len(factor.choices) == 2]
    is_complete = study.design.given("grid", "factorial") and not study.is_sampled
    if is_complete and math.comb(len(paired), 2) * len(cases) <= _MOST_CELLS:
        for (one,), (other,) in itertools.combinations(paired, 2):
            contrasts.append(Contrast(f"{one.term}:{other.term}", "", 2 * one.column * other.column))
    return contrasts


def _main_contrasts(name: str, factor: Factor, levels: list[Level]) -> Iterator[Contrast]:
    seen = set(levels)
    order = [level for level in dict.fromkeys([*factor.choices, *levels]) if level in seen]
    has_words = any(isinstance(level, str) for level in seen)
    if factor.is_uncertain and len(order) > 1:
        yield Contrast(
            name,
            " to ".join(format_cell(end, 4) for end in factor.sample([0.1, 0.9])),
            normal_scores(levels) / (2 * SWING),
        )
    elif len(order) == 2 and (factor.choices or has_words):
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


def _changes(solution: Solution, values: Floats, is_independent: bool) -> list[Measure]:
    """Return the effects. Luck that the cases share leaves no trace in the residuals."""
    effects = without_noise(solution.coefficients[1:].astype(float), values)
    if effects.shape[1] > 1:
        return row_means(effects)
    half_widths = _half_widths(solution) if is_independent else np.full(len(effects), math.nan)
    return list(map(around, effects[:, 0].tolist(), half_widths.tolist()))


def _with_sampling_error(
    changes: list[Measure], matrix: Floats, values: Floats, draws: Integers
) -> list[Measure]:
    """Widen each interval by the cluster-robust (sandwich) error over the draws, which pairs alternatives."""
    count, means = len(np.unique(draws)), values.mean(axis=1)
    varying = sum(np.ptp(np.bincount(draws, column)[np.unique(draws)]) > 1e-9 for column in matrix.T)
    if (df := count - 1 - int(varying)) < 1:
        return changes
    weights = np.linalg.pinv(matrix)
    residuals = without_noise(means - matrix @ (weights @ (means - means.mean())) - means.mean(), values)
    errors = [np.linalg.norm(np.bincount(draws, row * residuals)) * count / df for row in weights[1:]]
    # Between replications, the simulation's own error is known apart; with one, the residuals hold it.
    own = [0.0 if values.shape[1] == 1 or each.low is None else each.half_width for each in changes]
    half_widths = without_noise(np.hypot(student_quantile(df) * np.array(errors), own), values)
    return [around(change.value, width) for change, width in zip(changes, half_widths.tolist(), strict=True)]


def _half_widths(solution: Solution) -> Floats:
    """Return the half-widths for one replication, judged from what the effects leave unexplained."""
    scales: Floats = np.sqrt(np.sum(solution.root[1:] ** 2, axis=1))
    df = len(solution.residuals) - len(solution.kept)
    if df < _ENOUGH_RESIDUAL_DF and len(scales) >= _ENOUGH_FOR_LENTH:
        # Too little is left over, so take the smaller effects for noise (Lenth, 1989).
        sizes = np.abs(solution.coefficients[1:, 0]) / scales
        error = 1.5 * float(np.median(sizes[sizes <= 2.5 * 1.5 * np.median(sizes)]))
        return student_quantile(len(sizes) / 3) * error * scales
    variance = float(np.sum(solution.residuals**2)) / df if df else math.nan
    return student_quantile(df) * math.sqrt(variance) * scales
