"""A table and a formula to a result."""

import math
import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rmtools.files.errors import InputError, Place, Problem
from rmtools.files.tables.columns import Column
from rmtools.files.tables.sheet import Sheet
from rmtools.regression.coding import Columns
from rmtools.regression.formula import Formula, parse_formula
from rmtools.regression.ols import Regression, regress
from rmtools.report.figures import Bars, Chart, Figure, Series
from rmtools.report.result import Result
from rmtools.report.summary import write_summary
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import Measure

_MISSING = frozenset({"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan"})
_MOST_POINTS = 2000


def fit(sheet: Sheet, text: str, *, half_width: float | None = None, drop_aliased: bool = False) -> Result:
    """Fit the formula in `text` to a table."""
    if half_width is not None and not 0 < half_width < math.inf:
        raise InputError.of(f"--half-width: found {half_width:g}, expected a finite number above 0")
    formula = parse_formula(text, list(dict.fromkeys(column.heading for column in sheet.columns)))
    data = _read_columns(sheet, formula)
    try:
        regression = regress(formula, data, drop_aliased=drop_aliased)
    except InputError as error:
        raise InputError(replace(problem, place=Place(sheet.file)) for problem in error.problems) from None
    result = Result(
        program="fit",
        warnings=regression.warnings,
        measures=regression.measures(half_width),
        tables={"coefficients": regression.coefficients, "anova": regression.anova},
        main_table="coefficients",
        summary_tables=["anova"],
        notes=list(_explanations(regression)),
        figure_data=lambda: dict(_figures(regression)),
    ).warned(sheet.warnings)
    return replace(result, listing=lambda: write_summary(result, dict.fromkeys(result.tables, sys.maxsize)))


def _read_columns(sheet: Sheet, formula: Formula) -> Columns:
    categories = {variable.columns[0] for variable in formula.predictors if variable.category}
    data, problems = {}, list[Problem]()
    for name in formula.columns:
        try:
            data[name] = _cells(sheet.column(name), is_category=name in categories)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return data


def _cells(column: Column, *, is_category: bool) -> Floats | list[str | None]:
    """One mistyped number must not turn its column into categories: only C() or a column of words does."""
    if column.has_numbers and (column.is_numeric or not is_category):
        return column.array(_MISSING)
    return [None if text in _MISSING else text for text in column.texts()]


def _explanations(regression: Regression) -> Iterator[str]:
    """Yield what a reader needs to know in order not to misread the tables."""
    yield f"Formula: {regression.formula.text}"
    yield "Sums of squares are partial: each term is tested as if it were fitted last."
    if any(part.contrast for _, parts in regression.coding.columns for part in parts):
        yield "A category's effects sum to zero, so the first level's is minus the sum of the others'."
    if not regression.formula.has_intercept:
        yield "With no intercept, R squared and F compare the fit with zero, not with the mean."


def _figures(regression: Regression) -> Iterator[tuple[str, Figure]]:
    name = regression.formula.response.label
    terms = regression.anova[regression.formula.has_intercept : -1]
    if len(terms) > 1:
        bars = [(str(row["term"]), Measure(float(row["sum_of_squares"] or 0))) for row in terms]
        bars.sort(key=lambda bar: -bar[1].value)
        yield "terms", Bars(f"What explains {name}", "partial sum of squares", bars)
    count = len(regression.response)
    rows = np.arange(0, count, math.ceil(count / _MOST_POINTS))
    observed, residuals = regression.response[rows], regression.solution.residuals[rows]
    fitted, ends = observed - residuals, [float(observed.min()), float(observed.max())]
    axis, equal = f"fitted {name}", Series("equal", ends, ends)
    yield "fit", Chart("Observed against fitted", axis, name, [_points(fitted, observed), equal])
    yield "residuals", Chart("Residuals against fitted", axis, "residual", [_points(fitted, residuals)])
    yield (
        "residuals_by_row",
        Chart("Residuals in order", "row", "residual", [_points(rows.astype(float) + 1, residuals)]),
    )


def _points(x: Floats, y: Floats) -> Series:
    return Series("rows", x.tolist(), y.tolist(), style="points")
