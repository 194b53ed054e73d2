"""The keys that a CSRL deck can hold. The original had the others in its FORTRAN, or lacked them."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import Mtbfs
from rmtools.csrl.times import Times
from rmtools.files.keys import Keys
from rmtools.slam.keys import STATEMENTS
from rmtools.stochastic.laws import LAW_KEYS

KEYS = Keys(
    "a deck cannot hold {}",
    handled={
        Launcher: """
            rules faults runs seed precision aircraft crews trailers test_sets repair_levels inspection_gap
            mtbf missile_mtbf times leave_missiles_after horizon network
        """,
        Mtbfs: "structure drive_unit controller interface_unit relay electrical environmental_control",
        Times: """
            aircraft_release launcher_load pylon_load trailer_return system_test postload test_set_recovery
            transport missile_access structure_access structure_repair drive_unit_repair controller_repair
            interface_unit_swap relay_swap electrical_repair environmental_control_repair missile_swap
            shop_missile_swap inspection_mount inspection_unload inspection_empty_test
            inspection_structure_repair inspection_interface_unit_repair inspection_relay_repair
            inspection_reload inspection_loaded_test inspection_warheads inspection_dismount
        """,
        **LAW_KEYS,
        **STATEMENTS,
    },
)
