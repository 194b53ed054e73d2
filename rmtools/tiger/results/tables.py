"""A deployment's tables: by component, by part, by aircraft and by day. Hours and counts are per mission."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import proportion_estimate
from rmtools.supply.constants import UNLIMITED
from rmtools.system.components import labels
from rmtools.tiger.kernel.state import (
    DAWN_MARGIN,
    FIRST_AIRCRAFT_ROW,
    FLEET_ROW,
    LOST_SORTIES_ROW,
    SQUARES_ROW,
)
from rmtools.tiger.results.measures import Deployment
from rmtools.tiger.simulation.totals import uptime_share

Row = dict[str, Any]
MOST_PHASE_ROWS = 10_000


def breakdown(deployment: Deployment) -> dict[str, Table]:
    """Return every table of one timeline, by name."""
    tables = {
        "stock": _stock(deployment),
        "downtime": _downtime(deployment),
        "supply": _supply(deployment),
        "critical_equipment": _critical_equipment(deployment),
        "mission_failures": _mission_failures(deployment),
        "days": _days(deployment),
    }
    if not deployment.model.numbered:
        own, at_least = _daily_shares(deployment)
        tables |= {
            "aircraft": _aircraft(deployment),
            "aircraft_up": (
                {"at_least": k, "availability": at_least[k - 1].mean()} for k in range(len(at_least), 0, -1)
            ),
            "aircraft_by_day": _by_day(own, "aircraft"),
            "aircraft_up_by_day": _by_day(at_least, "at_least"),
        }
    if deployment.planned_sorties.any():
        tables["sorties"] = _sorties(deployment)
    if deployment.model.rules == "corrected":
        tables["phases"] = _phases(deployment)
    described = labels(deployment.model.components)
    return {name: table(_labelled(row, described) for row in rows) for name, rows in tables.items()}


def _labelled(row: Row, described: dict[str, dict[str, str]]) -> Row:
    """Return a row with its component's name and part number, where it is a component's row."""
    return {"item": row["item"], **described[row["item"]], **row} if "item" in row else row


def ranked(values: Floats) -> list[int]:
    """Return the indices of the values above 0, the largest first."""
    return [int(index) for index in np.argsort(-values, kind="stable") if values[index] > 0]


def _stock(deployment: Deployment) -> Iterator[Row]:
    for (name, part), units in zip(deployment.model.components.items(), deployment.stock, strict=True):
        is_limited = units < UNLIMITED
        yield {
            "item": name,
            "stock": units if is_limited else None,
            "cost": part.cost * units if is_limited else None,
        }


def _downtime(deployment: Deployment) -> Iterator[Row]:
    names, totals = list(deployment.model.components), deployment.totals
    causes = {"waiting": "down_waiting", "fitting": "down_fitting", "unattended": "down_failed"}
    split = {cause: totals.column("kinds", field) / deployment.runs for cause, field in causes.items()}
    hours = np.sum(list(split.values()), axis=0)
    for kind in ranked(hours):
        row = {"item": names[kind], "percent": 100 * hours[kind] / hours.sum(), "hours": hours[kind]}
        yield row | {cause: part[kind] for cause, part in split.items()}


def _supply(deployment: Deployment) -> Iterator[Row]:
    totals, runs, kinds = deployment.totals, deployment.runs, deployment.simulation.position_kinds
    demands, filled = totals.column("kinds", "demands"), totals.column("kinds", "filled")
    columns = {
        "failures": np.bincount(kinds, totals.column("positions", "failures"), len(demands)) / runs,
        "spares_used": filled / runs,
        "fill_rate": filled / np.where(demands > 0, demands, math.nan),
        "backorders": totals.column("kinds", "backorder_hours") / runs / deployment.simulation.hours,
        "stockout_hours": totals.column("kinds", "empty_time") / runs,
        "shortage_hours": totals.column("kinds", "short_time") / runs,
    }
    if deployment.model.cannibalisation:
        columns["cannibalisations"] = totals.column("kinds", "cannibalisations") / runs
    if deployment.model.has_fault("phantom_spare"):
        columns["phantom_spares"] = totals.column("kinds", "units_gained") / runs
    for kind, name in enumerate(deployment.model.components):
        yield {"item": name} | {column: values[kind] for column, values in columns.items()}


def _ranked_positions(deployment: Deployment, values: Floats) -> Iterator[tuple[Row, float, float]]:
    """Yield where each position is, its value per mission, and its percentage."""
    airframe, names, total = deployment.simulation.airframe, list(deployment.model.components), values.sum()
    is_numbered = deployment.model.numbered
    for position in ranked(values):
        aircraft, unit = divmod(position, len(airframe.kinds))
        name = airframe.logic.units[unit]
        place = {"part": int(name)} if is_numbered else {"aircraft": aircraft + 1, "unit": name}
        row = {"item": names[airframe.kinds[unit]], **place}
        yield row, values[position] / deployment.runs, 100 * values[position] / total


def _critical_equipment(deployment: Deployment) -> Iterator[Row]:
    for row, hours, percent in _ranked_positions(deployment, deployment.totals.column("positions", "blame")):
        yield row | {
            "hours": hours,
            "unavailability": hours / deployment.simulation.hours,
            "percent": percent,
        }


def _mission_failures(deployment: Deployment) -> Iterator[Row]:
    for row, share, percent in _ranked_positions(deployment, deployment.totals.column("positions", "aborts")):
        yield row | {"unreliability": share, "percent": percent}


def _days(deployment: Deployment) -> Iterator[Row]:
    days, length = deployment.totals.days, deployment.model.day_length
    average = _daily_shares(deployment)[0].mean(axis=0) if deployment.model.copies > 1 else None
    for day, (down, squares) in enumerate(zip(days[FLEET_ROW], days[SQUARES_ROW], strict=True)):
        row = {"day": day + 1, "availability": uptime_share(down, squares, length, deployment.runs)}
        yield row if average is None else row | {"aircraft_availability": average[day]}


def _sorties(deployment: Deployment) -> Iterator[Row]:
    losses = deployment.totals.days[LOST_SORTIES_ROW] / deployment.runs
    for day, (planned, lost) in enumerate(zip(deployment.planned_sorties, losses, strict=True), 1):
        yield {"day": day, "planned": planned, "flown": planned - lost, "lost": lost}


def _phases(deployment: Deployment) -> Iterator[Row]:
    """Yield reliability, readiness and availability within each phase, and from the start to its end."""
    model, runs = deployment.model, deployment.runs
    edges, types = deployment.simulation.tables.phases
    lengths, names = np.diff(edges), list(model.phase_types)

    def tally(field: str) -> Floats:
        return deployment.totals.column("phases", field)[:-1]

    def shares(changes: str, hours: str) -> tuple[Floats, Floats]:
        lost = (tally(hours) + lengths * (np.cumsum(tally(changes)) - tally(changes))) / runs
        return np.clip(1 - lost / lengths, 0, 1), np.clip(1 - np.cumsum(lost) / edges[1:], 0, 1)

    survivors = runs - np.cumsum(tally("aborts"))
    entered = survivors + tally("aborts")
    estimates = {count: proportion_estimate(count, runs) for count in set(survivors)}
    columns: dict[str, Any] = {
        "day": np.minimum(edges[:-1] / model.day_length + DAWN_MARGIN + 1, model.days_flown).astype(int),
        "phase_type": [names[number] for number in types],
        "end": edges[1:],
        "phase_reliability": survivors / np.where(entered > 0, entered, math.nan),
        "reliability": [estimates[count] for count in survivors],
        **dict(zip(("phase_readiness", "readiness"), shares("unready_spells", "unready"), strict=True)),
        **dict(zip(("phase_availability", "availability"), shares("outages", "down"), strict=True)),
        "end_availability": 1 - np.cumsum(tally("outages")) / runs,
    }
    for phase in reversed(range(len(types) - 1, -1, -math.ceil(len(types) / MOST_PHASE_ROWS))):
        yield {"phase": phase + 1} | {name: values[phase] for name, values in columns.items()}


def _daily_shares(deployment: Deployment) -> tuple[Floats, Floats]:
    """Return, by day, the availability of each aircraft, and of at least 1, 2, 3... of them."""
    model, days = deployment.model, deployment.totals.days
    down = days[FIRST_AIRCRAFT_ROW:] if model.copies > 1 else days[[FLEET_ROW, FLEET_ROW]]
    shares = np.clip(1 - down / model.day_length / deployment.runs, 0, 1)
    return shares[: model.copies], shares[model.copies :]


def _by_day(shares: Floats, label: str) -> Iterator[Row]:
    for day, column in enumerate(shares.T.tolist(), 1):
        for number, share in enumerate(column, 1):
            yield {"day": day, label: number, "availability": share}


def _aircraft(deployment: Deployment) -> Iterator[Row]:
    totals, simulation, runs = deployment.totals, deployment.simulation, deployment.runs
    figures = totals.aircraft
    if len(figures) == 1:
        figures = np.array([[totals.sum(down=1), totals.squares(down=1), totals.sum(flown_down=1)]])
    for number, ((down, squares, flown_down), flown) in enumerate(
        zip(figures, simulation.flight_hours, strict=True), 1
    ):
        yield {
            "aircraft": number,
            "availability": uptime_share(down, squares, simulation.hours, runs),
            "flight_availability": max(1 - flown_down / runs / flown, 0.0) if flown else math.nan,
            "flight_hours": flown,
        }
