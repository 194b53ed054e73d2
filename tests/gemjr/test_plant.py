"""Closed forms for the features of a plant, and measures that stand alone."""

import json
import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import rmtools
from rmtools.gemjr.solvers import long_run
from tests.gemjr.systems import build, mission, solve, value, weibull, within_bound
from tests.support import cli

PAIR = {"parallel": ["unit"]}
LOGNORMAL = {"repair": {"lognormal": {"mean": 8, "sd": 4}}}


def test_a_common_cause_under_proof_tests():
    part = {"count": 2, "failure_rate": 2e-6, "mttr": 0, "inspection": {"interval": 8760}}
    result = solve(mission({"unit": part | {"common_cause": {"beta": 0.1}}}, PAIR, 8760))
    down = quad(lambda t: 1 - math.exp(-2e-7 * t) * (1 - math.expm1(-1.8e-6 * t) ** 2), 0, 8760)[0]
    assert within_bound(result, "PFDavg", down / 8760, 1e-10)
    assert value(result, "SIL") == 3


@pytest.mark.parametrize(("failed_start", "expected"), [("group", 1.56), ("next", 1.8)])
def test_a_failed_change_over(failed_start, expected):
    group = PAIR | {"standby": {"start": 0.4, "failed_start": failed_start}}
    assert within_bound(solve(mission({"unit": {"count": 3, "mtbf": 1}}, group, 1)), "mttf", expected)


def test_load_sharing():
    data = mission({"unit": {"count": 2, "mtbf": 1000}}, PAIR | {"load_sharing": [1, 3]}, 100)
    assert within_bound(solve(data), "mttf", 1 / 0.002 + 1 / 0.003)


def test_a_group_that_is_new_to_a_phase_runs_its_first_member_and_not_a_renewed_one():
    parts = {"first": {"failure_rate": 0}, "second": {"failure_rate": 2}, "third": {"failure_rate": 2}}
    data = mission(parts, active := {"parallel": list(parts)}, 1)
    standby = {"standby": {"start": 0.3, "failed_start": "group"}}
    data["phases"].append({"duration": 1, "renew": ["second"], "diagram": active | standby})
    assert value(solve(data), "unreliability") == 0


def test_a_shared_spare():
    parts = {"a": {"failure_rate": 1}, "b": {"failure_rate": 3}, "s": {"failure_rate": 2}}
    groups = [{"parallel": [own, "s"], "standby": {}} for own in "ab"]
    assert within_bound(solve(mission(parts, {"series": groups}, 1)), "mttf", 0.55)


def test_spares_that_run_out():
    data = mission(
        {"unit": {"mtbf": 100, "mttr": 0, "spare": "kit"}}, PAIR, 300, spares={"kit": {"stock": 2}}
    )
    result = solve(data)
    assert within_bound(result, "availability", math.exp(-3) * 8.5)
    assert result.tables["spares"][0]["stockouts"] == pytest.approx(1 - math.exp(-3) * 8.5)


def test_ageing_that_stops_while_the_system_is_down():
    parts = {"a": {"mtbf": 100, "mttr": 20}, "b": {"mtbf": 50, "mttr": 10}}
    result = solve(mission(parts, {"series": list(parts)}, 300, ages_when_down=False))
    assert within_bound(result, "steady_availability", 1 / 1.4)
    assert within_bound(result, "reliability", math.exp(-9))


def test_three_half_trains():
    part = {"count": 3, "mtbf": 90, "mttr": 10, "capacity": 50}
    result = solve(mission({"unit": part}, PAIR, 100, demand=100))
    assert within_bound(result, "steady_production_availability", 0.9855)


def test_the_new_laws():
    up = ndtr(20 / 21)
    normal = {"unit": {"count": 3, "life": {"normal": {"mean": 190, "sd": 21}}}}
    assert within_bound(
        solve(mission(normal, {"need": 2, "of": ["unit"]}, 170)), "reliability", 3 * up**2 - 2 * up**3
    )
    observed = solve(mission({"unit": {"count": 2, "life": {"empirical": [10, 20, 60]}}}, PAIR, 15))
    assert within_bound(observed, "unreliability", 1 / 9)
    assert within_bound(observed, "mttf", (10 + 3 * 20 + 5 * 60) / 9)
    shifted = {"count": 2, "life": {"weibull": {"scale": 10, "shape": 1, "location": 5}}}
    assert within_bound(
        solve(mission({"unit": shifted}, PAIR | {"standby": {}}, 20)), "reliability", 2 / math.e, 1e-9
    )


