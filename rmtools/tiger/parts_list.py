"""A squadron's parts list, in place of a sortie model's `components`."""

from collections.abc import Iterator, Mapping
from typing import Any

from rmtools.files.document import Document
from rmtools.files.errors import Place, Problem
from rmtools.files.tables import is_table, terms
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.lists import include_list
from rmtools.files.tables.positions import join_positions
from rmtools.spares.parts_list import AMBIGUOUS_STOCK, REPAIRABLE, STOCKING_HEADINGS, limit_terms
from rmtools.system.equipment_list.form import AMBIGUOUS, LIVES, component_terms, finish_lives
from rmtools.system.equipment_list.redundancy import settle_counts
from rmtools.tiger.parts import Part
from rmtools.tiger.schema import SortieSchema

_HEADINGS = STOCKING_HEADINGS | {
    "mttr": f"{terms.MTTR}, fitting time, replacement time, remove and replace time, r and r time,"
    " swap time, emt",
    "attrition": f"{terms.NOT_REPAIRABLE}, attrition rate",
    "shop_time": f"{terms.TURNAROUND}, brt",
    "resupply_time": f"{terms.SHIPPING}, lead time, {terms.LEAD_TIME}",
    "duty": "duty cycle, duty factor, utilisation",
}
_AT_THE_BASE = ("stock", "min_stock", "max_stock", "attrition", "shop_time", "resupply_time")
"""A list that was made for several echelons puts `Base` before these. The model's one site is that base."""


def _with_base(name: str, headings: str) -> str:
    own = [name.replace("_", " "), *headings.replace("~", "").split(", ")]
    return ", ".join([headings, *(f"{word} {text}" for word in ("base", "local") for text in own)])


def include_parts(document: Document) -> None:
    """Put the rows of a parts list in place of its name, if `components` names one."""
    if is_table(document.data.get("components")):
        include_list(document, parts_form(document.data))


def parts_form(data: Mapping[str, Any]) -> ListForm:
    """Return the form of the parts list of a model, whose limits give it further columns."""
    headings = _HEADINGS | {name: _with_base(name, _HEADINGS[name]) for name in _AT_THE_BASE}
    known = component_terms(Part, headings, skip=("echoed", "per_aircraft"))
    attrition = next(term for term in known if term.name == "attrition")
    vocabulary = Vocabulary(
        [
            *known,
            attrition.also("repair_share", _with_base("repair_share", "rts"), turn="1 - x"),
            REPAIRABLE,
            *limit_terms([data]),
        ],
        ambiguous=[*AMBIGUOUS, AMBIGUOUS_STOCK],
    )
    labels = ("part_number", "nsn", "tag", "item", "name")
    return ListForm(SortieSchema, "components", "parts list", vocabulary, labels, LIVES, _finish, pools=True)


def _finish(parts: Entries) -> Iterator[Problem]:
    """Give a fitting time to each part that has none, since it would otherwise never be replaced."""
    yield from join_positions(parts, "count")
    yield from settle_counts(parts)
    yield from finish_lives(parts)
    consequence = "so a spare is fitted in no time"
    if any("mttr" in part for part in parts.values()):
        yield from parts.lacking(lambda part: "mttr" in part, f"these have no MTTR, {consequence}")
    else:
        place = Place(next(iter(parts.rows.values())).file)
        yield Problem(f"no column gives an MTTR, {consequence}", place=place, warning=True)
    for part in parts.values():
        part.setdefault("mttr", 0)
        if not part.pop("repairable", True):
            part.setdefault("attrition", 1)
