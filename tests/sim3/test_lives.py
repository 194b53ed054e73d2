"""Laws of life, rate factors and utilisation, against their survival functions."""

import math

import numpy as np
import pytest
from scipy import stats

from rmtools.sim3.kernel.hazards import life_beyond
from rmtools.sim3.simulation.pooling import alias_table
from rmtools.stochastic.laws import Law, law_table
from tests.sim3.helpers import assert_near, cell, simulate

LOG_SD = math.sqrt(math.log(1.25))
LAWS = [
    ({"exponential": {"mean": 10}}, stats.expon(scale=10)),
    ({"weibull": {"scale": 10, "shape": 2.5}}, stats.weibull_min(2.5, scale=10)),
    ({"lognormal": {"mean": 10, "sd": 5}}, stats.lognorm(LOG_SD, scale=10 / math.sqrt(1.25))),
    ({"gamma": {"shape": 3.5, "scale": 3}}, stats.gamma(3.5, scale=3)),
    ({"gamma": {"shape": 0.4, "scale": 20}}, stats.gamma(0.4, scale=20)),
    ({"triangular": {"low": 2, "mode": 6, "high": 22}}, stats.triang(0.2, 2, 20)),
    ({"uniform": {"low": 2, "high": 22}}, stats.uniform(2, 20)),
]


@pytest.mark.parametrize(("law", "reference"), LAWS)
def test_utilisation_and_rate_factors_set_the_pace_of_ageing(law, reference):
    result = simulate(f"""
        components: {{part: {{life: {law}, utilisation: 0.5}}}}
        diagrams: {{main: part}}
        phases: [{{duration: 4}}, {{duration: 50, rate_factor: 0}}, {{duration: 1, rate_factor: {{part: 4}}}}]
        cycles: 2
    """)
    for row, age in zip(result.tables["phases"], [2, 2, 4, 6, 6, 8], strict=True):
        assert_near(cell(row, "reliability"), reference.sf(age))


@pytest.mark.parametrize(("law", "reference"), LAWS)
def test_repair_times(law, reference):
    part = {"failure_probability": 1, "repair": law}
    model = f"components: {{part: {part}}}\nphases: [{{duration: 9, diagram: part}}]"
    assert_near(simulate(model, 30_000).measures["availability"], reference.cdf(9))


@pytest.mark.parametrize(("law", "reference"), LAWS)
def test_the_rest_of_a_life(law, reference):
    row = law_table([Law.model_validate(law)])
    for age in (0.0, 1.0, 5.0, 21.0):
        for share in (0.9, 0.3, 1e-6):
            expected = reference.isf(reference.sf(age) * share)
            assert life_beyond(row, 0, age, share) == pytest.approx(expected, rel=1e-7)


def test_a_phase_lends_its_law_and_the_age_carries_over():
    result = simulate("""
        components: {part: {mtbf: 20}}
        diagrams: {main: part}
        phases: [{duration: 5}, {duration: 4, life: {part: {gamma: {shape: 3.5, scale: 3}}}}, {duration: 3}]
    """)
    lent = stats.gamma(3.5, scale=3)
    assert_near(result.measures["reliability"], math.exp(-8 / 20) * lent.sf(9) / lent.sf(5))


def test_a_unit_may_be_far_older_than_its_new_law_expects():
    result = simulate("""
        components: {part: {}}
        diagrams: {main: part}
        phases: [{duration: 30}, {duration: 0.1, life: {part: {weibull: {scale: 10, shape: 3}}}}]
    """)
    assert_near(result.measures["reliability"], math.exp(3**3 - 3.01**3))


def test_a_unit_outside_the_diagram_goes_on_failing():
    result = simulate("""
        components: {first: {}, second: {mtbf: 10}}
        phases: [{duration: 10, diagram: first}, {duration: 0, diagram: second}]
    """)
    assert [row["aborted"] > 0 for row in result.tables["phases"]] == [False, True]
    assert_near(result.measures["reliability"], math.exp(-1))


def test_a_quick_unrepaired_failure_does_not_flood_a_long_mission_with_shocks():
    result = simulate("""
        components: {fuse: {failure_rate: 1e3}, wall: {failure_rate: 1e-9}}
        phases: [{duration: 1e9, diagram: {parallel: [fuse, wall]}}]
    """)
    assert_near(result.measures["reliability"], math.exp(-1))


def test_the_alias_table_gives_each_rate_its_share():
    rates = np.array([0, 3, 1e-9, 0.5, 0, 7, 7, 2])
    keeps, aliases = alias_table(rates)
    chances = (keeps + np.bincount(aliases, 1 - keeps, len(rates))) / len(rates)
    assert chances == pytest.approx(rates / rates.sum(), rel=1e-12, abs=0)
