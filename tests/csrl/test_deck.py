import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rmtools
from rmtools.conversion import write_deck
from rmtools.csrl.times import USES
from rmtools.files.errors import InputError
from rmtools.files.settings import changed
from tests.csrl.fleets import DECK, edited, fleet, run, values
from tests.slam.networks import row
from tests.support import EXAMPLES, cli, load_text


def test_the_published_deck_is_all_named_parameters():
    assert rmtools.load(DECK) == fleet(rules="legacy", title="csrl", runs=1)
    assert load_text(DECK.read_text().upper()) == fleet(rules="legacy", title="CSRL", runs=1)


def test_the_twin_gives_the_same_bytes():
    assert cli("csrl", EXAMPLES / "csrl/baseline.yaml").out == cli("csrl", DECK).out != ""


def test_the_number_of_cores_changes_nothing():
    one, three = (cli("csrl", DECK, "--runs", 60, "-f", "json", "-j", jobs).json for jobs in (1, 3))
    assert one == three


@pytest.mark.parametrize(
    ("old", "new", "setting"),
    [
        ("crew(4)", "crew(6)", {"crews": 6}),
        ("xx(6)=2.0", "xx(6)=1", {"repair_levels": 3}),
        ("xx(16)=10674.0", "xx(16)=5e3", {"mtbf.controller": 5000}),
        ("xx(34)=2.5", "xx(34)=3", {"times.missile_swap": [2, 3, 3.5]}),
        ("act/67,84.", "act/67", {"times.test_set_recovery": 0}),
        ("48,triag(.75,1.0,1.25,3)", "48,expon(2,3)", {"times.launcher_load": {"exponential": {"mean": 2}}}),
        ("ge.8.0", "ge.3", {"leave_missiles_after": 3}),
    ],
)
def test_an_edited_value_keeps_its_name(old, new, setting):
    assert load_text(edited((old, new))) == changed(rmtools.load(DECK), setting)[0]


OWN = [
    ("act/13,unfrm(1.25,1.5,4)", "act/13,500"),
    ("act(1)/47", "act(11)/47"),
    ("act/57,1.5,,chk", "act/57,1.5,,done"),
    ("act/37,,xx(3).ge.8.0,lvms", "act/37,,,lvms"),
    ("act/58,triag(.75,1.0,1.5,3)", "act/58,xx(3)"),
    ("init,0,20001.0", "init,0,9000"),
    ("montr,clear,720.0;", "priority/5,lifo;"),
]


@pytest.mark.parametrize("edit", OWN)
def test_any_other_edit_takes_effect_and_survives_conversion(edit):
    model = load_text(edited(edit))
    assert model.network
    assert values(rmtools.run(model)) != values(run(rules="legacy"))
    assert load_text(write_deck(model)) == model
    assert load_text(cli("convert", "-", "--to", "yaml", stdin=edited(edit)).out) == model


def test_a_new_statement_is_reported_on():
    result = rmtools.run(load_text(edited(("evt2  event,2;", "evt2  event,2;\n colct,atrib(23),left;"))))
    left = [line["missiles_left"] for line in result.tables["completions"]]
    assert row(result, "observations", "left")["mean"] == pytest.approx(sum(left) / len(left))


def test_named_parameters_still_reach_an_edited_deck_unless_it_has_its_own_value():
    model = load_text(edited(OWN[4]))
    assert row(rmtools.run(changed(model, {"crews": 7})[0]), "resources", "crew")["capacity"] == 7
    with pytest.raises(InputError, match="does not set the duration of activity 58"):
        changed(model, {"times.postload": 1})


def test_runs_with_their_own_values_and_codes():
    later = "simulate;\nintlc,xx(13)=1e9,xx(39)=.12;\nfin;"
    listing = cli("csrl", "-", stdin=edited(("fin;", later), ("84,1,yes", "84,2,yes"))).out
    first, second = (after.splitlines()[0] for after in listing.split("AVAVL\n")[1:])
    assert second.split()[:2] == [".020", ".1200.0000"]
    assert float(second.split()[2]) < float(first.split()[2])


