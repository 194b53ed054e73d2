"""Numbers and tables as people read them: the digits that mean something, and no others."""

import math
from typing import NamedTuple

from rmtools.files.errors import printable
from rmtools.files.numerals import settled
from rmtools.report.contents import Cell, ResultData, Table, columns
from rmtools.stochastic.estimates import Measure

_DIGITS = 6
_EXACT_DIGITS = 10
_SETTLED_DIGITS = 12
_PARTS = ("low", "high", "error_bound")


def label(name: str) -> str:
    return printable(name.replace("_", " "))


def format_number(value: float, digits: int = _DIGITS) -> str:
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "infinite" if value > 0 else "-infinite"
    if 0.99 < value < 1:
        # Close to 1, the digits that matter come after the nines.
        digits = min(max(digits, 3 - math.floor(math.log10(1 - value))), 16)
    value = _for_print(value, digits)
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"


def format_measure(measure: Measure) -> tuple[str, str]:
    """The value, and its interval or error bound. An estimate stops at two digits of its half-width."""
    if measure.error_bound is not None:
        bound = f"error below {measure.error_bound:.1e}" if measure.error_bound else ""
        return format_number(measure.value, _EXACT_DIGITS), bound
    if measure.low is None or measure.high is None or math.isnan(measure.half_width):
        return format_number(measure.value), ""
    numbers = (measure.value, measure.low, measure.high)
    half_width = settled(measure.half_width, _DIGITS)
    decimals = 1 - math.floor(math.log10(half_width)) if 0 < half_width < math.inf else 99
    if decimals > 9 or not all(abs(number) < 1e15 for number in numbers):
        value, low, high = map(format_number, numbers)
    else:
        value, low, high = (
            f"{_for_print(number, len(str(int(number))) + decimals):z,.{max(decimals, 0)}f}"
            for number in numbers
        )
    return value, f"{low} to {high}"


def _for_print(value: float, digits: int) -> float:
    """Return the value settled, and a shade further from 0, so that a tie rounds as it would on paper."""
    if digits > _SETTLED_DIGITS or not value:
        return value
    value = settled(value, max(_SETTLED_DIGITS, digits + 2))
    return math.nextafter(value, math.copysign(math.inf, value))


def format_cell(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format_number(cell)
    return "" if cell is None else printable(str(cell))


class Column(NamedTuple):
    heading: str
    cells: list[str]
    is_numeric: bool


def format_table(rows: Table) -> list[Column]:
    """A table for reading. An interval joins its value; error bounds and empty columns are left out."""
    names = columns(rows)
    joined = {f"{name}_{part}" for name in names for part in _PARTS}
    return [
        Column(
            label(name),
            [_cell_with_interval(row, name) for row in rows],
            not any(isinstance(row.get(name), str | bool) for row in rows),
        )
        for name in names
        if name not in joined and not all(_is_missing(row.get(name)) for row in rows)
    ]


def _is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def answered(result: ResultData) -> dict[str, Measure]:
    """The measures that this run could give."""
    given = {name: measure for name, measure in result.measures.items() if not math.isnan(measure.value)}
    return {name: measure for name, measure in given.items() if name not in result.synonyms}


def _cell_with_interval(row: dict[str, Cell], name: str) -> str:
    value, low, high, bound = row.get(name), *(row.get(f"{name}_{part}") for part in _PARTS)
    if isinstance(value, float) and isinstance(low, float) and isinstance(high, float):
        text, interval = format_measure(Measure(value, low, high))
        return f"{text} ({interval})" if interval else text
    if isinstance(value, float) and bound is not None:
        return format_number(value, _EXACT_DIGITS)
    return format_cell(value)


def conditions(result: ResultData) -> list[str]:
    """How the result was come by: its rules, runs and seed, where it has them."""
    return [
        *([f"{result.rules} rules"] if result.rules else []),
        *([f"{result.runs:,} run{'s' * (result.runs != 1)}"] if result.runs else []),
        *([f"seed {result.seed}"] if result.seed is not None else []),
    ]
