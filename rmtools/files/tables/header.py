"""Which sheet holds the table, and which of its rows are the header."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rmtools.files.errors import InputError, Place, Problem, suggestion
from rmtools.files.tables.columns import is_blank, is_number
from rmtools.files.tables.grid import Grid, some, text_of
from rmtools.files.tables.scales import parse_scale

_TOP_ROWS = 50
_ESTIMATES = re.compile(
    r"(?:min|minimum|max|maximum|low|lower|high|upper|mean|most likely|sd)\.?", re.IGNORECASE
)
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")


@dataclass(frozen=True)
class Wanted:
    """What a caller looks for in a table, and what the user has settled."""

    meaning: Callable[[str], str | None]
    """What a heading stands for, if it is one that the caller reads."""
    advice: Callable[[str, Any], str]
    """How the user gives `sheet` or `rows` this value."""
    labels: Sequence[str] = ()
    """The meanings of the columns that name a row of a list, the best first."""
    sheet: str | None = None
    rows: Mapping[str, bool] = field(default_factory=dict)

    def meanings(self, headings: Sequence[str]) -> set[str]:
        """Return what these headings stand for."""
        return {meaning for heading in headings if heading and (meaning := self.meaning(heading))}


class Header(NamedTuple):
    """A table's headings, and the rows of the grid that they take: from `first` to before `stop`."""

    grid: Grid
    first: int
    stop: int
    headings: list[str]

    @property
    def place(self) -> Place:
        """Where it starts."""
        return self.grid.place(self.grid.lines[self.first])


def find_header(grids: Sequence[Grid], wanted: Wanted) -> tuple[Header, list[Problem]]:
    """Return the header of the sheet that holds the table, and a warning of any sheets that are not read."""
    place = Place(grids[0].file)
    if wanted.sheet is not None:
        named = [grid for grid in grids if grid.sheet.strip().casefold() == wanted.sheet.strip().casefold()]
        if not named:
            hint = (
                suggestion(wanted.sheet, (grid.sheet for grid in grids))
                if grids[0].sheet
                else "; this is no workbook"
            )
            raise InputError.of(f"there is no sheet {wanted.sheet!r} with anything on it{hint}", place=place)
        return _header(named[0], wanted), []
    found = [
        (header, wanted.meanings(header.headings)) for header in (_header(grid, wanted) for grid in grids)
    ]
    found.sort(key=lambda each: (each[0].grid.is_hidden, -len(each[1]), -len(each[0].grid.lines)))
    best, meanings = found[0]
    inputs = meanings - set(wanted.labels)
    if not inputs and (hidden := [header.grid.sheet for header, more in found if more - set(wanted.labels)]):
        cure = wanted.advice("sheet", hidden[0])
        raise InputError.of(
            f"the table is on the sheet {hidden[0]!r}, which is hidden; to read it, give {cure}", place=place
        )
    rivals = [
        header.grid.sheet
        for header, more in found[1:]
        if not header.grid.is_hidden
        and _is_rival(more, meanings, wanted)
        and header.grid.rows != best.grid.rows
    ]
    if rivals:
        names = [best.grid.sheet, *rivals]
        cure = wanted.advice("sheet", names[0])
        cure += f", or {wanted.advice('sheet', names)} for the rows of all" if wanted.labels else ""
        raise InputError.of(
            f"the sheets {some(map(repr, names))} each hold such a table; give {cure}", place=place
        )
    others = [f"{grid.sheet!r}{' (hidden)' * grid.is_hidden}" for grid in grids if grid is not best.grid]
    message = f"only the sheet {best.grid.sheet!r} is read, not {some(others)}"
    return best, [Problem(message, place=place, warning=True)] if others else []


def _is_rival(meanings: set[str], best: set[str], wanted: Wanted) -> bool:
    if not wanted.labels:
        return bool(best) and meanings >= best
    inputs = meanings - set(wanted.labels)
    return inputs != meanings and len(inputs) > len(best - set(wanted.labels)) / 2


def _header(grid: Grid, wanted: Wanted) -> Header:
    top = [list(map(text_of, grid.row(index))) for index in range(min(len(grid.lines), _TOP_ROWS))]
    width, widest = max(map(len, top)), max(sum(map(bool, row)) for row in top)
    top = [row + [""] * (width - len(row)) for row in top]

    def merit(index: int) -> tuple[int, bool]:
        return len(wanted.meanings(top[index])), sum(map(bool, top[index])) > widest / 2

    first = main = max(range(len(top)), key=merit)
    headings, stop = top[main], main + 1
    while stop < min(main + 3, len(top) - 1) and _continues(headings, top[stop], top[stop + 1 :], wanted):
        upper = _spread(grid, stop - 1, headings, top[stop], wanted) if stop == main + 1 else headings
        lower = ["" if is_blank(text) else text for text in top[stop]]
        headings = [_joined(above, below, wanted) for above, below in zip(upper, lower, strict=True)]
        stop += 1
    if main and grid.lines[main - 1] == grid.lines[main] - 1 and not any(map(_is_value, top[main - 1])):
        upper = _spread(grid, main - 1, top[main - 1], headings, wanted)
        joined = [_under(above, below, wanted) for above, below in zip(upper, headings, strict=True)]
        if joined != headings:
            first, headings = main - 1, joined
    return Header(grid, first, stop, headings)


