"""Cards 17 to 20: each phase type's system, subsystems, groups and operating rules.

A group goes by its number. Phase types with the same group cards share their diagrams; where a later one's
differ, its groups are named `511@2`, after its number.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from rmtools.files.document import Located
from rmtools.fortran.cards import Card, Deck
from rmtools.tiger.deck import layouts

Entry = dict[str, Any]
_WHOLE_NUMBERS = re.compile(r"[ +-]{0,3}[0-9][ 0-9+-]{35,}$")


@dataclass
class _Group:
    card: Card
    members: list[Located] = field(default_factory=list)
    numbers: set[int] = field(default_factory=set)

    @property
    def content(self) -> tuple[int, ...]:
        return self.card.integer("group"), self.card.integer("needed"), *(one.value for one in self.members)


@dataclass
class _Configuration:
    """The cards of one phase type."""

    system: Card
    subsystems: list[Card]
    groups: dict[int, _Group] = field(default_factory=dict)
    rules: list[Card] = field(default_factory=list)
    suffix: str = ""

    @property
    def is_cut_short(self) -> bool:
        return self.system.deck.at_end and self.system.integer("group") not in self.groups

    def name(self, number: Located, parts: set[int]) -> Located:
        if number.value in self.groups:
            return Located(f"{number.value}{self.suffix}", number.place)
        if number.value not in parts:
            message = f"{number.value} is not a defined part, or a group of this phase type"
            if self.is_cut_short:
                self.system.deck.stop(f"{message}; the deck seems to be truncated", number.place)
            self.system.deck.error(message, number.place)
        return Located(str(number.value), number.place)


def read_phase_types(deck: Deck, kinds: dict[str, str], parts: set[int]) -> tuple[Entry, Entry]:
    """Read each phase type's cards, and return the model's `diagrams` and `phase_types`."""
    diagrams: Entry = {}
    phase_types: Entry = {}
    suffixes: dict[tuple[tuple[int, ...], ...], str] = {}
    for number, (name, kind) in enumerate(kinds.items(), 1):
        found = _read_configuration(deck, number, parts)
        content = tuple(group.content for group in found.groups.values())
        is_new = content not in suffixes
        found.suffix = suffixes.setdefault(content, f"@{number}" if suffixes else "")
        if is_new:
            diagrams |= {
                f"{n}{found.suffix}": _diagram(group, found, parts) for n, group in found.groups.items()
            }
        phase_types[name] = found.system.holding({"kind": kind} | _phase_type(found, parts))
    return diagrams, phase_types


def _read_configuration(deck: Deck, number: int, parts: set[int]) -> _Configuration:
    system = deck.read(layouts.SYSTEM)
    if system.integer("phase_type") != number and not system.unreadable:
        message = f"phase type: found {system.integer('phase_type')}, expected {number}; they come in order"
        deck.stop(message, system.place("phase_type"))
    found = _Configuration(system, [])
    for _ in range(count := system.count("subsystems")):
        if _at_group_card(deck, number):
            deck.stop(f"the system card gives {count} subsystems, so a subsystem card should come here")
        found.subsystems.append(card := deck.read(layouts.SUBSYSTEM))
        if card.integer("phase_type") not in (0, number):
            deck.warn(f"this subsystem is read as one of phase type {number}", card.place("phase_type"))
    while not found.groups or not deck.skip_blank():
        if re.match(" *[A-NP-Za-np-z]", deck.peek()[:4]):
            extra = f"the system card gives only {count} subsystems"
            cause = "the blank separator card before it is missing" if found.groups else extra
            deck.stop(f"this is no configuration matrix card; {cause}")
        if deck.peek()[40:44].strip(" 0+-"):
            found.rules.append(deck.read(layouts.RULE))
        else:
            _add_group(deck.read(layouts.GROUP), found, parts)
    if _at_group_card(deck, number + 1):
        deck.stop(f"this card seems to be one of phase type {number}'s; the blank card before it is extra")
    return found


def _at_group_card(deck: Deck, phase_type: int) -> bool:
    """Return whether a group or a rule comes next, and not a heading that has a number for a name."""
    image = deck.peek()[:72]
    has_members = image[8:12].strip() and image[4:8].strip() not in ("", "0", str(phase_type))
    return bool(_WHOLE_NUMBERS.match(image) and (has_members or image[40:44].strip()))


def _add_group(card: Card, found: _Configuration, parts: set[int]) -> None:
    number = card.count("group", 1)
    if number in parts:
        card.deck.stop(f"{number} is a part's number, so it cannot be a group's", card.place("group"))
    group = found.groups.setdefault(number, _Group(card))
    if card.integer("needed") != group.card.integer("needed"):
        message = f"group {number} is defined twice, or continued with another number needed"
        card.deck.error(message, card.place("needed"))
    members = _numbers(card, "members")
    if card.image == card.deck.peek():
        card.deck.stop(f"this card repeats the last, so each member of group {number} would count twice")
    for member in members:
        if member.value in group.numbers:
            card.deck.warn(f"{member.value} is already in group {number}, and counts again", member.place)
        group.numbers.add(member.value)
    group.members += members


def _numbers(card: Card, name: str) -> list[Located]:
    """Return the numbers in a repeated field, without their signs, as the original took them."""
    return [card.at(name, abs(number), index) for index, number in enumerate(card.integers(name)) if number]


def _diagram(group: _Group, found: _Configuration, parts: set[int]) -> Located:
    members = group.card.holding([found.name(member, parts) for member in group.members])
    needed = group.card.integer("needed")
    if needed == len(group.members):
        return group.card.holding({"series": members})
    if needed == 1:
        return group.card.holding({"parallel": members})
    return group.card.holding({"need": group.card.at("needed"), "of": members})


def _phase_type(found: _Configuration, parts: set[int]) -> Entry:
    def heading(card: Card) -> Entry:
        limited = card.real("allowable_downtime") != layouts.NO_LIMIT
        return {
            "name": card.at("name"),
            "diagram": found.name(card.at("group"), parts),
            "allowable_downtime": card.at("allowable_downtime") if limited else None,
        }

    # Parts run whenever a group of the phase holds them, even one that the system does not need.
    held = {member.value for group in found.groups.values() for member in group.members}
    held |= {card.integer("group") for card in (found.system, *found.subsystems)}
    loose = [group.card for number, group in found.groups.items() if number not in held]
    watched = {abs(number) for card in found.rules for number in card.integers("others")}
    for card in loose:
        if card.integer("group") not in watched:
            card.deck.warn("the system does not need this group, though its parts run", card.place("group"))
    return heading(found.system) | {
        "also_running": [found.name(card.at("group"), parts) for card in loose],
        "subsystems": [card.holding(heading(card)) for card in found.subsystems],
        "operating_rules": _rules(found, parts),
    }


def _rules(found: _Configuration, parts: set[int]) -> list[Located]:
    rules, ruled = [], set()
    for card in found.rules:
        part = abs(card.integer("part"))
        if part in ruled:
            card.deck.warn(f"this rule for part {part} overrides the earlier one", card.place("part"))
        ruled.add(part)
        rule = {
            "unit": found.name(card.at("part", part), parts),
            "runs": "while_all_up" if card.integer("part") > 0 else "while_any_down",
            "others": [found.name(other, parts) for other in _numbers(card, "others")],
        }
        rules.append(card.holding(rule))
    return rules
