"""A part that a list gives once for each position where it is fitted."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from rmtools.files.errors import Problem
from rmtools.files.tables.form import ROWS, Entries


def rate_of(keys: Mapping[str, Any]) -> float | None:
    """Return the failure rate that a row gives, as a rate or as an MTBF, or None if it gives neither."""
    rate: float | None = 1 / keys["mtbf"] if keys.get("mtbf") else keys.get("failure_rate")
    return rate


def join_positions(parts: Entries, count_key: str) -> Iterator[Problem]:
    """Add up each part's quantities, and give it the MTBF that keeps the demand of all its positions."""
    joined = [name for name, part in parts.items() if ROWS in part]
    for name in joined:
        rows = list(parts[name].pop(ROWS).values())
        counts = [row.get(count_key, 1) for row in rows]
        rates = [rate_of(row) or 0.0 for row in rows]
        if any(row.get("required", count) != count for row, count in zip(rows, counts, strict=True)):
            yield parts.problem(name, "this part is redundant in one of its positions; give it one row")
        if any(rates) and not all(rates):
            yield parts.problem(name, "some of this part's positions have no MTBF")
        parts[name][count_key] = sum(counts)
        if demand := math.fsum(map(math.prod, zip(counts, rates, strict=True))):
            parts[name]["mtbf"] = float(f"{sum(counts) / demand:.15g}")
    yield from parts.noting(joined, "these are fitted in several positions, whose quantities are added")
