"""Published optima, closed forms, and the edges of the arithmetic."""

import math

import pytest
import yaml

import rmtools
from rmtools.allocation import engine, search
from rmtools.files.errors import InputError
from rmtools.report.figures import Block
from tests.allocation import oracle
from tests.support import EXAMPLES, cli, load_text

FYFFE = EXAMPLES / "allocate/fyffe.yaml"


def run(text):
    return rmtools.run(load_text(f"model: allocation\n{text}"))


def values(result):
    return {name: measure.value for name, measure in result.measures.items()}


def mixed(weight):
    return cli("allocate", FYFFE, "--set", "mix=true", "--set", f"limits.weight={weight}", "-f", "json").json


@pytest.fixture(scope="module")
def grid():
    return oracle.best_on_a_grid(yaml.safe_load(FYFFE.read_text())["slots"], 130, 191)


# Nakagawa and Miyazaki's limits with Coit and Smith's mixing, as quoted in the tests of RePyability.
@pytest.mark.parametrize(("weight", "published"), [(190, 0.986416), (189, 0.985922), (159, 0.954565)])
def test_published_optima_with_mixing(weight, published):
    assert mixed(weight)["measures"]["reliability"]["value"] == pytest.approx(published, abs=1e-6)


def test_the_whole_frontier_of_the_classic_problem(grid):
    best = grid[:, 175]
    steps = [cost for cost in range(1, 131) if best[cost] > best[cost - 1] * (1 + 1e-12)]
    frontier = mixed(175)["tables"]["frontier"]
    assert [row["cost"] for row in frontier] == steps
    assert [row["reliability"] for row in frontier] == pytest.approx(best[steps], abs=1e-13)


def test_a_sampled_frontier_holds_true_optima_and_says_so(grid, monkeypatch):
    monkeypatch.setattr(search, "FRONTIER_STEPS", 0)
    monkeypatch.setattr(search, "SAMPLES", 5)
    result = rmtools.run(load_text(FYFFE.read_text().replace("mix: false", "mix: true")))
    frontier = result.tables["frontier"]
    assert values(result)["reliability"] == pytest.approx(grid[130, 170], abs=1e-13)
    assert len(frontier) == 6
    assert [row["reliability"] for row in frontier] == pytest.approx(
        [grid[int(r["cost"]), 170] for r in frontier]
    )
    assert "too large to list whole" in result.notes[1]


def test_a_bridge_has_its_textbook_polynomial():
    slots = ", ".join(f"{name}: {{max: 1, choices: [{{reliability: 0.9}}]}}" for name in "abcde")
    paths = "[{series: [a, b]}, {series: [c, d]}, {series: [a, e, d]}, {series: [c, e, b]}]"
    result = run(f"slots: {{{slots}}}\ndiagram: paths\ndiagrams: {{paths: {{parallel: {paths}}}}}")
    p = 0.9
    assert values(result)["reliability"] == pytest.approx(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)


@pytest.mark.parametrize(("mtbf", "mttr"), [(500, 20), (1e9, 1e-3)])
def test_a_repaired_pair_has_its_closed_form_even_when_stiff(mtbf, mttr):
    result = run(f"mission_time: 1000\nslots: {{a: {{max: 2, choices: [{{mtbf: {mtbf}, mttr: {mttr}}}]}}}}")
    total, product = 3 / mtbf + 1 / mttr, 2 / mtbf**2
    fast = (total + math.sqrt(total**2 - 4 * product)) / 2
    slow = product / fast
    expected = (slow * math.expm1(-fast * 1000) - fast * math.expm1(-slow * 1000)) / (fast - slow)
    assert values(result)["unreliability"] == pytest.approx(expected, rel=1e-9, abs=0)


def test_slots_that_are_not_restored_give_a_lower_bound():
    slot = "{max: 1, choices: [{mtbf: 500, mttr: 20}]}"
    text = f"mission_time: 100\ndiagram: {{parallel: [a, b]}}\nslots: {{a: {slot}, b: {slot}}}\n"
    bound = run(text + "restore_slots: false")
    assert values(bound)["unreliability"] == pytest.approx((1 - math.exp(-0.2)) ** 2)
    assert values(bound)["reliability"] < values(run(text))["reliability"]
    assert "lower bound" in bound.notes[-1]


def test_life_cost_adds_purchase_repairs_and_servicing():
    part = "{mtbf: 90, mttr: 10, cost: 100, repair_cost: 7, preventive: {interval: 250, cost: 3}}"
    found = values(run(f"mission_time: 1000\nmissions: 5\nslots: {{a: {{max: 2, choices: [{part}]}}}}"))
    # Ten cycles of 100 hours, and the renewal function's constant for a part that starts up.
    failures = 10 + (10 / 100) ** 2
    assert found["purchase_cost"] == 200
    assert found["corrective_cost"] == pytest.approx(2 * 5 * failures * 7)
    assert found["preventive_cost"] == 2 * 5 * 4 * 3
    assert found["cost"] == pytest.approx(200 + 700.7 + 120)


