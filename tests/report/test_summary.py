"""What a reader is shown first, and what stderr adds to it."""

import math
import sys

import pytest

import rmtools
from rmtools.cli.request import Request
from rmtools.report.contents import table
from rmtools.report.figures import Chart, Series, legible
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.stochastic.estimates import Measure
from tests.support import EXAMPLES, cli, load_text

TRIPLEX = """
model: system
components: {computer: {count: 3, failure_rate: 1e-4}}
phases: [{duration: 10, diagram: {parallel: [computer]}}]
"""
UNRELIABILITY = (-math.expm1(-1e-3)) ** 3


def test_the_headlines_lead_under_their_labels():
    measures = {name: Measure(number) for number, name in enumerate("abcde")} | {"f": Measure(math.nan)}
    wording = Wording(headlines=("f", "d", "b"), labels={"d": "the answer"})
    _, leading, others = Result(program="x", measures=measures, wording=wording).render().split("\n\n")
    assert leading.split() == ["the", "answer", "3", "b", "1"]
    assert others.split()[::2] == ["a", "c", "e"]


def test_a_program_chooses_digits_whole_numbers_and_one_tables_headings():
    wording = Wording(columns={"phases.up": "up at the end"}, whole={"SIL"}, digits=3)
    text = Result(
        program="x",
        measures={"SIL": Measure(4, 3, 4), "third": Measure(1 / 3)},
        tables={"phases": [{"up": 2 / 3}], "curve": [{"up": 0.5}]},
        summary_tables=["phases", "curve"],
        wording=wording,
    ).render()
    assert " ".join(text.split()).endswith("SIL 4 3 to 4 third 0.333 Phases up at the end 0.667 Curve up 0.5")


def test_a_wide_table_fits_the_screen_and_loses_no_column():
    row = {"phase": 1} | {f"a_long_heading_{n}": Measure(0.5 + n, 0.4 + n, 0.6 + n) for n in range(9)}
    text = Result(program="x", tables={"phases": table([row])}, main_table="phases").render()
    assert max(map(len, text.splitlines())) <= 100
    assert all(f"{0.5 + n:.2f} ({0.4 + n:.2f} to {0.6 + n:.2f})" in text for n in range(9))


def test_a_fault_tree_gets_the_summary_in_a_pipe(tmp_path):
    event = '<define-basic-event name="{}"><float value="0.25"/></define-basic-event>'
    gate = '<define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>'
    events = event.format("a") + event.format("b")
    tree = f'<opsa-mef><define-fault-tree name="t">{gate}{events}</define-fault-tree></opsa-mef>'
    (tmp_path / "tree.xml").write_text(tree)
    assert "0.0625" in cli("gemjr", tmp_path / "tree.xml").out


def test_a_listing_that_rounds_to_1_is_followed_by_the_figure():
    assert f"the unreliability is {UNRELIABILITY:.4g}" in cli("gemjr", "-", stdin=TRIPLEX).err
    assert "rounds" not in cli("gemjr", EXAMPLES / "sim3/system_a.deck").err


@pytest.mark.parametrize(
    ("name", "changes", "is_terminal", "expected"),
    [
        ("sim3/pumping_station.yaml", {}, True, "summary"),
        ("sim3/system_a.yaml", {"rules": "corrected"}, True, "summary"),
        ("sim3/system_a.yaml", {"rules": "corrected"}, False, "listing"),
        ("sim3/system_a.yaml", {"rules": "legacy"}, True, "listing"),
        ("sim3/system_a.deck", {"rules": "corrected"}, True, "listing"),
    ],
)
def test_a_terminal_gets_the_summary_of_a_corrected_model(
    name, changes, is_terminal, expected, capsys, monkeypatch
):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    Request((f"example:{name}",), runs=100, jobs=1, **changes).run("sim3")
    assert ("summary" if capsys.readouterr().out.startswith("sim3") else "listing") == expected


@pytest.mark.parametrize(
    ("condition", "advice"),
    [
        ("unreliability<=1e-9", "unreliability.high<=1e-09"),
        ("reliability>=0.999999", "reliability.low>=0.999999"),
        ("unreliability<=0.01", None),
        ("unreliability.low<=1e-9", None),
    ],
)
def test_a_requirement_that_the_interval_does_not_support_is_doubted(condition, advice):
    outcome = cli("sim3", "-", "--runs", 10_000, "--require", condition, stdin=TRIPLEX)
    assert outcome.code == 0
    assert (f"require '{advice}'" in outcome.err) if advice else ("holds for" not in outcome.err)


def test_a_reliability_close_to_1_is_drawn_as_unreliability_on_a_log_axis():
    series = Series("a", [0, 1], [1, 1 - 1e-6], [1, 1 - 2e-6], [1, 1])
    chart = legible(Chart("Reliability over the mission", "time", "reliability", [series]))
    assert (chart.title, chart.y_label, chart.log_y) == (
        "Unreliability over the mission",
        "unreliability",
        True,
    )
    assert (chart.series[0].y[1], chart.series[0].high[1]) == pytest.approx((1e-6, 2e-6))
    plain = Chart("", "time", "reliability", [Series("a", [0, 1], [1, 0.9])])
    assert legible(plain) == plain


def test_a_result_shows_itself_in_a_notebook():
    result = rmtools.run(load_text(TRIPLEX), "gemjr")
    assert f"{UNRELIABILITY:.4g}" in result._repr_html_()
    figure = result.figures()["reliability"]
    assert figure.axes[0].get_yscale() == "log"
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_listing_makes_no_intervals_that_it_does_not_print(monkeypatch):
    monkeypatch.setattr("rmtools.tiger.results.measures.Deployment.measures", None)
    assert "THE AVERAGE AVAILABILITY IS" in cli("tiger", EXAMPLES / "tiger/series.deck").out
