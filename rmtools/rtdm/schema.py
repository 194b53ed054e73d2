"""`model: repair-time`: an aircraft's subsystems, their repairs, and how the force flies. Times are hours."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from rmtools.files.model import (
    AlwaysHours,
    Count,
    Name,
    Positive,
    Probability,
    Quantity,
    SimulatedModel,
    Spec,
    Timed,
)
from rmtools.rtdm import legacy_rules
from rmtools.stochastic.laws import Duration, Law, Lognormal

DAY = 24.0
BATTLE_DAMAGE = "battle_damage"
"""The name by which crews and the ranking know the repair of battle damage."""
MOST_STEPS = 1_000_000
MOST_ROWS = 100_000
MOST_SUBSYSTEMS = 10_000
MOST_FAILED_AIRCRAFT = 10_000_000

# Far beyond real use, and near enough to 1 that no square or quotient leaves the range of a float.
SHORTEST, LONGEST = 1e-9, 1e9
WIDEST_SPREAD = 1e6
# The original's allowances, for a sum of probabilities and for a time that should be whole steps.
SLACK = 0.001 + 1e-9

Hours = Annotated[float, Field(ge=SHORTEST, le=LONGEST)]
Factor = Annotated[float, Field(ge=1e-6, le=1e6)]
Seed = Annotated[int, Field(ge=1, le=2**31 - 2)]
Method = Literal["exact", "single-failure", "adjusted"]


class Action(Spec):
    """One way that a failure is dealt with. Its time is `mean` and `variance`, or `time`."""

    probability: Probability
    """The share of the subsystem's failures that need this action."""
    mean: Timed[Hours | None] = None
    """The mean of a lognormal time, as the report's tables give it."""
    variance: Annotated[float, Field(ge=0)] | None = None
    """Its variance; 0 makes the time fixed."""
    time: Law | None = None
    """Any law of time."""

    @model_validator(mode="after")
    def _check_time(self) -> Self:
        if self.given("mean", "variance", "time") not in (["mean", "variance"], ["time"]):
            raise ValueError("an action needs either both mean and variance, or time")
        return self

    @property
    def law(self) -> Law:
        """The law of its time."""
        return self.time or lognormal(self.mean or 0.0, self.variance or 0.0)


def lognormal(mean: float, variance: float) -> Law:
    """Return the lognormal law with these moments, or a fixed time for a variance of 0."""
    return Law(lognormal=Lognormal(mean=mean, sd=math.sqrt(variance))) if variance else Law(fixed=mean)


class Subsystem(Spec):
    """A part of the aircraft that fails independently of the others."""

    msbf: Annotated[float, Field(ge=1e-6, le=1e15)]
    """Mean sorties between failures."""
    actions: dict[Name, Action] | None = None
    """The repairs that a failure may need, by name. Their probabilities sum to 1."""
    repair: Law | None = None
    """The time of its only repair, in place of `actions`."""
    code: int | None = None
    """The work unit code that the listing shows, where that is not the subsystem's name."""

    @model_validator(mode="after")
    def _check_repairs(self) -> Self:
        if len(self.given("actions", "repair")) != 1:
            raise ValueError("a subsystem needs exactly one of actions and repair")
        return self

    @property
    def choices(self) -> dict[str, Action]:
        """Its actions, by name."""
        if self.actions is None:
            return {"repair": Action(probability=1.0, time=self.repair)}
        return self.actions

    @property
    def total_probability(self) -> float:
        """The sum of its actions' probabilities."""
        return math.fsum(action.probability for action in self.choices.values())


class BattleDamage(Spec):
    """Damage that an aircraft may bring back from a sortie, apart from its failures."""

    probability: Annotated[float, Field(ge=1e-15, lt=1)]
    """The chance that an aircraft which returns is damaged."""
    repair: Law
    """The time to repair it, which no scale changes."""


class Crew(Spec):
    """Specialists, or support equipment, that repairs must wait for."""

    size: Count
    """The specialists on duty, or the pieces of equipment."""
    per_repair: Count = 1
    """How many of them one repair takes."""
    subsystems: Annotated[list[Name], Field(min_length=1)]
    """The subsystems, or `battle_damage`, that wait for it. A repair needs at once all that list it."""

    @property
    def teams(self) -> int:
        """How many repairs it can serve at once."""
        return self.size // self.per_repair


