"""A screenful: the answer, its interval and what drives it."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from rich.cells import cell_len

from rmtools.files.errors import printable
from rmtools.report.contents import ResultData
from rmtools.report.numbers import DRIVER_DIGITS, Column, conditions, format_named, format_table, shortened

_WIDTH = 100
_GAP = "  "
_LONGEST_LABEL = 50
_LONGEST_WORDS = 34
_MOST_LINES_IN_CELL = 4
_DRIVER_ROWS = 6
_ANSWER_ROWS = 40


def write_summary(
    result: ResultData, rows: Mapping[str, int] | None = None, digits: int | None = None
) -> str:
    """Return the summary. `rows` names tables to show in place of the result's choice, and their lengths."""
    title = result.model.title if result.model else ""
    heading = _wrapped(f"{result.program}: {title}" if title else result.program)
    if terms := conditions(result):
        heading.append(", ".join(terms))
    notes = [line for note in result.notes for line in _wrapped(note)]
    shown = {result.main_table: _ANSWER_ROWS} if result.main_table else {}
    drivers = [] if rows else [name for name in result.summary_tables if name not in shown]
    shown = dict(rows or shown) | dict.fromkeys(drivers, _DRIVER_ROWS)
    rough = dict.fromkeys(drivers if result.seed is not None else (), DRIVER_DIGITS)
    tables = [_table(result, name, most, rough.get(name, digits)) for name, most in shown.items()]
    paragraphs = (heading, *_measures(result), notes, *tables)
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, break_on_hyphens=False)


def _measures(result: ResultData) -> list[list[str]]:
    """Return the lines of the headline measures, and those of the others, in the same columns."""
    leading, others = result.shown_measures()
    if not (measures := leading | others):
        return []
    values, doubts = zip(*(format_named(result, name) for name in measures), strict=True)
    is_estimated = any(each.low is not None and each.error_bound is None for each in measures.values())
    labels = [shortened(result.measure_label(name), _LONGEST_LABEL) for name in measures]
    columns = [
        Column("", labels, False),
        Column("value", list(values), True),
        Column("95% interval" * is_estimated, list(doubts), False),
    ]
    head, *lines = _aligned([_Block.of(column) for column in columns])
    return [[head] * is_estimated + lines[: len(leading)], lines[len(leading) :]]


def _table(result: ResultData, name: str, most: int, digits: int | None) -> list[str]:
    rows, heading = result.tables[name], result.table_title(name)
    if view := result.summary_views.get(name):
        rows = view(rows)
    if len(rows) > most:
        heading += f" (first {most} of {len(rows):,}; --table {name} gives all)"
    columns = format_table(rows[:most], result, digits, name)
    blocks = [_Block.of(column) for column in columns]
    if _width(blocks) > _WIDTH:
        blocks = [_Block.folded(column) for column in columns]
    lines = [line for panel in _panels(blocks) for line in ["", *_aligned(panel)]]
    return [*_wrapped(heading), *lines[1:]] if blocks else []


class _Block(NamedTuple):
    """A column as it is set: the lines of its heading, and of each of its cells."""

    entries: list[list[str]]
    is_numeric: bool

    @classmethod
    def of(cls, column: Column) -> Self:
        return cls([[text] for text in (column.heading, *column.cells)], column.is_numeric)

    @classmethod
    def folded(cls, column: Column) -> Self:
        """Return it with long words on several lines, and a heading no wider than it need be."""
        cells = [[cell] if column.is_numeric else _folded(cell, _LONGEST_WORDS) for cell in column.cells]
        room = max(len(column.heading) // 2, *(cell_len(line) for cell in cells for line in cell), 1)
        heading = textwrap.wrap(shortened(column.heading, _LONGEST_LABEL), room, break_long_words=False)
        return cls([heading or [""], *cells], column.is_numeric)

    @property
    def width(self) -> int:
        return max(cell_len(line) for entry in self.entries for line in entry)


def _folded(text: str, width: int) -> list[str]:
    return textwrap.wrap(shortened(text, (_MOST_LINES_IN_CELL - 1) * width), width) or [""]


def _width(blocks: Sequence[_Block]) -> int:
    return sum(len(_GAP) + block.width for block in blocks)


def _panels(blocks: Sequence[_Block]) -> Iterator[list[_Block]]:
    """Yield the columns in groups that fit the screen. Each repeats those that name the rows."""
    names = list(blocks[:1])
    for block in blocks[1:]:
        if block.is_numeric or _width([*names, block]) > _WIDTH // 2:
            break
        names.append(block)
    panel = names
    for block in blocks[len(names) :]:
        if panel is not names and _width([*panel, block]) > _WIDTH:
            yield panel
            panel = names
        panel = [*panel, block]
    if panel:
        yield panel


def _aligned(blocks: Sequence[_Block]) -> list[str]:
    lines, widths = [], [block.width for block in blocks]
    for number, entries in enumerate(zip(*(block.entries for block in blocks), strict=True)):
        blanks = [[""] * (max(map(len, entries)) - len(entry)) for entry in entries]
        # Headings stand on the table, and cells hang from their row.
        padded = [b + e if number == 0 else e + b for b, e in zip(blanks, entries, strict=True)]
        for cells in zip(*padded, strict=True):
            gaps = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
            sides = zip(gaps, cells, blocks, strict=True)
            lines.append(_GAP + _GAP.join(g + c if block.is_numeric else c + g for g, c, block in sides))
    return [line.rstrip() for line in lines]
