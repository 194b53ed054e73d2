"""SIM3's deck as the YAML form of a system model."""

from typing import Any

from rmtools.fortran.cards import Deck
from rmtools.fortran.echo import Entry, images_to_keep, model_of
from rmtools.sim3.deck.entries import card_form
from rmtools.sim3.deck.equipment_cards import coming, read_equipment, take
from rmtools.sim3.deck.layouts import ECHOED, ENDS, ENDT, OFF, OPTION, PRINT_SWITCHES, SWITCHES, WORDS
from rmtools.sim3.deck.phase_cards import PhaseReader
from rmtools.system.mission import plan_mission
from rmtools.system.model import System

_MOST_EXTRA = 10
_CARDS_SEARCHED = 200


def recognises(deck: Deck) -> bool:
    """Tell a deck by the words that its cards begin with, even where these are out of their columns."""
    words = [image.lstrip()[:4].upper() for image in deck.images[:_CARDS_SEARCHED] if image[:4].strip()]
    return sum(word in WORDS for word in words) > len(words) / 2


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck."""
    tree = _read_cards(deck)

    def restate() -> list[Entry]:
        return card_form(plan_mission(model_of(System, deck, tree))).entries()

    tree["listing"]["cards"] = images_to_keep(deck, restate, ECHOED)
    return tree


def read_model(deck: Deck) -> System:
    """Return the model that a deck describes."""
    return model_of(System, deck, _read_cards(deck))


def _read_cards(deck: Deck) -> dict[str, Any]:
    listing = _read_switches(deck)
    table = read_equipment(deck)
    run = take(deck, ENDT)
    reader = PhaseReader(deck, table, run.count("phases", 1))
    phases = [reader.phase(number) for number in range(1, reader.count + 1)]
    if coming(deck) == "SYST":
        deck.stop(f"found another phase, but the ENDT card (line {run.line}) gives only {reader.count}")
    take(deck, ENDS)
    deck.finish()
    listing |= {
        "long_outage": run.at("long_outage"),
        "start_time": reader.start_time,
        "types": table.numbers(),
    }
    return {
        "runs": run.at("missions"),
        **({"seed": run.at("seed")} if run.integer("seed") else {}),
        "components": table.components(),
        "diagrams": reader.diagrams,
        "phases": phases,
        "listing": listing,
    }


def _read_switches(deck: Deck) -> dict[str, Any]:
    switches: dict[str, Any] = {}
    for layout, names in ((SWITCHES, PRINT_SWITCHES), (OPTION, list(OPTION.fields))):
        if coming(deck) == "TYPE":
            deck.stop("the print switch card and the abort message card must both come before the TYPE cards")
        card = deck.read(layout, may_be_blank=True)
        switches |= {name: card.integer(name) != OFF for name in names}
    extra = next((ahead for ahead in range(_MOST_EXTRA + 1) if coming(deck, ahead) == "TYPE"), 0)
    if extra:
        deck.stop(
            f"{2 + extra} cards come before the first TYPE card, where only the print switch card and the "
            "abort message card belong; a blank line counts as a card"
        )
    return switches
