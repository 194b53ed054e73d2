"""Closed forms and direct integrals, where rounding, stiffness or size would defeat a plain method."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.special import bdtr, gammainc

import rmtools
from rmtools.markov.effort import TooLargeError
from rmtools.markov.generator import Rates
from rmtools.markov.uniformization import Steps
from rmtools.stochastic.laws import Law
from tests.gemjr.systems import build, mission, solve, value, weibull, within_bound

PAIR = {"parallel": ["unit"]}


def digits(result, name):
    measure = result.measures[name]
    return -math.log10(measure.error_bound / measure.value)


def pair_unreliability(rate, repair, time):
    """Of two units in parallel: a sum of two exponential times, whose rates need no subtraction."""
    total = 3 * rate + repair
    fast = (total + math.sqrt(total**2 - 8 * rate**2)) / 2
    slow = 2 * rate**2 / fast
    return (slow * math.expm1(-fast * time) - fast * math.expm1(-slow * time)) / (fast - slow)


@pytest.mark.parametrize(("rate", "repair", "time"), [(1e-7, 1, 50), (1e-9, 1e3, 5e8), (1e-9, 1e3, 1e21)])
def test_a_tiny_unreliability_and_stiff_rates_keep_their_digits(rate, repair, time):
    result = solve(mission({"unit": {"count": 2, "failure_rate": rate, "mttr": 1 / repair}}, PAIR, time))
    assert within_bound(result, "unreliability", pair_unreliability(rate, repair, time))
    assert within_bound(result, "mttf", (3 * rate + repair) / (2 * rate**2))
    assert within_bound(result, "steady_unavailability", (rate / (rate + repair)) ** 2)
    assert min(digits(result, name) for name in ("unreliability", "mttf", "unavailability")) > 8


def test_a_tiny_unreliability_over_many_stages_and_phases():
    parts = {f"b{n}": {"count": 2, "failure_rate": 1e-8 * (n + 1)} for n in range(10)}
    blocks = {"series": [{"parallel": [name]} for name in parts]}
    result = solve(mission(parts, blocks, 1, cycles=5))
    expected = sum(math.expm1(-5 * part["failure_rate"]) ** 2 for part in parts.values())
    assert value(result, "unreliability") == pytest.approx(expected, rel=1e-11, abs=0)


def test_a_large_stiff_chain_keeps_six_digits():
    """To first order, three of the units fail within one repair of each other."""
    rates = [1e-6 * (1 + n / 10) for n in range(20)]
    parts = {f"u{n}": {"failure_rate": rate, "mttr": 1e-3} for n, rate in enumerate(rates)}
    result = solve(mission(parts, {"need": 18, "of": list(parts)}, 1e8))
    expected = 3 * abs(np.poly(rates)[3]) * 1e-6 * 1e8
    assert value(result, "unreliability") == pytest.approx(expected, rel=1e-6, abs=0)
    assert digits(result, "unreliability") > 6


def test_time_zero():
    parts = {"unit": {"count": 2, "mtbf": 10, "mttr": 1, "crew": "crew"}}
    result = solve(mission(parts, PAIR, 0, crews={"crew": {}}))
    assert [value(result, name) for name in ("reliability", "availability", "mean_availability")] == [1, 1, 1]
    assert within_bound(result, "mttf", 65)
    assert within_bound(solve(mission({"unit": weibull(100, 2)}, PAIR, 0)), "mttf", 50 * math.sqrt(math.pi))


def test_a_hundred_blocks():
    parts = {f"b{n}": {"count": 5, "mtbf": 1000, "mttr": 10} for n in range(100)}
    result = solve(mission(parts, {"series": [{"need": 3, "of": [name]} for name in parts]}, 1000))
    assert value(result, "reliability") == pytest.approx(0.7580748718, abs=1e-10)
    assert value(result, "mean_availability") == pytest.approx(0.9990615309, abs=1e-10)
    assert [row["states"] for row in result.tables["stages"]] == [3] * 100


def test_eighteen_units_under_two_priority_crews():
    parts = {f"u{n}": {"mtbf": 1000 + 100 * n, "mttr": 5 + n, "crew": "crew"} for n in range(18)}
    crews = {"crew": {"size": 2, "order": "priority"}}
    result = solve(mission(parts, {"need": 16, "of": list(parts)}, 1000, crews=crews))
    assert value(result, "availability") == pytest.approx(0.9996560842, abs=1e-10)
    assert value(result, "steady_availability") == pytest.approx(0.9996560842, abs=1e-10)


def test_identical_units_are_counted():
    result = solve(
        mission({"unit": {"count": 10_000, "mtbf": 1000, "mttr": 10}}, {"need": 9860, "of": ["unit"]}, 1000)
    )
    assert result.tables["stages"][0]["states"] == 141
    assert within_bound(result, "steady_availability", bdtr(140, 10_000, 1 / 101))


def test_a_long_queue_for_repair():
    """The machine repair problem's product form."""
    parts = {"unit": {"count": 900, "mtbf": 1000, "mttr": 4, "crew": "crew"}}
    result = solve(mission(parts, {"need": 420, "of": ["unit"]}, 10, crews={"crew": {"size": 2}}))
    weights = [Fraction(1)]
    for down in range(900):
        weights.append(weights[-1] * Fraction(4 * (900 - down), 1000 * min(down + 1, 2)))
    assert within_bound(result, "steady_unavailability", float(sum(weights[481:]) / sum(weights)))
    assert digits(result, "steady_unavailability") > 6


