"""The published numbers are golden cases. These are the plots, the faults and the pages that are new."""

import re

import pytest

from rmtools.report.figures import Bars
from tests.rtdm.models import FOLDER, atf, example, exponential, run, small, values
from tests.support import cli


def plot_rows(listing, heading):
    """The figures and the plot of each row under a heading."""
    rows = listing[listing.index(heading) :].splitlines()[2:42]
    return [([float(word) for word in row.split("+")[0].split()], row.split("+", 1)[1]) for row in rows]


def test_each_symbol_stands_in_the_column_of_its_value():
    for (*figures, _), plot in plot_rows(run(example("atf_v2.yaml")).render(), "PDF(T)"):
        expected = {100: "+"}
        for symbol, figure in reversed(list(zip("PCA", figures, strict=True))):
            expected[int(figure * 100 + 0.5)] = symbol
        # A printed half does not show which way the value itself lies.
        if not any(round(figure * 10_000) % 100 == 50 for figure in figures):
            assert plot == "".join(expected.get(column, " ") for column in range(1, 101))


def test_frequencies_are_bars():
    rows = plot_rows(run(example("atf_v1.yaml")).render(), "FRQ(T)")
    assert rows[2][1].startswith("***** C ")
    assert all(abs(plot.count("*") - figures[0] * 100) <= 0.5 for figures, plot in rows)


def test_the_measures_of_the_published_decks_are_the_printed_ones():
    one, two = values(example("atf_v1.yaml")), values(example("atf_v2.yaml"))
    assert (one["simulated_aircraft"], one["largest_cdf_difference_time"]) == pytest.approx(
        (400252, 1.5359), abs=1e-4
    )
    assert (one["sorties"], one["simulated_sorties"]) == pytest.approx((264.3368, 264.1163), abs=1e-4)
    assert (two["sorties"], two["mean_repair_time"], two["msbf"]) == pytest.approx(
        (264.1691, 1.7439, 9.5324), abs=1e-4
    )
    assert values(example("atf_v2.yaml", distribution="single-failure"))["sorties"] == one["sorties"]


def test_the_mended_adjustment_is_the_reports_equation():
    rows = run(example("atf_v2.yaml", msbf_scale=0.1, faults={"adjustment_formula": False})).tables[
        "distribution"
    ]
    for row in rows:
        cdf = row["single_failure_cdf"]
        factor = max(-0.00134 + 3.2372 * cdf - 1.8399 * cdf**2 - 1.3974 * cdf**3, 0)
        assert row["adjusted_cdf"] == pytest.approx(cdf - factor * (0.00141 + 0.1086 / 0.95324), abs=3e-5)


@pytest.mark.parametrize(
    ("rules", "variance", "sorties"), [("legacy", "0.250", 119), ("corrected", "4.000", 120)]
)
def test_the_exponential_variance_and_the_midnight_launch(rules, variance, sorties):
    result = run(small([(50, exponential(2))], {"aircraft": 99, "launches_per_step": 1}, rules=rules))
    assert f"EXP   1.000   2.000   {variance}" in result.render()
    assert result.measures["sorties"].value == pytest.approx(sorties)
    assert ("exponential_variance, midnight_launch" in " ".join(result.warnings)) == (rules == "legacy")


@pytest.mark.parametrize(("fault", "mean"), [(True, 2.997), (False, 3.0)])
def test_probabilities_that_sum_to_nearly_one(fault, mean):
    actions = {name: {"probability": 0.333, "mean": 3, "variance": 1} for name in "abc"}
    subsystems = {"only": {"msbf": 9, "actions": actions}}
    model = atf(rules="legacy", subsystems=subsystems, faults={"unscaled_probabilities": fault})
    assert values(model)["mean_repair_time"] == pytest.approx(mean)


def test_only_legacy_rules_print_asterisks_for_a_large_total():
    settings = {"operations__horizon": 2400, "operations__print_step": 2400}
    legacy, corrected = (run(atf(rules=rules, **settings)).render() for rules in ("legacy", "corrected"))
    assert re.search(r"LAUNCHED: +\*{9}", legacy)
    assert re.search(r"LAUNCHED: +1320\d\.\d{4}", corrected)


def test_new_pages_leave_the_legacy_listing_alone():
    assert "GAIN FROM" not in run(example("atf_v2.yaml", improvement=2)).render()
    listing = run(example("manpower.yaml", improvement=2, fleet_runs=20)).render()
    assert all(page in listing for page in ("WHOLE AIRCRAFT", "*** MANPOWER", "GAIN FROM"))


def test_figures_show_the_results():
    result = run(example("manpower.yaml", improvement=2, fleet_runs=20, runs=100))
    figures = result.figure_data()
    assert [series.name for series in figures["cdf"].series] == ["exact", "single failure", "simulated"]
    assert [
        sum(step) for step in zip(*(s.y for s in figures["states"].series), strict=True)
    ] == pytest.approx([24] * 240)
    assert isinstance(figures["ranking_msbf"], Bars)
    assert figures["ranking_msbf"].bars[0][0] == result.tables["ranking"][0]["subsystem"] == "74"


def test_a_long_horizon_is_drawn_by_the_day():
    (curve,) = run(atf(operations__horizon=720)).figure_data()["availability"].series
    assert curve.x == list(range(24, 721, 24))
    assert curve.y == pytest.approx([0.86562] * 30, abs=1e-4)


def test_options_of_the_command():
    deck = FOLDER / "atf_v2.dat"
    output = cli("rtdm", deck, "--fleet-runs", 30, "--runs", 200, "--format", "json").json
    assert output["runs"] == 200
    assert {"sorties_gap", "simulated_sorties"} <= output["measures"].keys()
    assert "the seed has no effect" in cli("rtdm", deck, "--seed", 3).err
    refused = cli("rtdm", deck, "--set", "msbf_scale=0.01")
    assert (refused.code, "adjusted CDF is negative" in refused.err) == (2, True)
