"""SLAM decks. They are free-form, so there are no card layouts."""

import re
from typing import Any

from rmtools.fortran.cards import Deck

_TELLTALE = re.compile(
    r"^[ \t]*(?:gen[ \t]*,.*;|limits[ \t]*,[ \t]*[0-9]|(?:end)?network[ \t]*;|act(?:ivity)?[,/(].*;)",
    re.IGNORECASE | re.MULTILINE,
)


def recognises(deck: Deck) -> bool:
    """Tell a SLAM deck by a statement that no other deck has."""
    return bool(_TELLTALE.search(deck.source.text))


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck."""
    from rmtools.slam.deck.control_cards import ControlCards

    return ControlCards(deck).read()
