"""From a failure to the call on a crew: diagnostics, proof tests, the spare and the logistic delay."""

import math

import numpy as np

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.crews import request_repair
from rmtools.sim3.kernel.lives import failure_mode
from rmtools.sim3.kernel.preventive import close_job
from rmtools.sim3.kernel.records import Cost
from rmtools.sim3.kernel.spares import demand_spare
from rmtools.sim3.kernel.state import NONE, Event, Status, World, is_plant, plant_only, plant_only_inlined
from rmtools.sim3.kernel.tallies import set_status
from rmtools.sim3.kernel.timers import just_after, note, schedule, schedule_running
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import uniform


@inlined
def report_failure(world: World, number: int) -> None:
    """Set a unit that has failed by itself on its way to repair."""
    clock, component = world.clock[0], world.components[world.units[number].component]
    if is_plant(world):
        _diagnose_own(world, number)
    elif component.repair_law == NONE:
        world.units[number].status = Status.BEYOND_REPAIR
        schedule(world, number, math.inf)
    elif component.test_interval > 0:
        _hide(world, number, _next_test(clock.now, component.first_test, component.test_interval))
    else:
        request_repair(world, number)


@plant_only_inlined
def _diagnose_own(world: World, number: int) -> None:
    detected, share = failure_mode(world, number).detected, 0.0
    if detected < 1:
        share = uniform(world.streams, world.clock[0].layout.detection_streams + number)
    diagnose(world, number, detected, share)


@inlined
def _next_test(now: float, first: float, interval: float) -> float:
    return float(first + max(np.ceil((now - first) / interval), 0.0) * interval)


@inlined
def _hide(world: World, number: int, until: float) -> None:
    set_status(world, number, Status.HIDDEN.value)
    world.units[number].due = until
    schedule(world, number, just_after(until))


@plant_only
def diagnose(world: World, number: int, detected: float, share: float) -> None:
    """Decide by a random share whether diagnostics find a plant's failure, or which test will, if any."""
    unit, upkeep, now = world.units[number], world.upkeep[number], world.clock[0].now
    component, policy = world.components[unit.component], world.policies[unit.component]
    if unit.pauses:
        schedule_running(world, number, math.inf)
    if component.repair_law == NONE:
        set_status(world, number, Status.BEYOND_REPAIR.value)
        schedule(world, number, math.inf)
    elif share < detected:
        raise_repair(world, number)
    else:
        depth, until = (share - detected) / (1 - detected), math.inf
        if depth < policy.coverage:
            until = _next_test(now, upkeep.first_test, component.test_interval)
        if depth < policy.partial_coverage:
            until = min(until, _next_test(now, upkeep.first_partial_test, policy.partial_interval))
        _hide(world, number, until)


@plant_only_inlined
def raise_repair(world: World, number: int) -> None:
    """Begin the job for a failure that has been found. It takes the place of a preventive job."""
    policy = world.policies[world.units[number].component]
    world.costs[Cost.REPAIRS.value] += policy.repair_cost
    has_spare = close_job(world, number, policy.pool)
    if policy.pool == NONE or has_spare or demand_spare(world, policy.pool, number):
        start_delay(world, number)
    else:
        set_status(world, number, Status.AWAITING_SPARE.value)
        schedule(world, number, math.inf)


@inlined
def start_delay(world: World, number: int) -> None:
    """Begin the logistic delay of a repair that has its spare."""
    clock, law = world.clock[0], world.policies[world.units[number].component].delay_law
    if law == NONE:
        end_delay(world, number)
        return
    delay = draw(world.laws, law, world.streams, clock.layout.delay_streams + number)
    set_status(world, number, Status.DELAYED.value)
    schedule(world, number, clock.now + delay)
    note(world, Event.DELAY_STARTS.value, number, delay)


@compiled
def end_delay(world: World, number: int) -> None:
    """Call on the crew, now that nothing else holds the repair up."""
    request_repair(world, number)
