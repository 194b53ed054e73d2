"""One field of a record to a value, as a FORTRAN READ does it."""

import math
import re

from rmtools.fortran.formats import Edit

Value = int | float | str

_INTEGER = re.compile(r"[-+]?[0-9]{0,18}")
_REAL = re.compile(
    r"(?P<sign>[-+]?)(?P<whole>[0-9]*)(?P<fraction>\.[0-9]*)?"
    r"(?:(?:[EDQ]|(?=[-+]))(?P<exponent>[-+]?[0-9]{1,9}))?",
    re.IGNORECASE,
)
_LOOKALIKES = {"O": "0", "o": "0", "l": "1", "I": "1"}


def read_field(text: str, edit: Edit, *, blanks_are_zeros: bool = False, scale: int = 0) -> Value:
    """Return a field's value. Raise ValueError, worded for the user, where FORTRAN would stop."""
    if edit.code == "A":
        return text
    digits = text.lstrip(" ").replace(" ", "0" if blanks_are_zeros else "")
    if edit.code == "I":
        if not _INTEGER.fullmatch(digits):
            raise ValueError(_refusal(text, _INTEGER, "a whole number"))
        return int(digits) if digits.strip("+-") else 0
    number = _REAL.fullmatch(digits)
    if number is None:
        raise ValueError(_refusal(text, _REAL, "a number"))
    exponent = -scale if number["exponent"] is None else int(number["exponent"])
    if number["fraction"] is None:
        exponent -= edit.decimals
    value = float(f"{number['sign']}0{number['whole']}{number['fraction'] or ''}e{exponent}")
    if math.isinf(value):
        raise ValueError(f"found {text.strip()!r}, which is too large a number")
    return value + 0.0


def _refusal(text: str, pattern: re.Pattern[str], expected: str) -> str:
    message = f"found {text.strip()!r}, expected {expected}"
    for letter, digit in _LOOKALIKES.items():
        if letter in text and pattern.fullmatch(text.replace(letter, digit).replace(" ", "")):
            return f"{message}; it has the letter {letter} for a {'zero' if digit == '0' else 'one'}"
    return message
