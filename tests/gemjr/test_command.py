"""System A under both sets of rules, and what the command refuses."""

import math
import re

import pytest

import rmtools
from rmtools.markov.effort import Effort
from rmtools.markov.numbering import Numbering
from rmtools.system import mdd
from tests.gemjr.systems import mission, solve, value, weibull
from tests.support import EXAMPLES, cli

DECK = EXAMPLES / "sim3/system_a.deck"


def phases(column, *options):
    return [row[column] for row in cli("gemjr", DECK, "-f", "json", *options).json["tables"]["phases"]]


def test_system_a_by_the_originals_method():
    assert phases("reliability") == pytest.approx([0.92572859, 0.75953730, 0.60532080], abs=1e-8)
    assert phases("availability") == pytest.approx([0.92785654, 0.88108987, 0.70972469], abs=1e-8)


def test_system_a_corrected():
    corrected = "--rules", "corrected"
    assert phases("reliability", *corrected) == pytest.approx([0.92572859, 0.75956568, 0.60536604], abs=1e-8)
    assert phases("availability", *corrected) == pytest.approx([0.99855198, 0.99484676, 0.99855198], abs=1e-8)
    assert cli("gemjr", DECK, *corrected).err == ""


def test_each_fault_has_its_own_switch():
    mended = "--set", "faults.unrepaired_series=false"
    assert phases("reliability", *mended)[-1] == pytest.approx(0.60532080, abs=1e-8)
    assert phases("availability", *mended)[-1] == pytest.approx(0.99855198, abs=1e-8)
    assert "(unconditioned_phases)" in cli("gemjr", DECK, *mended).err


def test_the_listing_has_five_stages_and_ends_with_the_answer():
    listing = cli("gemjr", DECK).out
    assert re.findall(r"OUTPUT UP TO STAGE +(\d+)", listing) == list("12345")
    assert re.findall(r"MATRIX WAS USED IN STAGE +(\d+)", listing) == list("123")
    assert re.findall(r"RELIABILITY = (\S+)", listing)[-3:] == ["0.92573", "0.75954", "0.60532"]
    assert listing == cli("gemjr", DECK.with_suffix(".yaml")).out


def test_the_listing_shows_an_interval_that_is_asked_for():
    expected = phases("interval_reliability")[1]
    assert f"INTERVAL RELIABILITY = {expected:.5f}" in cli("gemjr", DECK, "--interval", 262, 430).out


def test_a_component_that_only_an_earlier_phase_needs_is_ranked_there():
    result = rmtools.run(rmtools.load(EXAMPLES / "gemjr/flight.yaml"), "gemjr")
    first, engine_down = result.tables["importance_by_phase"][0], -math.expm1(-((10.2 / 1500) ** 1.4))
    assert (first["phase"], first["component"]) == (2, "navigation")
    assert first["birnbaum"] == pytest.approx(1 - engine_down**2, rel=1e-12)


def test_figures():
    figures = rmtools.run(rmtools.load(DECK), "gemjr").figure_data()
    assert list(figures) == ["diagram_1", "diagram_2", "reliability", "availability", "stages", "importance"]
    assert figures["reliability"].series[0].y[-1] == pytest.approx(0.60532080)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--runs", 10], "--runs needs --cross-check"),
        (["--interval", 100, 2000], "from 0 to 1200"),
        (["--interval", 100, 50], "in order"),
        (["--tolerance", "nan"], "--tolerance"),
    ],
)
def test_bad_options(options, message):
    outcome = cli("gemjr", DECK, *options)
    assert outcome.code == 2
    assert message in outcome.err


SPARE = {"parallel": ["unit"], "standby": {}}


@pytest.mark.parametrize(
    ("part", "diagram", "message"),
    [
        ({"mtbf": 9, "repair": {"fixed": 1}}, SPARE, "components.unit.repair: .* a fixed repair time"),
        (weibull(9, 2, mttr=1), SPARE, "components.unit.life: .* whose life is not exponential"),
        ({"mtbf": 9, "mttr": 1, "delay": {"fixed": 1}}, SPARE, "components.unit.delay: .* a fixed delay"),
        (
            weibull(9, 2, common_cause={"beta": 0.1}),
            {"parallel": ["unit"]},
            "a common cause for a unit whose",
        ),
        (weibull(9, 2), {"parallel": ["unit"], "load_sharing": [1, 2]}, "load sharing by a unit whose"),
        (weibull(9, 2, mttr=1, preventive={"age": 3}), "unit.1", "`preventive`"),
        (weibull(9, 2, failure_probability=0.1), SPARE, "more than two members, and a failure_prob"),
        (weibull(9, 2), {"need": 2, "of": ["unit"], "standby": {"idle_rate": 0.5}}, "alike and cold"),
        ({"mtbf": 9, "mttr": 1, "inspection": {"interval": 1e-9}}, "unit.1", "200,000 inspections"),
    ],
)
def test_a_refusal_names_the_feature_and_sim3(part, diagram, message):
    with pytest.raises(rmtools.InputError, match=f"{message}.*sim3"):
        solve(mission({"unit": part | {"count": 3}}, diagram, 10))


