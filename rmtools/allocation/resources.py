"""What parts use, in the form that the search adds up.

Amounts are whole numbers of a small unit, so that sums are exact and 0.1 + 0.2 fits a limit of 0.3. They
count from the least that each slot can use, so that one `room` tells whether any partial design can be
completed.
"""

import math
from collections.abc import Sequence

import numpy as np

from rmtools.allocation.model import Allocation
from rmtools.stochastic.arrays import Floats, Integers

TOLERANCE = 1e-12
"""Two amounts, or two unreliabilities, that differ by less than this share are equal."""

# A float holds whole numbers of this many digits exactly, with room for sums.
_DIGITS = 14


def tidy(amount: float) -> float:
    """Return a total without the noise of its last digits."""
    return float(f"{amount:.12g}")


class Resources:
    """The priced resource, then those others that have a limit, for the slots that the diagram uses."""

    def __init__(self, model: Allocation, slots: Sequence[int]) -> None:
        limits = {name: limit for name, limit in model.limits.items() if limit is not None}
        self.names = list(dict.fromkeys([model.priced, *limits]))
        self._slots = list(model.slots.values())
        amounts = {slot: self._amounts(model, slot) for slot in slots}
        self.least: Floats = np.sum([self._slots[s].fewest * amounts[s].min(0) for s in slots], axis=0)
        most = np.sum([self._slots[slot].most * amounts[slot].max(0) for slot in slots], axis=0)
        ceiling = np.minimum(most, [limits.get(name, math.inf) for name in self.names])
        self._unit = 10.0 ** (np.floor(np.log10(np.where(ceiling > 1e-200, ceiling, 1e-200))) + 1 - _DIGITS)
        # A part that passes a limit alone cannot fit, and by how much does not matter.
        too_much = 2 * ceiling + self._unit
        self._parts = {slot: np.rint(np.minimum(amounts[slot], too_much) / self._unit) for slot in slots}
        self.room: Floats = np.floor((ceiling * (1 + TOLERANCE) - self.least) / self._unit)
        """What the limits leave when every slot uses the least that it can."""

    def _amounts(self, model: Allocation, slot: int) -> Floats:
        parts = [model.amounts(choice) for choice in self._slots[slot].choices]
        return np.array([[part.get(name, 0.0) for name in self.names] for part in parts])

    def use(self, slot: int, counts: Integers) -> Floats:
        """Return what each row of counts of a slot's choices uses. Missing parts count as the least."""
        parts = self._parts[slot]
        extra = np.maximum(counts.sum(1, keepdims=True) - self._slots[slot].fewest, 0)
        use: Floats = counts @ (parts - parts.min(0)) + extra * parts.min(0)
        return use

    def totals(self, use: Floats) -> Floats:
        """Return what whole designs use, in the model's own units."""
        totals: Floats = self.least + use * self._unit
        return totals

    @property
    def price_step(self) -> float:
        """The price of the dearest part, as a first guess at what is worth spending."""
        return max(float(parts[:, 0].max()) for parts in self._parts.values())
