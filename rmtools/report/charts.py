"""Figures with axes: curves, ranked bars and contour maps."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from rmtools.report.figures import Bars, Chart, Contour, Series, Tornado
from rmtools.report.numbers import format_measure, format_number, shortened
from rmtools.report.plot_style import COLOURS, HEIGHT, INK, MUTED, WIDTH, PlainNumbers, wrapped
from rmtools.stochastic.arrays import Floats

_MOST_BARS = 20
_MOST_MARKS = 40
_MOST_DOTS = 15
"""A line through no more points shows where they are."""
_MOST_IN_LEGEND = 24
_MOST_VECTORS = 2000
"""A longer series goes into an SVG file as pixels, to keep the file small."""
_LEGEND_CHARACTERS = 78
_DASHES = ("-", "--", ":", "-.")
_STEPS = (1, 2, 2.5, 5, 10)
_MARKERS = "osD^vPX"
# Past this an axis overflows in working out its ticks.
_LARGEST = 1e150


def draw_chart(canvas: Canvas, chart: Chart) -> None:
    """Draw curves, with their bands and a legend."""
    axes = _axes(canvas, chart.title, HEIGHT)
    is_log = chart.log_y and any((_finite(series.y) > 0).any() for series in chart.series)
    if is_log:
        axes.set_yscale("log", nonpositive="mask")
    handles = _draw_series(axes, chart.series)
    keys = [
        (handle, series.name) for handle, series in zip(handles, chart.series, strict=True) if series.name
    ]
    keys = keys[:_MOST_IN_LEGEND] if len(chart.series) > 1 else []
    if 0 < len(chart.marks) <= _MOST_MARKS:
        rules = [axes.axvline(x, color=MUTED, linewidth=0.7, dashes=(4, 3), zorder=1.5) for x in chart.marks]
        keys += [(rules[0], chart.marks_name)] if chart.marks_name else []
    _scale(axes.xaxis, chart.x_label, _joined([series.x for series in chart.series]))
    heights = _joined([part for s in chart.series for part in (s.y, s.low, s.high) if part is not None])
    _scale(axes.yaxis, chart.y_label, heights)
    if not len(heights):
        _say_empty(axes)
    elif is_log:
        _label_powers(axes, _joined([series.y for series in chart.series]))
    elif not any(series.style == "stacked" for series in chart.series):
        _keep_within_shares(axes, heights)
    if keys:
        _add_legend(canvas, keys)


def _add_legend(canvas: Canvas, keys: list[tuple[Any, str]]) -> None:
    """Put the legend under the axes, where it covers nothing. The figure grows to hold it."""
    names = [shortened(name, 60) for _, name in keys]
    widths = [len(name) + 8 for name in names]
    columns = len(names) if sum(widths) <= _LEGEND_CHARACTERS else _LEGEND_CHARACTERS // max(widths)
    canvas.set_figheight(canvas.get_figheight() + 0.2 * math.ceil(len(names) / columns))
    handles = [handle for handle, _ in keys]
    canvas.legend(handles, names, loc="outside lower center", ncols=columns, columnspacing=1.4)


def _draw_series(axes: Axes, all_series: Sequence[Series]) -> list[Any]:
    """Draw the series, and return what stands for each in the legend."""
    handles: list[Any] = []
    floor: Floats | float = 0.0
    markers = itertools.cycle(_MARKERS)
    for index, series in enumerate(all_series):
        x, y = _finite(series.x), _finite(series.y)
        round_, colour = divmod(index, len(COLOURS))
        look: dict[str, Any] = {"color": COLOURS[colour], "rasterized": len(x) > _MOST_VECTORS}
        if series.style == "stacked":
            bottom, floor = floor, floor + np.nan_to_num(y)
            handles.append(
                axes.fill_between(x, bottom, floor, linewidth=0, alpha=0.85 / (1 + round_), **look)
            )
            axes.collections[-1].sticky_edges.y.append(0)
        elif series.style == "columns":
            handles.append(_draw_columns(axes, x, y, look))
        elif series.style == "points" or len(x) == 1:
            handles += axes.plot(x, y, next(markers), zorder=3, **_marker_look(len(x)), **look)
        else:
            # A solid line would hide one that runs under it all the way.
            hidden = sum(_coincide(series, other) for other in all_series[max(index - 3, 0) : index])
            dots = "." if series.style == "line" and 2 < len(x) <= _MOST_DOTS else ""
            steps = "steps-post" if series.style == "steps" else "default"
            handles += axes.plot(
                x, y, dots + _DASHES[(round_ + hidden) % len(_DASHES)], drawstyle=steps, **look
            )
        if series.low is not None and series.high is not None:
            _draw_intervals(axes, series.style, (x, _finite(series.low), _finite(series.high)), look)
    return handles


def _marker_look(points: int) -> dict[str, Any]:
    """Single points, such as rival policies, are large and hollow, so that they show through one another."""
    if points < 4:
        return {"markersize": 8, "markerfacecolor": "none", "markeredgewidth": 1.6}
    return {"markersize": 4.5 if points < 200 else 2, "markeredgewidth": 0}


def _coincide(first: Series, second: Series) -> bool:
    pairs = [(_finite(first.x), _finite(second.x)), (_finite(first.y), _finite(second.y))]
    return all(len(a) == len(b) > 0 and np.abs(a - b).max() <= np.ptp(a) / 30 for a, b in pairs)


def _draw_intervals(
    axes: Axes, style: str, ranges: tuple[Floats, Floats, Floats], look: dict[str, Any]
) -> None:
    if style in ("line", "steps") and len(ranges[0]) > 1:
        axes.fill_between(*ranges, step="post" if style == "steps" else None, alpha=0.2, linewidth=0, **look)
    else:
        axes.vlines(*ranges, linewidth=1.2, **look).set_color(INK if style == "columns" else look["color"])


def _draw_columns(axes: Axes, x: Floats, y: Floats, look: dict[str, Any]) -> Any:
    gaps = np.diff(np.unique(x[~np.isnan(x)]))
    if 0 < len(x) <= 200:
        return axes.bar(x, np.nan_to_num(y), 0.88 * gaps.min() if len(gaps) else 0.8, alpha=0.85, **look)
    return axes.fill_between(x, y, step="mid", linewidth=0, alpha=0.85, **look)


def _label_powers(axes: Axes, values: Floats) -> None:
    low, high = axes.get_ylim()
    # A curve that starts from 0, or a band that reaches it, would stretch the axis over its rounding noise.
    low = max(low, float(np.quantile(values[values > 0], 0.03, method="lower")) / 3)
    axes.set_ylim(low, high)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(NullFormatter())
    if high < 20 * low:
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=_STEPS))
    elif high < 200 * low:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))


def _keep_within_shares(axes: Axes, heights: Floats) -> None:
    """The axis of a probability should not run on to 1.02, or below 0."""
    low, high = axes.get_ylim()
    margin = (high - low) / 50
    if 0 < np.ptp(heights) < 1e-11 * np.abs(heights).max():
        # The curve is flat but for rounding, which the axis must not magnify.
        axes.set_ylim(*sorted([heights[0] * 0.95, heights[0] * 1.05]))
    elif heights.min() >= 0 and heights.max() <= 1:
        axes.set_ylim(max(low, -margin), min(high, 1 + margin))


def draw_bars(canvas: Canvas, bars: Bars) -> None:
    """Draw ranked bars, with whiskers for their intervals."""
    shown = bars.bars[:_MOST_BARS]
    cut = f" (first {len(shown)} of {len(bars.bars):,})" if len(shown) < len(bars.bars) else ""
    axes = _axes(canvas, bars.title + cut, 1.15 + 0.23 * max(len(shown), 2))
    if not shown:
        _say_empty(axes)
        return
    rows, measures = np.arange(len(shown)), [measure for _, measure in shown]
    values = _finite([measure.value for measure in measures])
    low = _finite([np.nan if measure.low is None else measure.low for measure in measures])
    high = _finite([np.nan if measure.high is None else measure.high for measure in measures])
    axes.barh(
        rows, np.nan_to_num(values), 0.68, color=[COLOURS[int(value < 0)] for value in values], alpha=0.8
    )
    axes.hlines(rows, low, high, color=INK, linewidth=1.2)
    _name_rows(axes, [name for name, _ in shown])
    axes.axvline(0, color=MUTED, linewidth=0.8)
    for row, measure in enumerate(measures):
        text = format_number(measure.value, 3) if measure.low is None else format_measure(measure)[0]
        place = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
        axes.annotate(text, (1, row), (6, 0), va="center", **place)  # type: ignore[arg-type]
    _scale(axes.xaxis, "", _joined([values, low, high]), ticks=6)
    axes.set_xlabel(wrapped(bars.value_label, 48))


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.set_yticks(range(len(names)), [shortened(name, 36) for name in names], color=INK)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(visible=False, axis="y")
    axes.spines["left"].set_visible(False)


def draw_tornado(canvas: Canvas, tornado: Tornado) -> None:
    """Draw a bar to each side of the centre for each input."""
    shown = tornado.swings[:_MOST_BARS]
    axes = _axes(canvas, tornado.title, 1.15 + 0.23 * max(len(shown), 2))
    axes.use_sticky_edges = False
    ends = _finite([swing[1:] for swing in shown]).reshape(-1, 2).T
    handles = [
        axes.barh(range(len(shown)), end - tornado.centre, 0.68, tornado.centre, color=colour, alpha=0.8)
        for end, colour in zip(ends, COLOURS[1::-1], strict=True)
    ]
    _name_rows(axes, [name for name, *_ in shown])
    axes.axvline(tornado.centre, color=INK, linewidth=0.8)
    _scale(axes.xaxis, tornado.value_label, _joined(list(ends)), ticks=5)
    _add_legend(canvas, list(zip(handles, tornado.end_names, strict=True)))


def draw_contour(canvas: Canvas, contour: Contour) -> None:
    """Draw a filled contour map, with the target's line."""
    axes = _axes(canvas, contour.title, HEIGHT + 0.3)
    axes.grid(visible=False)
    x, y, z = _finite(contour.x), _finite(contour.y), np.ma.masked_invalid(_finite(contour.z))
    _scale(axes.xaxis, contour.x_label, _joined([x]))
    _scale(axes.yaxis, contour.y_label, _joined([y]))
    if not z.count():
        _say_empty(axes)
        return
    varies = min(z.shape) > 1 and z.max() - z.min() > 1e-12 * abs(z).max()
    shading: ScalarMappable
    if varies:
        shading = axes.contourf(
            x, y, z, MaxNLocator(10, steps=_STEPS).tick_values(z.min(), z.max()), cmap="Blues"
        )
    else:
        across, up = np.meshgrid(x, y)
        shading = axes.scatter(across, up, 80, z, marker="s", cmap="Blues", edgecolors=MUTED)
    canvas.colorbar(shading, format=PlainNumbers(), label=wrapped(contour.z_label, 44))
    if contour.target is not None:
        name = f"target: {format_number(contour.target)}"
        if varies and z.min() < contour.target < z.max():
            axes.contour(x, y, z, [contour.target], colors=COLOURS[1], linewidths=2.2, linestyles="solid")
        else:
            name += " (not crossed on this map)"
        _add_legend(canvas, [(Line2D([], [], color=COLOURS[1], linewidth=2.2), name)])


