"""The intervals of lost shares and of their percentiles: wide enough, and no wider than they need be."""

import numpy as np
import pytest

from rmtools.jit.records import blank_table
from rmtools.sim3.kernel.totals import Bin
from rmtools.sim3.results.intervals import lost_share_estimate, quantile_estimate
from rmtools.stochastic.estimates import Sums
from tests.sim3.helpers import simulate

RUNS, TRIALS = 200, 400
LEAST_COVERAGE = 0.9
"""Of 400 intervals at 95%, this is over four standard errors short."""


@pytest.mark.parametrize("short", [0, 2, 1000])
@pytest.mark.parametrize("long", [0, 1, 4])
def test_a_lost_share_covers_its_mean_with_long_outages_among_short_ones(short, long):
    """`short` and `long` are the outages of each kind that all the runs together expect."""
    generator = np.random.default_rng(2)
    shares = sum(
        generator.gamma(generator.poisson(count / RUNS, (TRIALS, RUNS)), mean)
        for count, mean in ((short, 1e-5), (long, 1e-2))
    )
    truth = (short * 1e-5 + long * 1e-2) / RUNS
    estimates = [lost_share_estimate(Sums(row.sum(), row @ row), RUNS, 7e-2) for row in shares]
    assert np.mean([each.low <= truth <= each.high for each in estimates]) >= LEAST_COVERAGE


@pytest.mark.parametrize("slow", ["mttr: 2000", "mttr: 1, inspection: {interval: 4000}"])
def test_a_long_outage_that_was_not_seen_still_widens_the_interval(slow):
    result = simulate(
        f"""
        components: {{often: {{mtbf: 1000, mttr: 0.01}}, seldom: {{mtbf: 1e8, {slow}}}}}
        phases: [{{duration: 20000, demand: 1}}]
        """,
        runs=500,
    )
    assert result.tables["components"][1]["failures"] == 0
    for name in ("mean_availability", "production_availability"):
        assert result.measures[name].low < 1 - 0.01 / 1000 - 1800 / 1e8 < result.measures[name].value


def test_short_outages_give_narrow_intervals():
    result = simulate(
        """
        components: {unit: {count: 2, mtbf: 1000, repair: {lognormal: {mean: 8, sd: 4}}, capacity: 1}}
        phases: [{duration: 8760, diagram: {parallel: [unit]}, demand: 2}]
        """,
        runs=10_000,
    )
    down, lost, (unit,) = (
        result.measures["mean_unavailability"],
        result.measures["lost_production"],
        result.tables["components"],
    )
    assert down.high < 1.15 * down.value
    assert lost.high < 1.01 * lost.value
    assert 1 - unit["mean_availability_low"] < 1.01 * (1 - unit["mean_availability"])


def histogram(values, width):
    places = (values / width).astype(int)
    bins = np.asarray(blank_table(Bin, places.max() + 1))
    bins["missions"] = np.bincount(places)
    bins["loss"]["total"], bins["loss"]["squares"] = (np.bincount(places, values**power) for power in (1, 2))
    return bins


@pytest.mark.parametrize("level", [0.1, 0.5, 0.9])
def test_a_percentile_is_far_finer_than_its_bin(level):
    values = np.random.default_rng(3).normal(0.1, 0.005, 100_000)
    estimate = quantile_estimate(histogram(values, 0.0008), level)
    assert estimate.value == pytest.approx(np.quantile(values, level), abs=2e-5)
    assert estimate.low < estimate.value < estimate.high < estimate.low + 2e-3


def test_a_percentile_holds_a_loss_that_many_missions_share_with_a_few_just_above_it():
    values = np.concatenate([np.full(700, 0.3001), np.linspace(0.3001, 0.302, 300)])
    estimate = quantile_estimate(histogram(values, 0.0023), 0.5)
    assert estimate.low <= 0.3001 <= estimate.high


def test_missions_that_lose_nothing_are_kept_apart_from_those_that_lose_little():
    result = simulate(
        "components: {u: {mtbf: 1, mttr: 1e-9}}\nphases: [{duration: 1, demand: 1}]",
        runs=1000,
    )
    assert result.measures["production_availability_p10"].low == 1
    assert result.measures["production_availability_p90"].value < 1


def test_a_loss_that_many_missions_have_exactly_is_its_own_percentile():
    bins = histogram(np.repeat([0.0, 0.3], [700, 300]), 0.01)
    assert vars(quantile_estimate(bins, 0.5)) == {"value": 0, "low": 0, "high": 0, "error_bound": None}
    assert quantile_estimate(bins, 0.9).half_width == 0
    assert quantile_estimate(bins, 0.9).value == pytest.approx(0.3)
