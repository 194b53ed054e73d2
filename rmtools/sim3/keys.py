"""The keys that sim3 takes."""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Network, Standby
from rmtools.system.maintenance import (
    CommonCause,
    CommonCauseGroup,
    Costs,
    Crew,
    Equipment,
    Inspection,
    PartialTest,
    Preventive,
    SparePool,
)
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem
from rmtools.system.schema import Listing, TypeNumbers

SYSTEM = Keys(
    "sim3 cannot simulate {}",
    handled={
        System: """
            rules faults runs seed precision time_unit components crews spares common_causes ages_when_down
            diagrams diagram demand costs phases cycles listing
        """,
        Equipment: """
            count required name part_number mtbf failure_rate life mttr repair utilisation ages_when_down
            failure_probability common_cause detected inspection spare delay crew preventive capacity
            repair_cost
        """,
        CommonCause: "beta beta_detected",
        CommonCauseGroup: "beta beta_detected members",
        Inspection: "interval first coverage stagger partial",
        PartialTest: "interval coverage",
        Preventive: "age every first stagger duration crew spare cost",
        Crew: "size order preempt claim_rate",
        SparePool: "stock resupply_time cost holding_cost",
        Costs: "downtime outage lost_production",
        Group: "series parallel need of network repeat standby load_sharing",
        Network: "source to links",
        Standby: "idle_rate start failed_start",
        Phase: "name duration diagram subsystems downtime rate_factor life demand repair renew",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        Listing: """
            abort_messages states_at_abort states_at_phase_end outages events internal_tables long_outage
            start_time types cards
        """,
        TypeNumbers: "number equipment label",
        **LAW_KEYS,
    },
)
