"""Time-dependent pipelines, against Palm's theorem by quadrature and against the steady state."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import quad

from rmtools.spares.flows import build_network
from rmtools.spares.formulas.dynamic import evaluate_over_time
from rmtools.spares.formulas.evaluation import evaluate
from tests.spares.oracle import COUNTS, negative_binomial, poisson, random_model, spares, thinning


def follow(data, stock, method="vari-metric"):
    model = spares(**data)
    return evaluate_over_time(model, build_network(model).one_by_one, np.array(stock), method)


def at_ends(history, name="backorders"):
    return getattr(history, name)[history.dynamics.ends]


def ebo(law, stock):
    return law @ np.maximum(COUNTS - stock, 0)


SURVIVALS = [
    (6.5, lambda age: age < 6.5),
    ({"exponential": {"mean": 6}}, lambda age: math.exp(-age / 6)),
    ({"weibull": {"scale": 7, "shape": 0.8}}, lambda age: math.exp(-((age / 7) ** 0.8))),
]


@pytest.mark.parametrize("start", ["steady", "full"])
@pytest.mark.parametrize(("law", "survival"), SURVIVALS)
def test_one_site_follows_palms_theorem(law, survival, start):
    data = {
        "sites": {"base": {"systems": 10}},
        "items": {"radio": {"cost": 1, "mtbf": 20, "at": {"base": {"repair_time": law}}}},
        "surges": [{"start": 10.3, "end": 20, "factor": 3}],
        "duration": 40,
        "start": start,
    }
    history = follow(data, [[4]])
    for day in (1, 11, 15, 20, 24, 40):
        pieces = [(-900, 0, 0.5 * (start == "steady")), (0, 10.3, 0.5), (10.3, 20, 1.5), (20, 40, 0.5)]
        mean = sum(
            rate * quad(survival, max(day - high, 0), day - low, points=[6.5, 50], limit=200)[0]
            for low, high, rate in pieces
            if low < day
        )
        assert at_ends(history)[day - 1] == pytest.approx(ebo(poisson(mean), 4), rel=1e-6)
        assert at_ends(history, "fill_rate")[day - 1] == pytest.approx(poisson(mean)[:4].sum(), rel=1e-6)


@pytest.mark.parametrize("method", ["metric", "vari-metric"])
def test_a_surge_that_changes_nothing_gives_the_steady_state(method):
    generator = random.Random(2)
    for _ in range(8):
        data = random_model(generator) | {"surges": [{"start": 1, "factor": 1}], "duration": 3}
        network = build_network(spares(**data)).one_by_one
        stock = np.array([[generator.randint(0, 2) for _ in row] for row in network.demand])
        steady, history = evaluate(network, stock, method), follow(data, stock, method)
        assert history.backorders == pytest.approx(steady.backorders)
        assert history.availability == pytest.approx(steady.availability)
        assert history.mean.pipeline_variance == pytest.approx(steady.pipeline_variance)


TWO_ECHELONS = {
    "sites": {"depot": {}, "base": {"count": 2, "supplier": "depot", "ship_time": 4, "systems": 10}},
    "items": {"radio": {"cost": 1, "mtbf": 50, "at": {"depot": {"repair_time": 10}}}},
    "duration": 60,
}


def test_a_base_feels_the_depots_backorders_one_shipping_time_later():
    """With fixed times the exact law is a convolution, and VARI-METRIC has its first two moments."""

    def demands(start, end):
        return 0.2 * (end - start + 2 * max(min(end, 30) - max(start, 20), 0))

    history = follow(TWO_ECHELONS | {"surges": [{"start": 20, "end": 30, "factor": 3}]}, [[6, 2, 2]])
    for day in (22, 27, 33, 38, 50):
        depot = np.bincount(np.maximum(COUNTS - 6, 0), poisson(2 * demands(day - 14, day - 4)), len(COUNTS))
        law = np.convolve(poisson(demands(day - 4, day)), depot @ thinning(0.5))[: len(COUNTS)]
        fitted = negative_binomial(mean := law @ COUNTS, law @ (COUNTS - mean) ** 2)
        assert at_ends(history)[day - 1] == pytest.approx(2 * ebo(fitted, 2), rel=1e-6)


def test_a_cut_holds_back_every_order_until_its_end():
    history = follow(TWO_ECHELONS | {"cuts": [{"start": 20, "end": 35}]}, [[60, 2, 2]])
    expected = [2 * ebo(poisson(0.2 * days), 2) for days in (4, 5, 19, 4)]
    assert at_ends(history)[[19, 20, 34, 35]] == pytest.approx(expected)


def test_a_random_shipping_time_spreads_the_depots_backorders():
    """With no stock, the base lacks every unit whose repair and shipping have not both ended."""
    base = TWO_ECHELONS["sites"]["base"] | {"ship_time": {"exponential": {"mean": 4}}}
    history = follow(TWO_ECHELONS | {"sites": {"depot": {}, "base": base}, "start": "full"}, [[0, 0, 0]])
    days = np.arange(1, 61)
    expected = 0.4 * (np.minimum(days, 10) - 4 * np.expm1(-np.maximum(days - 10, 0) / 4))
    assert at_ends(history) == pytest.approx(expected, rel=1e-3)
