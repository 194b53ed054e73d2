"""Cards 11 to 16: the equipment types, their numbered parts and their spares."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from rmtools.files.document import Located
from rmtools.files.errors import InputError
from rmtools.fortran.cards import Card, Deck
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.fields import chosen, listed, type_names

Entry = dict[str, Any]


class Equipment(NamedTuple):
    """Pieces of the YAML form."""

    components: dict[str, Located]
    supply: Entry
    stocking: Entry
    part_numbers: set[int]


def read_equipment(
    deck: Deck, policy: Card, part_cards: Sequence[Card], aircraft: int, phase_names: Sequence[str]
) -> Equipment:
    """Read cards 11 to 16, and join them to the part parameter cards."""
    types = _read_types(deck, len(part_cards), phase_names)
    entries = [entry for _, entry in types]
    _read_parts(deck, entries)
    for card, entry in zip(part_cards, entries, strict=True):
        entry |= {key: card.at(key) for key in ("cost", "attrition", "resupply_time")}
        if card.integer("per_aircraft") * aircraft != len(entry["parts"]):
            entry["per_aircraft"] = card.at("per_aircraft")
            if aircraft > 0 and policy.real("policy"):
                message = f"the policy plans on this many in each of {aircraft} aircraft"
                deck.warn(
                    f"{message}, but the type has {len(entry['parts'])} parts", card.place("per_aircraft")
                )
    stocking = _read_spares(deck, policy, entries)
    names = type_names([card.text("name") for card, _ in types])
    components = {name: card.holding(entry) for name, (card, entry) in zip(names, types, strict=True)}
    numbers = {part.value for entry in entries for part in entry["parts"]}
    return Equipment(components, _shared_times(entries), stocking, numbers)


def _read_types(deck: Deck, count: int, phase_names: Sequence[str]) -> list[tuple[Card, Entry]]:
    types: dict[int, tuple[Card, Entry]] = {}
    while not types or not deck.skip_blank():
        if len(types) == count:
            deck.stop(f"the first card gives {count} types, so a blank separator card should come here")
        card = deck.read(layouts.TYPE)
        number = card.count("type", 1)
        if number > count or number in types:
            fault = "is defined twice" if number in types else f"is past the first card's {count} types"
            deck.stop(f"type {number} {fault}", card.place("type"))
        types[number] = card, _read_type(card, phase_names)
    if len(types) < count:
        cause = "it seems to be truncated" if deck.at_end else "a card is missing, or a blank card is extra"
        deck.stop(f"the first card gives {count} types, but the deck has {len(types)} up to here; {cause}")
    return [types[number] for number in sorted(types)]


def _read_type(card: Card, phase_names: Sequence[str]) -> Entry:
    deck = card.deck
    entry: Entry = {"mtbf": card.at("mtbf"), "shop_time": card.at("shop_time"), "parts": []}
    entry["echoed"] = card.at("admin_delay", {"admin_delay": card.at("admin_delay")})
    if card.integer("duty_card"):
        duties = listed(deck, layouts.PHASE_DUTY, "duty", len(phase_names))
        if duties[0][0].integer("number") != card.integer("duty_card"):
            message = f"the type card asks for duty cycle card {card.integer('duty_card')}; this one is used"
            deck.warn(message, duties[0][0].place("number"))
        entry["duty_by_phase"] = {
            name: source.at("duty", index=index)
            for name, (source, index) in zip(phase_names, duties, strict=True)
        }
        entry["duty"] = card.at("duty") if card.real("duty") else None
    elif card.real("duty") == 0:
        deck.error(
            "duty: found 0, which gives no MTBF; punch 1. for a part that always runs", card.place("duty")
        )
    elif card.real("duty") != 1:
        entry["duty"] = card.at("duty")
    if card.real("mttr") < 0:
        times = listed(deck, layouts.PHASE_MTTR, "mttr", len(phase_names))
        entry["mttr_by_phase"] = {
            name: _fitting_time(source, index)
            for name, (source, index) in zip(phase_names, times, strict=True)
        }
    else:
        entry["mttr"] = _fitting_time(card, 0)
    return entry


def _fitting_time(card: Card, index: int) -> Located | None:
    return None if card.real("mttr", index) == layouts.NO_REPAIR else card.at("mttr", index=index)


def _read_parts(deck: Deck, entries: list[Entry]) -> None:
    first = True
    while first or not deck.skip_blank():
        first = False
        if not deck.at_blank and not any(map(str.isdigit, deck.peek()[:4])):
            deck.stop("this card has no type number; the blank separator card before it may be missing")
        card = deck.read(layouts.EQUIPMENT)
        numbers = [card.at("parts", index=index) for index, part in enumerate(card.integers("parts")) if part]
        if not numbers:
            deck.stop("an equipment card needs a part number", card.place("parts"))
        chosen(card, "type", entries, first=1)["parts"] += numbers


def _read_spares_model(deck: Deck) -> Card:
    if deck.peek()[:4].replace(" ", "").isdigit() and len(deck.peek().split()) > 1:
        deck.stop("this is no spares model card; that is missing, or the blank card before this is extra")
    comes_later = deck.peek(1).split() == ["999."]
    card = deck.read(layouts.SPARES_MODEL, may_be_blank=not (deck.at_end or comes_later))
    if "factor" in card.unreadable:
        raise InputError(deck.problems)
    return card


def _read_spares(deck: Deck, policy_card: Card, entries: list[Entry]) -> Entry:
    card = _read_spares_model(deck)
    policy = chosen(policy_card, "policy", layouts.POLICIES)
    if card.real("factor") == layouts.CALL_SPARES:
        if card.text("unlimited"):
            deck.warn("with 999. on this card, spares are not unlimited", card.place("unlimited"))
        stocks = listed(deck, layouts.INVENTORY, "stock", len(entries))
        for entry, (source, index) in zip(entries, stocks, strict=True):
            entry["stock"] = source.at("stock", index=index)
            if index and source.is_blank("stock", index - 1) and source.integer("stock", index) > 9:
                message = f"stock: read as none and then {source.integer('stock', index)}"
                deck.warn(f"{message}; a digit may be one column off", source.place("stock", index))
        return {"stock_policy": policy_card.at("policy", policy)}
    if policy != "entered":
        deck.warn("the policy applies only with 999. on the spares model card", policy_card.place("policy"))
    if card.text("unlimited"):
        return {"stock_policy": "unlimited"}
    for entry in entries:
        spares = deck.read(layouts.SPARES, may_be_blank=not deck.at_end)
        entry["stock"] = spares.at("ship")
        if spares.integer("tender") or spares.integer("base"):
            elsewhere = {"tender_stock": spares.at("tender"), "base_stock": spares.at("base")}
            entry["echoed"] = spares.holding(entry["echoed"].value | elsewhere)
    return {"stock_factor": card.at("factor", card.real("factor") or 1.0)}


def _shared_times(entries: list[Entry]) -> Entry:
    """Move a time that all types share to `supply`, where one setting changes it for them all."""
    supply = {}
    for key in ("shop_time", "resupply_time"):
        if len({entry[key].value for entry in entries}) == 1:
            for entry in reversed(entries):
                supply[key] = entry.pop(key)
    if len(supply) == 2 and supply["shop_time"].value == supply["resupply_time"].value:
        return {"pipeline_time": supply["shop_time"]}
    return supply
