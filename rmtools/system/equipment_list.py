"""An equipment list, in place of a system model's `components`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from rmtools.files.document import Document
from rmtools.files.errors import Problem
from rmtools.files.model import Dimension
from rmtools.files.tables import terms
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.lists import include_list
from rmtools.files.tables.sources import is_table
from rmtools.files.tables.terms import Measure, Term
from rmtools.system.components import Component
from rmtools.system.maintenance import Equipment
from rmtools.system.schema import SystemSchema

LIVES = ("mtbf", "life.weibull.scale")
"""The columns of which a list of components must have one. A failure rate counts as an MTBF."""

_LIFE_KEYS = {"mtbf", "failure_rate", "life"}
_COMPONENT_HEADINGS = {
    "count": f"{terms.QUANTITY}, n",
    "required": "quantity required, number required, units required, min required, needed, need, k,"
    " number needed, quantity needed, units needed",
    "mtbf": terms.MTBF,
    "failure_rate": terms.FAILURE_RATE,
}
_HEADINGS = {
    "mttr": f"{terms.MTTR}, repair time, active repair time, mdt, down time, downtime, ~repair",
    "utilisation": "duty, duty cycle, duty factor",
    "detected": "dc, diagnostic coverage",
    "common_cause.beta": "beta factor, ccf, ccf beta, common cause, common cause factor",
    "inspection.interval": "test interval, proof test interval, proof test period, pti, ti, ~proof test",
    "inspection.coverage": "test coverage, proof test coverage, ptc",
    "preventive.every": "pm interval, preventive interval, service interval, maintenance interval",
    "preventive.duration": "pm duration, pm time",
    "delay": "logistic delay, logistics delay, logistic delay time, mldt, aldt, ldt",
    "spare": "spare pool",
    "crew": "repair crew",
}
_OUT_OF = re.compile(r"([0-9]{1,6}) ?(?:oo|/|of|out of|-out-of-|-of-) ?([0-9]{1,6})")
_SHARES = re.compile(r"([0-9]{1,6}) ?[x\N{MULTIPLICATION SIGN}*] ?([1-9][0-9]{0,2}(?:\.[0-9]+)?) ?%")
_EXTRA = re.compile(r"([0-9]{1,6}) ?\+ ?([0-9]{1,6})")


def include_equipment(document: Document) -> None:
    """Put the rows of an equipment list in place of its name, if `components` names one."""
    if is_table(document.data.get("components")):
        include_list(document, equipment_form(document.data))


def equipment_form(_: Mapping[str, Any]) -> ListForm:
    """Return the form of a system's equipment list."""
    vocabulary = Vocabulary(component_terms(Equipment, _HEADINGS))
    labels = ("tag", "part_number", "nsn", "item", "name")
    needed = (*LIVES, "failure_probability")
    return ListForm(SystemSchema, "components", "equipment list", vocabulary, labels, needed, _finish)


def component_terms(
    kind: type[Component], headings: Mapping[str, str], skip: tuple[str, ...] = ()
) -> list[Term]:
    """Return the terms of a list of components of this kind, given the headings of its own keys."""
    known = terms.schema_terms(kind, {**_COMPONENT_HEADINGS, **headings}, ("life", "repair", *skip))
    rate = known["failure_rate"]
    known["failure_rate"] = rate.also(rate.name, rate.headings, inverse_of="mtbf")
    weibull, scale = (
        ("life", "weibull"),
        "weibull eta, eta, \N{GREEK SMALL LETTER ETA}, characteristic life, ~scale",
    )
    return [
        *terms.identifier_terms(),
        *known.values(),
        Term("weibull_shape", (*weibull, "shape"), Measure.NUMBER, "weibull beta, shape, shape parameter"),
        Term("weibull_scale", (*weibull, "scale"), Measure.TIME, scale, dimension=Dimension.TIME),
        Term(
            "voting",
            (),
            Measure.TEXT,
            "redundancy, moon, koon, sparing, config, configuration, arrangement, architecture",
            parse=_voting,
        ),
    ]


def _voting(text: str) -> dict[str, int]:
    """Return the `count` and `required` of an arrangement such as `2oo3`, `3 x 50%` or `2+1`."""
    text = text.casefold()
    if parts := _OUT_OF.fullmatch(text):
        return {"required": int(parts[1]), "count": int(parts[2])}
    if parts := _SHARES.fullmatch(text):
        # Three units of 33% make the whole.
        return {"required": -int(-98.5 // float(parts[2])), "count": int(parts[1])}
    if parts := _EXTRA.fullmatch(text):
        return {"required": int(parts[1]), "count": int(parts[1]) + int(parts[2])}
    if text in ("no", "series", "simplex", "single"):
        return {}
    raise ValueError("expected an arrangement such as 2oo3, 2 of 3, 3 x 50% or 2+1")


def finish_lives(components: Entries) -> Iterator[Problem]:
    """Make an MTBF beside a Weibull shape the mean of that law, and warn of components that never fail."""
    for component in components.values():
        if "life" in component and "mtbf" in component and "scale" not in component["life"]["weibull"]:
            component["life"]["weibull"]["mean"] = component.pop("mtbf")
    keys = {*_LIFE_KEYS, "failure_probability"}
    return components.lacking(keys.intersection, "these have no MTBF or failure rate, so they never fail")


def _finish(components: Entries) -> Iterator[Problem]:
    yield from finish_lives(components)
    if any("mttr" in component for component in components.values()):
        consequence = "these have no MTTR, so they are never repaired"
        yield from components.lacking(lambda keys: "mttr" in keys or _LIFE_KEYS.isdisjoint(keys), consequence)
