"""Lists a chain's states, the likeliest first, until what flows to the rest is small enough.

The flows here are rough estimates that only choose the order. What is really lost is measured by the
solution, which sends it to a sink.
"""

import operator
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import CERTAIN, Unit
from rmtools.gemjr.state_space.itinerary import Itinerary, Jump
from rmtools.gemjr.state_space.states import Batch
from rmtools.gemjr.state_space.transitions import Plant, Rules
from rmtools.gemjr.timeline import Timeline
from rmtools.markov.binomial import binomial
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.generator import gather
from rmtools.markov.numbering import Numbering, Numbers, Rows
from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Flags, Floats, Integers

_FIRST_BUDGET = 1e-5
_HOPELESS = 1e-2
_ALWAYS_KEPT = 400
_REACHED = 1e-300
_CELLS_AT_ONCE = 1 << 25
_MOVE_CELLS, _BATCH_CELLS = 40, 8000
"""What a transition, and a batch of them, cost besides the bytes of their states."""


class Moves(NamedTuple):
    sources: Numbers
    passing: Numbers
    """The state before the repairs that take no time. The mission aborts if it is down."""
    targets: Numbers
    weights: Floats


class Space:
    """The states met under one set of rules. Those that are kept have had their transitions listed."""

    def __init__(self, rules: Rules, time: float, *, stopping: bool) -> None:
        self.rules, self.time, self.stopping = rules, time, stopping
        self.numbering = Numbering(rules.plant.layout.highest)
        self.inflows = np.zeros(0)
        self.kept: Flags = np.zeros(0, bool)
        self.down: Flags = np.zeros(0, bool)
        """Whether the stage is down, which only a chain of all its kinds can tell."""
        self.moves: dict[Jump | int | None, list[Moves]] = {}
        """Under None those in time; under a kind that ages, its failures for each unit of hazard."""

    def listed(self, cause: Jump | int | None) -> Moves:
        none = np.zeros(0, int)
        parts = self.moves.setdefault(cause, [Moves(none, none, none, np.zeros(0))])
        if len(parts) > 1:
            sources, passed, reached, rates = zip(*parts, strict=True)
            targets = np.concatenate(reached)
            # Without instant repairs the two are the same array, and a long one.
            passing = targets if all(map(operator.is_, passed, reached)) else np.concatenate(passed)
            parts[:] = [Moves(np.concatenate(sources), passing, targets, np.concatenate(rates))]
        return parts[0]

    def receive(self, batch: Batch, flows: Floats) -> Moves:
        passing = targets = self.numbering.number(batch.rows)
        if self.rules.instant:
            targets = self.numbering.number(self.rules.settled(batch.rows))
        new, root = self.numbering.rows[len(self.kept) :], self.rules.root
        down, layout = np.zeros(len(new), bool), self.rules.plant.layout
        if len(new) and root is not None and len(layout.down) == len(layout.stage.kinds):
            down = layout.working(new, root) == 0
        self.down, self.kept = np.append(self.down, down), np.append(self.kept, np.zeros(len(new), bool))
        flows = np.where(self.down[passing] & self.stopping, 0.0, flows + _REACHED)
        self.inflows = np.append(self.inflows, np.zeros(len(new))) + gather(targets, flows, len(self.kept))
        return Moves(batch.origins, passing, targets, batch.weights)

    @property
    def fringe(self) -> Integers:
        return np.flatnonzero((self.inflows > 0) & ~self.kept)


