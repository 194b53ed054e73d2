"""gemjr on many stages, and on large chains beside the Storm model checker."""

import importlib.util
import json
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rmtools
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process

_STORM = """
import sys, stormpy
program = stormpy.parse_prism_program(sys.argv[1], prism_compatibility=True)
formulas = stormpy.parse_properties(sys.argv[2], program)
model = stormpy.build_model(program, formulas)
for formula in formulas:
    result = stormpy.model_checking(model, formula, only_initial_states=True)
    print(result.get_value(model.initial_states[0]))
"""


def blocks(count: int, mtbf_step: int = 0) -> dict[str, Any]:
    """Blocks of 3-of-5 in series."""
    components = {f"b{n}": {"count": 5, "mtbf": 1000 + mtbf_step * n, "mttr": 10} for n in range(count)}
    diagram = {"series": [{"need": 3, "of": [name]} for name in components]}
    return {"components": components, "phases": [{"duration": 1000, "diagram": diagram}]}


def crewed(units: int) -> dict[str, Any]:
    """Different units, of which two may be down, under two priority crews."""
    components = {f"u{n}": {"mtbf": 1000 + 100 * n, "mttr": 5 + n, "crew": "shop"} for n in range(units)}
    return {
        "components": components,
        "crews": {"shop": {"size": 2, "order": "priority"}},
        "phases": [{"duration": 1000, "diagram": {"need": units - 2, "of": list(components)}}],
    }


def prism(units: int) -> str:
    """The same as `crewed`, in Storm's language."""
    lines = ["ctmc", "module units", *(f"d{n} : [0..1];" for n in range(units))]
    for n in range(units):
        earlier = "+".join(["0", *(f"d{other}" for other in range(n))])
        lines.append(f"[] d{n}=0 -> 1/{1000 + 100 * n} : (d{n}'=1);")
        lines.append(f"[] d{n}=1 & {earlier}<2 -> 1/{5 + n} : (d{n}'=0);")
    down = "+".join(f"d{n}" for n in range(units))
    return "\n".join([*lines, "endmodule", f'label "up" = {down}<=2;'])


def queued(units: int) -> dict[str, Any]:
    """Different units in groups of 1-of-2 and 2-of-3, under one repairer who takes them in turn."""
    draw = random.Random(1)
    components = {
        f"u{n}": {
            "mtbf": round(draw.uniform(5000, 50_000)),
            "mttr": round(draw.uniform(4, 24), 1),
            "crew": "shop",
        }
        for n in range(units)
    }
    groups = [{"need": len(group) - 1, "of": [f"u{n}" for n in group]} for group in _groups(units)]
    phases = [{"duration": 8760, "diagram": {"series": groups}}]
    return {"components": components, "crews": {"shop": {}}, "phases": phases}


def _groups(units: int) -> list[range]:
    return [range(n + first, n + last) for n in range(0, units, 5) for first, last in ((0, 2), (2, 5))]


def prism_queue(units: int, places: int) -> str:
    """The same as `queued`, stopped at the first outage, with a queue that is cut after so many places."""
    slots = [f"q{place}" for place in range(places)]
    shift = "&".join(f"({slot}'={later})" for slot, later in zip(slots, [*slots[1:], "0"], strict=True))
    clear = "&".join(f"({slot}'=0)" for slot in slots)
    lines = ["ctmc", "module shop", "end : [0..2];", *(f"{slot} : [0..{units}];" for slot in slots)]
    for group in _groups(units):
        for n in group:
            part = queued(units)["components"][f"u{n}"]
            up = "&".join(["end=0", *(f"{slot}!={n + 1}" for slot in slots)])
            hit = "|".join(f"({slot}>{group[0]}&{slot}<={group[-1] + 1})" for slot in slots)
            fails = f"-> 1/{part['mtbf']} :"
            lines.append(f"[] {up} & ({hit}) {fails} (end'=1)&{clear};")
            lines.append(f"[] {up} & !({hit}) & {slots[-1]}>0 {fails} (end'=2)&{clear};")
            for before, slot in zip(["1", *slots], slots, strict=False):
                lines.append(f"[] {up} & !({hit}) & {before}>0 & {slot}=0 {fails} ({slot}'={n + 1});")
            lines.append(f"[] q0={n + 1} -> 1/{part['mttr']} : {shift};")
    return "\n".join([*lines, "endmodule"])


def equipment_list(lines: int) -> dict[str, Any]:
    """Different lines in series, some with units to spare, and no phases."""
    draw = random.Random(1)
    counts = [draw.randint(1, 4) for _ in range(lines)]
    return {
        "components": {
            f"u{n}": {
                "count": count,
                "required": draw.randint(1, count),
                "mtbf": draw.uniform(1e5, 1e7),
                "mttr": 8,
            }
            for n, count in enumerate(counts)
        }
    }


