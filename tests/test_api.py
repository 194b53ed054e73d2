"""The public names are a promise: programs written against them must keep working."""

import json

import numpy as np
import pytest

import rmtools
from tests.support import EXAMPLES


def test_the_public_names():
    assert set(rmtools.__all__) == {
        "load",
        "run",
        "Result",
        "Measure",
        "InputError",
        "InputWarning",
        "__version__",
    }


def test_load_and_run():
    result = rmtools.run(rmtools.load(EXAMPLES / "sim3/system_a.deck"), "gemjr", rules="corrected")
    assert isinstance(result, rmtools.Result)
    assert (result.program, result.rules) == ("gemjr", "corrected")
    assert result.measures["reliability"].value == pytest.approx(0.60536604, abs=1e-7)
    assert [row["end"] for row in result.tables["phases"]] == [262, 430, 1200]


def test_errors_and_warnings_are_pythons_own(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(
        "model: system\ncomponents: {a: {mtbf: 1}, b: {mtbf: 1}}\nphases: [{duration: 1, diagram: a}]"
    )
    with pytest.warns(rmtools.InputWarning, match="components.b"):
        model = rmtools.load(path)
    with pytest.raises(rmtools.InputError, match="mtbf: found -1"):
        rmtools.run(model, settings={"components.a.mtbf": -1})
    with pytest.raises(rmtools.InputError, match="run `rmtools sim3`"):
        rmtools.run(model, "tiger")


PUMPS = {"model": "system", "components": {"pump": {"mtbf": 900, "mttr": 100}}}


def steady(model, **options):
    return rmtools.run(model, "gemjr", **options).measures["steady_availability"].value


def test_a_dict_a_path_and_a_model_are_alike(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(json.dumps(PUMPS), encoding="utf-8")
    model = rmtools.load(PUMPS)
    assert rmtools.load(path) == rmtools.load(model) == model
    assert steady(PUMPS) == steady(path) == steady(str(path)) == steady(model) == pytest.approx(0.9)
    assert steady(PUMPS, settings={"components.pump.mttr": np.int64(300)}) == pytest.approx(0.75)
    assert PUMPS["components"] == {"pump": {"mtbf": 900, "mttr": 100}}


@pytest.mark.filterwarnings("ignore::rmtools.InputWarning")
def test_a_data_frame_stands_for_a_table():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame(
        {
            "Tag": ["P-1", "P-2", "Total"],
            "Qty": pandas.array([2, None, 2], "Int64"),
            "MTBF (days)": [3, 4, None],
            "MTTR": pandas.to_timedelta(["1 day", "1 day", None]),
        }
    )
    forms = [frame, frame.set_index("Tag"), {"file": frame, "ignore": []}, frame.to_dict("records")]
    for form in forms:
        assert steady({"model": "system", "components": form}) == pytest.approx(0.75**2 * 0.8)
    assert steady(PUMPS, settings={"components": frame[1:2]}) == pytest.approx(0.8)
    line = pandas.DataFrame({"x": [1, 2, 4, 7], "y": [5, 7, 11, 17]})
    assert rmtools.run(line, "fit", formula="y ~ x").tables["coefficients"][1]["estimate"] == pytest.approx(2)
    with pytest.raises(rmtools.InputError, match="a DataFrame is a table, not a model"):
        rmtools.run(frame)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((None,), {}, "found None, expected a model, a dict or a path"),
        (("model: system\n",), {}, "text with line breaks"),
        ((PUMPS, 7), {}, "program: found 7"),
        ((PUMPS, "gemjr"), {"tolerence": 1}, "did you mean 'tolerance'"),
        ((PUMPS, "gemjr"), {"tolerance": "tight"}, "tolerance: found 'tight', expected a valid number"),
        ((PUMPS,), {"settings": ["a=1"]}, "settings: found a list"),
        ((PUMPS,), {"jobs": "all"}, "jobs: found 'all'"),
        ((PUMPS, "fit"), {"formula": "y ~ x"}, "expected a table"),
        (("a.csv", "fit"), {}, "needs a formula"),
    ],
)
def test_a_wrong_argument_is_named(arguments, options, cause):
    with pytest.raises(rmtools.InputError, match=cause) as error:
        rmtools.run(*arguments, **options)
    assert isinstance(error.value, TypeError)


def test_a_measure_is_formatted_as_its_value():
    assert f"{rmtools.Measure(0.12345, 0.1, 0.2):.3f}" == "0.123"
