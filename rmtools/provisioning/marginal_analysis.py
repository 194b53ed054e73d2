"""A first stock list for a sortie model, by formula, from its block diagram and its finite mission.

Pipelines start empty and follow the surges, so each component's EBO is found at several times. They
give the chance that a fitted place is empty, and the diagram, with places taken as independent, gives the
aircraft's availability. Units are bought in order of the rise in its logarithm for their cost.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rmtools.files.errors import InputError
from rmtools.spares.constraints import ROUNDING, Constraints
from rmtools.spares.network import Network
from rmtools.spares.optimization.acim import poisson_backorders
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.system.logic import Gate
from rmtools.tiger.airframe import build_airframe
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import RUNNING
from rmtools.tiger.simulation.patterns import fleet_patterns, is_kind
from rmtools.tiger.simulation.timing import build_timing

MOST_UNITS = 20_000
"""In one component's pipeline. They are covered one at a time."""
_TIMES, _TIMES_IN_SURGES = 8, 30
_TIE_BREAK = 1e-9
_NEGLIGIBLE_GAIN = 1e-5
_NEARLY_BEST = 0.85
_SMALLEST = 1e-300


class MarginalAnalysis:
    """The order in which to buy units, from the least stock on. A stock is by component."""

    def __init__(
        self, model: Sortie, network: Network, constraints: Constraints, *, at_mean_tempo: bool = False
    ) -> None:
        self.cost, self.constraints = network.cost, constraints
        self.low, self.high = constraints.low[:, 0], constraints.high[:, 0]
        self.airframe = airframe = build_airframe(model)
        self.places = np.maximum(np.bincount(airframe.kinds, minlength=len(self.cost)) * model.copies, 1)
        self.pipelines, self.being_fitted = mission_pipelines(model, network, at_mean_tempo=at_mean_tempo)
        flights = [step for step in model.day if model.phase_types[step.phase].kind in RUNNING] or model.day
        self.root = airframe.regimes[max(flights, key=lambda step: step.duration).phase].root
        if self.pipelines.max() > MOST_UNITS:
            name = network.items[self.pipelines.max(axis=1).argmax()]
            message = f"its pipeline passes {MOST_UNITS:,} units, the limit for a search by simulation"
            raise InputError.of(message, ("components", name))
        purchases = np.array(list(self._purchases(self.low))).reshape(-1, 2)
        self.order, self._gains = purchases[:, 0].astype(np.int64), purchases[:, 1]
        self.costs = self.cost @ self.low + np.append(0.0, np.cumsum(self.cost[self.order]))

    def after(self, purchases: int) -> Integers:
        """Return the list after so many purchases, or if that passes a limit, the best for its cost."""
        stock = self.low + np.bincount(self.order[:purchases], minlength=len(self.cost))
        return stock if self.constraints.allow(stock[:, None]) else self.within(self.costs[purchases])

    def within(self, budget: float) -> Integers:
        """Return the purchases in order, passing over those that no longer fit the budget and the limits."""
        limits = self.constraints.limits
        uses = np.array([self.cost, *(limit.amounts for limit in limits)])
        room = np.array([budget, *(limit.most * (1 + ROUNDING) for limit in limits)]) - uses @ self.low
        order, stock = self.order, self.low.copy()
        if limits and len(order):
            order = order[np.argsort(-self._gains / self._prices(uses, room)[order], kind="stable")]
        for kind in order:
            if (uses[:, kind] <= room).all():
                stock[kind] += 1
                room -= uses[:, kind]
        return stock

    def additions(self, stock: Integers) -> Integers:
        """Return the components to add to any list, in order, passing over those that break a limit."""
        kinds, topped = [], stock.copy()
        for kind, _ in self._purchases(stock):
            topped[kind] += 1
            if self.constraints.limits and not self.constraints.allow(topped[:, None]):
                topped[kind] -= 1
            else:
                kinds.append(kind)
        return np.array(kinds, np.int64)

    def _prices(self, uses: Floats, room: Floats) -> Floats:
        """Return each component's use of the budget and the limits, at their Lagrange multipliers."""
        from scipy.optimize import linprog

        scales = np.maximum(uses.max(axis=1), _SMALLEST)
        rows = uses / scales[:, None]
        most = np.clip(room / scales, 0, len(self.order))
        relaxed = linprog(-self._gains / self._gains.max(), rows[:, self.order], most, bounds=(0, 1))
        return np.asarray(np.maximum(-relaxed.ineqlin.marginals, 0) @ rows + _TIE_BREAK * rows[0])

    def gains(self, stock: Integers, change: int) -> Floats:
        """Return the rise in the logarithm of availability if each component's stock alone changes."""
        present, changed = self._log_up(stock), self._log_up(np.maximum(stock + change, 0))
        if self._is_series:
            gains = (changed - present).mean(axis=1) * self._in_series
        else:
            alone = np.eye(len(stock) + 1, len(stock), dtype=bool).T[:, :, None]
            logs = self._log_availability(np.where(alone, changed[:, None], present[:, None])).mean(axis=1)
            gains = logs[:-1] - logs[-1]
        return np.asarray(gains * (self.low <= stock + change) * (stock + change <= self.high))

    @cached_property
    def _is_series(self) -> bool:
        logic = self.airframe.logic
        return all(
            gate.need == len(gate.members)
            for node in logic.beneath([self.root])
            if (gate := logic.gate(node))
        )

    @cached_property
    def _in_series(self) -> Floats:
        """How many places of each component a diagram with no redundancy has."""
        return self._log_availability(np.eye(len(self.cost)))

    def _purchases(self, start: Integers) -> Iterator[tuple[int, float]]:
        stock = start.copy()
        while True:
            gains = self.gains(stock, 1)
            # The threshold scales with cost, so that a small gain from a cheap unit is still taken.
            ratios = gains / self.cost * (gains > _NEGLIGIBLE_GAIN * self.cost / self.cost.max())
            if not ratios.any():
                return
            for kind in np.argsort(-ratios, kind="stable")[: (ratios >= _NEARLY_BEST * ratios.max()).sum()]:
                stock[kind] += 1
                yield kind, gains[kind]

    def _log_up(self, stock: Integers) -> Floats:
        """Return, by component and time, the logarithm of the chance that one of its places is filled."""
        empty = poisson_backorders(self.pipelines, stock[:, None]) + self.being_fitted[:, None]
        # An empty place makes no demands, so this many empty places would not all come about.
        return np.asarray(-np.log1p(empty / self.places[:, None]))

    def _log_availability(self, by_kind: Floats) -> Floats:
        logic, kinds = self.airframe.logic, self.airframe.kinds
        logs: dict[int, Floats] = {}
        for node in sorted(logic.beneath([self.root])):
            gate = logic.gate(node)
            logs[node] = _log_gate(gate, logs) if gate else by_kind[kinds[node]]
        return logs[self.root]