class Exploration:
    def __init__(
        self,
        stage: Stage,
        kinds: tuple[int, ...],
        timeline: Timeline,
        effort: Effort,
        *,
        stopping: bool = False,
    ) -> None:
        """With `stopping`, nothing is listed beyond the stage's first failure."""
        self.plant, self.effort = Plant(stage, kinds), effort
        self.itinerary = itinerary = Itinerary(stage, kinds, timeline)
        # Even a short mission needs the states that matter over a repair, for its steady state.
        slowest = max(
            (1 / kind.repair_rate for kind in self.plant.kinds.values() if kind.repair_rate), default=0
        )
        times = gather(itinerary.regimes, timeline.durations, len(itinerary.steps)).tolist()
        self.spaces = [
            Space(Rules(self.plant, step), max(time, min(slowest, 1e100)), stopping=stopping)
            for step, time in zip(itinerary.steps, times, strict=True)
        ]
        self.aged = {n: Unit(k, stage.repairing, timeline) for n, k in self.plant.kinds.items() if k.ageing}
        self.hazards = {n: min(unit.hazard(timeline.ends)[0].sum(), CERTAIN) for n, unit in self.aged.items()}
        self.cells, self.budget = 0.0, _FIRST_BUDGET
        self.branching = 1.0
        """The new states that each state led to, when some were last expanded."""
        self.stopped: TooLargeError | None = None
        """The limit that keeps it from growing, once one does."""
        self._explore()

    @property
    def size(self) -> int:
        return sum(int(space.kept.sum()) for space in self.spaces)

    @property
    def _met(self) -> int:
        return sum(space.numbering.size for space in self.spaces)

    @property
    def _overflow(self) -> float:
        """The estimate of what is lost, where it is most."""
        return max(self.dropped, *(float(space.inflows[space.fringe].sum()) for space in self.spaces))

    def tighten(self, factor: float) -> None:
        """Keep more states, so as to lose about `factor` times as much."""
        self.budget = factor * self._overflow
        self._explore()

    def _explore(self) -> None:
        self._start()
        cells = len(self.plant.kinds) * (len(self.plant.layout.highest) + _MOVE_CELLS)
        while choices := [(space, chosen) for space in self.spaces if len(chosen := self._choose(space))]:
            for space, chosen in choices:
                self.cells += len(space.kept)
                if refusal := self._refusal(self.branching * len(chosen), cells * len(chosen) * 0.8):
                    self.stopped = refusal
                    if self._overflow > _HOPELESS:
                        raise refusal
                    return
                met = self._met
                for first in range(0, len(chosen), at_once := _CELLS_AT_ONCE // cells + 1):
                    self._expand(space, chosen[first : first + at_once])
                self.branching = (self._met - met) / len(chosen)

    def _refusal(self, states: float, cells: float) -> TooLargeError | None:
        """If so much more would pass a limit."""
        if self._met + states > self.effort.states:
            return TooLargeError(f"more Markov states than the limit of {self.effort.states:,}")
        if self.cells + cells > self.effort.cells:
            return TooLargeError(
                f"more transitions than the limit allows, between over {self._met:,} Markov states"
            )
        return None

    def _choose(self, space: Space) -> Integers:
        fringe = space.fringe
        if len(space.kept) <= _ALWAYS_KEPT:
            return fringe
        return fringe[_essential(space.inflows[fringe], self.budget)]

    def _start(self) -> None:
        """The units that have failed at time 0."""
        space = self.spaces[0]
        rows = np.zeros((1, len(self.plant.layout.highest)), space.numbering.dtype)
        batch, self.dropped = Batch(rows, np.zeros(1, int), np.ones(1)), 0.0
        doubtful = {node: kind for node, kind in self.plant.kinds.items() if kind.failure_probability}
        for node, kind in doubtful.items():
            unit = Chance.of(np.array([1 - kind.failure_probability]), np.array([kind.failure_probability]))
            chances = binomial(kind.units, unit, np.arange(kind.units + 1))[:, 0]
            counts = np.flatnonzero(chances)
            states = len(batch.rows) * len(counts)
            if refusal := self._refusal(states, states * (rows.shape[1] + _MOVE_CELLS)):
                raise refusal
            weights = np.outer(batch.weights, chances[counts]).ravel()
            budget = self.budget / len(doubtful) if len(weights) > _ALWAYS_KEPT else 0.0
            kept = _essential(weights, budget)
            self.dropped += float(np.delete(weights, kept).sum())
            batch = batch.take(kept // len(counts), chances[counts[kept % len(counts)]])
            self.plant.lose(batch.rows, node, counts[kept % len(counts)])
        space.rules.switches.fill(batch.rows)
        self.start = space.receive(batch, batch.weights)

    def _expand(self, space: Space, states: Integers) -> None:
        rules, rows, time = space.rules, space.numbering.rows[states], space.time
        space.kept[states] = True
        batches = list(rules.recoveries(rows))
        recovery = sum(gather(batch.origins, batch.weights, len(rows)) for batch in batches)
        for node, column in self.plant.layout.hidden.items():
            inspection = self.plant.kinds[node].inspection
            recovery = recovery + (rows[:, column] > 0) / (inspection.interval if inspection else 1)
        # The share of the time that is spent in each: what flows in stays until a repair or a test.
        presence = np.minimum(space.inflows[states] / (1 + recovery * time), 1.0)

        def record(cause: Jump | int | None, batches: list[Batch], times: float, into: Space = space) -> None:
            if batches:
                batch = Batch.join(batches)
                self.cells += len(batch.rows) * (rows.shape[1] + _MOVE_CELLS)
                self.cells += _BATCH_CELLS * (len(batches) + 4)
                moves = into.receive(batch, presence[batch.origins] * batch.weights * times)
                sources = states.astype(np.int32)[batch.origins]
                space.moves.setdefault(cause, []).append(moves._replace(sources=sources))

        for node, kind in self.plant.kinds.items():
            batches += rules.failures(rows, node, kind.rates[rules.step])
        record(None, batches, time)
        for node, hazard in self.hazards.items():
            record(node, list(rules.failures(rows, node, 1.0)), hazard)
        for jump, times in self.itinerary.jumps[self.spaces.index(space)].items():
            into = self.spaces[jump.into]
            record(jump, [self._jumped(rows, jump, into.rules)], times, into)

    def _jumped(self, rows: Rows, jump: Jump, rules: Rules) -> Batch:
        rows = rows.copy()
        self.plant.renew(rows, jump.renewed)
        rules.switches.take_over(rows)
        self.plant.inspect(rows, jump.inspected)
        return Batch(rows, np.arange(len(rows)), np.ones(len(rows)))


def _essential(flows: Floats, budget: float) -> Integers:
    """All but the smallest, which leave some of the budget for those still to be met."""
    if flows.sum() <= budget:
        return np.zeros(0, int)
    order = np.argsort(flows, kind="stable")
    return np.sort(order[np.cumsum(flows[order]) > 0.7 * budget])
