"""ACIM's input (Sullivan 1984, figures 5.1 to 5.3): one A record, an L for each site and an I for each item.

Sites and items are both listed from the top down: each belongs to the last one before it of the level above.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from rmtools.files.document import Located
from rmtools.files.errors import quoted
from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.layout import Layout
from rmtools.spares.deck.layouts import A_TIMES, ECHELONS, ITEM, OPTIONS, REPAIR_LEVELS, REPEAT, SITE


def recognises(deck: Deck) -> bool:
    """Tell a deck by the letters A, L and I that start its records."""
    starts = [image[:2].upper().ljust(2) for image in deck.images if image.strip()]
    records = sum(start in ("A ", "L ") or start[0] == "I" for start in starts)
    return records > len(starts) / 2 and ("A " in starts[:1] or "L " in starts[:2])


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck."""
    options = _next(deck, OPTIONS)
    if options.text("run_options").strip("0 "):
        deck.warn(
            "the report does not define these options, and they are not used", options.place("run_options")
        )
    sites = [_next(deck, SITE)]
    while deck.peek()[0] in "Ll":
        sites.append(_next(deck, SITE))
    equipment, items = _next(deck, ITEM), [_next(deck, ITEM)]
    while not deck.at_end:
        items.append(_next(deck, ITEM))
    split = min(options.count("part_number_size"), ITEM.fields["part_number_and_name"][0].edit.width)
    if equipment.integer("level") != 1:
        deck.stop("the first I record is the equipment as a whole, with level 1", equipment.place("level"))
    acim = {
        "equipment": equipment.at("part_number_and_name", _label(equipment, split)[1]),
        "downtime_factor": _downtime_factor(equipment, items),
        **{name: _given(options, name) for name in (*A_TIMES, "scrap_rate")},
        **{name: _nonzero(options, name) for name in ("report_units", "report_availability")},
        "report_cost": _nonzero(options, "report_investment") and _dollars(options, "report_investment"),
    }
    return _present(
        title=options.at("run_name"),
        time_unit="day",
        sites=sites[0].holding(dict(_sites(sites))),
        items=equipment.holding(dict(_items(items, split))),
        budget=_given(options, "investment_target") and _dollars(options, "investment_target"),
        target=_nonzero(options, "availability_target"),
        acim=options.holding(_present(**acim)),
    )


def _next(deck: Deck, layout: Layout) -> Card:
    letter, found = layout.title[0], deck.peek()[0]
    if found.upper() != letter and not deck.at_blank:
        order = "one A record, then the L records, then the I records"
        deck.stop(f"found {found!r} in column 1, expected {letter!r}: the order is {order}")
    card = deck.read(layout)
    if layout is not OPTIONS and card.image == deck.peek():
        deck.warn("this record repeats the last, and is read as another of the same", deck.here())
    return card


def _present(**values: object) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _given(card: Card, name: str) -> Located | None:
    return None if card.is_blank(name) else card.at(name)


def _nonzero(card: Card, name: str) -> Located | None:
    return card.at(name) if card.real(name) else None


def _dollars(card: Card, name: str) -> Located:
    return card.at(name, float(Decimal(repr(card.real(name))) * 1000))


def _code(card: Card, name: str, meanings: Mapping[str, object]) -> Located:
    if (code := card.keyword(name)) not in meanings:
        expected = ", ".join(known or "a blank" for known in meanings if known != "0")
        message = f"{name.replace('_', ' ')}: found {quoted(code)}, expected one of {expected}"
        card.deck.error(message, card.place(name))
    return Located(meanings.get(code), card.place(name))


def _top_down(cards: list[Card], names: list[str], top: int) -> Iterator[tuple[Card, str, str | None]]:
    """Yield each card with a name of its own, and the name of the one above it."""
    path: list[str] = []
    repeats: dict[str, int] = {}
    for card, name in zip(cards, names, strict=True):
        depth = card.count("level", least=top) - top
        if depth > len(path):
            card.deck.stop(
                f"level {depth + top} needs one of level {depth + top - 1} before it", card.place("level")
            )
        if not name or REPEAT.search(name):
            card.deck.error("expected a name, and one that does not end in # and a number", card.place())
        repeats[name] = repeats.get(name, 0) + 1
        path[depth:] = [name if repeats[name] == 1 else f"{name} #{repeats[name]}"]
        yield card, path[-1], path[-2] if depth else None


def _sites(cards: list[Card]) -> Iterator[tuple[str, Located]]:
    sites = list(_top_down(cards, [card.text("site_name") for card in cards], top=1))
    suppliers = {supplier for _, _, supplier in sites}
    for card, name, supplier in sites:
        _code(card, "acim_policy", dict.fromkeys(["O", "0", ""]))
        site = _present(
            count=_nonzero(card, "locations"),
            supplier=supplier and card.at("level", supplier),
            ship_time=_given(card, "lead_time"),
            repair_time=_given(card, "repair_cycle"),
            systems=_nonzero(card, "equipments") or (None if name in suppliers else 1),
            operating_factor=_given(card, "operating_factor"),
            holds_stock=not card.is_blank("holds_stock"),
            echelon=_code(card, "echelon", ECHELONS),
            repairs=not card.is_blank("repairs"),
            target=_nonzero(card, "availability_target"),
        )
        yield name, card.holding(site)


def _label(card: Card, split: int) -> tuple[str, str]:
    """Return an item's part number and its name."""
    field = ITEM.fields["part_number_and_name"][0]
    text = card.image[field.first - 1 : field.last]
    return text[:split].strip(), text[split:].strip() or text[:split].strip()


def _items(cards: list[Card], split: int) -> Iterator[tuple[str, Located]]:
    for card, name, assembly in _top_down(cards, [_label(card, split)[1] for card in cards], top=2):
        for field, what, usual in (
            ("replacement_unit", "a replacement unit", (0, 1)),
            ("override_amount", "an override amount", (0,)),
        ):
            if card.integer(field) not in usual:
                message = f"the report gives no rule for {what} of {card.integer(field)}"
                card.deck.error(message, card.place(field))
        item = _present(
            cost=card.at("cost"),
            inside=assembly and card.at("level", assembly),
            quantity=card.at("quantity"),
            replacements_per_year=card.at("replacements_per_year"),
            repair_level=_code(card, "repair_code", REPAIR_LEVELS),
            holds_stock=_code(card, "override_code", {"": True, "Y": False}),
            cognizance=card.at("cognizance", card.keyword("cognizance")),
            part_number=_label(card, split)[0],
        )
        yield name, card.holding(item)


def _downtime_factor(equipment: Card, items: list[Card]) -> Located | None:
    fitted = [card for card in items if card.integer("level") == 2]
    parts = sum(card.integer("quantity") * card.real("replacements_per_year") for card in fitted)
    whole = equipment.real("replacements_per_year")
    return equipment.at("replacements_per_year", float(f"{whole / parts:.12g}")) if whole and parts else None
