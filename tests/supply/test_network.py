"""`spares simulate` against closed forms, Markov chains and a census of its units.

Seeds are fixed, and each estimate must lie within 4 of its own standard errors.
"""

import math
import pickle
import random
from collections import Counter

import numpy as np
import pytest
from scipy.integrate import quad

import rmtools
from rmtools.files.errors import InputError
from rmtools.files.settings import changed
from rmtools.files.validation import validate
from rmtools.provisioning.simulate import engine
from rmtools.spares.flows import build_network, stated_stock
from rmtools.spares.kernel import state
from rmtools.spares.model import Spares
from rmtools.spares.simulation.runs import Simulation
from rmtools.stochastic.execution import Execution


def spares(sites, items, **keys):
    data = {
        "model": "spares",
        "sites": sites,
        "items": {name: {"cost": 1} | item for name, item in items.items()},
    }
    return validate(Spares, data | keys)[0]


def one_site(site=(), *, items=None, placement=(), **keys):
    items = items or {
        "a": {"at": {"base": {"demand_rate": 1, "repair_time": 3, "stock": 2} | dict(placement)}}
    }
    return spares({"base": dict(site)}, items, **{"runs": 200, "duration": 1000, "period": 500} | keys)


def simulate(model, jobs=1, **options):
    return engine.run(model, Execution(jobs=jobs), **options)


def simulation_of(model):
    network = build_network(model).one_by_one
    return Simulation.of(model, network, stated_stock(model, network.sites), np.array([0]), matched=False)


def exponential(mean):
    return {"exponential": {"mean": mean}}


def poisson(mean):
    return [math.exp(count * math.log(mean) - mean - math.lgamma(count + 1)) for count in range(120)]


def ebo(chances, stock):
    return sum(chance * max(count - stock, 0) for count, chance in enumerate(chances))


def assert_near(row, name, expected, relative=0.05):
    """The interval must also be narrow, or the check could not fail."""
    half_width = (row[f"{name}_high"] - row[f"{name}_low"]) / 2
    assert abs(row[name] - expected) <= 4 * half_width / 1.96, (name, row[name], expected)
    assert half_width <= relative * expected, (name, half_width, expected)


def test_a_large_fleet_agrees_with_the_exact_method():
    model = changed(
        rmtools.load("example:spares/five_bases.yaml"),
        {
            "sites.base.systems": 10**6,
            "items.card.at.depot.stock": 1,
            "duration": 20,
            "period": 20,
            "runs": 300,
        },
    )[0]
    exact, result = rmtools.run(model, "spares evaluate", method="exact"), simulate(model, method="exact")
    for found, expected in zip(result.tables["stock"], exact.tables["stock"], strict=True):
        assert found["formula_backorders"] == pytest.approx(expected["backorders"])
        for name in ("backorders", "protection", *["fill_rate"] * bool(found["stock"])):
            assert_near(found, name, expected[name], 0.02)
    for name in ("cost", "backorders", "availability", "fill_rate"):
        assert result.measures.get(f"formula_{name}", result.measures[name]).value == pytest.approx(
            exact.measures[name].value
        )


@pytest.mark.parametrize(
    "law", [3, exponential(3), {"lognormal": {"mean": 3, "sd": 4}}, {"uniform": {"low": 1, "high": 5}}]
)
def test_only_the_mean_time_matters_in_the_steady_state(law):
    # The run is short, so this is also a test of the warm-up.
    row = simulate(one_site(placement={"repair_time": law}, duration=2, runs=8000, period=2)).tables["sites"][
        0
    ]
    assert_near(row, "backorders", ebo(poisson(3), 2))
    assert_near(row, "fill_rate", sum(poisson(3)[:2]), 0.06)
    assert_near(row, "availability", sum(poisson(3)[:3]))


