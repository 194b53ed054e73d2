"""Who holds the units of a resource that can be pre-empted, in the order in which they took them."""

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.entities import goes_before
from rmtools.slam.kernel.state import NONE, Holding, Kind, Node, Resource, Simulation


@compiled
def _holding(sim: Simulation, resource: Resource, place: int) -> Holding:
    return sim.holdings[resource.ledger * len(sim.entities) + place]


@compiled
def change_holding(sim: Simulation, resource: Resource, entity: int, units: float, busy: float) -> None:
    """Note that an entity takes units, or gives them back, and that `busy` are then in use.

    An entity may free units that others took. Those are struck off the longest held.
    """
    row, excess, is_listed = sim.entities[entity], -busy, False
    for place in range(resource.holders):
        holding = _holding(sim, resource, place)
        if holding.serial != sim.entities[holding.entity].serial:
            holding.units = 0.0
        elif holding.entity == entity:
            holding.units, is_listed = max(holding.units + units, 0.0), True
        excess += holding.units
    is_new = units > 0 and not is_listed
    excess += units * is_new
    kept = 0
    for place in range(resource.holders):
        holding = _holding(sim, resource, place)
        freed = min(holding.units, max(excess, 0.0))
        excess -= freed
        if holding.units > freed:
            _note(
                _holding(sim, resource, kept),
                holding.entity,
                holding.serial,
                holding.node,
                holding.units - freed,
            )
            kept += 1
    if is_new:
        _note(_holding(sim, resource, kept), entity, row.serial, row.node, units)
    sim.clock.searches += max(resource.holders - 1, 0)
    resource.holders = kept + is_new


@compiled
def _note(holding: Holding, entity: int, serial: int, node: int, units: float) -> None:
    holding.entity, holding.serial, holding.node, holding.units = entity, serial, node, units


@compiled
def weakest_holder(sim: Simulation, resource: Resource, node: Node, entity: int) -> tuple[int, int]:
    """Return the holder that gives way to an entity at a PREEMPT node, and the node where it took its unit.

    That is the last to come from an AWAIT node or else, of those that pre-empted, the one with the worst
    priority, if that is worse than the entity's. Only a holder in a regular activity gives way.
    """
    loser, taken_at, values = NONE, NONE, sim.attributes
    worst = values[entity, node.attribute]
    for place in range(resource.holders - 1, -1, -1):
        holding = _holding(sim, resource, place)
        row = sim.entities[holding.entity]
        if row.serial != holding.serial or row.activity == NONE or sim.activities[row.activity].servers:
            continue
        if sim.nodes[holding.node].kind == Kind.WAIT:
            return holding.entity, holding.node
        if goes_before(node.rule, worst, values[holding.entity, node.attribute]):
            loser, taken_at, worst = holding.entity, holding.node, values[holding.entity, node.attribute]
    return loser, taken_at
