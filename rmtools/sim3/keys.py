"""The keys that sim3 takes."""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Standby
from rmtools.system.maintenance import Crew, Equipment, Inspection
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem
from rmtools.system.schema import Listing, TypeNumbers

SYSTEM = Keys(
    "sim3 cannot simulate {}",
    handled={
        System: """
            rules faults runs seed precision time_unit components crews diagrams diagram phases cycles listing
        """,
        Equipment: """
            count mtbf failure_rate life mttr repair utilisation failure_probability inspection crew
            required name part_number
        """,
        Crew: "size order preempt claim_rate",
        Group: "series parallel need of standby repeat",
        Phase: "name duration diagram subsystems downtime rate_factor life repair renew",
        Listing: """
            abort_messages states_at_abort states_at_phase_end outages events internal_tables long_outage
            start_time types cards
        """,
        Inspection: "interval first",
        Standby: "idle_rate start",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        TypeNumbers: "number equipment label",
        **LAW_KEYS,
    },
)
