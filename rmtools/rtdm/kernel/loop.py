"""Whole aircraft in continuous time: each flies, queues for crews, is repaired and is turned.

Launches happen at the ends of steps, as in the flow model. An aircraft has one event booked at a time, and
ties go to the lowest-numbered. Every crew serves first come, first served, and a repair that needs several
keeps its place in each queue, so its end is known when it is asked for.
"""

import math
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
    """The operations and the crews, as the kernel holds them."""

    times: Floats
    """The end of each step."""
    launches: Integers
    laws: Floats
    """Of the sortie and the turn."""
    attrition: float
    first_needs: Integers
    needs: Integers
    """The crews that each subsystem needs, laid end to end, and where each subsystem's begin."""
    first_teams: Integers
    """Where each crew's teams begin. One with no teams here never keeps a repair waiting."""


class Fleet(NamedTuple):
    """The state of one run."""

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
    """What a block of runs found."""

    available: Floats
    """For each run, the available aircraft summed over the steps."""
    sorties: Floats
    history: Floats
    """The counts at each step, summed over the runs."""
    crews: Floats
    """For each run and crew: repairs asked for, their hours of waiting, and hours worked by the horizon.

    A last row has the aircraft that needed repair, the hours that waiting added, and their hours in repair.
    """


@inlined
def _move(fleet: Fleet, aircraft: int, state: int) -> None:
    fleet.counts[fleet.states[aircraft]] -= 1
    fleet.counts[state] += 1
    fleet.states[aircraft] = state


@inlined
def _first_free(plan: Plan, fleet: Fleet, crew: int, now: float) -> float:
    """Return the first time from now at which a crew has a team free."""
    if plan.first_teams[crew] == plan.first_teams[crew + 1]:
        return now
    first = math.inf
    for team in range(plan.first_teams[crew], plan.first_teams[crew + 1]):
        if fleet.free_at[team] <= now:
            return now
        first = min(first, fleet.free_at[team])
    return first


@inlined
def _engage(plan: Plan, fleet: Fleet, crew: int, now: float, start: float, end: float) -> None:
    """Book the team that comes free last before the start, which leaves the others for other repairs."""
    chosen = -1
    for team in range(plan.first_teams[crew], plan.first_teams[crew + 1]):
        if fleet.free_at[team] <= start and (chosen < 0 or fleet.free_at[team] > fleet.free_at[chosen]):
            chosen = team
            if start == now:
                break
    if chosen >= 0:
        fleet.free_at[chosen] = end


@compiled
def _serve(plan: Plan, fleet: Fleet, subsystem: int, now: float, hours: float, crews: Floats) -> float:
    """Give a repair to a team of each crew that it needs, and return when it ends."""
    start, first, last = now, plan.first_needs[subsystem], plan.first_needs[subsystem + 1]
    for need in range(first, last):
        start = max(start, _first_free(plan, fleet, plan.needs[need], now))
    for need in range(first, last):
        crew = plan.needs[need]
        _engage(plan, fleet, crew, now, start, start + hours)
        crews[crew, JOBS] += 1
        crews[crew, WAITING] += start - now
        crews[crew, WORKING] += max(min(hours, plan.times[-1] - start), 0.0)
    return start + hours


@compiled
def _repair(design: Design, plan: Plan, fleet: Fleet, aircraft: int, now: float, crews: Floats) -> float:
    """Ask for all of an aircraft's repairs, or if they are serial for the next, and return when that ends."""
    end = unhindered = now
    subsystem = fleet.next_repairs[aircraft]
    while subsystem < len(design.rates):
        hours = repair_time(design, subsystem, fleet.streams, False)
        end = max(end, _serve(plan, fleet, subsystem, now, hours, crews))
        unhindered = max(unhindered, now + hours)
        subsystem = next_failure(design, subsystem + 1, fleet.streams)
        if design.serial:
            break
    fleet.next_repairs[aircraft] = subsystem
    crews[len(crews) - 1, WAITING] += end - unhindered
    crews[len(crews) - 1, WORKING] += end - now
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
    """Fly one run for each entry of the outcomes, numbered from `first`."""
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
        crews[len(crews) - 1, JOBS] = fleet.counts[_FAILED]
