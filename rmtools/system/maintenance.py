"""A system's components and how they are looked after: tests, preventive jobs, crews and spares."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rmtools.files.model import (
    Count,
    Name,
    NonNegative,
    PerTime,
    Positive,
    Probability,
    Quantity,
    Spec,
    Timed,
)
from rmtools.stochastic.laws import Delay, Law, delay_law
from rmtools.system.components import Component

Money = Annotated[float, Field(ge=0, le=1e30)]
Flow = Annotated[float, Field(ge=0, le=1e30)]


def first_time(first: float | None, interval: float, staggered: bool, index: int, count: int) -> float:
    """Return when a periodic task first falls due for unit `index`, counted from 0, of `count`."""
    if not staggered:
        return interval if first is None else first
    return interval * (index + 1) / count if first is None else first + interval * index / count


class PartialTest(Spec):
    """A lesser test between the proof tests, such as a partial stroke of a valve."""

    interval: Timed[Positive]
    """The time between partial tests."""
    coverage: Probability
    """The share of hidden failures that it finds. The proof test finds these too."""


class Inspection(Spec):
    """A failure stays hidden, and its repair waits, until one of these instant tests finds it."""

    interval: Timed[Positive]
    """The time between tests."""
    first: Timed[NonNegative | None] = None
    """The time of the first test; by default one interval."""
    coverage: Probability = 1.0
    """The share of hidden failures that a test finds. The rest stay until the unit is made new."""
    stagger: bool = False
    """Whether the units are tested in turn, at even steps through the interval."""
    partial: PartialTest | None = None
    """More frequent tests that find less."""

    @model_validator(mode="after")
    def _check_coverages(self) -> Self:
        if self.partial and self.partial.coverage > self.coverage:
            raise ValueError("a partial test cannot have a greater coverage than the proof test")
        return self

    @property
    def first_time(self) -> float:
        """The time of the first test, where the units are not staggered."""
        return self.interval if self.first is None else self.first


class Preventive(Spec):
    """A planned job that makes a unit new. It is downtime, but aborts no mission."""

    age: Timed[Positive | None] = None
    """The job falls due when a unit has reached this age."""
    every: Timed[Positive | None] = None
    """Or it falls due at this interval of the calendar."""
    first: Timed[NonNegative | None] = None
    """With `every`, the time of the first job; by default one interval."""
    stagger: bool = False
    """With `every`, whether the units take turns, at even steps through the interval."""
    duration: Timed[Delay] = 0.0
    """How long the job takes: the mean of an exponential time, or a law."""
    crew: Name | None = None
    """The crew that does it; by default the component's."""
    spare: Name | None = None
    """A pool from which each job takes a spare."""
    cost: Money = 0.0
    """The cost of each job."""

    @model_validator(mode="after")
    def _check_trigger(self) -> Self:
        if len(self.given("age", "every")) != 1:
            raise ValueError("a preventive job needs exactly one of age and every")
        if self.age and (self.first is not None or self.stagger):
            raise ValueError("first and stagger go with `every`; a job by age follows each unit's own age")
        return self


class CommonCause(Spec):
    """The beta-factor model."""

    beta: Probability
    """The share of a unit's failure rate that fails all the working units at once."""
    beta_detected: Probability | None = None
    """The same for the failures that diagnostics find, where it differs."""


class CommonCauseGroup(CommonCause):
    """A common cause across components. Its rate is `beta` times the lowest of their rates."""

    members: Annotated[tuple[Name, ...], Field(min_length=1)]
    """The components or units that it fails."""


class Equipment(Component):
    """A component of a system. With no repair given it is never repaired."""

    required: Count | None = None
    """How many of the units must be up, with no diagram or where a series names it; by default all."""
    utilisation: Positive = 1.0
    """How fast it ages. An exponential life's mean is divided by this."""
    ages_when_down: bool | None = None
    """Whether it ages while the system is down, in place of the model's setting."""
    failure_probability: Probability = 0.0
    """The chance that each unit has already failed at time 0."""
    common_cause: CommonCause | None = None
    """Failures that strike all its units together."""
    detected: Probability | None = None
    """The share of failures that diagnostics find at once; by default 0 with `inspection`, otherwise 1."""
    inspection: Inspection | None = None
    """Periodic tests, which find hidden failures."""
    spare: Name | None = None
    """The pool from which each repair takes a spare."""
    delay: Timed[Delay | None] = None
    """The logistic delay before each repair can start: the mean of an exponential time, or a law."""
    crew: Name | None = None
    """The crew that repairs it. By default each unit has a repairer of its own."""
    preventive: Preventive | None = None
    """Preventive maintenance, by age or by the calendar."""
    capacity: Flow | None = None
    """What each unit can deliver while it is up. By default it sets no limit."""
    repair_cost: Money = 0.0
    """The cost of each repair, counted when the failure is found."""

    @model_validator(mode="after")
    def _check_repair(self) -> Self:
        idle = self.given("inspection", "crew", "detected", "spare", "delay")
        if self.repair_law is None and (idle := idle + ["repair_cost"] * bool(self.repair_cost)):
            raise ValueError(
                f"{idle[0]} has no effect without mttr or repair; `mttr: 0` is an instant repair"
            )
        return self

    @property
    def detected_share(self) -> float:
        """The diagnostic coverage: the share of failures that are found at once."""
        return float(self.inspection is None) if self.detected is None else self.detected

    @property
    def delay_law(self) -> Law | None:
        """The law of the logistic delay; none where there is no delay."""
        law = delay_law(self.delay or 0.0)
        return law if law.mean else None

    @property
    def preventive_crew(self) -> str | None:
        """The crew that does its preventive jobs, if they need one."""
        return (self.preventive.crew or self.crew) if self.preventive else None


class Crew(Spec):
    """Repairers that several components share. Each works on one unit at a time."""

    size: Count = 1
    """The number of repairers."""
    order: Literal["fifo", "priority", "claim"] = "fifo"
    """Who is served next: the longest waiting, the first listed, or the first to claim a repairer."""
    preempt: bool = True
    """With `priority`, whether a unit takes the repairer of one that is listed later."""
    claim_rate: PerTime[Positive | None] = None
    """With `claim`, the rate at which each component that has a unit waiting claims a free repairer."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if (self.order == "claim") != (self.claim_rate is not None):
            raise ValueError("`order: claim` and claim_rate go together")
        if not self.preempt and self.order != "priority":
            raise ValueError("preempt applies only to `order: priority`; no other order interrupts a repair")
        return self


class SparePool(Spec):
    """Spares of one kind, which several components may share. Demands are met in their order."""

    stock: Quantity
    """The spares on the shelf at time 0."""
    resupply_time: Timed[Delay | None] = None
    """Each demand orders one, which takes this long: a mean or a law. By default none comes."""
    cost: Money = 0.0
    """The cost of each spare that a job uses."""
    holding_cost: PerTime[Money] = 0.0
    """The cost of owning each spare of `stock` for a unit of time."""


class Costs(Spec):
    """What it costs when the system does not deliver."""

    downtime: PerTime[Money] = 0.0
    """For each unit of time that the system is down."""
    outage: Money = 0.0
    """For each outage, whatever its length."""
    lost_production: Money = 0.0
    """For each unit of demand that goes unmet for a unit of time."""
