"""The keys that SIM3's cards can hold. Reading the cards again shows whether they hold each value."""

from rmtools.files.keys import Keys
from rmtools.stochastic.laws import Exponential, Law
from rmtools.system.diagrams import Group
from rmtools.system.maintenance import Equipment
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem
from rmtools.system.schema import Listing, TypeNumbers

KEYS = Keys(
    "SIM3's cards cannot hold {}",
    handled={
        System: "rules faults runs seed precision components diagram diagrams phases listing",
        Equipment: "count required mtbf failure_rate life mttr repair utilisation",
        Group: "series parallel need of",
        Phase: "name duration diagram subsystems downtime renew",
        Listing: """
            abort_messages states_at_abort states_at_phase_end outages events internal_tables long_outage
            start_time types cards
        """,
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        TypeNumbers: "number equipment label",
        Law: "exponential fixed",
        Exponential: "mean",
    },
    # A crew or a spare matters only to a component that names it, and that key is refused.
    irrelevant={System: "time_unit crews spares"},
)
