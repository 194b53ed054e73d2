"""TIGER's listing: the input, the print switches' messages, the statistics and the optional tables."""

import math
from collections.abc import Sequence

from rmtools.fortran.printer import Printer
from rmtools.tiger.deck.fields import type_label
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.listing.echo import echo_equipment, echo_stock_cost_and_war, echo_timeline, printed_stock
from rmtools.tiger.listing.messages import print_messages
from rmtools.tiger.results.measures import Deployment, is_tested, reliability_test
from rmtools.tiger.results.tables import breakdown, ranked

_GRAND_TOTAL = "/1X, 'A GRAND TOTAL OF', I6, ' MISSIONS HAVE BEEN RUN.'"


def write_listing(deployments: Sequence[Deployment]) -> str:
    page, numbering = Printer(widen=True), Numbering(deployments[0].model)
    for deployment in deployments:
        model, is_first = deployment.model, deployment is deployments[0]
        echo_timeline(page, deployment)
        if is_first and model.listing.input:
            echo_equipment(page, deployment, numbering)
        echo_stock_cost_and_war(page, deployment, with_cost=is_first)
        print_messages(page, deployment, numbering)
        _reliability(page, deployment)
        _mean_times(page, deployment)
        _verdict(page, deployment)
        if not model.numbered:
            _fleet(page, deployment)
        if model.listing.spares_used:
            _failures(page, deployment, numbering)
            _spares_used(page, deployment)
        if model.listing.critical_equipment:
            _unavailability(page, deployment, numbering)
            _unreliability(page, deployment, numbering)
    return page.text()


def _reliability(page: Printer, deployment: Deployment) -> None:
    totals, runs, test = deployment.totals, deployment.runs, reliability_test(deployment.model)
    for so_far in deployment.undecided_at():
        page.write(_GRAND_TOTAL, so_far)
        page.write("1X, 'ANOTHER SET OF 50 MISSIONS WILL BE RUN TO OBTAIN REQUIRED STATISTICAL CONFIDENCE.'")
    page.write(_GRAND_TOTAL, runs)
    calendar = runs * deployment.simulation.hours
    page.write("1X, A24, F8.4", "THE RELIABILITY IS", deployment.reliability)
    page.write("1X, A24, F8.4", "THE LOWER CONF LIMIT IS", deployment.reliability_limit)
    page.write("1X, A24, F8.4", "THE SPEC REQUIREMENT IS", test.requirement)
    page.write("1X, A24, F8.4", "THE READINESS IS", totals.sum(ready=1) / calendar)
    page.write("1X, A28, F8.4", "THE AVERAGE AVAILABILITY IS", 1 - totals.sum(down=1) / calendar)
    page.write("1X, A28, F8.4", "THE INSTANT AVAILABILITY IS", 1 - totals.sum(down_at_end=1) / runs)


def _mean_times(page: Printer, deployment: Deployment) -> None:
    """Where nothing failed, the original prints rough bounds in place of estimates; so does this."""
    totals, runs = deployment.totals, deployment.runs
    lived, aborts = totals.sum(life=1), totals.sum(aborted=1)
    if aborts:
        mean_life = lived / aborts
        variance = (
            max(totals.squares(life=1) / runs - (lived / runs) ** 2, 0.0) + (mean_life - lived / runs) ** 2
        )
        limit = mean_life - 1.28 * math.sqrt(variance)
    else:
        mean_life, limit, variance = 2 * lived, 0.434 * lived, (lived / 2) ** 2
    page.write("1X, 'THE MEAN TIME BETWEEN MISSION FAILURES IS', F20.1", mean_life)
    page.write("1X, A24, F20.1", "THE LCL,90, MTBMF IS", limit)
    page.write("1X, A27, F20.1", "THE MTBMF VARIANCE IS", variance)
    outages, repairs = totals.sum(outages=1), totals.sum(outages=1, down_at_end=-1)
    uptime = totals.sum(missions=deployment.simulation.hours, down=-1)
    page.write("/1X, 'THE SYSTEM MUT IS ', F20.1", uptime / outages if outages else 2 * uptime)
    flown_down = totals.sum(flown_down=1) / runs
    page.write("2X, 'AVERAGE HOURS FLOWN IN DOWN STATUS', F9.1", flown_down)
    flight_availability = 1 - flown_down / deployment.simulation.flight_divisor
    needed = deployment.model.needed
    enough = f"{needed} OR MORE" if needed and needed < deployment.model.aircraft else "ALL"
    page.write("1X, 'PROBABILITY OF ', A, ' A/C IN AN UP STATUS', F8.4", enough, flight_availability)
    page.write(
        "1X, 'THE SYSTEM MDT IS ', F20.3",
        totals.sum(down=1, last_outage=-1) / repairs if repairs > 0 else 0.0,
    )


