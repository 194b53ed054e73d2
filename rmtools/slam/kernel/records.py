"""Rows of the kernel's tables as dataclasses, which Python builds and reads by the kernel's names."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from rmtools.jit.records import Row, Table, table_of


def pack(kind: type[Row], rows: Iterable[Row]) -> Table[Row]:
    """Return dataclasses as the rows of a table."""
    return table_of(kind, map(vars, rows))


def single(row: Row) -> Row:
    """Return one record that a kernel can change in place."""
    return pack(type(row), [row])[0]


def unpack(kind: type[Row], rows: Any) -> list[Row]:
    """Return the rows of a table, or a single record in a list."""
    return [kind(*values) for values in np.atleast_1d(rows).tolist()]
