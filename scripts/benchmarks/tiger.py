"""TIGER's kernel beside a plain-Python event loop, and its cost per event as the fleet grows."""

import math
import random
import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import rmtools
from rmtools.files.settings import changed
from rmtools.files.yaml_text import write_yaml
from rmtools.tiger.model import Sortie
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process
from scripts.benchmarks.tiger_peers import DeckLoop, series_mission


def large_fleet(aircraft: int) -> dict[str, Any]:
    """Return aircraft of 300 parts, a fifth of them in redundant pairs, on staggered sorties for a year."""
    choose = random.Random(1)
    components = {
        f"part {number}": {
            "count": 2 if number < 30 else 1,
            "mtbf": round(math.exp(choose.uniform(7, 9.5))),
            "mttr": 2,
            "attrition": 0.2,
            "stock": aircraft // 6,
        }
        for number in range(270)
    }
    members = [{"parallel": [name]} if part["count"] > 1 else name for name, part in components.items()]
    return {
        "model": "sortie",
        "aircraft": aircraft,
        "needed": aircraft * 3 // 4,
        "days": 365,
        "day": [{"phase": "flight", "duration": 3}, {"phase": "deck", "duration": 9}] * 2,
        "stagger": 0.5,
        "supply": {"pipeline_time": 420},
        "components": components,
        "diagrams": {"aircraft": {"series": members}},
    }


def cost_of_a_failure(model: Any, runs: int) -> tuple[float, rmtools.Result]:
    """Return the CPU seconds per failure of a whole run on one core. Each failure is three events."""
    model = changed(model, {"runs": runs})[0]
    result = rmtools.run(model, jobs=1)
    return cpu_seconds(lambda: rmtools.run(model, jobs=1), 2) / runs / result.measures[
        "failures"
    ].value, result


def missions_per_second(mission: Callable[[], tuple[float, float]], ours: rmtools.Result) -> float:
    """Return the speed of a peer, which must get our answers to within 4 standard errors."""
    outcomes: list[tuple[float, float]] = []
    seconds = cpu_seconds(lambda: outcomes.extend(mission() for _ in range(2000)))
    for name, shares in zip(
        ("availability", "flight_availability"), zip(*outcomes, strict=True), strict=True
    ):
        if (
            abs(statistics.fmean(shares) - ours.measures[name].value)
            > 4 * statistics.stdev(shares) / len(shares) ** 0.5
        ):
            raise RuntimeError(f"the peer's {name} is {statistics.fmean(shares):.4f}")
    return 2000 / seconds


def rows() -> Iterator[Row]:
    """Yield tiger's speed beside its peers, and its cost as the fleet grows."""
    series = rmtools.load("example:tiger/series.deck")
    assert isinstance(series, Sortie)
    small, result = cost_of_a_failure(series, 50_000)
    ours = 1 / small / result.measures["failures"].value
    loop, speed = DeckLoop(series), f"{ours:,.0f} missions/s"
    peer = missions_per_second(loop.mission, result)
    peer_text = f"a plain-Python event loop, {peer:,.0f} missions/s"
    yield Row("series.deck, one core", speed, peer_text, f"{ours / peer:.1f} x", "15 x", ours >= 15 * peer)
    peer = missions_per_second(lambda: series_mission(loop), result)
    peer_text = f"Python with this system built in, and downtime alone, {peer:,.0f} missions/s"
    yield Row("the same", speed, peer_text, f"{ours / peer:.1f} x")
    with tempfile.TemporaryDirectory() as folder:
        usual, tenfold = Path(folder, "24.yaml"), Path(folder, "240.yaml")
        usual.write_text(write_yaml(large_fleet(24)))
        tenfold.write_text(write_yaml(large_fleet(240)))
        large, _ = cost_of_a_failure(rmtools.load(usual), 400)
        yield Row(
            "24 aircraft of 300 parts for a year",
            f"{large / 3 * 1e9:.0f} ns an event",
            f"series.deck, {small / 3 * 1e9:.0f} ns an event",
            f"{large / small:.1f} x the cost",
            "at most 3 x",
            large <= 3 * small,
        )
        command = [*RMTOOLS, "tiger", tenfold, "--runs", 100, "--format", "summary"]
        yield Row("240 aircraft of 300 parts for a year, 100 missions", str(whole_process(command, 1)))