def test_many_different_unrepaired_units():
    scales = 1000.0 + np.arange(60)
    parts = {f"u{n}": weibull(scale, 1.5) for n, scale in enumerate(scales)}
    phases = [{"duration": 400, "diagram": {"need": need, "of": list(parts)}} for need in (45, 30)]
    early, late = (np.exp(-((time / scales) ** 1.5)) for time in (400, 800))
    joint = np.zeros((61, 61))
    joint[0, 0] = 1
    for first, second in zip(early, late, strict=True):
        joint = (1 - first) * joint + np.roll((first - second) * joint + second * np.roll(joint, 1, 1), 1, 0)
    assert within_bound(solve({"components": parts, "phases": phases}), "reliability", joint[45:, 30:].sum())


LAWS = [
    {"weibull": {"scale": 100, "shape": 0.6}},
    {"lognormal": {"mean": 100, "sd": 60}},
    {"gamma": {"shape": 2.5, "scale": 40}},
    {"uniform": {"low": 20, "high": 130}},
    {"triangular": {"low": 0, "mode": 70, "high": 200}},
]


def integral(function, end):
    return quad(
        function, 0, end, points=[20, 70, 130, end - 20, end - 70, end - 130], epsabs=1e-13, limit=200
    )[0]


@pytest.mark.parametrize("law", [*LAWS, {"fixed": 70}])
def test_an_unrepaired_unit_of_any_law(law):
    result, life = solve(mission({"unit": {"life": law}}, PAIR, 150)), Law(**law)
    assert within_bound(result, "reliability", life.survival(150))
    assert within_bound(result, "mean_availability", integral(life.survival, 150) / 150, 1e-10)
    assert within_bound(result, "mttf", life.mean)


@pytest.mark.parametrize("law", LAWS)
def test_an_ageing_unit_beside_a_repaired_one(law):
    """When the first fails, the second must be up, and must then last."""
    parts = {"old": {"life": law}, "unit": {"mtbf": 50, "mttr": 5}}
    result, life = solve(mission(parts, {"parallel": ["old", "unit"]}, 150)), Law(**law)

    def carries_on(time):
        return life.pdf(time) * (10 + math.exp(-0.22 * time)) / 11 * math.exp((time - 150) / 50)

    assert within_bound(result, "reliability", life.survival(150) + integral(carries_on, 150), 1e-10)
    assert digits(result, "reliability") > 6


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("idle_rate", [0, 0.3])
def test_a_spare_of_any_law(law, idle_rate):
    group = {"parallel": ["unit"], "standby": {"idle_rate": idle_rate, "start": 0.9}}
    data, life = mission({"unit": {"count": 2, "life": law}}, group, 75), Law(**law)
    # A second phase spares the test the mean life.
    result = solve(data | {"phases": data["phases"] * 2})
    spare = integral(lambda time: life.pdf(time) * life.survival(150 - (1 - idle_rate) * time), 150)
    assert within_bound(result, "reliability", life.survival(150) + 0.9 * spare, 1e-9)
    assert digits(result, "reliability") > 7


