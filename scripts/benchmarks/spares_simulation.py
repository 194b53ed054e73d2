"""`spares simulate` beside a SimPy model of the five bases, and its cost as the items grow in number."""

import itertools
import math
import random
import statistics
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any

import numpy as np
import simpy

import rmtools
from rmtools.files.settings import changed
from rmtools.files.validation import validate
from rmtools.spares.flows import build_network, stated_stock
from rmtools.spares.model import Spares
from rmtools.spares.simulation.runs import Simulation
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.execution import Execution
from scripts.benchmarks.harness import Row, cpu_seconds

_YEARS = 20
_RUNS = 20
Process = Generator[simpy.Event, None, None]


class FiveBases:
    """One run of `five_bases.yaml` as a SimPy user would write it: a container for each shelf."""

    def __init__(self, seed: int, warm_up: float) -> None:
        self.random, self.clock = random.Random(seed), simpy.Environment()
        self.warm_up, self.backorder_time, self.down = warm_up, 0.0, [0] * 5
        self.radios = [simpy.Container(self.clock, init=stock) for stock in (1, 1, 1, 1, 1, 3)]
        self.cards = [simpy.Container(self.clock) for _ in self.radios]
        for base in range(5):
            self.clock.process(self._operate(base))
        self.clock.run(warm_up + _YEARS)

    def _operate(self, base: int) -> Process:
        while True:
            yield self.clock.timeout(self.random.expovariate(23.2))
            if self.random.random() * 20 >= self.down[base]:
                self.clock.process(self._replace(base))

    def _replace(self, base: int) -> Process:
        is_local, start = self.random.random() < 0.2, self.clock.now
        self.clock.process(self._repair(base, 0.01) if is_local else self._order_radio(base))
        self.down[base] += 1
        yield self.radios[base].get(1)
        self.down[base] -= 1
        self.backorder_time += max(self.clock.now - max(start, self.warm_up), 0.0)

    def _repair(self, site: int, time: float) -> Process:
        if self.random.random() < 0.5:
            self.clock.process(self._repair_card() if site == 5 else self._order_card(site))
            yield self.cards[site].get(1)
        yield self.clock.timeout(time)
        self.radios[site].put(1)

    def _order_radio(self, base: int) -> Process:
        self.clock.process(self._repair(5, 0.02531))
        yield self.radios[5].get(1)
        yield self.clock.timeout(0.01)
        self.radios[base].put(1)

    def _repair_card(self) -> Process:
        yield self.clock.timeout(0.02)
        self.cards[5].put(1)

    def _order_card(self, base: int) -> Process:
        self.clock.process(self._repair_card())
        yield self.cards[5].get(1)
        yield self.clock.timeout(0.01)
        self.cards[base].put(1)


def many_items(count: int) -> Spares:
    """LRUs with an SRU each, at a depot and five bases, for a year. The fleet is large enough to stay up."""
    items: dict[str, Any] = {}
    for number in range(count // 2):
        # The rates repeat, so that ten times the items have ten times the events.
        base = {"demand_rate": math.exp(-5 + 3 * (number % 50) / 50), "repair_share": 0.3, "stock": 1}
        items[f"LRU {number}"] = {"cost": 100, "at": {"base": base, "depot": {"stock": 3}}}
        items[f"SRU {number}"] = {"cost": 10, "inside": f"LRU {number}", "share": 0.5}
    sites = {
        "depot": {"repair_time": 20},
        "base": {"count": 5, "supplier": "depot", "ship_time": 5, "repair_time": 3, "systems": 100_000},
    }
    return validate(Spares, {"model": "spares", "sites": sites, "items": items, "runs": _RUNS})[0]


def simulated(model: Any) -> rmtools.Result:
    """Return the result on one core, with its tables made."""
    result = rmtools.run(model, "spares simulate", jobs=1)
    assert result.tables["stock"]
    return result


def _beside_simpy() -> Row:
    runs, peer_runs, warm_up = 2000, 10, 0.2
    settings = {"duration": _YEARS, "period": 1, "warm_up": warm_up, "runs": runs}
    model = changed(rmtools.load("example:spares/five_bases.yaml"), settings)[0]
    result, outcomes = simulated(model), list[float]()
    ours = cpu_seconds(lambda: simulated(model)) / runs

    def peer_run() -> None:
        outcomes.append(FiveBases(len(outcomes), warm_up).backorder_time / _YEARS)

    peer = cpu_seconds(lambda: [peer_run() for _ in range(peer_runs)]) / peer_runs
    error = statistics.stdev(outcomes) / math.sqrt(len(outcomes))
    if abs(statistics.fmean(outcomes) - result.measures["backorders"].value) > 4 * error:
        raise RuntimeError("the SimPy model does not get our backorders")
    # Both have the same events: each failure, and the arrival that answers each demand at any shelf.
    events = sum(
        float(row["demands"] or 0) * (1 + (row["item"] == "radio" and row["site"] != "depot"))
        for row in result.tables["stock"]
    )
    return Row(
        "Five bases, events a second",
        f"{events / ours:,.0f}",
        f"SimPy: {events / peer:,.0f}",
        f"{peer / ours:.0f}",
        "at least 20",
        peer / ours >= 20,
    )


def _runs_alone(model: Spares) -> Callable[[], object]:
    """Return the model's runs in the engine's blocks, without the formulas and the tables."""
    network = build_network(model).one_by_one
    simulation = Simulation.of(
        model, network, stated_stock(model, network.sites), np.array([0]), matched=False
    )
    return partial(accumulate, simulation.totals, _RUNS, block_size(simulation.effort), Execution(jobs=1))


def _growth() -> Iterator[Row]:
    models = {count: many_items(count) for count in (100, 1000, 10_000)}
    for part, prepare in (("all told", lambda model: partial(simulated, model)), ("runs alone", _runs_alone)):
        seconds = {
            count: cpu_seconds(prepare(model), 2 if count > 1000 else 3) for count, model in models.items()
        }
        for fewer, more in itertools.pairwise(seconds):
            ratio = seconds[more] / seconds[fewer]
            yield Row(
                f"{more:,} items at 6 sites, {_RUNS} runs, {part}",
                f"{seconds[more]:.2f} s",
                f"{fewer:,} items: {seconds[fewer]:.2f} s",
                f"{ratio:.1f}",
                "at most 12",
                ratio <= 12,
            )


def rows() -> Iterator[Row]:
    """Yield the speed beside SimPy's, and the growth of the time with the items."""
    yield _beside_simpy()
    yield from _growth()
