"""Which members of standby groups are running. A group is never short while a member that is up waits."""

from collections.abc import Callable

import numpy as np

from rmtools.gemjr.state_space.states import Batch, Layout, add_up
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Floats
from rmtools.system.diagrams import Standby

Seat = tuple[int, int]
"""A standby gate and one of its members."""


def standby_gates(layout: Layout, roots: tuple[int | None, ...]) -> list[int]:
    stage = layout.stage
    return [gate for gate in stage.standbys(roots) if stage.kinds_beneath(gate)[0] in layout.down]


def add_seats(layout: Layout) -> dict[Seat, int]:
    """A column for how many of each member are running."""
    stage = layout.stage
    return {
        (gate, member): layout.add(min(stage.size(member), stage.gate(gate).need))
        for gate in standby_gates(layout, stage.roots)
        for member in stage.gate(gate).members
    }


class Switches:
    """The standby groups of one diagram. `lose` takes one unit of a kind down in every row."""

    def __init__(
        self, layout: Layout, running: dict[Seat, int], root: int | None, lose: Callable[[Rows, int], None]
    ) -> None:
        self.layout, self.stage, self.running, self.lose = layout, layout.stage, running, lose
        self.gates = standby_gates(layout, (root,))
        self.seats: dict[int, list[Seat]] = {kind: [] for kind in layout.down}
        """The seats that hold each kind, from the inside out."""
        for gate in self.gates:
            for member in self.stage.gate(gate).members:
                for kind in self.stage.kinds_beneath(member):
                    self.seats[kind].append((gate, member))

    def _standby(self, gate: int) -> Standby:
        return self.stage.gate(gate).standby or Standby()

    def exposures(self, rows: Rows, kind: int) -> list[tuple[Floats, int | None]]:
        """A kind's running units and its waiting ones, each weighted by how fast it ages.

        With each comes the column, if any, that a failure among them lowers.
        """
        working, pace, own = self.layout.working(rows, kind), np.ones(len(rows)), None
        for gate, member in self.seats[kind]:
            if member == kind:
                own = gate
            else:
                pace *= np.where(rows[:, self.running[gate, member]], 1.0, self._standby(gate).idle_rate)
        if own is None:
            return [(pace * working, None)]
        running = rows[:, column := self.running[own, kind]]
        return [(pace * running, column), (pace * self._standby(own).idle_rate * (working - running), None)]

    def _short(self, rows: Rows, gate: int) -> Rows:
        need, members, _ = self.stage.gate(gate)
        return need - add_up(rows[:, self.running[gate, member]] for member in members)

    def _waiting(self, rows: Rows, seat: Seat) -> Rows:
        return self.layout.working(rows, seat[1]) - rows[:, self.running[seat]]

    def fill(self, rows: Rows) -> None:
        """Groups that are short take the first members that are up, with no trial."""
        for gate in self.gates:
            short = self._short(rows, gate)
            for member in self.stage.gate(gate).members if short.any() else ():
                taken = np.minimum(self._waiting(rows, (gate, member)), short)
                rows[:, self.running[gate, member]] += taken
                short -= taken

    def take_over(self, rows: Rows) -> None:
        """At the start of a phase. Groups outside its diagram forget who was running."""
        for (gate, _), column in self.running.items():
            if gate not in self.gates:
                rows[:, column] = 0
        self.fill(rows)

    def fail(self, batch: Batch, kind: int) -> Batch:
        """One unit fails, and the groups that hold it switch."""
        self.lose(batch.rows, kind)
        for gate, _ in self.seats[kind]:
            batch = self._call(batch, gate)
        return batch

    def _call(self, batch: Batch, gate: int) -> Batch:
        """Members that are down stop running, and those that wait are tried in turn."""
        start, members = self._standby(gate).start, self.stage.gate(gate).members
        for member in members:
            running = batch.rows[:, self.running[gate, member]]
            np.minimum(running, self.layout.working(batch.rows, member), out=running)
        done = []
        for member in members:
            while len(batch.rows):
                short = self._short(batch.rows, gate) > 0
                done.append(batch.take(~short))
                batch = batch.take(short)
                if not (called := self._waiting(batch.rows, (gate, member)) > 0).any():
                    break
                started, stalled = batch.take(called, start), batch.take(called, 1 - start)
                started.rows[:, self.running[gate, member]] += 1
                batch = Batch.join([batch.take(~called), started, self._stall(stalled, member)])
                batch = batch.take(batch.weights > 0)
        return Batch.join([*done, batch])

    def _stall(self, batch: Batch, member: int) -> Batch:
        """A member fails to start: its units fail in order until it is down. Then groups inside it switch."""
        rows, working = batch.rows, self.layout.working
        if self.stage.is_kind(member):
            self.lose(rows, member)
            return batch
        for kind in self.stage.kinds_beneath(member):
            while (due := (working(rows, member) > 0) & (working(rows, kind) > 0)).any():
                self.lose(failing := rows[due], kind)
                rows[due] = failing
        for gate in self.stage.standbys([member]):
            batch = self._call(batch, gate)
        return batch
