"""One-for-one resupply through the echelons and the indentures.

A demand takes a spare or is backordered, and hands in a failed unit. That unit is repaired, which demands its
SRUs; or it goes to the supplier, as a demand there; or, with no supplier, it is condemned and another is
bought. Demands that are raised in this way wait in a list until the one in hand has been placed.
"""

import numpy as np

from rmtools.jit.compiler import compiled, inlined
from rmtools.spares.kernel.agenda import book_arrival
from rmtools.spares.kernel.gauges import count_demand, tally_backorders
from rmtools.spares.kernel.jobs import draw_time, end_job, new_job, ship
from rmtools.spares.kernel.lateral import borrow, pass_on
from rmtools.spares.kernel.state import (
    AWAITING_PARTS,
    BOUGHT,
    FOR_REPAIR,
    FOR_SITE,
    FOR_SYSTEM,
    IN_REPAIR,
    LENT,
    ROUTING_STREAM,
    SHIPPED,
    STREAMS_PER_POINT,
    World,
)
from rmtools.spares.kernel.systems import change_holes
from rmtools.stochastic.streams import uniform
from rmtools.supply.constants import NONE
from rmtools.supply.shelves import backorder, issue, receive
from rmtools.supply.shops import next_free, occupy_bench


@inlined
def remove_unit(world: World, number: int, now: float) -> None:
    """Place a system's demand on a stock point, and every demand that follows from it."""
    control = world.control[0]
    _raise_demand(world, new_job(world, FOR_SYSTEM, number, 0.0), number)
    while control.unplaced != NONE:
        job = control.unplaced
        source, control.unplaced = world.jobs[job].source, world.jobs[job].next_waiting
        _place_demand(world, job, now)
        _route_failed_unit(world, source, now)


@inlined
def _raise_demand(world: World, job: int, source: int) -> None:
    if job != NONE:
        world.jobs[job].source, world.jobs[job].next_waiting = source, world.control[0].unplaced
        world.control[0].unplaced = job


@inlined
def _place_demand(world: World, job: int, now: float) -> None:
    number, is_for_system = world.jobs[job].source, world.jobs[job].stage == FOR_SYSTEM
    point = world.points[number]
    is_filled = issue(point, point, now)
    if is_for_system:
        count_demand(world, point, is_filled)
    if is_filled:
        _meet_demand(world, job, now)
        return
    tally_backorders(point, now)
    backorder(point, world.jobs, job, now)
    if is_for_system:
        change_holes(world, job, 1, now)
    if world.inputs.sites[point.site].next_peer != NONE:
        borrow(world, number, now)


@compiled
def _meet_demand(world: World, job: int, now: float) -> None:
    demand = world.jobs[job]
    if demand.stage == FOR_SITE:
        demand.stage = SHIPPED
        ship(world, job, now)
        return
    if demand.stage == FOR_REPAIR:
        world.jobs[demand.owner].missing_parts -= 1
        if not world.jobs[demand.owner].missing_parts:
            _start_repair(world, demand.owner, now)
    end_job(world, job)


@inlined
def _route_failed_unit(world: World, number: int, now: float) -> None:
    point = world.points[number]
    supplier = world.inputs.sites[point.site].supplier
    is_repaired = uniform(world.streams, STREAMS_PER_POINT * number + ROUTING_STREAM) < point.repair_share
    stage = AWAITING_PARTS if is_repaired else BOUGHT if supplier == NONE else FOR_SITE
    job = new_job(world, stage, number, draw_time(world, point.repair if is_repaired else point.ship, number))
    if job == NONE:
        return
    if is_repaired:
        _demand_parts(world, job, now)
    elif supplier != NONE:
        _raise_demand(world, job, number - point.site + supplier)
    else:
        world.tallies.flows[number].condemned += now >= world.inputs.edges[0]
        world.tallies.outcomes[world.control[0].run].condemned += now >= world.inputs.edges[0]
        ship(world, job, now)


@inlined
def _demand_parts(world: World, job: int, now: float) -> None:
    """Choose a repair's SRUs by systematic sampling, which gives at most one unless the shares pass 1."""
    repair, inputs = world.jobs[job], world.inputs
    point = world.points[repair.shelf]
    item = inputs.items[point.item]
    repair.missing_parts = 0
    if item.parts:
        shares = inputs.part_shares[item.first_part : item.first_part + item.parts]
        mark = uniform(world.streams, STREAMS_PER_POINT * repair.shelf + ROUTING_STREAM)
        while mark < shares[-1] and not world.control[0].halt:
            part = inputs.parts[item.first_part + np.searchsorted(shares, mark)]
            source = part * len(inputs.sites) + point.site
            demand = new_job(world, FOR_REPAIR, repair.shelf, 0.0)
            if demand != NONE:
                world.jobs[demand].owner = job
            _raise_demand(world, demand, source)
            repair.missing_parts += 1
            mark += 1
    if not repair.missing_parts:
        _start_repair(world, job, now)


@compiled
def _start_repair(world: World, job: int, now: float) -> None:
    """Give a repair that has its parts the next bench that is free."""
    repair, edges = world.jobs[job], world.inputs.edges
    point = world.points[repair.shelf]
    start = next_free(point, world.benches, now)
    if point.benches:
        occupy_bench(point, world.benches, start + repair.time)
        flows = world.tallies.flows[repair.shelf]
        flows.bench_time += max(min(start + repair.time, edges[-1]) - max(start, edges[0]), 0.0)
        flows.repairs += now >= edges[0]
        flows.bench_wait += (start - now) * (now >= edges[0])
    repair.stage = IN_REPAIR
    book_arrival(world, job, start + repair.time)


@inlined
def deliver(world: World, job: int, now: float) -> None:
    """Bring a unit to its shelf, where it fills the oldest backorder if there is one."""
    was_lent = world.jobs[job].stage == LENT
    number = end_job(world, job)
    point = world.points[number]
    point.incoming -= was_lent
    tally_backorders(point, now)
    waiting = receive(point, point, world.jobs, now)
    if waiting != NONE:
        if world.jobs[waiting].stage == FOR_SYSTEM:
            change_holes(world, waiting, -1, now)
        _meet_demand(world, waiting, now)
    elif world.inputs.sites[point.site].next_peer != NONE:
        pass_on(world, number, now)
