"""The kernel's tables for a plant's tests, preventive jobs, spares and common causes."""

from collections.abc import Iterator

import numpy as np

from rmtools.sim3.kernel.state import NONE
from rmtools.sim3.simulation.numbering import Numbering
from rmtools.sim3.simulation.pooling import Regime
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.laws import delay_law
from rmtools.system.common_cause import own_failures, shock
from rmtools.system.maintenance import Costs, Equipment, first_time
from rmtools.system.mission import Mission, PhaseSpec

MOST_ON_ORDER = 100_000
"""Orders of spares that can be on their way at once, beyond one for each job that waits."""


def needs_upkeep(mission: Mission) -> bool:
    """Return whether a model has more to its maintenance, failures or costs than SIM3's own rules cover."""
    system = mission.system
    return bool(
        system.spares
        or mission.shock_groups
        or system.costs != Costs()
        or any(step.demand for step in mission.steps)
        or not all(map(mission.ages_when_down, system.components))
        or any(map(_has_policy, system.components.values()))
    )


def _has_policy(part: Equipment) -> bool:
    test = part.inspection
    return bool(
        part.delay_law
        or part.preventive
        or part.repair_cost
        or part.detected_share != (test is None)
        or (test and (test.coverage < 1 or test.partial or (test.stagger and part.count > 1)))
    )


def policies(mission: Mission, numbering: Numbering) -> Iterator[dict[str, object]]:
    """Yield each component's `Policy`."""
    for part in mission.system.components.values():
        test, job = part.inspection, part.preventive
        partial = test.partial if test else None
        duration = delay_law(job.duration) if job else None
        yield {
            "coverage": test.coverage if test else 0.0,
            "partial_coverage": partial.coverage if partial else 0.0,
            "partial_interval": partial.interval if partial else 0.0,
            "pool": numbering.pool(part.spare),
            "delay_law": numbering.optional_law(part.delay_law),
            "repair_cost": part.repair_cost,
            "preventive_age": (job and job.age) or 0.0,
            "preventive_interval": (job and job.every) or 0.0,
            "preventive_law": numbering.law(duration) if duration and duration.mean else NONE,
            "preventive_crew": numbering.crew(part.preventive_crew),
            "preventive_pool": numbering.pool(job.spare if job else None),
            "preventive_cost": job.cost if job else 0.0,
        }


def schedules(part: Equipment, index: int) -> dict[str, tuple[float, float]]:
    """Return a unit's periodic tasks by their fields in `Upkeep`, each as its first time and its interval."""
    test, job = part.inspection, part.preventive
    given = {
        "first_test": test and (test.first, test.interval, test.stagger),
        "first_partial_test": test and test.partial and (None, test.partial.interval, test.stagger),
        "first_job": job and job.every and (job.first, job.every, job.stagger),
    }
    return {
        name: (first_time(*task, index, part.count), task[1])
        for name, task in given.items()
        if isinstance(task, tuple)
    }


def first_times(mission: Mission) -> dict[str, Floats]:
    """Return the columns of `Upkeep` that say when each unit's periodic tasks begin."""
    columns: dict[str, Floats] = {}
    for name, units in mission.units.items():
        for index, unit in enumerate(units):
            for field, (first, _) in schedules(mission.system.components[name], index).items():
                if field not in columns:
                    columns[field] = np.zeros(len(mission.owners))
                columns[field][unit] = first
    return columns


def pools(mission: Mission, numbering: Numbering) -> Iterator[dict[str, object]]:
    """Yield each `Pool`."""
    for pool in mission.system.spares.values():
        resupply = None if pool.resupply_time is None else delay_law(pool.resupply_time)
        yield {"stock": pool.stock, "resupply_law": numbering.optional_law(resupply), "cost": pool.cost}


def pipeline_room(mission: Mission) -> int:
    """Return how many shipments can be on their way: a pool's stock, and one for each job that it serves."""
    system = mission.system
    stocks = sum(pool.stock for pool in system.spares.values() if pool.resupply_time is not None)
    jobs = sum(
        part.count * (bool(part.spare) + bool(part.preventive and part.preventive.spare))
        for part in system.components.values()
    )
    return min(stocks, MOST_ON_ORDER) + jobs


def causes(mission: Mission, regimes: list[Regime], numbering: Numbering) -> Iterator[dict[str, object]]:
    """Yield each `CommonCause`, under each regime in turn."""
    spans = [numbering.span(group.units) for group in mission.shock_groups]
    for regime in regimes:
        for group, span in zip(mission.shock_groups, spans, strict=True):
            rate, detected = shock(mission, group, regime.example)
            yield {"units": span, "rate": rate, "detected": -1.0 if detected is None else detected}


def own_shares(mission: Mission, step: PhaseSpec) -> tuple[Floats, Floats]:
    """Return the share of each unit's failure rate that is its own, and how much of that is detected."""
    parts = mission.system.components.values()
    shares = np.ones(len(mission.owners))
    detected = np.repeat([part.detected_share for part in parts], [part.count for part in parts])
    for unit, own in own_failures(mission, step).items():
        shares[unit], detected[unit] = own
    return shares, detected
