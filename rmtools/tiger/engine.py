"""The tiger program: set the stock, fly each timeline, and gather the result."""

import functools
from collections.abc import Iterator, Sequence

from rmtools.report.contents import Table, table
from rmtools.report.deferred import Deferred
from rmtools.report.result import Result
from rmtools.stochastic.execution import Execution
from rmtools.tiger.listing.pages import write_listing
from rmtools.tiger.model import Sortie
from rmtools.tiger.results.faults import flying_faults, policy_faults, timeline_faults
from rmtools.tiger.results.figures import figures
from rmtools.tiger.results.measures import SYNONYMS, WORDING, Deployment, reliability_test
from rmtools.tiger.results.tables import breakdown
from rmtools.tiger.stock import starting_stock

_TIMELINE_MEASURES = ("availability", "flight_availability", "reliability", "readiness")


def run(model: Sortie, execution: Execution, *, matched: bool = False) -> Result:
    """Simulate a sortie model. If `matched`, random streams go by name, so that two models share them."""
    stock, timelines = starting_stock(model), model.timelines_flown()
    deployments = [Deployment.flown(timeline, stock, execution, matched=matched) for timeline in timelines]
    first = deployments[0]
    tables = Deferred(functools.partial(_tables, deployments))
    summary = ["downtime", "aircraft_up"] if model.copies > 1 else ["downtime"]
    if len(deployments) > 1:
        summary.insert(0, "timelines")
    affecting = {fault for timeline in timelines for fault in flying_faults(timeline, stock)}
    affecting.update(policy_faults(model), timeline_faults(model))
    warnings = model.fault_warnings(fault for fault in model.FAULTS if fault in affecting)
    warnings += dict.fromkeys(line for one in deployments for line in one.precision_warnings())
    return Result(
        program="tiger",
        model=model,
        seed=model.stream_seed,
        runs=first.runs,
        warnings=warnings,
        measures=Deferred(first.measures),
        synonyms=SYNONYMS,
        wording=WORDING,
        tables=tables,
        summary_tables=summary,
        notes=list(_notes(deployments)),
        figure_data=functools.partial(figures, first, tables),
        listing=functools.partial(write_listing, deployments),
    )


def _tables(deployments: Sequence[Deployment]) -> dict[str, Table]:
    return breakdown(deployments[0]) | ({"timelines": _timelines(deployments)} if deployments[1:] else {})


def _timelines(deployments: Sequence[Deployment]) -> Table:
    rows = []
    for number, deployment in enumerate(deployments, 1):
        measures = deployment.measures()
        row = {"timeline": number, "days": deployment.model.days_flown, "runs": deployment.runs}
        rows.append(row | {name: measures[name] for name in _TIMELINE_MEASURES})
    return table(rows)


def _notes(deployments: Sequence[Deployment]) -> Iterator[str]:
    first = deployments[0]
    model = first.model
    if model.copies > 1:
        yield f"The fleet is up while {model.needed or 'all'} of its {model.copies} aircraft are."
    yield f"Times are in hours. Downtime and failures are per mission of {first.simulation.hours:,g} hours."
    if first.meets_requirement is not None:
        verdict = "is met" if first.meets_requirement else "is not shown to be met"
        yield f"The required reliability of {reliability_test(model).requirement:g} {verdict}."
    if len(deployments) > 1:
        yield f"All but the table of timelines is for the first of the {len(deployments)}."
