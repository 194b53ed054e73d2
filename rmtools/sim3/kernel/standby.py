"""Standby and load-sharing groups: which members run, and how fast their units age."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.lives import set_load
from rmtools.sim3.kernel.production import mark_stale
from rmtools.sim3.kernel.records import LoadSharing, Span
from rmtools.sim3.kernel.state import (
    NONE,
    Duty,
    Event,
    Group,
    StandbyMember,
    World,
    is_plant,
    plant_only_inlined,
)
from rmtools.sim3.kernel.timers import note
from rmtools.system.structure import is_up


@plant_only_inlined
def request_review(world: World, node: int) -> None:
    """Note that a gate's rule must be applied again, once the change in hand has spread."""
    clock, rule = world.clock[0], world.rules[node]
    if not rule.needs_review:
        rule.needs_review = True
        world.reviews[clock.reviews] = node
        clock.reviews += 1


@inlined
def _reload(world: World, units: Span) -> None:
    """Work out again how fast these units age, from all the groups above each."""
    for link in range(units.start, units.stop):
        number = world.lists[link]
        seats, load = world.units[number].seats, 1.0
        for place in range(seats.start, seats.stop):
            load *= _idle_rate(world, world.lists[place])
        if is_plant(world) and len(world.sharings):
            for place in range(world.upkeep[number].loads.start, world.upkeep[number].loads.stop):
                load *= world.sharings[world.lists[place]].factor
        set_load(world, number, load)


@inlined
def _next_twin(world: World, seat: StandbyMember) -> int:
    """Only a plant shares members, and saying so frees a plain system's kernel of the loops over twins."""
    return seat.next_twin if is_plant(world) else NONE


@inlined
def _idle_rate(world: World, twin: int) -> float:
    """Return 1 unless the member waits in all its groups, and then the largest of their idle rates."""
    rate = -1.0
    while twin != NONE:
        seat = world.seats[twin]
        if seat.duty == Duty.RUNNING:
            return 1.0
        if seat.duty == Duty.WAITING:
            rate = max(rate, seat.idle_rate)
        twin = _next_twin(world, seat)
    return rate if rate >= 0 else 1.0


@compiled
def share_load(world: World, sharing: LoadSharing) -> None:
    """Give a load-sharing group the factor for the number of its members that are down."""
    structure, place = world.structure, sharing.factors.start
    for link in range(structure.member_starts[sharing.node], structure.member_starts[sharing.node + 1]):
        place += not is_up(world.state, structure.members[link])
    factor = world.load_factors[min(place, sharing.factors.stop - 1)] if sharing.in_use else 1.0
    if factor != sharing.factor:
        sharing.factor = factor
        _reload(world, sharing.units)


@compiled
def assign(world: World, seat: StandbyMember, duty: int) -> None:
    """Give a member a duty in one of its groups."""
    group = world.groups[seat.group]
    group.running += int(duty == Duty.RUNNING) - int(seat.duty == Duty.RUNNING)
    seat.duty = duty
    _reload(world, seat.units)
    if is_plant(world) and len(world.flows):
        mark_stale(world, group.node)


@inlined
def _running_twin(world: World, seat: StandbyMember) -> int:
    """Return the seat in which this member runs, or NONE."""
    twin = seat.first_twin
    while twin != NONE and world.seats[twin].duty != Duty.RUNNING:
        twin = _next_twin(world, world.seats[twin])
    return twin


@inlined
def _is_available(world: World, seat: StandbyMember) -> bool:
    return is_up(world.state, seat.node) and _running_twin(world, seat) == NONE


@inlined
def next_spare(world: World, group: Group) -> int:
    """Return the seat of the first member that is up and free, if the group is short; otherwise NONE."""
    if group.running < group.need and not group.is_stalled:
        for seat in range(group.first_seat, group.last_seat + 1):
            if _is_available(world, world.seats[seat]):
                return seat
    return NONE


