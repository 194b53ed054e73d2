"""`sim3 --rare`: the time to settle two models with lognormal repairs, and the coverage of its intervals."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rmtools
from rmtools.system.model import System
from scripts.benchmarks.harness import RMTOOLS, Row, whole_process

SEEDS = 200


def _model(duration: float, diagram: object, **components: dict[str, object]) -> dict[str, Any]:
    crews = {"crews": {"shop": {}}} if any("crew" in part for part in components.values()) else {}
    return {
        "model": "system",
        "components": components,
        "phases": [{"duration": duration, "diagram": diagram}],
        **crews,
    }


def _lognormal(mean: float, sd: float) -> dict[str, object]:
    return {"lognormal": {"mean": mean, "sd": sd}}


ALL = {"parallel": ["unit"]}
TIMED = {
    "a triplex with one crew and a heavy-tailed repair": _model(
        2000, ALL, unit={"count": 3, "mtbf": 50_000, "repair": _lognormal(8, 16), "crew": "shop"}
    ),
    "a triplex and a 2-of-4 with their own repairers": _model(
        8760,
        {"series": [ALL, {"need": 2, "of": ["chiller"]}]},
        unit={"count": 3, "mtbf": 200_000, "repair": _lognormal(8, 6)},
        chiller={"count": 4, "mtbf": 100_000, "repair": _lognormal(12, 10)},
    ),
}
EXPONENTIAL = {
    "a pair": _model(1000, ALL, unit={"count": 2, "mtbf": 1e4, "mttr": 5}),
    "2 of 3, inspected": _model(
        8760,
        {"need": 2, "of": ["unit"]},
        unit={"count": 3, "mtbf": 1e7, "mttr": 8, "inspection": {"interval": 720}},
    ),
    "cold standby": _model(
        1000, ALL | {"standby": {"start": 0.9999}}, unit={"count": 3, "mtbf": 1e5, "mttr": 10}
    ),
    "a triplex with one crew": _model(1000, ALL, unit={"count": 3, "mtbf": 2e5, "mttr": 1.2, "crew": "shop"}),
}


def _timed(case: str, path: Path) -> Row:
    path.write_text(json.dumps(TIMED[case]), encoding="utf-8")
    used = whole_process(
        [*RMTOOLS, "sim3", path, "--rare", "--relative-precision", 0.05, "--format", "json"], 2
    )
    value = json.loads(used.output)["measures"]["unreliability"]["value"]
    return Row(f"--rare to 5%: {case}", f"{value:.3g} in {used}", target="under 10 s", met=used.seconds < 10)


def _coverage(case: str) -> Row:
    model, names = System(**EXPONENTIAL[case]), ("unreliability", "mean_unavailability")
    exact = rmtools.run(model, "gemjr").measures
    results = [rmtools.run(model, "sim3 rare", seed=seed, jobs=1).measures for seed in range(1, SEEDS + 1)]
    held = [
        sum((r[name].low or 0) <= exact[name].value <= (r[name].high or 0) for r in results) for name in names
    ]
    ours = f"the intervals on unreliability hold it {held[0]} times, those on mean unavailability {held[1]}"
    peer = f"gemjr: {exact['unreliability'].value:.3g}"
    return Row(f"--rare over {SEEDS} seeds: {case}", ours, peer, target="90%", met=min(held) >= 0.9 * SEEDS)


def rows() -> Iterator[Row]:
    """Yield the rows of this benchmark."""
    with tempfile.TemporaryDirectory() as folder:
        for case in TIMED:
            yield _timed(case, Path(folder) / "model.yaml")
    yield from map(_coverage, EXPONENTIAL)
