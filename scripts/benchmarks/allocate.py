"""The classic 14-slot allocation beside RePyability's exact method, and a series ten times as long."""

import functools
import itertools
import json
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import yaml

import rmtools
from rmtools.files.settings import changed
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process

FYFFE = Path(__file__).parents[2] / "legacy_inputs/allocate/fyffe.yaml"


def rows() -> Iterator[Row]:
    """Yield the rows of this benchmark."""
    data = yaml.safe_load(FYFFE.read_text())
    yield _beside_peer("14 slots, one choice in each", data, 170, mix=False)
    yield _beside_peer("14 slots, mixed, weight 191", data, 191, mix=True)

    slots = {f"{name}-{copy}": slot for copy in range(10) for name, slot in data["slots"].items()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.yaml"
        long = data | {"mix": True, "limits": {"cost": 1300, "weight": 1700}, "slots": slots}
        path.write_text(json.dumps(long))
        usage = whole_process([*RMTOOLS, "allocate", path], repeats=1)
    yield Row("140 slots, mixed, with a sampled frontier", str(usage))


def _beside_peer(case: str, data: dict[str, Any], weight: int, mix: bool) -> Row:
    model, _ = changed(rmtools.load(FYFFE), {"mix": mix, "limits.weight": weight})
    ours = rmtools.run(model).measures["reliability"].value
    seconds = cpu_seconds(lambda: rmtools.run(model))
    peer = _peer(data["slots"], {"cost": 130, "weight": weight}, mix)
    peer_seconds = cpu_seconds(peer, repeats=1)
    if abs(ours - peer()) > 1e-12:
        raise RuntimeError(f"{case}: we found {ours}, and RePyability {peer()}")
    ratio = f"{peer_seconds / seconds:.1f} x"
    return Row(case, f"{seconds:.2f} s, with the frontier", f"RePyability {peer_seconds:.2f} s", ratio)


def _peer(slots: dict[str, Any], limits: dict[str, int], mix: bool) -> Callable[[], float]:
    """A call that solves the problem the first time, and then remembers the reliability."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    edges = list(itertools.pairwise(["in", *slots, "out"]))
    diagram = NonRepairableRBD(edges, {name: FixedEventProbability.from_params(0.1) for name in slots})
    options = {
        name: [
            ComponentOption(place, choice["reliability"], {resource: choice[resource] for resource in limits})
            for place, choice in enumerate(slot["choices"])
        ]
        for name, slot in slots.items()
    }
    return functools.cache(
        lambda: diagram.allocate_redundancy(options, budget=limits, max_units=8, mixing=mix).reliability
    )
