"""A pool of spares in a state: what is on the shelf, what is on order, and who waits."""

import math
from collections.abc import Iterator

import numpy as np

from rmtools.gemjr.decomposition.stage import Pool
from rmtools.gemjr.state_space.states import Batch, Layout, Queue, add_up
from rmtools.markov.numbering import Rows


class Shelf:
    """Backorders are filled first come, first served. The methods change the rows that they are given."""

    def __init__(self, layout: Layout, pool: Pool, kinds: list[int]) -> None:
        self.pool, self.kinds = pool, kinds
        self.on_hand = layout.add(pool.most)
        self.on_order = layout.add(pool.most if pool.resupply_rate else 0)
        self.backorders = {kind: layout.withhold(kind) for kind in kinds}
        self.queue = Queue(layout, kinds) if len(kinds) > 1 and pool.resupply_rate else None
        units = sum(map(layout.stage.size, kinds))
        self.tallies = [layout.add(units) for _ in range(3)]
        """The columns that count the demands, the stock-outs and the spares used, in one transition."""

    def demand(self, rows: Rows, kind: int, counts: Rows | int) -> Rows:
        """Ask for spares for a kind, order up to the stock, and return how many are had at once."""
        demands, stockouts, used = self.tallies
        met = np.minimum(rows[:, self.on_hand], counts)
        rows[:, demands] += counts
        rows[:, stockouts] += counts - met
        if self.pool.resupply_rate == math.inf:
            met[:] = counts
        else:
            rows[:, self.on_hand] -= met
            rows[:, self.backorders[kind]] += counts - met
            if self.pool.resupply_rate:
                owed = add_up(rows[:, column] for column in self.backorders.values())
                lacking = owed + self.pool.stock - rows[:, self.on_hand] - rows[:, self.on_order]
                rows[:, self.on_order] += np.maximum(lacking, 0).astype(rows.dtype)
            if self.queue:
                self.queue.join(rows, kind, counts - met)
        rows[:, used] += met
        return met

    def deliveries(self, rows: Rows) -> Iterator[tuple[Batch, int | None]]:
        """Yield the arrivals of an order, with the kind that takes the spare, or None for the shelf."""
        if not 0 < self.pool.resupply_rate < math.inf:
            return
        batch = Batch.leaving(rows, self.pool.resupply_rate * rows[:, self.on_order].astype(float))
        batch.rows[:, self.on_order] -= 1
        if self.queue:
            heads = self.queue.heads(batch.rows)
            self.queue.advance(batch.rows, np.arange(len(heads)))
        else:
            heads = np.where(batch.rows[:, self.backorders[self.kinds[0]]], 0, -1)
        for head in np.unique(heads).tolist():
            part, kind = batch.take(heads == head), self.kinds[head] if head >= 0 else None
            if kind is None:
                part.rows[:, self.on_hand] += 1
            else:
                part.rows[:, self.backorders[kind]] -= 1
                part.rows[:, self.tallies[-1]] += 1
            yield part, kind
