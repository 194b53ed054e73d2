"""Every feature at once, beyond the reach of the chains and the oracle: the accounts must balance."""

import json
import os
import random

import pytest

import rmtools
from tests.sim3.test_against_oracle import random_component
from tests.support import load_text

LENGTH = 120


def random_plant(seed):
    rng = random.Random(seed)

    def standby(*members, need=1):
        rule = {"start": rng.choice([1, 0.7]), "idle_rate": rng.choice([0, 0.4])}
        rule["failed_start"] = rng.choice(["next", "group"])
        return {"need": need, "of": members, "standby": rule, "load_sharing": [1, rng.choice([1, 2])]}

    links = [["s", "m", "d.1"], ["m", "t", standby("d.2", "d.3")], ["s", "t", "e.1"], ["s", "m", "e.2"]]
    mesh = {"network": {"from": "s", "to": "t", "links": links}}
    shared = [standby("a.1", "b.1", "b.2"), standby("a.2", "a.3", "b.1", need=2)]
    diagrams = [
        {"series": [*shared, mesh]},
        {"parallel": [shared[0], standby(mesh, "c")]},
        {"parallel": shared},
    ]
    counts = {"a": 3, "b": 2, "c": 1, "d": 3, "e": 2}
    return {
        "model": "system",
        "components": {
            name: random_component(rng) | {"count": count, "capacity": rng.choice([20, 50, 100])}
            for name, count in counts.items()
        },
        "common_causes": {"fire": {"members": ["a", "d", "b.1"], "beta": 0.2}},
        "crews": {
            "fitters": rng.choice(
                [{}, {"order": "priority", "size": 2}, {"order": "claim", "claim_rate": 2}]
            ),
            "riggers": {},
        },
        "spares": {"p": {"stock": 1, "resupply_time": 9}, "q": {"stock": 4}},
        "phases": [
            {
                "duration": LENGTH / 6,
                "diagram": rng.choice(diagrams),
                "demand": rng.choice([20, 90]),
                "repair": rng.random() < 0.8,
                "rate_factor": rng.choice([1, 2]),
                "renew": rng.sample(sorted(counts), rng.randrange(3)),
                "downtime": {"sustained": 3},
            }
            for _ in range(3)
        ],
        "cycles": 2,
    }


def total(table, column):
    return sum(row[column] for row in table)


@pytest.mark.filterwarnings("ignore::rmtools.InputWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("RMTOOLS_INVARIANT_PLANTS", "12"))))
def test_the_parts_add_up_and_no_mission_depends_on_the_one_before(seed):
    model = load_text(json.dumps(random_plant(seed)))
    result = rmtools.run(model, runs=300, jobs=1)
    tables, downtime = result.tables, LENGTH * result.measures["mean_unavailability"].value
    assert total(tables["downtime_split"], "time") == pytest.approx(downtime)
    assert total(tables["production_losses"], "share") == pytest.approx(1)
    for row in tables["components"]:
        spells = [spell for spell in tables["component_downtime"] if spell["component"] == row["component"]]
        assert total(spells, "time") == pytest.approx(LENGTH * row["units"] * (1 - row["mean_availability"]))
    assert tables["spares"][1]["used"] <= 4

    # A traced mission is flown alone, in a fresh world.
    traced = 0.0
    for number in range(1, 5):
        since = None
        for row in rmtools.run(model, trace=number).tables["trace"]:
            if since is not None and (row["event"] == "ends" or row["subject"] == "SYSTEM"):
                if row["event"] != "aborts":
                    traced, since = traced + row["time"] - since, None
            elif (row["subject"], row["event"]) == ("SYSTEM", "goes down"):
                since = row["time"]
    together = rmtools.run(model, runs=4, jobs=1).measures["mean_unavailability"].value
    assert traced == pytest.approx(4 * LENGTH * together)
