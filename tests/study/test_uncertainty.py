"""Uncertain inputs, against the closed form of one unit: its reliability is exp(-t / MTBF)."""

import math

import numpy as np
import pytest
from scipy import stats

import rmtools
from rmtools.stochastic.laws import Law
from rmtools.stochastic.quantiles import quantiles
from tests.support import cli, load_text

STUDY = """
model: study
program: gemjr
measures: [reliability]
base:
  model: system
  components: {pump: {mtbf: 1000}, valve: {failure_rate: 1e-4}}
  phases: [{duration: 100, diagram: {series: [pump, valve]}}]
"""
PUMP = "  pump: {set: components.pump.mtbf, %s}\n"
LOGNORMAL = "law: {lognormal: {mean: 1000, sd: 500}}"
SIGMA = math.sqrt(math.log(1.25))
MTBF = stats.lognorm(SIGMA, scale=1000 * math.exp(-(SIGMA**2) / 2))
DESIGNS = "  design: {levels: {A: {}, B: {components.valve.failure_rate: 2e-4}}}\n"


def study(factors, more="", **options):
    return rmtools.run(load_text(f"{STUDY}factors:\n{factors}{more}"), jobs=1, **options)


def draws(count):
    return f"design: {{latin_hypercube: {{cases: {count}}}}}\n"


def reliability(mtbf):
    return math.exp(-100 / mtbf - 0.01)


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        ({"weibull": {"scale": 9, "shape": 0.7}}, stats.weibull_min(0.7, scale=9)),
        ({"uniform": {"low": 2, "high": 3}}, stats.uniform(2, 1)),
        ({"gamma": {"shape": 3, "scale": 1e-7}}, stats.gamma(3, scale=1e-7)),
    ],
)
def test_quantiles_invert_a_law(law, peer):
    shares = [1e-6, 0.3, 0.999]
    assert quantiles(Law.model_validate(law), shares) == pytest.approx(peer.ppf(shares), rel=1e-9)


def test_percentiles_chances_and_swings_follow_the_law():
    result = study(PUMP % LOGNORMAL, "targets: {goal: {measure: reliability, at_least: 0.85}}")
    assert result.runs == 200
    for rank in (10, 50, 90):
        # A draw lies anywhere in its stratum, which is half a percentile wide.
        low, high = (reliability(MTBF.ppf(rank / 100 + side)) for side in (-0.005, 0.005))
        assert low < result.measures[f"p{rank}_reliability"].value < high
    chance = MTBF.sf(100 / (-math.log(0.85) - 0.01))
    assert result.measures["goal_chance"].value == pytest.approx(chance, abs=0.005)
    (swing,) = result.tables["tornado"]
    ends = [reliability(MTBF.ppf(share)) for share in (0.1, 0.9)]
    assert [swing["at_p10"], swing["at_p90"]] == pytest.approx(ends, abs=0.002)
    assert {"tornado_reliability", "distribution_reliability"} <= result.figures().keys()


@pytest.mark.parametrize("failures", [0, 3])
def test_a_record_gives_the_jeffreys_posterior_as_a_rate_or_an_mtbf(failures):
    record = f"record: {{failures: {failures}, hours: 5000}}"
    result = study(PUMP % record + f"  valve: {{set: components.valve.failure_rate, {record}}}\n", draws(20))
    posterior = stats.chi2(2 * failures + 1, scale=1 / 10_000)
    for rates in (
        [1 / row["pump"] for row in result.tables["runs"]],
        [r["valve"] for r in result.tables["runs"]],
    ):
        assert np.floor(20 * posterior.cdf(sorted(rates))).tolist() == list(range(20))


@pytest.mark.parametrize("pump", [LOGNORMAL, "range: [500, 2000]"])
def test_alternatives_share_their_draws(pump):
    result = study(DESIGNS + PUMP % pump, draws(30))
    runs = result.tables["runs"]
    a, b = (sorted((r["pump"], r["reliability"]) for r in runs if r["design"] == name) for name in "AB")
    assert [level for level, _ in a] == [level for level, _ in b]
    expected = np.mean([value for _, value in a]) * math.expm1(-0.01)
    (effect,) = (row for row in result.tables["effects_reliability"] if row["term"] == "design")
    (gap,) = result.tables["alternatives"]
    assert [effect["effect"], gap["difference"]] == pytest.approx([expected] * 2)
    assert effect["effect_low"] < expected < effect["effect_high"] < 0
    assert gap["chance_higher"] == 0


def test_crossing_keeps_the_plain_hypercube_as_its_first_cases():
    factors = DESIGNS + PUMP % "range: [500, 2000]"
    plain = study(factors.replace("{levels", "{crossed: false, levels"), draws(10)).tables["runs"]
    assert study(factors, draws(10)).tables["runs"][:10] == plain


def test_the_interval_of_a_sampled_effect_covers_it():
    factors = DESIGNS.replace("{levels", "{crossed: false, levels") + PUMP % "range: [100, 2000], log: true"
    levels = np.geomspace(100, 2000, 10_001)
    truth = np.mean(np.exp(-100 / levels - 0.01)) * math.expm1(-0.01)
    covered = 0
    for seed in range(12):
        effects = study(factors, draws(16), seed=seed).tables["effects_reliability"]
        covered += any(
            row["effect_low"] < truth < row["effect_high"] for row in effects if row["levels"] == "A to B"
        )
    # Fewer than 10 of 12 would happen to a 95% interval 2 times in 100.
    assert covered >= 10


