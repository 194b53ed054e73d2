"""RIMAIR (Sullivan 1984, chapter IV): the most demands met from the shelf, by a Lagrange multiplier.

Between a part's minimum and maximum, a unit is bought if the essential demands that it fills in a quarter,
per dollar, reach the multiplier. Sorting the units by that worth gives the multiplier for any budget.

    limits = [rimair.limits(part, model.has_fault, resupply_delay_days) for part in parts]
    stock = rimair.stock(limits, multiplier)
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rmtools.files.errors import InputError
from rmtools.spares.retail.part import (
    QUARTER_DAYS,
    HasFault,
    RetailPart,
    poisson_probability,
    protecting_stock,
    protection,
    stock_cost,
)

FAULTS = {"rimair_no_shop_pipeline": "RIMAIR left the units under repair in the shop out of the pipeline."}

_MAXIMUM_PROTECTION = 0.99
_ORDERING_OVER_HOLDING = 559
"""Twice the cost of an order over the yearly holding rate, in the economic order quantity."""


@dataclass(frozen=True)
class Limits:
    """A part's pipeline, and the range in which the multiplier may set its stock."""

    part: RetailPart
    pipeline: float
    operating_level: float
    minimum: int
    maximum: int

    def worth(self, held: int) -> float:
        """Return the essential demands that one more unit fills in a quarter, per dollar."""
        part = self.part
        return poisson_probability(held, self.pipeline) * part.demand * part.essentiality / part.cost

    def fill_rate(self, held: int) -> float:
        """Return the share of demands that a stock meets from the shelf."""
        return protection(held - 1, self.pipeline)


def limits(part: RetailPart, has_fault: HasFault, resupply_delay_days: float = 0.0) -> Limits:
    """Return a part's pipeline, minimum and maximum."""
    if not part.demand:
        return Limits(part, 0.0, 0.0, 0, 0)
    if part.cost <= 0:
        raise InputError.of(f"RIMAIR needs a cost above 0 for {part.name}", part.key)
    pipeline = part.attrition * (part.resupply_days + resupply_delay_days) / QUARTER_DAYS
    if not has_fault("rimair_no_shop_pipeline"):
        pipeline += part.shop_pipeline
    # The endurance level is a quarter's losses.
    basic_pipeline = pipeline + part.attrition
    operating_level = math.sqrt(_ORDERING_OVER_HOLDING * 4 * part.attrition / part.cost)
    part.check_size(basic_pipeline + operating_level, "minimum stock")
    least_order = max(operating_level, 1.0) if basic_pipeline >= 0.5 else operating_level
    minimum = int(basic_pipeline + least_order + 0.5)
    maximum = protecting_stock(_MAXIMUM_PROTECTION, basic_pipeline) + int(operating_level)
    return Limits(part, pipeline, operating_level, minimum, max(minimum, maximum))


def stock(parts: Sequence[Limits], multiplier: float) -> list[int]:
    """Return each part's stock at a Lagrange multiplier."""
    return [
        next((held for held in range(one.minimum, one.maximum) if one.worth(held) < multiplier), one.maximum)
        for one in parts
    ]


def minimum_cost(parts: Sequence[Limits]) -> float:
    """Return the cost of the minimum stock."""
    return stock_cost([one.part for one in parts], [one.minimum for one in parts])


class Multipliers(NamedTuple):
    """Every multiplier above `low`, and up to `high`, gives the same stock."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        """A multiplier well inside the range."""
        if math.isinf(self.high):
            return 2 * self.low or 1.0
        return max(math.sqrt(self.low) * math.sqrt(self.high), self.high / 2)


def multipliers_for_budget(parts: Sequence[Limits], budget: float) -> Multipliers:
    """Return the multipliers of the dearest stock within the budget, or else of the minimum stock."""
    units = sorted(
        ((one.worth(held), one.part.cost) for one in parts for held in range(one.minimum, one.maximum)),
        reverse=True,
    )
    spent, high = minimum_cost(parts), math.inf
    # No multiplier can part units of equal worth.
    for worth, equals in itertools.groupby(units, key=lambda unit: unit[0]):
        spent += math.fsum(cost for _, cost in equals)
        if spent > budget * (1 + 1e-12):
            return Multipliers(worth, high)
        high = worth
    return Multipliers(0.0, high)


def effectiveness(parts: Sequence[Limits], held: Sequence[int]) -> tuple[float, float]:
    """Return the shares met from the shelf of all demands (gross) and of those for stocked parts (net)."""
    pairs = list(zip(parts, held, strict=True))
    filled = math.fsum(one.part.demand * one.fill_rate(units) for one, units in pairs)
    demand = math.fsum(one.part.demand for one in parts)
    stocked_demand = math.fsum(one.part.demand for one, units in pairs if units)
    return (filled / demand if demand else math.nan, filled / stocked_demand if stocked_demand else math.nan)
