"""A file or a data frame as grids. Which kind of file it is, is told from its content."""

import math
import numbers
import os
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from rmtools.files.errors import InputError, Place
from rmtools.files.tables.delimited import read_delimited
from rmtools.files.tables.grid import BREAK, Entry, Grid, Shown, check_size
from rmtools.files.tables.signs import is_frame
from rmtools.files.text import WORKBOOK_STARTS, Reading, decode, display_name, read_bytes

FRAME = "<data frame>"
"""What messages call a table that is no file."""

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)


def read_grids(table: Any, reading: Reading) -> list[Grid]:
    """Return a grid for each sheet that holds anything, from a path, a path and its bytes, or a frame."""
    if isinstance(table, str | os.PathLike):
        table = (os.fspath(table), read_bytes(os.fspath(table)))
    grids = _file_grids(table[0], table[1], reading) if isinstance(table, tuple) else [_frame_grid(table)]
    if not any(grid.lines for grid in grids):
        name = display_name(table[0]) if isinstance(table, tuple) else FRAME
        raise InputError.of("the table is empty", place=Place(name))
    return [grid for grid in grids if grid.lines]


def _file_grids(path: str, data: bytes, reading: Reading) -> list[Grid]:
    name = display_name(path)
    if data.startswith(WORKBOOK_STARTS["xls"]):
        raise InputError.of("this is an .xls or a locked workbook; save it as xlsx or CSV", place=Place(name))
    if data.startswith(WORKBOOK_STARTS["xlsx"]):
        from rmtools.files.tables.workbook import read_workbook

        return read_workbook(data, name)
    source = decode(data, path, reading)
    if _MARKUP.match(source.text):
        raise InputError.of("this is a web page or XML; save the table as xlsx or CSV", place=Place(name))
    return [read_delimited(source)]


def _frame_grid(frame: Any) -> Grid:
    """Return the grid of a DataFrame or of a list of mappings. Its lines are those of its CSV form."""
    records: Iterable[Iterable[object]]
    if not is_frame(frame):
        headings = list(dict.fromkeys(key for row in frame for key in row))
        records = ([row.get(key) for key in headings] for row in frame)
    elif hasattr(frame, "itertuples"):
        if any(frame.index.names) or frame.index.dtype.kind == "O":
            names = [name or "item" for name in frame.index.names]
            frame = frame.reset_index(names=names) if set(names).isdisjoint(frame.columns) else frame
        headings, records = list(frame.columns), frame.itertuples(index=False, name=None)
    else:
        headings, records = list(frame.columns), frame.iter_rows()
    check_size(len(frame) * len(headings), FRAME)
    rows = [list(map(_heading, headings)), *([*map(_entry, record)] for record in records)]
    filled = {line: row for line, row in enumerate(rows, 1) if any(entry != "" for entry in row)}
    return Grid(FRAME, lines=list(filled), rows=list(filled.values()))


def _heading(label: object) -> Entry:
    # pandas makes up a name for each empty heading.
    parts = map(str, label if isinstance(label, tuple) else [label])
    return " ".join(part for part in parts if not part.startswith("Unnamed: ")).replace(BREAK, "").strip()


def _entry(value: object) -> Entry:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        number = float(str(value) if isinstance(value, int) else value)
        return number if math.isfinite(number) else ("" if math.isnan(number) else "#NUM!")
    if hasattr(value, "total_seconds"):
        return Shown(value.total_seconds() / 3600, str(value), ":")
    return str(value).replace(BREAK, "").strip()
