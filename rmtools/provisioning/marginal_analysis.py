"""A first stock list for a sortie model, by formula, from its block diagram and its finite mission.

Pipelines start empty and fill, so each component's backorders are found at several times in the mission. They
give the chance that a fitted place is empty, and the diagram, with places taken as independent, gives the
aircraft's availability. Units are bought in order of the rise in its logarithm for their cost.
"""

from collections.abc import Iterator

import numpy as np

from rmtools.files.errors import InputError
from rmtools.spares.acim import poisson_backorders
from rmtools.spares.network import Network
from rmtools.stochastic.arrays import Floats, Integers
from rmtools.system.logic import Gate
from rmtools.tiger.airframe import build_airframe
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import RUNNING
from rmtools.tiger.simulation.timing import build_timing

MOST_UNITS = 20_000
"""In one component's pipeline. They are covered one at a time."""
_TIMES = 8
_NEGLIGIBLE_GAIN = 1e-5
_NEARLY_BEST = 0.85
_SMALLEST = 1e-300


class MarginalAnalysis:
    """A stock is by component."""

    def __init__(self, model: Sortie, network: Network) -> None:
        self.cost, self.holds_stock = network.cost, network.holds_stock[:, 0]
        self.airframe = airframe = build_airframe(model)
        kinds, parts = np.tile(airframe.kinds, model.copies), list(model.components.values())
        lives = (
            np.array([part.life_law.mean if part.life_law else np.inf for part in parts]) * model.mtbf_factor
        )
        hours = model.day_length * model.days_flown
        running = np.bincount(kinds, build_timing(model, airframe).running_hours, len(parts))
        rates = running / lives / hours
        self.places = np.maximum(np.bincount(kinds, minlength=len(parts)), 1)
        self.pipelines = rates[:, None] * _time_away(model, network, hours)
        fitting = np.array([part.repair_law.mean if part.repair_law else 0.0 for part in parts])
        self.being_fitted = rates * fitting * model.mttr_factor
        flights = [step for step in model.day if model.phase_types[step.phase].kind in RUNNING] or model.day
        self.root = airframe.regimes[max(flights, key=lambda step: step.duration).phase].root
        if self.pipelines.max() > MOST_UNITS:
            name = network.items[self.pipelines.max(axis=1).argmax()]
            message = f"its pipeline passes {MOST_UNITS:,} units, the limit for a search by simulation"
            raise InputError.of(message, ("components", name))
        self.order = np.fromiter(self._purchases(), np.int64)
        self.costs = np.append(0.0, np.cumsum(self.cost[self.order]))

    def after(self, purchases: int) -> Integers:
        return np.bincount(self.order[:purchases], minlength=len(self.cost))

    def within(self, budget: float) -> Integers:
        """The purchases in order, passing over those that no longer fit."""
        stock = np.zeros(len(self.cost), np.int64)
        for kind in self.order:
            if self.cost[kind] <= budget:
                stock[kind] += 1
                budget -= self.cost[kind]
        return stock

    def gains(self, stock: Integers, change: int) -> Floats:
        """For each component, the rise in the logarithm of availability if its stock alone changes."""
        present, changed = self._log_up(stock), self._log_up(np.maximum(stock + change, 0))
        alone = np.eye(len(stock) + 1, len(stock), dtype=bool).T[:, :, None]
        logs = self._log_availability(np.where(alone, changed[:, None], present[:, None])).mean(axis=1)
        return np.asarray((logs[:-1] - logs[-1]) * self.holds_stock)

    def _purchases(self) -> Iterator[int]:
        stock = np.zeros(len(self.cost), np.int64)
        while True:
            gains = self.gains(stock, 1)
            # The threshold scales with cost, so that a small gain from a cheap unit is still taken.
            worth = gains / self.cost * (gains > _NEGLIGIBLE_GAIN * self.cost / self.cost.max())
            if not worth.any():
                return
            for kind in np.argsort(-worth, kind="stable")[: (worth >= _NEARLY_BEST * worth.max()).sum()]:
                stock[kind] += 1
                yield int(kind)

    def _log_up(self, stock: Integers) -> Floats:
        """By component and time, the logarithm of the chance that one of its places is filled."""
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


def _time_away(model: Sortie, network: Network, hours: float) -> Floats:
    """By component and time, the mean hours that a failed unit has been away, taking times as exponential."""
    times = (np.arange(_TIMES) + 0.5) / _TIMES * hours

    def away(days: Floats) -> Floats:
        mean = np.maximum(24 * days, 1e-9)
        return np.asarray(-mean * np.expm1(-times / mean))

    lost = 1 - network.repair_share
    if not model.war:
        return (1 - lost) * away(network.repair_time) + lost * away(network.ship_time)
    lost = np.minimum(lost * model.war_factors.attrition, 1.0)
    return np.asarray((1 - lost) * away(network.repair_time * model.war_factors.shop_time) + lost * times)
