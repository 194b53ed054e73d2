import itertools
import random
from functools import partial

import numpy as np
import pytest
from scipy.special import pdtrc

from rmtools.files.errors import InputError
from rmtools.spares.flows import build_network
from rmtools.spares.optimization import candidates, knapsack, search, two_echelon
from rmtools.spares.optimization.optimum import Optimiser
from rmtools.stochastic.execution import Execution
from tests.spares.oracle import Oracle, column, one_site, random_model, run, spares, value


def optimiser(data, method="vari-metric", jobs=1):
    return Optimiser(build_network(spares(**data)), method, Execution(jobs))


@pytest.mark.parametrize("method", ["metric", "vari-metric", "exact"])
def test_the_optimum_equals_brute_force(method):
    generator = random.Random(method)
    for _ in range(25):
        data = random_model(generator)
        oracle = Oracle(data, method)
        budget = generator.randint(0, 200 // len(oracle.places))
        best = optimiser(data, method).for_budget(budget)
        assert best.evaluation.cost <= budget
        assert best.evaluation.backorders == pytest.approx(oracle.best(budget), rel=1e-8)
        assert best.gap == 0


def many_items(count, seed):
    generator = random.Random(seed)
    return [(generator.lognormvariate(0, 1.5), generator.randint(1, 60), 0) for _ in range(count)]


def least_backorders_by_budget(items, most):
    """Dynamic programming over whole dollars."""
    least = np.zeros(most + 1)
    for mean, cost, _ in items:
        backorders = np.cumsum(pdtrc(np.arange(300), mean)[::-1])[::-1]
        grown = np.full(most + 1, np.inf)
        for units in range(min(most // cost, 299) + 1):
            spent = units * cost
            grown[spent:] = np.minimum(grown[spent:], least[: most + 1 - spent] + backorders[units])
        least = grown
    return least


def test_eighty_items_match_dynamic_programming_at_every_kind_of_budget():
    items = many_items(80, seed=2)
    least, solver = least_backorders_by_budget(items, 40_000), optimiser(one_site(*items))
    for budget in (0, 1, 59, 777, 4321, 9999, 40_000):
        best = solver.for_budget(budget)
        assert (best.evaluation.backorders, best.gap) == (pytest.approx(least[budget], rel=1e-8), 0)


def test_a_knapsack_cut_short_still_bounds_its_gap(monkeypatch):
    monkeypatch.setattr(knapsack, "_MOST_CANDIDATES", 5)
    items = many_items(80, seed=2)
    best = optimiser(one_site(*items)).for_budget(4321)
    assert best.gap > 0
    assert best.lower_bound <= least_backorders_by_budget(items, 4321)[-1] <= best.evaluation.backorders


@pytest.mark.parametrize("method", ["metric", "vari-metric", "exact"])
def test_a_narrowed_search_brackets_the_true_optimum(method, monkeypatch):
    generator = random.Random(5)
    cases = [(random_model(generator), generator.randint(20, 70)) for _ in range(15)]
    optima = [optimiser(data, method).for_budget(budget) for data, budget in cases]
    monkeypatch.setattr(search, "_MOST_CASES", 60)
    monkeypatch.setattr(
        "rmtools.spares.optimization.optimum.SearchSpec", partial(candidates.SearchSpec, least_width=8)
    )
    narrowed = [optimiser(data, method).for_budget(budget) for data, budget in cases]
    assert sum(one.gap > 0 for one in narrowed) >= 5
    for (_, budget), best, one in zip(cases, optima, narrowed, strict=True):
        assert best.gap == 0
        assert one.evaluation.cost <= budget
        assert one.lower_bound - 1e-9 <= best.evaluation.backorders <= one.evaluation.backorders + 1e-9
        if one.lagrangian:
            assert 0 < one.lagrangian.cost(best.evaluation.backorders) <= best.evaluation.cost * (1 + 1e-9)


def test_an_assembly_of_many_parts_does_no_worse_than_acim(monkeypatch):
    monkeypatch.setattr(search, "_MOST_CASES", 2000)
    generator = random.Random(1)
    radio = {
        "base": {"demand_rate": 3, "repair_share": 0.4, "repair_time": 0.1},
        "depot": {"repair_time": 0.5},
    }
    items = {"radio": {"cost": 100, "at": radio}}
    for card in range(20):
        at = {"depot": {"repair_time": generator.uniform(0.5, 2)}}
        items[f"card{card}"] = {"cost": generator.randint(3, 30), "inside": "radio", "share": 0.05, "at": at}
    sites = {"depot": {}, "base": {"supplier": "depot", "count": 4, "ship_time": 0.1}}
    data = {"sites": sites, "items": items, "method": "metric"}
    for budget in (600, 1800):
        acim = run(data, "acim", budget=budget)
        best = run(data, "optimize", budget=value(acim, "cost"))
        assert value(best, "cost") <= value(acim, "cost")
        assert 0 < value(best, "lower_bound") < value(best, "backorders") <= value(acim, "backorders") + 1e-9


def test_the_curve_is_convex_and_each_point_is_the_list_behind_it():
    generator = random.Random(3)
    for _ in range(6):
        solver = optimiser(random_model(generator))
        points = solver.curve.points(10**6)
        assert (np.diff(np.diff(points.backorders) / np.diff(points.cost)) > -1e-9).all()
        assert points.cost[0] == 0
        assert points.backorders[-1] < 0.01
        for number in range(0, len(points.cost), 4):
            there = solver.at_point(number)
            expected = (there.cost, there.backorders, there.availability)
            assert [one[number] for one in points] == pytest.approx(expected, rel=1e-7, abs=1e-10)


def test_a_thinned_curve_keeps_true_points_and_both_ends():
    curve = optimiser(one_site(*many_items(40, seed=1), sites={"base": {"systems": 200}})).curve
    every, some = curve.points(10**6), curve.points(12)
    kept = np.searchsorted(every.cost, some.cost)
    assert (kept[0], kept[-1], len(kept)) == (0, len(every.cost) - 1, 12)
    assert some.availability == pytest.approx(every.availability[kept])


def test_batches_and_cores_do_not_change_the_answer(monkeypatch):
    data = one_site(*many_items(60, seed=4))
    whole = optimiser(data).for_budget(3000).evaluation.stock
    monkeypatch.setattr("rmtools.spares.formulas.families._TERMS_PER_BATCH", 200)
    assert (optimiser(data, jobs=3).for_budget(3000).evaluation.stock == whole).all()


def test_a_backorder_goal_is_met_at_least_cost():
    items = many_items(12, seed=6)
    least = least_backorders_by_budget(items, 4000)
    for goal in (10, 1, 0.01):
        result = run(one_site(*items), "optimize", backorders=goal)
        assert value(result, "cost") == np.argmax(least <= goal)


def test_an_availability_target_and_a_budget_stop_at_whichever_comes_first():
    data = one_site(*many_items(5, seed=7), sites={"base": {"systems": 10}})
    reached = run(data, "optimize", target=0.95)
    cost = value(reached, "cost")
    assert (
        value(run(data, "optimize", budget=cost - 1), "availability") < 0.95 <= value(reached, "availability")
    )
    assert value(run(data | {"target": 0.95, "budget": 10 * cost}, "optimize"), "cost") == cost
    assert value(run(data | {"target": 0.95, "budget": cost // 2}, "optimize"), "cost") <= cost // 2


def test_places_that_hold_no_stock_get_none():
    data = one_site((1, 1, 0), (1, 1, 0))
    data["items"]["item0"]["holds_stock"] = False
    assert column(run(data, "optimize", budget=4)) == [0, 4]
    with pytest.raises(InputError, match="no stock reaches this goal"):
        run(data, "optimize", backorders=0.5)


def test_pennies_are_spent_to_the_last_and_never_beyond():
    assert value(run(one_site((5, 0.1, 0)), "optimize", budget=0.3), "cost") == 0.3
    assert column(run(one_site((5, 0.1, 0)), "optimize", budget=0.29999)) == [2]


@pytest.mark.parametrize(
    ("mean", "cost", "budget"), list(itertools.product([1e-15, 1e-6, 1e4], [1e-15, 1e15], [0, 1e15]))
)
def test_extreme_sizes_give_an_answer_within_the_budget(mean, cost, budget):
    result = run(one_site((mean, cost, 0), (mean, 1, 0)), "optimize", budget=budget)
    assert value(result, "cost") <= budget
    assert 0 <= value(result, "lower_bound") <= value(result, "backorders") <= 2 * mean * (1 + 1e-9)


def test_a_curve_far_past_the_limit_is_refused_before_its_hulls_are_summed(monkeypatch):
    monkeypatch.delattr(search, "total")
    with pytest.raises(InputError, match="over the limit"):
        optimiser(one_site((5, 1, 0), sites={"base": {"count": 9000}}))


@pytest.mark.parametrize("least", [0, 2])
def test_the_two_echelon_shortcut_finds_the_hull_of_the_general_search(least, monkeypatch):
    generator = random.Random(least)
    sites = {
        "depot": {"repair_time": 0.3},
        "hub": {"count": 2, "supplier": "depot", "ship_time": 0.1, "systems": 30},
        "near": {"count": 6, "supplier": "hub", "ship_time": 0.05, "systems": 9},
        "far": {"count": 2, "supplier": "hub", "ship_time": 0.2, "systems": 4},
    }
    items = {
        f"item{number}": {
            "cost": generator.uniform(1, 50),
            "mtbf": generator.uniform(3, 40),
            "at": {"far": {"min_stock": least, "max_stock": 3}},
        }
        for number in range(8)
    }
    quick = optimiser({"sites": sites, "items": items})
    monkeypatch.setattr(two_echelon, "MOST_KINDS", 0)
    general = optimiser({"sites": sites, "items": items})
    points = quick.curve.points(10**6)
    assert np.array(points) == pytest.approx(np.array(general.curve.points(10**6)), rel=1e-9)
    for point in range(0, len(points.cost), 37):
        found = quick.at_point(point)
        assert (found.cost, found.backorders, found.availability) == pytest.approx(np.array(points)[:, point])
