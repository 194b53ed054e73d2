"""Targets and figures, on a model whose reliability is a * b * c."""

import pytest

import rmtools
from tests.study.studies import BILL, column, run_study, tables
from tests.support import load_text

GRID = (
    BILL
    + """\
measures: reliability
factors:
  a: {set: slots.a.choices.0.reliability, levels: [0.5, 0.7, 0.9]}
  b: {set: slots.b.choices.0.reliability, levels: [0.6, 0.8]}
  c: {set: slots.c.choices.0.reliability, levels: [0.5, 0.9]}
fits: {product: "reliability ~ a:b:c", partial: reliability ~ a + b}
"""
)


def target(keys):
    return f"{GRID}targets: {{goal: {{measure: reliability, {keys}}}}}"


def settings(rows):
    return [(row["a"], row["b"], row["c"]) for row in rows]


@pytest.mark.parametrize("judge", ["", ", fit: product"])
def test_the_settings_that_meet_a_target_come_narrowest_first(judge):
    assert settings(tables(target(f"at_least: 0.45{judge}"))["goal_settings"]) == [
        (0.9, 0.6, 0.9),
        (0.7, 0.8, 0.9),
        (0.9, 0.8, 0.9),
    ]
    assert settings(tables(target(f"at_most: 0.205{judge}"))["goal_settings"]) == [
        (0.5, 0.8, 0.5),
        (0.5, 0.6, 0.5),
    ]


@pytest.mark.parametrize("judge", ["", ", fit: product"])
def test_the_contour_is_where_the_target_is_just_met(judge):
    rows = tables(target(f"at_least: 0.4, hold: {{c: 0.9}}, map: [a, b]{judge}"))["goal_contour"]
    assert rows == [{"b": b, "a": pytest.approx(0.4 / 0.9 / b), "met": "above"} for b in (0.6, 0.8)]


def test_a_setting_is_certain_only_if_its_whole_interval_meets_the_target():
    rows = tables(target("at_least: 0.3, fit: partial"))["goal_settings"]
    assert column(rows, "certain") == [row["reliability_low"] >= 0.3 for row in rows]
    assert set(column(rows, "certain")) == {True, False}


@pytest.mark.parametrize(
    ("keys", "message"),
    [("hold: {c: 0.7}", "no case has c 0.7"), ("fit: partial, map: [a, c]", "the fit does not use c")],
)
def test_a_target_that_cannot_be_judged_says_why(keys, message):
    outcome = run_study(target(f"at_least: 0.4, {keys}"))
    assert outcome.code == 2
    assert f"targets.goal failed: {message}" in outcome.err


def test_the_figures_hold_the_numbers():
    figures = rmtools.run(load_text(target("at_least: 0.3, fit: product, map: [a, b]")), jobs=1).figure_data()
    surface = figures["goal_map"]
    assert surface.target == 0.3
    assert surface.z[3] == pytest.approx([a * surface.y[3] * 0.7 for a in surface.x])
    curves = {curve.name: curve for curve in figures["goal_contours"].series}
    curve = curves["c 0.9; met to the right"]
    assert curve.x == pytest.approx([0.3 / 0.9 / b for b in curve.y])
    sweep = figures["reliability_by_a"].series[0]
    assert (sweep.name, sweep.y) == ("b 0.6, c 0.5", pytest.approx([0.15, 0.21, 0.27]))
    term, effect = figures["effects_reliability"].bars[0]
    assert (term, effect.value) == ("a, 0.5 to 0.9", pytest.approx(0.4 * 0.7 * 0.7))
