"""Sorties, grounding, timelines at war, matched streams and named parts."""

import pytest

from rmtools.files.errors import InputError
from rmtools.stochastic.execution import Execution
from rmtools.tiger import engine
from tests.tiger.models import continuous, day, example, fixed, run, sortie, standard_errors, values


def clockwork(**keys):
    """Two flights of 3 hours a day. The part lasts 4 flight hours, and takes 10 hours to fit."""
    part = {"life": fixed(4), "repair": fixed(10), "stock": "unlimited"}
    flying = day("flight", 3, "deck", 9, "flight", 3, "deck", 9)
    return sortie(day=flying, days=2, components={"a": part}, **keys)


def test_a_sortie_is_lost_if_its_aircraft_is_down_at_take_off():
    # It fails at 13. Fitting runs from 15 to 24 and from 27 to 28, so the take-off at 24 is missed.
    result = run(clockwork())
    assert [values(result)[f"sorties_{name}"] for name in ("planned", "flown", "lost")] == [4, 3, 1]
    assert [tuple(row.values()) for row in result.tables["sorties"]] == [(1, 2, 2, 0), (2, 2, 1, 1)]
    assert values(result)["availability"] == pytest.approx(1 - 15 / 48)


def test_fitting_goes_on_while_a_grounded_aircraft_misses_its_sortie():
    # It is up at 25, but stays on the ground until 27; had it aged, it would fail again at 38.
    found = values(run(clockwork(ages_when_down=False)))
    assert (found["sorties_lost"], found["failures"]) == (1, 1)
    assert found["availability"] == pytest.approx(1 - 12 / 48)


def test_a_staggered_fleet_plans_the_same_sorties():
    assert values(run(clockwork(aircraft=5, stagger=7)))["sorties_planned"] == 5 * 4


def test_a_series_that_stops_ageing_has_its_closed_form():
    parts = {name: {"mtbf": mtbf, "mttr": 10, "stock": "unlimited"} for name, mtbf in (("a", 20), ("b", 50))}
    result = run(continuous(50_000, components=parts, ages_when_down=False, runs=40))
    assert standard_errors(result.measures["availability"], 1 / (1 + 10 / 20 + 10 / 50)) < 3
    assert "sorties_planned" not in result.measures


@pytest.mark.parametrize("first_at_war", [False, True])
def test_the_first_timelines_war_or_peace_lasts_under_legacy_rules(first_at_war):
    model = example("series.yaml", runs=20, war=first_at_war)
    later = model.model_dump(include={"days", "day", "flight_hours"}) | {"war": not first_at_war}
    result = run(model, more_timelines=[later])
    mended = run(model, more_timelines=[later], faults={"lasting_war": False})
    first, second = (row["availability"] for row in result.tables["timelines"])
    assert first == second != mended.tables["timelines"][1]["availability"]
    assert "lasting_war" in result.warnings[0]
    assert "phases" not in result.tables


def test_matched_models_share_the_failures_of_the_parts_in_both():
    part = {"count": 2, "mtbf": 30, "mttr": 2, "stock": "unlimited"}
    models = [sortie(aircraft=2, runs=5, components=dict.fromkeys(names, part)) for names in ("ab", "cba")]

    def failures(model, matched):
        rows = engine.run(model, Execution(jobs=1), matched=matched).tables["supply"]
        return {row["item"]: row["failures"] for row in rows if row["item"] != "c"}

    assert failures(models[0], True) == failures(models[1], True)
    assert failures(models[0], False) != failures(models[1], False)
    assert len(set(failures(models[0], True).values())) == 2


def test_an_equipment_lists_columns_take_effect():
    pump = {"count": 3, "mtbf": 100, "name": "Fuel pump", "part_number": "010"}
    listed = run(sortie(runs=20, components={"p": pump | {"required": 2}}))
    drawn = run(sortie(runs=20, components={"p": pump}, diagrams={"aircraft": {"need": 2, "of": ["p"]}}))
    assert values(listed)["availability"] == values(drawn)["availability"]
    for name in ("stock", "downtime", "supply", "critical_equipment", "mission_failures"):
        assert list(listed.tables[name][0].values())[:3] == ["p", "Fuel pump", "010"]


def test_a_diagram_may_lean_on_required_and_others():
    plain = {"pump": {"count": 3, "mtbf": 100}, "fan": {"count": 2, "mtbf": 60}, "lamp": {"mtbf": 300}}
    listed = plain | {"pump": plain["pump"] | {"required": 2}}
    fans = {"parallel": ["fan"]}

    def flown(components, *members):
        return run(sortie(runs=20, components=components, diagrams={"aircraft": {"series": members}}))

    drawn = flown(plain, fans, {"need": 2, "of": ["pump"]}, "lamp")
    for result in (flown(listed, fans, "others"), flown(listed, fans, "pump", "lamp")):
        assert values(result) == pytest.approx(values(drawn), nan_ok=True)
        assert result.render("listing")
    with pytest.raises(InputError, match="2 are required, but a diagram needs 1"):
        flown(listed, {"parallel": ["pump"]}, "others")