@pytest.mark.parametrize("others", [[], ["pump"]])
def test_a_spare_that_waits_in_one_phase_and_runs_in_the_next(others):
    parts = {"unit": weibull(100, 1.4, count=2), "pump": {"mtbf": 100}}
    waiting = {"parallel": ["unit"], "standby": {"idle_rate": 0.2, "start": 0.9}}
    phases = [
        {"duration": 70, "diagram": waiting},
        {"duration": 80, "diagram": {"parallel": ["unit", *others]}},
    ]
    life = Law(**parts["unit"]["life"])

    def lasts(end):
        def spare(time):
            return life.pdf(time) * (0.9 if time < 70 else 1) * life.survival(end - 0.8 * min(time, 70))

        return life.survival(end) + quad(spare, 0, 70)[0] + quad(spare, 70, end)[0]

    expected = lasts(150) + len(others) * (lasts(70) - lasts(150)) * math.exp(-1.5)
    assert within_bound(solve({"components": parts, "phases": phases}), "reliability", expected, 1e-9)


@pytest.mark.parametrize(("trains", "doubt", "cycles"), [(2, 0.1, 3), (3, 0, 1)])
def test_trains_that_wear_agree_with_the_chain_when_their_hazard_is_level(trains, doubt, cycles):
    members = [{"series": [f"unit.{n + 1}", f"valve.{n + 1}"]} for n in range(trains)]
    waiting = {"parallel": members, "standby": {"idle_rate": 0.3, "start": 0.8}}
    phases = [{"duration": 20, "diagram": waiting}, {"duration": 15, "diagram": "pump", "rate_factor": 2}]
    aged, plain = (
        solve(
            {
                "components": {
                    "unit": weibull(100, shape, count=trains),
                    "valve": {"count": trains, "mtbf": 300, "failure_probability": doubt},
                    "pump": {"mtbf": 500},
                },
                "phases": phases,
                "cycles": cycles,
            }
        )
        for shape in (1 + 1e-14, 1)
    )
    for name in ("reliability", "mean_availability"):
        assert within_bound(aged, name, value(plain, name), 1e-10)


@pytest.mark.parametrize("count", [2, 3])
def test_spares_whose_lives_hardly_vary(count):
    """Their sum is nearly normal, and the mission ends at its mean."""
    parts = {"unit": {"count": count, "life": {"lognormal": {"mean": 100, "sd": 0.1}}}}
    result = solve(mission(parts, PAIR | {"standby": {}}, 100 * count))
    assert within_bound(result, "mean_unavailability", 1e-3 / math.sqrt(2 * math.pi * count), 1e-5)
    assert within_bound(result, "mttf", 100 * count)


def test_a_tiny_chance_that_a_unit_and_its_spare_have_both_failed():
    parts = {"unit": weibull(100, 2, count=2, failure_probability=1e-13)}
    result = solve(mission(parts, PAIR | {"standby": {}}, 0))
    assert value(result, "unreliability") == pytest.approx(1e-26, rel=1e-9, abs=0)


def test_cold_spares_add_their_lives():
    parts = {f"u{shape}": {"life": {"gamma": {"shape": shape, "scale": 10}}} for shape in (2, 3, 4)}
    result = solve(mission(parts, {"parallel": list(parts), "standby": {}}, 2))
    assert value(result, "unreliability") == pytest.approx(gammainc(9, 0.2), rel=1e-6, abs=0)
    assert within_bound(result, "mttf", 90)


def test_several_running_with_cold_spares():
    group = {"need": 3, "of": ["unit"], "standby": {"start": 0.8}}
    aged = solve(mission({"unit": weibull(100, 1 + 1e-14, count=6)}, group, 80))
    plain = solve(mission({"unit": {"count": 6, "mtbf": 100}}, group, 80))
    assert within_bound(aged, "reliability", value(plain, "reliability"))
    assert within_bound(aged, "mttf", (1 + 3 * 0.8) * 100 / 3)


def test_the_long_run_under_inspection():
    part = {"count": 2, "failure_rate": 1e-3, "mttr": 0, "inspection": {"interval": 100}}
    result, down = solve(mission({"unit": part}, PAIR, 30)), -math.expm1(-0.1)
    downtime = quad(lambda time: math.expm1(-time / 1000) ** 2, 0, 100)[0]
    assert within_bound(result, "steady_unavailability", downtime / 100)
    assert within_bound(result, "mttf", (100 - downtime) / down**2)


