"""A system's components, and who looks after them."""

from typing import Literal, Self

from pydantic import model_validator

from rmtools.files.model import Count, Name, NonNegative, PerTime, Positive, Probability, Spec, Timed
from rmtools.system.components import Component


class Inspection(Spec):
    """A failure stays hidden, and its repair waits, until the next of these instant and perfect tests."""

    interval: Timed[Positive]
    """The time between tests."""
    first: Timed[NonNegative | None] = None
    """The time of the first test; by default one interval."""

    @property
    def first_time(self) -> float:
        return self.interval if self.first is None else self.first


class Equipment(Component):
    """A component of a system. With no repair given it is never repaired."""

    utilisation: Positive = 1.0
    """How fast it ages. An exponential life's mean is divided by this."""
    failure_probability: Probability = 0.0
    """The chance that each unit has already failed at time 0."""
    inspection: Inspection | None = None
    """Periodic tests, without which its failures are not found."""
    crew: Name | None = None
    """The crew that repairs it. By default each unit has a repairer of its own."""

    @model_validator(mode="after")
    def _check_repair(self) -> Self:
        if self.repair_law is None and (idle := self.given("inspection", "crew")):
            raise ValueError(
                f"{idle[0]} has no effect without mttr or repair; `mttr: 0` is an instant repair"
            )
        return self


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
