"""Levels that are written with units, such as `[30 days, 90 days]`, as numbers in one unit."""

import re
from typing import Any

from rmtools.files.units import Unit, has_unit, parse_unit, scaled

_NUMBER_AND_WORDS = re.compile(r"\s*([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*(.+)")
_KEYS = ("levels", "range", "law")
# A law's other parameters have no unit.
_LAW_SHAPES = {"shape", "sigma", "error_factor"}


def in_one_unit(factor: Any) -> Any:
    """Return a factor's mapping with its values as numbers in `unit`, by default that of the first."""
    if not isinstance(factor, dict) or isinstance(factor.get("levels"), dict):
        return factor
    found = [_split(value) for key in _KEYS for value in _leaves(factor.get(key))]
    written = [each for each in found if each]
    if not written:
        return factor
    words = factor.get("unit") or written[0][1]
    unit = parse_unit(str(words))
    if unit is None or (len(written) < len(found) and "unit" not in factor):
        # Words stay words, and a bare number stays in the model's own unit.
        if factor.get("levels") is not None:
            return factor
        raise ValueError("give each of these values a unit, or give the factor a `unit`")
    return factor | {key: _converted(factor[key], unit) for key in _KEYS if key in factor} | {"unit": words}


def _leaves(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return [leaf for key, inner in value.items() if key not in _LAW_SHAPES for leaf in _leaves(inner)]
    if isinstance(value, list | tuple):
        return [leaf for inner in value for leaf in _leaves(inner)]
    return [] if value is None else [value]


def _split(value: Any) -> tuple[float, str, Unit] | None:
    parts = _NUMBER_AND_WORDS.fullmatch(value) if isinstance(value, str) and has_unit(value) else None
    unit = parse_unit(parts[2]) if parts else None
    return (float(parts[1]), parts[2].strip(), unit) if parts and unit else None


def _converted(value: Any, unit: Unit) -> Any:
    if isinstance(value, dict):
        return {key: _converted(inner, unit) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_converted(inner, unit) for inner in value]
    if not (written := _split(value)):
        return value
    number, _, own = written
    if own.is_rate != unit.is_rate:
        raise ValueError(f"found {value!r}; one factor cannot have both times and rates")
    number = scaled(number, unit.hours / own.hours if own.is_rate else own.hours / unit.hours)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
