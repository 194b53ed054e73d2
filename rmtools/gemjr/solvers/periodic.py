"""The long run under periodic tests, which has no steady state but repeats in rounds of tests."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Schedule
from rmtools.gemjr.solvers.solution import Solution
from rmtools.markov.effort import TooLargeError
from rmtools.markov.probability import Chance, increments, ratio, rounded
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.estimates import Measure

ROUNDS = 1, 3
"""The legs of the timelines of `extrapolated` that are each one round of tests."""
_MOST_TESTS = 20_000
_TEST_WORK = 10_000_000
_FIRST_ROUNDS = 8
_SAMPLES = 12


def schedules(solution: Solution) -> set[Schedule]:
    """Return the different schedules on which a system's units are tested."""
    return {test for stage in solution.stages for kind in stage.kinds for test in kind.tests}


class _Cycle(NamedTuple):
    """When the tests begin to repeat, the length of a round, and how many rounds may be followed."""

    lead: Fraction
    period: Fraction
    most_rounds: int

    @classmethod
    def of(cls, solution: Solution, most_tests: int) -> "_Cycle":
        tests = schedules(solution)
        intervals = [Fraction(repr(test.interval)) for test in tests]
        period = Fraction(
            math.lcm(*(i.numerator for i in intervals)), math.gcd(*(i.denominator for i in intervals))
        )
        lead = max(Fraction(repr(test.first_time)) for test in tests)
        longest = most_tests / sum((1 / interval for interval in intervals), Fraction())
        return cls(lead, period, (longest - lead) // period)


def extrapolated(
    solution: Solution, estimate: Callable[[Solution], tuple[Measure, Measure]], most: int = _MOST_TESTS
) -> Measure:
    """Follow ever more rounds of tests, until the estimates from a round halfway and the last one agree."""
    (lead, period, most_rounds), rounds = _Cycle.of(solution, most), 1
    while 2 * (rounds + 1) <= most_rounds:
        durations = lead + rounds * period, period, rounds * period, period
        early, late = estimate(solution.over(*map(float, durations)))
        change, error = abs(late.value - early.value), late.error_bound or 0.0
        if change <= solution.effort.tolerance * late.value + 2 * error < math.inf:
            return rounded(late.value, change + error)
        rounds *= 4
    raise TooLargeError(f"more than {most:,} inspections before its course repeats")


def periodic_life(solution: Solution) -> Measure:
    """Return the mean time to failure of a system with periodic tests."""
    slow = (
        s for s in solution.copies if any(k.repair_rate and s.is_mortal(n) for n, k in enumerate(s.kinds))
    )
    work = sum(solution.survival(stage).states ** 2 for stage in slow)
    most = min(_MOST_TESTS, max(_TEST_WORK // (work + 1), 100))
    # Where unrepaired units wear or use up redundancy, the hazard may rise long after it has seemed level.
    repeats = all(
        not kind.wears or (not kind.ageing and (stage.is_one_unit or not stage.is_mortal(node)))
        for stage in solution.copies
        for node, kind in enumerate(stage.kinds)
    )
    return extrapolated(solution, _geometric_life, most) if repeats else _whole_life(solution, most)


def _geometric_life(long: Solution) -> tuple[Measure, Measure]:
    """Return two estimates of the MTTF, in which each later round adds a fixed share of the one before."""
    area, ends = long.integrate(long.reliable), long.reliable(long.timeline.ends)
    losses = increments(ends.up, ends.down)

    def whole(leg: int) -> Measure:
        so_far, error = area.up[: leg + 1].sum(), area.error[: leg + 1].sum()
        if ends.up[leg] < long.effort.tolerance / 100:
            return rounded(so_far, error + ends.up[leg] * long.timeline.times[leg + 1])
        doubt = ends.error[leg] + ends.error[leg - 1]
        next_round = rounded(area.up[leg] * ends.up[leg], area.error[leg] + doubt * area.up[leg])
        rest = ratio(next_round, rounded(losses[leg], doubt))
        return rounded(so_far + rest.value, error + (rest.error_bound or 0.0))

    early, late = map(whole, ROUNDS)
    return early, late


def _whole_life(solution: Solution, most: int) -> Measure:
    """Return the MTTF by following the rounds until almost no system is left."""
    lead, period, most_rounds = _Cycle.of(solution, most)
    enough, rounds, wanted = -math.log(solution.effort.tolerance / 100), 0, _FIRST_ROUNDS
    while rounds < most_rounds:
        rounds = min(wanted, most_rounds)
        long = solution.over(float(lead), *[float(period)] * rounds)
        ends = long.reliable(long.timeline.ends)
        if (hazard := float(ends.hazard[-1])) > enough:
            return _area(long, ends)
        wanted = math.ceil(rounds * min(1.2 * enough / (hazard or 1e-300), 8))
    raise TooLargeError(f"more than {most:,} inspections before the system is sure to have failed")


def _area(long: Solution, ends: Chance) -> Measure:
    """Return the area under the reliability, from its value after each round and its integral over a few.

    A system that fails in a round has lasted some share of it. That share changes slowly from round to
    round, so it is interpolated between the rounds that are integrated.
    """
    widths, losses = long.timeline.durations, np.maximum(-np.diff(ends.up, prepend=1.0), 0.0)
    tail = ends.up[-1] * long.timeline.length
    samples = _SAMPLES
    while True:
        known = _sampled(ends.down, samples)
        area = long.integrate(long.reliable, known.tolist()).take(known)
        rest = np.setdiff1d(np.arange(len(widths)), known)
        value, change = area.up.sum() + widths[rest] @ ends.up[rest], 0.0
        if len(rest):
            lasted = area.up - (widths * ends.up)[known]
            shares = np.clip(lasted / np.maximum((widths * losses)[known], 1e-300), 0, 1)
            fine, coarse = (np.clip(_cubic(rest, known[::n], shares[::n]), 0, 1) for n in (1, 2))
            weights = (widths * losses)[rest]
            value, change = value + weights @ fine, float(weights @ abs(fine - coarse))
        if change <= long.effort.tolerance * value:
            return rounded(value, change + area.error.sum() + widths[rest] @ ends.error[rest] + tail)
        samples *= 2


def _sampled(failed: Floats, samples: int) -> Integers:
    """Return the first rounds, some spaced geometrically, and some at quantiles of the time to failure."""
    if len(failed) <= _FIRST_ROUNDS + 2 * samples:
        return np.arange(len(failed))
    spaced = np.geomspace(_FIRST_ROUNDS, len(failed) - 1, samples).round().astype(int)
    quantiles = np.searchsorted(failed, (np.arange(samples // 2) + 0.5) / (samples // 2))
    return np.unique([*range(_FIRST_ROUNDS), *spaced, *quantiles])


def _cubic(at: Integers, nodes: Integers, values: Floats) -> Floats:
    """Interpolate by Lagrange's cubic through the four nearest nodes."""
    near = np.clip(np.searchsorted(nodes, at) - 2, 0, len(nodes) - 4) + np.arange(4)[:, None]
    total = np.zeros(len(at))
    for own in range(4):
        others = nodes[np.delete(near, own, axis=0)]
        total += values[near[own]] * np.prod((at - others) / (nodes[near[own]] - others), axis=0)
    return total
