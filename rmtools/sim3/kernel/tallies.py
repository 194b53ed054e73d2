"""Add what a mission did to the block's sums.

A component's sum of squares grows with each of its failures, by (x + d)^2 - x^2, so that a mission need not
visit the components that did not fail.
"""

import math

from rmtools.jit.compiler import inlined
from rmtools.sim3.kernel.culprits import find_culprits
from rmtools.sim3.kernel.records import Cost
from rmtools.sim3.kernel.state import (
    STATUSES,
    PhasePass,
    Status,
    Unit,
    World,
    is_plant,
    plant_only,
    plant_only_inlined,
)
from rmtools.sim3.kernel.timers import just_after
from rmtools.sim3.kernel.totals import CURVE_STEPS, LOSS_BIN_WIDTH, LOSS_RANGE, Moments, Part


@inlined
def _grow(moments: Moments, so_far: float, more: float) -> None:
    moments.total += more
    moments.squares += (2 * so_far + more) * more


@inlined
def observe(moments: Moments, value: float) -> None:
    """Add one mission's observation."""
    moments.total += value
    moments.squares += value * value


@inlined
def _observe_part(part: Part, value: float, whole: float) -> None:
    observe(part, value)
    part.by_whole += value * whole


@inlined
def next_point(world: World) -> int:
    """Return the first point of the curve that lies after now."""
    clock = world.clock[0]
    return min(int(just_after(clock.now) * clock.per_length * CURVE_STEPS), CURVE_STEPS) + 1


@inlined
def tally_curve(world: World, change: float) -> None:
    """Count one more mission, or one fewer, as down from now on."""
    point = next_point(world)
    world.curve[point].down += change
    if len(world.marks):
        mark, now = world.first_marks[point], just_after(world.clock[0].now)
        while world.marks[mark] <= now:
            mark += 1
        world.down_at_marks[mark] += change


@inlined
def _open_account(world: World, number: int) -> None:
    """Clear what a component has left from an earlier mission."""
    clock, component = world.clock[0], world.components[number]
    is_current = component.run == clock.run
    component.run = clock.run
    component.failures *= is_current
    component.downtime *= is_current
    if is_plant(world) and not is_current:
        component.preventive_jobs = 0
        for status in range(STATUSES):
            world.spells[number * STATUSES + status] = 0.0


@inlined
def tally_failure(world: World, unit: Unit) -> None:
    """Count a unit's failure."""
    clock, component = world.clock[0], world.components[unit.component]
    unit.failed_at = clock.now
    clock.failed_units += 1
    _open_account(world, unit.component)
    _grow(world.component_tallies[unit.component].failures, component.failures, 1.0)
    component.failures += 1


@inlined
def tally_preventive_job(world: World, unit: Unit, goes_down: bool) -> None:
    """Count the start of a preventive job."""
    clock, component = world.clock[0], world.components[unit.component]
    if goes_down:
        unit.failed_at = clock.now
        clock.failed_units += 1
    _open_account(world, unit.component)
    _grow(world.component_tallies[unit.component].preventive_jobs, component.preventive_jobs, 1.0)
    component.preventive_jobs += 1
    world.costs[Cost.PREVENTIVE.value] += world.policies[unit.component].preventive_cost


@inlined
def tally_return(world: World, unit: Unit) -> None:
    """Count the downtime of a unit that is up again, or whose mission is over."""
    clock, component = world.clock[0], world.components[unit.component]
    clock.failed_units -= 1
    downtime = (clock.now - unit.failed_at) * clock.per_length
    _grow(world.component_tallies[unit.component].downtime, component.downtime, downtime)
    component.downtime += downtime


@inlined
def set_status(world: World, number: int, status: int) -> None:
    """Change a unit's status. A plant first counts the time that it, and the system, spent in the old one."""
    if is_plant(world):
        _tally_spell(world, number)
    world.units[number].status = status


@plant_only_inlined
def _tally_spell(world: World, number: int) -> None:
    clock, unit, upkeep = world.clock[0], world.units[number], world.upkeep[number]
    if clock.down and clock.now > clock.split_since:
        split_downtime(world)
    if unit.status != Status.WORKING:
        place, spell = unit.component * STATUSES + unit.status, clock.now - upkeep.status_since
        _grow(world.spell_tallies[place], world.spells[place], spell * clock.per_length)
        world.spells[place] += spell * clock.per_length
    upkeep.status_since = clock.now


