"""A result as an xlsx workbook: a sheet for each table, with numbers as numbers and names as text."""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from rmtools.files.errors import printable
from rmtools.files.tables import FORMULA_STARTS
from rmtools.report.contents import Cell, ResultData, Table, columns
from rmtools.report.data import MEASURES, measure_rows
from rmtools.version import __version__

_PURCHASE = "purchase"
"""A workbook opens at this table, to be sent to the buyer, though the CSV is the whole stock."""
_ROWS_IN_SHEET = 2**20 - 1
_LONGEST_TITLE = 31
_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 60
_ROWS_TO_SIZE_BY = 200
# Output holds no dates, and this is the earliest that a zip file can.
_NO_DATE = (1980, 1, 1, 0, 0, 0)


def write_workbook(result: ResultData) -> bytes:
    """Return the workbook. The table that is the answer comes first, and the run's conditions last."""
    tables = {MEASURES: measure_rows(result), **result.tables}
    first = result.csv_table or result.main_table or MEASURES
    if result.main_table == _PURCHASE:
        first = _PURCHASE
    workbook = Workbook(write_only=True)
    sheets = [(name, tables[name]) for name in dict.fromkeys([first, *tables])]
    for name, rows in [*sheets, ("about", list(_about(result)))]:
        for start in range(0, max(len(rows), 1), _ROWS_IN_SHEET):
            sheet = workbook.create_sheet(_title(name, workbook.sheetnames))
            _fill(sheet, rows[start : start + _ROWS_IN_SHEET])
    return _packed(workbook)


def _about(result: ResultData) -> Iterator[dict[str, Cell]]:
    facts: list[tuple[str, Cell]] = [
        ("title", result.model.title if result.model else None),
        ("program", f"rmtools {result.program}"),
        ("release", __version__),
        ("rules", result.rules),
        ("runs", result.runs),
        ("seed", result.seed),
        ("time_unit", result.time_unit),
        *(("warning", warning) for warning in result.warnings),
        *(("note", note) for note in result.notes),
    ]
    return ({"about": name, "value": value} for name, value in facts if value not in (None, ""))


def _title(name: str, taken: list[str]) -> str:
    """Return a sheet name that Excel accepts, and that differs from the others in more than case."""
    plain = re.sub(r"[\[\]:*?/\\']", "_", printable(name))
    title, number = plain[:_LONGEST_TITLE], 1
    while title.casefold() in {other.casefold() for other in (*taken, "history")}:
        number += 1
        title = f"{plain[: _LONGEST_TITLE - len(str(number)) - 1]} {number}"
    return title


def _fill(sheet: Any, rows: Table) -> None:
    names = columns(rows)
    for number, name in enumerate(names, 1):
        cells = (row.get(name) for row in rows[:_ROWS_TO_SIZE_BY])
        longest = max([len(name), 10, *(len(cell) for cell in cells if isinstance(cell, str))])
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 2, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"
    headings = [_text(sheet, name) for name in names]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([_cell(sheet, row.get(name)) for name in names])


def _cell(sheet: Any, value: Cell) -> object:
    # A spreadsheet keeps 15 digits, so a longer whole number, such as a seed, would be changed.
    if isinstance(value, str) or (isinstance(value, int) and abs(value) >= 10**15):
        return _text(sheet, str(value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _text(sheet: Any, text: str) -> Any:
    """Return a cell that stays text, even when it is edited: 000123 keeps its zeros, and =A1 never runs."""
    cell = WriteOnlyCell(sheet, printable(text)[:_LONGEST_TEXT])
    cell.data_type, cell.number_format = "s", "@"
    if text.lstrip(" ").startswith(FORMULA_STARTS):
        cell.quotePrefix = True
    return cell


def _packed(workbook: Any) -> bytes:
    workbook.properties.creator = "rmtools"
    workbook.properties.created = workbook.properties.modified = datetime.datetime(*_NO_DATE)
    dated, undated = io.BytesIO(), io.BytesIO()
    ExcelWriter(workbook, zipfile.ZipFile(dated, "w")).save()
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name, _NO_DATE)
            entry.create_system = 0
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
