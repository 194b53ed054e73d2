"""The keys of a spares model that each program by formula takes."""

from rmtools.files.keys import Declared, Keys
from rmtools.spares.model import Spares
from rmtools.spares.schema import Acim, Cut, Item, Placement, Rimair, Site, Surge
from rmtools.spares.stocking import STOCKING_KEYS
from rmtools.stochastic.laws import LAW_KEYS

NETWORK: Declared = {
    Spares: "time_unit sites items acim",
    Site: "count supplier ship_time repair_time systems operating_factor holds_stock echelon repairs",
    Item: """
        cost inside share quantity mtbf replacements_per_year ship_time repair_level holds_stock cognizance
        part_number name at
    """,
    Placement: "demand_rate repair_share repair_time ship_time",
    Acim: "navy_response_time dla_response_time procurement_time depot_repair_time scrap_rate",
    **LAW_KEYS,
}
"""The demands and the pipelines, which every program needs."""
OVER_TIME: Declared = {
    Spares: "surges cuts start duration period",
    Surge: "start end sites factor",
    Cut: "start end sites",
}
CONSTRAINTS: Declared = {
    Spares: "limits",
    Site: "limits",
    Item: STOCKING_KEYS,
    Placement: "min_stock max_stock",
}
OTHER_INPUTS: Declared = {
    Spares: "rules faults method budget target rimair",
    Site: "target",
    Item: "essentiality",
    Placement: "stock",
    Acim: "equipment mttr downtime_factor report_units report_availability report_cost",
}
"""The stock that is entered, the goals, and each policy's own inputs. None changes a demand or a pipeline."""
UNMODELLED: Declared = {Site: "shop_capacity cannibalisation lateral_time", Placement: "shop_capacity"}
"""No formula has these. They get a warning and no refusal, so that one model serves `simulate` as well."""

_SAMPLING: Declared = {Spares: "runs seed precision warm_up demand_from"}
_FIGURES_ONLY: Declared = {Spares: "duration period", Item: "weight volume attributes"}
_RIMAIR: Declared = {
    Spares: "rules faults method budget rimair",
    Item: "essentiality",
    Rimair: "multiplier resupply_delay",
}
_ACIM: Declared = {Spares: "rules faults budget target", Site: "target", Acim: OTHER_INPUTS[Acim]}
_EVALUATE: Declared = {Spares: "method", Placement: "stock"}
_OPTIMIZE: Declared = {Spares: "budget target", Site: "target"}


def joined(*groups: Declared, less: Declared | None = None) -> Declared:
    """Return the keys of all these groups, without those in `less`."""
    kinds = {kind for group in groups for kind in group}
    names = {kind: {name for group in groups for name in group.get(kind, "").split()} for kind in kinds}
    return {kind: " ".join(names[kind] - set((less or {}).get(kind, "").split())) for kind in kinds}


def _keys(refusal: str, *own: Declared, irrelevant: Declared | None = None) -> Keys:
    handled = joined(NETWORK, *own)
    others = joined(OTHER_INPUTS, UNMODELLED, _SAMPLING, _FIGURES_ONLY, irrelevant or {}, less=handled)
    return Keys(refusal, handled=handled, irrelevant=others)


_OLD_POLICY = "this policy has no rule for {}; `spares optimize` has"
ASO = _keys(_OLD_POLICY, {Spares: "rules faults method"})
RIMAIR = _keys(_OLD_POLICY, _RIMAIR)
ACIM = _keys(_OLD_POLICY, _ACIM)
EVALUATE = _keys("`spares evaluate` cannot take {}", _EVALUATE, OVER_TIME, irrelevant=CONSTRAINTS)
OPTIMIZE = _keys("`spares optimize` cannot take {}", _EVALUATE, _OPTIMIZE, OVER_TIME, CONSTRAINTS)
COMPARE = _keys("`spares compare` cannot take {}", _EVALUATE, _RIMAIR, OVER_TIME, CONSTRAINTS)
