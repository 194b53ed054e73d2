"""Draw a sortie's failed subsystems and their repair times, inside kernels.

The subsystems' failure rates are laid end to end, and an exponential stride along them lands in the next one
that fails. So a sortie costs one draw, and one more for each failure, however many subsystems there are.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rmtools.jit.compiler import compiled, inlined
from rmtools.rtdm.aircraft import Part
from rmtools.rtdm.model import RepairTime
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.laws import Family, law_table
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import lehmer, uniform

FAILURES, REPAIRS, OTHER_LAWS = range(3)
STREAMS = 3
_TAIL_COEFFICIENT = -2.29796479134
_MISTYPED_TAIL_COEFFICIENT = -2.20796479134


class Design(NamedTuple):
    """The aircraft's subsystems, as kernels hold them."""

    rates: Floats
    reliabilities: Floats
    bounds: Floats
    """The sum of the rates before each subsystem, and then of all."""
    first_repairs: Integers
    """Where each subsystem's rows begin in the next two, and then where the last one's end."""
    shares: Floats
    """Cumulative within a subsystem."""
    laws: Floats
    serial: bool
    tail_coefficient: float


def design_of(model: RepairTime, parts: Sequence[Part]) -> Design:
    """Return the subsystems as arrays."""
    rates = np.array([part.rate for part in parts])
    repairs = [[repair for repair in part.repairs if repair.share] for part in parts]
    return Design(
        rates,
        np.exp(-rates),
        np.append(0.0, rates.cumsum()),
        np.cumsum([0, *map(len, repairs)]),
        np.concatenate([np.cumsum([repair.share for repair in own]) for own in repairs]),
        law_table(repair.law for own in repairs for repair in own),
        model.repairs == "serial",
        _MISTYPED_TAIL_COEFFICIENT if model.has_fault("normal_tail") else _TAIL_COEFFICIENT,
    )


@inlined
def subsystem_at(design: Design, point: float) -> int:
    """Return the subsystem at this point along the rates; past their end, the number of subsystems."""
    low, high = 0, len(design.rates)
    if point >= design.bounds[high]:
        return high
    while high - low > 1:
        middle = (low + high) >> 1
        if design.bounds[middle] <= point:
            low = middle
        else:
            high = middle
    return low


@inlined
def next_failure(design: Design, start: int, streams: Streams) -> int:
    """Return the first subsystem from `start` on that failed in this sortie, or the number of them."""
    return subsystem_at(design, design.bounds[start] - math.log(uniform(streams, FAILURES)))


@compiled
def repair_time(design: Design, subsystem: int, streams: Streams, original: bool) -> float:
    """Draw an action and then its time, from the original's generator or from ours."""
    pick = lehmer(streams, REPAIRS) if original else uniform(streams, REPAIRS)
    row = design.first_repairs[subsystem]
    while row + 1 < design.first_repairs[subsystem + 1] and pick > design.shares[row]:
        row += 1
    share = lehmer(streams, REPAIRS) if original else uniform(streams, REPAIRS)
    family, first, second = design.laws[row, 0], float(design.laws[row, 1]), design.laws[row, 2]
    if family == Family.LOGNORMAL.value:
        return math.exp(first + second * normal_quantile(share, design.tail_coefficient))
    if family == Family.EXPONENTIAL.value:
        return -first * math.log(share)
    return draw(design.laws, row, streams, OTHER_LAWS)


@compiled
def normal_quantile(share: float, tail_coefficient: float) -> float:
    """Return Beasley and Springer's approximation (1977), which the original used."""
    offset = share - 0.5
    if abs(offset) <= 0.42:
        r = offset * offset
        above = ((-25.44106049637 * r + 41.39119773534) * r - 18.61500062529) * r + 2.50662823884
        below = (((3.13082909833 * r - 21.06224101826) * r + 23.08336743743) * r - 8.4735109309) * r + 1
        return offset * above / below
    r = math.sqrt(-math.log(min(share, 1 - share)))
    above = ((2.32121276858 * r + 4.85014127135) * r + tail_coefficient) * r - 2.78718931138
    return math.copysign(above / ((1.63706781897 * r + 3.54388924762) * r + 1), offset)
