"""Which failed units an outage is charged to, and when an outage aborts the mission.

A failed unit is to blame for a group if a path of failed groups leads up from it to that group.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.tiger.kernel.accounts import collect_blame, mark_phase, note, outcome
from rmtools.tiger.kernel.agenda import ABORT_RANK, abort_slot, schedule_ranked
from rmtools.tiger.kernel.state import NONE, UP, Happening, World


@inlined
def _is_cause(world: World, number: int, target: int) -> bool:
    position, fleet = world.positions[number], world.fleet[0]
    structure, slack, stack, visited, _ = world.diagrams
    if position.status == UP or slack[position.aircraft, target] >= 0:
        return False
    fleet.search += 1
    stack[0], pending = position.node, 1
    while pending:
        pending -= 1
        node = stack[pending]
        for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
            parent = structure.parents[link]
            if parent == target:
                return True
            if slack[position.aircraft, parent] < 0 and visited[parent] != fleet.search:
                visited[parent], stack[pending] = fleet.search, parent
                pending += 1
    return False


@inlined
def set_blamed(world: World, number: int, blamed: bool) -> None:
    """Start or stop charging the fleet's downtime to a position."""
    position = world.positions[number]
    if blamed != position.blamed:
        collect_blame(world, number)
        position.blamed = blamed
        world.fleet[0].blamed += 1 if blamed else -1


@inlined
def review_blame(world: World, number: int, first: int) -> None:
    """Look again at an aircraft's failed positions, from this place in their list."""
    aircraft = world.aircraft[number]
    root = world.phase_types[aircraft.phase_type].root
    for index in range(first, aircraft.failures):
        position = world.diagrams.failed[number, index]
        set_blamed(world, position, _is_cause(world, position, root))


@compiled
def watch_limits(world: World, number: int, now: float) -> None:
    """Book the abort that will come if this aircraft's groups stay as they are."""
    rules, deadline = world.phase_types[world.aircraft[number].phase_type], math.inf
    for index in range(rules.first_limit, rules.first_limit + rules.limits):
        is_down = world.diagrams.slack[number, world.limits[index].node] < 0
        world.limit_since[number, index] = min(world.limit_since[number, index], now) if is_down else math.inf
        deadline = min(deadline, world.limit_since[number, index] + world.limits[index].hours)
    schedule_ranked(world, abort_slot(world, number), deadline, ABORT_RANK + 1 + number)


@compiled
def abort(world: World, number: int, now: float) -> None:
    """Record the mission's abort, for an aircraft's limit or, past the last aircraft, for the fleet's."""
    fleet, mission = world.fleet[0], outcome(world)
    fleet.aborted = True
    mission.aborted, mission.life = 1.0, now
    mission.ready = (fleet.down_since if fleet.down else now) - mission.down
    mark_phase(world, fleet.down_since if fleet.down else now, 0.0, 1.0, 0.0)
    mark_phase(world, now, 0.0, 0.0, 1.0)
    if number == len(world.aircraft):
        note(world, now, Happening.ABORT.value, NONE)
        for other in range(number):
            for index in range(world.aircraft[other].failures):
                position = world.diagrams.failed[other, index]
                world.tallies.positions[position].aborts += world.positions[position].blamed / fleet.blamed
        return
    limit = world.phase_types[world.aircraft[number].phase_type].first_limit
    while world.limit_since[number, limit] + world.limits[limit].hours > now:
        limit += 1
    note(world, now, Happening.ABORT.value, limit)
    _charge_abort(world, number, world.limits[limit].node)


@inlined
def _charge_abort(world: World, number: int, node: int) -> None:
    failed, causes = world.diagrams.failed, 0
    for index in range(world.aircraft[number].failures):
        causes += _is_cause(world, failed[number, index], node)
    for index in range(world.aircraft[number].failures):
        if _is_cause(world, failed[number, index], node):
            world.tallies.positions[failed[number, index]].aborts += 1 / causes
