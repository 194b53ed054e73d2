"""A parts list or an equipment list, put in place of the key that names it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rmtools.files.dimensions import unit_of
from rmtools.files.document import Document, Located
from rmtools.files.errors import InputError, Place, Problem, quoted
from rmtools.files.model import Model, TableFile
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import is_blank
from rmtools.files.tables.grid import Grid, some
from rmtools.files.tables.header import Wanted
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.sheet import Sheet, squeezed
from rmtools.files.tables.sources import FRAME, read_grids
from rmtools.files.tables.terms import Measure, Scope
from rmtools.files.tables.values import Field, spelt
from rmtools.files.units import HOURS, UnitName
from rmtools.files.validation import validate

Entries = dict[str, Located]
"""Each row's mapping of located values, by its key."""

_MANGLED = re.compile(
    r"[0-9][.,][0-9]+E\+[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2} 00:00:00"
    r"|[0-9]{1,2}-(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
)


@dataclass(frozen=True)
class ListForm:
    """One kind of list."""

    model: type[Model]
    key: str
    """The model's key that the list stands for."""
    title: str
    vocabulary: Vocabulary
    labels: Sequence[str]
    """The terms that may give a row its key, the best first."""
    needed: Sequence[str]
    """The terms of which the list must have one."""
    finish: Callable[[Entries], Iterator[Problem]]
    """The last changes to the entries, and doubts about them."""
    merges: bool = False
    """Whether one entry may have several rows."""

    def wanted(self, choices: TableFile, sheet: str | None = None) -> Wanted:
        """Return what the reader is to look for."""
        chosen = {
            squeezed(choice if isinstance(choice, str) else choice[0]): name
            for name, choice in choices.columns.items()
            if choice
        }

        def meaning(heading: str) -> str | None:
            return self.vocabulary.meaning(chosen.get(squeezed(heading), heading))

        def advice(key: str, value: Any) -> str:
            return f"`{key}: {spelt(value)}`"

        return Wanted(meaning, advice, ["key", *self.labels], sheet, choices.rows)


def include_list(document: Document, form: ListForm, grids: Sequence[Grid] = ()) -> None:
    """Replace the name of a table in a document by its rows. `grids` are its sheets, if at hand."""
    given = document.data[form.key]
    keys = given if isinstance(given, dict) else {"file": given}
    table = keys["file"]
    name = table if isinstance(table, str) else FRAME
    try:
        choices = validate(TableFile, keys | {"file": name})[0]
        if isinstance(table, str) and not grids:
            table = document.source.directory / table
            if not table.is_file():
                raise InputError.of(f"there is no {form.title} {quoted(str(table))}")
            table = table.absolute() if name == "-" else table
        grids = grids or read_grids(table, document.source.reading)
        entries = _read(document, form, choices, grids)
    except InputError as error:
        problems = [p if p.place else replace(p, key=(form.key, *p.key)) for p in error.problems]
        if not isinstance(given, dict) and any(
            re.search("`(sheet|columns|ignore|rows): ", p.message) for p in problems
        ):
            advice = f"to give these keys, name the table as `{form.key}: {{file: {spelt(name)}, ...}}`"
            problems.append(Problem(advice, (form.key,)))
        raise InputError(problems) from None
    document.data[form.key] = document.adopt(entries, (form.key,))


def _read(document: Document, form: ListForm, choices: TableFile, grids: Sequence[Grid]) -> Entries:
    unit = unit_of(form.model, document.data) or "hour"
    entries: Entries = {}
    problems: list[Problem] = []
    fields: list[Field] = []
    for name in choices.sheet if isinstance(choices.sheet, tuple) else [choices.sheet]:
        sheet = Sheet(grids, form.wanted(choices, name), document.source.reading.decimal)
        binding = Binding(sheet, form.vocabulary, choices, unit)
        rows = _Rows(form, binding)
        document.explanation += rows.explanation(unit)
        found = list(rows.enter(entries))
        problems += [*sheet.warnings, *binding.problems, *found]
        fields += binding.fields
    if errors := [problem for problem in problems if not problem.warning]:
        raise InputError(errors)
    document.problems += [*problems, *form.finish(entries)]
    units = {each for read in fields for each in read.units()}
    document.has_units |= bool(units)
    if units and not document.data.get("time_unit") and not form.model.model_fields["time_unit"].default:
        document.data["time_unit"] = unit
        if any(each.hours != HOURS[unit] and not each.is_rate for each in units):
            message = (
                "the model has no `time_unit`, so each time that has no unit of its own is taken in hours"
            )
            document.problems.append(Problem(message, place=Place(document.source.name), warning=True))
    return entries


