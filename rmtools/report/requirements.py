"""Conditions on a result's measures, such as `availability>=0.9` or `availability.low>=0.85`."""

import math
import operator
import re
from typing import TYPE_CHECKING, NamedTuple, Self

from rmtools.files.errors import InputError, quoted, suggestion

if TYPE_CHECKING:
    from rmtools.report.result import Result

_COMPARISONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">": operator.gt,
    "<": operator.lt,
}
_NEGLIGIBLE = 1e-6
_FORM = re.compile(
    rf"\s*(?P<measure>\w+)(?:\.(?P<part>value|low|high))?\s*(?P<comparison>{'|'.join(_COMPARISONS)})\s*"
    r"(?P<limit>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)\s*"
)


class Requirement(NamedTuple):
    """One condition of `--require`."""

    text: str
    measure: str
    part: str
    comparison: str
    limit: float

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a condition as the user typed it."""
        form = _FORM.fullmatch(text)
        if form is None:
            expected = "a measure, a comparison and a number, such as 'availability>=0.9'"
            raise InputError.of(f"--require: found {quoted(text)}, expected {expected}")
        return cls(text, form["measure"], form["part"] or "value", form["comparison"], float(form["limit"]))

    def shortfall(self, result: "Result") -> str | None:
        """Return why the result does not meet this, if it does not. A missing answer meets nothing."""
        if self.measure not in result.measures:
            hint = suggestion(self.measure, result.measures)
            raise InputError.of(f"--require: {result.program} gives no measure {self.measure!r} here{hint}")
        value = self._value(result, self.part)
        if self._holds(value):
            return None
        found = "no value" if math.isnan(value) else f"{value:.10g}"
        # Rounding must not make a near miss look like the limit itself.
        return f"{self.text.strip()}: found {float(value) if found == f'{self.limit:.10g}' else found}"

    def doubt(self, result: "Result") -> str | None:
        """Return a warning if the estimate meets this, but its interval does not show that it is met."""
        if self.part != "value" or self.comparison in ("==", "!="):
            return None
        end = "low" if self.comparison.startswith(">") else "high"
        limit = self._value(result, end)
        if not self._holds(self._value(result, "value")) or self._holds(limit):
            return None
        reach = "it has no interval" if math.isnan(limit) else f"its interval reaches {limit:.4g}"
        stricter = f"{self.measure}.{end}{self.comparison}{self.limit:.12g}"
        return f"{self.text.strip()} holds for the estimate, but {reach}; to be sure, require '{stricter}'"

    def _holds(self, value: float) -> bool:
        return not math.isnan(value) and _COMPARISONS[self.comparison](value, self.limit)

    def _value(self, result: "Result", part: str) -> float:
        measure = result.measures[self.measure]
        value: float | None = getattr(measure, part)
        if value is not None:
            return value
        # An exact answer is its own interval, unless its error bound matters. A single run has none.
        bound = measure.error_bound or 0.0
        if bound > _NEGLIGIBLE * abs(measure.value):
            return measure.value + (bound if part == "high" else -bound)
        return math.nan if result.runs == 1 else measure.value
