"""Draw a block diagram, in as much detail as fits a page at a readable size."""

import functools
import unicodedata

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from rmtools.report.block_layout import BOX_HEIGHT, Layout, Point, lay_out
from rmtools.report.block_sketch import sketches
from rmtools.report.figures import Block, BlockDiagram
from rmtools.report.numbers import shortened
from rmtools.report.plot_style import COLOURS, MUTED, TITLE_SIZE, WASH, WIDTH, wrapped

# Lengths are in points.
_PER_INCH = 72
_ROOM, _MOST_WIDTH, _MOST_HEIGHT = 680, 820, 800
_MARGIN = 20
_TEXT_SIZE = 8.5
_LONGEST_LABEL = 32
_MOST_BOXES = 400


def draw_blocks(canvas: Canvas, diagram: BlockDiagram) -> None:
    """Draw a block diagram, in as much detail as fits a page."""
    layout = _fitted(diagram.root)
    width = max(layout.width + 2 * _MARGIN, WIDTH * _PER_INCH)
    title = wrapped(diagram.title, int(width / (0.68 * TITLE_SIZE)))
    top = _MARGIN + 1.25 * TITLE_SIZE * (title.count("\n") + 1)
    height = top + layout.height + _MARGIN / 2
    canvas.set_size_inches(width / _PER_INCH, height / _PER_INCH)
    axes = canvas.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    axes.text(6, 5, title, size=TITLE_SIZE, weight="bold", va="top")

    left = _MARGIN
    ends = [(left - _MARGIN / 2, top + layout.entry), (left + layout.width + _MARGIN / 2, top + layout.exit)]
    wires = [[ends[0], (left, ends[0][1])], [(left + layout.width, ends[1][1]), ends[1]]]
    for (x, y), part in layout.walk(left, top):
        wires += [[(x + across, y + down) for across, down in wire] for wire in part.wires]
        _draw_part(axes, (x, y), part)
    axes.add_collection(LineCollection(wires, colors=MUTED, linewidths=0.9, capstyle="projecting", zorder=0))
    axes.plot(*zip(*ends, strict=True), "o", color=MUTED, markersize=4)


def _fitted(root: Block) -> Layout:
    text_width = functools.cache(_text_width)
    for sketch in sketches(root):
        if sketch.size <= _MOST_BOXES:
            layout = lay_out(sketch, _ROOM, text_width)
            if layout.width <= _MOST_WIDTH and layout.height <= _MOST_HEIGHT:
                break
    return layout


def _text_width(label: str) -> float:
    text = shortened(label, _LONGEST_LABEL)
    width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=_TEXT_SIZE), False)
    # The font lacks the wide letters of East Asia, and measures a narrower box in their place.
    return width + _TEXT_SIZE / 2 * sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def _draw_part(axes: Axes, corner: Point, part: Layout) -> None:
    if part.sketch is None or (part.parts and not part.sketch.label):
        return
    label, middle = shortened(part.sketch.label, _LONGEST_LABEL), corner[0] + part.width / 2
    if part.parts:
        axes.text(middle, corner[1], label, size=_TEXT_SIZE, color=COLOURS[1], ha="center", va="top")
        return
    is_unit = part.sketch.form == "unit"
    box = Rectangle(corner, part.width, BOX_HEIGHT, linewidth=0.9, linestyle="-" if is_unit else (0, (3, 2)))
    box.set(facecolor=WASH if is_unit else "white", edgecolor=COLOURS[0] if is_unit else MUTED)
    axes.add_artist(box)
    axes.text(middle, corner[1] + BOX_HEIGHT / 2 + 0.35 * _TEXT_SIZE, label, size=_TEXT_SIZE, ha="center")
