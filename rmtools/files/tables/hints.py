"""What to suggest for a column that looks like an input and has a heading that is not known."""

import re

from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import Column
from rmtools.files.tables.headings import Vocabulary, scale_in
from rmtools.files.tables.terms import Measure, Scope, Term
from rmtools.files.tables.values import Field

_MEANINGS = {
    "mtbf": "the mean time between failures",
    "failure_rate": "one unit's rate of failure",
    "cost": "the price of one",
    "quantity": "how many are fitted",
    "count": "how many are fitted",
    "mttr": "the time to repair or replace a unit in place",
    "repair_time": "the repair turnaround",
    "shop_time": "the shop's turnaround",
    "ship_time": "the order and ship time",
    "resupply_time": "the time to get a unit from off the site",
    "stock": "the spares held",
    "nrts": "the share that a base cannot repair",
    "attrition": "the share that the shop cannot repair",
    "demand_rate": "a site's rate of demand",
    "required": "how many must work",
    "delay": "the wait before a repair starts",
    "duty": "the share of the time that it runs",
    "weibull_shape": "the shape of a Weibull life",
    "weibull_scale": "its characteristic life",
}
"""The usual keys, the likeliest first."""
_MOST_KEYS = 5
_DEPOT = re.compile(r"(?<![a-z])depot(?![a-z])", re.IGNORECASE)


def key_hint(column: Column, binding: Binding, vocabulary: Vocabulary) -> str:
    """Return a few keys, with their meanings, that suit a column's unit and that no other column gives."""

    def is_by_site(term: Term) -> bool:
        return Scope.SITE in term.scope and len(vocabulary.sites) > 1

    usual = [vocabulary.terms[name] for name in _MEANINGS if name in vocabulary.terms]
    free = [term for term in usual if is_by_site(term) or not binding.has(term.slot)]
    suited = [term for term in free if scale_in(column.heading, term.measure)]
    shown = (suited or free or usual)[:_MOST_KEYS]
    keys = ", ".join(f"`{term.name}` ({_MEANINGS[term.name]})" for term in shown)
    if placed := next(filter(is_by_site, shown), None):
        keys += f"; a site goes before its key, as in `{vocabulary.sites[0]} {placed.name}`"
    return f"for {column.heading!r}, KEY may be {keys}; the manual's page on tables has the other keys"


def depot_cure(column: Column, binding: Binding, vocabulary: Vocabulary) -> str:
    """Return what to do about a depot's column in a sortie model's list, or nothing for any other."""
    if "shop_time" not in vocabulary.terms or not (
        _DEPOT.search(column.heading) and column.is_mostly_numbers
    ):
        return ""
    own = vocabulary.read(_DEPOT.sub(" ", column.heading))
    if own is None or not own.term.key:
        return ""
    cause = "is a depot's, and a sortie model has no depot"
    if own.term.measure != Measure.TIME:
        return f"{cause}; use a spares model to count it"
    choice = Field(column, vocabulary.terms["resupply_time"]).choice()
    rivals = [field.column.heading for field in binding.fields if field.term.slot == "resupply_time"]
    instead = f", in place of {rivals[0]!r}," if rivals else ""
    return f"{cause}; give {choice}{instead} if the base waits that long for a unit that it sends away"
