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
STATES = ("hidden", "spare", "delay", "crew", "repair", "preventive", "unrepaired")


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


def random_plant(seed):
    rng = random.Random(seed)
    sizes = {"a": {}, "b": {"count": 3, "capacity": 40}, "c": {"count": 2, "capacity": 65}}
    return {
        "model": "system",
        "ages_when_down": rng.random() < 0.5,
        "components": {name: random_component(rng) | size for name, size in sizes.items()},
        "crews": {"fitters": {"size": rng.choice([1, 2])}, "riggers": {"size": 1}},
        "spares": {
            "p": {"stock": rng.randrange(3), "resupply_time": {"fixed": 13.37}, "cost": 11},
            "q": {"stock": rng.randrange(1, 6), "cost": 5},
        },
        "costs": {"downtime": 2, "lost_production": 0.01},
        "diagram": {"series": ["a", {"need": rng.choice([1, 2]), "of": ["b"]}, {"need": 1, "of": ["c"]}]},
        "phases": [
            {"duration": 40.1234, "demand": 100},
            {"duration": 15.4321, "demand": 60, "rate_factor": 1.5, "repair": rng.random() < 0.5},
            {"duration": 44.4445, "demand": 125, "rate_factor": 0.5},
        ],
    }


def our_means(result):
    measures = {"reliability": "reliability", "outages": "outages", "cost": "cost", "lost": "lost_production"}
    means = {name: result.measures[measure].value for name, measure in measures.items()}
    means["down"] = 100 * result.measures["mean_unavailability"].value
    for row in result.tables["components"]:
        means |= {f"{row['component']} {key}": row.get(key, 0) for key in ("failures", "preventive_jobs")}
    for row in result.tables["spares"]:
        means |= {f"{key} {row['pool']}": row[key] for key in ("demands", "stockouts", "runs_out")}
    return means | {
        f"{row['component']} {row['state']}": row["time"] for row in result.tables["component_downtime"]
    }


@pytest.mark.filterwarnings("ignore:.*no component names")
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
