"""The independent parts of a stage, whether or not it is up: plain units, and clusters that need a chain."""

import math
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.independent_unit import Unit
from rmtools.gemjr.solvers.influence import Influence, Shape
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.gemjr.state_space.propagation import Course, Track, View
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.binomial import binomial
from rmtools.markov.effort import Effort, TooLargeError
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
        # More units down is never better, so each outcome is a run of counts and they come in order.
        outcomes = {root: influence.outcomes(self.downs) for root, influence in self.influences.items()}
        self.firsts = {root: np.flatnonzero(np.diff(own, prepend=-1)) for root, own in outcomes.items()}
        self.places = {root: np.argsort(outcomes[root][firsts]) for root, firsts in self.firsts.items()}

    def chances(self, root: int, moments: Moments) -> tuple[Floats, Floats]:
        """Of each outcome at each moment, and their error."""
        unit = self.unit.chance(moments)
        return binomial(self.count, unit, self.firsts[root])[self.places[root]], self.count * unit.error

    def _spread(self, unit: Chance) -> Spread:
        probabilities = binomial(self.count, unit, self.downs[:, 0])[:, 0]
        return Spread(self.downs, probabilities, self.count * float(unit.error[0]), self.rounding)

    def at_end(self, leg: int) -> Spread:
        return self._spread(self.unit.chance(self.unit.timeline.ends.take(slice(leg, leg + 1))))

    def steady(self, effort: Effort) -> Spread:
        spread, counts = self._spread(self.unit.limit()), np.arange(self.count)
        failures = spread.probabilities[:-1] * (self.count - counts) * self.unit.failure_rates[0]
        return spread._replace(traffic=Rates(self.count + 1, counts, counts + 1, failures))


class Cluster:
    """Units that share a crew or a standby group, or whose failures are hidden or mended at once."""

    def __init__(self, chain: Exploration, shapes: dict[int, Shape]) -> None:
        self.chain, self.kinds = chain, tuple(chain.plant.kinds)
        touched = {
            root: shape for root, shape in shapes.items() if not shape.order.keys().isdisjoint(self.kinds)
        }
        self.influences = {root: Influence(shape, self.kinds) for root, shape in touched.items()}
        self.course = Course(Track(chain, self._labels, stopping=False))
        self.truncation, self.rounding = self.course.track.errors

    def _downs(self, view: View, states: Integers | slice) -> Rows:
        return np.asfortranarray(view.space.numbering.rows[states, : len(self.kinds)])

    def _labels(self, view: View) -> Integers:
        """0 for the sinks, and otherwise one more than the outcome."""
        influence = self.influences.get(view.space.rules.root or -1)
        outcomes = influence.outcomes(self._downs(view, view.states)) if influence else 0 * view.states
        return np.append(outcomes + 1, [0, 0])

    def chances(self, root: int, moments: Moments) -> tuple[Floats, Floats]:
        seen = self.course.read(moments).T
        chances = np.zeros((self.influences[root].numbering.size, len(moments.legs)))
        chances[: len(seen) - 1] = seen[1:] / np.maximum(seen[1:].sum(axis=0), 1e-300)
        return chances, seen[0] + self.truncation

    def at_end(self, leg: int) -> Spread:
        itinerary = self.chain.itinerary
        view, end = (
            self.course.track.views[itinerary.regimes[leg]],
            self.course.ends[itinerary.timeline.steps[leg]],
        )
        probabilities = end[:-2] / max(end[:-2].sum(), 1e-300)
        return Spread(
            self._downs(view, view.states), probabilities, end[LOST] + self.truncation, self.rounding
        )

    def steady(self, effort: Effort) -> Spread:
        """Of the states explored so far."""
        view = View(self.chain.spaces[0], stopping=False)
        moves = view.space.listed(None)
        dropped = ~view.space.kept[moves.targets]
        mended = view.space.rules.repairing and all(k.repair_rate for k in self.chain.plant.kinds.values())
        if (dropped.any() or self.chain.dropped) and not mended:
            raise TooLargeError("every state of a large chain in which some units are never repaired")
        balance, probabilities = self._balance(view, effort), np.zeros(len(view.places))
        probabilities[view.states] = balance.probabilities
        counts, downs = probabilities[moves.sources] * moves.weights, self._downs(view, slice(None))
        error = float(counts[dropped].sum()) * self._longest_recovery(downs) if dropped.any() else 0.0
        traffic = Rates(len(probabilities), moves.sources, moves.passing, counts)
        return Spread(downs, probabilities, error, balance.error, traffic)

    def _balance(self, view: View, effort: Effort) -> Balance:
        """A transition to a state that was dropped goes back to the start."""
        size, settled = len(view.states), self.course.track.flow(0).limit
        if settled is not None and len(settled) == size:
            return Balance(settled, self.rounding)
        _, sources, targets, values = view.rates()
        start = gather(view.arrivals(self.chain.start), self.chain.start.weights, view.size)[:size]
        return limit(
            Rates(size, sources, np.where(targets < size, targets, start.argmax()), values), start, effort
        )

    def _longest_recovery(self, downs: Rows) -> float:
        """A generous estimate of a stay among the dropped states: repairing all that can be down, in turn."""
        crews = self.chain.plant.layout.stage.crews
        claim = max((1 / (crew.claim_rate or math.inf) for crew in crews), default=0.0)
        times = [1 / kind.repair_rate + claim for kind in self.chain.plant.kinds.values()]
        return float(downs.max(axis=0) @ times)


Source = Plain | Cluster
