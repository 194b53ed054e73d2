"""A block diagram at less and less detail, so that one of thousands of units still fits a page."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from rmtools.report.figures import Block

_DIGITS = re.compile(r"\d+")
_DEEPEST = 24
_MOST_ALIKE_ABREAST = 8


@dataclass(frozen=True)
class Sketch:
    """A block diagram as it is drawn, with what does not fit left out."""

    form: Literal["unit", "gap", "closed", "series", "parallel"]
    """A gap stands for members that are left out, and a closed group for all of its own."""
    label: str = ""
    members: Sequence["Sketch"] = ()
    shape: str = ""
    """The same for blocks that differ only in the numbers in their names."""
    rule: str = ""
    """What a group needs, in words."""

    @property
    def size(self) -> int:
        """The number of boxes."""
        return sum(member.size for member in self.members) or 1


class Detail(NamedTuple):
    """How much of a diagram is drawn."""

    alike: int
    """The longest run of like members that is drawn in full; side by side, never more than a few."""
    members: int
    depth: int


_DETAILS = (
    Detail(400, 400, _DEEPEST),
    Detail(8, 400, _DEEPEST),
    Detail(3, 400, _DEEPEST),
    *(Detail(3, members, 8) for members in (60, 30, 16, 10)),
    *(Detail(3, members, depth) for depth in (5, 4, 3, 2, 1) for members in (30, 10, 5)),
)


def sketches(root: Block) -> Iterator[Sketch]:
    """The fullest comes first, and the last is small whatever the diagram."""
    whole = _sketch(root, _DEEPEST + 1)
    return (_condensed(whole, detail) for detail in _DETAILS)


def _sketch(block: Block, depth: int) -> Sketch:
    while len(block.members) == 1 and not block.label:
        block = block.members[0]
    count = len(block.members)
    if not count:
        return Sketch("unit", block.label, shape=_DIGITS.sub("#", block.label))
    in_series = block.need >= count
    rule = f"{count:,} in series" if in_series else f"{block.need:,} of {count:,}"
    members: list[Sketch] = []
    for member in (_sketch(member, depth - 1) for member in block.members) if depth else ():
        joins = in_series and member.form == "series" and not member.label and member.members
        members += member.members if joins else [member]
    # Plain series and parallel groups speak for themselves.
    caption = [rule] if not in_series and (block.need > 1 or block.label) else []
    label = ", ".join([*caption, *filter(None, [block.label])])
    shape = f"{rule}({','.join(shape for shape, _ in itertools.groupby(m.shape for m in members))})"
    return Sketch("series" if in_series else "parallel", label, members, shape, rule)


def _condensed(sketch: Sketch, detail: Detail) -> Sketch:
    if sketch.form == "unit":
        return sketch
    if not detail.depth:
        first = sketch
        while first.members:
            first = first.members[0]
        return Sketch("closed", f"{sketch.rule}: {first.label}, ..." if first.form == "unit" else sketch.rule)
    runs = [list(run) for _, run in itertools.groupby(sketch.members, lambda member: member.shape)]
    # A number stands for so many members left out.
    shown: list[Sketch | int] = []
    alike = min(detail.alike, _MOST_ALIKE_ABREAST) if sketch.form == "parallel" else detail.alike
    for run in runs:
        shown += run if len(run) <= alike else [run[0], len(run) - 2, run[-1]]
    if len(shown) > detail.members:
        kept = detail.members - 2 - isinstance(shown[detail.members - 3], int)
        shown[kept:-1] = [sum(each if isinstance(each, int) else 1 for each in shown[kept:-1])]
    inner = detail._replace(depth=detail.depth - 1)
    members = [Sketch("gap", f"{m:,} more") if isinstance(m, int) else _condensed(m, inner) for m in shown]
    counted = sketch.form == "parallel" and len(members) < len(sketch.members)
    return replace(sketch, members=members, label=sketch.label or (sketch.rule if counted else ""))
