"""The original's three output files: SLAM's summary report, the events one by one, and the averages."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from rmtools.csrl import formats
from rmtools.csrl.kernel.state import Fleet, Line
from rmtools.csrl.model import Launcher
from rmtools.fortran.printer import Printer, format_records
from rmtools.slam.listing.pages import write_averages, write_runs
from rmtools.slam.simulation.block import Simulator
from rmtools.slam.simulation.readings import readings
from rmtools.slam.simulation.runs import REPORTED_RUNS, Runs, single_run
from rmtools.stochastic.estimates import Measure

_records = functools.partial(format_records, widen=True, leading_zero=False)


@dataclass(frozen=True)
class Listing:
    """What the runs of a launcher model print."""

    model: Launcher
    stages: Sequence[Simulator]
    fleet: Fleet
    runs: Runs
    measures: Mapping[str, Measure]

    def text(self) -> str:
        """Return the three files one after another, as a line printer shows them."""
        printer = self._report()
        for first, *others in (*self._events(), list(self._averages(len(self._reported.detailed)))):
            for record in ("1" + first[1:], *others):
                printer.record(record)
        return self._with_means(printer)

    def files(self) -> dict[str, str]:
        """Return each file's text by its name. The two that were not printed keep their first column."""
        return {
            "csrl.out": self._with_means(self._report()),
            "csrlall": "".join(f"{record}\n" for records in self._events() for record in records),
            "csrlavg": "".join(f"{record}\n" for record in self._averages(self.runs.count)),
        }

    @functools.cached_property
    def _reported(self) -> Runs:
        """The runs, with those in detail that are shown one by one. The original showed every run."""
        kept = len(self.runs.detailed)
        count = max(min(self.runs.count, REPORTED_RUNS), kept) if self.model.rules == "legacy" else kept
        return replace(
            self.runs, detailed=[single_run(self.stages, self.runs, run)[1] for run in range(count)]
        )

    def _report(self) -> Printer:
        printer = Printer()
        # The published plot lacks the sample that falls at the end of the warm-up, before any check.
        unplotted = self.model.warm_up if self.model.rules == "legacy" else None
        write_runs(printer, self.stages, self._reported, self.model.title or "csrl", unplotted)
        return printer

    def _with_means(self, printer: Printer) -> str:
        if self.runs.count > 1:
            write_averages(printer, self.measures, self.runs.count)
        return printer.text()

    def _events(self) -> Iterator[list[str]]:
        """Yield the records of CSRLALL for each run that is shown."""
        for run in range(len(self._reported.detailed)):
            simulator, block = single_run(self.stages, self._reported, run)
            heading = _records(formats.EVENTS_HEADING) + _records(formats.RUN_CODE, *_run_code(simulator))
            yield [*heading, *_event_records(block.extra)]

    def _averages(self, count: int) -> Iterator[str]:
        """Yield the records of CSRLAVG for the first runs."""
        for run in range(count):
            simulator, block = single_run(self.stages, self._reported, run)
            read = readings(block.pool)
            means = (read[tally].mean for tally in (self.fleet.generation_time, self.fleet.availability))
            # With nothing to average, the original printed zero.
            averages = (0.0 if math.isnan(mean) else mean for mean in means)
            yield from _records(formats.AVERAGES_HEADING)
            yield from _records(formats.AVERAGES, (run + 1) / 100, *_run_code(simulator), *averages)


def _run_code(simulator: Simulator) -> list[float]:
    """Return the two variables with which the authors labelled their runs."""
    return [simulator.program.net.variables.get(name, 0.0) for name in ("xx(39)", "xx(40)")]


def _event_records(lines: Sequence[Line]) -> Iterator[str]:
    counts, totals = [0, 0], [0.0, 0.0]
    for line in lines:
        kind = line.is_check
        counts[kind] += line.counted
        totals[kind] += line.value * line.counted
        if line.is_check:
            yield from _records(formats.CHECK, line.time, line.value, counts[kind], totals[kind])
        else:
            values = (line.missiles_left, line.launcher, line.time, line.loaded, line.value)
            yield from _records(formats.COMPLETION, *values, counts[kind], totals[kind])
