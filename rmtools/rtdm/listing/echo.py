"""The listing's first page: the input as it was read."""

import math

from rmtools.fortran.printer import Printer
from rmtools.rtdm.aircraft import Part, Repair, parts_of
from rmtools.rtdm.deck.layouts import ACTION_NAMES
from rmtools.rtdm.model import RepairTime
from rmtools.stochastic.laws import Family, Law

LAW_CODES = {
    Family.LOGNORMAL: "LGN",
    Family.EXPONENTIAL: "EXP",
    Family.WEIBULL: "WBL",
    Family.GAMMA: "GAM",
    Family.TRIANGULAR: "TRI",
    Family.UNIFORM: "UNI",
    Family.FIXED: "FIX",
}
_ACROSS = len(ACTION_NAMES)


def name_width(model: RepairTime) -> int:
    return max(6, *(len(label(model, name)) for name in model.subsystems))


def label(model: RepairTime, name: str) -> str:
    code = model.subsystems[name].code
    return name if code is None else str(code)


def print_input(printer: Printer, model: RepairTime, longest_repair: float | None) -> None:
    if model.title:
        printer.write("1X, A/", model.title)
    printer.write("1X, '*** INITIAL DATA ***'//")
    printer.write("1X, 'PDF/CDF REPAIR TIME INCREMENT: ', F5.2", model.step)
    printer.write("1X, 'PDF/CDF MAXIMUM REPAIR TIME:   ', F5.2/", longest_repair)
    if model.program_version == 1 or model.msbf_scale != 1:
        printer.write("1X, 'RELIABILITY SCALING FACTOR:    ', F5.2/", model.msbf_scale)
    for name in ("msbf_spread", "repair_scale", "variance_to_mean"):
        if (value := getattr(model, name)) != RepairTime.model_fields[name].default:
            printer.write("1X, A31, F5.2/", f"{name.replace('_', ' ').upper()}:", value)
    printer.write("1X, 'TOTAL NUMBER OF SUBSYSTEMS:    ', I5/", len(model.subsystems))
    _print_subsystems(printer, model)
    _print_operations(printer, model)


def _print_subsystems(printer: Printer, model: RepairTime) -> None:
    parts = parts_of(model, as_given=True)
    usual = all(repair.name in ACTION_NAMES for part in parts for repair in part.repairs)
    across = _ACROSS if usual else min(_ACROSS, max(len(part.repairs) for part in parts))
    width = name_width(model)
    titles = [name.replace("_", " ").upper() for name in ACTION_NAMES] if usual else ["ACTION"] * across
    printer.write(f"{width + 24}X, A/", "".join(title.ljust(34) for title in titles))
    heading = f"1X, A, 2X, A8, 2X, A6, {across}(2X, 4(2X, A6))"
    upper, lower = ("  DIST", "  COND", "  MEAN", "  VAR-"), ("  TYPE", "  PROB", "  TIME", " IANCE")
    printer.write(heading, "SUBSYS".rjust(width), "  SUBSYS", "SUBSYS", *upper * across)
    printer.write(f"{heading}/", "CODE".rjust(width), "    MSBF", "   REL", *lower * across)
    for part in parts:
        cells = _cells(model, part, usual)
        lead: tuple[object, ...] = (label(model, part.name).rjust(width), 1 / part.rate, math.exp(-part.rate))
        for first in range(0, len(cells), _ACROSS):
            values = [value for cell in cells[first : first + _ACROSS] for value in cell]
            printer.write("1X, A, 1X, F9.3, 2X, F6.3, 3(7X, A3, 3(2X, F6.3))", *lead, *values)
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
    printer.write("//1X, 'AVAILABILITY/SORTIE GENERATION PARAMETERS'/")
    printer.write("1X, A32, I6", "AIRCRAFT FORCE SIZE:", operations.aircraft)
    for title, law in (("SORTIE", operations.sortie_time), ("TURN", operations.turn_time)):
        spread = () if law.fixed is not None else (f"  {LAW_CODES[law.family]}, VARIANCE", law.variance)
        printer.write("1X, A32, F6.2, A, F7.3", f"AIRCRAFT {title} TIME:", law.mean, *spread)
    printer.write("1X, A32, F6.2", "SORTIE LAUNCH WINDOW:", operations.launch_window)
    if operations.attrition:
        printer.write("1X, A32, F6.4", "ATTRITION PER SORTIE:", operations.attrition)
    most = operations.aircraft if operations.launches_per_step is None else operations.launches_per_step
    printer.write("1X, A32, F6.2/", "MAXIMUM LAUNCHES PER PERIOD TI:", most)
    printer.write("1X, A32, F6.2", "AVAIL/SORT GEN TIME INCREMENT:", operations.print_step or model.step)
    printer.write("1X, A32, F6.2", "AVAIL/SORT GEN MAXIMUM TIME:", operations.horizon)
