import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rmtools
from rmtools.conversion import write_deck
from rmtools.files.errors import InputError
from rmtools.files.settings import changed
from tests.spares import published
from tests.spares.oracle import Oracle, column, one_site, random_model, run, spares, value
from tests.support import EXAMPLES, cli, load_text

FITTED = {"operating_factor": 0.8, "downtime_factor": 1.83}


def study_rows(path, **options):
    """For each of the study's 14 runs, whether the list is the published one; then the 6 forecasts."""
    model = rmtools.load(EXAMPLES / path)
    runs = [(17.5, budget, stock) for budget, stock in published.ACIM.items()]
    runs += [(days, published.MSRT_BUDGET, stock) for days, (_, stock) in published.MSRT.items()]
    same, forecasts = [], []
    for days, budget, stock in runs:
        if model.model == "spares":
            times = {"acim.navy_response_time": days}
        else:
            keys = ("shop_time", "resupply_time")
            times = {f"components.{name}.{key}": 24 * days for name in model.components for key in keys}
        result = rmtools.run(changed(model, times)[0], "spares acim", budget=budget, **options)
        same.append(column(result) == stock)
        forecasts.append(value(result, "availability"))
    return same, forecasts[-6:]


@pytest.mark.parametrize("path", ["spares/e2c.deck", "tiger/series.deck"])
def test_nine_published_rows_as_stated(path):
    assert sum(study_rows(path)[0]) == 9


@pytest.mark.parametrize(
    ("path", "options"),
    [("spares/e2c.deck", FITTED), ("spares/e2c_fitted.deck", {}), ("tiger/series.deck", FITTED)],
)
def test_every_published_row_and_forecast_with_the_fitted_constants(path, options):
    same, forecasts = study_rows(path, **options)
    assert all(same)
    assert forecasts == pytest.approx([forecast for forecast, _ in published.MSRT.values()], abs=0.001)


def plain_marginal_analysis(oracle, budget):
    """Try every purchase on the whole model at each step."""
    stock, spent = dict.fromkeys(oracle.places, 0), 0

    def after(item, site):
        return {place: units + (place[:2] == (item, site)) for place, units in stock.items()}

    def cost(item, site):
        return oracle.items[item]["cost"] * oracle.count(site)

    while spent < budget:
        now = oracle.backorders(stock)
        choices = dict.fromkeys(place[:2] for place in stock)
        best = max(choices, key=lambda choice: (now - oracle.backorders(after(*choice))) / cost(*choice))
        stock, spent = after(*best), spent + cost(*best)
    return spent, oracle.backorders(stock)


def test_the_recursion_is_marginal_analysis_on_any_tree():
    generator = random.Random(1)
    for _ in range(30):
        data, budget = random_model(generator), generator.randint(0, 90)
        result = run(data, "acim", budget=budget)
        expected = plain_marginal_analysis(Oracle(data, "metric"), budget)
        assert (value(result, "cost"), value(result, "backorders")) == pytest.approx(expected, rel=1e-8)


def test_the_forecast_is_equation_g():
    data = one_site((2, 1, 0), sites={"base": {"systems": 4}}, acim={"mttr": 0.1, "downtime_factor": 3})
    assert value(run(data, "acim", budget=0), "availability") == pytest.approx(1 / (1 + 3 * 0.5 * (0.1 + 1)))


def test_legacy_rules_charge_every_repair_with_the_parts_delay():
    data = one_site((2, 1, 0))
    data["items"]["card"] = {"cost": 1, "inside": "item0", "share": 0.25, "at": {"base": {"repair_time": 3}}}
    mended, original = (run(data | {"rules": rules}, "acim", budget=0) for rules in ("corrected", "legacy"))
    assert value(mended, "backorders") == pytest.approx(2 * (1 + 0.25 * 3))
    assert value(original, "backorders") == pytest.approx(2 * (1 + 3))
    assert not mended.warnings
    assert "acim_every_repair_waits" in original.warnings[0]


def test_a_target_stops_at_the_first_step_past_it_and_replaces_the_records_budget():
    curve = cli("spares", "acim", EXAMPLES / "spares/e2c.deck", "--target", 0.9, "-f", "json").json["tables"][
        "curve"
    ]
    assert curve[-2]["availability"] < 0.9 <= curve[-1]["availability"]


def test_a_site_may_have_its_own_target():
    data = one_site((1, 1, 0), sites={"base": {}, "outpost": {"target": 0.99}}, target=0.5)
    data["items"]["item0"]["at"]["outpost"] = {"demand_rate": 1, "repair_time": 1}
    # One unit leaves 0.368 backorders, three leave 0.023 and four 0.004.
    assert column(run(data, "acim")) == [4, 4]
    assert sum(column(run(data, "acim", target=0.7))) == 2


