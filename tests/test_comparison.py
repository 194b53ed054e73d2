"""`rmtools compare`, against the closed form of units in series and against gemjr."""

import math

import pytest

from rmtools.comparison.engine import compare
from rmtools.stochastic.execution import Execution
from tests.support import cli, load_text

PUMPS = ["example:compare/two_pumps.yaml", "example:compare/three_pumps.yaml"]
LINE = (
    "model: system\nruns: %d\nseed: %d\ncomponents: {%s}\nphases: [{duration: 100, diagram: {series: [%s]}}]"
)


def line(mtbfs, runs=2000, seed=1):
    components = ", ".join(f"{name}: {{mtbf: {mtbf}, mttr: 5}}" for name, mtbf in mtbfs.items())
    return load_text(LINE % (runs, seed, components, ", ".join(mtbfs)))


def compared(program=None, **models):
    return compare(models, program, Execution(1))


def row(result, measure, model="b"):
    return next(r for r in result.tables["differences"] if (r["model"], r["measure"]) == (model, measure))


def test_exact_differences_and_inputs():
    result = compared("gemjr", a=line({"x": 200}), b=line({"x": 400}), c=line({"x": 200, "y": 100}))
    assert row(result, "reliability")["difference"] == pytest.approx(math.exp(-0.25) - math.exp(-0.5))
    assert result.measures["c_reliability_difference"].value == pytest.approx(math.exp(-1.5) - math.exp(-0.5))
    assert row(result, "reliability", "c")["clear"] is True
    assert result.tables["inputs"][:2] == [
        {"key": "components.x.mtbf", "a": 200, "b": 400, "c": 200},
        {"key": "components.y", "a": None, "b": None, "c": "{mtbf: 100, mttr: 5}"},
    ]
    assert [series.name for series in result.figure_data()["reliability"].series] == ["a", "b", "c"]


def test_random_numbers_are_matched_by_name_whatever_the_order():
    result = compared(a=line({"x": 200, "y": 300}), b=line({"y": 300, "x": 200}))
    assert row(result, "reliability")["difference"] == 0
    assert row(result, "reliability")["clear"] is False


def test_the_intervals_cover_the_difference_and_are_narrower_than_those_of_separate_runs():
    truth = math.exp(-1) * math.expm1(-0.05)
    rows = [
        row(
            compared(a=line({"x": 100}, seed=seed), b=line({"extra": 2000, "x": 100}, seed=seed)),
            "reliability",
        )
        for seed in range(12)
    ]
    # Fewer than 10 of 12 would happen to a 95% interval 2 times in 100.
    assert sum(each["difference_low"] < truth < each["difference_high"] for each in rows) >= 10
    apart = 2 * 1.96 * math.sqrt(2 * 0.36 * 0.64 / 2000)
    assert all(
        each["clear"] and each["difference_high"] - each["difference_low"] < apart / 2 for each in rows
    )


def test_no_failures_do_not_prove_that_there_is_no_difference():
    found = row(compared(a=line({"x": 1e12}), b=line({"x": 1e13})), "reliability")
    assert found["difference_high"] == pytest.approx(1 - 0.025 ** (1 / 2000))
    assert found["clear"] is False


def test_a_precision_applies_to_the_differences():
    measures = cli("compare", *PUMPS, "--precision", 0.004, "-f", "json").json["measures"]
    exact = cli("compare", *PUMPS, "--program", "gemjr", "-f", "json").json["measures"]
    found = measures["reliability_difference"]
    assert found["high"] - found["low"] <= 0.008
    assert found["value"] == pytest.approx(exact["reliability_difference"]["value"], abs=0.008)


def test_one_page_holds_both_and_no_input_is_overwritten(tmp_path):
    assert cli("compare", *PUMPS, "--program", "gemjr", "-o", tmp_path / "both.html").code == 0
    assert "What differs in the inputs" in (tmp_path / "both.html").read_text(encoding="utf-8")
    (second := tmp_path / "second.yaml").write_text(cli("example", PUMPS[1].partition(":")[2]).out, "utf-8")
    assert "not overwritten" in cli("compare", PUMPS[0], second, "-o", second).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([PUMPS[0]], "two or more"),
        ([PUMPS[0], "example:tiger/series.deck"], "series: model: found 'sortie', but sim3 takes system"),
        ([*PUMPS, "--program", "gemjar"], "did you mean 'gemjr'"),
    ],
)
def test_mistakes_are_named(arguments, message):
    outcome = cli("compare", *arguments)
    assert outcome.code == 2
    assert message in outcome.err
