"""An M/M/3 network against Ciw, and the launcher model against one written in SimPy."""

import statistics
from collections.abc import Iterator

import ciw

import rmtools
from rmtools.csrl.model import Launcher
from rmtools.slam.model import Network
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process
from scripts.benchmarks.launcher_peer import Wing

_SERVICE = 2.4


def _against_ciw() -> Row:
    """One job arrives in a unit of time, on average."""
    jobs, peer_jobs = 2_000_000, 40_000
    nodes = [
        {"create": {"every": "expon(1,1)", "mark": 1}},
        {"queue": {}, "activities": [{"number": 1, "servers": 3, "duration": f"expon({_SERVICE},2)"}]},
        {"collect": {"since": 1}},
    ]
    model = Network.model_validate({"end": jobs, "nodes": nodes})

    def peer() -> None:
        ciw.seed(1)
        network = ciw.create_network(
            arrival_distributions=[ciw.dists.Exponential(1)],
            service_distributions=[ciw.dists.Exponential(1 / _SERVICE)],
            number_of_servers=[3],
        )
        ciw.Simulation(network).simulate_until_max_time(peer_jobs)

    ours, theirs = jobs / cpu_seconds(lambda: rmtools.run(model, jobs=1)), peer_jobs / cpu_seconds(peer)
    peer_rate = f"Ciw {ciw.__version__}: {theirs:,.0f}"
    case = "slam: M/M/3 at 80% load, one core"
    return Row(case, f"{ours:,.0f} jobs/s", peer_rate, f"{ours / theirs:.0f}x", "20x", ours >= 20 * theirs)


def _against_simpy() -> Iterator[Row]:
    runs, peer_runs = 1000, 200
    model, means = Launcher(runs=runs), []
    ours = runs / cpu_seconds(lambda: rmtools.run(model, jobs=1))
    theirs = peer_runs / cpu_seconds(lambda: means.extend(Wing(seed).run() for seed in range(peer_runs)), 1)
    case = "csrl: baseline, one core"
    met = ours >= max(400, 10 * theirs)
    yield Row(
        case, f"{ours:,.0f} runs/s", f"SimPy: {theirs:.0f}", f"{ours / theirs:.0f}x", "400 runs/s, 10x", met
    )
    measures = rmtools.run(model).measures
    for name, values in zip(("availability", "generation_time"), zip(*means, strict=True), strict=True):
        mean, error = statistics.mean(values), statistics.stdev(values) * (1 / runs + 1 / peer_runs) ** 0.5
        errors = abs(measures[name].value - mean) / error
        case = f"csrl: {name.replace('_', ' ')} in those runs"
        yield Row(
            case,
            f"{measures[name].value:.4g}",
            f"SimPy: {mean:.4g}",
            f"{errors:.1f} s.e.",
            "4 s.e.",
            errors < 4,
        )


def _ten_times() -> Iterator[Row]:
    fleet = {
        "launchers": 160,
        "on_alert": 50,
        "crews": 40,
        "trailers": 90,
        "test_sets": 10,
        "inspection_gap": 52,
    }
    settings = [word for key, value in fleet.items() for word in ("--set", f"{key}={value}")]
    command = [*RMTOOLS, "csrl", "example:csrl/baseline.slam", "--rules", "corrected", "-f", "json", "-j", 1]
    yield Row(
        "csrl: 160 launchers, 400 runs, whole process",
        str(whole_process([*command, "--runs", 400, *settings], 1)),
    )
    command = [*RMTOOLS, "slam", "example:slam/inspection.slam", "--set", "end=55000000", "-f", "json"]
    yield Row("slam: 10,000,000 sets inspected in one run, whole process", str(whole_process(command, 1)))


def _refusal() -> Row:
    nodes = [{"create": {"every": "expon(1)"}}, {"terminate": {}}, {"terminate": {"count": 5}}]
    model = Network.model_validate({"end": 1e15, "nodes": nodes})

    def refuse() -> None:
        try:
            rmtools.run(model, jobs=1)
        except rmtools.InputError:
            return
        raise RuntimeError("the endless run was not refused")

    seconds = cpu_seconds(refuse)
    return Row("slam: refusing a run that can never end", f"{seconds:.2f} s", target="2 s", met=seconds <= 2)


def rows() -> Iterator[Row]:
    yield _against_ciw()
    yield from _against_simpy()
    yield from _ten_times()
    yield _refusal()
