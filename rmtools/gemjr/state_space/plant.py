"""The course of a failure through a state: detection, a spare, a delay, a repairer, the repair."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from rmtools.gemjr.decomposition.stage import AT_ONCE, Stage
from rmtools.gemjr.state_space.crews import open_shops
from rmtools.gemjr.state_space.spares import Shelf
from rmtools.gemjr.state_space.standby import Seats
from rmtools.gemjr.state_space.states import Batch, Layout
from rmtools.markov.numbering import Rows, row_type
from rmtools.stochastic.arrays import Floats

REPAIRS, OUTAGES, POOLS = 0, 1, 2
"""Places in a row of tallies: the cost of repairs, the outages, and then three counts for each pool."""


class Plant:
    """Some kinds of a stage, with all that they share. Its methods change the rows that they are given."""

    def __init__(self, stage: Stage, kinds: Sequence[int]) -> None:
        self.layout = layout = Layout(stage, kinds)
        self.kinds = {node: stage.kinds[node] for node in kinds}
        self.hidden = {
            (node, fate): layout.withhold(node)
            for node, kind in self.kinds.items()
            for fate, share in enumerate(kind.detection.fates(0.0) if kind.detection else ())
            if share
        }
        self.delayed = {node: layout.withhold(node) for node, kind in self.kinds.items() if kind.delay}
        self.shelves = {
            number: Shelf(layout, pool, users)
            for number, pool in enumerate(stage.pools)
            if (users := [node for node, kind in self.kinds.items() if kind.pool == number])
        }
        self.shops = open_shops(layout)
        self.shop_of = {kind: shop for shop in self.shops for kind in shop.kinds}
        self.seats = Seats(layout)
        costs = Counter[float]()
        for kind in self.kinds.values():
            costs[kind.repair_cost] += kind.units
        self.billed = {cost: layout.add(units) for cost, units in costs.items() if cost}
        """For each cost of repair, the column that counts such failures found in one transition."""
        counting = self.billed or self.shelves or stage.is_system
        self.tally_count = POOLS + 3 * len(stage.pools) if counting else 0

    @property
    def regenerates(self) -> bool:
        """Whether work goes on while anything is down, and leaves no trace once everything is up."""
        repaired = all(kind.repair_rate and not kind.ageing for kind in self.kinds.values())
        remembers = self.seats.running or self.hidden or self.shelves
        return repaired and all(self.layout.stage.repairing) and not remembers

    def mean_work(self, node: int) -> float:
        """Return the mean time from a failure's being found to its repair, if it queues behind no other."""
        kind, stage = self.kinds[node], self.layout.stage
        claim_rate = None if kind.crew is None else stage.crews[kind.crew].claim_rate
        resupply_rate = None if kind.pool is None else stage.pools[kind.pool].resupply_rate
        return kind.delay + sum(1 / rate for rate in (kind.repair_rate, claim_rate, resupply_rate) if rate)

    def all_up(self) -> Rows:
        """Return the state in which nothing has happened yet, before any standby group has chosen members."""
        rows = np.zeros((1, len(self.layout.highest)), row_type(self.layout.highest))
        for shelf in self.shelves.values():
            rows[:, shelf.on_hand] = shelf.pool.stock
        return rows

    def take_tallies(self, rows: Rows) -> Floats:
        """Return what the transitions into some rows have counted, and clear that from the rows."""
        tallies = np.zeros((len(rows), self.tally_count))
        for cost, column in self.billed.items():
            tallies[:, REPAIRS] += cost * rows[:, column]
            rows[:, column] = 0
        for number, shelf in self.shelves.items():
            tallies[:, POOLS + 3 * number : POOLS + 3 * number + 3] = rows[:, shelf.tallies]
            rows[:, shelf.tallies] = 0
        return tallies

    def lose(self, batch: Batch, kind: int, step: int | None = None) -> Batch:
        """Fail one unit of a kind, in each way that it may be found. `step` is for a failure by wear."""
        if not (detection := self.kinds[kind].detection):
            self.strike(batch.rows, kind, 1, AT_ONCE)
            return batch
        parts = []
        for fate, share in enumerate(
            detection.fates(detection.usual if step is None else detection.own[step])
        ):
            if share:
                parts.append(batch.take(np.arange(len(batch.rows)), share))
                self.strike(parts[-1].rows, kind, 1, fate)
        return Batch.join(parts)

    def strike(self, rows: Rows, kind: int, counts: Rows | int, fate: int) -> None:
        """Fail so many of a kind, all to be found in the same way."""
        rows[:, self.layout.down[kind]] += counts
        if fate == AT_ONCE:
            self._find(rows, kind, counts)
        else:
            rows[:, self.hidden[kind, fate]] += counts

    def _find(self, rows: Rows, node: int, counts: Rows | int) -> None:
        kind = self.kinds[node]
        if kind.repair_cost:
            rows[:, self.billed[kind.repair_cost]] += counts
        self.supply(
            rows, node, counts if kind.pool is None else self.shelves[kind.pool].demand(rows, node, counts)
        )

    def supply(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        """Start the delay of so many of a kind, which have their spares."""
        if kind in self.delayed:
            rows[:, self.delayed[kind]] += counts
        else:
            self.report(rows, kind, counts)

    def report(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        """Hand so many of a kind to their repairers."""
        if shop := self.shop_of.get(kind):
            shop.report(rows, kind, counts)
            shop.assign(rows)

    def mend(self, rows: Rows, kind: int) -> None:
        """End the repair of one unit of a kind."""
        rows[:, self.layout.down[kind]] -= 1
        self.shop_of[kind].release(rows, kind)
        self.shop_of[kind].assign(rows)

    def inspect(self, rows: Rows, tests: Iterable[tuple[int, int]]) -> None:
        """Test some kinds, each to some depth."""
        for kind, depth in tests:
            columns = [self.hidden[kind, fate] for fate in range(depth + 1) if (kind, fate) in self.hidden]
            found = rows[:, columns].sum(axis=1, dtype=rows.dtype)
            rows[:, columns] = 0
            self._find(rows, kind, found)

    def renew(self, rows: Rows, kinds: Iterable[int]) -> None:
        """Make all the units of some kinds new."""
        for kind in kinds:
            rows[:, [self.layout.down[kind], *self.layout.withheld[kind]]] = 0
            if shop := self.shop_of.get(kind):
                shop.withdraw(rows, kind)
            if (pool := self.kinds[kind].pool) is not None and (queue := self.shelves[pool].queue):
                queue.withdraw(rows, kind)
        for shop in self.shops:
            shop.assign(rows)

    def in_repair(self, rows: Rows) -> dict[int, Rows]:
        """Return how many of each kind have a repairer."""
        return dict(sorted(pair for shop in self.shops for pair in shop.in_repair(rows).items()))