HOURS = st.floats(0.1, 1e5)
LAWS = st.one_of(
    HOURS,
    st.lists(HOURS, min_size=2, max_size=3, unique=True).map(sorted),
    st.builds(lambda one, other: {"weibull": {"scale": one, "shape": other}}, HOURS, HOURS),
    st.builds(lambda one, other: {"lognormal": {"mean": one, "sd": other}}, HOURS, HOURS),
    st.builds(lambda one, other: {"gamma": {"scale": one, "shape": other}}, HOURS, HOURS),
)
PARAMETERS = st.fixed_dictionaries(
    {},
    optional={
        "aircraft": st.sampled_from(["B-52", "B-1"]),
        "mtbf": st.just("allocated"),
        "trailers": st.integers(1, 99),
        "repair_levels": st.sampled_from([2, 3]),
        "inspection_gap": HOURS,
        "horizon": st.floats(1000, 1e6),
        "runs": st.integers(1, 99),
        "times": st.dictionaries(st.sampled_from(list(USES)), LAWS, max_size=4),
    },
)


@settings(max_examples=25)
@given(PARAMETERS)
def test_parameters_survive_being_written_as_a_deck(parameters):
    model = fleet(parameters, rules="legacy")
    assert load_text(write_deck(model)) == model


def test_inspections_too_close_together_are_a_doubt():
    assert "at least 51 hours apart" in cli("check", "-", stdin=edited(("xx(7)=504.0", "xx(7)=30"))).err


def test_what_cards_cannot_hold_is_refused():
    with pytest.raises(InputError, match="launchers: a deck cannot hold"):
        write_deck(fleet(launchers=20))


def test_an_error_in_a_run_names_the_card():
    outcome = cli("csrl", "-", stdin=edited(("act/57,1.5,", "act/57,1.5/xx(99),")))
    assert outcome.code == 2
    assert "act/57,1.5/xx(99)" in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("fin;", "simulate;\nintlc,xx(7)=750;\nfin;", "the changes for run 2 are not used"),
        ("queue(2);", "queue(2),3;", "more than the fleet's 16 launchers"),
    ],
)
def test_an_edit_that_misleads_gets_a_warning(old, new, doubt):
    outcome = cli("csrl", "-", stdin=DECK.read_text().replace(old, new))
    assert outcome.code == 0
    assert doubt in outcome.err


def test_the_three_files_can_be_had_apart(tmp_path):
    listing = cli("csrl", "example:csrl/baseline.slam", "--files", tmp_path).out
    report, events, averages = (
        (tmp_path / name).read_text(encoding="utf-8") for name in ("csrl.out", "csrlall", "csrlavg")
    )
    assert re.fullmatch(r" # OBS  RUN CODE AVGEN AVAVL\n  \.010 \.0000\.0000 \d\d\.\d\d \.\d{4}\n", averages)
    assert "\n   .0000.0000\n  783.   .813   1.     .813\n" in events
    assert "minimum   .7500e+00" in report
    assert listing == "\f\n".join([report, *(re.sub("(?m)^ ", "", text) for text in (events, averages))])


@pytest.mark.parametrize(("rules", "shown"), [("legacy", 3), ("corrected", 1)])
def test_the_file_of_averages_has_a_line_for_every_run(rules, shown):
    result = rmtools.run(rmtools.load(DECK), runs=3, jobs=1, settings={"rules": rules})
    files = result.files()
    rows = [line.split() for line in files["csrlavg"].splitlines()[1::2]]
    assert [line[0] for line in rows] == [".010", ".020", ".030"]
    for name, column, rounding in (("generation_time", 2, 0.005), ("availability", 3, 0.00005)):
        mean = sum(float(line[column]) for line in rows) / 3
        assert mean == pytest.approx(result.measures[name].value, abs=rounding)
    assert files["csrlall"].count("GENTIM") == files["csrl.out"].count("slam summary report") == shown
