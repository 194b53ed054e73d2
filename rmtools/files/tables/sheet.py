"""A table as people save it, reduced to named columns of data whose cells know their place."""

import bisect
import itertools
import re
from array import array
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from rmtools.files.errors import InputError, Place, Problem, suggestion
from rmtools.files.numerals import Mark
from rmtools.files.tables.columns import Body, Column
from rmtools.files.tables.grid import BREAK, Cells, Grid, letters, text_of
from rmtools.files.tables.header import Header, Wanted, find_header
from rmtools.files.tables.sources import read_grids
from rmtools.files.text import Reading

_MOST_PROBLEMS = 200
_MOST_NOTES = 100


def squeezed(heading: object) -> str:
    """Return a heading without its case and spacing, so that `Repair Time` matches `repair_time`."""
    return re.sub(r"[\s_-]+", "", str(heading).casefold())


class Sheet:
    """The rows of data under a header. `warnings` say what was left out, for the caller to pass on."""

    def __init__(self, grids: Sequence[Grid], wanted: Wanted, decimal: Mark | None) -> None:
        # Sorting the rows takes numpy, which a report that only writes CSV should not wait for.
        from rmtools.files.tables.rows import Kind, Rows

        header, self.warnings = find_header(grids, wanted)
        grid = self._grid = header.grid
        self.file, self.name, self.header = grid.file, grid.sheet, header.place
        if header.stop == len(grid.lines):
            raise InputError.of("the table has no rows under its header", place=self.header)
        body = _body(header, grid.lines[header.stop :], grid.columns(header.stop), decimal)
        rows = Rows(body, header, wanted)
        self.warnings += [*grid.warnings, *rows.warnings()]
        notes = [
            header.stop + row for row, kind in rows.left_out.items() if kind in (Kind.NOTE, Kind.SECTION)
        ]
        self._texts = {
            grid.lines[index]: " ".join(filter(None, map(text_of, grid.row(index))))
            for index in (*range(header.first), *notes)
        }
        self.remarks = {f"line {line}": text for line, text in self._texts.items()} | _asides(grids, header)
        """The titles, section headings, notes and comments, by where they stand."""
        self._sections = sorted(
            body.lines[row] for row, kind in rows.left_out.items() if kind == Kind.SECTION
        )
        self._check_widths(header, body, rows.left_out)
        if rows.left_out:
            is_read = [row not in rows.left_out for row in range(len(body.lines))]
            if not any(is_read):
                causes = [Problem(each.message, place=each.place) for each in self.warnings]
                raise InputError([Problem("the table has no rows of data", place=self.header), *causes])
            cells = [_kept(column.cells, is_read) for column in body.columns]
            body = _body(header, array("i", itertools.compress(body.lines, is_read)), cells, decimal)
        self._lines = body.lines
        self.columns = [column for column in body.columns if column.heading]
        for column in body.columns:
            if not column.heading and not column.is_empty:
                name = letters(column.index) if self.name else column.index + 1
                message = f"column {name} has no heading, and is not read"
                self.warnings.append(Problem(message, place=self.header, warning=True))
        if header.stop - header.first > 1 and not wanted.labels:
            message = f"line {grid.lines[header.stop - 1]} is taken for a part of the header"
            self.warnings.append(Problem(message, place=self.header, warning=True))

    def __len__(self) -> int:
        return len(self._lines)

    def place(self, row: int) -> Place:
        """Return the place of a row of data, counted from 0."""
        return self._grid.place(self._lines[row])

    def sections(self) -> list[str]:
        """Return the heading of the section that each row stands in, or empty text where it has none."""
        headings = ["", *(self._texts[line] for line in self._sections)]
        return [headings[bisect.bisect(self._sections, line)] for line in self._lines]

    def column(self, name: str) -> Column:
        """Return the column that is headed exactly so, or else in any case or spacing."""
        matches = [column for column in self.columns if column.heading == name] or [
            column for column in self.columns if squeezed(column.heading) == squeezed(name)
        ]
        if len(matches) > 1:
            raise InputError.of(f"{len(matches)} columns are headed {name!r}", place=self.header)
        if not matches:
            hint = suggestion(name, (column.heading for column in self.columns))
            raise InputError.of(f"there is no column {name!r}{hint}", place=self.header)
        return matches[0]

    def explanation(self) -> list[str]:
        """Return the lines that tell which columns hold numbers and which words."""
        kinds = {
            c: "empty" if c.is_empty else "numbers" if c.is_mostly_numbers else "words" for c in self.columns
        }
        return self.described(kinds)

    def described(self, fates: Mapping[Column, str]) -> list[str]:
        """Return a line for the header, and one for each column with what is said of it."""
        headings = {column: " ".join(column.heading.split()) for column in self.columns}
        width = max(map(len, headings.values()), default=0)
        lines = [
            f"  {letters(c.index):>2}  {text:{width}}  {fates.get(c, '')}" for c, text in headings.items()
        ]
        return [f"{self.header}: the header of {len(self):,} row{'s' * (len(self) > 1)}", *lines]

    def _check_widths(self, header: Header, body: Body, left_out: Collection[int]) -> None:
        """Refuse a CSV row that is longer than the others: it has split a cell, and moved all after it."""
        grid = self._grid
        if not grid.delimiter:
            return
        width = max((index + 1 for index, heading in enumerate(header.headings) if heading), default=0)
        room = max(width, len(grid.row(header.stop - 1)))
        # Some programs end every row but the header with a delimiter.
        while (
            len(long := grid.longer_rows(header.stop, room) - set(left_out))
            == len(body.lines) - len(left_out)
            > 0
        ):
            room += 1
        # A spreadsheet gives every row as many cells, so a note beside its table has split nothing.
        is_even = room > width and len(grid.longer_rows(header.stop, room - 1)) == len(body.lines)
        for column in body.columns[width:] if not is_even or room > len(grid.row(header.stop - 1)) else ():
            long.update(row for row, text in enumerate(column.shown()) if text and row not in left_out)
        if long:
            cause = "; a number with a comma needs quotation marks" if grid.delimiter == "," else ""
            places = (grid.place(body.lines[row]) for row in sorted(long)[:_MOST_PROBLEMS])
            raise InputError(
                Problem(f"this row has more cells than the header{cause}", place=each) for each in places
            )


