"""Capacity, the shortfall against the demand, and the components that are to blame for it.

Each gate lists its members that are below their nominal capacity, so a change costs only the gates whose
capacity it alters, however wide they are.
"""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.networks import maximum_flow
from rmtools.sim3.kernel.records import Combination
from rmtools.sim3.kernel.state import Duty, PhasePass, World, plant_only_inlined
from rmtools.sim3.kernel.tallies import observe
from rmtools.system.structure import is_up

# Capacities such as three thirds may miss their sum by a rounding error.
_WHOLE = 1 - 1e-12


@plant_only_inlined
def mark_stale(world: World, node: int) -> None:
    """Note that a node's capacity must be worked out again."""
    clock, flow = world.clock[0], world.flows[node]
    if not flow.is_stale:
        flow.is_stale = True
        world.stale_flows[clock.stale_flows] = node
        clock.stale_flows += 1


@inlined
def reset_flows(world: World) -> None:
    """Give every node its nominal capacity."""
    clock = world.clock[0]
    clock.stale_flows, clock.shortfall, clock.leg_loss, clock.loss = 0, 0.0, 0.0, 0.0
    for node in range(len(world.flows)):
        flow = world.flows[node]
        flow.capacity, flow.short_members, flow.is_stale = flow.nominal, 0, False


@compiled
def update_production(world: World) -> None:
    """Count the production lost so far, then bring the capacities and the shortfall up to date."""
    clock, structure = world.clock[0], world.structure
    step = world.steps[world.legs[clock.leg].step]
    if clock.shortfall > 0 and clock.now > clock.shortfall_since:
        _count_loss(world, step.root, step.demand, clock.now - clock.shortfall_since)
    while clock.stale_flows:
        clock.stale_flows -= 1
        node = world.stale_flows[clock.stale_flows]
        flow = world.flows[node]
        flow.is_stale, former = False, flow.capacity
        flow.capacity = _capacity(world, node)
        if flow.capacity != former:
            for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
                parent = structure.parents[link]
                if former == flow.nominal:
                    _list_short(world, parent, node)
                elif flow.capacity == flow.nominal:
                    _unlist_short(world, parent, node)
                mark_stale(world, parent)
    capacity = world.flows[step.root].capacity
    clock.shortfall = step.demand - capacity if capacity < step.demand * _WHOLE else 0.0
    clock.shortfall_since = clock.now


@plant_only_inlined
def close_production(world: World, leg: PhasePass) -> None:
    """Count the production that a leg has lost."""
    clock, demand = world.clock[0], world.steps[leg.step].demand * (leg.end - leg.start)
    update_production(world)
    if demand > 0:
        observe(world.leg_tallies[clock.leg].loss, min(clock.leg_loss / demand, 1.0))
    clock.loss += clock.leg_loss
    clock.leg_loss = 0.0


@inlined
def _list_short(world: World, gate: int, member: int) -> None:
    flow = world.flows[gate]
    world.short_members[world.structure.member_starts[gate] + flow.short_members] = member
    flow.short_members += 1


@inlined
def _unlist_short(world: World, gate: int, member: int) -> None:
    flow, start = world.flows[gate], world.structure.member_starts[gate]
    flow.short_members -= 1
    place = start
    while world.short_members[place] != member:
        place += 1
    world.short_members[place] = world.short_members[start + flow.short_members]


@inlined
def _capacity(world: World, node: int) -> float:
    flow, start = world.flows[node], world.structure.member_starts[node]
    if not is_up(world.state, node):
        return 0.0
    if flow.combination == Combination.RUNNING_SUM:
        capacity, group = 0.0, world.groups[world.rules[node].group]
        for seat in range(group.first_seat, group.last_seat + 1):
            if world.seats[seat].duty == Duty.RUNNING:
                capacity += world.flows[world.seats[seat].node].capacity
    elif flow.combination == Combination.WHOLE or not flow.short_members:
        return flow.nominal
    elif flow.combination == Combination.MAXIMUM_FLOW:
        capacity = _network_capacity(world, node)
    else:
        least, total = flow.nominal, flow.members_nominal
        for place in range(start, start + flow.short_members):
            member = world.flows[world.short_members[place]]
            least, total = min(least, member.capacity), total - (member.nominal - member.capacity)
        capacity = least if flow.combination == Combination.LEAST else max(total, 0.0)
    return capacity if capacity < flow.nominal * _WHOLE else flow.nominal


@compiled
def _network_capacity(world: World, node: int) -> float:
    arcs, network = world.arcs, world.networks[world.rules[node].network]
    source = network.first_vertex
    for arc in range(arcs.starts[source], arcs.starts[source + network.vertices]):
        arcs.residuals[arc] = world.flows[arcs.nodes[arc]].capacity
    return maximum_flow(arcs, source, network.vertices, world.flows[node].nominal)


@inlined
def _count_loss(world: World, root: int, demand: float, time: float) -> None:
    """Pass the loss down from the root: in series to the members that limit it, else by their deficits.

    What the whole plant could not meet, or what a gate lacks with no member short, is no component's.
    """
    clock, flows, queue = world.clock[0], world.flows, world.culprits[len(world.units) :]
    loss, unexplained = clock.shortfall * time, len(world.components)
    beyond_nominal = min(max(demand * _WHOLE - flows[root].nominal, 0.0), clock.shortfall) * time
    clock.leg_loss += loss
    world.losses[unexplained] += beyond_nominal
    flows[root].loss, queue[0] = loss - beyond_nominal, root
    head, tail, waiting = 0, 1, 1
    while waiting:
        node, head, waiting = queue[head], head + 1 if head + 1 < len(queue) else 0, waiting - 1
        loss, flows[node].loss = flows[node].loss, 0.0
        if node < len(world.units):
            world.losses[world.units[node].component] += loss
            continue
        start, weights = world.structure.member_starts[node], 0.0
        for place in range(start, start + flows[node].short_members):
            weights += _weight(world, node, world.short_members[place])
        if weights == 0:
            world.losses[unexplained] += loss
            continue
        for place in range(start, start + flows[node].short_members):
            member = world.short_members[place]
            part = loss * _weight(world, node, member) / weights
            if part > 0 and flows[member].loss == 0:
                queue[tail], tail, waiting = member, tail + 1 if tail + 1 < len(queue) else 0, waiting + 1
            flows[member].loss += part


@inlined
def _weight(world: World, gate: int, member: int) -> float:
    whole, part = world.flows[gate], world.flows[member]
    if whole.combination == Combination.LEAST:
        return 1.0 if part.capacity <= whole.capacity else 0.0
    return part.nominal - part.capacity
