"""What can happen to a state: the transitions within a phase, and the jumps at boundaries and tests."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.state_space.crews import open_shops
from rmtools.gemjr.state_space.standby import Switches, add_seats
from rmtools.gemjr.state_space.states import Batch, Layout
from rmtools.markov.numbering import Rows
from rmtools.stochastic.arrays import Floats


class Plant:
    """Some kinds of a stage, with their crews and standby groups. Its methods change the rows given."""

    def __init__(self, stage: Stage, kinds: Sequence[int]) -> None:
        self.layout = Layout(stage, kinds)
        self.kinds = {node: stage.kinds[node] for node in kinds}
        self.shops = open_shops(self.layout)
        self.shop_of = {kind: shop for shop in self.shops for kind in shop.kinds}
        self.running = add_seats(self.layout)

    def lose(self, rows: Rows, kind: int, counts: Rows | int = 1) -> None:
        rows[:, self.layout.down[kind]] += counts
        if kind in self.layout.hidden:
            rows[:, self.layout.hidden[kind]] += counts
        else:
            self._report(rows, kind, counts)

    def _report(self, rows: Rows, kind: int, counts: Rows | int) -> None:
        if shop := self.shop_of.get(kind):
            shop.report(rows, kind, counts)
            shop.assign(rows)

    def mend(self, rows: Rows, kind: int) -> None:
        rows[:, self.layout.down[kind]] -= 1
        self.shop_of[kind].release(rows, kind)
        self.shop_of[kind].assign(rows)

    def inspect(self, rows: Rows, kinds: Iterable[int]) -> None:
        for kind in kinds:
            found = rows[:, self.layout.hidden[kind]].copy()
            rows[:, self.layout.hidden[kind]] = 0
            self._report(rows, kind, found)

    def renew(self, rows: Rows, kinds: Iterable[int]) -> None:
        for kind in kinds:
            rows[:, [self.layout.down[kind], self.layout.hidden.get(kind, self.layout.down[kind])]] = 0
            if shop := self.shop_of.get(kind):
                shop.withdraw(rows, kind)
        for shop in self.shops:
            shop.assign(rows)

    def in_repair(self, rows: Rows) -> dict[int, Rows]:
        return dict(sorted(pair for shop in self.shops for pair in shop.in_repair(rows).items()))


class Rules:
    """A plant in one of the listed phases."""

    def __init__(self, plant: Plant, step: int) -> None:
        stage = plant.layout.stage
        self.plant, self.step, self.root = plant, step, stage.roots[step]
        self.repairing = stage.repairing[step]
        self.switches = Switches(plant.layout, plant.running, self.root, plant.lose)
        instant = [node for node, kind in plant.kinds.items() if kind.repair_rate == math.inf]
        self.instant = instant if self.repairing else []

    def failures(self, rows: Rows, kind: int, rate: float) -> Iterator[Batch]:
        for exposure, column in self.switches.exposures(rows, kind) if rate else ():
            if len((batch := _leaving(rows, rate * exposure)).rows):
                if column is not None:
                    batch.rows[:, column] -= 1
                yield self.switches.fail(batch, kind)

    def recoveries(self, rows: Rows) -> Iterator[Batch]:
        """Repairs that end, and claims that start one."""
        if not self.repairing:
            return
        for kind, served in self.plant.in_repair(rows).items():
            if kind not in self.instant and served.any():
                batch = _leaving(rows, self.plant.kinds[kind].repair_rate * served.astype(float))
                self._mend(batch.rows, kind)
                yield batch
        for shop in self.plant.shops:
            for column, able, rate in shop.claims(rows):
                batch = _leaving(rows, np.where(able, rate, 0.0))
                batch.rows[:, column] += 1
                yield batch

    def _mend(self, rows: Rows, kind: int) -> None:
        self.plant.mend(rows, kind)
        self.switches.fill(rows)

    def settled(self, rows: Rows) -> Rows:
        """After the repairs that take no time, which end one by one in unit order."""
        rows, pending = rows.copy(), np.arange(len(rows))
        while len(pending):
            served = self.plant.in_repair(rows[pending])
            untouched = np.ones(len(pending), bool)
            for kind in self.instant:
                if (due := untouched & (served[kind] > 0)).any():
                    self._mend(mended := rows[pending[due]], kind)
                    rows[pending[due]] = mended
                    untouched &= ~due
            pending = pending[~untouched]
        return rows


def _leaving(rows: Rows, rates: Floats) -> Batch:
    origins = np.flatnonzero(rates)
    return Batch(rows.take(origins, axis=0), origins, rates[origins])
