"""A table of figures with a line-printer plot beside it, from 0 to 1 in a hundred columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rmtools.fortran.printer import Printer, format_records
from rmtools.stochastic.arrays import Floats

_COLUMNS = 100
BAR = "*"


class Curve(NamedTuple):
    heading: str
    symbol: str
    """`BAR` fills the line up to the value."""
    values: Floats


def print_plot(printer: Printer, times: Floats, curves: Sequence[Curve], margin: int) -> None:
    """The axis is in column `margin`. Where curves meet, the first shows."""
    ticks = f"T{margin}, 20('+', 4X), '+'"
    printer.write("1X, A", "".join(f"{curve.heading}  " for curve in curves) + " TIME")
    printer.write(ticks)
    for row, time in enumerate(times):
        line = [" "] * (_COLUMNS - 1) + ["+"]
        for curve in reversed(curves):
            column = math.floor(curve.values[row] * _COLUMNS + 0.5)
            first = 1 if curve.symbol == BAR else max(column, 1)
            for spot in range(first, min(column, _COLUMNS) + 1):
                line[spot - 1] = curve.symbol
        values = (curve.values[row] for curve in curves)
        (figures,) = format_records(f"1X, {len(curves)}(F6.4, 2X), F5.2", *values, time, widen=printer.widen)
        printer.record(f"{figures:<{margin - 1}}+{''.join(line)}")
    printer.write(ticks)
    printer.write(f"T{margin - 1}, 11(F3.1, 7X)//", *(tenths / 10 for tenths in range(11)))
