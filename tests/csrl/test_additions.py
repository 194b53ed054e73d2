"""What the report recommended: spares, storage rates, missile inspections and mission-capable rates."""

import numpy as np
import pytest

import rmtools
from rmtools.conversion import write_deck
from rmtools.csrl.network import full_network
from rmtools.slam.model import Network
from tests.csrl.fleets import clearly_above, run, values
from tests.slam.networks import row
from tests.support import load_text

FRAGILE = {"mtbf.relay": 4000, "runs": 40}


def relays(stock, **repair):
    return run(FRAGILE, spares={"relay": {"stock": stock, "depot_time": 100, **repair}})


def test_with_no_spare_a_launcher_waits_for_its_own_unit():
    assert row(relays(0), "spares", "relay")["mean_wait"] == pytest.approx(100)
    assert clearly_above(relays(0), relays(9), "generation_time")


def test_ample_spares_change_nothing_and_obey_littles_law():
    result = relays(30, shop_share=0.75, shop_time=20)
    spare = row(result, "spares", "relay")
    assert spare["mean_wait"] == 0
    assert 30 - spare["mean_on_shelf"] == pytest.approx(
        spare["demands"] / 19281 * (0.75 * 20 + 0.25 * 100), rel=0.06
    )
    assert values(result) == pytest.approx(values(run(FRAGILE)), rel=0.03)


def test_equal_rates_everywhere_are_shorter_mtbfs():
    doubled = run(storage_rate=2, operating_rate=2, runs=3)
    combined = 4350.2
    halved = run(launcher_mtbf=combined / 2, missile_mtbf=11300 / 2, runs=3)
    assert values(doubled) == pytest.approx(values(halved), rel=1e-9, abs=1e-4)


def test_a_part_that_fails_only_while_operating():
    """Five of sixteen launchers are on alert, where a failure stays hidden for half a week."""
    result = run(storage_rate=1e-9, mtbf={"relay": 2000}, runs=100)
    hidden = 1 + np.expm1(-168 / 2000) / (168 / 2000)
    assert row(result, "unavailability", "relay")["share"] == pytest.approx(5 / 16 * hidden, rel=0.1)


def test_a_part_that_fails_only_in_storage():
    usual, spared = run(runs=60), run(operating_rate={"controller": 1e-9}, runs=60)
    share = (
        row(spared, "unavailability", "controller")["share"]
        / row(usual, "unavailability", "controller")["share"]
    )
    assert share == pytest.approx(11 / 16, abs=0.12)


def test_missile_inspections_speed_exercises_and_leave_availability_alone():
    rare, often = (run(missile_inspection_gap=gap, runs=100) for gap in (1e6, 24))
    assert clearly_above(rare, run(runs=100), "generation_time")
    assert clearly_above(run(runs=100), often, "generation_time")
    assert values(often)["availability"] == pytest.approx(values(rare)["availability"], abs=0.008)


def test_mission_capable_rates_count_launchers_loaded_in_time():
    result = run(mission_capable={"within": 25, "missiles": 0}, leave_missiles_after=99)
    hours = [line["hours"] for line in result.tables["completions"]]
    share = sum(time <= 25 for time in hours) / len(hours)
    assert 0.2 < share < 0.8
    assert values(result)["fully_mission_capable"] == pytest.approx(share)
    assert values(result)["partly_mission_capable"] == pytest.approx(share)


def test_mission_capable_rates_count_missiles_left_in_this_exercise():
    """With none on alert, no missile is left between exercises, so the per-event file has the count."""
    result = run(on_alert=0, leave_missiles_after=0, missile_mtbf=4000, **{"mtbf.controller": 1e30})
    left = np.array([line["missiles_left"] for line in result.tables["completions"]])
    assert values(result)["fully_mission_capable"] == pytest.approx(np.mean(left == 0))
    assert values(result)["partly_mission_capable"] == pytest.approx(np.mean(left <= 3))
    assert np.mean(left == 0) < np.mean(left <= 3) < 1


@pytest.mark.parametrize(
    "law",
    [
        {"normal": {"mean": 1, "sd": 2}},
        {"weibull": {"mean": 3, "shape": 2, "location": 2}},
        {"lognormal": {"median": 2, "error_factor": 3}},
        {"empirical": [1, 1, 2, 7]},
    ],
)
def test_any_law_may_be_an_activity_time(law):
    """The activity's own expression is sampled in a network of its own, against the law's distribution."""
    model = load_text(f"model: launcher\ntimes: {{launcher_load: {law}}}")
    net = full_network(model)
    (duration,) = (one.duration for node in net.nodes for one in node.activities if one.number == 48)
    cells = {"cells": 8, "low": 0, "width": 1}
    nodes = [
        {"create": {"every": "1", "limit": 20_000}},
        {"collect": {"value": duration, "histogram": cells}},
    ]
    sampled = rmtools.run(Network(nodes=nodes, variables=net.variables), jobs=1)
    shares = np.cumsum([row["share"] for row in sampled.tables["histograms"]])[:9]
    # Four standard errors of a share of a half.
    assert shares == pytest.approx(model.times.launcher_load.cdf(range(9)), abs=0.014)
    assert rmtools.run(model, jobs=1).measures["generation_time"].value > 0
    with pytest.raises(rmtools.InputError, match=r"times.launcher_load.*a deck cannot hold `"):
        write_deck(model)
