from xml.etree import ElementTree

import pytest

from rmtools.golden.case import Case, find_cases
from rmtools.golden.compare import compare_json, compare_text
from tests.support import ROOT, cli

PUMP = "model: system\ncomponents: {pump: {mtbf: 100}}\nphases: [{duration: 10, diagram: pump}]\n"


@pytest.mark.parametrize("folder", find_cases(ROOT / "golden"), ids=lambda path: path.name)
def test_the_projects_cases(folder):
    outcome = cli("golden", folder)
    assert outcome.code == 0, outcome.out


@pytest.fixture
def recorded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pump.yaml").write_text(PUMP)
    assert (
        cli("golden", "checks", "--add", "pump", "--", "gemjr", tmp_path / "pump.yaml", "-f", "json").code
        == 0
    )
    (tmp_path / "pump.yaml").unlink()
    return tmp_path / "checks/pump"


def test_a_recorded_case_stands_alone_then_fails_with_a_diff_and_is_updated(recorded):
    assert cli("golden", "checks").code == 0
    (recorded / "pump.yaml").write_text(PUMP.replace("100", "10"))
    outcome = cli("golden", "checks", "--junit", "report.xml")
    assert outcome.code == 1
    assert "+measures.reliability.value: 0.3678" in outcome.out
    assert "0.3678" in ElementTree.parse("report.xml").find("testsuite/testcase/failure").text
    assert cli("golden", "checks", "--update").code == 0
    assert cli("golden", "checks").code == 0


def test_a_published_case_is_never_rewritten(recorded):
    case = recorded / "case.yaml"
    case.write_text(case.read_text().replace("regression", "published"))
    (recorded / "expected.json").write_text("{}")
    assert cli("golden", "checks", "--update").code == 1
    assert (recorded / "expected.json").read_text() == "{}"


@pytest.mark.parametrize(
    "arguments",
    [
        "[sh, -c, touch made]",
        "[golden, .]",
        "[gemjr, pump.yaml, -omade]",
        "[gemjr, pump.yaml, --plots, made]",
    ],
)
def test_a_case_runs_only_rmtools_and_writes_nothing(recorded, arguments):
    (recorded / "case.yaml").write_text(f"arguments: {arguments}")
    assert cli("golden", "checks").code != 0
    assert not (recorded / "made").exists()


def test_a_folder_with_no_case_is_no_pass(tmp_path):
    assert cli("golden", tmp_path).code == 2


@pytest.mark.parametrize(
    ("options", "output", "matches"),
    [
        ({}, "MEAN 1.25\nN=40\n", True),
        ({}, "MEAN  1.25\nN=40\n", False),
        ({"tolerance": {"last_place": 1}}, "MEAN 1.26\nN=40\n", True),
        ({"tolerance": {"last_place": 1}}, "MEAN 1.27\nN=40\n", False),
        ({"tolerance": {"last_place": 1}}, "MEAN 1.25\nN=41\n", False),
        ({"tolerance": {"relative": 0.03}}, "MEAN 1.25\nN=41\n", True),
        ({"tolerance": {"absolute": 9}}, "MODE 1.25\nN=40\n", False),
        ({"mask": ["^N="]}, "MEAN 1.25\nN=7\n", True),
        ({"partial": True}, "TOP\n  MEAN   1.25\nMORE\nN=40\n", True),
        ({"partial": True}, "N=40\nMEAN 1.25\n", False),
        ({"partial": True, "columns": True}, "TOP\nMEAN 1.25 \nN=40\n", True),
        ({"partial": True, "columns": True}, "MEAN  1.25\nN=40\n", False),
        ({"tolerance": {"digits": 7}}, "MEAN  1.25\nN=40\n", False),
        ({"tolerance": {"digits": 7}}, "MEAN 1.26\nN=40\n", False),
    ],
)
def test_text_comparison(options, output, matches):
    findings = compare_text("MEAN 1.25\nN=40\n", output, Case(arguments=["x"], **options))
    assert (not findings.differences) == matches


@pytest.mark.parametrize(
    ("options", "output", "matches"),
    [
        ({}, '{"a": [1.0, 2]}', True),
        ({}, '{"a": [1, 2], "b": null}', False),
        ({"partial": True}, '{"a": [1, 2, 3], "b": 0}', True),
        ({"partial": True}, '{"a": [1]}', False),
        ({"mask": [r"a\.1"]}, '{"a": [1, 5]}', True),
        ({"tolerance": {"absolute": 0.1}}, '{"a": [1.1, null]}', False),
    ],
)
def test_json_comparison(options, output, matches):
    findings = compare_json('{"a": [1, 2]}', output, Case(arguments=["x"], **options))
    assert (not findings.differences) == matches
