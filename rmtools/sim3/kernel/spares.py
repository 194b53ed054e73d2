"""Pools of spares: demands, backorders and orders, on the shelves and the pipeline of `rmtools.supply`."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import NONE, Event, World
from rmtools.sim3.kernel.timers import note
from rmtools.stochastic.sampling import draw
from rmtools.supply.pipelines import book_shipment, end_shipment, new_shipment, open_pipeline
from rmtools.supply.shelves import backorder, clear_backorder, issue, open_shelf, receive


@inlined
def open_pools(world: World) -> None:
    """Fill every shelf, and empty the pipeline."""
    open_pipeline(world.clock[0])
    for number in range(len(world.pools)):
        pool = world.pools[number]
        open_shelf(pool)
        pool.on_order, pool.demands, pool.stockouts, pool.used = 0, 0, 0, 0


@compiled
def demand_spare(world: World, number: int, claimant: int) -> bool:
    """Take a spare from a pool, or else join its backorders. Return whether there was one."""
    clock, pool = world.clock[0], world.pools[number]
    is_filled = issue(pool, world.shelf_totals[number], clock.now)
    pool.demands += 1
    pool.used += is_filled
    if not is_filled:
        pool.stockouts += 1
        backorder(pool, world.backorders, claimant, clock.now)
        note(world, Event.WAITS_FOR_A_SPARE.value, claimant % len(world.units), 0.0)
    if pool.resupply_law != NONE and pool.on_hand + pool.on_order - pool.backorders < pool.stock:
        _ship(
            world,
            number,
            draw(world.laws, pool.resupply_law, world.streams, clock.layout.pool_streams + number),
        )
    return is_filled


@inlined
def return_spare(world: World, number: int) -> None:
    """Send back a spare that a job no longer needs."""
    world.pools[number].used -= 1
    _ship(world, number, 0.0)


@compiled
def _ship(world: World, number: int, wait: float) -> None:
    clock = world.clock[0]
    world.pools[number].on_order += 1
    shipment = new_shipment(clock, world.shipments, number)
    if shipment == NONE:
        world.tally[0].overflows += 1
    else:
        book_shipment(clock, world.shipments, world.calendar, shipment, clock.now + wait)


@inlined
def receive_spare(world: World, shipment: int) -> int:
    """Take in a shipment, and return the claimant whose backorder it fills, or NONE."""
    clock = world.clock[0]
    number = end_shipment(clock, world.shipments, world.calendar, shipment)
    pool = world.pools[number]
    pool.on_order -= 1
    note(world, Event.IS_RESUPPLIED.value, number, 0.0)
    claimant = receive(pool, world.shelf_totals[number], world.backorders, clock.now)
    if claimant != NONE:
        pool.used += 1
        note(world, Event.GETS_A_SPARE.value, claimant % len(world.units), 0.0)
    return claimant


@compiled
def withdraw_backorder(world: World, number: int, claimant: int) -> None:
    """Take a claimant out of a pool's queue. What was ordered for it still comes."""
    pool, queue = world.pools[number], world.backorders
    if pool.first_waiting == claimant:
        pool.first_waiting = queue[claimant].next_waiting
    else:
        ahead = pool.first_waiting
        while queue[ahead].next_waiting != claimant:
            ahead = queue[ahead].next_waiting
        queue[ahead].next_waiting = queue[claimant].next_waiting
        if pool.last_waiting == claimant:
            pool.last_waiting = ahead
    clear_backorder(pool, world.shelf_totals[number], world.clock[0].now)