@pytest.mark.parametrize("start", ["steady", "full"])
def test_a_surge_follows_palms_theorem(start):
    def pipeline(time):
        def since(moment):
            return 3 * -math.expm1(-max(time - moment, 0) / 3)

        return (3 if start == "steady" else since(0)) + 2 * (since(4) - since(10))

    surges = [{"start": 4, "end": 10, "factor": 3}]
    keys = {"surges": surges, "start": start, "duration": 16, "period": 2, "runs": 10_000}
    result = simulate(one_site(placement={"repair_time": exponential(3)}, **keys))
    for row, own in zip(result.tables["days"], result.tables["items_by_day"], strict=True):
        expected = quad(lambda time: ebo(poisson(pipeline(time)), 2), row["time"] - 2, row["time"])[0] / 2
        assert_near(row, "backorders", expected, 0.15)
        assert row["formula_backorders"] == pytest.approx(expected, rel=0.01)
        assert own["backorders"] == row["backorders"]
    assert result.measures["worst_availability"].value == result.tables["days"][4]["availability"]


def test_a_network_follows_the_formula_through_a_surge_and_a_cut():
    plain = {
        f"sites.{site}.{key}": None
        for site in ("main", "forward")
        for key in ("lateral_time", "shop_capacity")
    }
    settings = plain | {"demand_from": "schedule", "period": 10, "runs": 3000}
    for row in simulate(changed(rmtools.load("example:spares/deployment.yaml"), settings)[0]).tables["days"]:
        assert_near(row, "backorders", row["formula_backorders"], 0.1)
        assert_near(row, "fill_rate", row["formula_fill_rate"])


def test_many_items_keep_their_order_when_a_cut_releases_them_at_once():
    items = {f"LRU {n}": {"at": {"base": {"demand_rate": 0.1, "stock": n % 2}}} for n in range(300)}
    items |= {f"SRU {n}": {"inside": f"LRU {n}", "share": 0.5} for n in range(300)}
    sites = {"depot": {"repair_time": 2}, "base": {"supplier": "depot", "ship_time": 1}}
    result = simulate(spares(sites, items, cuts=[{"start": 5, "end": 15}], duration=20, period=5, runs=100))
    for row, pipeline in zip(result.tables["days"], [0.4, 0.65, 1.15, 0.4], strict=True):
        ages = [pipeline] if pipeline == 0.4 else np.linspace(pipeline - 0.25, pipeline + 0.25, 200)
        expected = np.mean([150 * (mean + ebo(poisson(mean), 1)) for mean in ages])
        assert_near(row, "backorders", expected, 0.03)


def test_a_cut_holds_what_falls_due():
    cuts = [{"start": 4, "end": 10}]
    bought = {"repair_share": 0, "repair_time": None, "ship_time": 3, "stock": 0}
    result = simulate(one_site(placement=bought, cuts=cuts, duration=12, period=2, runs=3000))
    for row, expected in zip(result.tables["sites_by_day"], [3, 3, 4, 6, 8, 3], strict=True):
        assert_near(row, "backorders", expected)
    assert result.measures["condemned"].low < 12 < result.measures["condemned"].high


@pytest.mark.parametrize(("benches", "own"), [(1, False), (2, True)])
def test_a_finite_fleet_and_its_shop_are_the_machine_repair_model(benches, own):
    systems, stock, rate, time = 4, 2, 0.2, 1.0 * benches
    weights = [1.0]
    for failed in range(systems + stock):
        weights.append(
            weights[-1] * rate * (systems - max(failed - stock, 0)) * time / min(failed + 1, benches)
        )
    chances = np.array(weights) / sum(weights)
    shop = {"shop_capacity": benches}
    placement = {"demand_rate": rate * systems, "repair_time": exponential(time)} | (shop if own else {})
    result = simulate(
        one_site({"systems": systems} | ({"shop_capacity": 9} if own else shop), placement=placement)
    )
    row, up = result.tables["sites"][0], systems - ebo(chances, stock)
    assert_near(row, "backorders", ebo(chances, stock))
    assert_near(row, "availability", up / systems, 0.01)
    assert_near(row, "fill_rate", chances[:stock].sum() * systems / up)
    queue = result.tables["shops"][-1]
    assert queue["utilisation"] == pytest.approx(up * rate * time / benches, rel=0.01)
    assert queue["mean_wait"] == pytest.approx(ebo(chances, benches) / (up * rate), rel=0.03)


