"""A sortie model's components, and where their spares come from. Times are in hours."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from rmtools.files.model import Count, InDays, Name, NonNegative, Probability, Quantity, Spec, Timed
from rmtools.spares.stocking import Stocked
from rmtools.stochastic.laws import Delay, Law, delay_law
from rmtools.system.components import Component

Factor = Annotated[float, Field(ge=0, le=1e6)]


def _stock_form(value: object) -> str:
    return "<word>" if value == "unlimited" else "<number>"


Stock = Annotated[
    Annotated[Quantity, Tag("<number>")] | Annotated[Literal["unlimited"], Tag("<word>")],
    Discriminator(_stock_form),
]


class Echoed(Spec):
    """Card fields that the 1984 program printed and did not use. Nothing here changes a result."""

    admin_delay: Timed[NonNegative] = 0.0
    """The delay in getting a spare from the depot."""
    tender_stock: Quantity = 0
    """Spares on the tender."""
    base_stock: Quantity = 0
    """Spares at the base."""


class Part(Stocked, Component):
    """A kind of removable unit; `count` is for one aircraft.

    `mttr` or `repair` is the time to fit a spare. With neither, a failed unit is never replaced.
    """

    required: Count | None = None
    """How many of the units must be up, with no diagram or where a series names it; by default all."""
    cost: Annotated[float, Field(ge=0, le=1e15)] = 0.0
    """The price of one spare."""
    stock: Stock = 0
    """Spares on the shelf at the start, or `unlimited`. The `aso` and `rimair` policies replace it."""
    attrition: Probability = 0.0
    """The share of failed units that the shop cannot repair, which are replaced from off the site (BCM)."""
    shop_time: Timed[Delay | None] = None
    """The shop's repair time: the mean of an exponential time, or a law. By default, `supply`'s."""
    resupply_time: Timed[Delay | None] = None
    """The time to get a replacement from off the site, in the same form."""
    shop_capacity: Count | None = None
    """Benches for this component alone, in place of the shared shop."""
    duty: Factor | None = None
    """Hours of running for each hour flown; by default 1. The stock policies plan on this."""
    duty_by_phase: dict[Name, Factor] = Field(default_factory=dict)
    """The duty in some phase types, in place of `duty`."""
    mttr_by_phase: Timed[dict[Name, NonNegative | None]] = Field(default_factory=dict)
    """The mean fitting time of a unit that fails in some phase types. Null leaves it for a later phase."""
    parts: tuple[Count, ...] | None = None
    """Numbered parts, as on cards: its units in the whole fleet. Diagrams then span the fleet."""
    per_aircraft: Quantity | None = None
    """With `parts`, the units in each aircraft that the stock policies plan on, if not an equal share."""
    echoed: Echoed = Echoed()
    """Card fields that are only printed."""

    @model_validator(mode="after")
    def _check_counting(self) -> Self:
        if self.parts is not None and self.count != 1:
            raise ValueError("give count or parts, not both")
        if self.parts is None and self.per_aircraft is not None:
            raise ValueError("per_aircraft goes with numbered parts; give count")
        return self

    def duty_in(self, phase_type: str) -> float:
        """Return the hours that a unit runs for each hour of a phase type."""
        return self.duty_by_phase.get(phase_type, 1.0 if self.duty is None else self.duty)

    def fitting_law(self, phase_type: str) -> Law | None:
        """Return the law for a unit that fails in a phase type, or None if it is not dealt with there."""
        if phase_type not in self.mttr_by_phase:
            return self.repair_law
        mean = self.mttr_by_phase[phase_type]
        return None if mean is None else Law.with_mean(mean)

    @property
    def is_replaced(self) -> bool:
        """Whether a spare is ever fitted."""
        return self.repair_law is not None or any(mean is not None for mean in self.mttr_by_phase.values())


class Period(Spec):
    """Whole days of the mission, counted from 1."""

    first_day: Count
    """Its first day."""
    last_day: Count
    """Its last day."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.last_day < self.first_day:
            raise ValueError(f"last_day ({self.last_day}) comes before first_day ({self.first_day})")
        return self


class Supply(Spec):
    """The pipeline that all components share. A time is the mean of an exponential time, or a law."""

    pipeline_time: Timed[Delay | None] = None
    """The default for both `shop_time` and `resupply_time`."""
    shop_time: Timed[Delay | None] = None
    """The shop's repair time, for components that give none."""
    resupply_time: Timed[Delay | None] = None
    """The time to get a replacement from off the site, for components that give none."""
    shop_capacity: Count | None = None
    """How many units the shop repairs at once, first come first served; by default, any number."""
    cuts: tuple[Period, ...] = ()
    """Periods in which nothing arrives from off the site. What falls due in one arrives at its end."""
    repairable_share: Probability = 1.0
    """The share of failures that can be put right during the mission. The rest stay failed."""

    def time(self, part: Part, key: Literal["shop_time", "resupply_time"]) -> Law | None:
        """Return the law of one of a component's pipeline times, from the nearest key that gives it."""
        for delay in (getattr(part, key), getattr(self, key), self.pipeline_time):
            if delay is not None:
                return delay_law(delay)
        return None


class Planning(Spec):
    """What the stock policies assume."""

    flight_hours: Timed[NonNegative | None] = None
    """Hours that each aircraft flies in 90 days; by default, what `day` comes to."""
    multiplier: NonNegative = 0.0
    """RIMAIR's Lagrange multiplier: the least that a spare must add to demands filled, per unit of cost."""
    essentiality: Factor = 1.0
    """RIMAIR's weight on every demand."""
    resupply_delay: InDays[NonNegative] = 0.0
    """Days that RIMAIR adds to each resupply time."""
    budget: NonNegative = 0.0
    """The budget on a deck's first card, which the simulation does not use."""


class WarFactors(Spec):
    """What `war` multiplies. The stock policies plan without them."""

    attrition: Factor = 1.0
    """Each component's attrition."""
    shop_time: Factor = 1.0
    """Each component's shop time."""
