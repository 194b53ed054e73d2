"""A table of figures with a line-printer plot beside it, from 0 to 1 in a hundred columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rmtools.fortran.printer import Printer
from rmtools.fortran.statements import Statement
from rmtools.rtdm.listing import formats
from rmtools.stochastic.arrays import Floats

_COLUMNS = 100
_STATEMENTS = {
    2: (formats.TICKS, formats.PLOT_LINE, formats.AXIS),
    3: (formats.ADJUSTED_TICKS, formats.ADJUSTED_PLOT_LINE, formats.ADJUSTED_AXIS),
}
"""The ticks, a line and the axis of a plot, by its number of curves."""
BAR = "*"


class Curve(NamedTuple):
    """One column of the table, and the symbol that plots it."""

    heading: str
    symbol: str
    """`BAR` fills the line up to the value."""
    values: Floats


def print_plot(printer: Printer, heading: Statement, times: Floats, curves: Sequence[Curve]) -> None:
    """Print two or three curves as a table with a plot beside it. Where curves meet, the first shows."""
    ticks, plot_line, axis = _STATEMENTS[len(curves)]
    printer.write(heading, "".join(f"{curve.heading}  " for curve in curves))
    printer.write(ticks)
    for row, time in enumerate(times):
        line = [" "] * (_COLUMNS - 1) + ["+"]
        for curve in reversed(curves):
            column = math.floor(curve.values[row] * _COLUMNS + 0.5)
            first = 1 if curve.symbol == BAR else max(column, 1)
            for spot in range(first, min(column, _COLUMNS) + 1):
                line[spot - 1] = curve.symbol
        printer.write(plot_line, *(curve.values[row] for curve in curves), time, "".join(line))
    printer.write(ticks)
    printer.write(axis, *(tenths / 10 for tenths in range(11)))
