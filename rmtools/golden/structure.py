"""How two JSON trees differ. A result may gain measures, tables and columns, as later releases add them."""

import json
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from rmtools.files.errors import Key, dotted
from rmtools.golden.case import DIGITS, Case, Tolerance
from rmtools.golden.documents import Row
from rmtools.golden.tolerance import bounds_agree, is_near, size_of, words_match

Sizes = Mapping[str, Decimal]
"""For each column of a table, the size below which its numbers have no more digits to check."""

_BOUND = "error_bound"
_LIMITS = ("low", "high", "bound")
# In a page, these hold numbers as they are printed.
_PRINTED = ("measures", "texts")
# A numerical method's error goes by the largest numbers of a curve, not by each.
_COLUMN_SHARE = Decimal("0.01")
_MOST_TIED = 200


class Comparison:
    """The comparison of two trees. `differences` are lines of a diff; `additions` name what is new."""

    def __init__(self, wanted: Any, found: Any, case: Case) -> None:
        self.differences: list[str] = []
        self.additions: dict[str, None] = {}
        self._case = case
        self._tolerance = case.tolerance if "tolerance" in case.model_fields_set else Tolerance(digits=DIGITS)
        self._is_result = all(isinstance(each, dict) and "tables" in each for each in (wanted, found))
        if self._is_result:
            # Warnings are prose, and in the other formats they go to stderr.
            wanted, found = ({**each, "warnings": None} for each in (wanted, found))
        if wanted != found:
            self._compare(wanted, found, (), {})

    def _compare(self, wanted: Any, found: Any, key: Key, sizes: Sizes) -> None:
        """Note how two values differ, given that they may. An ellipsis stands for one that is not there."""
        if self._case.is_masked(dotted(key)) or (wanted is ... and self._case.partial):
            return
        if self._is_result and key[:-1] == ("tables",) and _is_table(wanted) and _is_table(found):
            self._compare_tables(wanted, found, key)
        elif isinstance(wanted, list) and isinstance(found, list):
            self._compare(dict(enumerate(wanted)), dict(enumerate(found)), key, {})
        elif isinstance(wanted, dict) and isinstance(found, dict):
            for name in wanted | found:
                if not self._matches(name, wanted, found, key, sizes):
                    self._compare(wanted.get(name, ...), found.get(name, ...), (*key, name), {})
        elif wanted is ... and self._is_result and isinstance(key[-1], str):
            self.additions[dotted(tuple(part for part in key if isinstance(part, str)))] = None
        else:
            for sign, value in (("-", wanted), ("+", found)):
                if value is not ...:
                    self.differences.append(f"{sign}{dotted(key)}: {json.dumps(value, default=_plain)}")

    def _matches(self, name: Any, wanted: Row, found: Row, key: Key, sizes: Sizes) -> bool:
        one, other = wanted.get(name, ...), found.get(name, ...)
        if isinstance(one, Decimal) and isinstance(other, Decimal):
            if str(name).endswith(_BOUND) and self._tolerance != Tolerance():
                value = wanted.get(name.removesuffix(_BOUND).removesuffix("_") or "value")
                if bounds_agree(one, other, value if isinstance(value, Decimal) else Decimal(1)):
                    return True
            return is_near(one, other, self._tolerance, sizes.get(name, Decimal(0)))
        if isinstance(one, str) and isinstance(other, str) and self._is_result and key and key[0] in _PRINTED:
            return words_match(one.split(), other.split(), self._tolerance)
        # A table has an empty cell where a measure has no such key, so a new interval is an addition in both.
        is_new_limit = self._is_result and one is None and str(name).rpartition("_")[2] in _LIMITS
        return bool(one == other) or (is_new_limit and other is not ...)

    def _compare_tables(self, wanted: list[Row], found: list[Row], key: Key) -> None:
        """Compare rows in order. Where a column names the `measure`, each measure's rows stand apart."""
        by_measure = wanted and all(isinstance(row.get("measure"), str) for row in [*wanted, *found])
        groups: defaultdict[str, tuple[dict[int, Row], dict[int, Row]]] = defaultdict(lambda: ({}, {}))
        for side, rows in enumerate((wanted, found)):
            for index, row in enumerate(rows):
                groups[row["measure"] if by_measure else ""][side][index] = row
        for measure, (ones, others) in groups.items():
            if measure and not ones:
                self._compare(..., others, (*key, measure), {})
                continue
            self._compare_rows(ones, list(others.values()), key)
            for index in list(others)[len(ones) :]:
                self._compare(..., others[index], (*key, index), {})

    def _compare_rows(self, wanted: dict[int, Row], found: list[Row], key: Key) -> None:
        sizes = defaultdict[str, Decimal](Decimal)
        for row in wanted.values():
            for name in _numbers(row):
                sizes[name] = max(sizes[name], _COLUMN_SHARE * size_of(row[name]))
        for position, (index, row) in enumerate(wanted.items()):
            self._settle_tie(row, found, position, sizes)
            before = len(self.differences)
            self._compare(row, found[position] if position < len(found) else ..., (*key, index), sizes)
            if isinstance(label := next(iter(row.values()), None), str):
                self.differences[before:] = [f"{line}  ({label})" for line in self.differences[before:]]

    def _settle_tie(self, row: Row, found: list[Row], position: int, sizes: Sizes) -> None:
        """Bring this row's match forward, past rows with the same numbers: only rounding ranks those."""
        numbers = _numbers(row)
        for later in range(position, min(position + _MOST_TIED, len(found)) if numbers else 0):
            unlike = [name for name in row if not self._matches(name, row, found[later], (), sizes)]
            if not unlike:
                found.insert(position, found.pop(later))
            if not unlike or set(unlike) & set(numbers):
                return


def _is_table(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _numbers(row: Row) -> list[str]:
    return [name for name, cell in row.items() if isinstance(cell, Decimal)]


def _plain(number: Decimal) -> float:
    return float(number) if number.as_tuple().exponent else int(number)
