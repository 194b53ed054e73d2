"""What a workbook's number format does to a cell: zeros in front, a percent sign, a unit, a date."""

import contextlib
import re
from collections.abc import Callable
from datetime import datetime, timedelta

from rmtools.files.tables.grid import Entry, Shown
from rmtools.files.units import parse_unit

Display = Callable[[float], Entry]

BUILT_IN = {
    2: "0.00",
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((*range(18, 22), 45, 46, 47), "h:mm"),
}
"""The formats that a workbook names by number alone, where they matter."""

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|.', re.IGNORECASE)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)


def display(code: str, epoch: datetime) -> Display | None:
    """Return the function that shows a number in a format, or None if the bare number says it all."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    symbols = "".join(token for token in tokens if len(token) == 1).casefold()
    words = "".join(_literal(token) for token in tokens if len(token) > 1).strip()
    has_digits = bool(re.search("[0#?]", symbols))
    if not has_digits and re.search("[yd]|mmm", symbols):
        return lambda value: _date(value, epoch)
    if any(map(_ELAPSED.fullmatch, tokens)) or (":" in symbols and re.search("[hs]", symbols)):
        return lambda value: Shown(float(f"{value * 24:.12g}"), _clock(value), ":")
    if "%" in symbols:
        return lambda value: Shown(value, f"{value * 100:.12g}%", "%")
    if scale := re.search(r"[0#](,+)(?![0#,])", symbols):
        return lambda value: Shown(value, f"{value:.15g}", scale[1])
    if words == "%":
        return lambda value: Shown(value / 100, f"{value:.15g}%", "%")
    if parse_unit(words):
        return lambda value: Shown(value, f"{value:.15g} {words}", words)
    if fixed := re.fullmatch(r"(0+)\.(0+)", symbols):
        return lambda value: _fixed(value, f"0{len(symbols)}.{len(fixed[2])}f")
    if has_digits and symbols != "0" * (not words) and not re.search("[.,e?]", symbols):
        return lambda value: _templated(value, tokens)
    return None


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    return token if len(token) == 1 else ""


def _date(serial: float, epoch: datetime) -> Entry:
    with contextlib.suppress(OverflowError):
        return str(epoch + timedelta(seconds=round(serial * 86400)))
    return "#VALUE!"


def _clock(days: float) -> str:
    return "{}:{:02}".format(*divmod(round(min(days, 1e9) * 1440), 60))


def _fixed(value: float, form: str) -> Entry:
    text = format(value, form)
    return Shown(value, text) if float(text) == value else value


def _templated(value: float, tokens: list[str]) -> Entry:
    """Return a whole number with its digits set into a template such as `0000-00-000-0000`."""
    if value < 0 or value != int(value):
        return value
    digits, shown = str(int(value)), []
    first = next(index for index, token in enumerate(tokens) if token in ("0", "#"))
    for index, token in reversed(list(enumerate(tokens))):
        if token in ("0", "#"):
            shown.append((digits if index == first else digits[-1:]) or token.strip("#"))
            digits = digits[:-1]
        else:
            shown.append(_literal(token))
    return Shown(value, "".join(reversed(shown)).strip())