def _log_gate(gate: Gate, logs: dict[int, Floats]) -> Floats:
    if gate.need == len(gate.members):
        return np.asarray(sum(logs[member] for member in gate.members))
    # The chances of each number of members down, as far as the gate can bear.
    down = np.zeros((len(gate.members) - gate.need + 1, *logs[gate.members[0]].shape))
    down[0] = 1.0
    for member in gate.members:
        failing = down[:-1] * -np.expm1(logs[member])
        down *= np.exp(logs[member])
        down[1:] += failing
    return np.asarray(np.log(np.maximum(down.sum(axis=0), _SMALLEST)))


def mission_pipelines(
    model: Sortie, network: Network, *, at_mean_tempo: bool = False
) -> tuple[Floats, Floats]:
    """Return the mean units away, and being fitted, by component and at times spread over the mission.

    This is Palm's theorem for a demand that changes by the day, with every time taken as exponential.
    `at_mean_tempo` spreads the surges' flying over the mission, and leaves out the cuts.
    """
    airframe, parts = build_airframe(model), list(model.components.values())
    lives = np.array([part.life_law.mean if part.life_law else np.inf for part in parts]) * model.mtbf_factor
    running = build_timing(model, airframe).running_hours
    rates = np.bincount(np.tile(airframe.kinds, model.copies), running, len(parts)) / lives / model.hours
    surges, cuts = ((), ()) if at_mean_tempo else (model.surges, model.supply.cuts)
    count = _TIMES_IN_SURGES if surges or cuts else _TIMES
    times = (np.arange(count) + 0.5) / count * model.hours
    changes = np.diff(_tempo(model) if surges else np.ones(1), prepend=0.0)
    starts, changes = model.day_length * np.flatnonzero(changes), changes[changes != 0]

    def away(days: Floats, until: Floats) -> Floats:
        mean, ages = np.maximum(24 * days, 1e-9)[..., None], np.maximum(until[:, None] - starts, 0)
        return np.asarray((-mean * np.expm1(-ages / mean) * changes).sum(axis=-1))

    lost, shop_days, cut_since = 1 - network.repair_share, network.repair_time, times.copy()
    for cut in sorted(cuts, key=lambda cut: -cut.first_day):
        start = (cut.first_day - 1) * model.day_length
        cut_since[(start < cut_since) & (cut_since <= cut.last_day * model.day_length)] = start
    if model.war:
        lost, cut_since = np.minimum(lost * model.war_factors.attrition, 1.0), 0 * times
        shop_days = shop_days * model.war_factors.shop_time
    ordered = np.maximum([times[:, None] - starts, cut_since[:, None] - starts], 0) @ changes
    on_way = away(network.ship_time, cut_since) + (ordered[0] - ordered[1])
    fitting = np.array([part.repair_law.mean if part.repair_law else 0.0 for part in parts])
    pipelines = rates[:, None] * ((1 - lost) * away(shop_days, times) + lost * on_way)
    return np.maximum(pipelines, 0.0), rates * fitting * model.mttr_factor


def _tempo(model: Sortie) -> Floats:
    """Return the hours that the fleet runs on each day, over their mean."""
    patterns, starts = fleet_patterns(model)
    dawns, hours = model.day_length * np.arange(model.days_flown + 1), np.zeros(model.days_flown)
    for (pattern, offset), aircraft in Counter(starts).items():
        edges, types = patterns[pattern].flown(offset, model.hours)
        running = np.append(0.0, np.cumsum(np.diff(edges) * is_kind(model, RUNNING)[types]))
        hours += aircraft * np.diff(np.interp(dawns, edges, running))
    return np.asarray(np.round(hours / (hours.mean() or 1.0), 9))
