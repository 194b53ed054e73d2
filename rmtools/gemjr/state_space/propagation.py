"""Carries state probabilities through a mission, with or without stopping at the first failure."""

import functools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.independent_unit import CERTAIN
from rmtools.gemjr.state_space.excursions import BusyPeriod
from rmtools.gemjr.state_space.exploration import Exploration
from rmtools.gemjr.state_space.itinerary import Jump
from rmtools.gemjr.state_space.space import Moves, Space
from rmtools.gemjr.timeline import Moments, Pieces, groups
from rmtools.markov.expm import Series
from rmtools.markov.generator import Rates, gather
from rmtools.markov.numbering import Numbers, Rows
from rmtools.markov.transient import FAILED, LOST, Flow
from rmtools.stochastic.arrays import Flags, Floats, Integers

TALLIES = 2
"""The first of the gauges that are rates of tallies."""
_MARKED = 2.0**-20
"""Where an omitted transition has a bounded error, this share of that error flows to `LOST` to be counted."""


class Omission(NamedTuple):
    """Transitions that leave the kept states."""

    sources: Numbers
    rates: Floats
    rows: Rows
    more: int
    """They lead to the states in `rows` with so many further units down."""
    down: Flags | bool
    """Whether the stage is down there."""


class View:
    """Where each of a space's states stands in a vector of probabilities."""

    def __init__(self, space: Space, busy_period: BusyPeriod | None, *, stopping: bool) -> None:
        self.space, self.busy_period, self.stopping = space, busy_period, stopping
        self.fatal = space.down & stopping
        self.states = np.flatnonzero(space.kept & ~self.fatal)
        self.closed = self.states[~space.opened[self.states]]
        self.size = len(self.states) + 2
        self.places = np.full(len(space.kept), self.size + LOST, np.int32)
        self.places[self.states] = np.arange(len(self.states))

    def arrivals(self, moves: Moves) -> Numbers:
        """Return the place that each of some transitions leads to."""
        return np.where(self.fatal[moves.passing], self.size + FAILED, self.places[moves.targets])

    def generator(self, cause: int | None = None) -> tuple[Rates, Floats | None]:
        """Return the transitions between places, and some gauges of each place, unless all are 0.

        The first two bound the error that a place causes: they are its omitted rates times the downtime that
        may follow, and times the whole busy period. The rest are the rates of the plant's tallies.
        """
        moves, rows, queue = self.space.listed(cause), self.space.numbering.rows, self.busy_period
        if self.fatal.any():
            moves = moves.take(~self.fatal[moves.sources])
        sources, targets, closed = self.places[moves.sources], self.arrivals(moves), self.places[self.closed]
        others, fatal = self.space.rules.failure_rates(leaves := rows[self.closed], cause)
        away = targets == self.size + LOST
        fringe = moves.targets[away]
        omissions = [
            Omission(sources[away], moves.weights[away], rows[fringe], 0, self.space.down[fringe]),
            Omission(closed, others, leaves, 1, down=False),
        ]
        parts = [(sources[~away], targets[~away], moves.weights[~away])]
        if self.stopping:
            parts.append(self._into(FAILED, closed, fatal))
        else:
            omissions.append(Omission(closed, fatal, leaves, 1, down=True))
        gauges = np.zeros((TALLIES + moves.tallies.shape[1], self.size))
        for gauge, counts in zip(gauges[TALLIES:], moves.tallies.T, strict=True) if not self.stopping else ():
            gauge += gather(sources, moves.weights * counts, self.size)
        for origins, rates, ends, more, down in omissions:
            if not (queue and len(origins)):
                parts.append(self._into(LOST, origins, rates))
                continue
            marked = rates * _MARKED * (queue.risk(ends, more) if self.stopping else 1.0)
            # A closed state simply ignores a failure. A repair cannot be ignored, lest its state be a trap.
            parts += [self._into(LOST, origins, marked)] + [self._into(0, origins, rates - marked)] * (
                not more
            )
            if not self.stopping:
                length = queue.length(ends, more)
                times = np.where(down, length, queue.downtime(ends, more)), length
                gauges[:TALLIES] += [gather(origins, rates * time, self.size) for time in times]
        whole = Rates(self.size, *map(np.concatenate, zip(*parts, strict=True)))
        return whole, gauges if gauges.any() else None

    def _into(self, place: int, sources: Numbers, rates: Floats) -> tuple[Numbers, Numbers, Floats]:
        return sources, np.full(len(sources), place % self.size, np.int32), rates

    def destinations(self, jump: Jump | None, into: "View") -> Integers:
        """Return the place that each place jumps to. With no jump, that is the same state's."""
        if jump:
            moves = self.space.listed(jump)
        else:
            moves = Moves(self.states, self.states, self.states, np.zeros(0), np.zeros(0))
        places = np.empty(self.size, int)
        places[self.places[moves.sources]] = into.arrivals(moves)
        places[[FAILED, LOST]] = into.size + FAILED, into.size + LOST
        return places


