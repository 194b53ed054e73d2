"""Whole aircraft in continuous time: each flies, queues for crews, is repaired and is turned.

Launches happen at the ends of steps, as in the flow model. An aircraft has one event booked at a time, and
ties go to the lowest-numbered. Crews serve first come, first served, so a repair's end is known when it is
asked for.
"""

from typing import NamedTuple

from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.rtdm.flow import Column
from rmtools.rtdm.kernel.failures import STREAMS, Design, next_failure, repair_time
from rmtools.stochastic.arrays import Floats, Integers, Streams
from rmtools.stochastic.calendar import Calendar, book, cancel, clear, next_slot, next_time
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import start_streams, uniform

SORTIE, TURN = range(2)
_SORTIES, _TURNS, _LOSSES = range(STREAMS, STREAMS + 3)
FLEET_STREAMS = STREAMS + 3
JOBS, WAITING, WORKING = range(3)
# Runs are numbered from here, apart from those of the sample of failed aircraft.
_FIRST_RUN = 2**40

_FLYING, _TURNING, _IN_REPAIR, _READY, _LOST, _LAUNCHED, _FAILED = (column.value for column in Column)


class Plan(NamedTuple):
    times: Floats
    """The end of each step."""
    launches: Integers
    laws: Floats
    """Of the sortie and the turn."""
    attrition: float
    lanes: Integers
    """Each subsystem's crew."""
    first_teams: Integers
    """Where each crew's teams begin. One with no teams here never keeps a repair waiting."""


class Fleet(NamedTuple):
    states: Integers
    next_repairs: Integers
    """The failed subsystem that each aircraft in repair has yet to start, or the number of subsystems."""
    ready: Integers
    """A stack of the aircraft that are ready."""
    counts: Integers
    """By `Column`; launches and failures count from the start."""
    free_at: Floats
    """When each team will have finished all that it has been asked for."""
    calendar: Calendar
    streams: Streams


class Outcomes(NamedTuple):
    available: Floats
    """For each run, the available aircraft summed over the steps."""
    sorties: Floats
    history: Floats
    """The counts at each step, summed over the runs."""
    crews: Floats
    """For each run and crew: repairs asked for, their hours of waiting, and hours worked by the horizon."""


@inlined
def _move(fleet: Fleet, aircraft: int, state: int) -> None:
    fleet.counts[fleet.states[aircraft]] -= 1
    fleet.counts[state] += 1
    fleet.states[aircraft] = state


@compiled
def _serve(plan: Plan, fleet: Fleet, lane: int, now: float, hours: float, crews: Floats) -> float:
    """Give a repair to the team that is free first, and return when it ends."""
    start = now
    chosen = plan.first_teams[lane]
    if chosen < plan.first_teams[lane + 1]:
        for team in range(chosen + 1, plan.first_teams[lane + 1]):
            if fleet.free_at[chosen] <= now:
                break
            if fleet.free_at[team] < fleet.free_at[chosen]:
                chosen = team
        start = max(now, fleet.free_at[chosen])
        fleet.free_at[chosen] = start + hours
    crews[lane, JOBS] += 1
    crews[lane, WAITING] += start - now
    crews[lane, WORKING] += max(min(hours, plan.times[-1] - start), 0.0)
    return start + hours


@compiled
def _repair(design: Design, plan: Plan, fleet: Fleet, aircraft: int, now: float, crews: Floats) -> float:
    """Ask for all of an aircraft's repairs, or if they are serial for the next, and return when that ends."""
    end = now
    subsystem = fleet.next_repairs[aircraft]
    while subsystem < len(design.rates):
        hours = repair_time(design, subsystem, fleet.streams, False)
        end = max(end, _serve(plan, fleet, plan.lanes[subsystem], now, hours, crews))
        subsystem = next_failure(design, subsystem + 1, fleet.streams)
        if design.serial:
            break
    fleet.next_repairs[aircraft] = subsystem
    return end


@inlined
def _handle_next_event(design: Design, plan: Plan, fleet: Fleet, crews: Floats) -> None:
    calendar, streams = fleet.calendar, fleet.streams
    aircraft, now = next_slot(calendar), next_time(calendar)
    if fleet.states[aircraft] == _TURNING:
        fleet.ready[fleet.counts[_READY]] = aircraft
        _move(fleet, aircraft, _READY)
        cancel(calendar, aircraft)
        return
    if fleet.states[aircraft] == _FLYING:
        if uniform(streams, _LOSSES) < plan.attrition:
            _move(fleet, aircraft, _LOST)
            cancel(calendar, aircraft)
            return
        fleet.next_repairs[aircraft] = next_failure(design, 0, streams)
        fleet.counts[_FAILED] += fleet.next_repairs[aircraft] < len(design.rates)
    if fleet.next_repairs[aircraft] < len(design.rates):
        _move(fleet, aircraft, _IN_REPAIR)
        end = _repair(design, plan, fleet, aircraft, now, crews)
    else:
        _move(fleet, aircraft, _TURNING)
        end = now + draw(plan.laws, TURN, streams, _TURNS)
    book(calendar, aircraft, end, aircraft)


@inlined
def _launch(plan: Plan, fleet: Fleet, step: int) -> None:
    for _ in range(min(plan.launches[step], fleet.counts[_READY])):
        aircraft = fleet.ready[fleet.counts[_READY] - 1]
        _move(fleet, aircraft, _FLYING)
        fleet.counts[_LAUNCHED] += 1
        end = plan.times[step] + draw(plan.laws, SORTIE, fleet.streams, _SORTIES)
        book(fleet.calendar, aircraft, end, aircraft)


@compiled
def _reset(fleet: Fleet) -> None:
    clear(fleet.calendar)
    for aircraft in range(len(fleet.states)):
        fleet.states[aircraft] = _READY
        fleet.ready[aircraft] = aircraft
    for team in range(len(fleet.free_at)):
        fleet.free_at[team] = 0.0
    for column in range(len(fleet.counts)):
        fleet.counts[column] = 0
    fleet.counts[_READY] = len(fleet.states)


@kernel
def fly_fleet(design: Design, plan: Plan, fleet: Fleet, seed: int, first: int, outcomes: Outcomes) -> None:
    for run in range(len(outcomes.sorties)):
        start_streams(fleet.streams, seed, _FIRST_RUN + first + run)
        _reset(fleet)
        crews = outcomes.crews[run]
        for step in range(len(plan.times)):
            # Fixed times end on a step, but for rounding.
            end = plan.times[step] * (1 + 1e-11)
            while next_time(fleet.calendar) <= end:
                _handle_next_event(design, plan, fleet, crews)
            _launch(plan, fleet, step)
            outcomes.available[run] += fleet.counts[_FLYING] + fleet.counts[_READY]
            for column in range(len(fleet.counts)):
                outcomes.history[step, column] += fleet.counts[column]
        outcomes.sorties[run] = fleet.counts[_LAUNCHED]
