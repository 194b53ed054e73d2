"""A parts list, in place of a spares model's `items`.

Its columns are the keys of an item. The keys under `at` go either in a row for each item and site, with a
`site` column, or in columns that name the site, such as `base demand rate`.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from rmtools.files.document import Document
from rmtools.files.errors import InputError, Problem, quoted
from rmtools.files.model import Dimension
from rmtools.files.tables import is_table, terms
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.lists import include_list
from rmtools.files.tables.outline import INDENTURE, assemblies
from rmtools.files.tables.positions import join_positions
from rmtools.files.tables.terms import Ambiguous, Measure, Scope, Term
from rmtools.spares.schema import Item, Placement, SparesSchema
from rmtools.spares.stocking import OWN_COLUMNS

STOCKING_HEADINGS = {
    "cost": terms.PRICE,
    "stock": terms.ON_HAND,
    "min_stock": "min, min level, min stock level, min spares",
    "max_stock": "max, max level, max stock level, max spares",
    "weight": "unit weight, mass, unit mass, wt",
    "volume": "unit volume, cube, unit cube, vol",
}
"""The trade's headings for the keys that a sortie model's components have too."""
AMBIGUOUS_STOCK = Ambiguous("avail, available, unrestricted, balance, held, serviceable, rfi", "stock")
REPAIRABLE = Term(
    "repairable",
    (),
    Measure.TEXT,
    "reparable",
    parse=terms.yes_or_no(
        "repairable", "repairable reparable rotable", "consumable expendable nonrepairable nonreparable"
    ),
)
_AMBIGUOUS = (
    AMBIGUOUS_STOCK,
    Ambiguous("number", "quantity"),
    Ambiguous("~demand, ~usage, ~removals, removal rate, demand rate, urr", "failure_rate"),
)
_HEADINGS = STOCKING_HEADINGS | {
    "quantity": terms.QUANTITY,
    "mtbf": terms.MTBF,
    "inside": "nha, next higher assembly, nha pn, nha part number, parent, parent part number, parent pn",
    "replacements_per_year": "brf, best replacement factor, replacement factor",
    "repair_level": "level repair, lor",
    "cognizance": "cog",
    "demand_rate": "demand, ~usage, ~consumption, ~removals",
    "repair_share": "rts, rts rate, pbr, repair fraction",
    "repair_time": terms.TURNAROUND,
    "ship_time": terms.SHIPPING,
}


def include_parts(document: Document) -> None:
    """Put the rows of a parts list in place of its name, if `items` names one."""
    if is_table(document.data.get("items")):
        include_list(document, parts_form(document.data))


def parts_form(data: Mapping[str, Any]) -> ListForm:
    """Return the form of the parts list of a model, whose sites and limits give it further columns."""
    sites = data.get("sites")
    if not (sites and isinstance(sites, dict)):
        raise InputError.of(f"found {quoted(sites)}, expected a mapping of the sites", ("sites",))
    known = terms.schema_terms(Item, _HEADINGS)
    for name, term in terms.schema_terms(Placement, _HEADINGS).items():
        known[name] = replace(term, scope=Scope.SITE | Scope.ITEM if name in known else Scope.SITE)
    tops = [
        str(name) for name, site in sites.items() if not (isinstance(site, dict) and site.get("supplier"))
    ]
    top = tops[0] if len(tops) == 1 < len(sites) else ""
    bases = _bases(sites) if len(sites) > 1 else ()
    rate = {"measure": Measure.RATE, "dimension": Dimension.RATE, "turn": "1 / x"}
    others = [
        Term("site", (), Measure.TEXT, "site name, location, base, station"),
        known["mtbf"].also("failure_rate", terms.FAILURE_RATE, **rate),
        known["repair_share"].also("nrts", terms.NOT_REPAIRABLE, turn="1 - x", usual_sites=bases),
        known["repair_share"].also(
            "condemnation", "condemnation rate, condemn, cond, scrap, scrap rate", turn="1 - x", site=top
        ),
        known["ship_time"].also("lead_time", terms.LEAD_TIME, site=top),
        INDENTURE,
        REPAIRABLE,
        *limit_terms([data, *sites.values()]),
    ]
    if bases:
        # Under the trade's headings these are the bases' times, and leave the depot's alone.
        repair, shipping = known.pop("repair_time"), known.pop("ship_time")
        supplied = tuple(str(name) for name in sites if str(name) not in tops)
        turnaround = f"{terms.TURNAROUND}, brt, {_at_echelon('base', sites)}"
        others += [
            repair.also("repair_time", ""),
            shipping.also("ship_time", ""),
            repair.also("tat", turnaround, usual_sites=bases),
            shipping.also("ost", terms.SHIPPING, scope=Scope.SITE, usual_sites=supplied or bases),
        ]
        others += [repair.also("drt", _at_echelon("depot", sites), site=top)] if top else []
    vocabulary = Vocabulary(
        [*terms.identifier_terms(), *known.values(), *others], list(map(str, sites)), _AMBIGUOUS
    )
    labels = ("item", "part_number", "nsn", "tag", "name")
    return ListForm(
        SparesSchema, "items", "parts list", vocabulary, labels, ["cost"], _finish, merges=True, pools=True
    )


def _bases(sites: Mapping[str, Any]) -> tuple[str, ...]:
    """Return the sites that operate systems, or failing those the sites at the ends of the supply tree."""
    keys = {str(name): site for name, site in sites.items() if isinstance(site, dict)}
    suppliers = {str(site.get("supplier")) for site in keys.values()}
    ends = (name for name, site in keys.items() if site.get("supplier") and name not in suppliers)
    return tuple(name for name, site in keys.items() if site.get("systems")) or tuple(ends)


def _at_echelon(word: str, sites: Mapping[str, Any]) -> str:
    """Return the headings of the turnaround at the bases or the depot, unless a site has that name."""
    if word in (str(name).casefold() for name in sites):
        return ""
    return ", ".join(f"{word} {text}" for text in terms.TURNAROUND.replace("~", "").split(", "))


def limit_terms(holders: list[Any]) -> list[Term]:
    """Return a term for each column, other than an item's own, that the `limits` of these mappings name."""
    limits = [holder.get("limits") for holder in holders if isinstance(holder, Mapping)]
    names = dict.fromkeys(str(name) for each in limits if isinstance(each, dict) for name in each)
    return [Term(name, ("attributes", name), Measure.NUMBER) for name in names if name not in OWN_COLUMNS]


