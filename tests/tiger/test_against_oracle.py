"""Generated fleets, mission by mission, against the second simulation."""

import random

import pytest

from rmtools.files.settings import changed
from rmtools.jit.records import column
from rmtools.tiger.simulation.runs import Simulation
from rmtools.tiger.stock import starting_stock
from tests.tiger.models import day, run, sortie
from tests.tiger.oracle import Mission

QUANTITIES = [
    "down",
    "flown_down",
    "aircraft_down",
    "aircraft_flown_down",
    "down_failed",
    "down_waiting",
    "down_fitting",
    "failures",
    "backorder_hours",
    "sorties_lost",
    "cannibalisations",
]
DIAGRAMS = [
    {"series": ["a", "b", "c"]},
    {"series": [{"parallel": ["a"]}, {"need": 2, "of": ["b"]}, "c"]},
    {"parallel": [{"series": ["a.1", "b.1"]}, {"series": ["a.2", "b.1", "c"]}]},
    {"need": 3, "of": ["a", "b"]},
]


def generated(seed):
    choose = random.Random(seed)
    rules = choose.choice(["legacy", "corrected", "corrected"])
    kinds = ["flight", "deck", *choose.sample(["flight", "no_repair", "continuous", "parked"], 2)]
    shared = choose.choice([None, *DIAGRAMS])
    standby = {
        "unit": "a.2",
        "runs": choose.choice(["while_all_up", "while_any_down"]),
        "others": ["a.1", "b.2"],
    }
    phase_types = {
        f"p{number}": {
            "kind": kind,
            "diagram": shared or choose.choice(DIAGRAMS),
            "allowable_downtime": choose.choice([None, None, None, 1.1]),
            "operating_rules": choose.choice([[], [], [standby]]),
        }
        for number, kind in enumerate(kinds)
    }
    components = {
        name: {
            "count": count,
            "mtbf": choose.uniform(20, 90),
            "mttr": choose.uniform(0.5, 6),
            "stock": choose.randrange(3),
            "attrition": choose.uniform(0, 0.5),
            "duty_by_phase": choose.choice([{}, {"p0": 0.5}, {"p2": 2}]),
        }
        for name, count in (("a", 2), ("b", 3), ("c", 1))
    }
    supply = {
        "shop_time": 15,
        "resupply_time": 40,
        "shop_capacity": choose.choice([None, 1, 2]),
        "cuts": choose.choice([[], [{"first_day": 2, "last_day": 3}]]),
        "repairable_share": choose.choice([1, 0.9]),
    }
    fleet = {"aircraft": 3, "needed": choose.choice([2, 3])}
    if rules == "corrected":
        own = {"aircraft": [2], "offset": 5.25, "day": day("p1", 14, "p0", 6, "p3", 4)}
        surge = {"first_day": 3, "last_day": 4, "tempo": 1.25, "aircraft": choose.choice([None, [1, 2]])}
        fleet |= {"stagger": choose.choice([0, 1.75]), "schedules": choose.choice([[], [own]])}
        fleet |= {"surges": choose.choice([[], [surge]])}
    return sortie(
        rules=rules,
        seed=seed,
        days=6,
        day=day("p0", 4, "p2", 3, "p1", 8, "p3", 3, "p1", 6),
        phase_types=phase_types,
        components=components,
        supply=supply,
        allowable_downtime=choose.choice([0, 7.3, 50]),
        **choose.choice([fleet, fleet, {"aircraft": 1}]),
    )


def with_more(seed):
    """A generated fleet, with some of grounding, cannibalisation and standby."""
    choose = random.Random(-seed)
    settings = {"rules": "corrected", "aircraft": 3, "surges": [], "ages_when_down": seed % 3 == 0}
    if choose.random() < 0.6:
        settings |= {"cannibalisation": True, "cannibalisation_time": choose.choice([0, 1.5])}
    if choose.random() < 0.5:
        standby = {"idle_rate": choose.choice([0, 0.3]), "start": choose.choice([1, 0.6])}
        settings["diagrams"] = {"spared": {"need": choose.choice([1, 2]), "of": ["b"], "standby": standby}}
        settings |= {f"phase_types.p{n}.diagram": {"series": ["a", "spared", "c"]} for n in range(4)}
    return changed(generated(seed), settings)[0]


@pytest.mark.parametrize("seed", [1, 2, 4, 7, 8, 10])
def test_the_table_of_phases_agrees(seed):
    model = with_more(seed)
    missions = [Mission(model, number) for number in range(3)]
    rows = run(model, runs=3).tables["phases"]
    assert [row["end"] for row in rows[:6]] == [4, 7, 15, 18, 24, 28]

    def up(start, end, *, until_abort):
        hours = (
            max(min(to, end, one.life if until_abort else end) - max(since, start), 0)
            for one in missions
            for since, to, is_down in one.history
            if not is_down
        )
        return sum(hours) / len(missions) / (end - start)

    for start, row in zip([0, *(row["end"] for row in rows)], rows, strict=False):
        entered, left = (sum(one.life >= time for one in missions) for time in (start, row["end"]))
        ending = [down for one in missions for since, to, down in one.history if since < to == row["end"]]
        expected = {
            "reliability": left / 3,
            "phase_reliability": left / entered if entered else float("nan"),
            "readiness": up(0, row["end"], until_abort=True),
            "phase_readiness": up(start, row["end"], until_abort=True),
            "availability": up(0, row["end"], until_abort=False),
            "phase_availability": up(start, row["end"], until_abort=False),
            "end_availability": 1 - sum(ending) / 3,
        }
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=1e-9, nan_ok=True)


@pytest.mark.parametrize(
    ("make", "seed"), [*((generated, n) for n in range(40)), *((with_more, n) for n in range(24))]
)
def test_each_mission_agrees(make, seed):
    model = make(seed)
    tallies = Simulation.of(model).fly(starting_stock(model), 5, 2, detailed=True)
    missions = [Mission(model, 5), Mission(model, 6)]
    for name in QUANTITIES:
        expected = [mission.totals[name] for mission in missions]
        assert column(tallies.outcomes, name) == pytest.approx(expected, abs=1e-7), name
    assert column(tallies.outcomes, "life") == pytest.approx([mission.life for mission in missions])
    blame = [
        sum(mission.blame[position] for mission in missions) for position in range(len(tallies.positions))
    ]
    assert column(tallies.positions, "blame") == pytest.approx(blame, abs=1e-7)
