"""Networks: whether working links join the two terminals, and how much can flow between them."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.records import Arcs, Network
from rmtools.sim3.kernel.state import NONE, World
from rmtools.system.structure import is_up


@compiled
def _find_path(arcs: Arcs, source: int, vertices: int) -> bool:
    """Search breadth first along the arcs that have room, and return whether the target was reached."""
    for vertex in range(source, source + vertices):
        arcs.entries[vertex] = NONE
    arcs.queue[0], done, end = source, 0, 1
    while done < end and arcs.entries[source + 1] == NONE:
        vertex = arcs.queue[done]
        done += 1
        for arc in range(arcs.starts[vertex], arcs.starts[vertex + 1]):
            head = arcs.heads[arc]
            if arcs.residuals[arc] > 0 and arcs.entries[head] == NONE and head != source:
                arcs.entries[head], arcs.queue[end] = arc, head
                end += 1
    return bool(arcs.entries[source + 1] != NONE)


@inlined
def _tail(arcs: Arcs, arc: int) -> int:
    return int(arcs.heads[arcs.reverses[arc]])


@compiled
def is_joined(world: World, network: Network) -> bool:
    """Return whether working links join the terminals. The last path found is tried first."""
    arcs, source = world.arcs, network.first_vertex
    is_intact = network.path_length > 0
    for place in range(source, source + network.path_length):
        is_intact &= is_up(world.state, arcs.nodes[arcs.path[place]])
    if is_intact:
        return True
    for arc in range(arcs.starts[source], arcs.starts[source + network.vertices]):
        arcs.residuals[arc] = is_up(world.state, arcs.nodes[arc])
    if not _find_path(arcs, source, network.vertices):
        return False
    network.path_length, vertex = 0, source + 1
    while vertex != source:
        arcs.path[source + network.path_length] = arcs.entries[vertex]
        network.path_length += 1
        vertex = _tail(arcs, arcs.entries[vertex])
    return True


@inlined
def would_be_joined(world: World, network: Network) -> bool:
    """Return whether the terminals would be joined if the links that preventive jobs hold down were up."""
    arcs, source = world.arcs, network.first_vertex
    for arc in range(arcs.starts[source], arcs.starts[source + network.vertices]):
        arcs.residuals[arc] = is_up(world.state, arcs.nodes[arc]) or world.rules[arcs.nodes[arc]].is_excused
    return _find_path(arcs, source, network.vertices)


@compiled
def maximum_flow(arcs: Arcs, source: int, vertices: int, enough: float) -> float:
    """Return the greatest flow, up to `enough`, by Edmonds and Karp's method. It uses up the residuals."""
    wanted = enough
    while wanted > 0 and _find_path(arcs, source, vertices):
        room, vertex = wanted, source + 1
        while vertex != source:
            room = min(room, arcs.residuals[arcs.entries[vertex]])
            vertex = _tail(arcs, arcs.entries[vertex])
        vertex = source + 1
        while vertex != source:
            arc = arcs.entries[vertex]
            arcs.residuals[arc] -= room
            arcs.residuals[arcs.reverses[arc]] += room
            vertex = _tail(arcs, arc)
        wanted -= room
    return enough - wanted