def test_the_long_run_of_independent_units_takes_any_laws():
    part = weibull(1000, 1.5, count=2, delay={"fixed": 2}, repair_cost=10, **LOGNORMAL)
    result, cycle = solve(mission({"unit": part}, PAIR, 8760)), 1000 * math.gamma(1 + 1 / 1.5) + 10
    assert within_bound(result, "steady_unavailability", (10 / cycle) ** 2)
    assert within_bound(result, "steady_mean_down_time", 5)
    assert within_bound(result, "steady_cost_rate", 20 / cycle)
    assert math.isnan(value(result, "reliability"))


def test_the_long_run_of_a_series_that_stops_together_takes_any_laws():
    parts = {"a": weibull(100, 2, repair={"fixed": 20}), "b": {"mtbf": 50, **LOGNORMAL}}
    data = mission(parts, {"series": list(parts)}, 300, ages_when_down=False)
    expected = 1 / (1 + 20 / (100 * math.gamma(1.5)) + 8 / 50)
    assert within_bound(solve(data), "steady_availability", expected)
    parts["b"]["ages_when_down"] = True
    result = solve(data)
    assert all(math.isnan(value(result, f"steady_{name}")) for name in ("availability", "failure_frequency"))


def test_a_null_is_named_with_the_sim3_command_and_meets_no_requirement(tmp_path):
    data = {"model": "system", **mission({"unit": {"count": 2, "mtbf": 1000, **LOGNORMAL}}, PAIR, 10)}
    (path := tmp_path / "pair.yaml").write_text(json.dumps(data), encoding="utf-8")
    outcome = cli("gemjr", path, "-f", "json")
    assert (outcome.code, outcome.json["measures"]["reliability"]) == (0, {"value": None})
    assert all(words in outcome.err for words in ("unreliability", "a lognormal repair time", "INPUT --rare"))
    assert cli("gemjr", path, "--require", "reliability>=0").code == 1
    assert [cli("gemjr", path, "-f", form).code for form in ("listing", "summary", "csv", "html")] == [0] * 4


def test_each_obstacle_costs_only_its_own_measures():
    worn = solve(mission({"unit": weibull(100, 2, **LOGNORMAL)}, PAIR, 50))
    assert within_bound(worn, "reliability", math.exp(-0.25))
    data = mission({"unit": {"mtbf": 9, "mttr": 1}}, PAIR, 1000)
    data["phases"][0]["downtime"] = {"negligible": 1}
    assert within_bound(limited := solve(data), "availability", 0.9)
    assert math.isnan(value(limited, "reliability"))
    assert "downtime limits" in limited.warnings[0]


def test_units_that_could_keep_in_step_have_no_long_run():
    with pytest.raises(rmtools.InputError, match="a fixed repair time"):
        solve(mission({"unit": {"count": 2, "life": {"fixed": 9}, "repair": {"fixed": 1}}}, PAIR, 50))


def test_a_list_with_no_phases_has_the_long_run_of_its_chains(monkeypatch):
    parts = {
        f"u{n}": {"count": n % 4 + 1, "required": n % 2 + 1, "mtbf": 1000 + 300 * n, "mttr": 2 + n}
        for n in range(12)
    }
    chained = solve({"components": parts, "phases": [{"duration": 1e4}]})
    monkeypatch.setattr(long_run, "_MANY_STAGES", 0)
    listed = solve({"components": parts})
    assert list(listed.measures) == [name for name in chained.measures if name[:4] in ("mttf", "stea")]
    for name in listed.measures:
        assert within_bound(listed, name, value(chained, name), 1e-9)
    for name in ("component", "birnbaum", "criticality"):
        ours, expected = ([row[name] for row in result.tables["importance"]] for result in (listed, chained))
        assert ours == pytest.approx(expected)


def test_the_curve_drops_after_each_proof_test():
    part = {"failure_rate": 1e-6, "mttr": 8, "inspection": {"interval": 730}}
    curve = rmtools.run(build(mission({"unit": part}, PAIR, 87600)), "gemjr").tables["curve"]
    times, downs = np.array([(row["time"], 1 - row["availability"]) for row in curve]).T
    lowest = 1e-6 * 8 * (1 + math.log(730 / 8))
    for test in range(730, 87600, 730):
        tooth = downs[(times >= test) & (times < test + 730)]
        assert (tooth.min(), tooth.max()) == pytest.approx((lowest, 730e-6), rel=0.02)
