"""What a column of a list may stand for: a key of the model, under any of the trade's names for it."""

import re
import typing
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum, Flag, auto
from types import NoneType
from typing import Annotated, Any, Literal, NamedTuple

from rmtools.files.dimensions import shape_of
from rmtools.files.model import Dimension, Spec


class Measure(Enum):
    """What the cells of a column hold, and so which units its heading may name."""

    TEXT = "text"
    NUMBER = "a number"
    COUNT = "a count"
    MONEY = "money"
    SHARE = "a share"
    TIME = "a time"
    RATE = "a rate"


class Scope(Flag):
    """Whether a value belongs to the row's item, to that item at one site, or to either."""

    ITEM = auto()
    SITE = auto()


@dataclass(frozen=True)
class Term:
    """One meaning of a column. `name` is what the `columns` key calls it."""

    name: str
    key: tuple[str, ...]
    measure: Measure
    headings: str = ""
    """Its other headings, with commas between. One that starts with `~` counts only with a unit."""
    scope: Scope = Scope.ITEM
    dimension: Dimension | None = None
    words: tuple[str, ...] = ()
    """The words that the key takes, in any case."""
    turn: Literal["", "1 / x", "1 - x"] = ""
    """How the key's value follows from a cell's."""
    inverse_of: str = ""
    """The key that says the same thing as its reciprocal."""
    site: str = ""
    """The site that it is for, unless the heading names one."""
    usual_sites: tuple[str, ...] = ()
    """The sites that it is for where neither the heading nor the row names one."""
    parse: Callable[[str], Mapping[str, Any]] | None = None
    """For a cell that gives several keys at once, the function that returns them."""

    @property
    def slot(self) -> str:
        """What it settles. Two columns with one slot must not contradict each other."""
        return self.inverse_of or ".".join(self.key) or self.name

    def also(self, name: str, headings: str, **changes: Any) -> "Term":
        """Return another term for the same key."""
        return replace(self, name=name, headings=headings, **changes)


class Ambiguous(NamedTuple):
    """Headings that may stand for a term. They are read as it only beside one of some other terms."""

    headings: str
    term: str
    beside: tuple[str, ...] = ()


IDENTIFIERS = {
    "tag": "tag number, tag id, tag name, equipment tag, equipment id, equipment number, asset id,"
    " asset number, asset tag, functional location, reference designator, ref des, component id,"
    " lcn, id, code, ref, reference",
    "part_number": "pn, pnr, part, part id, part code, item code, material number, article number, sku,"
    " stock code, manufacturer part number, manufacturer pn, oem part number, oem pn,"
    " vendor part number, vendor pn, mpn",
    "nsn": "national stock number, nato stock number, niin, stock number",
    "item": "item number, item id, lru, wra, number, pos, line, sn, serial, line number, line item",
    "name": "nomenclature, item name, part name, equipment name, component name, lru name, noun,"
    " equipment, component, description, item description, part description,"
    " equipment description, material description, desc, designation, asset, service, keyword",
}
"""The columns that may name a row."""

