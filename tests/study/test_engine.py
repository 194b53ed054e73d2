"""Whole studies against closed forms."""

import json
import math
import statistics

import pytest

from rmtools.stochastic.execution import Execution
from rmtools.study.engine import run
from tests.study.studies import BILL, PUMP, column, run_study, tables
from tests.support import cli, load_text

RATES = (
    PUMP
    + "measures: reliability\nfactors: {rate: {set: components.pump.failure_rate, levels: [0.01, 0.011]}}\n"
)
SAMPLED = RATES + "runs: 500\nreplications: 10\n"
T_9 = 2.262157


def exact(rate):
    return math.exp(-(rate + 0.002) * 50)


def half_width(row, name):
    return (row[f"{name}_high"] - row[f"{name}_low"]) / 2


def test_another_program_can_run_the_cases():
    runs = tables(RATES + "program: gemjr")["runs"]
    assert column(runs, "reliability") == pytest.approx([exact(0.01), exact(0.011)])
    assert list(runs[0]) == ["case", "replication", "rate", "reliability"]


def test_the_summary_names_the_lowest_and_highest_case():
    summary = run_study(RATES + "program: gemjr", "--format", "summary").out
    assert "is lowest in case 2 (rate 0.011).\nThe reliability is highest in case 1 (rate 0.01)." in summary


@pytest.mark.parametrize("replications", [1, 5])
def test_the_summary_says_when_the_best_case_is_at_an_end_or_not_clearly_best(replications):
    text = SAMPLED.replace("[0.01, 0.011]", "[0.01 per hour, 0.0100001 per hour, 0.03 per hour]")
    text += "common_random_numbers: false\n"
    summary = " ".join(run_study(text, "--format", "summary", "--replications", replications).out.split())
    assert "is lowest in case 3 (rate 0.03 per hour, the most tried). The" in summary
    assert ", but not clearly unlike case " in summary.partition("is highest in")[2]


def test_replicating_an_exact_program_earns_a_warning():
    result = run_study(RATES + "program: gemjr", "--replications", 2).json
    assert result["warnings"] == ["gemjr is exact here, so its replications are all alike"]
    assert "reliability_low" not in result["tables"]["cases"][0]


def test_a_factor_can_set_an_option_of_the_program():
    text = """\
model: study
base:
  model: spares
  sites: {base: {}}
  items: {radio: {cost: 10, at: {base: {demand_rate: 1, repair_time: 1}}}}
program: spares optimize
factors: {spend: {set: --budget, levels: [10, 20]}}
"""
    # The pipeline is Poisson with mean 1.
    assert column(tables(text)["runs"], "backorders") == pytest.approx([1 / math.e, 3 / math.e - 1])
    assert "did you mean 'budget'" in run_study(text.replace("--budget", "--budgte")).err


def test_each_row_is_the_run_that_its_seed_gives(tmp_path):
    base = tmp_path / "base.yaml"
    base.write_text("".join(line[2:] for line in PUMP.splitlines(keepends=True)[2:]))
    for row in tables(SAMPLED, "--replications", 2, "--seed", 7)["runs"]:
        options = [
            "--seed",
            row["seed"],
            "--runs",
            500,
            "--set",
            f"components.pump.failure_rate={row['rate']}",
        ]
        alone = cli("sim3", base, *options, "--format", "json").json["measures"]["reliability"]
        assert alone == {part: row[f"reliability_{part}".removesuffix("_value")] for part in alone}
        assert (row["seed"] == 7) == (row["replication"] == 1)


def test_differences_are_paired():
    found = tables(SAMPLED)
    values = column(found["runs"], "reliability")
    pairs = [after - before for before, after in zip(values[:10], values[10:], strict=True)]
    (difference,) = found["differences"]
    error = statistics.stdev(pairs) / math.sqrt(10)
    assert difference["reliability"] == pytest.approx(statistics.mean(pairs))
    assert half_width(difference, "reliability") == pytest.approx(T_9 * error)
    assert difference["reliability"] == pytest.approx(exact(0.011) - exact(0.01), abs=4 * error)
    assert half_width(found["effects_reliability"][0], "effect") == pytest.approx(T_9 * error)
    assert half_width(found["cases"][0], "reliability") == pytest.approx(
        T_9 * statistics.stdev(values[:10]) / math.sqrt(10)
    )
    assert tables(SAMPLED + "baseline: 2")["differences"][0]["reliability"] == -difference["reliability"]


def test_common_random_numbers_sharpen_a_difference():
    # In theory the half-widths are in the ratio sqrt(0.026 / 0.497), about 0.23.
    common, apart = tables(SAMPLED), tables(SAMPLED + "common_random_numbers: false")
    assert [len(set(column(found["runs"], "seed"))) for found in (common, apart)] == [10, 20]
    widths = [half_width(found["differences"][0], "reliability") for found in (common, apart)]
    assert widths[0] < 0.6 * widths[1]


