"""The rows of a list, each under its key: a tag, a part number or a name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from rmtools.files.errors import Key, Place, Problem, quoted
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import is_blank
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.grid import some
from rmtools.files.tables.sheet import squeezed
from rmtools.files.tables.terms import Measure, Scope
from rmtools.files.tables.values import Field
from rmtools.files.units import UnitName

_MANGLED = re.compile(
    r"[0-9][.,][0-9]+E\+[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2} 00:00:00"
    r"|[0-9]{1,2}-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)


class ListRows:
    """The rows of one sheet, on their way into the entries."""

    def __init__(self, form: ListForm, binding: Binding) -> None:
        self.form, self.binding, self.sheet = form, binding, binding.sheet
        self.fields = [each for each in binding.fields if each.term.key or each.term.parse]
        named = {each.term.name: each for each in self.binding.fields}
        self.labels = {name: named[name] for name in ("key", *self.form.labels) if name in named}
        self.site_field = named.get("site")
        known = {squeezed(site): site for site in self.form.vocabulary.sites}
        texts = self._texts(self.site_field)
        self.sites = [
            text if text in self.form.vocabulary.sites else known.get(squeezed(text), text) for text in texts
        ]
        self.key_field = self._key_field()
        self.names = self._names()

    def _texts(self, source: Field | None) -> list[str]:
        return [text or "" for text in self.binding.values(source)] if source else [""] * len(self.sheet)

    def _is_unique(self, source: Field) -> bool:
        rows = [row for row in zip(self._texts(source), self.sites, strict=True) if row[0]]
        return len(set(rows)) == len(rows)

    def _key_field(self) -> Field | None:
        """Return the best column whose names do not repeat. An `item` that counts the rows comes last."""
        if "key" in self.labels:
            return self.labels["key"]
        order = list(self.labels.values())
        if (item := self.labels.get("item")) and (item.rank or item.column.is_mostly_numbers):
            texts = [text for text in self._texts(item) if text]
            is_serial = all(
                text.isdecimal() and len(text) < 9 and int(text) <= 10 * len(texts) + 10 for text in texts
            )
            order.remove(item)
            order.insert(len(order) if is_serial else len(order) - ("name" in self.labels), item)
        unique = (
            each
            for each in order
            if self._is_unique(each) and not (each is item and each is order[-1] and len(order) > 1)
        )
        return next(unique, order[0] if order else None)

    def _own_keys(self) -> dict[str, Field]:
        """Return the columns that give `name` and `part_number`, where they are not the key."""
        others = {
            name: each
            for name, each in self.labels.items()
            if self.key_field and each.column is not self.key_field.column
        }
        if "item" in others and others["item"].column.is_mostly_numbers:
            del others["item"]
        is_keyed_by_number = self.key_field is self.labels.get("part_number")
        number = others.get("part_number") or (None if is_keyed_by_number else others.get("nsn"))
        found = {"name": others.get("name") or others.get("item"), "part_number": number}
        return {key: each for key, each in found.items() if each}

    def explanation(self, unit: UnitName) -> list[str]:
        """Return the lines that tell how each column was read."""
        own = {id(each): key for key, each in self._own_keys().items()} | {id(self.key_field): "the key"}
        fates = {column: [f"not read: {cause}"] for column, cause in self.binding.unread.items()}
        for each in self.binding.fields:
            is_spare = each.term.name in self.labels and id(each) not in own
            spare = "the key of a row that has no other" if each in self._spare_keys() else "not read"
            fate = spare if is_spare else own.get(id(each)) or each.description(unit)
            fates.setdefault(each.column, []).append(fate)
            if each.unit_column:
                fates[each.unit_column] = [f"the unit of {each.column.heading!r}"]
        return self.sheet.described({column: "; ".join(texts) for column, texts in fates.items()})

    def enter(self, entries: Entries) -> Iterator[Problem]:
        """Put each row into its entry, and yield what is wrong or doubtful."""
        header = self.sheet.header
        if self.key_field is None:
            cure = "head one `part number`, `tag` or `item`, or give `columns: {key: HEADING}`"
            yield Problem(f"no column names the rows; {cure}", place=header)
            return
        if not any(each.term.slot in self.form.needed for each in self.fields):
            cure = f"name one with `columns: {{{self.form.needed[0]}: HEADING}}`"
            yield Problem(f"no column gives `{self.form.needed[0]}`; {cure}", place=header)
        yield from self._check_key(self.key_field)
        yield from self._check_names(self.key_field, entries)
        entries.finders.append(self._place)
        holders = [entries.setdefault(name, {}) if name else {} for name in self.names]
        for key, each in self._own_keys().items():
            for holder, name, text in zip(holders, self.names, self._texts(each), strict=True):
                if text and text != name:
                    holder.setdefault(key, text)
        for each in self.fields:
            yield from self._enter(each, holders, entries)
            yield from self._check_blanks(each)

    def _spare_keys(self) -> list[Field]:
        return [
            each for name, each in self.labels.items() if name == "nsn" or not each.column.is_mostly_numbers
        ]

    def _names(self) -> list[str]:
        names = self._texts(self.key_field)
        spares = [self._texts(each) for each in self._spare_keys()]
        own = [self.binding.values(each) for each in self.fields if each.term.scope == Scope.ITEM]
        for row in [row for row, name in enumerate(names) if not name]:
            names[row] = next((texts[row] for texts in spares if texts[row]), "")
            # Cells merged down an item's sites are saved as one name and then blanks.
            is_same = not names[row] or any(texts[row] and texts[row] == texts[row - 1] for texts in spares)
            if row and self.sites[row] and is_same and all(cells[row] is None for cells in own):
                names[row] = names[row - 1]
        return names

    def _check_key(self, key_field: Field) -> Iterator[Problem]:
        best, column = next(iter(self.labels.values())), key_field.column
        if best is not key_field and best.term.name != "item":
            message = f"the column {best.column.heading!r} repeats, so {column.heading!r} is the key"
            yield Problem(message, place=self.sheet.header, warning=True)
        if rows := [row for row, name in enumerate(self.names) if _MANGLED.fullmatch(name)]:
            listed = some(self.names[row] for row in rows)
            message = f"a spreadsheet may have turned these names into dates or numbers: {listed}"
            yield Problem(message, place=column.place(rows[0]), warning=True)

    def _check_names(self, key_field: Field, entries: Entries) -> Iterator[Problem]:
        """Note each entry's first row, and yield the rows that have no name or that of an earlier one."""
        first = {} if self.site_field else {(name, ""): place for name, place in entries.rows.items()}
        cure = "give each a tag, or make them one row with their whole quantity"
        cure = "the rows are merged, not added" if self.form.merges else cure
        for row, name in enumerate(self.names):
            place = self.sheet.place(row)
            entries.rows.setdefault(name, place)
            if not name:
                message = f"this row has no item's name; `rows: {{{place.line}: false}}` leaves it out"
                yield Problem(message, place=key_field.column.place(row))
            elif (earlier := first.setdefault((name, self.sites[row]), place)) is not place:
                where = f"line {earlier.line}" + f" of {earlier.label}" * (earlier.label != place.label)
                yield Problem(f"{where} is for this item too; {cure}", place=place, warning=self.form.merges)

    def _path(self, source: Field, row: int) -> tuple[str, ...]:
        """Return the key, within its entry, of the mapping that a cell's value goes into."""
        site, scope = source.site, source.term.scope
        if not site and scope != Scope.ITEM:
            site = (
                self.sites[row] if self.site_field or scope != Scope.SITE else self.form.vocabulary.sites[0]
            )
        return ("at", site, *source.term.key[:-1]) if site else source.term.key[:-1]

    def _enter(self, source: Field, holders: list[dict[str, Any]], entries: Entries) -> Iterator[Problem]:
        """Put a column's values into the entries. A value may be repeated, but not contradicted."""
        term, column, sites = source.term, source.column, self.form.vocabulary.sites
        needs_site = term.scope == Scope.SITE and not source.site
        if needs_site and not self.site_field and len(sites) > 1:
            choice = replace(source, site=sites[-1]).choice()
            cure = f"add a `site` column, or give {choice} with each site that it is for"
            yield Problem(f"the column {column.heading!r} is for no site; {cure}", place=self.sheet.header)
            return
        for row, value in enumerate(self.binding.values(source)):
            if value is None:
                continue
            if needs_site and self.site_field and not self.sites[row]:
                yield Problem("this value is for a site, and the row names none", place=column.place(row))
                continue
            holder, path = holders[row], self._path(source, row)
            for step in path:
                holder = holder.setdefault(step, {})
            for key, each in value.items() if term.parse else [(term.key[-1], value)]:
                if (first := holder.setdefault(key, each)) != each:
                    earlier = entries.place((self.names[row], *path, key)) or self.sheet.header
                    message = f"found {quoted(each)}, but line {earlier.line} gives this item {quoted(first)}"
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
                    if any((*self._path(each, row), name)[: len(key) - 1] == key[1:] for name in last):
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
