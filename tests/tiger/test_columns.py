"""Lines of a deck's listing, to the column. Each is worked out from the original's FORMAT statement."""

import re
from pathlib import Path

import pytest

from rmtools.conversion import write_deck
from rmtools.files.yaml_text import write_yaml
from tests.support import cli, load_text
from tests.tiger.models import edited, run

DECK = (Path(__file__).parent / "decks/two_types.deck").read_text(encoding="utf-8")
RADAR = "   1RADAR               200.  2.  1.120."
PART_CARDS = "  34940.    420.   1   0.103\n  34940.    420.   2   0.103\n"
SCENARIO = "  90   0   1   540  1.0  1.0"
NO_ECHO = (f"{SCENARIO}\n   1\n", f"{SCENARIO}\n   4\n")
ASO = ("   2 0.0", "   2 1.0")


def listing(*changes, **settings):
    return run(load_text(edited(DECK, *changes)), **settings).render()


def warnings(*changes):
    return cli("check", "-", stdin=edited(DECK, *changes)).err


@pytest.mark.parametrize(
    "lines",
    [
        "AUDIT BASE\n    25    25  1.00   1.28    1234     2\n",
        "CUM TIME\n                     1     1      3.00      3.00\n",
        "\n\n\nTYPE  NAME                  MTBF     MTTR       DC        ADT1    ADT2\n"
        "  1  RADAR                  200.0      2.00     1.000   120.0     0.0\n",
        "\n  2   2   3" + "   0" * 17 + "\n XFLAG: 0.0\n",
        "\n       2           1         0         0             999.00\n\f\n",
        "\n  1 888 555   0   0   0   0   0   0\n TOTAL COST OF ACIM INVENTORY =        69880.\n",
        "A/C IN AN UP STATUS0.9",
        "\n" + " " * 31 + "FAILURES       PER MISSION     PER MISSION\n\n",
        "\n" + " " * 30 + "----------      ----------      ----------\n",
        " " * 23 + "NAME                 NUM HRS           UNAVA  PERCENT      EQU TYPE     EQU NUM\n\n",
    ],
)
def test_a_line_has_the_columns_of_its_format(lines):
    assert lines in listing()


def test_some_lines_print_even_with_no_echo():
    text = listing(*NO_ECHO)
    assert "ADT2\n\nTYPE  EQUIPMENT\n XFLAG: 0.0\n\f\n   THE MISSION WILL BE RUN WITH   2 PHASE TYPES" in text
    assert "SS1" not in text


def test_parts_that_are_never_repaired_are_left_out_of_the_failures():
    text = listing(RADAR, RADAR.replace("  2.", "9999"))
    rows = re.findall(r"^ {9}([ \d]{4}) {6}[ \d]{4} {6}([ \d]{10}) ", text, re.MULTILINE)
    assert [int(part) for part, _ in rows] == [2, 3]
    assert f"-\n{sum(int(count) for _, count in rows):40} " in text


def test_no_totals_follow_a_perfect_reliability():
    text = listing("    200.", "    9.E9", "    300.", "    9.E9")
    assert text.endswith("TYPE   NO.\n")
    assert "TOTAL NO. MISSIONS=  25\n" in listing()


def test_the_aso_policy_shows_each_demand():
    # 540 hours x 2 parts / 300 hours.
    assert (
        " XFLAG: 1.0\n\nSPARES WILL BE DETERMINED USING ASOINST POLICY\n"
        " QTRDEM   2.7000    540  1   1   200.0000\n QTRDEM   3.6000    540  2   1   300.0000\n"
        "SPARES BEING COMPUTED USING ASO\n"
    ) in listing(*ASO, *NO_ECHO)


def test_a_part_that_will_come_up_has_a_negative_time():
    times = re.findall(r"COME UP AT(.{16})\n", listing(**{"listing.failed_parts": True}))
    assert times
    assert all(float(time) < 0 for time in times)


def test_the_echo_follows_the_deck_for_as_long_as_it_describes_the_model():
    deck = edited(DECK, "   1   1\n   2   2   3\n", "   2       3\n   1   1\n   2   2\n", "AUDIT", "  AUDIT")
    model = load_text(deck)
    text = run(model).render()
    assert re.findall(r"^(.{11})(?:   0){17}$", text, re.MULTILINE) == [
        "  2   0   3",
        "  1   1   0",
        "  2   2   0",
    ]
    assert "\f\n    AUDIT BASE\n" in text
    assert run(load_text(write_yaml(model.plain()))).render() == text
    assert write_deck(model) == deck
    changed = run(model, **{"components.RADAR.mtbf": 250}).render()
    assert "RADAR                  250.0" in changed
    assert "\n  2   3   2   0" in changed


@pytest.mark.parametrize(
    "cards",
    [
        "  34940.    420.    1    0.103\n  34940.    420.    2    0.103\n",
        "  34940.    420.    10.103\n  34940.    420.    2 .103\n",
    ],
)
def test_part_cards_may_have_the_columns_of_the_appendix(cards):
    assert load_text(edited(DECK, PART_CARDS, cards)) == load_text(DECK)
    assert not warnings(PART_CARDS, cards)


def test_a_scenario_card_in_the_columns_of_the_appendix_is_told_so():
    assert "punched to appendix A" in warnings(SCENARIO, "  90   0   1 540  1.0  1.0")
    assert not warnings()


def test_a_blank_essentiality_is_pointed_out_only_under_rimair():
    blank = ("980  1.0", "980     ")
    assert "essentiality is read as 0" in warnings(*blank, "   2 0.0", "   2 2.0")
    assert not warnings(*blank, *ASO)
