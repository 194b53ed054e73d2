"""The keys that ACIM's cards can hold. Reading the cards again shows whether they hold each value."""

from rmtools.files.keys import Keys
from rmtools.spares.model import Spares
from rmtools.spares.schema import Acim, Item, Placement, Rimair, Site

KEYS = Keys(
    "ACIM's cards cannot hold {}",
    handled={
        Spares: "rules faults time_unit sites items method budget target rimair acim",
        Site: """
            count supplier ship_time repair_time systems operating_factor holds_stock echelon repairs target
        """,
        Item: """
            cost inside share quantity mtbf replacements_per_year ship_time repair_level holds_stock
            essentiality cognizance part_number at
        """,
        Rimair: "multiplier resupply_delay",
        Acim: """
            equipment mttr downtime_factor navy_response_time dla_response_time procurement_time
            depot_repair_time scrap_rate report_units report_availability report_cost
        """,
        Placement: "demand_rate repair_share repair_time ship_time stock",
    },
)
