"""Check the flow model against whole aircraft, which have the chance and the queues that it lacks."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmtools.files import limits
from rmtools.files.errors import InputError
from rmtools.rtdm.aircraft import lanes_of
from rmtools.rtdm.flow import Column, Flow
from rmtools.rtdm.kernel.failures import Design
from rmtools.rtdm.kernel.loop import FLEET_STREAMS, JOBS, WAITING, WORKING, Fleet, Outcomes, Plan, fly_fleet
from rmtools.rtdm.schedule import Schedule
from rmtools.rtdm.schema import DAY
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.calendar import new_calendar
from rmtools.stochastic.estimates import Measure, Sums, mean_estimate, ratio_estimate
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.laws import Law, law_table
from rmtools.stochastic.streams import new_streams


class CrewLoad(NamedTuple):
    """How busy one crew was."""

    utilization: Measure
    """The share of its teams' hours that are worked."""
    mean_wait: Measure
    """The hours that one of its repairs waits, for it or for any other crew."""


@dataclass(frozen=True)
class FleetCheck:
    """What the simulation of whole aircraft found."""

    runs: int
    estimates: dict[str, Measure]
    """Of the flow's headline figures."""
    gaps: dict[str, Measure]
    """The flow's figures less these."""
    history: Floats
    """The mean of each `Column` at each step; launches and failures count from the start."""
    availabilities: Floats
    crews: list[CrewLoad]
    repair_time: Measure
    """From landing to the end of the last repair, waits included: the report's figure 7.1."""
    wait: Measure
    """What waiting adds to that."""


class _Totals(NamedTuple):
    """Sums over the runs. In all but the history, the first axis holds the sum and the sum of squares."""

    available: Floats
    sorties: Floats
    crews: Floats
    by_jobs: Floats
    history: Floats


def _sums(values: Floats) -> Floats:
    return np.array([values.sum(axis=0), np.square(values).sum(axis=0)])


def _block(design: Design, plan: Plan, aircraft: int, seed: int, first: int, count: int) -> _Totals:
    states, next_repairs, ready = np.zeros((3, aircraft), np.int64)
    counts, free_at = np.zeros(len(Column), np.int64), np.zeros(plan.first_teams[-1])
    fleet = Fleet(
        states, next_repairs, ready, counts, free_at, new_calendar(aircraft), new_streams(FLEET_STREAMS)
    )
    history, crews = np.zeros((len(plan.times), len(Column))), np.zeros((count, len(plan.first_teams) - 1, 3))
    outcomes = Outcomes(np.zeros(count), np.zeros(count), history, crews)
    fly_fleet(design, plan, fleet, seed, first, outcomes)
    products = (crews * crews[:, :, JOBS, None]).sum(axis=0)
    return _Totals(_sums(outcomes.available), _sums(outcomes.sorties), _sums(crews), products, history)


def _plan(schedule: Schedule) -> Plan:
    model = schedule.model
    operations = model.operations
    # A limit such as 2.5 launches a step becomes 3 and 2 by turns.
    allowed = np.floor(np.minimum(schedule.launches, operations.aircraft).cumsum() + 0.5)
    teams = [
        crew.teams if crew.teams < operations.aircraft * len(crew.subsystems) else 0
        for crew in model.crews.values()
    ]
    if sum(teams) > limits.COMPONENTS:
        raise InputError.of(f"the simulation takes at most {limits.COMPONENTS:,} teams", ("crews",))
    laws = [
        law if law.fixed is None else Law(fixed=model.steps(law.fixed) * model.step)
        for law in (operations.sortie_time, operations.turn_time)
    ]
    lanes = lanes_of(model)
    needs = lanes.needs[lanes.of_parts]
    return Plan(
        schedule.times,
        np.diff(allowed, prepend=0.0).astype(np.int64),
        law_table(laws),
        operations.attrition,
        np.append(0, needs.sum(axis=1).cumsum()),
        np.nonzero(needs)[1].astype(np.int64),
        np.cumsum([0, *teams, 0]),
    )


def check_flow(flow: Flow, design: Design, execution: Execution) -> FleetCheck:
    """Simulate whole aircraft, and set the flow model's figures beside theirs."""
    schedule, model = flow.schedule, flow.schedule.model
    aircraft, sorties = model.operations.aircraft, flow.total(Column.LAUNCHED)
    events = schedule.steps + aircraft + sorties * (2 + float((1 - design.reliabilities).sum()))
    if aircraft > limits.COMPONENTS or events > limits.EVENTS_PER_RUN:
        most = f"{limits.COMPONENTS:,} aircraft and {limits.EVENTS_PER_RUN:,} events a run"
        raise InputError.of(f"the simulation of whole aircraft takes at most {most}", ("fleet_runs",))
    simulate = functools.partial(_block, design, _plan(schedule), aircraft, model.stream_seed)
    totals, runs = accumulate(simulate, model.fleet_runs, block_size(events), execution)

    def mean(sums: Floats, divisor: float) -> Measure:
        return mean_estimate(sums[0] / divisor, sums[1] / divisor**2, runs, least=0.0)

    def per_job(row: int, figure: int) -> Measure:
        sums = totals.crews[:, row]
        return ratio_estimate(Sums(*sums[:, figure]), Sums(*sums[:, JOBS]), totals.by_jobs[row, figure])

    hours = float(schedule.times[-1])
    crews = [
        CrewLoad(mean(totals.crews[:, row, WORKING], crew.teams * hours), per_job(row, WAITING))
        for row, crew in enumerate(model.crews.values())
    ]
    estimates = {
        "availability": mean(totals.available, aircraft * schedule.steps),
        "sortie_rate": mean(totals.sorties, aircraft * hours / DAY),
        "sorties": mean(totals.sorties, 1.0),
    }
    gaps = {name: _less(flow.headline[name], estimate) for name, estimate in estimates.items()}
    history = totals.history / runs
    availabilities = (history[:, Column.FLYING] + history[:, Column.READY]) / aircraft
    return FleetCheck(
        runs, estimates, gaps, history, availabilities, crews, per_job(-1, WORKING), per_job(-1, WAITING)
    )


def _less(value: float, estimate: Measure) -> Measure:
    ends = (value - limit for limit in (estimate.high, estimate.low) if limit is not None)
    return Measure(value - estimate.value, *ends)
