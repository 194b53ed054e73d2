"""What happens when an entity ends its activity and arrives at a node."""

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.branching import branch, time_from
from rmtools.slam.kernel.entities import file_entity, link, merge, new_entity, send, stop, unlink
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.resources import change_resource, is_available, preempt, serve_file, units_for
from rmtools.slam.kernel.state import BLOCKED, NONE, UNLIMITED, Kind, Node, Rule, Simulation, Status
from rmtools.slam.kernel.stations import choose_queue, join_queue, queue_has_room, serve_queue, serve_select
from rmtools.slam.kernel.tallies import observe, shift_level


@compiled
def has_room(sim: Simulation, node: Node, entity: int) -> bool:
    """Return whether a QUEUE, AWAIT or SELECT node can take an entity now."""
    if node.kind == Kind.QUEUE:
        return queue_has_room(sim, node)
    if node.kind == Kind.WAIT:
        length = sim.chains[node.file].length
        return length < node.capacity or (length == 0 and is_available(sim, node, entity))
    for position in range(node.first_link, node.end_link):
        if queue_has_room(sim, sim.nodes[sim.links[position]]):
            return True
    return False


@compiled
def end_activity(sim: Simulation, entity: int) -> bool:
    """End an entity's activity. Return False if the node ahead blocks, so that it stays with its server."""
    row = sim.entities[entity]
    was_blocked = row.chain == BLOCKED
    if was_blocked:
        unlink(sim, entity)
    elif row.node >= 0 and sim.nodes[row.node].kind == Kind.WAIT:
        row.units = units_for(sim, sim.nodes[row.node], entity)
    if row.activity == NONE:
        return True
    activity = sim.activities[row.activity]
    if activity.tally != NONE:
        shift_level(sim, activity.tally + was_blocked, -1.0)
        sim.tallies[activity.tally].count += not was_blocked
    if activity.servers:
        if row.node >= 0 and sim.nodes[row.node].block and not has_room(sim, sim.nodes[row.node], entity):
            shift_level(sim, activity.tally + 1, 1.0)
            link(sim, BLOCKED, entity, sim.chains[BLOCKED].tail)
            return False
        source = sim.nodes[activity.source]
        activity.busy -= 1
        activity.freed = sim.clock.now
        source.count -= 1
        if source.kind == Kind.QUEUE:
            serve_queue(sim, source)
        else:
            serve_select(sim, source)
    return True


@compiled
def visit(sim: Simulation, entity: int) -> None:
    """Do what a node does with an entity that arrives."""
    row = sim.entities[entity]
    row.activity = NONE
    node = sim.nodes[row.node]
    if node.kind == Kind.ASSIGN:
        evaluate(sim, node.code, entity)
    elif node.kind == Kind.CREATE:
        _create(sim, node, entity)
    elif node.kind == Kind.COLLECT:
        _collect(sim, node, entity)
    elif node.kind == Kind.TERMINATE:
        node.count += 1
        if node.capacity != UNLIMITED:
            sim.clock.last_counted = sim.clock.events + sim.clock.searches
        if node.count == node.capacity:
            stop(sim, Status.FINISHED, row.node)
    elif node.kind >= Kind.FREE:
        change_resource(sim, node, entity)
        if node.kind != Kind.CLOSE:
            sim.clock.leader = entity
    elif node.kind >= Kind.QUEUE:
        _wait(sim, node, entity)
        return
    elif node.kind == Kind.ACCUMULATE:
        entity = _accumulate(sim, node, entity)
    if entity != NONE:
        branch(sim, node, entity)


@compiled
def _create(sim: Simulation, node: Node, entity: int) -> None:
    node.count += 1
    if node.attribute:
        sim.attributes[entity, node.attribute] = sim.clock.now
    if node.code != NONE and node.count < node.capacity:
        following = new_entity(sim, NONE)
        if following != NONE:
            send(
                sim,
                following,
                sim.entities[entity].node,
                NONE,
                sim.clock.now + time_from(sim, node.code, entity),
            )


@compiled
def _collect(sim: Simulation, node: Node, entity: int) -> None:
    now = sim.clock.now
    if node.rule == Rule.BETWEEN:
        if node.count:
            observe(sim, node.tally, now - node.last_time)
    elif node.rule != Rule.FIRST or node.count == 0:
        observe(sim, node.tally, evaluate(sim, node.code, entity))
    node.count += 1
    node.last_time = now


@compiled
def _accumulate(sim: Simulation, node: Node, entity: int) -> int:
    """Return the entity to release, if this arrival is the last that was needed."""
    if node.held == NONE:
        node.needed = evaluate(sim, node.later_code if node.count else node.code, entity)
    else:
        entity = merge(sim, node.held, entity, node.save, node.attribute)
    node.count += 1
    node.needed -= 1
    node.held = entity if node.needed > 0 else NONE
    return NONE if node.needed > 0 else entity


@compiled
def _wait(sim: Simulation, node: Node, entity: int) -> None:
    row = sim.entities[entity]
    if node.kind == Kind.PREEMPT:
        row.units = 1.0
        file_entity(sim, node.file, entity, preempt(sim, node, entity))
        serve_file(sim, node.file)
    elif not has_room(sim, node, entity):
        sim.tallies[node.tally].count += 1
        send(sim, entity, node.diversion, NONE, sim.clock.now)
    elif node.kind == Kind.WAIT:
        file_entity(sim, node.file, entity, False)
        serve_file(sim, node.file)
    else:
        if node.kind == Kind.SELECT:
            row.node = choose_queue(sim, node, True)
        join_queue(sim, sim.nodes[row.node], entity)
