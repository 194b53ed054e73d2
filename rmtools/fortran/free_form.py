"""List-directed input: values parted by blanks, commas and line ends, with repeat counts and null values."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rmtools.files import limits
from rmtools.files.document import Located
from rmtools.files.errors import Place
from rmtools.fortran.cards import Deck
from rmtools.fortran.fields import Value, read_field
from rmtools.fortran.formats import Edit

_TOKEN = re.compile(r"""[,/]|(?:(?P<repeat>[0-9]{1,18})\*)?(?P<text>'(?:[^']|'')*'|"[^"]*"|[^\s,/]*)""")
_EXPECTED: dict[type, Edit] = {int: Edit("I"), float: Edit("F")}


class Item(NamedTuple):
    """One value as typed. A null value has no text, and a slash, which ends a READ, is an item too."""

    text: str
    place: Place


def items(deck: Deck) -> Iterator[Item]:
    """Yield the items from the deck's next card on. A card is taken only when an item on it is asked for."""
    after_value = False
    total = 0
    while not deck.at_end:
        image = deck.images[deck.position]
        deck.position += 1
        for token in _TOKEN.finditer(image):
            if not token[0]:
                continue
            place = Place(deck.source.name, deck.position, (token.start() + 1, token.end()), card=image)
            if token[0] == ",":
                if not after_value:
                    yield Item("", place)
                after_value = False
                continue
            after_value = True
            repeat = int(token["repeat"] or 1)
            total += repeat
            if repeat == 0 or total > limits.YAML_VALUES:
                deck.stop(f"a repeat count must be 1 or more, within {limits.YAML_VALUES:,} values", place)
            yield from [Item("/" if token[0] == "/" else token["text"], place)] * repeat


def convert(text: str, kind: type) -> Value:
    """Return an item as an int, float, str or bool. Raises ValueError, worded for the user."""
    if kind is str:
        return text[1:-1].replace("''", "'") if text[0] in "'\"" else text
    if kind is bool:
        if text.lstrip(".")[:1].upper() not in ("T", "F"):
            raise ValueError(f"found {text!r}, expected T or F")
        return text.lstrip(".")[0].upper() == "T"
    value = read_field(text, _EXPECTED[kind])
    if not re.match(r"[-+]?\.?[0-9]", text):
        raise ValueError(f"found {text!r}, expected a number")
    return value


def take(deck: Deck, item: Item, name: str, kind: type) -> Located:
    """Return an item as the named value. A mistake is reported to the deck, and the value is then zero."""
    value: Value = 0
    try:
        if item.text in ("", "/"):
            raise ValueError(f"found {'a slash' if item.text else 'an empty value'}, expected a number")
        value = convert(item.text, kind)
    except ValueError as error:
        deck.error(f"{name}: {error}", item.place)
    deck.explanation.append((item.place, name, value))
    return Located(value, item.place)
