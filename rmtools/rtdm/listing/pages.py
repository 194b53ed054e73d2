"""The listing of either version. Pages that the original lacks come last, and only where they apply."""

import numpy as np

from rmtools.fortran.printer import Printer
from rmtools.fortran.statements import Statement
from rmtools.rtdm.analysis import Analysis, Simulation
from rmtools.rtdm.flow import Column, Flow
from rmtools.rtdm.listing import formats
from rmtools.rtdm.listing.echo import label, name_width, print_input
from rmtools.rtdm.listing.printer_plot import BAR, Curve, print_plot
from rmtools.rtdm.results.tables import crew_table
from rmtools.rtdm.simulation.comparison import Comparison, Observed

_CONFIDENCE = 0.95


def write_listing(analysis: Analysis) -> str:
    """Return the listing of an analysis, as the model's version of the program printed it."""
    model, simulation = analysis.model, analysis.simulation
    printer = Printer(widen=model.rules == "corrected")
    print_input(printer, model, float(analysis.times[-1]))
    _print_distribution(printer, analysis)
    if simulation:
        _print_simulation(printer, analysis, simulation)
        _print_flow(printer, formats.ANALYTICAL_FLOW, analysis.flow, analysis.printed_steps)
        _print_flow(printer, formats.SIMULATED_FLOW, simulation.flow, analysis.printed_steps)
    else:
        _print_flow(printer, formats.FLOW, analysis.flow, analysis.printed_steps)
    _print_fleet(printer, analysis)
    _print_crews(printer, analysis)
    if model.rules == "corrected":
        _print_ranking(printer, analysis)
    if model.program_version == 1:
        printer.write(formats.TERMINATION)
    return printer.text()


def _assumption(analysis: Analysis) -> str:
    return "EXACT" if analysis.model.method == "exact" else "SINGLE FAILURE"


def _print_distribution(printer: Printer, analysis: Analysis) -> None:
    model, (mean, variance) = analysis.model, analysis.moments[:2]
    printer.write(formats.ANALYTICAL_HEADING)
    printer.write(formats.RELIABILITY, analysis.reliability)
    printer.write(formats.MSBF, analysis.msbf)
    if model.method == "exact":
        printer.write(formats.REPAIRS, model.repairs.upper())
        printer.write(formats.EXACT_MOMENTS, mean, variance)
        printer.write(formats.SHARES_REPAIRED, *analysis.quantiles)
        printer.write(formats.QUANTILES, *analysis.quantiles.values())
        printer.write(formats.BLANK)
    else:
        printer.write(formats.MEAN, mean)
        printer.write(formats.VARIANCE, variance)
    curves = [Curve("PDF(T)", "P", analysis.pdf), Curve("CDF(T)", "C", analysis.cdf)]
    if adjusted := analysis.distributions.adjusted:
        curves.append(Curve("AD CDF", "A", adjusted.cdf(analysis.times)))
    print_plot(printer, formats.PLOT_HEADING, analysis.times, curves)


def _print_simulation(printer: Printer, analysis: Analysis, simulation: Simulation) -> None:
    counts = simulation.counts
    printer.write(formats.SIMULATION_HEADING)
    printer.write(formats.FAILURES_TITLE)
    printer.write(formats.FAILURES_HEADING)
    for failures, count in enumerate(counts[:-1]):
        printer.write(formats.FAILURES, failures, count)
    printer.write(formats.MOST_FAILURES, len(counts) - 1, counts[-1])
    printer.write(formats.FAILED_AIRCRAFT, counts[1:].sum())
    printer.write(formats.ALL_AIRCRAFT, counts.sum())
    printer.write(formats.SINGLE_RELIABILITY, 1 - counts[1] / counts.sum())
    printer.write(formats.MULTIPLE_RELIABILITY, counts[0] / counts.sum())
    _print_sample(printer, "SINGLE", simulation.single, analysis)
    _print_sample(printer, "MULTIPLE", simulation.multiple, analysis)
    _print_comparison(printer, _assumption(analysis), simulation.comparison)


