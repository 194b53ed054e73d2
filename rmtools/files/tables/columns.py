"""One column's cells as text or as numbers.

A number that can be read two ways, such as `1,234`, is refused unless `--decimal`, the rest of its column or
the rest of the table shows which mark is the decimal one.
"""

import math
import re
import unicodedata
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from rmtools.files.errors import InputError, Place, Problem, quoted
from rmtools.files.numerals import Mark, readings
from rmtools.files.tables.grid import BREAK, Cells, Entry, Grid, Shown, letters, text_of
from rmtools.files.tables.plain_numbers import is_plain, plain_values
from rmtools.files.tables.scales import parse_scale

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Values = NDArray[np.float64]

_BLANK = re.compile(
    r"[$€£]? ?[-\u2010-\u2015\u2212]{1,3} ?€?|n[/.]?a\.?|none|nil|null|not applicable", re.IGNORECASE
)
_EXPONENT = "(?:[eE][-+]?[0-9]{1,2})?+"
_SIGNS: dict[Mark, str] = {"point": r"\.", "comma": ","}
# A bare number is one that `float` reads, once its decimal mark is a point.
_NUMBERS = {mark: rf"-?[0-9]{{1,30}}+(?:{sign}[0-9]++)?+{_EXPONENT}\0" for mark, sign in _SIGNS.items()}
_BARE = {mark: re.compile(rf"\0{number}") for mark, number in _NUMBERS.items()}
_NOT_BARE = {mark: re.compile(rf"\0(?!{number})([^\0]++)") for mark, number in _NUMBERS.items()}
# Only before exactly three digits could a mark separate thousands.
_SURE = {
    mark: re.compile(rf"\0-?(?![1-9][0-9]{{0,2}}{sign}[0-9]{{3}}\0)[0-9]{{1,30}}+{sign}[0-9]++{_EXPONENT}\0")
    for mark, sign in _SIGNS.items()
}
_NUMERAL_START = re.compile(r"(?:[A-Z]{2,3})?\W{0,4}[0-9]")
_WITH_WORDS = re.compile(r"(.*?[0-9])\s*((?![eE][-+]?[0-9])(?:[^\W\d]|/).*)")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")
_SAMPLE = 20_000
_MOST_PROBLEMS = 200


class Numeral(NamedTuple):
    """A cell's value under each decimal mark that makes sense of it, and the unit that follows it."""

    values: dict[Mark, float]
    unit: str = ""


def is_blank(text: str) -> bool:
    """Return whether a cell says that it has no value, by a dash or by words such as N/A."""
    return bool(_BLANK.fullmatch(text))


def numeral(text: str) -> Numeral:
    """Return the readings of a cell, which are none if it is no number. A clock's unit is `:`."""
    if not _NUMERAL_START.match(text):
        return Numeral({})
    if values := readings(text):
        return Numeral(values, "%" if "%" in text else "")
    if clock := _CLOCK.fullmatch(text):
        hours = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        return Numeral({"point": hours, "comma": hours}, ":")
    if len(text) < 60 and (parts := _WITH_WORDS.fullmatch(text)):
        unit = "".join(sign for sign in parts[1] if unicodedata.category(sign) == "Sc") + parts[2]
        if parse_scale(unit):
            return Numeral(readings(parts[1]), unit)
    return Numeral({})


def is_number(entry: Entry) -> bool:
    """Return whether a cell is a number, with or without a unit."""
    return not isinstance(entry, str) or bool(numeral(entry).values)


@dataclass
class Body:
    """What the columns of a table share."""

    grid: Grid
    lines: Sequence[int]
    decimal: Mark | None
    columns: list["Column"] = field(default_factory=list)

    @cached_property
    def marks(self) -> set[Mark]:
        """The decimal marks that some cell of a column of numbers can only be read with."""
        return {mark for column in self.columns if column.is_mostly_numbers for mark in column.marks}


