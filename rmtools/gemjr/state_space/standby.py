"""Which members of standby groups are running.

A group is short while a member that is up waits only after a failed change-over has ended it.
"""

from collections.abc import Callable, Collection, Iterable

import numpy as np

from rmtools.gemjr.state_space.states import Batch, Layout, add_up
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Flags, Floats
from rmtools.system.diagrams import Standby


class Seats:
    """The columns of the standby groups, in all the diagrams."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.stage = layout, layout.stage
        gates = self.gates(self.stage.roots)
        self.running = {
            (gate, member): layout.add(min(self.stage.size(member), self.stage.gate(gate).need))
            for gate in gates
            for member in self.stage.gate(gate).members
        }
        """How many of each member are running for each gate."""
        self.flags = {gate: layout.down[kind] for gate, kind in self.stage.switches if gate in gates}
        self.stalled = {
            gate: layout.add(1) for gate in self.flags if self.standby(gate).failed_start == "group"
        }

    def gates(self, roots: Iterable[int | None]) -> list[int]:
        """Return the standby gates of some diagrams that the layout covers, inner ones first."""
        return [g for g in self.stage.standbys(roots) if self.stage.kinds_beneath(g)[0] in self.layout.down]

    def standby(self, gate: int) -> Standby:
        """Return the way in which a gate's members wait."""
        return self.stage.gate(gate).standby or Standby()


