"""The columns of a list of components, under the trade's headings."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

from rmtools.files.document import Document
from rmtools.files.errors import Problem
from rmtools.files.model import Dimension
from rmtools.files.tables import is_table, terms
from rmtools.files.tables.form import Entries, ListForm
from rmtools.files.tables.headings import Vocabulary
from rmtools.files.tables.lists import include_list
from rmtools.files.tables.outline import INDENTURE
from rmtools.files.tables.terms import Ambiguous, Measure, Term
from rmtools.system.components import Component
from rmtools.system.equipment_list.rates import join_detection, join_modes, open_assemblies, share_line_rates
from rmtools.system.equipment_list.redundancy import arrangement, settle_counts
from rmtools.system.equipment_list.repeats import check_roll_ups, check_sets
from rmtools.system.maintenance import Equipment
from rmtools.system.schema import SystemSchema

LIVES = ("mtbf", "life.weibull.scale")
"""The columns of which a list of components must have one. A failure rate counts as an MTBF."""

_ALPHA, _BETA = "alpha, \N{GREEK SMALL LETTER ALPHA}", "beta, \N{GREEK SMALL LETTER BETA}"
_LAMBDA = "\N{GREEK SMALL LETTER LAMDA}"
_TOTAL_RATE = f"total failure rate, total fr, total lambda, total {_LAMBDA}"
_LIFE_KEYS = {"mtbf", "failure_rate", "life"}
_COMPONENT_HEADINGS = {
    "count": f"{terms.QUANTITY}, n, q, off",
    "required": "quantity required, number required, units required, min required, needed, need, k,"
    " number needed, quantity needed, units needed, min quantity, min number, min units,"
    " min quantity required, quantity running, number running, quantity operating, number operating,"
    " duty units, duty quantity, required for operation, required for dispatch",
    "mtbf": terms.MTBF,
    "failure_rate": f"{terms.FAILURE_RATE}, {_LAMBDA}d, lambda d, dangerous failure rate",
}
_HEADINGS = {
    "mttr": f"{terms.MTTR}, repair time, active repair time, ~active repair, ~active rep, mart, mrt, ~repair",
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
AMBIGUOUS = (
    Ambiguous("total, total quantity", "count", ("required", "standby")),
    Ambiguous("running, operating, working, online, in service", "required", ("count", "standby")),
    Ambiguous("duty", "required", ("standby",)),
    Ambiguous("min", "required"),
    Ambiguous("number", "count"),
    Ambiguous("duty", "utilisation"),
    Ambiguous(_BETA, "common_cause.beta", ("inspection.interval", "detected", "undetected_rate")),
    Ambiguous(_BETA, "weibull_shape", ("weibull_scale",)),
    Ambiguous(_BETA, "effect_probability", ("failure_mode",)),
    Ambiguous(f"{_ALPHA}, ratio, distribution, fmd, share, percent", "mode_ratio", ("failure_mode",)),
    Ambiguous(_ALPHA, "weibull_scale"),
    Ambiguous(_TOTAL_RATE, "line_failure_rate"),
    Ambiguous(f"{_TOTAL_RATE}, removal rate, urr, ~removals", "failure_rate"),
)
"""The headings whose meaning depends on the kind of sheet."""


def include_equipment(document: Document) -> None:
    """Put the rows of an equipment list in place of its name, if `components` names one."""
    if is_table(document.data.get("components")):
        include_list(document, equipment_form(document.data))


def equipment_form(data: Mapping[str, Any]) -> ListForm:
    """Return the form of a system's equipment list."""
    rate = {"measure": Measure.RATE, "dimension": Dimension.RATE}
    others = [
        Term("failure_mode", (), Measure.TEXT, "failure modes, potential failure mode"),
        _own("mode_ratio", "failure mode ratio, mode share, mode distribution", measure=Measure.SHARE),
        _own("effect_probability", "failure effect probability", measure=Measure.SHARE),
        _own("undetected_rate", f"{_LAMBDA}du, lambda du, dangerous undetected", **rate),
        _own("detected_rate", f"{_LAMBDA}dd, lambda dd, dangerous detected", **rate),
        _own("mode_failure_rate", f"failure mode rate, mode rate, modal failure rate, {_LAMBDA}m", **rate),
        _own("line_failure_rate", "", **rate),
        _own("mdt", "down time", measure=Measure.TIME, dimension=Dimension.TIME),
        Term("include", (), Measure.TEXT, "included, in scope, in model", parse=terms.yes_or_no("include")),
        INDENTURE,
    ]
    vocabulary = Vocabulary([*component_terms(Equipment, _HEADINGS), *others], ambiguous=AMBIGUOUS)
    labels = ("tag", "part_number", "nsn", "item", "name")
    needed = (*LIVES, "failure_probability", "undetected_rate", "line_failure_rate", "mode_failure_rate")
    phases = data["phases"] if isinstance(data.get("phases"), list) else []
    in_series = not any(isinstance(each, Mapping) and each.get("diagram") for each in (data, *phases))
    finish = functools.partial(_finish, in_series=in_series and not data.get("diagrams"))
    return ListForm(SystemSchema, "components", "equipment list", vocabulary, labels, needed, finish)


def _own(name: str, headings: str, **details: Any) -> Term:
    """Return the term of a column that is no key of a component, and that `_finish` turns into one."""
    return Term(name, (name,), headings=headings, **details)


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
            parse=arrangement,
        ),
        _own(
            "standby",
            "standby quantity, standby units, number standby, installed spares",
            measure=Measure.COUNT,
        ),
    ]


def finish_lives(components: Entries) -> Iterator[Problem]:
    """Make an MTBF beside a Weibull shape the mean of that law, and warn of components that never fail."""
    for component in components.values():
        if "life" in component and "mtbf" in component and "scale" not in component["life"]["weibull"]:
            component["life"]["weibull"]["mean"] = component.pop("mtbf")
    keys = {*_LIFE_KEYS, "failure_probability"}
    return components.lacking(keys.intersection, "these have no MTBF or failure rate, so they never fail")


def _finish(components: Entries, *, in_series: bool) -> Iterator[Problem]:
    yield from _leave_out(components)
    yield from join_modes(components)
    yield from join_detection(components)
    yield from settle_counts(components)
    share_line_rates(components)
    yield from _split_downtime(components)
    yield from open_assemblies(components)
    if in_series:
        yield from check_roll_ups(components)
        yield from check_sets(components)
    yield from finish_lives(components)
    if any("mttr" in component for component in components.values()):
        consequence = "these have no MTTR, so they are never repaired"
        yield from components.lacking(lambda keys: "mttr" in keys or _LIFE_KEYS.isdisjoint(keys), consequence)


def _leave_out(components: Entries) -> Iterator[Problem]:
    absent = [
        name for name, keys in components.items() if not keys.pop("include", True) or keys.get("count") == 0
    ]
    yield from components.noting(absent, "these are not included or have a quantity of 0, and are left out")
    for name in absent:
        del components[name]


def _split_downtime(components: Entries) -> Iterator[Problem]:
    """Take a mean down time for the repair time, or beside an MTTR for that and the logistic delay."""
    for name, keys in components.items():
        if (whole := keys.pop("mdt", None)) is None:
            continue
        rest = float(f"{whole - keys.get('mttr', 0) - keys.get('delay', 0):.12g}")
        if "mttr" not in keys and rest >= 0:
            keys["mttr"] = rest
        elif "delay" not in keys and rest > 0:
            keys["delay"] = rest
        elif abs(rest) > 0.01 * whole:
            yield components.problem(
                name, "its MDT is not its MTTR plus a delay; `ignore` one of the columns"
            )
