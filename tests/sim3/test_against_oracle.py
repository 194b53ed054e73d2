"""The features that have no Markov chain, together and at random, against a plain simulation."""

import json
import math
import os
import random

import numpy as np
import pytest

import rmtools
from tests.sim3.oracle import missions
from tests.support import load_text

PLANTS = int(os.environ.get("RMTOOLS_ORACLE_PLANTS", "4"))
ORACLE_RUNS = int(os.environ.get("RMTOOLS_ORACLE_RUNS", "300"))
CERTAIN_PLANTS = 25 * PLANTS
STATES = ("hidden", "spare", "delay", "crew", "repair", "preventive", "unrepaired")

pytestmark = pytest.mark.filterwarnings("ignore::rmtools.InputWarning")


def random_component(rng):
    def some(**options):
        return {key: value for key, value in options.items() if rng.random() < 0.5}

    def between(low, high):
        return round(rng.uniform(low, high), 3)

    trigger = (
        {"age": between(15, 50)} if rng.random() < 0.5 else {"every": between(20, 50), **some(stagger=True)}
    )
    duration = rng.choice([between(1, 4), {"uniform": {"low": 1, "high": 5}}])
    job = {**trigger, "duration": duration, **some(crew="riggers", spare=rng.choice("pq"), cost=7)}
    partial = {"interval": between(3, 9), "coverage": 0.4}
    test = {"interval": between(10, 30), **some(coverage=0.7, stagger=True, partial=partial)}
    repair = {"repair": {"uniform": {"low": 1, "high": between(2, 12)}}}
    repair |= some(crew="fitters", spare=rng.choice("pq"), delay=between(1, 4), repair_cost=20)
    repair |= some(inspection=test, detected=0.5)
    return {
        "life": {"weibull": {"scale": between(50, 150), "shape": between(0.8, 3)}},
        **(repair if rng.random() < 0.85 else {}),
        **({"preventive": job} if rng.random() < 0.7 else {}),
        **({"ages_when_down": rng.random() < 0.5} if rng.random() < 0.3 else {}),
    }


def random_group(rng, names, starts):
    """A group of one of the special kinds, over four components."""

    def standby():
        rule = {"start": rng.choice(starts), "failed_start": rng.choice(["next", "group"])}
        return {"standby": {"idle_rate": rng.choice([0, 0.3]), **rule}}

    first, second, third, fourth = rng.sample(names, 4)
    ends = ["am", "mz", "an", "nz", "mn"]
    links = [[*pair, name] for pair, name in zip(ends, [first, second, third, fourth, first], strict=True)]
    sharing = [{"need": 1, "of": [own, third, fourth], **standby()} for own in (first, second)]
    train, shared_load = {"series": [first, second]}, {"load_sharing": [1, 1.7, 2.9]}
    inner = {"need": 1, "of": [first, second], **standby()}
    return rng.choice(
        [
            {"need": rng.choice([1, 2]), "of": names, **standby()},
            {"need": 1, "of": [third, train, fourth], **standby()},
            {"need": 1, "of": [inner, third, fourth], "standby": {"idle_rate": 0.5, "start": 1}},
            {"need": rng.choice([1, 2]), "of": sharing},
            {"need": 2, "of": names, **shared_load},
            {"need": 2, "of": [inner, third, fourth], **shared_load},
            {"network": {"from": "a", "to": "z", "links": links}},
        ]
    )


def plant_of(rng, components, diagram):
    phases = [
        {"duration": 40.1234, "demand": 100},
        {"duration": 15.4321, "demand": 60, "rate_factor": 1.5, "repair": rng.random() < 0.5},
        {"duration": 44.4445, "demand": 125, "rate_factor": 0.5, "renew": [rng.choice("defg")]},
    ]
    return {
        "model": "system",
        "ages_when_down": rng.random() < 0.5,
        "components": components,
        "crews": {
            "fitters": {"size": rng.choice([1, 2]), "order": rng.choice(["fifo", "priority"])},
            "riggers": {"size": 1},
        },
        "spares": {
            "p": {"stock": rng.randrange(3), "resupply_time": {"fixed": 13.37}, "cost": 11},
            "q": {"stock": rng.randrange(1, 6), "cost": 5},
        },
        "costs": {"downtime": 2, "lost_production": 0.01},
        "diagram": diagram,
        "phases": [
            {"name": f"p{number}", "downtime": {"sustained": rng.choice([1e-6, 2.345, 9.876])}, **phase}
            for number, phase in enumerate(phases)
        ],
    }


