"""Resources and gates: AWAIT, PREEMPT, FREE, ALTER, OPEN and CLOSE."""

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.branching import branch, start_activity
from rmtools.slam.kernel.entities import file_entity, send, stop, unfile, unlink
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.holdings import change_holding, weakest_holder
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
from rmtools.slam.kernel.tallies import area, observe, set_level, shift_level
from rmtools.stochastic.calendar import booked_time, cancel


@compiled
def units_for(sim: Simulation, node: Node, entity: int) -> float:
    """Return the units that a node asks for, and stop the run if they are no whole number."""
    units = evaluate(sim, node.code, entity)
    if units % 1 or (units < 0 and node.kind != Kind.ALTER):
        stop(sim, Status.BAD_UNITS, sim.entities[entity].node)
    return units


@compiled
def is_available(sim: Simulation, node: Node, entity: int) -> bool:
    """Return whether the units that an entity waits for are free, or its gate is open."""
    return sim.tallies[sim.resources[node.resource].tally + AVAILABLE].value >= sim.entities[entity].units


@compiled
def _account(sim: Simulation, resource: Resource, entity: int, taken: float, added: float) -> None:
    """Change the units in use, or the capacity. A cut that finds them busy takes effect as they are freed."""
    busy = sim.tallies[resource.tally + BUSY].value + taken
    capacity = max(sim.tallies[resource.tally + CAPACITY].value + added, 0.0)
    set_level(sim, resource.tally + BUSY, busy)
    set_level(sim, resource.tally + CAPACITY, capacity)
    set_level(sim, resource.tally + AVAILABLE, max(capacity - busy, 0.0))
    if resource.ledger != NONE and taken:
        change_holding(sim, resource, entity, taken, busy)


@compiled
def observe_utilisation(sim: Simulation) -> None:
    """Observe the run's busy share of the units on duty. One that is cut stays on duty until it is freed."""
    for index in range(len(sim.resources)):
        resource = sim.resources[index]
        if resource.utilisation != NONE:
            busy = area(sim, sim.tallies[resource.tally + BUSY])
            on_duty = busy + area(sim, sim.tallies[resource.tally + AVAILABLE])
            if on_duty > 0:
                observe(sim, resource.utilisation, busy / on_duty)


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
            _account(sim, resource, entity, row.units, 0.0)
        if row.interrupted == NONE:
            branch(sim, node, entity)
        else:
            start_activity(sim, row.interrupted, entity, row.time_left)
            row.interrupted = NONE


@compiled
def change_resource(sim: Simulation, node: Node, entity: int) -> None:
    """Act on a FREE, ALTER, OPEN or CLOSE node, and serve the files that wait."""
    resource = sim.resources[node.resource]
    if resource.is_gate:
        set_level(sim, resource.tally + AVAILABLE, 1.0 * (node.kind == Kind.OPEN))
    elif node.kind == Kind.FREE:
        _account(sim, resource, entity, -units_for(sim, node, entity), 0.0)
    else:
        _account(sim, resource, entity, 0.0, units_for(sim, node, entity))
    for position in range(resource.first_link, resource.end_link):
        if sim.chains[sim.links[position]].length:
            serve_file(sim, sim.links[position])
    # Only now, since a delivery of stock may be larger than all that was in use, and fill backorders.
    if sim.tallies[resource.tally + BUSY].value < 0:
        stop(sim, Status.OVERFREED, sim.clock.node)


@compiled
def preempt(sim: Simulation, node: Node, entity: int) -> bool:
    """Free a unit for this entity, and return whether a holder could be made to give way."""
    resource = sim.resources[node.resource]
    # While a cut in capacity is still owed, a unit that is freed goes off duty.
    is_owed = sim.tallies[resource.tally + BUSY].value > sim.tallies[resource.tally + CAPACITY].value
    if is_owed or is_available(sim, node, entity):
        return False
    loser, taken_at = weakest_holder(sim, resource, node, entity)
    if loser == NONE:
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
    _account(sim, resource, loser, -1.0, 0.0)
    if node.diversion == NONE:
        row.interrupted, row.activity = row.activity, NONE
        row.node, row.units = taken_at, 1.0
        file_entity(sim, sim.nodes[row.node].file, loser, True)
    else:
        send(sim, loser, node.diversion, NONE, sim.clock.now)
    return True
