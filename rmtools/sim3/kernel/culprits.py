"""Why a node is down: the units that hold it so, and whether preventive jobs alone are the reason."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.networks import would_be_joined
from rmtools.sim3.kernel.state import NONE, Status, World, plant_only
from rmtools.system.structure import is_up


@inlined
def leave_trail(world: World, flips: int) -> None:
    """Tell each gate which member just went down, so that the search need not try all of a long series."""
    structure = world.structure
    for place in range(flips):
        node = world.state.flipped[place]
        for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
            world.nodes[structure.parents[link]].last_down = node


@compiled
def find_culprits(world: World, root: int, first: int) -> int:
    """List from `culprits[first]` on the units that down groups join to a node, and return how many."""
    clock, structure, found = world.clock[0], world.structure, world.culprits
    clock.stamp += 1
    found[first] = root
    done, end, units = first, first + 1, 0
    while done < end:
        node = found[done]
        done += 1
        if node < len(world.units):
            found[first + units] = node
            units += 1
            continue
        suspect = world.nodes[node].last_down
        one_is_down = structure.full_slack[node] - world.state.slack[node] == 1
        alone = one_is_down and suspect != NONE and not is_up(world.state, suspect)
        start = structure.member_starts[node]
        for link in range(start, start + 1 if alone else structure.member_starts[node + 1]):
            member = suspect if alone else structure.members[link]
            if not is_up(world.state, member) and world.nodes[member].stamp != clock.stamp:
                world.nodes[member].stamp = clock.stamp
                found[end] = member
                end += 1
    return units


@plant_only
def is_excused(world: World, root: int) -> bool:
    """Return whether a node that is down would be up if no preventive job had taken a unit down.

    A standby group that stalls or shares a member is excused if any of its members is.
    """
    structure, rules = world.structure, world.rules
    for node in range(root + 1):
        if is_up(world.state, node):
            continue
        rule, excused = rules[node], 0
        for link in range(structure.member_starts[node], structure.member_starts[node + 1]):
            member = structure.members[link]
            excused += not is_up(world.state, member) and rules[member].is_excused
        if node < len(world.units):
            rule.is_excused = (
                world.units[node].status == Status.IN_PREVENTIVE and world.upkeep[node].was_working
            )
        elif rule.network != NONE:
            rule.is_excused = excused > 0 and would_be_joined(world, world.networks[rule.network])
        else:
            rule.is_excused = excused >= (1 if rule.is_decided else -world.state.slack[node])
    return rules[root].is_excused
