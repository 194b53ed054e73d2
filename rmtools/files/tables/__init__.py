"""The one reader of CSV files, workbooks and data frames, for parts lists, equipment lists and `fit`.

A file becomes a `Grid` of cells. `header` finds the headings in it, `rows` and `totals` the rows that are not
data, and what is left is a `Sheet` of columns. For a list, `binding` then gives each column its key,
`doubts` judges those that are left over, `naming` gives each row its key, and `entries` fills them in.
"""

import importlib
from typing import TYPE_CHECKING, Any

from rmtools.files.tables.signs import FORMULA_STARTS, is_frame, is_table

if TYPE_CHECKING:
    from rmtools.files.tables.sheet import read_table

__all__ = ["FORMULA_STARTS", "is_frame", "is_table", "read_table"]


def __getattr__(name: str) -> Any:
    # Most runs have no table, and should not wait for the reader to load.
    if name != "read_table":
        raise AttributeError(name)
    return importlib.import_module(f"{__name__}.sheet").read_table
