"""The old policies through the command line, on the study's deck and on spares models."""

import pytest

from rmtools.spares.retail import rimair
from tests.spares import published
from tests.spares.oracle import column, run, value
from tests.support import EXAMPLES, cli

SERIES = EXAMPLES / "tiger/series.deck"
FIVE_BASES = EXAMPLES / "spares/five_bases.yaml"


def spares(*arguments):
    return cli("spares", *arguments, "--format", "json").json


def stock(result):
    return [row["stock"] for row in result["tables"]["stock"]]


@pytest.mark.parametrize("rules", ["legacy", "corrected"])
def test_aso_gives_its_published_row(rules):
    result = spares("aso", SERIES, "--rules", rules)
    assert (result["measures"]["cost"]["value"], stock(result)) == published.ASO
    assert not result["warnings"]
    # The thesis names types 3, 4 and 6 as stocked by the pool alone.
    assert all(result["tables"]["stock"][kind - 1]["rule"].startswith("pool only") for kind in (3, 4, 6))


@pytest.mark.parametrize("cost", published.RIMAIR)
def test_rimair_finds_each_published_row_from_its_cost_and_from_the_multiplier_that_it_reports(cost):
    result = spares("rimair", SERIES, "--budget", cost)
    assert stock(result) == published.RIMAIR[cost]
    assert stock(spares("rimair", SERIES, "--lambda", result["measures"]["multiplier"]["value"])) == stock(
        result
    )


def test_rimair_takes_the_multiplier_on_the_deck():
    assert stock(spares("rimair", EXAMPLES / "tiger/parallel.deck")) == published.RIMAIR[759_870]


def test_corrected_rimair_says_when_the_budget_is_below_its_minimum():
    outcome = cli("spares", "rimair", SERIES, "--rules", "corrected", "--budget", 673_280)
    assert "below RIMAIR's minimum stock, which costs 696,960" in outcome.err
    assert not cli("spares", "rimair", SERIES, "--rules", "corrected", "--budget", 696_960).err


def study_as_spares(unit, hours):
    """Table III, in a time unit of so many hours."""
    costs = [34940, 13670, 10550, 21930, 37500, 3520, 38850, 5060]
    fitted = [2, 2, 1, 1, 3, 1, 1, 3]
    lost = [0.103, 0.180, 0.105, 0.247, 0.112, 0.238, 0.118, 0.258]
    lives = [257, 352, 658, 667, 272, 699, 196, 1124]
    items = {
        f"type{cost}": {
            "cost": cost,
            "quantity": n,
            "mtbf": 4 * life / hours,
            "at": {"ship": {"repair_share": 1 - bcm}},
        }
        for cost, n, bcm, life in zip(costs, fitted, lost, lives, strict=True)
    }
    ship = {"systems": 3, "repair_time": 420 / hours, "ship_time": 420 / hours}
    return {"rules": "legacy", "time_unit": unit, "sites": {"ship": ship}, "items": items}


@pytest.mark.parametrize(("unit", "hours"), [("hour", 1), ("day", 24), ("year", 8760)])
def test_a_spares_model_in_any_unit_gives_the_same_rows(unit, hours):
    data = study_as_spares(unit, hours)
    assert column(run(data, "aso")) == published.ASO[1]
    assert column(run(data | {"budget": 629_850}, "rimair")) == published.RIMAIR[629_850]


def test_essentiality_moves_stock_to_an_item():
    data = study_as_spares("day", 24)
    plain = run(data, "rimair", multiplier=1e-6)
    data["items"]["type37500"]["essentiality"] = 100
    weighted = run(data, "rimair", multiplier=1e-6)
    assert (
        value(weighted, "cost") - value(plain, "cost")
        == 37_500 * (column(weighted)[4] - column(plain)[4])
        > 0
    )


def test_a_missing_time_unit_is_said():
    assert "taken as days" in run(study_as_spares(None, 24), "aso").warnings[-1]


