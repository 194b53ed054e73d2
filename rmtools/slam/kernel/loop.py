"""The event loop. A caller begins a run, advances it while it hands events back, and ends it."""

import math

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.arrivals import end_activity, has_room, visit
from rmtools.slam.kernel.entities import book_arrival, destroy, new_entity, send, stop, unlink
from rmtools.slam.kernel.monitors import move_clock, set_time, trace_arrival
from rmtools.slam.kernel.resources import observe_utilisation
from rmtools.slam.kernel.state import BLOCKED, DUE, NONE, UNLIMITED, Kind, Simulation, Status
from rmtools.slam.kernel.tallies import clear_tallies, pool_tallies
from rmtools.slam.kernel.variates import seed_streams
from rmtools.stochastic.calendar import Calendar, cancel, clear, next_slot, next_time

ARRIVALS_AT_ONCE = 10_000_000
_REVIEW_EVERY = 1_000_000
# The pace of this many events says enough about the rest of a steady run.
_LONG_ENOUGH = 10_000_000
_SEARCHES_PER_EVENT = 10
_WELL_BEGUN = 1000


@compiled
def begin_run(sim: Simulation, run: int) -> None:
    """Reset every table, seed the streams and book the first arrivals."""
    clock = sim.clock
    clock.status, clock.run, clock.entity, clock.node = Status.RUNNING.value, run, NONE, NONE
    clock.leader = clock.carried = NONE
    clock.events = clock.events_before_now = clock.bookings = clock.serial = clock.rows_used = 0
    clock.searches, clock.last_counted, clock.next_review = 0, 0, _REVIEW_EVERY
    clock.next_monitor = clock.start if len(sim.monitors) else math.inf
    for index in range(len(sim.memory)):
        sim.memory[index] = sim.initial_memory[index]
    set_time(sim, clock.start)
    seed_streams(sim, run)
    clear(sim.calendar)
    clear(sim.agenda)
    clear_tallies(sim, len(sim.tallies))
    _reset_tables(sim)
    for index in range(len(sim.starts)):
        start = sim.starts[index]
        for _ in range(start.count):
            entity = new_entity(sim, NONE)
            if entity == NONE:
                return
            for column in range(start.values):
                sim.attributes[entity, column + 1] = sim.memory[start.first_value + column]
            send(sim, entity, start.node, NONE, start.time)


@compiled
def _reset_tables(sim: Simulation) -> None:
    for index in range(len(sim.tallies)):
        sim.tallies[index].value = sim.tallies[index].initial
    for index in range(len(sim.nodes)):
        node = sim.nodes[index]
        node.count = 0
        node.held = node.last_queue = node.last_server = NONE
    for index in range(len(sim.activities)):
        sim.activities[index].busy = 0
        sim.activities[index].freed = sim.clock.start
    for index in range(len(sim.resources)):
        sim.resources[index].holders = 0
    for index in range(len(sim.chains)):
        chain = sim.chains[index]
        chain.head = chain.tail = NONE
        chain.length = 0
    for index in range(len(sim.monitors)):
        sim.monitors[index].done = 0
        sim.monitors[index].next = sim.monitors[index].first


@compiled
def schedule_event(sim: Simulation, code: int, time: float) -> None:
    """Have `advance` hand back this code at that time, before the network's own events there."""
    entity = new_entity(sim, NONE)
    if entity != NONE:
        sim.entities[entity].node = NONE - code
        book_arrival(sim, sim.agenda, entity, time)


@compiled
def advance(sim: Simulation) -> int:
    """Run to the next event that is the caller's, and give its code; 0 when the run is over.

    For a node's event, `clock.entity` is the arrival. The caller may change its node before it goes on.
    """
    clock = sim.clock
    while clock.status == Status.RUNNING:
        if clock.entity != NONE:
            visit(sim, clock.entity)
            clock.entity = NONE
            continue
        entity = _next_entity(sim)
        if entity == NONE or not end_activity(sim, entity):
            continue
        node = sim.entities[entity].node
        if node < 0:
            # It leaves the network, or it stood for one of the caller's events.
            destroy(sim, entity)
            if node < NONE:
                return NONE - node
            continue
        clock.entity, clock.node = entity, node
        if clock.trace_from <= clock.now <= clock.trace_to:
            trace_arrival(sim, entity)
        if sim.nodes[node].event:
            return sim.nodes[node].event
    return 0


@compiled
def _next_entity(sim: Simulation) -> int:
    """Return the entity to move: one being carried, the longest blocked that can, or the earliest booked."""
    clock = sim.clock
    clock.events += 1
    if clock.events + clock.searches > clock.next_review:
        _review(sim)
    if clock.carried != NONE:
        entity, clock.carried = clock.carried, NONE
        return entity
    clock.leader = NONE
    entity = sim.chains[BLOCKED].head
    while entity != NONE:
        if has_room(sim, sim.nodes[sim.entities[entity].node], entity):
            return entity
        entity = sim.entities[entity].next
        clock.searches += 1
    time = min(next_time(sim.agenda), next_time(sim.calendar))
    if time > clock.now:
        entity = sim.chains[DUE].head
        if entity != NONE:
            unlink(sim, entity)
            return entity
        if time > clock.end or time == math.inf:
            stop(sim, Status.FINISHED, NONE)
            move_clock(sim, clock.end if clock.end < math.inf else clock.now, False)
            return NONE
        move_clock(sim, time, False)
    return _take_next(sim.agenda) if next_time(sim.agenda) == time else _take_next(sim.calendar)


@compiled
def _take_next(calendar: Calendar) -> int:
    entity = next_slot(calendar)
    cancel(calendar, entity)
    return entity


@compiled
def _review(sim: Simulation) -> None:
    clock = sim.clock
    work = clock.events + clock.searches
    clock.next_review = work + _REVIEW_EVERY
    at_once = clock.events - clock.events_before_now
    has_pace = clock.steady and clock.events_before_now + clock.searches // _SEARCHES_PER_EVENT > _LONG_ENOUGH
    hopeless = has_pace and work > 2 * clock.most_events * _share_done(sim)
    is_far = work > 2 * clock.most_events * (clock.now - clock.start) / (clock.end - clock.start)
    if at_once > ARRIVALS_AT_ONCE:
        stop(sim, Status.ZERO_TIME_LOOP, clock.node)
    elif hopeless or work > clock.most_events:
        stop(sim, Status.TOO_MANY_EVENTS, NONE)
    elif work - clock.last_counted > clock.patience:
        stop(sim, Status.ENDLESS, NONE)
    elif is_far and work - clock.last_counted > clock.doubt_after and at_once < clock.doubt_after // 2:
        stop(sim, Status.IN_DOUBT, NONE)


@compiled
def _share_done(sim: Simulation) -> float:
    """Return how far the run has come, by its end time or a count.

    A count hardly begun may end it any time.
    """
    done = (sim.clock.now - sim.clock.start) / (sim.clock.end - sim.clock.start)
    for index in range(len(sim.nodes)):
        node = sim.nodes[index]
        if node.kind == Kind.TERMINATE and node.capacity != UNLIMITED:
            done = max(done, node.count / node.capacity if node.count > _WELL_BEGUN else 1.0)
    return done


@compiled
def end_run(sim: Simulation) -> bool:
    """Pool a finished run's tallies. Return False if it stopped on a mistake instead."""
    if sim.clock.status == Status.FINISHED:
        move_clock(sim, sim.clock.now, True)
        observe_utilisation(sim)
        pool_tallies(sim)
    return sim.clock.status == Status.FINISHED
