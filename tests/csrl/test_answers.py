"""The baseline model against the report, a separate simulation and closed forms."""

import statistics

import numpy as np
import pytest

from rmtools.csrl.schema import MTBF_SETS
from tests.csrl.fleets import clearly_above, run, values
from tests.slam.networks import row

# From 400 runs of a separate, event-by-event simulation of the report's listing with its two mends.
CASES = {
    ("b52", "predicted"): (0.9139, 38.87),
    ("b1", "predicted"): (0.9386, 38.07),
    ("b52", "allocated"): (0.7069, 49.05),
    ("b1", "allocated"): (0.8448, 44.13),
}


def closed_form_availability(mtbfs, gap=504):
    """Faults in storage wait for an exercise, an inspection or a turn on alert; others, for a week."""
    controller = 1 / mtbfs.pop("controller", np.inf)
    rate = sum(1 / mtbf for mtbf in mtbfs.values())
    hours = np.arange(0.5, 4320)
    quarters = hours / 2160
    untested = np.where(quarters < 1, 1 - quarters + quarters**3 / 6, (2 - quarters) ** 3 / 6)
    for span in (9150, 11 * gap, 4435):
        untested *= np.maximum(1 - hours / span, 0)
    stored = 1 - rate * np.sum(np.exp(-rate * hours) * untested)

    def weekly(rate):
        return -np.expm1(-168 * rate) / (168 * rate) if rate else 1

    return weekly(controller) * ((11 - 70 / gap) * stored + 5 * weekly(rate)) / 16


@pytest.mark.parametrize(("aircraft", "mtbf"), CASES)
def test_the_four_cases(aircraft, mtbf):
    result = values(run(aircraft=aircraft, mtbf=mtbf, runs=400))
    availability, hours = CASES[aircraft, mtbf]
    assert result["availability"] == pytest.approx(availability, abs=0.005)
    assert result["generation_time"] == pytest.approx(hours, abs=0.5)
    absent = ("drive_unit", "controller") if aircraft == "b1" else ()
    parts = {part: life for part, life in MTBF_SETS[mtbf].items() if part not in absent}
    assert result["availability"] == pytest.approx(closed_form_availability(parts), abs=0.012)


def test_the_reports_check_times():
    """Appendix E. The gap of 670 hours is fitted: the text says 650."""
    times = [check["time"] for check in run(rules="legacy", longest_check_gap=670).tables["checks"]]
    assert len(times) == 57
    assert (statistics.mean(times), statistics.stdev(times)) == pytest.approx((10376.33, 5479.12), abs=0.1)


def test_resources_are_as_busy_as_the_report_found():
    """Within two standard deviations of one run."""
    result = run(runs=100)
    for name, published, sd in (("crew", 0.0638, 0.005), ("mlt", 0.0857, 0.0061), ("ests", 0.1346, 0.0032)):
        assert row(result, "resources", name)["mean_busy"] == pytest.approx(published, abs=2 * sd)


FIXED = {"aircraft_release": 1, "launcher_load": 1, "pylon_load": 1, "system_test": 1, "postload": 2}
FAULTLESS = {
    "launcher_mtbf": 1e30,
    "missile_mtbf": 1e30,
    "inspection_gap": 1e6,
    "trailers": 50,
    "times": FIXED,
}


@pytest.mark.parametrize(
    ("launchers", "crews", "hours"),
    [(16, 1, 1 + 11 * 6), (16, 4, 3 + 3 * 6), (16, 11, 11 + 6), (30, 6, 25 + 6)],
)
def test_an_exercise_without_failures_takes_what_its_crews_need(launchers, crews, hours):
    """An aircraft is released each hour, and takes a crew for six."""
    result = values(run(FAULTLESS, launchers=launchers, crews=crews, runs=3))
    assert result["generation_time"] == pytest.approx(hours)
    assert (result["availability"], result["fully_mission_capable"]) == (1, 1)


def test_the_causes_account_for_all_unavailability():
    result = run(runs=20)
    lost = sum(cause["share"] for cause in result.tables["unavailability"])
    assert lost == pytest.approx(1 - result.measures["availability"].value)


def test_crews_and_repair_levels_shorten_an_exercise():
    usual = run(runs=60)
    assert clearly_above(usual, run(runs=60, crews=6), "generation_time")
    assert clearly_above(
        run(runs=200, mtbf="allocated"), run(runs=200, mtbf="allocated", repair_levels=3), "generation_time"
    )


def test_launcher_mtbf_scales_the_parts():
    combined = 1 / sum(1 / life for life in MTBF_SETS["predicted"].values())
    halved = {part: life / 2 for part, life in MTBF_SETS["predicted"].items()}
    assert round(combined) == 4350
    assert values(run(launcher_mtbf=combined / 2)) == pytest.approx(values(run(mtbf=halved)))


def test_figures():
    figures = run(runs=5).figure_data()
    assert list(figures) == ["availability", "unavailability", "generation_times", "loading"]
    assert len(figures["loading"].series[0].x) == 11


def test_a_run_too_short_to_measure_says_so():
    result = run(horizon=1, warm_up=0.5)
    assert [warning.split(",")[0] for warning in result.warnings] == [
        "1 of 1 runs made no availability check",
        "1 of 1 runs finished no exercise",
    ]
    assert "AVGEN" in result.render()
