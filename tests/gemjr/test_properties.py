"""Seeded random systems: gemjr against a brute-force chain, and sim3 against gemjr."""

import math

import numpy as np
import pytest

import rmtools
from rmtools.gemjr.solvers import reliability
from rmtools.gemjr.state_space import exploration, truncation
from rmtools.markov import steady_state, transient
from rmtools.markov.effort import TooLargeError
from tests.gemjr.oracle import Oracle, TooManyStatesError
from tests.gemjr.systems import (
    build,
    independent_units,
    random_plant,
    random_shop,
    random_system,
    solve,
    value,
    weibull,
    with_ageing,
    within_bound,
)


def solvable(seeds, draw=random_system, **options):
    for seed in seeds:
        data = draw(seed, **options)
        try:
            oracle = Oracle(data, most_states=150)
            yield seed, data, oracle, oracle.solve()
        except TooManyStatesError:
            continue


def assert_phases_agree(seed, result, rows):
    for ours, expected in zip(result.tables["phases"], rows, strict=True):
        for name, figure in expected.items():
            assert abs(ours[name] - figure) <= ours[f"{name}_error_bound"] + 1e-13, (seed, name)


def test_missions_equal_the_brute_force_chain():
    cases = list(solvable(range(80)))
    assert len(cases) > 70
    for seed, data, oracle, rows in cases:
        result = solve(data)
        assert_phases_agree(seed, result, rows)
        for row in result.tables["importance"] + result.tables.get("importance_by_phase", []):
            leg = row.get("phase", 0) - 1
            units = [unit for name in row["component"].split(", ") for unit in oracle.units(name)]
            birnbaum, to_blame = np.mean([oracle.importances[leg][unit] for unit in units], axis=0)
            assert row["birnbaum"] == pytest.approx(birnbaum, abs=1e-11), seed
            if (down := 1 - rows[leg]["availability"]) > 1e-6:
                assert row["criticality"] == pytest.approx(to_blame / down, abs=1e-8), seed


def assert_plant_agrees(seed, result, oracle):
    if oracle.length:
        assert within_bound(result, "production_availability", oracle.totals[1] / oracle.length, 1e-11), seed
    assert within_bound(result, "cost", oracle.cost(oracle.totals, oracle.length), 1e-11), seed
    for row in result.tables.get("spares", ()):
        for count in ("demands", "stockouts", "used"):
            expected = oracle.totals[oracle.items.index((row["pool"], count))]
            assert abs(row[count] - expected) <= row[f"{count}_error_bound"] + 1e-12, (seed, count)


def test_plants_equal_the_brute_force_chain():
    cases = list(solvable(range(30), random_plant))
    assert len(cases) > 20
    for seed, data, oracle, rows in cases:
        result = solve(data)
        assert_phases_agree(seed, result, rows)
        assert_plant_agrees(seed, result, oracle)


def assert_long_runs_agree(seeds, draw=random_system, **options):
    for seed, data, oracle, rows in solvable(seeds, draw, simple=True):
        result = solve(data, **options)
        assert_phases_agree(seed, result, rows)
        for name, expected in oracle.long_run().items():
            # The oracle's linear solution loses digits in proportion to the mean life.
            slack = max(1e-10, 1e-14 * expected)
            assert within_bound(result, name, expected, slack) or expected < 1e-14, (seed, name)


def test_long_runs_equal_the_brute_force_chain():
    assert_long_runs_agree(range(40))
    assert_long_runs_agree(range(20), random_plant)


