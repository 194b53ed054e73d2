"""A recorded case passes on another machine and under a later release, and still catches a real change."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest

from rmtools.cli.cases import place_copies
from rmtools.golden.case import Case
from rmtools.golden.compare import compare_json, compare_text
from rmtools.report import FORMATS
from tests.support import ROOT, cli

RECORDED = {"tolerance": {"digits": 7}}
MODEL = """\
model: system
components: {pump: {count: 3, mtbf: 400, mttr: 20}, valve: {mtbf: 5000, mttr: 5}}
diagrams: {line: {series: [valve, {need: 2, of: [pump]}]}}
phases: [{duration: 300, diagram: line}]
"""
STUDY = """\
model: study
base: model.yaml
program: gemjr
factors:
  pump_mtbf: {set: components.pump.mtbf, levels: [400, 800]}
  valve_mtbf: {set: components.valve.mtbf, levels: [5000, 10000]}
  valve_mttr: {set: components.valve.mttr, levels: [5, 10]}
design: factorial
measures: reliability
"""


def test_cases_in_every_format_pass_with_other_routines_and_fail_for_a_changed_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.yaml").write_text(MODEL, encoding="utf-8")
    Path("study.yaml").write_text(STUDY, encoding="utf-8")
    cases = [("gemjr", "model.yaml", name) for name in FORMATS] + [("study", "study.yaml", "json")]
    for program, path, name in cases:
        added = cli("golden", "checks", "--add", f"{program}-{name}", "--", program, path, "-f", name, "-j1")
        assert added.code == 0, added.err
    older = {"OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX2 FMA3 AVX512F"}
    environment = {**os.environ, **older, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "rmtools", "golden", "checks"]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert f"{len(cases)} passed, 0 failed" in done.stdout, done.stderr
    for copy in Path("checks").glob("*/model.yaml"):
        copy.write_text(MODEL.replace("mttr: 20", "mttr: 20.01"), encoding="utf-8")
    assert f"0 passed, {len(cases)} failed" in cli("golden", "checks").out


def test_cases_that_release_1_0_recorded_still_pass(tmp_path):
    """The stored files must never be made again: users hold others like them."""
    shutil.copytree(Path(__file__).with_name("release_1_0"), tmp_path / "checks")
    assert cli("golden", tmp_path / "checks").out.endswith("4 passed, 0 failed\n")


def test_an_addition_is_named_and_recorded_by_update(tmp_path):
    cli("golden", tmp_path, "--add", "a", "--", "gemjr", "example:sim3/system_a.deck", "-f", "json")
    stored = tmp_path / "a/expected.json"
    whole = json.loads(stored.read_bytes())
    del whole["measures"]["reliability"]
    stored.write_text(json.dumps(whole), encoding="utf-8")
    outcome = cli("golden", tmp_path)
    assert (outcome.code, "--update: measures.reliability\n" in outcome.out) == (0, True)
    assert "updated" in cli("golden", tmp_path, "--update").out
    assert "reliability" in json.loads(stored.read_bytes())["measures"]


def test_add_says_when_it_records_a_failure_or_a_full_path(tmp_path):
    (tmp_path / "model.yaml").write_text(MODEL, encoding="utf-8")
    (tmp_path / "study.yaml").write_text(
        STUDY.replace("model.yaml", json.dumps(str(tmp_path / "model.yaml"))), encoding="utf-8"
    )
    command = ["study", tmp_path / "study.yaml", "--require", "lowest_reliability>=1", "-j1"]
    outcome = cli("golden", tmp_path / "checks", "--add", "a", "--", *command)
    assert "exits with code 1, and the case expects that: not met: " in outcome.err
    assert "model.yaml is named by its full path" in outcome.err
    assert (outcome.code, cli("golden", tmp_path / "checks").code) == (0, 0)


def test_inputs_on_two_drives_keep_their_relative_places():
    files = [*map(PureWindowsPath, ["C:/work/a/m.yaml", "C:/work/data/p.csv", "D:/m.yaml"])]
    places = [copy.as_posix() for copy in place_copies(files).values()]
    assert places == ["drive1/a/m.yaml", "drive1/data/p.csv", "drive2/m.yaml"]


def result(measures=None, **tables):
    return json.dumps({"warnings": [], "measures": measures or {}, "tables": tables})


@pytest.mark.parametrize("options", [{}, RECORDED], ids=["stored", "recorded"])
@pytest.mark.parametrize(
    ("wanted", "found", "matches"),
    [
        ({"value": 0.7}, {"value": 0.7 + 1e-12}, True),
        ({"value": 0.7}, {"value": 0.7 + 1e-6}, False),
        ({"value": 1.23e-20}, {"value": 1.24e-20}, False),
        ({"value": 1.23e-20}, {"value": 0.0}, False),
        ({"value": 1 - 1e-9}, {"value": 1 - 2e-9}, False),
        ({"value": 1 - (1 - 1e-12)}, {"value": 1 - (1 - 1e-12) + 2**-52}, True),
        ({"value": 6060487586933}, {"value": 6060487586934}, False),
        ({"value": 0.5, "error_bound": 1e-6}, {"value": 0.5, "error_bound": 1.0001e-6}, True),
        ({"value": 0.5, "error_bound": 1e-15}, {"value": 0.5, "error_bound": 1e-13}, True),
        ({"value": 0.5, "error_bound": 1e-15}, {"value": 0.5, "error_bound": 1e-3}, False),
        ({"value": 0.5}, {"value": 0.5, "low": 0.4}, True),
        ({"value": 0.5, "low": 0.4}, {"value": 0.5}, False),
        ({"value": None}, {"value": 0.5}, False),
    ],
)
def test_measures_in_json_and_csv(options, wanted, found, matches):
    texts = [result({"m": each}) for each in (wanted, found)]
    assert (not compare_json(*texts, Case(arguments=["x"], **options)).differences) == matches
    parts = ("value", "low", "error_bound")
    rows = [
        ",".join("" if each.get(part) is None else repr(each[part]) for part in parts)
        for each in (wanted, found)
    ]
    texts = [f"measure,{','.join(parts)}\nm,{row}\n" for row in rows]
    assert (not compare_text(*texts, Case(arguments=["x", "-fcsv"], **options)).differences) == matches


@pytest.mark.parametrize(
    ("wanted", "found", "matches"),
    [
        ("item,cost|a,1|b,2", "item,buy,cost|a,0,1|b,7,2", True),
        ("item,cost|a,1|b,2", "item|a|b", False),
        ("item,cost|a,1|b,2", "item,cost|a,1|b,2|c,3", False),
        ("item,cost|a,1|b,2", "item,cost|a,1", False),
        ("item,cost|a,1|b,2", "item,cost|b,2|a,1", False),
        ("item,cost|000123,1", "item,cost|123,1", False),
        ("measure,value|a,1|b,2", "measure,value|a,1|new,5|b,2", True),
        ("measure,value|a,1|b,2", "measure,value|a,1|new,2", False),
        ("measure,value|a,1|b,2", "measure,value|a,1|a,1|b,2", False),
        ("measure,value|big,1e+20|small,0.5", "measure,value|big,1e+20|small,0.6", False),
        ("term,effect|a,0.2|b,4e-18|c,-1e-18", "term,effect|a,0.2|c,0.0|b,0.0", True),
        ("term,effect|a,0.2|b,4e-18|c,-1e-18", "term,effect|a,0.2|c,0.0|c,0.0", False),
        ("term,effect|a,0.2|b,1e-06", "term,effect|a,0.2|b,1.01e-06", False),
        ("item,cost|a,1", "", False),
    ],
)
def test_tables(wanted, found, matches):
    texts = (text.replace("|", "\n") + "\n" for text in (wanted, found))
    assert (not compare_text(*texts, Case(arguments=["x", "--table", "t"])).differences) == matches


def test_several_json_results_may_each_gain_a_table():
    one, grown, changed = result(t=[{"a": 1}]), result(t=[{"a": 1}], u=[]), result(t=[{"a": 2}])
    case = Case(arguments=["x"])
    assert compare_text(f"{one}\n{one}\n", f"{grown}\n{grown}\n", case) == ([], ["tables.u"])
    assert compare_text(f"{one}\n{one}\n", f"{one}\n{changed}\n", case).differences[0] == "result 2:"
    assert compare_text(f"{one}\n{one}\n", f"{one}\n", case).differences


@pytest.mark.parametrize(
    ("wanted", "found", "matches"),
    [
        ("mean  0.123450  x", "mean  0.123451  x", True),
        ("mean  0.12345  x", "mean  0.123451  x", True),
        ("mean 0.123450", "mean 0.123452", False),
        ("mean 0.7105", "mean 0.7106", False),
        ("reliability 0.999999", "reliability 0.999998", False),
        ("missions 1000000", "missions 1000001", False),
        ("error below 8.7e-06", "error below 8.8e-06", True),
        ("unreliability 8.7e-06", "unreliability 8.8e-06", False),
    ],
)
def test_printed_numbers(wanted, found, matches):
    assert (not compare_text(wanted, found, Case(arguments=["x"], **RECORDED)).differences) == matches
