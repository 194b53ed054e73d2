"""Lists a chain's states, the likeliest first, until what flows to the rest is small enough.

A state is first met, then kept (its repairs and jumps are listed), and then opened (so are its failures).
Most kept states are never opened, which spares the many unlikely states beyond them. The flows here are rough
estimates that only choose the order. What is really lost is measured by the solution.
"""

import copy

import numpy as np

from rmtools.gemjr.decomposition.stage import AT_ONCE, Stage
from rmtools.gemjr.independent_unit import CERTAIN, Unit
from rmtools.gemjr.state_space.excursions import BusyPeriod
from rmtools.gemjr.state_space.itinerary import Itinerary, Jump
from rmtools.gemjr.state_space.plant import Plant
from rmtools.gemjr.state_space.space import Space
from rmtools.gemjr.state_space.states import Batch
from rmtools.gemjr.state_space.transitions import Rules
from rmtools.gemjr.timeline import Timeline
from rmtools.markov.binomial import binomial
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.generator import gather
from rmtools.markov.numbering import Numbers, Rows
from rmtools.markov.probability import Chance
from rmtools.stochastic.arrays import Floats, Integers

_FIRST_BUDGET = 1e-5
_FIRST_STATES = 1200
_GROWTH = 12
"""A chain grows at most so many times over before it is solved again."""
_ALWAYS_KEPT = 400
_LEAST_PATIENCE = 50_000
_CELLS_AT_ONCE = 1 << 25
_RATE_CELLS = 6
_MOVE_CELLS, _BATCH_CELLS = 40, 8000
"""What a transition, and a batch of them, cost besides the bytes of their states."""


