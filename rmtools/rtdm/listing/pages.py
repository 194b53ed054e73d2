"""The listing of either version. Pages that the original lacks come last, and only where they apply."""

import numpy as np

from rmtools.fortran.printer import Printer
from rmtools.rtdm.analysis import Analysis, Simulation
from rmtools.rtdm.flow import Column, Flow
from rmtools.rtdm.listing.echo import label, name_width, print_input
from rmtools.rtdm.listing.printer_plot import BAR, Curve, print_plot
from rmtools.rtdm.results.tables import crew_table
from rmtools.rtdm.simulation.comparison import Comparison, Observed

_CONFIDENCE = 0.95
_RESULTS = "AVAILABILITY AND SORTIE GENERATION RESULTS"


def write_listing(analysis: Analysis) -> str:
    model, simulation = analysis.model, analysis.simulation
    printer = Printer(widen=model.rules == "corrected")
    print_input(printer, model, float(analysis.times[-1]))
    _print_distribution(printer, analysis)
    if simulation:
        _print_simulation(printer, analysis, simulation)
        _print_flow(printer, f"*** ANALYTICAL {_RESULTS} ***", analysis.flow, analysis.printed_steps)
        _print_flow(printer, f"*** SIMULATION {_RESULTS} ***", simulation.flow, analysis.printed_steps)
    else:
        _print_flow(printer, f"**** {_RESULTS} ****", analysis.flow, analysis.printed_steps)
    _print_fleet(printer, analysis)
    _print_crews(printer, analysis)
    if model.rules == "corrected":
        _print_ranking(printer, analysis)
    if model.program_version == 1:
        printer.write("'1', '*** NORMAL PROGRAM TERMINATION ***'")
    return printer.text()


def _assumption(analysis: Analysis) -> str:
    return "EXACT" if analysis.model.method == "exact" else "SINGLE FAILURE"


def _print_distribution(printer: Printer, analysis: Analysis) -> None:
    model, line = analysis.model, "1X, A40, F7.4"
    printer.write("'1', '*** ANALYTICAL RESULTS ***'//")
    printer.write(line, "AIRCRAFT RELIABILITY:", analysis.reliability)
    printer.write(f"{line}/", "AIRCRAFT MEAN SORTIES BETWEEN FAILURES:", analysis.msbf)
    if model.method == "exact":
        printer.write("1X, 'SIMULTANEOUS FAILURES, ', A, ' REPAIRS'", model.repairs.upper())
    printer.write(line, f"{_assumption(analysis)} MEAN REPAIR TIME:", analysis.moments[0])
    printer.write(f"{line}/", f"{_assumption(analysis)} VARIANCE OF REPAIR TIME:", analysis.moments[1])
    if model.method == "exact":
        printer.write("1X, 'PROPORTION REPAIRED:', 8F9.2", *analysis.quantiles)
        printer.write("1X, 'WITHIN TIME:        ', 8F9.4/", *analysis.quantiles.values())
    printer.write("1X")
    curves = [Curve("PDF(T)", "P", analysis.pdf), Curve("CDF(T)", "C", analysis.cdf)]
    if adjusted := analysis.distributions.adjusted:
        curves.append(Curve("AD CDF", "A", adjusted.cdf(analysis.times)))
    print_plot(printer, analysis.times, curves, 32 if adjusted else 25)


def _print_simulation(printer: Printer, analysis: Analysis, simulation: Simulation) -> None:
    counts = simulation.counts
    printer.write("'1', '*** SIMULATION RESULTS ***'//")
    printer.write("1X, 'SUBSYSTEM FAILURES'/")
    printer.write("1X, 'NUMBER FAILURES    NUMBER AIRCRAFT'/")
    for failures, count in enumerate(counts[:-1]):
        printer.write("8X, I1, 15X, I6", failures, count)
    printer.write("8X, I1, '+', 14X, I6/", len(counts) - 1, counts[-1])
    printer.write("1X, A50, I7", "TOTAL NUMBER OF AIRCRAFT ARRIVING WITH FAILURES:", counts[1:].sum())
    printer.write("1X, A50, I7//", "TOTAL NUMBER OF AIRCRAFT:", counts.sum())
    printer.write("1X, A39, F6.4", "AIRCRAFT SINGLE FAILURE RELIABILITY:", 1 - counts[1] / counts.sum())
    printer.write("1X, A39, F6.4", "AIRCRAFT MULTIPLE FAILURE RELIABILITY:", counts[0] / counts.sum())
    _print_sample(printer, "SINGLE", simulation.single, analysis)
    _print_sample(printer, "MULTIPLE", simulation.multiple, analysis)
    _print_comparison(printer, _assumption(analysis), simulation.comparison)


def _print_sample(printer: Printer, kind: str, observed: Observed, analysis: Analysis) -> None:
    printer.write("'1', A, ' FAILURE REPAIR TIME RESULTS'//", kind)
    for title, estimate in (("MEAN", observed.mean), ("VARIANCE OF", observed.variance)):
        printer.write("1X, A34, F7.4", f"AIRCRAFT {title} REPAIR TIME:", estimate.value)
        interval = "'+', 50X, F4.2, ' CONFIDENCE INTERVAL: (', F7.4, ',', F7.4, ')'"
        printer.write(interval, _CONFIDENCE, estimate.low, estimate.high)
    printer.write("/")
    # Many counts over 40,000 end on a half, and single precision breaks those ties as the original did.
    shares = np.diff(observed.cdf(analysis.times), prepend=0.0).astype(np.float32)
    curves = [Curve("FRQ(T)", BAR, shares.astype(float)), Curve("CUM(T)", "C", shares.cumsum().astype(float))]
    print_plot(printer, analysis.times, curves, 25)


