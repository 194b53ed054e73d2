"""TIGER's listing: the input, the print switches' messages, the statistics and the optional tables."""

import math
from collections.abc import Iterator, Sequence
from typing import cast

from rmtools.fortran.printer import Printer
from rmtools.tiger.deck import layouts
from rmtools.tiger.listing import formats
from rmtools.tiger.listing.echo import Echo, printed_stock
from rmtools.tiger.listing.messages import print_messages
from rmtools.tiger.results.measures import Deployment, is_tested, reliability_test
from rmtools.tiger.results.tables import breakdown, ranked


def write_listing(deployments: Sequence[Deployment]) -> str:
    """Return the listing of a model's timelines."""
    page = Printer(widen=True)
    echo = Echo(page, deployments[0].model)
    for deployment in deployments:
        model = deployment.model
        echo.timeline(deployment)
        if deployment is deployments[0]:
            echo.equipment(deployment.stock)
        # The original went to war, or did not, once for all its timelines.
        if model.war and (deployment is deployments[0] or not model.has_fault("lasting_war")):
            echo.war(model)
        print_messages(page, deployment, echo.numbering)
        _reliability(page, deployment)
        _mean_times(page, deployment)
        _verdict(page, deployment)
        if not model.numbered:
            _fleet(page, deployment)
        if model.listing.spares_used:
            _failures(page, deployment, echo)
            _spares_used(page, deployment)
        if model.listing.critical_equipment:
            _unavailability(page, deployment, echo)
            _unreliability(page, deployment, echo)
    return page.text()


def _reliability(page: Printer, deployment: Deployment) -> None:
    totals, runs, test = deployment.totals, deployment.runs, reliability_test(deployment.model)
    for so_far in deployment.undecided_at():
        page.write(formats.GRAND_TOTAL, so_far)
        page.write(formats.ANOTHER_SET)
    page.write(formats.GRAND_TOTAL, runs)
    calendar = runs * deployment.simulation.hours
    page.write(formats.RELIABILITY, deployment.reliability)
    page.write(formats.RELIABILITY_LIMIT, deployment.reliability_limit)
    page.write(formats.REQUIREMENT, test.requirement)
    page.write(formats.READINESS, totals.sum(ready=1) / calendar)
    page.write(formats.AVAILABILITY, 1 - totals.sum(down=1) / calendar)
    page.write(formats.INSTANT_AVAILABILITY, 1 - totals.sum(down_at_end=1) / runs)


def _mean_times(page: Printer, deployment: Deployment) -> None:
    """Print the mean times. Where nothing failed they are rough bounds, as in the original."""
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
    page.write(formats.MEAN_LIFE, mean_life)
    page.write(formats.MEAN_LIFE_LIMIT, limit)
    page.write(formats.LIFE_VARIANCE, variance)
    outages, repairs = totals.sum(outages=1), totals.sum(outages=1, down_at_end=-1)
    uptime = totals.sum(missions=deployment.simulation.hours, down=-1)
    page.write(formats.MEAN_UP_TIME, uptime / outages if outages else 2 * uptime)
    flown_down = totals.sum(flown_down=1) / runs
    page.write(formats.FLOWN_DOWN, flown_down)
    flight_availability = 1 - flown_down / deployment.simulation.flight_divisor
    needed = deployment.model.needed
    if needed and needed < deployment.model.aircraft:
        page.write(formats.ENOUGH_UP, needed, flight_availability)
    else:
        page.write(formats.ALL_UP, flight_availability)
    page.write(formats.MEAN_DOWN_TIME, totals.sum(down=1, last_outage=-1) / repairs if repairs > 0 else 0.0)


def _verdict(page: Printer, deployment: Deployment) -> None:
    test = reliability_test(deployment.model)
    if deployment.reliability <= test.requirement:
        page.write(formats.OPTIMUM_RUN)
    elif deployment.runs >= test.most_missions or not is_tested(deployment.model):
        page.write(formats.MOST_RUN)
    else:
        page.write(formats.COMPLETE)
    if deployment.meets_requirement is not None:
        page.write(formats.MEETS if deployment.meets_requirement else formats.FAILS)


