"""SLAM decks. They are free-form, so there are no card layouts."""

import re
from typing import Any

from rmtools.fortran.cards import Deck

_TELLTALE = re.compile(
    r"^[ \t]*(?:gen[ \t]*,.*;|limits[ \t]*,[ \t]*[0-9]|(?:end)?network[ \t]*;|act(?:ivity)?[,/(].*;)",
    re.IGNORECASE | re.MULTILINE,
)


def recognises(deck: Deck) -> bool:
    return bool(_TELLTALE.search(deck.source.text))


def read(deck: Deck) -> dict[str, Any]:
    from rmtools.slam.deck.control_cards import ControlCards

    return ControlCards(deck).read()
