"""The Aviation Supply Office's allowance (Sullivan 1984, chapter III): two fixed rules, and no budget.

A rotatable pool protects the shop's pipeline nine times in ten. An attrition allowance covers a quarter's
losses, for parts that are lost often enough to qualify.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rmtools.spares.retail.part import HasFault, RetailPart, protecting_stock

FAULTS = {
    "aso_rounded_protection": "ASO's pool stopped at 89.5% protection, with a normal curve from 20 units.",
    "aso_unlimited_turnaround": "ASO's pool ignored the manual's limit of 20 days on the shop's turnaround.",
}

_PROTECTION = 0.9
_ROUNDED_PROTECTION = 0.895
_NORMAL_FROM = 20
_NORMAL_DEVIATE = 1.2817
_LONGEST_TURNAROUND_DAYS = 20
_HIGH_COST = 5000


@dataclass(frozen=True)
class Allowance:
    """What ASO allows for one part."""

    pool_pipeline: float
    """The mean number in the shop that the pool protects: the raw pool quantity."""
    pool: int
    attrition: int
    rule: str
    """In words, what stocked the part or kept it out."""

    @property
    def stock(self) -> int:
        """The pool and the attrition allowance together."""
        return self.pool + self.attrition


def stock(parts: Sequence[RetailPart], has_fault: HasFault) -> list[int]:
    """Return each part's allowance as a number of units."""
    return [allowance(part, has_fault).stock for part in parts]


def allowance(part: RetailPart, has_fault: HasFault) -> Allowance:
    """Return the allowance for one part, and the rule that gave it."""
    if not has_fault("aso_unlimited_turnaround"):
        part = replace(part, repair_days=min(part.repair_days, _LONGEST_TURNAROUND_DAYS))
    pool = _pool(part.shop_pipeline, rounded=has_fault("aso_rounded_protection"))
    if pool:
        threshold, stocked, passed_over = 1.0, "pool and attrition", "pool only: under 1 loss a quarter"
    elif part.cost >= _HIGH_COST:
        threshold, stocked, passed_over = 0.5, "attrition, high cost", "none: under 1 loss in 6 months"
    else:
        threshold, stocked, passed_over = 0.34, "attrition, low cost", "none: under 1 loss in 9 months"
    if part.attrition < threshold:
        return Allowance(part.shop_pipeline, pool, 0, passed_over)
    return Allowance(part.shop_pipeline, pool, max(1, int(part.attrition + 0.5)), stocked)


def _pool(mean: float, *, rounded: bool) -> int:
    if rounded and mean >= _NORMAL_FROM:
        return int(mean + _NORMAL_DEVIATE * math.sqrt(mean) + 0.5)
    return protecting_stock(_ROUNDED_PROTECTION if rounded else _PROTECTION, mean)
