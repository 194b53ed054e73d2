"""A formula fitted to a table: coefficients, partial sums of squares, and predictions."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from rmtools.files.errors import InputError, Problem
from rmtools.regression.coding import (
    LARGEST,
    Arrays,
    Coding,
    Columns,
    ModelMatrix,
    as_arrays,
    choose_coding,
    numbers,
)
from rmtools.regression.formula import Formula, Term, term_label
from rmtools.regression.least_squares import Solution, solve
from rmtools.report.contents import Table, table
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, student_quantile

_MOST_NAMED = 8


@dataclass(frozen=True)
class Regression:
    """An ordinary least-squares fit, and its tests."""

    formula: Formula
    coding: Coding
    solution: Solution
    response: Floats
    warnings: list[str]

    @property
    def residual_df(self) -> int:
        """The residual degrees of freedom."""
        return len(self.response) - len(self.solution.kept)

    @functools.cached_property
    def residual_squares(self) -> float:
        """The residual sum of squares."""
        return float(np.sum(self.solution.residuals**2)) if self.residual_df else 0.0

    @property
    def variance(self) -> float:
        """The residual mean square."""
        return _ratio(self.residual_squares, self.residual_df)

    def measures(self, half_width: float | None = None) -> dict[str, Measure]:
        """Return the measures of the whole fit, and with `half_width` the runs needed for it."""
        model_df = len(self.solution.kept) - self.formula.has_intercept
        explained = self.solution.explained_squares
        total = explained + self.residual_squares
        f, p = self._test(explained, model_df)
        steps = float(np.sum(np.diff(self.solution.residuals) ** 2))
        values = {
            "r_squared": _ratio(explained, total),
            "residual_sd": math.sqrt(self.variance),
            "adjusted_r_squared": 1 - _ratio(self.variance * (model_df + self.residual_df), total),
            "f": f,
            "p": p,
            "durbin_watson": _ratio(steps, self.residual_squares),
            "observations": len(self.response),
            "residual_df": self.residual_df,
        }
        if half_width is not None:
            # Stein's two-stage rule, with these rows as the first stage.
            ratio = self._quantile * math.sqrt(self.variance) / half_width
            values["runs_needed"] = max(math.ceil(ratio * ratio), 1) if ratio < LARGEST else math.nan
        return {name: Measure(value) for name, value in values.items()}

    @functools.cached_property
    def coefficients(self) -> Table:
        """The table of estimates, with their intervals and t tests."""
        from scipy.special import stdtr

        labels = self.coding.labels
        errors = np.sqrt(np.sum(self.solution.root**2, axis=1) * self.variance).tolist()
        estimates = self.solution.coefficients.tolist()
        return table(
            {
                "term": labels[column],
                "estimate": estimate,
                "standard_error": error,
                "low": estimate - self._quantile * error,
                "high": estimate + self._quantile * error,
                "t": _ratio(estimate, error),
                "p": 2 * stdtr(self.residual_df, -abs(_ratio(estimate, error))),
            }
            for column, estimate, error in zip(self.solution.kept, estimates, errors, strict=True)
        )

    @functools.cached_property
    def anova(self) -> Table:
        """The analysis of variance. A term's sum of squares is what it adds when fitted last (type III)."""
        positions: dict[Term, list[int]] = {}
        for position, column in enumerate(self.solution.kept):
            positions.setdefault(self.coding.columns[column][0], []).append(position)
        rows: list[tuple[str, int, float, float | None, float | None]] = []
        for term, columns in positions.items():
            squares = self.solution.partial_squares(columns)
            rows.append((term_label(term), len(columns), squares, *self._test(squares, len(columns))))
        rows.append(("residual", self.residual_df, self.residual_squares, None, None))
        return table(
            {
                "term": term,
                "df": df,
                "sum_of_squares": squares,
                "mean_square": _ratio(squares, df),
                "f": f,
                "p": p,
            }
            for term, df, squares, f, p in rows
        )

    def predict(self, data: Columns, rows: int) -> tuple[Floats, Floats]:
        """Return the mean response at each row, and the half-width of its interval."""
        means, leverages = self.solution.predict(ModelMatrix(self.coding, as_arrays(data), rows))
        return means, self._quantile * np.sqrt(leverages * self.variance)

    @functools.cached_property
    def _quantile(self) -> float:
        return student_quantile(self.residual_df)

    def _test(self, squares: float, df: int) -> tuple[float, float]:
        from scipy.special import fdtrc

        f = _ratio(squares, df * self.variance)
        return f, float(fdtrc(df, self.residual_df, f))


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else math.nan


def regress(formula: Formula, data: Columns, *, drop_aliased: bool = False) -> Regression:
    """Fit a formula to the rows that have all its columns."""
    complete, warnings = _complete_rows(as_arrays({name: data[name] for name in formula.columns}))
    coding = choose_coding(formula, complete)
    response = numbers(formula.response, complete)
    count = response.shape[0]
    matrix = ModelMatrix(coding, complete, count)
    for label, size in zip(coding.labels, matrix.largest(), strict=True):
        if size and not 1 / LARGEST < size < LARGEST:
            raise InputError.of(f"{label} is too large or too small to fit; rescale it inside I()")
    solution = solve(matrix, response, intercept=formula.has_intercept)
    if solution.aliased:
        messages = _aliases(coding, solution, count)
        if not drop_aliased or not solution.kept:
            messages[-1] += "; take the aliased terms out of the formula"
            raise InputError(map(Problem, messages))
        warnings += [f"{message}; left out" for message in messages]
    if len(solution.kept) == count:
        warnings.append("there are as many coefficients as rows, so nothing is left for tests or intervals")
    return Regression(formula, coding, solution, response.high, warnings)


def _complete_rows(data: Arrays) -> tuple[Arrays, list[str]]:
    """Return the rows that have no gap, and a warning if there are others."""
    gaps = {
        name: np.equal(cells, np.array(None)) if cells.dtype == object else np.isnan(cells)
        for name, cells in data.items()
    }
    left_out = functools.reduce(np.logical_or, gaps.values())
    rows, lacking = len(left_out), " or ".join(name for name in gaps if gaps[name].any())
    if left_out.all():
        raise InputError.of(f"every row lacks a value for {lacking}" if rows else "the table has no rows")
    if not lacking:
        return data, []
    kept = as_arrays({name: cells[~left_out] for name, cells in data.items()})
    return kept, [f"{left_out.sum()} of {rows} rows have no value for {lacking}, and are left out"]


def _aliases(coding: Coding, solution: Solution, rows: int) -> list[str]:
    explained: dict[str, dict[str, None]] = {}
    for column, others in solution.aliased.items():
        names = explained.setdefault(term_label(coding.columns[column][0]), {})
        names.update(dict.fromkeys(term_label(coding.columns[other][0]) for other in others))
    messages = []
    if len(coding.columns) > rows:
        messages.append(f"{rows} rows cannot fit {len(coding.columns)} coefficients, so some are aliased")
    for term, names in explained.items():
        partners = [name for name in names if name != term]
        shown = ", ".join(partners[:_MOST_NAMED]) + (" and others" if len(partners) > _MOST_NAMED else "")
        cause = "some combination of its levels has no row" if names else "it is zero in every row"
        messages.append(f"{term} is aliased with {shown}" if shown else f"{term} is aliased: {cause}")
    return messages
