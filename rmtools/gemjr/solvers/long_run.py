"""The long run of a system with one phase: its mean time to failure and its steady state."""

import functools
import math
from collections.abc import Callable

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.costs import Accounts, SteadyAccounts
from rmtools.gemjr.solvers.k_out_of_n import Lives
from rmtools.gemjr.solvers.periodic import ROUNDS, extrapolated, periodic_life, schedules
from rmtools.gemjr.solvers.solution import Curve, Solution
from rmtools.gemjr.state_space.states import Layout
from rmtools.gemjr.timeline import Moments
from rmtools.markov.effort import TOO_MANY_STATES, TooLargeError
from rmtools.markov.probability import Chance, all_of, ratio, rounded
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.stochastic.estimates import Measure

_ENOUGH_HAZARD = 40
_LONGEST = 1e100
_MANY_STAGES = 20


def _fleeting(stage: Stage) -> list[int]:
    """Return the kinds that are always repaired the instant they fail."""
    slow = {kind.crew for kind in stage.kinds if kind.repair_rate < math.inf} - {None}
    slow |= {number for number, crew in enumerate(stage.crews) if crew.claim_rate}
    return [
        node
        for node, kind in enumerate(stage.kinds)
        if kind.repair_rate == math.inf
        and not (kind.detection or kind.delay or kind.crew in slow or kind.failure_probability == 1)
        and (kind.pool is None or stage.pools[kind.pool].resupply_rate == math.inf)
    ]


def _is_down(stage: Stage, downs: Integers) -> bool:
    """Return whether the stage is down in any of some rows of counts."""
    root = stage.roots[0]
    return root is not None and not Layout(stage, range(len(stage.kinds))).working(downs, root).all()


def _doomed(stage: Stage) -> Integers:
    """Return how many units of each kind are sure to fail in time."""
    return np.array([kind.units * (kind.wears or kind.failure_probability == 1) for kind in stage.kinds])


def _wears_out(stage: Stage) -> bool:
    """Return whether it is down once every unit that can fail in time has, as far as they can be together."""
    doomed = _doomed(stage)
    lasting, fleeting = doomed.copy(), _fleeting(stage)
    lasting[fleeting] = 0
    # Fleeting failures come one at a time, unless one calls on spares that then fail to start.
    events = [([node], np.minimum(doomed[[node]], 1)) for node in fleeting]
    for shock in range(len(stage.shocks)):
        events.append(
            (kinds := [n for n, kind in enumerate(stage.kinds) if shock in kind.shocks], doomed[kinds])
        )
    for node in stage.standbys(stage.roots):
        if (standby := stage.gate(node).standby) and standby.start < 1:
            events.append((kinds := stage.kinds_beneath(node), doomed[kinds]))
    # A group with a flag can be short as soon as one of its members is down.
    for gate, flag in stage.switches:
        lasting[flag] = doomed[stage.kinds_beneath(gate)].any()
    worst = np.tile(lasting, (len(events) + 1, 1))
    for row, (kinds, counts) in zip(worst, events, strict=False):
        row[kinds] = counts
    return _is_down(stage, worst)


def _shortest_life(stage: Stage) -> float:
    """Return the order of magnitude of the shortest mean life of a unit."""
    paces = [
        (ageing.law.mean if ageing.law else 1.0, ageing.pace) for k in stage.kinds for ageing in k.ageing[:1]
    ]
    paces += [(1.0, kind.rates[0]) for kind in stage.kinds] + [(1.0, s.rates[0]) for s in stage.shocks]
    life = min((mean / pace for mean, pace in paces if pace), default=math.inf)
    return min(max(life, 1 / _LONGEST), math.sqrt(_LONGEST))


def _reliability(long: Solution, lives: Lives) -> Curve:
    """Return the reliability over one long leg, with the stages that `lives` holds taken from there."""
    rest = [
        (long.survival(stage), copies) for stage, copies in long.copies.items() if stage not in lives.stages
    ]
    return lambda at: all_of([(lives.chance(at.offsets), 1), *((own.at(at), copies) for own, copies in rest)])


