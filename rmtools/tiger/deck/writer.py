"""A sortie model with numbered parts, back on cards. What they cannot hold shows when they are read again."""

from collections.abc import Iterator, Sequence
from typing import Any

from rmtools.files.errors import InputError
from rmtools.files.settings import full_form
from rmtools.fortran.echo import Entry, kept_deck
from rmtools.fortran.layout import Layout
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.entries import (
    configuration_entries,
    equipment_entries,
    mean_of,
    punched_title,
    spread,
)
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.deck.reader import read_model
from rmtools.tiger.model import Sortie
from rmtools.tiger.schema import Listing


def write(model: Sortie) -> str:
    """Return the deck for a sortie model with numbered parts."""
    cards = list(_punch_deck(model))
    if kept_deck(model.listing.cards, lambda deck: list(_punch_deck(read_model(deck))) == cards):
        cards = list(model.listing.cards)
    return "".join(f"{card}\n" for card in cards)


def essence(model: Sortie) -> dict[str, Any]:
    """Return what a conversion must keep: all but the text of a deck that the model has outgrown."""
    form = full_form(model)
    del form["listing"]["cards"]
    return form


def _punch_deck(model: Sortie) -> Iterator[str]:
    if not model.numbered:
        raise InputError.of(
            "cards need numbered parts; they cannot describe one aircraft for all", ("components",)
        )
    test, planning = model.reliability_test, model.planning
    if test is None:
        raise InputError.of(
            "cards give the number of missions by this key, which is missing", ("reliability_test",)
        )
    (first, *later), numbering = model.timelines(), Numbering(model)
    yield layouts.POLICY.punch(
        types=len(model.components),
        policy=layouts.POLICIES.index(model.stock_policy) if model.stock_policy in layouts.POLICIES else 0,
        **planning.model_dump(exclude={"flight_hours"}),
    )
    for part in model.components.values():
        share = len(part.parts or ()) // model.aircraft if part.per_aircraft is None else part.per_aircraft
        resupply = mean_of(model.supply.time(part, "resupply_time"))
        yield layouts.PART.punch(
            cost=part.cost, resupply_time=resupply, per_aircraft=share, attrition=part.attrition
        )
    yield layouts.HOURS.punch(planned_hours=planning.flight_hours or 0)
    yield layouts.ITERATION.punch(timelines=1 + len(later), title=punched_title(model))
    yield layouts.STATISTICS.punch(**dict(test), seed=model.seed, phase_types=len(model.phase_types))
    yield from _timeline(first)
    yield _printout(model.listing)
    options = [_repair_option(name, phase_type.kind) for name, phase_type in model.phase_types.items()]
    yield from _listed(layouts.PHASE_REPAIR, "repair_option", options)
    yield layouts.REPAIR_POLICY.punch(
        repairable_share=model.supply.repairable_share,
        **model.model_dump(include={"allowable_downtime", "mtbf_factor", "mttr_factor"}),
    )
    yield from map(Entry.punch, equipment_entries(model, numbering))
    yield from _spares(model)
    yield from map(Entry.punch, configuration_entries(numbering))
    yield layouts.OUTPUT.punch(
        spares_used="SPRS" * model.listing.spares_used,
        critical_equipment="APPL" * model.listing.critical_equipment,
    )
    for timeline in later:
        yield from _timeline(timeline)


def _listed(layout: Layout, name: str, values: Sequence[Any]) -> Iterator[str]:
    return map(Entry.punch, spread(layout, name, values))


def _repair_option(name: str, kind: str) -> int:
    if kind not in layouts.REPAIR_OPTIONS:
        raise InputError.of(f"cards have no repair option for {kind!r}", ("phase_types", name, "kind"))
    return layouts.REPAIR_OPTIONS.index(kind)


def _timeline(model: Sortie) -> Iterator[str]:
    names = list(model.phase_types)
    yield layouts.DAY.punch(
        phase_type=[names.index(step.phase) + 1 for step in model.day],
        duration=[step.duration for step in model.day],
    )
    yield layouts.SCENARIO.punch(
        days=model.days,
        war=int(model.war),
        aircraft=model.aircraft,
        flight_hours=model.flight_hours,
        attrition_factor=model.war_factors.attrition,
        shop_time_factor=model.war_factors.shop_time,
    )


def _printout(listing: Listing) -> str:
    switched = {number for number, key in layouts.SWITCHES.items() if getattr(listing, key)}
    for option, switches in layouts.PRINT_OPTIONS.items():
        if switches == switched:
            return layouts.PRINTOUT.punch(option=option)
    settings = [int(number in switched) for number in range(1, max(switched) + 1)]
    return layouts.PRINTOUT.punch(option=layouts.OWN_SWITCHES, switches=settings)


def _spares(model: Sortie) -> Iterator[str]:
    parts = model.components.values()
    if model.stock_policy == "unlimited":
        yield layouts.SPARES_MODEL.punch(unlimited="UNLM")
    elif model.stock_factor is None:
        if any(part.stock == "unlimited" or part.stock > 99 for part in parts):
            message = "the inventory card holds stocks up to 99; give stock_factor 1 for a card for each type"
            raise InputError.of(message, ("components",))
        yield layouts.SPARES_MODEL.punch(factor=layouts.CALL_SPARES)
        yield from _listed(layouts.INVENTORY, "stock", [part.stock for part in parts])
    else:
        yield layouts.SPARES_MODEL.punch(factor=model.stock_factor)
        for part in parts:
            yield layouts.SPARES.punch(
                ship=part.stock, tender=part.echoed.tender_stock, base=part.echoed.base_stock
            )
