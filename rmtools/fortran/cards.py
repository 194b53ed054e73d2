"""Read a deck card by card, keeping the place of every field and every doubt about it.

What FORTRAN would read is read as FORTRAN reads it, with a warning where a slip is likelier than the intent.
What FORTRAN would stop on is an error. Errors are collected, so that one run reports them all.
"""

import re
from dataclasses import dataclass, field
from typing import NoReturn

from rmtools.files import limits
from rmtools.files.document import Located
from rmtools.files.errors import InputError, Place, Problem, over_limit
from rmtools.files.text import CARD_WIDTH, Source
from rmtools.fortran.fields import Value, read_field
from rmtools.fortran.images import LAST_DATA_COLUMN, as_typed, job_control, without_sequence_numbers
from rmtools.fortran.layout import Field, Layout

# With this many unreadable fields a card is the wrong card, and reading on would only cascade.
_HOPELESS = 3


@dataclass
class Card:
    """One card as read under a layout. An unreadable field is already reported, and reads as zero."""

    deck: "Deck"
    layout: Layout
    line: int
    image: str
    values: dict[Field, Value] = field(default_factory=dict)
    unreadable: set[str] = field(default_factory=set)

    def place(self, name: str | None = None, index: int = 0) -> Place:
        """Return the place of a field, of one entry of a repeated field, or of the whole card."""
        spot = None if name is None else self.layout.fields[name][index]
        return self.span(spot and (spot.first, spot.last))

    def span(self, columns: tuple[int, int] | None) -> Place:
        """Return the place of some columns, or of the whole card."""
        return Place(self.deck.source.name, self.line, columns, self.layout.title, self.image)

    def integer(self, name: str, index: int = 0) -> int:
        """Return a field's whole number."""
        return int(self.values[self.layout.fields[name][index]])

    def integers(self, name: str) -> list[int]:
        """Return the whole numbers of a repeated field."""
        return [int(self.values[spot]) for spot in self.layout.fields[name]]

    def all(self, name: str) -> list[Value]:
        """Return each value of a field, which may be repeated."""
        return [self.values[spot] for spot in self.layout.fields[name]]

    def unambiguous_image(self) -> str:
        """Return the card with each blank that was read as a zero punched as one."""
        columns = list(self.image)
        for spot in self.layout if self.deck.source.reading.blanks == "zero" else ():
            if spot.edit.code != "A":
                digits = self.image[spot.first - 1 : spot.last].lstrip().replace(" ", "0")
                columns[spot.first - 1 : spot.last] = digits.rjust(spot.edit.width)
        return "".join(columns)

    def real(self, name: str, index: int = 0) -> float:
        """Return a field's number."""
        return float(self.values[self.layout.fields[name][index]])

    def text(self, name: str) -> str:
        """Return a field's text, without its outer blanks."""
        return str(self.values[self.layout.fields[name][0]]).strip()

    def keyword(self, name: str) -> str:
        """Return a field's text in capitals."""
        return self.text(name).upper()

    def is_blank(self, name: str, index: int = 0) -> bool:
        """Return whether nothing is punched in a field."""
        spot = self.layout.fields[name][index]
        return not self.image[spot.first - 1 : spot.last].strip()

    def count(self, name: str, least: int = 0) -> int:
        """Return a number that decides which cards follow. If it is wrong, reading stops here."""
        if name in self.unreadable:
            raise InputError(self.deck.problems)
        if self.integer(name) < least:
            message = f"{name.replace('_', ' ')}: found {self.integer(name)}, expected at least {least}"
            self.deck.stop(message, self.place(name))
        return self.integer(name)

    def at(self, name: str, value: object = None, index: int = 0) -> Located:
        """Return a field's value, or one derived from it, marked with its columns for later errors."""
        if value is None:
            value = self.values[self.layout.fields[name][index]]
            value = value.strip() if isinstance(value, str) else value
        return Located(value, self.place(name, index))

    def holding(self, value: object) -> Located:
        """Return a mapping or a list that this card as a whole gave."""
        return Located(value, self.place())


