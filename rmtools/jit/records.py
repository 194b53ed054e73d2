"""Tables of records for a kernel: one array holds many named fields, and a row is passed as a pointer."""

import functools
import typing
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeVar, cast

import numpy as np


class Record:
    """A subclass only declares fields: numbers, flags and other records. Every field starts at 0."""


Row = TypeVar("Row", bound=Record)
Read = TypeVar("Read", bound=Record, covariant=True)


class Table(Protocol[Read]):
    """A structured array, as compiled code sees it."""

    def __getitem__(self, index: int, /) -> Read: ...
    def __iter__(self) -> Iterator[Read]: ...
    def __len__(self) -> int: ...
    def copy(self) -> "Table[Read]":
        """Return a table of its own with the same rows."""
        ...


@functools.cache
def _layout(kind: type) -> np.dtype[Any]:
    if not issubclass(kind, Record):
        return np.dtype({int: np.int64, float: np.float64, bool: np.bool_}[kind])
    return np.dtype([(name, _layout(hint)) for name, hint in typing.get_type_hints(kind).items()], align=True)


def blank_table(kind: type[Row], length: int, /, **columns: object) -> Table[Row]:
    """Return a table made from its columns; a single value fills a column."""
    table = np.zeros(length, _layout(cast(type, kind)))
    for name, column in columns.items():
        table[name] = column
    return cast(Table[Row], table)


def table_of(kind: type[Row], rows: Iterable[Mapping[str, object]]) -> Table[Row]:
    """Return a table made from rows that all give the same fields."""
    listed = list(rows)
    columns = {name: [row[name] for row in listed] for name in (listed[0] if listed else ())}
    return blank_table(kind, len(listed), **columns)


def column(table: Table[Record], name: str) -> Any:
    """Return a copy of one field of every row."""
    return np.asarray(table)[name].copy()
