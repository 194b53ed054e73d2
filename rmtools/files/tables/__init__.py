"""The one reader of CSV files, workbooks and data frames, for parts lists, equipment lists and `fit`.

A file becomes a `Grid` of cells. `header` finds the headings in it, `rows` and `totals` the rows that are not
data, and what is left is a `Sheet` of columns. For a list, `binding` then gives each column its key.
"""

from rmtools.files.tables.columns import Column
from rmtools.files.tables.grid import FORMULA_STARTS
from rmtools.files.tables.sheet import Sheet, read_table

__all__ = ["FORMULA_STARTS", "Column", "Sheet", "read_table"]