class Deck:
    """The cards of a source, taken in order."""

    def __init__(self, source: Source) -> None:
        if source.text.count("\n") > limits.CARDS:
            raise InputError.of(over_limit("the deck is", limits.CARDS, "cards"), place=Place(source.name))
        self.source = source
        lines = as_typed(source.lines)
        before, after = job_control(lines)
        skipped = {*before, *after}
        self.images = without_sequence_numbers(["" if n in skipped else line for n, line in enumerate(lines)])
        self.start = self.position = before[-1] + 1 if before else 0
        """The indices of the first card that the program reads, and of the next."""
        self.cards: list[Card] = []
        """The cards that have been read under a layout."""
        self.problems: list[Problem] = []
        for cards in filter(None, (before, after)):
            which = "this card is" if len(cards) == 1 else f"the {len(cards)} cards from here are"
            self.warn(
                f"{which} job control, and not read", Place(source.name, cards[0] + 1, card=lines[cards[0]])
            )
        self.explanation: list[tuple[Place, str, Value]] = []
        """Each field as it was read, for `check --explain`."""
        self._length = len(self.images)
        while self._length and not self.images[self._length - 1][:LAST_DATA_COLUMN].strip():
            self._length -= 1

    @property
    def at_end(self) -> bool:
        """Whether only blank cards remain."""
        return self.position >= self._length

    @property
    def at_blank(self) -> bool:
        """Whether the next card is blank."""
        return not self.peek()[:LAST_DATA_COLUMN].strip()

    @property
    def failed(self) -> bool:
        """Whether an error has been reported."""
        return any(not problem.warning for problem in self.problems)

    def peek(self, ahead: int = 0) -> str:
        """Return a coming card's image, padded to full width; blank past the end."""
        index = self.position + ahead
        return (self.images[index] if index < len(self.images) else "").ljust(CARD_WIDTH)

    def here(self) -> Place:
        """Return the place of the next card."""
        if self.at_end:
            return Place(self.source.name, max(self._length, 1))
        return Place(self.source.name, self.position + 1, card=self.images[self.position])

    def error(self, message: str, place: Place) -> None:
        """Report a mistake and read on. An unreadable field, reported already, is not reported again."""
        if not self._has_error_at(place):
            self.problems.append(Problem(message, place=place))

    def warn(self, message: str, place: Place) -> None:
        """Report a doubt, unless its place already has an error."""
        if not self._has_error_at(place):
            self.problems.append(Problem(message, place=place, warning=True))

    def _has_error_at(self, place: Place) -> bool:
        return any(problem.place == place and not problem.warning for problem in self.problems[-100:])

    def stop(self, message: str, place: Place | None = None) -> NoReturn:
        """Report a mistake after which the cards can no longer be told apart."""
        self.error(message, place or self.here())
        raise InputError(self.problems)

    def skip_blank(self) -> bool:
        """Take the next card if it is blank, as a separator is. The deck's end counts as one."""
        blank = self.at_blank
        self.position += blank
        return blank

    def finish(self) -> None:
        """Refuse cards after the last one that the program reads."""
        if not self.at_end:
            while self.skip_blank():
                pass
            self.stop("this card comes after the end of the deck, and would never be read")

    def read(self, layout: Layout, *, may_be_blank: bool = False) -> Card:
        """Read the next card under a layout."""
        if not may_be_blank and self.at_end:
            self.stop(f"the deck ends here, before its {layout.title}; it seems to be truncated")
        if not may_be_blank and self.at_blank:
            self.stop(f"found an extra blank card where the {layout.title} should be")
        card = Card(self, layout, self.position + 1, self.peek())
        self.position += 1
        if "\t" in card.image.rstrip():
            column = card.image.index("\t") + 1
            message = "found a tab, which leaves the columns of this card unknown; use spaces"
            self.stop(message, card.span((column, column)))
        card.image = card.image.rstrip().ljust(CARD_WIDTH)
        before = len(self.problems)
        for spot in layout:
            self._read_field(card, spot)
        if sum(not problem.warning for problem in self.problems[before:]) >= _HOPELESS:
            del self.problems[before:]
            message = f"this is no {layout.title}: it is out of its columns, or a card or a blank separator"
            self.stop(f"{message} before it is missing or extra", card.place())
        self._check_margins(card)
        self.cards.append(card)
        return card

    def _read_field(self, card: Card, spot: Field) -> None:
        text = card.image[spot.first - 1 : spot.last].ljust(spot.edit.width)
        place = card.span((spot.first, spot.last))
        blanks = self.source.reading.blanks
        try:
            value = read_field(text, spot.edit, blanks_are_zeros=blanks == "zero")
        except ValueError as error:
            value = 0
            card.unreadable.add(spot.name)
            spilt = (
                "; a number may spill over from the next field or the last" if _touches(card, spot) else ""
            )
            self.error(f"{spot.label}: {error}{'' if ';' in str(error) else spilt}", place)
        else:
            if spot.edit.code != "A" and (doubt := _doubt(card, spot, text, value, blanks is not None)):
                self.warn(f"{spot.label}: {text!r} is read as {value:.15g}; {doubt}", place)
        card.values[spot] = value
        if text.strip():
            self.explanation.append((place, f"{spot.label} ({spot.descriptor})", value))

    def _check_margins(self, card: Card) -> None:
        """Warn of anything punched where the card has no field."""
        columns = list(card.image)
        for spot in card.layout:
            columns[spot.first - 1 : spot.last] = " " * spot.edit.width
        columns[LAST_DATA_COLUMN:CARD_WIDTH] = " " * (CARD_WIDTH - LAST_DATA_COLUMN)
        for stray in re.finditer(r"\S+( +\S+)?", "".join(columns)):
            start, end = stray.span()
            beside = card.image[max(start - 1, 0) : start] + card.image[end : end + 1]
            cause = "spills out of its field, and" if beside.strip() else "is outside every field, and"
            self.warn(f"{stray[0]!r} {cause} is not read", card.span((start + 1, end)))