def _print_sample(printer: Printer, kind: str, observed: Observed, analysis: Analysis) -> None:
    printer.write(formats.SAMPLE_HEADING, kind)
    for statement, estimate in (
        (formats.SAMPLE_MEAN, observed.mean),
        (formats.SAMPLE_VARIANCE, observed.variance),
    ):
        printer.write(statement, estimate.value)
        printer.write(formats.INTERVAL, _CONFIDENCE, estimate.low, estimate.high)
    # Many counts over 40,000 end on a half, and single precision breaks those ties as the original did.
    shares = np.diff(observed.cdf(analysis.times), prepend=0.0).astype(np.float32)
    curves = [Curve("FRQ(T)", BAR, shares.astype(float)), Curve("CUM(T)", "C", shares.cumsum().astype(float))]
    print_plot(printer, formats.SAMPLE_PLOT_HEADING, analysis.times, curves)


def _print_comparison(printer: Printer, assumption: str, comparison: Comparison) -> None:
    printer.write(formats.COMPARISON_HEADING, assumption)
    printer.write(formats.CDF_TITLE)
    printer.write(formats.CDF_UPPER_HEADING)
    printer.write(formats.CDF_LOWER_HEADING, _CONFIDENCE, _CONFIDENCE)
    for time, analytical, *estimates in comparison.points:
        values = (value for each in estimates for value in (each.value, each.low, each.high))
        printer.write(formats.CDF_POINT, time, analytical, *values)
    printer.write(formats.MEAN_DIFFERENCE, comparison.mean_difference)
    printer.write(formats.LARGEST_DIFFERENCE, comparison.largest_difference, comparison.largest_at)
    printer.write(formats.TIME_TITLE)
    printer.write(formats.ANALYTICAL_TIME, 0.0)
    printer.write(formats.SIMULATION_TIME, 0.0)


def _print_flow(printer: Printer, title: Statement, flow: Flow, printed: slice) -> None:
    for heading in (title, formats.FLOW_UPPER_HEADING, formats.FLOW_LOWER_HEADING):
        printer.write(heading)
    states = flow.history[:, : Column.LOST]
    for row in np.column_stack([flow.schedule.times, states, flow.availabilities, flow.sortie_rates])[
        printed
    ]:
        printer.write(formats.FLOW_STEP, *row)
    printer.write(formats.MEAN_AVAILABILITY, flow.availability())
    printer.write(formats.LEAST_AVAILABILITY, flow.availabilities.min())
    printer.write(formats.SORTIES, flow.total(Column.LAUNCHED))
    printer.write(formats.SORTIE_RATE, flow.daily_rate(Column.LAUNCHED))
    printer.write(formats.MAINTENANCE_EVENTS, flow.total(Column.FAILED))
    printer.write(formats.MAINTENANCE_RATE, flow.daily_rate(Column.FAILED))
    if flow.schedule.model.operations.attrition:
        printer.write(formats.LOST, flow.history[-1, Column.LOST])


def _print_fleet(printer: Printer, analysis: Analysis) -> None:
    if not (fleet := analysis.fleet):
        return
    printer.write(formats.FLEET_TITLE, fleet.runs)
    printer.write(formats.FLEET_HEADING, _CONFIDENCE)
    for name, estimate in fleet.estimates.items():
        values = (
            analysis.flow.headline[name],
            estimate.value,
            estimate.low,
            estimate.high,
            fleet.gaps[name].value,
        )
        printer.write(formats.FLEET, name.replace("_", " ").upper(), *values)


def _print_crews(printer: Printer, analysis: Analysis) -> None:
    if not (rows := crew_table(analysis)):
        return
    width = max(6, *map(len, analysis.model.crews))
    simulated = ("utilization", "mean_wait") if analysis.fleet else ()
    columns = ("repairs", "load", *simulated)
    headings = "".join(name.replace("_", " ").upper().rjust(13) for name in columns)
    printer.write(formats.CREWS_HEADING, "CREW".rjust(width), headings)
    for row in rows:
        printer.write(formats.CREW, str(row["crew"]).rjust(width), row["teams"], *map(row.get, columns))


def _print_ranking(printer: Printer, analysis: Analysis) -> None:
    if not analysis.ranking:
        return
    model = analysis.model
    width = name_width(model)
    printer.write(formats.RANKING_HEADING, f"{model.improvement:g}", " " * width, "SUBSYS".rjust(width))
    for rank, (name, *gains) in enumerate(analysis.ranking, 1):
        printer.write(formats.RANK, rank, label(model, name).rjust(width), *gains)