class Column:
    """The cells under one heading. Rows count from 0, under the header."""

    def __init__(self, body: Body, index: int, heading: str, cells: Cells) -> None:
        self._body = body
        self.index = index
        self.heading = heading
        self.cells = cells

    @property
    def is_hidden(self) -> bool:
        """Whether the workbook hides it."""
        return self.index in self._body.grid.hidden_columns

    @property
    def is_empty(self) -> bool:
        """Whether no cell holds anything."""
        return not self.cells.numbers and len(self.cells.text) == len(self._body.lines) + 1

    def place(self, row: int) -> Place:
        """Return the place of a cell."""
        return self._body.grid.place(self._body.lines[row], f"column {' '.join(self.heading.split())}")

    def shown(self) -> list[str]:
        """Return the cells as they are displayed, with any formula that has no value."""
        if self.cells.numbers or f"{BREAK}'" in self.cells.text or f"{BREAK}=" in self.cells.text:
            return list(map(text_of, self.cells.entries()))
        return self.cells.strings()

    def texts(self) -> list[str]:
        """Return the cells as text; an empty cell is empty text."""
        self._check_calculated()
        return self.shown()

    @cached_property
    def is_mostly_numbers(self) -> bool:
        """Whether at least half of the first cells that hold anything are numbers, or formulas."""
        sample = self.cells.text[:_SAMPLE].split(BREAK)[1:-1][:200]
        kinds = [text[0] == "=" or is_number(text) for text in sample if text and not is_blank(text)]
        numbers = sum(kinds) + sum(row < len(sample) for row in self.cells.numbers)
        return numbers >= max(kinds.count(False), 1) if kinds else bool(self.cells.numbers)

    @cached_property
    def _bare_mark(self) -> Mark:
        """The mark with which most cells are bare numbers, as a program writes them."""
        return "comma" if "," in self.cells.text and _SURE["comma"].search(self.cells.text) else "point"

    @cached_property
    def _is_plain(self) -> bool:
        """Whether it holds only short decimals, which are the quickest to read."""
        return is_plain(self.cells.text, self._bare_sign)

    @property
    def _bare_sign(self) -> str:
        return "," if self._bare_mark == "comma" else "."

    @cached_property
    def _others(self) -> dict[str, Numeral]:
        """Each different cell that is neither empty nor a bare number."""
        if self._is_plain:
            return {}
        text = self.cells.text
        if not self.is_mostly_numbers:
            # Words repeat, so each is looked at once.
            text = BREAK.join(["", *set(self.cells.strings()), ""])
        return {cell: numeral(cell) for cell in set(_NOT_BARE[self._bare_mark].findall(text))}

    @cached_property
    def marks(self) -> set[Mark]:
        """The decimal marks that some cell here can only be read with."""
        marks = {mark for values, _ in self._others.values() if len(values) == 1 for mark in values}
        is_sure = self._bare_mark == "comma" or (
            "." in self.cells.text and _SURE["point"].search(self.cells.text)
        )
        return marks | {self._bare_mark} if is_sure else marks

    @property
    def is_numeric(self) -> bool:
        """Whether every cell that is not empty is a number without a unit."""
        return all(values and unit in ("", "%") for values, unit in self._others.values())

    @property
    def has_numbers(self) -> bool:
        """Whether some cell is a number without a unit."""
        if self.cells.numbers or any(values and unit in ("", "%") for values, unit in self._others.values()):
            return True
        return bool(_BARE[self._bare_mark].search(self.cells.text))

    @cached_property
    def _parsed(self) -> "tuple[Values, dict[str, str]]":
        """Each cell's number or NaN, and for each different text that is no sure number, the cause."""
        import numpy as np

        text, others, sign = self.cells.text, self._others, self._bare_sign
        if sign in text and not self._takes(self._bare_mark):
            others = {each: numeral(each) for each in set(self.cells.strings()) if each}
        known, causes = {"": math.nan}, {}
        for each, (values, _) in others.items():
            try:
                known[each] = self._settled(each, values)
            except ValueError as error:
                known[each], causes[each] = next(iter(values.values()), math.nan), str(error)
        if others or BREAK * 2 in text:
            numbers = (known[t] if t in known else float(t.replace(",", ".")) for t in self.cells.strings())
            array = np.fromiter(numbers, float, len(self._body.lines))
        elif self._is_plain:
            array = plain_values(text, sign)
        else:
            array = np.fromstring(text[1:-1].replace(",", ".").replace(BREAK, " "), float, sep=" ")
        array[list(self.cells.numbers)] = list(self.cells.numbers.values())
        return array, causes

    @property
    def rough(self) -> "Values":
        """The likeliest number in each cell, without its unit, or NaN."""
        return self._parsed[0]

    def units(self) -> dict[int, str]:
        """Return the unit of each cell that has its own: `%`, `:` for hours and minutes, or words.

        A comma for each factor of 1,000 stands for a format that displays the number scaled down.
        """
        found = {
            row: each.unit
            for row, each in self.cells.numbers.items()
            if isinstance(each, Shown) and each.unit
        }
        if units := {text: unit for text, (_, unit) in self._others.items() if unit}:
            found |= {row: units[text] for row, text in enumerate(self.cells.strings()) if text in units}
        return found

    def array(self, missing: Container[str] = (), *, with_units: bool = False) -> "Values":
        """Return the cells as numbers, with NaN where one is empty, blank or `missing`.

        Raises with each cell that is no sure number. Only `with_units` may a cell have a unit.
        """
        self._check_calculated()
        array, causes = self._parsed
        if not with_units:
            worded = [text for text, (_, unit) in self._others.items() if unit not in ("", "%")]
            causes = causes | dict.fromkeys(worded, "expected a number")
        if causes := {
            text: cause for text, cause in causes.items() if not (text in missing or is_blank(text))
        }:
            rows = [(row, text) for row, text in enumerate(self.cells.strings()) if text in causes]
            raise InputError(
                Problem(f"found {quoted(text)}, {causes[text]}", place=self.place(row))
                for row, text in rows[:_MOST_PROBLEMS]
            )
        return array

    def numbers(self, missing: Container[str] = ()) -> list[float | None]:
        """Return `array` as a list, with None for NaN."""
        return [None if math.isnan(number) else number for number in self.array(missing).tolist()]

    def _check_calculated(self) -> None:
        grid = self._body.grid
        if lines := {line for line, column in grid.uncalculated if column == self.index}:
            cure = "was never calculated, so it has no saved value; open the workbook in Excel and save it"
            problems = [
                Problem(f"the formula in {letters(self.index)}{line} {cure}", place=self.place(row))
                for row, line in enumerate(self._body.lines)
                if line in lines
            ]
            if problems:
                raise InputError(problems[:_MOST_PROBLEMS])

    @cached_property
    def _mark(self) -> Mark | None:
        if self._body.decimal:
            return self._body.decimal
        marks = self.marks or self._body.marks
        return next(iter(marks)) if len(marks) == 1 else None

    def _takes(self, mark: Mark) -> bool:
        """Return whether a number that could be read either way has this decimal mark."""
        if self._mark or mark == "comma" or len(self.marks) > 1:
            return self._mark == mark
        return self._body.grid.delimiter != ";" and "comma" not in self._body.marks

    def _settled(self, text: str, values: dict[Mark, float]) -> float:
        if not values:
            raise ValueError("expected a number")
        if len(values) == 2 and values["point"] == values["comma"]:
            return values["point"]
        if self._mark in values:
            return values[self._mark]
        if self._mark:
            raise ValueError(f"which is no number with a decimal {self._mark}")
        if len(self.marks) > 1:
            if "," not in text and len(values) == 1:
                return values["point"]
            raise ValueError("in a column that has both decimal points and decimal commas")
        if "," not in text and self._takes("point"):
            return values["point"]
        either = f"{values['point']:.15g} or {values['comma']:.15g}"
        raise ValueError(f"which could be {either}; give --decimal point or --decimal comma")
