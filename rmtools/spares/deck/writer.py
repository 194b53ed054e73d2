"""A spares model as ACIM's A, L and I records."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from rmtools.files.errors import InputError
from rmtools.spares.deck.layouts import A_TIMES, DEEPEST, ECHELONS, ITEM, OPTIONS, REPAIR_LEVELS, REPEAT, SITE
from rmtools.spares.model import Spares
from rmtools.spares.schema import Item, mean_time


def write(model: Spares) -> str:
    """Return the records for a model."""
    if model.time_unit != "day":
        raise InputError.of(
            "ACIM's records count in days, so the model needs `time_unit: day`", ("time_unit",)
        )
    split = max(len(item.part_number) for item in model.items.values())
    cards = [_punch_options(model, split), *_punch_sites(model), _punch_equipment(model, split)]
    assemblies = {name: item.inside for name, item in model.items.items()}
    cards += [_punch_item(name, model.items[name], level, split) for name, level in _levels(assemblies, 2)]
    return "".join(f"{card}\n" for card in cards)


def _levels(above: Mapping[str, str | None], top: int) -> Iterator[tuple[str, int]]:
    beneath: dict[str | None, list[str]] = {}
    for name, holder in above.items():
        beneath.setdefault(holder, []).append(name)
    pending = [(name, top) for name in reversed(beneath[None])]
    while pending:
        name, level = pending.pop()
        if level > DEEPEST:
            raise InputError.of(f"{name!r} would be at level {level}, and the records have only {DEEPEST}")
        yield name, level
        pending += [(part, level + 1) for part in reversed(beneath.get(name, []))]


def _code_for(meaning: str | None, meanings: Mapping[str, str]) -> str:
    return next(code for code in meanings if meanings[code] == meaning)


def _thousands(dollars: float | None) -> float | None:
    return dollars and float(Decimal(repr(dollars)) / 1000)


def _punch_options(model: Spares, split: int) -> str:
    same_names = (*A_TIMES, "scrap_rate", "report_units", "report_availability")
    return OPTIONS.punch(
        format="A",
        run_name=model.title,
        availability_target=model.target,
        investment_target=_thousands(model.budget),
        report_investment=_thousands(model.acim.report_cost),
        part_number_size=split or None,
        **{name: getattr(model.acim, name) for name in same_names},
    )


def _punch_sites(model: Spares) -> Iterator[str]:
    for name, level in _levels({name: site.supplier for name, site in model.sites.items()}, 1):
        site = model.sites[name]
        yield SITE.punch(
            format="L",
            site_name=REPEAT.sub("", name),
            level=level,
            echelon=_code_for(site.echelon, ECHELONS),
            holds_stock="X" * site.holds_stock,
            repairs="X" * site.repairs,
            lead_time=mean_time(site.ship_time),
            repair_cycle=mean_time(site.repair_time),
            locations=site.count,
            equipments=site.systems,
            acim_policy="O",
            availability_target=site.target,
            operating_factor=None if site.operating_factor == 1 else site.operating_factor,
        )


def _punch_equipment(model: Spares, split: int) -> str:
    fitted = [item for item in model.items.values() if not item.inside]
    rate = model.acim.downtime_factor * sum(
        item.quantity * (item.replacements_per_year or 0) for item in fitted
    )
    return ITEM.punch(
        format="I",
        level=1,
        part_number_and_name=" " * split + model.acim.equipment,
        replacements_per_year=None if model.acim.downtime_factor == 1 else float(f"{rate:.10g}"),
        override_code="Y",
    )


def _punch_item(name: str, item: Item, level: int, split: int) -> str:
    if item.replacements_per_year is None or item.repair_level is None:
        message = "an I record needs `replacements_per_year` and `repair_level`"
        raise InputError.of(message, ("items", name))
    name = REPEAT.sub("", name)
    return ITEM.punch(
        format="I",
        level=level,
        part_number_and_name=item.part_number.ljust(split) + ("" if name == item.part_number else name),
        cognizance=item.cognizance,
        quantity=item.quantity,
        cost=item.cost,
        removal_code="O",
        repair_code=_code_for(item.repair_level, REPAIR_LEVELS),
        replacements_per_year=item.replacements_per_year,
        override_code="" if item.holds_stock else "Y",
    )
