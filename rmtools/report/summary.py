"""A screenful: the answer, its interval and what drives it."""

import textwrap
from collections.abc import Mapping

from rich.cells import cell_len

from rmtools.files.errors import printable
from rmtools.report.contents import ResultData, Table
from rmtools.report.numbers import Column, answered, conditions, format_measure, format_table, label

_WIDTH = 100
_DRIVER_ROWS = 6
_ANSWER_ROWS = 40


def write_summary(result: ResultData, rows: Mapping[str, int] | None = None) -> str:
    """`rows` names the tables to show in place of the result's own choice, and how many rows of each."""
    title = result.model.title if result.model else ""
    heading = [printable(f"{result.program}: {title}" if title else result.program)]
    if terms := conditions(result):
        heading.append(", ".join(terms))
    notes = [line for note in result.notes for line in textwrap.wrap(printable(note), _WIDTH)]
    shown = {result.main_table: _ANSWER_ROWS} if result.main_table else {}
    shown |= {name: _DRIVER_ROWS for name in result.summary_tables if name not in shown}
    shown = dict(rows or shown)
    tables = [_table(name, result.tables[name], most) for name, most in shown.items() if result.tables[name]]
    return (
        "\n\n".join("\n".join(lines) for lines in (heading, _measures(result), notes, *tables) if lines)
        + "\n"
    )


def _measures(result: ResultData) -> list[str]:
    if not (measures := answered(result)):
        return []
    values, doubts = zip(*map(format_measure, measures.values()), strict=True)
    is_estimated = any(measure.low is not None for measure in measures.values())
    lines = _aligned(
        [
            Column("", [label(name) for name in measures], False),
            Column("value", list(values), True),
            Column("95% interval" * is_estimated, list(doubts), False),
        ]
    )
    return lines if is_estimated else lines[1:]


def _table(name: str, rows: Table, most: int) -> list[str]:
    heading = label(name).capitalize()
    if len(rows) > most:
        heading += f" (first {most} of {len(rows):,}; --table {name} gives all)"
    return [heading, *_aligned(format_table(rows[:most]))]


def _aligned(columns: list[Column]) -> list[str]:
    padded = []
    for heading, cells, is_numeric in columns:
        width = max(map(cell_len, [heading, *cells]))
        gaps = [(cell, " " * (width - cell_len(cell))) for cell in [heading, *cells]]
        padded.append([gap + cell if is_numeric else cell + gap for cell, gap in gaps])
    return [("  " + "  ".join(cells)).rstrip() for cells in zip(*padded, strict=True)]
