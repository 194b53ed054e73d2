"""What can happen to a state within a phase: failures, common causes, and each step towards a repair."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from rmtools.gemjr.decomposition.stage import AT_ONCE
from rmtools.gemjr.state_space.plant import Plant
from rmtools.gemjr.state_space.standby import Switches
from rmtools.gemjr.state_space.states import Batch, Survey, add_up
from rmtools.markov.numbering import Rows, distinct
from rmtools.stochastic.arrays import Flags, Floats


class Rules:
    """A plant in one of the listed phases."""

    def __init__(self, plant: Plant, step: int) -> None:
        self.stage = stage = plant.layout.stage
        self.plant, self.step, self.root = plant, step, stage.roots[step]
        self.repairing = stage.repairing[step]
        self.switches = Switches(plant.seats, self.root, plant.lose)
        instant = [node for node, kind in plant.kinds.items() if kind.repair_rate == math.inf]
        self.instant = instant if self.repairing else []
        gates = (node for node in stage.beneath([self.root]) if not stage.is_kind(node))
        sharing = {gate: stage.kinds_beneath(gate) for gate in gates if stage.gate(gate).load_sharing}
        self.loads = {gate: kinds for gate, kinds in sharing.items() if kinds[0] in plant.kinds}
        self.shocks = {
            number: kinds
            for number, shock in enumerate(stage.shocks)
            if shock.rates[step]
            and (kinds := [n for n, kind in plant.kinds.items() if number in kind.shocks])
        }

    def highest_rate(self, node: int) -> float:
        """Return the highest failure rate that one unit of a kind can have, common causes included."""
        kind, stage = self.plant.kinds[node], self.stage
        load = math.prod(
            max(stage.gate(gate).load_sharing) for gate, kinds in self.loads.items() if node in kinds
        )
        return load * kind.rates[self.step] + sum(stage.shocks[n].rates[self.step] for n in kind.shocks)

    def survey(self, rows: Rows) -> Survey | None:
        """Return the state of the diagram, if the plant has all its kinds."""
        layout = self.plant.layout
        return Survey(layout, rows, self.root) if self.root is not None and layout.is_whole else None

    def _ageing(self, rows: Rows) -> dict[int, Flags]:
        """Return, for each kind that stops ageing while the system is down, where it goes on."""
        pausing = [node for node, kind in self.plant.kinds.items() if kind.pauses]
        survey = self.survey(rows) if pausing else None
        return dict.fromkeys(pausing, survey.lost[survey.root] == 0) if survey else {}

    def _hazards(self, rows: Rows, cause: int | None) -> Iterator[tuple[int, int | None, Floats]]:
        """Yield each way to fail alone: the kind, the column of running units that it lowers, its rates."""
        paces: dict[int, Floats | Flags] = dict(self._ageing(rows))
        for gate, kinds in self.loads.items():
            counts = Survey(self.plant.layout, rows, gate).counts[gate]
            factors = np.take(self.stage.gate(gate).load_sharing, counts, mode="clip")
            paces |= {kind: factors * paces.get(kind, 1.0) for kind in kinds}
        for node, kind in self.plant.kinds.items():
            if rate := (kind.rates[self.step] if cause is None else float(node == cause)):
                for exposure, column in self.switches.exposures(rows, node):
                    yield node, column, rate * paces.get(node, 1.0) * exposure

    def _strikes(self, rows: Rows, cause: int | None) -> Iterator[tuple[int, dict[int, Rows], Floats]]:
        """Yield each common cause, with the units of each kind that it would fail, and its rates."""
        ageing = self._ageing(rows) if self.shocks else {}
        for number, kinds in self.shocks.items() if cause is None else ():
            struck = {kind: self.plant.layout.working(rows, kind) * ageing.get(kind, True) for kind in kinds}
            rate = self.stage.shocks[number].rates[self.step]
            yield number, struck, np.where(add_up(struck.values()), rate, 0.0)

    def _shock_fates(self, number: int) -> Iterator[tuple[float, list[int]]]:
        """Yield each way in which one uniform draw decides what finds a shock's units, with its chance."""
        detected = self.stage.shocks[number].detected
        cuts = [
            np.cumsum(own.fates(own.usual if detected is None else detected)) if own else np.ones(1)
            for own in (self.plant.kinds[kind].detection for kind in self.shocks[number])
        ]
        for low, high in itertools.pairwise(distinct(np.concatenate([[0.0], *cuts]))):
            if high - low > 1e-15:
                yield high - low, [AT_ONCE + int(np.searchsorted(own, (low + high) / 2)) for own in cuts]

    def failures(self, rows: Rows, cause: int | None) -> Iterator[Batch]:
        """Yield the failures in a unit of time, or in a unit of the hazard of a kind that ages."""
        for kind, column, rates in self._hazards(rows, cause):
            if len((batch := Batch.leaving(rows, rates)).rows):
                if column is not None:
                    batch.rows[:, column] -= 1
                yield self.switches.answer(self.plant.lose(batch, kind, self.step), [kind])
        for number, struck, rates in self._strikes(rows, cause):
            for chance, fates in self._shock_fates(number) if rates.any() else ():
                batch = Batch.leaving(rows, chance * rates)
                for (kind, counts), fate in zip(struck.items(), fates, strict=True):
                    self.plant.strike(batch.rows, kind, counts[batch.origins], fate)
                yield self.switches.answer(batch, struck)

    def failure_rates(self, rows: Rows, cause: int | None) -> tuple[Floats, Floats]:
        """Return the total rates of `failures` without listing them: the rest, and those sure to end down."""
        others, fatal = np.zeros((2, len(rows)))
        if not len(rows):
            return others, fatal
        survey = self.survey(rows := np.asfortranarray(rows))
        for kind, _, rates in self._hazards(rows, cause):
            critical = rates * (survey.flips(kind, 1) | (survey.lost[survey.root] > 0)) if survey else 0.0
            fatal += critical
            others += rates - critical
        for _, _, rates in self._strikes(rows, cause):
            others += rates
        return others, fatal

    def recoveries(self, rows: Rows) -> Iterator[Batch]:
        """Yield the steps towards a repair: spares that arrive, delays and repairs that end, and claims."""
        plant = self.plant
        for shelf in plant.shelves.values():
            for batch, taker in shelf.deliveries(rows):
                if taker is not None:
                    plant.supply(batch.rows, taker, 1)
                yield batch
        for kind, column in plant.delayed.items():
            batch = Batch.leaving(rows, rows[:, column] / plant.kinds[kind].delay)
            batch.rows[:, column] -= 1
            plant.report(batch.rows, kind, 1)
            yield batch
        if not self.repairing:
            return
        for kind, served in plant.in_repair(np.asfortranarray(rows)).items():
            if kind not in self.instant and served.any():
                batch = Batch.leaving(rows, plant.kinds[kind].repair_rate * served.astype(float))
                self._mend(batch.rows, kind)
                yield batch
        for shop in plant.shops:
            for column, able, rate in shop.claims(rows):
                batch = Batch.leaving(rows, np.where(able, rate, 0.0))
                batch.rows[:, column] += 1
                yield batch

    def _mend(self, rows: Rows, kind: int) -> None:
        before = self.switches.members_up(rows)
        self.plant.mend(rows, kind)
        self.switches.restore(rows, before)

    def entered(
        self, rows: Rows, previous: "Rules", renewed: tuple[int, ...], tests: tuple[tuple[int, int], ...]
    ) -> Rows:
        """Return the states after a boundary from another phase into this one, or after tests in it."""
        before = self.switches.members_up(rows := rows.copy())
        self.plant.renew(rows, renewed)
        self.switches.take_over(rows, before, previous.switches)
        self.plant.inspect(rows, tests)
        return rows

    def settled(self, rows: Rows) -> Rows:
        """Return the states after the repairs that take no time, which end one by one in unit order."""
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
