"""The keys that csrl takes."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import Capability, Factors, Mtbfs, Spare, Spares
from rmtools.csrl.times import TIME_KEYS, Times
from rmtools.files.keys import Keys
from rmtools.slam.keys import STATEMENTS
from rmtools.stochastic.laws import LAW_KEYS

LAUNCHER = Keys(
    "csrl cannot simulate {}",
    handled={
        Launcher: """
            rules faults runs seed precision aircraft launchers on_alert crews trailers test_sets
            repair_levels inspection_gap missile_inspection_gap mtbf launcher_mtbf missile_mtbf storage_rate
            operating_rate times spares leave_missiles_after mission_capable horizon warm_up
            longest_check_gap network time_unit
        """,
        Mtbfs: "structure drive_unit controller interface_unit relay electrical environmental_control",
        Factors: """
            structure drive_unit controller interface_unit relay electrical environmental_control missile
        """,
        Times: TIME_KEYS,
        Spares: "interface_unit relay",
        Capability: "within missiles",
        Spare: "stock depot_time shop_share shop_time",
        **LAW_KEYS,
        **STATEMENTS,
    },
)
