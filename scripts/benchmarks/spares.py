"""Spares: the curve for 10,000 items beside plain Python, ten times that size, accuracy, and the searches."""

import itertools
import json
import math
import random
import tempfile
from collections.abc import Iterator
from decimal import Decimal, localcontext
from pathlib import Path
from typing import NamedTuple

import rmtools
from rmtools.files.yaml_text import write_yaml
from scripts.benchmarks.harness import RMTOOLS, Row, Usage, cpu_seconds, whole_process

ITEMS = 10_000
PEER_ITEMS = 1_000
BASES = 10
SHIP_TIME, BASE_REPAIR_TIME = 0.02, 0.015
NEGLIGIBLE = 1e-4


class Item(NamedTuple):
    """One LRU of the generated catalogue."""

    cost: int
    demand_rate: float
    repair_share: float
    depot_repair_time: float


def catalogue(count: int) -> list[Item]:
    """Return items with lognormal prices and demand rates, always the same."""
    generator = random.Random(1)
    spread, between = generator.lognormvariate, generator.uniform
    return [
        Item(
            round(spread(8, 1.3)) + 1,
            round(spread(1, 1.2), 4),
            round(between(0, 0.6), 2),
            round(between(0.05, 0.2), 3),
        )
        for _ in range(count)
    ]


def write_model(folder: Path, count: int, *, alike: bool = True) -> Path:
    """Write the model and its parts list. Bases that are not alike have their own demands."""
    base = {"supplier": "depot", "ship_time": SHIP_TIME, "repair_time": BASE_REPAIR_TIME, "systems": 20}
    bases = {"base": base | {"count": BASES}} if alike else {f"base{n}": base for n in range(BASES)}
    headings = [f"{name} {key}" for name in bases for key in ("demand rate", "repair share")]
    lines = [",".join(["item", "cost", "depot repair time", *headings])]
    for number, item in enumerate(catalogue(count)):
        rates = [item.demand_rate * (1 if alike else 0.55 + n / BASES) for n in range(len(bases))]
        cells = ",".join(f"{rate:.4f},{item.repair_share}" for rate in rates)
        lines.append(f"item{number},{item.cost},{item.depot_repair_time},{cells}")
    (folder / "parts.csv").write_text("\n".join(lines))
    model = {"model": "spares", "sites": {"depot": {}, **bases}, "items": "parts.csv"}
    (path := folder / "model.yaml").write_text(write_yaml(model))
    return path


def backorder_moments(mean: float, variance: float) -> Iterator[tuple[float, float]]:
    """Yield the mean and variance of a negative binomial's backorders at each stock, by recurrence."""
    growth = 1 - mean / variance
    chance = math.exp(mean * (1 - growth) * math.log1p(-growth) / growth if growth > 1e-9 else -mean)
    stock, above, squares, backorders = 0, 1 - chance, variance + mean * mean, mean
    while True:
        yield backorders, squares - backorders * backorders
        if above < NEGLIGIBLE:
            return
        squares, backorders = squares - 2 * backorders + above, backorders - above
        chance *= (mean * (1 - growth) + growth * stock) / (stock + 1)
        stock, above = stock + 1, above - chance


def plain_python(items: list[Item]) -> int:
    """Run the textbook's VARI-METRIC for like bases, with no availability or lists; count its steps."""
    steps = []
    for item in items:
        sent = item.demand_rate * (1 - item.repair_share)
        own = sent * SHIP_TIME + item.demand_rate * item.repair_share * BASE_REPAIR_TIME
        best: dict[int, float] = {}
        depot_pipeline = BASES * sent * item.depot_repair_time
        for depot, (mean, variance) in enumerate(backorder_moments(depot_pipeline, depot_pipeline)):
            pipeline = own + mean / BASES
            levels = [
                one for one, _ in backorder_moments(pipeline, pipeline + max(variance - mean, 0) / BASES**2)
            ]
            for units in range(BASES * (len(levels) - 1) + 1):
                level, more = divmod(units, BASES)
                total = (BASES - more) * levels[level] + (more and more * levels[level + 1])
                best[depot + units] = min(total, best.get(depot + units, math.inf))
        hull: list[tuple[int, float]] = []
        for point in sorted(best.items()):
            while len(hull) > 1 and slope(hull[-2], hull[-1]) > slope(hull[-1], point):
                hull.pop()
            hull.append(point)
        steps += [slope(*pair) / item.cost for pair in itertools.pairwise(hull)]
    return len(sorted(steps))


def slope(first: tuple[int, float], second: tuple[int, float]) -> float:
    """Return the slope between two points."""
    return (second[1] - first[1]) / (second[0] - first[0])


