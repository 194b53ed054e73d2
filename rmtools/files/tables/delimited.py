"""A CSV file as a grid, whichever character parts its cells."""

import csv
import io
import itertools
import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rmtools.files.errors import InputError, Place
from rmtools.files.tables.grid import BREAK, Cells, Entry, Grid, check_size
from rmtools.files.text import Source

# In order of preference: a comma may be a decimal mark, which the others never are.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200
_SAMPLE_CHARACTERS = 2**20
_BATCH_CELLS = 100_000
_SPACE = re.compile(r"\s")


@dataclass
class _Records(Grid):
    """A grid that keeps each row as one string, with a `BREAK` between its cells."""

    records: list[str] = field(default_factory=list)
    counts: Sequence[int] = ()

    def row(self, index: int) -> list[Entry]:
        return [cell.strip() for cell in self.records[index].split(BREAK)]

    def widths(self, start: int) -> Sequence[int]:
        return self.counts[start:]

    def columns(self, start: int) -> list[Cells]:
        width = max(self.widths(start))
        pieces: list[list[str]] = [[""] for _ in range(width)]
        step = _BATCH_CELLS // width + 1
        for first in range(start, len(self.records), step):
            batch, counts = self.records[first : first + step], self.counts[first : first + step]
            if min(counts) < width:
                batch = [
                    record + BREAK * (width - count) for record, count in zip(batch, counts, strict=True)
                ]
            text = BREAK.join(batch)
            cells = list(map(str.strip, text.split(BREAK))) if _SPACE.search(text) else text.split(BREAK)
            for index, column in enumerate(pieces):
                column.append(BREAK.join(cells[index::width]))
        return [Cells(BREAK.join([*column, ""]), {}) for column in pieces]


def read_delimited(source: Source) -> Grid:
    """Return the grid of a CSV file."""
    delimiter, text = _delimiter(source.text)
    if '"' in text:
        records = list(_quoted_records(text, delimiter, source.name))
    else:
        records = text.replace(delimiter, BREAK).split("\n")
    is_filled = list(map(bool, map(str.strip, records, itertools.repeat(f"{BREAK} \t\n"))))
    lines = array("l", itertools.compress(itertools.count(1), is_filled))
    records = list(itertools.compress(records, is_filled))
    counts = array("l", [record.count(BREAK) + 1 for record in records])
    check_size(len(records) * max(counts, default=0), source.name)
    warnings = list(source.warnings)
    return _Records(
        source.name, lines=lines, delimiter=delimiter, warnings=warnings, records=records, counts=counts
    )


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
