import pytest
from hypothesis import given
from hypothesis import strategies as st

from rmtools.files.errors import InputError
from rmtools.files.text import Reading, Source
from rmtools.fortran.cards import Deck
from rmtools.fortran.free_form import items, take
from rmtools.fortran.layout import Layout

PART = Layout("part card", number=(1, "I4"), life=(5, "F8.2"), name=(13, "A8"))


def deck_of(text, **reading):
    return Deck(Source("parts.deck", text, reading=Reading(**reading)))


def test_a_clean_card_gives_no_warning():
    deck = deck_of("  12   150.5PUMP")
    card = deck.read(PART)
    assert (card.integer("number"), card.real("life"), card.text("name")) == (12, 150.5, "PUMP")
    assert deck.problems == []


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (" 12    150.5", "with blanks as zeros (--blanks zero) it would be 120"),
        ("  12    1505", "F8.2 implies 2 decimals"),
        ("   12  150.5", "spill"),
        ("  12   150.5PUMP      7", "outside every field"),
    ],
)
def test_legal_but_doubtful_fields_are_warned_of(text, doubt):
    deck = deck_of(text)
    deck.read(PART)
    assert not deck.failed
    assert doubt in deck.problems[0].message


def test_blanks_as_zeros_give_the_fortran_66_reading():
    deck = deck_of(" 12    150.5", blanks="zero")
    assert deck.read(PART).integer("number") == 120
    assert deck.problems == []


def test_an_error_shows_the_card_under_a_ruler():
    deck = deck_of("  12   15O.5")
    deck.read(PART)
    headline, ruler, card, marks = str(deck.problems[0]).split("\n")
    assert headline.startswith("parts.deck, line 1 (part card), columns 5-12: life: found '15O.5'")
    assert ruler.strip().startswith("....+....1")
    assert (card, marks) == ("      12   15O.5", "        ^^^^^^^^")


@pytest.mark.parametrize(
    ("text", "cause"), [("12\t150.5", "tab"), ("", "truncated"), ("\n  12   150.5", "extra blank card")]
)
def test_reading_stops_where_the_columns_are_lost(text, cause):
    with pytest.raises(InputError, match=cause):
        deck_of(text).read(PART)


def test_an_unreadable_field_is_reported_once():
    deck = deck_of("  1O   150.5")
    place = deck.read(PART).place("number")
    deck.warn("0 is taken as 1", place)
    deck.error("there is no part 0", place)
    assert len(deck.problems) == 1


def test_a_huge_deck_is_refused():
    with pytest.raises(InputError, match="over the limit of 250,000 cards"):
        deck_of("1\n" * 250_001)


def test_sequence_numbers_are_not_data():
    deck = deck_of(
        "\n".join(f"{number:4}   150.5".ljust(72) + f"PRT{number}0".rjust(8) for number in range(1, 5))
    )
    assert [deck.read(PART).integer("number") for _ in range(4)] == [1, 2, 3, 4]
    assert deck.problems == []


def test_a_field_among_sequence_numbers_is_kept():
    tails = ["00000010", "00000020", "TYPE1000", "00000040", "00000050"]
    deck = deck_of("\n".join("CARD".ljust(72) + tail for tail in tails))
    assert [image[72:] for image in deck.images] == ["", "", "TYPE1000", "", ""]


@given(st.integers(-999, 9999), st.decimals(0, 9999, places=3).map(float))
def test_a_punched_card_reads_back_exactly(number, life):
    card = deck_of(PART.punch(number=number, life=life, name="FAN")).read(PART)
    assert (card.integer("number"), card.real("life")) == (number, life)


@pytest.mark.parametrize("values", [{"number": 12345}, {"life": 1 / 3}, {"name": "FAR TOO LONG"}])
def test_punching_never_rounds(values):
    with pytest.raises(InputError, match="cannot be punched exactly"):
        PART.punch(**values)


def read_list(deck, kinds, before):
    """One whole READ. Null values, and all values after a slash, stay as they were `before`."""
    values = list(before)
    for index, (kind, item) in enumerate(zip(kinds, items(deck), strict=False)):
        if item.text == "/":
            break
        if item.text:
            values[index] = take(deck, item, f"value {index + 1}", kind).value
    return values


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2\n3 4", [1, 2, 3, 4]),
        ("3*7 1", [7, 7, 7, 1]),
        ("1,,2*,", [1, 9, 9, 9]),
        ("1 2/ 3 4", [1, 2, 9, 9]),
    ],
)
def test_list_directed_reading(text, values):
    assert read_list(deck_of(text), [int] * 4, [9] * 4) == values
