"""Curves, rankings, intervals, precision and the limits of a run."""

import math

import numpy as np
import pytest

import rmtools
from rmtools.files import limits
from rmtools.report.figures import Bars, BlockDiagram, Chart
from rmtools.stochastic.estimates import Sums, count_estimate, part_estimate, ratio_estimate
from tests.sim3.helpers import assert_near, cell, simulate, system
from tests.support import EXAMPLES, cli

ONE_UNIT = "components: {part: {mtbf: 10, mttr: 2}}\nphases: [{duration: 7, diagram: part}]\ncycles: 3"


def test_the_curve_follows_the_closed_forms():
    curve = simulate(ONE_UNIT).tables["curve"]
    assert len(curve) == 103
    assert {0, 7, 14, 21} <= {row["time"] for row in curve}
    for row in curve:
        assert_near(cell(row, "reliability"), math.exp(-row["time"] / 10))
        assert_near(cell(row, "availability"), (5 + math.exp(-0.6 * row["time"])) / 6)


def test_counts_and_times_of_one_unit():
    result = simulate(ONE_UNIT)
    up_time = 21 * 5 / 6 - math.expm1(-0.6 * 21) / 3.6
    (part,) = result.tables["components"]
    assert_near(result.measures["outages"], up_time / 10)
    assert_near(result.measures["mean_up_time"], 10)
    assert_near(result.measures["mean_availability"], up_time / 21)
    for own, whole in (("failures", "outages"), ("mean_availability", "mean_availability")):
        assert vars(cell(part, own)) == pytest.approx(vars(result.measures[whole]))


def test_aborts_go_to_the_frequent_failure_and_downtime_to_the_slow_repair():
    result = simulate("""
        components:
          slow: {mtbf: 3000, mttr: 9}
          frequent: {mtbf: 1000, mttr: 1}
          backed_up: {mtbf: 500, mttr: 100}
          backup: {}
        phases: [{duration: 5000, diagram: {series: [slow, frequent, {parallel: [backed_up, backup]}]}}]
    """)
    for name, first in (("abort_causes", "frequent"), ("downtime_causes", "slow")):
        rows = result.tables[name]
        assert rows[0]["component"] == first
        assert_near(cell(rows[0], "share"), 0.75)
        assert [row["share"] for row in rows[2:]] == [0, 0]
        assert 0 < rows[-1]["share_high"] < 1e-3


def test_units_that_fail_together_share_the_blame():
    result = simulate(
        """
        components: {one: {mtbf: 1}, two: {count: 2, mtbf: 9}}
        phases: [{duration: 50, diagram: {parallel: [one, two]}}]
    """,
        1000,
    )
    for name in ("abort_causes", "downtime_causes"):
        assert [row["share"] for row in result.tables[name]] == pytest.approx([2 / 3, 1 / 3])


def test_intervals_stay_open_when_nothing_fails():
    result = simulate(
        "components: {part: {mtbf: 1e12, mttr: 1}}\nphases: [{duration: 1, diagram: part}]", 1000
    )
    for name in ("reliability", "availability", "mean_availability"):
        assert vars(result.measures[name]) == pytest.approx(vars(rmtools.Measure(1, 0.025 ** (1 / 1000), 1)))
    assert result.measures["outages"].high == pytest.approx(-math.log(0.025) / 1000)
    assert math.isnan(result.measures["mean_down_time"].value)
    assert not result.tables["abort_causes"]


@pytest.mark.parametrize("mean_count", [0.02, 0.2, 5])
def test_intervals_cover_the_truth(mean_count):
    """Of 400 intervals at 95%, fewer than 90% would be over four standard errors short."""
    generator, covered = np.random.default_rng(1), []
    for _ in range(400):
        first, second = generator.poisson([[mean_count], [3 * mean_count]], (2, 200))
        part, rest = generator.gamma(first, 2), generator.gamma(second, 2)
        counts, whole = first + second, part + rest
        sums = {id(values): Sums(values.sum(), values @ values) for values in (counts, part, whole)}
        estimates = [
            (count_estimate(sums[id(counts)], 200), 4 * mean_count),
            (ratio_estimate(sums[id(whole)], sums[id(counts)], whole @ counts, np.count_nonzero(counts)), 2),
            (part_estimate(sums[id(part)], sums[id(whole)], part @ whole), 0.25),
        ]
        covered.append([estimate.low <= truth <= estimate.high for estimate, truth in estimates])
    assert np.mean(covered, axis=0).min() >= 0.9


def test_precision_runs_until_every_headline_is_that_close():
    model = system(ONE_UNIT)
    result = rmtools.run(model, precision=0.001)
    assert all(result.measures[name].half_width <= 0.001 for name in ("reliability", "availability"))
    needed = 1.96**2 * (5 / 6) * (1 / 6) / 0.001**2
    assert needed * 0.98 < result.runs < needed + 60_000
    assert "was not reached in 500 runs" in rmtools.run(model, precision=0.001, runs=500).warnings[0]


def test_figures():
    figures = rmtools.run(rmtools.load(EXAMPLES / "sim3/pumping_station.yaml"), runs=500).figure_data()
    assert [type(figure) for figure in figures.values()] == [BlockDiagram] * 2 + [Chart] * 2 + [Bars] * 2
    assert figures["reliability"].marks == [5840]


def test_a_trace_is_a_mission_of_the_run():
    path = EXAMPLES / "sim3/bridge.yaml"
    traces = [cli("sim3", path, "--trace", "--mission", number).out for number in range(1, 13)]
    result = cli("sim3", path, "--runs", 12, "--format", "json").json
    assert sum(" aborts" in trace for trace in traces) == result["tables"]["phases"][0]["aborted"] > 0
    assert sum(trace.count("goes down") for trace in traces) == round(
        12 * result["measures"]["outages"]["value"]
    )
    assert cli("sim3", path, "--mission", 2).code == 2


@pytest.mark.parametrize(
    "part",
    ["{mtbf: 1e-12, mttr: 1e-12}", "{life: {fixed: 0}, mttr: 0}", "{mtbf: 1, mttr: 0, utilisation: 1e308}"],
)
def test_a_mission_of_too_many_events_is_refused_at_once(part):
    with pytest.raises(rmtools.InputError, match=r"components\.part: it fails so often"):
        simulate(f"components: {{part: {part}}}\nphases: [{{duration: 10, diagram: part}}]")


def test_a_mission_that_outruns_its_forecast_is_cut_off(monkeypatch):
    monkeypatch.setattr(limits, "EVENTS_PER_RUN", 50)
    with pytest.raises(rmtools.InputError, match="a mission went over the limit of 50 events"):
        simulate("components: {part: {mtbf: 1, mttr: 0}}\nphases: [{duration: 20, diagram: part}]")


@pytest.mark.parametrize(
    ("more", "advice"), [("", "use --rare"), (", preventive: {every: 9}", "--rare cannot take `preventive`")]
)
def test_a_run_with_few_failures_says_what_would_tell_more(more, advice):
    text = f"components: {{part: {{mtbf: 1e4, mttr: 1{more}}}}}\nphases: [{{duration: 10}}]"
    (warning,) = simulate(text, 1000).warnings
    assert "of 1,000 missions failed" in warning
    assert warning.endswith(advice)
    assert not simulate(text, 50_000).warnings
