"""Add what a mission did to the block's sums.

A component's sum of squares grows with each of its failures, by (x + d)^2 - x^2, so that a mission need not
visit the components that did not fail.
"""

from rmtools.jit.compiler import inlined
from rmtools.sim3.kernel.state import Moments, PhasePass, Unit, World


@inlined
def _grow(moments: Moments, so_far: float, more: float) -> None:
    moments.total += more
    moments.squares += (2 * so_far + more) * more


@inlined
def _observe(moments: Moments, value: float) -> None:
    moments.total += value
    moments.squares += value * value


@inlined
def tally_failure(world: World, unit: Unit) -> None:
    clock, component = world.clock[0], world.components[unit.component]
    unit.failed_at = clock.now
    clock.failed_units += 1
    is_current = component.run == clock.run
    component.run = clock.run
    component.failures *= is_current
    component.downtime *= is_current
    _grow(component.tally.failures, component.failures, 1.0)
    component.failures += 1


@inlined
def tally_return(world: World, unit: Unit) -> None:
    """A failed unit is up again, or its mission is over."""
    clock, component = world.clock[0], world.components[unit.component]
    clock.failed_units -= 1
    downtime = (clock.now - unit.failed_at) * clock.per_length
    _grow(component.tally.downtime, component.downtime, downtime)
    component.downtime += downtime


@inlined
def tally_leg(world: World, leg: PhasePass) -> None:
    clock, length = world.clock[0], leg.end - leg.start
    leg.tally.down_at_end += clock.down
    _observe(leg.tally.downtime, clock.leg_downtime / length if length > 0 else 1.0 * clock.down)
    _observe(leg.tally.outages, 1.0 * clock.leg_outages)
    clock.downtime += clock.leg_downtime
    clock.outages += clock.leg_outages


@inlined
def tally_mission(world: World) -> None:
    clock = world.clock[0]
    if not clock.outages:
        return
    downtime, tally = clock.downtime * clock.per_length, clock.tally
    _observe(tally.downtime, downtime)
    _observe(tally.outages, 1.0 * clock.outages)
    tally.downtime_by_outages += downtime * clock.outages
    tally.with_outages += 1
    for place in range(clock.blamed):
        component = world.components[world.blamed[place]]
        share = component.blame * clock.per_length
        _observe(component.tally.aborts, component.abort_share)
        _observe(component.tally.blame, share)
        component.tally.blame_by_downtime += share * downtime
        component.abort_share, component.blame, component.is_blamed = 0.0, 0.0, False
    clock.blamed = 0


@inlined
def blame(world: World, unit: int, downtime: float, abort_share: float) -> None:
    clock, number = world.clock[0], world.units[unit].component
    component = world.components[number]
    if not component.is_blamed:
        component.is_blamed = True
        world.blamed[clock.blamed] = number
        clock.blamed += 1
    component.blame += downtime
    component.abort_share += abort_share
