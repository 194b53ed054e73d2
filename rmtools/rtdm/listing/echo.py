"""The listing's first page: the input as it was read."""

import math

from rmtools.fortran.printer import Printer
from rmtools.rtdm.aircraft import Part, Repair, parts_of
from rmtools.rtdm.deck.layouts import ACTION_NAMES
from rmtools.rtdm.listing import formats
from rmtools.rtdm.model import RepairTime
from rmtools.stochastic.laws import Family, Law

LAW_CODES = {
    Family.LOGNORMAL: "LGN",
    Family.EXPONENTIAL: "EXP",
    Family.WEIBULL: "WBL",
    Family.SHIFTED_WEIBULL: "WBL",
    Family.NORMAL: "NRM",
    Family.EMPIRICAL: "EMP",
    Family.GAMMA: "GAM",
    Family.TRIANGULAR: "TRI",
    Family.UNIFORM: "UNI",
    Family.FIXED: "FIX",
}
_ACROSS = len(ACTION_NAMES)


def name_width(model: RepairTime) -> int:
    """Return the width of the column of names: the original's six, or the longest name's."""
    return max(6, *(len(label(model, name)) for name in model.job_names))


def label(model: RepairTime, name: str) -> str:
    """Return what the listing calls a job: its work unit code if it has one, or else its name."""
    code = model.subsystems[name].code if name in model.subsystems else None
    return name if code is None else str(code)


def print_input(printer: Printer, model: RepairTime, longest_repair: float | None) -> None:
    """Print the initial data: the time grid, the subsystems and the operations."""
    if model.title:
        printer.write(formats.TITLE, model.title)
    printer.write(formats.INPUT_HEADING)
    printer.write(formats.STEP, model.step)
    printer.write(formats.LONGEST_REPAIR, longest_repair)
    if model.program_version == 1 or model.msbf_scale != 1:
        printer.write(formats.MSBF_SCALE, model.msbf_scale)
    for name in ("msbf_spread", "repair_scale", "variance_to_mean"):
        if (value := getattr(model, name)) != RepairTime.model_fields[name].default:
            printer.write(formats.OTHER_SCALE, f"{name.replace('_', ' ').upper()}:", value)
    printer.write(formats.SUBSYSTEMS, len(model.subsystems))
    _print_subsystems(printer, model)
    _print_operations(printer, model)


def _print_subsystems(printer: Printer, model: RepairTime) -> None:
    parts = parts_of(model, as_given=True)
    usual = all(repair.name in ACTION_NAMES for part in parts for repair in part.repairs)
    across = _ACROSS if usual else min(_ACROSS, max(len(part.repairs) for part in parts))
    width = name_width(model)
    titles = [name.replace("_", " ").upper() for name in ACTION_NAMES] if usual else ["ACTION"] * across
    unused = [""] * (_ACROSS - across)
    printer.write(formats.ACTION_TITLES, " " * width, *titles, *unused)
    upper, lower = ("  DIST", "  COND", "  MEAN", "  VAR-"), ("  TYPE", "  PROB", "  TIME", " IANCE")
    printer.write(formats.UPPER_HEADING, "SUBSYS".rjust(width), *upper * across)
    printer.write(formats.LOWER_HEADING, "CODE".rjust(width), *lower * across, *unused * len(lower))
    for part in parts:
        cells = _cells(model, part, usual)
        lead: tuple[object, ...] = (label(model, part.name).rjust(width), 1 / part.rate, math.exp(-part.rate))
        for first in range(0, len(cells), _ACROSS):
            values = [value for cell in cells[first : first + _ACROSS] for value in cell]
            printer.write(formats.SUBSYSTEM, *lead, *values)
            lead = (" " * width, None, None)


def _cells(model: RepairTime, part: Part, usual: bool) -> list[tuple[str, float, float, float]]:
    repairs: dict[str, Repair | None] = dict.fromkeys(ACTION_NAMES if usual else ())
    repairs |= {repair.name: repair for repair in part.repairs}
    return [
        (LAW_CODES[repair.law.family], repair.share, repair.law.mean, _variance(model, repair.law))
        if repair
        else ("N/A", 0.0, 0.0, 0.0)
        for repair in repairs.values()
    ]


def _variance(model: RepairTime, law: Law) -> float:
    inverted = law.exponential and model.has_fault("exponential_variance")
    return 1 / law.mean / law.mean if inverted else law.variance


def _print_operations(printer: Printer, model: RepairTime) -> None:
    operations = model.operations
    printer.write(formats.OPERATIONS_HEADING)
    printer.write(formats.AIRCRAFT, operations.aircraft)
    for statement, law in (
        (formats.SORTIE_TIME, operations.sortie_time),
        (formats.TURN_TIME, operations.turn_time),
    ):
        spread = () if law.fixed is not None else (f"  {LAW_CODES[law.family]}, VARIANCE", law.variance)
        printer.write(statement, law.mean, *spread)
    printer.write(formats.LAUNCH_WINDOW, operations.launch_window)
    if operations.attrition:
        printer.write(formats.ATTRITION, operations.attrition)
    most = operations.aircraft if operations.launches_per_step is None else operations.launches_per_step
    printer.write(formats.LAUNCHES, most)
    printer.write(formats.PRINT_STEP, operations.print_step or model.step)
    printer.write(formats.HORIZON, operations.horizon)
