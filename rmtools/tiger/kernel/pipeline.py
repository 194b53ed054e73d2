"""A failure's way through supply: a spare from the shelf or a backorder, and the failed unit's repair.

A failure draws all its random numbers at once, from its position's stream. The nth failure of a position
therefore has the same life, fitting time and repair under any stock list.
"""

import math

from rmtools.jit.compiler import inlined
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform
from rmtools.supply.constants import UNLIMITED
from rmtools.supply.pipelines import book_shipment, end_shipment, new_shipment
from rmtools.supply.shelves import backorder, clear_backorder, issue, receive, shelve
from rmtools.supply.shops import next_free, occupy_bench
from rmtools.tiger.kernel.accounts import outcome, set_status
from rmtools.tiger.kernel.agenda import schedule
from rmtools.tiger.kernel.clocks import after, resumes, stretch_at
from rmtools.tiger.kernel.state import FITTING, NONE, WAITING, Halt, World


@inlined
def attend(world: World, number: int, now: float) -> int:
    """Deal with a failed position, or book a time for that. Return the position if it gets a spare."""
    position, fleet = world.positions[number], world.fleet[0]
    start, end, phase_type = stretch_at(world.clocks, position.notice_clock, now)
    if start > now:
        schedule(world, number, start)
        return NONE
    fate = uniform(world.streams, number)
    if fate >= fleet.repairable_share:
        schedule(world, number, math.inf)
        return NONE
    if fleet.fitting_in_flight:
        position.landing = end if world.phase_types[phase_type].is_flight else now
    else:
        position.landing = resumes(world.clocks, world.aircraft[position.aircraft].fitting_clock, now)
    position.fitting_law = world.fitting_laws[position.kind, phase_type]
    position.fitting_time = draw(world.laws, position.fitting_law, world.streams, number)
    filled = _demand(world, number, now)
    is_lost = fate < fleet.repairable_share * world.kinds[position.kind].attrition
    _dispatch(world, number, is_lost, number if fleet.own_carcass and not filled else NONE)
    return number if filled else NONE


@inlined
def _demand(world: World, number: int, now: float) -> bool:
    position, mission = world.positions[number], outcome(world)
    kind, totals = world.kinds[position.kind], world.tallies.kinds[position.kind]
    mission.demands += 1
    if issue(kind, totals, now):
        mission.filled += 1
        return True
    set_status(world, number, WAITING, now)
    schedule(world, number, math.inf)
    backorder(kind, world.positions, number, now)
    return False


@inlined
def _dispatch(world: World, number: int, is_lost: bool, owner: int) -> None:
    """Send the failed unit to the shop, or order another from off the site, when the aircraft lands."""
    position, fleet = world.positions[number], world.fleet[0]
    kind = world.kinds[position.kind]
    delay = draw(world.laws, kind.resupply_law if is_lost else kind.shop_law, world.streams, number)
    for_bench = kind.benches > 0 and not is_lost
    due = position.landing if for_bench else position.landing + delay
    if is_lost:
        due = resumes(world.clocks, fleet.resupply_clock, due)
    # A shelf without a limit has no use for the unit, but it may still take up a bench.
    if not due < fleet.hours or (kind.stock == UNLIMITED and not for_bench):
        kind.overdue += 1
        return
    index = new_shipment(fleet, world.carcasses, position.kind)
    if index == NONE:
        fleet.halt = Halt.PIPELINE_FULL.value
        return
    carcass = world.carcasses[index]
    carcass.owner, carcass.shop_time, carcass.for_bench = owner, delay, for_bench
    book_shipment(fleet, world.carcasses, world.calendar, index, due)


@inlined
def move_carcass(world: World, index: int, now: float) -> int:
    """Queue a unit at the shop, or take it back repaired. Return the position that gets it, if any."""
    carcass, fleet = world.carcasses[index], world.fleet[0]
    kind = world.kinds[carcass.shelf]
    if not carcass.for_bench:
        return _receive(
            world, end_shipment(fleet, world.carcasses, world.calendar, index), carcass.owner, now
        )
    due = next_free(kind, world.benches, now) + carcass.shop_time
    occupy_bench(kind, world.benches, due)
    carcass.for_bench = False
    book_shipment(fleet, world.carcasses, world.calendar, index, due)
    kind.overdue += not due < fleet.hours
    return NONE


@inlined
def _receive(world: World, kind_number: int, owner: int, now: float) -> int:
    kind, totals, fleet = world.kinds[kind_number], world.tallies.kinds[kind_number], world.fleet[0]
    if not fleet.own_carcass:
        return receive(kind, totals, world.positions, now)
    # The original kept no queue: a position waited for the very unit that it had sent away.
    if owner != NONE:
        clear_backorder(kind, totals, now)
    if owner == NONE or (fleet.phantom_spare and kind.stock > 0):
        shelve(kind, totals, now)
    return owner


@inlined
def start_fitting(world: World, number: int, now: float) -> None:
    """Book the end of the fitting at a position that has just got a spare."""
    position = world.positions[number]
    set_status(world, number, FITTING, now)
    clock = world.aircraft[position.aircraft].fitting_clock
    schedule(world, number, after(world.clocks, clock, max(now, position.landing), position.fitting_time))
