"""A kind of component and its identical units."""

import functools
from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from rmtools.files import limits
from rmtools.files.model import Count, NonNegative, PerTime, Positive, Spec, Text, Timed
from rmtools.stochastic.laws import Law
from rmtools.system.diagrams import Diagram, Group

# Engines ask for these laws again and again, and each would be validated anew.
_with_mean = functools.lru_cache(maxsize=2**16)(Law.with_mean)

# The nearest spelling to each of these is a key that means something else.
_FALSE_FRIENDS = {
    "mttf": "the mean life is mtbf",
    "repair_rate": "give mttr, which is 1 / the rate",
    "reliability": "give a life; for a fixed chance, a system's failure_probability is 1 - the reliability",
}


class Component(Spec):
    """The keys that every program's components share. With no life given it never fails."""

    count: Annotated[int, Field(ge=1, le=limits.COMPONENTS)] = 1
    """Identical units, named `pump.1`, `pump.2` and so on; `pump` in a list means them all."""
    required: Count | None = None
    """In a model with no diagram, how many of the units must be up; by default all."""
    name: Text = ""
    """A description, which the tables of results repeat."""
    part_number: Text = ""
    """Its part number, which they repeat too."""
    mtbf: Timed[Positive | None] = None
    """The mean of an exponential life."""
    failure_rate: PerTime[NonNegative | None] = None
    """The same as a rate."""
    life: Law | None = None
    """A life of any law."""
    mttr: Timed[NonNegative | None] = None
    """The mean of an exponential repair."""
    repair: Law | None = None
    """A repair time of any law."""

    @model_validator(mode="before")
    @classmethod
    def _check_false_friends(cls, data: object) -> object:
        for key, hint in _FALSE_FRIENDS.items():
            if isinstance(data, dict) and key in data:
                raise ValueError(f"unknown key {key!r}; {hint}")
        return data

    @model_validator(mode="after")
    def _check_alternatives(self) -> Self:
        for given in (self.given("mtbf", "failure_rate", "life"), self.given("mttr", "repair")):
            if len(given) > 1:
                raise ValueError(f"{' and '.join(given)} say the same thing; give only one")
        if self.failure_rate and self.failure_rate < 1e-300:
            raise ValueError("a failure rate this small cannot be held; give 0")
        return self

    @property
    def life_law(self) -> Law | None:
        """The law of its life, however that was given."""
        mean = 1 / self.failure_rate if self.failure_rate else self.mtbf
        return self.life if mean is None else _with_mean(mean)

    @property
    def repair_law(self) -> Law | None:
        """The law of its repair time, however that was given."""
        return self.repair if self.mttr is None else _with_mean(self.mttr)


def unit_names(components: Mapping[str, Component]) -> dict[str, list[str]]:
    """Return the names of each component's units. A single unit goes by its component's name."""
    return {
        name: [name] if component.count == 1 else [f"{name}.{n}" for n in range(1, component.count + 1)]
        for name, component in components.items()
    }


def required_units(name: str, component: Component) -> Diagram:
    """Return the member of a series that needs `required` of a component's units, by default all."""
    return name if component.count == 1 else Group(need=component.required or component.count, of=(name,))


def all_in_series(components: Mapping[str, Component]) -> Group:
    """Return the diagram of a model that gives none: each component, needing `required` of its units."""
    return Group(series=tuple(required_units(name, component) for name, component in components.items()))


def labels(components: Mapping[str, Component]) -> dict[str, dict[str, str]]:
    """Return each component's `name` and `part_number` for a table, leaving out a column that none gives."""
    keys = [key for key in ("name", "part_number") if any(getattr(c, key) for c in components.values())]
    return {name: {key: getattr(component, key) for key in keys} for name, component in components.items()}
