"""The rows under a header that are not data: headings, notes, totals, and rows that are struck out."""

import bisect
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from enum import Enum
from functools import cached_property

import numpy as np

from rmtools.files.errors import InputError, Problem, quoted
from rmtools.files.tables.columns import Body, Column, is_blank, is_number
from rmtools.files.tables.grid import BREAK, some, text_of
from rmtools.files.tables.header import Header, Wanted
from rmtools.files.tables.totals import MENTION, Evidence, Wording, find_totals, wording

# In a larger table only the columns that are wanted are added up.
_MOST_CELLS = 200_000
_MOST_NOTES = 200


class Kind(Enum):
    """Why a row is not read."""

    TOTAL = "taken for the totals"
    SECTION = "taken for a section's heading"
    NOTE = "taken for a note"
    HEADER = "taken for the header again"
    RULE = "taken for a ruled line"
    STRUCK = "struck out"
    ASKED = "left out on request"


class Rows:
    """The sorting of a table's rows. `left_out` gives the kind of each that is not data."""

    def __init__(self, body: Body, header: Header, wanted: Wanted) -> None:
        self._body, self._header, self._wanted, self._grid = body, header, wanted, header.grid
        self._count = len(body.lines)
        meanings = {column: wanted.meaning(column.heading) for column in body.columns if column.heading}
        self._names = [
            c for label in wanted.labels for c in meanings if meanings[c] == label and not c.is_empty
        ]
        numeric = [c for c in meanings if c not in self._names and c.is_mostly_numbers]
        read = [column for column in numeric if meanings[column]]
        is_large = self._count * len(numeric) > _MOST_CELLS
        self._numeric = (read or numeric[:4]) if is_large or (wanted.labels and read) else numeric
        # What is not read may still show that a row is a total, as an extended price does.
        self._unread = [] if is_large else [column for column in numeric if column not in self._numeric]
        self._worded = [c for c in body.columns if c not in self._numeric and not c.is_empty]
        self._sites = [column for column in meanings if meanings[column] == "site" and wanted.labels]
        asked = self._asked()
        self._kept = {row for row, is_read in asked.items() if is_read}
        self.left_out = {row: Kind.ASKED for row, is_read in asked.items() if not is_read}
        if self._numeric:
            self._values = np.array([column.rough for column in self._numeric]).T
            self._filled = np.isfinite(self._values).sum(axis=1, dtype=np.int16)
            self._leave(self._without_numbers())
            self._leave(self._totals())
        # A total still counts a row that is struck out, so those go only now.
        self._leave(self._struck())
        if self._numeric:
            self._leave(self._footnotes())

    def cells(self, row: int) -> list[str]:
        """Return a row's cells as they are displayed."""
        return list(map(text_of, self._grid.row(self._header.stop + row)))

    def _leave(self, found: Iterator[tuple[int, Kind]]) -> None:
        for row, kind in list(found):
            if row not in self._kept:
                self.left_out.setdefault(row, kind)

    @cached_property
    def _labels(self) -> list[str] | None:
        """Each row's name. In a list by sites, a row that has only a site goes on with the name above."""
        column = next(
            iter(self._names or (c for c in self._worded if c.heading and not c.is_mostly_numbers)), None
        )
        if column is None:
            return None
        labels = column.shown()
        if blanks := {text for text in set(labels) if len(text) < 5 and is_blank(text)}:
            labels = ["" if text in blanks else text for text in labels]
        for sites in self._sites:
            labels = [label or site for label, site in zip(labels, sites.shown(), strict=True)]
        return labels

    def _row_at(self, line: int) -> int | None:
        row = bisect.bisect_left(self._body.lines, line)
        return row if row < self._count and self._body.lines[row] == line else None

    def _asked(self) -> dict[int, bool]:
        asked: dict[int, bool] = {}
        for name, is_read in self._wanted.rows.items():
            at_line = self._row_at(int(name)) if name.isdecimal() else None
            named = [row for row, label in enumerate(self._labels or ()) if label == name]
            if at_line is not None and named and named != [at_line]:
                named = []
            if at_line is None and not named:
                raise InputError.of(
                    f"no row has the line number or the name {name!r}", place=self._header.place
                )
            asked |= dict.fromkeys(named or [at_line or 0], is_read)
        return asked

    @cached_property
    def _usual(self) -> float:
        """How many numbers a row has as a rule."""
        return float(np.median(self._filled[self._filled > 0])) if self._filled.any() else 1

    @cached_property
    def _codes(self) -> set[str]:
        """The patterns of the names with digits in them, in the rows that are surely data."""
        names = (
            itertools.compress(self._labels or (), self._filled >= self._usual) if self._wanted.labels else ()
        )
        return {pattern for name in names if "9" in (pattern := name_pattern(name))}

    def _has_code(self, row: int) -> bool:
        return bool(self._labels and name_pattern(self._labels[row]) in self._codes)

    @cached_property
    def _gaps(self) -> set[int]:
        """The rows that follow an empty line, unless the whole table is spaced out so."""
        rows = np.flatnonzero(np.diff(self._body.lines) > 1) + 1
        return set(rows.tolist()) if len(rows) < max(_MOST_NOTES, 0.9 * self._count) else set()

    def _without_numbers(self) -> Iterator[tuple[int, Kind]]:
        """Yield the section headings, the notes, the repeats of the header, and any other table below."""
        with_numbers = np.flatnonzero(self._filled)
        last = int(with_numbers[-1]) if len(with_numbers) else self._count
        headers = [_folded(self.cells(row)) for row in range(self._header.first - self._header.stop, 0)]
        for row in np.flatnonzero(self._filled == 0).tolist():
            cells = self.cells(row)
            filled = [text for text in cells if text]
            in_numeric = [cells[c.index] for c in self._numeric if c.index < len(cells) and cells[c.index]]
            words = [text for text in in_numeric if not (is_blank(text) or text[0] in "=#")]
            if _folded(cells) in headers:
                yield row, Kind.HEADER
            elif not any(map(str.isalnum, "".join(filled))) and len(self._header.headings) > 1:
                yield row, Kind.RULE
            elif self._has_code(row) or len(self._header.headings) < 2 or len(words) < len(in_numeric):
                continue
            elif len(set(words)) > 1 and row < last and self._starts_table(row, cells):
                yield from ((other, Kind.NOTE) for other in range(row, self._count))
                return
            elif any(wording(text) >= Wording.ENDS for text in filled):
                yield row, Kind.TOTAL
            elif len(filled) == 1 or self._is_remark(row, cells, words, last):
                yield row, Kind.NOTE if row > last else Kind.SECTION

    def _is_remark(self, row: int, cells: list[str], words: list[str], last: int) -> bool:
        if any(column.index < len(cells) and cells[column.index] for column in self._sites):
            return False
        if row > last and (
            last + 1 in self._gaps or cells[0].endswith(":") or any(" " in text for text in words)
        ):
            return True
        return bool(self._wanted.labels) and not words

    def _starts_table(self, row: int, cells: list[str]) -> bool:
        """Return whether a row of words heads some other table. One that is like this table is refused."""
        if len(self._wanted.meanings(cells)) > max(1, len(self._wanted.meanings(self._header.headings)) / 2):
            message = "a second table with other headings starts here; give it a sheet of its own"
            raise InputError.of(message, place=self._grid.place(self._body.lines[row]))
        is_apart = row in self._gaps or (row - 1 in self._gaps and not self._filled[row - 1])
        return is_apart and not any(map(self._has_code, range(row, self._count))) and bool(self._codes)

    def _totals(self) -> Iterator[tuple[int, Kind]]:
        formulas = {row: n for line, n in self._grid.sums.items() if (row := self._row_at(line)) is not None}
        evidence = Evidence(self._labels, self._words(), formulas, self._gaps, bool(self._wanted.labels))
        with np.errstate(all="ignore"):
            values = (
                np.column_stack([self._values, *(c.rough for c in self._unread)])
                if self._unread
                else self._values
            )
            totals, doubts = find_totals(values, self.left_out, self._kept, evidence)
        if doubts:
            raise InputError(self._doubt(row, row in evidence.words) for row in sorted(doubts))
        return ((row, Kind.TOTAL) for row in totals)

    def _doubt(self, row: int, is_worded: bool) -> Problem:
        line, advice = self._body.lines[row], self._wanted.advice
        cause = "is named like a total, but is no sum" if is_worded else "is the sum of the rows beside it"
        skip, keep = advice("rows", {line: False}), advice("rows", {line: True})
        cure = f"give {skip} to leave it out, or {keep} to read it"
        return Problem(f"the row {self._name(row)} {cause}; {cure}", place=self._grid.place(line))

    def _words(self) -> dict[int, Wording]:
        """Return how surely the words in each row say that it is a total, where they say so at all."""
        found: dict[int, Wording] = {}
        for column in self._body.columns:
            # A label may stand in a column of numbers, such as that of the run.
            if column in self._numeric and not np.isnan(column.rough).any():
                continue
            if not MENTION.search(column.cells.text.casefold()):
                continue
            texts = column.cells.strings()
            counts = Counter(texts)
            kinds = {
                text: kind for text in counts if MENTION.search(text.casefold()) and (kind := wording(text))
            }
            # A word such as `max` that comes again is a category.
            kinds = {
                text: kind for text, kind in kinds.items() if kind > Wording.STATISTIC or counts[text] == 1
            }
            for row, text in enumerate(texts if kinds else ()):
                if text in kinds and (kind := self._counted(row, text, kinds[text], column)):
                    found[row] = max(kind, found.get(row, kind))
        return found

    def _counted(self, row: int, text: str, kind: Wording, column: Column) -> Wording:
        label = self._labels[row] if self._labels else ""
        if label in ("", text) or column in self._numeric:
            return kind
        is_name = column in self._names and not self._has_code(row)
        return kind if is_name and kind >= Wording.ENDS else Wording.NONE

    def _footnotes(self) -> Iterator[tuple[int, Kind]]:
        """Yield the last rows if they stand apart and have too few numbers to be data, as a budget has."""
        start = self._count
        for row in range(self._count - 1, max(self._count - _MOST_NOTES, 0), -1):
            cells = [text for text in self.cells(row) if text]
            is_sparse = self._filled[row] <= self._usual / 2 and len(cells) <= 3 and not is_number(cells[0])
            is_data = not is_sparse or (self._has_code(row) and not cells[0].endswith(":"))
            if is_data and row not in self.left_out:
                break
            is_labelled = cells[0].endswith(":") or self.left_out.get(row) in (
                Kind.TOTAL,
                Kind.NOTE,
                Kind.SECTION,
            )
            if is_labelled or (row in self._gaps and not self._sites):
                start = row
        return ((row, Kind.NOTE) for row in range(start, self._count))

    def _struck(self) -> Iterator[tuple[int, Kind]]:
        for line, count in Counter(line for line, _ in self._grid.struck).items():
            if (row := self._row_at(line)) is not None:
                is_named = bool(self._names) and (line, self._names[0].index) in self._grid.struck
                if is_named or count > sum(map(bool, self.cells(row))) / 2:
                    yield row, Kind.STRUCK

    def _name(self, row: int) -> str:
        label = self._labels[row] if self._labels else ""
        words = (text for text in self.cells(row) if text and text[0] != "=" and not is_number(text))
        return quoted((label or next(words, "")).replace(BREAK, ""))

    def _listed(self, rows: list[int]) -> str:
        named = (f"{self._body.lines[row]} ({self._name(row)})".removesuffix(" ('')") for row in rows)
        return f"line {next(named)} is" if len(rows) == 1 else f"lines {some(named)} are"

    def warnings(self) -> Iterator[Problem]:
        """Yield a warning for each kind of row that is left out, and for rows that are read but doubtful."""
        place, lines = self._grid.place(), self._body.lines
        for kind in Kind:
            rows = sorted(row for row, each in self.left_out.items() if each == kind)
            if rows and kind != Kind.ASKED:
                yield Problem(f"{self._listed(rows)} {kind.value}, and not read", place=place, warning=True)
        doubtful = {
            "hidden": self._grid.hidden_lines,
            "partly struck out": {line for line, _ in self._grid.struck},
        }
        for cause, marked in doubtful.items():
            rows = [row for line in sorted(marked) if (row := self._row_at(line)) is not None]
            if rows := [row for row in rows if row not in self.left_out and row not in self._kept]:
                cure = f"{self._wanted.advice('rows', {lines[rows[0]]: False})} leaves a row out"
                yield Problem(
                    f"{self._listed(rows)} {cause}, and read all the same; {cure}", place=place, warning=True
                )


def name_pattern(name: str) -> str:
    """Return a name with `A` for each run of letters and `9` for each run of digits."""
    return re.sub("[0-9]+", "9", re.sub(r"[^\W\d]+", "A", name))


def _folded(cells: list[str]) -> str:
    return BREAK.join(cells).casefold().rstrip(BREAK)
