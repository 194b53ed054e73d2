"""Pictures as plain data. Programs describe them, and only `report.plots` draws them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from rmtools.stochastic.estimates import Measure


@dataclass(frozen=True)
class Series:
    """One curve. With `low` and `high` it has a band, or error bars if it is drawn as points."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    low: Sequence[float] | None = None
    high: Sequence[float] | None = None
    style: Literal["line", "steps", "points", "columns", "stacked"] = "line"


@dataclass(frozen=True)
class Chart:
    """Curves over one pair of axes."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    marks: Sequence[float] = ()
    """Positions on the x axis to rule off, such as the ends of phases."""
    log_y: bool = False
    """For values that span many powers of ten. Those not above zero are left out."""
    marks_name: str = ""
    """What the legend calls a mark."""


@dataclass(frozen=True)
class Bars:
    """Labelled values, drawn from the top in the order given, with their intervals."""

    title: str
    value_label: str
    bars: Sequence[tuple[str, Measure]]


@dataclass(frozen=True)
class Tornado:
    """How far each uncertain input swings an answer from `centre`, the widest swing at the top."""

    title: str
    value_label: str
    centre: float
    swings: Sequence[tuple[str, float, float]]
    """Each input's name, and the answer where that input is low and where it is high."""
    end_names: tuple[str, str]
    """What the legend calls those two."""


@dataclass(frozen=True)
class Contour:
    """A map of one quantity over two others."""

    title: str
    x_label: str
    y_label: str
    z_label: str
    x: Sequence[float]
    y: Sequence[float]
    z: Sequence[Sequence[float]]
    """A row for each y."""
    target: float | None = None


@dataclass(frozen=True)
class Block:
    """A unit if it has no members, otherwise a group that needs some of them."""

    label: str = ""
    need: int = 0
    members: Sequence["Block"] = ()


@dataclass(frozen=True)
class BlockDiagram:
    """A reliability block diagram."""

    title: str
    root: Block


Figure = Chart | Bars | Tornado | Contour | BlockDiagram

_NEARLY_ONE = 0.999


def legible(chart: Chart) -> Chart:
    """Return the chart, or that of its complement if it shows a probability that stays close to 1.

    A small unreliability grows through several powers of ten, so it goes on a logarithmic axis.
    """
    heights = [y for series in chart.series for y in series.y if not math.isnan(y)]
    if not heights or not _NEARLY_ONE < min(heights) < 1 or max(heights) > 1:
        return chart

    def opposite(values: Sequence[float] | None) -> list[float] | None:
        return None if values is None else [1 - value for value in values]

    name = _negated(chart.y_label)
    is_named = name != chart.y_label
    return replace(
        chart,
        title=_negated(chart.title),
        y_label=name if is_named else f"1 \N{MINUS SIGN} {name}",
        series=[
            replace(each, y=[1 - y for y in each.y], low=opposite(each.high), high=opposite(each.low))
            for each in chart.series
        ],
        log_y="unreliability" in name,
    )


def _negated(text: str) -> str:
    def negate(word: re.Match[str]) -> str:
        return ("Un" if word[0].istitle() else "un") + word[0].lower()

    return re.sub(r"\b(reliability|availability)\b", negate, text, count=1, flags=re.IGNORECASE)
