"""The keys that a CSRL deck can hold. The original had the others in its FORTRAN, or lacked them."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.schema import Mtbfs
from rmtools.csrl.times import TIME_KEYS, Times
from rmtools.files.keys import Keys
from rmtools.slam.keys import STATEMENTS
from rmtools.stochastic.laws import LAW_KEYS, Law, Lognormal, Weibull

KEYS = Keys(
    "a deck cannot hold {}",
    handled={
        Launcher: """
            rules runs aircraft crews trailers test_sets repair_levels inspection_gap
            mtbf missile_mtbf times leave_missiles_after horizon network
        """,
        Mtbfs: "structure drive_unit controller interface_unit relay electrical environmental_control",
        Times: TIME_KEYS,
        **LAW_KEYS,
        # SLAM has functions for only these laws, by these parameters.
        Law: "exponential weibull lognormal gamma triangular uniform fixed",
        Weibull: "scale shape",
        Lognormal: "mean sd",
        **STATEMENTS,
    },
)
