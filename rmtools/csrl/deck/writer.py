"""A launcher model as a SLAM deck."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.network import filled_network
from rmtools.files.errors import InputError, Problem
from rmtools.slam.deck.writer import write_deck

# The original had these in its FORTRAN, or did not have them.
_NOT_ON_CARDS = (
    *("launchers", "on_alert", "missile_inspection_gap", "launcher_mtbf", "storage_rate", "operating_rate"),
    *("spares", "mission_capable", "warm_up", "longest_check_gap"),
)


def write(model: Launcher) -> str:
    usual = Launcher()
    if changed := [name for name in _NOT_ON_CARDS if getattr(model, name) != getattr(usual, name)]:
        raise InputError(Problem("a deck cannot hold this", (name,)) for name in changed)
    return write_deck(filled_network(model), model)
