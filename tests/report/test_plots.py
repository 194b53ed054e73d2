import io
import itertools
import math
import random
import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest
from matplotlib.image import imread

from rmtools.report.block_layout import lay_out
from rmtools.report.block_sketch import sketches
from rmtools.report.figures import Bars, Block, BlockDiagram, Chart, Contour, Series
from rmtools.report.plots import draw_figure
from rmtools.stochastic.estimates import Measure

AWKWARD = r"_$\x$ <b>&"


def every_kind(name):
    styles = ("line", "steps", "points", "columns", "stacked")
    curves = [Series(name, [1, 2], [3, 4], [2, 3], [4, 5], style) for style in styles]
    return [
        Chart(name, name, name, curves, marks=[1.5], marks_name=name),
        Bars(name, name, [(name, Measure(-2, -3, -1))]),
        Contour(name, name, name, name, [1, 2], [1, 2], [[1, 2], [3, 4]], target=2.5),
        BlockDiagram(name, Block("", 1, [Block(name), Block("b")])),
    ]


def svg(figure):
    return ElementTree.fromstring(draw_figure(figure, "svg"))


def texts(figure):
    return [element.text for element in svg(figure).iterfind(".//{*}text")]


def group(need, members):
    return Block("", need, [Block(member) if isinstance(member, str) else member for member in members])


@pytest.mark.parametrize(("figure", "times"), list(zip(every_kind(AWKWARD), [9, 3, 4, 2], strict=True)))
def test_names_stay_plain_text(figure, times):
    assert texts(figure).count(AWKWARD) == times


def test_control_characters_and_missing_letters_do_no_harm(recwarn):
    assert "a?b 泵" in texts(Bars("t", "v", [("a\x00b 泵", Measure(1))]))
    assert not recwarn.list


def test_another_process_with_other_settings_draws_the_same_bytes():
    script = (
        "import sys; from rmtools.report.figures import *; from rmtools.report.plots import draw_figure\n"
        f"sys.stdout.buffer.write(b''.join(draw_figure({every_kind('a')[0]!r}, f) for f in ('svg', 'png')))\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    theirs = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "red"}):
        assert b"".join(draw_figure(every_kind("a")[0], kind) for kind in ("svg", "png")) == theirs
        assert matplotlib.rcParams["font.size"] == 30


def test_a_png_shows_bars_in_proportion():
    pixels = imread(io.BytesIO(draw_figure(Bars("t", "v", [("a", Measure(4)), ("b", Measure(1))]), "png")))
    blue = (pixels[..., 2] - pixels[..., 0] > 0.4).sum(axis=1)
    lengths = blue[blue > 0]
    assert lengths[5] / lengths[-5] == pytest.approx(4, rel=0.03)


def test_ticks_near_one_give_their_digits():
    assert "0.9999999998" in texts(Chart("t", "x", "y", [Series("", [0, 1], [1, 1 - 1e-9])]))


def test_a_short_logarithmic_axis_has_several_labels():
    labels = texts(Chart("t", "x", "y", [Series("", [0, 1], [0.8, 0.03])], log_y=True))
    assert {"0.05", "0.1", "0.2", "0.5"} <= set(labels)


def test_a_logarithmic_axis_has_plain_powers_of_ten():
    assert "1e-06" in texts(Chart("t", "x", "y", [Series("", [0, 1, 2], [1e-3, 1e-7, 0])], log_y=True))


def test_long_lists_say_what_they_leave_out_and_long_series_stay_small():
    assert "t (first 20 of 500)" in texts(Bars("t", "v", [(str(n), Measure(n)) for n in range(500)]))
    x = range(50_000)
    assert len(draw_figure(Chart("t", "x", "y", [Series("", x, x, x, x, "points")]), "svg")) < 100_000


@pytest.mark.parametrize(
    "figure",
    [
        Chart("t", "x", "y", []),
        Chart("t", "x", "y", [Series("", [0, 1, 2], [math.nan, math.inf, 1e308])], log_y=True),
        Bars("t", "v", []),
        Contour("t", "x", "y", "z", [1], [1], [[math.nan]]),
    ],
)
def test_an_empty_figure_says_so(figure):
    assert "nothing to show" in texts(figure)


def test_a_target_outside_a_flat_map_is_named():
    flat = Contour("t", "x", "y", "z", [1, 2], [1], [[3, 3]], target=5)
    assert "target: 5 (not crossed on this map)" in texts(flat)


def test_a_small_diagram_shows_every_unit_and_what_its_groups_need():
    root = group(3, ["valve", group(2, ["p.1", "p.2", "p.3"]), Block("standby", 1, [Block("a"), Block("b")])])
    expected = ["t", "valve", "2 of 3", "p.1", "p.2", "p.3", "1 of 2, standby", "a", "b"]
    assert texts(BlockDiagram("t", root)) == expected


def test_like_blocks_are_counted_instead_of_drawn():
    root = group(1000, [group(3, [f"b{block}.{unit}" for unit in range(5)]) for block in range(1000)])
    shown = texts(BlockDiagram("t", root))
    assert {"b0.0", "998 more", "b999.4"} <= set(shown)


@pytest.mark.parametrize("need", [1, 5000])
def test_thousands_of_unlike_units_fit_a_page_and_are_all_accounted_for(need):
    names = ["".join(letters) for letters in itertools.product("abcdefghij", repeat=4)][:5000]
    figure = BlockDiagram("t", group(need, names))
    _, _, width, height = map(float, svg(figure).get("viewBox").split())
    shown = texts(figure)
    (left_out,) = (int(match[1].replace(",", "")) for text in shown if (match := re.match("(.*) more", text)))
    assert max(width, height) < 900
    assert len(set(shown) & set(names)) + left_out == 5000


def random_block(draw, depth):
    if not depth or draw.random() < 0.25:
        return Block("x" * draw.randint(1, 20))
    members = [random_block(draw, depth - 1) for _ in range(draw.randint(2, 4))]
    return Block("", draw.randint(1, len(members)), members)


@pytest.mark.parametrize("seed", range(20))
def test_boxes_never_overlap_and_each_is_wired_at_both_ends(seed):
    root = group(2, [random_block(random.Random(seed), 3), "end"])
    layout = lay_out(next(sketches(root)), 300, lambda text: 5 * len(text))
    placed = list(layout.walk(0, 0))
    boxes = [(x, y, x + part.width, y + part.height) for (x, y), part in placed if not part.parts]
    ends = [(x + dx, y + dy) for (x, y), part in placed for wire in part.wires for dx, dy in wire]
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]
    for left, top, right, bottom in boxes:
        assert right <= layout.width + 1e-9
        assert bottom <= layout.height + 1e-9
        assert all(any(math.dist((x, (top + bottom) / 2), end) < 1e-6 for end in ends) for x in (left, right))