def survival_labels(view: View) -> Integers:
    """Return 0 for each state, 1 for `FAILED` and 2 for `LOST`."""
    return np.append(np.zeros(len(view.states), int), [1, 2])


class Track:
    """One way through a chain. `labels` says what is to be read: a number for each place of a view."""

    def __init__(
        self, chain: Exploration, labels: Callable[[View], Integers] = survival_labels, *, stopping: bool
    ) -> None:
        self.chain, self.itinerary = chain, chain.itinerary
        self.stopping, self.spilt = stopping, 0.0
        self.views = [View(space, chain.busy_period, stopping=stopping) for space in chain.spaces]
        self.labels = [labels(view) for view in self.views]
        self.flows: dict[tuple[int, int | None], Flow] = {}
        self.destinations = functools.cache(View.destinations)
        self.beside: Track | None = None
        self.tallied = np.zeros((len(self.itinerary.timeline), 0 if stopping else chain.plant.tally_count))
        """What the start, the boundaries and the tests have counted in each leg."""

    def flow(self, regime: int, cause: int | None = None) -> Flow:
        """Return a regime's flow in time, or in the hazard of a kind that ages."""
        if (regime, cause) not in self.flows:
            durations = self.itinerary.timeline.durations[self.itinerary.regimes == regime]
            span = float(durations.max()) if cause is None else CERTAIN
            rates, gauges = self.views[regime].generator(cause)
            self.flows[regime, cause] = Flow(rates, self.labels[regime], span, self.chain.effort, gauges)
        return self.flows[regime, cause]

    def series(self, leg: int) -> Series:
        """Return the series that was summed for a leg."""
        return self.flow(int(self.itinerary.regimes[leg])).series

    def _jump(self, vector: Floats, view: View, jump: Jump | None, into: View, leg: int) -> Floats:
        if jump and self.tallied.size:
            moves = view.space.listed(jump)
            self.tallied[leg] += vector[view.places[moves.sources]] @ moves.tallies
        if not self.chain.busy_period:
            return gather(self.destinations(view, jump, into), vector, into.size)
        after = self._spill(gather(self.destinations(view, jump, into)[:LOST], vector[:LOST], into.size))
        after[LOST] = vector[LOST]
        return after

    def _spill(self, vector: Floats) -> Floats:
        """Move what a jump has lost to the all-up state, and count it in full."""
        self.spilt += vector[LOST]
        vector[0] += vector[LOST]
        vector[LOST] = 0
        return vector

    def doubt(self, lost: Floats, *, any_event: bool = False) -> Floats:
        """Bound the error that truncation has caused by some moments, from what `LOST` then holds.

        That is the error in the chance that the stage is up, or in the chance of `any_event`.
        """
        if not self.chain.busy_period:
            return lost
        total = (lost + self.errors[0] * (lost > 0)) / _MARKED
        if not self.stopping:
            total = np.minimum(total, max(flow.peak(int(any_event)) for flow in self.flows.values()))
        return np.asarray(total + 2 * lost + self.spilt + (self.beside.spilt if self.beside else 0.0))

    def follow(
        self, pieces: Pieces, advance: Callable[["Track", int, Floats], Floats], restarts: Flags | None = None
    ) -> Iterator[Floats]:
        """The probabilities at the end of each piece.

        A leg in `restarts` begins from those of a track that does not stop, which is run alongside.
        """
        itinerary, start = self.itinerary, self.chain.start
        view = self.views[0]
        vector = gather(view.arrivals(start), start.weights, view.size)
        vector[LOST] += self.chain.dropped
        self.tallied[0] = (start.weights @ start.tallies)[: self.tallied.shape[1]]
        vector = self._spill(vector) if self.chain.busy_period else vector
        if restarts is not None and restarts[1:].any():
            self.beside = self.beside or Track(self.chain, stopping=False)
        others, other = self.beside.follow(pieces, advance) if self.beside else None, vector
        for piece, key in enumerate(pieces.starts.keys.tolist()):
            leg = int(key.real)
            if others and piece:
                other = next(others)
            if leg and not key.imag:
                jump, into = itinerary.entries.get(leg), self.views[itinerary.regimes[leg]]
                if self.beside and restarts is not None and restarts[leg]:
                    vector = self._jump(other, self.beside.views[itinerary.regimes[leg - 1]], jump, into, leg)
                elif jump:
                    vector = self._jump(vector, view, jump, into, leg)
                view = into
            if test := itinerary.tests.get(key):
                vector = self._jump(vector, view, test, view, leg)
            yield (vector := advance(self, piece, vector))

    @property
    def errors(self) -> tuple[float, float]:
        """Bounds on what the series left out, and on the relative effect of rounding."""
        flows = [*self.flows.values(), *(self.beside.flows.values() if self.beside else ())]
        return sum(flow.truncation for flow in flows), sum(flow.rounding for flow in flows)


