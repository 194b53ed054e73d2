"""Which units fail by pooled shocks, and how many events a mission is likely to have."""

import math
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.laws import delay_law
from rmtools.system.maintenance import Equipment
from rmtools.system.mission import Mission, PhaseSpec

# A shock that strikes a failed unit is wasted. Up to this many for each failure, they cost less than a timer.
_MOST_WASTED_SHOCKS = 2.0


class Regime(NamedTuple):
    """The phases that have the same rate factors and life laws."""

    example: PhaseSpec
    time: float
    """Their length over the whole mission."""


class Forecast(NamedTuple):
    """What a mission is likely to cost, and whose lives it is cheaper to pool."""

    pooled: dict[str, bool]
    events: dict[str, float]
    """For each component, roughly how many in one mission."""


def find_regimes(mission: Mission) -> tuple[list[Regime], list[int]]:
    """Return the different regimes, and the number of each listed phase's."""
    regimes: list[Regime] = []
    known: dict[str, int] = {}
    numbers = []
    for step in mission.steps:
        number = known.setdefault(repr((step.phase.rate_factor, step.phase.life)), len(regimes))
        if number == len(regimes):
            regimes.append(Regime(step, 0.0))
        time = regimes[number].time + step.phase.duration * mission.system.cycles
        regimes[number] = regimes[number]._replace(time=time)
        numbers.append(number)
    return regimes, numbers


def forecast(mission: Mission, regimes: list[Regime], timed: Container[str] = ()) -> Forecast:
    """Decide which components to pool, and count their events. Those in `timed` must have timers."""
    system = mission.system
    length = sum(regime.time for regime in regimes)
    pauses = system.cycles * sum(phase.duration for phase in system.phases if not phase.repair)
    workload: Counter[str | None] = Counter(
        mission.component(unit).crew for unit in range(len(mission.owners))
    )
    changing = {name for regime in regimes for name in regime.example.phase.life}
    pooled, events = {}, {}
    for name, component in system.components.items():
        rates = [mission.failure_rate(name, regime.example) for regime in regimes]
        shocks = sum(rate * regime.time for rate, regime in zip(rates, regimes, strict=True) if regime.time)
        repair = component.repair_law.mean if component.repair_law else math.inf
        test = component.inspection
        shortest = repair + (test.interval if test else 0.0)
        longest = shortest + pauses + (test.first_time if test else 0.0) + _logistic_time(mission, component)
        if component.crew:
            crew = system.crews[component.crew]
            longest += (repair + 1 / (crew.claim_rate or math.inf)) * workload[component.crew] / crew.size
        memoryless = name not in changing and (not component.life_law or bool(component.life_law.exponential))
        can_pool = memoryless and name not in timed
        pooled[name] = can_pool and max(rates) * min(longest, length) <= _MOST_WASTED_SHOCKS
        failures = shocks if pooled[name] or not shortest else min(shocks, 1 + length / shortest)
        jobs = 0.0
        if job := component.preventive:
            age = sum(mission.pace(name, regime.example) * regime.time for regime in regimes if regime.time)
            jobs = length / job.every if job.every else age / (job.age or math.inf)
        stages = 2 + bool(component.delay_law) + bool(component.spare)
        events[name] = (stages * failures + 2 * jobs) * component.count
    return Forecast(pooled, events)


def _logistic_time(mission: Mission, component: Equipment) -> float:
    """Return roughly the longest that a failed unit waits to be found, for its spare and in its delay."""
    resupply = mission.system.spares[component.spare].resupply_time if component.spare else 0.0
    test = component.inspection
    if resupply is None or (component.detected_share < 1 and not (test and test.coverage == 1)):
        return math.inf
    return delay_law(resupply).mean + delay_law(component.delay or 0.0).mean


def alias_table(rates: Floats) -> tuple[Floats, Integers]:
    """Return Walker's table for choosing in proportion to these rates, built by Vose's method."""
    weights = (rates / rates.sum() * len(rates)).tolist() if rates.any() else [1.0] * len(rates)
    keeps, aliases = [1.0] * len(rates), list(range(len(rates)))
    light = [place for place, weight in enumerate(weights) if weight < 1]
    heavy = [place for place, weight in enumerate(weights) if weight >= 1]
    while light and heavy:
        place, donor = light.pop(), heavy[-1]
        keeps[place], aliases[place] = weights[place], donor
        weights[donor] -= 1 - weights[place]
        if weights[donor] < 1:
            light.append(heavy.pop())
    return np.array(keeps), np.array(aliases, np.int64)
