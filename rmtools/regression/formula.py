"""A formula in Wilkinson and Rogers' notation, such as `y ~ (a + b)^2 + log10(x)`, as a list of terms."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from rmtools.files.errors import over_limit
from rmtools.regression.expressions import Expression, Reader

MOST_COEFFICIENTS = 1100
_HIGHEST_ORDER = 12
_CATEGORY = ("C", "factor")


@dataclass(frozen=True)
class Variable:
    """A column, a transform of columns, or a column taken as categories."""

    label: str = field(compare=False)
    expression: Expression
    category: bool = False

    @property
    def columns(self) -> list[str]:
        """The names of the columns that it uses."""
        return [step for step in self.expression if isinstance(step, str)]

    @property
    def is_column(self) -> bool:
        """Whether it is a column with no transform."""
        return len(self.expression) == 1


Term = tuple[Variable, ...]
"""The product of its variables. The intercept has none."""


def term_label(term: Term) -> str:
    """Return a term's name in the tables."""
    return ":".join(variable.label for variable in term) or "intercept"


@dataclass(frozen=True)
class Formula:
    """A response, and the terms that are to explain it."""

    text: str
    response: Variable
    terms: Sequence[Term]
    """The intercept first, if there is one; then the others as they were written."""

    @property
    def has_intercept(self) -> bool:
        """Whether a constant is fitted."""
        return () in self.terms

    @property
    def predictors(self) -> list[Variable]:
        """The variables of the terms, each once."""
        return list(dict.fromkeys(itertools.chain(*self.terms)))

    @property
    def columns(self) -> list[str]:
        """The names of the columns that it uses, the response's first."""
        variables = [self.response, *self.predictors]
        return list(dict.fromkeys(name for variable in variables for name in variable.columns))


def parse_formula(text: str, columns: Sequence[str], others: Iterable[str] | None = None) -> Formula:
    """Parse a formula that may use these columns. A dot stands for `others`: by default, for all."""
    return _Parser(text, columns).formula(columns if others is None else others)


class _Parser(Reader):
    others: list[str]

    def formula(self, others: Iterable[str]) -> Formula:
        if "~" not in self.text:
            raise self.error("a formula has the form RESPONSE ~ TERM + TERM")
        start = self.next
        expression = self.arithmetic()
        response = self.variable(expression, 0)
        self.others = [name for name in others if name not in response.columns]
        if not self.accept("~"):
            raise self.unexpected("'~'")
        terms = self.sum([()])
        if self.next.kind != "end":
            raise self.unexpected("+, -, :, *, / or ^")
        if not terms:
            raise self.error("the formula is left with no terms")
        if (response,) in terms:
            raise self.error(f"{response.label} is on both sides of the formula", start)
        return Formula(self.text.strip(), response, sorted(terms, key=bool))

    def variable(self, expression: Expression, start: int) -> Variable:
        if not any(isinstance(step, str) for step in expression):
            raise self.error(f"{self.since(start)} uses no column", self.tokens[start])
        return Variable(str(expression[0]) if len(expression) == 1 else self.since(start), expression)

    def sum(self, terms: list[Term]) -> list[Term]:
        sign = self.accept("+", "-") or "+"
        while sign:
            operand: list[Term] = [()]
            if constant := self.accept("0", "1"):
                adding = (sign == "+") == (constant == "1")
                if self.depth:
                    raise self.error("add or remove the intercept outside the parentheses")
            else:
                operand, adding = self.product(), sign == "+"
            if adding:
                terms = self.distinct([*terms, *operand])
            else:
                removed = set(map(frozenset, operand))
                terms = [term for term in terms if frozenset(term) not in removed]
            sign = self.accept("+", "-")
        return terms

    def product(self) -> list[Term]:
        terms = self.interaction()
        while symbol := self.accept("*", "/"):
            right = self.interaction()
            if symbol == "*":
                terms = sorted(self.distinct([*terms, *right, *self.crossed(terms, right)]), key=len)
            else:
                terms = self.distinct([*terms, *self.crossed([tuple(itertools.chain(*terms))], right)])
        return terms

    def interaction(self) -> list[Term]:
        terms = self.power()
        while self.accept(":"):
            terms = self.crossed(terms, self.power())
        return terms

    def power(self) -> list[Term]:
        start = self.position
        terms = self.operand()
        if not self.accept("^"):
            return terms
        if self.next.kind != "number":
            raise self.unexpected("a number")
        token = self.take()
        order = float(token.text)
        if len(terms) == 1 and len(terms[0]) == 1 and not terms[0][0].category:
            # Crossing one variable with itself changes nothing, so its power must be meant.
            return [(self.variable((*terms[0][0].expression, order, np.power), start),)]
        if order < 1 or not order.is_integer():
            raise self.error("the order of interactions must be a whole number from 1", token)
        crossed = terms
        for _ in range(min(int(order), len(terms)) - 1):
            crossed = self.distinct([*crossed, *self.crossed(crossed, terms)])
        return crossed

    def operand(self) -> list[Term]:
        start = self.position
        if self.accept("("):
            with self.nested(")"):
                return self.sum([])
        if self.accept("."):
            return [(Variable(name, (name,)),) for name in self.others]
        if self.next.kind == "number":
            raise self.error("a number is not a term; put arithmetic inside I(), as in I(x / 24)")
        if not self.at_call:
            return [(self.variable((self.column(),), start),)]
        if self.accept(*_CATEGORY):
            self.take()
            with self.nested(")"):
                names = self.others if self.accept(".") else [self.column()]
            return [(Variable(f"C({name})", (name,), category=True),) for name in names]
        return [(self.variable(self.call(), start),)]

    def crossed(self, left: list[Term], right: list[Term]) -> list[Term]:
        return self.distinct(tuple(dict.fromkeys(one + other)) for one in left for other in right)

    def distinct(self, terms: Iterable[Term]) -> list[Term]:
        found: dict[frozenset[Variable], Term] = {}
        for term in terms:
            found.setdefault(frozenset(term), term)
            if len(term) > _HIGHEST_ORDER:
                raise self.error(over_limit("an interaction is", _HIGHEST_ORDER, "variables"))
            if len(found) > MOST_COEFFICIENTS:
                raise self.error(over_limit("the formula is", MOST_COEFFICIENTS, "terms"))
        return list(found.values())
