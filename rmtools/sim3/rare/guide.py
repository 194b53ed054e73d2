"""The tables of the importance function, from a model's diagrams, rates and outage times."""

import bisect
import math
from collections.abc import Iterator, Sequence

import numpy as np

from rmtools.files.errors import InputError, over_limit
from rmtools.jit.records import blank_table, table_of
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.sim3.rare.state import FIRST_UNIT, Cause, Guide, Risk, Root, Scales, Test
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.laws import Law
from rmtools.system.common_cause import shock
from rmtools.system.mdd import logic_modules
from rmtools.system.mission import Mission
from rmtools.system.outage_times import OutageTimes, longest_time, usual_time

MOST_TESTS = 200_000
_MOST_WINDOWS = 6
_WINDOW_RATIO = 3.0
_HEAVY_TAIL = 9.0
_WORN_OUT = 3.0
"""Past this cumulative hazard a unit has most likely been renewed, so its long-run rate is used."""


def build_guide(mission: Mission) -> Guide:
    """Return the importance function of a mission. Where it must guess it guesses high, which is safe."""
    outages, owners = OutageTimes(mission), mission.owners
    times = {name: outages.times(name, usual_time) for name in mission.units}
    shares = {name: outages.shares(name) for name in mission.units}
    pairs = (pair for name in times for pair in zip(times[name], shares[name], strict=True))
    windows = _windows([time for time, share in pairs if share])
    scales = {
        name: [min(bisect.bisect_left(windows, t), len(windows) - 1) for t in times[name]] for name in times
    }
    slowest = [scales[name][outages.slowest_mode(name)] for name in owners]
    exposures = {name: _exposure(mission, name) for name in mission.units}
    loads, start_failures = _group_effects(mission)
    risks = (
        _risk(
            exposures[name][0] * load,
            exposures[name][1] * load,
            scale,
            zip(shares[name], times[name], scales[name], strict=True),
        )
        for scale in range(len(windows))
        for name, load in zip(owners, loads, strict=True)
    )
    parts = [mission.system.components[name] for name in owners]
    doubts = np.array([part.failure_probability for part in parts])
    allows_downtime = any(step.allows_downtime for step in mission.steps)
    causes = (
        {
            "rate": max(shock(mission, group, step).rate for step in mission.steps),
            "slowest": max(slowest[unit] for unit in group.units),
        }
        for group in mission.shock_groups
    )
    tests, roots = _flattened(mission)
    return Guide(
        tests=blank_table(Test, len(tests), source=tests[:, 0], if_up=tests[:, 1], if_down=tests[:, 2]),
        roots=table_of(Root, roots),
        windows=np.array(windows),
        scales=blank_table(
            Scales,
            len(owners),
            at_once=[scales[name][0] for name in owners],
            by_test=[scales[name][1] for name in owners],
            slowest=slowest,
            failure_probability=doubts,
            start_failure=start_failures,
            stretches_repair=[_tail_matters(part.repair_law, allows_downtime) for part in parts],
            stretches_delay=[_tail_matters(part.delay_law, allows_downtime) for part in parts],
        ),
        risks=table_of(Risk, risks),
        causes=table_of(Cause, causes),
        doubtful=np.flatnonzero(doubts).astype(np.int64),
        allows_downtime=allows_downtime,
    )


def _tail_matters(law: Law | None, allows_downtime: bool) -> bool:
    """Return whether a law's tail is heavier than the exponential's, or decides which outages abort."""
    return bool(
        law and not law.is_discrete and (allows_downtime or longest_time(law) > _HEAVY_TAIL * law.mean)
    )


def _windows(times: Sequence[float]) -> list[float]:
    """Return a few times, of which each stands for the times that are not much shorter."""
    ratio = _WINDOW_RATIO
    while True:
        windows = [max(times)]
        for time in sorted(times, reverse=True):
            if time * ratio < windows[-1]:
                windows.append(time)
        if len(windows) <= _MOST_WINDOWS:
            return windows[::-1]
        ratio *= 2


