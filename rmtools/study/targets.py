"""Which settings of the factors meet a target, and where the boundary between meeting and missing it runs."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmtools.files.errors import InputError, quoted
from rmtools.regression.ols import Regression
from rmtools.report.contents import Table, table
from rmtools.report.figures import Chart, Contour, Figure, Series
from rmtools.report.numbers import format_cell
from rmtools.report.wording import label
from rmtools.stochastic.estimates import Measure
from rmtools.study.factors import Level
from rmtools.study.results import Results, around
from rmtools.study.schema import Case, Target

_MOST_SETTINGS = 200_000
_MOST_LEVELS = 12
_SPREAD_LEVELS = 5
_BOUNDARY_STEPS = 201
_MAP_STEPS = 25
_MOST_CURVES = 8
_SIDES = {"above": "right", "below": "left"}


class Point(NamedTuple):
    """A setting of the factors, with its estimate."""

    setting: Case
    estimate: Measure


def describe(setting: Mapping[str, Level]) -> str:
    """Return a setting in words."""
    return ", ".join(f"{label(name)} {format_cell(level)}" for name, level in setting.items())


@dataclass(frozen=True)
class Search:
    """A target judged by a fit's predictions, or without a fit by the cases that were run."""

    target: Target
    results: Results
    fit: Regression | None

    @functools.cached_property
    def _run(self) -> list[Point]:
        """The cases that gave a value. No prediction reaches beyond their levels."""
        points = map(Point, self.results.cases, self.results.means[self.target.measure])
        if valued := [point for point in points if not math.isnan(point.estimate.value)]:
            return valued
        raise InputError.of(f"no case has a value for {self.target.measure}")

    @functools.cached_property
    def levels(self) -> dict[str, list[Level]]:
        """The levels of each factor that is free to vary."""
        names = [
            name for name in self.results.study.factors if not self.fit or name in self.fit.formula.columns
        ]
        if unused := [name for name in (*self.target.hold, *(self.target.map or ())) if name not in names]:
            raise InputError.of(f"the fit does not use {unused[0]}")
        seen = {name: list(dict.fromkeys(case[name] for case, _ in self._run)) for name in names}
        levels = {name: seen[name] for name in names if name not in self.target.hold}
        for name, each in levels.items():
            if not any(isinstance(level, str) for level in each):
                each.sort()
            elif name in (self.target.map or ()):
                raise InputError.of(f"a map needs numbers, but {name} has the level {quoted(each[0])}")
        return levels

    def _points(self, steps: Mapping[str, int]) -> list[Point]:
        """Return the settings. With a fit, the factors in `steps` take that many even values."""
        hold = self.target.hold
        if self.fit is None:
            points = [
                Point({name: case[name] for name in self.levels}, mean)
                for case, mean in self._run
                if hold.items() <= case.items()
            ]
            if not points:
                raise InputError.of(f"no case has {describe(hold)}")
            return points
        axes = {name: self._axis(self.fit, name, steps.get(name)) for name in self.levels}
        if math.prod(map(len, axes.values())) > _MOST_SETTINGS:
            raise InputError.of(f"there are over {_MOST_SETTINGS:,} settings to judge; hold some factors")
        settings = [dict(zip(axes, row, strict=True)) for row in itertools.product(*axes.values())]
        data = {name: [setting[name] for setting in settings] for name in axes}
        data |= {name: [level] * len(settings) for name, level in hold.items()}
        means, half_widths = self.fit.predict(data, len(settings))
        return list(map(Point, settings, map(around, means.tolist(), half_widths.tolist())))

    def _axis(self, fit: Regression, name: str, steps: int | None) -> Sequence[Level]:
        levels = self.levels[name]
        is_category = any(name in variable.columns for variable in fit.coding.levels)
        if is_category or (not steps and len(levels) <= _MOST_LEVELS):
            return levels
        factor = self.results.study.factors[name]
        spread = np.geomspace if factor.log else np.linspace
        values = spread(float(levels[0]), float(levels[-1]), steps or _SPREAD_LEVELS).tolist()
        return list(dict.fromkeys(round(value) if factor.whole and not steps else value for value in values))

    @functools.cached_property
    def judged(self) -> list[Point]:
        """Every setting that is held against the target."""
        return self._points({})

    def meeting(self) -> Table:
        """The settings that meet the target, the narrowest margin first."""
        margin = self.target.margin
        good = [point for point in self.judged if margin(point.estimate.value) >= 0]
        return table(
            {**setting, self.target.measure: estimate, "certain": self._is_certain(estimate)}
            for setting, estimate in sorted(good, key=lambda point: margin(point.estimate.value))
        )

    def _is_certain(self, estimate: Measure) -> bool:
        """Whether the whole 95% interval meets the target."""
        if estimate.low is None or estimate.high is None:
            return self.fit is None and self.target.measure not in self.results.random_measures
        return bool(min(self.target.margin(estimate.low), self.target.margin(estimate.high)) >= 0)

    def contour(self, x: str) -> Table:
        """Return, for each setting of the other factors, the x at which the target is just met."""
        return table({**others, x: at, "met": side} for others, at, side in self._boundary(x, {}))

    def _boundary(self, x: str, steps: Mapping[str, int]) -> Iterator[tuple[Case, float, str]]:
        lines: dict[tuple[tuple[str, Level], ...], list[tuple[float, float]]] = {}
        for setting, estimate in self._points({x: _BOUNDARY_STEPS, **steps}):
            others = tuple((name, level) for name, level in setting.items() if name != x)
            lines.setdefault(others, []).append((float(setting[x]), self.target.margin(estimate.value)))
        for others, line in lines.items():
            for crossing, side in _crossings(sorted(line)):
                yield dict(others), crossing, side

    def figures(self) -> Iterator[tuple[str, Figure]]:
        """Yield the contour map and the boundary curves, if the target asks for a map."""
        if self.target.map is None:
            return
        x, y = self.target.map
        others = [name for name in self.levels if name not in (x, y)]
        # With too many settings to draw, the tables still give the answer.
        with suppress(InputError):
            if surface := self._surface(x, y, others):
                yield "map", surface
            if others and (curves := self._curves(x, y)):
                yield "contours", curves

    def _curves(self, x: str, y: str) -> Chart | None:
        curves: dict[str, list[tuple[float, float]]] = {}
        for setting, crossing, side in self._boundary(x, {y: _MAP_STEPS}):
            height = float(setting.pop(y))
            name = f"{describe(setting)}; met to the {_SIDES[side]}"
            curves.setdefault(name, []).append((height, crossing))
        series = []
        for name, points in curves.items():
            up, across = zip(*sorted(points), strict=True)
            series.append(Series(name, across, up, style="line" if len(points) > 1 else "points"))
        title = f"Where {label(self.target.measure)} is {format_cell(self.target.limit)}"
        return Chart(title, label(x), label(y), series) if 0 < len(series) <= _MOST_CURVES else None

    def _surface(self, x: str, y: str, others: list[str]) -> Contour | None:
        cells: dict[tuple[float, float], list[float]] = {}
        for setting, estimate in self._points({x: _MAP_STEPS, y: _MAP_STEPS}):
            cells.setdefault((float(setting[x]), float(setting[y])), []).append(estimate.value)
        across, up = (sorted(set(values)) for values in zip(*cells, strict=True))
        if min(len(across), len(up)) < 2 or len(across) * len(up) > 2 * len(cells):
            return None
        z = [[float(np.mean(cells.get((one, other), math.nan))) for one in across] for other in up]
        name = label(self.target.measure)
        averaged = f", averaged over {', '.join(map(label, others))}" if others else ""
        return Contour(
            f"{name.capitalize()}{averaged}", label(x), label(y), name, across, up, z, self.target.limit
        )


def _crossings(line: list[tuple[float, float]]) -> Iterator[tuple[float, str]]:
    """Where the margin changes sign, by straight lines between points, and on which side it is met."""
    for (left, before), (right, after) in itertools.pairwise(line):
        if (before >= 0) != (after >= 0):
            yield left + (right - left) * before / (before - after), "above" if after >= 0 else "below"
