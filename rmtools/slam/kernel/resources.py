"""Resources and gates: AWAIT, PREEMPT, FREE, ALTER, OPEN and CLOSE."""

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.branching import branch, start_activity
from rmtools.slam.kernel.entities import file_entity, goes_before, send, stop, unfile, unlink
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.state import (
    AVAILABLE,
    BUSY,
    CAPACITY,
    DUE,
    NONE,
    Kind,
    Node,
    Resource,
    Simulation,
    Status,
)
from rmtools.slam.kernel.tallies import set_level, shift_level
from rmtools.stochastic.calendar import booked_time, cancel


@compiled
def units_for(sim: Simulation, node: Node, entity: int) -> float:
    units = evaluate(sim, node.code, entity)
    if units % 1 or (units < 0 and node.kind != Kind.ALTER):
        stop(sim, Status.BAD_UNITS, sim.entities[entity].node)
    return units


@compiled
def is_available(sim: Simulation, node: Node, entity: int) -> bool:
    return sim.tallies[sim.resources[node.resource].tally + AVAILABLE].value >= sim.entities[entity].units


@compiled
def _account(sim: Simulation, resource: Resource, taken: float, added: float) -> None:
    """A cut in capacity that finds the units busy takes effect as they are freed."""
    busy = sim.tallies[resource.tally + BUSY].value + taken
    capacity = max(sim.tallies[resource.tally + CAPACITY].value + added, 0.0)
    set_level(sim, resource.tally + BUSY, busy)
    set_level(sim, resource.tally + CAPACITY, capacity)
    set_level(sim, resource.tally + AVAILABLE, max(capacity - busy, 0.0))


@compiled
def serve_file(sim: Simulation, file: int) -> None:
    """Let entities go from the head of a file until one cannot have what it waits for."""
    while sim.chains[file].length:
        entity = sim.chains[file].head
        row = sim.entities[entity]
        node = sim.nodes[row.node]
        if not is_available(sim, node, entity):
            return
        unfile(sim, entity)
        resource = sim.resources[node.resource]
        if not resource.is_gate:
            _account(sim, resource, row.units, 0.0)
            resource.holder, resource.holder_serial, resource.holder_node = entity, row.serial, row.node
        if row.interrupted == NONE:
            branch(sim, node, entity)
        else:
            start_activity(sim, row.interrupted, entity, row.time_left)
            row.interrupted = NONE


@compiled
def change_resource(sim: Simulation, node: Node, entity: int) -> None:
    resource = sim.resources[node.resource]
    if resource.is_gate:
        set_level(sim, resource.tally + AVAILABLE, 1.0 * (node.kind == Kind.OPEN))
    elif node.kind == Kind.FREE:
        _account(sim, resource, -units_for(sim, node, entity), 0.0)
        resource.holder = NONE
    else:
        _account(sim, resource, 0.0, units_for(sim, node, entity))
    for position in range(resource.first_link, resource.end_link):
        if sim.chains[sim.links[position]].length:
            serve_file(sim, sim.links[position])
    # Only now, since a delivery of stock may be larger than all that was in use, and fill backorders.
    if sim.tallies[resource.tally + BUSY].value < 0:
        stop(sim, Status.OVERFREED, sim.clock.node)


@compiled
def preempt(sim: Simulation, node: Node, entity: int) -> bool:
    """Free the resource for this entity, if its holder can be made to give way."""
    resource = sim.resources[node.resource]
    loser = resource.holder
    if loser == NONE or is_available(sim, node, entity) or not _gives_way(sim, resource, node, entity):
        return False
    row = sim.entities[loser]
    if row.chain == DUE:
        row.time_left = 0.0
        unlink(sim, loser)
    else:
        row.time_left = booked_time(sim.calendar, loser) - sim.clock.now
        cancel(sim.calendar, loser)
    if sim.activities[row.activity].tally != NONE:
        shift_level(sim, sim.activities[row.activity].tally, -1.0)
    if node.remaining:
        sim.attributes[loser, node.remaining] = row.time_left
    _account(sim, resource, -1.0, 0.0)
    resource.holder = NONE
    if node.diversion == NONE:
        row.interrupted, row.activity = row.activity, NONE
        row.node, row.units = resource.holder_node, 1.0
        file_entity(sim, sim.nodes[row.node].file, loser, True)
    else:
        send(sim, loser, node.diversion, NONE, sim.clock.now)
    return True


@compiled
def _gives_way(sim: Simulation, resource: Resource, node: Node, entity: int) -> bool:
    """Only a holder in a regular activity does; and one that itself pre-empted, only to a better priority."""
    holder = sim.entities[resource.holder]
    if holder.serial != resource.holder_serial or holder.activity == NONE:
        return False
    if sim.activities[holder.activity].servers or sim.tallies[resource.tally + CAPACITY].value < 1:
        return False
    if sim.nodes[resource.holder_node].kind == Kind.WAIT:
        return True
    values = sim.attributes
    return goes_before(node.rule, values[entity, node.attribute], values[resource.holder, node.attribute])
