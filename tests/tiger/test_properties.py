"""What must hold in any sortie model, and closed forms for the simple ones."""

import math
import pickle

import numpy as np
import pytest

import rmtools
from rmtools.jit.records import column
from rmtools.stochastic.laws import Law
from rmtools.tiger.simulation.runs import Simulation
from tests.tiger.models import (
    availabilities,
    continuous,
    day,
    example,
    fixed,
    run,
    sortie,
    standard_errors,
    values,
)

SCARCE = [1, 0, 1, 0, 1]


@pytest.mark.parametrize("cannibalisation", [False, True])
@pytest.mark.parametrize("war", [False, True])
def test_no_unit_is_created_or_lost(cannibalisation, war):
    simulation = Simulation.of(example("squadron.yaml", cannibalisation=cannibalisation, war=war))
    for mission in range(15):
        tallies = simulation.fly(SCARCE, mission, 1)
        assert column(tallies.outcomes, "backorder_hours")[0] > 0
        assert not column(tallies.kinds, "units_gained").any()


def test_legacy_rules_create_a_spare_at_each_stock_out_of_a_stocked_type():
    tallies = Simulation.of(example("series.deck")).fly([1, 1, 1, 1, 0, 0, 0, 0], 0, 200)
    gained, unfilled = (
        column(tallies.kinds, "units_gained"),
        column(tallies.kinds, "demands") - column(tallies.kinds, "filled"),
    )
    assert not gained[4:].any()
    # The rest of the stock-outs are still open when their missions end.
    assert all(gained[:4] <= unfilled[:4])
    assert all(gained[:4] > 0.7 * unfilled[:4])


def birth_death(units, stock, rate, repair_time, benches):
    """The steady chance of each number in the pipeline, from a finite source."""
    weights = [1.0]
    for count in range(units + stock):
        failing = rate * min(units, units + stock - count)
        weights.append(weights[-1] * failing * repair_time / min(count + 1, benches or math.inf))
    return np.array(weights) / sum(weights)


@pytest.mark.parametrize(("benches", "law"), [(None, 30), (None, fixed(30)), (2, 30)])
def test_continuous_flying_gives_the_birth_death_values(benches, law):
    """With ample benches only the mean repair time matters while there are no spares to wait on the shelf."""
    stock = 2 if law == 30 else 0
    radio = {"mtbf": 100, "mttr": 0, "stock": stock, "shop_time": law, "shop_capacity": benches}
    result = run(continuous(2e5, aircraft=6, components={"radio": radio}, runs=20))
    chances = birth_death(6, stock, 0.01, 30, benches)
    backorders = np.maximum(np.arange(len(chances)) - stock, 0)
    assert standard_errors(result.measures["backorders"], chances @ backorders) < 4
    assert standard_errors(result.measures["availability"], chances[: stock + 1].sum()) < 4
    (supply,) = result.tables["supply"]
    arrivals = chances * (6 - backorders)
    assert supply["fill_rate"] == pytest.approx(arrivals[:stock].sum() / arrivals.sum(), abs=0.01)
    assert supply["stockout_hours"] / 2e5 == pytest.approx(chances[stock:].sum(), abs=0.01)
    assert supply["shortage_hours"] / 2e5 == pytest.approx(chances[stock + 1 :].sum(), abs=0.01)
    for row in result.tables["aircraft_up"]:
        assert row["availability"] == pytest.approx(
            chances[6 - backorders >= row["at_least"]].sum(), abs=0.01
        )


USUAL_DAY = day("flight", 3, "deck", 9, "flight", 3, "deck", 9)


