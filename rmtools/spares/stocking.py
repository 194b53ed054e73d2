"""The keys that bound a stock list, which the items of a spares model and of a sortie model share."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Self

from pydantic import Field, model_validator

from rmtools.files.errors import Key, Problem, suggestion
from rmtools.files.model import Name, Quantity, Spec

# Far beyond any real value, and small enough that no product of a few overflows.
Amount = Annotated[float, Field(ge=0, le=1e15)]
Limits = dict[Name, Amount]
"""The most that a stock may add up to, in `cost`, `units`, `weight`, `volume` or any of `attributes`."""

OWN_COLUMNS = ("cost", "units", "weight", "volume")
STOCKING_KEYS = "min_stock max_stock weight volume attributes"
_MOST_NAMED = 5


def check_range(least: int, most: int | None) -> None:
    """Raise a ValueError if `min_stock` is above `max_stock`."""
    if most is not None and least > most:
        raise ValueError(f"min_stock ({least}) is above max_stock ({most})")


class Stocked(Spec):
    """An item whose stock `spares optimize` chooses."""

    min_stock: Quantity = 0
    """The fewest spares that `spares optimize` may hold, over all sites."""
    max_stock: Quantity | None = None
    """The most that it may hold, over all sites."""
    weight: Amount | None = None
    """The weight of one unit, for `limits`."""
    volume: Amount | None = None
    """The volume of one unit, for `limits`."""
    attributes: dict[Name, Amount] = Field(default_factory=dict)
    """Any other figures of one unit that `limits` name, such as `pallets`."""

    @model_validator(mode="after")
    def _check_stocking(self) -> Self:
        check_range(self.min_stock, self.max_stock)
        if taken := self.attributes and [name for name in OWN_COLUMNS if name in self.attributes]:
            raise ValueError(f"`{taken[0]}` has a meaning of its own, and cannot stand under `attributes`")
        return self

    def amount(self, column: str) -> float | None:
        """Return what one unit counts towards a limit, or None if the item does not say."""
        if column == "units":
            return 1.0
        return getattr(self, column) if column in OWN_COLUMNS else self.attributes.get(column)


def limit_problems(limits: Limits, items: Mapping[str, Stocked], key: Key) -> Iterator[Problem]:
    """Yield an error for a limit on a column that no item has, and a warning if only some have it."""
    for column in limits:
        silent = [name for name, item in items.items() if item.amount(column) is None]
        if len(silent) == len(items):
            known = {*OWN_COLUMNS, *(name for item in items.values() for name in item.attributes)}
            hint = "" if column in known else suggestion(column, sorted(known))
            yield Problem(f"no item gives its {column}{hint}", (*key, column))
        elif silent:
            named = ", ".join(silent[:_MOST_NAMED]) + ", ..." * (len(silent) > _MOST_NAMED)
            message = f"the {column} is taken as 0 where it is not given ({len(silent):,} in all): {named}"
            yield Problem(message, (*key, column), warning=True)
