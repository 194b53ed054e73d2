"""The long run of a system with one phase: its mean time to failure and its steady state."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from rmtools.gemjr.decomposition.stage import Kind, Stage
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.state_space.states import Layout
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.effort import TooLargeError
from rmtools.markov.probability import Chance, all_of, increments, ratio, rounded
from rmtools.stochastic.estimates import Measure
from rmtools.system.maintenance import Inspection

_ENOUGH_HAZARD = 40
_LONGEST = 1e100
_MOST_TESTS = 20_000


def _schedules(solution: Solution) -> set[Inspection]:
    return {kind.inspection for stage in solution.copies for kind in stage.kinds if kind.inspection}


def _over(solution: Solution, *durations: float) -> Solution:
    legs = len(durations)
    timeline = Timeline(np.zeros(legs, int), np.array(durations), np.zeros(legs, bool))
    return Solution(solution.places, timeline, solution.effort.lesser())


def _fleeting(stage: Stage) -> list[int]:
    """The kinds that are always repaired the instant they fail."""
    slow = {kind.crew for kind in stage.kinds if kind.repair_rate < math.inf} - {None}
    slow |= {number for number, crew in enumerate(stage.crews) if crew.claim_rate}
    return [
        node
        for node, kind in enumerate(stage.kinds)
        if kind.repair_rate == math.inf
        and not (kind.inspection or kind.crew in slow or kind.failure_probability == 1)
    ]


def _wears_out(stage: Stage) -> bool:
    """Whether it is down once every unit that can fail in time has, as far as they can be down together."""
    doomed = np.array([kind.units * (kind.wears or kind.failure_probability == 1) for kind in stage.kinds])
    lasting, fleeting = doomed.copy(), _fleeting(stage)
    lasting[fleeting] = 0
    # Fleeting failures come one at a time, unless one calls on spares that then fail to start.
    events = [([node], np.minimum(doomed[[node]], 1)) for node in fleeting]
    for node in stage.standbys(stage.roots):
        if (standby := stage.gate(node).standby) and standby.start < 1:
            events.append((kinds := stage.kinds_beneath(node), doomed[kinds]))
    worst = np.tile(lasting, (len(events) + 1, 1))
    for row, (kinds, counts) in zip(worst, events, strict=False):
        row[kinds] = counts
    root = stage.roots[0]
    return root is not None and not Layout(stage, range(len(doomed))).working(worst, root).all()


def _mean_life(kind: Kind) -> float:
    """Of one unit. Only its order of magnitude matters."""
    law, pace = kind.ageing[0] if kind.ageing else (None, kind.rates[0])
    life = (law.mean if law else 1.0) / pace if pace else math.inf
    return min(max(life, 1 / _LONGEST), math.sqrt(_LONGEST))


def mean_time_to_failure(solution: Solution, reliability: Chance) -> Measure:
    """The area under the reliability. `reliability` is that at the end of the solution's own mission."""
    if not any(map(_wears_out, solution.copies)):
        return Measure(math.inf)
    if _schedules(solution):
        return _extrapolated(solution, _periodic_life)
    horizon, hazard = solution.timeline.length, float(reliability.hazard[-1])
    if not (horizon and 0 < hazard < _ENOUGH_HAZARD):
        horizon, hazard = min(_mean_life(kind) for stage in solution.copies for kind in stage.kinds), 1
    while True:
        horizon *= min(max(2 * _ENOUGH_HAZARD / (hazard or 1e-300), 4), 1e8)
        if horizon > _LONGEST:
            raise TooLargeError(f"a time longer than {_LONGEST:g}")
        long = _over(solution, horizon)
        times = horizon / 2.0 ** np.arange(60)[::-1]
        sampled = long.reliable(Moments(np.zeros(len(times), int), times))
        # The area to each time is at least the largest rectangle under the curve.
        spent = sampled.up * times <= math.exp(-_ENOUGH_HAZARD + 5) * np.maximum.accumulate(
            sampled.up * times
        )
        if spent[-1]:
            break
        hazard = float(sampled.hazard[-1])
    last = int(spent.argmax())
    area = _over(solution, float(times[last])).integrate(long.reliable)
    return rounded(area.up[0], area.error[0] + sampled.up[last] * times[last])


