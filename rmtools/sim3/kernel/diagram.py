"""Carry a change up the diagram, and apply the rules of the gates that do more than count."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.networks import is_joined
from rmtools.sim3.kernel.outages import watch_flipped
from rmtools.sim3.kernel.production import mark_stale
from rmtools.sim3.kernel.records import Span
from rmtools.sim3.kernel.standby import disband, member_flipped, muster, request_review, share_load
from rmtools.sim3.kernel.state import NONE, Group, PhaseSpec, World, is_plant, plant_only, plant_only_inlined
from rmtools.system.structure import flip, is_up, overrule


@inlined
def spread(world: World, number: int) -> None:
    """Carry a unit's failure or return up the diagram."""
    announce(world, flip(world.structure, world.state, number))


@inlined
def announce(world: World, flips: int) -> None:
    """Tell the standby groups, the watches and a plant's rules about the nodes that have just flipped."""
    clock = world.clock[0]
    for place in range(flips):
        node = world.nodes[world.state.flipped[place]]
        # Between phases, an ordinary group fills its places in the order listed, when it is mustered.
        if node.seat != NONE and (
            not clock.between_phases or world.groups[world.seats[node.seat].group].is_decided
        ):
            member_flipped(world, world.seats[node.seat])
        watch = node.watch
        while watch != NONE:
            watch_flipped(world, watch, flips)
            watch = world.watches[watch].next_watch
    if is_plant(world):
        _mark_changes(world, flips)


@compiled
def announce_aside(world: World, flips: int) -> None:
    """Do as `announce`, for callers whose speed does not merit a copy of it."""
    announce(world, flips)


@plant_only_inlined
def _mark_changes(world: World, flips: int) -> None:
    structure = world.structure
    for place in range(flips):
        node = world.state.flipped[place]
        if len(world.flows):
            mark_stale(world, node)
        if world.rules[node].has_watchful_parent:
            for link in range(structure.parent_starts[node], structure.parent_starts[node + 1]):
                parent = structure.parents[link]
                if world.rules[parent].network != NONE or world.rules[parent].sharing != NONE:
                    request_review(world, parent)


@inlined
def _decide(world: World, node: int, up: bool) -> None:
    if up != is_up(world.state, node):
        announce_aside(world, overrule(world.structure, world.state, node))


@plant_only
def decide_group(world: World, group: Group) -> None:
    """Put a standby group that stalls or shares a member up or down, by whether enough members run."""
    _decide(world, group.node, group.running >= group.need)


@plant_only
def review_gates(world: World) -> None:
    """Apply the rules of the gates whose members have changed, and of any that this changes in turn."""
    clock = world.clock[0]
    while clock.reviews:
        clock.reviews -= 1
        node = world.reviews[clock.reviews]
        rule = world.rules[node]
        rule.needs_review = False
        if rule.network != NONE:
            _decide(world, node, is_joined(world, world.networks[rule.network]))
        if rule.sharing != NONE:
            share_load(world, world.sharings[rule.sharing])
        # A group goes down only when its call for a spare has gone unanswered.
        if rule.is_decided and rule.group != NONE and not is_up(world.state, node):
            decide_group(world, world.groups[rule.group])


@compiled
def change_groups(world: World, old: PhaseSpec, new: PhaseSpec) -> None:
    """Disband the groups that only the old phase has, then muster those of the new, inner ones first."""
    review_gates(world)
    for link in range(new.groups.start, new.groups.stop):
        world.groups[world.lists[link]].wanted = True
    for link in range(old.groups.start, old.groups.stop):
        if not world.groups[world.lists[link]].wanted:
            disband(world, world.groups[world.lists[link]])
    for link in range(new.groups.start, new.groups.stop):
        group = world.groups[world.lists[link]]
        muster(world, group)
        group.wanted = False
        if group.is_decided:
            decide_group(world, group)
            review_gates(world)
    _use_sharings(world, old.sharings, False)
    _use_sharings(world, new.sharings, True)
    review_gates(world)


@plant_only_inlined
def _use_sharings(world: World, sharings: Span, in_use: bool) -> None:
    for link in range(sharings.start, sharings.stop):
        sharing = world.sharings[world.lists[link]]
        sharing.in_use = in_use
        request_review(world, sharing.node)