def _axes(canvas: Canvas, title: str, height: float) -> Axes:
    title = wrapped(title, 56)
    canvas.set_size_inches(WIDTH, height + 0.18 * title.count("\n"))
    canvas.set_layout_engine("constrained")
    canvas.suptitle(title, x=0.015, ha="left")
    return canvas.add_subplot()


def _scale(axis: Axis, label: str, values: Floats, ticks: int = 7) -> None:
    across = axis.axis_name == "x"  # type: ignore[attr-defined]
    axis.set_label_text(wrapped(label, 70 if across else 42))
    if axis.get_scale() == "linear":
        largest = np.abs(values).max(initial=0)
        whole = largest > 1 and bool((values == np.rint(values)).all())
        # Long numbers side by side would run into one another.
        fewer = across and (largest >= 1e6 or largest < 1e-3)
        axis.set_major_locator(MaxNLocator(ticks - 2 * fewer, steps=_STEPS, integer=whole))
        axis.set_major_formatter(PlainNumbers())


def _say_empty(axes: Axes) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, "nothing to show", color=MUTED, ha="center", transform=axes.transAxes)


def _finite(values: Sequence[float] | Sequence[Sequence[float]] | Floats) -> Floats:
    """Whatever cannot be drawn becomes NaN, which leaves a gap."""
    array = np.asarray(values, float)
    return np.where(np.abs(array) < _LARGEST, array, np.nan)


def _joined(parts: Sequence[Sequence[float] | Floats]) -> Floats:
    """Return all the values that can be drawn."""
    values = np.concatenate([np.empty(0), *map(_finite, parts)])
    return np.extract(~np.isnan(values), values)