def _exposure(mission: Mission, name: str) -> tuple[float, float]:
    """Return a unit's highest failure rate in any phase, and its expected failures in the mission."""
    steps, cycles = mission.steps, mission.system.cycles
    wear = [mission.pace(name, step) * step.phase.duration * cycles for step in steps]
    hazards = [_hazard_rate(mission.life(name, step), sum(wear)) for step in steps]
    highest = max(hazard * mission.pace(name, step) for hazard, step in zip(hazards, steps, strict=True))
    return min(highest, 1e100), min(math.fsum(map(math.prod, zip(hazards, wear, strict=True))), 1e100)


def _hazard_rate(law: Law | None, age: float) -> float:
    """Return a law's mean hazard up to an age, or over the last tenth of that if it is higher."""
    if law is None or not age:
        return 0.0
    if law.exponential:
        return 1 / law.mean
    with np.errstate(divide="ignore"):
        early, whole = (-np.log1p(-law.cdf([0.9 * age, age]))).tolist()
    if whole > _WORN_OUT:
        return 2 / max(law.mean, 1e-100)
    # The last bits of SciPy's functions differ between platforms, and must not steer the trials.
    return float(f"{max(whole, 10 * (whole - early)) / age:.3g}")


def _group_effects(mission: Mission) -> tuple[list[float], list[float]]:
    """Return each unit's highest factor from load sharing, and its chance of failing to start."""
    logic = mission.logic
    loads, start_failures = [1.0] * len(logic.units), [0.0] * len(logic.units)
    for gate in logic.gates:
        if gate.load_sharing or (gate.standby and gate.standby.start < 1):
            for unit in (node for node in logic.beneath(gate.members) if not logic.gate(node)):
                loads[unit] *= max(gate.load_sharing, default=1.0)
                start_failures[unit] = max(
                    start_failures[unit], 1 - gate.standby.start if gate.standby else 0
                )
    return loads, start_failures


def _risk(
    rate: float, failures: float, scale: int, modes: Iterator[tuple[float, float, int]]
) -> dict[str, float]:
    """Return a unit's risk in a window, from the share, the time and the scale of each mode of failure."""
    passing = [(share, time) for share, time, own in modes if own < scale]
    brief = sum(share for share, _ in passing)
    lasting = max(1 - brief, 0.0) * (brief < 1 - 1e-15)
    return {
        "lasting_rate": rate * lasting,
        "lasting_most": failures * lasting,
        "passing_rate": rate * brief,
        "passing_chance": sum(share * min(rate * time, failures) for share, time in passing),
    }


def _flattened(mission: Mission) -> tuple[Integers, list[dict[str, int]]]:
    """Return the BDDs of all the phases' diagrams as one list of nodes, and the root of each."""
    steps, units = mission.steps, len(mission.owners)
    last_legs = {step.root: leg for leg, step in enumerate(steps, len(steps) * (mission.system.cycles - 1))}
    rows, roots, count = [], [], FIRST_UNIT + units
    refusal = InputError.of(
        f"{over_limit('the decision diagram of --rare is', MOST_TESTS, 'nodes')}; try gemjr", ("phases",)
    )
    for root, last_leg in last_legs.items():
        sources = list(range(FIRST_UNIT, FIRST_UNIT + units))
        try:
            modules = logic_modules(mission.logic, root, Effort().lesser())
        except TooLargeError:
            raise refusal from None
        for module in modules:
            first = count
            for source, children in module:
                nodes = np.where(children < FIRST_UNIT, children, children + first - FIRST_UNIT)
                rows.append(np.column_stack([np.full(len(nodes), sources[source]), nodes]))
                count += len(nodes)
            sources.append(count - 1)
        if count - units > MOST_TESTS:
            raise refusal
        roots.append({"node": count - 1, "last_leg": last_leg})
    return np.concatenate(rows), roots