class Course:
    """A whole run of a track whose rates are constant in each phase. It can be read at any moment."""

    def __init__(self, track: Track, restarts: Flags | None = None) -> None:
        self.track, itinerary = track, track.itinerary
        self.pieces = pieces = itinerary.timeline.pieces(itinerary.cuts)
        self.regimes = itinerary.regimes[pieces.starts.legs]
        self.runs = np.zeros(len(self.regimes), int)
        for _, which in groups(self.regimes):
            self.runs[which] = np.arange(len(which))
        regimes, durations = self.regimes.tolist(), pieces.durations.tolist()

        def advance(runner: Track, piece: int, vector: Floats) -> Floats:
            flow = runner.flow(regimes[piece])
            if not self.runs[piece]:
                flow.expect(pieces.durations[self.regimes == regimes[piece]])
            return flow.advance(vector, durations[piece], keep=runner is track)

        lost = 0.0
        self.ends: dict[int, Floats] = {}
        """The probabilities at the last end of each listed phase."""
        steps = itinerary.timeline.steps[pieces.starts.legs].tolist()
        for step, vector in zip(steps, track.follow(pieces, advance, restarts), strict=True):
            self.ends[step], lost = vector, max(lost, vector[LOST])
        self.lost, self.distance = (
            float(track.doubt(np.array(lost), any_event=each)) for each in (False, True)
        )
        """Bounds on what truncation does, at any moment, to the chance of being up and to any other."""
        self.omitted = lost / _MARKED if track.chain.busy_period else lost
        """The expected number of transitions that truncation leaves out."""

    def shares(self, moments: Moments, outcomes: int) -> tuple[Floats, Floats]:
        """Return the chance of each outcome at each moment, and what is lost.

        The labels must be 0 for the sinks, and otherwise one more than the outcome.
        """
        seen, chances = self.read(moments).T, np.zeros((outcomes, len(moments.legs)))
        chances[: len(seen) - 1] = seen[1:] / np.maximum(seen[1:].sum(axis=0), 1e-300)
        return chances, seen[0]

    def read(self, moments: Moments, *, gauges: bool = False) -> Floats:
        """Return a row of label probabilities, or of gauges, for each moment.

        The labels must mean the same at all the moments.
        """
        pieces = self.pieces.locate(moments)
        offsets = moments.offsets - self.pieces.starts.offsets[pieces]
        parts = dict(groups(self.regimes[pieces]))
        labels = max(self.track.labels[regime].max() for regime in parts) + 1
        seen = np.zeros((len(pieces), TALLIES + self.track.tallied.shape[1] if gauges else labels))
        for regime, which in parts.items():
            rows = self.track.flow(regime).read(self.runs[pieces[which]], offsets[which], gauges=gauges)
            seen[which, : rows.shape[1]] = rows
        return seen