TWO_ITEMS = {
    "a": {"quantity": 3, "mtbf": 20, "at": {"base": {"repair_time": 5}}},
    "b": {"mtbf": 10, "at": {"base": {"repair_time": exponential(2)}}},
}


def test_fitted_units_with_no_spares_fail_independently():
    result = simulate(one_site({"systems": 3}, items=TWO_ITEMS, demand_from="fitted_units"))
    whole = {"a": (20 / 25) ** 3, "b": 10 / 12}
    assert_near(result.tables["sites"][0], "availability", whole["a"] * whole["b"], 0.01)
    for row in result.tables["items"]:
        assert_near(row, "availability", whole[row["item"]], 0.01)


def test_cannibalisation_leaves_down_as_many_as_the_worst_item_needs():
    result = simulate(
        one_site({"systems": 3, "cannibalisation": True}, items=TWO_ITEMS, demand_from="schedule")
    )
    first, second = poisson(9 / 20 * 5), poisson(3 / 10 * 2)
    down = sum(1 - sum(first[: 3 * most + 1]) * sum(second[: most + 1]) for most in range(3))
    assert_near(result.tables["sites"][0], "availability", 1 - down / 3, 0.01)
    alone = sum(1 - sum(first[: 3 * most + 1]) for most in range(3))
    assert_near(result.tables["items"][0], "availability", 1 - alone / 3, 0.01)


def test_instant_lateral_supply_pools_the_stock():
    def backorders(lateral_time):
        sites = {"base": {"count": 3, "lateral_time": lateral_time}}
        items = {"a": {"at": {"base": {"demand_rate": 0.5, "repair_time": 3, "stock": [0, 1, 4]}}}}
        return simulate(spares(sites, items, runs=100, duration=1000, period=1000)).tables["days"][0]

    assert_near(backorders(0), "backorders", ebo(poisson(4.5), 5))
    apart = sum(ebo(poisson(1.5), stock) for stock in (0, 1, 4))
    assert (
        ebo(poisson(4.5), 5) < backorders(0.3)["backorders_low"] < backorders(0.3)["backorders_high"] < apart
    )


def test_a_repair_can_need_several_parts():
    items = {"a": {"mtbf": 2}, "b": {"inside": "a", "mtbf": 1.25}, "c": {"inside": "a", "mtbf": 10}}
    result = simulate(one_site({"systems": 1, "repair_time": 1}, items=items, demand_from="schedule"))
    assert [row["demands"] for row in result.tables["stock"]] == pytest.approx([500, 800, 100], rel=0.02)


def generated(seed):
    """Three echelons and three indentures, with any mixture of the options."""
    choose = random.Random(seed)

    def time(mean):
        return choose.choice([mean, exponential(mean), 0])

    def site(**keys):
        options = {"shop_capacity": choose.choice([None, 2]), "repair_time": time(2), "ship_time": time(3)}
        return options | keys

    def item(**keys):
        at = {
            name: {"stock": choose.randrange(3), "repair_share": choose.uniform(0.1, 0.9)} for name in sites
        }
        return keys | {"at": at}

    sites = {
        "depot": site(),
        "hub": site(count=2, supplier="depot", systems=2, lateral_time=time(1)),
        "base": site(count=4, supplier="hub", systems=3, lateral_time=time(1), cannibalisation=seed % 2 == 0),
    }
    items = {
        "engine": item(mtbf=25, quantity=2),
        "pump": item(inside="engine", share=0.6),
        "seal": item(inside="pump", share=0.8),
        "radio": item(mtbf=30),
    }
    return spares(
        sites,
        items,
        seed=seed,
        duration=60,
        demand_from=["up_systems", "fitted_units", "schedule"][seed % 3],
        surges=[{"start": 20, "end": 50, "factor": 3, "sites": ["base"]}],
        cuts=[{"start": 40, "end": choose.choice([50, None]), "sites": [choose.choice(list(sites))]}],
    )


