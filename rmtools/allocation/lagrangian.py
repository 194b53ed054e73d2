"""One best design of a long series by Lagrangian relaxation, found without its whole Pareto front.

In logarithms a series is a knapsack problem. With any Lagrange multipliers on the limits, each design of a
stage has a reduced cost: its objective plus its priced use, above the least in that stage. A whole design's
objective is at least the Lagrangian bound plus its reduced costs. So a search that allows them a total of
`gap` finds every design within `gap` of the bound. The multipliers of the linear relaxation make that search
small; the answer does not depend on them.
"""

import math
from dataclasses import replace

import numpy as np

from rmtools.allocation.designs import Designs, in_series
from rmtools.allocation.effort import Effort
from rmtools.stochastic.arrays import Floats

_FIRST_GAP = 1e-5
_ROUNDING = 1e-11
# The linear solver cannot weigh numbers that differ by more than this factor.
_RANGE = 1e4
_STEPS_PER_VARIABLE = 1000


def near_best(stages: list[Designs], room: Floats, allowed: float | None, effort: Effort) -> Designs:
    """Return designs in the room that include the most reliable, or the cheapest within `allowed`."""
    if not all(stages):
        return min(stages, key=len)
    ceilings = np.append(room, math.inf if allowed is None or allowed >= 1 else _loss(np.array(allowed)))
    goal = -1 if allowed is None else 0
    totals = [_totals(stage) for stage in stages]
    multipliers = _multipliers(totals, ceilings, goal, effort)
    values = [total[:, goal] + total @ multipliers for total in totals]
    reduced_costs = [value - value.min() for value in values]
    priced_room = float(multipliers[multipliers > 0] @ ceilings[multipliers > 0])
    bound = math.fsum(value.min() for value in values) - priced_room
    worst = math.fsum(total[:, goal].max() for total in totals)
    widest = min(worst - bound, math.fsum(reduced.max() for reduced in reduced_costs))
    scale = abs(bound) + priced_room
    gap = max(min(_FIRST_GAP * (scale or widest), widest), 0.0)
    while True:
        found = _within(stages, reduced_costs, room, gap + _ROUNDING * scale, effort)
        reached = _totals(found)
        best = reached[(reached <= ceilings).all(1), goal].min(initial=math.inf)
        if gap >= min(best - bound, widest):
            break
        gap = min(2 * gap, best - bound)
    # Where every design is sure to fail they all tie, and the cheapest is wanted.
    hopeless = allowed is None and len(found) and found.chances.min() == 1
    return near_best(stages, room, 1.0, effort) if hopeless else found


def _loss(chances: Floats) -> Floats:
    """Return what a series adds up: minus the logarithm of reliability, kept finite."""
    return -np.log1p(-np.minimum(chances, np.nextafter(1, 0)))


def _totals(designs: Designs) -> Floats:
    return np.hstack([designs.use, _loss(designs.chances)])


def _within(
    stages: list[Designs], reduced_costs: list[Floats], room: Floats, gap: float, effort: Effort
) -> Designs:
    """Return the Pareto front within a duality gap, with reduced cost as one more resource."""
    members, taken = [], np.zeros(len(room))
    for stage, reduced in zip(stages, reduced_costs, strict=True):
        near = stage.take(rows := np.flatnonzero(reduced <= gap))
        # The designs that are left use more than the stage's least, which leaves the others less room.
        taken += (least := near.use.min(0))
        members.append(replace(near, use=np.column_stack([near.use - least, reduced[rows]])))
    found = in_series(sorted(members, key=len), np.append(room - taken, gap), effort)
    return replace(found, use=found.use[:, :-1] + taken)


def _multipliers(totals: list[Floats], ceilings: Floats, goal: int, effort: Effort) -> Floats:
    """Return the Lagrange multipliers: the dual values of the linear relaxation, with soft limits."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    table = np.concatenate(totals)
    limited = np.flatnonzero(np.isfinite(ceilings) & (ceilings > 0))
    shares = np.hstack([np.minimum(table[:, limited] / ceilings[limited], _RANGE).T, -np.eye(len(limited))])
    owners = np.repeat(np.arange(len(totals)), [len(total) for total in totals])
    one_each = csr_array(
        (np.ones(len(table)), (owners, np.arange(len(table)))), (len(totals), shares.shape[1])
    )
    constraints = shares, np.ones(len(limited)), one_each, np.ones(len(totals))
    penalties = np.full(len(limited), _RANGE * len(totals))
    multipliers, scale = np.zeros(len(ceilings)), float(table[:, goal].max())
    # The scale comes down until the optimum is large enough for the solver to see.
    while scale > 0:
        effort.spend(_STEPS_PER_VARIABLE * len(table))
        objective = np.append(np.minimum(table[:, goal], _RANGE * scale) / scale, penalties)
        solution = linprog(objective, *constraints, options={"presolve": False})
        if not solution.success:
            break
        multipliers[limited] = np.maximum(-solution.ineqlin.marginals, 0) * scale / ceilings[limited]
        if solution.fun > 1 / math.sqrt(_RANGE) or not table[solution.x[: len(table)] > 0, goal].any():
            break
        scale *= max(solution.fun, 1 / _RANGE)
    return multipliers
