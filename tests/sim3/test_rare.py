"""`sim3 --rare` against gemjr, closed forms and plain runs; and the interval on a plain run's downtime."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import rmtools
from rmtools.files.errors import InputError
from rmtools.system.model import System
from tests.support import cli

MEASURES = ("unreliability", "mean_unavailability")
ALL = {"parallel": ["u"]}


def system(unit, diagram=ALL, duration=1000, phase=None, **keys):
    components = {"u": unit, **keys.pop("others", {})}
    phases = keys.pop("phases", [{"duration": duration, "diagram": diagram, **(phase or {})}])
    return System(components=components, phases=phases, **keys)


def rare(model, precision=0.05, **options):
    return rmtools.run(model, "sim3 rare", relative_precision=precision, **{"jobs": 1, **options})


def agrees(estimate, value, other_half_width=0.0):
    """Whether the difference is within four standard errors."""
    return abs(estimate.value - value) <= 2 * math.hypot(estimate.half_width, other_half_width)


CREW = {"crews": {"one": {}}}
LINKS = [["s", "x", "u.1"], ["s", "y", "u.2"], ["x", "t", "u.3"], ["y", "t", "u.4"], ["x", "y", "u.5"]]
EXACT = {
    "crew": system({"count": 3, "mtbf": 2e5, "mttr": 1.2, "crew": "one"}, **CREW),
    "at time 0": system({"count": 3, "mtbf": 1e6, "failure_probability": 1e-4}, duration=100),
    "no length": system({"count": 4, "failure_probability": 1e-3}, duration=0),
    "failed starts": system({"count": 3, "mtbf": 1e5, "mttr": 10}, ALL | {"standby": {"start": 0.9999}}),
    "wear": system({"count": 3, "life": {"weibull": {"scale": 1e4, "shape": 3}}}),
    "load": system({"count": 3, "mtbf": 1e5, "mttr": 5}, ALL | {"load_sharing": [1, 2, 5]}),
    "network": system(
        {"count": 5, "mtbf": 1e7, "mttr": 5}, {"network": {"from": "s", "to": "t", "links": LINKS}}
    ),
    "delay": system({"count": 2, "mtbf": 1e7, "mttr": 2, "delay": 20}, ages_when_down=False),
    "diagnostics": system(
        {
            "count": 2,
            "mtbf": 1e7,
            "mttr": 8,
            "detected": 0.9,
            "inspection": {"interval": 300, "coverage": 0.9},
        }
    ),
    "common causes": system(
        {"count": 2, "mtbf": 1e6, "mttr": 10, "common_cause": {"beta": 1e-4}},
        {"parallel": ["u", "v"]},
        others={"v": {"mtbf": 1e5, "mttr": 20}},
    ),
    "phases": system(
        {"count": 3, "mtbf": 1e6, "mttr": 10},
        phases=[
            {"duration": 200, "diagram": ALL},
            {"duration": 2, "rate_factor": 20, "repair": False, "diagram": {"need": 2, "of": ["u"]}},
        ],
        cycles=5,
    ),
    "rare long outages": system(
        {"count": 2, "mtbf": 1e6, "mttr": 1}, {"series": [ALL, "v"]}, others={"v": {"mtbf": 1e14}}
    ),
}


@pytest.mark.parametrize("name", EXACT)
def test_estimates_agree_with_gemjr(name):
    exact, found = rmtools.run(EXACT[name], "gemjr").measures, rare(EXACT[name]).measures
    assert found["unreliability"].half_width <= 0.05 * found["unreliability"].value
    for measure in MEASURES:
        assert exact[measure].value < 1e-7
        assert found[measure].half_width < 0.2 * exact[measure].value
        assert agrees(found[measure], exact[measure].value)


def test_intervals_cover_the_exact_value():
    """Of 40 intervals at 95%, fewer than 33 hold the value once in 1,400 times."""
    model = system({"count": 2, "mtbf": 1e8, "mttr": 5})
    exact = rmtools.run(model, "gemjr").measures
    results = [rare(model, None, runs=300, seed=seed).measures for seed in range(40)]
    for name in MEASURES:
        assert sum(each[name].low <= exact[name].value <= each[name].high for each in results) >= 33


def test_a_heavy_tailed_repair_agrees_with_the_first_order_formula():
    """All three fail within one repair: the third at its age s, with the density 6 rate^3 s P(R > s)."""
    repair = {"lognormal": {"median": 3, "sigma": 1.5}}
    model = system({"count": 3, "mtbf": 1e6, "repair": repair, "crew": "one"}, **CREW)
    law = stats.lognorm(1.5, scale=3)
    expected = 6e-18 * integrate.quad(lambda s: (1000 - s) * s * law.sf(s), 0, 1000, points=[10, 100])[0]
    assert agrees(rare(model).measures["unreliability"], expected)


def test_a_downtime_limit_far_beyond_the_mean_repair():
    """An outage of a pair ends at twice the repair rate, so e^-12 of them last 6 mean repairs."""
    model = system({"count": 2, "mtbf": 1e4, "mttr": 1}, phase={"downtime": {"sustained": 6}})
    expected = 2e-8 * (1000 - 6 - 1) * math.exp(-12)
    assert agrees(rare(model, 0.1).measures["unreliability"], expected)


def test_general_laws_agree_with_a_plain_run():
    unit = {
        "count": 3,
        "life": {"lognormal": {"mean": 900, "sd": 500}},
        "repair": {"lognormal": {"mean": 20, "sd": 30}},
        "delay": {"weibull": {"scale": 5, "shape": 0.6}},
        "crew": "one",
    }
    worn = {"life": {"empirical": [300, 800, 2000]}, "repair": {"fixed": 200}}
    phases = [
        {"duration": 600, "diagram": {"need": 2, "of": ["u", "v"]}},
        {"duration": 300, "diagram": ALL | {"standby": {"idle_rate": 0.5, "start": 0.9}}, "rate_factor": 2},
    ]
    model = system(unit, phases=phases, others={"v": worn}, **CREW)
    plain, found = rmtools.run(model, runs=400_000, jobs=1).measures, rare(model, 0.03).measures
    for name in MEASURES:
        assert agrees(found[name], plain[name].value, plain[name].half_width)


def test_the_bytes_do_not_depend_on_the_cores():
    one, three = (rare(EXACT["crew"], 0.04, jobs=jobs).render("json") for jobs in (1, 3))
    assert one == three


def test_a_system_that_cannot_fail_says_so():
    result = rare(
        system({"mtbf": 1e4}, {"parallel": ["u", "v"]}, others={"v": {"failure_rate": 0}}), runs=100
    )
    assert result.measures["unreliability"].value == 0
    assert any("no trial failed" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (system({"mtbf": 9, "mttr": 1, "spare": "s"}, spares={"s": {"stock": 1}}), "cannot take `spare`"),
        (system({"mtbf": 9, "preventive": {"age": 5}}), "cannot take `preventive`"),
        (system({"mtbf": 9}, phases=[]), "give its phases"),
        (
            system(
                {"count": 3, "mtbf": 9},
                {"series": [{"parallel": [unit, "u.3"], "standby": {}} for unit in ("u.1", "u.2")]},
            ),
            "several standby groups share",
        ),
    ],
)
def test_what_it_cannot_take_is_named(model, words):
    with pytest.raises(InputError, match=words):
        rare(model)


def test_the_command_points_to_rare_and_takes_it():
    assert "use --rare" in cli("sim3", "example:sim3/triplex.yaml").err
    split = cli("sim3", "example:sim3/triplex.yaml", "--rare", "--format", "json")
    assert (split.err, split.json["measures"]["unreliability"]["value"] > 0) == ("", True)
    assert "expected a share" in cli("sim3", "example:sim3/triplex.yaml", "--relative-precision", 0).err


def test_a_relative_precision_replaces_the_runs_of_a_deck():
    found = cli("sim3", "example:sim3/system_a.deck", "--relative-precision", 0.02, "--format", "json").json
    lost = found["measures"]["unreliability"]
    assert lost["high"] - lost["low"] <= 0.04 * lost["value"]


def test_short_outages_give_a_narrow_interval():
    down = rmtools.run(system({"mtbf": 1e4, "mttr": 1}), runs=10_000).measures["mean_unavailability"]
    assert down.low < 1e-4 * 0.999 < down.high < 1.25 * down.low


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"mtbf": 2e6}, 2.5e-4),
        ({"mtbf": 1e6, "repair": {"fixed": 500}}, 3.75e-4),
        ({"mtbf": 1e3, "repair": {"empirical": [0] * 999 + [500]}}, 3.75e-4),
        ({"mtbf": 1e6, "mttr": 0, "inspection": {"interval": 500}}, 2.5e-4),
        ({"mtbf": 1e3, "mttr": 0, "detected": 0.9995}, 2.5e-4),
    ],
)
def test_a_long_outage_that_is_seldom_seen_stays_in_the_interval(other, expected):
    """Half of these runs see no long outage, although those are most of the downtime."""
    model = system({"mtbf": 1e4, "mttr": 1}, {"series": ["u", "v"]}, others={"v": other})
    found = [rmtools.run(model, runs=1000, seed=seed).measures["mean_unavailability"] for seed in range(8)]
    assert min(each.value for each in found) < 2e-4
    assert np.all([each.high > 1e-4 + expected for each in found])