def trains(length: int) -> dict[str, Any]:
    """Three trains in parallel, each of different units in series that have their own repairers."""
    names = [[f"{train}{n}" for n in range(length)] for train in "abc"]
    components = {
        name: {"mtbf": 2000 + 250 * n, "mttr": 8 + 4 * (n % 10)}
        for own in names
        for n, name in enumerate(own)
    }
    diagram = {"parallel": [{"series": own} for own in names]}
    return {"components": components, "phases": [{"duration": 8760, "diagram": diagram}]}


def _saved(folder: Path, data: dict[str, Any]) -> Path:
    (path := folder / "model.yaml").write_text(json.dumps({"model": "system", **data}))
    return path


def _require(value: float, exact: float, allowed: float = 1e-9) -> None:
    if abs(value - exact) > allowed:
        raise RuntimeError(f"found {value}, expected {exact}")


def _engine_rows(folder: Path) -> Iterator[Row]:
    model = rmtools.load(_saved(folder, blocks(100)))
    measures = rmtools.run(model, "gemjr").measures
    _require(measures["reliability"].value, 0.7580748718)
    _require(measures["mean_availability"].value, 0.9990615309)
    seconds = cpu_seconds(lambda: rmtools.run(model, "gemjr"))
    yield Row("100 blocks of 3-of-5, engine", f"{seconds:.3f} s", target="under 0.1 s", met=seconds < 0.1)
    unlike = rmtools.load(_saved(folder, blocks(100, mtbf_step=1)))
    yield Row("the same with no two alike", f"{cpu_seconds(lambda: rmtools.run(unlike, 'gemjr')):.2f} s")


def _storm_row(folder: Path) -> Row:
    case, target = "18 units, 2 priority crews, whole process", "2 times Storm"
    ours = whole_process([*RMTOOLS, "gemjr", _saved(folder, crewed(18)), "--format", "json"])
    _require(json.loads(ours.output)["measures"]["availability"]["value"], 0.9996560842)
    if not importlib.util.find_spec("stormpy"):
        return Row(case, str(ours), "stormpy is not installed", target=target)
    (source := folder / "model.prism").write_text(prism(18))
    peer = whole_process([sys.executable, "-c", _STORM, source, 'P=? [F[1000,1000] "up"]'])
    _require(float(peer.output.split()[-1]), 0.9996560842, 1e-6)
    ratio = peer.seconds / ours.seconds
    return Row(case, str(ours), f"Storm {peer}", f"{ratio:.1f}", target, ratio >= 2)


def _queue_row(folder: Path, units: int, places: int) -> Row:
    case, target = f"{units} units, one fifo crew, every measure, CPU", "1% in less than Storm's reliability"
    ours = whole_process([*RMTOOLS, "gemjr", _saved(folder, queued(units)), "--format", "json"])
    measures = json.loads(ours.output)["measures"]
    widest = max(
        measures[name]["error_bound"] / measures[name]["value"]
        for name in ("unreliability", "unavailability")
    )
    shown = f"{ours.cpu_seconds:.2f} s, {ours.megabytes:,.0f} MB, within {widest:.2%}"
    if not importlib.util.find_spec("stormpy"):
        return Row(case, shown, "stormpy is not installed", target=target)
    (source := folder / "model.prism").write_text(prism_queue(units, places), encoding="utf-8")
    peer = whole_process([sys.executable, "-c", _STORM, source, "P=? [F<=8760 end=1]; P=? [F<=8760 end>0]"])
    low, high = map(float, peer.output.split()[-2:])
    answer = measures["unreliability"]
    _require(answer["value"], (low + high) / 2, (high - low) / 2 + answer["error_bound"] + 1e-6)
    ratio = peer.cpu_seconds / ours.cpu_seconds
    cost = f"{peer.cpu_seconds:.2f} s, {peer.megabytes:,.0f} MB"
    theirs = f"Storm {cost}, {places} places, within {(high - low) / low:.3%}"
    return Row(case, shown, theirs, f"{ratio:.1f}", target, ratio > 1 and widest <= 0.01)


def rows() -> Iterator[Row]:
    """Yield the rows of this benchmark."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _engine_rows(folder)
        yield _storm_row(folder)
        yield _queue_row(folder, 20, 4)
        yield _queue_row(folder, 30, 3)
        for case, data in (
            ("1,000 blocks of 3-of-5, whole process", blocks(1000)),
            ("An equipment list of 200 lines, whole process", equipment_list(200)),
            ("An equipment list of 5,000 lines, whole process", equipment_list(5000)),
            ("200 units, one fifo crew, to wide bounds, whole process", queued(200)),
            ("Three trains of 20 units, to bounds, whole process", trains(20)),
            ("22 units, 2 priority crews (16 times the states), whole process", crewed(22)),
        ):
            yield Row(case, str(whole_process([*RMTOOLS, "gemjr", _saved(folder, data)], repeats=1)))
