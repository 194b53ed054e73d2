"""`model: spares`: a tree of sites, a tree of items, and what happens to each item at each site."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from rmtools.files.model import (
    Count,
    Listed,
    Name,
    PerTime,
    PerYear,
    Probability,
    Quantity,
    SimulatedModel,
    Spec,
    Text,
    Timed,
    TimeUnit,
)
from rmtools.files.units import HOURS
from rmtools.spares import legacy_rules
from rmtools.spares.stocking import Amount, Limits, Stocked, check_range
from rmtools.stochastic.laws import Law

Method = Literal["metric", "vari-metric", "exact"]
Echelon = Literal["organizational", "intermediate", "depot"]
Factor = Annotated[float, Field(gt=0, ge=1e-15, le=1e15)]
Target = Annotated[float, Field(gt=0, lt=1)]

_YEAR_DAYS = 365.0
_DEPOT = re.compile(
    r"d[eé]p[oô]t|warehouse|wholesale|central.?stor|(?<![a-z])(?:hub|oem|factory)(?![a-z])", re.IGNORECASE
)


def _delay_form(value: object) -> str:
    return "<law>" if not isinstance(value, float) and isinstance(value, (dict, Law)) else "<number>"


Delay = Annotated[
    Annotated[Amount, Tag("<number>")] | Annotated[Law, Tag("<law>")], Discriminator(_delay_form)
]
"""A fixed time, or a law. In the steady state only its mean matters (Palm's theorem)."""


def mean_time(time: float | Law | None) -> float | None:
    """Return the mean of a `Delay`, or None if none is given."""
    # A test for a pydantic class is slow, and this is called for every item and site.
    return time if time is None or isinstance(time, float | int) else time.mean


def is_named_as_depot(name: str) -> bool:
    """Return whether a site's name says that it supplies others."""
    return bool(_DEPOT.search(name))


class Site(Spec):
    """One site, or several that are alike."""

    count: Count = 1
    """How many there are in all, named `base.1`, `base.2` and so on. Their suppliers share them evenly."""
    supplier: Name | None = None
    """The site that takes what this one cannot repair, and sends a replacement."""
    ship_time: Timed[Delay | None] = None
    """From an order to its arrival, if the supplier has a unit. With no supplier, the time to buy one."""
    repair_time: Timed[Delay | None] = None
    """The shop's turnaround for items that give none of their own."""
    systems: Count | None = None
    """How many systems each such site operates. A site with demands and no figure has one."""
    operating_factor: Factor = 1.0
    """Multiplies the demands of this site's systems."""
    holds_stock: bool = True
    """False keeps every policy from stocking anything here."""
    echelon: Echelon = "organizational"
    """The deepest `repair_level` that the site's shop can do."""
    repairs: bool = True
    """False means that it does no repairs of any `repair_level`."""
    target: Target | None = None
    """The availability that `optimize` must reach at each such site, and that `acim` aims for."""
    limits: Limits = Field(default_factory=dict)
    """The most that `optimize` may hold at each such site, as the model's `limits` are for all sites."""
    shop_capacity: Count | None = None
    """The benches that all items share at each such site. Only `simulate` makes repairs queue for them."""
    cannibalisation: bool = False
    """In `simulate`, shortages are gathered on as few systems as possible."""
    lateral_time: Timed[Delay | None] = None
    """In `simulate`, the time to borrow a spare from a site that has the same supplier and this key."""


class Placement(Spec):
    """One item at one site."""

    demand_rate: PerTime[Amount | None] = None
    """Removals from the systems of each such site, per unit of time."""
    repair_share: Probability | None = None
    """The share of failed units that are repaired here: by default 1 with no supplier, and otherwise 0."""
    repair_time: Timed[Delay | None] = None
    """The turnaround of a repair here, when its parts are on the shelf: a fixed time, or a law."""
    ship_time: Timed[Delay | None] = None
    """Replaces the item's and the site's."""
    stock: Quantity | tuple[Quantity, ...] = 0
    """The spares owned by each such site, or a list with a number for each of them."""
    min_stock: Quantity = 0
    """The fewest spares that `optimize` may hold at each such site."""
    max_stock: Quantity | None = None
    """The most that it may hold at each such site."""
    shop_capacity: Count | None = None
    """In `simulate`, benches for this item alone, in place of the site's."""

    @model_validator(mode="after")
    def _check_stocking(self) -> Self:
        check_range(self.min_stock, self.max_stock)
        return self


class Item(Stocked):
    """A line-replaceable unit (LRU) of the system, or a shop-replaceable unit (SRU) inside another item."""

    cost: Factor
    """The price of one unit."""
    inside: Name | None = None
    """The assembly whose repairs use this item."""
    share: Probability | None = None
    """The share of that assembly's repairs that need one of this item."""
    quantity: Count = 1
    """How many are fitted to one system, or to one assembly."""
    mtbf: Timed[Factor | None] = None
    """The mean time between removals of one fitted unit. It stands for `demand_rate`, or for `share`."""
    replacements_per_year: PerYear[Amount | None] = None
    """The same as a yearly rate: ACIM's replacement factor. It needs `time_unit`."""
    ship_time: Timed[Delay | None] = None
    """Replaces the sites' own, for this item."""
    repair_level: Echelon | Literal["discard"] | None = None
    """The lowest `echelon` that can repair it. It stands for `repair_share`."""
    holds_stock: bool = True
    """False keeps every policy from stocking it."""
    essentiality: Factor = 1.0
    """RIMAIR's weight on its demands."""
    cognizance: Text = ""
    """Who manages it. A code that starts with 9 takes `acim.dla_response_time`."""
    part_number: Text = ""
    """Its part number, where the key is a name."""
    name: Text = ""
    """What it is called, shown beside its key; it may repeat."""
    at: dict[Name, Placement] = Field(default_factory=dict)
    """Its demand, repair and stock, by site."""


class Window(Spec):
    """A stretch of time at some sites."""

    start: Timed[Amount] = 0.0
    """When it starts."""
    end: Timed[Amount | None] = None
    """When it ends; by default, never."""
    sites: tuple[Name, ...] = ()
    """The entries under `sites` that it applies to; by default, all."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise ValueError(f"end ({self.end:g}) must come after start ({self.start:g})")
        return self


class Cut(Window):
    """A time in which nothing shipped or bought reaches some sites. What falls due arrives at its end."""


class Surge(Window):
    """A time in which the systems at some sites are used more, or less."""

    factor: Annotated[float, Field(ge=0, le=1e6)]
    """Multiplies the demands of the systems there. Surges that overlap multiply."""


class Rimair(Spec):
    """RIMAIR's own inputs."""

    multiplier: Amount | None = None
    """The Lagrange multiplier, if no budget is given."""
    resupply_delay: Timed[Amount] = 0.0
    """Added to every shipping time."""


class Acim(Spec):
    """ACIM's own inputs."""

    equipment: Text = ""
    """The system's name in the reports."""
    mttr: Timed[Amount] = 0.0
    """The time to restore a system once the part is at hand."""
    downtime_factor: Factor = 1.0
    """The system's own failure rate over the sum of its items' rates. It changes only the forecast."""
    navy_response_time: Timed[Amount | None] = None
    """The `ship_time` below the depot where none is given."""
    dla_response_time: Timed[Amount | None] = None
    """The same for items of the Defense Logistics Agency."""
    procurement_time: Timed[Amount | None] = None
    """The `ship_time` of a site of the depot echelon where none is given."""
    depot_repair_time: Timed[Amount | None] = None
    """The `repair_time` of such a site where none is given."""
    scrap_rate: Probability = 0.0
    """The share of items with a `repair_level` that such a site scraps."""
    report_units: Count | None = None
    """The cost-effectiveness report has a line after so many units. With no step given, after every one."""
    report_availability: Factor | None = None
    """It has a line at each multiple of this availability."""
    report_cost: Factor | None = None
    """It has a line at each multiple of this cost."""


class SparesSchema(SimulatedModel):
    """The keys of `Spares`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["spares"] = "spares"
    """The kind of model."""
    time_unit: TimeUnit = None
    """The unit of every bare time and rate. It is `hour` if this is left out and some value has a unit."""
    sites: Annotated[dict[Name, Site], Field(min_length=1)]
    """The places that operate systems, repair items or hold stock."""
    items: Listed[dict[Name, Item]]
    """The items, or the path of a CSV or xlsx parts list."""
    method: Method = "vari-metric"
    """How a pipeline's distribution is found: Poisson, negative binomial, or by convolution."""
    budget: Amount | None = None
    """What `rimair`, `acim`, `optimize` and `compare` may spend, unless an option gives a goal."""
    target: Target | None = None
    """The availability that `acim` and `optimize` aim for, unless an option gives a goal."""
    limits: Limits = Field(default_factory=dict)
    """The most that `optimize` may hold in all: of `weight`, `volume`, `units`, `cost` or an attribute."""
    surges: tuple[Surge, ...] = ()
    """Times of more demand, or of less."""
    cuts: tuple[Cut, ...] = ()
    """Times in which resupply stops."""
    start: Literal["steady", "full"] = "steady"
    """At time 0 the pipelines are in their steady state, or are empty with all the stock on the shelves."""
    duration: Timed[Factor | None] = None
    """The time that is simulated or followed: by default 365 days, or to the last surge or cut."""
    period: Timed[Factor | None] = None
    """The step of the tables by day: by default a day, or as many days as keep them to 1,000 steps."""
    warm_up: Timed[Amount | None] = None
    """How long `simulate` runs before time 0, to reach the steady state; by default it works this out."""
    demand_from: Literal["up_systems", "fitted_units", "schedule"] = "up_systems"
    """What fails in `simulate`: systems that are up, every fitted unit, or the rate whatever is down."""
    rimair: Rimair = Field(default_factory=Rimair)
    """RIMAIR's own inputs."""
    acim: Acim = Field(default_factory=Acim)
    """ACIM's own inputs: those of its A record."""

    @property
    def days_per_unit(self) -> float:
        """The days in the model's unit of time, which is taken as a day if it names none."""
        return float(HOURS[self.time_unit or "day"] / 24)

    def removal_rate(self, item: Item) -> float | None:
        """Return the removal rate of one fitted unit, if the item states it."""
        if item.replacements_per_year is not None:
            return item.replacements_per_year * self.days_per_unit / _YEAR_DAYS
        return item.mtbf and 1 / item.mtbf
