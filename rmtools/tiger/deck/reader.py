"""TIGER's deck as the YAML form of a sortie model with numbered parts."""

import re
from collections.abc import Sequence
from typing import Any

from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.echo import Entry, images_to_keep, model_of
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.entries import ECHOED, echoed_entries
from rmtools.tiger.deck.equipment_cards import read_equipment
from rmtools.tiger.deck.fields import chosen, listed
from rmtools.tiger.deck.group_cards import read_phase_types
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.model import Sortie

_REAL = r"[0-9]*\.[0-9]*"
_FIRST_CARD = re.compile(rf"[ 0-9]{{3}}[0-9][ 0-9.]{{12}}(?=[ 0-9.]{{15}}) *{_REAL}[0-9]{{7}}")
_AFTER_PART_CARDS = (
    re.compile(r"[ 0-9]{16} *$"),
    re.compile(r"[ 0-9]{3}[0-9]"),
    re.compile(r"[ 0-9]{7}[0-9][ 0-9.]{12}[ 0-9]{3}[0-9] *$"),
)
_NO_HOURS_CARD = re.compile(r"(?=.{0,15}[.A-NP-Za-np-z]).{16} *\S")
_TELLING_CARDS = (
    re.compile(rf"(?=.{{19}}[0-9]) *[0-9.]+ +[0-9.]+ +[0-9]+ +{_REAL} *$"),
    re.compile(r" {20}999\. *$"),
    re.compile(r"SPRS|.{4}APPL", re.IGNORECASE),
)
_PART_CARD = re.compile(r"[ 0-9.]{17,30} *$")
# From column 17: the BCM runs past column 28, or the count ends in column 21.
_APPENDIX_PART_CARD = re.compile(r".{12}.?\S|    [0-9]|.{4}[0-9]( {1,7}\S|[0-9]\.)")
# From column 13: the hours end in column 16, and the factors in 21 and by 26.
_APPENDIX_SCENARIO_CARD = re.compile(r"[ 0-9]{3}[0-9](?![0-9]{2})[ 0-9.]{4}[0-9.][ 0-9.]{5}  ")


def recognises(deck: Deck) -> bool:
    """Tell a deck by its first card's long multiplier, by the cards after the parts, or by two others."""
    types = deck.peek()[:4].strip()
    if types.isdecimal() and int(types):
        after = enumerate(_AFTER_PART_CARDS, int(types) + 1)
        if _FIRST_CARD.match(deck.peek()) or all(shape.match(deck.peek(ahead)) for ahead, shape in after):
            return True
    images = [image[:80] for image in deck.images[:5000]]
    return sum(any(map(shape.match, images)) for shape in _TELLING_CARDS) >= 2


def read(deck: Deck) -> dict[str, Any]:
    """Return the YAML form of a deck."""
    tree = _read_cards(deck)

    def restate() -> list[Entry]:
        model = model_of(Sortie, deck, tree)
        return echoed_entries(model, Numbering(model))

    tree["listing"]["cards"] = images_to_keep(deck, restate, ECHOED)
    return tree


def read_model(deck: Deck) -> Sortie:
    """Return the model that a deck describes."""
    return model_of(Sortie, deck, _read_cards(deck))


def _read_cards(deck: Deck) -> dict[str, Any]:
    policy = deck.read(layouts.POLICY)
    part_cards = _part_cards(deck, policy.count("types", 1))
    if _NO_HOURS_CARD.match(deck.peek()[:72]):
        message = f"the first card gives {len(part_cards)} types, so the flight hours card should come here"
        deck.stop(f"{message}; it or a part parameter card is missing, or one is extra")
    hours = deck.read(layouts.HOURS, may_be_blank=not deck.at_end)
    iteration = deck.read(layouts.ITERATION)
    statistics = deck.read(layouts.STATISTICS)
    day, scenario = deck.read(layouts.DAY), _scenario_card(deck)
    listing = _print_switches(deck.read(layouts.PRINTOUT, may_be_blank=not deck.at_end))
    kinds = _phase_kinds(deck, statistics.count("phase_types", 1))
    repair = deck.read(layouts.REPAIR_POLICY)
    equipment = read_equipment(deck, policy, part_cards, scenario.integer("aircraft"), list(kinds))
    diagrams, phase_types = read_phase_types(deck, kinds, equipment.part_numbers)
    output = deck.read(layouts.OUTPUT, may_be_blank=not deck.peek(1)[:8].strip().isalpha())
    listing |= {key: bool(output.text(key)) for key in ("spares_used", "critical_equipment")}
    listing["title_indent"] = max(iteration.image[4:].find(iteration.text("title")), 0)
    more = [_later_timeline(deck, list(kinds), scenario) for _ in range(iteration.count("timelines", 1) - 1)]
    deck.finish()
    if repair.real("repairable_share") == 0:
        deck.warn("no share is repaired aboard, so every failure is final", repair.place("repairable_share"))
    if "stock_policy" in equipment.stocking and policy.real("policy") == layouts.POLICIES.index("rimair"):
        _check_essentiality(policy)
    return {
        "title": iteration.at("title"),
        "seed": statistics.at("seed"),
        "aircraft": scenario.at("aircraft"),
        "components": equipment.components,
        "diagrams": diagrams,
        "phase_types": phase_types,
        **_timeline(day, scenario, list(kinds)),
        "supply": equipment.supply | {"repairable_share": repair.at("repairable_share")},
        **equipment.stocking,
        "planning": {"flight_hours": hours.at("planned_hours")}
        | {key: policy.at(key) for key in ("multiplier", "essentiality", "resupply_delay", "budget")},
        **{key: repair.at(key, repair.real(key) or 1.0) for key in ("mtbf_factor", "mttr_factor")},
        "allowable_downtime": repair.at("allowable_downtime"),
        "reliability_test": statistics.holding(
            {key: statistics.at(key) for key in ("missions", "most_missions", "requirement", "deviate")}
        ),
        "more_timelines": more,
        "listing": listing,
    }


