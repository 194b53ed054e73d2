"""The tables that a run's totals give."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.report.wording import label
from rmtools.sim3.kernel.records import Cost
from rmtools.sim3.kernel.state import STATUSES, Status
from rmtools.sim3.kernel.totals import CURVE_STEPS
from rmtools.sim3.results.measures import Findings, sums
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    complement,
    part_estimate,
    proportion_estimate,
    share_estimate,
)
from rmtools.system.components import labels
from rmtools.system.mission import PhasePass

MOST_PHASE_ROWS = 10_000
NO_FAILURE = "(no failure)"
"""The row for what is lost with nothing down: a demand above the capacity, or a smaller member running."""

_STATES = {
    Status.HIDDEN: "hidden",
    Status.AWAITING_SPARE: "spare",
    Status.DELAYED: "delay",
    Status.QUEUED: "crew",
    Status.IN_REPAIR: "repair",
    Status.IN_PREVENTIVE: "preventive",
    Status.BEYOND_REPAIR: "unrepaired",
    Status.WORKING: NO_FAILURE,
}

Rows = Iterator[dict[str, Any]]


def result_tables(findings: Findings, marks: list[float]) -> dict[str, Table]:
    """Return every table that the model has. `marks` are the times of the sawtooth."""
    totals, system = findings.totals, findings.mission.system
    tables = {
        "phases": table(_phases(findings)),
        "curve": table(_curve(findings)),
        "abort_causes": _ranked(findings, _abort_causes(findings)),
        "downtime_causes": _ranked(findings, _downtime_causes(findings)),
        "components": table(_components(findings)) if findings.runs_on else [],
        "subsystems": table(_subsystems(findings)),
    }
    if not findings.runs_on:
        return tables
    if marks:
        down = np.cumsum(totals.marks).tolist()
        rows = zip(map(_tidy, marks), map(findings.availability, down), strict=False)
        tables["sawtooth"] = table({"time": time, "availability": share} for time, share in rows)
    if len(totals.spells) and findings.length:
        tables["downtime_split"] = table(_downtime_split(findings))
        tables["component_downtime"] = table(_component_downtime(findings))
    if system.spares:
        tables["spares"] = table(_spares(findings))
    if findings.produces:
        tables["production_losses"] = _ranked(findings, _production_losses(findings))
    if system.has_costs:
        costs = ((label(item.name.lower()), sums(totals.costs[item])) for item in Cost)
        tables["costs"] = table(
            {"item": item, "cost": findings.amount(cost)} for item, cost in costs if cost.total
        )
    return tables


def _sampled_legs(findings: Findings, most: int) -> list[PhasePass]:
    """Return all the legs, or as many as this at even steps, ending with the last."""
    return findings.legs[:: -math.ceil(len(findings.legs) / most)][::-1]


def _phases(findings: Findings) -> Rows:
    named = any(step.phase.name for step in findings.mission.steps)
    for leg in _sampled_legs(findings, MOST_PHASE_ROWS):
        tally, lost = findings.totals.legs[leg.number - 1], findings.aborts[leg.number - 1]
        length = leg.end - leg.start
        has_demand = leg.step.demand and length > 0
        production = findings.production_availability(sums(tally["loss"]), length) if has_demand else UNKNOWN
        yield {
            "phase": leg.number,
            **({"name": leg.step.phase.name} if named else {}),
            "end": leg.end,
            "reliability": findings.survivors(lost),
            "availability": findings.availability(tally["down_at_end"]),
            "mean_availability": findings.system_availability(sums(tally["downtime"]), length),
            **({"production_availability": production} if findings.produces else {}),
            "outages": findings.count(tally["outages"]),
            "entered": int(findings.runs - lost + tally["aborts"]),
            "aborted": int(tally["aborts"]),
        }


def _curve(findings: Findings) -> Rows:
    """Yield reliability and availability at the start, at even steps, and at the ends of phases."""
    totals = findings.totals
    points = {0.0: (findings.overall["aborts_at_start"], findings.overall["down_at_start"])}
    aborted, down = (np.cumsum(totals.curve[name]) for name in ("aborted", "down"))
    for step in range(1, CURVE_STEPS):
        points.setdefault(_tidy(findings.length * step / CURVE_STEPS), (aborted[step], down[step]))
    for leg in _sampled_legs(findings, CURVE_STEPS):
        index = leg.number - 1
        points[_tidy(leg.end)] = (findings.aborts[index], totals.legs["down_at_end"][index])
    for time, (lost, out) in sorted(points.items()):
        yield {
            "time": time,
            "reliability": findings.survivors(lost),
            "availability": findings.availability(out),
        }


def _tidy(time: float) -> float:
    """Drop the last digits, in which a step of the curve may differ from the end of a phase."""
    return float(f"{time:.13g}")


def _ranked(findings: Findings, shares: Iterable[tuple[str, Measure]]) -> Table:
    described = labels(findings.mission.system.components)
    blank = dict.fromkeys(next(iter(described.values())), "")
    ranking = sorted(shares, key=lambda entry: -entry[1].value)
    return table({"component": name, **described.get(name, blank), "share": share} for name, share in ranking)


def _tallies(findings: Findings) -> Iterator[tuple[str, Any]]:
    return zip(findings.mission.units, findings.totals.components, strict=True)


def _share(part: Any, whole: Any, worst: float = math.inf) -> Measure:
    return part_estimate(sums(part), sums(whole), float(part["by_whole"]), worst)


def _abort_causes(findings: Findings) -> Iterator[tuple[str, Measure]]:
    if aborts := int(findings.aborts[-1]):
        for name, tally in _tallies(findings):
            yield name, share_estimate(*sums(tally["aborts"]), aborts)


def _downtime_causes(findings: Findings) -> Iterator[tuple[str, Measure]]:
    downtime = findings.overall["downtime"]
    if findings.runs_on and downtime["squares"]:
        for name, tally in _tallies(findings):
            yield (
                name,
                _share(tally["blame"], downtime, findings.outages.worst_unit_share(name, findings.length)),
            )


def _production_losses(findings: Findings) -> Iterator[tuple[str, Measure]]:
    *parts, unexplained = findings.totals.losses
    loss = findings.overall["loss"]
    if loss["squares"]:
        for name, part in zip(findings.mission.units, parts, strict=True):
            yield name, _share(part, loss, findings.outages.worst_unit_share(name, findings.time_at_peak))
        if unexplained["total"]:
            yield NO_FAILURE, _share(unexplained, loss)


def _components(findings: Findings) -> Rows:
    components = findings.mission.system.components
    described, maintained = labels(components), any(part.preventive for part in components.values())
    for name, tally in _tallies(findings):
        count, calls = components[name].count, tally["calls_on_crew"]
        downtime = sums(tally["downtime"]).scaled(1 / count)
        yield {
            "component": name,
            **described[name],
            "units": count,
            "failures": findings.count(tally["failures"]),
            **({"preventive_jobs": findings.count(tally["preventive_jobs"])} if maintained else {}),
            "mean_availability": findings.unit_availability(name, downtime) if findings.length else UNKNOWN,
            "served_at_once": tally["served_at_once"] / calls if calls else None,
        }


def _subsystems(findings: Findings) -> Rows:
    steps = enumerate(findings.mission.steps, 1)
    watches = ((number, watch) for number, step in steps for watch in step.watches)
    for (number, watch), tally in zip(watches, findings.totals.watches, strict=True):
        counts = {name: int(tally[name]) for name in ("outages", "sustained_aborts", "cumulative_aborts")}
        yield {"phase": number, "subsystem": watch.name, **counts}


def _downtime_split(findings: Findings) -> Rows:
    for status, state in _STATES.items():
        part = findings.totals.split[status]
        if part["total"]:
            time = findings.amount(sums(part).scaled(findings.length))
            yield {"state": state, "time": time, "share": _share(part, findings.overall["downtime"], 0.0)}


def _component_downtime(findings: Findings) -> Rows:
    described = labels(findings.mission.system.components)
    for name, spells in zip(described, findings.totals.spells.reshape(-1, STATUSES), strict=True):
        for status, state in _STATES.items():
            if spells[status]["total"]:
                time = findings.amount(sums(spells[status]).scaled(findings.length))
                yield {"component": name, **described[name], "state": state, "time": time}


def _spares(findings: Findings) -> Rows:
    for (name, pool), tally in zip(
        findings.mission.system.spares.items(), findings.totals.pools, strict=True
    ):
        yield {
            "pool": name,
            "stock": pool.stock,
            **{column: findings.count(tally[column]) for column in ("demands", "used", "stockouts")},
            "fill_rate": complement(_share(tally["stockouts"], tally["demands"])),
            "runs_out": proportion_estimate(float(tally["ran_out"]), findings.runs),
        }
