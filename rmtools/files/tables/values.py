"""A column's cells as the values of its key, in the model's unit."""

import json
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rmtools.files.dimensions import target_unit
from rmtools.files.errors import InputError, Problem, quoted
from rmtools.files.tables.columns import Column, is_blank
from rmtools.files.tables.headings import suits
from rmtools.files.tables.scales import Scale, parse_scale
from rmtools.files.tables.terms import Measure, Term
from rmtools.files.units import HOURS, Unit, UnitName, scaled

_HOURS = Scale(unit=Unit(Fraction(1)))
_ERROR = re.compile(r"#(?:N/A|REF!|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!)")


def spelt(value: Any) -> str:
    """Return a value as it is typed in YAML, on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{spelt(key)}: {spelt(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(spelt, value))}]"
    if isinstance(value, str):
        value = " ".join(value.split())
        if re.fullmatch(r"[A-Za-z][\w ./-]*", value) and value.casefold() != "null":
            return str(value)
    return json.dumps(value, ensure_ascii=False)


@dataclass
class Field:
    """A column that is read, and how."""

    column: Column
    term: Term
    scale: Scale | None = None
    site: str = ""
    rank: int = 0
    is_asked: bool = False
    """Whether the `columns` key chose it."""
    is_settled: bool = False
    """Whether that key gave its unit too."""
    unit_column: Column | None = None
    """The column that gives each row's unit."""

    @property
    def name(self) -> str:
        """What the `columns` key calls it."""
        return self.term.name if self.site == self.term.site else f"{self.site} {self.term.name}"

    def choice(self, unit: str = "") -> str:
        """Return the `columns` key that chooses it, with a unit if one is given."""
        return (
            f"`columns: {spelt({self.name: [self.column.heading, unit] if unit else self.column.heading})}`"
        )

    def scales(self) -> dict[int, Scale]:
        """Return the scale of each cell that has one of its own, which takes the place of the heading's."""
        units = self.column.units()
        if self.unit_column:
            units = {
                row: text for row, text in enumerate(self.unit_column.texts()) if not is_blank(text) and text
            } | units
        scales = {}
        for row, text in units.items():
            if text.startswith(","):
                # The number is displayed in thousands, to suit its heading, but it is held whole.
                if self.scale and self.scale.factor == 1000 ** len(text):
                    scales[row] = self.scale._replace(factor=Fraction(1))
                continue
            # A percentage has been divided already.
            scale = {"%": Scale(is_percent=True), ":": _HOURS}.get(text) or parse_scale(text)
            if scale is None or not suits(scale, self.term.measure):
                shown = quoted(self.column.shown()[row]) + f" in {text!r}" * (row not in self.column.units())
                raise InputError.of(
                    f"found {shown}, expected {self.term.measure.value}", place=self.column.place(row)
                )
            if scale != Scale():
                scales[row] = scale if scale.unit or not self.scale else scale._replace(unit=self.scale.unit)
        return scales

    def units(self) -> set[Unit]:
        """Return the units of time or of rate that its heading and its cells name."""
        scales = [self.scale, *self.scales().values()] if self.term.dimension else []
        return {scale.unit for scale in scales if scale and scale.unit}

    def factor(self, scale: Scale | None, unit: UnitName) -> Fraction:
        """Return what a cell with this scale is multiplied by."""
        if scale and scale.unit and self.term.dimension:
            return scale.factor * scale.unit.factor(target_unit(self.term.dimension, unit))
        return scale.factor if scale else Fraction(1)

    def values(self, unit: UnitName) -> list[Any]:
        """Return the key's value for each row, or None where the row gives none."""
        texts, term = self.column.texts(), self.term
        if term.measure == Measure.TEXT:
            return [self._word(row, text) for row, text in enumerate(texts)]
        words = {text for text in set(texts) if text.casefold() in term.words} if term.words else set()
        numbers = self.column.array(words, with_units=True).tolist()
        scales, usual = self.scales(), self.factor(self.scale, unit)
        values: list[Any] = [
            None
            if number != number
            else scaled(number, self.factor(scales[row], unit) if row in scales else usual)
            for row, number in enumerate(numbers)
        ]
        if term.measure == Measure.SHARE and not self.is_settled:
            self._check_shares({row: n for row, n in enumerate(numbers) if n > 0 and row not in scales})
        if term.turn:
            values = [self._turned(row, value, texts[row]) for row, value in enumerate(values)]
        return [
            text.casefold() if text in words else _tidy(value)
            for text, value in zip(texts, values, strict=True)
        ]

    def _word(self, row: int, text: str) -> Any:
        if not text or (is_blank(text) and text.casefold() not in self.term.words):
            return None
        try:
            if _ERROR.fullmatch(text):
                raise ValueError("which is a formula's error")
            if self.term.parse:
                return self.term.parse(text)
        except ValueError as error:
            raise InputError.of(f"found {quoted(text)}, {error}", place=self.column.place(row)) from None
        return text.casefold() if self.term.words else " ".join(text.split("\n"))

    def _turned(self, row: int, value: float | None, text: str) -> float | None:
        if value is None:
            return 1.0 if text and self.term.turn == "1 - x" else None
        if value < 0 or (value > 1 and self.term.turn == "1 - x"):
            expected = "a share from 0 to 100%" if self.term.turn == "1 - x" else "a number of at least 0"
            raise InputError.of(f"found {text}, expected {expected}", place=self.column.place(row))
        if self.term.turn == "1 - x":
            return round(1 - value, 15)
        return float(f"{1 / value:.15g}") if value else None

    def _check_shares(self, numbers: dict[int, float]) -> None:
        """Refuse bare numbers that may be percentages where fractions are expected, or the reverse."""
        if not numbers:
            return
        row = max(numbers, key=numbers.__getitem__)
        is_percent = bool(self.scale and self.scale.is_percent)
        if is_percent and numbers[row] <= 1:
            cure = f"give {self.choice('fraction')} if 1 is the whole, or {self.choice('%')} if 100 is"
            message = f"the heading says percent, but no number is above {numbers[row]:g}; {cure}"
        elif not is_percent and numbers[row] > 1:
            cure = f"for percentages give {self.choice('%')}"
            message = f"found {numbers[row]:g}, expected a share from 0 to 1; {cure}"
        else:
            return
        raise InputError([Problem(message, place=self.column.place(row))])

    def description(self, unit: UnitName) -> str:
        """Return its key, and what is done to its numbers."""
        term, scale = self.term, self.scale
        steps = [".".join(term.key) or term.name, f"at {self.site}" if self.site else ""]
        if term.dimension:
            name = target_unit(term.dimension, unit)
            own = f"per {name}" if term.dimension.is_rate else f"in {name}s"
            given = _named(scale.unit) if scale and scale.unit else own
            if self.unit_column or self.column.units():
                given = "in each row's own unit"
            steps.append(given if term.dimension.is_rate and term.turn else own)
            steps.append(f"(read {given})" if given not in steps else "")
            steps.append("" if self.units() else "(the heading names no unit)")
        factor = self.factor(scale, unit)
        steps = [
            " ".join(filter(None, steps)),
            f"times {float(factor):.6g}" * (factor != 1),
            f"as {term.turn}" * bool(term.turn),
        ]
        return ", ".join(filter(None, steps))


def _named(unit: Unit) -> str:
    name = next((name for name, hours in HOURS.items() if hours == unit.hours), None)
    span = f"{float(unit.hours):,.15g} hours"
    if unit.is_rate:
        return f"per {name or span}"
    return f"in {name}s" if name else f"in units of {span}"


def _tidy(value: float | None) -> float | None:
    return int(value) if value is not None and abs(value) < 1e15 and value == int(value) else value


def unit_advice(measure: Measure) -> str:
    """Return what a message says of the UNIT in `columns: {key: [heading, UNIT]}`."""
    examples = {
        Measure.TIME: "`days`, or `2.5 hours`",
        Measure.RATE: "`FPMH`, or `per 1000 hours`",
        Measure.SHARE: "`%`, or `fraction`",
    }
    return f"where UNIT is what 1 in it stands for, such as {examples.get(measure, '`1`, or `thousands`')}"
