"""The lines that SIM3's print switches ask for, mission by mission, sorted into their phases.

As in the original, they follow a mission only as far as its abort.
"""

import itertools
import math
import random
from typing import Any

import numpy as np

from rmtools.fortran.printer import format_records
from rmtools.fortran.statements import Statement
from rmtools.sim3.deck.entries import CardForm
from rmtools.sim3.kernel.state import Event
from rmtools.sim3.listing import formats
from rmtools.sim3.simulation.arrays import Plan
from rmtools.sim3.simulation.history import Happening, histories
from rmtools.system.mission import Mission

MOST_LINES = 500_000
_PER_ROW = 10


class Messages:
    """The records that the missions print, in a list for each phase."""

    def __init__(self, mission: Mission, form: CardForm) -> None:
        self.system, self.switches, self.equipment = mission.system, mission.system.listing, form.equipment
        self.legs = list(mission.legs())
        self.watches = [watch for step in mission.steps for watch in step.watches]
        self.in_use = [mission.logic.beneath([step.root]) for step in mission.steps]
        self.by_number = sorted(range(len(self.equipment)), key=self.equipment.__getitem__)
        self.listed_numbers = form.listed_numbers(self.system.rules)
        self.clock_offsets = [
            cards[0].fields()[3] - leg.start for cards, leg in zip(form.phases, self.legs, strict=True)
        ]
        """For each phase, how far the clock on its SYST card is ahead of the mission's."""
        self.failure_rates = [mission.failure_rate(owner, mission.steps[0]) for owner in mission.owners]
        self.tells_phase_ends = (
            self.system.rules == "legacy" or self.switches.outages or self.switches.states_at_phase_end
        ) and any(step.allows_downtime for step in mission.steps)
        self.records: list[list[str]] = [[] for _ in self.legs]
        self.lines = 0
        self.stopped_at: int | None = None
        """The first mission whose lines are not all here."""

    def replay(self, plan: Plan, runs: int) -> None:
        """Fly the missions again, and gather the lines of those that print any."""
        if not (self._telling_events() or self.tells_phase_ends):
            return
        # A table of states shows each unit's next failure, which may come after the abort.
        unstopped = plan.with_clock(stops_at_abort=False)
        for happenings, is_complete in histories(
            unstopped, self.system.stream_seed, range(runs), self._telling
        ):
            _Replay(self, happenings).play()
            if not is_complete or self.lines > MOST_LINES:
                self.stopped_at = happenings[0].run + 1
                return

    def _telling_events(self) -> list[Event]:
        switches = self.switches
        wanted = {
            Event.PHASE_STARTS: switches.events or switches.internal_tables,
            Event.GOES_DOWN: switches.outages,
            Event.ABORTS: switches.abort_messages or switches.states_at_abort,
        }
        return [event for event, is_wanted in wanted.items() if is_wanted]

    def _telling(self, log: Any) -> Any:
        """Return the indices of entries that mark a mission as one that may print something."""
        events = log["event"]
        found = np.flatnonzero(np.isin(events, self._telling_events()))
        if not self.tells_phase_ends:
            return found
        systems = np.cumsum([len(leg.step.watches) for leg in self.legs]) - 1
        flips = np.isin(events, (Event.GOES_DOWN, Event.COMES_UP)) & np.isin(log["subject"], systems)
        turns = np.flatnonzero(flips | (events == Event.PHASE_ENDS))
        ends_down = (events[turns[:-1]] == Event.GOES_DOWN) & (events[turns[1:]] == Event.PHASE_ENDS)
        return np.append(found, turns[1:][ends_down])


