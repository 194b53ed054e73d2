"""`required` and `others` mean the same as the diagrams that spell them out."""

import pytest

import rmtools
from rmtools.sim3.deck.writer import write
from rmtools.system.mission import plan_mission
from tests.support import load_text

LIST = """model: system
components:
  pump: {count: 3, required: 2, mtbf: 9, mttr: 1}
  valve: {count: 2, required: 2, mtbf: 30, mttr: 1}
  tank: {mtbf: 50, mttr: 1}
  fan: {count: 2, required: 1, mtbf: 5, mttr: 1}
"""
PUMPS, FANS = "{need: 2, of: [pump]}", "{need: 1, of: [fan], standby: {start: 0.9}}"
IN_FULL = LIST.replace("required: 2, ", "").replace("required: 1, ", "")


def phases(*diagrams):
    return f"phases: [{', '.join(f'{{duration: 2, {diagram}}}' for diagram in diagrams)}]"


@pytest.mark.parametrize(
    ("short", "long"),
    [
        (
            phases(f"diagram: {{series: [others, {FANS}]}}"),
            phases(f"diagram: {{series: [{PUMPS}, valve, tank, {FANS}]}}"),
        ),
        (
            phases("diagram: {series: [pump, valve, {parallel: [tank, {series: [fan]}]}]}"),
            phases(f"diagram: {{series: [{PUMPS}, valve, {{parallel: [tank, fan]}}]}}"),
        ),
        (
            "diagrams: {all: {series: [others, {parallel: [tank, cooling]}]}, cooling: fan}\n"
            + phases("diagram: all", "diagram: {series: [{parallel: [pump]}, others]}"),
            phases(
                f"diagram: {{series: [{PUMPS}, valve, {{parallel: [tank, fan]}}]}}",
                "diagram: {series: [{parallel: [pump]}, valve, tank, {parallel: [fan]}]}",
            ),
        ),
        (
            phases("subsystems: [{diagram: pump}, {diagram: others}]"),
            phases(f"diagram: {{series: [{PUMPS}, valve, tank, {{parallel: [fan]}}]}}"),
        ),
        (
            phases("diagram: {network: {from: a, to: z, links: [[a, z, pump], [a, z, others]]}}"),
            phases(f"diagram: {{parallel: [{PUMPS}, {{series: [valve, tank, {{parallel: [fan]}}]}}]}}"),
        ),
    ],
    ids=["others", "required", "named diagrams", "subsystems", "links"],
)
def test_shorthand_gives_the_answers_of_the_full_diagram(short, long):
    model = load_text(LIST + short)
    assert not list(model.problems())
    ours, theirs = (rmtools.run(each, "gemjr").measures for each in (model, load_text(IN_FULL + long)))
    for name in ("reliability", "availability"):
        assert ours[name].value == pytest.approx(theirs[name].value, rel=1e-9)


def test_a_component_named_others_is_only_that():
    text = "model: system\ncomponents: {others: {mtbf: 1}, a: {mtbf: 1}}\ndiagram: {series: [others]}"
    mission = plan_mission(load_text(text))
    assert mission.logic.gate(mission.steps[0].root).members == (0,)


def test_a_deck_holds_the_shorthand_spelt_out():
    model = load_text(LIST + phases("diagram: {series: [pump, others]}"))
    punched = load_text(write(model))
    ours, theirs = (rmtools.run(each, "gemjr", rules="corrected").measures for each in (model, punched))
    assert ours["reliability"].value == pytest.approx(theirs["reliability"].value)
