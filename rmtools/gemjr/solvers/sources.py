"""The independent parts of a stage, whether or not it is up: plain units, and clusters that need a chain."""

import math
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import Unit
from rmtools.gemjr.solvers.influence import Influence, Shape
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.gemjr.state_space.propagation import TALLIES, Course, Track, View
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.binomial import binomial
from rmtools.markov.effort import Effort, NotMarkovError, TooLargeError
from rmtools.markov.generator import Rates, gather
from rmtools.markov.numbering import Rows
from rmtools.markov.probability import EPSILON, Chance
from rmtools.markov.steady_state import Balance, limit
from rmtools.markov.transient import LOST
from rmtools.stochastic.arrays import Floats, Integers


class Spread(NamedTuple):
    """A source's states at one moment."""

    downs: Rows
    """For each state, the units of each kind that are down."""
    probabilities: Floats
    error: float
    rounding: float
    """A relative error, besides that absolute one."""
    traffic: Rates | None = None
    """In the long run, how often each transition is made."""
    distance: float = 0.0
    """In the long run, the error in the chance of any set of states. `error` is for the stage's being up."""
    tallies: Floats = np.zeros(0)
    """In the long run, the rates of the plant's tallies."""


class Plain:
    """Identical units that fail and are repaired each on its own."""

    def __init__(self, stage: Stage, node: int, timeline: Timeline, shapes: dict[int, Shape]) -> None:
        self.kinds, self.count = (node,), stage.size(node)
        self.unit = Unit(stage.kinds[node], stage.repairing, timeline)
        self.rounding = 4 * EPSILON * (self.count + len(timeline))
        self.downs = np.arange(self.count + 1)[:, None]
        self.influences = {
            root: Influence(shape, self.kinds) for root, shape in shapes.items() if node in shape.order
        }
        if self.count == 1:
            self.firsts = self.places = dict.fromkeys(self.influences, self.downs[:, 0])
            return
        # More units down is never better, so each outcome is a run of counts and they come in order.
        outcomes = {root: influence.outcomes(self.downs) for root, influence in self.influences.items()}
        self.firsts = {root: np.flatnonzero(np.diff(own, prepend=-1)) for root, own in outcomes.items()}
        self.places = {root: np.argsort(outcomes[root][firsts]) for root, firsts in self.firsts.items()}

    def chances(self, root: int, moments: Moments) -> tuple[Floats, Floats]:
        """Return the chance of each outcome at each moment, and their error."""
        unit = self.unit.chance(moments)
        return binomial(self.count, unit, self.firsts[root])[self.places[root]], self.count * unit.error

    def _spread(self, unit: Chance) -> Spread:
        probabilities = binomial(self.count, unit, self.downs[:, 0])[:, 0]
        return Spread(self.downs, probabilities, self.count * float(unit.error[0]), self.rounding)

    def at_end(self, leg: int) -> Spread:
        """Return the chance of each count at the end of a leg."""
        if self.unit.timeline.is_endless:
            return self.steady()
        return self._spread(self.unit.chance(self.unit.timeline.ends.take(slice(leg, leg + 1))))

    def steady(self) -> Spread:
        """Return the long-run chance of each count."""
        spread, counts = self._spread(self.unit.limit()), np.arange(self.count)
        failures = spread.probabilities[:-1] * (self.count - counts) * self.unit.failure_rates[0]
        return spread._replace(traffic=Rates(self.count + 1, counts, counts + 1, failures))


