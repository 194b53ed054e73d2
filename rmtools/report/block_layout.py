"""Where the boxes and wires of a block diagram go, in points from the top left."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from rmtools.report.block_sketch import Sketch

BOX_HEIGHT = 19.0
_PADDING = 6.0
_LEAD = 8.0
"""The wire on each side of a member."""
_SPACING = 6.0
_CAPTION_HEIGHT = 13.0

Point = tuple[float, float]


@dataclass
class Layout:
    """A block whose wire comes in at height `entry` on the left, and leaves at `exit` on the right."""

    sketch: Sketch | None = None
    width: float = 0.0
    height: float = 0.0
    entry: float = 0.0
    exit: float = 0.0
    wires: list[list[Point]] = field(default_factory=list)
    parts: list[tuple[Point, "Layout"]] = field(default_factory=list)

    def walk(self, left: float, top: float) -> Iterator[tuple[Point, "Layout"]]:
        """This block and all inside it, each with its corner."""
        yield (left, top), self
        for (x, y), part in self.parts:
            yield from part.walk(left + x, top + y)


def lay_out(sketch: Sketch, room: float, text_width: Callable[[str], float]) -> Layout:
    """A series wider than the room goes on in another row."""
    if not sketch.members:
        width = max(text_width(sketch.label) + 2 * _PADDING, 2 * BOX_HEIGHT)
        return Layout(sketch, width, BOX_HEIGHT, BOX_HEIGHT / 2, BOX_HEIGHT / 2)
    members = [lay_out(member, room - 4 * _LEAD, text_width) for member in sketch.members]
    top, least_width = (_CAPTION_HEIGHT, text_width(sketch.label)) if sketch.label else (0.0, 0.0)
    if sketch.form == "parallel":
        layout = _side_by_side(members, top, least_width)
    else:
        layout = _in_rows([_in_line(row) for row in _rows(members, room)], top, least_width)
    layout.sketch = sketch
    return layout


def _side_by_side(members: list[Layout], top: float, least_width: float) -> Layout:
    inner = max(least_width - 2 * _LEAD, *(member.width for member in members))
    layout = Layout(width=inner + 2 * _LEAD)
    entries, exits = [], []
    for member in members:
        if member.sketch and not member.parts:
            # Boxes above one another read best at one width, unless a much wider group sets it.
            member.width = max(other.width for other in members if not other.parts)
        left = (layout.width - member.width) / 2
        entries.append(top + member.entry)
        exits.append(top + member.exit)
        layout.parts.append(((left, top), member))
        layout.wires.append([(0, entries[-1]), (left, entries[-1])])
        layout.wires.append([(left + member.width, exits[-1]), (layout.width, exits[-1])])
        top += member.height + _SPACING
    layout.wires += [
        [(0, entries[0]), (0, entries[-1])],
        [(layout.width, exits[0]), (layout.width, exits[-1])],
    ]
    layout.height = top - _SPACING
    layout.entry, layout.exit = (entries[0] + entries[-1]) / 2, (exits[0] + exits[-1]) / 2
    return layout


def _rows(members: list[Layout], room: float) -> list[list[Layout]]:
    rows: list[list[Layout]] = [[]]
    used = 0.0
    for member in members:
        if rows[-1] and used + member.width > room:
            rows.append([])
            used = 0.0
        rows[-1].append(member)
        used += member.width + 2 * _LEAD
    return rows


def _in_line(members: list[Layout]) -> Layout:
    """Lay members out in series, each coming in at the height at which the last one left."""
    tops, level = [], 0.0
    for member in members:
        tops.append(level - member.entry)
        level += member.exit - member.entry
    highest, left = min(tops), 0.0
    layout = Layout(entry=-highest, exit=level - highest)
    for member, top in zip(members, tops, strict=True):
        if left:
            height = top - highest + member.entry
            layout.wires.append([(left - 2 * _LEAD, height), (left, height)])
        layout.parts.append(((left, top - highest), member))
        layout.height = max(layout.height, top - highest + member.height)
        left += member.width + 2 * _LEAD
    layout.width = left - 2 * _LEAD
    return layout


def _in_rows(rows: list[Layout], top: float, least_width: float) -> Layout:
    """A wire runs back from the end of each row to the start of the next."""
    margin = 2 * _LEAD if len(rows) > 1 else 0.0
    layout = Layout(
        width=max(least_width, *(row.width + 2 * margin for row in rows)), entry=top + rows[0].entry
    )
    wire: list[Point] = [(0, layout.entry)]
    for row in rows:
        layout.wires.append([*wire, (wire[-1][0], top + row.entry), (margin, top + row.entry)])
        layout.parts.append(((margin, top), row))
        end, layout.exit, layout.height = margin + row.width, top + row.exit, top + row.height
        turn = layout.height + 2 * _SPACING
        wire = [(end, layout.exit), (end + _LEAD, layout.exit), (end + _LEAD, turn), (_LEAD, turn)]
        top = turn + 2 * _SPACING
    layout.wires.append([wire[0], (layout.width, layout.exit)])
    return layout
