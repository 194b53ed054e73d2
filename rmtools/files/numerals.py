"""Numbers as people type them in tables: decimal commas, thousands separators, currency and percent signs."""

import math
import re
import unicodedata
from decimal import Decimal
from typing import Literal

Mark = Literal["point", "comma"]

_CURRENCY_CODE = re.compile(r"^(USD|EUR|GBP|CHF|CAD|AUD|JPY|US(?=\$)) ?| ?(USD|EUR|GBP|CHF|CAD|AUD|JPY)$")
_PLAIN_INTEGER = re.compile(r"-?[0-9]{1,15}")
# Only before exactly three digits could a point separate thousands.
_PLAIN_REAL = re.compile(r"-?[0-9]{1,30}\.([0-9]{1,2}|[0-9]{4,})([eE][-+]?[0-9]{1,2})?")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    # Groups of two before the last three are the Indian style.
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{separator} '\u2019\u2009])(?:[0-9]{{3}}(?P=gap))*[0-9]{{3}}"
    indian = rf"[1-9][0-9]?(?:{separator}[0-9]{{2}})+{separator}[0-9]{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?={mark}?[0-9])(?P<whole>{grouped}|{indian}|[0-9]*)"
        rf"(?:{mark}(?P<fraction>[0-9]*))?"
        r"(?:[eE](?P<exponent>[-+]?[0-9]{1,4}))?(?P<percent> ?%)?"
    )


_PATTERNS: dict[Mark, re.Pattern[str]] = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}


def settled(value: float, digits: int = 12) -> float:
    """Return the value without its last bits, so that a tie is rounded for print alike on any processor."""
    return float(f"{value:.{digits}g}")


def percentage(text: str) -> float | None:
    """Return the share that a text such as `60%` stands for, or None if it is no percentage."""
    return readings(text).get("point") if text.rstrip().endswith("%") else None


def readings(text: str) -> dict[Mark, float]:
    """Return the value under each decimal mark that makes a finite number of this text."""
    if _PLAIN_REAL.fullmatch(text):
        return {"point": float(text)}
    if _PLAIN_INTEGER.fullmatch(text):
        return {"point": int(text), "comma": int(text)}
    text = _CURRENCY_CODE.sub("", text.replace("\N{MINUS SIGN}", "-"))
    if signs := [character for character in text if unicodedata.category(character) == "Sc"]:
        before, _, after = text.partition(signs[0])
        if before.strip("-+( ") and after.strip(") "):
            return {}
        text = (before + after).strip()
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    values = {mark: _value(parts) for mark, form in _PATTERNS.items() if (parts := form.fullmatch(text))}
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def _value(parts: re.Match[str]) -> float:
    whole = re.sub("[^0-9]", "", parts["whole"])
    exponent = int(parts["exponent"] or 0) - 2 * bool(parts["percent"])
    return float(Decimal(f"{parts['sign']}0{whole}.{parts['fraction'] or 0}e{exponent}"))
