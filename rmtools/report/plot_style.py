"""The look that all pictures share: colours, type, titles and the numbers on an axis."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.ticker import Formatter

from rmtools.report.numbers import shortened

INK, MUTED, RULE, WASH = "#1c2733", "#5b6876", "#dfe4e9", "#e9f1f8"
# After Okabe and Ito: readers who are blind to some colours can still tell these apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#6e6e6e")
WIDTH, HEIGHT = 5.8, 3.6
"""In inches: half the width of a slide or of the HTML page."""
TITLE_SIZE = 11

STYLE: dict[str, Any] = {
    "agg.path.chunksize": 10_000,
    "axes.axisbelow": True,
    "axes.edgecolor": MUTED,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.unicode_minus": False,
    "axes.xmargin": 0.02,
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.08,
    "figure.titlesize": TITLE_SIZE,
    "figure.titleweight": "bold",
    # Text is measured in the first, which comes with matplotlib. The second is as wide.
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 9,
    "grid.color": RULE,
    "legend.frameon": False,
    "lines.linewidth": 1.6,
    "svg.fonttype": "none",
    "svg.hashsalt": "rmtools",
    "text.color": INK,
    # Names come from users' files, where $ is money and not mathematics.
    "text.parse_math": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
}


def wrapped(text: str, width: int) -> str:
    """Return a title or an axis label, on at most three lines."""
    return textwrap.fill(shortened(text, 5 * width // 2), width)


class PlainNumbers(Formatter):
    """Ticks as they would be typed, with no offset or factor hidden at the end of the axis."""

    _ticks: Sequence[float] = ()

    def set_locs(self, locs: Sequence[float]) -> None:
        """Note the ticks, whose spacing decides the digits."""
        self._ticks = sorted(set(locs))

    def __call__(self, x: float, pos: int | None = None) -> str:
        if len(self._ticks) < 2:
            return f"{x:,.12g}"
        step, largest = self._ticks[1] - self._ticks[0], max(map(abs, self._ticks))
        first = -math.floor(math.log10(step))
        # A step such as 0.25 needs one more decimal than its size suggests.
        decimals = first + (abs(round(step, first) - step) > step / 20)
        if 1e-4 <= largest < 1e10:
            return f"{x:z,.{max(decimals, 0)}f}"
        return f"{round(x, decimals):z.12g}"
