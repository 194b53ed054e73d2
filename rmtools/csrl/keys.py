"""The keys that csrl takes."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import Capability, Factors, Mtbfs, Spare, Spares
from rmtools.csrl.times import Times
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
            longest_check_gap network
        """,
        Mtbfs: "structure drive_unit controller interface_unit relay electrical environmental_control",
        Factors: """
            structure drive_unit controller interface_unit relay electrical environmental_control missile
        """,
        Times: """
            aircraft_release launcher_load pylon_load trailer_return system_test postload test_set_recovery
            transport missile_access structure_access structure_repair drive_unit_repair controller_repair
            interface_unit_swap relay_swap electrical_repair environmental_control_repair missile_swap
            shop_missile_swap inspection_mount inspection_unload inspection_empty_test
            inspection_structure_repair inspection_interface_unit_repair inspection_relay_repair
            inspection_reload inspection_loaded_test inspection_warheads inspection_dismount
        """,
        Spares: "interface_unit relay",
        Capability: "within missiles",
        Spare: "stock depot_time shop_share shop_time",
        **LAW_KEYS,
        **STATEMENTS,
    },
)
