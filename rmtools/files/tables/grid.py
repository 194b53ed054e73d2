"""The cells of one sheet, before it is known which row is the header."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from rmtools.files import limits
from rmtools.files.errors import InputError, Place, Problem, over_limit
from rmtools.files.tables.signs import FORMULA_STARTS

BREAK = "\0"
"""What parts packed cells. No text file holds it."""

Entry = str | float
"""A cell as typed, or a workbook's own number. An empty cell is empty text."""
Spot = tuple[int, int]
"""A cell's line, from 1, and its column, from 0."""

_MOST_NAMED = 12
_PIECE = 2**18


class Shown(float):
    """A workbook's number whose format matters: its text as displayed, and any unit that the format adds."""

    text: str
    unit: str

    def __new__(cls, value: float, text: str, unit: str = "") -> Self:
        shown = super().__new__(cls, value)
        shown.text, shown.unit = text, unit
        return shown


class Cells(NamedTuple):
    """One column. Its text is packed into one string, since a string for each cell would fill memory."""

    text: str
    """Each cell between two `BREAK`s."""
    numbers: dict[int, float]
    """A workbook's own numbers by row, where the text is empty."""

    @classmethod
    def of(cls, entries: Sequence[Entry]) -> Self:
        """Pack a column's cells."""
        texts = (entry if isinstance(entry, str) else "" for entry in entries)
        numbers = {row: entry for row, entry in enumerate(entries) if not isinstance(entry, str)}
        return cls(BREAK.join(["", *texts, ""]), numbers)

    def strings(self) -> list[str]:
        """Return the text of each cell."""
        strings: list[str] = []
        # Equal cells share one string.
        seen: dict[str, str] = {}
        for piece in pieces(self.text[1:-1], BREAK):
            cells = piece.split(BREAK)
            strings += map(seen.setdefault, cells, cells)
        return strings

    def entries(self) -> list[Entry]:
        """Return each cell's text or number."""
        entries: list[Entry] = [*self.strings()]
        for row, number in self.numbers.items():
            entries[row] = number
        return entries


@dataclass
class Grid:
    """The rows that hold anything, and what a workbook says of them."""

    file: str
    sheet: str = ""
    lines: Sequence[int] = ()
    rows: list[list[Entry]] = field(default_factory=list)
    delimiter: str = ""
    warnings: list[Problem] = field(default_factory=list)
    is_hidden: bool = False
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Spot] = field(default_factory=set)
    uncalculated: set[Spot] = field(default_factory=set)
    """The formulas that have no saved value, or only a placeholder."""
    sums: Counter[int] = field(default_factory=Counter)
    """For each line, how many of its cells are formulas that add up their own column."""
    spans: dict[Spot, int] = field(default_factory=dict)
    """For each cell that is merged with others to its right, the last of their columns."""
    comments: dict[Spot, str] = field(default_factory=dict)

    def row(self, index: int) -> list[Entry]:
        """Return the cells of one of the rows that hold anything."""
        return self.rows[index]

    def columns(self, start: int) -> list[Cells]:
        """Return each column from one row down."""
        return [Cells.of(column) for column in itertools.zip_longest(*self.rows[start:], fillvalue="")]

    def longer_rows(self, start: int, width: int) -> set[int]:
        """Return the rows, counted from `start`, that have more cells than this."""
        return {row for row, cells in enumerate(self.rows[start:]) if len(cells) > width}

    def place(self, line: int | None = None, label: str = "") -> Place:
        """Return the place of a line, or of the whole sheet."""
        sheet = f"sheet {self.sheet}" if self.sheet else ""
        return Place(self.file, line, label=", ".join(filter(None, (sheet, label))))


def pieces(text: str, separator: str) -> Iterator[str]:
    """Yield a long text in pieces that are cut at separators, so that each can be split in little memory."""
    start = 0
    while (stop := text.find(separator, start + _PIECE)) >= 0:
        yield text[start:stop]
        start = stop + 1
    yield text[start:]


def text_of(entry: Entry) -> str:
    """Return a cell as it is displayed."""
    if not isinstance(entry, str):
        return entry.text if isinstance(entry, Shown) else f"{entry:.15g}"
    # Our own CSV puts an apostrophe before a name that a spreadsheet would run.
    if entry.startswith("'") and entry[1:].startswith(FORMULA_STARTS):
        return entry[1:]
    # Other programs write ="000123" to keep the zeros.
    return entry[2:-1] if entry.startswith('="') and entry.endswith('"') and entry.count('"') == 2 else entry


def letters(column: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, and AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def some(things: Iterable[object]) -> str:
    """Return the first few of some things with commas between them, and the number of the others."""
    names = list(map(str, things))
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def check_size(cells: int, file: str) -> None:
    """Refuse a table with too many cells, counting the empty ones that square it off."""
    if cells > limits.TABLE_CELLS:
        raise InputError.of(over_limit("the table is", limits.TABLE_CELLS, "cells"), place=Place(file))
