"""tiger's intervals where the events behind them are rare."""

import math

import pytest

import rmtools
from tests.support import load_text

FLEET = """
model: sortie
days: 10
day: [{phase: flight, duration: 5}, {phase: deck, duration: 19}]
components: {radio: {mtbf: %g, mttr: 2, stock: 0, attrition: 1, resupply_time: 30, duty: 1}}
"""


def measures(mtbf, runs, seed=1):
    return rmtools.run(load_text(FLEET % mtbf), runs=runs, seed=seed, jobs=1).measures


def test_no_events_leave_room_above_zero():
    found = measures(1e15, 1000)
    assert (found["failures"].value, found["failures"].high) == (0, pytest.approx(-math.log(0.025) / 1000))
    for name in ("downtime_waiting", "downtime_fitting", "backorders"):
        assert found[name].value == 0 < found[name].high


def test_two_expected_failures_are_covered():
    truth = measures(2500, 200_000)["failures"].value
    runs = round(2 / truth)
    estimates = [measures(2500, runs, seed)["failures"] for seed in range(2, 202)]
    # 95% less three standard errors of 200 trials.
    assert sum(each.low <= truth <= each.high for each in estimates) >= 181


def test_measures_have_the_names_that_sim3_gives_them_and_keep_their_old_ones():
    found = measures(100, 100)
    assert found["mean_up_time"] == found["mean_uptime"] != found["mean_down_time"] == found["mean_downtime"]
    assert found["mean_availability"] == found["availability"]
