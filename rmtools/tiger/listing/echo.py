"""The listing's first pages: the input, as the program understood it."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from rmtools.fortran.cards import Deck
from rmtools.fortran.echo import Entry, are_alike, entries_of, kept_deck
from rmtools.fortran.layout import Layout
from rmtools.fortran.printer import Printer
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.entries import ECHOED, echoed_entries, mean_of, punched_title
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.deck.reader import read_model
from rmtools.tiger.listing import formats
from rmtools.tiger.model import Sortie
from rmtools.tiger.results.measures import Deployment, is_tested, reliability_test
from rmtools.tiger.simulation.arrays import WAR_RESUPPLY_TIME
from rmtools.tiger.stock import cost_of, fleet_units, planned_hours, retail_parts

_PRINTED_UNLIMITED = 999999
_BY_PHASE = {layouts.PHASE_DUTY: (formats.PHASE_DUTY, 1), layouts.PHASE_MTTR: (formats.PHASE_MTTR, 0)}
"""For each card of values by phase type: its line, and how many fields come before the values."""


class TypeCard(NamedTuple):
    """The printed fields of an equipment type card."""

    number: int
    name: str
    mtbf: float | None
    mttr: float
    duty: float
    shop_time: float
    admin_delay: float


def printed_stock(units: int) -> int:
    """Return a stock as the original held it, with a large number for no limit."""
    return _PRINTED_UNLIMITED if units == UNLIMITED else units


class Echo:
    """Prints a model's input back, in the order of the deck that it came from."""

    def __init__(self, page: Printer, model: Sortie) -> None:
        self._page, self._model = page, model
        self.numbering = Numbering(model)
        self._entries = _as_punched(model, echoed_entries(model, self.numbering))
        self.title = punched_title(model)
        cards = (TypeCard._make(entry.fields()[:-1]) for entry in self._cards(layouts.TYPE))
        self.types = {card.number - 1: card._replace(mtbf=card.mtbf or None) for card in cards}
        """Each component's card, by its index."""

    def timeline(self, deployment: Deployment) -> None:
        """Print a timeline's title, scenario and day."""
        page, model, test = self._page, deployment.model, reliability_test(deployment.model)
        runs = (test.most_missions, test.missions) if is_tested(model) else (deployment.runs, deployment.runs)
        page.write(formats.TITLE, self.title)
        page.write(
            formats.STATISTICS,
            *runs,
            test.requirement,
            test.deviate,
            model.stream_seed,
            len(model.phase_types),
        )
        flown = round(model.flight_hours or float(deployment.simulation.flight_hours.mean()))
        page.write(formats.SCENARIO, model.days, model.aircraft, flown)
        page.write(formats.WAR_FACTORS, model.war_factors.attrition, model.war_factors.shop_time)
        page.write(formats.DAY_HEADING)
        names, elapsed = list(model.phase_types), 0.0
        for sequence, step in enumerate(model.day, 1):
            elapsed += step.duration
            page.write(formats.DAY_STEP, sequence, names.index(step.phase) + 1, step.duration, elapsed)

    def equipment(self, stock: list[int]) -> None:
        """Print the types, parts, stock and diagrams. The original printed some lines even with no echo."""
        model = self._model
        if model.listing.input or model.rules == "legacy":
            self._types()
            self._page.write(formats.EQUIPMENT_HEADING)
            for entry in self._shown(layouts.EQUIPMENT):
                self._page.write(formats.EQUIPMENT, *entry.fields())
            self._stock(stock)
            self._configurations()
        self._cost(stock)

    def war(self, timeline: Sortie) -> None:
        """Print each type's pipeline as war leaves it."""
        self._page.write(formats.WAR)
        for part in timeline.components.values():
            attrition = part.attrition * timeline.war_factors.attrition
            shop_time = (
                mean_of(timeline.supply.time(part, "shop_time")) or 0
            ) * timeline.war_factors.shop_time
            self._page.write(formats.WAR_PIPELINE, WAR_RESUPPLY_TIME, attrition, shop_time)

    def _cards(self, *kinds: Layout) -> list[Entry]:
        return [entry for entry in self._entries if entry.layout in kinds]

    def _shown(self, *kinds: Layout) -> list[Entry]:
        return self._cards(*kinds) if self._model.listing.input else []

    def _types(self) -> None:
        page, model = self._page, self._model
        if model.listing.input:
            page.write(
                formats.REPAIR_OPTIONS,
                "".join(_repair_option(one.kind) for one in model.phase_types.values()),
            )
            factors = (model.mtbf_factor, model.mttr_factor)
            page.write(
                formats.REPAIR_POLICY, model.supply.repairable_share, model.allowable_downtime, *factors
            )
        page.write(formats.TYPE_HEADING)
        for layout, entries in itertools.groupby(
            self._shown(layouts.TYPE, *_BY_PHASE), lambda entry: entry.layout
        ):
            if layout is layouts.TYPE:
                for entry in entries:
                    page.write(formats.TYPE, *self.types[entry.fields()[0] - 1])
            else:
                statement, skipped = _BY_PHASE[layout]
                values = [value for entry in entries for value in entry.fields()[skipped:]]
                page.write(statement, *values[: len(model.phase_types)])

    def _stock(self, stock: Sequence[int]) -> None:
        page, model = self._page, self._model
        if model.stock_policy == "unlimited":
            page.write(formats.UNLIMITED_SPARES)
            return
        if model.numbered and model.stock_factor is None:
            page.write(formats.POLICY_CODE, layouts.POLICIES.index(model.stock_policy))
        if model.stock_policy == "aso":
            self._aso_demands()
        if model.stock_policy != "entered":
            page.write(formats.ASO_USED if model.stock_policy == "aso" else formats.RIMAIR_USED)
        if model.listing.input:
            page.write(formats.SPARES_HEADING)
            unscaled = layouts.CALL_SPARES if model.numbered else 1.0
            factor = unscaled if model.stock_factor is None else model.stock_factor
            for number, (part, units) in enumerate(zip(model.components.values(), stock, strict=False), 1):
                stocks = (printed_stock(units), part.echoed.tender_stock, part.echoed.base_stock)
                page.write(formats.SPARES, number, *stocks, factor)

    def _aso_demands(self) -> None:
        model, hours = self._model, planned_hours(self._model)
        self._page.write(formats.ASO_BANNER)
        for part, planned in zip(model.components.values(), retail_parts(model), strict=False):
            units, life = fleet_units(model, part), mean_of(part.life_law)
            mtbf = life * model.mtbf_factor / (part.duty or 1.0) if life else None
            self._page.write(
                formats.ASO_DEMAND,
                planned.demand,
                round(hours),
                units // model.aircraft,
                model.aircraft,
                mtbf,
            )

    def _configurations(self) -> None:
        page, model = self._page, self._model
        page.write(formats.PHASE_TYPES, len(model.phase_types))
        if model.copies > 1 and model.listing.input:
            page.write(formats.FIRST_AIRCRAFT, model.copies, model.needed or model.copies)
        phase_type = 0
        for entry in self._shown(layouts.SYSTEM, layouts.SUBSYSTEM, layouts.GROUP, layouts.RULE):
            first, second, *others = entry.fields()
            if entry.layout is layouts.SYSTEM:
                phase_type = second
                page.write(formats.SYSTEM, first, second, *others)
            elif entry.layout is layouts.SUBSYSTEM:
                page.write(formats.SUBSYSTEM, first, phase_type, *others)
            else:
                page.write(
                    formats.GROUP if entry.layout is layouts.GROUP else formats.RULE,
                    first,
                    second,
                    *others[:-1],
                )

    def _cost(self, stock: list[int]) -> None:
        model = self._model
        if UNLIMITED in stock and model.rules != "legacy":
            return
        cost = cost_of(model, list(map(printed_stock, stock)))
        if model.stock_policy in ("aso", "rimair"):
            self._page.write(formats.POLICY_COST, model.stock_policy.upper(), cost)
        elif model.numbered:
            # The original took any stock that no policy set for ACIM's.
            self._page.write(formats.ENTERED_COST, cost)
        else:
            self._page.write(formats.POLICY_COST, "THE", cost)


def _as_punched(model: Sortie, ours: list[Entry]) -> list[Entry]:
    def describes_model(deck: Deck) -> bool:
        theirs = read_model(deck)
        return are_alike(echoed_entries(theirs, Numbering(theirs)), ours, ECHOED)

    deck = kept_deck(model.listing.cards, describes_model)
    return entries_of(deck.cards) if deck else ours


def _repair_option(kind: str) -> str:
    return (
        f"{layouts.REPAIR_OPTIONS.index(kind):4}" if kind in layouts.REPAIR_OPTIONS else f"  {kind.upper()}"
    )