def test_maintenance_can_make_the_dearer_part_the_cheaper_and_its_price_can_be_limited():
    parts = "[{reliability: 0.5, cost: 1, repair_cost: 10}, {reliability: 0.9, cost: 5, repair_cost: 10}]"
    text = f"required_reliability: 0\nmissions: 4\nslots: {{a: {{choices: {parts}}}}}\n"
    assert values(run(text))["cost"] == 5 + 4 * 0.1 * 10
    assert values(run(text + "limits: {purchase_cost: 4}"))["cost"] == 1 + 4 * 0.5 * 10


def test_a_limit_or_a_requirement_that_is_met_exactly_is_met():
    slots = "slots: {a: {choices: [{reliability: 0.9, cost: 0.1}]}}\n"
    assert run(slots + "limits: {cost: 0.3}").tables["choices"][0]["count"] == 3
    assert run(slots + "required_reliability: 0.999999999999").tables["choices"][0]["count"] == 12


def test_a_tiny_unreliability_keeps_its_digits():
    slot = "{max: 3, choices: [{reliability: 0.999999}]}"
    assert values(run(f"slots: {{a: {slot}, b: {slot}}}"))["unreliability"] == pytest.approx(2e-18, 1e-12, 0)


def test_another_resource_can_be_the_one_minimized():
    parts = "[{reliability: 0.9, cost: 1, weight: 9}, {reliability: 0.9, cost: 9, weight: 1}]"
    result = run(f"minimize: weight\nrequired_reliability: 0.99\nslots: {{a: {{choices: {parts}}}}}")
    assert (values(result)["weight"], values(result)["cost"]) == (2, 18)


def test_a_slot_can_overrule_mixing():
    parts = "choices: [{reliability: 0.6, cost: 2}, {reliability: 0.8, cost: 3}]"
    text = "mix: true\nlimits: {cost: 5}\nslots: {a: {%s, mix: %s}}"
    assert values(run(text % (parts, "true")))["reliability"] == pytest.approx(1 - 0.4 * 0.2)
    assert values(run(text % (parts, "false")))["reliability"] == pytest.approx(1 - 0.4 * 0.4)


def test_a_slot_that_nothing_bounds_is_warned_of():
    result = run("slots: {a: {choices: [{reliability: 0.01, cost: 1}]}}")
    assert result.tables["choices"][0]["count"] == 101
    assert "has no max" in result.warnings[0]


def test_no_design_is_an_error_that_says_what_is_possible():
    slots = "slots: {a: {max: 2, choices: [{reliability: 0.9, cost: 4}]}}\n"
    with pytest.raises(InputError, match=r"limits.cost: no design fits: the slots need at least 4"):
        run(slots + "limits: {cost: 3}")
    with pytest.raises(InputError, match=r"the best that fits has reliability 0.99$"):
        run(slots + "required_reliability: 0.995")


def test_a_search_past_the_cap_is_refused(monkeypatch):
    monkeypatch.setattr(engine, "STEPS", 1e4)
    outcome = cli("allocate", FYFFE)
    assert outcome.code == 2
    assert "too many designs" in outcome.err


def test_the_figures_show_the_frontier_and_the_design():
    parts = "[{name: big, reliability: 0.9, cost: 2}, {reliability: 0.6, cost: 1}]"
    figures = run(f"mix: true\nlimits: {{cost: 3}}\nslots: {{a: {{choices: {parts}}}}}").figure_data()
    frontier, chosen = figures["frontier"].series
    assert (frontier.x, frontier.y) == ([1, 2, 3], pytest.approx([0.6, 0.9, 0.96]))
    assert (chosen.x, chosen.y) == ([3], pytest.approx([0.96]))
    assert figures["design"].root.members == [Block("", 1, [Block("a: big"), Block("a: choice 2")])]


def test_gemjr_agrees_on_a_repaired_design():
    part = "mtbf: 400, mttr: 25"
    slots = ", ".join(f"{name}: {{min: 2, max: 2, choices: [{{{part}}}]}}" for name in "abc")
    ours = run(f"mission_time: 900\ndiagram: {{need: 2, of: [a, b, c]}}\nslots: {{{slots}}}")
    components = ", ".join(f"{name}: {{count: 2, {part}}}" for name in "abc")
    system = load_text(
        f"model: system\ncomponents: {{{components}}}\nphases: [{{duration: 900, diagram: all}}]\n"
        "diagrams: {all: {need: 2, of: [{parallel: [a]}, {parallel: [b]}, {parallel: [c]}]}}"
    )
    theirs = rmtools.run(system, "gemjr")
    assert values(ours)["unreliability"] == pytest.approx(values(theirs)["unreliability"], rel=1e-8)