def _part_cards(deck: Deck, count: int) -> list[Card]:
    """Read the part parameter cards, in appendix A's columns if any of them shows that it is in those."""
    coming = deck.images[deck.position : deck.position + count]
    is_wide = any(_PART_CARD.match(image[:72]) and _APPENDIX_PART_CARD.match(image[16:]) for image in coming)
    return [deck.read(layouts.APPENDIX_PART if is_wide else layouts.PART) for _ in range(count)]


def _scenario_card(deck: Deck) -> Card:
    if _APPENDIX_SCENARIO_CARD.match(deck.peek()[12:]):
        message = (
            "this card seems to be punched to appendix A (flight hours in columns 13-16, factors in 17-21 "
            "and 22-26), but it is read by the program's FORMAT (13-18, 19-23 and 24-28); put two blanks "
            "before the hours"
        )
        deck.warn(message, deck.here())
    return deck.read(layouts.SCENARIO)


def _check_essentiality(policy: Card) -> None:
    if policy.real("essentiality") == 0:
        message = "essentiality is read as 0, so RIMAIR stocks only its minimum; the study always used 1.0"
        policy.deck.warn(message, policy.place("essentiality"))


def _print_switches(card: Card) -> dict[str, Any]:
    option = card.integer("option") or 1
    punched = {number for number, value in enumerate(card.integers("switches"), 1) if value > 0}
    if option != layouts.OWN_SWITCHES and option not in layouts.PRINT_OPTIONS:
        card.deck.error(f"option: found {option}, expected 1 to 6", card.place("option"))
    elif option != layouts.OWN_SWITCHES and punched:
        card.deck.warn(
            "print switches are read only under option 5", card.place("switches", min(punched) - 1)
        )
    switched = layouts.PRINT_OPTIONS.get(option, punched)
    return {key: number in switched for number, key in layouts.SWITCHES.items()}


def _phase_kinds(deck: Deck, count: int) -> dict[str, str]:
    """Return each phase type's kind by name: the kind's own, with the type's number if that is taken."""
    kinds: dict[str, str] = {}
    for number, (card, index) in enumerate(listed(deck, layouts.PHASE_REPAIR, "repair_option", count), 1):
        kind = chosen(card, "repair_option", layouts.REPAIR_OPTIONS, index)
        kinds[f"{kind}_{number}" if kind in kinds else kind] = kind
    return kinds


def _later_timeline(deck: Deck, phase_names: Sequence[str], first: Card) -> dict[str, Any]:
    while not deck.at_end and deck.skip_blank():
        pass
    day, scenario = deck.read(layouts.DAY), _scenario_card(deck)
    if scenario.integer("aircraft") != first.integer("aircraft"):
        deck.warn("the stock is set once, for the first timeline's aircraft", scenario.place("aircraft"))
    return _timeline(day, scenario, phase_names)


def _timeline(day: Card, scenario: Card, phase_names: Sequence[str]) -> dict[str, Any]:
    deck = day.deck
    war = chosen(scenario, "war", (False, True))
    factors = {"attrition": "attrition_factor", "shop_time": "shop_time_factor"}
    for name in factors.values():
        if war and scenario.real(name) == 0:
            deck.warn("this war factor is read as 0, not as 1", scenario.place(name))
    if scenario.integer("days") == 0:
        deck.warn("0 days are flown as 1", scenario.place("days"))
    stated = scenario.integer("flight_hours")
    return {
        "days": scenario.at("days", scenario.integer("days") or 1),
        "day": day.holding(_steps(day, phase_names)),
        "flight_hours": scenario.at("flight_hours") if stated else None,
        "war": war,
        "war_factors": scenario.holding({key: scenario.at(name) for key, name in factors.items()}),
    }


def _steps(card: Card, phase_names: Sequence[str]) -> list[dict[str, Any]]:
    steps: list[dict[str, Any]] = []
    for index in range(len(layouts.DAY.fields["duration"])):
        number, place = card.real("phase_type", index), card.place("phase_type", index)
        if number == 0 and index:
            if card.real("duration", index):
                card.deck.warn("this duration has no phase type, so the day ends before it", place)
        elif len(steps) < index:
            card.deck.warn("this phase follows a blank one, and is never flown", place)
        else:
            steps.append(
                {
                    "phase": chosen(card, "phase_type", phase_names, index, first=1),
                    "duration": card.at("duration", index=index),
                }
            )
    return steps
