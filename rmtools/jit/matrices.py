"""Tallies as plain arrays, which blocks of runs can add up. Every field of their records is a float."""

import functools
from typing import get_type_hints

import numpy as np
from numpy.typing import NDArray

from rmtools.jit.records import Record, Table


def as_matrix(table: Table[Record]) -> NDArray[np.float64]:
    """Return a view of a table with a row of numbers for each record."""
    return np.asarray(table).view(np.float64).reshape(len(table), -1)


@functools.cache
def field_names(record: type) -> list[str]:
    """Return a record's fields in order, the inherited ones first."""
    return list(get_type_hints(record))


def field(matrix: NDArray[np.float64], record: type, name: str) -> NDArray[np.float64]:
    """Return one field of an array that has a record's fields along its last axis."""
    return matrix[..., field_names(record).index(name)]
