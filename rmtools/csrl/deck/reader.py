"""The CSRL deck: a SLAM deck whose EVENT nodes call the launcher's routines."""

from typing import Any

from rmtools.fortran.cards import Deck
from rmtools.slam.deck import reader as slam

# Any two of these mark the deck, so that it is known even when it is cut short or heavily edited.
_SIGNS = (",csrl,", "xx(13)=", "resource/mlt", "resource/ests", "event,8")
_ENOUGH = 2


def recognises(deck: Deck) -> bool:
    """Tell the launcher's deck from other SLAM decks."""
    if not slam.recognises(deck):
        return False
    statements = "".join("".join(image.partition(";")[0].split()) for image in deck.images).lower()
    return sum(sign in statements for sign in _SIGNS) >= _ENOUGH


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck."""
    from rmtools.csrl.deck.parameters import read_launcher

    return read_launcher(deck)