@dataclass
class _Rows:
    """The rows of one sheet, on their way into the entries."""

    form: ListForm
    binding: Binding
    labels: dict[str, Field] = field(init=False)
    sites: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.sheet = self.binding.sheet
        named = {each.term.name: each for each in self.binding.fields}
        self.labels = {name: named[name] for name in ("key", *self.form.labels) if name in named}
        self.site_field = named.get("site")
        known = {squeezed(site): site for site in self.form.vocabulary.sites}
        texts = self._texts(self.site_field)
        self.sites = [
            text if text in self.form.vocabulary.sites else known.get(squeezed(text), text) for text in texts
        ]
        self.key_field = self._key_field()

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
        fields = [each for each in self.binding.fields if each.term.key or each.term.parse]
        if not any(each.term.slot in self.form.needed for each in fields):
            name = self.form.needed[0]
            yield Problem(
                f"no column gives `{name}`; name one with `columns: {{{name}: HEADING}}`", place=header
            )
        places = [self.sheet.place(row) for row in range(len(self.sheet))]
        names = self._names(self.key_field)
        yield from self._check_names(self.key_field, names, places, entries)
        holders: list[dict[str, Any]] = [
            entries.setdefault(name, Located({}, place)).value if name else {}
            for name, place in zip(names, places, strict=True)
        ]
        for key, each in self._own_keys().items():
            for row, text in enumerate(self._texts(each)):
                if text and text != names[row]:
                    holders[row].setdefault(key, Located(text, places[row]))
        for each in fields:
            yield from self._enter(each, holders, places)

    def _spare_keys(self) -> list[Field]:
        return [
            each for name, each in self.labels.items() if name == "nsn" or not each.column.is_mostly_numbers
        ]

    def _names(self, key_field: Field) -> list[str]:
        names = self._texts(key_field)
        spares = [self._texts(each) for each in self._spare_keys()]
        own = [
            self.binding.values(each)
            for each in self.binding.fields
            if each.term.key and each.term.scope == Scope.ITEM
        ]
        for row, name in enumerate(names):
            if name:
                continue
            names[row] = next((texts[row] for texts in spares if texts[row]), "")
            # Cells merged down an item's sites are saved as one name and then blanks.
            is_same = row and any(texts[row] and texts[row] == texts[row - 1] for texts in spares)
            if (
                row
                and self.sites[row]
                and (is_same or not names[row])
                and all(cells[row] is None for cells in own)
            ):
                names[row] = names[row - 1]
        return names

    def _check_names(
        self, key_field: Field, names: list[str], places: list[Place], entries: Entries
    ) -> Iterator[Problem]:
        column, first = key_field.column, dict[tuple[str, str], Place]()
        if not self.site_field:
            first = {(name, ""): entry.place for name, entry in entries.items()}
        for row, name in enumerate(names):
            if not name:
                yield Problem(
                    f"this row has no item's name; `rows: {{{places[row].line}: false}}` leaves it out",
                    place=column.place(row),
                )
            elif (earlier := first.setdefault((name, self.sites[row]), places[row])) is not places[row]:
                cure = (
                    "the rows are merged, not added"
                    if self.form.merges
                    else "give each a tag, or make them one row with their whole quantity"
                )
                where = f"line {earlier.line}" + f" of {earlier.label}" * (earlier.label != places[row].label)
                yield Problem(
                    f"{where} is for this item too; {cure}", place=places[row], warning=self.form.merges
                )
        best = next(iter(self.labels.values()))
        if best is not key_field and best.term.name != "item":
            message = f"the column {best.column.heading!r} repeats, so {column.heading!r} is the key"
            yield Problem(message, place=self.sheet.header, warning=True)
        if rows := [row for row, name in enumerate(names) if _MANGLED.fullmatch(name)]:
            listed = some(names[row] for row in rows)
            message = f"a spreadsheet may have turned these names into dates or numbers: {listed}"
            yield Problem(message, place=column.place(rows[0]), warning=True)

    def _enter(self, source: Field, holders: list[dict[str, Any]], places: list[Place]) -> Iterator[Problem]:
        """Put a column's values into the entries. A value may be repeated, but not contradicted."""
        term, column, all_sites = source.term, source.column, self.form.vocabulary.sites
        sites = [source.site] * len(holders)
        if Scope.SITE in term.scope and not source.site:
            sites = (
                self.sites if self.site_field or Scope.ITEM in term.scope else [all_sites[0]] * len(holders)
            )
            if term.scope == Scope.SITE and not self.site_field and len(all_sites) > 1:
                choice = replace(source, site=all_sites[-1]).choice()
                cure = f"add a `site` column, or give {choice} with each site that it is for"
                yield Problem(
                    f"the column {column.heading!r} is for no site; {cure}", place=self.sheet.header
                )
                return
        for row, value in enumerate(self.binding.values(source)):
            if value is None:
                continue
            place = column.place(row)
            if not sites[row] and Scope.ITEM not in term.scope:
                yield Problem("this value is for a site, and the row names none", place=place)
                continue
            holder = holders[row]
            for step in (*(("at", sites[row]) if sites[row] else ()), *term.key[:-1]):
                holder = holder.setdefault(step, Located({}, places[row])).value
            for key, each in value.items() if term.parse else [(term.key[-1], value)]:
                first = holder.setdefault(key, Located(each, place))
                if first.value != each:
                    earlier = f"line {first.place.line} gives this item {quoted(first.value)}"
                    yield Problem(f"found {quoted(each)}, but {earlier}", place=place)
        blanks = dict.fromkeys(text for text in column.cells.strings() if text and is_blank(text))
        if blanks and term.measure != Measure.TEXT:
            lines = [places[row].line for row, text in enumerate(column.cells.strings()) if text in blanks]
            meaning = "1" if term.name in ("count", "quantity") else "none"
            cells = f"{some(map(repr, blanks))} in the column {column.heading!r}"
            message = f"{cells} is taken for {meaning}, on line{'s' * (len(lines) > 1)} {some(lines)}"
            yield Problem(message, place=self.sheet.header, warning=True)


def lacking(entries: Entries, has: Callable[[dict[str, Any]], object], consequence: str) -> Iterator[Problem]:
    """Yield one warning that names the entries which fail a test."""
    if names := [name for name, entry in entries.items() if not has(entry.value)]:
        yield Problem(f"{consequence}: {some(names)}", place=entries[names[0]].place, warning=True)
