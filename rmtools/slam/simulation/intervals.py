"""Interval arithmetic on expressions: the values that one may take for the rest of a run."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

from rmtools.slam.expressions import Term


class Interval(NamedTuple):
    """Bounds on a value. A condition is 0 where it is false and 1 where it is true."""

    low: float
    high: float

    def hull(self, other: "Interval") -> "Interval":
        """Return the least interval that holds both."""
        return Interval(min(self.low, other.low), max(self.high, other.high))


ANYTHING = Interval(-math.inf, math.inf)
_NOT_NEGATIVE = {
    "nnq",
    "nnact",
    "nncnt",
    "nnrsc",
    "expon",
    "weibl",
    "rlogn",
    "cnorm",
    "erlng",
    "gama",
    "npssn",
}
_SHARES = {"drand", "beta", "nngat"}
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": lambda first, second: first + second,
    "-": lambda first, second: first - second,
    "*": lambda first, second: first * second if first and second else 0.0,
}
_MIRRORED = {".gt.": ".lt.", ".ge.": ".le."}


def bounds(term: Term, variable: Callable[[Term], Interval]) -> Interval:
    """Return bounds on an expression, given those on TNOW, II, XX and ATRIB."""
    if term.head == "number":
        return Interval(term.value, term.value)
    if term.head in ("tnow", "ii", "xx", "atrib"):
        return variable(term)
    if term.head in _NOT_NEGATIVE | _SHARES:
        return Interval(0.0, 1.0 if term.head in _SHARES else math.inf)
    operands = [bounds(operand, variable) for operand in term.operands]
    if term.is_condition:
        return _truth(term.head, *operands)
    if term.head in ("unfrm", "triag"):
        return operands[0].hull(operands[-2])
    if term.head in _ARITHMETIC:
        corners = list(itertools.starmap(_ARITHMETIC[term.head], itertools.product(*operands)))
        corners = [corner for corner in corners if not math.isnan(corner)]
        return Interval(min(corners), max(corners)) if corners else ANYTHING
    return ANYTHING


def _truth(head: str, first: Interval, second: Interval = ANYTHING) -> Interval:
    """Return whether a condition must hold, and whether it may."""
    match head:
        case ".gt." | ".ge.":
            return _truth(_MIRRORED[head], second, first)
        case ".lt.":
            return Interval(first.high < second.low, first.low < second.high)
        case ".le.":
            return Interval(first.high <= second.low, first.low <= second.high)
        case ".eq.":
            return _truth(".and.", _truth(".le.", first, second), _truth(".le.", second, first))
        case ".ne.":
            return _truth(".not.", _truth(".eq.", first, second))
        case ".not.":
            return Interval(1 - first.high, 1 - first.low)
    return Interval(*map(min if head == ".and." else max, first, second))
