"""The print switches' messages, made by replaying the kernel's log of the first missions."""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rmtools.fortran.printer import Printer
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.kernel.state import NONE, Happening
from rmtools.tiger.listing import formats
from rmtools.tiger.results.measures import Deployment
from rmtools.tiger.simulation.patterns import fleet_patterns

MOST_MISSIONS = 1000
MOST_LINES = 200_000
_MOST_EVENTS = 500_000

Line = tuple[Any, ...]
"""A FORMAT statement and its values."""


def print_messages(page: Printer, deployment: Deployment, numbering: Numbering) -> None:
    """Print the messages that the model's switches ask for."""
    listing, simulation = deployment.model.listing, deployment.simulation
    if not any(getattr(listing, key) for key in layouts.SWITCHES.values() if key != "input"):
        return
    count = min(deployment.runs, MOST_MISSIONS, max(int(_MOST_EVENTS / simulation.events), 1))
    logs = defaultdict(list)
    for mission, *entry in simulation.log(deployment.stock, count):
        logs[mission].append(entry)
    replay = _Replay(deployment, numbering)
    lines = (line for mission in range(count) for line in replay.mission(mission + 1, logs[mission]))
    for line in itertools.islice(lines, MOST_LINES):
        page.write(*line)
    if next(lines, None) or count < deployment.runs:
        page.write(formats.MESSAGES_CUT)


class _Replay:
    """The missions' messages. Phases are the first aircraft's, and groups those of an event's aircraft."""

    def __init__(self, deployment: Deployment, numbering: Numbering) -> None:
        self.model, self.numbering = deployment.model, numbering
        self.show, airframe = self.model.listing, deployment.simulation.airframe
        self.kinds = airframe.kinds
        patterns, (first, *_) = fleet_patterns(self.model)
        flown = patterns[first.pattern].flown(first.offset, self.model.hours)
        self.edges, self.phase_types = flown.edges.tolist(), flown.phase_types.tolist()
        self.limits = [
            heading
            for one, numbered in zip(self.model.phase_types.values(), numbering.configurations, strict=True)
            for hours, heading in zip(one.downtime_limits, numbered.headings, strict=True)
            if hours is not None
        ]
        self.number = 0
        self.down: set[int] = set()
        self.coming: dict[int, list[float]] = {}
        """Each position's events still to come, the next last."""

    def mission(self, number: int, log: Sequence[Sequence[Any]]) -> Iterator[Line]:
        """Yield one mission's lines."""
        self.number, self.down, self.coming = number, set(), defaultdict(list)
        for time, happening, position in reversed(log):
            if happening in (Happening.PART_DOWN, Happening.PART_UP):
                self.coming[position].append(time)
        if self.show.missions:
            yield formats.MISSION, number
        previous, went_down = 0.0, None
        for time, happening, subject in log:
            if went_down is not None and self.show.phase_ends:
                yield from self._phase_ends(previous, time, went_down)
            if happening == Happening.SYSTEM_DOWN:
                went_down = time
            elif happening == Happening.SYSTEM_UP:
                yield from self._outage(went_down or 0.0, time)
                went_down = None
            elif happening == Happening.ABORT:
                yield from self._abort(time, subject)
            else:
                yield from self._event(previous, time, subject)
            previous = time

    def _phase(self, time: float) -> tuple[int, int]:
        """Return the type of the phase at this time, and its place in the mission."""
        sequence = min(bisect.bisect_right(self.edges, time), len(self.phase_types))
        return self.phase_types[sequence - 1] + 1, sequence

    def _phase_ends(self, start: float, end: float, went_down: float) -> Iterator[Line]:
        for edge in range(bisect.bisect_right(self.edges, start), bisect.bisect_right(self.edges, end)):
            duration = self.edges[edge] - max(went_down, self.edges[edge - 1])
            yield formats.DOWN_AT_PHASE_END, self.phase_types[edge - 1] + 1, duration, self.number

    def _outage(self, start: float, end: float) -> Iterator[Line]:
        if self.show.outages and end > start:
            yield formats.OUTAGE, self._phase(start)[0], start, end - start, self.number

    def _abort(self, time: float, limit: int) -> Iterator[Line]:
        phase_type, sequence = self._phase(time)
        system = self.numbering.configurations[phase_type - 1].headings[0]
        name, _, hours = (
            system._replace(allowable_downtime=self.model.allowable_downtime)
            if limit == NONE
            else self.limits[limit]
        )
        if self.show.aborts:
            statement = formats.MISSION_ABORT if limit == NONE else formats.PHASE_ABORT
            yield statement, phase_type, sequence, self.number, time, name or "SYST", hours
        for position in (
            sorted(self.down, key=self.numbering.parts.__getitem__) if self.show.failed_parts else ()
        ):
            part, coming = self.numbering.parts[position], self.coming[position]
            if coming:
                yield formats.PART_DOWN, part, -coming[-1]
            else:
                yield formats.PART_STAYS_DOWN, part

    def _event(self, previous: float, time: float, position: int) -> Iterator[Line]:
        """Yield an event's lines. As in the original, the time at which a part comes up has a minus sign."""
        parts = self.numbering.parts
        if self.show.event_times:
            yield formats.CLOCK, previous
            for other in sorted(
                (other for other, coming in self.coming.items() if coming), key=parts.__getitem__
            ):
                due = self.coming[other][-1] * (-1 if other in self.down else 1)
                yield formats.NEXT_EVENT, parts[other], self.kinds[other % len(self.kinds)] + 1, due
        if self.show.events:
            signed = -time if position in self.down else time
            yield formats.EVENT, parts[position], signed, self.number
        self.coming[position].pop()
        self.down ^= {position}
        if self.show.groups or self.show.status:
            yield from self._states(time, position // len(self.kinds))

    def _states(self, time: float, aircraft: int) -> Iterator[Line]:
        headings, groups, _ = self.numbering.configurations[self._phase(time)[0] - 1]
        units = len(self.kinds)
        known = {self.numbering.parts[one % units]: False for one in self.down if one // units == aircraft}

        def is_up(number: int) -> bool:
            if number not in known and number in groups:
                known[number] = sum(map(is_up, groups[number][1])) >= groups[number][0]
            return known.get(number, True)

        for number in groups if self.show.groups else ():
            yield formats.GROUP_STATE, number, 1.0 if is_up(number) else -1.0
        if self.show.status:
            states = (f"{name or group} {'UP' if is_up(group) else 'DOWN'}" for name, group, _ in headings)
            yield formats.SYSTEM_STATE, time, "  ".join(states)
