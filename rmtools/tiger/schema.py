"""The `sortie` model: one aircraft, a fleet of them, their flying day and their spares."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from rmtools.files.model import (
    AlwaysHours,
    Count,
    InDays,
    Listed,
    Name,
    NonNegative,
    Positive,
    Probability,
    SimulatedModel,
    Spec,
    Text,
    Timed,
)
from rmtools.spares.stocking import Limits
from rmtools.stochastic.laws import Delay
from rmtools.system.diagrams import Diagram
from rmtools.tiger import legacy_rules
from rmtools.tiger.operations import Day, Offset, PhaseType, Schedule, Surge, Timeline, length
from rmtools.tiger.parts import Factor, Part, Planning, Supply, WarFactors

Multiplier = Annotated[float, Field(ge=1e-6, le=1e6)]


class ReliabilityTest(Spec):
    """TIGER's rule for the number of missions. `runs` and `precision` each switch it off."""

    missions: Count
    """The missions to run, in sets of 50, unless the lower confidence limit meets the requirement sooner."""
    most_missions: Count
    """More sets follow, up to this many, while the requirement lies between the estimate and its limit."""
    requirement: Probability = 1.0
    """The reliability that is required. 1 asks for no verdict."""
    deviate: NonNegative = 1.28
    """Standard errors from the reliability down to its lower confidence limit: 1.28 for 90%."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.missions > self.most_missions:
            raise ValueError(f"{self.missions} missions are more than the most allowed, {self.most_missions}")
        return self


class Listing(Spec):
    """What TIGER's listing prints. Nothing here changes a result."""

    input: bool = True
    """The equipment, the stock and the diagrams (KS 1)."""
    failed_parts: bool = False
    """The parts that are down at each abort (KS 2)."""
    phase_ends: bool = False
    """Each phase that ends with the system down (KS 3)."""
    aborts: bool = False
    """Each abort and its cause (KS 4)."""
    events: bool = False
    """Each failure and replacement (KS 5)."""
    event_times: bool = False
    """Every part's next event, before each event (KS 6)."""
    missions: bool = False
    """The start of each mission (KS 8)."""
    status: bool = False
    """The state of the system and its subsystems, after each event (KS 10)."""
    groups: bool = False
    """The state of every group, after each event (KS 12)."""
    outages: bool = False
    """Each outage of the system (KS 13)."""
    spares_used: bool = True
    """The tables of failures and of spares used (SPRS)."""
    critical_equipment: bool = True
    """The two tables of critical equipment (APPL)."""
    title_indent: Annotated[int, Field(ge=0, le=75)] = 0
    """The blanks before the title on its card."""
    cards: tuple[Text, ...] = ()
    """A deck as it was punched, if ours would differ. It is echoed while it still describes the model."""