@pytest.mark.parametrize(
    "settings",
    [
        {"needed": 3},
        {"stagger": 24},
        {"schedules": [{"aircraft": [2], "day": USUAL_DAY, "offset": 12}]},
        {"day": day("flight", 1, "flight", 2, "deck", 4, "deck", 5, "flight", 3, "deck", 9)},
        {"surges": [{"first_day": 10, "last_day": 40, "tempo": 1}]},
        {"surges": [{"first_day": 10, "last_day": 40, "day": USUAL_DAY, "aircraft": [1]}]},
        {"supply.cuts": [{"first_day": 91, "last_day": 99}]},
        {"supply.shop_capacity": 500},
        {"components.IFF R/T.shop_capacity": 6},
        {
            "components.IFF R/T.duty_by_phase": {"flight": 1},
            "components.IFF R/T.mttr_by_phase": {"flight": 2},
        },
        {"components.IFF R/T.mtbf": None, "components.IFF R/T.life": {"weibull": {"scale": 699, "shape": 1}}},
        {"stock_factor": 1},
        {"phase_types.flight.allowable_downtime": 1e6},
        {"rules": "legacy", "faults": dict.fromkeys(example("fleet.yaml").FAULTS, False)},
    ],
    ids=lambda settings: next(iter(settings)),
)
def test_a_neutral_option_changes_nothing(settings):
    model = example("fleet.yaml", runs=60)
    assert values(run(model, **settings)) == pytest.approx(values(run(model)), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("settings", [{"aircraft": 1, "stock_factor": 0}, {"stock_policy": "unlimited"}])
def test_cannibalisation_with_nobody_to_rob_changes_nothing(settings):
    model = example("fleet.yaml", runs=60, **settings)
    assert values(run(model, cannibalisation=True)) == pytest.approx(
        values(run(model)) | {"cannibalisations": 0}, nan_ok=True
    )


def test_a_fleet_equals_its_numbered_parts():
    numbered = values(run(example("series.deck", rules="corrected", runs=100)))
    fleet = values(run(example("fleet.yaml", seed=1234, runs=100)))
    assert {name: fleet[name] for name in numbered} == pytest.approx(numbered)


def test_the_breakdowns_add_up():
    result = run(example("squadron.yaml", runs=100, needed=7))
    measures, tables = values(result), result.tables

    def total(table, name):
        return sum(row[name] for row in tables[table])

    down = (1 - measures["availability"]) * 2880
    assert measures["downtime_waiting"] + measures["downtime_fitting"] == pytest.approx(down)
    assert total("downtime", "waiting") == pytest.approx(measures["downtime_waiting"])
    assert total("critical_equipment", "hours") == pytest.approx(down)
    assert total("mission_failures", "unreliability") == pytest.approx(1 - measures["reliability"])
    assert total("days", "availability") / 120 == pytest.approx(measures["availability"])
    assert total("supply", "backorders") == pytest.approx(measures["backorders"])
    for table, rows in {
        "aircraft": 8,
        "aircraft_up": 8,
        "aircraft_by_day": 960,
        "aircraft_up_by_day": 960,
    }.items():
        assert total(table, "availability") / rows == pytest.approx(measures["aircraft_availability"])
    assert tables["aircraft_up"][1] == {
        "at_least": 7,
        "availability": pytest.approx(measures["availability"]),
    }


def test_the_first_day_by_hand():
    """With no repair, a series is up with chance exp(-flight hours so far / MTBF)."""
    result = run(sortie(components={"a": {"mtbf": 10}}, days=2, runs=40000))
    first = (10 * (1 - math.exp(-0.3)) + 9 * math.exp(-0.3)) / 12
    assert [row["availability"] for row in result.tables["days"]] == pytest.approx(
        [first, first * math.exp(-0.3)], abs=0.01
    )


@pytest.mark.parametrize(
    "life",
    [
        {"weibull": {"scale": 30, "shape": 2.5}},
        {"lognormal": {"mean": 40, "sd": 30}},
        {"uniform": {"low": 5, "high": 50}},
    ],
)
def test_any_life_ages_by_flight_hours(life):
    model = sortie(components={"a": {"life": life, "duty": 0.5}}, days=16, mtbf_factor=1.25, runs=20000)
    assert standard_errors(run(model).measures["reliability"], Law(**life).survival(48 * 0.5 / 1.25)) < 4


@pytest.mark.parametrize(("idle", "start"), [(0, 1), (0.5, 1), (0.2, 0.7)])
def test_a_standby_pair_lives_as_the_formula_says(idle, start):
    pair = {"need": 1, "of": ["a"], "standby": {"idle_rate": idle, "start": start}}
    model = continuous(1e4, components={"a": {"count": 2, "mtbf": 100}}, diagrams={"pair": pair}, runs=20000)
    expected = 100 * (1 + start + idle) / (1 + idle)
    assert standard_errors(run(model).measures["mean_life"], expected) < 4


def test_a_standby_group_does_not_switch_back():
    """The spare takes over at 10 and keeps running, so it fails at 25; switching back would delay that."""
    parts = {"a": {"life": fixed(10), "repair": fixed(2)}, "b": {"life": fixed(15)}}
    pair = {"need": 1, "of": ["a", "b"], "standby": {}}
    model = continuous(50, components=parts, diagrams={"pair": pair}, stock_policy="unlimited")
    assert run(model).measures["mean_life"].value == pytest.approx(35)


def test_full_cannibalisation_leaves_as_many_down_as_the_worst_shortage():
    """With no repair and instant swaps, each part's survivors run as long as a hole is left to fill."""
    part = {"mtbf": 100, "mttr": 0, "attrition": 1, "resupply_time": 1}
    model = continuous(
        50, aircraft=4, components={"a": part, "b": part}, war=True, cannibalisation=True, runs=20000
    )
    alive = np.exp(-(np.arange(500) + 0.5) / 1000)
    for row in run(model).tables["aircraft_up"]:
        enough = sum(math.comb(4, k) * alive**k * (1 - alive) ** (4 - k) for k in range(row["at_least"], 5))
        assert row["availability"] == pytest.approx(np.mean(enough**2), abs=0.01)


def test_cannibalisation_waits_until_both_are_on_deck_and_moves_the_units_age():
    """Aircraft 1 loses `a` at 1. Aircraft 2 loses `b` at 2, lands at 6, and gives an `a` with 0.5 left."""
    part = {"mttr": 0, "shop_time": fixed(1000)}
    model = sortie(
        aircraft=2,
        components={
            "a": part | {"life": fixed(1), "duty_by_phase": {"second": 0.5 / 6}},
            "b": part | {"life": fixed(2), "duty_by_phase": {"first": 0}},
        },
        phase_types={name: {"kind": "flight"} for name in ("first", "second")} | {"deck": {"kind": "deck"}},
        days=2,
        day=day("first", 2, "deck", 22),
        schedules=[{"aircraft": [2], "day": day("second", 6, "deck", 18)}],
        cannibalisation=True,
        cannibalisation_time=fixed(1.5),
    )
    result = run(model)
    assert result.measures["cannibalisations"].value == 1
    assert [48 * row["availability"] for row in result.tables["aircraft"]] == pytest.approx(
        [1 + 24.5 - 7.5, 2]
    )


def test_two_stock_lists_share_their_failures():
    simulation = Simulation.of(example("fleet.yaml"))
    fewer, more = (availabilities(simulation, [5, 5, 2, 2, units, 3, 3, 3], 0, 1000)[0] for units in (6, 7))
    assert np.mean(more - fewer) > 0
    assert np.std(more - fewer) < 0.4 * math.hypot(np.std(more), np.std(fewer))


def test_a_mission_does_not_depend_on_its_block_or_the_cores():
    simulation = Simulation.of(example("squadron.yaml"))
    assert list(availabilities(simulation, SCARCE, 0, 9)[0][4:]) == list(
        availabilities(simulation, SCARCE, 4, 5)[0]
    )
    model = example("series.deck", runs=4000)
    assert simulation.block_size < 2000
    assert rmtools.run(model, jobs=1).render("json") == rmtools.run(model, jobs=3).render("json")


def test_a_long_pipeline_outgrows_its_first_room():
    part = {"life": fixed(1), "mttr": 0, "stock": 1000, "shop_time": fixed(900.5)}
    (supply,) = run(continuous(3000, components={"a": part})).tables["supply"]
    assert (supply["failures"], supply["fill_rate"]) == (2999, 1)


def test_precision_decides_the_runs():
    result = run(example("series.deck", precision=0.005))
    assert (
        0.003
        < max(result.measures[name].half_width for name in ("availability", "flight_availability"))
        <= 0.005
    )


def test_too_few_runs_for_the_precision_draw_a_warning():
    result = run(example("fleet.yaml", precision=0.001, runs=200))
    assert (result.runs, result.warnings) == (
        200,
        ["the precision of 0.001 was not reached in 200 runs"],
    )


def test_a_simulation_can_be_sent_to_another_process():
    simulation = Simulation.of(example("squadron.yaml"))
    copy = pickle.loads(pickle.dumps(simulation))
    assert np.array_equal(availabilities(copy, SCARCE, 0, 3), availabilities(simulation, SCARCE, 0, 3))
