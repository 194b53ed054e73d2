"""A formula fitted to a table: coefficients, partial sums of squares, and predictions."""

import functools
import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from rmtools.files.errors import InputError, Problem
from rmtools.regression.coding import LARGEST, Coding, Columns, Reals, choose_coding, numbers
from rmtools.regression.formula import Formula, Term, term_label
from rmtools.regression.least_squares import Solution, solve
from rmtools.report.contents import Table, table
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure, student_quantile

_MOST_NAMED = 8


@dataclass(frozen=True)
class Regression:
    formula: Formula
    coding: Coding
    solution: Solution
    response: Floats
    total_squares: float
    """About the mean, or about zero where there is no intercept."""
    warnings: list[str]

    @property
    def residual_df(self) -> int:
        return len(self.response) - len(self.solution.kept)

    @functools.cached_property
    def residual_squares(self) -> float:
        return float(np.sum(self.solution.residuals**2)) if self.residual_df else 0.0

    @property
    def variance(self) -> float:
        return _ratio(self.residual_squares, self.residual_df)

    def measures(self, half_width: float | None = None) -> dict[str, Measure]:
        model_df = len(self.solution.kept) - self.formula.has_intercept
        explained = max(self.total_squares - self.residual_squares, 0.0)
        f, p = self._test(explained, model_df)
        steps = float(np.sum(np.diff(self.solution.residuals) ** 2))
        values = {
            "r_squared": _ratio(explained, self.total_squares),
            "residual_sd": math.sqrt(self.variance),
            "adjusted_r_squared": 1
            - _ratio(self.variance * (model_df + self.residual_df), self.total_squares),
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
        from scipy.special import stdtr

        labels = self.coding.labels
        errors = np.sqrt(np.sum(self.solution.root**2, axis=1) * self.variance).astype(float).tolist()
        estimates = self.solution.coefficients.astype(float).tolist()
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
        """Each term's sum of squares is what it adds when it is fitted last (type III)."""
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
        """The mean response at each row, and the half-width of its interval."""
        matrix = self.coding.matrix(data, rows)[:, self.solution.kept]
        spread = np.sqrt(np.sum((matrix @ self.solution.root) ** 2, axis=1) * self.variance)
        return (matrix @ self.solution.coefficients).astype(float), (self._quantile * spread).astype(float)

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
    data, warnings = _complete_rows(formula, data)
    coding = choose_coding(formula, data)
    response = numbers(formula.response, data, coding.precision)
    origin, offsets = _offsets(formula, data, response)
    matrix = coding.matrix(data, len(response))
    for label, size in zip(coding.labels, np.abs(matrix).max(axis=0), strict=True):
        if size and not 1 / LARGEST < size < LARGEST:
            raise InputError.of(f"{label} is too large or too small to fit; rescale it inside I()")
    solution = solve(matrix, offsets, intercept=formula.has_intercept)
    if solution.aliased:
        messages = _aliases(coding, solution, len(response))
        if not drop_aliased or not solution.kept:
            messages[-1] += "; take the aliased terms out of the formula"
            raise InputError(map(Problem, messages))
        warnings += [f"{message}; left out" for message in messages]
    solution.coefficients[0] += origin
    if len(solution.kept) == len(response):
        warnings.append("there are as many coefficients as rows, so nothing is left for tests or intervals")
    total = np.sum((offsets - offsets.mean() * formula.has_intercept) ** 2)
    return Regression(formula, coding, solution, response.astype(float), float(total), warnings)


def _complete_rows(formula: Formula, data: Columns) -> tuple[Columns, list[str]]:
    used = {name: data[name] for name in formula.columns}
    gaps = {
        name: [row for row, cell in enumerate(used[name]) if cell is None]
        for name in used
        if None in used[name]
    }
    left_out = set().union(*gaps.values())
    rows = len(used[formula.columns[0]])
    lacking = " or ".join(gaps)
    if len(left_out) == rows:
        raise InputError.of(f"every row lacks a value for {lacking}" if rows else "the table has no rows")
    if not left_out:
        return used, []
    kept = {name: [cell for row, cell in enumerate(used[name]) if row not in left_out] for name in used}
    return kept, [f"{len(left_out)} of {rows} rows have no value for {lacking}, and are left out"]


def _offsets(formula: Formula, data: Columns, response: Reals) -> tuple[Reals | float, Reals]:
    """The first response, and the others less it. In decimal, the digits that they share cost nothing."""
    if not (formula.has_intercept and formula.response.is_column) or response.dtype == np.float64:
        return 0.0, response
    exact = [Decimal(repr(cell)) for cell in data[formula.response.columns[0]]]
    return response[0], np.array([str(value - exact[0]) for value in exact], response.dtype)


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
