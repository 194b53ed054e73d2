"""An entity leaves a node along its activities."""

import math

from rmtools.jit.compiler import compiled
from rmtools.slam.expressions import DEFAULT_STREAM
from rmtools.slam.kernel.entities import destroy, new_entity, send, stop
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.state import NONE, Node, Simulation, Status
from rmtools.slam.kernel.tallies import shift_level
from rmtools.slam.kernel.variates import random_share
from rmtools.slam.nodes import ROUNDING


@compiled
def branch(sim: Simulation, node: Node, entity: int) -> None:
    """Send an entity along the first activity that is open to it, and copies along any others."""
    if node.is_direct and entity == sim.clock.leader:
        row = sim.entities[entity]
        row.node, row.activity, sim.clock.carried = sim.activities[node.first_activity].end, NONE, entity
        return
    lucky = _draw_activity(sim, node, entity) if node.by_chance else NONE
    taken = 0
    for index in range(node.first_activity, node.end_activity):
        activity = sim.activities[index]
        if activity.probability != NONE and index != lucky:
            continue
        if activity.condition != NONE and not evaluate(sim, activity.condition, entity):
            continue
        traveller = new_entity(sim, entity) if taken else entity
        if traveller != NONE:
            start_activity(sim, index, traveller, time_from(sim, activity.duration, traveller))
        taken += 1
        if taken == node.take:
            return
    if not taken:
        destroy(sim, entity)


@compiled
def _draw_activity(sim: Simulation, node: Node, entity: int) -> int:
    share = random_share(sim, DEFAULT_STREAM)
    lucky, last, total, only_chances = NONE, NONE, 0.0, True
    for index in range(node.first_activity, node.end_activity):
        code = sim.activities[index].probability
        chance = 0.0 if code == NONE else evaluate(sim, code, entity)
        only_chances &= code != NONE
        total += chance if chance >= 0 else math.inf
        if chance > 0:
            last = index
            lucky = index if lucky == NONE and share < total else lucky
    if total > 1 + ROUNDING or (only_chances and total < 1 - ROUNDING):
        stop(sim, Status.BAD_PROBABILITY, sim.activities[node.first_activity].source)
    return last if lucky == NONE and only_chances else lucky


@compiled
def time_from(sim: Simulation, code: int, entity: int) -> float:
    """Return a sampled duration. A negative one, as a normal law can give, counts as none."""
    time = 0.0 if code == NONE else evaluate(sim, code, entity)
    if time < 0:
        sim.clock.negative_times += 1
        return 0.0
    return time


@compiled
def start_activity(sim: Simulation, index: int, entity: int, duration: float) -> None:
    """Start an entity on an activity, and book its arrival at the end."""
    activity = sim.activities[index]
    if activity.tally != NONE:
        shift_level(sim, activity.tally, 1.0)
    if activity.servers:
        activity.busy += 1
        sim.nodes[activity.source].count += 1
    send(sim, entity, activity.end, index, sim.clock.now + duration)
