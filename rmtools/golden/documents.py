"""What a result says, apart from how its format spells it: JSON's tree, from CSV, HTML and xlsx too."""

import base64
import csv
import io
import json
import re
from collections.abc import Callable
from decimal import Decimal
from html.parser import HTMLParser
from typing import Any

Row = dict[str, Any]

_PAGE_START = "<!DOCTYPE html>"
_WORKBOOK_START = b"PK\x03\x04"
# As JSON spells a number, so that the part number 000123 stays a name.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?(e[-+][0-9]{1,3})?")
_CSV_LINK = "data:text/csv;base64,"
_PROSE = ("release", "warning", "note")


def read_json(text: str) -> list[Any]:
    """Return the JSON values that follow one another in a text, with exact numbers. Raises ValueError."""
    decoder = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal)
    values, text = list[Any](), text.strip()
    while text or not values:
        value, end = decoder.raw_decode(text)
        values.append(value)
        text = text[end:].lstrip()
    return values


def read_csv(text: str, number: Callable[[str], Any] = Decimal) -> list[Row]:
    """Return the rows of a table that rmtools wrote. Raises ValueError."""

    def value(cell: str) -> Any:
        return number(cell) if _NUMBER.fullmatch(cell) else cell or None

    try:
        header, *rows = [*filter(None, csv.reader(io.StringIO(text), strict=True))] or [[]]
    except csv.Error as error:
        raise ValueError(error) from None
    return [dict(zip(header, map(value, row), strict=True)) for row in rows]


def as_text(output: bytes) -> str:
    """Return what a case keeps of an output: a page or a workbook as JSON, and any other as it is."""
    if output.startswith(_WORKBOOK_START):
        return _written(_workbook_contents(output))
    text = output.decode(errors="replace")
    return _written(_Page(text).contents) if text.startswith(_PAGE_START) else text


def _written(contents: dict[str, Any]) -> str:
    return json.dumps(contents, indent=1, ensure_ascii=False) + "\n"


def _workbook_contents(data: bytes) -> dict[str, Any]:
    import openpyxl

    tables = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True):
        header, *rows = [*sheet.values] or [()]
        tables[sheet.title] = [dict(zip(header, [*row, *[None] * len(header)], strict=False)) for row in rows]
    # The last sheet holds the run's conditions.
    facts = (tuple(row.values()) for row in tables.popitem()[1])
    return {"about": {name: value for name, value in facts if name not in _PROSE}, "tables": tables}


class _Page(HTMLParser):
    """A page's heading, measures, tables and listing, and the titles of its pictures.

    The pictures themselves differ with matplotlib and its fonts, and the tables hold their numbers.
    """

    def __init__(self, text: str) -> None:
        super().__init__()
        self.contents: dict[str, Any] = {name: {} for name in ("measures", "tables", "pictures", "texts")}
        self._tag = self._text = self._name = ""
        self._rows: list[list[str]] = []
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Take what stands in attributes, and begin an element's text."""
        given = {name: value or "" for name, value in attrs}
        if tag == "img":
            self.contents["pictures"][given.get("alt")] = True
        elif tag == "a" and given.get("href", "").startswith(_CSV_LINK):
            # This has every row and digit of the table that was just shown.
            whole = base64.b64decode(given["href"].removeprefix(_CSV_LINK)).decode()
            self.contents["tables"].pop(self._name, None)
            self.contents["tables"][given.get("download", "").removesuffix(".csv")] = read_csv(
                whole, json.loads
            )
        elif tag == "tr":
            self._rows.append([])
        elif tag == "span" and self._tag == "summary":
            self._name, self._rows = self._text.strip(), []
        if tag != "span":
            self._tag, self._text = tag, ""

    def handle_data(self, data: str) -> None:
        """Collect an element's text."""
        self._text += data

    def handle_endtag(self, tag: str) -> None:
        """File an element's text."""
        if tag == "h1" or (tag == "p" and "conditions" not in self.contents):
            self.contents["title" if tag == "h1" else "conditions"] = self._text
        elif tag == "dt":
            self._name = self._text
        elif tag == "dd" and self._text:
            self.contents["measures"].setdefault(self._name, []).append(self._text)
        elif tag in ("th", "td") and self._rows:
            self._rows[-1].append(self._text)
        elif tag == "table" and self._rows:
            header, *rows = self._rows
            self.contents["tables"][self._name] = [dict(zip(header, row, strict=False)) for row in rows]
        elif tag == "pre":
            self.contents["texts"][self._name] = self._text.split("\n")