@plant_only
def split_downtime(world: World) -> None:
    """Share the outage's latest stretch among the statuses of the units that hold the system down."""
    clock, first = world.clock[0], len(world.units)
    stretch, clock.split_since = clock.now - clock.split_since, clock.now
    count = find_culprits(world, world.steps[world.legs[clock.leg].step].root, first)
    for place in range(first, first + count):
        world.split[world.units[world.culprits[place]].status] += stretch / count
    if not count:
        world.split[Status.WORKING.value] += stretch


@inlined
def tally_leg(world: World, leg: PhasePass) -> None:
    """Count a leg that has ended."""
    clock, length = world.clock[0], leg.end - leg.start
    if not (clock.down or clock.leg_outages or clock.leg_downtime):
        return
    tally = world.leg_tallies[clock.leg]
    tally.down_at_end += clock.down
    observe(tally.downtime, clock.leg_downtime / length if length > 0 else 1.0 * clock.down)
    observe(tally.outages, 1.0 * clock.leg_outages)
    clock.downtime += clock.leg_downtime
    clock.outages += clock.leg_outages


@inlined
def tally_mission(world: World) -> None:
    """Count a mission that has ended."""
    clock, tally = world.clock[0], world.tally[0]
    if not clock.outages:
        return
    downtime = clock.downtime * clock.per_length
    observe(tally.downtime, downtime)
    observe(tally.outages, 1.0 * clock.outages)
    tally.downtime_by_outages += downtime * clock.outages
    tally.with_outages += 1
    for place in range(clock.blamed):
        component, own = world.components[world.blamed[place]], world.component_tallies[world.blamed[place]]
        observe(own.aborts, component.abort_share)
        _observe_part(own.blame, component.blame * clock.per_length, downtime)
        component.abort_share, component.blame, component.is_blamed = 0.0, 0.0, False
    clock.blamed = 0


@plant_only
def tally_plant(world: World) -> None:
    """Count the split of a plant's downtime, its spares, its lost production and its costs."""
    clock, costs = world.clock[0], world.costs
    for status in range(STATUSES):
        part = world.split[status] * clock.per_length
        _observe_part(world.split_tallies[status], part, clock.downtime * clock.per_length)
        world.split[status] = 0.0
    for number in range(len(world.pools)):
        pool, tally = world.pools[number], world.pool_tallies[number]
        observe(tally.demands, 1.0 * pool.demands)
        _observe_part(tally.stockouts, 1.0 * pool.stockouts, 1.0 * pool.demands)
        observe(tally.used, 1.0 * pool.used)
        tally.ran_out += pool.stockouts > 0
        costs[Cost.SPARES.value] += pool.used * pool.cost
    if len(world.flows):
        _tally_production(world)
    costs[Cost.HOLDING.value] = clock.holding_cost * clock.length
    costs[Cost.DOWNTIME.value] = clock.downtime_cost * clock.downtime
    costs[Cost.OUTAGES.value] = clock.outage_cost * clock.outages
    costs[Cost.LOST_PRODUCTION.value] = clock.loss_cost * clock.loss
    total = 0.0
    for item in range(len(costs)):
        observe(world.cost_tallies[item], costs[item])
        total += costs[item]
        costs[item] = 0.0
    observe(world.tally[0].cost, total)


@inlined
def _tally_production(world: World) -> None:
    clock = world.clock[0]
    loss = min(clock.loss * clock.per_demand, 1.0)
    observe(world.tally[0].loss, loss)
    log_odds = min(max(math.log(loss / (1 - loss)), -LOSS_RANGE), LOSS_RANGE)
    place = 1 + int((log_odds + LOSS_RANGE) / LOSS_BIN_WIDTH) if loss > 0 else 0
    world.loss_bins[place].missions += 1
    observe(world.loss_bins[place].loss, loss)
    for number in range(len(world.losses) if clock.loss else 0):
        _observe_part(world.loss_tallies[number], world.losses[number] * clock.per_demand, loss)
        world.losses[number] = 0.0


@inlined
def blame(world: World, unit: int, downtime: float, abort_share: float) -> None:
    """Charge a unit's component with some downtime, or with its share of an abort."""
    clock, number = world.clock[0], world.units[unit].component
    component = world.components[number]
    if not component.is_blamed:
        component.is_blamed = True
        world.blamed[clock.blamed] = number
        clock.blamed += 1
    component.blame += downtime
    component.abort_share += abort_share
