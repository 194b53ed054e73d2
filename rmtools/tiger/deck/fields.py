"""Ways in which TIGER's cards hold values: as a code, as a list over several cards, and as a type's label."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.layout import Layout

Choice = TypeVar("Choice")


def chosen(card: Card, name: str, choices: Sequence[Choice], index: int = 0, *, first: int = 0) -> Choice:
    """Return what a code stands for. The codes count from `first`."""
    code = card.real(name, index)
    if code.is_integer() and first <= code < first + len(choices):
        return choices[int(code) - first]
    expected = f"{first} to {first + len(choices) - 1}" if len(choices) > 1 else first
    card.deck.error(f"{name.replace('_', ' ')}: found {code:g}, expected {expected}", card.place(name, index))
    return choices[0]


def type_names(labels: Sequence[str]) -> list[str]:
    """Return a name for each type: its label, with its number if the label is blank or shared."""
    uses = Counter(labels)
    return [
        label if uses[label] == 1 and type_label(label) == label != "" else f"{label} (type {number})".strip()
        for number, label in enumerate(labels, 1)
    ]


def type_label(name: str) -> str:
    """Return a component's name without the number that made it unique."""
    return re.sub(r" ?\(type \d+\)$", "", name)


def listed(deck: Deck, layout: Layout, name: str, count: int) -> list[tuple[Card, int]]:
    """Return the card and index of each of `count` entries. A card of zeros is blank, and is no separator."""
    room = len(layout.fields[name])
    entries: list[tuple[Card, int]] = []
    while len(entries) < count:
        card, wanted = deck.read(layout, may_be_blank=not deck.at_end), min(room, count - len(entries))
        entries += [(card, index) for index in range(wanted)]
        if extra := [index for index in range(wanted, room) if card.real(name, index)]:
            deck.warn(f"only {count} of these are read, and this is one more", card.place(name, extra[0]))
    return entries
