"""A model back to cards. They are read again, so nothing is ever dropped or rounded silently."""

from collections.abc import Iterator
from typing import Any

from rmtools.files.errors import InputError, Key, Problem, quoted
from rmtools.files.model import Model
from rmtools.files.settings import full_form
from rmtools.files.text import Source
from rmtools.loading import parse_input
from rmtools.programs import KINDS, deck_keys, deck_writer


def write_deck(model: Model) -> str:
    """Return a model's cards, or raise with each value that they cannot hold."""
    kind = KINDS[model.model]
    if kind.deck is None:
        raise InputError.of(f"a {model.model} model has no card form", ("model",))
    deck_keys(kind.deck).check(model)
    deck = deck_writer(kind.deck)
    cards = deck.write(model)
    essence = getattr(deck, "essence", full_form)
    try:
        again = parse_input(Source("the cards", cards), rules=getattr(model, "rules", None)).model
    except InputError as error:
        raise InputError.of(f"cards cannot hold this model: {error.problems[0].message}") from None
    if lost := list(_differences(essence(model), essence(again), ())):
        raise InputError(lost)
    return cards


def _differences(given: Any, kept: Any, key: Key) -> Iterator[Problem]:
    if isinstance(given, dict) and isinstance(kept, dict):
        for name in given | kept:
            yield from _differences(given.get(name), kept.get(name), (*key, name))
    elif isinstance(given, list) and isinstance(kept, list) and len(given) == len(kept):
        for index, pair in enumerate(zip(given, kept, strict=True)):
            yield from _differences(*pair, (*key, index))
    elif given != kept:
        yield Problem(f"cards cannot hold {quoted(given)}; they would give {quoted(kept)}", key)
