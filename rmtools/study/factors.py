"""A factor is one thing that a study varies: its levels, and the fields of the model that each changes."""

import copy
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rmtools.files.errors import InputError, quoted, suggestion
from rmtools.files.model import Name, Positive, Quantity, Spec
from rmtools.files.numerals import settled
from rmtools.files.settings import assign, lacks_entry, look_up
from rmtools.files.units import parse_unit
from rmtools.stochastic.laws import Law
from rmtools.stochastic.quantiles import quantiles
from rmtools.study.level_units import in_one_unit

Level = int | float | str
"""A factor's value in one case, as tables show it."""


_DRAWN_DIGITS = 8
"""Few enough that every processor draws the same values."""


def as_level(value: object) -> Level:
    """Return a value of a file as a level, or raise ValueError."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float | str) or (isinstance(value, float) and not math.isfinite(value)):
        raise ValueError(f"found {quoted(value)}, expected a finite number or a word")
    return float(value) if isinstance(value, float) else value


def _named(name: str) -> Level:
    """A level named `8` is the number 8, so that fits and sweeps can use it."""
    try:
        number = float(name)
    except ValueError:
        return name
    if not math.isfinite(number):
        return name
    return int(number) if name == str(int(number)) else number


def _checked_levels(levels: Any) -> Any:
    if levels is None:
        return None
    if not isinstance(levels, list | dict) or not levels:
        raise ValueError(f"found {quoted(levels)}, expected a list of values or a mapping of named levels")
    if isinstance(levels, list) and any(isinstance(level, list | dict) for level in levels):
        raise ValueError("a level that is a list or a mapping needs a name: write levels: {NAME: VALUE, ...}")
    shown = [_named(str(level)) if isinstance(levels, dict) else as_level(level) for level in levels]
    if len(set(shown)) < len(shown):
        raise ValueError("a level is given twice")
    return levels if isinstance(levels, dict) else shown


def _is_rate(path: str) -> bool:
    return "rate" in path.rpartition(".")[2] or path.endswith("per_year")


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Names = Annotated[list[Name], BeforeValidator(_listed, json_schema_input_type=str | list[str])]


class Record(Spec):
    """Service experience. The failure rate is drawn from its gamma posterior under Jeffreys' prior."""

    failures: Quantity
    """The failures that were seen, which may be 0."""
    hours: Annotated[float, Field(ge=1e-9, le=1e18)]
    """The hours of operation in which they were seen, added up over all the units."""