def test_the_methods_for_large_chains_agree_too(monkeypatch):
    monkeypatch.setattr(transient, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(transient, "_DENSE_SPEEDUP", 1e-9)
    monkeypatch.setattr(steady_state, "_SMALL", 1)
    assert_long_runs_agree(range(50, 62))


@pytest.fixture
def dropping(monkeypatch):
    """Even the smallest chain drops states."""
    monkeypatch.setattr(exploration, "_ALWAYS_KEPT", 0)
    monkeypatch.setattr(exploration, "_FIRST_BUDGET", 0.01)
    monkeypatch.setattr(truncation, "_CHEAP", 0)


def test_dropping_states_stays_within_the_bound(dropping):
    loose = 0
    for seed, data, oracle, rows in [*solvable(range(300, 325)), *solvable(range(300, 312), random_plant)]:
        result = solve(data, tolerance=0.01)
        assert_phases_agree(seed, result, rows)
        if "costs" in data:
            assert_plant_agrees(seed, result, oracle)
        loose += max(result.measures[name].error_bound for name in ("reliability", "availability")) > 1e-6
    assert loose >= 5


@pytest.mark.parametrize("simple", [True, False])
def test_the_busy_period_bounds_hold(dropping, monkeypatch, simple):
    """Chains that are cut after a few states, and that grow no further."""
    monkeypatch.setattr(transient, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(transient, "_DENSE_SPEEDUP", 1e-9)
    monkeypatch.setattr(exploration, "_FIRST_STATES", 6)
    monkeypatch.setattr(truncation._Growth, "step", lambda *_: False)
    loose = 0
    for seed, data, oracle, rows in solvable(range(14), random_shop, simple=simple):
        result = solve(data)
        assert_phases_agree(seed, result, rows)
        loose += result.tables["phases"][-1]["availability_error_bound"] > 1e-6
        for name, expected in oracle.long_run().items() if simple else ():
            assert math.isnan(value(result, name)) or within_bound(result, name, expected, 1e-9), (seed, name)
    assert loose >= 7


def test_the_vesely_bound_holds_for_independent_units(dropping, monkeypatch):
    def give_up(growth, *_):
        growth.chain.stopped = TooLargeError()
        return False

    monkeypatch.setattr(exploration, "_FIRST_STATES", 6)
    monkeypatch.setattr(truncation._Growth, "step", give_up)
    tightened = 0
    for seed, data, oracle, rows in solvable(range(5), independent_units):
        result = solve(data)
        assert_phases_agree(seed, result, rows)
        assert math.isnan(value(result, "mttf")) or within_bound(
            result, "mttf", oracle.long_run()["mttf"], 1e-9
        )
        with monkeypatch.context() as without:
            without.setattr(reliability, "_is_reversible", lambda _: False)
            wider = solve(data).tables["phases"][-1]["reliability_error_bound"]
        tightened += result.tables["phases"][-1]["reliability_error_bound"] < wider / 2
    assert tightened >= 2


def test_a_law_that_is_all_but_exponential_changes_nothing():
    """A shape a hair from 1 takes the methods for ageing units, on systems that the oracle can solve."""
    seeds = [seed for seed in range(400, 480) if "life" in str(with_ageing(random_system(seed), seed))]
    assert len(seeds) > 10
    for seed, data, _, rows in solvable(seeds):
        for part in data["components"].values():
            if "mttr" not in part:
                part |= weibull(1 / part.pop("failure_rate"), 1 + 1e-14)
        assert_phases_agree(seed, solve(data), rows)


def test_sim3_is_within_sampling_error():
    scores = []
    for seed in range(100, 150):
        data = with_ageing(random_system(seed), seed) if seed % 2 else random_system(seed)
        result = rmtools.run(build(data), "gemjr cross-check", runs=20_000, seed=seed, jobs=1)
        assert result.measures["largest_z"].value < 4.2, seed
        scores += [row["z"] for row in result.tables["cross_check"] if 0.001 < row["exact"] < 0.999]
    for seed in range(100, 125):
        result = rmtools.run(build(random_plant(seed)), "gemjr cross-check", runs=20_000, seed=seed, jobs=1)
        assert result.measures["largest_z"].value < 4.2, seed
        compared = {row["measure"] for row in result.tables["cross_check"]}
        assert {"production_availability", "cost"} <= compared or not result.tables["phases"][-1]["end"], seed
    assert len(scores) > 200
    assert 0.8 < np.sqrt(np.mean(np.square(scores))) < 1.2
