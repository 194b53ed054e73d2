"""Times and rates with their units, and values that can hardly be meant."""

import pytest

import rmtools
from rmtools.files.settings import full_form
from tests.support import cli

pytestmark = pytest.mark.filterwarnings("error::rmtools.InputWarning")


def system(unit=None, **pump):
    return {"model": "system", "time_unit": unit, "components": {"pump": pump}, "phases": [{"duration": 10}]}


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("mtbf", "90 days", 2160),
        ("mtbf", "2 years", 17_520),
        ("mtbf", "1.5e3h", 1500),
        ("mtbf", "6 Months", 4380),
        ("mtbf", "2 h 30 min", 2.5),
        ("mtbf", "400 flight hours", 400),
        ("failure_rate", "120 FIT", 1.2e-7),
        ("failure_rate", "3.5 FPMH", 3.5e-6),
        ("failure_rate", "0.876 per year", 1e-4),
        ("failure_rate", "0.876/yr", 1e-4),
        ("failure_rate", "5 failures per million hours", 5e-6),
        ("failure_rate", "2 per 1000 h", 0.002),
        ("failure_rate", "1 %/1000h", 1e-5),
    ],
)
def test_a_value_is_converted_to_hours_by_default(key, text, expected):
    model = rmtools.load(system(**{key: text}))
    assert (getattr(model.components["pump"], key), model.time_unit) == (expected, "hour")


def test_a_model_with_units_is_its_twin_in_bare_numbers():
    law = {"weibull": {"scale": "2 years", "shape": 2}}
    given = system("days", life=law, repair={"empirical": ["12 h", 2]}, delay="1 week")
    bare = system(
        "day", life={"weibull": {"scale": 730, "shape": 2}}, repair={"empirical": [0.5, 2]}, delay=7
    )
    assert rmtools.load(given) == rmtools.load(bare)
    assert rmtools.load(system(mtbf=5)).time_unit is None


def test_rows_and_keys_with_a_unit_of_their_own():
    chain = {
        "model": "chain",
        "time_unit": "day",
        "transitions": [["1 h", "b", "7 per week"], ["b", "1 h", "1/h"]],
    }
    transitions = rmtools.load(chain | {"down": ["b"]}).transitions
    assert [(each.source, each.rate) for each in transitions] == [("1 h", 1), ("b", 24)]
    sortie = full_form(rmtools.load("example:tiger/squadron.yaml"))
    assert rmtools.load(sortie | {"days": "13 weeks"}).days == 91
    with pytest.raises(rmtools.InputError, match="counts in hours"):
        rmtools.load(sortie | {"time_unit": "day"})


@pytest.mark.parametrize(
    ("pump", "cause"),
    [
        ({"mtbf": "120 FIT"}, "which is a rate; expected a time"),
        ({"failure_rate": "3 years"}, "which is a time; expected a rate"),
        ({"mtbf": "3 yeers"}, "did you mean 'years'"),
        ({"mtbf": "25,000 hours"}, "without a comma"),
        ({"mtbf": "3 m"}, "unit is not known"),
        ({"mtbf": "-3 days"}, "expected a number above 0"),
        ({"mtbf": "1e999 days"}, "expected a finite number"),
        ({"life": {"weibull": {"scale": 5, "shape": "2 days"}}}, "takes no unit"),
    ],
)
def test_a_wrong_unit_is_named(pump, cause):
    with pytest.raises(rmtools.InputError, match=f"components.pump.*{cause}"):
        rmtools.load(system(**pump))


def test_settings_and_levels_take_units():
    text = "model: system\ntime_unit: day\ncomponents: {pump: {mtbf: 2 years}}\nphases: [{duration: 5}]"
    assert (
        "duration: 14"
        in cli("convert", "-", "--to=yaml", "--set", "phases.0.duration=2 weeks", stdin=text).out
    )
    assert "change the key in the file" in cli("check", "-", "--set", "time_unit=hour", stdin=text).err
    model = rmtools.load(system("day", mtbf=50, mttr=1, inspection={"interval": "36 h"}))
    assert model.components["pump"].inspection.interval == 1.5


@pytest.mark.parametrize(
    ("model", "doubt"),
    [
        (system("hour", mtbf=8, mttr=5000), "the MTBF, 8, is below the MTTR, 5000"),
        (system(mtbf=8, mttr=5000), "not swapped"),
        (system("hour", failure_rate=120), "FPMH or FIT"),
        (system("hour", mtbf=2e-5), "may be a failure rate"),
        (system("hour", failure_rate="1.2e-7 FIT"), "scaled twice"),
        (system("year", mtbf=50, mttr=24), "a repair of 24 years"),
    ],
)
def test_a_value_that_can_hardly_be_meant(model, doubt):
    with pytest.warns(rmtools.InputWarning, match=doubt):
        rmtools.load(model)


def test_an_exercise_may_have_any_rates():
    assert rmtools.load(system(mtbf=0.01, mttr=0.02)).components["pump"].mttr == 0.02


@pytest.mark.parametrize(
    ("model", "home"),
    [
        (system(mtbf=5, attrition=0.1), r"under `components.\*` of a sortie model \(`rmtools tiger`\)"),
        (system(mtbf=5) | {"sites": {}}, "at the top level of a spares model"),
        (system(mtbf=5) | {"mttr": 3}, r"it belongs under `components.\*`"),
    ],
)
def test_an_unknown_key_says_where_it_belongs(model, home):
    with pytest.raises(rmtools.InputError, match=home):
        rmtools.load(model)


def test_a_share_may_be_a_percentage_and_nothing_else_may():
    model = rmtools.load(system(mtbf=500, mttr=1, count=2, common_cause={"beta": "7.5%"}))
    assert (model.components["pump"].common_cause.beta, model.time_unit) == (0.075, None)
    with pytest.raises(rmtools.InputError, match="found '50%', expected a number in plain digits"):
        rmtools.load(system(mtbf=500, capacity="50%"))


def test_an_option_that_is_a_share_may_be_a_percentage():
    command = ("spares", "optimize", "example:spares/five_bases.yaml", "--format", "json", "--target")
    assert cli(*command, "99.5%").out == cli(*command, "0.995").out
    assert cli(*command, "most").code == 2


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (
            system(life={"weibull": {"eta": 9, "beta": 2}}),
            "eta: this key is called 'scale' here\n.*'shape' here$",
        ),
        (system(mtbf=5) | {"diagram": {"2oo3": ["pump"]}}, r"write such a group as \{need: 2"),
        (system(mtbf=5) | {"crews": {"shop": 1}}, "expected a mapping, with keys such as size"),
    ],
)
def test_the_trades_own_notation_gets_our_form(model, advice):
    with pytest.raises(rmtools.InputError, match=advice):
        rmtools.load(model)
