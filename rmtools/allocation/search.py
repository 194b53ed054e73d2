"""The best design of a model, and the frontier of cost against reliability."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rmtools.allocation.designs import Designs, Filling, in_series
from rmtools.allocation.effort import Effort, TooLargeError
from rmtools.allocation.lagrangian import near_best
from rmtools.allocation.resources import TOLERANCE, tidy
from rmtools.allocation.schema import complement
from rmtools.allocation.space import Space
from rmtools.files.errors import InputError
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.execution import Execution

STEPS = 4e9
"""The work allowed for the answer: about a minute."""
FRONTIER_STEPS = 3e8
"""The work allowed for the whole frontier. Past it the frontier is sampled."""
SAMPLES = 20
SAMPLE_STEPS = 1e8


@dataclass(frozen=True)
class Solution:
    """The best design, and the Pareto front of price against reliability."""

    filling: Filling
    unreliability: float
    frontier: Floats
    """A row for each design, cheapest first: the totals of the searched resources, then its unreliability."""
    complete: bool
    """Whether the frontier has every design that belongs on it, or only some."""


def solve(space: Space, execution: Execution) -> Solution:
    """Search a space for the design that its model asks for."""
    _check_room(space)
    required = space.model.required_reliability
    allowed = None if required is None else complement(required) * (1 + TOLERANCE)
    whole_frontier = Effort(FRONTIER_STEPS)
    full_room, step = space.resources.room, space.resources.price_step
    # With a required reliability and no limit on the price, the budget doubles until it is enough.
    unlimited = required is not None and space.model.limits.get(space.resources.names[0]) is None
    budget = step if unlimited else math.inf
    while True:
        room = np.array([min(budget, full_room[0]), *full_room[1:]])
        stages: list[Designs] = []
        for stage in space.stages:
            execution.report(len(stages), len(space.stages))
            stages.append(space.designs(stage, room))
        try:
            designs, complete = in_series(stages, room, whole_frontier), True
        except TooLargeError:
            designs, complete = near_best(stages, room, allowed, space.effort), False
        if (best := _best(designs, allowed)) is not None:
            break
        if budget >= full_room[0]:
            known = complete or allowed is None
            raise _no_design(designs if known else near_best(stages, room, None, space.effort))
        # If even the most reliable design leaves money over, the other limits are what holds it back.
        most_reliable = _best(designs, None) if complete else None
        held_back = most_reliable is not None and designs.use[most_reliable, 0] + step <= budget
        budget = math.inf if held_back else 2 * budget
    points = _points(designs)
    if not complete:
        points = np.vstack([points[best], *_samples(stages, room, execution)])
    points = points[_frontier(points)]
    frontier = np.column_stack([space.resources.totals(points[:, :-1]), points[:, -1]])
    return Solution(designs.origin.filling(best), float(designs.chances[best, 0]), frontier, complete)


def _no_design(fitting: Designs) -> InputError:
    if not fitting:
        return InputError.of("no design fits all the limits at once", ("limits",))
    chance = fitting.chances.min()
    best = f"reliability {1 - chance:.12g}" if chance > 1e-9 else f"unreliability {chance:.3g}"
    message = f"no design reaches this; the best that fits has {best}"
    return InputError.of(message, ("required_reliability",))


def _check_room(space: Space) -> None:
    resources = space.resources
    for name, least, room in zip(resources.names, resources.least, resources.room, strict=True):
        if room < 0:
            raise InputError.of(
                f"no design fits: the slots need at least {tidy(least):.12g}", ("limits", name)
            )


def _points(designs: Designs) -> Floats:
    return np.hstack([designs.use, designs.chances])


def _frontier(points: Floats) -> Integers:
    """Return the rows that are more reliable than every cheaper one, cheapest first."""
    order = np.lexsort([points[:, -1], points[:, 0]])
    rows: list[int] = []
    lowest = np.minimum.accumulate(points[order, -1])
    for row in order[points[order, -1] <= lowest * (1 + TOLERANCE)].tolist():
        if not rows or points[row, -1] < points[rows[-1], -1] * (1 - TOLERANCE):
            if rows and points[row, 0] == points[rows[-1], 0]:
                rows.pop()
            rows.append(row)
        elif points[row, :-1].tolist() < points[rows[-1], :-1].tolist():
            # As reliable for the same price, and lighter on the other resources.
            rows[-1] = row
    return np.array(rows, np.int64)


def _best(designs: Designs, allowed: float | None) -> int | None:
    rows = _frontier(_points(designs))
    rows = rows[-1:] if allowed is None else rows[designs.chances[rows, 0] <= allowed]
    return int(rows[0]) if len(rows) else None


def _samples(stages: list[Designs], room: Floats, execution: Execution) -> Iterator[Floats]:
    """Yield the best design for each of some even budgets. One that takes too long is left out."""
    most = min(room[0], sum(stage.use[:, 0].max() for stage in stages))
    for sample in range(SAMPLES + 1):
        execution.report(sample, SAMPLES + 1)
        budget = np.array([np.floor(most * sample / SAMPLES), *room[1:]])
        with contextlib.suppress(TooLargeError):
            designs = near_best(stages, budget, None, Effort(SAMPLE_STEPS))
            if (best := _best(designs, None)) is not None:
                yield _points(designs)[best]
