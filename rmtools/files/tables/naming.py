"""The key of each row of a list: its tag, its part number or its name, and what is done where one repeats."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from rmtools.files.errors import Place, Problem
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import Column
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.grid import some
from rmtools.files.tables.headings import words_of
from rmtools.files.tables.sheet import squeezed
from rmtools.files.tables.terms import Measure, Scope, Term
from rmtools.files.tables.values import Field, spelt

_MANGLED = re.compile(
    r"[0-9][.,][0-9]+E\+[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2} 00:00:00"
    r"|[0-9]{1,2}-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)
_UNKNOWN = {"tbd", "tba", "tbc", "unknown", "various", "?"}
_POSITION_HEADING = re.compile(
    "(?:position|wuc|workunit|area|(?:sub)?system|zone|side|ata|(?:sub)?assembly|board|module|section|train|skid)"
    "(?:name|code|number|id|chapter)?"
)
_POSITION = Term("position", (), Measure.TEXT)
_BY_MODE = (
    *("mtbf", "mode_failure_rate", "line_failure_rate", "undetected_rate", "detected_rate"),
    *("mode_ratio", "effect_probability", "mttr", "mdt", "detected"),
)
_BY_POSITION = ("count", "quantity", "required", "mtbf")


class Naming:
    """The keys of one sheet's rows.

    An entry may have a row for each of its sites, its failure modes, or the positions where it is fitted.
    For the last two, `split_rows` are those rows and `split_slots` are what may differ between them.
    """

    def __init__(self, form: ListForm, binding: Binding) -> None:
        self._form, self._binding, self._sheet = form, binding, binding.sheet
        named = {each.term.name: each for each in binding.fields}
        self._labels = {name: named[name] for name in ("key", *form.labels) if name in named}
        self.site_field, self._mode_field = named.get("site"), named.get("failure_mode")
        sites = form.vocabulary.sites
        known = {squeezed(site): site for site in sites}
        self.sites = [
            text if text in sites else known.get(squeezed(text), text) for text in self.texts(self.site_field)
        ]
        self._positions = [
            c for c in binding.others() if _POSITION_HEADING.fullmatch("".join(words_of(c.heading)))
        ]
        self._parts, self.split_slots = self._split()
        """For each row, which site, failure mode or position of its entry it is for."""
        self.key_field = self._key_field()
        self.names = self._names()
        self._qualified = self._qualify()
        counts = Counter(self.names if self.split_slots else ())
        self.split_rows = {row for row, name in enumerate(self.names) if counts[name] > 1}
        self.refused: set[int] = set()
        """The rows that repeat an earlier one where no row may."""

    def texts(self, source: Field | None) -> list[str]:
        """Return the cells of a column of names, with empty text for a blank or for `TBD`."""
        if source is None:
            return [""] * len(self._sheet)
        return [
            "" if not text or text.casefold() in _UNKNOWN else text for text in self._binding.values(source)
        ]

    def _split(self) -> tuple[list[str], Sequence[str]]:
        if self._mode_field:
            return self.texts(self._mode_field), _BY_MODE
        number = self._labels.get("key") or self._labels.get("part_number") or self._labels.get("nsn")
        can_pool = self._form.pools and not self.site_field and not self._binding.has("demand_rate")
        if number and can_pool and not _is_unique(numbers := self.texts(number), self.sites):
            tags = [self._labels["tag"].column] if "tag" in self._labels else []
            for column in (*tags, *self._positions):
                if _is_unique(numbers, positions := _filled_down(column.shown())):
                    self._take(column)
                    return positions, _BY_POSITION
        return self.sites, ()

    def _take(self, column: Column) -> None:
        if column in self._positions:
            self._binding.fields.append(Field(column, _POSITION))

    def _key_field(self) -> Field | None:
        """Return the best column whose names do not repeat. One that only counts the rows comes last."""
        if "key" in self._labels:
            return self._labels["key"]
        order = list(self._labels.values())
        if (item := self._labels.get("item")) and (item.rank or item.column.is_mostly_numbers):
            order.remove(item)
            order.insert(len(order) if self._is_serial(item) else len(order) - ("name" in self._labels), item)
        if self._mode_field:
            order.sort(key=self._numbers_modes)
        unique = (
            each
            for each in order
            if _is_unique(self.texts(each), self._parts)
            and not (each is item is order[-1] and len(order) > 1)
        )
        return next(unique, order[0] if order else None)

    def _numbers_modes(self, source: Field) -> bool:
        """Return whether an FMEA's `ID` or `Ref` numbers the modes, and not the components."""
        is_numbered = all(re.match("[0-9]|FM|$", text) for text in self.texts(source))
        is_bare = words_of(source.column.heading) in (["id"], ["ref"], ["code"])
        return is_bare and (is_numbered or self._binding.has("mode_ratio"))

    def _is_serial(self, source: Field) -> bool:
        texts = [text for text in self.texts(source) if text]
        return all(text.isdecimal() and len(text) < 9 and int(text) <= 10 * len(texts) + 10 for text in texts)

    def _spare_keys(self) -> list[Field]:
        return [
            each for name, each in self._labels.items() if name == "nsn" or not each.column.is_mostly_numbers
        ]

    def _names(self) -> list[str]:
        names = self.texts(self.key_field)
        if self._mode_field:
            # An FMEA names a component on the row of its first mode alone.
            others = [self.texts(each) for each in self._labels.values() if each is not self.key_field]
            for row in range(1, len(names)):
                if (
                    not names[row]
                    and self._parts[row]
                    and not any(texts[row][:1].isalpha() for texts in others)
                ):
                    names[row] = names[row - 1]
        spares = [self.texts(each) for each in self._spare_keys()]
        own = [
            self._binding.values(each)
            for each in self._binding.fields
            if each.term.scope == Scope.ITEM and (each.term.key or each.term.parse)
        ]
        for row in [row for row, name in enumerate(names) if not name]:
            names[row] = next((texts[row] for texts in spares if texts[row]), "")
            # Cells merged down an item's sites are saved as one name and then blanks.
            is_same = not names[row] or any(texts[row] and texts[row] == texts[row - 1] for texts in spares)
            if row and self.sites[row] and is_same and all(cells[row] is None for cells in own):
                names[row] = names[row - 1]
        return names

    def _qualify(self) -> list[int]:
        """Add its area, its section or its number to each name that repeats, and return those rows."""
        is_tagged = self.key_field is not None and self.key_field.term.name in ("key", "tag")
        is_unique = _is_unique(self.names, self._parts)
        # In an FMEA, two components of one name may have different modes.
        if self._form.merges or is_tagged or (is_unique and not self._mode_field):
            return []
        choices: list[tuple[Column | None, list[str]]] = [
            (c, _filled_down(c.shown())) for c in self._positions
        ]
        choices.append((None, self._sheet.sections()))
        if (item := self._labels.get("item")) and item is not self.key_field and not is_unique:
            choices.append((None, self.texts(item)))
        for column, places in choices:
            counts = Counter(name for name, _ in set(zip(self.names, places, strict=True)))
            rows = [row for row, name in enumerate(self.names) if name and counts[name] > 1 and places[row]]
            names = list(self.names)
            for row in rows:
                names[row] += f" ({places[row]})"
            if rows and _is_unique(names, self._parts):
                self.names = names
                if column:
                    self._take(column)
                return rows
        return []

    def own_keys(self) -> dict[str, Field]:
        """Return the columns that give `name` and `part_number`, where they are not the key."""
        others = {
            name: each
            for name, each in self._labels.items()
            if self.key_field and each.column is not self.key_field.column
        }
        if "item" in others and others["item"].column.is_mostly_numbers:
            del others["item"]
        is_keyed_by_number = self.key_field is self._labels.get("part_number")
        number = others.get("part_number") or (None if is_keyed_by_number else others.get("nsn"))
        found = {"name": others.get("name") or others.get("item"), "part_number": number}
        return {key: each for key, each in found.items() if each}

    def role(self, source: Field) -> str:
        """Return what a column of names is used for, or empty text if it is no such column."""
        if source is self.key_field:
            return "the key"
        if source.term is _POSITION or source is self._mode_field:
            return "tells apart the rows that have one key"
        if source.term.name not in self._labels:
            return ""
        spare = "the key of a row that has no other" if source in self._spare_keys() else "not read"
        return next((key for key, each in self.own_keys().items() if each is source), spare)

    def problems(self, entries: Entries) -> Iterator[Problem]:
        """Note each entry's first row, and yield what is wrong or doubtful in the keys."""
        header = self._sheet.header
        if self.key_field is None:
            named = (c.heading for c in self._sheet.columns if len(set(c.shown())) == len(self._sheet))
            choice = spelt({"key": next(named, "HEADING")})
            cure = f"head one `part number`, `tag` or `item`, or give `columns: {choice}`"
            yield Problem(f"no column names the rows; {cure}", place=header)
            return
        best, column = next(iter(self._labels.values())), self.key_field.column
        if best is not self.key_field and best.term.name != "item" and not self._mode_field:
            message = f"the column {best.column.heading!r} repeats, so {column.heading!r} is the key"
            yield Problem(message, place=header, warning=True)
        mangled = [row for row, name in enumerate(self.names) if _MANGLED.fullmatch(name)]
        for rows, cause in (
            (mangled, "a spreadsheet may have turned these names into dates or numbers"),
            (self._qualified, "some names repeat, so their keys are"),
        ):
            if rows:
                listed = some(dict.fromkeys(self.names[row] for row in rows))
                yield Problem(f"{cause}: {listed}", place=column.place(rows[0]), warning=True)
        yield from self._check_rows(column, entries)

    def _check_rows(self, column: Column, entries: Entries) -> Iterator[Problem]:
        before = {} if self.site_field else dict(entries.rows)
        first: dict[tuple[str, str], Place] = {}
        cure = "give each a tag, or make them one row with their whole quantity"
        cure = "the rows are merged, not added" if self._form.merges else cure
        for row, name in enumerate(self.names):
            place = self._sheet.place(row)
            entries.rows.setdefault(name, place)
            if not name:
                message = f"this row has no item's name; `rows: {{{place.line}: false}}` leaves it out"
                yield Problem(message, place=column.place(row))
                continue
            earlier = before.get(name) or first.setdefault((name, self._parts[row]), place)
            if earlier is not place:
                where = f"line {earlier.line}" + f" of {earlier.label}" * (earlier.label != place.label)
                yield Problem(f"{where} is for this item too; {cure}", place=place, warning=self._form.merges)
                if not self._form.merges:
                    self.refused.add(row)


def _is_unique(names: Sequence[str], parts: Sequence[str]) -> bool:
    rows = [row for row in zip(names, parts, strict=True) if row[0]]
    return len(set(rows)) == len(rows)


def _filled_down(texts: list[str]) -> list[str]:
    """Return a column with each empty cell given the text above it."""
    above = ""
    return [above := text or above for text in texts]
