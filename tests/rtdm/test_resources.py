"""Battle damage, repairs that need several crews, the time with waits, and the newer laws."""

import itertools
import math

import numpy as np
import pytest

from rmtools.files.errors import InputError
from tests.rtdm.models import analysis, exponential, run, small, values, within_errors


def crews(**listed):
    return {name: {"size": size, "subsystems": members} for name, (size, members) in listed.items()}


def test_battle_damage_is_repaired_but_is_no_failure():
    damage = {"probability": 0.1, "repair": {"fixed": 6}}
    result = run(small([(5, {"fixed": 2})], battle_damage=damage, repair_scale=0.5, fleet_runs=2000))
    found, fails = {name: one.value for name, one in result.measures.items()}, -math.expm1(-0.2)
    assert found["msbf"] == pytest.approx(5)
    assert found["mean_repair_time"] == pytest.approx((0.1 * 6 + 0.9 * fails) / (0.1 + 0.9 * fails))
    assert found["aircraft_damaged"] / found["repairs"] == pytest.approx(0.1 / (0.1 + 0.9 * fails))
    assert within_errors(result.measures["fleet_sorties"], found["sorties"])
    assert "battle_damage" in result.render("listing")


@pytest.mark.parametrize("sizes", [(2, 1), (1, 2)])
def test_a_repair_that_needs_two_resources_is_held_to_the_scarcer(sizes):
    def found(**listed):
        return values(small([(2, exponential(2))], crews=crews(**listed), fleet_runs=200))

    both = found(mechanics=(sizes[0], ["s0"]), hoist=(sizes[1], ["s0"]))
    assert both == pytest.approx(found(hoist=(1, ["s0"])))


def test_a_shared_hoist_makes_two_crews_wait_for_each_other():
    def found(**listed):
        return values(small([(3, exponential(2))] * 2, crews=crews(**listed), fleet_runs=200))

    own = {"left": (1, ["s0"]), "right": (1, ["s1"])}
    hoisted = found(**own, hoist=(1, ["s0", "s1"]))
    assert hoisted == pytest.approx(found(hoist=(1, ["s0", "s1"])), rel=1e-6)
    assert hoisted["fleet_sorties"] < 0.9 * found(**own)["fleet_sorties"]


def test_the_repair_time_with_waits_is_that_of_a_queue():
    """Four aircraft land together, all failed, and one team takes an hour over each."""
    operations = {"aircraft": 4, "launch_window": 0.2, "horizon": 12}
    found = values(small([(1e-3, {"fixed": 1})], operations, crews=crews(one=(1, ["s0"])), fleet_runs=3))
    assert (found["fleet_mean_repair_time"], found["fleet_mean_wait"]) == pytest.approx((2.5, 1.5))


@pytest.mark.parametrize(("repairs", "join"), [("parallel", max), ("serial", sum)])
def test_empirical_times_give_the_distribution_by_enumeration(repairs, join):
    times = [(0.4, 1, 3), (1, 2.2)]
    chances = [[(0, math.exp(-1)), *((time, -math.expm1(-1) / len(own)) for time in own)] for own in times]
    cases = [(join([a, b]), p * q) for (a, p), (b, q) in itertools.product(*chances) if a or b]
    hours, weights = np.array(cases).T
    found = analysis(small([(1, {"empirical": own}) for own in times], repairs=repairs))
    assert found.moments[0] == pytest.approx(np.average(hours, weights=weights))
    assert found.cdf == pytest.approx(
        [np.average(hours <= t + 1e-9, weights=weights) for t in found.times], abs=1e-6
    )


@pytest.mark.parametrize(
    "law",
    [
        {"normal": {"mean": 1, "sd": 0.8}},
        {"weibull": {"mean": 2, "shape": 1.5, "location": 0.7}},
        {"lognormal": {"median": 1, "error_factor": 3}},
        {"empirical": [1, 1]},
    ],
)
def test_each_newer_law_agrees_with_its_simulation(law):
    result = run(small([(2, law), (3, exponential(1))], {"turn_time": law}, runs=20_000))
    assert within_errors(
        result.measures["simulated_mean_repair_time"], result.measures["mean_repair_time"].value
    )
    assert "MEAN" in result.render("listing")


def test_a_sortie_that_may_take_no_time_is_refused():
    with pytest.raises(InputError, match="at least one step"):
        small([(2, exponential(1))], {"sortie_time": {"empirical": [0, 2]}})