def test_a_target_beyond_reach_is_reported():
    result = run(one_site((1, 1, 0), acim={"mttr": 0.25}), "acim", target=0.9)
    assert value(result, "availability") == pytest.approx(0.8)
    assert "stops short of its goal" in result.warnings[0]


def test_the_report_controls_choose_the_lines():
    def units(*settings):
        options = [word for setting in settings for word in ("--set", f"acim.{setting}")]
        report = cli("spares", "acim", EXAMPLES / "spares/e2c.deck", *options).out.split("\f")[0]
        return [int(line.split()[0]) for line in report.splitlines()[3:]]

    assert units("report_units=5") == [0, 5, 10, 15, 18]
    assert units("report_units=null", "report_cost=200000") == [0, 11, 18]
    assert units("report_units=null", "report_availability=0.25") == [0, 16, 18]


THREE_ECHELONS = """\
A TEST                                                        10. 30. 200 50 .10
L DEPOT          1 D X X
L SHOP           2 I X X   5.   4.   2
L SHIP           3 O X               4   3
I          1 RADAR
I          2 RECEIVER                     1R     2  9000.00  OG 18.2500
I          3 CARD                         1R     1   500.00  OD 18.2500
I          2 FUSE                         9N     1     5.00  OZ 36.5000
"""


def test_records_of_three_echelons_follow_the_repair_codes():
    result = rmtools.run(load_text(THREE_ECHELONS), "spares acim", budget=0)
    depot = 0.9 * 50 + 0.1 * 200
    receivers, fuses = 0.1 * (10 + 4 + 5 + depot), 0.1 * (30 + 5 + 200)
    assert value(result, "backorders") == pytest.approx(12 * (receivers + fuses))


@st.composite
def record_models(draw):
    times = st.integers(1, 99).map(float)
    sites, items = {}, {}
    for number in range(draw(st.integers(1, 3))):
        sites[f"SITE {number}"] = {
            "supplier": f"SITE {number - 1}" if number else None,
            "count": 2**number,
            "echelon": draw(st.sampled_from(["organizational", "intermediate", "depot"])),
            "repairs": draw(st.booleans()),
            "holds_stock": draw(st.booleans()),
            "ship_time": draw(st.none() | times),
            "repair_time": draw(times),
            "systems": draw(st.integers(1, 99)),
            "operating_factor": draw(st.sampled_from([1, 0.75])),
            "target": draw(st.sampled_from([None, 0.95])),
        }
    for number in range(draw(st.integers(1, 4))):
        items[f"PART #{number + 1}" if number else "PART"] = {
            "inside": draw(st.sampled_from([None, *list(items)[-1:]])),
            "cost": draw(st.integers(1, 999_999)) / 100,
            "quantity": draw(st.integers(1, 3)),
            "replacements_per_year": draw(st.integers(1, 40)) / 8,
            "repair_level": draw(st.sampled_from(["organizational", "intermediate", "depot", "discard"])),
            "cognizance": draw(st.sampled_from(["", "1R", "9N"])),
            "part_number": draw(st.sampled_from(["", "01-234"])),
            "holds_stock": draw(st.booleans()),
        }
    acim = {name: draw(times) for name in ("navy_response_time", "dla_response_time", "procurement_time")}
    acim |= {
        "downtime_factor": draw(st.sampled_from([1, 2])),
        "report_cost": draw(st.sampled_from([None, 2500])),
    }
    budget = draw(st.none() | st.integers(0, 999_999))
    return spares(rules="legacy", time_unit="day", sites=sites, items=items, acim=acim, budget=budget)


@settings(max_examples=40)
@given(record_models())
def test_records_keep_a_model(model):
    assert load_text(write_deck(model)) == model


def test_records_refuse_what_they_cannot_hold():
    with pytest.raises(InputError, match="cannot hold `at`"):
        write_deck(rmtools.load(EXAMPLES / "spares/five_bases.yaml"))
    with pytest.raises(InputError, match="essentiality"):
        write_deck(changed(load_text(THREE_ECHELONS), {"items.FUSE.essentiality": 2})[0])


@pytest.mark.parametrize("line", [2, 4])
def test_a_repeated_record_draws_a_warning(line):
    records = (EXAMPLES / "spares/e2c.deck").read_text().splitlines()
    records.insert(line, records[line - 1])
    outcome = cli("check", "-", stdin="\n".join(records))
    assert outcome.code == 0
    assert f"line {line + 1}: this record repeats the last" in outcome.err
