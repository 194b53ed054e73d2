"""A sortie model as the cards that both the writer punches and the listing echoes."""

from collections.abc import Iterator, Sequence
from typing import Any

from rmtools.fortran.echo import Entry
from rmtools.fortran.layout import BLANK, Layout
from rmtools.stochastic.laws import Law
from rmtools.tiger.deck import layouts
from rmtools.tiger.deck.fields import type_label
from rmtools.tiger.deck.numbering import Numbering
from rmtools.tiger.model import Sortie

ECHOED = {
    *(layouts.TYPE, layouts.PHASE_DUTY, layouts.PHASE_MTTR, layouts.EQUIPMENT),
    *(layouts.SYSTEM, layouts.SUBSYSTEM, layouts.GROUP, layouts.RULE),
}
_BY_PHASE = -1.0
"""As a type's MTTR: a card of times by phase type follows."""


def echoed_entries(model: Sortie, numbering: Numbering) -> list[Entry]:
    """Return the cards that the listing prints back, in deck order."""
    return [*equipment_entries(model, numbering), *configuration_entries(numbering)]


def punched_title(model: Sortie) -> str:
    """Return the title as its card holds it."""
    return " " * model.listing.title_indent + model.title


def equipment_entries(model: Sortie, numbering: Numbering) -> Iterator[Entry]:
    """Yield cards 11 to 14: the types, and their parts."""
    for number, (name, part) in enumerate(model.components.items(), 1):
        values = {
            "type": number,
            "name": type_label(name),
            "mtbf": mean_of(part.life_law),
            "mttr": _BY_PHASE if part.mttr_by_phase else _mttr(part.repair_law),
            "duty": 1.0 if part.duty is None and not part.duty_by_phase else part.duty,
            "shop_time": mean_of(model.supply.time(part, "shop_time")),
            "admin_delay": part.echoed.admin_delay,
            "duty_card": number if part.duty_by_phase else None,
        }
        yield Entry(layouts.TYPE, values)
        if part.duty_by_phase:
            duties = [part.duty_in(phase) for phase in model.phase_types]
            yield from spread(layouts.PHASE_DUTY, "duty", duties, number=number)
        if part.mttr_by_phase:
            mttrs = [_mttr(part.fitting_law(phase)) for phase in model.phase_types]
            yield from spread(layouts.PHASE_MTTR, "mttr", mttrs)
    yield Entry(BLANK, {})
    for number, parts in enumerate(numbering.parts_by_type(), 1):
        yield from spread(layouts.EQUIPMENT, "parts", parts, type=number)
    yield Entry(BLANK, {})


def configuration_entries(numbering: Numbering) -> Iterator[Entry]:
    """Yield cards 17 to 20 for each phase type: its system, subsystems, groups and rules."""
    for number, configuration in enumerate(numbering.configurations, 1):
        system, *subsystems = configuration.headings
        yield Entry(layouts.SYSTEM, system._asdict() | {"phase_type": number, "subsystems": len(subsystems)})
        for subsystem in subsystems:
            yield Entry(layouts.SUBSYSTEM, subsystem._asdict() | {"phase_type": number})
        for group, (needed, members) in configuration.groups.items():
            yield from spread(layouts.GROUP, "members", members, needed=needed, group=group)
        for part, others in configuration.rules:
            yield from spread(layouts.RULE, "others", others, part=part, rule=1)
        yield Entry(BLANK, {})


def spread(layout: Layout, name: str, values: Sequence[Any], **others: object) -> Iterator[Entry]:
    """Yield as many cards as a list of values takes, each with the same other fields."""
    room = len(layout.fields[name])
    for start in range(0, len(values), room):
        yield Entry(layout, {name: values[start : start + room], **others})


def mean_of(law: Law | None) -> float | None:
    """Return a law's mean, if there is a law."""
    return law.mean if law else None


def _mttr(law: Law | None) -> float:
    return law.mean if law else layouts.NO_REPAIR
