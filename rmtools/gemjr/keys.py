"""The keys that gemjr takes."""

from rmtools.files.keys import Keys
from rmtools.gemjr.model import Chain
from rmtools.gemjr.schema import Transition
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
    SparePool,
)
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem

SYSTEM = Keys(
    "gemjr cannot solve {} exactly; use sim3, which simulates it",
    handled={
        System: """
            rules faults time_unit components crews spares common_causes ages_when_down diagrams diagram
            demand costs phases cycles
        """,
        Equipment: """
            count required name part_number mtbf failure_rate life mttr repair utilisation ages_when_down
            failure_probability common_cause detected inspection spare delay crew capacity repair_cost
        """,
        CommonCause: "beta beta_detected",
        CommonCauseGroup: "beta beta_detected members",
        Costs: "downtime outage lost_production",
        Crew: "size order preempt claim_rate",
        Group: "series parallel need of network repeat standby load_sharing",
        Network: "source to links",
        Phase: "name duration diagram subsystems downtime rate_factor life repair renew demand",
        Inspection: "interval first coverage stagger partial",
        PartialTest: "interval coverage",
        SparePool: "stock resupply_time cost holding_cost",
        Standby: "idle_rate start failed_start",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        **LAW_KEYS,
    },
    irrelevant={
        System: "runs seed precision listing",
    },
)

CHAIN = Keys(
    "gemjr cannot solve {}",
    handled={
        Chain: "time_unit states transitions start down rewards duration",
        Transition: "source to rate reward",
    },
)
