"""A system model back on SIM3's cards."""

from typing import Any

from rmtools.fortran.echo import kept_deck
from rmtools.sim3.deck.entries import card_form
from rmtools.sim3.deck.reader import read_model
from rmtools.system.mission import plan_mission
from rmtools.system.model import System


def write(model: System) -> str:
    """Return the deck for a system model."""
    cards = _punch_deck(model)
    if kept_deck(model.listing.cards, lambda deck: _punch_deck(read_model(deck)) == cards):
        cards = list(model.listing.cards)
    return "".join(f"{card}\n" for card in cards)


def essence(model: System) -> dict[str, Any]:
    """Return what a conversion must keep. Diagrams lose their names, so the cards stand for them."""
    punched = {"components", "crews", "diagram", "diagrams", "phases", "listing", "runs"}
    others = model.model_dump(mode="json", exclude=punched | {"time_unit"})
    return others | {"phases": [{"name": phase.name} for phase in model.phases], "cards": _punch_deck(model)}


def _punch_deck(model: System) -> list[str]:
    return [entry.punch() for entry in card_form(plan_mission(model)).entries()]
