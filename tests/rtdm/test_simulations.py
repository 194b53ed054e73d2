import math

import numpy as np
import pytest
from scipy.special import ndtri

from rmtools.files.errors import InputError
from rmtools.rtdm.flow import STATES, Column
from rmtools.rtdm.kernel.failures import design_of, normal_quantile
from tests.rtdm.models import analysis, atf, example, exponential, run, small, values, within_errors

# A sample's largest distance from its own CDF exceeds this over root n once in a thousand times.
KOLMOGOROV = 1.95


@pytest.mark.parametrize("repairs", ["parallel", "serial"])
@pytest.mark.parametrize("scale", [1, 0.1])
def test_the_simulation_converges_on_the_exact_distribution(scale, repairs):
    for runs in (4_000, 400_000):
        found = analysis(atf(msbf_scale=scale, repairs=repairs, runs=runs))
        assert found.simulation.comparison.largest_difference < KOLMOGOROV / math.sqrt(runs)
    assert within_errors(found.simulation.multiple.mean, found.moments[0])
    assert within_errors(found.simulation.multiple.variance, found.moments[1])


@pytest.mark.parametrize("rules", ["legacy", "corrected"])
def test_every_law_is_simulated_as_it_is_calculated(rules):
    result = run(example("surge.yaml", rules=rules, runs=100_000, fleet_runs=0))
    measures = result.measures
    assert measures["largest_cdf_difference"].value < KOLMOGOROV / math.sqrt(100_000)
    assert within_errors(measures["simulated_reliability"], measures["reliability"].value)
    assert within_errors(measures["simulated_mean_repair_time"], measures["mean_repair_time"].value)


def test_failure_counts_are_binomial_and_the_first_failure_goes_by_rate():
    found = analysis(small([(4, {"fixed": 1})] * 7 + [(4, {"fixed": 9})], runs=50_000)).simulation
    p = -math.expm1(-1 / 4)
    chances = [math.comb(8, n) * p**n * (1 - p) ** (8 - n) for n in range(9)]
    expected = found.counts.sum() * np.array([*chances[:6], sum(chances[6:])])
    assert (np.abs(found.counts - expected) < 4 * np.sqrt(expected)).all()
    unequal = analysis(small([(0.25, {"fixed": 1}), (1, {"fixed": 6})], runs=50_000)).simulation
    assert within_errors(unequal.single.mean, 0.8 * 1 + 0.2 * 6)


def test_the_inverse_normal_is_right_unless_its_fault_is_kept():
    shares = np.linspace(1e-4, 1 - 1e-4, 999)
    errors = {}
    for rules in ("legacy", "corrected"):
        found = analysis(atf(rules=rules))
        coefficient = design_of(found.model, found.parts).tail_coefficient
        errors[rules] = np.abs(
            [normal_quantile(share, coefficient) for share in shares] - ndtri(shares)
        ).max()
    # The report gives this as the algorithm's largest error.
    assert errors["corrected"] < 1.14e-6
    assert errors["legacy"] == pytest.approx(0.013, abs=0.001)


def test_the_variance_limits_allow_for_skew_unless_their_fault_is_kept():
    """An exponential sample's variance has a standard error of root(8 / n), twice a normal one's."""
    for fault, fourth in ((False, 8), (True, 2)):
        model = small([(5, exponential(1))], runs=200_000, faults={"variance_limits": fault})
        estimate = run(model).measures["simulated_repair_time_variance"]
        assert estimate.half_width == pytest.approx(1.96 * math.sqrt(fourth / 200_000), rel=0.05)


@pytest.mark.parametrize("rules", ["legacy", "corrected"])
def test_precision_stops_the_simulation(rules):
    result = run(atf(rules=rules, precision=0.005))
    assert 0.004 < result.measures["simulated_mean_repair_time"].half_width <= 0.00504
    assert not any("precision" in warning for warning in result.warnings)
    cut_short = run(atf(rules=rules, precision=0.005, runs=3000))
    assert cut_short.runs == 3000
    assert "the precision of 0.005 was not reached in 3,000 runs" in cut_short.warnings


