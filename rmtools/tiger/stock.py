"""The spares that a sortie model starts with, and its components as the stock formulas see them."""

import math
from decimal import Decimal

from rmtools.files.errors import InputError
from rmtools.spares.retail import aso, rimair
from rmtools.spares.retail.part import QUARTER_DAYS, RetailPart
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.checks import hours_flown
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import RUNNING
from rmtools.tiger.parts import Part

_DAY = 24


def starting_stock(model: Sortie) -> list[int]:
    """Return the spares of each component, in order, under the model's policy."""
    match model.stock_policy:
        case "unlimited":
            return [UNLIMITED] * len(model.components)
        case "aso":
            return aso.stock(retail_parts(model), model.has_fault)
        case "rimair":
            delay = model.planning.resupply_delay
            ranges = [rimair.limits(part, model.has_fault, delay) for part in retail_parts(model)]
            return rimair.stock(ranges, model.planning.multiplier)
    # In decimal, so that 10 spares times 1.1 are 11 and not 12.
    factor = Decimal(1 if model.stock_factor is None else repr(model.stock_factor))
    stocks = (part.stock for part in model.components.values())
    return [UNLIMITED if stock == "unlimited" else math.ceil(stock * factor) for stock in stocks]


def cost_of(model: Sortie, stock: list[int]) -> float:
    """Return the price of a stock list, or NaN if a shelf has no limit."""
    prices = (part.cost for part in model.components.values())
    return math.nan if UNLIMITED in stock else math.fsum(map(math.prod, zip(prices, stock, strict=True)))


def retail_parts(model: Sortie) -> list[RetailPart]:
    """Return each component's demand in a planned quarter of peace, and its pipeline."""
    hours = planned_hours(model)
    parts = []
    for name, part in model.components.items():
        life = part.life_law
        rate = _planned_duty(model, part) / (life.mean * model.mtbf_factor) if life else 0.0
        shop, resupply = model.supply.time(part, "shop_time"), model.supply.time(part, "resupply_time")
        if rate and part.attrition < 1 and not shop:
            raise InputError.of("the stock formulas need its shop_time", ("components", name))
        if rate and part.attrition > 0 and not resupply:
            raise InputError.of("the stock formulas need its resupply_time", ("components", name))
        parts.append(
            RetailPart(
                name=name,
                cost=part.cost,
                demand=hours * fleet_units(model, part) * rate,
                attrition_share=part.attrition,
                repair_days=shop.mean / _DAY if shop else 0.0,
                resupply_days=resupply.mean / _DAY if resupply else 0.0,
                essentiality=model.planning.essentiality,
                key=("components", name),
            )
        )
    return parts


def fleet_units(model: Sortie, part: Part) -> int:
    """Return the units of a component that the stock formulas plan on, in the whole fleet."""
    if part.parts is None:
        return part.count * model.aircraft
    return len(part.parts) if part.per_aircraft is None else part.per_aircraft * model.aircraft


def planned_hours(model: Sortie) -> float:
    """Return what the average aircraft flies in 90 days of 24 hours, surges aside."""
    if model.planning.flight_hours is not None:
        return model.planning.flight_hours
    usual = hours_flown(model, model.day)
    extra = sum(
        (hours_flown(model, one.day) - usual) * len(one.aircraft) for one in model.schedules if one.day
    )
    return (usual + extra / model.aircraft) / model.day_length * QUARTER_DAYS * _DAY


def _planned_duty(model: Sortie, part: Part) -> float:
    if part.duty is not None:
        return part.duty
    flights = [step for step in model.day if model.phase_types[step.phase].kind in RUNNING]
    running = math.fsum(step.duration * part.duty_in(step.phase) for step in flights)
    return running / hours_flown(model, model.day) if flights else 1.0
