"""Fault trees beside SCRAM (Debian's `scram`), on trees made here, and the reliability of a grid of links."""

import itertools
import json
import random
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.harness import RMTOOLS, Row, whole_process

TREES = 40
GRID_RELIABILITY = 0.9756591210


def plant_tree(seed: int) -> str:
    """Return a tree in the manner of a plant's: redundant trains that share layers of support systems."""
    draw, gates, events = random.Random(seed), dict[str, str](), list[str]()

    def event() -> str:
        events.append(f"e{len(events)}")
        return events[-1]

    def gate(tag: str, inputs: list[str]) -> str:
        inside = "".join(f'<event name="{name}"/>' for name in draw.sample(inputs, len(inputs)))
        gates[name := f"g{len(gates)}"] = f"<{tag}>{inside}</{tag.split()[0]}>"
        return name

    supports = [event() for _ in range(6)]
    for _ in range(2 + seed % 3):
        trains = [gate("or", [event(), event(), *draw.sample(supports, 2)]) for _ in range(8 + seed % 7)]
        supports = [gate("and", draw.sample(trains, 2)) for _ in trains]
        supports += [gate('atleast min="2"', draw.sample(trains, 3)) for _ in range(3)]
    used = [name for name in gates if not any(f'"{name}"' in formula for formula in gates.values())]
    gate("or", used)
    lines = [f'<define-gate name="{name}">{formula}</define-gate>' for name, formula in gates.items()]
    lines += [
        f'<define-basic-event name="{name}"><float value="{draw.uniform(0.001, 0.02):.4f}"/>'
        "</define-basic-event>"
        for name in events
    ]
    body = "\n".join(draw.sample(lines, len(lines)))
    return f'<opsa-mef><define-fault-tree name="plant">\n{body}\n</define-fault-tree></opsa-mef>\n'


def grid(side: int) -> dict[str, object]:
    """Return a square grid of links of reliability 0.9, to be crossed from corner to corner."""
    cells = list(itertools.product(range(side), repeat=2))
    ends = [((x, y), to) for x, y in cells for to in ((x + 1, y), (x, y + 1)) if to in cells]
    links = [[str(one), str(other), f"link.{number}"] for number, (one, other) in enumerate(ends, 1)]
    network = {"from": str(cells[0]), "to": str(cells[-1]), "links": links}
    return {
        "model": "system",
        "components": {"link": {"count": len(links), "failure_probability": 0.1}},
        "phases": [{"duration": 0, "diagram": {"network": network}}],
    }


def _trees(folder: Path) -> Row:
    paths = [folder / f"tree{seed}.xml" for seed in range(TREES)]
    for seed, path in enumerate(paths):
        path.write_text(plant_tree(seed), encoding="utf-8")
    ours = whole_process([*RMTOOLS, "gemjr", *paths, "--format", "json", "-o", folder / "out"], 2)
    case, figure = (
        f"{TREES} fault trees of 40 to 120 events, in one command",
        f"{ours.cpu_seconds:.1f} s of CPU",
    )
    if not shutil.which("scram"):
        return Row(case, figure, "SCRAM is not installed")
    seconds, agreeing = 0.0, 0
    for path in paths:
        peer = whole_process(["scram", "--bdd", "--probability", "true", "-l", "1", path], 1)
        (theirs,) = re.findall(r'<sum-of-products[^>]* probability="([^"]+)"', peer.output)
        result = json.loads((folder / "out" / f"{path.stem}.json").read_text(encoding="utf-8"))
        agreeing += abs(result["measures"]["unreliability"]["value"] / float(theirs) - 1) < 5e-6
        seconds += peer.cpu_seconds
    ratio = ours.cpu_seconds / seconds
    peer_figure = f"SCRAM: {seconds:.1f} s; {agreeing} agree to its six digits"
    return Row(
        case,
        figure,
        peer_figure,
        f"{ratio:.2f}",
        "at most 1, and all agree",
        ratio <= 1 and agreeing == TREES,
    )


def _grid(folder: Path) -> Row:
    (path := folder / "grid.yaml").write_text(json.dumps(grid(7)), encoding="utf-8")
    used = whole_process([*RMTOOLS, "gemjr", path, "--format", "json"])
    value = json.loads(used.output)["measures"]["reliability"]["value"]
    met = used.seconds < 2 and abs(value - GRID_RELIABILITY) < 1e-10
    return Row(
        "a 7 x 7 grid of links", f"{value:.10f} in {used}", target=f"{GRID_RELIABILITY:.10f} in 2 s", met=met
    )


def rows() -> Iterator[Row]:
    """Yield the rows of this benchmark."""
    with tempfile.TemporaryDirectory() as folder:
        yield _trees(Path(folder))
        yield _grid(Path(folder))