@pytest.mark.parametrize("command", [["aso"], ["rimair", "--budget", 2e5], ["optimize", "--budget", 21_000]])
def test_a_written_spares_model_evaluates_to_the_same_answer(command, tmp_path):
    chosen = spares(*command, FIVE_BASES, "--method", "exact", "--write-model", tmp_path / "chosen.yaml")
    again = spares("evaluate", tmp_path / "chosen.yaml")
    assert stock(again) == stock(chosen)
    assert again["measures"].items() <= chosen["measures"].items()


def test_compare_on_a_spares_model_shows_each_policys_own_list():
    tables = spares("compare", FIVE_BASES, "--budget", 30_000, "--budget", 120_000)["tables"]
    for policy in ("rimair", "acim", "optimize"):
        listed = [
            row["stock"] for row in tables["stock"] if (row["policy"], row["budget"]) == (policy, 30_000)
        ]
        assert listed == stock(spares(policy, FIVE_BASES, "--budget", 30_000))
    best = {row["budget"]: row["backorders"] for row in tables["policies"] if row["policy"] == "optimize"}
    assert all(
        row["backorders"] >= best[row["budget"]] for row in tables["policies"] if row["cost"] <= row["budget"]
    )


def test_the_curves_figure_has_each_policys_point():
    chart = run(study_as_spares("day", 24), "optimize", budget=673_280).figure_data()["curve"]
    points = {series.name: series.x for series in chart.series[1:]}
    assert (points["ASO"], points["RIMAIR"], points["ACIM"]) == ([673_280], [668_700], [675_300])
    assert points["Optimised"][0] <= 673_280 < chart.series[0].x[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["optimize", FIVE_BASES, "--budget", "nan"], "--budget: found nan"),
        (["optimize", FIVE_BASES, "--budget", -1], "--budget: found -1"),
        (["optimize", FIVE_BASES, "--target", 1], "--target: found 1"),
        (["optimize", FIVE_BASES, "--budget", 1, "--fill-rate", 0.5], "one of --budget and --fill-rate"),
        (["optimize", FIVE_BASES, "--search-runs", 50], "does not apply to a spares model"),
        (["optimize", SERIES, "--backorders", 1], "does not apply to a sortie model"),
        (["optimize", SERIES], "needs --budget, --target"),
        (["rimair", FIVE_BASES], "needs --budget or --lambda"),
        (["rimair", SERIES, "--lambda", 1, "--budget", 1], "one of --lambda and --budget"),
        (["acim", SERIES], "needs --budget or --target"),
        (["aso", SERIES, "--set", "components.IFF R/T.cost=0"], "needs the cost"),
        (["aso", SERIES, FIVE_BASES, "--write-model", "chosen.yaml"], "takes one input"),
    ],
)
def test_options_that_cannot_be_right_are_refused(arguments, message):
    outcome = cli("spares", *arguments)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_flown_list_names_the_faults_that_tiger_does():
    options = (SERIES, "--runs", 5, "--set", "war=true", "--set", "stock_policy=rimair")
    warning = cli("spares", "evaluate", *options).err
    assert warning == cli("tiger", *options).err
    assert all(fault in warning for fault in ("war_trickle", "late_ageing", *rimair.FAULTS))


def test_a_comparison_names_its_faults_in_one_line():
    lines = cli("spares", "compare", SERIES, "--runs", 5, "--policy", "aso", "--policy", "rimair").err
    assert lines.count("known faults") == 1
    assert all(fault in lines for fault in ("own_carcass", *rimair.FAULTS))


def test_a_flown_list_warns_when_it_ends_short_of_the_precision():
    options = ("spares", "evaluate", SERIES, "--runs", 200, "--precision")
    assert "precision of 0.001 was not reached" in cli(*options, 0.001).err
    assert "precision" not in cli(*options, 0.2).err