def _finish(items: Entries) -> Iterator[Problem]:
    """Join each item's positions, settle which assembly it is inside, and warn if it is never demanded."""
    yield from join_positions(items, "quantity")
    parents = assemblies(items)
    if len(items) - len(parents) == 1 < len(items):
        top = next(name for name in items if name not in parents)
        cure = f"`rows: {{{items.rows[top].line}: false}}` leaves it out"
        yield from items.noting(
            [top], f"all other rows are inside one, which may be the system itself; {cure}"
        )
    for name, parent in parents.items():
        items[name].setdefault("inside", parent)
    counts = Counter(item.get("name") for item in items.values())
    keys = {item["name"]: key for key, item in items.items() if "name" in item and counts[item["name"]] == 1}
    for item in items.values():
        if item.get("inside") in keys and item["inside"] not in items:
            item["inside"] = keys[item["inside"]]
        is_shared = any("repair_share" in placement for placement in item.get("at", {}).values())
        if not item.pop("repairable", True) and not is_shared:
            item.setdefault("repair_level", "discard")
    yield from items.lacking(_is_demanded, "these items have no MTBF or demand rate, so they need no spares")


def _is_demanded(item: dict[str, Any]) -> bool:
    is_rated = not item.keys().isdisjoint(("mtbf", "share", "replacements_per_year"))
    return is_rated or any("demand_rate" in placement for placement in item.get("at", {}).values())