class Switches:
    """The standby groups of one diagram. `lose` fails one unit of a kind in every state of a batch."""

    def __init__(self, seats: Seats, root: int | None, lose: Callable[[Batch, int], Batch]) -> None:
        self.seats, self.layout, self.stage, self.running = seats, seats.layout, seats.stage, seats.running
        self.gates, self.lose = seats.gates([root]), lose
        self.holders: dict[int, list[int]] = {}
        """The gates of each member. It is a shared spare if there are several."""
        for gate in self.gates:
            for member in dict.fromkeys(self.stage.gate(gate).members):
                self.holders.setdefault(member, []).append(gate)
        self.within: dict[int, list[int]] = {kind: [] for kind in self.layout.down}
        """The members that hold each kind, from the inside out."""
        for member in self.holders:
            for kind in self.stage.kinds_beneath(member):
                self.within[kind].append(member)

    def exposures(self, rows: Rows, kind: int) -> list[tuple[Floats, int | None]]:
        """Return a kind's running units and its waiting ones, each weighted by how fast it ages.

        With each comes the column, if any, that a failure among them lowers.
        """
        pace = np.ones(len(rows))
        for member in self.within[kind]:
            if member != kind:
                pace *= np.where(self._employed(rows, member), 1.0, self._idle_rate(member))
        if kind not in self.holders:
            return [(pace * self.layout.working(rows, kind), None)]
        columns = [self.running[gate, kind] for gate in self.holders[kind]]
        idle = pace * self._idle_rate(kind) * self._waiting(rows, kind)
        return [*((pace * rows[:, column], column) for column in columns), (idle, None)]

    def _idle_rate(self, member: int) -> float:
        return max(self.seats.standby(gate).idle_rate for gate in self.holders[member])

    def _employed(self, rows: Rows, member: int) -> Rows:
        return add_up(rows[:, self.running[gate, member]] for gate in self.holders[member])

    def _waiting(self, rows: Rows, member: int) -> Rows:
        return self.layout.working(rows, member) - self._employed(rows, member)

    def _short(self, rows: Rows, gate: int) -> Rows:
        group = self.stage.gate(gate)
        return group.need - add_up(rows[:, self.running[gate, member]] for member in group.members)

    def _vacancies(self, rows: Rows, gate: int) -> Rows:
        """Return how many members a group would take now: none if a failed change-over has ended it."""
        short = self._short(rows, gate)
        return short * (1 - rows[:, self.seats.stalled[gate]]) if gate in self.seats.stalled else short

    def _flag(self, rows: Rows, gate: int) -> None:
        if gate in self.seats.flags:
            rows[:, self.seats.flags[gate]] = (self._short(rows, gate) > 0) * self.layout.working(rows, gate)

    def _seat(self, rows: Rows, gate: int, member: int, most: Rows) -> None:
        rows[:, self.running[gate, member]] += np.minimum(self._waiting(rows, member), most)

    def _fill(self, rows: Rows, gate: int) -> None:
        """Let a group that is short take the first members that are up, with no trial."""
        for member in self.stage.gate(gate).members:
            if not (vacancies := self._vacancies(rows, gate)).any():
                break
            self._seat(rows, gate, member, vacancies)
        self._flag(rows, gate)

    def members_up(self, rows: Rows) -> dict[int, Rows]:
        """Return how many of each member are up, in the groups that note which of them comes back."""
        flagged = (gate for gate in self.gates if gate in self.seats.flags)
        return {m: self.layout.working(rows, m) for gate in flagged for m in self.stage.gate(gate).members}

    def restore(self, rows: Rows, before: dict[int, Rows], new: Collection[int] = ()) -> None:
        """Put members that have come back to work. `before` is from `members_up`.

        The `new` groups have no past, so they take their first members that are up.
        """
        for gate in self.gates:
            for member in (
                self.stage.gate(gate).members if gate in self.seats.flags and gate not in new else ()
            ):
                if (back := self.layout.working(rows, member) - before[member]).any():
                    self._welcome(rows, gate, member, np.maximum(back, 0))
            self._fill(rows, gate)
        # A shared spare that a later group has let go may serve an earlier one.
        for gate in self.gates if any(gates[1:] for gates in self.holders.values()) else ():
            self._fill(rows, gate)

    def _welcome(self, rows: Rows, gate: int, member: int, back: Rows) -> None:
        """Restart a group with a member that has come back, which relieves shared spares listed after it."""
        if gate in self.seats.stalled:
            rows[back > 0, self.seats.stalled[gate]] = 0
        self._seat(rows, gate, member, np.minimum(back, vacancies := self._vacancies(rows, gate)))
        members, left = self.stage.gate(gate).members, np.maximum(back - vacancies, 0)
        for spare in members[: members.index(member) : -1] if len(self.holders[member]) == 1 else ():
            if len(self.holders[spare]) > 1:
                relieved = np.minimum(rows[:, self.running[gate, spare]], left)
                rows[:, self.running[gate, spare]] -= relieved
                rows[:, self.running[gate, member]] += relieved
                left = left - relieved

    def take_over(self, rows: Rows, before: dict[int, Rows], previous: "Switches") -> None:
        """Start a phase after another. Groups outside its diagram forget who was running."""
        seats = ((gate, column) for (gate, _), column in self.running.items())
        for gate, column in (*seats, *self.seats.flags.items(), *self.seats.stalled.items()):
            if gate not in self.gates:
                rows[:, column] = 0
        self.restore(rows, before, set(self.gates).difference(previous.gates))

    def answer(self, batch: Batch, kinds: Iterable[int]) -> Batch:
        """Let the groups that hold some kinds switch, after failures among them."""
        for gate in sorted(
            {g for kind in kinds for member in self.within[kind] for g in self.holders[member]}
        ):
            batch = self._call(batch, gate)
        return batch

    def _call(self, batch: Batch, gate: int) -> Batch:
        """Stop the members that are down, and try those that wait in turn."""
        start, members = self.seats.standby(gate).start, self.stage.gate(gate).members
        for member in members:
            working = self.layout.working(batch.rows, member)
            for holder in self.holders[member]:
                running = batch.rows[:, self.running[holder, member]]
                np.minimum(running, working, out=running)
        done = []
        for member in members:
            while len(batch.rows):
                short = self._vacancies(batch.rows, gate) > 0
                done.append(batch.take(~short))
                batch = batch.take(short)
                if not (called := self._waiting(batch.rows, member) > 0).any():
                    break
                started, stalled = batch.take(called, start), batch.take(called & (start < 1), 1 - start)
                started.rows[:, self.running[gate, member]] += 1
                if gate in self.seats.stalled:
                    stalled.rows[:, self.seats.stalled[gate]] = 1
                batch = Batch.join([batch.take(~called), started, self._stall(stalled, member)])
                batch = batch.take(batch.weights > 0)
        batch = Batch.join([*done, batch])
        # A shared spare that failed to start is also lost to the other groups.
        for other in {gate, *(holder for member in members for holder in self.holders[member])}:
            self._flag(batch.rows, other)
        return batch

    def _stall(self, batch: Batch, member: int) -> Batch:
        """Fail a member that did not start: its units fail in order until it is down. Inner groups switch."""
        if self.stage.is_kind(member):
            return self.lose(batch, member)
        for kind in self.stage.kinds_beneath(member):
            while (
                not self.stage.kinds[kind].is_switch and (due := self._are_up(batch.rows, member, kind)).any()
            ):
                batch = Batch.join([batch.take(~due), self.lose(batch.take(due), kind)])
        for gate in self.stage.standbys([member]):
            batch = self._call(batch, gate)
        return batch

    def _are_up(self, rows: Rows, member: int, kind: int) -> Flags:
        return (self.layout.working(rows, member) > 0) & (self.layout.working(rows, kind) > 0)
