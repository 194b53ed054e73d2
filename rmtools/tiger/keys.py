"""The keys that tiger takes."""

from rmtools.files.keys import Keys
from rmtools.spares.stocking import STOCKING_KEYS
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Standby
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import OperatingRule, PhaseType, Schedule, Step, Subsystem, Surge, Timeline
from rmtools.tiger.parts import Echoed, Part, Period, Planning, Supply, WarFactors
from rmtools.tiger.schema import Listing, ReliabilityTest

SORTIE = Keys(
    "tiger cannot simulate {}",
    handled={
        Sortie: """
            rules faults runs seed precision aircraft needed components diagrams phase_types days day
            stagger schedules surges flight_hours supply stock_policy stock_factor planning cannibalisation
            cannibalisation_time war war_factors mtbf_factor mttr_factor allowable_downtime reliability_test
            more_timelines listing time_unit ages_when_down
        """,
        Part: """
            count mtbf failure_rate life mttr repair cost stock attrition shop_time resupply_time
            shop_capacity duty duty_by_phase mttr_by_phase parts per_aircraft echoed required name part_number
        """,
        Group: "series parallel need of standby repeat",
        PhaseType: "kind diagram also_running name allowable_downtime subsystems operating_rules",
        Step: "phase duration",
        Schedule: "aircraft day offset",
        Surge: "first_day last_day tempo day aircraft",
        Supply: "pipeline_time shop_time resupply_time shop_capacity cuts repairable_share",
        Planning: "flight_hours multiplier essentiality resupply_delay budget",
        WarFactors: "attrition shop_time",
        ReliabilityTest: "missions most_missions requirement deviate",
        Timeline: "days day flight_hours war war_factors",
        Listing: """
            input failed_parts phase_ends aborts events event_times missions status groups outages
            spares_used critical_equipment title_indent cards
        """,
        Echoed: "admin_delay tender_stock base_stock",
        Standby: "idle_rate start",
        Subsystem: "name diagram allowable_downtime",
        OperatingRule: "unit runs others",
        Period: "first_day last_day",
        **LAW_KEYS,
    },
    irrelevant={Sortie: "limits", Part: STOCKING_KEYS},
)
