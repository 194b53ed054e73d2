"""RTDM: version 1's published run beside its simulation in plain Python, and ten times its size."""

import math
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rmtools
from rmtools.files.yaml_text import write_yaml
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process

DECK = "example:rtdm/atf_v1.dat"
FAILED_AIRCRAFT = 40_000
FLEET_RUNS = 20_000


def plain_python(data: dict[str, Any]) -> float:
    """Return the mean repair time by the original's method, a draw for each subsystem in each sortie."""
    subsystems = []
    for subsystem in data["subsystems"].values():
        actions = list(subsystem["actions"].values())
        spreads = [math.log1p(action["variance"] / action["mean"] ** 2) for action in actions]
        laws = [(math.log(a["mean"]) - s / 2, math.sqrt(s)) for a, s in zip(actions, spreads, strict=True)]
        subsystems.append((math.exp(-1 / subsystem["msbf"]), laws, [a["probability"] for a in actions]))
    generator = random.Random(1)
    uniform, times = generator.random, []
    while len(times) < FAILED_AIRCRAFT:
        longest = 0.0
        for reliability, laws, shares in subsystems:
            if uniform() > reliability:
                longest = max(longest, generator.lognormvariate(*generator.choices(laws, shares)[0]))
        if longest:
            times.append(longest)
    return sum(times) / len(times)


def ten_times(data: dict[str, Any]) -> str:
    """Return the YAML of a model that is ten times as large."""
    subsystems = {
        f"{name}_{copy}": subsystem | {"msbf": 10 * subsystem["msbf"]}
        for name, subsystem in data["subsystems"].items()
        for copy in range(10)
    }
    operations = data["operations"] | {"aircraft": 240, "launches_per_step": 20, "horizon": 480}
    larger = {
        "rules": "corrected",
        "runs": 10 * FAILED_AIRCRAFT,
        "subsystems": subsystems,
        "operations": operations,
    }
    return write_yaml(data | larger)


def rows() -> Iterator[Row]:
    """Yield the time of the report's runs, of whole aircraft, and of a larger model."""
    data = rmtools.load(DECK).plain()
    peer = cpu_seconds(lambda: plain_python(data))
    for rules in ("legacy", "corrected"):
        used = whole_process([*RMTOOLS, "rtdm", DECK, "--rules", rules])
        case = f"rtdm version 1, {rules} rules"
        yield Row(f"{case}, whole process", str(used), "1,074 s in 1985", "", "under 2 s", used.seconds < 2)
        ours = cpu_seconds(lambda rules=rules: rmtools.run(rmtools.load(DECK), rules=rules, jobs=1).render())
        against = f"{peer:.2f} s, plain Python, simulation alone"
        yield Row(f"{case}, deck to listing", f"{ours:.2f} s", against, f"{peer / ours:.1f}x")
    fleet = whole_process([*RMTOOLS, "rtdm", "example:rtdm/manpower.yaml", "--fleet-runs", FLEET_RUNS])
    yield Row(f"rtdm, {FLEET_RUNS:,} runs of 24 whole aircraft with crews, whole process", str(fleet))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.yaml")
        path.write_text(ten_times(data))
        large = whole_process([*RMTOOLS, "rtdm", path])
    yield Row("rtdm, ten times the subsystems, aircraft, horizon and sample, whole process", str(large))
