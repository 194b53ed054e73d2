"""An xlsx workbook as a grid for each sheet.

The XML is read directly. One pass over it gives a cell's value, its formula, its format and whether its row
is hidden, where openpyxl needs two passes and the whole workbook in memory.
"""

import contextlib
import functools
import io
import math
import posixpath
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rmtools.files import limits
from rmtools.files.errors import InputError, Place, Problem, over_limit
from rmtools.files.tables.grid import Entry, Grid, Spot, check_size, letters
from rmtools.files.tables.number_formats import BUILT_IN, Display, display

_UNPACKED_BYTES = 8 * limits.FILE_BYTES
_MOST_COLUMNS = 16_384
_TRUE = ("1", "true")
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_")
_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]+)")
_COLUMN_SUM = re.compile(r"\b(?:SUM\(|SUBTOTAL\([0-9]+, ?)\$?([A-Z]+)\$?[0-9]+[:,]\$?\1\$?[0-9]|^SUBTOTAL\(")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, RuntimeError, OSError)


class _Style(NamedTuple):
    display: Display | None = None
    is_struck: bool = False


class _Text(NamedTuple):
    text: str
    is_struck: bool = False


def read_workbook(data: bytes, name: str) -> list[Grid]:
    """Return a grid for each worksheet, hidden or not."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > _UNPACKED_BYTES:
            message = over_limit("unpacked, the workbook is", _UNPACKED_BYTES >> 20, "MiB")
            raise InputError.of(message, place=Place(name))
        if {"content.xml", "xl/workbook.bin", "Index/Document.iwa"} & set(archive.namelist()):
            raise InputError.of(
                "this kind of workbook is not read; save it as xlsx or CSV", place=Place(name)
            )
        return list(_Workbook(archive, name).grids())
    except (*_DAMAGE, LookupError, ValueError) as error:
        raise InputError.of(f"cannot read this as an xlsx workbook: {error}", place=Place(name)) from None


class _Workbook:
    """What the sheets share: their strings, their styles, and whether formulas were calculated."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        main = dict(self._links("").values())["officeDocument"]
        self.root, self.links = self._tree(main), self._links(main)
        parts = dict(self.links.values())
        self.strings = (
            list(map(_text, self._tree(parts["sharedStrings"]))) if "sharedStrings" in parts else []
        )
        self.styles = self._styles(self._tree(parts["styles"])) if "styles" in parts else {}
        calculation = _attributes(self.root, "calcPr")
        # A program that writes formulas without working them out asks the next reader to do so.
        self.has_placeholders = calculation.get("fullCalcOnLoad") in _TRUE
        self.is_stale = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in (
            "0",
            "false",
        )
        self.cells = 0

    def open(self, part: str) -> io.BytesIO:
        data = self.archive.read(part)
        if b"<!DOCTYPE" in data:
            raise ValueError(f"{part} declares a document type")
        return io.BytesIO(data)

    def _tree(self, part: str) -> Element:
        return ElementTree.parse(self.open(part)).getroot()

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the path of each part that this one refers to, by its id."""
        folder, file = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{file}.rels"))
        }

    def _styles(self, root: Element) -> dict[str | None, _Style]:
        is_1904 = _attributes(self.root, "workbookPr").get("date1904") in _TRUE
        epoch = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
        own = {
            int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")
        }
        displays = {number: display(code, epoch) for number, code in (BUILT_IN | own).items()}
        struck = {index for index, font in enumerate(root.iterfind("{*}fonts/*")) if _is_struck(font)}
        return {
            str(index): _Style(
                displays.get(int(each.get("numFmtId", 0))), int(each.get("fontId", 0)) in struck
            )
            for index, each in enumerate(root.iterfind("{*}cellXfs/*"))
        }

    def grids(self) -> Iterator[Grid]:
        for sheet in self.root.iterfind("{*}sheets/*"):
            ids = [value for key, value in sheet.items() if key.endswith("}id")]
            kind, part = self.links.get("".join(ids), ("", ""))
            if kind == "worksheet":
                grid = Grid(
                    self.name, sheet.attrib["name"], is_hidden=sheet.get("state", "visible") != "visible"
                )
                _Worksheet(self, grid).read(part)
                grid.comments = dict(self._comments(part))
                yield grid

    def _comments(self, sheet: str) -> Iterator[tuple[Spot, str]]:
        # A sheet need have no links, and damaged comments are no reason to refuse its cells.
        with contextlib.suppress(*_DAMAGE, LookupError, ValueError):
            for comment in self._tree(dict(self._links(sheet).values())["comments"]).iterfind(
                "{*}commentList/*"
            ):
                name, line = _REFERENCE.findall(comment.attrib["ref"])[0]
                yield (int(line), _column(name)), " ".join("".join(comment.itertext()).split())


class _Worksheet:
    """The reading of one sheet into its grid."""

    def __init__(self, book: _Workbook, grid: Grid) -> None:
        self.book, self.grid = book, grid
        self.rows: dict[int, list[Entry]] = {}
        self.line = self.width = 0
        self.formulas: dict[Spot, Entry] = {}
        self.shared_sums: set[str | None] = set()

    def read(self, part: str) -> None:
        for _, element in ElementTree.iterparse(self.book.open(part)):
            tag = element.tag
            if tag.endswith("}row"):
                self._row(element, tag.removesuffix("row"))
                element.clear()
            elif tag.endswith("}col") and _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), _MOST_COLUMNS)
                self.grid.hidden_columns.update(range(max(int(element.attrib["min"]), 1) - 1, last))
            elif tag.endswith("}mergeCell"):
                self._merge(element.attrib["ref"])
        self.book.cells += len(self.rows) * self.width
        self.grid.lines = sorted(self.rows)
        self.grid.rows = [self.rows[line] for line in self.grid.lines]
        self._doubt_formulas()

    def _row(self, element: Element, space: str) -> None:
        self.line = int(element.get("r") or self.line + 1)
        row: list[Entry] = []
        column = -1
        for cell in element:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell) and (entry := self._cell(cell, space, (self.line, column))) != "":
                row += [""] * (column + 1 - len(row))
                row[column] = entry
        if row:
            self.rows[self.line] = row
            self.width = max(self.width, len(row))
            check_size(self.book.cells + len(self.rows) * self.width, self.grid.file)
            if _is_hidden(element, "ht"):
                self.grid.hidden_lines.add(self.line)

    def _cell(self, cell: Element, space: str, spot: Spot) -> Entry:
        kind, saved = cell.get("t", "n"), cell.findtext(f"{space}v")
        show, is_struck = self.book.styles.get(cell.get("s"), _Style())
        entry: Entry = _cleaned(saved or "") if kind != "n" else ""
        if kind == "n" and saved:
            # A number that no float holds stays text, and is refused wherever a number is wanted.
            number = float(saved)
            entry = (show(number) if show else number) if math.isfinite(number) else "#NUM!"
        elif (kind == "s" and saved) or kind == "inlineStr":
            entry, in_runs = self.book.strings[int(saved)] if kind == "s" and saved else _text(cell[-1])
            is_struck = is_struck or in_runs
        elif kind == "b" and saved:
            entry = str(saved in _TRUE)
        if (formula := cell.find(f"{space}f")) is not None:
            is_placeholder = self.book.has_placeholders and saved == "0"
            if is_placeholder or saved is None or (not saved and kind != "str"):
                self.grid.uncalculated.add(spot)
                entry = f"={formula.text or '...'}"
            self._note_formula(formula, spot, entry)
        if is_struck and entry != "":
            self.grid.struck.add(spot)
        return entry

    def _note_formula(self, formula: Element, spot: Spot, entry: Entry) -> None:
        self.formulas[spot] = entry
        found = _COLUMN_SUM.search(formula.text or "")
        is_sum = found is not None and found[1] in (None, letters(spot[1]))
        if is_sum or formula.get("si", "") in self.shared_sums:
            self.shared_sums.add(formula.get("si"))
            self.grid.sums[self.line] += 1

    def _merge(self, reference: str) -> None:
        """Note a cell that is merged across, and repeat one that is merged down in each of its rows."""
        corners = [(int(line), _column(name)) for name, line in _REFERENCE.findall(reference)]
        (top, left), (bottom, right) = corners[0], corners[-1]
        if right > left:
            self.grid.spans[top, left] = right
        if len(self.rows.get(top, ())) <= left:
            return
        self.book.cells += max(min(bottom, self.line) - top, 0)
        check_size(self.book.cells, self.grid.file)
        for line in range(top + 1, min(bottom, self.line) + 1):
            if row := self.rows.get(line):
                row += [""] * (left + 1 - len(row))
                row[left] = self.rows[top][left]
                if (top, left) in self.grid.uncalculated:
                    self.grid.uncalculated.add((line, left))

    def _doubt_formulas(self) -> None:
        if self.formulas and (self.book.is_stale or set(self.formulas.values()) == {0}):
            line, column = next(iter(self.formulas))
            cause = "calculation is switched off" if self.book.is_stale else "every formula gives 0"
            message = f"{cause}, so {letters(column)}{line} may be out of date; recalculate and save"
            self.grid.warnings.append(Problem(message, place=self.grid.place(line), warning=True))


@functools.cache
def _column(name: str) -> int:
    column = functools.reduce(lambda number, letter: number * 26 + ord(letter) - ord("A") + 1, name, 0)
    if not 0 < column <= _MOST_COLUMNS:
        raise ValueError(f"there is no column {name!r}")
    return column - 1


def _attributes(parent: Element, tag: str) -> dict[str, str]:
    element = parent.find(f"{{*}}{tag}")
    return {} if element is None else element.attrib


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) == "0"


def _is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _text(item: Element) -> _Text:
    """Return a string without any part that is struck out, unless it all is."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return _Text(_cleaned(item[0].text or ""))
    runs = [(run.findtext("{*}t", ""), _is_struck(run.find("{*}rPr"))) for run in item.iterfind("{*}r")]
    kept = _cleaned(item.findtext("{*}t", "") + "".join(text for text, is_struck in runs if not is_struck))
    return _Text(kept) if kept else _Text(_cleaned("".join(text for text, _ in runs)), is_struck=True)


def _cleaned(text: str) -> str:
    if "_x00" in text:
        text = _ESCAPE.sub(lambda code: "_" if code[1] == "005F" else " ", text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\N{NO-BREAK SPACE}", " "))
    return text.strip()
