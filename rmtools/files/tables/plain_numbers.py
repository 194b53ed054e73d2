"""The quick reading of a column that holds only plain decimals, as a program writes them."""

from typing import TYPE_CHECKING

from rmtools.files.tables.grid import BREAK, pieces

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_DIGITS_AS_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
# A whole number of this many digits is exact as a double, so one division rounds the decimal correctly.
_MOST_DIGITS = 15


def is_plain(text: str, sign: str) -> bool:
    """Return whether each packed cell is empty, or like `-12.5` with this decimal sign and few digits."""
    pattern, mark = text.encode().translate(_DIGITS_AS_ONES), sign.encode()
    others = pattern.translate(None, b"1")
    if others.translate(None, b"\0-" + mark) or mark * 2 in others:
        return False
    is_signed = b"-" not in others or others.count(b"-") == pattern.count(b"\0-1")
    if mark in others:
        if others.count(mark) != pattern.count(b"1" + mark + b"1"):
            return False
        pattern = pattern.translate(None, mark)
    return is_signed and b"1" * (_MOST_DIGITS + 1) not in pattern


def plain_values(text: str, sign: str) -> "NDArray[np.float64]":
    """Return the numbers of a column that `is_plain` and has no empty cell."""
    import numpy as np

    parts = []
    for piece in pieces(text[1:-1], BREAK):
        values = np.fromstring(piece.replace(sign, "").replace(BREAK, " "), np.int64, sep=" ").astype(float)
        if sign in piece:
            codes = np.frombuffer((piece + BREAK).encode(), np.uint8)
            ends, marks = np.flatnonzero(codes == 0), np.flatnonzero(codes == ord(sign))
            cells = np.arange(len(ends)) if len(marks) == len(ends) else np.searchsorted(ends, marks)
            values[cells] /= (10 ** np.arange(_MOST_DIGITS, dtype=np.int64))[ends[cells] - marks - 1]
        parts.append(values)
    return np.concatenate(parts)
