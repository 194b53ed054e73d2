"""The lines that SIM3's print switches ask for, mission by mission, sorted into their phases.

As in the original, they follow a mission only as far as its abort.
"""

import math
from collections.abc import Iterable

from rmtools.fortran.printer import format_records
from rmtools.sim3.deck.layouts import PRINT_SWITCHES
from rmtools.sim3.deck.writer import CardForm
from rmtools.sim3.kernel.state import Event
from rmtools.sim3.simulation.history import Happening, History
from rmtools.system.mission import Mission
from rmtools.system.schema import Listing

MOST_LINES = 500_000
_PER_ROW = 10


def switches_on(listing: Listing) -> list[str]:
    return [name for name in ("abort_messages", *PRINT_SWITCHES) if getattr(listing, name)]


def telling_event(listing: Listing) -> Event:
    """A mission without this event prints nothing."""
    if listing.events or listing.internal_tables:
        return Event.PHASE_STARTS
    return Event.GOES_DOWN if listing.outages or listing.states_at_phase_end else Event.ABORTS


class Messages:
    def __init__(self, mission: Mission, form: CardForm) -> None:
        self.switches, self.equipment = mission.system.listing, form.equipment
        self.legs = list(mission.legs())
        self.watches = [watch for step in mission.steps for watch in step.watches]
        self.in_use = [mission.logic.beneath([step.root]) for step in mission.steps]
        self.by_number = sorted(range(len(self.equipment)), key=self.equipment.__getitem__)
        self.records: list[list[str]] = [[] for _ in self.legs]
        self.lines = 0
        self.stopped_at: int | None = None
        """The first mission whose lines are not all here."""

    def add_all(self, histories: Iterable[History]) -> None:
        for happenings, is_complete in histories:
            _Replay(self, happenings).play()
            if not is_complete or self.lines > MOST_LINES:
                self.stopped_at = happenings[0].run + 1
                return


