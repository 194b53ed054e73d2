"""From terms and a table's columns to the columns of numbers that are fitted.

A category is coded so that its effects sum to zero. Partial sums of squares then test what an analysis of
variance means them to, whether or not the data are balanced.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmtools.files.errors import InputError, over_limit, quoted
from rmtools.regression.expressions import evaluate
from rmtools.regression.formula import MOST_COEFFICIENTS, Formula, Term, Variable, term_label

Columns = Mapping[str, Sequence[Any]]
"""Each column's cells by its name: numbers, words, or None where a cell is empty."""
Reals = NDArray[np.floating[Any]]

LARGEST = 1e140
"""Sums of squares of such numbers are still finite as doubles."""
_MOST_CELLS = 60_000_000
# Up to this many operations a fit is made in extended precision, which takes about a second.
_EXTENDED_WORK = 5e7
_COST_OF_A_CELL = 20


class Part(NamedTuple):
    """One variable's share of a fitted column: its value, a level's indicator, or a level's contrast."""

    variable: Variable
    level: int | None = None
    contrast: bool = False


@dataclass(frozen=True)
class Coding:
    levels: Mapping[Variable, Sequence[Any]]
    """Of each variable that is a category."""
    columns: Sequence[tuple[Term, Sequence[Part]]]
    precision: type[np.floating[Any]]

    @property
    def labels(self) -> list[str]:
        return [":".join(map(self._label, parts)) or "intercept" for _, parts in self.columns]

    def _label(self, part: Part) -> str:
        if part.level is None:
            return part.variable.label
        level = self.levels[part.variable][part.level]
        return f"{part.variable.label}[{level if isinstance(level, str) else format(level, '.12g')}]"

    def matrix(self, data: Columns, rows: int) -> Reals:
        """A category that `data` lacks is averaged over its levels."""
        used = {part.variable for _, parts in self.columns for part in parts}
        values = {variable: self._values(variable, data) for variable in used}
        matrix = np.ones((rows, len(self.columns)), self.precision, order="F")
        for column, (_, parts) in zip(matrix.T, self.columns, strict=True):
            for variable, level, contrast in parts:
                value = values[variable]
                if value is None:
                    column *= 0 if contrast else 1 / len(self.levels[variable])
                elif level is None:
                    column *= value
                else:
                    column *= (value == level).astype(int) - (contrast & (value == 0))
        return matrix

    def _values(self, variable: Variable, data: Columns) -> NDArray[Any] | None:
        if variable not in self.levels:
            return numbers(variable, data, self.precision)
        cells = data.get(variable.columns[0])
        if cells is None:
            return None
        positions = {level: position for position, level in enumerate(self.levels[variable])}
        if unseen := [cell for cell in cells if cell not in positions]:
            raise InputError.of(f"{variable.label} was not fitted at the level {quoted(unseen[0])}")
        return np.array([positions[cell] for cell in cells])


def _has_words(cells: Sequence[Any]) -> bool:
    return str in set(map(type, cells))


def numbers(variable: Variable, data: Columns, precision: type[np.floating[Any]]) -> Reals:
    def column(name: str) -> Reals:
        if _has_words(data[name]):
            word = next(cell for cell in data[name] if isinstance(cell, str))
            raise InputError.of(f"{variable.label} needs numbers, but {name} holds {quoted(word)}")
        # Through its shortest spelling, 0.1 gains the digits that a double lacks.
        return np.array(data[name] if precision is np.float64 else [*map(repr, data[name])], precision)

    values: Reals = evaluate(variable.expression, column)
    for row in np.flatnonzero(~(np.abs(values) < LARGEST))[:1]:
        where = ", ".join(f"{name} is {data[name][row]:g}" for name in dict.fromkeys(variable.columns))
        raise InputError.of(f"{variable.label} is undefined or too large where {where}")
    return values


def choose_coding(formula: Formula, data: Columns) -> Coding:
    levels = {
        variable: _levels(variable, data[variable.columns[0]])
        for variable in formula.predictors
        if variable.category or (variable.is_column and _has_words(data[variable.columns[0]]))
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
    is_small = cells * max(len(columns), _COST_OF_A_CELL) <= _EXTENDED_WORK
    return Coding(levels, columns, np.longdouble if is_small else np.float64)


def _levels(variable: Variable, cells: Sequence[Any]) -> list[Any]:
    """Numbers in rising order, and words in the order in which they first appear."""
    levels = list(dict.fromkeys(cells))
    if len(levels) < 2:
        raise InputError.of(f"{variable.label} has only one level, so it is aliased with the intercept")
    return levels if _has_words(levels) else sorted(levels)


def _term_columns(
    term: Term, levels: Mapping[Variable, Sequence[Any]], spanned: set[frozenset[Variable]]
) -> Iterator[tuple[Part, ...]]:
    """A term spans a contrast for each subset of its categories. It gets those that no simpler term has."""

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
