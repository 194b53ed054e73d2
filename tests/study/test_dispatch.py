"""Runs shared among processes: the same outcomes, and no loss when a process dies."""

import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

from rmtools.stochastic.execution import Execution
from rmtools.study.dispatch import make_runs
from rmtools.study.plan import Outcome, Run
from tests.study.studies import PUMP, run_study
from tests.support import ROOT


@dataclass
class Fragile:
    """A plan whose first run in another process kills that process. Each outcome's seed is its process."""

    parent: int
    folder: Path

    def load_engine(self):
        pass

    def make(self, run, jobs):
        died, replaced = self.folder / "died", self.folder / "replaced"
        if os.getpid() == self.parent:
            deadline = time.monotonic() + 60
            while not replaced.exists() and time.monotonic() < deadline:
                time.sleep(0.01)
        elif died.exists():
            replaced.touch()
        else:
            died.touch()
            os._exit(1)
        return Outcome(run.case, run.replication, seed=os.getpid())


def test_a_dead_process_is_replaced_and_its_runs_are_made_again(tmp_path):
    runs = [Run(case, 1, {}, None) for case in range(50)]
    batches = make_runs(Fragile(os.getpid(), tmp_path), runs, Execution(jobs=2))
    outcomes = [outcome for batch in batches for outcome in batch]
    assert sorted(outcome.case for outcome in outcomes) == list(range(50))
    assert not any(outcome.error for outcome in outcomes)
    assert len({outcome.seed for outcome in outcomes}) >= 2


@dataclass
class Deadly(Fragile):
    """A plan whose case 7 kills any process. The study's own is kept busy until that has happened."""

    def make(self, run, jobs):
        died = self.folder / "died"
        deadline = time.monotonic() + 60
        while os.getpid() == self.parent and not died.exists() and time.monotonic() < deadline:
            time.sleep(0.01)
        if run.case == 7:
            assert os.getpid() != self.parent
            died.touch()
            os._exit(1)
        return Outcome(run.case, run.replication)


def test_a_run_that_kills_each_process_fails_alone_and_spares_the_study(tmp_path):
    runs = [Run(case, 1, {}, None) for case in range(32)]
    batches = make_runs(Deadly(os.getpid(), tmp_path), runs, Execution(jobs=2))
    errors = {outcome.case: outcome.error for batch in batches for outcome in batch}
    assert "worker process died" in errors.pop(7)
    assert errors == dict.fromkeys(set(range(32)) - {7})


SCRIPT = """
import os, time
from rmtools.study.processes import Processes

print("begun", flush=True)
with Processes(2, os.getpid) as processes:
    processes.submit(time.sleep, 600)
    print(processes.submit(os.getpid).result(), flush=True)
    processes.submit(time.sleep, 600).result()
"""


def test_a_worker_imports_nothing_of_the_users_and_ends_quietly_with_its_parent(tmp_path):
    (tmp_path / "random.py").write_text("print('a file of the user')", encoding="utf-8")
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "-P", "script.py"], cwd=tmp_path, env=environment, **pipes
    ) as parent:
        try:
            assert parent.stdout.readline() == "begun\n"
            worker = psutil.Process(int(parent.stdout.readline()))
        finally:
            parent.kill()
        assert parent.communicate(timeout=60) == ("", "")
    deadline = time.monotonic() + 60
    with contextlib.suppress(psutil.NoSuchProcess):
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.01)


def test_any_number_of_jobs_gives_the_same_bytes():
    text = PUMP + "runs: 2000\nreplications: 100\nfactors: {phases.0.duration: [10, 20, 30]}\n"
    assert run_study(text, "--jobs", 3) == run_study(text)
