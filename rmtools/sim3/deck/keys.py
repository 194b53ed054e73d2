"""The keys that SIM3's cards can hold. Reading the cards again shows whether they hold each value."""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Standby
from rmtools.system.maintenance import Equipment
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem
from rmtools.system.schema import Listing, TypeNumbers

KEYS = Keys(
    "SIM3's cards cannot hold {}",
    handled={
        System: "rules faults runs seed precision components diagrams phases listing",
        Equipment: "count mtbf failure_rate life mttr repair utilisation",
        Group: "series parallel need of standby",
        Phase: "name duration diagram subsystems downtime renew",
        Listing: """
            abort_messages states_at_abort states_at_phase_end outages events internal_tables long_outage
            start_time types
        """,
        Standby: "idle_rate start",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        TypeNumbers: "number equipment label",
        **LAW_KEYS,
    },
)
