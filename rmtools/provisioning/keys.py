"""The keys of a sortie model that each `spares` program takes. They follow from those that tiger takes."""

from rmtools.files.keys import Declared, Keys
from rmtools.spares.keys import joined
from rmtools.spares.stocking import STOCKING_KEYS
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.tiger.keys import SORTIE
from rmtools.tiger.model import Sortie
from rmtools.tiger.operations import PhaseType, Schedule, Step
from rmtools.tiger.parts import Part, Planning, Supply

_FLOWN: Declared = {kind: " ".join(names) for kind, names in SORTIE.handled.items()}
_NOT_FLOWN: Declared = {kind: " ".join(names) for kind, names in SORTIE.irrelevant.items()}
_TIGER_ONLY: Declared = {
    Sortie: "listing reliability_test allowable_downtime",
    Part: "echoed",
    Planning: "budget",
}
"""They bear on TIGER's listing or on mission reliability, which no `spares` program gives."""
_PLANNED: Declared = {
    Sortie: """
        rules faults time_unit aircraft components phase_types day schedules supply planning mtbf_factor
        mttr_factor
    """,
    Part: """
        name part_number count mtbf failure_rate life mttr repair cost attrition shop_time resupply_time duty
        duty_by_phase mttr_by_phase parts per_aircraft
    """,
    PhaseType: "kind",
    Step: "phase duration",
    Schedule: "aircraft day",
    Supply: "pipeline_time shop_time resupply_time",
    Planning: "flight_hours",
    **LAW_KEYS,
}
"""The old policies plan for a quarter of peace, with every part in series, whatever else is flown."""
_BOUNDS: Declared = {Sortie: "limits", Part: "min_stock max_stock"}
_CONSTRAINTS: Declared = {Sortie: "limits", Part: STOCKING_KEYS}


def _policy(own: str = "") -> Keys:
    handled = joined(_PLANNED, {Planning: own})
    irrelevant = joined(joined(_FLOWN, _NOT_FLOWN, less=_BOUNDS), less=handled)
    return Keys(
        "this policy has no rule for {}; `spares optimize` has", handled=handled, irrelevant=irrelevant
    )


def _simulated(program: str, own: Declared) -> Keys:
    handled = joined(_FLOWN, {Part: "name part_number"}, own, less=_TIGER_ONLY)
    irrelevant = joined(_NOT_FLOWN, _TIGER_ONLY, less=handled)
    return Keys(f"`spares {program}` cannot take {{}}", handled=handled, irrelevant=irrelevant)


ASO = ACIM = _policy()
RIMAIR = _policy("multiplier essentiality resupply_delay")
EVALUATE = _simulated("evaluate", {})
OPTIMIZE = _simulated("optimize", _CONSTRAINTS)
COMPARE = _simulated("compare", _CONSTRAINTS)
