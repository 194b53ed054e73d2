"""The keys that ACIM's cards can hold. Reading the cards again shows whether they hold each value."""

from rmtools.files.keys import Keys
from rmtools.spares.model import Spares
from rmtools.spares.schema import Acim, Item, Site

KEYS = Keys(
    "ACIM's cards cannot hold {}",
    handled={
        Spares: "rules time_unit sites items budget target acim",
        Site: """
            count supplier ship_time repair_time systems operating_factor holds_stock echelon repairs target
        """,
        Item: "cost inside quantity replacements_per_year repair_level holds_stock cognizance part_number",
        Acim: """
            equipment mttr downtime_factor navy_response_time dla_response_time procurement_time
            depot_repair_time scrap_rate report_units report_availability report_cost
        """,
    },
)