def random_plant(seed):
    rng = random.Random(seed)
    sizes = {"b": {"count": 3, "capacity": 40, "common_cause": {"beta": 0.2}}}
    sizes |= {name: {"capacity": rng.choice([35, 65])} for name in "defg"}
    components = {name: random_component(rng) | size for name, size in sizes.items()}
    voted = {"need": rng.choice([1, 2]), "of": ["b"]}
    voted |= {"standby": {"idle_rate": 0.2, "start": 0.8}} if rng.random() < 0.5 else {}
    return plant_of(rng, components, {"series": [voted, random_group(rng, list("defg"), [0.7, 1])]})


def certain_component(rng):
    """Every time is fixed, and every chance is 0 or 1."""
    part = random_component(rng) | {"life": {"fixed": rng.uniform(8, 60)}, "capacity": rng.choice([35, 65])}
    for job, key, longest in (
        (part, "repair", 9),
        (part, "delay", 4),
        (part.get("preventive"), "duration", 5),
    ):
        if job and key in job:
            job[key] = {"fixed": rng.uniform(1, longest)}
    if "detected" in part:
        part["detected"] = rng.choice([0, 1])
    if test := part.get("inspection"):
        test["coverage"] = 1
        test.get("partial", {})["coverage"] = rng.choice([0, 1])
    return part


def certain_plant(seed):
    rng = random.Random(seed)
    components = {name: certain_component(rng) for name in "bcdefg"}
    groups = [{"need": 1, "of": ["b", "c"]}, random_group(rng, list("defg"), [0, 1, 1])]
    return plant_of(rng, components, {"series": groups})


def our_means(result):
    measures = {"outages": "outages", "cost": "cost", "lost": "lost_production"}
    means = {name: result.measures[measure].value for name, measure in measures.items()}
    means["down"] = 100 * result.measures["mean_unavailability"].value
    means |= {f"reliability {row['name']}": row["reliability"] for row in result.tables["phases"]}
    for row in result.tables["components"]:
        means |= {f"{row['component']} {key}": row.get(key, 0) for key in ("failures", "preventive_jobs")}
    for row in result.tables["spares"]:
        means |= {f"{key} {row['pool']}": row[key] for key in ("demands", "stockouts", "runs_out")}
    return means | {
        f"{row['component']} {row['state']}": row["time"] for row in result.tables["component_downtime"]
    }


def test_plants_with_no_chance_in_them_go_exactly_as_in_a_plain_simulation():
    for seed in range(CERTAIN_PLANTS):
        model = certain_plant(seed)
        # The second mission shows that the first left nothing behind.
        ours = our_means(rmtools.run(load_text(json.dumps(model)), runs=2, jobs=1))
        (theirs,) = missions(model, 1, seed)
        for name in {name for name in theirs if not name.endswith(" up")} | set(ours):
            assert ours.get(name, 0.0) == pytest.approx(theirs[name], abs=1e-6), (seed, name)


@pytest.mark.parametrize("seed", range(PLANTS))
def test_a_random_plant_agrees_with_a_plain_simulation(seed):
    model, runs = random_plant(seed), 50 * ORACLE_RUNS
    ours = our_means(rmtools.run(load_text(json.dumps(model)), runs=runs, jobs=1))
    theirs = missions(model, ORACLE_RUNS, seed)
    names = {name for totals in theirs for name in totals if not name.endswith(" up")} | set(ours)
    for name in sorted(names):
        sample = np.array([totals[name] for totals in theirs], float)
        # 4.5 standard errors, and room for what is too rare for the sample to show its spread.
        largest = max(np.ptp(sample), 10 if name.partition(" ")[2] in STATES else 1)
        margin = 4.5 * sample.std() / math.sqrt(ORACLE_RUNS) + 8 * largest / ORACLE_RUNS
        assert ours.get(name, 0.0) == pytest.approx(sample.mean(), abs=margin), name
