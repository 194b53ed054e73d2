"""A phase's cards, from SYST to SIMU. Blocks are in series, and each needs some of its branches."""

from decimal import Decimal
from typing import Any

from rmtools.files.document import Located
from rmtools.fortran.cards import Card, Deck
from rmtools.fortran.layout import Layout
from rmtools.sim3.deck.equipment_cards import EquipmentTable, coming, equipment_numbers, take
from rmtools.sim3.deck.layouts import BLOC, BRAN, LIMITS, RENE, SIMU, SSTI, STIM, SUBS, SYST, word_of


class PhaseReader:
    """Reads the phases in turn, and gathers the diagrams that they use."""

    def __init__(self, deck: Deck, table: EquipmentTable, count: int) -> None:
        self.deck, self.table, self.count = deck, table, count
        self.diagrams: dict[str, Located] = {}
        self.start_time: Located | None = None
        self._diagram_names: dict[str, str] = {}
        self._previous_end: float | None = None
        self._placed: dict[int, int] = {}
        """The line on which each equipment appears in this phase."""
        self._undefined: set[int] = set()
        self._slip = 0
        """How far the numbers of this block's branches have been found to be out."""
        # Equipment may be missing from the table only because its own card is wrong.
        self._table_is_sound = not deck.failed

    def phase(self, number: int) -> Located:
        """Read the next phase, and return its YAML form."""
        if coming(self.deck) == "ENDS":
            self.deck.stop(f"the ENDT card gives {self.count} phases, but only {number - 1} come before ENDS")
        self._placed = {}
        card = take(self.deck, SYST)
        self._expect(card, "phase", number)
        previous_end = self._previous_end
        phase: dict[str, Any] = {"duration": self._duration(card)}
        times = self._take_or_blank(STIM)
        for name, expected in (("phase", number), ("subsystems", card.count("subsystems", 1))):
            if not times.is_blank(name):
                self._expect(times, name, expected)
        subsystems = [self._subsystem(number) for _ in range(card.integer("subsystems"))]
        holders = [(phase, times), *subsystems]
        if any(limits.real(name) for _, limits in holders for name in LIMITS):
            for holder, limits in holders:
                holder["downtime"] = limits.holding({name: limits.at(name) for name in LIMITS})
        phase["subsystems"] = [limits.holding(subsystem) for subsystem, limits in subsystems]
        renewed = self._renewals(number)
        phase["renew"] = self.table.named(sorted(renewed)) if number > 1 else []
        if previous_end not in (None, card.real("start")) and renewed != self.table.units.keys():
            self._check_clock(card, previous_end or 0.0)
        take(self.deck, SIMU)
        return card.holding(phase)

    def _take_or_blank(self, layout: Layout) -> Card:
        """Take the next card, for which the report lets a blank one stand."""
        if self.deck.at_blank and not self.deck.at_end and coming(self.deck, 1) != word_of(layout):
            return self.deck.read(layout, may_be_blank=True)
        return take(self.deck, layout)

    def _expect(self, card: Card, name: str, expected: int) -> None:
        if card.integer(name) != expected:
            self.deck.error(f"{name}: found {card.integer(name)}, expected {expected}", card.place(name))

    def _check_label(self, card: Card, phase: int) -> None:
        """Warn of a wrong phase number, which the original never looked at on these cards."""
        if card.integer("phase") not in (0, phase):
            message = (
                f"this card says phase {card.integer('phase')}, but it applies where it stands, in {phase}"
            )
            self.deck.warn(message, card.place("phase"))

    def _duration(self, card: Card) -> Located:
        start, end = card.real("start"), card.real("end")
        if self.start_time is None:
            self.start_time = card.at("start")
        if end < start:
            self.deck.error(f"the phase ends at {end:.10g}, before its start", card.place("end"))
        self._previous_end = None if "end" in card.unreadable or end < start else end
        return card.at("end", float(Decimal(repr(end)) - Decimal(repr(start))))

    def _check_clock(self, card: Card, previous_end: float) -> None:
        """Report a clock that jumps while some equipment keeps the time of its next event."""
        start, first_start = card.real("start"), self.start_time and self.start_time.value
        ends = f"the last ends at {previous_end:.10g}, not {start:.10g}"
        if start < previous_end and start not in (0, first_start):
            self.deck.error(f"phases are out of order: {ends}", card.place("start"))
        else:
            message = (
                f"the clock jumps between phases: {ends}. They are flown end to end, whereas the original "
                "left the next events of equipment that is not renewed at their times on the old clock"
            )
            self.deck.warn(message, card.place("start"))

    def _subsystem(self, phase: int) -> tuple[dict[str, Any], Card]:
        heading = self._take_or_blank(SUBS)
        card = take(self.deck, SSTI)
        self._check_label(card, phase)
        blocks = [self._block(number) for number in range(1, card.count("blocks", 1) + 1)]
        content = repr([block.value for block in blocks])
        diagram = self._diagram_names.setdefault(content, f"diagram_{len(self._diagram_names) + 1}")
        self.diagrams.setdefault(diagram, card.holding({"series": blocks}))
        name = card.text("name") or heading.text("code")
        return {"name": name, "title": heading.text("title"), "diagram": diagram}, card

    def _block(self, number: int) -> Located:
        card = take(self.deck, BLOC)
        self._expect(card, "block", number)
        count, need = card.count("branches", 1), card.integer("needed")
        if not 1 <= need <= count:
            message = f"{need} branches are needed, but the block has {count}; expected from 1 to {count}"
            self.deck.error(message, card.place("needed"))
        self._slip = 0
        branches = [self._branch(branch) for branch in range(1, count + 1)]
        members = [
            self.table.units[branch[0]] if len(branch) == 1 else {"series": self.table.named(branch)}
            for branch in branches
        ]
        if count == 1:
            return card.holding(members[0])
        if all(len(branch) == 1 for branch in branches):
            members = [*self.table.named([branch[0] for branch in branches])]
        return card.holding({"parallel": members} if need == 1 else {"need": need, "of": members})

    def _branch(self, number: int) -> list[int]:
        cards = [take(self.deck, BRAN)]
        while cards[-1].keyword("continued") == "CONT":
            unnamed = not coming(self.deck).strip()
            cards.append(self.deck.read(BRAN) if unnamed else take(self.deck, BRAN))
        if stray := cards[-1].text("continued"):
            self.deck.warn(f"{stray!r} is not CONT, so the branch ends here", cards[-1].place("continued"))
        for card in cards:
            # One missing or extra card puts all the later numbers out by as much.
            slip = card.integer("branch") - number
            if (card is cards[0] or not card.is_blank("branch")) and slip != self._slip:
                self._expect(card, "branch", number)
                self._slip = slip
        if not any(equipment_numbers(card) or card.unreadable for card in cards):
            self.deck.error("a branch needs at least one equipment", cards[0].place("equipment"))
        return [
            equipment
            for card in cards
            for index, equipment in equipment_numbers(card)
            if self._place(equipment, card, index)
        ]

    def _place(self, equipment: int, card: Card, index: int) -> bool:
        """Note where an equipment appears, and return whether it is defined."""
        place = card.place("equipment", index)
        if equipment not in self.table.units:
            if self._table_is_sound and equipment not in self._undefined:
                self.deck.error(f"no EQUI card defines equipment {equipment}", place)
            self._undefined.add(equipment)
            return False
        if equipment in self._placed:
            first = self._placed[equipment]
            self.deck.error(
                f"equipment {equipment} appears in two branches; the first is on line {first}", place
            )
        self._placed[equipment] = card.line
        return True

    def _renewals(self, phase: int) -> set[int]:
        renewed: set[int] = set()
        while coming(self.deck) == "RENE":
            card = self.deck.read(RENE)
            self._check_label(card, phase)
            lowest, highest, step = (card.integer(name) for name in ("lowest", "highest", "step"))
            if card.unreadable:
                continue
            if lowest < 1 or highest < lowest or step < 0:
                self.deck.error(f"{lowest} to {highest} in steps of {step or 1} is no range", card.place())
            elif found := self.table.units.keys() & range(lowest, highest + 1, step or 1):
                renewed |= found
            elif self._table_is_sound:
                self.deck.warn("no equipment has a number in this range", card.place())
        if phase == 1 and (missed := self.table.units.keys() - renewed) and not self.deck.failed:
            message = (
                f"phase 1 does not renew equipment {min(missed)}, as it should; it starts new all the same"
            )
            self.deck.warn(message, self.deck.here())
        return renewed
