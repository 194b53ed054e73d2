"""QUEUE, SELECT and MATCH nodes, and their servers.

An arrival is always filed first and then taken if it can be, so that waits of no time are counted too.
"""

import math

from rmtools.jit.compiler import compiled
from rmtools.slam.expressions import DEFAULT_STREAM
from rmtools.slam.kernel.branching import branch, start_activity, time_from
from rmtools.slam.kernel.entities import destroy, file_entity, merge, send, unfile
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.state import NONE, Kind, Node, Rule, Simulation
from rmtools.slam.kernel.tallies import area
from rmtools.slam.kernel.variates import random_share


@compiled
def queue_has_room(sim: Simulation, queue: Node) -> bool:
    """Return whether a queue has a free place, or a free server to take an arrival at once."""
    if sim.chains[queue.file].length < queue.capacity or queue.count < queue.servers:
        return True
    for position in range(queue.first_link, queue.end_link):
        taker = sim.nodes[sim.links[position]]
        if taker.count < taker.servers and taker.rule != Rule.ASM:
            return True
    return False


@compiled
def join_queue(sim: Simulation, queue: Node, entity: int) -> None:
    """File an entity in a queue, and let its servers and takers act."""
    file_entity(sim, queue.file, entity, False)
    serve_queue(sim, queue)
    for position in range(queue.first_link, queue.end_link):
        taker = sim.nodes[sim.links[position]]
        if taker.kind == Kind.SELECT:
            serve_select(sim, taker)
        elif sim.entities[entity].chain == queue.file:
            _match(sim, taker, entity)


@compiled
def serve_queue(sim: Simulation, queue: Node) -> None:
    """Start a service for each free server while entities wait."""
    while queue.count < queue.servers and sim.chains[queue.file].length:
        entity = sim.chains[queue.file].head
        unfile(sim, entity)
        branch(sim, queue, entity)


@compiled
def serve_select(sim: Simulation, select: Node) -> None:
    """Start a service from a SELECT node's queues for each of its free servers."""
    while select.count < select.servers:
        entity = _assemble(sim, select) if select.rule == Rule.ASM else _take_first(sim, select)
        if entity == NONE:
            return
        activity = _choose_server(sim, select, entity)
        start_activity(sim, activity, entity, time_from(sim, sim.activities[activity].duration, entity))


@compiled
def _take_first(sim: Simulation, select: Node) -> int:
    queue = choose_queue(sim, select, False)
    if queue == NONE:
        return NONE
    entity = sim.chains[sim.nodes[queue].file].head
    unfile(sim, entity)
    return entity


@compiled
def _assemble(sim: Simulation, select: Node) -> int:
    for position in range(select.first_link, select.end_link):
        if not sim.chains[sim.nodes[sim.links[position]].file].length:
            return NONE
    whole = NONE
    for position in range(select.first_link, select.end_link):
        part = sim.chains[sim.nodes[sim.links[position]].file].head
        unfile(sim, part)
        whole = part if whole == NONE else merge(sim, whole, part, select.save, select.attribute)
    return whole


@compiled
def choose_queue(sim: Simulation, select: Node, to_join: bool) -> int:
    """Return the queue to join, or to take from, with the lowest score. Ties go to the first."""
    count = select.end_link - select.first_link
    best, lowest = NONE, math.inf
    for place in range(count):
        queue = sim.nodes[sim.links[select.first_link + place]]
        if queue_has_room(sim, queue) if to_join else sim.chains[queue.file].length > 0:
            score = _queue_score(sim, select.rule, queue) + _turn(
                sim, select.rule, place, select.last_queue, count
            )
            if best == NONE or score < lowest:
                best, lowest = place, score
    if best == NONE:
        return NONE
    select.last_queue = best
    return int(sim.links[select.first_link + best])


@compiled
def _turn(sim: Simulation, rule: int, place: int, last: int, count: int) -> float:
    """Return the score under the rules that queues and servers share."""
    if rule == Rule.RAN:
        return random_share(sim, DEFAULT_STREAM)
    return float((place - last - 1 + count) % count) if rule == Rule.CYC else 0.0


@compiled
def _queue_score(sim: Simulation, rule: int, queue: Node) -> float:
    chain = sim.chains[queue.file]
    if rule == Rule.LAV or rule == Rule.SAV:
        size = area(sim, sim.tallies[chain.tally])
    elif rule == Rule.LWF or rule == Rule.SWF:
        size = sim.clock.now - sim.entities[chain.head].since if chain.length else 0.0
    elif rule == Rule.LNQ or rule == Rule.SNQ:
        size = float(chain.length)
    elif rule == Rule.LNB or rule == Rule.SNB:
        size = sim.tallies[chain.tally].count
    elif rule == Rule.LRC or rule == Rule.SRC:
        size = float(queue.capacity - chain.length)
    else:
        return 0.0
    # These rules are listed in pairs: the largest, then the smallest.
    return size if (rule - Rule.LAV.value) % 2 else -size


@compiled
def _choose_server(sim: Simulation, select: Node, entity: int) -> int:
    rule, count = select.server_rule, select.end_activity - select.first_activity
    best, lowest = NONE, math.inf
    for place in range(count):
        activity = sim.activities[select.first_activity + place]
        if activity.busy == activity.servers:
            continue
        score = _turn(sim, rule, place, select.last_server, count)
        if rule == Rule.LBT or rule == Rule.SBT:
            score = area(sim, sim.tallies[activity.tally]) * (1.0 if rule == Rule.SBT else -1.0)
        elif rule == Rule.LIT or rule == Rule.SIT:
            score = activity.freed * (1.0 if rule == Rule.LIT else -1.0)
        elif rule == Rule.PRB:
            # The first of several exponential clocks rings with a chance in proportion to its rate.
            score = -math.log(random_share(sim, DEFAULT_STREAM)) / evaluate(sim, activity.probability, entity)
        if best == NONE or score < lowest:
            best, lowest = place, score
    select.last_server = best
    return select.first_activity + best


@compiled
def _match(sim: Simulation, match: Node, entity: int) -> None:
    value = sim.attributes[entity, match.attribute]
    for position in range(match.first_link, match.end_link, 2):
        if _find(sim, sim.links[position], match.attribute, value) == NONE:
            return
    for position in range(match.first_link, match.end_link, 2):
        partner = _find(sim, sim.links[position], match.attribute, value)
        unfile(sim, partner)
        if sim.links[position + 1] == NONE:
            destroy(sim, partner)
        else:
            send(sim, partner, sim.links[position + 1], NONE, sim.clock.now)


@compiled
def _find(sim: Simulation, queue: int, attribute: int, value: float) -> int:
    entity = sim.chains[sim.nodes[queue].file].head
    while entity != NONE and sim.attributes[entity, attribute] != value:
        entity = sim.entities[entity].next
        sim.clock.searches += 1
    return entity