def test_each_draw_has_its_own_seed_which_the_alternatives_share():
    text = STUDY.replace("gemjr", "sim3") + f"runs: 20\nfactors:\n{DESIGNS}{PUMP % LOGNORMAL}{draws(8)}"
    result = rmtools.run(load_text(text), jobs=1)
    seeds = [row["seed"] for row in result.tables["runs"]]
    assert seeds[:8] == seeds[8:]
    assert len(set(seeds)) == 8
    assert any("raise --runs" in warning for warning in result.warnings)


def test_levels_with_units_are_numbers_in_the_unit_of_the_first():
    result = study(PUMP % "levels: [50 days, 2400 h, 1 year]")
    assert [row["pump"] for row in result.tables["cases"]] == [50, 100, 365]
    assert result.tables["cases"][0]["reliability"] == pytest.approx(reliability(1200))
    assert "pump (days)" in result.render()
    assert result.figure_data()["reliability_by_pump"].x_label == "pump (days)"


def test_a_law_may_have_units():
    runs = study(PUMP % "law: {uniform: {low: 50 days, high: 1224 h}}", draws(4)).tables["runs"]
    assert all(row["reliability"] == pytest.approx(reliability(24 * row["pump"])) for row in runs)
    assert all(50 < row["pump"] < 51 for row in runs)


def test_an_effect_that_is_only_rounding_is_0_and_keeps_its_place():
    factors = "".join(f"  components.{key}: [400, 800]\n" for key in ("pump.mtbf", "pump.mttr", "valve.mttr"))
    effects = study(factors, "design: factorial").tables["effects_reliability"]
    assert [row["effect"] for row in effects[1:]] == [0] * 5
    assert [row["term"] for row in effects[1:3]] == ["components.pump.mttr", "components.valve.mttr"]


@pytest.mark.parametrize(
    ("factor", "more", "message"),
    [
        (f"{LOGNORMAL}, range: [1, 2]", "", "give range or law, not both"),
        (LOGNORMAL, "design: factorial", "a factor that is drawn needs"),
        ("levels: [1, 2], crossed: true", "", "only where some factor is sampled"),
        ("record: {failures: 1, hours: 9}, times: 2", "", "use it with `set` alone"),
        ("levels: [3 days, 120 FIT]", "", "both times and rates"),
        ("range: [3 days, 900]", "", "give each of these values a unit"),
    ],
)
def test_mistakes_are_named(factor, more, message):
    outcome = cli("study", "-", stdin=f"{STUDY}factors:\n{PUMP % factor}{more}")
    assert outcome.code == 2
    assert message in outcome.err


def design_study(folder, factors, more=""):
    design = "model: system\ncomponents: {%s: {mtbf: %d}, valve: {mtbf: 5000}}\nphases: [{duration: 100}]\n"
    (folder / "a.yaml").write_text(design % ("pump", 1000))
    (folder / "b.yaml").write_text(design % ("fan", 500))
    head = "model: study\nprogram: gemjr\nmeasures: [reliability]\n"
    (folder / "study.yaml").write_text(f"{head}{more}factors:\n{factors}")
    return rmtools.run(folder / "study.yaml", jobs=1)


@pytest.mark.parametrize("levels", ["[a.yaml, b.yaml]", "{a: a.yaml, b: b.yaml}"])
def test_files_are_designs_and_an_input_moves_only_those_that_have_it(tmp_path, levels):
    factors = f"{PUMP % LOGNORMAL}  design: {{levels: {levels}}}\n"
    result = design_study(tmp_path, factors, f"set: {{components.valve.mtbf: 1e4}}\n{draws(20)}")
    for row in result.tables["runs"]:
        assert row["reliability"] == pytest.approx(reliability(row["pump"] if row["design"] == "a" else 500))
    assert [(row["design"], row["input"]) for row in result.tables["tornado"]] == [("a", "pump")]


def test_an_input_that_no_design_has_is_refused(tmp_path):
    factors = f"  design: {{levels: [a.yaml, b.yaml]}}\n{PUMP % LOGNORMAL}".replace(".pump.", ".pmp.")
    with pytest.raises(rmtools.InputError, match="no design has 'pmp' among its components; did you mean"):
        design_study(tmp_path, factors)


def test_a_swing_has_an_interval_that_holds_0_for_an_input_without_effect():
    idle = "  repair: {set: components.valve.mttr, law: {uniform: {low: 1, high: 9}}}\n"
    tornadoes = [study(PUMP % LOGNORMAL + idle, draws(30), seed=seed).tables["tornado"] for seed in range(20)]
    assert all(pump["input"] == "pump" and pump["swing_low"] > 0 for pump, _ in tornadoes)
    # Of 20 intervals that each hold 95% of the time, five or more miss with a chance of 0.003.
    assert sum(repair["swing_low"] <= 0 <= repair["swing_high"] for _, repair in tornadoes) >= 16
