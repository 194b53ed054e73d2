"""The keys that rtdm takes."""

from rmtools.files.keys import Keys
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import Action, BattleDamage, Crew, Operations, OriginalSeeds, Subsystem
from rmtools.stochastic.laws import LAW_KEYS

REPAIR_TIME = Keys(
    "rtdm does not take {}",
    handled={
        RepairTime: """
            rules faults runs seed precision program_version step longest_repair subsystems operations
            repairs crews distribution msbf_scale msbf_spread repair_scale variance_to_mean improvement
            fleet_runs original_seeds time_unit battle_damage
        """,
        Subsystem: "msbf actions repair code",
        Operations: """
            aircraft sortie_time turn_time launch_window launches_per_step attrition print_step horizon
        """,
        BattleDamage: "probability repair",
        Crew: "size per_repair subsystems",
        OriginalSeeds: "failures repairs",
        Action: "probability mean variance time",
        **LAW_KEYS,
    },
)
