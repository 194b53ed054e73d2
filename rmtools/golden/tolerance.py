"""When a number, or a line with numbers in it, is near enough to the expected one."""

import re
from decimal import Decimal

from rmtools.golden.case import Tolerance

_NUMBER = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?)")
_LEAST_COMPLEMENT = Decimal("1e-4")
"""Close to 1, `digits` counts after the nines, but after no more than four of them."""
# Another processor's rounding tips the last place of a printed number this long, but hardly of a shorter one.
_LONG = 10**5
_BOUND_FACTOR = 2
_NEGLIGIBLE_BOUND = Decimal("1e-9")
_DOUBLES_BELOW_ONE = 2**53
_CANCELLATION = Decimal("1e-14")


def size_of(number: Decimal) -> Decimal:
    """Return the size by which a number's digits are counted. Close to 1, that is its distance from 1."""
    return min(number, max(1 - number, _LEAST_COMPLEMENT)) if 0 < number <= 1 else abs(number)


def is_near(wanted: Decimal, found: Decimal, tolerance: Tolerance, least_size: Decimal = Decimal(0)) -> bool:
    """Tell whether a number passes. For `digits`, it counts as no smaller than `least_size`."""
    gap, exponent = abs(wanted - found), _exponent(wanted)
    allowed = [
        Decimal(repr(tolerance.absolute)),
        Decimal(repr(tolerance.relative)) * abs(wanted),
        Decimal(repr(tolerance.last_place)).scaleb(exponent) if exponent else Decimal(0),
    ]
    if tolerance.digits and (exponent or _exponent(found)):
        allowed.append(max(size_of(wanted), least_size).scaleb(-tolerance.digits))
        # What is left of 1 after a subtraction is only as exact as 1 is.
        if gap <= _CANCELLATION and all(
            (float(x) * _DOUBLES_BELOW_ONE).is_integer() for x in (wanted, found)
        ):
            return True
    return gap <= max(allowed)


def bounds_agree(wanted: Decimal, found: Decimal, value: Decimal = Decimal(1)) -> bool:
    """Tell whether two error bounds of a value say the same: a bound is itself only an estimate."""
    least, most = min(wanted, found), max(wanted, found)
    return most <= max(_BOUND_FACTOR * least, _NEGLIGIBLE_BOUND * max(abs(value), Decimal(1)))


def words_match(wanted: list[str], found: list[str], tolerance: Tolerance, wild: str = "") -> bool:
    """Tell whether two lines have the same words, but for numbers that are near and for the `wild` word."""
    return len(wanted) == len(found) and all(
        one in (other, wild)
        or _word_matches(one, other, tolerance, wanted[:index][-2:] == ["error", "below"])
        for index, (one, other) in enumerate(zip(wanted, found, strict=True))
    )


def _word_matches(wanted: str, found: str, tolerance: Tolerance, is_bound: bool) -> bool:
    """Splitting at numbers leaves the text at even places and the numbers at odd ones."""
    one, other = _NUMBER.split(wanted), _NUMBER.split(found)
    return one[::2] == other[::2] and all(
        is_near(a, b, tolerance) or (tolerance.digits and (bounds_agree if is_bound else _is_tipped)(a, b))
        for a, b in zip(map(Decimal, one[1::2]), map(Decimal, other[1::2]), strict=True)
    )


def _is_tipped(wanted: Decimal, found: Decimal) -> bool:
    """Tell whether two long printed numbers are one unit apart. Either may have lost its trailing zeros."""
    exponent = min(_exponent(wanted), _exponent(found))
    unit = Decimal(1).scaleb(exponent)
    return bool(exponent) and abs(wanted - found) <= unit and size_of(wanted) >= _LONG * unit


def _exponent(number: Decimal) -> int:
    return int(number.as_tuple().exponent)
