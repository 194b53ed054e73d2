"""Which of the original's faults can change a model's answer, if they are on."""

import math
from collections.abc import Iterator, Sequence

from rmtools.spares.retail import aso, rimair
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.checks import hours_flown
from rmtools.tiger.model import Sortie


def flying_faults(model: Sortie, stock: Sequence[int]) -> Iterator[str]:
    """Yield the faults of the simulation that bear on one timeline flown with this stock."""
    parts = model.components.values()
    if len(model.day) * model.days_flown > 1 and any(part.is_replaced for part in parts):
        yield from ("fitting_in_flight", "late_ageing", "flight_written_off")
        if min(stock) < UNLIMITED:
            yield "own_carcass"
            if model.has_fault("own_carcass") and any(0 < units < UNLIMITED for units in stock):
                yield "phantom_spare"
    flown = model.days_flown * hours_flown(model, model.day)
    factor = model.war_factors.attrition if model.war else 1.0
    conditions = {
        "stated_flight_hours": model.flight_hours is not None
        and (bool(model.surges or model.schedules) or not math.isclose(model.flight_hours, flown)),
        "no_repair_not_flown": any(one.kind == "no_repair" for one in model.phase_types.values()),
        "short_day_ends_mission": model.days_flown < model.days,
        "blurred_attrition": any(part.attrition * factor > 0.5 for part in parts),
        "war_trickle": model.war,
        "zero_duty_runs": any(
            duty == 0 and model.phase_types[name].kind != "deck"
            for part in parts
            for name, duty in part.duty_by_phase.items()
        ),
        "unscaled_phase_mttr": model.mttr_factor != 1 and any(part.mttr_by_phase for part in parts),
    }
    yield from (fault for fault, holds in conditions.items() if holds)


def timeline_faults(model: Sortie) -> Iterator[str]:
    """Yield the faults that arise between timelines."""
    if len({one.war_factors if one.war else None for one in model.timelines()}) > 1:
        yield "lasting_war"


def policy_faults(model: Sortie) -> Iterator[str]:
    """Yield the faults of the formula that sets the model's own stock."""
    yield from {"aso": aso.FAULTS, "rimair": rimair.FAULTS}.get(model.stock_policy, ())
