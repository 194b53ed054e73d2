"""The keys of a spares model that `spares simulate` takes."""

from rmtools.files.keys import Keys
from rmtools.spares.keys import CONSTRAINTS, NETWORK, OTHER_INPUTS, OVER_TIME, UNMODELLED, joined
from rmtools.spares.model import Spares
from rmtools.spares.schema import Placement

_HANDLED = joined(
    NETWORK,
    OVER_TIME,
    UNMODELLED,
    {Spares: "runs seed precision warm_up demand_from method", Placement: "stock"},
)
SIMULATE = Keys(
    "`spares simulate` cannot take {}",
    handled=_HANDLED,
    irrelevant=joined(OTHER_INPUTS, CONSTRAINTS, less=_HANDLED),
)