def test_a_reliable_model_that_is_refused_is_sent_to_the_rare_event_simulation():
    unit = {"count": 3, "mtbf": 5e4, "repair": {"lognormal": {"mean": 8, "sd": 16}}, "crew": "shop"}
    with pytest.raises(rmtools.InputError, match=r"a lognormal repair time; .*`rmtools sim3 INPUT --rare`"):
        solve(mission({"unit": unit}, {"parallel": ["unit"]}, 2000, crews={"shop": {}}))


def test_the_rare_event_simulation_is_not_advised_for_a_model_that_it_refuses():
    unit, pair = (
        {"count": 2, "mtbf": 5e4, "repair": {"lognormal": {"mean": 8, "sd": 16}}},
        {"parallel": ["u"]},
    )
    with pytest.raises(rmtools.InputError, match=r"use sim3, which simulates it$"):
        solve(mission({"u": unit | {"spare": "kit"}}, pair, 9, spares={"kit": {"stock": 1}}))
    warnings = " ".join(solve(mission({"u": unit | {"repair_cost": 5}}, pair, 9)).warnings)
    assert "`rmtools sim3 INPUT` estimates" in warnings
    assert "--rare" not in warnings


@pytest.mark.parametrize(
    ("unit", "headlines", "cause"),
    [
        (
            {"mttr": 0, "inspection": {"interval": 5, "coverage": 0.9}},
            ["PFDavg", "SIL band"],
            "that every test misses",
        ),
        ({}, ["reliability", "unreliability", "MTTF"], "never repaired, so"),
    ],
)
def test_a_long_run_availability_of_zero_is_explained_and_does_not_lead(unit, headlines, cause):
    result = solve(mission({"unit": {"count": 2, "mtbf": 100, **unit}}, {"parallel": ["unit"]}, 10))
    summary = result.render("summary")
    leading = summary.split("\n\n")[1].splitlines()
    assert all(line.strip().startswith(name) for line, name in zip(leading, headlines, strict=True))
    assert re.search(f"long-run availability is 0 because .*{cause}", " ".join(summary.split()))
    assert not result.warnings


def test_a_fault_tree_leads_with_its_top_event():
    summary = solve(mission({"unit": {"failure_probability": 0.25}}, "unit", 0)).render("summary")
    assert summary.split("\n\n")[1].split()[:2] == ["unreliability", "0.25"]
    assert not re.search("MTTF|availability", summary)


def test_a_tree_that_is_too_large_is_refused_although_its_mttf_is_known(monkeypatch):
    monkeypatch.setattr(mdd, "MOST_STEPS", 0)
    data = mission(
        {name: {"failure_probability": 0.1 * n} for n, name in enumerate("abc", 1)},
        {"need": 2, "of": list("abc")},
        0,
    )
    with pytest.raises(rmtools.InputError, match="too large a decision diagram"):
        solve(data)


def test_a_spare_whose_life_overflows():
    with pytest.raises(rmtools.InputError, match="utilisation: its life divided by this is too long"):
        solve(mission({"unit": weibull(9, 2, count=2, utilisation=1e-308)}, SPARE, 10))


def unlike_units(count, mttr, need):
    parts = {f"u{n}": {"mtbf": 100 + n, "mttr": mttr, "crew": "crew"} for n in range(count)}
    return mission(parts, {"need": need, "of": list(parts)}, 50, crews={"crew": {"order": "priority"}})


def test_a_queue_of_unlike_units_is_given_up_before_its_states_pass_the_limit(monkeypatch):
    monkeypatch.setattr(Effort, "states", 20_000)
    sizes, number = [], Numbering.number
    monkeypatch.setattr(Numbering, "number", lambda own, rows: (number(own, rows), sizes.append(own.size))[0])
    result = solve(unlike_units(20, 30, 10) | {"crews": {"crew": {"order": "fifo"}}})
    (warning,) = result.warnings
    assert re.search("unreliability.*mttf.*steady_failure_frequency .* more Markov states.*sim3", warning)
    assert 0 <= result.measures["mean_unavailability"].low < result.measures["mean_unavailability"].high < 0.5
    assert max(sizes) <= 20_000


def test_an_answer_that_a_limit_cuts_short_says_so(monkeypatch):
    whole = solve(unlike_units(12, 1, 11))
    monkeypatch.setattr(Effort, "states", 3000)
    short = solve(unlike_units(12, 1, 11))
    assert "the error in unavailability may be" in short.warnings[-1]
    assert (
        abs(value(short, "availability") - value(whole, "availability"))
        < short.measures["availability"].error_bound
    )