@inlined
def take_over(world: World, seat: StandbyMember) -> None:
    """Set a member running."""
    assign(world, seat, Duty.RUNNING.value)
    note(world, Event.TAKES_OVER.value, seat.node, 0.0)


@compiled
def member_flipped(world: World, seat: StandbyMember) -> None:
    """Follow a member that went down, for which a spare is called, or came up."""
    clock, running = world.clock[0], _running_twin(world, seat)
    if running != NONE:
        assign(world, world.seats[running], Duty.WAITING.value)
        world.calls[clock.calls] = world.seats[running].group
        clock.calls += 1
    elif is_up(world.state, seat.node):
        group = world.groups[seat.group]
        if is_plant(world) and group.is_decided and group.running == group.need:
            _relieve_shared_member(world, seat)
        else:
            _offer(world, seat)


@compiled
def _offer(world: World, member: StandbyMember) -> None:
    """Give a free member to the first of its groups that is short, which starts again if it had stalled."""
    twin = member.first_twin
    while twin != NONE:
        seat = world.seats[twin]
        group = world.groups[seat.group]
        if group.in_use and group.running < group.need:
            take_over(world, seat)
            if is_plant(world) and group.is_decided:
                group.is_stalled = False
                for place in range(group.first_seat, group.last_seat + 1):
                    if group.running < group.need and _is_available(world, world.seats[place]):
                        take_over(world, world.seats[place])
                request_review(world, group.node)
            return
        twin = _next_twin(world, seat)


@inlined
def _is_shared(world: World, seat: StandbyMember) -> bool:
    """Return whether the member sits in several groups of the present phase."""
    twin, seats = seat.first_twin, 0
    while twin != NONE:
        seats += world.seats[twin].duty != Duty.UNASSIGNED
        twin = _next_twin(world, world.seats[twin])
    return seats > 1


@plant_only_inlined
def _relieve_shared_member(world: World, seat: StandbyMember) -> None:
    """Let a member of a full group's own take the place of a shared one that is listed after it."""
    if _is_shared(world, seat):
        _offer(world, seat)
        return
    place = world.groups[seat.group].last_seat
    while world.seats[place].node != seat.node:
        other = world.seats[place]
        if other.duty == Duty.RUNNING and _is_shared(world, other):
            take_over(world, seat)
            assign(world, other, Duty.WAITING.value)
            note(world, Event.STANDS_DOWN.value, other.node, 0.0)
            _offer(world, other)
            return
        place -= 1


@inlined
def disband(world: World, group: Group) -> None:
    """Release the members of a group that the new phase does not have."""
    group.in_use, group.is_stalled = False, False
    for seat in range(group.first_seat, group.last_seat + 1):
        world.nodes[world.seats[seat].node].seat = NONE
        assign(world, world.seats[seat], Duty.UNASSIGNED.value)


@inlined
def muster(world: World, group: Group) -> None:
    """Fill the empty places of a group of the new phase, with no trial of a start."""
    for seat in range(group.first_seat, group.last_seat + 1):
        member = world.seats[seat]
        world.nodes[member.node].seat = seat
        if member.duty != Duty.RUNNING:
            runs = group.running < group.need and not group.is_stalled and _is_available(world, member)
            assign(world, member, Duty.RUNNING.value if runs else Duty.WAITING.value)
    group.in_use = True


@inlined
def reset_groups(world: World) -> None:
    """Leave every group out of use, and every unit at its full rate."""
    for number in range(len(world.groups)):
        group = world.groups[number]
        group.in_use, group.is_stalled, group.running = False, False, 0
    for number in range(len(world.seats)):
        seat = world.seats[number]
        seat.duty, world.nodes[seat.node].seat = Duty.UNASSIGNED, NONE
        for link in range(seat.units.start, seat.units.stop):
            world.units[world.lists[link]].load = 1.0
    for number in range(len(world.sharings) if is_plant(world) else 0):
        sharing = world.sharings[number]
        sharing.in_use, sharing.factor = False, 1.0
        for link in range(sharing.units.start, sharing.units.stop):
            world.units[world.lists[link]].load = 1.0