def steady_state(solution: Solution) -> dict[str, Measure]:
    if _schedules(solution):
        if any(_wears_out(s) and not any(kind.repair_rate for kind in s.kinds) for s in solution.copies):
            return steady_measures(Chance.blank(1).opposite(), None)
        kinds = (kind for stage in solution.copies for kind in stage.kinds)
        if any(kind.wears and not kind.repair_rate for kind in kinds):
            raise TooLargeError("a limit for inspected units together with units that are never repaired")
        down = _extrapolated(solution, _periodic_unavailability)
        chance = Chance.of(np.array([1 - down.value]), np.array([down.value]), down.error_bound or 0.0)
        return steady_measures(chance, None)
    steadies = [solution.availability(stage).steady() for stage in solution.copies]
    copies = list(solution.copies.values())
    chance = all_of(zip((steady.chance for steady in steadies), copies, strict=True))
    weights = copies * solution.rest_up([steady.chance for steady in steadies])
    frequencies = np.array([(s.frequency.value, s.frequency.error_bound) for s in steadies])
    frequency, error = weights @ frequencies
    doubt = sum(count * steady.chance.error[0] for steady, count in zip(steadies, copies, strict=True))
    return steady_measures(chance, rounded(frequency, error + doubt * (copies @ frequencies[:, 0])))


def steady_measures(chance: Chance, frequency: Measure | None) -> dict[str, Measure]:
    up, down = chance.measure(), chance.opposite().measure()
    measures = {"steady_availability": up, "steady_unavailability": down}
    if frequency is None:
        return measures
    measures["steady_failure_frequency"] = frequency
    if frequency.value:
        measures["steady_mean_up_time"] = ratio(up, frequency)
        measures["steady_mean_down_time"] = ratio(down, frequency)
    return measures


def _extrapolated(solution: Solution, estimate: Callable[[Solution], tuple[Measure, Measure]]) -> Measure:
    """Inspections repeat. Fly ever more rounds of them, until a round halfway and the last one agree."""
    schedules = _schedules(solution)
    intervals = [Fraction(repr(schedule.interval)) for schedule in schedules]
    period = Fraction(
        math.lcm(*(i.numerator for i in intervals)), math.gcd(*(i.denominator for i in intervals))
    )
    lead = max(Fraction(repr(schedule.first_time)) for schedule in schedules)
    rounds = 1
    while sum((lead + 2 * (rounds + 1) * period) / interval for interval in intervals) <= _MOST_TESTS:
        durations = lead + rounds * period, period, rounds * period, period
        early, late = estimate(_over(solution, *map(float, durations)))
        change, error = abs(late.value - early.value), late.error_bound or 0.0
        if change <= solution.effort.tolerance * late.value + 2 * error < math.inf:
            return rounded(late.value, change + error)
        rounds *= 4
    raise TooLargeError(f"more than {_MOST_TESTS:,} inspections before its course repeats")


def _periodic_unavailability(long: Solution) -> tuple[Measure, Measure]:
    area, period = long.integrate(long.available, legs=(1, 3)), long.timeline.durations[1]
    early, late = (rounded(area.down[leg] / period, area.error[leg] / period) for leg in (1, 3))
    return early, late


def _periodic_life(long: Solution) -> tuple[Measure, Measure]:
    """After a round, each later one adds the same share of the area of the one before."""
    area, ends = long.integrate(long.reliable), long.reliable(long.timeline.ends)
    losses = increments(ends.up, ends.down)
    # Where unrepaired units wear or use up redundancy, the hazard may rise long after it has seemed level.
    repeats = all(
        kind.repair_rate or not kind.wears or (stage.is_one_unit and not kind.ageing)
        for stage in long.copies
        for kind in stage.kinds
    )

    def whole(leg: int) -> Measure:
        so_far, error = area.up[: leg + 1].sum(), area.error[: leg + 1].sum()
        if ends.up[leg] < long.effort.tolerance / 100:
            return rounded(so_far, error + ends.up[leg] * long.timeline.times[leg + 1])
        if not repeats:
            return Measure(math.nan)
        doubt = ends.error[leg] + ends.error[leg - 1]
        next_round = rounded(area.up[leg] * ends.up[leg], area.error[leg] + doubt * area.up[leg])
        rest = ratio(next_round, rounded(losses[leg], doubt))
        return rounded(so_far + rest.value, error + (rest.error_bound or 0.0))

    return whole(1), whole(3)
