"""`model: spares`: a tree of sites, a tree of items, and what happens to each item at each site."""

from typing import Annotated, ClassVar, Literal

from pydantic import BeforeValidator, Field

from rmtools.files.model import (
    Count,
    Name,
    PerTime,
    Probability,
    Quantity,
    RuledModel,
    Spec,
    Text,
    Timed,
)
from rmtools.spares import legacy_rules

Method = Literal["metric", "vari-metric", "exact"]
Echelon = Literal["organizational", "intermediate", "depot"]
# Far beyond any real value, and small enough that no product of a few overflows.
Amount = Annotated[float, Field(ge=0, le=1e15)]
Factor = Annotated[float, Field(gt=0, ge=1e-15, le=1e15)]
Target = Annotated[float, Field(gt=0, lt=1)]

_DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365 / 12, "year": 365.0}


class Site(Spec):
    """One site, or several that are alike."""

    count: Count = 1
    """How many there are in all, named `base.1`, `base.2` and so on. Their suppliers share them evenly."""
    supplier: Name | None = None
    """The site that takes what this one cannot repair, and sends a replacement."""
    ship_time: Timed[Amount | None] = None
    """From an order to its arrival, if the supplier has a unit. With no supplier, the time to buy one."""
    repair_time: Timed[Amount | None] = None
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
    """An availability that `acim` must reach at this site before it stops at a target."""


class Placement(Spec):
    """One item at one site."""

    demand_rate: PerTime[Amount | None] = None
    """Removals from the systems of each such site, per unit of time."""
    repair_share: Probability | None = None
    """The share of failed units that are repaired here: by default 1 with no supplier, and otherwise 0."""
    repair_time: Timed[Amount | None] = None
    """The mean turnaround of a repair here, when its parts are on the shelf."""
    ship_time: Timed[Amount | None] = None
    """Replaces the item's and the site's."""
    stock: Quantity | tuple[Quantity, ...] = 0
    """The spares owned by each such site, or a list with a number for each of them."""


class Item(Spec):
    """A repairable item, fitted to the system or inside another item."""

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
    replacements_per_year: Amount | None = None
    """The same as a yearly rate: ACIM's replacement factor. It needs `time_unit`."""
    ship_time: Timed[Amount | None] = None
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
    """Printed in ACIM's report of levels."""
    at: dict[Name, Placement] = Field(default_factory=dict)
    """Its demand, repair and stock, by site."""


def _not_a_path(items: object) -> object:
    if isinstance(items, str):
        raise ValueError("a parts list can be named only in the model's own file")
    return items


# The loader puts a parts list in place of its path, so only the schema for editors has both forms.
Items = Annotated[
    dict[Name, Item],
    Field(min_length=1),
    BeforeValidator(_not_a_path, json_schema_input_type=dict[Name, Item] | str),
]


class Rimair(Spec):
    multiplier: Amount | None = None
    """The Lagrange multiplier, if no budget is given."""
    resupply_delay: Timed[Amount] = 0.0
    """Added to every shipping time."""


class Acim(Spec):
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


class SparesSchema(RuledModel):
    """The keys of `Spares`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["spares"] = "spares"
    """The kind of model."""
    time_unit: Literal["hour", "day", "week", "month", "year"] | None = None
    """Needed only by `replacements_per_year`, and by ASO and RIMAIR, whose rules count in days."""
    sites: Annotated[dict[Name, Site], Field(min_length=1)]
    """The places that operate systems, repair items or hold stock."""
    items: Items
    """The items, or the path of a CSV or xlsx parts list."""
    method: Method = "vari-metric"
    """How a pipeline's distribution is found: Poisson, negative binomial, or by convolution."""
    budget: Amount | None = None
    """What `rimair`, `acim`, `optimize` and `compare` may spend, unless an option gives a goal."""
    target: Target | None = None
    """The availability that `acim` and `optimize` aim for, unless an option gives a goal."""
    rimair: Rimair = Field(default_factory=Rimair)
    """RIMAIR's own inputs."""
    acim: Acim = Field(default_factory=Acim)
    """ACIM's own inputs: those of its A record."""

    @property
    def days_per_unit(self) -> float:
        return _DAYS[self.time_unit or "day"]

    def removal_rate(self, item: Item) -> float | None:
        """Of one fitted unit, if the item states it."""
        if item.replacements_per_year is not None:
            return item.replacements_per_year * self.days_per_unit / _DAYS["year"]
        return item.mtbf and 1 / item.mtbf
