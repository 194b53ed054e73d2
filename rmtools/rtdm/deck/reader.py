"""RTDM's list-directed input, versions 1 and 2."""

import math
import re
from typing import Any

from rmtools.files.document import Located
from rmtools.files.errors import Place
from rmtools.fortran.cards import Deck
from rmtools.fortran.free_form import Item, take
from rmtools.rtdm.deck.layouts import ACTION, ACTION_NAMES, HEADERS, OPERATIONS, SEEDS, SUBSYSTEM, Fields
from rmtools.rtdm.deck.records import NUMBER, split

NO_ACTION, LOGNORMAL, EXPONENTIAL = range(3)

_LINES_TO_JUDGE = 200
# A code, an MSBF, and three actions that each start with a law and a probability.
_SUBSYSTEM_LOOK = re.compile(r"\S+ \S+( [012] [01]?\.[0-9]* \S+ \S+){3}")


def recognises(deck: Deck) -> bool:
    """Tell a deck by a short first line that starts with two times, or by a subsystem's record."""
    images = deck.images[:_LINES_TO_JUDGE]
    lines = [words for image in images if (words := re.findall(r"[^\s,/]+", image))]
    if not lines:
        return False
    header, words = lines[0], [word for line in lines for word in line]
    if 2 <= len(header) <= len(HEADERS[1]) and "." in header[0] and all(map(NUMBER.fullmatch, header[:2])):
        return True
    after_headers = [words[len(fields) :] for fields in HEADERS.values()]
    return any(_SUBSYSTEM_LOOK.match(" ".join(record)) for record in [*lines, *after_headers])


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck of either version."""
    reading = split(deck)
    first, *rest = reading.records
    header = _values(deck, first, HEADERS[reading.version])
    count = header.pop("subsystems")
    subsystems: dict[str, Located] = {}
    for record in rest[: count.value]:
        _add_subsystem(deck, record, subsystems)
    operations, *seeds = rest[count.value :]
    data: dict[str, Any] = {
        "program_version": reading.version,
        **header,
        "subsystems": Located(subsystems, count.place),
        "operations": _values(deck, operations, OPERATIONS),
    }
    if seeds:
        data["original_seeds"] = {
            name: _values(deck, record, {"seed": int})["seed"]
            for name, record in zip(SEEDS, seeds, strict=True)
        }
    return data


def _values(deck: Deck, record: list[Item], fields: Fields) -> dict[str, Located]:
    """Return a record's values by name. A null value, or one after a slash, is 0, as in the original."""
    values = {}
    for index, (name, kind) in enumerate(fields.items()):
        item, label = record[min(index, len(record) - 1)], name.replace("_", " ")
        if item.text not in ("", "/"):
            values[name] = take(deck, item, label, kind)
            continue
        values[name] = Located(kind(), item.place)
        if index < len(record):
            cause = (
                "the slash leaves it and the rest of the record" if item.text else "an empty value is read"
            )
            deck.warn(f"{label}: {cause} as 0", item.place)
    return values


def _add_subsystem(deck: Deck, record: list[Item], subsystems: dict[str, Located]) -> None:
    values = _values(deck, record, SUBSYSTEM)
    code = values["code"]
    line = Place(code.place.file, code.place.line, card=code.place.card)
    actions = {
        action: found
        for action in ACTION_NAMES
        if (found := _action(deck, *(values[f"{action} {name}"] for name in ACTION)))
    }
    subsystem = {"msbf": values["msbf"], "actions": Located(actions, line)}
    name = str(code.value)
    if name in subsystems:
        name = f"{code.value}_{len(subsystems) + 1}"
        subsystem["code"] = code
        deck.warn(f"an earlier subsystem has code {code.value} too; this one is named {name}", code.place)
    subsystems[name] = Located(subsystem, line)


def _action(
    deck: Deck, law: Located, probability: Located, mean: Located, variance: Located
) -> dict[str, Any] | None:
    if law.value == LOGNORMAL:
        return {"probability": probability, "mean": mean, "variance": variance}
    if law.value == EXPONENTIAL:
        # Version 2 saved 1 / mean^2 here.
        square = mean.value * mean.value
        usual = (0.0, square, 1 / square if square else 0.0)
        if not any(math.isclose(variance.value, value, abs_tol=0.001) for value in usual):
            deck.warn(
                "an exponential time's variance is its mean squared; this value is not used", variance.place
            )
        return {"probability": probability, "time": Located({"exponential": {"mean": mean}}, mean.place)}
    if law.value != NO_ACTION:
        deck.error(f"law: found {law.value}, expected 0 (none), 1 (lognormal) or 2 (exponential)", law.place)
    elif probability.value:
        deck.error(
            f"probability: found {probability.value:g}, expected 0 since the law is 0", probability.place
        )
    elif mean.value or variance.value:
        deck.warn("the law is 0, so this action's mean and variance are not used", mean.place)
    return None
