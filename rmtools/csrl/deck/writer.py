"""A launcher model as a SLAM deck."""

from rmtools.csrl.model import Launcher
from rmtools.csrl.network import filled_network
from rmtools.slam.deck.writer import write_deck


def write(model: Launcher) -> str:
    """Return the deck for a launcher model."""
    return write_deck(filled_network(model), model)
