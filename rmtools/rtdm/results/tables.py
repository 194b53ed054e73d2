"""The tables of a result."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from rmtools.report.contents import Table, table
from rmtools.rtdm.aircraft import lanes_of
from rmtools.rtdm.analysis import Analysis
from rmtools.rtdm.flow import STATES, Column


def make_tables(analysis: Analysis) -> dict[str, Table]:
    """Return every table that has rows."""
    tables = {
        "distribution": _distribution(analysis),
        "quantiles": table({"level": level, "time": time} for level, time in analysis.quantiles.items()),
        "states": _states(analysis),
        "ranking": table(gain._asdict() for gain in analysis.ranking),
        "crews": crew_table(analysis),
    }
    if simulation := analysis.simulation:
        counts = enumerate(simulation.counts)
        tables["failure_counts"] = table({"failures": n, "aircraft": int(count)} for n, count in counts)
        tables["comparison"] = table(point._asdict() for point in simulation.comparison.points)
    return {name: rows for name, rows in tables.items() if rows}


def _by_column(columns: Mapping[str, Iterable[Any]]) -> Table:
    return [dict(zip(columns, map(float, row), strict=True)) for row in zip(*columns.values(), strict=True)]


def _distribution(analysis: Analysis) -> Table:
    times, distributions = analysis.times, analysis.distributions
    columns = {
        "time": times,
        "pdf": analysis.pdf,
        "cdf": analysis.cdf,
        "single_failure_cdf": distributions.single_failure.cdf(times),
        "exact_cdf": distributions.exact.cdf(times),
    }
    if distributions.adjusted:
        columns["adjusted_cdf"] = distributions.adjusted.cdf(times)
    if analysis.simulation:
        columns["simulated_cdf"] = analysis.simulation.multiple.cdf(times)
    return _by_column(columns)


def _states(analysis: Analysis) -> Table:
    flow = analysis.flow
    columns = {
        "time": flow.schedule.times,
        **{state.name.lower(): flow.history[:, state] for state in STATES},
        "availability": flow.availabilities,
        "sortie_rate": flow.sortie_rates,
    }
    if analysis.fleet:
        columns["fleet_availability"] = analysis.fleet.availabilities
    return _by_column({name: values[analysis.printed_steps] for name, values in columns.items()})


def crew_table(analysis: Analysis) -> Table:
    """Return each crew's load: the work that the flow brings it, over its teams' hours."""
    model, flow = analysis.model, analysis.flow
    failures = analysis.distributions.flown.failures
    jobs = flow.total(Column.FAILED) * analysis.distributions.flown.jobs_per_aircraft(failures)
    lanes = lanes_of(model)
    shares, hours = np.zeros((2, len(model.crews)))
    for part, needs in zip(analysis.parts, lanes.needs[lanes.of_parts], strict=True):
        shares[needs] += part.chance / failures.expected
        hours[needs] += part.chance / failures.expected * part.mean
    rows = []
    for lane, (name, crew) in enumerate(model.crews.items()):
        load = jobs * hours[lane] / crew.teams / model.operations.horizon
        simulated = analysis.fleet.crews[lane]._asdict() if analysis.fleet else {}
        rows.append(
            {"crew": name, "teams": crew.teams, "repairs": jobs * shares[lane], "load": load, **simulated}
        )
    return table(rows)
