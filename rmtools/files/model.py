"""What every model has in common. A model is frozen, validated data that knows nothing of files."""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import Annotated, Any, ClassVar, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from rmtools.files.errors import Problem, suggestion
from rmtools.files.units import UnitName, unit_name

FORMAT_VERSION = 1
DEFAULT_SEED = 1


def _as_written(value: object) -> object:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return getattr(value, "text", str(value))
    return value


_TEXT = BeforeValidator(_as_written, json_schema_input_type=str | float)

Text = Annotated[str, _TEXT]
"""Words that may look like a number, such as `010`, and keep their spelling."""
Name = Annotated[str, Field(min_length=1), _TEXT]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Probability = Annotated[float, Field(ge=0, le=1)]
# Kernels hold these in 64 bits, with room for a product of two.
Count = Annotated[int, Field(ge=1, lt=2**31)]
Quantity = Annotated[int, Field(ge=0, lt=2**31)]
_Value = TypeVar("_Value")


class Dimension(Enum):
    """What a key measures, so that its value may be given with a unit."""

    TIME = auto()
    RATE = auto()
    DAYS = auto()
    YEARLY = auto()

    @property
    def is_rate(self) -> bool:
        """Whether it counts events in a span of time."""
        return self in (Dimension.RATE, Dimension.YEARLY)


def _unit_named(value: object) -> object:
    return (unit_name(value) or value) if isinstance(value, str) else value


def _only_hours(value: object) -> object:
    if _unit_named(value) != "hour":
        raise ValueError("this kind of model counts in hours; give a value its own unit, as in `3 days`")
    return "hour"


Timed = Annotated[_Value, Dimension.TIME]
"""A key that holds a time in the model's unit, or times."""
PerTime = Annotated[_Value, Dimension.RATE]
"""A key that holds a rate, per unit of the model's time."""
InDays = Annotated[_Value, Dimension.DAYS]
"""A key that holds a time in days, whatever the model's unit."""
PerYear = Annotated[_Value, Dimension.YEARLY]
"""A key that holds a yearly rate, whatever the model's unit."""
TimeUnit = Annotated[
    UnitName | None, BeforeValidator(_unit_named, json_schema_input_type=UnitName | str | None)
]
"""The type of a model's `time_unit`, whose default is None."""
AlwaysHours = Annotated[Literal["hour"], BeforeValidator(_only_hours, json_schema_input_type=str)]
"""The type of `time_unit` in a model that always counts in hours, whose default is `hour`."""
Rules = Literal["legacy", "corrected"]


class Spec(BaseModel):
    """A mapping in a model. A string under a field is that key's entry in the manual and the schema."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def given(self, *names: str) -> list[str]:
        """Return the names, among these optional keys, that have a value."""
        return [name for name in names if getattr(self, name) is not None]


class TableFile(Spec):
    """A table, and whatever it leaves open."""

    file: Name
    """A CSV file or an xlsx workbook, relative to the model."""
    sheet: Name | Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    """The sheet to read, or several whose rows are all read."""
    columns: dict[Name, Name | tuple[Name, Name] | None] = Field(default_factory=dict)
    """For some keys, the heading of the column that holds it, or `[heading, unit]`; `null` reads none."""
    ignore: tuple[Name, ...] = ()
    """The headings of columns that are not to be read."""
    rows: dict[Name, bool] = Field(default_factory=dict)
    """For some rows, by line number or by name, whether to read it whatever it looks like."""


def _not_a_file(value: object) -> object:
    if isinstance(value, str) or (isinstance(value, dict) and isinstance(value.get("file"), str)):
        raise ValueError("a table can be named only in the model's own file")
    return value


class _OrTable:
    """The loader puts a table's rows in place of its name, so only the schema for editors has both forms."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"anyOf": [handler(schema), {"type": "string"}, TableFile.model_json_schema()]}


Listed = Annotated[_Value, Field(min_length=1), BeforeValidator(_not_a_file), _OrTable()]
"""A mapping that a CSV file or a workbook may stand for."""


class Model(Spec):
    """A whole input. `model` names its kind."""

    model: str
    """The kind of model."""
    format_version: Literal[1] = 1
    """The version of this file format."""
    title: Text = ""
    """A heading for reports."""

    @property
    def unit_of_time(self) -> UnitName | None:
        """The unit that the model's times are in, such as `hour`, or None if it names none."""
        return getattr(self, "time_unit", None)

    def problems(self) -> Iterator[Problem]:
        """Yield the errors and warnings that take more than one mapping to see. Overrides extend this."""
        yield from ()

    def plain(self) -> dict[str, Any]:
        """Return the YAML form, without the keys that are at their defaults."""
        always = self.model_dump(mode="json", include={"model", "format_version", "rules"})
        return always | self.model_dump(mode="json", by_alias=True, exclude_defaults=True)


class RuledModel(Model):
    """A model of an original program, whose faults are named switches."""

    FAULTS: ClassVar[dict[str, str]] = {}
    """Each fault's name, and what the original did."""

    rules: Rules = "corrected"
    """`legacy` keeps the original's faults and `corrected` mends them. A deck defaults to `legacy`."""
    faults: dict[str, bool] = Field(default_factory=dict)
    """Single faults switched on or off, whatever the rules."""

    def has_fault(self, name: str) -> bool:
        """Return whether the named fault of the original is switched on."""
        if name not in self.FAULTS:
            raise KeyError(name)
        return self.faults.get(name, self.rules == "legacy")

    def fault_warnings(self, affecting: Iterable[str]) -> list[str]:
        """Return one line naming those of the faults `affecting` this run that are switched on."""
        kept = [name for name in affecting if self.has_fault(name)]
        if not kept:
            return []
        cure = "--rules corrected mends them" if self.rules == "legacy" else "the `faults` key keeps them"
        return [f"known faults of the original affect this result ({', '.join(kept)}); {cure}"]

    def problems(self) -> Iterator[Problem]:
        """Yield an error for each fault that the original did not have."""
        yield from super().problems()
        for name in self.faults:
            if name not in self.FAULTS:
                yield Problem(f"unknown fault{suggestion(name, self.FAULTS)}", ("faults", name))


class SimulatedModel(RuledModel):
    """A model that a Monte Carlo engine runs."""

    runs: Annotated[int, Field(ge=1, le=10**12)] | None = None
    """The exact number of missions or replications; with `precision`, the most."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    """Every random stream derives from this."""
    precision: Positive | None = None
    """Run until the 95% half-width of the headline measures is at most this."""

    @property
    def stream_seed(self) -> int:
        """The seed in force."""
        return DEFAULT_SEED if self.seed is None else self.seed
