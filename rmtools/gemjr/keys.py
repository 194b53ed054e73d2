"""The keys that gemjr takes."""

from rmtools.files.keys import Keys
from rmtools.gemjr.model import Chain
from rmtools.gemjr.schema import Transition
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Standby
from rmtools.system.maintenance import Crew, Equipment, Inspection
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem

SYSTEM = Keys(
    "gemjr cannot solve {} exactly; use sim3, which simulates it",
    handled={
        System: "rules faults components crews diagrams phases cycles",
        Equipment: """
            count mtbf failure_rate life mttr repair utilisation failure_probability inspection crew
        """,
        Crew: "size order preempt claim_rate",
        Group: "series parallel need of standby",
        Phase: "name duration diagram subsystems downtime rate_factor life repair renew",
        Inspection: "interval first",
        Standby: "idle_rate start",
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
        Chain: "states transitions start down duration",
        Transition: "source to rate",
    },
)