def _asides(grids: Sequence[Grid], header: Header) -> dict[str, str]:
    """Return what a workbook says of a table elsewhere: in comments on its headings, or in notes."""
    grid = header.grid
    found = {"the sheet's name": grid.sheet}
    for (line, column), text in grid.comments.items():
        if line in grid.lines[header.first : header.stop] and column < len(header.headings):
            found[f"the comment on {letters(column)}{line}"] = f"{header.headings[column]}: {text}"
    for other in grids:
        if other is not grid and not other.is_hidden and len(other.lines) <= _MOST_NOTES:
            for line, row in zip(other.lines, other.rows, strict=True):
                cells = [entry for entry in row if entry != ""]
                if len(cells) <= 2 and all(isinstance(entry, str) for entry in cells):
                    found[f"line {line} of the sheet {other.sheet!r}"] = ": ".join(map(text_of, cells))
    return found


def _body(header: Header, lines: Sequence[int], cells: list[Cells], decimal: Mark | None) -> Body:
    body = Body(header.grid, lines, decimal)
    for index, (heading, column) in enumerate(itertools.zip_longest(header.headings, cells)):
        body.columns.append(Column(body, index, heading or "", column or Cells.of([""] * len(lines))))
    return body


def _kept(cells: Cells, is_read: list[bool]) -> Cells:
    if cells.numbers:
        return Cells.of(list(itertools.compress(cells.entries(), is_read)))
    return Cells(BREAK.join(["", *itertools.compress(cells.strings(), is_read), ""]), {})


def read_table(
    table: Any,
    reading: Reading | None = None,
    expected: Iterable[str] = (),
    *,
    sheet: str | None = None,
    rows: Mapping[str, bool] | None = None,
) -> Sheet:
    """Return a table whose columns may be anything, as `fit` takes it, from a path or a data frame.

    `expected` are headings that it may have. They tell its header from a title, and its sheet from others.
    """
    reading = reading or Reading()
    names = {squeezed(name): name for name in expected}
    wanted = Wanted(lambda heading: names.get(squeezed(heading)), _option, sheet=sheet, rows=rows or {})
    return Sheet(read_grids(table, reading), wanted, reading.decimal)


def _option(key: str, value: Any) -> str:
    if key == "sheet":
        return f'--sheet "{value}"'
    return " ".join(f"--{'keep' if is_read else 'skip'}-row {line}" for line, is_read in value.items())
