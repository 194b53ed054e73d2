"""Which of a site's systems can fail, and which of them its backorders keep down."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.spares.kernel.gauges import move_gauge
from rmtools.spares.kernel.state import (
    FITTED_UNITS,
    FLEET_GAUGE,
    ROUTING_STREAM,
    STREAMS_PER_POINT,
    UP_SYSTEMS,
    Event,
    StockPoint,
    World,
)
from rmtools.stochastic.streams import uniform
from rmtools.supply.constants import NONE


@inlined
def failure_strikes(world: World, failure: Event) -> bool:
    """Thin the failures: return whether one falls on a unit that is there and running."""
    point = world.points[failure.point]
    site = world.inputs.sites[point.site]
    place = site.systems * failure.place
    if site.demand_from == UP_SYSTEMS:
        return place > world.gauges[site.gauge].down
    return site.demand_from != FITTED_UNITS or place * world.inputs.items[point.item].quantity > point.holes


@compiled
def change_holes(world: World, job: int, change: int, now: float) -> None:
    """Open (1) or fill (-1) the hole in a system that a job stands for."""
    point = world.points[world.jobs[job].source]
    site, item = world.inputs.sites[point.site], world.inputs.items[point.item]
    goes_down = lacks_item = True
    if site.first_system != NONE:
        others = point.holes - (change < 0)
        if site.cannibalises:
            # Each LRU's holes fill the first system, then the second, and so on.
            system = site.first_system + min(others // item.quantity, site.systems - 1)
            lacks_item = others % item.quantity == 0 and others < site.systems * item.quantity
        else:
            system = _link_hole(world, point, job) if change > 0 else _unlink_hole(world, job)
            lacks_item = _holes_alike(world, system, job) == 0
        goes_down = world.systems[system].holes == (change < 0)
        world.systems[system].holes += change
    point.holes += change
    move_gauge(world.gauges[FLEET_GAUGE], now, change * goes_down, change)
    move_gauge(world.gauges[site.gauge], now, change * goes_down, change)
    move_gauge(world.gauges[item.gauge], now, change * lacks_item, change)


@inlined
def _link_hole(world: World, point: StockPoint, job: int) -> int:
    """Put a hole at one of the LRU's filled places, all equally likely, and return its system."""
    site, quantity = world.inputs.sites[point.site], world.inputs.items[point.item].quantity
    hole = world.jobs[job]
    while True:
        place = site.systems * uniform(world.streams, STREAMS_PER_POINT * hole.source + ROUTING_STREAM)
        hole.owner = site.first_system + int(place)
        # A demand that goes on whatever is down can find no place filled.
        if point.holes >= site.systems * quantity or place % 1 * quantity >= _holes_alike(
            world, hole.owner, job
        ):
            hole.next_hole = world.systems[hole.owner].first_hole
            world.systems[hole.owner].first_hole = job
            return hole.owner


@inlined
def _unlink_hole(world: World, job: int) -> int:
    hole = world.jobs[job]
    system = world.systems[hole.owner]
    if system.first_hole == job:
        system.first_hole = hole.next_hole
    else:
        ahead = world.jobs[system.first_hole]
        while ahead.next_hole != job:
            ahead = world.jobs[ahead.next_hole]
        ahead.next_hole = hole.next_hole
    return hole.owner


@inlined
def _holes_alike(world: World, system: int, job: int) -> int:
    """Count a system's other holes for the same LRU as a job's."""
    other, count = world.systems[system].first_hole, 0
    while other != NONE:
        count += other != job and world.jobs[other].source == world.jobs[job].source
        other = world.jobs[other].next_hole
    return count
