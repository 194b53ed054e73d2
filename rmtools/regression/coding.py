"""From terms and a table's columns to the columns of numbers that are fitted.

A category is coded so that its effects sum to zero. Partial sums of squares then test what an analysis of
variance means them to, whether or not the data are balanced.
"""

import functools
import itertools
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmtools.files.errors import InputError, over_limit, quoted
from rmtools.regression.double_double import DoubleDouble, blocks
from rmtools.regression.expressions import evaluate
from rmtools.regression.formula import MOST_COEFFICIENTS, Formula, Term, Variable, term_label

Columns = Mapping[str, Sequence[Any] | NDArray[Any]]
"""Each column's cells by its name: numbers, words, or None or NaN where a cell is empty."""
Arrays = Mapping[str, NDArray[Any]]
"""The same as arrays: of floats, or of objects where a column has words."""

LARGEST = 1e140
"""Sums of squares of such numbers are still finite as doubles."""
_MOST_CELLS = 60_000_000


class Part(NamedTuple):
    """One variable's share of a fitted column: its value, a level's indicator, or a level's contrast."""

    variable: Variable
    level: int | None = None
    contrast: bool = False


@dataclass(frozen=True)
class Coding:
    """The columns of a model matrix, as products of parts."""

    levels: Mapping[Variable, Sequence[Any]]
    """The levels of each variable that is a category."""
    columns: Sequence[tuple[Term, Sequence[Part]]]

    @property
    def labels(self) -> list[str]:
        """The name of each column."""
        return [":".join(map(self._label, parts)) or "intercept" for _, parts in self.columns]

    def _label(self, part: Part) -> str:
        if part.level is None:
            return part.variable.label
        level = self.levels[part.variable][part.level]
        return f"{part.variable.label}[{level if isinstance(level, str) else format(level, '.12g')}]"


class ModelMatrix:
    """The fitted columns for some data, made a block of rows at a time so that the whole is never held.

    A category that the data lack is averaged over its levels.
    """

    def __init__(self, coding: Coding, data: Arrays, rows: int) -> None:
        self.shape = (rows, len(coding.columns))
        self._coding = coding
        used = dict.fromkeys(part.variable for _, parts in coding.columns for part in parts)
        self._numbers = {each: numbers(each, data) for each in used if each not in coding.levels}
        self._codes = {
            each: _codes(each, coding.levels[each], data[each.columns[0]])
            for each in used
            if each in coding.levels and each.columns[0] in data
        }

    def largest(self) -> list[float]:
        """Return the greatest magnitude in each column."""
        if any(len(parts) > 1 for _, parts in self._coding.columns):
            with np.errstate(all="ignore"):
                sizes = [np.abs(self[rows].high).max(axis=0) for rows in blocks(self.shape[0])]
            return [*np.max(sizes, axis=0)]
        own = {each: max(values.high.max(), -values.high.min()) for each, values in self._numbers.items()}
        return [own.get(parts[0].variable, 1.0) if parts else 1.0 for _, parts in self._coding.columns]

    def __getitem__(self, rows: slice) -> DoubleDouble:
        block = DoubleDouble.of(np.ones((rows.stop - rows.start, self.shape[1]), order="F"))
        for index, (_, parts) in enumerate(self._coding.columns):
            if not parts:
                continue
            factors = [self._numbers[part.variable][rows] for part in parts if part.level is None]
            column = functools.reduce(operator.mul, factors) if factors else block[:, index]
            for variable, level, contrast in parts:
                if variable in self._codes:
                    codes = self._codes[variable][rows]
                    column = column.scaled((codes == level).astype(float) - (contrast & (codes == 0)))
                elif level is not None:
                    column *= DoubleDouble.of(0 if contrast else 1 / len(self._coding.levels[variable]))
            block[:, index] = column
        return block


def as_arrays(data: Columns) -> Arrays:
    """Return each column as an array."""

    def as_array(cells: Sequence[Any] | NDArray[Any]) -> NDArray[Any]:
        is_numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf"
        if is_numeric or not any(isinstance(cell, str) for cell in cells):
            return np.asarray(cells, float)
        return np.array(list(cells), object)

    return {name: as_array(cells) for name, cells in data.items()}


