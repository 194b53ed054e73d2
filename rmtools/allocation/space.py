"""The designs worth keeping for each stage of a model: each independent part of its top series."""

from collections.abc import Iterator

import numpy as np

from rmtools.allocation.designs import MET, Designs, Filling, Level, Origin, combine
from rmtools.allocation.effort import Effort
from rmtools.allocation.model import Allocation
from rmtools.allocation.modules import Module, chance_of_failing, slots_in, split_stages
from rmtools.allocation.pareto import non_dominated
from rmtools.allocation.repair import first_outage
from rmtools.allocation.resources import Resources
from rmtools.allocation.schema import ROOT
from rmtools.stochastic.arrays import Flags, Floats, Integers

# A slot with no `max` stops growing at this unreliability.
_PERFECT = 1e-30
_STEPS_PER_COUNT = 50


class Space:
    """The designs of a model, stage by stage."""

    def __init__(self, model: Allocation, effort: Effort) -> None:
        self.model, self.effort = model, effort
        self.slots = list(model.slots.values())
        self.time = model.mission_time or 0.0
        logic = model.logic()
        self.stages = split_stages(logic, logic.roots[ROOT], effort)
        self.resources = Resources(model, sorted(slot for stage in self.stages for slot in slots_in(stage)))
        self._solved: dict[tuple[tuple[int, tuple[int, ...]], ...], float] = {}

    def designs(self, stage: Module | int, room: Floats) -> Designs:
        """Return the Pareto front of a stage's designs that fit the room."""
        if isinstance(stage, int):
            designs = self._slot_designs(stage, room)
        elif self.is_one_chain(stage):
            designs = self._chain_designs(stage, room)
        else:
            members = zip(reversed(stage.levels), reversed(stage.members), strict=True)
            return combine(((level, self.designs(each, room)) for level, each in members), room, self.effort)
        return designs.take(non_dominated(np.hstack([designs.use, designs.chances]), room, self.effort))

    def is_one_chain(self, stage: Module | int) -> bool:
        """Return whether a slot can go down and come back, so that slots cannot be judged one by one."""
        restored = isinstance(stage, Module) and self.model.restore_slots
        return restored and any(self.slots[slot].repaired for slot in slots_in(stage))

    def slot_unreliability(self, slot: int, counts: tuple[int, ...]) -> float:
        """Return the chance that the slot goes down at some time in the mission."""
        if self.slots[slot].repaired:
            return self._first_outage(slot, {slot: counts})
        short = np.ones(self.slots[slot].need)
        for chance in np.repeat(self._part_chances(slot), counts)[:, np.newaxis]:
            short = _one_more(len(short)).chances(short, chance)
        return float(short[-1])

    def _part_chances(self, slot: int) -> Floats:
        return np.array([choice.unreliability(self.time) for choice in self.slots[slot].choices])

    def _slot_designs(self, slot: int, room: Floats, every: bool = False) -> Designs:
        counts, chances = map(np.concatenate, zip(*self._sizes(slot, room, every), strict=True))
        return Designs(self.resources.use(slot, counts), chances, Origin(counts=((slot, counts),)))

    def _sizes(self, number: int, room: Floats, every: bool) -> Iterator[tuple[Integers, Floats]]:
        """Yield, for each number of parts, the counts that fit the room and their unreliabilities.

        Unless `every` one is wanted or parts are repaired, dominated ones are dropped as it goes.
        """
        slot, part_chances = self.slots[number], self._part_chances(number)
        # Column j of `short` is the chance that no more than j parts last the mission.
        counts, short = np.zeros((1, len(slot.choices)), np.int64), np.ones((1, slot.need))
        mix = self.model.mix if slot.mix is None else slot.mix
        for size in range(slot.most + 1):
            if size:
                rows, kinds = np.nonzero((counts == size - 1) | mix)
                self.effort.spend(_STEPS_PER_COUNT * len(rows) * (len(slot.choices) + slot.need))
                counts = counts[rows] + (kinds[:, np.newaxis] == np.arange(len(slot.choices)))
                counts, first = np.unique(counts, axis=0, return_index=True)
                short = _one_more(slot.need).chances(
                    short[rows[first]], part_chances[kinds[first], np.newaxis]
                )
            use = self.resources.use(number, counts)
            if every or slot.repaired:
                kept = np.flatnonzero((use <= room).all(1))
            else:
                kept = non_dominated(np.hstack([use, short]), room, self.effort)
            counts, short = counts[kept], short[kept]
            if size >= max(slot.fewest, slot.need) or size == slot.fewest:
                chances = short[:, -1:]
                if slot.repaired and not every:
                    chances = np.array(
                        [self.slot_unreliability(number, tuple(row)) for row in counts.tolist()]
                    )
                yield counts, chances.reshape(-1, 1)
                growing = (chances.ravel() > _PERFECT) | (slot.max is not None)
                counts, short = counts[growing], short[growing]
                if not len(counts):
                    return

    def _chain_designs(self, stage: Module, room: Floats) -> Designs:
        """Return every design that fits, each solved as a whole."""
        use, origin = np.zeros((1, len(room))), Origin()
        for slot in slots_in(stage):
            added = self._slot_designs(slot, room, every=True)
            self.effort.spend(10 * _STEPS_PER_COUNT * len(use) * len(added))
            rows, added_rows = np.nonzero((use[:, np.newaxis] + added.use <= room).all(2))
            use = use[rows] + added.use[added_rows]
            origin = Origin(sources=((origin, rows), (added.origin, added_rows)))
        # The largest come first, so that a hopeless search is refused early.
        chances = [self._first_outage(stage, origin.filling(row)) for row in reversed(range(len(use)))]
        return Designs(use, np.array(chances[::-1]).reshape(-1, 1), origin)

    def _first_outage(self, stage: Module | int, filling: Filling) -> float:
        key = tuple(filling.items())
        if key not in self._solved:
            kinds = [
                (slot, choice, count)
                for slot, counts in filling.items()
                for choice, count in zip(self.slots[slot].choices, counts, strict=True)
                if count
            ]
            owners = np.array([slot for slot, _, _ in kinds])

            def is_down(up: Integers) -> Flags:
                working = {slot: up[:, owners == slot].sum(1, keepdims=True) for slot in filling}
                down = {slot: (working[slot] < self.slots[slot].need).astype(float) for slot in filling}
                return chance_of_failing(stage, down)[:, 0] > 0

            self._solved[key] = first_outage([kind[1:] for kind in kinds], is_down, self.time, self.effort)
        return self._solved[key]


def _one_more(need: int) -> Level:
    """Return the level of one more part in a slot, for each number from 1 to `need` that is needed."""
    return Level((MET, *range(need - 1)), tuple(range(need)))