class SortieSchema(SimulatedModel):
    """The keys of `Sortie`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["sortie"] = "sortie"
    """The kind of model."""
    time_unit: AlwaysHours = "hour"
    """Every bare time is in hours. A value may have a unit of its own, as in `3 days`."""
    aircraft: Count = 1
    """The size of the fleet. With numbered parts, only the stock policies use it."""
    needed: Count | None = None
    """How many aircraft must be up for the fleet to be up; by default, all."""
    components: Listed[dict[Name, Part]]
    """The kinds of removable unit in one aircraft, by name, or an equipment list in a CSV or xlsx file."""
    diagrams: dict[Name, Diagram] = Field(default_factory=dict)
    """Block diagrams of one aircraft, by name. One may be a member of another."""
    phase_types: Annotated[dict[Name, PhaseType], Field(min_length=1)] = Field(
        default={"flight": PhaseType(kind="flight"), "deck": PhaseType(kind="deck")}
    )
    """The kinds of phase, by name; by default, `flight` and `deck`."""
    days: InDays[Count] = 90
    """The mission's length in days."""
    day: Day
    """The phases of each day. Their total is the length of a day, which need not be 24 hours."""
    stagger: Timed[Offset] = 0.0
    """Each aircraft starts its day this much later than the one before."""
    schedules: tuple[Schedule, ...] = ()
    """Aircraft with a day or a start of their own, in place of `day` and `stagger`."""
    surges: tuple[Surge, ...] = ()
    """Periods at another tempo."""
    flight_hours: Timed[Positive | None] = None
    """The hours that each aircraft is said to fly in the mission, which legacy rules divide by."""
    supply: Supply = Supply()
    """The shop and the resupply that the components share."""
    stock_policy: Literal["entered", "aso", "rimair", "unlimited"] = "entered"
    """Where the stock comes from: each component's `stock`, a formula, or no limit."""
    stock_factor: Factor | None = None
    """Multiplies each entered stock, which is then rounded up."""
    planning: Planning = Planning()
    """What the stock policies assume."""
    limits: Limits = Field(default_factory=dict)
    """The most that `spares optimize` may hold: of `weight`, `volume`, `units`, `cost` or an attribute."""
    cannibalisation: bool = False
    """Whether an aircraft that lacks a spare may take the unit from one that lacks at least as many."""
    cannibalisation_time: Timed[Delay] = 0.0
    """The time to take that unit out, before it is fitted: the mean of an exponential time, or a law."""
    ages_when_down: bool = True
    """False keeps a down aircraft on the ground: its units do not age, and fitting goes on while it misses a
    sortie."""
    war: bool = False
    """Nothing comes from off the site, and `war_factors` apply."""
    war_factors: WarFactors = WarFactors()
    """What war multiplies."""
    mtbf_factor: Multiplier = 1.0
    """Multiplies every life."""
    mttr_factor: Multiplier = 1.0
    """Multiplies every fitting time."""
    allowable_downtime: Timed[NonNegative] = 0.0
    """A longer outage of the fleet aborts the mission. That bears on reliability, not on availability."""
    reliability_test: ReliabilityTest | None = None
    """Run until the reliability is shown to meet a requirement, or not to."""
    more_timelines: tuple[Timeline, ...] = ()
    """Further missions, each run in the same way."""
    listing: Listing = Listing()
    """What the listing prints."""

    @property
    def numbered(self) -> bool:
        """Whether the diagrams span the fleet, over numbered parts, as a deck's do."""
        return any(part.parts is not None for part in self.components.values())

    @property
    def copies(self) -> int:
        """How many times the diagrams are repeated."""
        return 1 if self.numbered else self.aircraft

    @property
    def day_length(self) -> float:
        """The hours in one day."""
        return length(self.day)

    @property
    def days_flown(self) -> int:
        """The days in a mission, which a fault of the original can cut to one."""
        return 1 if len(self.day) < 4 and self.has_fault("short_day_ends_mission") else self.days

    @property
    def hours(self) -> float:
        """The length of a mission."""
        return self.days_flown * self.day_length

    def timelines(self) -> list[Self]:
        """Return a model for each timeline as it is stated, this one's first."""
        changes = [{}, *(dict(timeline) for timeline in self.more_timelines)]
        return [self.model_copy(update=change | {"more_timelines": ()}) for change in changes]

    def timelines_flown(self) -> list[Self]:
        """Return the timelines as these rules fly them."""
        lasting = {"war": self.war, "war_factors": self.war_factors} if self.has_fault("lasting_war") else {}
        return [timeline.model_copy(update=lasting) for timeline in self.timelines()]

    def with_stock(self, stock: Sequence[int]) -> Self:
        """Return the same model with this many spares of each component, whatever its policy was."""
        components = {
            name: part.model_copy(update={"stock": int(units)})
            for (name, part), units in zip(self.components.items(), stock, strict=True)
        }
        return self.model_copy(
            update={"components": components, "stock_policy": "entered", "stock_factor": None}
        )
