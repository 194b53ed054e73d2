"""A CSV or xlsx parts list, in place of a model's `items`.

Its columns are the keys of an item. The keys under `at` go either in a row for each item and site, with a
`site` column, or in columns that start with the site's name, such as `base demand rate`.
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rmtools.files.document import Document, Located
from rmtools.files.errors import InputError, Place, Problem, quoted, suggestion
from rmtools.files.tables import Column, Sheet, normal_name, read_table
from rmtools.spares.schema import Item, Placement

_ITEM_KEYS = [key for key in Item.model_fields if key != "at"]
_SITE_KEYS = list(Placement.model_fields)
_WORD_KEYS = {"inside", "holds_stock", "cognizance", "part_number"}
_NAME_HEADINGS = ("item", "name", "part", "part_name", "part_number")
_COST_HEADINGS = ("cost", "unit_cost", "price", "unit_price")
_CURRENCY = re.compile(r" *[(\[]? *(?:[$€£]|usd|eur|gbp) *[)\]]?$", re.IGNORECASE)
_TOTALS = ("total", "totals", "grand_total", "sum")


class _Field(NamedTuple):
    key: str
    column: Column
    sites: list[str]
    """The site that each row's value is for; empty text if it is the item's own."""

    def values(self) -> Sequence[object]:
        if self.key == "repair_level":
            return [text.casefold() or None for text in self.column.texts()]
        if self.key in _WORD_KEYS:
            return [text or None for text in self.column.texts()]
        return self.column.numbers()


def include_parts(document: Document) -> None:
    path, sites = document.data.get("items"), document.data.get("sites")
    if not isinstance(path, str):
        return
    if not (sites and isinstance(sites, dict)):
        raise InputError.of(f"found {quoted(sites)}, expected a mapping of the sites", ("sites",))
    file = document.source.directory / path
    if not file.is_file():
        raise InputError.of(f"there is no parts list {quoted(str(file))}", ("items",))
    sheet = read_table(file.absolute() if path == "-" else file, document.source.reading, _headings(sites))
    names = next(filter(None, map(sheet.find, _NAME_HEADINGS)), None) or sheet.column("item")
    fields = list(_fields(sheet, list(sites)))
    read = [names, sheet.find("site"), *(field.column for field in fields)]
    for column in sheet.columns:
        if column not in read:
            _pass_over(sheet, column, list(sites))
    items = _items(sheet, names, fields)
    document.problems += sheet.warnings
    document.data["items"] = document.adopt(items, ("items",))


def _headings(sites: dict[str, object]) -> list[str]:
    by_site = [f"{site}_{key}" for site in sites for key in _SITE_KEYS]
    return [*_NAME_HEADINGS, *_COST_HEADINGS, "site", *_ITEM_KEYS, *_SITE_KEYS, *by_site]


def _fields(sheet: Sheet, sites: list[str]) -> Iterator[_Field]:
    site_column = sheet.find("site")
    row_sites = _as_in(sites, site_column) if site_column else [sites[0] * (len(sites) == 1)] * len(sheet)
    for key in dict.fromkeys([*_ITEM_KEYS, *_SITE_KEYS]):
        column = _cost_column(sheet) if key == "cost" else sheet.find(key)
        if column and (key in _ITEM_KEYS or any(row_sites)):
            yield _Field(key, column, row_sites if key in _SITE_KEYS else [""] * len(sheet))
    for site, key in itertools.product(sites, _SITE_KEYS):
        if column := sheet.find(f"{site}_{key}") or sheet.find(f"{site}.{key}"):
            yield _Field(key, column, [site] * len(sheet))


def _as_in(sites: list[str], column: Column) -> list[str]:
    """The cells, with each site in any case or spacing spelt as the model spells it."""
    spelling = {normal_name(site): site for site in sites}
    spelt = {text: spelling.get(normal_name(text), text) for text in set(column.texts()) - set(sites)}
    return [spelt.get(text, text) for text in column.texts()]


def _cost_column(sheet: Sheet) -> Column | None:
    headed = {normal_name(_CURRENCY.sub("", column.heading)): column for column in reversed(sheet.columns)}
    return sheet.find("cost") or next(filter(None, map(headed.get, _COST_HEADINGS)), None)


def _pass_over(sheet: Sheet, column: Column, sites: list[str]) -> None:
    heading = normal_name(column.heading)
    if heading in _SITE_KEYS:
        cure = f"add a `site` column, or head it `{sites[-1]} {column.heading}`"
        raise InputError.of(f"the column {column.heading!r} is for no site; {cure}", place=sheet.header)
    hint = suggestion(heading, _headings(dict.fromkeys(sites)))
    message = f"the column {column.heading!r} is not read{hint if 'did you mean' in hint else ''}"
    sheet.warnings.append(Problem(message, place=sheet.header, warning=True))


def _row_names(sheet: Sheet, column: Column, fields: list[_Field]) -> list[str]:
    """The item of each row, up to any row of totals."""
    names, sites = column.texts(), sheet.find("site")
    row_sites = sites.texts() if sites else [""] * len(names)
    own = [field.column.texts() for field in fields if field.key in _ITEM_KEYS]
    if len(names) > 1 and normal_name(names[-1].rstrip(":")) in _TOTALS:
        message = f"the row {names.pop()!r} is taken for the totals, and is not read"
        sheet.warnings.append(Problem(message, place=sheet.place(len(names)), warning=True))
    first_rows: dict[tuple[str, str], int] = {}
    for row in range(len(names)):
        # Cells merged down an item's sites are saved as one name and then blanks.
        if row and not names[row] and row_sites[row] and not any(cells[row] for cells in own):
            names[row] = names[row - 1]
        if (first := first_rows.setdefault((names[row], row_sites[row]), row)) != row and names[row]:
            message = f"line {sheet.place(first).line} is for this item too; the rows are merged, not added"
            sheet.warnings.append(Problem(message, place=sheet.place(row), warning=True))
    return names


def _items(sheet: Sheet, name_column: Column, fields: list[_Field]) -> dict[str, Located]:
    names, problems = _row_names(sheet, name_column, fields), []
    rows = [sheet.place(row) for row in range(len(names))]
    items: dict[str, Located] = {}
    for row, name in enumerate(names):
        if name:
            items.setdefault(name, Located({"at": {}}, rows[row]))
        else:
            problems.append(Problem("this row has no item's name", place=name_column.place(row)))
    row_items: list[dict[str, Any]] = [items[name].value if name else {"at": {}} for name in names]
    for field in fields:
        try:
            problems += _enter(field, row_items, rows)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return items


def _enter(field: _Field, row_items: list[dict[str, Any]], rows: list[Place]) -> Iterator[Problem]:
    """Put a column's values into the items. A value may be repeated, but not contradicted."""
    for row, (item, site, value) in enumerate(zip(row_items, field.sites, field.values(), strict=False)):
        if value is None:
            continue
        place = field.column.place(row)
        if not site and field.key not in _ITEM_KEYS:
            yield Problem("this value is for a site, and the row names none", place=place)
            continue
        holder = item["at"].setdefault(site, Located({}, rows[row])).value if site else item
        first = holder.setdefault(field.key, Located(value, place))
        if first.value != value:
            earlier = f"line {first.place.line} gives this item {quoted(first.value)}"
            yield Problem(f"found {quoted(value)}, but {earlier}", place=place)
