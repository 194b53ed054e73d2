"""The states that a chain has met under one set of rules, and the transitions listed between them."""

import operator
from typing import NamedTuple

import numpy as np

from rmtools.gemjr.state_space.itinerary import Jump
from rmtools.gemjr.state_space.plant import OUTAGES
from rmtools.gemjr.state_space.states import Batch
from rmtools.gemjr.state_space.transitions import Rules
from rmtools.markov.generator import gather
from rmtools.markov.numbering import Numbering, Numbers
from rmtools.stochastic.arrays import Flags, Floats, Integers

_REACHED = 1e-300


class Moves(NamedTuple):
    """Transitions between the states of a space."""

    sources: Numbers
    passing: Numbers
    """The state before the repairs that take no time. The mission aborts if it is down."""
    targets: Numbers
    weights: Floats
    tallies: Floats
    """A row of what each one counts."""

    def take(self, which: Flags) -> "Moves":
        """Return some of the transitions."""
        return Moves(
            self.sources[which], self.passing[which], self.targets[which], *(p[which] for p in self[3:])
        )


class Space:
    """The states met in one regime. `time` is how long the mission spends in that."""

    def __init__(self, rules: Rules, time: float, *, stopping: bool) -> None:
        self.rules, self.time, self.stopping = rules, time, stopping
        self.numbering = Numbering(rules.plant.layout.highest)
        self.inflows = np.zeros(0)
        self.stays = np.zeros(0)
        """For each kept state, the share of the time spent in it for each unit of inflow."""
        self.stakes = np.zeros(0)
        """For each kept state, the error that its failures would cause if all the time were spent in it."""
        self.kept: Flags = np.zeros(0, bool)
        self.opened: Flags = np.zeros(0, bool)
        self.down: Flags = np.zeros(0, bool)
        """Whether the stage is down, which only a chain of all its kinds can tell."""
        self.moves: dict[Jump | int | None, list[Moves]] = {}
        """Under None those in time; under a kind that ages, its failures for each unit of hazard."""

    def listed(self, cause: Jump | int | None) -> Moves:
        """Return all the transitions that have one cause."""
        none, tallies = np.zeros(0, int), np.zeros((0, self.rules.plant.tally_count))
        parts = self.moves.setdefault(cause, [Moves(none, none, none, np.zeros(0), tallies)])
        if len(parts) > 1:
            sources, passed, reached, *values = zip(*parts, strict=True)
            targets = np.concatenate(reached)
            # Without instant repairs the two are the same array, and a long one.
            passing = targets if all(map(operator.is_, passed, reached)) else np.concatenate(passed)
            parts[:] = [Moves(np.concatenate(sources), passing, targets, *map(np.concatenate, values))]
        return parts[0]

    def receive(self, batch: Batch, flows: Floats, was_down: Flags | bool = False) -> Moves:
        """Number the states that some transitions lead to, and add their estimated flows."""
        tallies = self.rules.plant.take_tallies(batch.rows)
        passing = targets = self.numbering.number(batch.rows)
        if self.rules.instant:
            targets = self.numbering.number(self.rules.settled(batch.rows))
        if len(new := self.numbering.rows[len(self.kept) :]):
            survey, blank = self.rules.survey(new), np.zeros(len(new), bool)
            self.down = np.append(self.down, survey.lost[survey.root] > 0 if survey else blank)
            self.kept, self.opened = np.append(self.kept, blank), np.append(self.opened, blank)
            self.inflows, self.stays, self.stakes = (
                np.append(p, blank) for p in (self.inflows, self.stays, self.stakes)
            )
        if tallies.size:
            tallies[:, OUTAGES] = self.down[passing] > was_down
        flows = np.where(self.down[passing] & self.stopping, 0.0, flows + _REACHED)
        self.inflows += gather(targets, flows, len(self.kept))
        return Moves(batch.origins, passing, targets, batch.weights, tallies)

    def presence(self, states: Numbers) -> Floats:
        """Estimate the share of the time that is spent in some kept states."""
        return np.minimum(self.inflows[states] * self.stays[states], 1.0)

    def frontier(self) -> tuple[Integers, Floats]:
        """Return the states that are reached but not opened, and roughly the error that each causes."""
        states = np.flatnonzero((self.inflows > 0) & ~self.opened)
        closed = self.presence(states) * self.stakes[states] + _REACHED
        return states, np.where(self.kept[states], closed, self.inflows[states])
