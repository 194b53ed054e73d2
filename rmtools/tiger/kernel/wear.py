"""How units age, and how standby groups and operating rules switch them off and on."""

from rmtools.jit.compiler import compiled, inlined
from rmtools.stochastic.streams import uniform
from rmtools.tiger.kernel.agenda import schedule
from rmtools.tiger.kernel.clocks import after, reading
from rmtools.tiger.kernel.state import NONE, UP, Position, World

# The state of a seat. A member that was out runs, when it is needed, with no trial of its start.
OUT, STANDING_BY, RUNNING = range(3)


@inlined
def book_failure(world: World, number: int) -> None:
    """Book the time at which a position's unit will have used up its life."""
    position = world.positions[number]
    wear = position.life / (position.duty * position.pace * world.aircraft[position.aircraft].pace)
    schedule(world, number, after(world.clocks, position.wear_clock, position.ageing_from, wear))


@inlined
def bring_age_up_to(world: World, position: Position, now: float) -> None:
    """Take the wear since `ageing_from` off a unit's life."""
    if now > position.ageing_from:
        run = reading(world.clocks, position.wear_clock, now)
        run -= reading(world.clocks, position.wear_clock, position.ageing_from)
        run *= world.aircraft[position.aircraft].pace
        position.life = max(position.life - run * position.duty * position.pace, 0.0)
        position.ageing_from = now


@compiled
def switch_units(world: World, aircraft: int, now: float) -> None:
    """After a change on an aircraft, set the pace of each of its units that can be switched."""
    switches, seats, _, seat_states = world.switching
    first = 0
    while first < len(seats):
        _call_members(world, aircraft, first, now)
        first += seats[first].group_size
    pace = 1.0
    for index in range(len(switches)):
        switch = switches[index]
        if switch.phase_type == world.aircraft[aircraft].phase_type:
            if switch.seat == NONE:
                runs = (world.diagrams.slack[aircraft, switch.node] >= 0) == switch.runs_while_up
            else:
                runs = seat_states[aircraft, switch.seat] == RUNNING
            pace *= 1.0 if runs else switch.idle_rate
        if index + 1 == len(switches) or switches[index + 1].unit != switch.unit:
            _set_pace(world, position_of(world, aircraft, switch.unit), pace, now)
            pace = 1.0


@inlined
def position_of(world: World, aircraft: int, unit: int) -> int:
    """Return the number of the position that holds one unit of one aircraft."""
    return aircraft * int(world.diagrams.failed.shape[1]) + unit


@inlined
def _call_members(world: World, aircraft: int, first: int, now: float) -> None:
    """Keep as many members of one standby group running as it needs. There is no switching back."""
    _, seats, seat_in_use, states = world.switching
    group, slack = seats[first], world.diagrams.slack
    in_use, wanted = seat_in_use[first, world.aircraft[aircraft].phase_type], group.need
    for seat in range(first, first + group.group_size):
        if not in_use or slack[aircraft, seats[seat].node] < 0:
            states[aircraft, seat] = OUT
        wanted -= states[aircraft, seat] == RUNNING
    for seat in range(first, first + group.group_size):
        if not in_use or slack[aircraft, seats[seat].node] < 0 or states[aircraft, seat] == RUNNING:
            continue
        is_tried = wanted > 0 and states[aircraft, seat] == STANDING_BY and group.start < 1
        if is_tried and uniform(world.streams, len(world.positions)) > group.start:
            number = position_of(world, aircraft, seats[seat].node)
            world.positions[number].doomed = True
            schedule(world, number, now)
        states[aircraft, seat] = RUNNING if wanted > 0 else STANDING_BY
        wanted -= 1


@inlined
def _set_pace(world: World, number: int, pace: float, now: float) -> None:
    position = world.positions[number]
    if pace != position.pace:
        is_ageing = position.status == UP and not position.doomed
        if is_ageing:
            bring_age_up_to(world, position, now)
        position.pace = pace
        if is_ageing:
            book_failure(world, number)
