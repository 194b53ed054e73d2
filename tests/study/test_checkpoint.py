import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

from rmtools.study.checkpoint import open_checkpoint
from rmtools.study.plan import Plan
from tests.study.studies import BILL, PUMP, run_study
from tests.support import cli, load_text

STUDY = BILL + "factors: {slots.a.choices.0.cost: [1, 2, 3, -4, 5, 6]}\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.jsonl"


@pytest.fixture
def made(monkeypatch):
    """The cases that are run from here on."""
    cases, make = [], Plan.make
    monkeypatch.setattr(Plan, "make", lambda plan, run, jobs: cases.append(run.case) or make(plan, run, jobs))
    return cases


def recorded(path):
    return [
        (record["case"], record["replication"])
        for record in map(json.loads, path.read_text().splitlines()[1:])
    ]


def test_wherever_the_file_is_cut_only_the_missing_runs_are_made(path, made):
    whole = run_study(STUDY, "--checkpoint", path)
    assert whole == run_study(STUDY)
    content = path.read_bytes()
    order = [case for case, _ in recorded(path)]
    for size in [0, 20, *range(content.index(b"\n"), len(content), 97), len(content) - 1, len(content)]:
        path.write_bytes(content[:size])
        made.clear()
        assert run_study(STUDY, "--checkpoint", path) == whole
        assert sorted(made) == sorted(order[max(content[:size].count(b"\n") - 1, 0) :])
        assert sorted(recorded(path)) == [(case, 1) for case in range(1, 7)]


def test_a_killed_study_resumes(path, tmp_path):
    text = PUMP + "runs: 50\nreplications: 300\nfactors: {phases.0.duration: [10, 20]}\n"
    whole = run_study(text)
    (tmp_path / "study.yaml").write_text(text)
    command = [
        sys.executable,
        "-m",
        "rmtools",
        "study",
        tmp_path / "study.yaml",
        "-j",
        "2",
        "--checkpoint",
        path,
    ]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (path.exists() and path.read_bytes().count(b"\n") > 1):
            time.sleep(0.002)
        process.kill()
    before = path.read_bytes()
    assert 1 < before.count(b"\n") < 601
    assert run_study(text, "--checkpoint", path) == whole
    assert path.read_bytes().startswith(before[: before.rindex(b"\n")])
    assert len(set(recorded(path))) == len(recorded(path)) == 600


@pytest.mark.parametrize(
    "text", [STUDY.replace("6]", "7]"), STUDY.replace("0.8", "0.7"), STUDY + "set: {limits.cost: 99}"]
)
def test_a_changed_study_is_refused(path, text):
    run_study(STUDY, "--checkpoint", path)
    before = path.read_bytes()
    assert "the study has changed" in run_study(text, "--checkpoint", path).err
    assert path.read_bytes() == before


def test_a_checkpoint_of_format_1_from_an_earlier_release_resumes(path, made):
    """The stored files must never be made again: users hold others like them."""
    stored = Path(__file__).with_name("format_1")
    path.write_text((stored / "runs.jsonl").read_text().replace('"1.0.0"', '"0.9"'))
    outcome = cli("study", stored / "study.yaml", "--checkpoint", path, "--jobs", 1, "--format", "json")
    assert made == [4]
    assert len(outcome.json["tables"]["runs"]) == 4
    assert "begun by release 0.9" in outcome.err


def test_new_questions_need_no_new_runs(path, made):
    run_study(STUDY, "--checkpoint", path)
    made.clear()
    outcome = run_study(STUDY + "title: Again\nfits: {line: cost ~ .}", "--checkpoint", path)
    assert json.loads(outcome.out)["tables"]["line_coefficients"][1]["estimate"] == pytest.approx(1)
    assert made == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('{"format"', "Dear diary", "not a study's checkpoint"),
        ('"format_version": 1', '"format_version": 2', "format version 2"),
        ('"case": 3', '"case": [3]', "the checkpoint is damaged here"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused_and_left_alone(path, old, new, message):
    run_study(STUDY, "--checkpoint", path)
    path.write_text(content := path.read_text().replace(old, new))
    assert message in run_study(STUDY, "--checkpoint", path).err
    assert path.read_text() == content


def test_two_studies_cannot_share_a_checkpoint(path):
    study = load_text(STUDY)
    with open_checkpoint(path, study, Plan.of(study)):
        assert "another study is using" in run_study(STUDY, "--checkpoint", path).err