def test_late_wear_out_counts_in_the_mean_life_under_inspection():
    tested = {"failure_rate": 1e-6, "mttr": 0, "inspection": {"interval": 1000}}
    parts = {"unit": tested, "bearing": weibull(1e5, 8)}
    expected = quad(lambda time: math.exp(-1e-6 * time - (time / 1e5) ** 8), 0, 3e5, epsrel=1e-12)[0]
    result = solve(mission(parts, {"series": list(parts)}, 10))
    assert within_bound(result, "mttf", expected, 1e-11)
    assert value(result, "steady_availability") == 0


def test_the_mean_life_of_a_pair_whose_tests_miss_some_failures():
    """After each test a survivor has 0 or 1 failures that stay, so the rounds form a geometric series."""
    rate, interval, coverage = 4e-5, 1000, 0.8
    # Both up; one with a failure that the next test finds; one with a failure that stays.
    rates = rate * np.array([[-2, 2 * coverage, 2 * (1 - coverage)], [0, -1, 0], [0, 0, -1]])
    step = expm(rates * interval)
    within = np.linalg.solve(rates, step - np.eye(3)).sum(axis=1)
    expected = np.linalg.solve(np.eye(3) - step @ np.eye(3)[[0, 0, 2]], within)[0]
    test = {"interval": interval, "coverage": coverage}
    unit = {"count": 2, "failure_rate": rate, "mttr": 0, "inspection": test}
    result = solve(mission({"unit": unit}, {"parallel": ["unit"]}, 10))
    assert within_bound(result, "mttf", expected, 1e-11)
    assert result.measures["mttf"].error_bound < 2e-7 * expected


def test_a_run_too_short_for_one_step_that_cannot_be_afforded_is_refused():
    steps = Steps(Rates(4, np.array([0]), np.array([1]), np.ones(1)), np.zeros(4, int), 1.0, None)
    with pytest.raises(TooLargeError):
        steps.run(np.eye(4)[0], 0.1)


def test_a_system_that_cannot_fail_in_time_has_no_mean_life():
    parts = {"unit": {"mtbf": 10}, "rock": {"failure_probability": 0.1}}
    assert value(solve(mission(parts, {"parallel": list(parts)}, 5)), "mttf") == math.inf


@pytest.mark.parametrize(
    ("diagram", "expected"),
    [
        (PAIR, math.inf),
        ({"series": ["unit"]}, 5),
        (PAIR | {"standby": {"start": 0.5}}, 20),
        ({"parallel": ["other", PAIR | {"standby": {"start": 0.5}}]}, math.inf),
    ],
)
def test_the_mean_life_with_repairs_that_take_no_time(diagram, expected):
    parts = {"unit": {"count": 2, "mtbf": 10, "mttr": 0}, "other": {"mtbf": 10, "mttr": 0}}
    result = solve(mission(parts, diagram, 5))
    assert (value(result, "mttf"), result.warnings) == (pytest.approx(expected), [])


@pytest.mark.parametrize(
    ("first", "last"), [(0, 30), (4, 25), (10, 20), (12, 12), (10, 10), (30, 30), (0, 0)]
)
def test_interval_reliability(first, last):
    rates = np.array([[-0.2, 0.2, 0], [0.5, -0.6, 0.1], [0, 1.0, -1.0]])
    expected = ((expm(rates * first)[0, :2]) @ expm(rates[:2, :2] * (last - first))).sum()
    data = mission({"unit": {"count": 2, "mtbf": 10, "mttr": 2}}, PAIR, 10, cycles=3)
    assert within_bound(solve(data, interval=(first, last)), "interval_reliability", expected)


def test_the_curve_follows_the_closed_form():
    result = rmtools.run(build(mission({"unit": {"mtbf": 10, "mttr": 2}}, PAIR, 7, cycles=2)), "gemjr")
    times = np.array([row["time"] for row in result.tables["curve"]])
    assert (times[0], times[-1]) == (0, 14)
    assert [row["reliability"] for row in result.tables["curve"]] == pytest.approx(np.exp(-times / 10))
    assert [row["availability"] for row in result.tables["curve"]] == pytest.approx(
        (5 + np.exp(-0.6 * times)) / 6
    )
