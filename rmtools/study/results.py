"""A study's outcomes arranged by case and replication, and the tables that follow directly from them."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, student_quantile
from rmtools.study.model import Study
from rmtools.study.plan import Outcome
from rmtools.study.schema import Case

_HEADLINES = 2
_NOISE = 1e-13
_NO_VALUE = Measure(math.nan)


def row_means(values: Floats) -> list[Measure]:
    """Return each row's mean over its values that are not NaN, with Student's interval if they differ."""
    counts = np.sum(~np.isnan(values), axis=1)
    least, most = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    with np.errstate(all="ignore"):
        means = np.where(least < most, np.nansum(values, axis=1) / counts, least)
        errors = np.sqrt(np.nansum((values - means[:, None]) ** 2, axis=1) / (counts - 1) / counts)
    quantile = functools.cache(student_quantile)
    return [
        around(mean, quantile(count - 1) * error if error > 0 else math.nan)
        for mean, error, count in zip(means.tolist(), errors.tolist(), counts.tolist(), strict=True)
    ]


def without_noise(changes: Floats, values: Floats) -> Floats:
    """Return differences of the values, with 0 for those that rounding alone could have made."""
    scale = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    return np.where(np.abs(changes) <= _NOISE * scale, 0.0, changes)


def around(value: float, half_width: float) -> Measure:
    """Return a value with a symmetric interval, or with none if the half-width is NaN."""
    return (
        Measure(value, value - half_width, value + half_width)
        if math.isfinite(value + half_width)
        else Measure(value)
    )


@dataclass(frozen=True)
class Results:
    """All the outcomes of a study."""

    study: Study
    cases: Sequence[Case]
    outcomes: Sequence[Outcome]
    """By case, and within a case by replication."""

    @functools.cached_property
    def all_measures(self) -> list[str]:
        """Every measure that some run gave."""
        return list(dict.fromkeys(name for outcome in self.outcomes for name in outcome.measures))

    @functools.cached_property
    def kept(self) -> list[str]:
        """The measures that the table of runs holds."""
        return self.study.kept(self.all_measures)

    @property
    def analysed(self) -> list[str]:
        """The measures that get effects and pictures."""
        return self.kept if self.study.measures else self.kept[:_HEADLINES]

    @functools.cached_property
    def random_measures(self) -> set[str]:
        """The measures that the program gives with intervals, or all of them for simulations of one run."""
        measures = (each for outcome in self.outcomes for each in outcome.measures.items())
        estimated = {name for name, measure in measures if measure.low is not None}
        is_seeded = any(outcome.seed is not None for outcome in self.outcomes)
        return estimated or set(self.all_measures if is_seeded else ())

    def values(self, measure: str) -> Floats:
        """Return a row for each case and a column for each replication; NaN where a run failed."""
        values = [outcome.measures.get(measure, _NO_VALUE).value for outcome in self.outcomes]
        return np.array(values).reshape(len(self.cases), -1)

    @functools.cached_property
    def means(self) -> dict[str, list[Measure]]:
        """Each case's mean over its replications, or the program's own estimate where there is one run."""
        if self.study.replications > 1:
            return {name: row_means(self.values(name)) for name in self.kept}
        return {
            name: [outcome.measures.get(name, _NO_VALUE) for outcome in self.outcomes] for name in self.kept
        }

    @functools.cached_property
    def runs(self) -> Table:
        """One tidy row for each run."""
        any_failed = any(outcome.error for outcome in self.outcomes)
        return table(
            {"case": outcome.case, "replication": outcome.replication}
            | ({"seed": outcome.seed} if self.random_measures else {})
            | self.cases[outcome.case - 1]
            | {name: outcome.measures.get(name) for name in self.kept}
            | ({"error": outcome.error} if any_failed else {})
            for outcome in self.outcomes
        )

    def columns(self, names: Sequence[str]) -> dict[str, list[Any]]:
        """Return columns of the runs that did not fail, with None for a value that is not finite."""
        rows = [row for row in self.runs if not row.get("error")]
        cells = {name: [row.get(name) for row in rows] for name in names}
        return {
            name: [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in column]
            for name, column in cells.items()
        }

    def case_table(self, measures: Sequence[str]) -> Table:
        """Return a row for each case."""
        return table(
            {"case": index + 1, **case, **{name: self.means[name][index] for name in measures}}
            for index, case in enumerate(self.cases)
        )

    @functools.cached_property
    def differences(self) -> dict[str, list[Measure]]:
        """Each case less the baseline, replication by replication, so that shared luck cancels."""
        with np.errstate(invalid="ignore"):
            values = {name: self.values(name) for name in self.analysed}
            return {
                name: row_means(without_noise(each - each[self.study.baseline - 1], each))
                for name, each in values.items()
            }

    def difference_table(self) -> Table:
        """Return a row for each case but the baseline."""
        return table(
            {"case": index + 1, **case, **{name: each[index] for name, each in self.differences.items()}}
            for index, case in enumerate(self.cases)
            if index + 1 != self.study.baseline
        )
