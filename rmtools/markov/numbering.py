"""Numbers for rows of small integers: equal rows get the same one, and new rows the next."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.signedinteger[Any]]
Numbers = NDArray[np.signedinteger[Any]]
"""Of states. Long lists of them are held in 32 bits."""

_LARGEST_TABLE = 1 << 24


def row_type(highest: Sequence[int]) -> np.dtype[Any]:
    """Return the smallest type in which rows with these highest values are held."""
    return np.dtype(np.int8 if max(highest, default=0) < 127 else np.int32)


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """Return the different values in rising order. `np.unique` is slower, and first imports `numpy.ma`."""
    ordered = np.sort(values)
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return np.asarray(ordered[is_new])


class Numbering:
    """The rows met so far, in the order of their numbers."""

    def __init__(self, highest: Sequence[int]) -> None:
        """Each column runs from 0 to its entry in `highest`."""
        self.dtype = row_type(highest)
        self.size = 0
        self._rows: Rows = np.zeros((16, len(highest)), self.dtype)
        self._known: defaultdict[bytes, int] = defaultdict(itertools.count().__next__)
        self._table = None
        # Where every possible row can have a slot of its own, looking one up needs no Python.
        if sum(math.log2(most + 1) for most in highest) <= math.log2(_LARGEST_TABLE):
            places = np.cumprod([1, *(most + 1 for most in highest)])
            self._places, self._table = places[:-1].astype(np.int32), np.zeros(places[-1], np.int32)

    @property
    def rows(self) -> Rows:
        """The row that has each number."""
        return self._rows[: self.size]

    def number(self, rows: Rows) -> Numbers:
        """Return the number of each row, giving new rows the next ones."""
        numbers = self._from_dictionary(rows) if self._table is None else self._from_table(rows)
        new = np.flatnonzero(numbers >= self.size)
        if len(new):
            self.size = int(numbers[new].max()) + 1
            if self.size > len(self._rows):
                room = np.zeros((3 * self.size // 2 - len(self._rows), rows.shape[1]), self.dtype)
                self._rows = np.concatenate([self._rows, room])
            examples = np.empty(self.size - (first := int(numbers[new].min())), int)
            examples[numbers[new] - first] = new
            self._rows[first : self.size] = rows[examples]
        return numbers

    def _from_table(self, rows: Rows) -> Numbers:
        assert self._table is not None
        slots = np.einsum("ij,j->i", rows, self._places)
        new = distinct(slots[self._table[slots] == 0])
        self._table[new] = np.arange(1, len(new) + 1) + self.size
        return np.asarray(self._table[slots] - 1)

    def _from_dictionary(self, rows: Rows) -> Numbers:
        packed = np.ascontiguousarray(rows, self.dtype).view(f"V{rows.shape[1] * self.dtype.itemsize}")
        return np.fromiter(map(self._known.__getitem__, packed.ravel().tolist()), np.int32, len(rows))