class _Replay:
    """One mission. As in the original, the time of a unit's next event is negative while it is down."""

    def __init__(self, messages: Messages, happenings: list[Happening]) -> None:
        self.messages, self.switches, self.happenings = messages, messages.switches, happenings
        self.run = happenings[0].run + 1
        self.phase = 1
        self.down_since: float | None = None
        self.outages: list[float] = []
        # A failure that would come after the mission's end is never drawn.
        self.next_events = [math.inf] * len(messages.equipment)
        self.next_failures: dict[int, float] = {}
        for place in reversed(range(len(happenings))):
            _, time, event, unit, _ = happenings[place]
            if event == Event.FAILS:
                self.next_events[unit] = time + self.switches.start_time
            elif event in (Event.IS_REPAIRED, Event.IS_RENEWED):
                self.next_failures[place], self.next_events[unit] = self.next_events[unit], math.inf

    def write(self, statement: str, *values: object) -> None:
        records = format_records(statement, *values)
        self.messages.records[self.phase - 1] += records
        self.messages.lines += len(records)

    def play(self) -> None:
        for place, (_, time, event, subject, value) in enumerate(self.happenings):
            now = time + self.switches.start_time
            if event == Event.PHASE_STARTS:
                self.phase, self.down_since, self.outages = subject + 1, None, []
            elif event == Event.REPAIR_STARTS:
                self.next_events[subject] = -(now + value)
                self.event(subject, now, now)
            elif place in self.next_failures:
                self.next_events[subject] = self.next_failures[place]
                if event == Event.IS_REPAIRED:
                    self.event(subject, now, -now)
            elif event in (Event.GOES_DOWN, Event.COMES_UP):
                self.system_flips(subject, now)
            elif event == Event.PHASE_ENDS:
                self.phase_ends(now)
            elif event == Event.ABORTS:
                self.abort(subject, now, int(value))
                return
            if self.messages.lines > MOST_LINES:
                return

    def event(self, unit: int, now: float, signed_time: float) -> None:
        numbers = self.messages.equipment
        if self.switches.events:
            self.write("I20, F10.3, 5X, 'MISSION', I10", numbers[unit], signed_time, self.run)
        if self.switches.internal_tables:
            pairs = (
                part for one in self.messages.by_number for part in (numbers[one], self.next_events[one])
            )
            self.write("1X, F10.4 / (I9, F11.4)", now, *pairs)

    def system_flips(self, watch: int, now: float) -> None:
        if self.messages.watches[watch] is not self.messages.legs[self.phase - 1].step.watches[-1]:
            return
        if self.down_since is None:
            self.down_since = now
        else:
            self.outage(self.down_since, now)
            self.outages.append(now - self.down_since)
            self.down_since = None

    def outage(self, start: float, end: float) -> None:
        if self.switches.outages:
            statement = "' PHASE', I5, ' SYSTEM DOWN AT', F12.4, ' UNTIL', F12.4, "
            statement += "' FOR', F10.4, ' HRS IN MISSION', I9"
            self.write(statement, self.phase, start, end, end - start, self.run)

    def phase_ends(self, now: float) -> None:
        if self.down_since is not None:
            self.outage(self.down_since, now)
            if self.switches.outages or self.switches.states_at_phase_end:
                statement = (
                    "' SYSTEM IS DOWN AT THE END OF PHASE', I5, ' AFTER', F10.4, ' HRS IN MISSION', I9"
                )
                self.write(statement, self.phase, now - self.down_since, self.run)
            if self.switches.states_at_phase_end:
                self.state_table()
        self.total_downtime()

    def total_downtime(self) -> None:
        if self.switches.outages and any(self.outages):
            threshold = self.switches.long_outage
            self.write(
                "' PHASE', I5, ' TOTAL SYS DOWNTIME IN MISSION', I9, ' WAS', E14.4, ' HRS' /"
                "10X, 'SYS DOWNS .GT.', F6.0, ' HRS WAS', F10.4, ' HRS'",
                *(self.phase, self.run, sum(self.outages)),
                *(threshold, sum(length for length in self.outages if length > threshold)),
            )

    def abort(self, number: int, now: float, criterion: int) -> None:
        if self.switches.abort_messages:
            watch = self.messages.watches[number]
            self.write(
                "' PHASE', I5, ' MISSION', I9, ' ABORTED AT', F12.4, "
                "' BECAUSE ', A8, ' EXCEEDED T', I1, '=', F10.4",
                *(self.phase, self.run, now, watch.name, criterion, watch.limits[criterion - 1]),
            )
            for unit in self.messages.by_number:
                if self.next_events[unit] < 0:
                    statement = "17X, 'EQUIPMENT', I5, ' DOWN IT WILL COME UP AT', F10.4"
                    self.write(statement, self.messages.equipment[unit], -self.next_events[unit])
        if self.switches.states_at_abort:
            self.state_table()
        self.total_downtime()

    def state_table(self) -> None:
        """Ten equipment to a row, with an X under each that is not in this phase's diagram."""
        self.write(
            "' PHASE ENDS AT', F12.3 /"
            "40X, 'TABLE OF EQUIPMENT STATES AND TIME OF NEXT EVENT' / '  NO ', 10I12 /",
            self.messages.legs[self.phase - 1].end + self.switches.start_time,
            *range(_PER_ROW),
        )
        rows: dict[int, dict[int, int]] = {}
        for unit in self.messages.by_number:
            row, place = divmod(self.messages.equipment[unit], _PER_ROW)
            rows.setdefault(row, {})[place] = unit
        for row, placed in rows.items():
            units = [placed.get(place) for place in range(_PER_ROW)]
            times = [None if unit is None else self.next_events[unit] for unit in units]
            idle = [unit is not None and unit not in self.messages.in_use[self.phase - 1] for unit in units]
            self.write("1X, I4, 10(2X, F10.2)", row * _PER_ROW, *times)
            self.write("5X, 10(11X, A1)", *("X" if mark else "" for mark in idle))
