"""The `chain` model."""

import json
import math

import numpy as np
import pytest
from scipy.linalg import expm

import rmtools
from tests.gemjr.systems import value, within_bound
from tests.support import load_text


def solve(transitions, interval=None, **keys):
    model = load_text(json.dumps({"model": "chain", "transitions": transitions, **keys}))
    return rmtools.run(model, interval=interval)


def column(result, name):
    return [row[name] for row in result.tables["states"]]


@pytest.mark.parametrize("seed", range(12))
def test_random_chains_equal_the_matrix_exponential(seed):
    """Sparse enough that some have states that are never left, or several closed classes."""
    draw, size = np.random.default_rng(seed), 7
    rates = draw.random((size, size)) * (draw.random((size, size)) < 0.25) * (1 - np.eye(size))
    transitions = [[int(a), int(b), rates[a, b]] for a, b in np.argwhere(rates)]
    start = np.array([0.5, 0.25, 0, 0, 0, 0.25, 0])
    keys = {"states": list(range(size)), "start": dict(enumerate(start)), "down": [5, 6], "duration": 3}
    result = solve(transitions, interval=(1, 2.5), **keys)
    rates -= np.diag(rates.sum(axis=1))
    assert column(result, "probability") == pytest.approx(start @ expm(3 * rates), abs=1e-13)
    assert column(result, "steady_probability") == pytest.approx(start @ expm(1e5 * rates), abs=1e-9)
    assert within_bound(result, "reliability", (start[:5] @ expm(3 * rates[:5, :5])).sum())
    assert within_bound(
        result, "interval_reliability", ((start @ expm(rates))[:5] @ expm(1.5 * rates[:5, :5])).sum()
    )
    uptime = expm(3 * np.block([[rates, (np.arange(size) < 5)[:, None]], [np.zeros(size + 1)]]))[:size, size]
    assert within_bound(result, "mean_availability", start @ uptime / 3)
    if (start[:5] @ expm(1e5 * rates[:5, :5])).sum() > 1e-6:
        assert value(result, "mttf") == math.inf
    else:
        times = expm(1e5 * np.block([[rates[:5, :5], np.ones((5, 1))], [np.zeros(6)]]))[:5, 5]
        assert value(result, "mttf") == pytest.approx(start[:5] @ times, rel=1e-8)


def test_a_long_chain_that_mixes_slowly():
    """A fair random walk, whose balance is flat and whose mean passage is a sum of whole numbers."""
    size = 3000
    steps = [[n, n + 1, 1] for n in range(size - 1)] + [[n + 1, n, 1] for n in range(size - 1)]
    result = solve(steps, down=[size - 1])
    assert within_bound(result, "steady_unavailability", 1 / size)
    assert within_bound(result, "mttf", size * (size - 1) / 2)


def test_a_mean_life_far_beyond_the_precision_of_a_linear_solution():
    rows = [[n, n + 1, 1e-9] for n in range(3)] + [[n + 1, n, 1e3] for n in range(3)]
    assert value(solve(rows, down=[3]), "mttf") == pytest.approx(1e33, rel=1e-10)


def test_transitions_may_be_mappings_and_may_repeat():
    rows = [{"from": "up", "to": "out", "rate": 0.5}, ["up", "out", 0.5], ["out", "up", 3]]
    result = solve(rows, down=["out"])
    assert value(result, "steady_availability") == pytest.approx(0.75)
    assert value(result, "steady_failure_frequency") == pytest.approx(0.75)
    assert "reliability" not in result.measures


def test_a_slow_drift_is_not_mistaken_for_a_steady_state():
    """Two halves that mix quickly, with a trickle between. The sparse method is tried first."""
    spokes = [[f"{half}0", f"{half}{n}", 10] for half in "ab" for n in range(1, 80)]
    rows = [
        *spokes,
        *([end, hub, 1e3] for hub, end, _ in spokes),
        *([f"a{n}", f"b{n}", 1e-9] for n in range(80)),
    ]
    result = solve(rows, start={"a0": 0.5, "b0": 0.5}, down=[f"b{n}" for n in range(80)], duration=1e9)
    assert within_bound(result, "availability", 0.5 / math.e)


def test_rewards_for_states_and_transitions():
    rows = [["up", "down", 0.1, -50], ["down", "up", 0.4]]
    result = solve(rows, rewards={"up": 10, "down": -2}, down=["down"], duration=6)
    uptime = 0.8 * 6 - 0.4 * math.expm1(-3)
    assert within_bound(result, "reward", 5 * uptime - 2 * (6 - uptime))
    assert within_bound(result, "steady_reward_rate", 5 * 0.8 - 2 * 0.2)
