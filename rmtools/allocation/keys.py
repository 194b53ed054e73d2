"""The keys that allocate takes."""

from rmtools.allocation.model import Allocation
from rmtools.allocation.schema import Choice, Preventive, Slot
from rmtools.files.keys import Keys
from rmtools.system.diagrams import Group

ALLOCATION = Keys(
    "allocate does not take {}; check such a design with sim3 or gemjr",
    handled={
        Allocation: """
            limits required_reliability minimize mix mission_time missions slots diagram diagrams
            restore_slots time_unit
        """,
        Slot: "choices need min max mix",
        Group: "series parallel need of",
        Choice: "name reliability mtbf mttr cost repair_cost preventive",
        Preventive: "interval cost",
    },
)
