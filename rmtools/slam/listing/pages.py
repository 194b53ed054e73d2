"""The SLAM summary report, with its histograms, plots and trace."""

import itertools
import math
from collections.abc import Mapping, Sequence

from rmtools.fortran.printer import Printer
from rmtools.slam.kernel.state import AVAILABLE, CAPACITY
from rmtools.slam.listing.columns import Column, heading, number, write_table
from rmtools.slam.schema import Plot
from rmtools.slam.simulation.arrays import Program
from rmtools.slam.simulation.block import Block, Simulator, Snapshot
from rmtools.slam.simulation.readings import Reading, arrivals, readings, samples
from rmtools.slam.simulation.runs import Runs, pooled, single_run
from rmtools.slam.simulation.statistics import Statistics
from rmtools.stochastic.estimates import Measure

_NAME = Column("", 16)
_MOMENTS = (Column("mean/value", 11, 3), Column("standard/deviation", 11, 3))
_UTILISATION = (Column("average/util", 9, 4), Column("standard/deviation", 9, 4))
_EXTENT = (Column("maximum/util", 8, 0), Column("current/util", 8, 0))
_ENTITIES = Column("entity/count", 10, 0)
_RESOURCE = (Column("resource/number", 8, 0), Column("resource/label", 8))
_SCALE = 50
_RULER = "+" + "    +" * (_SCALE // 5)


def write_runs(
    printer: Printer, stages: Sequence[Simulator], runs: Runs, title: str, unplotted: float | None = None
) -> None:
    """Print the reports that the network asks for, leaving out of their plots any sample at `unplotted`."""
    net, last = stages[0].program.net, runs.count - 1
    chosen = {"every": range(len(runs.detailed)), "first": [0], "last": [last], "ends": {0, last}, "none": []}
    so_far = list(itertools.accumulate((block.pool for block in runs.detailed), pooled))
    for index in sorted(chosen[net.reports]):
        simulator, block = single_run(stages, runs, index)
        kept = index < len(runs.detailed)
        final = (so_far[index] if kept else runs.pool) if net.cumulative else block.pool
        _write_run(printer, simulator.program, block, title, runs.count, final)
        _write_plots(printer, simulator.program, block, unplotted)


def write_averages(printer: Printer, measures: Mapping[str, Measure], runs: int) -> None:
    """Print each measure's mean over the runs, with its interval."""
    columns = [
        Column("", 24),
        Column("mean of/the runs", 14, 4),
        Column("95% interval/from", 14, 4),
        Column("to", 14, 4),
    ]
    rows = ((name.replace("_", " "), mean.value, mean.low, mean.high) for name, mean in measures.items())
    write_table(printer, f"averages over {runs} runs", columns, rows)


def _write_run(
    printer: Printer, program: Program, block: Block, title: str, runs: int, final: Snapshot
) -> None:
    """Print a run's trace and summaries. `final` is its own pool, or that of all the runs so far."""
    _write_trace(printer, program, block)
    net = program.net
    for snapshot in (*block.summaries, final):
        printer.record(f"1{'slam summary report':^72}")
        printer.record(f"- simulation project {title:<24} by {net.analyst}")
        printer.record(f"0 date {net.date:<38} run number {block.clock.run + 1} of {runs}")
        printer.record(f"- current time {number(snapshot.time, 'E11.4').lower()}")
        printer.record(f"  statistical arrays cleared at time {number(snapshot.cleared_at, 'E11.4').lower()}")
        _write_statistics(printer, program.statistics, readings(snapshot))


def _write_plots(printer: Printer, program: Program, block: Block, unplotted: float | None) -> None:
    for index, (plot, taken) in enumerate(zip(program.net.plots, samples(program, block), strict=True), 1):
        rows = [row for row in taken if row[0] != unplotted]
        if rows and plot.style != "plot":
            columns = [Column(name, max(12, len(name)), 4) for name in (plot.name, *curve_names(plot))]
            write_table(printer, f"table number {index}", columns, rows)
        if rows and plot.style != "table":
            _write_plot(printer, index, plot, rows)


def curve_names(plot: Plot) -> list[str]:
    """Return the names of a plot's curves."""
    return [curve.name or curve.value for curve in plot.curves]


def _write_trace(printer: Printer, program: Program, block: Block) -> None:
    columns = [Column("tnow", 12, 4), Column("node/label", 6), Column("node/type", 10)]
    columns += [Column("entity/number", 8, 0), Column("from/activity", 8, 0)]
    shown = dict.fromkeys(program.net.trace.values if program.net.trace else [])
    columns += [Column(f"/{text.replace('/', ':')}", max(12, len(text)), 4) for text in shown]
    rows = [(*arrival[:-1], *map(arrival.values.get, shown)) for arrival in arrivals(program, block)]
    write_table(printer, f"trace of run {block.clock.run + 1}", columns, rows)


def _write_statistics(printer: Printer, found: Statistics, read: list[Reading]) -> None:
    observed = [(subject.name, read[subject.tally]) for subject in found.observations.values()]
    extremes = (Column("minimum/value", 11, 3), Column("maximum/value", 11, 3))
    write_table(
        printer,
        "statistics for variables based on observation",
        (
            _NAME,
            *_MOMENTS,
            Column("coeff. of/variation", 9, 3),
            *extremes,
            Column("number of/observations", 12, 0),
        ),
        (
            (name, x.mean, x.sd, x.sd / x.mean if x.mean else None, x.least, x.most, x.weight)
            for name, x in observed
        ),
    )
    timed = [(subject.name, read[subject.tally]) for subject in found.time_averages]
    extremes = (Column("minimum/value", 9, 2), Column("maximum/value", 9, 2))
    write_table(
        printer,
        "statistics for time-persistent variables",
        (_NAME, *_MOMENTS, *extremes, Column("time/interval", 11, 3), Column("current/value", 9, 2)),
        ((name, x.mean, x.sd, x.least, x.most, x.weight, x.current) for name, x in timed),
    )
    _write_files(printer, found, read)
    _write_activities(printer, found, read)
    _write_resources(printer, found, read)
    for name, reading in (*observed, *timed):
        if reading.cells:
            _write_histogram(printer, name, reading, timed=(name, reading) in timed)


def _write_files(printer: Printer, found: Statistics, read: list[Reading]) -> None:
    columns = [Column("file/number", 6, 0), Column("associated/node type", 14)]
    columns += [
        Column("average/length", 9, 4),
        Column("standard/deviation", 9, 4),
        Column("maximum/length", 8, 0),
    ]
    columns += [
        Column("current/length", 8, 0),
        Column("average/wait time", 11, 4),
        Column("number/balked", 9, 0),
    ]
    rows = []
    for file in found.files.values():
        x, wait = read[file.tally : file.tally + 2]
        rows.append(
            (
                file.number,
                f"{file.name:<4} {file.kind}",
                x.mean,
                x.sd,
                x.most,
                x.current,
                wait.mean,
                x.counted,
            )
        )
    write_table(printer, "file statistics", columns, rows)


def _write_activities(printer: Printer, found: Statistics, read: list[Reading]) -> None:
    regular, service = [], []
    for activity in found.activities.values():
        x, blocked = read[activity.tally : activity.tally + 2]
        use = (x.mean, x.sd, x.most, x.current)
        if activity.servers:
            service.append(
                (activity.number or 0, activity.name, activity.servers, *use, blocked.mean, x.counted)
            )
        else:
            regular.append((activity.number, *use, x.counted))
    index = Column("activity/index", 8, 0)
    write_table(printer, "regular activity statistics", (index, *_UTILISATION, *_EXTENT, _ENTITIES), regular)
    columns = (index, Column("start/node", 6), Column("server/capacity", 8, 0), *_UTILISATION, *_EXTENT)
    write_table(
        printer,
        "service activity statistics",
        (*columns, Column("average/blockage", 9, 4), _ENTITIES),
        service,
    )


def _write_resources(printer: Printer, found: Statistics, read: list[Reading]) -> None:
    used, left = [], []
    for resource in found.resources.values():
        busy, free, capacity = (read[resource.tally + offset] for offset in (0, AVAILABLE, CAPACITY))
        used.append(
            (resource.number, resource.name, capacity.current, busy.mean, busy.sd, busy.most, busy.current)
        )
        left.append((resource.number, resource.name, free.current, free.mean, free.least, free.most))
    columns = [
        Column("current/capacity", 9, 0),
        Column("average/util", 9, 2),
        Column("standard/deviation", 9, 3),
    ]
    write_table(printer, "resource statistics", (*_RESOURCE, *columns, *_EXTENT), used)
    kinds = (("current", 0), ("average", 4), ("minimum", 0), ("maximum", 0))
    write_table(
        printer, "", (*_RESOURCE, *(Column(f"{kind}/available", 9, places) for kind, places in kinds)), left
    )
    gates = ((gate, read[gate.tally + AVAILABLE]) for gate in found.gates.values())
    write_table(
        printer,
        "gate statistics",
        (
            Column("gate/number", 8, 0),
            Column("gate/label", 8),
            Column("current/status", 8),
            Column("pct. of/time open", 9, 4),
        ),
        ((gate.number, gate.name, "open" if x.current else "closed", x.mean) for gate, x in gates),
    )


def _write_histogram(printer: Printer, name: str, reading: Reading, *, timed: bool) -> None:
    """Print a histogram. Stars show a cell's share, and `c` the share up to its limit."""
    rows, so_far = [], 0.0
    for limit, content in reading.cells:
        share = content / (reading.weight or 1)
        so_far += share
        bar = list(("+" + "*" * round(share * _SCALE)).ljust(_SCALE) + "+")[: _SCALE + 1]
        if bar[round(so_far * _SCALE)] != "*" and round(so_far * _SCALE):
            bar[round(so_far * _SCALE)] = "c"
        rows.append((content, share, so_far, (f"{limit:.6g}").rjust(10), "".join(bar)))
    columns = [Column("cell/time", 11, 2) if timed else Column("obsv/freq", 9, 0)]
    columns += [Column("rela/freq", 6, 3), Column("cuml/freq", 6, 3), Column("     upper/cell limit", 10)]
    percents = "".join(str(percent).ljust(_SCALE // 5) for percent in range(0, 101, 20))
    write_table(printer, f"histogram of {name}", (*columns, Column(f"{percents}/{_RULER}", _SCALE + 1)), rows)


def _write_plot(printer: Printer, index: int, plot: Plot, rows: Sequence[tuple[float, ...]]) -> None:
    heading(printer, f"plot number {index}")
    printer.record(f"0{'scales of plot':>45}")
    names = curve_names(plot)
    series = list(zip(*rows, strict=True))[1:]
    scales = []
    for curve, name, values in zip(plot.curves, names, series, strict=True):
        low = min(values) if curve.low is None else curve.low
        high = max(values) if curve.high is None else curve.high
        scales.append((low, high))
        marks = "".join(
            number(value, "E11.4").lower().ljust(_SCALE // 2) for value in (low, (low + high) / 2, high)
        )
        printer.record(f" {f'{curve.symbol}={name}'[:14]:<14}{marks}")
    printer.record(f"0{plot.name[:16]:>16}   {_RULER} dups")
    for time, *row in rows:
        line, doubles = list(f"+{'+':>{_SCALE // 2}}{'+':>{_SCALE // 2}}"), []
        taken: dict[int, str] = {}
        for curve, value, (low, high) in zip(plot.curves, row, scales, strict=True):
            share = (value - low) / (high - low) if math.isfinite(high - low) and high != low else 0.0
            column = round(min(max(share, 0.0), 1.0) * _SCALE)
            if column in taken:
                doubles.append(taken[column] + curve.symbol)
            line[column] = taken.setdefault(column, curve.symbol)
        printer.record(f" {number(time, 'E16.4').lower()}   {''.join(line)} {' '.join(doubles)}")
    printer.record(f" {'':>16}   {_RULER}")
    printer.record("")
    for name, values in zip(names, series, strict=True):
        least, most = (number(value, "E11.4").lower() for value in (min(values), max(values)))
        printer.record(f" {name:<16} minimum {least}   maximum {most}")
