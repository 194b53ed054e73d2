"""Common causes as basic events, and the shares of PFDavg, against closed forms."""

import itertools
import math

import pytest

import rmtools
from tests.gemjr.systems import build, mission

VOTED = {"need": 2, "of": ["PT"]}


def solve(data):
    return rmtools.run(build(data), "gemjr", cut_sets=20)


def by(result, name, key):
    return {row[key]: row for row in result.tables[name]}


def cut_sets(result):
    return {row["units"]: row["probability"] for row in result.tables["cut_sets"]}


def failed(hazard):
    return -math.expm1(-hazard)


def mean_failed(hazard):
    return 1 - failed(hazard) / hazard


def inspected(rate, **more):
    return {"failure_rate": rate, "mttr": 0, "inspection": {"interval": 100}, **more}


def trip(duration=300):
    parts = {"PT": inspected(1e-3, count=3, common_cause={"beta": 0.1}), "XV": inspected(2e-4)}
    data = mission(parts, {"series": [VOTED, "XV"]}, duration or 1)
    return data if duration else {"components": parts, "diagram": {"series": [VOTED, "XV"]}}


def test_a_common_cause_is_a_single_point_of_failure_and_is_counted_once():
    result = solve(trip())
    pairs = dict.fromkeys(["PT.1, PT.2", "PT.1, PT.3", "PT.2, PT.3"], failed(0.09) ** 2)
    assert cut_sets(result) == pytest.approx({"XV": failed(0.02), "PT (common cause)": failed(0.01), **pairs})
    row = by(result, "cut_sets", "units")["PT (common cause)"]
    assert (row["order"], row["single_point"]) == (1, True)


def test_overlapping_causes_equal_the_fault_tree_with_an_event_for_each():
    parts = {
        "pump": {"count": 2, "failure_rate": 0.3, "common_cause": {"beta": 0.2}},
        "diesel": {"failure_rate": 0.5},
        "tank": {"failure_rate": 0.1},
        "valve": {"failure_rate": 0.05},
    }
    flood = {"flood": {"beta": 0.1, "members": ["pump.1", "diesel"]}}
    diagram = {"series": ["valve", {"parallel": ["pump", {"series": ["diesel", "tank"]}]}]}
    result = solve(mission(parts, diagram, 1, common_causes=flood))
    hazards = {"pump.1": 0.21, "pump.2": 0.24, "diesel": 0.47, "tank": 0.1, "valve": 0.05}
    hazards |= {"pump (common cause)": 0.06, "flood (common cause)": 0.03}
    chances = {event: failed(hazard) for event, hazard in hazards.items()}

    def is_down(first, second, diesel, tank, valve, both, flood):
        return valve or ((first or both or flood) and (second or both) and (diesel or tank or flood))

    def down(chances):
        return sum(
            math.prod(q if present else 1 - q for q, present in zip(chances.values(), state, strict=True))
            for state in itertools.product((0, 1), repeat=len(chances))
            if is_down(*state)
        )

    whole, rows = down(chances), by(result, "risk_importance", "component")
    assert rows.keys() == chances.keys()
    for event, row in rows.items():
        absent, present = (down(chances | {event: state}) for state in (0, 1))
        assert row["birnbaum"] == pytest.approx(present - absent)
        assert row["fussell_vesely"] == pytest.approx(1 - absent / whole)
        assert row["risk_achievement_worth"] == pytest.approx(present / whole)
    states = [state for state in itertools.product((0, 1), repeat=len(chances)) if is_down(*state)]
    sets = [frozenset(itertools.compress(chances, state)) for state in states]
    minimal = {own: math.prod(map(chances.get, own)) for own in sets if not any(s < own for s in sets)}
    assert {frozenset(k.split(", ")): q for k, q in cut_sets(result).items()} == pytest.approx(minimal)


def test_a_common_cause_lasts_until_enough_units_are_repaired():
    parts = {"PT": {"count": 3, "failure_rate": 0.01, "mttr": 10, "common_cause": {"beta": 0.5}}}
    result = solve({"components": parts, "diagram": VOTED})
    # The time since the last shock is exponential, and each unit's repair lasts beyond it with exp(-t / 10).
    two, three = (0.005 / (0.005 + units / 10) for units in (2, 3))
    assert cut_sets(result)["PT (common cause)"] == pytest.approx(3 * two - 2 * three)
    assert cut_sets(result)["PT.1, PT.2"] == pytest.approx((0.005 / 0.105) ** 2)
    assert "Cut sets in the long run" in result.render("summary")


@pytest.mark.parametrize("duration", [300, None])
def test_the_shares_of_pfdavg_are_means_over_the_test_interval(duration):
    def voted(shock):
        return 3 * mean_failed(2 * 0.09 + shock) - 2 * mean_failed(3 * 0.09 + shock)

    result, total = solve(trip(duration)), voted(0.01) + mean_failed(0.02)
    transmitters, valve = result.tables["pfd_shares"]
    assert (transmitters["components"], valve["components"], valve["common_cause"]) == ("PT", "XV", 0)
    assert [transmitters["PFDavg"], valve["PFDavg"]] == pytest.approx([voted(0.01), mean_failed(0.02)])
    assert transmitters["share"] == pytest.approx(voted(0.01) / total)
    assert transmitters["common_cause_share"] == pytest.approx((voted(0.01) - voted(0)) / total)


def test_subsystems_that_share_a_crew_have_a_share_each():
    parts = {"a": inspected(1e-3, crew="one"), "b": inspected(2e-3, crew="one")}
    result = solve(mission(parts, {"series": ["a", "b"]}, 300, crews={"one": {}}))
    assert len(result.tables["stages"]) == 1
    own = {row["components"]: row["PFDavg"] for row in result.tables["pfd_shares"]}
    assert own == pytest.approx({"a": mean_failed(0.1), "b": mean_failed(0.2)})


def test_the_summary_leads_with_the_shares_and_says_what_time_each_table_is_for():
    summary = rmtools.run(build(trip()), "gemjr").render("summary")
    shares, importance = "Shares of PFDavg, averaged over the mission", "Importance at the end of the mission"
    assert summary.index("PFDavg comes 55% from PT") < summary.index(shares) < summary.index(importance)
