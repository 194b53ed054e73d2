"""The listing's first pages: the input, as the program understood it."""

from collections.abc import Sequence

from rmtools.fortran.printer import Printer
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.numbering import Configuration, Numbering, TypeCard, in_cards, mean_of, type_cards
from rmtools.tiger.model import Sortie
from rmtools.tiger.results.measures import Deployment, is_tested, reliability_test
from rmtools.tiger.simulation.arrays import WAR_RESUPPLY_TIME
from rmtools.tiger.stock import cost_of

_POLICY_NAMES = {"entered": "ACIM", "aso": "ASO", "rimair": "RIMAIR"}
_PRINTED_UNLIMITED = 999999


def printed_stock(units: int) -> int:
    return _PRINTED_UNLIMITED if units == UNLIMITED else units


def echo_timeline(page: Printer, deployment: Deployment) -> None:
    model, test = deployment.model, reliability_test(deployment.model)
    runs = (test.most_missions, test.missions) if is_tested(model) else (deployment.runs, deployment.runs)
    page.write("'1', 3X, A", model.title)
    statistics = (*runs, test.requirement, test.deviate, model.stream_seed, len(model.phase_types))
    page.write("/1X, 2I6, 2X, F4.2, 2X, F5.2, 2X, I6, 2X, I4", *statistics)
    flown = round(model.flight_hours or float(deployment.simulation.flight_hours.mean()))
    page.write("2X, 'DAYS', I5, '  AIRCRAFT', I5, '  FLIGHT HOURS', I7", model.days, model.aircraft, flown)
    factors = model.war_factors
    page.write(
        "2X, 'BCM RATE CHANGE ', F5.1, '  REPAIR RATE CHANGE ', F5.1", factors.attrition, factors.shop_time
    )
    page.write("'1', 10X, 'PHASE SEQUENCE  TYPE  DURATION  CUM TIME'")
    names, elapsed = list(model.phase_types), 0.0
    for sequence, step in enumerate(model.day, 1):
        elapsed += step.duration
        number = names.index(step.phase) + 1
        page.write("19X, I4, 4X, I4, 2X, F8.2, 2X, F8.2", sequence, number, step.duration, elapsed)


def echo_equipment(page: Printer, deployment: Deployment, numbering: Numbering) -> None:
    model = deployment.model
    page.write(
        "/1X, 'REPAIR OPTIONS', A", "".join(_repair_option(one.kind) for one in model.phase_types.values())
    )
    policy = (model.supply.repairable_share, model.allowable_downtime, model.mtbf_factor, model.mttr_factor)
    page.write("1X, 'REPAIR POLICY', F6.2, '  ALLOWABLE DOWNTIME', F10.2, '  MULTIPLIERS', 2F6.2", *policy)
    page.write("//' TYPE  NAME', 18X, 'MTBF', 6X, 'MTTR', 8X, 'DC', 4X, 'ADT1', 4X, 'ADT2'")
    for type_card in type_cards(model):
        _type(page, type_card)
    page.write("/1X, 'TYPE  EQUIPMENT'")
    for number, parts in enumerate(numbering.parts_by_type(), 1):
        for card in in_cards(parts, 19):
            page.write("1X, 20I4", number, *card)
    _spares(page, model, deployment.stock)
    statement = "'1', 3X, 'THE MISSION WILL BE RUN WITH', I4, ' PHASE TYPES IN VARIABLE SEQUENCE.'"
    page.write(statement, len(model.phase_types))
    if model.copies > 1:
        needed = model.needed or model.copies
        page.write(
            "4X, 'THESE ARE THE GROUPS OF THE FIRST OF', I4, ' AIRCRAFT,', I4, ' NEEDED.'",
            model.copies,
            needed,
        )
    for number, configuration in enumerate(numbering.configurations, 1):
        _configuration(page, number, configuration)


def echo_stock_cost_and_war(page: Printer, deployment: Deployment, *, with_cost: bool) -> None:
    model = deployment.model
    if with_cost and UNLIMITED not in deployment.stock:
        # The original took any entered stock for ACIM's.
        is_named = model.numbered or model.stock_policy != "entered"
        policy = _POLICY_NAMES[model.stock_policy] if is_named else "THE"
        page.write(
            "/2X, 'TOTAL COST OF ', A, ' INVENTORY = ', F13.0", policy, cost_of(model, deployment.stock)
        )
    if model.war:
        page.write("2X, 'WAR-TIME SCENARIO, NO AT-SEA RESUPPLY.'")
        for part in model.components.values():
            attrition = part.attrition * model.war_factors.attrition
            shop_time = (mean_of(model.supply.time(part, "shop_time")) or 0) * model.war_factors.shop_time
            page.write("2X, 'SRT', F9.2, ' BCM', F7.4, ' REP', F9.3", WAR_RESUPPLY_TIME, attrition, shop_time)


def _repair_option(kind: str) -> str:
    return (
        f"{layouts.REPAIR_OPTIONS.index(kind):4}" if kind in layouts.REPAIR_OPTIONS else f"  {kind.upper()}"
    )


def _type(page: Printer, card: TypeCard) -> None:
    page.write("1X, I4, 2X, A16, F10.1, F10.2, F10.3, 2F8.1", *card[:-2])
    for heading, values in (("VARY DUTY CYCLE", card.duties), ("VARIABLE MTTR", card.mttrs)):
        if values:
            page.write(f"14X, A16, {len(values)}F10.3", heading, *values)


def _spares(page: Printer, model: Sortie, stock: Sequence[int]) -> None:
    if model.stock_policy == "unlimited":
        page.write("/1X, 'ALL EQUIPMENT TYPES HAVE UNLIMITED SPARES'")
        return
    if model.numbered and model.stock_factor is None:
        page.write("/2X, 'XFLAG:', F4.1", layouts.POLICIES.index(model.stock_policy))
    if model.stock_policy != "entered":
        page.write("1X, 'SPARES BEING COMPUTED USING ', A", _POLICY_NAMES[model.stock_policy])
    page.write("/1X, 'SPARES TYPE', 6X, 'SHIP', 4X, 'TENDER', 6X, 'BASE', 12X, 'FACTOR'")
    unscaled = layouts.CALL_SPARES if model.numbered else 1.0
    factor = unscaled if model.stock_factor is None else model.stock_factor
    for number, (part, units) in enumerate(zip(model.components.values(), stock, strict=True), 1):
        stocks = (printed_stock(units), part.echoed.tender_stock, part.echoed.base_stock)
        page.write("6X, I4, 2X, 3I10, 12X, F6.2", number, *stocks, factor)


def _configuration(page: Printer, number: int, configuration: Configuration) -> None:
    system, *subsystems = configuration.headings
    page.write("/1X, A4, 3I4, F10.2", system.name, number, len(subsystems), *system[1:])
    for subsystem in subsystems:
        page.write("1X, A4, 3I4, F10.2", subsystem.name, number, 0, *subsystem[1:])
    for group, (needed, members) in configuration.groups.items():
        for card in in_cards(members, 7):
            page.write("1X, I3, 8I4", needed, group, *card)
    for part, others in configuration.rules:
        for card in in_cards(others, 9):
            page.write("30X, 10I4", part, *card)
