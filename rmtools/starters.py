"""A table on its own: which kind of model it is a list for, and a starter model around it."""

import functools
import pkgutil
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rmtools.files.document import Document
from rmtools.files.errors import InputError, Problem
from rmtools.files.model import TableFile
from rmtools.files.tables.form import ListForm
from rmtools.files.tables.grid import Grid
from rmtools.files.tables.header import find_header
from rmtools.files.tables.headings import Heading
from rmtools.files.tables.lists import include_list
from rmtools.files.tables.sheet import Sheet
from rmtools.files.tables.terms import Scope
from rmtools.files.tables.values import spelt
from rmtools.files.text import Reading, Source
from rmtools.files.yaml_text import read_yaml
from rmtools.loading import checked
from rmtools.spares.schema import is_named_as_depot

# Where a table suits two kinds equally, it gets the first.
FORMS = {
    "system": "system.equipment_list:equipment_form",
    "spares": "spares.parts_list:parts_form",
    "sortie": "tiger.parts_list:parts_form",
}

_MARK = "# Set this:"
_SYSTEM = """\
# The rows are in series, each needing `required` of its quantity; add a `diagram` for any other logic.
# Run it with `rmtools gemjr`, or with `rmtools sim3`.
model: system
time_unit: hour  # the unit of any time in the table whose heading names none
components: {table}
phases:
  - {{duration: 1 year}}  {mark} the mission; without `phases`, gemjr gives only the long run
"""
_SPARES = """\
# Run it with `rmtools spares evaluate`, or with `rmtools spares optimize --target 0.9`.
model: spares
time_unit: hour  # the unit of any time in the table whose heading names none
sites:
{sites}items: {table}
"""
_SITE = """\
  {name}:
{supplier}    systems: 1  {mark} how many systems the site operates
    operating_factor: 1  {mark} the share of the time that each of them runs
    repair_time: 30 days  {mark} the turnaround of an item that gives none
    ship_time: 30 days  {mark} the time to get an item that is not repaired here
"""
_DEPOT = """\
  {name}:  # it repairs what the other sites send to it, and operates no systems
    repair_time: 30 days  {mark} the turnaround of an item that gives none
    ship_time: 30 days  {mark} the time to buy an item in place of one that is scrapped
"""
_SORTIE = """\
# Run it with `rmtools tiger`, or with `rmtools spares optimize --target 0.9`.
model: sortie
aircraft: 1  {mark} the size of the fleet
needed: 1  {mark} how many of them must be up
days: 90  {mark} the length of the deployment
day:  {mark} the hours of each day
  - {{phase: flight, duration: 3}}
  - {{phase: deck, duration: 21}}
{supply}components: {table}
"""
_SUPPLY = {
    "shop_time": "the turnaround of a part that gives none",
    "resupply_time": "the time to get a part that the shop cannot repair",
}
_OF_AIRCRAFT = re.compile(r"aircraft|flight|\b(?:a/?c|acft|fh|mfhb[fr]|qpa|wuc|nrts|bcm)\b", re.IGNORECASE)


def _form(kind: str, data: dict[str, Any]) -> ListForm:
    form: ListForm = pkgutil.resolve_name(f"rmtools.{FORMS[kind]}")(data)
    return form


