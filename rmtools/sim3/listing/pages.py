"""SIM3's listing: the cards, then for each phase its messages, its failure table and its aborts."""

from rmtools.fortran.printer import Printer
from rmtools.report.contents import Table
from rmtools.sim3.deck.entries import CardForm
from rmtools.sim3.listing import formats
from rmtools.sim3.listing.echo import as_punched, print_cards
from rmtools.sim3.listing.messages import Messages
from rmtools.sim3.results.measures import Findings
from rmtools.sim3.simulation.arrays import Plan
from rmtools.system.mission import PhasePass


def render_listing(plan: Plan, findings: Findings, phases: Table, form: CardForm) -> str:
    """Return the listing of a run. Missions that have messages to print are flown again."""
    printer, system = Printer(widen=True), findings.mission.system
    form = as_punched(form, system.listing)
    messages = Messages(findings.mission, form)
    messages.replay(plan, findings.runs)
    if system.title:
        printer.write(formats.TITLE, system.title)
    print_cards(printer, form.table)
    printer.write(formats.MISSIONS, findings.runs, len(findings.legs))
    for leg, cards, records in zip(findings.legs, form.phases, messages.records, strict=True):
        _start_page(printer, leg.number)
        print_cards(printer, cards)
        for record in records:
            printer.record(record)
        if messages.stopped_at:
            printer.write(formats.MESSAGES_CUT, messages.stopped_at)
        _phase_summary(printer, findings, leg, form)
    _start_page(printer, len(findings.legs) + 1)
    printer.write(formats.RELIABILITY, phases[-1]["reliability"], len(findings.legs))
    if findings.runs_on:
        _availability_page(printer, findings, phases)
    return printer.text()


def _start_page(printer: Printer, phase: int) -> None:
    # The original turned the page by writing this FORMAT with no values.
    printer.write(formats.MISSIONS)
    # It passed missions from phase to phase on two tapes in turn.
    printer.write(formats.TAPE, 2 - phase % 2)


def _phase_summary(printer: Printer, findings: Findings, leg: PhasePass, form: CardForm) -> None:
    index, totals = leg.number - 1, findings.totals
    aborted = int(totals.legs["aborts"][index])
    entered = findings.runs - int(findings.aborts[index]) + aborted
    printer.write(formats.ENTERED, entered, leg.number)
    charges = dict(zip(form.equipment, totals.charges.reshape(len(form.phases), -1)[index], strict=True))
    for number in form.listed_numbers(findings.mission.system.rules):
        printer.write(formats.FAILURES, number, charges.get(number, 0))
    printer.write(formats.FAILURES_TOTAL, aborted)
    first = sum(len(step.watches) for step in findings.mission.steps[:index])
    for card, watch, tally in zip(
        form.limit_cards(index), leg.step.watches, totals.watches[first:], strict=False
    ):
        *limits, name = card.fields()[3:]
        aborts = (tally["sustained_aborts"], tally["cumulative_aborts"])
        printer.write(formats.LIMITS, name or watch.name, *limits, *aborts, sum(aborts), tally["outages"])
    printer.write(formats.ABORTED, aborted, leg.number)
    if entered:
        printer.write(formats.PHASE_RELIABILITY, leg.number, 1 - aborted / entered)
    printer.write(formats.RELIABILITY_SO_FAR, (entered - aborted) / findings.runs)


def _availability_page(printer: Printer, findings: Findings, phases: Table) -> None:
    names = ("reliability", "availability", "mean_availability")
    printer.write(formats.ESTIMATES_HEADING, *(name.replace("_", " ").upper() for name in names))
    for phase in phases:
        limits = (phase[name + end] for name in names for end in ("", "_low", "_high"))
        printer.write(formats.ESTIMATES, f"{phase['phase']:7}", *limits)
    overall = findings.headlines()
    estimates = ((overall[name].value, overall[name].low, overall[name].high) for name in names)
    printer.write(formats.ESTIMATES, "MISSION", *(number for three in estimates for number in three))
