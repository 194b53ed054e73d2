"""Studies on one core and on two, as whole processes; and a large fit."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from scripts.benchmarks.harness import RMTOOLS, Row, whole_process

SPEED_UP = 1.7
SHORT_RUNS = """\
model: study
base:
  model: system
  components: {pump: {count: 3, mtbf: 400, mttr: 20}}
  diagrams: {bank: {need: 2, of: [pump]}}
  phases: [{duration: 720, diagram: bank}]
runs: 100
measures: [reliability]
factors: {components.pump.mtbf: [400, 500, 600, 700, 800], components.pump.mttr: [10, 20]}
"""
PURE_NUMPY = """\
model: study
base: example:rtdm/atf_v2.yaml
rules: corrected
set: {improvement: null}
factors:
  msbf_scale: {set: msbf_scale, range: [0.2, 1], steps: 40}
  repair_scale: {set: repair_scale, range: [0.25, 1], steps: 10}
"""


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "short.yaml").write_text(SHORT_RUNS)
        (folder / "numpy.yaml").write_text(PURE_NUMPY)
        # No timing is to hold a compilation.
        whole_process(
            [*RMTOOLS, "study", "example:csrl/factorial.yaml", folder / "short.yaml", "--runs", 2], 1
        )
        yield _scaling("CSRL factorial at ten times its runs", "example:csrl/factorial.yaml", "--runs", 250)
        yield _scaling("sim3, 4,000 runs of 100 missions", folder / "short.yaml", "--replications", 400)
        yield _scaling("rtdm (numpy only), 400 cases", folder / "numpy.yaml")
        yield _large_fit(folder / "table.csv")
        yield _longest_fit(folder / "table.csv")


def _scaling(case: str, *arguments: object) -> Row:
    command = [*RMTOOLS, "study", *arguments, "--format", "csv", "--jobs"]
    one, two = (whole_process([*command, jobs], 1) for jobs in (1, 2))
    ratio = one.seconds / two.seconds
    met = ratio >= SPEED_UP and one.output == two.output
    return Row(
        case,
        f"two cores {two}",
        f"one core {one.seconds:.1f} s",
        f"{ratio:.2f} x",
        f"{SPEED_UP} x, same bytes",
        met,
    )


def _large_fit(path: Path) -> Row:
    table = np.random.default_rng(1).normal(size=(100_000, 9))
    np.savetxt(path, table, "%.10g", ",", header="y,a,b,c,d,e,f,g,h", comments="")
    return Row(
        "fit, 100,000 rows, 37 coefficients", str(whole_process([*RMTOOLS, "fit", path, "y ~ .^2"], 1))
    )


def _longest_fit(path: Path) -> Row:
    """A table just under the limit on a file's size."""
    np.savetxt(
        path,
        np.random.default_rng(1).normal(size=(700_000, 6)),
        "%.4f",
        ",",
        header="y,a,b,c,d,e",
        comments="",
    )
    used = whole_process([*RMTOOLS, "fit", path, "y ~ ."], 1)
    case = f"fit, a CSV file of {path.stat().st_size / 1e6:.0f} MB"
    return Row(case, str(used), target="5 s, 500 MB", met=used.seconds <= 5 and used.megabytes <= 500)
