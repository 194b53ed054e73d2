"""When aircraft fly, and what each kind of phase asks of them. Times are in hours."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rmtools.files.model import Count, InDays, Name, NonNegative, Positive, Spec, Text, Timed
from rmtools.system.diagrams import Diagram
from rmtools.tiger.parts import Factor, Period, WarFactors

Kind = Literal["flight", "deck", "no_repair", "continuous", "parked"]
RUNNING: tuple[Kind, ...] = ("flight", "no_repair", "continuous")
"""The kinds of phase in which units age."""
AIRBORNE: tuple[Kind, ...] = ("flight", "no_repair")
"""The kinds of phase that make up a sortie."""
FITTING: tuple[Kind, ...] = ("deck", "continuous")
"""The kinds of phase in which spares are fitted."""
Offset = Annotated[float, Field(ge=0, le=1e9)]


class Subsystem(Spec):
    """A group whose outages can abort the mission."""

    name: Text = ""
    """A short name for the listing."""
    diagram: Diagram
    """When it is up: the name of a diagram, or a group."""
    allowable_downtime: Timed[NonNegative | None] = None
    """The longest that it may stay down within one phase; by default, any time."""


class OperatingRule(Spec):
    """A unit that is switched off, and does not age, for some of the time."""

    unit: Name
    """The unit, or a component for all its units."""
    runs: Literal["while_all_up", "while_any_down"]
    """`while_all_up` shuts it down with the others; `while_any_down` makes it their standby."""
    others: Annotated[tuple[Name, ...], Field(min_length=1)]
    """The units or diagrams that it follows."""


class PhaseType(Spec):
    """The rules of one kind of phase."""

    kind: Kind
    """Units age in `flight` and spares are fitted on `deck`; `continuous` is both, and `parked` neither.
    `no_repair` is a flight whose failures are not dealt with, or their spares drawn, until a later phase."""
    diagram: Diagram | None = None
    """When an aircraft is up. By default the diagram `aircraft`, or the only one, or all units in series."""
    also_running: tuple[Name, ...] = ()
    """Components or diagrams that run though `diagram` does not need them. Other units outside it are off."""
    name: Text = ""
    """A short name for the whole diagram, for the listing."""
    allowable_downtime: Timed[NonNegative | None] = None
    """The longest that the diagram may stay down within one such phase; by default, any time."""
    subsystems: tuple[Subsystem, ...] = ()
    """Groups with limits of their own."""
    operating_rules: tuple[OperatingRule, ...] = ()
    """Units that run only while others are up, or only while one is down."""

    @property
    def downtime_limits(self) -> list[float | None]:
        """The whole diagram's, then each subsystem's."""
        return [self.allowable_downtime, *(subsystem.allowable_downtime for subsystem in self.subsystems)]


class Step(Spec):
    """One phase of a day."""

    phase: Name
    """Its phase type."""
    duration: Timed[Annotated[float, Field(ge=1e-6, le=1e9)]]
    """Its length."""


Day = Annotated[tuple[Step, ...], Field(min_length=1)]
Aircraft = Annotated[tuple[Count, ...], Field(min_length=1)]


def length(day: Day) -> float:
    """Return the hours in a day."""
    return math.fsum(step.duration for step in day)


class Schedule(Spec):
    """Aircraft that keep hours of their own."""

    aircraft: Aircraft
    """Their numbers, from 1."""
    day: Day | None = None
    """Their day, of the same length as the fleet's; by default, the fleet's."""
    offset: Timed[Offset] = 0.0
    """How much later their day starts. Until then they finish an ordinary day."""


class Surge(Period):
    """Days of more flying, or of less."""

    tempo: Factor | None = None
    """Each flight lasts this many times as long, and the other phases share what is left of the day."""
    day: Day | None = None
    """In place of `tempo`, another day of the same length."""
    aircraft: Aircraft | None = None
    """The aircraft that it applies to; by default, all."""

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if len(self.given("tempo", "day")) != 1:
            raise ValueError("a surge needs exactly one of tempo and day")
        return self


class Timeline(Spec):
    """Another mission for the same equipment and stock. Its keys take the place of the model's."""

    days: InDays[Count]
    """The mission's length in days."""
    day: Day
    """The phases of each day."""
    flight_hours: Timed[Positive | None] = None
    """The hours that each aircraft is said to fly."""
    war: bool = False
    """Whether this mission is at war."""
    war_factors: WarFactors = WarFactors()
    """What war multiplies."""