def _touches(card: Card, spot: Field) -> bool:
    """Return whether a run of digits crosses either edge of the field."""
    edges = (card.image[max(spot.first - 2, 0) : spot.first], card.image[spot.last - 1 : spot.last + 1])
    return any(re.fullmatch(r"[0-9.]{2}", edge) for edge in edges)


def _doubt(card: Card, spot: Field, text: str, value: Value, blanks_settled: bool) -> str | None:
    """Return why a readable number may not be what was meant."""
    if not text.strip():
        return None
    spilt = "a number seems to spill over its field"
    readings = set()
    for blanks_are_zeros in (False, True):
        try:
            readings.add(read_field(text, spot.edit, blanks_are_zeros=blanks_are_zeros))
        except ValueError:
            readings.add(float("inf"))
    if len(readings) > 1 and not blanks_settled:
        (other,) = readings - {value}
        cause = spilt if _touches(card, spot) else "it is not right-justified"
        return f"{cause}, and with blanks as zeros (--blanks zero) it would be {other:.15g}"
    if not re.search("[0-9]", text):
        return spilt if _touches(card, spot) else "it has no digits"
    if " " in text.strip(" +-") and not blanks_settled:
        return spilt if _touches(card, spot) else "it has a blank inside it"
    if spot.edit.code != "I" and "." not in text and value:
        if spot.edit.decimals:
            return f"it has no decimal point, so {spot.descriptor} implies {spot.edit.decimals} decimals"
        if card.image[spot.last : spot.last + 1] == ".":
            return spilt
    return None
