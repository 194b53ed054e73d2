"""What may stand beside a number in a heading or a cell: a unit, a scale such as `$K`, or a percent sign."""

import functools
import re
from fractions import Fraction
from typing import NamedTuple

from rmtools.files.tables.languages import UNIT_WORDS, unaccented
from rmtools.files.units import Unit, parse_unit

_CURRENCY = r"(?:us|au|ca|nz|[ac])?[$€£¥₹]|usd|eur|gbp|chf|cad|aud|jpy|nok|sek|dkk|inr|dollars?|euros?"
_MONEY = re.compile(rf"(?:{_CURRENCY})(?![a-z]{{3}})")
_CODES = {"$": "usd", "us$": "usd", "€": "eur", "euro": "eur", "euros": "eur", "£": "gbp"}
_PRICE_YEAR = re.compile(r"\b(?:[fcb]y ?'?(?:20)?[0-9]{2}|20[0-9]{2})\b|\b(?:in|of)\b")
_TIMES = r"[x*\N{MULTIPLICATION SIGN}]? ?"
_FACTORS = {
    re.compile(rf"k|thousands?|tsd|['\u2019]?000'?s?|{_TIMES}(?:1[, .]?000'?s?|10\^3|1e3)"): Fraction(10**3),
    re.compile(rf"mm|mn|mio|mil|millions?|{_TIMES}(?:1[, ]?000[, ]?000|10\^6|1e6)"): Fraction(10**6),
    re.compile(r"bn|billions?"): Fraction(10**9),
    re.compile(rf"hundreds|{_TIMES}100s?"): Fraction(100),
    re.compile("cents|pence"): Fraction(1, 100),
}
_PLAIN = re.compile(r"(?:per |/ ?)?(?:ea|each|unit|item|piece|pc)|units|pcs|pieces|nos?|qty|#|fraction|0-1|1")
_PER_HOUR = re.compile(r".*(?:- ?0?[69]|⁻[⁶⁹])|(?:per |/ ?)(?:million|billion|1e[69]|10\^[69]|10[⁶⁹])")
_WORD = re.compile(r"std\.|[^\W\d_]+")
_SHORTHAND = {"t€": "k€", "1/a": "per year", "/a": "per year", "hh:mm": "hours", "h:mm": "hours"}
_PERCENT = ("%", "pct", "percent", "per cent", "percentage", "0-100")


class Scale(NamedTuple):
    """What a number is counted in."""

    factor: Fraction = Fraction(1)
    unit: Unit | None = None
    is_money: bool = False
    is_percent: bool = False


@functools.lru_cache(maxsize=4096)
def parse_scale(text: str) -> Scale | None:
    """Return what a text such as `hrs`, `$K`, `000 hours`, `%` or `each` says of a number, or None."""
    text = _WORD.sub(lambda word: UNIT_WORDS.get(unaccented(word[0]), word[0]), text.casefold())
    text = " ".join(text.split()).strip(" .,").removeprefix("in ")
    text = _SHORTHAND.get(text, text)
    if unit := parse_unit(text):
        return Scale(unit=unit)
    if text in _PERCENT:
        return Scale(Fraction(1, 100), is_percent=True)
    if _PLAIN.fullmatch(text):
        return Scale()
    if _MONEY.search(text):
        rest = _PRICE_YEAR.sub("", _MONEY.sub(" ", text.replace("fy", " fy"))).strip(" ,")
        factor = (
            Fraction(1)
            if not rest or _PLAIN.fullmatch(rest)
            else _factor({"m": "mm", "b": "bn"}.get(rest, rest))
        )
        return Scale(factor, is_money=True) if factor else None
    if factor := _factor(text):
        return Scale(factor)
    # A rate per million, or times 1e-6, is by the hour.
    if _PER_HOUR.fullmatch(text) and (unit := parse_unit(f"{text}/h") or parse_unit(f"{text} h")):
        return Scale(unit=unit)
    # As in `thousands of hours` or `hours x 1000`.
    words = text.replace(" of ", " ").replace(", ", " ").split()
    for size, name in ((words[:-1], words[-1:]), (words[1:], words[:1])):
        unit, factor = parse_unit("".join(name)), _factor(" ".join(size))
        if unit and factor and not unit.is_rate:
            return Scale(unit=Unit(unit.hours * factor))
    return None


def currency_in(text: str) -> str:
    """Return the currency that a text names, by its code where its sign is a common one, or else nothing."""
    found = _MONEY.search(text.casefold())
    return _CODES.get(found[0], found[0]).upper() if found else ""


def _factor(text: str) -> Fraction | None:
    return next((factor for form, factor in _FACTORS.items() if form.fullmatch(text)), None)