def _verdict(page: Printer, deployment: Deployment) -> None:
    test = reliability_test(deployment.model)
    if deployment.reliability <= test.requirement:
        page.write("1X, 'SIMULATION COMPLETE-OPTIMUM NUMBER MISSIONS WERE RUN'")
    elif deployment.runs >= test.most_missions or not is_tested(deployment.model):
        page.write("1X, 'SIM COMPLETE-PREDEFINED MAX NUMBER MISSIONS WERE RUN'")
    else:
        page.write("2X, 'SIMULATION COMPLETE -'")
    if deployment.meets_requirement is not None:
        page.write(
            "1X, 'WEAPON SYSTEM ', A, ' REQUIREMENTS.'", "MEETS" if deployment.meets_requirement else "FAILS"
        )


def _fleet(page: Printer, deployment: Deployment) -> None:
    """A page that the original did not have, for models that cards cannot hold."""
    tables = breakdown(deployment)
    page.write("'1', 3X, 'AIRCRAFT  AVAILABILITY  IN FLIGHT  FLIGHT HOURS', 8X, 'AT LEAST THIS MANY UP'")
    for own, fleet in zip(tables["aircraft"], tables["aircraft_up"][::-1], strict=True):
        values = (own[name] for name in ("aircraft", "availability", "flight_availability", "flight_hours"))
        page.write("4X, I8, F14.4, F11.4, F14.1, F29.4", *values, fleet["availability"])
    page.write("/4X, 'NAME', 14X, 'FILL RATE  BACKORDERS  STOCK-OUT HRS  DOWN WAITING  DOWN FITTING'")
    downtime = {row["item"]: (row["waiting"], row["fitting"]) for row in tables["downtime"]}
    for row in tables["supply"]:
        values = (row[name] for name in ("item", "fill_rate", "backorders", "stockout_hours"))
        page.write("4X, A16, F11.4, F12.4, F15.2, 2F14.2", *values, *downtime.get(row["item"], (0.0, 0.0)))


def _failures(page: Printer, deployment: Deployment, numbering: Numbering) -> None:
    page.write(
        "'1', 4X, 'EQUIP FAILURES AND CORRECTIVE MAINTENANCE (CM) SUMMARY'/"
        "8X, 'EQUIP. NO.  TYPE NO.  TOTAL EQUIP.  AVG. NO. FAILURES  AVG. CM MANHOURS'/"
        "32X, 'FAILURES', 7X, 'PER MISSION', 7X, 'PER MISSION'/"
    )
    model, kinds = deployment.model, deployment.simulation.position_kinds.tolist()
    laws = [
        next(filter(None, map(part.fitting_law, model.phase_types)), None)
        for part in model.components.values()
    ]
    fitting_times = [law.mean * model.mttr_factor if law else 0.0 for law in laws]
    failures = deployment.totals.column("positions", "failures") / deployment.runs
    manhours = failures * [fitting_times[kind] for kind in kinds]
    for position in failures.nonzero()[0]:
        figures = (round(failures[position] * deployment.runs), failures[position], manhours[position])
        page.write(
            "10X, I4, 6X, I4, 6X, I10, 6X, F10.3, 8X, F10.3",
            numbering.parts[position],
            kinds[position] + 1,
            *figures,
        )
    page.write("30X, '----------', 6X, '----------', 8X, '----------'")
    sums = (round(failures.sum() * deployment.runs), failures.sum(), manhours.sum())
    page.write("30X, I10, 6X, F10.3, 8X, F10.3", *sums)