class _Replay:
    """One mission. As in the original, the time of a unit's next event is negative while it is down."""

    def __init__(self, messages: Messages, happenings: list[Happening]) -> None:
        self.messages, self.switches, self.happenings = messages, messages.switches, happenings
        self.run = happenings[0].run + 1
        self.phase = 1
        self.down_since: float | None = None
        self.outages: list[float] = []
        self.uniform = random.Random(f"{messages.system.stream_seed} {self.run}").random
        end = happenings[-1].time
        self.next_events = [self._failure_after(end, unit) for unit in range(len(messages.equipment))]
        self.next_failures: dict[int, float] = {}
        for place in reversed(range(len(happenings))):
            _, time, event, unit, _ = happenings[place]
            if event == Event.FAILS:
                self.next_events[unit] = time
            elif event in (Event.IS_REPAIRED, Event.IS_RENEWED):
                self.next_failures[place] = self.next_events[unit]
                self.next_events[unit] = self._failure_after(time, unit)

    def _failure_after(self, time: float, unit: int) -> float:
        """Draw when a unit would have failed, had its life not been cut short at this time.

        The kernel never draws a failure that comes after a renewal or the mission's end, but the original
        printed it. Lives are exponential, so the rest of one is a whole new life.
        """
        rate = self.messages.failure_rates[unit]
        return time - math.log(1 - self.uniform()) / rate if rate else math.inf

    def play(self) -> None:
        """Add the mission's lines to the messages."""
        for place, (_, now, event, subject, value) in enumerate(self.happenings):
            if event == Event.PHASE_STARTS:
                self.phase, self.down_since, self.outages = subject + 1, None, []
            elif event == Event.REPAIR_STARTS:
                self.next_events[subject] = -(now + value)
                self._event(subject, now)
            elif place in self.next_failures:
                self.next_events[subject] = self.next_failures[place]
                if event == Event.IS_REPAIRED:
                    self._event(subject, -now)
            elif event in (Event.GOES_DOWN, Event.COMES_UP):
                self._system_flips(subject, now)
            elif event == Event.PHASE_ENDS:
                self._phase_ends(now)
            elif event == Event.ABORTS:
                self._abort(subject, now, int(value))
                return
            if self.messages.lines > MOST_LINES:
                return

    def _write(self, statement: Statement, *values: object) -> None:
        records = format_records(statement, *values, widen=True)
        self.messages.records[self.phase - 1] += records
        self.messages.lines += len(records)

    def _clock(self, time: float) -> float:
        """Return a time of the mission, which may have a minus sign, as this phase's clock shows it."""
        return math.copysign(abs(time) + self.messages.clock_offsets[self.phase - 1], time)

    def _event(self, unit: int, signed_time: float) -> None:
        numbers = self.messages.equipment
        if self.switches.events:
            self._write(formats.EVENT, numbers[unit], self._clock(signed_time), self.run)
        if self.switches.internal_tables:
            pairs = ((numbers[one], self._clock(self.next_events[one])) for one in self.messages.by_number)
            self._write(formats.NEXT_EVENTS, self._clock(abs(signed_time)), *itertools.chain(*pairs))

    def _event_ahead(self) -> None:
        """Print the next event, by which the original learnt that a phase was over or a limit passed."""
        if self.switches.events and self.messages.system.rules == "legacy":
            unit = min(self.messages.by_number, key=lambda one: abs(self.next_events[one]))
            if math.isfinite(time := self.next_events[unit]):
                self._write(formats.EVENT, self.messages.equipment[unit], self._clock(time), self.run)

    def _system_flips(self, watch: int, now: float) -> None:
        if self.messages.watches[watch] is not self.messages.legs[self.phase - 1].step.watches[-1]:
            return
        if self.down_since is None:
            self.down_since = now
        else:
            self._outage(self.down_since, now)
            self.outages.append(now - self.down_since)
            self.down_since = None

    def _outage(self, start: float, end: float) -> None:
        if self.switches.outages:
            self._write(
                formats.OUTAGE, self.phase, self._clock(start), self._clock(end), end - start, self.run
            )

    def _phase_ends(self, now: float) -> None:
        self._event_ahead()
        if self.down_since is not None and self.messages.tells_phase_ends:
            self._outage(self.down_since, now)
            self._write(formats.DOWN_AT_PHASE_END, self.phase, now - self.down_since, self.run)
            if self.switches.states_at_phase_end:
                self._state_table()
        self._total_downtime()

    def _total_downtime(self) -> None:
        if self.switches.outages and any(self.outages):
            threshold = self.switches.long_outage
            long = sum(length for length in self.outages if length > threshold)
            self._write(formats.DOWNTIME, self.phase, self.run, sum(self.outages), threshold, long)

    def _abort(self, number: int, now: float, criterion: int) -> None:
        self._event_ahead()
        if self.switches.abort_messages:
            watch = self.messages.watches[number]
            cause = (watch.name, criterion, watch.limits[criterion - 1])
            self._write(formats.ABORT, self.phase, self.run, self._clock(now), *cause)
            for unit in self.messages.by_number:
                if (due := self.next_events[unit]) < 0:
                    self._write(formats.EQUIPMENT_DOWN, self.messages.equipment[unit], self._clock(due))
        if self.switches.states_at_abort:
            self._state_table()
        self._total_downtime()

    def _state_table(self) -> None:
        """Print ten equipment to a row, with an X under each number that is not in this phase's diagram."""
        messages = self.messages
        self._write(formats.STATES_HEADING, self._clock(messages.legs[self.phase - 1].end), *range(_PER_ROW))
        by_number = {number: unit for unit, number in enumerate(messages.equipment)}
        for first in dict.fromkeys(number - number % _PER_ROW for number in messages.listed_numbers):
            units = [by_number.get(number) for number in range(first, first + _PER_ROW)]
            times = (None if unit is None else self._clock(self.next_events[unit]) for unit in units)
            self._write(formats.STATES, first, *times)
            marks = ("" if unit in messages.in_use[self.phase - 1] else "X" for unit in units)
            self._write(formats.NOT_IN_DIAGRAM, *marks)