def _fleet(page: Printer, deployment: Deployment) -> None:
    """Print a page that the original did not have, for models that cards cannot hold."""
    tables = breakdown(deployment)
    page.write(formats.AIRCRAFT_HEADING)
    for own, fleet in zip(tables["aircraft"], tables["aircraft_up"][::-1], strict=True):
        values = (own[name] for name in ("aircraft", "availability", "flight_availability", "flight_hours"))
        page.write(formats.AIRCRAFT, *values, fleet["availability"])
    page.write(formats.SUPPLY_HEADING)
    downtime = {row["item"]: (row["waiting"], row["fitting"]) for row in tables["downtime"]}
    for row in tables["supply"]:
        # A part that is never asked for has no fill rate.
        fill_rate = None if math.isnan(cast(float, row["fill_rate"])) else row["fill_rate"]
        figures = (fill_rate, row["backorders"], row["stockout_hours"])
        page.write(formats.SUPPLY, row["item"], *figures, *downtime.get(row["item"], (0.0, 0.0)))


def _failures(page: Printer, deployment: Deployment, echo: Echo) -> None:
    page.write(formats.FAILURES_HEADING)
    times, runs = _fitting_times(deployment, echo), deployment.runs
    counts = deployment.totals.column("positions", "failures").round().tolist()
    positions = zip(echo.numbering.parts, deployment.simulation.position_kinds.tolist(), counts, strict=True)
    rows = [
        (part, kind + 1, count, count / runs, count / runs * times[kind] * deployment.model.mttr_factor)
        for part, kind, count in sorted(positions)
        if count and kind in times
    ]
    for row in rows:
        page.write(formats.FAILURES, *row)
    page.write(formats.FAILURES_TOTAL, *(math.fsum(row[column] for row in rows) for column in (2, 3, 4)))


def _fitting_times(deployment: Deployment, echo: Echo) -> dict[int, float]:
    """Return the man-hours for a failure of each type that the table of failures lists."""
    model = deployment.model
    if model.rules == "legacy":
        # The original used the type card's figure even where it only flags times by phase.
        return {kind: abs(card.mttr) for kind, card in echo.types.items() if card.mttr != layouts.NO_REPAIR}
    laws = (filter(None, map(part.fitting_law, model.phase_types)) for part in model.components.values())
    return {kind: next((law.mean for law in own), 0.0) for kind, own in enumerate(laws)}


def _spares_used(page: Printer, deployment: Deployment) -> None:
    for heading in (formats.SPARES_USED_TITLE, formats.ECHELONS_HEADING, formats.SPARES_USED_HEADING):
        page.write(heading)
    used = deployment.totals.column("kinds", "filled") / deployment.runs
    for kind, part in enumerate(deployment.model.components.values()):
        if used[kind]:
            elsewhere = (part.echoed.tender_stock, 0.0, part.echoed.base_stock, 0.0)
            page.write(
                formats.SPARES_USED, kind + 1, printed_stock(deployment.stock[kind]), used[kind], *elsewhere
            )


def _critical(deployment: Deployment, echo: Echo, charge: str) -> Iterator[tuple[str, float, int, int]]:
    """Yield each part that bears some of a charge, the worst first: its name, charge, type and number."""
    charges = deployment.totals.column("positions", charge)
    for position in ranked(charges):
        kind = int(deployment.simulation.position_kinds[position])
        yield echo.types[kind].name, charges[position], kind + 1, echo.numbering.parts[position]


def _unavailability(page: Printer, deployment: Deployment, echo: Echo) -> None:
    page.write(formats.CRITICAL_TITLE, echo.title)
    page.write(formats.UNAVAILABILITY_TITLE)
    page.write(formats.UNAVAILABILITY_HEADING)
    calendar = deployment.runs * deployment.simulation.hours
    total = deployment.totals.column("positions", "blame").sum()
    for name, hours, *numbers in _critical(deployment, echo, "blame"):
        page.write(formats.UNAVAILABILITY, name, hours, hours / calendar, 100 * hours / total, *numbers)


def _unreliability(page: Printer, deployment: Deployment, echo: Echo) -> None:
    page.write(formats.CRITICAL_TITLE, echo.title)
    page.write(formats.UNRELIABILITY_TITLE)
    page.write(formats.UNRELIABILITY_HEADING)
    if total := round(deployment.totals.sum(aborted=1)):
        for name, aborts, *numbers in _critical(deployment, echo, "aborts"):
            page.write(
                formats.UNRELIABILITY, name, aborts, aborts / deployment.runs, 100 * aborts / total, *numbers
            )
        page.write(formats.TOTAL_MISSIONS, deployment.runs)
        page.write(formats.TOTAL_ABORTS, total)