class Factor(Spec):
    """One thing that a study varies."""

    set: Names | None = None
    """The fields, or `--options`, that take the level as their value. With `[]` the factor is a label."""
    scale: Names | None = None
    """The fields that are multiplied by the level."""
    levels: Annotated[Any, AfterValidator(_checked_levels)] = None
    """A list of values, or a mapping of named ones. Without `set` or `scale`, settings or a model's file."""
    range: tuple[float, float] | None = None
    """The lowest and the highest value, in place of `levels`."""
    law: Law | None = None
    """An uncertain input: its value is drawn from this law, in place of `levels`."""
    record: Record | None = None
    """An uncertain MTBF or failure rate, drawn from what a record of failures and hours allows."""
    unit: Name | None = None
    """The unit of the levels, such as `days` or `FIT`. Default: that of the first level, if it has one."""
    crossed: bool | None = None
    """In a sampled design, whether each of its levels is run with every draw of the other factors."""
    steps: Annotated[int, Field(ge=2, le=100_000)] | None = None
    """How many evenly spaced levels the range has. Default: its two ends, or any value in a hypercube."""
    log: bool = False
    """Space the range evenly in its logarithm."""
    whole: bool = False
    """Round the values of the range to whole numbers."""
    times: Positive = 1
    """Multiply the level by this before use: 24 for levels in days and a model in hours."""
    per: Positive = 1
    """Divide the level by this before use. With `scale`, the level that the base model stands for."""

    @model_validator(mode="before")
    @classmethod
    def _convert_units(cls, data: object) -> object:
        return in_one_unit(data)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_uncertainty()
        if self.range:
            self._check_range(*self.range)
        elif self.steps or self.log or self.whole:
            raise ValueError("steps, log and whole need a range")
        if not self.given("set", "scale"):
            if not self._named_values or not all(isinstance(v, dict) for v in self._named_values.values()):
                raise ValueError("say what the factor changes: give set, scale, or named levels of settings")
            if self._calculates:
                raise ValueError("times and per need set or scale")
        for level in self.choices:
            self.value(level)
        return self

    def _check_uncertainty(self) -> None:
        if self.is_uncertain and len(given := self.given("levels", "range", "law", "record")) > 1:
            raise ValueError(f"give {given[0]} or {given[1]}, not both")
        if self.is_uncertain and self.crossed:
            raise ValueError("a factor that is drawn has no levels to cross")
        if self.record and (not self.set or self.scale or self.unit or self._calculates):
            raise ValueError("a record gives an MTBF or a failure rate itself; use it with `set` alone")
        if self.record and len({_is_rate(path) for path in self.set or ()}) > 1:
            raise ValueError("a record sets MTBFs or failure rates, not both")
        if self.unit and not parse_unit(self.unit):
            raise ValueError(f"found the unit {self.unit!r}, expected a time or a rate, such as days or FIT")
        if self.unit and (not self.set or self._calculates):
            raise ValueError("levels with a unit go with `set`, and without scale, times or per")

    @property
    def is_uncertain(self) -> bool:
        """Whether its value is drawn from a law or a record."""
        return bool(self.law or self.record)

    @property
    def is_alternative(self) -> bool:
        """Whether each level is a set of changes, as for rival designs."""
        return not self.given("set", "scale")

    @property
    def level_unit(self) -> str | None:
        """The unit that its levels are in, if it is known."""
        if self.record:
            return "per hour" if _is_rate((self.set or [""])[0]) else "hours"
        return self.unit

    def _check_range(self, low: float, high: float) -> None:
        if self.levels is not None:
            raise ValueError("give levels or a range, not both")
        if not 0 < high - low < math.inf:
            raise ValueError("the range must run from a lower number to a higher one")
        if self.log and low <= 0:
            raise ValueError("a log range must start above 0")
        if self.whole and not (low.is_integer() and high.is_integer()):
            raise ValueError("a whole range must have whole ends")

    @functools.cached_property
    def _named_values(self) -> dict[Level, Any]:
        named = self.levels if isinstance(self.levels, dict) else {}
        return {_named(str(name)): value for name, value in named.items()}

    @property
    def _calculates(self) -> bool:
        return bool(self.scale) or (self.times, self.per) != (1, 1)

    @functools.cached_property
    def choices(self) -> list[Level]:
        """The levels, lowest or first-named first. Empty where only listed cases give them."""
        if self.range:
            gaps = (self.steps or 2) - 1
            values = (self._along(*self.range, step / gaps) for step in range(gaps + 1))
            return list(dict.fromkeys(values))
        return list(self._named_values or self.levels or ())

    def sample(self, shares: Sequence[float]) -> list[Level]:
        """Return the level at each of these quantiles. Listed levels have an equal part each."""
        if self.law:
            values = quantiles(self.law, shares)
        elif self.record:
            from scipy.special import gammainccinv, gammaincinv

            shape, hours = self.record.failures + 0.5, self.record.hours
            is_rate = self.level_unit == "per hour"
            values = gammaincinv(shape, shares) / hours if is_rate else hours / gammainccinv(shape, shares)
        else:
            return list(map(self._listed, shares))
        return [settled(value, _DRAWN_DIGITS) for value in values.tolist()]

    def _listed(self, share: float) -> Level:
        if self.range is None or self.steps:
            return self.choices[min(int(share * len(self.choices)), len(self.choices) - 1)]
        margin = 0.5 * self.whole
        return self._along(self.range[0] - margin, self.range[1] + margin, share)

    def _along(self, low: float, high: float, share: float) -> Level:
        value = low ** (1 - share) * high**share if self.log else low * (1 - share) + high * share
        # Twelve digits drop the rounding noise, so 0.3 is run and printed as 0.3.
        value = round(value, 0) if self.whole else settled(value)
        value = 0.0 if not self.log and abs(value) < 1e-14 * (high - low) else value
        return int(value) if value.is_integer() and abs(value) < 2**53 else value

    def check_level(self, level: Level) -> None:
        """Raise ValueError unless a listed case may have this level."""
        self.value(level)
        if isinstance(self.levels, list) and level not in self.levels:
            raise ValueError(f"{level!r} is not among its levels")
        if self.range and (isinstance(level, str) or not self.range[0] <= level <= self.range[1]):
            raise ValueError(f"{level!r} is outside its range")

    def value(self, level: Level) -> Any:
        """Return what a level puts into the model. Raises ValueError if the factor cannot take it."""
        value: Any = level
        if self._named_values:
            if level not in self._named_values:
                raise ValueError(f"unknown level {level!r}{suggestion(str(level), map(str, self.choices))}")
            value = self._named_values[level]
        if self.level_unit and isinstance(value, int | float):
            return f"{value} {self.level_unit}"
        if not self._calculates:
            return value
        if not isinstance(value, int | float):
            raise ValueError(f"found {quoted(value)}; scale, times and per need numbers")
        return value * self.times / self.per

    def paths(self, level: Level) -> list[str]:
        """Return the fields that this level changes."""
        return (
            [*(self.set or ()), *(self.scale or ())] if self.given("set", "scale") else [*self.value(level)]
        )

    def reaches(self, data: dict[str, Any]) -> bool:
        """Tell whether it changes a model. An uncertain input passes over a component that is not there."""
        return not self.is_uncertain or bool(self._reached(data, [*(self.set or ()), *(self.scale or ())]))

    def _reached(self, data: dict[str, Any], patterns: Sequence[str] | None) -> list[str]:
        return [each for each in patterns or () if not (self.is_uncertain and lacks_entry(data, each))]

    def apply(self, data: dict[str, Any], level: Level) -> None:
        """Change a model's YAML form to this level."""
        value = self.value(level)
        settings = dict.fromkeys(self._reached(data, self.set), value)
        make_settings(data, settings if self.given("set", "scale") else value)
        for pattern in self._reached(data, self.scale):
            found = {path: old for path, old in _matches(data, pattern) if old is not None}
            if not found:
                raise InputError.of(f"cannot scale {pattern}: the model gives it no value")
            make_settings(data, {path: _scaled(path, old, value) for path, old in found.items()})


def make_settings(data: dict[str, Any], settings: Mapping[str, Any]) -> None:
    """Set fields as `--set` does, with `*` for every entry of a list or mapping."""
    for pattern, value in settings.items():
        for path in _paths(data, pattern):
            assign(data, path, copy.deepcopy(value))


def _paths(data: dict[str, Any], pattern: str) -> Iterator[str]:
    parts = pattern.split(".")
    if "*" not in parts[1:]:
        yield pattern
        return
    star = parts.index("*", 1)
    head = ".".join(parts[:star])
    entries = look_up(data, head)
    if not isinstance(entries, dict | list) or not entries:
        raise InputError.of(f"{pattern} matches nothing: {head} is {quoted(entries)}")
    for entry in entries if isinstance(entries, dict) else range(len(entries)):
        yield from _paths(data, ".".join([head, str(entry), *parts[star + 1 :]]))


def _matches(data: dict[str, Any], pattern: str) -> list[tuple[str, Any]]:
    return [(path, look_up(data, path)) for path in _paths(data, pattern)]


def _scaled(path: str, value: object, factor: float) -> float:
    if not isinstance(value, int | float) or isinstance(value, bool):
        raise InputError.of(f"cannot scale {path}: it is {quoted(value)}, not a number")
    return value * factor
