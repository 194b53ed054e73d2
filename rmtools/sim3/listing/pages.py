"""SIM3's listing: the cards, then for each phase its messages, its failure table and its aborts."""

from typing import Any

from rmtools.fortran.printer import Printer
from rmtools.report.contents import Table
from rmtools.sim3.deck import layouts
from rmtools.sim3.deck.layouts import LIMITS
from rmtools.sim3.deck.writer import CardForm, Entry
from rmtools.sim3.listing.messages import Messages
from rmtools.sim3.results.measures import Findings
from rmtools.system.mission import PhasePass

_TIMES = "1X, A4, 5X, I4, 2X, I3, 1X, 3E10.3, 22X, A8"
_NUMBERS = "1X, A4, 6X, 15I4, 1X, A4, I4"
_ECHOES = {
    layouts.TYPE: (_TIMES, "type", None, "mtbf", "mttr", "utilisation", "name"),
    layouts.EQUI: (_NUMBERS, "equipment", "label", "type"),
    layouts.SYST: (_TIMES, "phase", "subsystems", "start", "end"),
    layouts.STIM: (_TIMES, "phase", "subsystems", *LIMITS, "label"),
    layouts.SUBS: ("1X, A4, A72, A3", "title", "code"),
    layouts.SSTI: (_TIMES, "blocks", "phase", *LIMITS, "name"),
    layouts.BLOC: (_NUMBERS, "block", "branches", "needed"),
    layouts.BRAN: (_NUMBERS, "branch", "equipment", "continued"),
    layouts.RENE: (_NUMBERS, "phase", "lowest", "highest", "step"),
}
"""The format in which each card is printed back, and the fields that follow its word. None prints a 0."""


def write_listing(findings: Findings, phases: Table, form: CardForm, messages: Messages) -> str:
    printer, system = Printer(), findings.mission.system
    if system.title:
        printer.write("1X, A /", system.title)
    _echo(printer, form.table)
    missions = f"'1', 5X, {_count_field(findings, 8)}, ' MISSIONS WILL BE RUN THRU', I4, ' PHASES.'"
    printer.write(missions, findings.runs, len(findings.legs))
    for leg, cards, records in zip(findings.legs, form.phases, messages.records, strict=True):
        _start_page(printer, leg.number)
        _echo(printer, cards)
        for record in records:
            printer.record(record)
        if messages.stopped_at:
            printer.write("'0TOO MUCH OPTIONAL OUTPUT: IT STOPS IN MISSION', I10", messages.stopped_at)
        _phase_summary(printer, findings, leg, form.equipment)
    _start_page(printer, len(findings.legs) + 1)
    total = "' TOTAL RELIABILITY FOR COMPLETE MISSION= ', F8.5, ' AT THE END OF ', I4, ' PHASES'"
    printer.write(total, phases[-1]["reliability"], len(findings.legs))
    if findings.runs_on:
        _availability_page(printer, findings, phases)
    return printer.text()


def _count_field(findings: Findings, width: int) -> str:
    """The original's field, widened where a modern number of missions would overflow it."""
    most = max(findings.runs, int(findings.totals.watches["outages"].max()))
    return f"I{max(width, len(str(most)))}"


def _start_page(printer: Printer, phase: int) -> None:
    """The original passed missions from phase to phase on two tapes in turn."""
    printer.write("'1' / ' LU.', I5, ' INPUT TO NEXT PHASE'", 2 - phase % 2)


def _echo(printer: Printer, entries: list[Entry]) -> None:
    for layout, values in entries:
        if layout in _ECHOES:
            statement, *names = _ECHOES[layout]
            printed: list[Any] = []
            for name in names:
                if name == "equipment":
                    printed += [*values[name], *[0] * (len(layout.fields[name]) - len(values[name]))]
                else:
                    printed.append(values[name] if name else 0)
            printer.write(str(statement), values["word"], *printed)


def _phase_summary(printer: Printer, findings: Findings, leg: PhasePass, equipment: list[int]) -> None:
    index, totals = leg.number - 1, findings.totals
    aborted = int(totals.legs["aborts"][index])
    entered = findings.runs - int(findings.aborts[index]) + aborted
    narrow, wide = _count_field(findings, 4), _count_field(findings, 6)
    printer.write(f"'0', {wide}, ' MISSIONS ENTERED PHASE', I5", entered, leg.number)
    charges = totals.charges.reshape(-1, len(equipment))[index]
    for number, count in sorted(zip(equipment, charges, strict=True)):
        printer.write(f"' EQUIPMENT NO. ', I4, 5X, 'TOTAL FAILURES= ', {narrow}", number, count)
    printer.write(f"40X, A / 40X, {narrow}", "-" * int(narrow[1:]), aborted)
    first = sum(len(step.watches) for step in findings.mission.steps[:index])
    for watch, tally in zip(leg.step.watches, totals.watches[first:], strict=False):
        sustained, cumulative = tally["sustained_aborts"], tally["cumulative_aborts"]
        printer.write(
            "1X, A8, 4X, 'T1=', F10.4, 4X, 'T2=', F10.4, 4X, 'T3=', F10.4, "
            f"4X, 'ABORT2=', {wide}, 4X, 'ABORT3=', {wide}, 4X, 'TOTABORT=', {wide}, 4X, 'TOTDOWN=', {wide}",
            *(watch.name, *watch.limits, sustained, cumulative, sustained + cumulative, tally["outages"]),
        )
    printer.write(f"'0', {wide}, ' MISSIONS ABORTED IN PHASE', I5", aborted, leg.number)
    if entered:
        printer.write("' RELIABILITY FOR PHASE', I5, '= ', F8.5", leg.number, 1 - aborted / entered)
    surviving = (entered - aborted) / findings.runs
    printer.write("' RELIABILITY FROM THE START OF THE MISSION= ', F8.5", surviving)


def _availability_page(printer: Printer, findings: Findings, phases: Table) -> None:
    """Not in the original, which could not give availability."""
    names = ("reliability", "availability", "mean_availability")
    printer.write(
        "'0ESTIMATES, WITH THEIR 95 PERCENT LIMITS' / '0  PHASE', 3(4X, A29)", *map(_heading, names)
    )
    row = "1X, A7, 3(3X, F9.6, ' (', F8.6, ',', F9.6, ')')"
    for phase in phases:
        printer.write(
            row,
            f"{phase['phase']:7}",
            *(phase[name + end] for name in names for end in ("", "_low", "_high")),
        )
    overall = findings.headlines()
    limits = ((overall[name].value, overall[name].low, overall[name].high) for name in names)
    printer.write(row, "MISSION", *(number for three in limits for number in three))


def _heading(name: str) -> str:
    return name.replace("_", " ").upper()
