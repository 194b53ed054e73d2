"""A model's names, phases and limits, resolved."""

import math

import pytest

from rmtools.files.text import decode
from rmtools.loading import parse_input
from rmtools.system.logic import Gate
from rmtools.system.mission import plan_mission
from tests.support import load_text

PARTS = "model: system\ncomponents: {pump: {count: 2, mtbf: 9, utilisation: 0.5}, valve: {failure_rate: 0}}\n"
NO_LIMIT = (0, math.inf, math.inf)


def mission(text):
    return plan_mission(load_text(PARTS + text))


def test_legs_run_through_the_cycles_on_decimal_times():
    legs = mission("diagrams: {main: valve}\nphases: [{duration: 0.1}, {duration: 0.2}]\ncycles: 2").legs()
    assert [(leg.number, leg.start, leg.end) for leg in legs] == [
        (1, 0, 0.1),
        (2, 0.1, 0.3),
        (3, 0.3, 0.4),
        (4, 0.4, 0.6),
    ]


def test_units_paces_and_renewals():
    plan = mission(
        "phases: [{duration: 1, diagram: valve, rate_factor: {pump: 3}, renew: [valve.1, pump.2]}]"
    )
    (step,) = plan.steps
    assert plan.owners == ["pump", "pump", "valve"]
    assert (plan.pace("pump", step), plan.pace("valve", step), step.renewed) == (1.5, 1, [1, 2])


def test_groups_written_alike_are_one_gate_and_one_picture():
    plan = mission("""
diagrams: {main: {parallel: [pump]}}
phases: [{duration: 1}, {duration: 1, diagram: {need: 1, of: [pump.1, pump.2]}}]
""")
    assert plan.steps[0].root == plan.steps[1].root
    assert list(plan.diagrams()) == ["diagram"]


@pytest.mark.parametrize(
    ("own", "whole", "limits", "allows"),
    [
        ("null", "null", [(0, 0, 0)] * 3, False),
        ("{negligible: 1}", "null", [(1, 1, 1), (0, 0, 0), NO_LIMIT], True),
        ("null", "{sustained: 2}", [NO_LIMIT, NO_LIMIT, (0, 2, math.inf)], True),
        ("{cumulative: 3}", "{}", [(0, math.inf, 3), NO_LIMIT, (0, 0, 0)], False),
    ],
)
def test_limits_that_are_left_out(own, whole, limits, allows):
    subsystems = f"[{{diagram: valve, downtime: {own}}}, {{diagram: {{parallel: [pump]}}}}]"
    plan = mission(f"phases: [{{duration: 1, downtime: {whole}, subsystems: {subsystems}}}]")
    (step,) = plan.steps
    assert [watch.limits for watch in step.watches] == limits
    assert step.allows_downtime == allows
    assert plan.logic.gate(step.root) == Gate(2, (step.watches[0].node, step.watches[1].node))


def test_what_is_unused_gets_a_warning():
    text = "crews: {shop: {}}\ndiagrams: {old: {series: [pump]}}\nphases: [{duration: 1, diagram: pump.1}]"
    warnings = parse_input(decode((PARTS + text).encode(), "test")).warnings
    assert {problem.key: problem.message for problem in warnings} == {
        ("components", "pump"): "'pump.2' is in no phase's diagram",
        (
            "components",
            "valve",
        ): "it is in no phase's diagram; `others` in a series stands for all such components",
        ("crews", "shop"): "no component names this crew",
        ("diagrams", "old"): "no phase uses this diagram",
    }


def test_a_component_with_no_life_gets_a_warning():
    text = "model: system\ncomponents: {pump: {mttr: 5}}\nphases: [{duration: 1, diagram: pump}]"
    (warning,) = parse_input(decode(text.encode(), "test")).warnings
    assert warning.key == ("components", "pump")
    assert "has no life" in warning.message