class Operations(Spec):
    """How the force flies."""

    aircraft: Count
    """The size of the force. All are ready at the start."""
    sortie_time: Timed[Duration]
    """A multiple of the step, or a law."""
    turn_time: Timed[Duration] = Law(fixed=0.0)
    """Refuelling and rearming, after any repair: a multiple of the step (0 by default), or a law."""
    launch_window: Timed[Annotated[float, Field(ge=0, le=DAY)]] = DAY
    """Aircraft launch only in this many hours from the start of each day."""
    launches_per_step: Annotated[float, Field(ge=0, le=LONGEST)] | None = None
    """The most aircraft launched in one step; no limit if it is left out."""
    attrition: Probability = 0.0
    """The chance that a sortie does not return. A lost aircraft is not replaced."""
    print_step: Timed[Hours | None] = None
    """The hours between rows of the table of states; every step if it is left out."""
    horizon: Timed[Hours] = DAY
    """The hours of operations."""


class OriginalSeeds(Spec):
    """The seeds of the original's two streams."""

    failures: Seed = 1048015
    """The seed of the stream that decides which subsystems fail."""
    repairs: Seed = 2236846
    """The seed of the stream of actions and repair times."""


class RepairTimeSchema(SimulatedModel):
    """The keys of `RepairTime`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["repair-time"] = "repair-time"
    """The kind of model."""
    runs: Annotated[int, Field(ge=1, le=MOST_FAILED_AIRCRAFT)] | None = None
    """The failed aircraft to simulate (version 1 takes 40,000); with `precision`, the most."""
    precision: Positive | None = None
    """Simulate failed aircraft until the 95% half-width of their mean repair time is at most this."""
    program_version: Literal[1, 2] = 2
    """Version 1 checks the distribution by simulating failed aircraft. Version 2 does so only on request."""
    time_unit: AlwaysHours = "hour"
    """Every bare time is in hours. A value may have a unit of its own, as in `3 days`."""
    step: Timed[Hours] = 0.2
    """The time step of the distribution's table and of the flow of aircraft."""
    longest_repair: Timed[Hours | None] = None
    """Where the table ends and the flow model ends any repair; by default, when 99.99% are done."""
    subsystems: Annotated[dict[Name, Subsystem], Field(min_length=1, max_length=MOST_SUBSYSTEMS)]
    """The subsystems by name or work unit code. They fail independently."""
    operations: Operations
    """How the force flies."""
    battle_damage: BattleDamage | None = None
    """Battle damage, which is repaired as one more subsystem is."""
    repairs: Literal["parallel", "serial"] = "parallel"
    """Whether an aircraft's failed subsystems are repaired side by side or one after another."""
    crews: dict[Name, Crew] = Field(default_factory=dict)
    """Limited manpower and support equipment, by name or specialty code."""
    distribution: Method | None = None
    """By default `exact`; legacy rules take `single-failure` in version 1 and `adjusted` in version 2."""
    msbf_scale: Factor = 1.0
    """Multiplies every MSBF."""
    msbf_spread: Annotated[float, Field(ge=0, le=4)] = 1.0
    """Raises the ratios between MSBFs to this power and keeps the aircraft's MSBF; 0 makes all equal."""
    repair_scale: Factor = 1.0
    """Multiplies every repair time."""
    variance_to_mean: Factor | None = None
    """Makes every repair lognormal, with this times its mean, after `repair_scale`, as its variance."""
    improvement: Annotated[float, Field(gt=1, le=1e6)] | None = 2.0
    """The ranking multiplies each MSBF, or divides each repair time, by this; `null` for no ranking."""
    fleet_runs: Quantity = 0
    """Replications of the simulation of whole aircraft that checks the flow model."""
    original_seeds: OriginalSeeds = OriginalSeeds()
    """The original generator's seeds, used under legacy rules when there is no `seed`."""

    @property
    def method(self) -> Method:
        """The distribution that the flow model takes."""
        if self.distribution:
            return self.distribution
        if self.repairs == "serial" or not self.has_fault("single_failure"):
            return "exact"
        return "single-failure" if self.program_version == 1 else "adjusted"

    @property
    def samples_failures(self) -> bool:
        """Whether version 1's sample of failed aircraft is drawn."""
        return self.program_version == 1 or bool(self.given("runs", "precision"))

    @property
    def job_names(self) -> list[str]:
        """What may need repair: the subsystems, and then any battle damage."""
        return [*self.subsystems, *[BATTLE_DAMAGE] * bool(self.battle_damage)]

    def steps(self, hours: float) -> int:
        """Return a time as a whole number of steps."""
        return round(hours / self.step)

    @property
    def print_steps(self) -> int:
        """The steps between rows of the table of states."""
        return self.steps(self.operations.print_step or self.step)
