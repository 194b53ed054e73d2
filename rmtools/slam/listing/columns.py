"""Tables as SLAM's reports set them: two lines of headings, and numbers with no zero before the point."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmtools.fortran.printer import Printer, format_records


class Column(NamedTuple):
    """A column of a report."""

    heading: str
    """A slash splits it between the two lines."""
    width: int
    decimals: int | None = None
    """None for text, which is set to the left; 0 for a whole number."""


def number(value: float, form: str) -> str:
    """Return a value under an F or E descriptor.

    Where FORTRAN would print asterisks, it takes the room it needs.
    """
    (text,) = format_records(form, value, leading_zero=False)
    return f"{value:.4g}".rjust(len(text)) if "*" in text else text


def _cell(value: object, column: Column) -> str:
    if column.decimals is None:
        return str(value).ljust(column.width)
    if not isinstance(value, int | float) or not math.isfinite(value):
        return " " * column.width
    form = f"F{column.width + 1}.{column.decimals}" if column.decimals else f"I{column.width + 1}"
    text = number(value, form)
    return text.removeprefix(" ")


def heading(printer: Printer, title: str) -> None:
    """Print a report's title."""
    printer.record(f"-{f'**{title}**':^72}")


def write_table(
    printer: Printer, title: str, columns: Sequence[Column], rows: Iterable[Sequence[object]]
) -> None:
    """Print a table, unless it has no rows."""
    rows = list(rows)
    if not rows:
        return
    columns = [
        column._replace(width=max(column.width, *(len(str(row[place])) for row in rows)))
        if column.decimals is None
        else column
        for place, column in enumerate(columns)
    ]
    if title:
        heading(printer, title)
    for control, part in (("0", 0), (" ", 2)):
        words = (column.heading.rpartition("/")[part] for column in columns)
        cells = (
            word.ljust(column.width) if column.decimals is None else word.rjust(column.width)
            for word, column in zip(words, columns, strict=True)
        )
        printer.record(control + " ".join(cells))
    printer.record("")
    for row in rows:
        printer.record(
            " " + " ".join(_cell(value, column) for value, column in zip(row, columns, strict=True))
        )
