"""Owned stock, bounds, limits, targets and the worst day, against every list that could be bought."""

import itertools
import math
import random
import re

import numpy as np
import pytest

from rmtools.files.errors import InputError
from rmtools.provisioning.case import Case
from rmtools.spares.optimization import constrained, integer_program
from tests.spares.oracle import COUNTS, Oracle, column, one_site, random_model, run, spares, value
from tests.support import cli


class Problem:
    """A small random model with random constraints, and all its lists by brute force on the oracle."""

    def __init__(self, seed, method="vari-metric", over_time=False):
        self.random = generator = random.Random(seed)
        while len(Oracle(data := random_model(generator), method).places) > 6:
            pass
        self.data = data | {"method": method}
        self.oracle = oracle = Oracle(data, method)
        self.ownership = generator.choice(["discard", "keep_stock", "redistribute"])
        most = {2: 12, 3: 8, 4: 5, 6: 2}[len(oracle.places)]
        for item in data["items"].values():
            item["weight"] = generator.randint(1, 9)
            if generator.random() < 0.25:
                item["min_stock"] = generator.randint(1, 2)
            if generator.random() < 0.25:
                item["max_stock"] = generator.randint(2, 5)
            for site, at in item["at"].items():
                at["stock"] = [int(generator.random() < 0.2) for _ in range(oracle.count(site))]
                at["min_stock"], at["max_stock"] = int(generator.random() < 0.1), most
        for name, site in data["sites"].items():
            if any(item["at"][name].get("demand_rate") for item in data["items"].values()):
                site["systems"] = generator.randint(2, 9)
            if generator.random() < 0.25:
                site["limits"] = {generator.choice(["weight", "cost"]): generator.randint(15, 40)}
        if generator.random() < 0.3:
            self.data["limits"] = {"weight": generator.randint(25, 60)}
        if over_time:
            surge = {"start": 0.2, "end": 0.6, "factor": 2, "sites": [generator.choice(list(data["sites"]))]}
            self.data |= {
                "surges": [surge],
                "cuts": [{"start": 0.9, "end": 1.2}],
                "duration": 1.6,
                "period": 0.2,
            }
        levels = itertools.product(range(most + 1), repeat=len(oracle.places))
        self.lists = list(filter(self.allows, (dict(zip(oracle.places, one, strict=True)) for one in levels)))

    def owned(self, place):
        return self.oracle.at(*place[:2])["stock"][place[2]] * (self.ownership != "discard")

    def total(self, stock, key, site=None):
        places = (place for place in stock if site in (None, place[1:]))
        return sum(stock[place] * self.data["items"][place[0]][key] for place in places)

    def outlay(self, stock):
        return self.total({place: units - self.owned(place) for place, units in stock.items()}, "cost")

    def allows(self, stock):
        for name, item in self.data["items"].items():
            held, owned = (
                sum(of(place) for place in stock if place[0] == name) for of in (stock.get, self.owned)
            )
            if (
                not max(item.get("min_stock", 0), owned)
                <= held
                <= max(item.get("max_stock", math.inf), owned)
            ):
                return False
        for place, units in stock.items():
            if units < max(
                self.oracle.at(*place[:2])["min_stock"], self.owned(place) * (self.ownership == "keep_stock")
            ):
                return False
        limits = {place[1:]: self.data["sites"][place[1]] for place in stock} | {None: self.data}
        return all(
            self.total(stock, key, site) <= most
            for site, spec in limits.items()
            for key, most in spec.get("limits", {}).items()
        )

    def figures(self, stock):
        """Backorders, availability, fill rate and each single site's availability."""
        oracle, up, systems, backorders, filled, demand = self.oracle, {}, {}, 0, 0, 0
        for place in oracle.places:
            item, site, _ = place
            if not oracle.items[item].get("inside") and (rate := oracle.local(item, site)):
                ebo = oracle.shortage(place, stock) @ COUNTS * rate / oracle.demand(item, site)
                systems[place[1:]] = oracle.sites[site]["systems"]
                up[place[1:]] = up.get(place[1:], 1) * max(1 - ebo / systems[place[1:]], 0)
                filled += rate * (
                    stock[place] and oracle.shortage(place, stock | {place: stock[place] - 1})[0]
                )
                backorders, demand = backorders + ebo, demand + rate
        return backorders, np.average(list(up.values()), weights=list(systems.values())), filled / demand, up

    def optimize(self, **options):
        result = run(
            self.data, "optimize", **options, **{self.ownership: True} if self.ownership != "discard" else {}
        )
        held = {(row["item"], row["site"]): row["stock"] for row in result.tables["stock"]}
        names = {
            place: place[1] + f".{place[2] + 1}" * (self.oracle.count(place[1]) > 1)
            for place in self.oracle.places
        }
        return result, {place: held[place[0], name] for place, name in names.items()}


