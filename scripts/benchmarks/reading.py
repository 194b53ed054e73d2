"""Reading large inputs: a workbook, a table for `fit`, and a YAML file that is past the limit."""

import contextlib
import random
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import openpyxl

import rmtools
from scripts.benchmarks.harness import RMTOOLS, Row, cpu_seconds, whole_process

HEADINGS = (
    "Part Number,Nomenclature,NSN,Qty per Aircraft,MTBF (hrs),Unit Price ($K),NRTS (%),TAT (days),OST (days),"
    "On Hand,Extended Cost,Remarks"
)


def rows() -> Iterator[Row]:
    """Yield the figures."""
    with tempfile.TemporaryDirectory() as folder:
        yield _workbook(Path(folder, "parts.xlsx"))
        yield from _tables(Path(folder, "cases.csv"))
        yield _refusal(Path(folder, "model.yaml"))


def _workbook(path: Path) -> Row:
    draw = random.Random(1).randint
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(HEADINGS.split(","))
    for section in range(50):
        sheet.append([f"Section {section}"])
        for part in range(100):
            names = [f"{section:04}-{part:03}", f"UNIT {draw(1, 999)}", f"5310-01-{section:03}-{part:04}"]
            numbers = [
                draw(1, 4),
                draw(500, 90_000),
                draw(1, 900) / 10,
                draw(2, 90),
                draw(1, 30),
                draw(5, 20),
            ]
            sheet.append([*names, *numbers, draw(0, 3), numbers[0] * numbers[2], "as quoted"])
        sheet.append(["Subtotal", None, None, f"=SUM(D{102 * section + 3}:D{102 * section + 102})"])
    book.save(path)
    model = {"model": "spares", "time_unit": "hour", "sites": {"base": {"systems": 12}}, "items": path}
    with warnings.catch_warnings(action="ignore"):
        ours = cpu_seconds(lambda: rmtools.load(model))
    peer = cpu_seconds(lambda: openpyxl.load_workbook(path))
    case = "A workbook of 5,000 parts in 12 columns, to a checked model"
    return Row(
        case,
        f"{ours:.2f} s",
        f"openpyxl, only to open it {peer:.2f} s",
        f"{ours / peer:.2f} x",
        "under 2 s",
        ours < 2,
    )


def _tables(path: Path) -> Iterator[Row]:
    generator = np.random.default_rng(1)
    shapes = {
        "740,000 rows of 6 reals": (740_000, 6, "%.4f"),
        "3,600,000 rows of 3 integers": (3_600_000, 3, "%d"),
    }
    for name, (count, width, form) in shapes.items():
        cells = generator.uniform(0, 9 if width > 3 else 100, (count, width))
        np.savetxt(path, cells, form, ",", header=",".join("yabcde"[:width]), comments="")
        ours = whole_process([*RMTOOLS, "fit", path, "y ~ ."], 1)
        code = "import sys, numpy; t = numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1); "
        peer = whole_process([sys.executable, "-c", code + "numpy.linalg.lstsq(t[:, 1:], t[:, 0])", path], 1)
        yield Row(
            f"`fit` on a CSV file of {path.stat().st_size / 1e6:.0f} MB, {name}",
            str(ours),
            f"numpy's loadtxt and lstsq {peer}",
            f"{ours.cpu_seconds / peer.cpu_seconds:.1f} x",
            "5 s and 500 MB",
            ours.cpu_seconds <= 5 and ours.megabytes <= 500,
        )


def _refusal(path: Path) -> Row:
    path.write_text("model: chain\nstates: [" + "1," * 3_100_000 + "1]\n", encoding="utf-8")

    def refuse() -> None:
        with contextlib.suppress(rmtools.InputError):
            rmtools.load(path)

    seconds = cpu_seconds(refuse, 1)
    return Row(
        "Refusing 6 MB of YAML with too many values", f"{seconds:.2f} s", target="2 s", met=seconds <= 2
    )