class Cluster:
    """Units that depend on each other, or whose repairs are not a single exponential time."""

    def __init__(self, chain: Exploration, shapes: dict[int, Shape]) -> None:
        self.chain, self.kinds = chain, tuple(chain.plant.kinds)
        touched = {
            root: shape for root, shape in shapes.items() if not shape.order.keys().isdisjoint(self.kinds)
        }
        self.influences = {root: Influence(shape, self.kinds) for root, shape in touched.items()}
        self.course = Course(Track(chain, self._labels, stopping=False))
        self.truncation, self.rounding = self.course.track.errors
        self.units = sum(kind.units for kind in chain.plant.kinds.values())
        self._steady: Spread | None = None
        self._steady_size = 0

    @property
    def longest_work(self) -> float:
        """The longest mean time that one of its failures takes to put right."""
        return max(map(self.chain.plant.mean_work, self.kinds)) or math.inf

    @property
    def highest_rate(self) -> float:
        """The most failures that it can have in a unit of time, on average."""
        kinds = self.chain.plant.kinds
        return max(
            sum(k.units * s.rules.highest_rate(n) for n, k in kinds.items()) for s in self.chain.spaces
        )

    def _downs(self, view: View, states: Integers | slice) -> Rows:
        return np.asfortranarray(view.space.numbering.rows[states, : len(self.kinds)])

    def _labels(self, view: View) -> Integers:
        """Return 0 for the sinks, and otherwise one more than the outcome."""
        influence = self.influences.get(view.space.rules.root or -1)
        outcomes = influence.outcomes(self._downs(view, view.states)) if influence else 0 * view.states
        return np.append(outcomes + 1, [0, 0])

    def chances(self, root: int, moments: Moments) -> tuple[Floats, Floats]:
        """Return the chance of each outcome at each moment, and their error."""
        chances, lost = self.course.shares(moments, self.influences[root].numbering.size)
        return chances, self.course.track.doubt(lost) + self.truncation

    def at_end(self, leg: int) -> Spread:
        """Return the chance of each kept state at the last end of a leg's phase."""
        if self.chain.itinerary.timeline.is_endless:
            return self.steady()._replace(error=self.steady().distance)
        itinerary = self.chain.itinerary
        view, end = (
            self.course.track.views[itinerary.regimes[leg]],
            self.course.ends[itinerary.timeline.steps[leg]],
        )
        probabilities = end[:-2] / max(end[:-2].sum(), 1e-300)
        error = float(self.course.track.doubt(end[LOST], any_event=True)) + self.truncation
        return Spread(self._downs(view, view.states), probabilities, error, self.rounding)

    def steady(self) -> Spread:
        """Return the long-run shares of the states explored so far."""
        if self._steady is None or self._steady_size != self.chain.size:
            self._steady, self._steady_size = self._solve_steady(), self.chain.size
        return self._steady

    def _solve_steady(self) -> Spread:
        if any(kind.tests for kind in self.chain.plant.kinds.values()):
            raise NotMarkovError("periodic tests, under which there is no steady state")
        view = View(self.chain.spaces[0], self.chain.busy_period, stopping=False)
        moves, (rates, gauges) = view.space.listed(None), view.generator()
        omitted, stage = (
            (rates.targets >= len(view.states)) & (rates.values > 0),
            self.chain.plant.layout.stage,
        )
        mended = view.space.rules.repairing and not any(map(stage.is_mortal, self.kinds))
        if (omitted.any() or self.chain.dropped) and not mended:
            raise TooLargeError("every state of a large chain in which some units are never repaired")
        balance, probabilities = (
            self._balance(view, rates, self.chain.effort.lesser()),
            np.zeros(len(view.places)),
        )
        probabilities[view.states] = balance.probabilities
        downs = self._downs(view, slice(None))
        means = np.zeros(TALLIES) if gauges is None else gauges[:, :-2] @ balance.probabilities
        # The margin covers the small share of the omitted flow that was marked.
        error, distance = 1.001 * means[:TALLIES]
        if omitted.any() and not self.chain.busy_period:
            flow = balance.probabilities[rates.sources[omitted]] @ rates.values[omitted]
            error = distance = float(flow) * self._longest_recovery(downs)
        traffic = Rates(
            len(probabilities), moves.sources, moves.passing, probabilities[moves.sources] * moves.weights
        )
        return Spread(downs, probabilities, error, balance.error, traffic, distance, means[TALLIES:])

    def _balance(self, view: View, rates: Rates, effort: Effort) -> Balance:
        """Solve for the kept states. A transition to a state that was dropped goes back to the start."""
        size, settled = len(view.states), self.course.track.flow(0).limit
        if settled is not None and len(settled) == size:
            return Balance(settled, self.rounding)
        _, sources, targets, values = rates
        start = gather(view.arrivals(self.chain.start), self.chain.start.weights, view.size)[:size]
        home = 0 if self.chain.busy_period else start.argmax()
        return limit(Rates(size, sources, np.where(targets < size, targets, home), values), start, effort)

    def _longest_recovery(self, downs: Rows) -> float:
        """Estimate a stay among the dropped states generously: repair all that can be down, in turn."""
        plant = self.chain.plant
        works = np.array([plant.mean_work(node) for node in plant.kinds])
        return float(downs.max(axis=0) @ works + works.max())


Source = Plain | Cluster
