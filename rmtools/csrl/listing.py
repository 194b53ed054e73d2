"""The original's three output files, one after another: CSRL.OUT, CSRLALL and CSRLAVG."""

import math
from collections.abc import Mapping, Sequence

from rmtools.csrl.kernel.state import Fleet, Line
from rmtools.fortran.printer import Printer
from rmtools.slam.listing.columns import number
from rmtools.slam.listing.pages import write_averages, write_runs
from rmtools.slam.simulation.block import Simulator
from rmtools.slam.simulation.readings import readings
from rmtools.slam.simulation.runs import Runs
from rmtools.stochastic.estimates import Measure

# Wider than the original's, which had no room for a time of five digits.
_CHECK = ("F7.0", "F7.3", "F7.0", "F9.3")
_COMPLETION = ("F6.1", "F5.0", "F8.0", "F7.0", "F7.1", "I5", "F8.1")


def _fields(forms: Sequence[str], *values: float) -> str:
    return "".join(
        " " + number(value, form).removeprefix(" ") for value, form in zip(values, forms, strict=True)
    )


def _run_code(simulator: Simulator) -> str:
    """The authors labelled their runs with two variables."""
    codes = (simulator.program.net.variables.get(name, 0.0) for name in ("xx(39)", "xx(40)"))
    return "".join(number(code, "F5.4") for code in codes)


def write_listing(
    title: str, stages: Sequence[Simulator], fleet: Fleet, runs: Runs, measures: Mapping[str, Measure]
) -> str:
    printer = Printer()
    write_runs(printer, stages, runs, title or "csrl")
    for simulator, block in zip(stages, runs.detailed, strict=False):
        printer.record("1   TNOW  AVAIL  # OBS    TOTAL   #MF   L#    TNOW  # GEN GENTIM #OBS   TOTAL")
        printer.record(f"   {_run_code(simulator)}")
        _write_events(printer, block.extra)
    printer.record("1# OBS   RUN CODE  AVGEN  AVAVL")
    for simulator, block in zip(stages, runs.detailed, strict=False):
        read = readings(block.pool)
        # With nothing to average, the original printed zero.
        means = (read[tally].mean for tally in (fleet.generation_time, fleet.availability))
        averages = _fields(("F7.2", "F7.4"), *(0.0 if math.isnan(mean) else mean for mean in means))
        printer.record(f" {number((block.clock.run + 1) / 100, 'F5.3')} {_run_code(simulator)}{averages}")
    if runs.count > 1:
        write_averages(printer, measures, runs.count)
    return printer.text()


def _write_events(printer: Printer, lines: Sequence[Line]) -> None:
    counts, totals = [0, 0], [0.0, 0.0]
    for line in lines:
        kind = line.is_check
        counts[kind] += line.counted
        totals[kind] += line.value * line.counted
        if line.is_check:
            text = _fields(_CHECK, line.time, line.value, counts[kind], totals[kind])
        else:
            values = (line.missiles_left, line.launcher, line.time, line.loaded, line.value)
            text = " " * 30 + _fields(_COMPLETION, *values, counts[kind], totals[kind])
        printer.record(" " + text)
