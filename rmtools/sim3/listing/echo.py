"""The cards, printed back as they were punched."""

from rmtools.fortran.cards import Deck
from rmtools.fortran.echo import Entry, are_alike, entries_of, kept_deck
from rmtools.fortran.printer import Printer
from rmtools.sim3.deck import layouts
from rmtools.sim3.deck.entries import CardForm, card_form
from rmtools.sim3.deck.reader import read_model
from rmtools.sim3.listing import formats
from rmtools.system.mission import plan_mission
from rmtools.system.schema import Listing

_WITH_TIMES = (layouts.TYPE, layouts.SYST, layouts.STIM, layouts.SSTI)


def as_punched(form: CardForm, listing: Listing) -> CardForm:
    """Return the cards of the deck that the model came from, while they still describe it."""

    def describes_model(deck: Deck) -> bool:
        theirs = card_form(plan_mission(read_model(deck)))
        return are_alike(theirs.entries(), form.entries(), layouts.ECHOED)

    deck = kept_deck(listing.cards, describes_model)
    if deck is None:
        return form
    sections: list[list[Entry]] = [[]]
    for entry in entries_of(deck.cards):
        if entry.layout is layouts.SYST:
            sections.append([])
        sections[-1].append(entry)
    return form._replace(table=sections[0], phases=sections[1:])


def print_cards(printer: Printer, entries: list[Entry]) -> None:
    """Print those of the cards that the original echoed."""
    for entry in entries:
        if entry.layout not in layouts.ECHOED:
            continue
        fields = entry.fields()
        if entry.layout is layouts.TYPE:
            # The FORMAT has a second number, which this card does not use.
            fields.insert(2, 0)
        elif entry.layout is layouts.RENE:
            fields[-1] = fields[-1] or 1
        numeric = formats.TIMES_CARD if entry.layout in _WITH_TIMES else formats.NUMBERS_CARD
        printer.write(formats.WORDS_CARD if entry.layout is layouts.SUBS else numeric, *fields)