@dataclass
class Starter:
    """A table that is a list for some kind of model. `choices` are the keys that go with its name."""

    kind: str
    grids: Sequence[Grid]
    reading: Reading
    choices: dict[str, Any]

    def text(self, file: str) -> str:
        """Return the YAML of a model around the table. Each value that the user must set is marked."""
        return self._text(file, self._supply_keys)

    @functools.cached_property
    def _supply_keys(self) -> list[str]:
        """The supply times that some part of a sortie model lacks."""
        problems = self._checked(list(_SUPPLY))[1] if self.kind == "sortie" else []
        unused = {problem.key for problem in problems if problem.warning}
        return [key for key in _SUPPLY if ("supply", key) not in unused]

    def _text(self, file: str, supply_keys: Sequence[str]) -> str:
        times = "".join(f"  {key}: 30 days  {_MARK} {_SUPPLY[key]}\n" for key in supply_keys)
        table = spelt({"file": file, **self.choices}) if self.choices else spelt(file)
        sites = _linked(self._sites)
        template = {"system": _SYSTEM, "spares": _SPARES, "sortie": _SORTIE}[self.kind]
        return template.format(table=table, sites=sites, supply=times and f"supply:\n{times}", mark=_MARK)

    @functools.cached_property
    def _sites(self) -> list[str]:
        """The sites that a parts list names, in its `site` column or in its headings."""
        if self.kind != "spares":
            return []
        form = _form(self.kind, {"sites": {"base": {}}})
        try:
            sheet = Sheet(
                self.grids, form.wanted(self._choices, self.choices.get("sheet")), self.reading.decimal
            )
        except InputError:
            return ["base"]
        sites: list[str] = []
        for column in sheet.columns:
            own, (first, _, rest) = (
                form.vocabulary.read(column.heading),
                column.heading.replace("_", " ").partition(" "),
            )
            if own and own.term.name == "site" and not own.rank:
                sites += column.shown()
            elif _is_for_a_site(form.vocabulary.read(rest)) and (own is None or own.site):
                sites.append(first)
        spellings = {site.casefold(): site for site in reversed(sites) if site}
        return list(dict.fromkeys(spellings[site.casefold()] for site in sites if site)) or ["base"]

    @property
    def _choices(self) -> TableFile:
        return TableFile(file="-", **self.choices)

    def check(self) -> tuple[list[str], list[Problem]]:
        """Return the lines that tell how the table is read, and the starter model's errors or warnings."""
        return self._checked(self._supply_keys)

    def _checked(self, supply_keys: Sequence[str]) -> tuple[list[str], list[Problem]]:
        name = self.grids[0].file
        data = read_yaml(Source(name, self._text(name, supply_keys))).data
        document = Document(Source(name, "", reading=self.reading), data)
        try:
            with document.locating():
                include_list(document, _form(self.kind, data), self.grids)
            return document.explanation, list(checked(document).warnings)
        except InputError as error:
            return document.explanation, list(error.problems)


def _linked(sites: Sequence[str]) -> str:
    """Return the YAML of the sites. If just one is named as a depot, it supplies the rest."""
    depots = [name for name in sites if is_named_as_depot(name)]
    if len(depots) != 1 or len(sites) == 1:
        advice = f"  {_MARK} each site's `supplier`, and `systems` only where some operate\n" * (
            len(sites) > 1
        )
        return advice + "".join(_SITE.format(name=spelt(name), supplier="", mark=_MARK) for name in sites)
    supplier = f"    supplier: {spelt(depots[0])}\n"
    return "".join(
        (_DEPOT if name in depots else _SITE).format(name=spelt(name), supplier=supplier, mark=_MARK)
        for name in sites
    )


def _is_for_a_site(heading: Heading | None) -> bool:
    return heading is not None and Scope.SITE in heading.term.scope and not heading.doubt


def starter_for(
    grids: Sequence[Grid], reading: Reading, kind: str | None, sheet: str | None
) -> Starter | None:
    """Return the starter of this kind, or of the kind that reads most columns, or None if it is no list."""
    choices = {"sheet": sheet} if sheet else {}

    def merit(name: str) -> int:
        form = _form(name, {"sites": {"base": {}}})
        sheets = (
            [sheet] if sheet else [grid.sheet for grid in grids if not grid.is_hidden] or [grids[0].sheet]
        )
        headers = [find_header(grids, form.wanted(TableFile(file="-"), each))[0] for each in sheets]
        found = [
            [read.term for text in header.headings if (read := form.vocabulary.read(text))]
            for header in headers
        ]
        # A sortie model reads both an MTTR and a price, which a plant's list may well have.
        if name == "sortie" and not any(_OF_AIRCRAFT.search(" ".join(each.headings)) for each in headers):
            return 0
        is_named = [any(term.name in form.labels for term in terms) for terms in found]
        has_needs = [any(term.slot in form.needed for term in terms) for terms in found]
        return max(
            len(terms) * named * has for terms, named, has in zip(found, is_named, has_needs, strict=True)
        )

    if kind is None:
        merits = {name: merit(name) for name in FORMS}
        kind = max(merits, key=merits.__getitem__) if any(merits.values()) else None
    return Starter(kind, grids, reading, choices) if kind else None
