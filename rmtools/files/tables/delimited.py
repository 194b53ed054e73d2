"""A CSV file as a grid, whichever character parts its cells."""

import bisect
import csv
import io
import itertools
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from rmtools.files.errors import InputError, Place
from rmtools.files.tables.grid import BREAK, Cells, Entry, Grid, check_size, pieces
from rmtools.files.text import Source

# In order of preference: a comma may be a decimal mark, which the others never are.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 2**20
_BATCH_ROWS = 5000


@dataclass
class _Batches(Grid):
    """A grid that keeps its cells in a few long strings, a batch of rows to each."""

    batches: list[str] = field(default_factory=list)
    firsts: list[int] = field(default_factory=lambda: [0])
    """The first row of each batch, and then the number of rows."""
    breaks: "array[int]" = field(default_factory=lambda: array("i"))
    """For each row, one less than the number of its cells. In its batch it is padded to the widest."""
    _opened: tuple[int, list[str]] = (-1, [])

    def add(self, records: list[str]) -> None:
        """Add a batch of rows, each with `BREAK`s between its cells."""
        breaks = list(map(str.count, records, itertools.repeat(BREAK)))
        is_even = breaks.count(breaks[0]) == len(breaks)
        most = breaks[0] if is_even else max(breaks)
        check_size((self.firsts[-1] + len(records)) * (most + 1), self.file)
        if not is_even:
            records = [record + BREAK * (most - count) for record, count in zip(records, breaks, strict=True)]
        self.batches.append(BREAK.join(records))
        self.firsts.append(self.firsts[-1] + len(records))
        self.breaks += array("i", [most]) * len(breaks) if is_even else array("i", breaks)

    def _cells(self, batch: int) -> tuple[list[str], int]:
        """Return the cells of a batch, and how many of them make a row."""
        if self._opened[0] != batch:
            text = self.batches[batch]
            is_spaced = not text.isascii() or any(space in text for space in " \t\n")
            self._opened = (
                batch,
                [*map(str.strip, text.split(BREAK))] if is_spaced else text.split(BREAK),
            )
        return self._opened[1], len(self._opened[1]) // (self.firsts[batch + 1] - self.firsts[batch])

    def row(self, index: int) -> list[Entry]:
        batch = bisect.bisect_right(self.firsts, index) - 1
        cells, width = self._cells(batch)
        start = (index - self.firsts[batch]) * width
        return [*cells[start : start + self.breaks[index] + 1]]

    def longer_rows(self, start: int, width: int) -> set[int]:
        return set(np.flatnonzero(np.asarray(self.breaks)[start:] >= width).tolist())

    def columns(self, start: int) -> list[Cells]:
        columns: list[list[str]] = [[""] for _ in range(np.asarray(self.breaks)[start:].max() + 1)]
        check_size(len(columns) * self.firsts[-1], self.file)
        for batch, (first, stop) in enumerate(itertools.pairwise(self.firsts)):
            if stop > start:
                cells, width = self._cells(batch)
                skipped = max(start - first, 0)
                for index, column in enumerate(columns):
                    own = (
                        cells[skipped * width + index :: width]
                        if index < width
                        else [""] * (stop - first - skipped)
                    )
                    column.append(BREAK.join(own))
        return [Cells(BREAK.join([*column, ""]), {}) for column in columns]


def read_delimited(source: Source) -> Grid:
    """Return the grid of a CSV file."""
    delimiter, text = _delimiter(source.text)
    lines, line = array("i"), 1
    grid = _Batches(source.name, lines=lines, delimiter=delimiter, warnings=list(source.warnings))
    batches: Iterable[list[str]]
    if '"' in text:
        quoted = _quoted_records(text, delimiter, source.name)
        batches = iter(lambda: list(itertools.islice(quoted, _BATCH_ROWS)), [])
    else:
        batches = (piece.replace(delimiter, BREAK).split("\n") for piece in pieces(text, "\n"))
    for records in batches:
        filled = list(map(str.strip, records, itertools.repeat(f"{BREAK} \t\n")))
        if all(filled):
            lines.frombytes(np.arange(line, line + len(records), dtype=np.intc).tobytes())
            grid.add(records)
        elif any(filled):
            lines.fromlist(list(itertools.compress(itertools.count(line), filled)))
            grid.add(list(itertools.compress(records, filled)))
        line += len(records)
    return grid


def _delimiter(text: str) -> tuple[str, str]:
    """Return the one that parts the most rows alike, and the text without Excel's line that may name it."""
    if named := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        return named[1], text[named.end() - 1 :]

    def agreement(delimiter: str) -> int:
        rows = csv.reader(io.StringIO(text[:_SAMPLE_CHARACTERS]), delimiter=delimiter)
        try:
            widths = Counter(len(row) for row in itertools.islice(rows, _SAMPLE_ROWS) if len(row) > 1)
        except csv.Error:
            return 0
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    return (best if agreement(best) else ","), text


def _quoted_records(text: str, delimiter: str, name: str) -> Iterator[str]:
    """Yield a record for each line; it is empty where the line goes on with a cell of the one before."""
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="\n")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done, last = 0, text.rstrip().count("\n")
    try:
        for record in reader:
            if reader.line_num > last and record and record[-1].count("\n") > 1:
                raise csv.Error("a quotation mark here is never closed")
            yield BREAK.join(record)
            if reader.line_num > done + 1:
                yield from [""] * (reader.line_num - done - 1)
            done = reader.line_num
    except csv.Error as error:
        raise InputError.of(f"not valid CSV: {error}", place=Place(name, done + 1)) from None