@pytest.mark.parametrize("seed", range(18))
def test_no_unit_is_created_or_lost(seed):
    world = simulation_of(generated(seed)).world_after(0, 3)
    points = np.asarray(world.points)
    jobs = np.asarray(world.jobs)[: np.asarray(world.control)["shipments_made"][0]]
    stages = Counter(zip(jobs["stage"], jobs["shelf"], strict=True))
    coming = (state.FOR_SITE, state.AWAITING_PARTS, state.IN_REPAIR, state.SHIPPED, state.BOUGHT, state.LENT)
    waiting = Counter(
        jobs["source"][np.isin(jobs["stage"], (state.FOR_SYSTEM, state.FOR_REPAIR, state.FOR_SITE))]
    )
    for number, point in enumerate(points):
        assert point["backorders"] == waiting[number]
        assert point["holes"] == stages[state.FOR_SYSTEM, number]
        assert min(point["on_hand"], point["backorders"]) == 0
        due_in = sum(stages[stage, number] for stage in coming)
        assert point["on_hand"] + due_in - point["backorders"] == point["stock"] + point["debt"]
    wanted = np.where(jobs["stage"] == state.FOR_REPAIR, jobs["source"], jobs["shelf"])
    for item in range(4):
        own, its_jobs = points[points["item"] == item], jobs[points["item"][wanted] == item]
        units = own["on_hand"].sum() + np.isin(its_jobs["stage"], coming[1:]).sum()
        holes = np.isin(its_jobs["stage"], (state.FOR_SYSTEM, state.FOR_REPAIR)).sum()
        assert units - holes == own["stock"].sum()
    booked = np.isin(jobs["stage"], coming[2:]).sum()
    assert np.asarray(world.control)["later"][0] == booked > 0
    gauges = np.asarray(world.gauges)
    assert gauges["backorders"][0] == points["holes"].sum()
    assert (gauges["down"][1:8] <= np.asarray(world.inputs.sites)["systems"]).all()


def test_blocks_threads_and_pickling_change_nothing():
    model = changed(generated(1), {"runs": 400})[0]
    assert simulate(model, 1).render("json") == simulate(model, 2).render("json")
    simulation = pickle.loads(pickle.dumps(simulation_of(model)))
    parts = simulation.totals(0, 2).points + simulation.totals(2, 3).points
    assert simulation.totals(0, 5).points == pytest.approx(parts)


def test_matched_models_share_the_demands_of_the_items_in_both():
    def demands(names, matched):
        items = {name: {"at": {"base": {"demand_rate": 1, "repair_time": 3}}} for name in names}
        rows = simulate(one_site(items=items, runs=3), matched=matched).tables["stock"]
        return {row["item"]: row["demands"] for row in rows if row["item"] != "c"}

    assert demands("ab", True) == demands("cba", True)
    assert demands("ab", False) != demands("cba", False)


def test_a_precision_stops_the_runs():
    result = simulate(one_site(runs=None, precision=0.001))
    assert 0.0007 < max(result.measures[name].half_width for name in ("availability", "fill_rate")) <= 0.001


def test_keys_that_cannot_work_are_named():
    site = {"shop_capacity": 1, "lateral_time": 1, "cannibalisation": True}
    warnings = " ".join(simulate(one_site(site, runs=2)).warnings)
    assert all(
        words in warnings for words in ("offered 3 times", "lateral_time has no", "cannibalisation has no")
    )
    with pytest.raises(InputError, match="no warm-up"):
        simulate(one_site(start="full", warm_up=5))
    with pytest.raises(InputError, match="events"):
        simulate(one_site(duration=1e12, period=None))
