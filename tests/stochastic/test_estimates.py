import math

import numpy as np
import pytest
from scipy import stats

from rmtools.stochastic.estimates import (
    Measure,
    Sums,
    amount_estimate,
    count_estimate,
    mean_estimate,
    part_estimate,
    proportion_estimate,
    ratio_estimate,
    share_estimate,
)


@pytest.mark.parametrize(("successes", "count"), [(0, 50), (1, 50), (20, 50), (50, 50), (999_990, 10**6)])
def test_a_proportion_has_clopper_and_pearsons_interval(successes, count):
    exact = stats.binomtest(successes, count).proportion_ci(method="exact")
    estimate = proportion_estimate(successes, count)
    assert (estimate.low, estimate.high) == pytest.approx((exact.low, exact.high), abs=1e-9)


def test_a_measure_is_its_value_as_a_float():
    assert float(Measure(0.25, 0.2, 0.3)) == 0.25


def test_a_mean_has_students_interval():
    sample = np.array([3.0, 5.5, 4.0, 9.0])
    estimate = mean_estimate(sample.sum(), sample @ sample, 4)
    assert (estimate.low, estimate.high) == pytest.approx(stats.t.interval(0.95, 3, 5.375, stats.sem(sample)))


def test_a_share_covers_its_mean_when_most_runs_give_1():
    random = np.random.default_rng(1)
    samples = 1 - (random.random((1000, 40)) < 0.03) * random.random((1000, 40))
    intervals = [share_estimate(row.sum(), row @ row, 40) for row in samples]
    assert np.mean([each.low <= 0.985 <= each.high for each in intervals]) >= 0.95


TRIALS, RUNS = 1000, 200
LEAST_COVERAGE = 0.95 - 3 * math.sqrt(0.95 * 0.05 / TRIALS)
EXPECTED_EVENTS = pytest.mark.parametrize("expected", [0.5, 2, 5, 30, 600])


def sums(row):
    return Sums(row.sum(), row @ row)


def events(expected, seed=1):
    return np.random.default_rng(seed).poisson(expected / RUNS, (TRIALS, RUNS)).astype(float)


def coverage(estimates, truth):
    """An estimate with no interval claims nothing, and so is left out."""
    return np.mean([each.low <= truth <= each.high for each in estimates if each.low is not None])


def test_a_mean_covers_its_value():
    samples = np.random.default_rng(1).normal(3, 2, (TRIALS, 8))
    assert LEAST_COVERAGE <= coverage([mean_estimate(*sums(row), 8) for row in samples], 3) <= 0.975


@EXPECTED_EVENTS
def test_a_proportion_covers_its_value(expected):
    successes = np.random.default_rng(1).binomial(1000, expected / 1000, TRIALS)
    assert coverage([proportion_estimate(k, 1000) for k in successes], expected / 1000) >= LEAST_COVERAGE


@EXPECTED_EVENTS
def test_a_count_covers_its_mean(expected):
    estimates = [count_estimate(sums(row), RUNS) for row in events(expected)]
    assert coverage(estimates, expected / RUNS) >= LEAST_COVERAGE


def test_no_events_give_garwoods_limit():
    assert count_estimate(Sums(0, 0), 1000).high == pytest.approx(-math.log(0.025) / 1000)


@EXPECTED_EVENTS
def test_an_amount_covers_its_mean(expected):
    amounts = np.random.default_rng(2).gamma(events(expected), 2.0)
    estimates = [amount_estimate(sums(row), RUNS, 20.0) for row in amounts]
    assert coverage(estimates, 2 * expected / RUNS) >= LEAST_COVERAGE


@pytest.mark.parametrize("expected", [2, 5, 30, 600])
def test_a_ratio_covers_its_value(expected):
    outages = events(expected)
    downtimes = np.random.default_rng(2).gamma(outages, 2.0)
    estimates = [ratio_estimate(sums(x), sums(y), x @ y) for x, y in zip(downtimes, outages, strict=True)]
    # The delta method is approximate with a handful of skewed times.
    assert 0.9 <= coverage(estimates, 2) <= (0.975 if expected > 100 else 1)


@EXPECTED_EVENTS
@pytest.mark.parametrize("share", [0.5, 0.99])
def test_a_part_covers_its_share(expected, share):
    demands = events(expected)
    filled = np.random.default_rng(2).binomial(demands.astype(int), share).astype(float)
    estimates = [part_estimate(sums(x), sums(y), x @ y) for x, y in zip(filled, demands, strict=True)]
    assert coverage(estimates, share) >= LEAST_COVERAGE


@EXPECTED_EVENTS
def test_a_small_part_covers_its_share_and_is_narrower_for_its_limit(expected):
    generator = np.random.default_rng(2)
    parts = generator.gamma(events(expected), 0.01)
    wholes = parts + generator.gamma(2.0, 1.0, parts.shape)
    rows = [(sums(part), sums(whole), part @ whole) for part, whole in zip(parts, wholes, strict=True)]
    estimates, mean = [part_estimate(*row, worst=0.07) for row in rows], 0.01 * expected / RUNS
    assert coverage(estimates, mean / (mean + 2)) >= LEAST_COVERAGE
    assert estimates[0].half_width < part_estimate(*rows[0]).half_width / 2
