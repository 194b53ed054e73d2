"""What `sim3 --rare` takes. Both engines ask before they recommend it.

It runs sim3's own rules, so what it refuses is what its importance function cannot see: a rare way to fail
that was not forced would leave the interval too narrow.
"""

from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.files.keys import Keys
from rmtools.stochastic.laws import LAW_KEYS
from rmtools.system.diagrams import Group, Network, Standby
from rmtools.system.maintenance import CommonCause, CommonCauseGroup, Crew, Equipment, Inspection, PartialTest
from rmtools.system.mission import Mission
from rmtools.system.model import System
from rmtools.system.phases import Downtime, Phase, Subsystem

SYSTEM = Keys(
    "sim3 --rare cannot take {}; try gemjr, or sim3 without --rare",
    handled={
        System: """
            rules faults runs seed precision time_unit components crews diagram diagrams phases cycles
            ages_when_down common_causes
        """,
        Equipment: """
            count required mtbf failure_rate life mttr repair utilisation failure_probability inspection crew
            ages_when_down common_cause detected delay
        """,
        Crew: "size order preempt claim_rate",
        Group: "series parallel need of standby repeat network load_sharing",
        Network: "source to links",
        Phase: "name duration diagram subsystems downtime rate_factor life repair renew",
        Inspection: "interval first coverage stagger partial",
        PartialTest: "interval coverage",
        CommonCause: "beta beta_detected",
        CommonCauseGroup: "beta beta_detected members",
        Standby: "idle_rate start",
        Subsystem: "name title diagram downtime",
        Downtime: "negligible sustained cumulative",
        **LAW_KEYS,
    },
    irrelevant={System: "listing", Equipment: "name part_number"},
)


def structural_refusals(mission: Mission) -> Iterator[Problem]:
    """Yield the refusals that no single key shows."""
    if not mission.system.phases:
        yield Problem("--rare simulates a mission, so give its phases; gemjr gives the long run", ("phases",))
    for index, step in enumerate(mission.steps):
        if mission.shared_members(step.root):
            message = "sim3 --rare cannot take a spare that several standby groups share; try gemjr"
            yield Problem(message, ("phases", index))


def rare_takes(mission: Mission) -> bool:
    """Return whether `sim3 --rare` accepts a model."""
    return not any(SYSTEM.refused(mission.system)) and not any(structural_refusals(mission))
