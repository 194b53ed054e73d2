"""`gemjr --cross-check`."""

import math

import pytest

import rmtools
from rmtools import cross_check
from rmtools.stochastic.estimates import Measure
from tests.support import EXAMPLES, cli

DECK = EXAMPLES / "sim3/system_a.deck"
OPTIONS = "--runs", 5000, "--seed", 3, "--rules", "corrected", "-f", "json"


def test_it_shows_what_each_engine_gives_alone():
    rows = cli("gemjr", DECK, "--cross-check", *OPTIONS).json["tables"]["cross_check"]
    alone = cli("sim3", DECK, *OPTIONS).json["tables"]["phases"]
    assert [row["measure"] for row in rows[::3]] == ["reliability", "availability", "mean_availability"]
    for row, phase, exact in zip(rows[:3], alone, (0.92572859, 0.75956568, 0.60536604), strict=True):
        assert row["simulated"] == phase["reliability"]
        assert row["exact"] == pytest.approx(exact, abs=1e-8)
        assert row["z"] == pytest.approx(
            (row["simulated"] - exact) / math.sqrt(exact * (1 - exact) / 5000), abs=1e-5
        )


def test_under_legacy_rules_only_reliability_is_compared():
    lines = [line.split() for line in cli("gemjr", DECK, "--cross-check").out.splitlines()]
    assert [line[0] for line in lines[3:]] == ["RELIABILITY", "SIM3", "GEMJR", "Z"]
    assert lines[5][1:] == ["0.92572859", "0.75953730", "0.60532080"]


def test_a_fault_that_matters_is_seen():
    settings = {"faults.unrepaired_series": True}
    result = rmtools.run(rmtools.load(DECK), "gemjr cross-check", rules="corrected", settings=settings)
    assert result.measures["largest_z"].value > 10
    assert "the engines differ" in result.warnings[-1]
    assert [series.name for series in result.figure_data()["availability"].series] == ["sim3", "gemjr"]


def test_one_rare_failure_is_no_alarm():
    """One mission in a thousand fails, where 0.05 are expected to: the normal law would put z at 4.2."""
    one_failure = Measure(0.999, 0.99444, 0.999975)
    assert -2 < cross_check._score(one_failure, Measure(0.99995, error_bound=0.0), 1000) < -1.8
