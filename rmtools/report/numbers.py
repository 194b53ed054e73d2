"""Numbers and tables as people read them: the digits that mean something, and no others."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from rmtools.files.errors import printable
from rmtools.files.numerals import settled
from rmtools.report.contents import Cell, ResultData, Table, columns
from rmtools.stochastic.estimates import Measure

_DIGITS = 6
DRIVER_DIGITS = 4
"""For simulated figures that have no interval, and for numbers that are written with an exponent."""
_SETTLED_DIGITS = 12
_COMPLEMENTS = {"reliability": "unreliability", "availability": "unavailability"}
_PRINTED_ONE = re.compile(r"(?:RELIABILITY|AVAILABILITY).*?(?<![\d.])1\.(0{4,})(?![\dE])", re.IGNORECASE)
_PARTS = ("low", "high", "error_bound")


def format_number(value: float, digits: int = _DIGITS) -> str:
    """Return a number to so many significant digits. A large one is whole, with separators."""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else "infinite" if value > 0 else "-infinite"
    if 0 < abs(value) < 1e-4:
        digits = min(digits, DRIVER_DIGITS)
    elif 0.99 < value < 1:
        # Close to 1, the digits that matter come after the nines. Past the fourteenth they are rounding.
        digits = min(max(digits, 3 - math.floor(math.log10(1 - value))), 14)
    value = _for_print(value, digits)
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value + 0.0:,.{digits}g}"


def format_measure(measure: Measure, digits: int | None = None) -> tuple[str, str]:
    """Return the value, and its interval or bounds. An estimate stops at two digits of its half-width."""
    if measure.error_bound is not None:
        return format_number(measure.value), _bounds(measure, measure.error_bound)
    if measure.low is None or measure.high is None or math.isnan(measure.half_width):
        return format_number(measure.value, digits or _DIGITS), ""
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


def format_named(result: ResultData, name: str) -> tuple[str, str]:
    """Return a result's measure and its interval, in the digits that its program asks for."""
    measure = result.measures[name]
    if name in result.wording.whole and measure.low is not None and measure.high is not None:
        low, high = format_number(measure.low), format_number(measure.high)
        return format_number(measure.value), f"{low} to {high}" * (low != high)
    return format_measure(measure, result.wording.digits)


def _bounds(measure: Measure, bound: float) -> str:
    """Return the limits of a numerical solution, or nothing if they cannot change a digit that is shown."""
    scale = min(abs(measure.value), max(abs(1 - measure.value), 1e-6))
    if bound <= 1e-6 * scale or bound < 1e-20:
        return ""
    if measure.low is None or measure.high is None:
        return f"error below {bound:.1e}"
    return f"between {format_number(measure.low)} and {format_number(measure.high)}"


def _for_print(value: float, digits: int) -> float:
    """Return the value settled, and a shade further from 0, so that a tie rounds as it would on paper."""
    if digits > _SETTLED_DIGITS or not value:
        return value
    value = settled(value, max(_SETTLED_DIGITS, digits + 2))
    return math.nextafter(value, math.copysign(math.inf, value))


def format_cell(cell: Cell, digits: int = _DIGITS) -> str:
    """Return a cell of a table as text."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format_number(cell, digits)
    return "" if cell is None else printable(str(cell))


def shortened(text: str, most: int) -> str:
    """Return the text within a length. Names often differ only at the end, so a long one loses its middle."""
    if len(text) > most:
        text = text[: most - 1 - most // 3] + "\N{HORIZONTAL ELLIPSIS}" + text[-(most // 3) :]
    return printable(text)


class Column(NamedTuple):
    """A column of a table, as text."""

    heading: str
    cells: list[str]
    is_numeric: bool


def format_table(rows: Table, result: ResultData, digits: int | None = None, table: str = "") -> list[Column]:
    """Return a table for reading. An interval joins its value; empty columns are left out."""
    rows = [
        row | {"measure": result.measure_label(str(row["measure"]))} if "measure" in row else row
        for row in rows
    ]
    names = columns(rows)
    joined = {f"{name}_{part}" for name in names for part in _PARTS}
    return [
        Column(
            result.column_label(name, table),
            [_cell_with_interval(row, name, digits or result.wording.digits or _DIGITS) for row in rows],
            not any(isinstance(row.get(name), str | bool) for row in rows),
        )
        for name in names
        if name not in joined and not all(_is_missing(row.get(name)) for row in rows)
    ]


def _is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def _cell_with_interval(row: dict[str, Cell], name: str, digits: int) -> str:
    value, low, high, bound = row.get(name), *(row.get(f"{name}_{part}") for part in _PARTS)
    if isinstance(value, float) and isinstance(low, float) and isinstance(high, float):
        text, interval = format_measure(
            Measure(value, low, high, bound if isinstance(bound, float) else None)
        )
        return f"{text} ({interval})" if interval else text
    return format_cell(value, digits)


def conditions(result: ResultData) -> list[str]:
    """Return how the result was come by: its rules, runs and seed, where it has them."""
    return [
        *([f"{result.rules} rules"] if result.rules else []),
        *([f"{result.runs:,} run{'s' * (result.runs != 1)}"] if result.runs else []),
        *([f"seed {result.seed}"] if result.seed is not None else []),
    ]


def hidden_figures(result: ResultData, listing: str) -> Iterator[str]:
    """Yield a line for each reliability or availability that is below 1, but that a listing prints as 1."""
    decimals = [len(zeros) for zeros in _PRINTED_ONE.findall(listing)]
    if not decimals:
        return
    for name, opposite in _COMPLEMENTS.items():
        if name in result.measures:
            lost = result.measures.get(opposite) or Measure(1 - result.measures[name].value)
            if 0 < lost.value <= 0.5 * 10.0 ** -min(decimals):
                figure = format_number(lost.value, DRIVER_DIGITS)
                yield f"the listing rounds the {name} to 1; the {opposite} is {figure}"
