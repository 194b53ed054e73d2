"""The phases of a mission, and the downtime that each allows."""

import math
from typing import Annotated, NamedTuple, Self

from pydantic import Discriminator, Field, Tag, model_validator

from rmtools.files.model import Name, NonNegative, Spec, Text, Timed
from rmtools.stochastic.laws import Law
from rmtools.system.diagrams import Diagram
from rmtools.system.maintenance import Flow


class Limits(NamedTuple):
    """The downtime limits in force. One that does not apply is infinite."""

    negligible: float
    sustained: float
    cumulative: float

    @property
    def allow_nothing(self) -> bool:
        """Whether any outage aborts the mission."""
        return min(self.sustained, max(self.negligible, self.cumulative)) == 0


NO_DOWNTIME = Limits(0.0, 0.0, 0.0)
ANY_DOWNTIME = Limits(0.0, math.inf, math.inf)


class Downtime(Spec):
    """How long something may be down in a phase before the mission aborts."""

    negligible: Timed[NonNegative] = 0.0
    """An outage no longer than this is never counted (T1). Given alone, it is the sustained limit too."""
    sustained: Timed[NonNegative | None] = None
    """The longest that one outage may last (T2)."""
    cumulative: Timed[NonNegative | None] = None
    """The most that the phase's counted outages may add up to (T3)."""

    @property
    def limits(self) -> Limits:
        """The three limits, with those that were left out filled in."""
        if self.cumulative is None:
            if self.sustained is None:
                return Limits(self.negligible, self.negligible, self.negligible)
            return Limits(self.negligible, self.sustained, math.inf)
        return Limits(
            self.negligible, math.inf if self.sustained is None else self.sustained, self.cumulative
        )


class Subsystem(Spec):
    """A part of the system whose downtime is counted separately."""

    name: Text = ""
    """A short name for reports."""
    title: Text = ""
    """A longer one, for the listing."""
    diagram: Diagram
    """When it is up: the name of a diagram, or a group."""
    downtime: Downtime | None = None
    """Its own limits."""


def _factor_form(value: object) -> str:
    return "<each>" if isinstance(value, dict) else "<all>"


RateFactor = Annotated[
    Annotated[NonNegative, Tag("<all>")] | Annotated[dict[Name, NonNegative], Tag("<each>")],
    Discriminator(_factor_form),
]


class Phase(Spec):
    """A stretch of the mission under one diagram."""

    name: Text = ""
    """A name for reports."""
    duration: Timed[NonNegative]
    """Its length. A phase of no length tests its diagram at one instant."""
    diagram: Diagram | None = None
    """When the system is up: the name of a diagram, or a group. By default, the model's."""
    subsystems: Annotated[tuple[Subsystem, ...], Field(min_length=1)] | None = None
    """In place of `diagram`: parts that are all needed, each with its own downtime limits."""
    downtime: Downtime | None = None
    """The whole system's limits. By default any outage aborts the mission."""
    rate_factor: RateFactor = 1.0
    """How many times as fast units age: one number, or a number for each of some components."""
    life: dict[Name, Law] = Field(default_factory=dict)
    """For some components, a law whose hazard takes the place of their own."""
    demand: Flow | None = None
    """What the system should deliver, in the unit of the capacities; by default the model's."""
    repair: bool = True
    """Whether repair goes on. If not, all work pauses."""
    renew: tuple[Name, ...] = ()
    """Components or units that are made new at its start."""

    @model_validator(mode="after")
    def _check_one_diagram(self) -> Self:
        if self.diagram and self.subsystems:
            raise ValueError("give diagram or subsystems, not both: the system is its subsystems in series")
        return self

    def factor(self, component: str) -> float:
        """Return a component's rate factor."""
        return (
            self.rate_factor.get(component, 1.0) if isinstance(self.rate_factor, dict) else self.rate_factor
        )

    def limits(self, subsystem: Subsystem | None = None) -> Limits:
        """Return a subsystem's limits, or the system's. A level that gives none leaves it to the other."""
        own = subsystem.downtime if subsystem else self.downtime
        if own:
            return own.limits
        others = [self] if subsystem else self.subsystems or ()
        return ANY_DOWNTIME if any(other.downtime for other in others) else NO_DOWNTIME
