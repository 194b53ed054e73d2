"""SLAM's expressions and conditions, parsed to trees. Their text is data and is never run as Python."""

import functools
import math
import re
from collections.abc import Callable, Iterator
from typing import Annotated, NamedTuple

from pydantic import AfterValidator

from rmtools.files.errors import over_limit, quoted, suggestion
from rmtools.files.model import Text

STREAMS = 100
DEFAULT_STREAM = 9
HIGHEST_INDEX = {"xx": 100_000, "atrib": 1_000, "nnq": 2**31, "nnact": 2**31, "nncnt": 2**31}
NAMED = {"nnrsc": "resource", "nruse": "resource", "nngat": "gate"}
COMPARISONS = (".lt.", ".le.", ".eq.", ".ne.", ".ge.", ".gt.")


class Sampler(NamedTuple):
    """A sampling function's parameters, and the condition on them."""

    parameters: tuple[str, ...]
    demand: str
    allows: Callable[..., bool]


SAMPLERS = {
    "drand": Sampler((), "", lambda: True),
    "expon": Sampler(("mean",), "a mean of at least 0", lambda mean: mean >= 0),
    "unfrm": Sampler(("low", "high"), "low <= high", lambda low, high: low <= high),
    "weibl": Sampler(("scale", "shape"), "both above 0", lambda *both: min(both) > 0),
    "triag": Sampler(("low", "mode", "high"), "low <= mode <= high", lambda *all_: [*all_] == sorted(all_)),
    "rnorm": Sampler(("mean", "sd"), "an sd of at least 0", lambda _, sd: sd >= 0),
    "rlogn": Sampler(("mean", "sd"), "a mean above 0 and no negative sd", lambda mean, sd: mean > 0 <= sd),
    # Not SLAM's: the normal law cut off at 0, which the launcher model's times may have.
    "cnorm": Sampler(("mean", "sd"), "a mean above 0 and no negative sd", lambda mean, sd: mean > 0 <= sd),
    "erlng": Sampler(("mean", "stages"), "both above 0", lambda *both: min(both) > 0),
    "gama": Sampler(("scale", "shape"), "both above 0", lambda *both: min(both) > 0),
    "beta": Sampler(("theta", "phi"), "both above 0", lambda *both: min(both) > 0),
    "npssn": Sampler(("mean",), "a mean of at least 0", lambda mean: mean >= 0),
}

_SPELLINGS = {"triang": "triag", "attrib": "atrib"}
_UNSUPPORTED = ("ss", "dd", "userf", "rel", "stopa", "array", "ggtbln", "dprobn")
_LEVELS = ((".or.",), (".and.",), COMPARISONS, ("+", "-"), ("*", "/"))
_LOGICAL = (".or.", ".and.", ".not.")
# These two keep the parser, and all that walks its trees, far from Python's recursion limit.
_MOST_TOKENS = 500
_DEEPEST = 30
_TOKEN = re.compile(
    r"(?:[0-9]+(?:\.(?![a-z]{2,3}\.)[0-9]*)?|\.[0-9]+)(?:[ed][+-]?[0-9]+)?|\.[a-z]+\.|[a-z][a-z0-9_]*|\*\*|\S"
)


class Term(NamedTuple):
    """An operator or a function with its operands. A `number` has a value, and a `name` its text."""

    head: str
    operands: tuple["Term", ...] = ()
    value: float = 0.0
    text: str = ""

    @property
    def is_condition(self) -> bool:
        """Whether its value is true or false."""
        return self.head in COMPARISONS or self.head in _LOGICAL

    @property
    def constant(self) -> float | None:
        """The value, if the term is a plain number."""
        return self.value if self.head == "number" else None

    def walk(self) -> Iterator["Term"]:
        """Yield the term and all those inside it."""
        yield self
        for operand in self.operands:
            yield from operand.walk()


