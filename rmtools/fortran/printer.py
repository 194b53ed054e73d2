"""Line-printer pages from FORMAT statements.

The first column of a record is carriage control: blank for the next line, 0 to skip one, - to skip two, 1 for
a new page and + to print over the last line. A new page is a form feed in the text.
"""

import itertools
import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal

from rmtools.files.errors import printable
from rmtools.files.numerals import settled
from rmtools.fortran.formats import Edit, parse_format
from rmtools.fortran.statements import Statement

_SKIPPED_LINES = {"0": 1, "-": 2}
# The old compilers rounded a tie away from zero; Python's own formatting rounds it to even.
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


class Printer:
    """The pages of one listing, filled by formatted WRITEs."""

    def __init__(self, *, widen: bool = False) -> None:
        """Start a listing. With `widen`, a number too large for its field takes more room, not asterisks."""
        self.widen = widen
        self._lines: list[str] = []

    def write(self, statement: Statement | str, *values: object) -> None:
        """Print the values under a FORMAT statement, as WRITE does."""
        for record in format_records(statement, *values, widen=self.widen):
            self.record(record)

    def record(self, record: str) -> None:
        """Print a finished record, whose first character is its carriage control."""
        control, text = record[:1], printable(record[1:]).rstrip()
        if control == "+" and self._lines:
            self._overprint(text)
            return
        self._lines.extend([""] * _SKIPPED_LINES.get(control, 0))
        if control == "1" and self._lines:
            self._lines.append("\f")
        self._lines.append(text)

    def _overprint(self, text: str) -> None:
        """Print over the last line. The later character wins, but underlining goes below."""
        pairs = list(itertools.zip_longest(self._lines[-1], text, fillvalue=" "))
        if any(new == "_" and old != " " for old, new in pairs):
            self._lines.append(text)
        else:
            self._lines[-1] = "".join(old if new == " " else new for old, new in pairs)

    def text(self) -> str:
        """Return all that has been printed."""
        return "".join(f"{line}\n" for line in self._lines)


def format_records(
    statement: Statement | str, *values: object, widen: bool = False, leading_zero: bool = True
) -> list[str]:
    """Return the records that a WRITE of these values makes, each with its carriage control.

    Without `leading_zero` a fraction starts at its point even where there is room, as under some compilers.
    """
    records, column, scale = [""], 0, 0
    pending = iter(values)
    for edit in parse_format(statement if isinstance(statement, str) else statement.text).steps(len(values)):
        if edit.code == "/":
            records.append("")
            column = 0
        elif edit.code in "XT":
            column = column + edit.width if edit.code == "X" else edit.width - 1
        elif edit.code == "P":
            scale = edit.width
        else:
            value = next(pending) if edit.takes_value else None
            text = format_field(value, edit, scale) if edit.takes_value else edit.text
            # A digit in the first column would be taken for carriage control.
            overflows = text.startswith("*") or (column == 0 and not text.startswith(" "))
            if widen and edit.code in "IF" and overflows and math.isfinite(float(str(value))):
                text = " " + format_field(value, edit._replace(width=400), scale).lstrip()
            if not leading_zero and edit.code in "FE":
                text = re.sub(r"^( *)(-?)0(?=\.[0-9])", r" \1\2", text)
            record = records[-1].ljust(column)
            records[-1] = record[:column] + text + record[column + len(text) :]
            column += len(text)
    return records


def format_field(value: object, edit: Edit, scale: int = 0) -> str:
    """Return a value in its field, or asterisks where it does not fit. None leaves the field blank."""
    width = edit.width
    if value is None:
        return " " * width
    if edit.code == "A":
        return str(value)[:width].ljust(width) if width else str(value)
    if edit.code == "L":
        return ("T" if value else "F").rjust(width)
    number = float(value)  # type: ignore[arg-type]
    if not math.isfinite(number):
        return "*" * width
    # The last bits of a fraction depend on the processor, and must not decide a tie.
    exact = Decimal(repr(number if number.is_integer() else settled(number)))
    text = str(int(exact)) if edit.code == "I" else _real(exact, edit, scale)
    if len(text) > width and text.lstrip("-").startswith("0."):
        text = text.replace("0.", ".", 1)
    return text.rjust(width) if len(text) <= width else "*" * width


def _real(number: Decimal, edit: Edit, scale: int) -> str:
    if edit.code == "F":
        return _fixed(number.scaleb(scale, _ROUNDING), edit.decimals)
    digits = edit.decimals + min(scale, 1)
    rounded = Context(prec=max(digits, 1), rounding=ROUND_HALF_UP).plus(number)
    magnitude = rounded.adjusted() + 1
    if edit.code == "G" and 0 <= magnitude <= edit.decimals:
        return _fixed(number, edit.decimals - magnitude) + " " * 4
    exponent = magnitude - scale if number else 0
    mantissa = _fixed(rounded.scaleb(-exponent), edit.decimals - max(scale - 1, 0))
    letter = "" if abs(exponent) > 99 else "D" if edit.code == "D" else "E"
    return f"{mantissa}{letter}{exponent:+03d}"


def _fixed(number: Decimal, decimals: int) -> str:
    rounded = number.quantize(Decimal(1).scaleb(-decimals), context=_ROUNDING)
    return f"{rounded if rounded else abs(rounded):f}{'' if decimals else '.'}"
