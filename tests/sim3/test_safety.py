"""Safety functions: PFDavg against quadrature and IEC 61508-6, imperfect tests, and the sawtooth."""

import math

import pytest
from scipy import integrate

from rmtools.system.safety import sil_band
from tests.sim3.helpers import assert_near, cell, simulate


def simplified_formula(need, count, rate, coverage, beta, beta_detected, interval, repair):
    """The reliability block diagram formulas of IEC 61508-6, annex B, with MRT equal to MTTR."""
    undetected, detected = rate * (1 - coverage), rate * coverage
    channel, group = ((1 - coverage) * interval / parts + repair for parts in (2, 3))
    if count == 1:
        return rate * channel
    independent = (1 - beta_detected) * detected + (1 - beta) * undetected
    common = beta_detected * detected * repair + beta * undetected * (interval / 2 + repair)
    return {(1, 2): 2, (2, 3): 6}[need, count] * independent**2 * channel * group + common


@pytest.mark.parametrize(("need", "count"), [(1, 1), (1, 2), (2, 3)])
@pytest.mark.parametrize("coverage", [0, 0.6])
def test_pfd_agrees_with_the_simplified_formulas(need, count, coverage):
    common = ", common_cause: {beta: 0.1, beta_detected: 0.05}" * (count > 1)
    result = simulate(
        f"""
        components:
          c:
            {{count: {count}, failure_rate: 2.5e-6, mttr: 8, detected: {coverage},
             inspection: {{interval: 8760}}{common}}}
        phases: [{{duration: {8760 * 500}, diagram: {{need: {need}, of: [c]}}}}]
        """,
        runs=40_000,
    )
    # The standard error is at most 0.8%, and the formulas leave out terms of about 1%.
    expected = simplified_formula(need, count, 2.5e-6, coverage, 0.1, 0.05, 8760, 8)
    assert result.measures["PFDavg"].value == pytest.approx(expected, rel=0.03)
    assert result.measures["SIL"].value == math.floor(-math.log10(expected))


def test_the_formulas_are_too_high_where_failures_between_tests_are_likely():
    result = simulate("""
        components:
          c: {count: 2, failure_rate: 0.5, mttr: 0, inspection: {interval: 1}, common_cause: {beta: 0.1}}
        phases: [{duration: 3, diagram: {parallel: [c]}}]
    """)
    exact = integrate.quad(lambda t: 1 - math.exp(-0.05 * t) * (1 - math.expm1(-0.45 * t) ** 2), 0, 1)[0]
    assert_near(result.measures["PFDavg"], exact)
    assert result.measures["PFDavg"].high < simplified_formula(1, 2, 0.5, 0, 0.1, 0.1, 1, 0)


def test_staggered_tests():
    result = simulate("""
        components: {c: {count: 2, failure_rate: 0.5, mttr: 0, inspection: {interval: 1, stagger: true}}}
        phases: [{duration: 0.5, diagram: &pair {parallel: [c]}}, {duration: 4, diagram: *pair}]
    """)
    exact = 2 * integrate.quad(lambda t: math.expm1(-0.5 * t) * math.expm1(-0.5 * (t + 0.5)), 0, 0.5)[0]
    assert_near(cell(result.tables["phases"][1], "mean_availability"), 1 - exact)


def test_what_a_test_misses_stays_until_the_unit_is_made_new():
    result = simulate("""
        components:
          c: {failure_rate: 0.5, mttr: 0, inspection: {interval: 1, coverage: 0.8}, preventive: {every: 4}}
        phases: [{duration: 3.5}, {duration: 1}]
    """)
    sound = 1 - 0.2 * -math.expm1(-0.5)
    before, after = (cell(row, "availability") for row in result.tables["phases"])
    assert_near(before, sound**3 * math.exp(-0.25))
    assert_near(after, math.exp(-0.25))


@pytest.mark.parametrize(("pfd", "band"), [(0.1, 0), (0.099, 1), (1e-3, 2), (9.9e-4, 3), (5e-5, 4), (0, 4)])
def test_the_bands(pfd, band):
    assert sil_band(pfd) == band


def test_the_sawtooth_drops_at_each_test():
    result = simulate(
        """
        components: {c: {failure_rate: 0.4, mttr: 0, inspection: {interval: 0.73}}}
        phases: [{duration: 87.6}]
    """,
        runs=10_000,
    )
    teeth = result.tables["sawtooth"]
    assert [row["time"] for row in teeth] == pytest.approx([0.73 * (1 + n // 2) for n in range(238)])
    assert {row["availability"] for row in teeth[1::2]} == {1}
    assert [row["availability"] for row in teeth[::2]] == pytest.approx([math.exp(-0.292)] * 119, abs=0.02)
    (series,) = result.drawn_figures()["availability"].series
    assert len(series.x) == len(teeth) + len(result.tables["curve"])


def test_too_many_tests_are_drawn_only_as_far_as_the_first():
    text = "components: {c: {mtbf: 9, mttr: 0.1, inspection: {interval: 1}}}\nphases: [{duration: 1000}]"
    figures = simulate(text, runs=20).drawn_figures()
    assert 24 < figures["sawtooth"].series[0].x[-1] <= 25
    assert len(figures["availability"].series[0].x) == 101


@pytest.mark.parametrize(
    ("more", "headlines"),
    [
        ("", ["PFDavg", "SIL"]),
        (", a: {mtbf: 90, mttr: 1}, b: {mtbf: 90, mttr: 1}", ["reliability", "mean_availability"]),
        ("}\ndemand: 1\ncosts: {outage: 1", ["production_availability", "cost", "mean_availability"]),
    ],
    ids=["safety function", "mostly untested", "plant"],
)
def test_the_summary_leads_with_the_models_question(more, headlines):
    tested = "c: {mtbf: 90, mttr: 1, inspection: {interval: 2}}"
    result = simulate(f"phases: [{{duration: 9}}]\ncomponents: {{{tested}{more}}}", runs=50)
    assert list(result.shown_measures()[0]) == headlines
    assert "PFDavg" in result.measures
