"""A result as JSON or CSV, for scripts and spreadsheets. Numbers keep all their digits."""

import csv
import io
import json
import math
from typing import Any

from rmtools.files.errors import InputError, suggestion
from rmtools.files.tables import FORMULA_STARTS
from rmtools.report.contents import Cell, ResultData, Table, columns

RESULT_VERSION = 1
MEASURES = "measures"


def write_json(result: ResultData) -> str:
    """Return JSON with a line for each measure and each row. NaN and infinity, which it lacks, are null."""
    head = {
        "format_version": RESULT_VERSION,
        "program": result.program,
        "rules": result.rules,
        "seed": result.seed,
        "runs": result.runs,
        "warnings": list(result.warnings),
    }
    measures = [
        f"{_json(name)}: {_json({part: _finite(x) for part, x in vars(measure).items() if x is not None})}"
        for name, measure in result.measures.items()
    ]
    tables = [
        f"{_json(name)}: {_block('[]', [_json({key: _finite(row[key]) for key in row}) for row in rows], 2)}"
        for name, rows in result.tables.items()
    ]
    entries = [f"{_json(name)}: {_json(value)}" for name, value in head.items()]
    entries += [f'"measures": {_block("{}", measures, 1)}', f'"tables": {_block("{}", tables, 1)}']
    return _block("{}", entries, 0) + "\n"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, default=lambda number: number.item())


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _block(brackets: str, entries: list[str], depth: int) -> str:
    indent = "\n" + "  " * depth
    inside = ",".join(f"{indent}  {entry}" for entry in entries)
    return f"{brackets[0]}{inside}{indent if entries else ''}{brackets[1]}"


def write_csv(result: ResultData, table: str | None = None) -> str:
    """Return one table: the one named, or the one that is the answer, or else the measures."""
    name, names = table or result.csv_table or result.main_table or MEASURES, [MEASURES, *result.tables]
    if name not in names:
        raise InputError.of(f"this result has no table {name!r}{suggestion(name, names)}")
    # No other table is read, since a large one may be made only on demand.
    rows = result.tables[name] if name in result.tables else measure_rows(result)
    header = columns(rows)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, header))
    writer.writerows([_inert(row.get(column)) for column in header] for row in rows)
    return text.getvalue()


def measure_rows(result: ResultData) -> Table:
    """Return the measures as a table."""
    return [{"measure": name, **vars(measure)} for name, measure in result.measures.items()]


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run a name such as `=A1` as a formula, unless an apostrophe stands before it."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else cell
    return float(cell) if isinstance(cell, float) and math.isfinite(cell) else _finite(cell)