def _is_value(text: str) -> bool:
    return bool(text) and (text[0] in "=#" or is_number(text)) and not _is_unit(text)


def _is_unit(text: str) -> bool:
    """Return whether a cell is a unit alone. `$000` is one, and `1` and `10 days` are not."""
    is_quantity = is_number(text) and not re.search(r"(?<![0-9,.])000|1,?000 ?[a-z]|1/", text)
    return bool(_BRACKETED.fullmatch(text) or parse_scale(text)) and not is_quantity


def _continues(headings: list[str], row: list[str], below: list[list[str]], wanted: Wanted) -> bool:
    """Return whether a row holds units, or the rest of the headings above it."""
    filled = [index for index, text in enumerate(row) if text and not is_blank(text)]
    if any(_is_value(row[index]) for index in filled):
        return False
    if wanted.labels and len(filled) > 1 and all(_ESTIMATES.fullmatch(row[index]) for index in filled):
        return True
    over_numbers = [
        index for index in filled if any(other[index] and is_number(other[index]) for other in below[:12])
    ]
    joining = {
        index
        for index in filled
        if _is_unit(row[index]) or (headings[index] and wanted.meaning(f"{headings[index]} {row[index]}"))
    }
    fitting = joining | {index for index in filled if len(filled) > 1 and wanted.meaning(row[index])}
    if not wanted.labels and over_numbers == filled and len(filled) > 1:
        # Any unit may stand in a table for `fit`, but a row of one word repeated has lost its values.
        return len({row[index] for index in filled}) > 1 or bool(fitting)
    if over_numbers:
        return 2 * len(fitting & set(over_numbers)) >= len(over_numbers)
    return bool(wanted.labels and filled) and joining == set(filled)


def _spread(grid: Grid, index: int, upper: list[str], lower: list[str], wanted: Wanted) -> list[str]:
    """Return a row with each heading of a group repeated over its columns.

    Unless cells are merged, a group runs on over empty cells for as long as that gives headings a meaning.
    """
    spread, line = list(upper), grid.lines[index]
    is_merged = any(spot[0] == line for spot in grid.spans)
    is_title = sum(map(bool, upper)) == 1 and upper[next((i for i, text in enumerate(lower) if text), 0)]
    for column, text in enumerate(upper):
        last = grid.spans.get((line, column), column if is_merged or is_title else len(upper))
        for other in range(column + 1, min(last + 1, len(upper)) if text else 0):
            is_range = _ESTIMATES.fullmatch(lower[column]) and _ESTIMATES.fullmatch(lower[other])
            is_group = (
                is_merged
                or is_range
                or (not wanted.meaning(text) and wanted.meaning(f"{text} {lower[other]}"))
            )
            if upper[other] or not (
                lower[other] and (is_group or (_unit_in(text) and not wanted.meaning(text)))
            ):
                break
            spread[other] = text
    return spread


def _unit_in(text: str) -> str:
    return next((f"({inner})" for inner in _BRACKETED.findall(text) if parse_scale(inner)), "")


def _joined(above: str, below: str, wanted: Wanted) -> str:
    """Return one heading from two cells, one above the other."""
    if not (above and below) or above == below:
        return above or below
    if wanted.labels and _ESTIMATES.fullmatch(below) and _unit_in(above):
        return f"{above} {below}"
    whole = (
        f"{above} ({below})" if _is_unit(below) and not _BRACKETED.fullmatch(below) else f"{above} {below}"
    )
    if wanted.meaning(whole):
        return whole
    if wanted.meaning(below) and not _is_unit(below):
        return _under(above, below, wanted)
    # A list must keep a unit that it does not know, so as to refuse it.
    return whole if wanted.labels and wanted.meaning(above) not in wanted.labels else above


def _under(above: str, below: str, wanted: Wanted) -> str:
    """Return a heading with as much of the cell above it as belongs to it: all, only its unit, or nothing."""
    if not above or above == below:
        return below
    if not below:
        return above if wanted.meaning(above) else ""
    if wanted.meaning(whole := f"{above} {below}"):
        return whole
    if _is_unit(below) and wanted.meaning(above):
        return _joined(above, below, wanted)
    unit = _unit_in(above) or (f"({above})" if parse_scale(above) else "")
    return f"{below} {unit}" if unit and wanted.meaning(f"{below} {unit}") else below