@functools.lru_cache(maxsize=4096)
def parse(text: str) -> Term:
    """Return an expression's tree, or raise ValueError. A sampling function's last operand is its stream."""
    try:
        return _Parser(text).whole()
    except ValueError as error:
        raise ValueError(f"in {quoted(text)}: {error}") from None


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = _TOKEN.findall(text.lower())[::-1]
        self.depth = 0
        if len(self.tokens) > _MOST_TOKENS:
            raise ValueError(over_limit("the expression is", _MOST_TOKENS, "symbols"))

    def whole(self) -> Term:
        term = self.binary()
        if self.tokens:
            raise ValueError(f"found {self.tokens[-1]!r}, expected an operator or the end")
        return term

    def accept(self, *wanted: str) -> str:
        return str(self.tokens.pop()) if self.tokens and self.tokens[-1] in wanted else ""

    def expect(self, wanted: str) -> None:
        if not self.accept(wanted):
            raise ValueError(
                f"found {repr(self.tokens[-1]) if self.tokens else 'the end'}, expected {wanted!r}"
            )

    def binary(self, level: int = 0) -> Term:
        if level == len(_LEVELS):
            return self.signed()
        if _LEVELS[level] is COMPARISONS and self.accept(".not."):
            return _operation(".not.", self.nested(lambda: self.binary(level)))
        term = self.binary(level + 1)
        while operator := self.accept(*_LEVELS[level]):
            term = _operation(operator, term, self.binary(level + 1))
        return term

    def nested(self, part: Callable[[], Term]) -> Term:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise ValueError(over_limit("nesting is", _DEEPEST, "levels"))
        term = part()
        self.depth -= 1
        return term

    def signed(self) -> Term:
        if sign := self.accept("+", "-"):
            term = self.nested(self.signed)
            if term.constant is None:
                return _operation(sign, Term("number"), term)
            return Term("number", value=-term.value if sign == "-" else term.value)
        term = self.primary()
        return _operation("**", term, self.nested(self.signed)) if self.accept("**") else term

    def primary(self) -> Term:
        if self.accept("("):
            term = self.nested(self.binary)
            self.expect(")")
            return term
        token = self.tokens.pop() if self.tokens else ""
        if re.match(r"\.?[0-9]", token):
            if not math.isfinite(value := float(token.replace("d", "e"))):
                raise ValueError(f"{token} is too large a number")
            return Term("number", value=value)
        if not re.match("[a-z]", token):
            raise ValueError(f"found {repr(token) if token else 'the end'}, expected a number or a variable")
        return self.call(_SPELLINGS.get(token, token))

    def call(self, name: str) -> Term:
        if name in ("tnow", "ii"):
            return Term(name)
        if name in _UNSUPPORTED:
            raise ValueError(f"{name.upper()} is not supported")
        known = ["tnow", "ii", *HIGHEST_INDEX, *NAMED, *SAMPLERS]
        if name not in known:
            raise ValueError(f"unknown variable or function {name!r}{suggestion(name, known)}")
        if name == "drand" and not (self.tokens and self.tokens[-1] == "("):
            return _sample(name, [])
        self.expect("(")
        if name in NAMED:
            term = Term(name, text=self.tokens.pop() if self.tokens else "")
        else:
            operands = [self.nested(self.binary)]
            while self.accept(","):
                operands.append(self.nested(self.binary))
            term = _sample(name, operands) if name in SAMPLERS else _indexed(name, operands)
        self.expect(")")
        return term


def _operation(head: str, *operands: Term) -> Term:
    if any(operand.is_condition != (head in _LOGICAL) for operand in operands):
        raise ValueError(f"{head.upper()} takes {'conditions' if head in _LOGICAL else 'numbers'}")
    return Term(head, operands)


def _indexed(name: str, operands: list[Term]) -> Term:
    index = operands[0].constant
    if len(operands) > 1:
        raise ValueError(f"{name.upper()} takes one index")
    if index is None and name not in ("xx", "atrib"):
        raise ValueError(f"{name.upper()} takes a plain number")
    if index is not None and not (index.is_integer() and 1 <= index <= HIGHEST_INDEX[name]):
        raise ValueError(f"{name.upper()} takes a whole number from 1 to {HIGHEST_INDEX[name]}")
    return _operation(name, *operands)


def _sample(name: str, operands: list[Term]) -> Term:
    sampler = SAMPLERS[name]
    form = f"{name.upper()}({', '.join([*sampler.parameters, 'stream'])})"
    if len(operands) == len(sampler.parameters):
        operands.append(Term("number", value=float(DEFAULT_STREAM)))
    if len(operands) != len(sampler.parameters) + 1:
        raise ValueError(f"expected {form}; the stream may be left out")
    *values, stream = (operand.constant for operand in operands)
    if stream not in range(1, STREAMS + 1):
        raise ValueError(f"{form} needs a stream from 1 to {STREAMS}")
    if None not in values and not sampler.allows(*values):
        raise ValueError(f"{form} needs {sampler.demand}")
    return _operation(name, *operands)


def parse_assignment(text: str) -> tuple[Term, Term]:
    """Return the variable and the value of `xx(1)=xx(1)+1`."""
    variable, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f"found {quoted(text)}, expected variable=value")
    if parse(variable).head not in ("xx", "atrib", "ii"):
        raise ValueError(f"found {quoted(variable)}, expected XX(i), ATRIB(i) or II to assign to")
    return parse(variable), parse(_number(value))


def spelt(number: float) -> str:
    """Return the shortest text that reads back as this number."""
    return repr(float(number)).removesuffix(".0")


def _compact(text: str) -> str:
    return "".join(text.lower().split())


def _number(text: str) -> str:
    term = parse(text)
    if term.is_condition:
        raise ValueError(f"found the condition {quoted(text)}, expected a number")
    return _compact(text) if term.constant is None else spelt(term.value)


def _condition(text: str) -> str:
    if not parse(text).is_condition:
        raise ValueError(f"found {quoted(text)}, expected a condition such as xx(1).gt.0")
    return _compact(text)


def _assignment(text: str) -> str:
    parse_assignment(text)
    return _compact(text)


def _global(text: str) -> str:
    term = parse(text)
    if term.head == "ii":
        return "ii"
    if term.head != "xx" or term.operands[0].constant is None:
        raise ValueError(f"found {quoted(text)}, expected XX(i) or II")
    return f"xx({term.operands[0].value:.0f})"


def _shown(text: str) -> str:
    if any(term.head in SAMPLERS for term in parse(text).walk()):
        raise ValueError(f"{quoted(text)} draws a random number, so looking at it would change the run")
    return _number(text)


def _watched(text: str) -> str:
    if any(term.head == "atrib" for term in parse(text).walk()):
        raise ValueError(f"{quoted(text)} belongs to one entity, so it has no value over time")
    return _shown(text)


Expression = Annotated[Text, AfterValidator(_number)]
Condition = Annotated[Text, AfterValidator(_condition)]
Assignment = Annotated[Text, AfterValidator(_assignment)]
Global = Annotated[Text, AfterValidator(_global)]
Shown = Annotated[Text, AfterValidator(_shown)]
Watched = Annotated[Text, AfterValidator(_watched)]
