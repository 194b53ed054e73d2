"""sim3 against RePyability's numba engine on one core, and how it scales.

Each side's time is all that it takes to go from a built model to reliability and mean availability.
"""

import functools
import itertools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import surpyval
from repyability import PerfectReliability, RepairableRBD

import rmtools
from rmtools.files.validation import validate
from rmtools.files.yaml_text import write_yaml
from rmtools.system.model import System
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process

Branch = list[tuple[float, float]]
"""The MTBF and MTTR of units in series."""


class Case(NamedTuple):
    """A block diagram and a mission that both engines can take."""

    blocks: list[tuple[int, list[Branch]]]
    """In series: how many branches each needs, and its branches."""
    duration: float


SYSTEM_A = Case(
    [
        (1, [[(2300, 4.3)] * 2, [(22500, 2.4), (12700, 2.1), (910, 4.2)]]),
        (2, [[(22200, 21.3)]] * 3),
        (1, [[(19400, 6.4)]] * 2),
        (1, [[(7000, 5)] * 2]),
    ],
    1200,
)


def voting_blocks(count: int) -> Case:
    """Return so many 3-of-5 blocks in series."""
    return Case([(3, [[(1000, 10)]] * 5)] * count, 1000)


def our_model(case: Case) -> System:
    """Return the case as a system model. Every unit is a component of its own, as it is for the peer."""
    components: dict[str, object] = {}

    def member(branch: Branch) -> object:
        names = [f"u{len(components) + place}" for place in range(len(branch))]
        components.update(
            {name: {"mtbf": up, "mttr": down} for name, (up, down) in zip(names, branch, strict=True)}
        )
        return {"series": names} if len(names) > 1 else names[0]

    diagram = {
        "series": [{"need": need, "of": list(map(member, branches))} for need, branches in case.blocks]
    }
    return validate(
        System, {"components": components, "phases": [{"duration": case.duration, "diagram": diagram}]}
    )[0]


def peer_model(case: Case) -> Any:
    """Return the case for RePyability. Each block ends in a voting node that cannot fail."""
    edges: list[tuple[str, str]] = []
    parts: dict[str, object] = {}
    needs, entry = {}, "source"
    for number, (need, branches) in enumerate(case.blocks):
        vote = f"vote{number}"
        for branch in branches:
            names = [f"u{len(parts) + place}" for place in range(len(branch))]
            for name, means in zip(names, branch, strict=True):
                life, repair = (surpyval.Exponential.from_params([1 / mean]) for mean in means)
                parts[name] = {"reliability": life, "repairability": repair}
            edges += itertools.pairwise([entry, *names, vote])
        parts[vote], needs[vote], entry = PerfectReliability, need, vote
    return RepairableRBD([*edges, (entry, "sink")], parts, k=needs)


def _rates(*contenders: tuple[Callable[[], object], int]) -> list[float]:
    """Missions a second, at best. They take turns, so that a busy moment does not fall on one alone."""
    rounds = [[missions / cpu_seconds(work, 1) for work, missions in contenders] for _ in range(4)]
    return [max(rates) for rates in zip(*rounds, strict=True)]


def _against_peer(name: str, case: Case, missions: int, exact: tuple[float, float], target: int) -> Row:
    model, peer, peer_missions = our_model(case), peer_model(case), missions // 10
    answers = {}

    def ours() -> None:
        answers.update(rmtools.run(model, runs=missions, jobs=1).measures)

    def theirs() -> None:
        result = peer.availability(
            case.duration,
            mc_samples=peer_missions,
            seed=1,
            engine="numba",
            curve_points=101,
            control_variate=False,
        )
        answers["peer"] = result.system_uptime / peer_missions / case.duration

    our_rate, peer_rate = _rates((ours, missions), (theirs, peer_missions))
    for key, value in zip(("reliability", "mean_availability"), exact, strict=True):
        assert abs(answers[key].value - value) < 2 * answers[key].half_width, (name, key)
    assert abs(answers["peer"] - exact[1]) < 3e-4, "the peer has another model"
    ratio = our_rate / peer_rate
    peer_text = f"RePyability (numba) {peer_rate:,.0f}/s"
    return Row(
        f"sim3: {name}",
        f"{our_rate:,.0f} missions/s",
        peer_text,
        f"{ratio:.1f}x",
        f"{target}x",
        ratio >= target,
    )


def _scaling() -> Row:
    """The cost of twenty million more events, which leaves out the time to set up and to report."""
    runs = [
        (functools.partial(rmtools.run, model, runs=100 + more // blocks, jobs=1), 1)
        for blocks, model in ((blocks, our_model(voting_blocks(blocks))) for blocks in (100, 1000))
        for more in (0, 2_000_000)
    ]
    # Each of a block's five units fails, and is repaired, about once in a mission.
    times = [1e9 / rate / 20_000_000 for rate in _rates(*runs)]
    few, many = times[1] - times[0], times[3] - times[2]
    case = "sim3: cost of an event at 5,000 components"
    return Row(
        case, f"{many:.0f} ns", f"at 500: {few:.0f} ns", f"{many / few:.2f}x", "at most 2x", many <= 2 * few
    )


def _whole_processes(folder: Path) -> Iterator[Row]:
    def usage(case: Case, missions: int) -> Any:
        path = folder / "model.yaml"
        path.write_text(write_yaml(our_model(case).plain()))
        return whole_process([*RMTOOLS, "sim3", path, "--runs", missions, "--jobs", 1, "--format", "json"], 1)

    few, many = usage(SYSTEM_A, 100_000), usage(SYSTEM_A, 10_000_000)
    growth = many.megabytes / few.megabytes
    case = "sim3: System A, 10,000,000 missions, whole process"
    yield Row(
        case, str(many), f"100,000 missions: {few}", f"{growth:.2f}x memory", "no growth", growth < 1.05
    )
    yield Row(
        "sim3: 1,000 blocks of 3-of-5, 5,000 missions, whole process",
        str(usage(voting_blocks(1000), 5_000)),
    )


def rows() -> Iterator[Row]:
    """Yield the rows of this benchmark."""
    yield _against_peer("System A, one phase", SYSTEM_A, 2_000_000, (0.7021422134, 0.9985580942), 10)
    yield _against_peer("100 blocks of 3-of-5", voting_blocks(100), 20_000, (0.7580748718, 0.9990615309), 5)
    yield _scaling()
    with tempfile.TemporaryDirectory() as folder:
        yield from _whole_processes(Path(folder))