def _print_comparison(printer: Printer, assumption: str, comparison: Comparison) -> None:
    printer.write(
        "'1', '*** COMPARISON -- ', A, ' ANALYTICAL VS MULTIPLE FAILURE SIMULATION ***'//", assumption
    )
    printer.write("1X, 'PROPORTION (CDF) COMPARISON'/")
    printer.write("1X, 'REPAIR', 2X, '  ANAL', 2X, 'SIMULATION PROPORTION', 4X, 'DIFFERENCE'")
    printer.write("1X, '  TIME', 2X, '  PROP', 2X, 2('(', F4.2, ' CONF LIMITS)', 7X)/", *[_CONFIDENCE] * 2)
    for time, analytical, *estimates in comparison.points:
        values = (value for each in estimates for value in (each.value, each.low, each.high))
        printer.write("1X, 2(F6.4, 2X), 2(F6.4, ' (', F6.4, ',', F6.4, ')', 2X)", time, analytical, *values)
    printer.write("//1X, 'AVERAGE CDF DIFFERENCE: ', F6.4/", comparison.mean_difference)
    largest = "1X, 'MAXIMUM CDF DIFFERENCE: ', F7.5, ' AT TIME ', F6.4//"
    printer.write(largest, comparison.largest_difference, comparison.largest_at)
    printer.write("1X, 'TIME COMPARISON'/")
    # The same input must give the same bytes.
    for method in ("ANALYTICAL", "SIMULATION"):
        printer.write("1X, A, ' CPU TIME USED: ', F9.3", method, 0.0)


def _print_flow(printer: Printer, title: str, flow: Flow, printed: slice) -> None:
    printer.write("'1', A//", title)
    printer.write("5X, 'TIME', 2X, '|--- AIRCRAFT QUANTITIES ---|', 4X, 'AVAIL', 2X, 'SOR GEN'")
    printer.write("11X, 'SORTIE', 4X, 'TURN', 2X, 'REPAIR', 3X, 'READY', 12X, 'RATE'/")
    states = flow.history[:, : Column.LOST]
    for row in np.column_stack([flow.schedule.times, states, flow.availabilities, flow.sortie_rates])[
        printed
    ]:
        printer.write("1X, 7F8.3", *row)
    line = "1X, A26, F9.4"
    printer.write(f"//{line}", "AVERAGE AVAILABILITY:", flow.availability())
    printer.write(f"{line}/", "MINIMUM AVAILABILITY:", flow.availabilities.min())
    printer.write(line, "TOTAL SORTIES LAUNCHED:", flow.total(Column.LAUNCHED))
    printer.write(f"{line}/", "SORTIE GENERATION RATE:", flow.daily_rate(Column.LAUNCHED))
    printer.write(line, "TOTAL MAINTENANCE EVENTS:", flow.total(Column.FAILED))
    printer.write(line, "MAINTENANCE RATE:", flow.daily_rate(Column.FAILED))
    if flow.schedule.model.operations.attrition:
        printer.write(f"/{line}", "AIRCRAFT LOST:", flow.history[-1, Column.LOST])


def _print_fleet(printer: Printer, analysis: Analysis) -> None:
    if not (fleet := analysis.fleet):
        return
    printer.write("'1', '*** FLOW MODEL VS SIMULATION OF WHOLE AIRCRAFT ***'//")
    printer.write("1X, 'NUMBER OF RUNS:', I11/", fleet.runs)
    printer.write("23X, 'FLOW', 2X, 'SIMULATION', 4X, '(', F4.2, ' CONF LIMITS)', 9X, 'GAP'/", _CONFIDENCE)
    for name, estimate in fleet.estimates.items():
        values = (
            analysis.flow.headline[name],
            estimate.value,
            estimate.low,
            estimate.high,
            fleet.gaps[name].value,
        )
        row = "1X, A14, 2F12.4, ' (', F9.4, ',', F9.4, ')', F12.4"
        printer.write(row, name.replace("_", " ").upper(), *values)


def _print_crews(printer: Printer, analysis: Analysis) -> None:
    if not (rows := crew_table(analysis)):
        return
    width = max(6, *map(len, analysis.model.crews))
    simulated = ("utilization", "mean_wait") if analysis.fleet else ()
    columns = ("repairs", "load", *simulated)
    printer.write("'1', '*** MANPOWER ***'//")
    headings = "".join(name.replace("_", " ").upper().rjust(13) for name in columns)
    printer.write("1X, A, '   TEAMS', A/", "CREW".rjust(width), headings)
    for row in rows:
        printer.write(
            "1X, A, I8, 4F13.4", str(row["crew"]).rjust(width), row["teams"], *map(row.get, columns)
        )


def _print_ranking(printer: Printer, analysis: Analysis) -> None:
    if not analysis.ranking:
        return
    model = analysis.model
    width = name_width(model)
    printer.write(
        "'1', '*** GAIN FROM IMPROVING ONE SUBSYSTEM BY A FACTOR OF ', A, ' ***'//", f"{model.improvement:g}"
    )
    printer.write(f"{width + 9}X, 'SHARE OF', 10X, 'SORTIES GAINED', 5X, 'AVAILABILITY GAINED'")
    printer.write(
        "1X, 'RANK', 2X, A, 2X, 'FAILURES', 2(8X, 'MSBF', 1X, 'REPAIR TIME')/", "SUBSYS".rjust(width)
    )
    for rank, (name, *gains) in enumerate(analysis.ranking, 1):
        printer.write("1X, I4, 2X, A, F10.4, 2F12.4, 2F12.6", rank, label(model, name).rjust(width), *gains)
