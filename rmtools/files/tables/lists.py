"""A parts list or an equipment list, put in place of the key that names it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rmtools.files.dimensions import unit_of
from rmtools.files.document import Document
from rmtools.files.errors import InputError, Place, Problem, quoted
from rmtools.files.model import TableFile
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.doubts import check_columns
from rmtools.files.tables.entries import ListRows
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.grid import Grid
from rmtools.files.tables.sheet import Sheet
from rmtools.files.tables.sources import FRAME, read_grids
from rmtools.files.tables.values import Field, spelt
from rmtools.files.units import HOURS
from rmtools.files.validation import validate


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
    document.data[form.key] = dict(entries)
    document.tables = document.tables | {(form.key,): entries.place}


def _read(document: Document, form: ListForm, choices: TableFile, grids: Sequence[Grid]) -> Entries:
    unit = unit_of(form.model, document.data) or "hour"
    entries = Entries()
    problems: list[Problem] = []
    fields: list[Field] = []
    for name in choices.sheet if isinstance(choices.sheet, tuple) else [choices.sheet]:
        sheet = Sheet(grids, form.wanted(choices, name), document.source.reading.decimal)
        binding = Binding(sheet, form.vocabulary, choices, unit)
        rows = ListRows(form, binding)
        found = [*check_columns(binding, form.vocabulary, choices, unit), *rows.enter(entries)]
        document.explanation += rows.explanation(unit)
        problems += [*sheet.warnings, *binding.problems, *found]
        fields += binding.fields
    if all(problem.warning for problem in problems):
        kept = {row for row, is_read in choices.rows.items() if is_read}
        entries.vouched = {name for name, place in entries.rows.items() if kept & {name, str(place.line)}}
        problems += form.finish(entries)
    if errors := [problem for problem in problems if not problem.warning]:
        raise InputError(errors)
    document.problems += problems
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
