"""Carries state probabilities through a mission, with or without stopping at the first failure."""

import functools
from collections.abc import Callable, Iterator

import numpy as np

from rmtools.gemjr.independent_unit import CERTAIN
from rmtools.gemjr.state_space.exploration import Exploration, Moves, Space
from rmtools.gemjr.state_space.itinerary import Jump
from rmtools.gemjr.timeline import Moments, Pieces, groups
from rmtools.markov.expm import Series
from rmtools.markov.generator import Rates, gather
from rmtools.markov.numbering import Numbers
from rmtools.markov.transient import FAILED, LOST, Flow
from rmtools.stochastic.arrays import Flags, Floats, Integers


class View:
    """Where each of a space's states stands in a vector of probabilities."""

    def __init__(self, space: Space, *, stopping: bool) -> None:
        self.space = space
        self.fatal = space.down & stopping
        self.states = np.flatnonzero(space.kept & ~self.fatal)
        self.size = len(self.states) + 2
        self.places = np.full(len(space.kept), self.size + LOST, np.int32)
        self.places[self.states] = np.arange(len(self.states))

    def arrivals(self, moves: Moves) -> Numbers:
        return np.where(self.fatal[moves.passing], self.size + FAILED, self.places[moves.targets])

    def rates(self, cause: int | None = None) -> Rates:
        moves = self.space.listed(cause)
        if self.fatal.any():
            live = ~self.fatal[moves.sources]
            moves = Moves(moves.sources[live], moves.passing[live], moves.targets[live], moves.weights[live])
        return Rates(self.size, self.places[moves.sources], self.arrivals(moves), moves.weights)

    def destinations(self, jump: Jump | None, into: "View") -> Integers:
        """The place that each place jumps to. With no jump, the same state's."""
        moves = self.space.listed(jump) if jump else Moves(self.states, self.states, self.states, np.zeros(0))
        places = np.empty(self.size, int)
        places[self.places[moves.sources]] = into.arrivals(moves)
        places[[FAILED, LOST]] = into.size + FAILED, into.size + LOST
        return places


def survival_labels(view: View) -> Integers:
    return np.append(np.zeros(len(view.states), int), [1, 2])


class Track:
    """`labels` says what is to be read: a number for each place of a view."""

    def __init__(
        self, chain: Exploration, labels: Callable[[View], Integers] = survival_labels, *, stopping: bool
    ) -> None:
        self.chain, self.itinerary = chain, chain.itinerary
        self.views = [View(space, stopping=stopping) for space in chain.spaces]
        self.labels = [labels(view) for view in self.views]
        self.flows: dict[tuple[int, int | None], Flow] = {}
        self.destinations = functools.cache(View.destinations)
        self.beside: Track | None = None

    def flow(self, regime: int, cause: int | None = None) -> Flow:
        """That of time, or that of the hazard of a kind that ages."""
        if (regime, cause) not in self.flows:
            durations = self.itinerary.timeline.durations[self.itinerary.regimes == regime]
            span = float(durations.max()) if cause is None else CERTAIN
            rates = self.views[regime].rates(cause)
            self.flows[regime, cause] = Flow(rates, self.labels[regime], span, self.chain.effort)
        return self.flows[regime, cause]

    def series(self, leg: int) -> Series:
        return self.flow(int(self.itinerary.regimes[leg])).series

    def _jump(self, vector: Floats, view: View, jump: Jump | None, into: View) -> Floats:
        return gather(self.destinations(view, jump, into), vector, into.size)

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
                    vector = self._jump(other, self.beside.views[itinerary.regimes[leg - 1]], jump, into)
                elif jump:
                    vector = self._jump(vector, view, jump, into)
                view = into
            if test := itinerary.tests.get(key):
                vector = self._jump(vector, view, test, view)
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

        self.lost = 0.0
        self.ends: dict[int, Floats] = {}
        """The probabilities at the last end of each listed phase."""
        steps = itinerary.timeline.steps[pieces.starts.legs].tolist()
        for step, vector in zip(steps, track.follow(pieces, advance, restarts), strict=True):
            self.ends[step], self.lost = vector, max(self.lost, float(vector[LOST]))

    def read(self, moments: Moments) -> Floats:
        """A row of label probabilities for each moment. The labels must mean the same at all of them."""
        pieces = self.pieces.locate(moments)
        offsets = moments.offsets - self.pieces.starts.offsets[pieces]
        parts = dict(groups(self.regimes[pieces]))
        seen = np.zeros((len(pieces), max(self.track.labels[regime].max() for regime in parts) + 1))
        for regime, which in parts.items():
            rows = self.track.flow(regime).read(self.runs[pieces[which]], offsets[which])
            seen[which, : rows.shape[1]] = rows
        return seen