FACTORIAL = (
    BILL
    + """\
measures: reliability
factors:
  a: {set: slots.a.choices.0.reliability, levels: [0.5, 0.9]}
  b: {set: slots.b.choices.0.reliability, levels: [0.8, 0.6]}
  c: {set: slots.c.choices.0.reliability, levels: [0.4, 0.5]}
"""
)


def test_the_effects_of_a_product_are_known():
    effects = tables(FACTORIAL + "design: factorial")["effects_reliability"]
    expected = {"a": 0.4 * 0.7 * 0.45, "c": 0.7 * 0.7 * 0.1, "b": 0.7 * -0.2 * 0.45}
    expected |= {"a:b": 0.4 * -0.2 * 0.45 / 2, "a:c": 0.4 * 0.7 * 0.1 / 2, "b:c": 0.7 * -0.2 * 0.1 / 2}
    assert {row["term"]: row["effect"] for row in effects} == pytest.approx(expected)
    assert column(effects, "term")[:3] == ["a", "b", "c"]
    assert "effect_low" not in effects[0]


def test_a_fraction_prints_its_aliases_and_its_effects_include_them():
    text = FACTORIAL + "design: {factorial: {resolution: 3}}"
    largest = tables(text)["effects_reliability"][0]
    assert largest == {
        "term": "a",
        "levels": "0.5 to 0.9",
        "effect": pytest.approx(0.126 - 0.007),
        "aliases": "b:c",
    }
    listing = run_study(text, "--format", "listing").out
    assert "Defining relation: I = abc." in listing
    assert "a + b:c" in listing


def test_a_named_fit_is_what_fit_makes_of_the_table():
    formula = "reliability ~ log(rate) + C(replication)"
    text = SAMPLED + f"fits: {{decay: {{formula: {formula}, half_width: 0.001}}}}"
    study = run_study(text).json
    csv = run_study(text, "--format", "csv").out
    alone = cli("fit", "-", formula, "--format", "json", "--half-width", 0.001, stdin=csv).json
    assert study["tables"]["decay_coefficients"] == alone["tables"]["coefficients"]
    assert study["tables"]["decay_anova"] == alone["tables"]["anova"]
    assert study["measures"]["decay_runs_needed"] == alone["measures"]["runs_needed"]


def test_a_failed_case_is_reported_and_the_rest_go_on():
    outcome = run_study(BILL + "factors: {slots.a.choices.0.reliability: [1.5, 0.5, 0.25]}")
    result = json.loads(outcome.out)
    assert outcome.code == 2
    assert "case 1 failed: slots.a.choices.0.reliability: found 1.5" in outcome.err
    assert column(result["tables"]["runs"], "reliability") == [None, pytest.approx(0.2), pytest.approx(0.1)]
    assert [bool(error) for error in column(result["tables"]["runs"], "error")] == [True, False, False]
    assert result["measures"]["failures"] == {"value": 1}


def test_a_failed_fit_does_not_cost_the_runs():
    outcome = run_study(
        FACTORIAL + "design: {factorial: {resolution: 3}}\nfits: {all: reliability ~ a*b + c}"
    )
    assert outcome.code == 2
    assert "fits.all failed: c is aliased with a, b, a:b" in outcome.err
    assert len(json.loads(outcome.out)["tables"]["runs"]) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("measures: reliabilty", "measures: there is no measure 'reliabilty'; did you mean 'reliability'?"),
        ("fits: {f: cost ~ wieght}", "fits.f: formula, columns 8-13: no column is named 'wieght'"),
        ("options: {colour: red}", "options: allocate has no option 'colour'"),
        ("fits: {f: cost ~ 1}\ntargets: {t: {measure: reliability, at_least: 0, fit: f}}", "predicts cost"),
        ("fits: {f: cost ~ case}\ntargets: {t: {measure: cost, at_least: 0, fit: f}}", "this fit uses case"),
    ],
)
def test_names_that_only_a_run_can_check(text, message):
    outcome = run_study(BILL + text)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_factor_takes_the_column_of_a_measure_with_its_name():
    result = run_study(BILL + "factors: {cost: {set: limits.cost, levels: [50, 60]}}").json
    assert column(result["tables"]["runs"], "cost") == [50, 60]
    assert "the measure cost is left out" in result["warnings"][0]


def test_a_requirement_can_hold_every_case_to_a_limit():
    codes = [run_study(FACTORIAL, "--require", f"lowest_reliability>={limit}").code for limit in (0.11, 0.13)]
    assert codes == [0, 1]


def test_progress_counts_runs():
    told = []
    run(load_text(FACTORIAL), Execution(1, progress=lambda *counts: told.append(counts)))
    assert (told[0], told[-1]) == ((0, 8), (8, 8))
