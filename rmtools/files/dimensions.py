"""Which keys of a model hold times and rates, and the conversion of values that are given with a unit.

The schemas mark such keys with `Timed` and `PerTime`. A mark reaches through lists, mappings and unions, and
stops at a `Spec`, whose fields have marks of their own.
"""

import functools
import typing
from collections.abc import Iterable, Mapping
from types import UnionType
from typing import Annotated, Any

from rmtools.files import limits, units
from rmtools.files.errors import InputError, Key, Problem, quoted
from rmtools.files.model import Dimension, Spec
from rmtools.files.numerals import percentage
from rmtools.files.units import UnitName

_Marked = tuple[Any, Dimension | None]
_OWN_UNITS: dict[Dimension, UnitName] = {Dimension.DAYS: "day", Dimension.YEARLY: "year"}


class Shape:
    """What may stand at one place in a model: its dimension, and the shapes of what lies inside it."""

    def __init__(self, hints: Iterable[_Marked]) -> None:
        self.dimension: Dimension | None = None
        self.is_share = False
        self._fields: dict[str | int, list[_Marked]] = {}
        self._entries: list[_Marked] = []
        self._inner: dict[str | int | None, Shape] = {}
        for hint, dimension in hints:
            self._add(hint, dimension)

    def _add(self, hint: Any, dimension: Dimension | None) -> None:
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin is Annotated:
            bounds = [bound for each in arguments[1:] for bound in getattr(each, "metadata", ())]
            self.is_share |= any(1 in (getattr(b, "le", None), getattr(b, "lt", None)) for b in bounds)
            self._add(arguments[0], next((a for a in arguments if isinstance(a, Dimension)), dimension))
            return
        self.dimension = self.dimension or dimension
        if origin in (typing.Union, UnionType):
            for argument in arguments:
                self._add(argument, dimension)
        elif origin is tuple and ... not in arguments:
            for index, argument in enumerate(arguments):
                self._fields.setdefault(index, []).append((argument, dimension))
        elif origin in (dict, list, tuple, Mapping):
            self._entries.append((arguments[-1 if origin in (dict, Mapping) else 0], dimension))
        elif isinstance(hint, type) and issubclass(hint, Spec):
            hints = typing.get_type_hints(hint, include_extras=True)
            for index, (name, field) in enumerate(hint.model_fields.items()):
                self._fields.setdefault(field.alias or name, []).append((hints[name], None))
                # Written as a list, a marked law holds times, and a row holds its fields in order.
                self._fields.setdefault(index, []).append(
                    (float, dimension) if dimension else (hints[name], None)
                )

    @property
    def names(self) -> list[str]:
        """The keys that a mapping here takes."""
        return [name for name in self._fields if isinstance(name, str)]

    @property
    def has_entries(self) -> bool:
        """Whether it may be a list, or a mapping by any names."""
        return bool(self._entries)

    def __getitem__(self, part: str | int) -> "Shape":
        step = part if part in self._fields else None
        if step not in self._inner:
            self._inner[step] = Shape([*self._fields.get(part, ()), *self._entries])
        return self._inner[step]


@functools.cache
def homes_of(kind: type[Spec], name: str) -> list[tuple[str, ...]]:
    """Return the paths of the mappings in a model that take a key, with `*` for any name or position."""
    homes, seen = [], set()
    waiting: list[tuple[tuple[str, ...], Shape]] = [((), shape_of(kind))]
    for path, shape in waiting:
        names = frozenset(shape.names)
        # A diagram may hold diagrams without end, so each kind of mapping is visited once.
        if names and names in seen:
            continue
        seen.add(names)
        homes += [path] * (name in names)
        waiting += [((*path, step), shape[step]) for step in [*shape.names, *"*" * shape.has_entries]]
    return homes


@functools.cache
def shape_of(kind: type[Spec]) -> Shape:
    """Return the shape of a whole model, or of one kind of mapping."""
    return Shape([(kind, None)])


def unit_of(kind: type[Spec], data: Mapping[str, Any]) -> UnitName | None:
    """Return the unit that a model's values are converted to, or None if its kind has no `time_unit`."""
    if "time_unit" not in kind.model_fields:
        return None
    given = units.unit_name(str(data.get("time_unit")))
    return kind.model_fields["time_unit"].default or given or "hour"


def target_unit(dimension: Dimension, model_unit: UnitName) -> UnitName:
    """Return the unit that a key counts in: the model's, unless the key has one of its own."""
    return _OWN_UNITS.get(dimension, model_unit)


def without_units(kind: type[Spec], data: dict[str, Any]) -> dict[str, Any] | None:
    """Return a model's YAML form with its units and percentages as numbers, or None if it has none."""
    conversion = _Conversion(unit_of(kind, data))
    plain: dict[str, Any] = conversion.of(data, shape_of(kind), ())
    if conversion.problems:
        raise InputError(conversion.problems)
    if not (conversion.count or conversion.percentages):
        return None
    return plain if data.get("time_unit") or not conversion.count else plain | {"time_unit": conversion.unit}


class _Conversion:
    def __init__(self, unit: UnitName | None) -> None:
        self.unit = unit
        self.count = 0
        self.percentages = 0
        self.problems: list[Problem] = []

    def of(self, value: Any, shape: Shape, key: Key) -> Any:
        if isinstance(value, str) and shape.is_share and (share := percentage(value)) is not None:
            self.percentages += 1
            return share
        if isinstance(value, str):
            return self._number(value, shape.dimension, key) if shape.dimension else value
        if len(key) > limits.NESTING:
            return value
        if isinstance(value, dict):
            return {name: self.of(entry, shape[name], (*key, name)) for name, entry in value.items()}
        if isinstance(value, list | tuple):
            return [self.of(entry, shape[index], (*key, index)) for index, entry in enumerate(value)]
        return value

    def _number(self, text: str, dimension: Dimension, key: Key) -> object:
        if not units.has_unit(text):
            return text
        self.count += 1
        try:
            if self.unit is None:
                raise ValueError("but this kind of model has no unit of time; give a bare number")
            return units.convert(text, target_unit(dimension, self.unit), is_rate=dimension.is_rate)
        except ValueError as error:
            self.problems.append(Problem(f"found {quoted(text)}, {error}", key))
            return text
