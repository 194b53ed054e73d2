"""Owned stock, bounds, limits and goals on a sortie model, against every list that could be bought."""

import itertools
import re

import numpy as np
import pytest
from scipy.special import pdtrc

import rmtools
from rmtools.files.settings import changed
from rmtools.provisioning.exchange import Search
from rmtools.provisioning.trials import Trials
from rmtools.stochastic.execution import Execution
from tests.spares.oracle import column, value
from tests.support import load_text

SQUADRON = """
model: sortie
aircraft: 4
needed: 3
days: 20
runs: 200
day: [{phase: flight, duration: 4}, {phase: deck, duration: 20}]
surges: [{first_day: 6, last_day: 12, tempo: 2}]
supply: {pipeline_time: 100}
components:
  radio: {mtbf: 100, mttr: 1, cost: 3, weight: 4, stock: 1}
  radar: {mtbf: 70, mttr: 1, cost: 8, weight: 1, stock: 2}
"""
COST, WEIGHT, OWNED = np.array([[3, 8], [4, 1], [1, 2]])
LISTS = np.array(list(itertools.product(range(7), repeat=2)))


def optimize(settings=(), **options):
    model = changed(load_text(SQUADRON), dict(settings))[0]
    return rmtools.run(model, "spares optimize", jobs=1, search_runs=600, points=2, **options)


@pytest.fixture(scope="module")
def flown():
    """Every list, on missions that no search sees."""
    return Trials(load_text(SQUADRON), Execution(jobs=1)).fly(list(LISTS), 0, 1500)


def position(result):
    return LISTS.tolist().index(column(result))


@pytest.mark.parametrize(
    ("settings", "options", "allowed"),
    [
        ({}, {"budget": 14, "keep_stock": True}, (LISTS >= OWNED).all(1) & ((LISTS - OWNED) @ COST <= 14)),
        ({"limits": {"weight": 12}}, {"budget": 40}, (LISTS @ WEIGHT <= 12) & (LISTS @ COST <= 40)),
        ({"components.radio.min_stock": 5}, {"budget": 33}, (LISTS[:, 0] >= 5) & (LISTS @ COST <= 33)),
        ({"components.radar.max_stock": 1}, {"budget": 20}, (LISTS[:, 1] <= 1) & (LISTS @ COST <= 20)),
    ],
)
def test_a_budget_buys_the_best_list_that_is_allowed(settings, options, allowed, flown):
    result = optimize(settings, objective="aircraft_availability", **options)
    levels = np.array([flown.level(number, "aircraft_availability").value for number in range(len(LISTS))])
    assert allowed[position(result)]
    assert position(result) == np.argmax(levels * allowed)
    if "keep_stock" in options:
        assert column(result, "buy") == (column(result) - OWNED).tolist()
        assert value(result, "purchase_cost") == column(result, "buy") @ COST
    else:
        assert any("--keep-stock" in warning for warning in result.warnings)


def test_a_target_is_not_overshot_for_the_sake_of_one_dear_unit(flown):
    """The formula buys two radars before the dear radio, but with the radio one radar is enough."""
    levels = np.array([flown.level(number, "availability").value for number in range(len(LISTS))])
    # Two standard errors of the search's missions below what one of each achieves.
    target = levels[LISTS.tolist().index([1, 1])] - 0.012
    result = optimize({"components.radio.cost": 30}, target=target, objective="availability")
    assert value(result, "cost") == (LISTS @ [30, 8])[levels >= target].min() == 38


def test_a_surge_leaves_the_released_list_as_it_was():
    """The first release gave this list for the same call."""
    model = changed(rmtools.load("example:tiger/squadron.yaml"), {"runs": 20})[0]
    result = rmtools.run(model, "spares optimize", target=0.9, search_runs=40, points=2, jobs=1)
    assert column(result) == [1, 0, 1, 0, 0]


def test_a_list_that_the_check_finds_short_is_topped_up_or_warned_of(monkeypatch):
    """The search is made to settle for no stock, as it might by sampling error."""
    monkeypatch.setattr(Search, "first_to_reach", lambda search, target: np.zeros(2, np.int64))
    unstocked = {"components.radio.stock": 0, "components.radar.stock": 0}
    plain, topped = (optimize(unstocked, target=0.9, keep_stock=keep) for keep in (False, True))
    assert value(plain, "cost") == 0
    assert ["misses the goal of 0.9" in warning for warning in plain.warnings] == [True]
    assert value(topped, "flight_availability") >= 0.9
    assert not topped.warnings
    stock, trials = np.array(column(topped)), Trials(load_text(SQUADRON), Execution(jobs=1))
    fewer = trials.score([np.maximum(stock - unit, 0) for unit in np.eye(2, dtype=int)])
    assert min(fewer.level(number, "flight_availability").value for number in range(2)) < 0.9


def test_a_fill_rate_is_met_by_the_cheapest_list(flown):
    rates = np.array([flown.fill_rate(number).value for number in range(len(LISTS))])
    found = position(optimize(fill_rate=0.7))
    # A fill rate from the search's 600 missions has a standard error of about 0.007.
    assert rates[found] >= 0.7 - 0.02
    assert (LISTS @ COST)[found] <= (LISTS @ COST)[rates >= 0.7 + 0.02].min()


def test_a_fill_rate_beyond_the_limits_is_refused_with_the_ceiling(flown):
    with pytest.raises(rmtools.InputError, match="within the limits") as refusal:
        optimize({"limits": {"weight": 6}}, fill_rate=0.9)
    ceiling = max(flown.fill_rate(number).value for number in np.flatnonzero(LISTS @ WEIGHT <= 6))
    assert float(re.findall(r"0\.\d+", str(refusal.value))[-1]) == pytest.approx(ceiling, abs=0.02)


def test_each_component_gets_the_least_stock_that_protects_it(flown):
    stock = np.array(column(optimize(protection=0.9)))
    fewer = [stock - unit for unit in np.eye(2, dtype=int)]
    own, *others = (flown.protection(LISTS.tolist().index(one.tolist())) for one in (stock, *fewer))
    assert (own >= 0.9).all()
    assert (np.diag(others) < 0.9).all()


def test_the_stock_table_follows_the_surge():
    """Nothing comes back within the mission, so a stock of s fills the first s of a Poisson number."""
    settings = {
        "aircraft": 300,
        "runs": 2000,
        "supply.pipeline_time": {"fixed": 1000},
        "components": {"radio": {"mtbf": 8100, "mttr": 0.01, "cost": 1, "stock": 4}},
    }
    (row,) = rmtools.run(changed(load_text(SQUADRON), settings)[0], "spares evaluate").tables["stock"]
    demands = 300 * 4 * (20 + 7) / 8100
    # The standard error is 0.005. Without the surge the fill rate would be 0.90.
    assert row["fill_rate"] == pytest.approx(pdtrc(np.arange(4), demands).sum() / demands, abs=0.02)
