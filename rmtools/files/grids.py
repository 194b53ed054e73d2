"""The cells of a CSV file or a workbook, before it is known which row is the header."""

import csv
import io
import itertools
import re
import sys
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from rmtools.files import limits
from rmtools.files.errors import InputError, Place, Problem, over_limit
from rmtools.files.text import Reading, decode, display_name, read_bytes

Entry = str | float
"""A cell as typed, or a workbook's own number. An empty cell is empty text."""

# In order of preference: a comma may be a decimal mark, which the others never are.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNPACKED_BYTES = 8 * limits.FILE_BYTES


class Grid(NamedTuple):
    """The rows that hold anything, by line number."""

    file: str
    sheet: str
    rows: dict[int, list[Entry]]
    delimiter: str = ""
    warnings: tuple[Problem, ...] = ()


def read_grids(path: str | Path, reading: Reading) -> list[Grid]:
    """One grid for a CSV file, and one for each sheet of a workbook that holds anything."""
    data, name = read_bytes(path), display_name(path)
    if data.startswith(_OLD_EXCEL):
        raise InputError.of("this is an .xls or a locked workbook; save it as xlsx or CSV", place=Place(name))
    if data.startswith(_ZIP):
        grids = _read_workbook(data, name)
    else:
        source = decode(data, path, reading)
        delimiter, text = _delimiter(source.text)
        grids = [Grid(name, "", dict(_records(text, delimiter, name)), delimiter, source.warnings)]
    if not any(grid.rows for grid in grids):
        raise InputError.of("the table is empty", place=Place(name))
    return [grid for grid in grids if grid.rows]


def _delimiter(text: str) -> tuple[str, str]:
    """The one that parts the most rows alike, and the text without Excel's line that may name it."""
    if named := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        return named[1], text[named.end() - 1 :]

    def agreement(delimiter: str) -> int:
        rows = itertools.islice(csv.reader(io.StringIO(text), delimiter=delimiter), _SAMPLE_ROWS)
        try:
            widths = Counter(len(row) for row in rows if len(row) > 1)
        except csv.Error:
            return 0
        return widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=agreement)
    return (best if agreement(best) else ","), text


def _records(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[Entry]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line, cells = 1, 0
    try:
        for record in reader:
            if record and record[-1].count("\n") > 1 and reader.line_num > text.rstrip().count("\n"):
                raise csv.Error("a quotation mark here is never closed")
            if any(row := [cell.strip() for cell in record]):
                cells = _counted(cells + len(row), name)
                yield line, list(row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError.of(f"not valid CSV: {error}", place=Place(name, line)) from None


def _counted(cells: int, name: str) -> int:
    if cells > limits.TABLE_CELLS:
        raise InputError.of(over_limit("the table is", limits.TABLE_CELLS, "cells"), place=Place(name))
    return cells


def _read_workbook(data: bytes, name: str) -> list[Grid]:
    try:
        import openpyxl
    except ImportError:
        message = "reading xlsx needs openpyxl: install rmtools with its `excel` extra, or save as CSV"
        raise InputError.of(message, place=Place(name)) from None
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _UNPACKED_BYTES:
            message = over_limit("unpacked, the workbook is", _UNPACKED_BYTES >> 20, "MiB")
            raise InputError.of(message, place=Place(name))
        with warnings.catch_warnings(action="ignore"):
            books = [
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved).worksheets
                for saved in (True, False)
            ]
            return [_read_sheet(values, formulas, name) for values, formulas in zip(*books, strict=True)]
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # A damaged workbook fails inside openpyxl in many ways, and they all mean the same to the user.
        raise InputError.of(f"cannot read this as an xlsx workbook: {error}", place=Place(name)) from None


def _read_sheet(values: Any, formulas: Any, name: str) -> Grid:
    rows: dict[int, list[Entry]] = {}
    cells = 0
    # Some programs record a wrong size, which would cut the table short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for line, (saved, typed) in enumerate(zip(values.iter_rows(), formulas.values, strict=True), 1):
        cells = _counted(cells + max(len(saved), 1), name)
        for cell, formula in zip(saved, typed, strict=True):
            if cell.value is None and formula not in (None, "") and cell.data_type != "str":
                message = (
                    f"the formula in {cell.coordinate} has no saved value; open the workbook and save it"
                )
                raise InputError.of(message, place=Place(name, line, label=f"sheet {values.title}"))
        row = [_entry(cell.value) for cell in saved]
        while row and row[-1] == "":
            row.pop()
        if row:
            rows[line] = row
    return Grid(name, values.title, rows)


def _entry(value: object) -> Entry:
    # A number that no float holds stays text, and is refused wherever a number is wanted.
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= sys.float_info.max:
        return value
    return "" if value is None else str(value).replace("\N{NO-BREAK SPACE}", " ").strip()
