"""Lines of a deck's listing, to the column. Each is worked out from the original's FORMAT statement."""

import math
import re
from pathlib import Path

import pytest

import rmtools
from rmtools.conversion import write_deck
from rmtools.files.yaml_text import write_yaml
from tests.support import cli, load_text


def deck(name):
    return (Path(__file__).parent / f"decks/{name}.deck").read_text(encoding="utf-8")


def listing(text, **settings):
    return rmtools.run(load_text(text), jobs=1, settings=settings).render()


@pytest.mark.parametrize(
    "pattern",
    [
        r"\f\n\nLU\.     1 INPUT TO NEXT PHASE\nSYST",
        r"\nEQUIPMENT NO\.     3     TOTAL FAILURES= [ \d]{4}\n {40}----\n {40}[ \d]{4}\n",
        r"COMPLETE MISSION=  0\.\d{5}AT THE END OF    1   PHASES\n",
        r"\n {16}EQUIPMENT    3 DOWN IT WILL COME UP AT +-\d+\.\d{4}\n",
        r"\n NO         0            1            2            3 .* 9\n\n",
        r"\n {12}X {51}X( {12}X){5}\n",
    ],
)
def test_a_line_has_the_columns_of_its_format(pattern):
    switches = {"listing.abort_messages": True, "listing.states_at_abort": True}
    assert re.search(pattern, listing(deck("odd_order"), **switches))


def test_the_echo_is_the_deck_as_it_was_punched():
    model = load_text(deck("odd_order"))
    text = listing(deck("odd_order"))
    assert re.findall(r"^TYPE +(\d)", text, re.MULTILINE) == ["2", "1", "3"]
    assert re.findall(r"^EQUI +(\d)", text, re.MULTILINE) == ["1", "3", "2"]
    assert "RENE         1   1   2   1\nRENE         1   3   3   1\n" in text
    assert listing(write_yaml(model.plain())) == text
    assert write_deck(model) == deck("odd_order")
    assert "0.250E+03" in listing(deck("odd_order"), **{"components.A.mtbf": 250})


def test_a_system_that_ends_a_phase_down_is_always_told():
    def told(**settings):
        return re.findall("SYSTEM IS DOWN AT THE END.*", listing(deck("ends_down"), runs=400, **settings))

    # Equal times up and down leave it down half the time; 40 is 4 standard errors.
    assert abs(len(told()) - 200) < 40
    assert told() == told(**{"listing.events": True})
    assert not told(rules="corrected")


def test_the_clock_may_start_again_with_each_phase():
    result = rmtools.run(load_text(deck("clock_restarts")), runs=20_000, jobs=1)
    assert result.measures["reliability"].value == pytest.approx(math.exp(-200 / 500), abs=4 * 0.0034)
    text = listing(deck("clock_restarts"), **{"listing.abort_messages": True})
    assert "SYST        2    1  0.000E+00 0.100E+03\n" in text
    assert 90 < max(map(float, re.findall(r"PHASE    2 .*ABORTED AT +(\S+)", text))) <= 100
    assert not cli("check", "-", stdin=deck("clock_restarts")).err


def test_a_clock_that_jumps_past_equipment_that_is_not_renewed_is_pointed_out():
    outcome = cli("check", "-", stdin=deck("clock_restarts").replace(" RENE         2   1   1\n", ""))
    assert outcome.code == 0
    assert "the clock jumps between phases" in outcome.err


def test_the_table_of_states_shows_failures_that_would_come_after_the_mission():
    text = listing(deck("odd_order"), runs=4000, **{"listing.states_at_abort": True})
    tables = re.findall(r"\n   0 +(\S+) +(\S+) +(\S+)\n", text)
    # Given that it outlasts the mission of 100 h, a life with a mean of 500 h has 500 h more to run.
    beyond = [float(time) - 100 for row in tables for time in row if float(time) > 100]
    assert len(beyond) > 500
    assert sum(beyond) / len(beyond) == pytest.approx(500, abs=4 * 500 / math.sqrt(len(beyond)))


def test_a_blank_line_before_the_deck_is_pointed_out():
    outcome = cli("check", "-", stdin="\n" + deck("odd_order"))
    assert outcome.code == 2
    assert "3 cards come before the first TYPE card" in outcome.err


def test_a_crew_that_no_component_names_does_not_cost_a_model_its_listing():
    model = "model: system\ncrews: {shop: {size: 1}}\nphases: [{duration: 1, diagram: a}]\n"
    assert "MISSIONS ENTERED" in listing(model + "components: {a: {mtbf: 5, mttr: 1}}", runs=100)
    assert "MISSIONS ENTERED" not in listing(
        model + "components: {a: {mtbf: 5, mttr: 1, crew: shop}}", runs=100
    )
