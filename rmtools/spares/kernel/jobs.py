"""The records of demands and of units in the pipeline, and the booking of their arrivals."""

from rmtools.jit.compiler import inlined
from rmtools.spares.kernel.agenda import book_arrival
from rmtools.spares.kernel.state import ENDED, ROUTING_STREAM, STREAMS_PER_POINT, Halt, Site, Time, World
from rmtools.stochastic.sampling import draw
from rmtools.supply.constants import NONE
from rmtools.supply.pipelines import new_shipment, release_shipment


@inlined
def new_job(world: World, stage: int, shelf: int, time: float) -> int:
    """Return a free record for a job of a stock point. With none left, halt and return NONE."""
    job = new_shipment(world.control[0], world.jobs, shelf)
    if job == NONE:
        world.control[0].halt = Halt.OUT_OF_ROOM.value
    else:
        world.jobs[job].stage, world.jobs[job].time = stage, time
    return job


@inlined
def end_job(world: World, job: int) -> int:
    """Free a job's record, and return its stock point."""
    world.jobs[job].stage = ENDED
    release_shipment(world.control[0], world.jobs, job)
    return world.jobs[job].shelf


@inlined
def draw_time(world: World, time: Time, point: int) -> float:
    """Return a fixed time, or draw one from a stock point's stream."""
    if time.law == NONE:
        return time.fixed
    return draw(world.inputs.laws, time.law, world.streams, STREAMS_PER_POINT * point + ROUTING_STREAM)


@inlined
def after_cuts(world: World, site: Site, time: float) -> float:
    """Return this time, or the end of the site's cut that it falls in."""
    cuts = world.inputs.cuts
    for cut in range(site.first_cut, site.first_cut + site.cuts):
        if cuts[cut, 0] <= time < cuts[cut, 1]:
            return float(cuts[cut, 1])
    return time


@inlined
def ship(world: World, job: int, now: float) -> None:
    """Send a unit on its way to its site."""
    site = world.inputs.sites[world.points[world.jobs[job].shelf].site]
    book_arrival(world, job, after_cuts(world, site, now + world.jobs[job].time))