QUANTITY = (
    "quantity, count, qpa, qpei, qps, upa, units, fitted, installed, number off, number installed,"
    " number fitted, number units, quantity fitted, quantity installed, units installed, installed units,"
    " quantity per aircraft, quantity per system, quantity per assembly, quantity per application,"
    " quantity per end item, quantity per ship, quantity per vehicle, units per aircraft,"
    " units per system, number per aircraft, number per system, per aircraft, per system, nos,"
    " total installed, quantity per ship set, ship set quantity"
)
PRICE = (
    "unit cost, unit price, price, standard price, standard cost, standard unit price, list price,"
    " net price, purchase price, purchase cost, replacement cost, replacement price, acquisition cost,"
    " item cost, part cost"
)
MTBF = (
    "mttf, mtbr, mtbur, mtbd, mtbcf, mfhbf, mfhbr, time between failures, time to failure, time to fail,"
    " time between removals, time between unscheduled removals, time between demands"
)
FAILURE_RATE = (
    "fr, \N{GREEK SMALL LETTER LAMDA}, lambda, fail rate, unit failure rate, hazard rate, ~failures,"
    " \N{GREEK SMALL LETTER LAMDA}p, lambda p, part failure rate, item failure rate, component failure rate,"
    " failure frequency"
)
MTTR = "mct, mcmt, time to repair, time to restore, restoration time"
TURNAROUND = (
    "tat, rtat, mspt, turnaround, turnaround time, turn around time, repair tat, repair turnaround,"
    " repair cycle, repair turnaround time, repair cycle time, rct, repair time, shop time, shop tat,"
    " ~repair"
)
SHIPPING = (
    "ost, o and st, order and ship time, order ship time, order and shipping time, shipping time, ship time,"
    " transit time, transport time, resupply time, ~shipping, ~resupply"
)
LEAD_TIME = (
    "plt, procurement lead time, purchase lead time, procurement time, supplier lead time, ~lead, ltm,"
    " delivery time, delivery lead time, planned delivery time, planned deliv time"
)
ON_HAND = (
    "on hand, quantity on hand, stock on hand, spares on hand, units on hand, oh, oh quantity, qoh, soh,"
    " in stock, quantity in stock, stock level, stock quantity, spares, spares quantity, spare quantity,"
    " spares held, owned, inventory, allowance, allowance quantity"
)
NOT_REPAIRABLE = "nrts, nrts rate, nrts fraction, nrts share, not repairable this station, bcm, bcm rate"


def yes_or_no(key: str, yes: str = "", no: str = "") -> Callable[[str], dict[str, bool]]:
    """Return a function that reads a cell as a yes or a no for a key. `yes` and `no` are further words."""
    answers = dict.fromkeys(f"y yes true 1 x ja oui si {yes}".split(), True)
    answers |= dict.fromkeys(f"n no false 0 nein non nee {no}".split(), False)

    def parse(text: str) -> dict[str, bool]:
        if (word := re.sub("[ -]", "", text.casefold())) not in answers:
            raise ValueError("expected yes or no")
        return {key: answers[word]}

    return parse


def identifier_terms() -> list[Term]:
    """Return the terms of the columns that may name a row. Only `columns` can choose the `key`."""
    return [Term(name, (), Measure.TEXT, headings) for name, headings in {"key": "", **IDENTIFIERS}.items()]


def schema_terms(
    kind: type[Spec], headings: Mapping[str, str], skip: Collection[str] = ()
) -> dict[str, Term]:
    """Return a term for each key of a mapping that holds one value, such as `inspection.interval`.

    `headings` gives the trade's names for some of them.
    """
    terms = (term for term in _terms(kind, ()) if term.key[0] not in (*skip, *IDENTIFIERS))
    return {term.name: replace(term, headings=headings.get(term.name, "")) for term in terms}


def _terms(kind: type[Spec], above: tuple[str, ...]) -> Iterator[Term]:
    hints = typing.get_type_hints(kind, include_extras=True)
    for name in kind.model_fields:
        key, leaves = (*above, name), list(_leaves(hints[name]))
        dimension = shape_of(kind)[name].dimension
        words = tuple(leaf for leaf in leaves if isinstance(leaf, str))
        if dimension and (float in leaves or int in leaves):
            measure = Measure.RATE if dimension.is_rate else Measure.TIME
        elif float in leaves:
            is_share = any(getattr(leaf, "le", None) == 1 for leaf in leaves)
            measure = (
                Measure.SHARE if is_share else Measure.MONEY if name.endswith("cost") else Measure.NUMBER
            )
        elif int in leaves:
            measure = Measure.COUNT
        elif words or str in leaves or bool in leaves:
            measure = Measure.TEXT
        else:
            for leaf in leaves:
                if isinstance(leaf, type) and issubclass(leaf, Spec):
                    yield from _terms(leaf, key)
            continue
        yield Term(".".join(key), key, measure, dimension=dimension, words=words)


def _leaves(hint: Any) -> Iterator[Any]:
    """Yield the plain types, the literal words and the bounds of a hint, but not those in containers."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is Annotated:
        yield from _leaves(arguments[0])
        yield from (bound for mark in arguments[1:] for bound in getattr(mark, "metadata", ()))
    elif origin is Literal:
        yield from arguments
    elif origin is None and hint is not NoneType:
        yield hint
    elif origin not in (dict, list, tuple):
        for argument in arguments:
            yield from _leaves(argument)
