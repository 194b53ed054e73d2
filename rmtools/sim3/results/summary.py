"""What a summary or a page leads with, and its words."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from rmtools.report.contents import Table
from rmtools.report.wording import Wording
from rmtools.sim3.results.measures import EXCEEDED
from rmtools.system.safety import is_safety_function
from rmtools.system.schema import SystemSchema

_WORDING = Wording(
    labels={
        "availability": "availability at the end",
        "unavailability": "unavailability at the end",
        "outages": "outages in a mission",
        "cost": "cost of a mission",
        "lost_production": "production lost in a mission",
        "SIL": "SIL band",
        **{f"production_availability_p{n}": f"production availability, P{n}" for n in EXCEEDED},
    },
    columns={
        "abort_causes": "causes of failure",
        "downtime_causes": "causes of downtime",
        "downtime_split": "downtime by what it waits for",
        "phases.availability": "availability at the end",
        "aborted": "failed",
        "runs_out": "chance of running out",
        "stockouts": "stock-outs",
    },
    times={"mean_up_time", "mean_down_time", "end"},
    whole={"SIL"},
    rates={"failure_frequency", "cost_rate"},
)


def wording(system: SystemSchema, measures: Collection[str]) -> Wording:
    """Return the words for a result, led by the measures that answer the model's question."""
    if is_safety_function(system):
        columns = {**_WORDING.columns, "downtime_causes": "contributions to PFDavg"}
        return replace(_WORDING, headlines=("PFDavg", "SIL"), columns=columns)
    if "production_availability" in measures:
        headlines = ("production_availability", "cost", "mean_availability", "reliability")
        return replace(_WORDING, headlines=headlines)
    return replace(_WORDING, headlines=("reliability", "mean_availability", "cost"))


def summary_tables(system: SystemSchema, tables: Mapping[str, Table]) -> list[str]:
    """Return the names of the tables that explain the headline measures, the most telling first."""
    # In a safety function, the commonest failures are seldom those that add most to PFDavg.
    aborts = [] if is_safety_function(system) else ["abort_causes"]
    phases = ["phases"] if len(tables["phases"]) > 1 else []
    names = ["production_losses", *phases, *aborts, "downtime_causes", "downtime_split", "spares", "costs"]
    return [name for name in names if name in tables]
