"""The values in a list's rows, put into the entries that the rows are for."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from rmtools.files.errors import Key, Place, Problem, quoted
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import is_blank
from rmtools.files.tables.form import ROWS, Entries, ListForm
from rmtools.files.tables.grid import some
from rmtools.files.tables.naming import Naming
from rmtools.files.tables.terms import Measure, Scope
from rmtools.files.tables.values import Field, spelt
from rmtools.files.units import UnitName


class ListRows:
    """The rows of one sheet, on their way into the entries."""

    def __init__(self, form: ListForm, binding: Binding) -> None:
        self.form, self.binding, self.sheet = form, binding, binding.sheet
        self.fields = [each for each in binding.fields if each.term.key or each.term.parse]
        self.naming = Naming(form, binding)
        self.names, self.sites, self.site_field = self.naming.names, self.naming.sites, self.naming.site_field

    def explanation(self, unit: UnitName) -> list[str]:
        """Return the lines that tell how each column was read."""
        fates = {column: [f"not read: {cause}"] for column, cause in self.binding.unread.items()}
        for each in self.binding.fields:
            usual = () if self.site_field or each.site else each.term.usual_sites
            read = replace(each, site=some(usual)) if usual else each
            fates.setdefault(each.column, []).append(self.naming.role(each) or read.description(unit))
            if each.unit_column:
                fates[each.unit_column] = [f"the unit of {each.column.heading!r}"]
        return self.sheet.described({column: "; ".join(texts) for column, texts in fates.items()})

    def enter(self, entries: Entries) -> Iterator[Problem]:
        """Put each row into its entry, and yield what is wrong or doubtful."""
        if not any(map(self.binding.has, self.form.needed)):
            yield Problem(self._lack(), place=self.sheet.header)
        yield from self.naming.problems(entries)
        if self.naming.key_field is None:
            return
        entries.finders.append(self._place)
        holders = [
            entries.setdefault(name, {}) if name and row not in self.naming.refused else {}
            for row, name in enumerate(self.names)
        ]
        for row in sorted(self.naming.split_rows):
            holders[row].setdefault(ROWS, {})[self._row_key(row)] = {}
        for key, each in self.naming.own_keys().items():
            for holder, name, text in zip(holders, self.names, self.naming.texts(each), strict=True):
                if text and text != name:
                    holder.setdefault(key, text)
        for each in self.fields:
            yield from self._enter(each, holders, entries)
            yield from self._check_blanks(each)

    def _lack(self) -> str:
        """Return the error of a list that has none of the columns that it needs."""
        key, vocabulary = self.form.needed[0], self.form.vocabulary
        down = map(vocabulary.read, self.sheet.columns[0].shown()[:50] if self.sheet.columns else ())
        if any(read and read.term.slot in self.form.needed for read in down):
            return "the headings run down the first column; transpose the table, so that each entry is a row"
        return f"no column gives `{key}`; name one with `columns: {spelt({key: 'HEADING'})}`"

    def _row_key(self, row: int) -> str:
        return str(self.sheet.place(row))

    def _paths(self, source: Field, row: int) -> list[tuple[str, ...]]:
        """Return the keys, within its entry, of the mappings that a cell's value goes into."""
        term = source.term
        if row in self.naming.split_rows and term.slot in self.naming.split_slots:
            return [(ROWS, self._row_key(row))]
        if source.site or (term.scope != Scope.ITEM and self.sites[row]):
            return [("at", source.site or self.sites[row], *term.key[:-1])]
        if term.scope != Scope.SITE:
            return [term.key[:-1]]
        return [("at", site, *term.key[:-1]) for site in term.usual_sites or self.form.vocabulary.sites]

    def _enter(self, source: Field, holders: list[dict[str, Any]], entries: Entries) -> Iterator[Problem]:
        """Put a column's values into the entries. A value may be repeated, but not contradicted."""
        term, column, sites = source.term, source.column, self.form.vocabulary.sites
        needs_site = term.scope == Scope.SITE and not source.site
        if needs_site and not self.site_field and len(sites) > 1 and not term.usual_sites:
            first, last = (replace(source, site=site).choice() for site in (sites[0], sites[-1]))
            cure = f"add a `site` column, or name each site that it is for, as in {first} or {last}"
            yield Problem(f"the column {column.heading!r} is for no site; {cure}", place=self.sheet.header)
            return
        for row, value in enumerate(self.binding.values(source)):
            if value is None:
                continue
            if needs_site and self.site_field and not self.sites[row]:
                yield Problem("this value is for a site, and the row names none", place=column.place(row))
                continue
            for path in self._paths(source, row):
                holder = holders[row]
                for step in path:
                    holder = holder.setdefault(step, {})
                for key, each in value.items() if term.parse else [(term.key[-1], value)]:
                    if (first := holder.setdefault(key, each)) != each:
                        line = (entries.place((self.names[row], *path, key)) or self.sheet.header).line
                        message = f"found {quoted(each)}, but line {line} gives this item {quoted(first)}"
                        yield Problem(message, place=column.place(row))

    @cached_property
    def _rows_by_name(self) -> dict[str | int, list[int]]:
        rows: dict[str | int, list[int]] = {}
        for row, name in enumerate(self.names):
            rows.setdefault(name, []).append(row)
        return rows

    def _place(self, key: Key) -> Place | None:
        """Return the first cell that gave a key within an entry, or anything inside that key."""
        for row in self._rows_by_name.get(key[0], ()) if key[1:] else ():
            for each in self.fields:
                if (value := self.binding.values(each)[row]) is not None:
                    last = value if each.term.parse else each.term.key[-1:]
                    keys = ((*path, name) for path in self._paths(each, row) for name in last)
                    if any(whole[: len(key) - 1] == key[1:] for whole in keys):
                        return each.column.place(row)
        return None

    def _check_blanks(self, source: Field) -> Iterator[Problem]:
        texts = source.column.cells.strings()
        blanks = sorted(text for text in set(texts) if is_blank(text))
        if blanks and source.term.measure != Measure.TEXT:
            lines = [self.sheet.place(row).line for row, text in enumerate(texts) if text in blanks]
            meaning = "1" if source.term.name in ("count", "quantity") else "none"
            cells = f"{some(map(repr, blanks))} in the column {source.column.heading!r}"
            message = f"{cells} is taken for {meaning}, on line{'s' * (len(lines) > 1)} {some(lines)}"
            yield Problem(message, place=self.sheet.header, warning=True)
