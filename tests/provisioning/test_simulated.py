"""The search and the comparison by simulation. Every run has its model's fixed seed."""

import itertools

import numpy as np
import pytest

import rmtools
from rmtools.files.settings import changed
from rmtools.provisioning.case import Case
from rmtools.provisioning.exchange import Search
from rmtools.provisioning.marginal_analysis import MarginalAnalysis
from rmtools.provisioning.trials import Trials
from rmtools.stochastic.execution import Execution
from tests.spares import published
from tests.spares.oracle import column, value
from tests.support import EXAMPLES, cli, load_text

PAIR = """
model: sortie
aircraft: 2
days: 30
day: [{phase: flight, duration: 6}, {phase: deck, duration: 18}]
supply: {pipeline_time: 150}
components:
  radio: {count: 2, mtbf: 150, mttr: 1, cost: 3}
  radar: {mtbf: 90, mttr: 1, cost: 5}
  lamp: {mtbf: 200, mttr: 1, cost: 2}
  frame: {}
diagrams:
  aircraft: {series: [{parallel: [radio]}, radar, lamp, frame]}
"""


def analysed(model):
    case = Case(model)
    return MarginalAnalysis(model, case.network, case.constraints("discard"))


def corrected(name, **settings):
    """The deck without its stock, so that the search cannot start from a published list."""
    model = changed(rmtools.load(EXAMPLES / "tiger" / name), {"rules": "corrected", **settings})[0]
    return model.with_stock([0] * 8)


def test_the_search_beats_every_published_list_on_the_parallel_system():
    model = corrected("parallel.deck", runs=100)
    result = rmtools.run(model, "spares optimize", budget=673_280, search_runs=1000, points=2)
    assert value(result, "cost") <= 673_280
    rivals = [published.ASO[1], published.RIMAIR[668_700], published.ACIM[675_300]]
    scores = Trials(model, Execution()).fly([np.array(stock) for stock in [column(result), *rivals]], 0, 4000)
    assert all(scores.lead(rival, "flight_availability").high < -0.01 for rival in (1, 2, 3))


def test_the_search_alone_matches_acims_list_on_the_series_system():
    model = corrected("series.deck")
    trials = Trials(model, Execution())
    search = Search(trials, analysed(model), "flight_availability", 1000)
    scores = trials.fly([np.array(published.ACIM[675_300]), search.best(675_300, rivals=[])], 0, 4000)
    assert scores.lead(1, "flight_availability").value > -0.003


def test_exchanges_recover_from_a_bad_start_to_the_best_of_all_lists(monkeypatch):
    model = load_text(PAIR)
    trials, analysis = Trials(model, Execution()), analysed(model)
    monkeypatch.setattr(analysis, "within", lambda _: np.array([6, 0, 0, 0]))
    found = Search(trials, analysis, "availability", 2000).best(20, rivals=[])
    pairs = [pair for pair in itertools.product(range(7), range(5)) if np.dot(pair, [3, 5]) <= 20]
    full = [np.array([radios, radars, (20 - 3 * radios - 5 * radars) // 2, 0]) for radios, radars in pairs]
    leads, errors = trials.fly([found, *full], 0, 4000).leads("availability")
    assert analysis.cost @ found <= 20
    assert (leads <= 2 * errors).all()


def test_the_formula_values_a_redundant_part_less():
    def gains(diagram):
        model = load_text(PAIR.replace("{parallel: [radio]}", diagram))
        return analysed(model).gains(np.array([2, 2, 2, 0]), 1)

    redundant, needed = gains("{parallel: [radio]}"), gains("radio")
    assert 0 < redundant[0] < needed[0] / 4
    assert redundant[1:] == pytest.approx(needed[1:])


def test_a_written_model_flies_in_tiger_as_it_was_scored(tmp_path):
    options = ["--runs", 500, "--format", "json"]
    search = ["spares", "optimize", "-", "--budget", 20, "--search-runs", 100, *options]
    chosen = cli(*search, "--jobs", 1, "--write-model", tmp_path / "chosen.yaml", stdin=PAIR)
    assert cli(*search, "--jobs", 3, stdin=PAIR).out == chosen.out
    flown = cli("tiger", tmp_path / "chosen.yaml", *options).json["measures"]
    assert flown["stock_cost"]["value"] == chosen.json["measures"]["cost"]["value"]
    for name in ("availability", "flight_availability"):
        assert flown[name]["value"] == pytest.approx(chosen.json["measures"][name]["value"], abs=1e-12)


def test_a_target_is_reached_and_one_beyond_any_stock_is_refused():
    model = changed(load_text(PAIR), {"runs": 4000})[0]
    result = rmtools.run(model, "spares optimize", target=0.8, search_runs=1000, points=2)
    assert result.measures["flight_availability"].high >= 0.8
    cheaper = rmtools.run(
        model, "spares optimize", budget=value(result, "cost") - 5, search_runs=200, points=2
    )
    assert value(cheaper, "flight_availability") < 0.8
    with pytest.raises(rmtools.InputError, match="no stock raises"):
        rmtools.run(model, "spares optimize", target=0.999, search_runs=100)


def test_evaluate_runs_to_a_precision_and_takes_unlimited_stock():
    options = ["--precision", 0.002, "--set", "stock_policy=unlimited", "--rules", "corrected", "-f", "json"]
    result = cli("spares", "evaluate", EXAMPLES / "tiger/series.deck", *options).json
    estimate = result["measures"]["flight_availability"]
    assert estimate["high"] - estimate["low"] <= 0.004
    # Worked out without simulation; the margin is four standard errors.
    assert estimate["value"] == pytest.approx(0.84845, abs=0.004)
    assert result["tables"]["stock"][0]["stock"] == "unlimited"


def test_compare_agrees_with_table_vii_within_the_noise_of_its_25_missions():
    series = {423_210: 0.3657, 521_810: 0.4519, 668_700: 0.5950, 797_370: 0.7964}
    model = changed(rmtools.load(EXAMPLES / "tiger/series.deck"), {"runs": 1000})[0]
    result = rmtools.run(model, "spares compare", budgets=list(series), policies=["rimair"])
    assert column(result, "cost", "policies") == list(series)
    assert column(result, "flight_availability", "policies") == pytest.approx(
        list(series.values()), abs=3 * 0.037
    )
    assert all(f"TABLE {number}\n" in result.render() for number in ("IV", "VI", "VII"))


def test_compare_sets_the_studys_rimair_list_beside_a_minimum_that_overspends():
    result = rmtools.run(corrected("series.deck", runs=100), "spares compare", policies=["aso", "rimair"])
    costs = {row["policy"]: row["cost"] for row in result.tables["policies"]}
    assert costs == {"aso": 673_280, "rimair": 696_960, "rimair_legacy": 668_700}


@pytest.mark.parametrize("settings", [(), ("--set", "stock_policy=unlimited"), ("--set", "flight_hours=54")])
def test_evaluate_gives_the_intervals_that_tiger_does(settings):
    options = (EXAMPLES / "tiger/series.deck", "--runs", 30, "-f", "json", *settings)
    ours, tigers = cli("spares", "evaluate", *options).json, cli("tiger", *options).json
    for name in ("availability", "flight_availability"):
        assert ours["measures"][name] == pytest.approx(tigers["measures"][name])