def worst_error(folder: Path) -> float:
    """Return the largest relative error in backorders, against Poisson sums of 60 digits."""
    cases = [
        (10.0**power, int(10**power + spread * 10 ** (power / 2)) + 1)
        for power in range(-6, 5)
        for spread in (0, 6)
    ]
    items = {
        str(number): {"cost": 1, "at": {"base": {"demand_rate": mean, "repair_time": 1, "stock": stock}}}
        for number, (mean, stock) in enumerate(cases)
    }
    (path := folder / "means.yaml").write_text(
        write_yaml({"model": "spares", "sites": {"base": {}}, "items": items})
    )
    errors = []
    for (mean, stock), row in zip(cases, rmtools.run(rmtools.load(path)).tables["stock"], strict=True):
        with localcontext(prec=60):
            term, total = (-Decimal(mean)).exp(), Decimal(0)
            for count in range(1, 2 * stock + 60):
                term *= Decimal(mean) / count
                total += term * max(count - stock, 0)
        errors.append(abs(float(row["backorders"] or 0) / float(total) - 1))
    return max(errors)


def optimize(*arguments: object) -> Usage:
    """Run `spares optimize` once as a whole process, and return what it used."""
    return whole_process([*RMTOOLS, "spares", "optimize", *arguments], repeats=1)


def curve_rows(folder: Path) -> Iterator[Row]:
    """Yield the curve's time and memory at each size, and its speed beside plain Python."""

    def size_row(case: str, usage: Usage) -> Row:
        return Row(
            case, str(usage), target="under 10 s and 1 GB", met=usage.seconds < 10 and usage.megabytes < 1024
        )

    optimize("example:spares/five_bases.yaml", "--budget", 20_000)
    path = write_model(folder, ITEMS)
    usual = optimize(path, "--table", "curve")
    yield size_row(f"spares curve, {ITEMS:,} items, a depot and {BASES} like bases, whole process", usual)
    budget = float(usual.output.splitlines()[-1].split(",")[0]) * 0.4
    yield Row("the same, with the best list for a budget", str(optimize(path, "--budget", f"{budget:.0f}")))
    unlike = optimize(write_model(folder, ITEMS, alike=False), "--table", "curve")
    yield size_row("the same curve with every base different", unlike)
    large = optimize(write_model(folder, 10 * ITEMS), "--table", "curve")
    ratio = large.seconds / usual.seconds
    row = size_row(f"spares curve, {10 * ITEMS:,} items", large)
    yield row._replace(peer=f"{ITEMS:,} items: {usual}", ratio=f"{ratio:.1f}x the time")
    model, items = rmtools.load(write_model(folder, PEER_ITEMS)), catalogue(PEER_ITEMS)
    ours = cpu_seconds(lambda: rmtools.run(model, "spares optimize", jobs=1))
    peer = cpu_seconds(lambda: plain_python(items), repeats=1)
    yield Row(
        f"spares curve, {PEER_ITEMS:,} items, CPU time",
        f"{ours:.2f} s",
        f"plain Python {peer:.2f} s",
        f"{peer / ours:.1f}x",
    )


def squadron_row(folder: Path) -> Row:
    """Return the time of the search for 12 aircraft of 300 part types, over 90 days."""
    generator = random.Random(1)
    components = {
        f"part{number}": {
            "count": generator.choice([1, 1, 1, 2, 4]),
            "mtbf": round(generator.lognormvariate(8.2, 1)),
            "mttr": 2,
            "cost": round(generator.lognormvariate(9.3, 1.2)),
            "attrition": generator.choice([0.05, 0.1, 0.3, 0.5]),
            "shop_time": 24 * generator.choice([3, 7, 14]),
        }
        for number in range(300)
    }
    day = [{"phase": "flight", "duration": 3}, {"phase": "deck", "duration": 21}]
    fleet = {"aircraft": 12, "needed": 9, "days": 90, "day": day, "supply": {"resupply_time": 480}}
    (path := folder / "squadron.yaml").write_text(
        write_yaml({"model": "sortie", **fleet, "components": components})
    )
    usage = optimize(path, "--budget", 10_000_000)
    case = "spares search, 12 aircraft of 300 part types for 90 days, whole process"
    return Row(case, str(usage), target="under 15 s", met=usage.seconds < 15)


def rows() -> Iterator[Row]:
    """Yield the curve's speed and memory, the formulas' accuracy, and the searches by simulation."""
    with tempfile.TemporaryDirectory() as folder:
        yield from curve_rows(Path(folder))
        error = worst_error(Path(folder))
        whole_process([*RMTOOLS, "tiger", "example:tiger/series.deck"], repeats=1)
        yield squadron_row(Path(folder))
    yield Row(
        "spares backorders, pipeline means 1e-6 to 1e4",
        f"relative error {error:.0e}",
        target="no loss",
        met=error < 1e-11,
    )
    for deck, budget in (("parallel", 673_280), ("series", 675_300)):
        options = ["--rules", "corrected", "--budget", budget, "--runs", 40_000, "--format", "json"]
        usage = optimize(f"example:tiger/{deck}.deck", *options)
        found = json.loads(usage.output)["measures"]["flight_availability"]["value"]
        case = f"spares search on {deck}.deck, scored on 40,000 missions (flight availability {found:.4f})"
        yield Row(case, str(usage), target="under 60 s", met=usage.seconds < 60)
