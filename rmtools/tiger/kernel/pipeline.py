"""A failure's way through supply: a spare from the shelf or a backorder, and the failed unit's repair.

A failure draws all its random numbers at once, from its position's stream. The nth failure of a position
therefore has the same life, fitting time and repair under any stock list.
"""

import math

from rmtools.jit.compiler import inlined
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform
from rmtools.supply.constants import UNLIMITED
from rmtools.tiger.kernel.accounts import outcome, set_status
from rmtools.tiger.kernel.agenda import PIPELINE_RANK, carcass_slot, schedule, schedule_ranked
from rmtools.tiger.kernel.clocks import after, resumes, stretch_at
from rmtools.tiger.kernel.state import FITTING, NONE, WAITING, Halt, Kind, World


@inlined
def attend(world: World, number: int, now: float) -> int:
    """Deal with a failed position, or book a time when that can be done. Returns it if it gets a spare."""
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
    totals.demands += 1
    mission.demands += 1
    if kind.shelf:
        totals.filled += 1
        mission.filled += 1
        kind.shelf -= 1
        kind.empty_since = now
        return True
    set_status(world, number, WAITING, now)
    schedule(world, number, math.inf)
    if not kind.backorders:
        kind.short_since, kind.first_waiting = now, number
    else:
        world.positions[kind.last_waiting].next_waiting = number
    kind.last_waiting = number
    kind.backorders += 1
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
    index = fleet.free_carcass
    if index != NONE:
        fleet.free_carcass = world.carcasses[index].next_free
    elif fleet.carcasses_made < len(world.carcasses):
        index = fleet.carcasses_made
        fleet.carcasses_made += 1
    else:
        fleet.halt = Halt.PIPELINE_FULL.value
        return
    carcass = world.carcasses[index]
    carcass.kind, carcass.owner, carcass.shop_time, carcass.for_bench = position.kind, owner, delay, for_bench
    _book_carcass(world, index, due)


@inlined
def _book_carcass(world: World, index: int, due: float) -> None:
    fleet = world.fleet[0]
    fleet.dispatches += 1
    schedule_ranked(world, carcass_slot(world, index), due, PIPELINE_RANK + fleet.dispatches)
    if not due < fleet.hours:
        world.carcasses[index].next_free, fleet.free_carcass = fleet.free_carcass, index


@inlined
def move_carcass(world: World, index: int, now: float) -> int:
    """A unit reaches the shop's queue, or comes back repaired. Returns the position that gets it, if any."""
    carcass = world.carcasses[index]
    kind, repaired = world.kinds[carcass.kind], not carcass.for_bench
    due = math.inf if repaired else _reserve_bench(world, kind, carcass.shop_time, now)
    carcass.for_bench = False
    _book_carcass(world, index, due)
    if repaired:
        return _receive(world, carcass.kind, carcass.owner, now)
    kind.overdue += not due < world.fleet[0].hours
    return NONE


@inlined
def _reserve_bench(world: World, kind: Kind, shop_time: float, now: float) -> float:
    """Units arrive in order, so each can be given at once the bench that is free first."""
    benches, best = world.benches, kind.first_bench
    for bench in range(kind.first_bench + 1, kind.first_bench + kind.benches):
        if benches[best] <= now:
            break
        if benches[bench] < benches[best]:
            best = bench
    benches[best] = max(benches[best], now) + shop_time
    return float(benches[best])


@inlined
def _receive(world: World, kind_number: int, owner: int, now: float) -> int:
    kind, totals, fleet = world.kinds[kind_number], world.tallies.kinds[kind_number], world.fleet[0]
    taker = owner
    if kind.backorders and not fleet.own_carcass:
        taker = kind.first_waiting
        kind.first_waiting = world.positions[taker].next_waiting
    if taker != NONE:
        kind.backorders -= 1
        if not kind.backorders:
            totals.short_hours += now - kind.short_since
    if taker == NONE or (owner != NONE and fleet.phantom_spare and kind.stock > 0):
        if not kind.shelf:
            totals.empty_hours += now - kind.empty_since
        kind.shelf += 1
    return taker


@inlined
def start_fitting(world: World, number: int, now: float) -> None:
    position = world.positions[number]
    set_status(world, number, FITTING, now)
    clock = world.aircraft[position.aircraft].fitting_clock
    schedule(world, number, after(world.clocks, clock, max(now, position.landing), position.fitting_time))