def mean_time_to_failure(solution: Solution, reliability: Chance) -> Measure:
    """Return the area under the reliability. `reliability` is that at the end of the mission."""
    solution = solution.until_outage
    if not any(map(_wears_out, solution.copies)):
        return Measure(math.inf)
    if schedules(solution):
        return periodic_life(solution)
    horizon, hazard = solution.timeline.length, float(reliability.hazard[-1])
    if not (horizon and 0 < hazard < _ENOUGH_HAZARD):
        horizon, hazard = min(map(_shortest_life, solution.copies)), 1
    many = len(solution.copies) > _MANY_STAGES and not solution.parts.downtime_limits
    lives = Lives(solution.copies if many else {})
    is_lost = False
    while True:
        horizon *= min(max(2 * _ENOUGH_HAZARD / (hazard or 1e-300), 4), 1e8)
        if horizon > _LONGEST:
            raise TooLargeError(TOO_MANY_STATES if is_lost else f"a time longer than {_LONGEST:g}")
        curve = _reliability(solution.over(horizon), lives)
        times = horizon / 2.0 ** np.arange(60)[::-1]
        sampled = curve(Moments(np.zeros(len(times), int), times))
        # The area to each time is at least the largest rectangle under the curve.
        spent = sampled.up * times <= math.exp(-_ENOUGH_HAZARD + 5) * np.maximum.accumulate(
            sampled.up * times
        )
        if spent[-1]:
            break
        hazard, is_lost = float(sampled.hazard[-1]), bool(sampled.error[-1] > 0.5)
    last = int(spent.argmax())
    area = solution.over(float(times[last])).integrate(curve)
    return rounded(area.up[0], area.error[0] + sampled.up[last] * times[last])


class LongRun:
    """The steady state. Under periodic tests its figures are the means over a round of them."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.is_periodic = solution, bool(schedules(solution))

    @functools.cached_property
    def _is_doomed(self) -> bool:
        """Whether the failures that are never repaired bring the system down for good."""
        stages = self.solution.copies
        lost = {s: _doomed(s) * [s.is_mortal(node) for node in range(len(s.kinds))] for s in stages}
        if any(_is_down(stage, downs[None]) for stage, downs in lost.items()):
            return True
        if any(
            kind.wears and s.is_mortal(node)
            for s in self.solution.stages
            for node, kind in enumerate(s.kinds)
        ):
            raise TooLargeError("a limit for inspected units together with units that are never repaired")
        return False

    @functools.cached_property
    def _accounts(self) -> SteadyAccounts:
        solution = self.solution
        steadies = [solution.availability(stage, long_run=True).steady() for stage in solution.copies]
        copies = list(solution.copies.values())
        chance = all_of(zip((steady.chance for steady in steadies), copies, strict=True))
        weights = copies * solution.rest_up([steady.chance for steady in steadies])
        frequencies = np.array([(s.frequency.value, s.frequency.error_bound) for s in steadies])
        frequency, error = weights @ frequencies
        doubt = sum(count * steady.chance.error[0] for steady, count in zip(steadies, copies, strict=True))
        return SteadyAccounts(
            solution, chance, np.array([[frequency], [error + doubt * (copies @ frequencies[:, 0])]])
        )

    def availability(self) -> dict[str, Measure]:
        """Return the availability, and unless there are tests, the frequency and the mean spells."""
        if not self.is_periodic:
            return steady_measures(self._accounts.uptime, rounded(*self._accounts.frequency[:, 0]))
        return steady_measures(self._share(lambda accounts: accounts.uptime), None)

    def production(self) -> Measure:
        """Return the share of the demand that is met."""
        return (
            self._share(lambda accounts: accounts.output) if self.is_periodic else self._accounts.output
        ).measure()

    def cost_rate(self) -> Measure:
        """Return the cost of a unit of time."""

        def total(accounts: Accounts) -> Floats:
            return accounts.total(accounts.costs())

        if self.is_periodic and self._is_doomed:
            raise TooLargeError("a limit for inspected units whose failures may never be repaired")
        return self._mean(total) if self.is_periodic else rounded(*total(self._accounts)[:, 0])

    def _share(self, times: Callable[[Accounts], Chance]) -> Chance:
        if self._is_doomed:
            return Chance.blank(1).opposite()
        down = self._mean(lambda accounts: np.array(times(accounts)[1:]))
        return Chance.known(1 - down.value, down.value, down.error_bound or 0.0)

    def _mean(self, amounts: Callable[[Accounts], Floats]) -> Measure:
        def estimate(long: Solution) -> tuple[Measure, Measure]:
            rates = amounts(Accounts(long, ROUNDS)) / long.timeline.durations[1]
            early, late = (rounded(*rates[:, leg]) for leg in ROUNDS)
            return early, late

        return extrapolated(self.solution, estimate)


def steady_measures(chance: Chance, frequency: Measure | None) -> dict[str, Measure]:
    """Return the long-run measures, from the chance of being up and the frequency of outages."""
    up, down = chance.measure(), chance.opposite().measure()
    measures = {"steady_availability": up, "steady_unavailability": down}
    if frequency is None:
        return measures
    measures["steady_failure_frequency"] = frequency
    if frequency.value:
        measures["steady_mean_up_time"] = ratio(up, frequency)
        measures["steady_mean_down_time"] = ratio(down, frequency)
    return measures
