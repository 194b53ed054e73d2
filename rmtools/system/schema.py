"""The `system` model: components, block diagrams and a mission in phases. See docs/reference/system.md."""

from typing import ClassVar, Literal

from pydantic import Field

from rmtools.files.model import Count, Listed, Name, NonNegative, SimulatedModel, Spec, Text, Timed, TimeUnit
from rmtools.system import legacy_rules
from rmtools.system.diagrams import Diagram
from rmtools.system.maintenance import CommonCauseGroup, Costs, Crew, Equipment, Flow, SparePool
from rmtools.system.phases import Phase


class TypeNumbers(Spec):
    """What SIM3's cards and listing call a component and its units."""

    number: Count
    """The type number."""
    equipment: tuple[Count, ...]
    """An equipment number for each unit."""
    label: Text | None = None
    """The type name, where it is not the component's."""


class Listing(Spec):
    """What SIM3's listing prints. Nothing here changes a result."""

    abort_messages: bool = False
    """Each abort, with the equipment that is down (IOPT)."""
    states_at_abort: bool = False
    """The table of equipment states at each abort (KS 1)."""
    states_at_phase_end: bool = False
    """The same table when the system is down at the end of a phase (KS 2)."""
    outages: bool = False
    """Each outage of the system, and each mission's downtime in each phase (KS 3)."""
    events: bool = False
    """Each failure and repair (KS 5)."""
    internal_tables: bool = False
    """Every equipment's next event, after each event (KS 6)."""
    long_outage: Timed[NonNegative] = 0.0
    """The downtime in outages longer than this is also added up separately (CDOWN)."""
    start_time: Timed[NonNegative] = 0.0
    """What the listing's clock shows at the mission's start."""
    types: dict[Name, TypeNumbers] = Field(default_factory=dict)
    """Each component's numbers. By default types and equipment count from 1 in the order listed."""
    cards: tuple[Text, ...] = ()
    """A deck as it was punched, if ours would differ. It is echoed while it still describes the model."""


class SystemSchema(SimulatedModel):
    """The keys of `System`, without the checks that span several of them."""

    FAULTS: ClassVar[dict[str, str]] = legacy_rules.FAULTS

    model: Literal["system"] = "system"
    """The kind of model."""
    time_unit: TimeUnit = None
    """The unit of every bare time and rate. It is `hour` if this is left out and some value has a unit."""
    components: Listed[dict[Name, Equipment]]
    """The kinds of equipment, by name. Their order is their priority for repair."""
    crews: dict[Name, Crew] = Field(default_factory=dict)
    """Shared repair crews, by name."""
    spares: dict[Name, SparePool] = Field(default_factory=dict)
    """Pools of spares, by name."""
    common_causes: dict[Name, CommonCauseGroup] = Field(default_factory=dict)
    """Common causes that span several components, by name."""
    ages_when_down: bool = True
    """Whether units go on ageing, and so failing, while the system is down."""
    diagrams: dict[Name, Diagram] = Field(default_factory=dict)
    """Block diagrams, by name. One may be a member of another."""
    diagram: Diagram | None = None
    """For phases that give none. By default the only one in `diagrams`, or all the components in series."""
    demand: Flow | None = None
    """What the system should deliver, in phases that give no demand of their own."""
    costs: Costs = Costs()
    """The costs of downtime and of lost production."""
    phases: tuple[Phase, ...] = ()
    """The mission, in order. With none there are only the long-run measures, which gemjr gives."""
    cycles: Count = 1
    """How many times the list of phases is flown, end to end."""
    listing: Listing = Listing()
    """SIM3's print switches and old numbers."""

    @property
    def has_costs(self) -> bool:
        """Whether anything has a cost."""
        parts = self.components.values()
        return (
            self.costs != Costs()
            or any(part.repair_cost or (part.preventive and part.preventive.cost) for part in parts)
            or any(pool.cost or pool.holding_cost for pool in self.spares.values())
        )