def _spares_used(page: Printer, deployment: Deployment) -> None:
    page.write("'1', 3X, 'AVERAGE NUMBER OF SPARES USED PER MISSION'")
    page.write("/4X, 'SPARES', 10X, 'SHIP', 17X, 'TENDER', 17X, 'BASE'")
    page.write("8X, 'TYPE', 4X, 3('STOCK', 3X, 'USED', 10X)")
    used = deployment.totals.column("kinds", "filled") / deployment.runs
    for kind, part in enumerate(deployment.model.components.values()):
        if used[kind]:
            elsewhere = (part.echoed.tender_stock, 0.0, part.echoed.base_stock, 0.0)
            stock = printed_stock(deployment.stock[kind])
            page.write("8X, I4, 3X, 3(I6, F7.2, 9X)", kind + 1, stock, used[kind], *elsewhere)


def _heading(page: Printer, deployment: Deployment, measure: str, shares: str) -> None:
    page.write("'1', 2X, A//", deployment.model.title)
    page.write("32X, 'CRITICAL EQUIPMENTS'//32X, A, ' AND'/27X, 'PERCENT OF ', A//", measure, shares)


def _unavailability(page: Printer, deployment: Deployment, numbering: Numbering) -> None:
    _heading(page, deployment, "UNAVAILABILITY", "UNAVAILABILITY")
    page.write("24X, 'NAME', 21X, 'NUM HRS', 7X, 'UNAVA', 1X, 'PERCENT', 4X, 'EQU TYPE', 7X, 'EQU NUM'/")
    names = list(map(type_label, deployment.model.components))
    kinds, hours = deployment.simulation.position_kinds, deployment.totals.column("positions", "blame")
    calendar, total = deployment.runs * deployment.simulation.hours, hours.sum()
    for position in ranked(hours):
        kind, own = int(kinds[position]), hours[position]
        values = (names[kind], own, own / calendar, 100 * own / total, kind + 1, numbering.parts[position])
        page.write("20X, A16, F20.4, 4X, F8.4, F8.2, 8X, I4, 10X, I4", *values)


def _unreliability(page: Printer, deployment: Deployment, numbering: Numbering) -> None:
    _heading(page, deployment, "UNRELIABILITY", "MISSION FAILURES")
    page.write(
        "12X, 'DESCRIPTION', 8X, 'NO.', 6X, 'UNREL', 2X, 'PERCENT', 3X, 'EQUIP  EQUIP'/"
        "26X, 'FAILURES', 24X, 'TYPE    NO.'"
    )
    names = list(map(type_label, deployment.model.components))
    kinds, aborts = (
        deployment.simulation.position_kinds,
        deployment.totals.column("positions", "aborts"),
    )
    total = round(deployment.totals.sum(aborted=1))
    for position in ranked(aborts):
        kind, own = int(kinds[position]), aborts[position]
        values = (
            names[kind],
            own,
            own / deployment.runs,
            100 * own / total,
            kind + 1,
            numbering.parts[position],
        )
        page.write("9X, A16, F9.1, 5X, F6.4, 3X, F6.2, 4X, I4, 3X, I4", *values)
    page.write("//9X, 'TOTAL NO. MISSIONS=', I4", deployment.runs)
    page.write("9X, 'TOTAL NO. MISSION FAILURES=', I4", total)
