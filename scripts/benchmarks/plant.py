"""What sim3's features for a plant cost: to a model that uses them all, and to one that uses none."""

import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rmtools.files.validation import validate
from rmtools.jit.records import column
from rmtools.sim3.kernel.loop import fly_missions
from rmtools.sim3.simulation.arrays import Plan, build_plan
from rmtools.system.mission import plan_mission
from rmtools.system.model import System
from scripts.benchmarks.harness import Row, cpu_seconds

ROOT = Path(__file__).parents[2]
BEFORE_PLANTS = "44ad873"
"""The last release without these features."""
_PLAIN_MODELS = {"system_a.yaml": 1_000_000, "pumping_station.yaml": 100_000, "patrols.yaml": 200_000}
_TIMER = """
import json, sys, time, rmtools
for line in sys.stdin:
    name, runs = json.loads(line)
    model = rmtools.load(name)
    started = time.process_time()
    result = rmtools.run(model, runs=runs, jobs=1)
    values = [result.measures[key].value for key in ("reliability", "mean_availability", "outages")]
    print(json.dumps([time.process_time() - started, values]), flush=True)
"""


def _section(tag: int, uses_all: bool) -> tuple[dict[str, Any], list[Any]]:
    """Return the ten components of one section of the plant, and its groups."""

    def new(**keys: object) -> dict[str, object]:
        return keys if uses_all else {}

    worn = {"life": {"weibull": {"scale": 9000, "shape": 2}}, "crew": f"crew{tag % 4}"}
    worn |= {"repair": {"lognormal": {"mean": 12, "sd": 6}}}
    pump = {"mtbf": 3000, "mttr": 8, "crew": f"crew{tag % 4}", **new(spare="kit", delay=2, repair_cost=5)}
    test = {"interval": 720, **new(coverage=0.95, stagger=True, partial={"interval": 168, "coverage": 0.6})}
    parts = {
        "machine": {
            "count": 3,
            **worn,
            **new(capacity=50, preventive={"age": 4000, "duration": 6, "cost": 2}),
        },
        "fan": {"count": 2, "mtbf": 5000, "mttr": 6},
        "sensor": {"count": 3, "mtbf": 40_000, "mttr": 4, "inspection": test}
        | new(detected=0.6, common_cause={"beta": 0.05}, preventive={"every": 8000}),
        "valve": {"mtbf": 50_000, "mttr": 4},
        **dict.fromkeys(("left", "right", "spare"), pump),
        **{name: {"mtbf": 20_000, "mttr": 10} for name in ("near", "far", "bypass")},
    }
    name = {part: f"{part}{tag}" for part in parts}
    standby = {"start": 0.98, **new(failed_start="group")}
    pumps: list[Any] = [{"need": 2, "of": [name["left"], name["right"], name["spare"]], "standby": standby}]
    cables: Any = {"parallel": [{"series": [name["near"], name["far"]]}, name["bypass"]]}
    if uses_all:
        pumps = [{"parallel": [name[own], name["spare"]], "standby": standby} for own in ("left", "right")]
        links = [["a", "b", name["near"]], ["b", "c", name["far"]], ["a", "c", name["bypass"]]]
        cables = {"network": {"from": "a", "to": "c", "links": links}}
    groups = [
        {"parallel": [name["machine"]]},
        {"parallel": [name["fan"]], **new(load_sharing=[1, 2])},
        {"need": 2, "of": [name["sensor"]]},
        *(name["valve"], cables, *pumps),
    ]
    return {name[part]: keys for part, keys in parts.items()}, groups


def plant(uses_all: bool) -> System:
    """Return a plant of 200 components, with every feature or with only those that a plain system has."""
    sections = [_section(tag, uses_all) for tag in range(20)]
    model: dict[str, Any] = {
        "components": {name: keys for parts, _ in sections for name, keys in parts.items()},
        "crews": {f"crew{number}": {"size": 2} for number in range(4)},
        "diagram": {"series": [group for _, groups in sections for group in groups]},
        "phases": [{"duration": 43_800}],
    }
    if uses_all:
        model["spares"] = {"kit": {"stock": 8, "resupply_time": 300, "cost": 3, "holding_cost": 0.01}}
        model |= {"ages_when_down": False, "demand": 120, "costs": {"downtime": 1, "lost_production": 0.1}}
    return validate(System, model)[0]


def _events(plan: Plan, missions: int) -> int:
    world, events = plan.fresh(), 0
    for run in range(missions):
        fly_missions(world, 1, run, 1)
        events += int(column(world.clock, "events")[0])
    return events


def _cost_of_an_event(missions: int = 300) -> Row:
    plans = [build_plan(plan_mission(plant(uses_all)), None) for uses_all in (True, False)]
    counts = [_events(plan, missions) for plan in plans]
    rounds = [
        [cpu_seconds(lambda plan=plan: fly_missions(plan.fresh(), 1, 0, missions), 1) for plan in plans]  # type: ignore[misc]
        for _ in range(7)
    ]
    full, plain = (1e9 * min(times) / n for times, n in zip(zip(*rounds, strict=True), counts, strict=True))
    case = "sim3: an event in a plant of 200 components with every feature"
    peer = f"without them: {plain:.0f} ns"
    return Row(case, f"{full:.0f} ns", peer, f"{full / plain:.2f}x", "at most 2x", full <= 2 * plain)


def _timer(folder: Path) -> "subprocess.Popen[str]":
    """Start a process that times runs with the package in this folder."""
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    pipes: dict[str, Any] = {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.DEVNULL,
    }
    return subprocess.Popen([sys.executable, "-c", _TIMER], cwd=folder, env=environment, text=True, **pipes)


def _ask(timer: "subprocess.Popen[str]", name: str, runs: int) -> Any:
    assert timer.stdin
    assert timer.stdout
    print(json.dumps([str(ROOT / "legacy_inputs" / "sim3" / name), runs]), file=timer.stdin, flush=True)
    return json.loads(timer.stdout.readline())


def _against_release(folder: Path) -> Iterator[Row]:
    """The two versions take turns, so that a busy moment does not fall on one alone."""
    with _timer(ROOT) as ours, _timer(folder) as theirs:
        for name, runs in _PLAIN_MODELS.items():
            rounds = [(_ask(ours, name, runs), _ask(theirs, name, runs)) for _ in range(8)][1:]
            assert all(new[1] == old[1] for new, old in rounds), f"{name} has lost its seeded values"
            now, before = (min(pair[side][0] for pair in rounds) for side in (0, 1))
            ratio = statistics.median(new[0] / old[0] for new, old in rounds)
            case, peer = f"sim3: {name}, {runs:,} missions", f"before plants: {before:.2f} s"
            yield Row(case, f"{now:.2f} s", peer, f"{ratio:.2f}x", "at most 1.1x", ratio <= 1.1)


def rows() -> Iterator[Row]:
    """Yield the cost of an event in a full plant, and the speed of plain models against the old release."""
    yield _cost_of_an_event()
    archive = subprocess.run(["git", "archive", BEFORE_PLANTS], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        yield Row("sim3: plain models against the release before plants", "not run: it needs the git history")
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
        tar.extractall(folder, filter="data")
        yield from _against_release(Path(folder))
