"""ASO and RIMAIR on single parts, against the rules of chapters III and IV."""

import itertools
import math

import pytest
from scipy.special import pdtr

from rmtools.files.errors import InputError
from rmtools.spares.retail import aso, rimair
from rmtools.spares.retail.part import RetailPart, protecting_stock, protection


def legacy(_):
    return True


def corrected(_):
    return False


def part(shop=0.0, losses=0.0, cost=1000.0, days=9.0, **more):
    """With this mean number in the shop, and so many losses a quarter."""
    demand = shop * 90 / days + losses
    share = losses / demand if demand else 0.0
    return RetailPart(
        name="part",
        cost=cost,
        demand=demand,
        attrition_share=share,
        repair_days=days,
        resupply_days=30,
        **more,
    )


@pytest.mark.parametrize("mean", [1e-6, 0.3, 7, 800, 1e4])
def test_poisson_sums_match_the_incomplete_gamma_function(mean):
    stock = protecting_stock(0.99, mean)
    assert protection(stock, mean) == pytest.approx(pdtr(stock, mean), abs=1e-10)
    assert pdtr(stock, mean) >= 0.99 > (pdtr(stock - 1, mean) if stock else 0)


@pytest.mark.parametrize(
    ("one", "pool", "attrition", "rule"),
    [
        (part(shop=0.10), 0, 0, "none: under 1 loss in 9 months"),
        (part(shop=0.11), 1, 0, "pool only: under 1 loss a quarter"),
        (part(shop=1, losses=0.99), 2, 0, "pool only: under 1 loss a quarter"),
        (part(shop=1, losses=2.6), 2, 3, "pool and attrition"),
        (part(losses=0.35, cost=4999), 0, 1, "attrition, low cost"),
        (part(losses=0.35, cost=5000), 0, 0, "none: under 1 loss in 6 months"),
        (part(losses=0.5, cost=5000), 0, 1, "attrition, high cost"),
    ],
)
def test_aso_follows_the_manual(one, pool, attrition, rule):
    allowance = aso.allowance(one, corrected)
    assert (allowance.pool, allowance.attrition, allowance.rule) == (pool, attrition, rule)


def test_aso_faults():
    # exp(-0.11) is 0.8958: enough for the program, and not for the manual.
    assert aso.stock([part(shop=0.11)], legacy) == [0]
    assert aso.stock([part(shop=100)], legacy) == [int(100 + 12.817 + 0.5)]
    slow = part(shop=4, days=40)
    assert aso.allowance(slow, legacy).pool_pipeline == pytest.approx(4)
    assert aso.allowance(slow, corrected).pool_pipeline == pytest.approx(2)


def test_rimair_limits_follow_equations_3_to_5():
    limits = rimair.limits(part(shop=2, losses=6, cost=100), corrected, resupply_delay_days=15)
    order = math.sqrt(559 * 24 / 100)
    assert (limits.pipeline, limits.operating_level) == pytest.approx((2 + 6 * 45 / 90, order))
    assert limits.minimum == round(11 + order)
    assert limits.maximum == next(n for n in range(99) if pdtr(n, 11) >= 0.99) + int(order)
    assert rimair.limits(part(shop=2, losses=6), legacy).pipeline == pytest.approx(2)


def test_rimair_list_fills_the_most_essential_demands_for_its_cost():
    parts = [part(3, 0.2, 9000), part(2, 0.1, 4000, essentiality=5), part(4, 0.3, 7000)]
    limits = [rimair.limits(one, corrected) for one in parts]

    def filled(stock):
        pairs = zip(limits, stock, strict=True)
        return sum(one.part.essentiality * one.part.demand * pdtr(n - 1, one.pipeline) for one, n in pairs)

    def cost(stock):
        return sum(one.cost * n for one, n in zip(parts, stock, strict=True))

    lists = list(itertools.product(*(range(one.minimum, one.maximum + 1) for one in limits)))
    for budget in range(cost(lists[0]), cost(lists[-1]) + 9000, 9000):
        stock = rimair.stock(limits, rimair.multipliers_for_budget(limits, budget).middle)
        assert cost(stock) <= budget
        assert filled(stock) == pytest.approx(max(filled(one) for one in lists if cost(one) <= cost(stock)))


def test_net_effectiveness_counts_only_stocked_parts():
    limits = [rimair.limits(one, corrected) for one in (part(shop=1), part(shop=0.1))]
    assert rimair.effectiveness(limits, [2, 0]) == pytest.approx((2 / math.e * 10 / 11, 2 / math.e))


def test_a_runaway_demand_is_refused():
    with pytest.raises(InputError, match="over the limit"):
        part(shop=1e300)
