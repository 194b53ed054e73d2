"""Cut sets and importance measures, against closed forms."""

import math

import pytest

import rmtools
from rmtools.files.errors import InputError
from rmtools.system.model import System
from tests.support import cli

DOWN = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.15, "e": 0.25, "feed": 0.001}
PATHS = ["ac", "bd", "aed", "bec"]
BRIDGE = {"series": ["feed", {"parallel": [{"series": list(path)} for path in PATHS]}]}


def solve(components, *diagrams, duration=0, crews=None, **options):
    phases = [{"duration": duration, "diagram": diagram} for diagram in diagrams]
    return rmtools.run(System(components=components, phases=phases, crews=crews or {}), "gemjr", **options)


def bridge(**options):
    return solve({name: {"failure_probability": q} for name, q in DOWN.items()}, BRIDGE, **options)


def bridge_down(a, b, c, d, e, feed):
    middle_up, middle_down = (1 - a * b) * (1 - c * d), 1 - (1 - (1 - a) * (1 - c)) * (1 - (1 - b) * (1 - d))
    return 1 - (1 - feed) * ((1 - e) * middle_up + e * middle_down)


def test_a_bridge_has_its_known_cut_sets():
    result = bridge(cut_sets=10)
    rows = result.tables["cut_sets"]
    assert [row["units"] for row in rows] == ["c, d", "a, b", "b, c, e", "a, d, e", "feed"]
    assert [row["probability"] for row in rows] == pytest.approx([0.045, 0.02, 0.015, 0.00375, 0.001])
    assert [(row["order"], row["single_point"]) for row in rows[3:]] == [(3, False), (1, True)]
    assert "1.00000E-03      1 * feed" in result.render("listing")


def test_a_single_point_is_named_even_if_it_is_not_listed():
    assert "5 minimal cut sets, and 1 single point of failure: feed" in bridge(cut_sets=1).render("summary")


def test_cut_sets_are_found_only_on_request_or_for_a_page():
    result = bridge()
    assert "cut_sets" not in result.tables
    assert "b, c, e" in result.render("html")


def test_importance_measures_follow_their_definitions():
    whole, rows = bridge_down(**DOWN), bridge().tables["risk_importance"]
    assert sorted(row["component"] for row in rows) == sorted(DOWN)
    for row in rows:
        up, down = (bridge_down(**DOWN | {row["component"]: state}) for state in (0, 1))
        assert row["birnbaum"] == pytest.approx(down - up)
        assert row["fussell_vesely"] == pytest.approx(1 - up / whole)
        assert row["risk_achievement_worth"] == pytest.approx(down / whole)
        assert row["risk_reduction_worth"] == pytest.approx(whole / up)


def test_a_unit_in_every_cut_set_has_infinite_risk_reduction_worth():
    (row,) = solve({"u": {"count": 2, "failure_probability": 0.01}}, {"parallel": ["u"]}).tables[
        "risk_importance"
    ]
    assert row["risk_reduction_worth"] == math.inf


def test_units_that_share_a_crew_are_down_together_more_often_than_by_chance():
    pair = {"u": {"count": 2, "mtbf": 100, "mttr": 10, "crew": "one"}}
    result = solve(pair, {"parallel": ["u"]}, duration=5000, crews={"one": {}}, cut_sets=3)
    assert [row["probability"] for row in result.tables["cut_sets"]] == pytest.approx([0.02 / 1.22])


def test_a_cold_standby_pair_that_wears_is_one_cut_set():
    pair = {"u": {"count": 2, "life": {"gamma": {"shape": 2, "scale": 1}}}}
    (row,) = solve(pair, {"parallel": ["u"], "standby": {}}, duration=1, cut_sets=3).tables["cut_sets"]
    assert (row["units"], row["probability"]) == ("u.1, u.2", pytest.approx(1 - (8 / 3) / math.e, rel=1e-5))


def test_each_diagram_has_its_own_cut_sets():
    result = solve(
        {"u": {"count": 2, "mtbf": 10}}, {"series": ["u"]}, {"parallel": ["u"]}, duration=1, cut_sets=1
    )
    found = [(row["phase"], row["probability"]) for row in result.tables["cut_sets"]]
    assert found == [(1, pytest.approx(-math.expm1(-0.1))), (2, pytest.approx(math.expm1(-0.2) ** 2))]


def test_bad_requests_are_refused():
    with pytest.raises(InputError, match="whole number from 1"):
        bridge(cut_sets=0)
    assert "a chain has no units" in cli("gemjr", "example:gemjr/two_processors.yaml", "--cut-sets", 1).err
