"""Sullivan's figures. His runs were of 25 missions, so the simulated ones can agree only statistically."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from rmtools.jit.records import column
from rmtools.tiger.simulation.runs import Simulation
from rmtools.tiger.stock import cost_of, starting_stock
from tests.tiger.models import availabilities, day, example, run, standard_errors

ASO, RIMAIR, ACIM = [5, 5, 1, 1, 7, 1, 3, 3], [4, 5, 2, 3, 5, 3, 4, 4], [5, 5, 2, 2, 6, 3, 3, 3]
# Of the separate simulations' figures, rounding included.
LONG_RUN_ERROR, PHYSICAL_ERROR = 0.0015, 0.002


def published_scores(missions):
    """For each published flight availability: its z, our mean less the long-run one, and that gap's error."""
    lines = Path(__file__).with_name("published_flight_availability.csv").read_text().splitlines()
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        model = example(f"{row['system']}.deck", **{"supply.pipeline_time": float(row["pipeline_hours"])})
        _, flown = availabilities(Simulation.of(model), list(map(int, row["stock"].split())), 0, missions)
        z = (float(row["published"]) - flown.mean()) / (flown.std() / 5)
        yield (
            z,
            flown.mean() - float(row["long_run"]),
            math.hypot(flown.std() / missions**0.5, LONG_RUN_ERROR),
        )


def test_the_forty_flight_availabilities():
    z, gaps, errors = np.array(list(published_scores(2000))).T
    assert len(z) == 40
    assert math.sqrt(np.mean(z**2)) <= 1.3
    assert max(abs(gaps) / errors) < 4


@pytest.mark.parametrize(
    ("system", "stock", "expected"),
    [
        ("series", ASO, (0.706, 0.661)),
        ("series", RIMAIR, (0.767, 0.717)),
        ("series", ACIM, (0.800, 0.747)),
        ("parallel", ASO, (0.772, 0.753)),
        ("parallel", RIMAIR, (0.899, 0.876)),
        ("parallel", ACIM, (0.887, 0.864)),
    ],
)
def test_corrected_rules_give_the_physical_model(system, stock, expected):
    simulation = Simulation.of(example(f"{system}.deck", rules="corrected"))
    for shares, figure in zip(availabilities(simulation, stock, 0, 4000), expected, strict=True):
        assert abs(shares.mean() - figure) < 4 * math.hypot(shares.std() / 4000**0.5, PHYSICAL_ERROR)


def test_unlimited_spares_give_the_computed_availabilities():
    measures = run(example("series.deck", rules="corrected", stock_policy="unlimited", runs=10000)).measures
    assert standard_errors(measures["availability"], 0.91150) < 4
    assert standard_errors(measures["flight_availability"], 0.84845) < 4
    assert measures["downtime_waiting"].value == 0
    assert math.isnan(measures["stock_cost"].value)


@pytest.mark.parametrize("rules", ["legacy", "corrected"])
@pytest.mark.parametrize(
    ("system", "availability", "life"), [("series", 0.432332, 50), ("parallel", 0.831909, 150)]
)
def test_table_2(rules, system, availability, life):
    model = example(f"validate_{system}_100.deck", rules=rules, runs=40000)
    assert standard_errors(run(model).measures["availability"], availability) < 4
    long = run(model, day=day("flight", 5000), flight_hours=5000)
    assert standard_errors(long.measures["mean_life"], life) < 4


def test_table_5_shares_of_downtime():
    published = [15.25, 5.76, 21.48, 11.39, 13.52, 15.60, 15.98, 1.02]
    simulation = Simulation.of(example("series.deck"))
    blames = (column(simulation.fly(ASO, 25 * batch, 25).positions, "blame") for batch in range(100))
    shares = np.array([100 * np.bincount(simulation.position_kinds, one) / one.sum() for one in blames])
    assert max(abs(shares.mean(axis=0) - published) / shares.std(axis=0)) < 2


def test_the_aso_row():
    model = example("series.deck", stock_policy="aso")
    assert (starting_stock(model), cost_of(model, ASO)) == (ASO, 673280)


@pytest.mark.parametrize(
    ("multiplier", "stock", "cost"),
    [
        (5e-6, [3, 3, 2, 2, 3, 2, 2, 3], 423210),
        (1e-6, [3, 4, 2, 2, 4, 3, 3, 4], 521810),
        (5e-7, [4, 4, 2, 3, 4, 3, 3, 4], 578680),
        (2.1e-7, [4, 5, 2, 3, 5, 3, 3, 4], 629850),
        (1e-7, RIMAIR, 668700),
        (3e-8, [5, 5, 2, 3, 5, 3, 4, 5], 708700),
        (1e-8, [5, 6, 2, 3, 6, 3, 4, 5], 759870),
        (1e-9, [5, 6, 2, 3, 7, 3, 4, 5], 797370),
    ],
)
def test_the_rimair_rows(multiplier, stock, cost):
    result = run(example("series.deck", stock_policy="rimair", **{"planning.multiplier": multiplier}))
    assert [row["stock"] for row in result.tables["stock"]] == stock
    assert result.measures["stock_cost"].value == cost
