"""A screenful: the answer, its interval and what drives it."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from rich.cells import cell_len

from rmtools.files.errors import printable
from rmtools.report.contents import ResultData
from rmtools.report.numbers import DRIVER_DIGITS, Column, conditions, format_measure, format_table, shortened

_WIDTH = 100
_GAP = "  "
_LONGEST_WORDS = 44
_DRIVER_ROWS = 6
_ANSWER_ROWS = 40


def write_summary(result: ResultData, rows: Mapping[str, int] | None = None) -> str:
    """Return the summary. `rows` names tables to show in place of the result's choice, and their lengths."""
    title = result.model.title if result.model else ""
    heading = _wrapped(f"{result.program}: {title}" if title else result.program)
    if terms := conditions(result):
        heading.append(", ".join(terms))
    notes = [line for note in result.notes for line in _wrapped(note)]
    shown = {result.main_table: _ANSWER_ROWS} if result.main_table else {}
    drivers = [] if rows else [name for name in result.summary_tables if name not in shown]
    shown = dict(rows or shown) | dict.fromkeys(drivers, _DRIVER_ROWS)
    tables = [
        _table(result, name, most, name in drivers) for name, most in shown.items() if result.tables[name]
    ]
    paragraphs = (heading, *_measures(result), notes, *tables)
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, break_on_hyphens=False)


def _measures(result: ResultData) -> list[list[str]]:
    """Return the lines of the headline measures, and those of the others, in the same columns."""
    leading, others = result.shown_measures()
    if not (measures := leading | others):
        return []
    values, doubts = zip(*map(format_measure, measures.values()), strict=True)
    is_estimated = any(each.low is not None and each.error_bound is None for each in measures.values())
    labels = [shortened(result.measure_label(name), _LONGEST_WORDS + 6) for name in measures]
    columns = [
        Column("", labels, False),
        Column("value", list(values), True),
        Column("95% interval" * is_estimated, list(doubts), False),
    ]
    head, *lines = _aligned(columns, [[column.heading] for column in columns])
    return [[head] * is_estimated + lines[: len(leading)], lines[len(leading) :]]


def _table(result: ResultData, name: str, most: int, is_driver: bool) -> list[str]:
    rows, heading = result.tables[name], result.table_title(name)
    if len(rows) > most:
        heading += f" (first {most} of {len(rows):,}; --table {name} gives all)"
    digits = DRIVER_DIGITS if is_driver and result.seed is not None else None
    columns = format_table(rows[:most], result.column_label, digits)
    headings = [[column.heading] for column in columns]
    if _width(columns, headings) > _WIDTH:
        columns = [_narrowed(column) for column in columns]
        headings = list(map(_folded_heading, columns))
    lines = _wrapped(heading)
    for panel in _panels(columns, headings):
        lines += [*_aligned([columns[n] for n in panel], [headings[n] for n in panel]), ""]
    return lines[:-1]


def _narrowed(column: Column) -> Column:
    cells = column.cells if column.is_numeric else [shortened(cell, _LONGEST_WORDS) for cell in column.cells]
    return Column(shortened(column.heading, _LONGEST_WORDS), cells, column.is_numeric)


def _folded_heading(column: Column) -> list[str]:
    """Return the heading on as many lines as keep the column no wider than its cells, up to about three."""
    room = max(len(column.heading) // 2, *map(cell_len, column.cells), 1)
    return textwrap.wrap(column.heading, room, break_long_words=False) or [""]


def _width(columns: Sequence[Column], headings: Sequence[list[str]]) -> int:
    pairs = zip(columns, headings, strict=True)
    return sum(len(_GAP) + max(map(cell_len, [*heading, *column.cells])) for column, heading in pairs)


def _panels(columns: Sequence[Column], headings: Sequence[list[str]]) -> Iterator[list[int]]:
    """Yield the columns in groups that fit the screen. Each repeats the first, which names the rows."""
    panel = [0] if columns else []
    for index in range(1, len(columns)):
        wider = [*panel, index]
        if panel[1:] and _width([columns[n] for n in wider], [headings[n] for n in wider]) > _WIDTH:
            yield panel
            wider = [0, index]
        panel = wider
    yield panel


def _aligned(columns: Sequence[Column], headings: Sequence[list[str]]) -> list[str]:
    depth = max(map(len, headings), default=0)
    padded = []
    for column, heading in zip(columns, headings, strict=True):
        cells = [""] * (depth - len(heading)) + heading + column.cells
        width = max(map(cell_len, cells))
        gaps = [(cell, " " * (width - cell_len(cell))) for cell in cells]
        padded.append([gap + cell if column.is_numeric else cell + gap for cell, gap in gaps])
    return [(_GAP + _GAP.join(cells)).rstrip() for cells in zip(*padded, strict=True)]