def check(problem, figures):
    """Draw a goal that some list meets, and compare the answer with the best of all lists."""
    generator = problem.random
    if not problem.lists:
        with pytest.raises(InputError):
            problem.optimize(budget=1000)
        return None
    every = [figures(stock) for stock in problem.lists]
    model = generator.choice(
        sorted(zip(every, problem.lists, strict=True), key=lambda one: one[0][0])[: len(every) // 2 + 1]
    )
    (backorders, availability, fill_rate, up), budget = model[0], problem.outlay(model[1])
    targets = {}
    for site in {site for site, _ in up}.intersection(generator.sample(list(problem.data["sites"]), 1)):
        if least := 0.999 * min(share for (name, _), share in up.items() if name == site):
            targets[site] = problem.data["sites"][site]["target"] = least
    goals = {
        "budget": budget,
        "backorders": 1.001 * backorders,
        "target": 0.999 * availability,
        "fill_rate": 0.999 * fill_rate,
    }
    name = generator.choice([name for name, level in goals.items() if level or name == "budget"])

    def meets(stock, found):
        reached = {
            "budget": -problem.outlay(stock),
            "backorders": -found[0],
            "target": found[1],
            "fill_rate": found[2],
        }
        at_sites = all(share >= targets.get(site, 0) for (site, _), share in found[3].items())
        return at_sites and reached[name] >= goals[name] * (1 if name in ("target", "fill_rate") else -1)

    def objective(stock, found):
        return found[0] if name == "budget" else problem.outlay(stock)

    result, stock = problem.optimize(**{name: goals[name]})
    assert problem.allows(stock)
    assert meets(stock, figures(stock))
    best = min(objective(*pair) for pair in zip(problem.lists, every, strict=True) if meets(*pair))
    is_proved = any("is optimal" in note for note in result.notes)
    assert is_proved == (value(result, "gap" if name == "budget" else "cost_gap") == 0)
    bound = value(result, "lower_bound") if name == "budget" else value(result, "cost_lower_bound")
    owned = problem.total(stock, "cost") - problem.outlay(stock)
    assert bound - owned * (name != "budget") <= best * (1 + 1e-6)
    found = objective(stock, figures(stock))
    assert not is_proved or found == pytest.approx(best, rel=1e-6)
    return is_proved, found == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("method", ["metric", "vari-metric", "exact"])
def test_the_constrained_optimum_equals_brute_force(method):
    problems = (Problem(f"{method} {seed}", method) for seed in range(9))
    outcomes = [check(problem, problem.figures) for problem in problems]
    assert all(is_best for _, is_best in filter(None, outcomes))
    assert outcomes.count((True, True)) >= 7


def worst_days(problem):
    """The worst of each figure over the periods, by the formula that test_dynamic.py checks."""
    formula = Case(spares(**problem.data)).formula
    sites = formula.network.sites
    singles = [(name.partition(".")[0], int(name.partition(".")[2] or 1) - 1) for name in sites.names]

    def figures(stock):
        days = formula.days(
            np.array([[stock[item, *site] for site in singles] for item in formula.network.items])
        )
        up = {site: days.site_availability[:, n].min() for n, site in enumerate(singles) if sites.systems[n]}
        return days.backorders.max(), days.availability.min(), days.fill_rate.min(), up

    return figures


def test_the_list_for_the_worst_day_equals_brute_force():
    problems = (Problem(seed, over_time=True) for seed in range(40))
    small = itertools.islice((problem for problem in problems if 10 < len(problem.lists) < 80), 3)
    assert [check(problem, worst_days(problem)) for problem in small] == [(True, True)] * 3


@pytest.mark.parametrize("cut", ["branches", "tree"])
def test_a_search_that_is_cut_short_keeps_its_promises_and_claims_no_more(cut, monkeypatch):
    if cut == "tree":
        monkeypatch.setattr(constrained, "_MOST_CASES", 8)
    else:
        monkeypatch.setattr(integer_program, "CORES", ((6, 1),))
        monkeypatch.setattr(constrained, "_PROOF_WORK", 1)
    problems = (Problem(seed) for seed in range(5))
    assert not all(outcome[0] for problem in problems if (outcome := check(problem, problem.figures)))


RADAR = {
    "sites": {"base": {"systems": 12}},
    "items": {
        "radar": {"cost": 100_000, "mtbf": 100, "at": {"base": {"repair_time": 20, "stock": 6}}},
        "radio": {"cost": 20_000, "mtbf": 80, "at": {"base": {"repair_time": 20}}},
    },
}


def test_owned_stock_is_kept_or_else_warned_of():
    kept, fresh = (run(RADAR, "optimize", budget=100_000, keep_stock=keep) for keep in (True, False))
    assert (column(kept), column(kept, "buy"), kept.warnings) == ([6, 5], [0, 5], [])
    assert (value(kept, "purchase_cost"), value(kept, "cost")) == (100_000, 700_000)
    assert "buy" not in fresh.tables["stock"][0]
    assert "--keep-stock" in fresh.warnings[0]


def test_owned_units_move_to_where_they_are_needed():
    sites = {"depot": {}, "base": {"supplier": "depot", "ship_time": 9, "systems": 5}}
    radio = {"cost": 7, "mtbf": 20, "at": {"depot": {"repair_time": 0.01, "stock": 4}}}
    result = run({"sites": sites, "items": {"radio": radio}}, "optimize", budget=7, redistribute=True)
    assert [column(result, name) for name in ("stock", "move", "buy")] == [[0, 5], [-4, 4], [0, 1]]


def test_a_fill_rate_may_leave_a_dear_item_unstocked():
    data = one_site((3.6, 40_000, 0), (1.2, 1000, 0), (12, 2000, 0))
    for item, rate in zip(data["items"].values(), (0.12, 0.12, 0.6), strict=True):
        at = item["at"]["base"]
        at |= {"demand_rate": rate, "repair_time": at["demand_rate"] / rate}
    assert column(run(data, "optimize", fill_rate=0.85)) == [0, 5, 22]


def test_protection_gives_the_poisson_quantiles_and_the_least_stock_beneath_a_depot():
    assert column(run(one_site((0.972, 1, 0), (0.0864, 9, 0)), "optimize", protection=0.95)) == [3, 1]
    generator = random.Random(4)
    for _ in range(5):
        oracle = Oracle(data := random_model(generator), "vari-metric")
        rows = run(data, "optimize", protection=0.9).tables["stock"]
        copies = [(row["item"], *row["site"].partition(".")[::2]) for row in rows]
        stock = {
            (item, site, int(copy or 1) - 1): row["stock"]
            for (item, site, copy), row in zip(copies, rows, strict=True)
        }
        for place, units in stock.items():
            assert oracle.shortage(place, stock)[0] >= 0.9
            assert not units or oracle.shortage(place, stock | {place: units - 1})[0] < 0.9


def test_a_kit_is_chosen_by_its_limits_alone():
    data = one_site((2, 5, 0), (2, 5, 0), limits={"pallets": 7})
    for item, pallets in zip(data["items"].values(), (1, 3), strict=True):
        item["attributes"] = {"pallets": pallets}
    result = run(data, "optimize")
    assert column(result) == [4, 1]
    assert result.tables["limits"] == [{"limit": "pallets", "site": "all", "used": 7, "most": 7}]


@pytest.mark.parametrize("change", [{"max_stock": 2}, {"weight": 1}])
def test_a_target_out_of_reach_is_refused_with_the_ceiling(change):
    data = one_site((2, 5, 0), **{"limits": {"weight": 2}} if "weight" in change else {})
    data["items"]["item0"] |= change
    with pytest.raises(InputError, match="fill rate of") as refusal:
        run(data, "optimize", fill_rate=0.9)
    assert float(re.findall(r"0\.\d+", str(refusal.value))[-1]) == pytest.approx(3 * math.exp(-2), abs=1e-6)


def test_a_budget_too_small_for_a_sites_target_says_what_it_would_take():
    data = one_site((2, 5, 0), sites={"base": {"systems": 1, "target": 0.9}})
    result = run(data, "optimize", budget=10)
    assert column(result) == [2]
    assert "need a budget of 20" in result.warnings[0]


def test_a_model_with_no_demand_is_an_error():
    outcome = cli(
        "spares", "evaluate", "-", stdin="model: spares\nsites: {base: {}}\nitems: {radio: {cost: 1}}"
    )
    assert (outcome.code, "no demand for any item" in outcome.err) == (2, True)


@pytest.mark.parametrize("program", ["aso", "rimair", "acim", "evaluate", "optimize", "compare"])
def test_every_program_shows_names_and_warns_of_what_it_leaves_out(program):
    data = one_site((2, 5, 1), budget=100, time_unit="day", sites={"base": {"shop_capacity": 1}})
    data["items"]["item0"] |= {"name": "Fuel pump", "part_number": "0012-A"}
    result = run(data, program)
    assert {"item": "item0", "name": "Fuel pump", "part_number": "0012-A"}.items() <= result.tables["stock"][
        0
    ].items()
    assert "Fuel pump" in result.render()
    assert "0012-A" in result.render()
    assert any("`shop_capacity`" in warning for warning in result.warnings)


def test_a_site_that_cannot_reach_its_target_is_named_with_its_own_ceiling():
    sites = {"main": {"systems": 10}, "post": {"systems": 1, "target": 0.9, "limits": {"units": 1}}}
    at = {name: {"demand_rate": 1, "repair_time": 1} for name in sites}
    with pytest.raises(InputError, match=r"at post$") as refusal:
        run({"sites": sites, "items": {"radio": {"cost": 1, "at": at}}}, "optimize", target=0.95)
    (ceiling,) = re.findall(r"0\.\d+", str(refusal.value))
    assert float(ceiling) == pytest.approx(1 - math.exp(-1), abs=1e-6)


def test_a_target_at_a_site_with_no_systems_is_warned_of():
    text = """
    model: spares
    sites: {depot: {repair_time: 1, target: 0.9}, base: {supplier: depot, ship_time: 1, systems: 2}}
    items: {radio: {cost: 1, mtbf: 9}}
    """
    assert "sites.depot.target: this has no effect" in cli("check", "-", stdin=text).err
