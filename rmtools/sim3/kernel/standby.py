"""Standby groups: which members run, and how fast the waiting ones age."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.lives import exposure, is_ageing
from rmtools.sim3.kernel.state import NONE, Duty, Event, Group, Span, StandbyMember, World
from rmtools.sim3.kernel.timers import change_speed, note
from rmtools.system.structure import is_up


@compiled
def assign(world: World, seat: StandbyMember, duty: int) -> None:
    world.groups[seat.group].running += int(duty == Duty.RUNNING) - int(seat.duty == Duty.RUNNING)
    seat.duty = duty
    for link in range(seat.units.start, seat.units.stop):
        number = world.lists[link]
        unit, idle_rate = world.units[number], 1.0
        for other in range(unit.seats.start, unit.seats.stop):
            if world.seats[world.lists[other]].duty == Duty.WAITING:
                idle_rate *= world.seats[world.lists[other]].idle_rate
        if idle_rate != unit.idle_rate and is_ageing(world, number):
            change_speed(world, number, exposure(world, number).pace * idle_rate)
        unit.idle_rate = idle_rate


@inlined
def next_spare(world: World, group: Group) -> int:
    """The seat of the first waiting member that is up, if the group is short; otherwise NONE."""
    if group.running < group.need:
        for seat in range(group.first_seat, group.last_seat + 1):
            if world.seats[seat].duty == Duty.WAITING and is_up(world.state, world.seats[seat].node):
                return seat
    return NONE


@inlined
def take_over(world: World, seat: StandbyMember) -> None:
    assign(world, seat, Duty.RUNNING.value)
    note(world, Event.TAKES_OVER.value, seat.node, 0.0)


@inlined
def member_flipped(world: World, seat: StandbyMember) -> None:
    clock, group = world.clock[0], world.groups[seat.group]
    if seat.duty == Duty.RUNNING:
        assign(world, seat, Duty.WAITING.value)
        world.calls[clock.calls] = seat.group
        clock.calls += 1
    elif is_up(world.state, seat.node) and group.running < group.need:
        take_over(world, seat)


@compiled
def change_groups(world: World, old: Span, new: Span) -> None:
    """Disband the groups that only the old phase has, then muster those of the new and fill their places."""
    for link in range(new.start, new.stop):
        world.groups[world.lists[link]].wanted = True
    for link in range(old.start, old.stop):
        group = world.groups[world.lists[link]]
        if not group.wanted:
            group.in_use = False
            for seat in range(group.first_seat, group.last_seat + 1):
                world.nodes[world.seats[seat].node].seat = NONE
                assign(world, world.seats[seat], Duty.UNASSIGNED.value)
    for link in range(new.start, new.stop):
        group = world.groups[world.lists[link]]
        for seat in range(group.first_seat, group.last_seat + 1):
            member = world.seats[seat]
            if not group.in_use or member.duty == Duty.WAITING:
                world.nodes[member.node].seat = seat
                runs = group.running < group.need and is_up(world.state, member.node)
                assign(world, member, Duty.RUNNING.value if runs else Duty.WAITING.value)
        group.in_use, group.wanted = True, False


@inlined
def reset_groups(world: World) -> None:
    for number in range(len(world.groups)):
        world.groups[number].in_use, world.groups[number].running = False, 0
    for number in range(len(world.seats)):
        seat = world.seats[number]
        seat.duty, world.nodes[seat.node].seat = Duty.UNASSIGNED, NONE
        for link in range(seat.units.start, seat.units.stop):
            world.units[world.lists[link]].idle_rate = 1.0
