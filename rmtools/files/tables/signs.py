"""The signs of a table and of a formula, which every run needs without the reader."""

from collections.abc import Mapping

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
"""The characters with which a spreadsheet takes a cell for a formula."""


def is_frame(value: object) -> bool:
    """Return whether a value is a pandas or polars DataFrame, without importing either."""
    return hasattr(value, "columns") and (hasattr(value, "itertuples") or hasattr(value, "iter_rows"))


def is_table(value: object) -> bool:
    """Return whether the value of a key such as `items` names a table, or is one."""
    if isinstance(value, dict):
        # An entry may be called `file`, but then it is a mapping.
        return not isinstance(value.get("file"), dict) and is_table(value.get("file"))
    is_records = isinstance(value, list) and bool(value) and all(isinstance(row, Mapping) for row in value)
    return isinstance(value, str) or is_frame(value) or is_records
