"""What a sampled design says of each alternative: percentiles, chances of meeting a target, and swings."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.report.figures import Chart, Figure, Series, Tornado
from rmtools.report.wording import label
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, proportion_estimate, student_quantile
from rmtools.study.designs import crossed_factors, draw_count
from rmtools.study.factors import Level
from rmtools.study.plan import Plan
from rmtools.study.results import Results, around, row_means, without_noise
from rmtools.study.schema import Case, Target

PERCENTILES = (5, 10, 50, 90, 95)
SWING = NormalDist().inv_cdf(0.9)
"""The normal score of the 90th percentile. A swing runs from the 10th to the 90th."""
_HIGHEST_DEGREE = 3
_DRAWS_PER_COEFFICIENT = 5
_MOST_DRAWN = 4
_MOST_CURVES = 8
_CURVE_POINTS = 200


def normal_scores(levels: Sequence[Level]) -> Floats:
    """Return van der Waerden's scores: each level's rank, as a quantile of the standard normal law."""
    _, places, counts = np.unique(np.array(levels, float), return_inverse=True, return_counts=True)
    shares = (np.cumsum(counts) - counts / 2) / len(levels)
    return np.array([NormalDist().inv_cdf(share) for share in shares.tolist()])[places]


class Swing(NamedTuple):
    """The mean answer with one input at its 10th and its 90th percentile, and their difference."""

    input: str
    at_p10: float
    at_p90: float
    swing: Measure


@dataclass(frozen=True)
class Uncertainty:
    """The runs of a sampled design, by alternative and draw."""

    results: Results
    plan: Plan

    @functools.cached_property
    def alternatives(self) -> list[Case]:
        """Each combination of the crossed factors' levels. With none, the one alternative is empty."""
        crossed = crossed_factors(self.results.study)
        levels = itertools.product(*(factor.choices for factor in crossed.values()))
        return [dict(zip(crossed, each, strict=True)) for each in levels]

    @functools.cached_property
    def names(self) -> list[str]:
        """What each alternative is called."""
        return [", ".join(map(_level_name, each.items())) for each in self.alternatives]

    @functools.cached_property
    def _places(self) -> Any:
        """For each alternative and draw, the index of its case."""
        draws, crossed = draw_count(self.results.study), list(self.alternatives[0])
        rows = {tuple(each.values()): row for row, each in enumerate(self.alternatives)}
        places = np.zeros((len(rows), draws), int)
        for index, case in enumerate(self.results.cases):
            places[rows[tuple(case[name] for name in crossed)], index % draws] = index
        return places

    def values(self, measure: str) -> Floats:
        """Return a row for each alternative and a column for each draw; NaN where there is no answer."""
        means = np.array([mean.value for mean in self.results.means[measure]])
        values: Floats = np.where(np.isfinite(means), means, math.nan)[self._places]
        return values

    def measure_name(self, alternative: int, name: str) -> str:
        """Return a name that `--require` can use for one alternative's figure."""
        words = "_".join(map(_level_name, self.alternatives[alternative].items()))
        return "".join(c if c.isalnum() else "_" for c in f"{words}_{name}" if words) or name

    def percentiles(self, measure: str) -> list[dict[str, Measure]]:
        """Return, for each alternative, the mean over the draws and the percentiles."""
        values = self.values(measure)
        return [
            {"mean": mean} | {f"p{rank}": Measure(_percentile(row, rank)) for rank in PERCENTILES}
            for row, mean in zip(values, row_means(values), strict=True)
        ]

    def chances(self, target: Target) -> list[Measure]:
        """Return each alternative's chance of meeting a target. A draw with no answer does not meet it."""
        margins = target.margin(self.values(target.measure))
        return [proportion_estimate(int(np.sum(row >= 0)), len(row)) for row in margins]

    def percentile_table(self) -> Table:
        """Return a row for each measure and alternative."""
        return table(
            {"measure": measure, **alternative, **figures}
            for measure in self.results.analysed
            for alternative, figures in zip(self.alternatives, self.percentiles(measure), strict=True)
        )

    def differences(self, measure: str) -> list[dict[str, Measure]]:
        """Return each later alternative less the first, draw by draw, and how often it is the higher."""
        values = self.values(measure)
        gaps = without_noise(values[1:] - values[0], values)
        return [
            {"difference": mean, "chance_higher": proportion_estimate(int(np.sum(gap > 0)), len(_known(gap)))}
            for gap, mean in zip(gaps, row_means(gaps), strict=True)
        ]

    def alternative_table(self) -> Table:
        """Return a row for each measure and each alternative but the first."""
        return table(
            {"measure": measure, **alternative, **figures}
            for measure in self.results.analysed
            for alternative, figures in zip(self.alternatives[1:], self.differences(measure), strict=True)
        )

    @functools.cached_property
    def _scores(self) -> dict[str, Floats]:
        draws = self.results.cases[: draw_count(self.results.study)]
        sampled = [name for name in self.results.study.factors if name not in self.alternatives[0]]
        levels = {name: [case[name] for case in draws] for name in sampled}
        return {
            name: normal_scores(each)
            for name, each in levels.items()
            if len(set(each)) > 1 and not any(isinstance(level, str) for level in each)
        }

    def swings(self, alternative: int, values: Floats) -> list[Swing]:
        """Return the swing of each input that one alternative has, the widest first.

        They come from an additive polynomial in the inputs' normal scores, so they cost no further runs.
        """
        idle = self.plan.idle_factors(self.results.cases[self._places[alternative, 0]])
        known, scores = ~np.isnan(values), {name: z for name, z in self._scores.items() if name not in idle}
        if not scores or known.sum() < len(scores) + 2:
            return []
        most = int(np.clip(known.sum() // (_DRAWS_PER_COEFFICIENT * len(scores)), 1, _HIGHEST_DEGREE))
        degrees = [np.arange(1, min(most, max(len(set(z[known])) - 1, 1)) + 1) for z in scores.values()]
        blocks = [z[known, None] ** powers for z, powers in zip(scores.values(), degrees, strict=True)]
        centre, matrix = values[known].mean(), np.hstack([block - block.mean(axis=0) for block in blocks])
        inverse, answers = np.linalg.pinv(matrix), values[known] - centre
        # Each residual as it would be with its own draw left out (HC3), since the spread is far from even.
        leverages = np.einsum("ij,ji->i", matrix, inverse) + 1 / len(answers)
        residuals = without_noise(answers - matrix @ (inverse @ answers), values)
        residuals = residuals / np.maximum(1 - leverages, 1e-6)
        quantile = student_quantile(max(len(answers) - matrix.shape[1] - 1, 1))
        parts = np.split(inverse, np.cumsum([len(powers) for powers in degrees])[:-1])
        swings = []
        for (name, z), powers, block, part in zip(scores.items(), degrees, blocks, parts, strict=True):
            ends = np.clip([-SWING, SWING], z.min(), z.max())[:, None] ** powers - block.mean(axis=0)
            weights = ends @ part
            low, high = np.clip(centre + without_noise(weights @ answers, values), *_range(values)).tolist()
            error = float(np.linalg.norm((weights[1] - weights[0]) * residuals))
            swings.append(Swing(name, low, high, around(high - low, quantile * error)))
        return sorted(swings, key=lambda each: -float(f"{abs(each.swing.value):.6g}"))

    def tornado_table(self) -> Table:
        """Return the swings of each measure and alternative."""
        return table(
            {"measure": measure, **self.alternatives[number], **swing._asdict()}
            for measure in self.results.analysed
            for number, values in enumerate(self.values(measure))
            for swing in self.swings(number, values)
        )

    def noisy_measures(self) -> Iterator[str]:
        """Yield the measures whose spread over the draws is a quarter or more sampling error, by variance."""
        for measure in self.results.analysed:
            errors = [mean.half_width / 1.96 for mean in self.results.means[measure] if mean.low is not None]
            rows = map(_known, self.values(measure))
            spread = np.mean([row.var() for row in rows if len(row)] or [0.0])
            if errors and spread and np.mean(np.square(errors)) >= spread / 4:
                yield measure

    def figures(self) -> Iterator[tuple[str, Figure]]:
        """Yield each measure's distribution over the draws, and its tornado chart for each alternative."""
        for measure in self.results.analysed:
            name, rows = label(measure), self.values(measure)
            curves = [_distribution(*pair) for pair in zip(self.names, rows, strict=True)][:_MOST_CURVES]
            limits = [each.limit for each in self.results.study.targets.values() if each.measure == measure]
            title, chance = f"{name.capitalize()} over the draws", "chance of this or less"
            yield f"distribution_{measure}", Chart(title, name, chance, curves, limits, marks_name="target")
            for number, values in enumerate(rows[:_MOST_DRAWN]):
                if swings := [(label(each), low, high) for each, low, high, _ in self.swings(number, values)]:
                    title = ": ".join(filter(None, [f"What moves {name}", self.names[number]]))
                    ends = ("input at its P10", "input at its P90")
                    figure = Tornado(title, name, float(np.nanmean(values)), swings, ends)
                    yield self.measure_name(number, f"tornado_{measure}"), figure


def _level_name(setting: tuple[str, Level]) -> str:
    name, level = setting
    return level if isinstance(level, str) and level not in ("true", "false") else f"{name} {level}"


def _known(values: Floats) -> Floats:
    return np.extract(~np.isnan(values), values)


def _range(values: Floats) -> tuple[float, float]:
    return float(np.nanmin(values)), float(np.nanmax(values))


def _percentile(values: Floats, rank: float) -> float:
    known = _known(values)
    # Hazen's rule puts each draw at the middle of its stratum.
    return float(np.percentile(known, rank, method="hazen")) if len(known) else math.nan


def _distribution(name: str, values: Floats) -> Series:
    ordered = np.sort(_known(values))
    shown = np.unique(np.linspace(0, len(ordered) - 1, min(len(ordered), _CURVE_POINTS)).astype(int))
    return Series(name, ordered[shown].tolist(), ((shown + 1) / max(len(ordered), 1)).tolist(), style="steps")
