"""The keys that `sim3 --rare` takes.

It runs sim3's own rules, so what it refuses is what its importance function cannot see: a rare way to fail
that was not forced would leave the interval too narrow.
"""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Network, Standby
from rmtools.system.maintenance import CommonCause, CommonCauseGroup, Crew, Equipment, Inspection, PartialTest
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem

SYSTEM = Keys(
    "sim3 --rare cannot take {}; try gemjr, or sim3 without --rare",
    handled={
        System: """
            rules faults runs seed precision time_unit components crews diagram diagrams phases cycles
            ages_when_down common_causes
        """,
        Equipment: """
            count required mtbf failure_rate life mttr repair utilisation failure_probability inspection crew
            ages_when_down common_cause detected delay
        """,
        Crew: "size order preempt claim_rate",
        Group: "series parallel need of standby repeat network load_sharing",
        Network: "source to links",
        Phase: "name duration diagram subsystems downtime rate_factor life repair renew",
        Inspection: "interval first coverage stagger partial",
        PartialTest: "interval coverage",
        CommonCause: "beta beta_detected",
        CommonCauseGroup: "beta beta_detected members",
        Standby: "idle_rate start",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        **LAW_KEYS,
    },
    irrelevant={System: "listing", Equipment: "name part_number"},
)
