"""The keys that TIGER's cards can hold. Reading the cards again shows whether they hold each value."""

from rmtools.files.keys import Keys
from rmtools.system.diagrams import Group
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import OperatingRule, PhaseType, Step, Subsystem, Timeline
from rmtools.tiger.parts import Echoed, Part, Planning, Supply, WarFactors
from rmtools.tiger.schema import Listing, ReliabilityTest

KEYS = Keys(
    "TIGER's cards cannot hold {}",
    handled={
        Sortie: """
            rules seed aircraft components diagrams phase_types days day flight_hours supply stock_policy
            stock_factor planning war war_factors mtbf_factor mttr_factor allowable_downtime reliability_test
            more_timelines listing
        """,
        # The writer refuses a `count` itself, and says that cards need numbered parts.
        Part: """
            count mtbf mttr cost stock attrition shop_time resupply_time duty duty_by_phase mttr_by_phase
            parts per_aircraft echoed
        """,
        Group: "series parallel need of",
        PhaseType: "kind diagram also_running name allowable_downtime subsystems operating_rules",
        Step: "phase duration",
        Supply: "pipeline_time shop_time resupply_time repairable_share",
        Planning: "flight_hours multiplier essentiality resupply_delay budget",
        WarFactors: "attrition shop_time",
        ReliabilityTest: "missions most_missions requirement deviate",
        Timeline: "days day flight_hours war war_factors",
        Listing: """
            input failed_parts phase_ends aborts events event_times missions status groups outages
            spares_used critical_equipment title_indent cards
        """,
        Echoed: "admin_delay tender_stock base_stock",
        Subsystem: "name diagram allowable_downtime",
        OperatingRule: "unit runs others",
    },
    irrelevant={Sortie: "time_unit"},
)
