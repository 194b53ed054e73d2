"""The words of a formula, and the arithmetic inside its transforms. Nothing here is evaluated as code."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from rmtools.files.errors import InputError, Place, over_limit, quoted, suggestion
from rmtools.regression.double_double import DoubleDouble

_LONGEST_FORMULA = 20_000
_DEEPEST = 40
_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d][\w.]*|`[^`]+`)"
    r"|(?P<symbol>\*\*|\S)"
)

FUNCTIONS: dict[str, np.ufunc] = {
    "I": np.positive,
    "log": np.log,
    "ln": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.absolute,
    "sin": np.sin,
    "cos": np.cos,
}
_OPERATORS: dict[str, np.ufunc] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
}
_EXTENDED: dict[np.ufunc, Callable[..., DoubleDouble]] = {
    np.positive: lambda value: value,
    np.negative: operator.neg,
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
}
_HIGHEST_EXTENDED_POWER = 1000

Expression = tuple[str | float | np.ufunc, ...]
"""Columns, numbers and operations in postfix order."""


def evaluate(expression: Expression, columns: Callable[[str], DoubleDouble]) -> DoubleDouble:
    """Return an expression's values. Those outside a function's domain come out as NaN or infinity."""
    stack: list[DoubleDouble] = []
    with np.errstate(all="ignore"):
        for step in expression:
            if isinstance(step, np.ufunc):
                stack[-step.nin :] = [_apply(step, *stack[-step.nin :])]
            else:
                stack.append(columns(step) if isinstance(step, str) else DoubleDouble.of_decimals(step))
    return stack[0]


def _apply(step: np.ufunc, *operands: DoubleDouble) -> DoubleDouble:
    """Return one step's result. Arithmetic and whole powers keep all digits, as a polynomial needs them."""
    rounded, last = step(*(operand.high for operand in operands)), operands[-1].high
    if step is np.power and not last.shape and abs(last) <= _HIGHEST_EXTENDED_POWER and last % 1 == 0:
        extended = operands[0] ** int(last)
    elif step in _EXTENDED:
        extended = _EXTENDED[step](*operands)
    else:
        return DoubleDouble.of(rounded)
    # Near overflow the low parts fail first.
    is_sound = np.isfinite(extended.high)
    return DoubleDouble(np.where(is_sound, extended.high, rounded), np.where(is_sound, extended.low, 0.0))


class Token(NamedTuple):
    """A number, name or symbol, and its place in the formula."""

    kind: str
    text: str
    columns: tuple[int, int]


def names_in(text: str) -> list[str]:
    """Return the names in a formula, which may be headings of its table."""
    return [found["name"].strip("`") for found in _TOKEN.finditer(text[:_LONGEST_FORMULA]) if found["name"]]


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name).casefold()


class Reader:
    """A position in a formula's tokens. Names are matched to the table's columns as they are read."""

    def __init__(self, text: str, columns: Sequence[str]) -> None:
        self.text = re.sub(r"\s", " ", text)
        if len(text) > _LONGEST_FORMULA:
            raise InputError.of(over_limit("the formula is", _LONGEST_FORMULA, "characters"))
        self.columns = columns
        self.tokens = [
            Token(
                str(found.lastgroup), "^" if found[0] == "**" else found[0], (found.start() + 1, found.end())
            )
            for found in _TOKEN.finditer(self.text)
        ]
        self.tokens.append(Token("end", "", (len(text) + 1,) * 2))
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> Token:
        """The token that is to be read."""
        return self.tokens[self.position]

    @property
    def at_call(self) -> bool:
        """Whether the next tokens begin the call of a function."""
        return self.next.kind == "name" and self.tokens[self.position + 1].text == "("

    def take(self) -> Token:
        """Return the next token, and move past it."""
        self.position += 1
        return self.tokens[self.position - 1]

    def accept(self, *symbols: str) -> str:
        """Take the next token and return its text if it is one of these; else return empty text."""
        return self.take().text if self.next.text in symbols else ""

    def error(self, message: str, token: Token | None = None) -> InputError:
        """Return an error that points at a token: by default, the next."""
        return InputError.of(
            message, place=Place("formula", None, (token or self.next).columns, card=self.text)
        )

    def unexpected(self, expected: str) -> InputError:
        """Return the error for a next token that is not what is expected."""
        found = quoted(self.next.text) if self.next.text else "the end of the formula"
        return self.error(f"found {found}, expected {expected}")

    def since(self, position: int) -> str:
        """Return the text read from that position on, without its blanks."""
        return "".join(token.text for token in self.tokens[position : self.position])

    @contextmanager
    def nested(self, closing: str = "") -> Iterator[None]:
        """Count one level of nesting, and then take its closing symbol."""
        self.depth += 1
        if self.depth > _DEEPEST:
            raise self.error(over_limit("nesting is", _DEEPEST, "levels"))
        yield
        if closing and not self.accept(closing):
            raise self.unexpected(repr(closing))
        self.depth -= 1

    def column(self) -> str:
        """Read the column that the next token names: spelt exactly, or else in any case and spacing."""
        if self.next.kind != "name":
            raise self.unexpected("the name of a column")
        token = self.take()
        name = token.text.strip("`")
        if name in self.columns:
            return name
        alike = [column for column in self.columns if _folded(column) == _folded(name)]
        if len(alike) > 1:
            raise self.error(f"{quoted(name)} could be {' or '.join(map(repr, alike))}", token)
        if not alike:
            raise self.error(f"no column is named {quoted(name)}{suggestion(name, self.columns)}", token)
        return alike[0]

    def arithmetic(self) -> Expression:
        """Read a sum of products."""
        return self._chain(lambda: self._chain(self._signed, "*", "/"), "+", "-")

    def call(self) -> Expression:
        """Read a function and its argument."""
        token = self.take()
        if token.text not in FUNCTIONS:
            known = suggestion(token.text, ["C", *FUNCTIONS])
            raise self.error(f"unknown function {quoted(token.text)}{known}", token)
        self.take()
        with self.nested(")"):
            return (*self.arithmetic(), FUNCTIONS[token.text])

    def _chain(self, operand: Callable[[], Expression], *symbols: str) -> Expression:
        steps = list(operand())
        while symbol := self.accept(*symbols):
            steps += [*operand(), _OPERATORS[symbol]]
        return tuple(steps)

    def _signed(self) -> Expression:
        if sign := self.accept("+", "-"):
            with self.nested():
                return (*self._signed(), np.negative if sign == "-" else np.positive)
        base = self._operand()
        if not self.accept("^"):
            return base
        with self.nested():
            return (*base, *self._signed(), np.power)

    def _operand(self) -> Expression:
        if self.accept("("):
            with self.nested(")"):
                return self.arithmetic()
        if self.next.kind == "number":
            return (float(self.take().text),)
        return self.call() if self.at_call else (self.column(),)
