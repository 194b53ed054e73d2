"""Cards as a listing prints them back.

A model does not keep the order and grouping of the cards that it was read from. Where these are not what
our own writer would choose, the model keeps the deck's text as well, and the listing echoes that for as long
as it still describes the model.
"""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from rmtools.files.document import Document
from rmtools.files.errors import InputError
from rmtools.files.model import Model
from rmtools.files.text import Source
from rmtools.files.validation import validate
from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.layout import Layout

AnyModel = TypeVar("AnyModel", bound=Model)


class Entry(NamedTuple):
    """The values on one card, by the names of its fields."""

    layout: Layout
    values: dict[str, Any]

    def punch(self) -> str:
        """Return the card's image."""
        return self.layout.punch(**self.values)

    def fields(self) -> list[Any]:
        """Return a value for every field, as a READ gives them: a blank is 0, or no text."""
        filled = []
        for name, fields in self.layout.fields.items():
            given = self.values.get(name)
            values = [*(given if isinstance(given, list | tuple) else [given]), *[None] * len(fields)]
            filled += [
                (value or "").rstrip() if field.edit.code == "A" else value or 0
                for field, value in zip(fields, values, strict=False)
            ]
        return filled


def entries_of(cards: Iterable[Card]) -> list[Entry]:
    """Return the cards that were read, as entries."""
    return [Entry(card.layout, {name: card.all(name) for name in card.layout.fields}) for card in cards]


def are_alike(first: Iterable[Entry], second: Iterable[Entry], echoed: Container[Layout]) -> bool:
    """Return whether two decks would be echoed alike."""

    def printed(entries: Iterable[Entry]) -> list[tuple[Layout, list[Any]]]:
        return [(entry.layout, entry.fields()) for entry in entries if entry.layout in echoed]

    return printed(first) == printed(second)


def images_to_keep(deck: Deck, restate: Callable[[], list[Entry]], echoed: Container[Layout]) -> list[str]:
    """Return the text of a deck that has been read, or nothing if `restate` gives the same echo."""
    try:
        if are_alike(entries_of(deck.cards), restate(), echoed):
            return []
    except InputError:
        # Loading reports the model's mistakes, with their places.
        return []
    images = list(deck.images)
    for card in deck.cards:
        images[card.line - 1 : card.line] = [card.unambiguous_image()]
    return "\n".join(image.rstrip() for image in images[deck.start :]).rstrip().split("\n")


def kept_deck(images: Sequence[str], describes_model: Callable[[Deck], bool]) -> Deck | None:
    """Return a kept deck, once `describes_model` has read it, unless that finds it out of date."""
    deck = Deck(Source("listing.cards", "\n".join(images)))
    try:
        return deck if images and describes_model(deck) else None
    except InputError:
        return None


def model_of(kind: type[AnyModel], deck: Deck, tree: dict[str, Any]) -> AnyModel:
    """Return the model that a deck's reader has given the YAML form of."""
    if deck.failed:
        raise InputError(deck.problems)
    return validate(kind, Document.of(deck.source, tree | {"rules": "legacy"}).data)[0]
