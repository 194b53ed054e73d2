"""Draw a figure as SVG or PNG. The same figure always gives the same bytes."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import matplotlib.figure
import matplotlib.style

from rmtools.report.block_plot import draw_blocks
from rmtools.report.charts import draw_bars, draw_chart, draw_contour, draw_tornado
from rmtools.report.figures import Bars, BlockDiagram, Chart, Contour, Figure, Tornado
from rmtools.report.plot_style import STYLE

_DOTS_PER_INCH = 160
# Matplotlib's settings are global, and they are ours only while one figure is drawn.
_DRAWING = threading.Lock()


class _Canvas(matplotlib.figure.Figure):
    def _repr_png_(self) -> bytes:
        """Return the picture for a notebook, which otherwise shows only the figures made through pyplot."""
        with _our_style():
            return _image(self, "png")


@contextmanager
def _our_style() -> Iterator[None]:
    with _DRAWING, matplotlib.style.context(STYLE, after_reset=True), warnings.catch_warnings():
        # A name may hold a letter that the font lacks. In SVG the reader's own fonts supply it.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def plot_figure(figure: Figure) -> matplotlib.figure.Figure:
    """Return a figure as matplotlib's own, to be changed or saved."""
    with _our_style():
        return _drawn(figure)


def draw_figure(figure: Figure, format: Literal["svg", "png"]) -> bytes:
    """Return a figure as the content of an image file."""
    with _our_style():
        return _image(_drawn(figure), format)


def _drawn(figure: Figure) -> _Canvas:
    canvas = _Canvas()
    match figure:
        case Chart():
            draw_chart(canvas, figure)
        case Bars():
            draw_bars(canvas, figure)
        case Tornado():
            draw_tornado(canvas, figure)
        case Contour():
            draw_contour(canvas, figure)
        case BlockDiagram():
            draw_blocks(canvas, figure)
    return canvas


def _image(canvas: _Canvas, format: Literal["svg", "png"]) -> bytes:
    unstamped = {"Date": None, "Creator": None} if format == "svg" else {"Software": None}
    image = io.BytesIO()
    canvas.savefig(image, format=format, dpi=_DOTS_PER_INCH, metadata=unstamped)
    return image.getvalue()
