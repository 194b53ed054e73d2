"""The tables of an allocation: the chosen parts, the slots and the frontier."""

import math
from collections.abc import Iterator
from typing import Any

from rmtools.allocation.designs import Filling
from rmtools.allocation.effort import Effort
from rmtools.allocation.resources import tidy
from rmtools.allocation.search import Solution
from rmtools.allocation.space import Space
from rmtools.report.contents import Cell, Table


def choice_rows(space: Space, filling: Filling) -> Iterator[dict[str, Any]]:
    """Yield a row for each kind of part in a design."""
    model, names, resources = space.model, list(space.model.slots), space.model.resources
    for slot, counts in sorted(filling.items()):
        for place, (choice, count) in enumerate(zip(space.slots[slot].choices, counts, strict=True), 1):
            if count:
                amounts = model.amounts(choice)
                yield {
                    "slot": names[slot],
                    "choice": choice.name or place,
                    "count": count,
                    "part_reliability": choice.reliability or 1 - choice.unreliability(space.time),
                    **{name: tidy(count * amounts.get(name, 0.0)) for name in resources},
                }


def slot_rows(space: Space, filling: Filling) -> Iterator[dict[str, Cell]]:
    """Yield a row for each slot, with its reliability alone."""
    names = list(space.model.slots)
    # The search is over, so these few evaluations must not be refused.
    space.effort = Effort(math.inf)
    for slot, counts in sorted(filling.items()):
        chance = space.slot_unreliability(slot, counts)
        row: dict[str, Cell] = {"slot": names[slot], "parts": sum(counts), "need": space.slots[slot].need}
        yield row | {"reliability": 1 - chance, "unreliability": chance}


def frontier_table(space: Space, solution: Solution) -> Table:
    """Return a row for each design on the Pareto front, cheapest first."""
    priced, *others = space.resources.names
    return [
        {priced: tidy(price), "reliability": 1 - chance, "unreliability": chance}
        | dict(zip(others, map(tidy, totals), strict=True))
        for price, *totals, chance in solution.frontier.tolist()
    ]
