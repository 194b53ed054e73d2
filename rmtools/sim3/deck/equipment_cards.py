"""The TYPE and EQUI cards: a type is a component, and its equipment are that component's units."""

import re
from collections import Counter
from typing import Any

from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.layout import Layout
from rmtools.sim3.deck.layouts import EQUI, TYPE, WORDS, word_of

# A point would make a name look like a unit's, and `type_` begins the names that we make up.
_USABLE_NAME = re.compile(r"(?!type_)[^.]+")


def coming(deck: Deck, ahead: int = 0) -> str:
    """Return the word of a card that is still to be read."""
    return deck.peek(ahead)[1:5].upper()


def take(deck: Deck, layout: Layout) -> Card:
    """Read the next card, which must be of this kind."""
    expected, found = word_of(layout), coming(deck)
    if found != expected and not deck.at_blank and "\t" not in deck.peek().rstrip():
        if deck.peek().lstrip().upper().startswith(expected):
            deck.stop(f"{expected} must be in columns 2-5; this card is out of its columns")
        if found == "ENTA":
            deck.stop("found ENTA, which is the report's misprint for ENDT")
        if found in WORDS:
            cause = "a card is missing or extra, or a count on an earlier card is wrong"
            deck.stop(f"found {found} where the next {layout.title} should be; {cause}")
        deck.stop(f"found {found!r} in columns 2-5, expected {expected}")
    return deck.read(layout)


def equipment_numbers(card: Card) -> list[tuple[int, int]]:
    """Return the place in the card's list, and the number, of each equipment on it."""
    return [(index, number) for index, number in enumerate(card.integers("equipment")) if number]


class EquipmentTable:
    """The types that have equipment, and the names that the model gives them."""

    def __init__(self, types: dict[int, Card], equipment: dict[int, list[int]]) -> None:
        self.types = {number: card for number, card in types.items() if equipment[number]}
        self.equipment = equipment
        labels = Counter(card.text("name") for card in self.types.values())
        self.names = {
            number: label if labels[label] == 1 and _USABLE_NAME.fullmatch(label) else f"type_{number}"
            for number, label in ((number, card.text("name")) for number, card in self.types.items())
        }
        self.units = {
            number: name if len(equipment[kind]) == 1 else f"{name}.{place}"
            for kind, name in self.names.items()
            for place, number in enumerate(equipment[kind], 1)
        }
        self._whole_types = {tuple(equipment[kind]): name for kind, name in self.names.items()}

    def named(self, numbers: list[int]) -> list[str]:
        """Return these equipment as the members of a list, where one name may stand for a type."""
        whole = self._whole_types.get(tuple(numbers))
        return [whole] if whole else [self.units[number] for number in numbers]

    def components(self) -> dict[str, Any]:
        """Return the model's `components`."""
        return {
            self.names[number]: card.holding(
                {"count": len(self.equipment[number])}
                | {key: card.at(key) for key in ("mtbf", "mttr", "utilisation")}
            )
            for number, card in self.types.items()
        }

    def numbers(self) -> dict[str, Any]:
        """Return the model's `listing.types`, which is empty if the cards say only what it would assume."""
        labels = {number: card.text("name") for number, card in self.types.items()}
        in_order = all(
            list(numbers) == list(range(1, len(numbers) + 1)) for numbers in (self.types, self.units)
        )
        if in_order and labels == self.names:
            return {}
        return {
            name: {"number": number, "equipment": self.equipment[number]}
            | ({} if labels[number] == name else {"label": labels[number]})
            for number, name in self.names.items()
        }


def read_equipment(deck: Deck) -> EquipmentTable:
    """Read the TYPE and EQUI cards."""
    types = _read_types(deck)
    equipment: dict[int, list[int]] = {number: [] for number in types}
    lines: dict[int, int] = {}
    for card in _run_of(deck, EQUI):
        if card.integer("type") not in types:
            deck.error(f"no TYPE card defines type {card.integer('type')}", card.place("type"))
        for index, number in equipment_numbers(card):
            if number < 0:
                deck.error(f"found {number}, expected a number above 0", card.place("equipment", index))
            elif number in lines:
                message = f"equipment {number} is defined twice; the first time is on line {lines[number]}"
                deck.error(message, card.place("equipment", index))
            else:
                lines[number] = card.line
                equipment.get(card.integer("type"), []).append(number)
    for number, card in types.items():
        if not equipment[number] and not deck.failed:
            deck.warn(f"no EQUI card names type {number}, so it is left out", card.place("type"))
    return EquipmentTable(types, equipment)


def _read_types(deck: Deck) -> dict[int, Card]:
    types: dict[int, Card] = {}
    for card in _run_of(deck, TYPE):
        number = card.integer("type")
        if number < 1:
            deck.error(f"type: found {number}, expected a number above 0", card.place("type"))
        elif number in types:
            message = f"type {number} is defined twice; the first time is on line {types[number].line}"
            deck.error(message, card.place("type"))
        else:
            types[number] = card
        if card.real("mttr") == 0 and "mttr" not in card.unreadable:
            deck.warn(
                "mttr is 0, so repairs take no time; each failure is still an outage", card.place("mttr")
            )
    if not deck.skip_blank():
        if coming(deck) == "EQUI":
            deck.stop("the blank card between the TYPE cards and the EQUI cards is missing")
        take(deck, TYPE)
    if coming(deck) == "TYPE":
        deck.stop("found an extra blank card before this one; the only one goes after the last TYPE card")
    return types


def _run_of(deck: Deck, layout: Layout) -> list[Card]:
    """Read one or more cards of a kind."""
    cards = [take(deck, layout)]
    while coming(deck) == word_of(layout):
        cards.append(deck.read(layout))
    return cards