class Exploration:
    """The chain of some kinds of a stage, as far as it has been listed."""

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
        slowest = max(map(self.plant.mean_work, kinds))
        times = gather(itinerary.regimes, timeline.durations, len(itinerary.steps)).tolist()
        self.spaces = [
            Space(Rules(self.plant, step), max(time, min(slowest, 1e100)), stopping=stopping)
            for step, time in zip(itinerary.steps, times, strict=True)
        ]
        self.aged = {n: Unit(k, stage.repairing, timeline) for n, k in self.plant.kinds.items() if k.ageing}
        self.hazards = {n: min(unit.hazard(timeline.ends)[0].sum(), CERTAIN) for n, unit in self.aged.items()}
        self.busy_period = BusyPeriod.of([space.rules for space in self.spaces])
        self.cells = 0.0
        self.branching = 1.0
        """The new states that each state led to, when some were last opened."""
        self.stopped: TooLargeError | None = None
        """The limit that keeps it from growing, once one does."""
        self._explore(_FIRST_BUDGET, _FIRST_STATES)

    def retimed(self, timeline: Timeline) -> "Exploration":
        """Return this chain, with the states found so far, for another length of its only phase."""
        other = copy.copy(self)
        other.itinerary = Itinerary(self.plant.layout.stage, tuple(self.plant.kinds), timeline)
        return other

    @property
    def size(self) -> int:
        """The states that are kept."""
        return sum(int(space.kept.sum()) for space in self.spaces)

    @property
    def patience(self) -> float:
        """The size at which to stop short of the tolerance: about as many as the limits could open."""
        most = self.effort.cells / (len(self.plant.kinds) * self._move_cells)
        return max(most / len(self.spaces), _LEAST_PATIENCE * self.effort.share)

    @property
    def _move_cells(self) -> int:
        return len(self.plant.layout.highest) + _MOVE_CELLS

    @property
    def _met(self) -> int:
        return sum(space.numbering.size for space in self.spaces)

    def tighten(self, factor: float, most: float) -> None:
        """Keep more states, so as to lose about `factor` times as much, but stop at about `most` of them."""
        overflow = max(self.dropped, *(float(space.frontier()[1].sum()) for space in self.spaces))
        self._explore(factor * overflow, min(most, _GROWTH * max(self.size, _FIRST_STATES)))

    def _explore(self, budget: float, most: float) -> None:
        self._start(budget)
        while choices := self._choices(budget):
            full = self.size >= most
            if full and all(space.kept[chosen].all() for space, chosen in choices):
                return
            # The likeliest are last, and only so many are opened as there is room for.
            room = 0 if full else int((most - self.size) / self.branching / len(choices)) + 1
            for space, chosen in choices:
                self.cells += len(space.kept)
                fringe, closed = chosen[~space.kept[chosen]], chosen[space.kept[chosen]]
                closed = np.sort(closed[::-1][:room])
                moves = len(fringe) + 0.8 * len(self.plant.kinds) * len(closed)
                self.stopped = self._refusal(self.branching * len(closed), moves * self._move_cells)
                if self.stopped:
                    return
                self._keep(space, np.sort(fringe))
                self._open(space, closed)

    def _choices(self, budget: float) -> list[tuple[Space, Integers]]:
        return [(space, chosen) for space in self.spaces if len(chosen := self._choose(space, budget))]

    def _refusal(self, states: float, cells: float) -> TooLargeError | None:
        """Return the error to give if so much more would pass a limit."""
        if self._met + states > self.effort.states:
            return TooLargeError(f"more Markov states than the limit of {self.effort.states:,}")
        if self.cells + cells > self.effort.cells:
            return TooLargeError(
                f"more transitions than the limit allows, between over {self._met:,} Markov states"
            )
        return None

    def _choose(self, space: Space, budget: float) -> Integers:
        """Return the states to work on next, the likeliest last. One round removes only part of the error."""
        states, flows = space.frontier()
        if len(space.kept) <= _ALWAYS_KEPT:
            return states[np.argsort(flows, kind="stable")]
        return states[_essential(flows, max(budget, flows.sum() / 8))]

    def _start(self, budget: float) -> None:
        """List the ways in which units may have failed at time 0."""
        space = self.spaces[0]
        rows = self.plant.all_up()
        batch, self.dropped = Batch(rows, np.zeros(1, int), np.ones(1)), 0.0
        for each in self.spaces if self.busy_period else ():
            if not len(each.kept):
                self._keep(each, each.receive(batch, batch.weights).targets)
        doubtful = {node: kind for node, kind in self.plant.kinds.items() if kind.failure_probability}
        for node, kind in doubtful.items():
            unit = Chance.of(np.array([1 - kind.failure_probability]), np.array([kind.failure_probability]))
            chances = binomial(kind.units, unit, np.arange(kind.units + 1))[:, 0]
            counts = np.flatnonzero(chances)
            states = len(batch.rows) * len(counts)
            if refusal := self._refusal(states, states * (rows.shape[1] + _MOVE_CELLS)):
                raise refusal
            weights = np.outer(batch.weights, chances[counts]).ravel()
            kept = np.sort(_essential(weights, budget / len(doubtful) * (len(weights) > _ALWAYS_KEPT)))
            self.dropped += float(np.delete(weights, kept).sum())
            batch = batch.take(kept // len(counts), chances[counts[kept % len(counts)]])
            batch = self._lose(batch, node, counts[kept % len(counts)])
        space.rules.switches.restore(batch.rows, space.rules.switches.members_up(batch.rows))
        self.start = space.receive(batch, batch.weights)

    def _lose(self, batch: Batch, node: int, counts: Integers) -> Batch:
        """Fail so many of a kind in each state. Each failure is found in its own way."""
        if not self.plant.kinds[node].detection:
            self.plant.strike(batch.rows, node, counts.astype(batch.rows.dtype), AT_ONCE)
            return batch
        batch, done = batch._replace(origins=counts), list[Batch]()
        while len(batch.rows):
            done.append(batch.take(np.equal(batch.origins, len(done))))
            batch = self.plant.lose(batch.take(batch.origins >= len(done)), node)
            # Ways that differ only in their order come to the same state.
            both = np.column_stack([batch.rows, batch.origins])
            _, firsts, places = np.unique(both, axis=0, return_index=True, return_inverse=True)
            batch = batch.take(firsts)._replace(weights=gather(places.ravel(), batch.weights, len(firsts)))
        return Batch.join(done)

    def _parts(self, states: Numbers, moves: int) -> list[Numbers]:
        """Split some states so that the transitions of each part, so many for a state, fit in memory."""
        at_once = _CELLS_AT_ONCE // (moves * self._move_cells) + 1
        return [states[first : first + at_once] for first in range(0, len(states), at_once)]

    def _keep(self, space: Space, states: Numbers) -> None:
        rules, time = space.rules, space.time
        for part in self._parts(states, 4):
            rows = space.numbering.rows[part]
            space.kept[part] = True
            batches = list(rules.recoveries(rows))
            recovery = np.zeros(len(rows)) + sum(gather(b.origins, b.weights, len(rows)) for b in batches)
            for (node, fate), column in self.plant.hidden.items():
                tests = (test for test in self.plant.kinds[node].tests if test.depth >= fate)
                recovery += (rows[:, column] > 0) * sum(1 / test.interval for test in tests)
            # What flows in stays until a repair or a test.
            space.stays[part] = 1 / (1 + recovery * time)
            space.stakes[part] = self._stakes(space, rows)
            self._record(space, part, None, batches, time)
            for jump, times in self.itinerary.jumps[self.spaces.index(space)].items():
                after = self.spaces[jump.into].rules.entered(rows, rules, jump.renewed, jump.tests)
                self._record(
                    space, part, jump, [Batch(after, np.arange(len(rows)), np.ones(len(rows)))], times
                )

    def _stakes(self, space: Space, rows: Rows) -> Floats:
        self.cells += len(rows) * len(self.plant.kinds) * _RATE_CELLS
        others, fatal = totals = np.zeros((2, len(rows)))
        for cause, amount in [(None, space.time), *self.hazards.items()]:
            totals += amount * np.array(space.rules.failure_rates(rows, cause))
        if not (queue := self.busy_period):
            return others if space.stopping else others + fatal
        if space.stopping:
            return others * queue.risk(rows, 1)
        return (others * queue.downtime(rows, 1) + fatal * queue.length(rows, 1)) / (space.time or 1)

    def _open(self, space: Space, states: Integers) -> None:
        met = self._met
        for part in self._parts(states, len(self.plant.kinds)):
            rows, known = space.numbering.rows[part], len(space.kept)
            space.opened[part] = True
            for cause, amount in [(None, space.time), *self.hazards.items()]:
                self._record(space, part, cause, list(space.rules.failures(rows, cause)), amount)
            self._keep(space, known + np.flatnonzero(space.inflows[known:]))
        if len(states):
            self.branching = max((self._met - met) / len(states), 0.1)

    def _record(
        self, space: Space, states: Numbers, cause: Jump | int | None, batches: list[Batch], times: float
    ) -> None:
        """Add transitions out of some states. `times` is how much of their cause the mission holds."""
        if batches:
            batch, into = Batch.join(batches), self.spaces[cause.into] if isinstance(cause, Jump) else space
            self.cells += len(batch.rows) * self._move_cells + _BATCH_CELLS * (len(batches) + 4)
            sources, flows = states.astype(np.int32)[batch.origins], space.presence(states)[batch.origins]
            moves = into.receive(batch, flows * batch.weights * times, was_down=space.down[sources])
            space.moves.setdefault(cause, []).append(moves._replace(sources=sources))


def _essential(flows: Floats, budget: float) -> Integers:
    """Return the places of all but the smallest, in rising order. Some budget is left for states to come."""
    if flows.sum() <= budget:
        return np.zeros(0, int)
    order = np.argsort(flows, kind="stable")
    return order[np.cumsum(flows[order]) > 0.7 * budget]
