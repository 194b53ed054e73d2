"""Who is being repaired. A repair has no memory, so a state holds only what the crew's order needs."""

from collections.abc import Iterator

import numpy as np

from rmtools.gemjr.state_space.states import Layout, Queue
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Flags
from rmtools.system.maintenance import Crew


class Shop:
    """Each unit has a repairer of its own. The methods change the rows that they are given."""

    def __init__(self, layout: Layout, kinds: list[int]) -> None:
        self.layout, self.kinds = layout, kinds

    def in_repair(self, rows: Rows) -> dict[int, Rows]:
        """Return how many of each kind have a repairer."""
        return {kind: self.layout.ready(rows, kind) for kind in self.kinds}

    def report(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        """Note that so many more of a kind are ready for a repairer."""

    def release(self, rows: Rows, kind: int) -> None:
        """Note that one of a kind has been repaired."""

    def withdraw(self, rows: Rows, kind: int) -> None:
        """Note that all of a kind have been renewed."""

    def assign(self, rows: Rows) -> None:
        """Let free repairers take up work."""

    def claims(self, rows: Rows) -> Iterator[tuple[int, Flags, float]]:
        """Yield for each kind that claims repairers its column in repair, where it can, and the rate."""
        yield from ()


class Preempting(Shop):
    """The first units that are down are in repair, so nothing needs to be remembered."""

    def __init__(self, layout: Layout, kinds: list[int], crew: Crew) -> None:
        super().__init__(layout, kinds)
        self.crew = crew

    def in_repair(self, rows: Rows) -> dict[int, Rows]:
        """Return how many of each kind have a repairer, who go to the first kinds."""
        free, served = np.full(len(rows), self.crew.size, np.int32), {}
        for kind in self.kinds:
            served[kind] = np.minimum(self.layout.ready(rows, kind), free)
            free -= served[kind]
        return served


class Finishing(Shop):
    """A repairer finishes a unit, then takes the first that waits in unit order."""

    def __init__(self, layout: Layout, kinds: list[int], crew: Crew) -> None:
        super().__init__(layout, kinds)
        self.crew = crew
        self.served = {kind: layout.add(min(crew.size, layout.stage.size(kind))) for kind in kinds}
        self.busy = slice(self.served[kinds[0]], self.served[kinds[-1]] + 1)

    def in_repair(self, rows: Rows) -> dict[int, Rows]:
        """Return how many of each kind have a repairer, as the state records it."""
        return {kind: rows[:, column] for kind, column in self.served.items()}

    def free(self, rows: Rows) -> Rows:
        """Return how many repairers have no work."""
        return np.asarray(self.crew.size - rows[:, self.busy].sum(axis=1, dtype=np.int32))

    def waiting(self, rows: Rows, kind: int) -> Rows:
        """Return how many of a kind wait for a repairer."""
        return self.layout.ready(rows, kind) - rows[:, self.served[kind]]

    def release(self, rows: Rows, kind: int) -> None:
        """Free the repairer of one unit of a kind."""
        rows[:, self.served[kind]] -= 1

    def withdraw(self, rows: Rows, kind: int) -> None:
        """Free all the repairers of a kind."""
        rows[:, self.served[kind]] = 0

    def assign(self, rows: Rows) -> None:
        """Give the free repairers the waiting units, in unit order."""
        free = self.free(rows)
        for kind in self.kinds if free.any() else ():
            taken = np.minimum(self.waiting(rows, kind), free)
            rows[:, self.served[kind]] += taken
            free -= taken


class Claimed(Finishing):
    """A free repairer waits until a component claims one."""

    def assign(self, rows: Rows) -> None:
        """Leave the free repairers idle until they are claimed."""

    def claims(self, rows: Rows) -> Iterator[tuple[int, Flags, float]]:
        """Yield a claim for each kind, which is open where it is the first of its component to wait."""
        free = self.free(rows) > 0
        open_to: dict[int, Flags] = {}
        for kind in self.kinds:
            claimant, waits = self.layout.stage.kinds[kind].claimant, self.waiting(rows, kind) > 0
            yield self.served[kind], open_to.setdefault(claimant, free) & waits, self.crew.claim_rate or 0.0
            open_to[claimant] = open_to[claimant] & ~waits


class Queued(Finishing):
    """First come, first served."""

    def __init__(self, layout: Layout, kinds: list[int], crew: Crew) -> None:
        super().__init__(layout, kinds, crew)
        self.queue = Queue(layout, kinds)

    def report(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        """Put so many of a kind at the back of the queue."""
        self.queue.join(rows, kind, counts)

    def withdraw(self, rows: Rows, kind: int) -> None:
        """Take all of a kind out of repair and out of the queue."""
        super().withdraw(rows, kind)
        self.queue.withdraw(rows, kind)

    def assign(self, rows: Rows) -> None:
        """Give the free repairers the units at the head of the queue."""
        while len(which := np.flatnonzero((self.free(rows) > 0) & ((heads := self.queue.heads(rows)) >= 0))):
            rows[which, self.busy.start + heads[which].astype(int)] += 1
            self.queue.advance(rows, which)


def open_shops(layout: Layout) -> list[Shop]:
    """Return a shop for each crew, and one for the kinds that have none."""
    stage, members = layout.stage, dict[int | None, list[int]]()
    for node in layout.down:
        if stage.kinds[node].repair_rate:
            members.setdefault(stage.kinds[node].crew, []).append(node)
    shops: list[Shop] = []
    for number, kinds in members.items():
        if number is None:
            shops.append(Shop(layout, kinds))
        elif (crew := stage.crews[number]).order == "claim":
            shops.append(Claimed(layout, kinds, crew))
        elif len(kinds) == 1 or (crew.order == "priority" and crew.preempt):
            shops.append(Preempting(layout, kinds, crew))
        else:
            shops.append((Queued if crew.order == "fifo" else Finishing)(layout, kinds, crew))
    return shops
