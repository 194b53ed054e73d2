"""What a snapshot of the tallies and a run's journal say, for the listing and the tables alike."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rmtools.slam.kernel.records import unpack
from rmtools.slam.kernel.state import NONE, Duty, Tally
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.block import Block, Snapshot
from rmtools.slam.wiring import node_title


class Reading(NamedTuple):
    """NaN stands for what nothing was seen of."""

    mean: float
    sd: float
    least: float
    most: float
    weight: float
    """The time covered, or the number of observations."""
    current: float
    counted: int
    """Completions of an activity, or balks at a file."""
    cells: list[tuple[float, float]]
    """Each histogram cell's upper limit and content."""


def readings(snapshot: Snapshot) -> list[Reading]:
    """Return what each tally of a snapshot says."""
    return [_reading(tally, snapshot) for tally in unpack(Tally, snapshot.tallies)]


def _reading(tally: Tally, snapshot: Snapshot) -> Reading:
    mean = sd = least = most = math.nan
    if tally.weight:
        mean, least, most = tally.total / tally.weight, tally.least, tally.most
        freedom = tally.weight - (not tally.timed)
        spread = max(tally.squares - tally.total * mean, 0.0) if least < most else 0.0
        sd = math.sqrt(spread / freedom) if freedom else math.nan
    cells = []
    if tally.cells:
        limits = [*(tally.low + cell * tally.width for cell in range(tally.cells - 1)), math.inf]
        contents = snapshot.cells[tally.first_cell : tally.first_cell + tally.cells].tolist()
        cells = list(zip(limits, contents, strict=True))
    return Reading(mean, sd, least, most, tally.weight, tally.value, int(tally.count), cells)


def samples(program: Program, block: Block) -> list[list[tuple[float, ...]]]:
    """Return each plot's rows: the time, then each curve's value."""
    by_curve: dict[int, list[tuple[float, float]]] = {}
    for entry in block.entries():
        if entry.duty == Duty.SAMPLE:
            by_curve.setdefault(entry.subject, []).append((entry.time, entry.value))
    plots = []
    for monitor in program.monitors[: len(program.net.plots)]:
        curves = (by_curve.get(link, []) for link in range(monitor.first_link, monitor.end_link))
        plots.append([(row[0][0], *(value for _, value in row)) for row in zip(*curves, strict=False)])
    return plots


class Arrival(NamedTuple):
    """One line of a trace."""

    time: float
    node: str
    kind: str
    entity: int
    activity: int | None
    """The number of the activity that brought it."""
    values: dict[str, float]


def arrivals(program: Program, block: Block) -> Iterator[Arrival]:
    """Yield the lines of a run's trace."""
    net = program.net
    shown = net.trace.values if net.trace else []
    numbers = {subject.tally: subject.number for subject in program.statistics.activities.values()}
    entries = block.entries()
    for place, entry in enumerate(entries):
        if entry.duty == Duty.ARRIVAL:
            node, row = net.nodes[entry.subject], int(entry.value)
            activity = None if row == NONE else numbers.get(program.activities[row].tally)
            values = dict(
                zip(shown, (line.value for line in entries[place + 1 : place + 1 + len(shown)]), strict=False)
            )
            kind = {"wait": "await", "collect": "colct"}.get(node.kind, node.kind)
            yield Arrival(entry.time, node_title(entry.subject, node), kind, entry.serial, activity, values)
