"""A real Dask scheduler and workers, started here on loopback."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest

import rmtools
from rmtools.programs import program_for
from rmtools.stochastic import cluster
from rmtools.stochastic.execution import Execution
from rmtools.study.dispatch import make_runs
from rmtools.study.plan import Outcome, Run
from tests.support import ROOT, cli

pytest.importorskip("distributed")
pytest.importorskip("tests.stochastic.dask_command").steady_clock()

SYSTEM = """\
model: system
components: {pump: {count: 3, mtbf: 100, mttr: 10}}
diagrams: {bank: {need: 2, of: [pump]}}
phases: [{duration: 500, diagram: bank}]
"""
STUDY = """\
model: study
base: system.yaml
runs: 20000
replications: 10
factors: {components.pump.mtbf: [100, 200, 300]}
"""
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        card = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start(self, *arguments):
        command = [sys.executable, "-m", "tests.stochastic.dask_command", *arguments, *LOOPBACK]
        settings = {**os.environ, "PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        return subprocess.Popen(command, cwd=self.folder, env=settings, stderr=subprocess.DEVNULL)

    def have_workers(self, count, *options):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            self.workers.append(self.start("worker", self.address, "--no-nanny", "--nthreads", "1", *options))

        def all_joined():
            with cluster.connect(self.address) as (_, found):
                return found == count

        wait_until(all_joined)


def stop(process):
    process.kill()
    process.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    for process in [*started.workers, started.scheduler]:
        stop(process)


@pytest.fixture
def system(tmp_path):
    path = tmp_path / "system.yaml"
    path.write_text(SYSTEM)
    return path


def run_with_a_death(model, dask, victim):
    """Kill `victim()` once the first results are in and more are still to come."""
    killed = []

    def progress(done, total):
        if 0 < done < total and not killed:
            killed.append(victim())
            stop(killed[0])

    result = program_for(model.model, None).engine(model, Execution(None, dask.address, progress))
    assert killed
    return result


def test_a_cluster_with_no_workers_is_refused(dask, system, monkeypatch):
    while dask.workers:
        stop(dask.workers.pop())
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0.2)
    assert "there are no workers" in cli("sim3", system, "--scheduler", dask.address).err


def test_a_study_gives_the_same_bytes_though_a_worker_is_killed(dask, system):
    system.with_name("study.yaml").write_text(STUDY)
    study = rmtools.load(system.with_name("study.yaml"))
    system.unlink()
    alone = rmtools.run(study, jobs=1).render("json")
    dask.have_workers(2)
    assert run_with_a_death(study, dask, dask.workers.pop).render("json") == alone


def test_a_long_simulation_gives_the_same_bytes_though_a_worker_is_killed(dask, system):
    system.write_text(SYSTEM + "runs: 500000")
    model = rmtools.load(system)
    alone = rmtools.run(model, jobs=1).render("json")
    dask.have_workers(2)
    assert run_with_a_death(model, dask, dask.workers.pop).render("json") == alone


class Deadly:
    """A plan whose case 7 kills its worker."""

    def make(self, run, jobs):
        if run.case == 7:
            os._exit(1)
        return Outcome(run.case, run.replication)


def test_a_run_that_kills_three_workers_fails_alone(dask):
    dask.have_workers(4)
    runs = [Run(case, 1, {}, None) for case in range(100)]
    batches = make_runs(Deadly(), runs, Execution(scheduler=dask.address))
    errors = {outcome.case: outcome.error for batch in batches for outcome in batch}
    assert "worker process died" in errors.pop(7)
    assert errors == dict.fromkeys(set(range(100)) - {7})


def test_a_worker_of_another_release_is_refused_though_it_joins_late(dask):
    dask.have_workers(1)

    def change_workers():
        with cluster.connect(dask.address) as (executor, _):
            assert executor.submit(abs, -1).result() == 1
            while dask.workers:
                stop(dask.workers.pop())
            dask.have_workers(1, "--preload", "import rmtools; rmtools.__version__ = '0.0.1'")
            executor.submit(abs, -1).result()

    with pytest.raises(rmtools.InputError, match=r"has rmtools 0\.0\.1; install rmtools"):
        change_workers()
    stop(dask.workers.pop())


def test_a_scheduler_that_dies_is_reported(tmp_path, system):
    system.write_text(SYSTEM + "runs: 100000000")
    own = Cluster(tmp_path)
    try:
        own.have_workers(1)
        with pytest.raises(rmtools.InputError, match="the scheduler stopped answering"):
            run_with_a_death(rmtools.load(system), own, lambda: own.scheduler)
    finally:
        for process in [*own.workers, own.scheduler]:
            stop(process)


def test_an_address_where_nothing_answers(system, monkeypatch):
    monkeypatch.setattr(cluster, "SCHEDULER_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        outcome = cli("sim3", system, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.code == 2
    assert "no scheduler answers" in outcome.err


def test_text_that_is_no_address(system):
    assert "not an address" in cli("sim3", system, "--scheduler", "pigeon://").err


def test_without_the_extra_the_error_says_how_to_install_it(system, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'rmtools[cluster]'" in cli("sim3", system, "--scheduler", "unused").err
