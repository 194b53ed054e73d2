"""A part at one site, as the retail policies ASO and RIMAIR see it: demand by the quarter, times in days.

TIGER imports this on every run, so its Poisson sums are plain Python.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from rmtools.files.errors import InputError, Key, over_limit
from rmtools.spares.network import MOST_UNITS

QUARTER_DAYS = 90

HasFault = Callable[[str], bool]
"""Whether the named fault of the original is switched on: a model's `has_fault`."""


@dataclass(frozen=True, kw_only=True)
class RetailPart:
    """One part at one site."""

    name: str
    cost: float
    demand: float
    """Removals in 90 days, over the whole fleet."""
    attrition_share: float
    """The share of removals that the site's shop cannot repair (BCM)."""
    repair_days: float
    """The shop's turnaround time."""
    resupply_days: float
    """The order and shipping time of a replacement from off the site."""
    essentiality: float = 1.0
    key: Key = ()
    """Where the part is in its model, for errors."""

    def __post_init__(self) -> None:
        self.check_size(self.demand, "demand in 90 days")
        self.check_size(self.shop_pipeline, "mean number in the shop")

    @property
    def attrition(self) -> float:
        """Units lost to the site in 90 days."""
        return self.demand * self.attrition_share

    @property
    def shop_pipeline(self) -> float:
        """The mean number of units under repair at the site."""
        return (self.demand - self.attrition) * self.repair_days / QUARTER_DAYS

    def check_size(self, units: float, what: str) -> None:
        """Raise an error if a number of units is over the limit."""
        if not units <= MOST_UNITS:
            message = over_limit(f"the {what} of {self.name} is {units:.3g} units,", MOST_UNITS)
            raise InputError.of(message, self.key)


def stock_cost(parts: Sequence[RetailPart], stock: Sequence[int]) -> float:
    """Return the cost of a stock."""
    return math.fsum(part.cost * units for part, units in zip(parts, stock, strict=True))


def poisson_probability(count: int, mean: float) -> float:
    """Return the chance that a Poisson number equals a count."""
    if mean == 0:
        return float(count == 0)
    return math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))


def protection(stock: int, mean: float) -> float:
    """Return the chance that a Poisson pipeline holds at most `stock` units."""
    return max((chance for count, chance in _cumulative(mean) if count <= stock), default=0.0)


def protecting_stock(level: float, mean: float) -> int:
    """Return the least stock whose protection reaches `level`."""
    return next(count for count, chance in _cumulative(mean) if chance >= level)


def _cumulative(mean: float) -> Iterator[tuple[int, float]]:
    """Return the Poisson CDF over the counts that hold all but 1e-17 of the probability."""
    reach = 9 * math.sqrt(mean) + 12
    total = 0.0
    for count in range(max(0, int(mean - reach)), int(mean + reach) + 1):
        total += poisson_probability(count, mean)
        yield count, min(total, 1.0)
