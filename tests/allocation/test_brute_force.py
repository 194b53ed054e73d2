"""Seeded random models, against a list of all their designs."""

import itertools
import random

import pytest

import rmtools
from rmtools.allocation import search
from rmtools.allocation.model import Allocation
from rmtools.files.errors import InputError
from rmtools.files.validation import validate
from tests.allocation import oracle


def random_diagram(draw, names, depth=0):
    """Slots are drawn afresh for each group, so many appear more than once."""
    members = draw.sample(names, draw.randint(1, min(3, len(names))))
    if depth < 2:
        members = members[: draw.randint(0, 2)] + [random_diagram(draw, names, depth + 1) for _ in range(2)]
    return {"need": draw.randint(1, len(members)), "of": members}


def random_tree(draw, names):
    """Each slot appears once."""
    if len(names) == 1:
        return names[0]
    cuts = [0, *sorted(draw.sample(range(1, len(names)), draw.randint(1, len(names) - 1))), len(names)]
    members = [random_tree(draw, names[first:last]) for first, last in itertools.pairwise(cuts)]
    return {"need": draw.randint(1, len(members)), "of": members}


def random_choice(draw, repair):
    fixed = {"reliability": draw.choice([0, 1, 0.5, *(draw.randint(40, 95) / 100 for _ in range(20))])}
    timed = {"mtbf": draw.randint(50, 400)}
    life = draw.choice([fixed, timed, *[timed | {"mttr": draw.randint(1, 60)}] * 3]) if repair else fixed
    return life | {"cost": draw.randint(1, 30) / 10, "weight": draw.randint(0, 5), "volume": draw.random()}


def random_model(seed, repair=False):
    draw = random.Random(seed)
    names = list("abcde"[: draw.randint(2, 3 if repair else 5)])
    slots = {}
    for name in names:
        most = draw.randint(1, 2 if repair or len(names) > 3 else 4)
        choices = [random_choice(draw, repair) for _ in range(draw.randint(1, 2))]
        slots[name] = {"max": most, "need": draw.choice([1, 1, draw.randint(1, most)]), "choices": choices}
        slots[name] |= draw.choice([{}, {}, {"min": 0}])
    limits = {"cost": draw.randint(15, 45) * len(names) / 10, "weight": 5 * len(names), "volume": len(names)}
    model = {
        "model": "allocation",
        "mix": draw.random() < 0.6,
        "limits": {name: most for name, most in limits.items() if draw.random() < 0.7},
        "minimize": "cost",
        "slots": slots,
        "diagram": draw.choice([None, random_tree(draw, names), *[random_diagram(draw, names)] * 2]),
    }
    if model["diagram"]:
        model["slots"] = {name: slot for name, slot in slots.items() if repr(name) in str(model["diagram"])}
    return model | ({"mission_time": 100} if repair else {})


def run(model):
    return rmtools.run(validate(Allocation, model)[0])


def true_frontier(model, judge):
    points = [(oracle.totals(each, ["cost"])["cost"], judge(model, each)) for each in oracle.designs(model)]
    return [(float(cost), pytest.approx(chance, abs=1e-11)) for cost, chance in oracle.frontier(points)]


def check_answer(model, result, expected, judge):
    """The measures are the expected point, and the design in the table really has them."""
    assert (result.measures["cost"].value, result.measures["unreliability"].value) == expected
    design = {name: [] for name in model["slots"]}
    for row in result.tables["choices"]:
        design[row["slot"]] += [model["slots"][row["slot"]]["choices"][row["choice"] - 1]] * row["count"]
    assert design in list(oracle.designs(model))
    assert (float(oracle.totals(design, ["cost"])["cost"]), judge(model, design)) == expected


def check(model, judge, whole_frontier=True):
    expected = true_frontier(model, judge)
    if not expected:
        with pytest.raises(InputError, match="no design fits"):
            run(model)
        return
    result = run(model)
    check_answer(model, result, expected[-1], judge)
    found = [(row["cost"], row["unreliability"]) for row in result.tables["frontier"]]
    assert found == expected if whole_frontier else all(point in expected for point in found)

    middle = expected[len(expected) // 2]
    required = max(1 - middle[1].expected - 1e-10, 0)
    check_answer(model, run(model | {"required_reliability": required}), middle, judge)
    if expected[-1][1].expected > 1e-6:
        with pytest.raises(InputError, match="no design reaches"):
            run(model | {"required_reliability": 1 - expected[-1][1].expected + 1e-7})


@pytest.mark.parametrize("seed", range(60))
def test_fixed_reliabilities(seed):
    check(random_model(seed), oracle.unreliability)


@pytest.mark.parametrize("seed", range(100, 120))
def test_repair_during_the_mission(seed):
    check(random_model(seed, repair=True), oracle.unreliability_with_repair)


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_priced_search_that_large_models_get(seed, monkeypatch):
    monkeypatch.setattr(search, "FRONTIER_STEPS", 0)
    monkeypatch.setattr(search, "SAMPLES", 3)
    check(random_model(seed) | ({"diagram": None} if seed % 3 else {}), oracle.unreliability, False)