def _codes(variable: Variable, levels: Sequence[Any], cells: NDArray[Any]) -> NDArray[np.int32]:
    """Return the position of each cell among the levels."""
    positions = {level: position for position, level in enumerate(levels)}
    codes = np.empty(len(cells), np.int32)
    try:
        for rows in blocks(len(cells)):
            codes[rows] = [*map(positions.__getitem__, cells[rows].tolist())]
    except KeyError as unseen:
        raise InputError.of(
            f"{variable.label} was not fitted at the level {quoted(unseen.args[0])}"
        ) from None
    return codes


def numbers(variable: Variable, data: Arrays) -> DoubleDouble:
    """Return a numeric variable's value in each row."""
    cells = {name: data[name] for name in variable.columns}
    for name, column in cells.items():
        if column.dtype == object:
            word = next(cell for cell in column if isinstance(cell, str))
            raise InputError.of(f"{variable.label} needs numbers, but {name} holds {quoted(word)}")

    def block(rows: slice) -> DoubleDouble:
        return evaluate(variable.expression, lambda name: DoubleDouble.of_decimals(cells[name][rows]))

    first = data[variable.columns[0]]
    if variable.is_column and all((first[rows] == np.rint(first[rows])).all() for rows in blocks(len(first))):
        # Whole numbers are exact already, and a copy of a long column would double its memory.
        values = DoubleDouble(first, np.broadcast_to(0.0, first.shape))
    else:
        values = DoubleDouble.of(np.empty(len(first)))
        for rows in blocks(len(first)):
            values[rows] = block(rows)
    for row in np.flatnonzero(~(np.abs(values.high) < LARGEST))[:1]:
        where = ", ".join(f"{name} is {column[row]:g}" for name, column in cells.items())
        raise InputError.of(f"{variable.label} is undefined or too large where {where}")
    return values


def choose_coding(formula: Formula, data: Arrays) -> Coding:
    """Return the columns that a formula's terms need for these data."""
    levels = {
        variable: _levels(variable, data[variable.columns[0]])
        for variable in formula.predictors
        if variable.category or (variable.is_column and data[variable.columns[0]].dtype == object)
    }
    spanned: set[frozenset[Variable]] = set()
    coded: dict[Term, list[tuple[Part, ...]]] = {}
    room = MOST_COEFFICIENTS
    for term in sorted(formula.terms, key=len):
        coded[term] = list(itertools.islice(_term_columns(term, levels, spanned), room + 1))
        if (room := room - len(coded[term])) < 0:
            raise InputError.of(
                over_limit(f"with {term_label(term)} the fit is", MOST_COEFFICIENTS, "coefficients")
            )
    columns = [(term, parts) for term in formula.terms for parts in coded[term]]
    cells = len(data[formula.response.columns[0]]) * len(columns)
    if cells > _MOST_CELLS:
        raise InputError.of(over_limit(f"rows times coefficients is {cells:,},", _MOST_CELLS))
    return Coding(levels, columns)


def _levels(variable: Variable, cells: NDArray[Any]) -> list[Any]:
    """Return numbers in rising order, and words in the order in which they first appear."""
    levels: list[Any] = list(dict.fromkeys(cells)) if cells.dtype == object else np.unique(cells).tolist()
    if len(levels) < 2:
        raise InputError.of(f"{variable.label} has only one level, so it is aliased with the intercept")
    return levels


def _term_columns(
    term: Term, levels: Mapping[Variable, Sequence[Any]], spanned: set[frozenset[Variable]]
) -> Iterator[tuple[Part, ...]]:
    """Yield a term's columns: a contrast for each subset of its categories that no simpler term spans."""

    def block(variables: frozenset[Variable], indicators: set[Variable]) -> Iterator[tuple[Part, ...]]:
        def parts(variable: Variable) -> list[Part]:
            if variable not in levels:
                return [Part(variable)]
            contrast = variable not in indicators
            return [Part(variable, level, contrast) for level in range(contrast, len(levels[variable]))]

        return itertools.product(*(parts(variable) for variable in term if variable in variables))

    whole = frozenset(term)
    categories = [variable for variable in term if variable in levels]
    subsets = (
        whole.difference(dropped)
        for size in range(len(categories), -1, -1)
        for dropped in itertools.combinations(categories, size)
    )
    missing = [subset for subset in subsets if subset not in spanned]
    spanned.update(missing)
    # Where it spans the same, a column for each level reads better: a mean for each group, or a slope.
    indicators = {variable for variable in categories if whole - {variable} in missing}
    if len(missing) == 2 ** len(indicators):
        yield from block(whole, indicators)
    else:
        for subset in missing:
            yield from block(subset, set())
