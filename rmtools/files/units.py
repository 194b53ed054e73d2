"""Units of time and of rate as people write them: `90 days`, `120 FIT`, `0.2 per year`."""

import functools
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from rmtools.files.errors import suggestion

UnitName = Literal["second", "minute", "hour", "day", "week", "month", "year"]

HOURS: dict[UnitName, Fraction] = {
    "second": Fraction(1, 3600),
    "minute": Fraction(1, 60),
    "hour": Fraction(1),
    "day": Fraction(24),
    "week": Fraction(168),
    "month": Fraction(730),
    "year": Fraction(8760),
}
"""The hours in each unit. A year has 365 days, and a month is a twelfth of it."""

# A bare `m` is left out, since it may be a minute, a month or a million.
_SHORT: dict[UnitName, str] = {
    "second": "s sec secs",
    "minute": "min mins",
    "hour": "h hr hrs fh fhr fhrs oh",
    "day": "d dy dys",
    "week": "w wk wks",
    "month": "mo mos mon mth mths",
    "year": "y yr yrs annum",
}
_NAMES = {word: name for name, short in _SHORT.items() for word in (name, f"{name}s", *short.split())}
_FACTORS = {"thousand": 10**3, "million": 10**6, "mio": 10**6, "billion": 10**9}
_NAMED_RATES = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6, "fpmfh": 10**6, "fpbh": 10**9, "pmh": 10**6}
_ADVERBS = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "yearly": "year"}
_ADVERBS |= {"annual": "year", "annually": "year", "pa": "year", "p.a": "year"}
_SUPERSCRIPTS = {ord(digit): f"^{n}" for n, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}

_POWER = r"(?:1?e|10 ?\^|10 ?\*\*|10e)\+?"
_SPAN = re.compile(
    rf"(?:{_POWER}(?P<power>[0-9]{{1,2}})"
    r"|(?P<count>[1-9][0-9]{0,2}(?:[, ]000){1,4}|[1-9][0-9]{0,12}|[0-9]{1,9}\.[0-9]{1,9}(?= )))? ?"
    rf"(?P<factor>{'|'.join(_FACTORS)}|(?<=[0-9])[km](?= )|[km](?= ?(?:f?h|hrs?|hours)$))? ?(?:of )?"
    r"(?:(?:flight|flying|flt|operating|op|running|run|calendar|cal)\.?[ -]?)?(?P<name>[a-z]+)"
)
_EVENTS = r"(?:1|f|fails?|failures?|faults?|demands?|removals?|events?|repairs?|units?|ea|each)"
_RATE = re.compile(rf"(?P<percent>%)? ?{_EVENTS}? ?(?:/|\bper\b) ?(?P<span>.+)|(?P<base>[a-z]+) ?\^?-1")
_SMALL = re.compile(rf"[x*\N{{MULTIPLICATION SIGN}}]? ?{_POWER}-0?(?P<power>[0-9]{{1,2}}) ?(?P<rest>.*)")
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"\s*(?>({_NUMBER}))\s*((?:[^\W\d]|[/%]).*)")
_TERM = re.compile(rf"(?>({_NUMBER})) ?([a-zA-Z]+) ?")
_LONGEST = 60


class Unit(NamedTuple):
    """A span of time, or for a rate the span in which its events are counted."""

    hours: Fraction
    is_rate: bool = False

    def factor(self, name: UnitName) -> Fraction:
        """Return what a value in this unit is multiplied by to be in, or per, the named unit."""
        return HOURS[name] / self.hours if self.is_rate else self.hours / HOURS[name]


def scaled(value: float, factor: Fraction) -> float:
    """Return the product without its rounding noise, so that 0.1 days is exactly the number 2.4."""
    return value if factor == 1 else float(f"{float(value) * factor.numerator / factor.denominator:.15g}")


def unit_name(word: str) -> UnitName | None:
    """Return the unit of time that a word such as `hrs` or `Days` stands for."""
    return _NAMES.get(word.strip(" .").casefold())


@functools.lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that a text such as `days`, `FPMH` or `per 1000 h` names, if it names one."""
    text = " ".join(text.replace("⁻¹", "^-1").replace("⁻", "^-").translate(_SUPERSCRIPTS).casefold().split())
    text = text.replace("^-^", "^-").strip(" .")
    if len(text) > _LONGEST:
        return None
    if text in _NAMED_RATES:
        return Unit(Fraction(_NAMED_RATES[text]), is_rate=True)
    if small := _SMALL.fullmatch(text):
        unit = parse_unit(small["rest"])
        return Unit(unit.hours * 10 ** int(small["power"]), True) if unit and unit.is_rate else None
    if rate := _RATE.fullmatch(f"per {_ADVERBS[text]}" if text in _ADVERBS else text):
        hours = _span(rate["span"] or rate["base"])
        return Unit(hours * (100 if rate["percent"] else 1), is_rate=True) if hours else None
    return Unit(hours) if (hours := _span(text)) else None


def _span(text: str) -> Fraction | None:
    if text in _NAMES:
        return HOURS[_NAMES[text]]
    parts = _SPAN.fullmatch(text)
    if parts is None or parts["name"] not in _NAMES:
        return None
    count = Fraction(f"1e{parts['power']}" if parts["power"] else re.sub("[, ]", "", parts["count"] or "1"))
    factor = (_FACTORS | {"k": 10**3, "m": 10**6}).get(parts["factor"], 1)
    return HOURS[_NAMES[parts["name"]]] * count * factor


def has_unit(text: str) -> bool:
    """Return whether a text is a number with words after it."""
    return len(text) <= _LONGEST and bool(_QUANTITY.fullmatch(text))


def convert(text: str, name: UnitName, *, is_rate: bool) -> float:
    """Return a text that `has_unit` as a number in, or per, the named unit, or raise ValueError."""
    terms: Sequence[tuple[str, str]] = _QUANTITY.findall(text)
    if not is_rate and not _TERM.sub("", text.strip()):
        terms = _TERM.findall(text)  # as in `2 h 30 min`
    total = 0.0
    for number, words in terms:
        unit = parse_unit(words)
        if unit is None:
            raise ValueError(f"whose unit is not known{unit_hint(words, is_rate=is_rate)}")
        if unit.is_rate != is_rate:
            kinds = ("a time", "a rate")
            raise ValueError(f"which is {kinds[unit.is_rate]}; expected {kinds[is_rate]}")
        total += scaled(float(number), unit.factor(name))
    return int(total) if total.is_integer() and abs(total) < 1e15 else total


def unit_hint(words: str, *, is_rate: bool) -> str:
    """Return the end of a message about a unit that is not known."""
    if is_rate:
        return "; expected FIT, FPMH, or a form such as `per year` or `per 1000 hours`"
    return suggestion(words if len(words) > 2 else "", [f"{name}s" for name in HOURS])