@pytest.mark.parametrize("runs", [1, 2, 3, 19, 21])
def test_a_few_aircraft_give_a_listing(runs):
    result = run(example("atf_v1.yaml", runs=runs))
    assert sum(row["aircraft"] for row in result.tables["failure_counts"][1:]) == runs
    assert "NORMAL PROGRAM TERMINATION" in result.render()


def test_the_output_depends_on_the_seed_and_not_on_the_jobs():
    model = example("manpower.yaml", runs=50_000, fleet_runs=1500)
    assert run(model, jobs=1).render("json") == run(model, jobs=3).render("json")
    one, other = (values(example("atf_v1.yaml", runs=500, seed=seed)) for seed in (1, 2))
    assert one["simulated_mean_repair_time"] != other["simulated_mean_repair_time"]


def test_a_very_reliable_aircraft_is_too_slow_only_for_the_original_streams():
    with pytest.raises(InputError, match="give --seed or --rules corrected"):
        run(example("atf_v1.yaml", msbf_scale=1e5))
    found = values(example("atf_v1.yaml", msbf_scale=1e5, seed=1))
    assert found["simulated_aircraft"] == pytest.approx(40_000 * found["msbf"], rel=4 / 200)


@pytest.mark.parametrize("repairs", ["parallel", "serial"])
def test_with_no_limit_on_launches_the_flow_is_the_mean_of_whole_aircraft(repairs):
    """Aircraft are then independent, and the flow's equations are linear."""
    settings = {"operations__launches_per_step": None, "operations__attrition": 0.01, "longest_repair": 48}
    found = analysis(atf(msbf_scale=0.2, repairs=repairs, fleet_runs=4000, **settings))
    for name in ("availability", "sorties"):
        assert within_errors(found.fleet.gaps[name], 0)
    states = list(STATES)
    # A count of 24 independent aircraft has a standard deviation of at most root 6.
    assert found.fleet.history[:, states] == pytest.approx(
        found.flow.history[:, states], abs=4.5 * math.sqrt(6 / 4000)
    )
    assert found.fleet.history[:, states].sum(axis=1) == pytest.approx(24, abs=1e-9)


def test_variable_times_leave_a_small_gap():
    found = analysis(example("surge.yaml", operations__launches_per_step=None, fleet_runs=2000))
    assert abs(found.fleet.gaps["sorties"].value) < 0.005 * found.flow.total(Column.LAUNCHED)


def test_a_limit_on_launches_makes_the_flow_hopeful():
    """Launches are a concave function of the aircraft that are ready, so chance can only lose some."""
    gap = run(atf(fleet_runs=2000)).measures["sorties_gap"]
    assert 0 < gap.low < gap.high < 0.02 * 264


def test_a_fraction_of_a_launch_is_carried_over():
    found = values(small([(1e9, exponential(1))], {"launches_per_step": 0.25}, fleet_runs=2))
    assert found["fleet_sorties"] == pytest.approx(found["sorties"]) == 30


@pytest.mark.parametrize("teams", [1, 2])
def test_a_crew_is_the_machine_repair_queue(teams):
    """The finite-source queue depends on the time between visits only through its mean."""
    aircraft, chance = 6, -math.expm1(-1 / 2)
    between = (1 + 0.05 / 2 * chance) / chance
    weights = [1.0]
    for down in range(aircraft):
        weights.append(weights[-1] * (aircraft - down) / between / min(down + 1, teams))
    shares = np.array(weights) / sum(weights)
    busy = shares @ np.minimum(np.arange(aircraft + 1), teams)
    waiting = shares @ np.maximum(np.arange(aircraft + 1) - teams, 0)
    operations = {"aircraft": aircraft, "sortie_time": 1, "horizon": 4800}
    crews = {"shop": {"size": teams, "subsystems": ["s0"]}}
    found = analysis(small([(2, exponential(1))], operations, step=0.05, crews=crews, fleet_runs=60))
    assert within_errors(found.fleet.crews[0].utilization, busy / teams)
    assert within_errors(found.fleet.crews[0].mean_wait, waiting / busy)
