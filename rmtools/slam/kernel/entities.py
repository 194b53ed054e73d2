"""Entities and the places where they wait: chains, files and the calendar.

Events at one time come in the order in which they were booked. Those booked for the present instant skip the
heap and go on a chain, which keeps that order at no cost.
"""

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.state import DUE, NONE, UNUSED, Rule, Simulation, Status
from rmtools.slam.kernel.tallies import observe, set_level
from rmtools.stochastic.calendar import Calendar, book


@compiled
def stop(sim: Simulation, status: Status, culprit: int) -> None:
    """End the run after this event. The first reason given stands."""
    if sim.clock.status == Status.RUNNING:
        sim.clock.status, sim.clock.culprit = status.value, culprit


@compiled
def link(sim: Simulation, index: int, entity: int, after: int) -> None:
    """Put an entity on a chain after another, or at its head for NONE."""
    chain, row = sim.chains[index], sim.entities[entity]
    row.chain, row.previous = index, after
    if after == NONE:
        row.next, chain.head = chain.head, entity
    else:
        row.next = sim.entities[after].next
        sim.entities[after].next = entity
    if row.next == NONE:
        chain.tail = entity
    else:
        sim.entities[row.next].previous = entity
    chain.length += 1


@compiled
def unlink(sim: Simulation, entity: int) -> None:
    """Take an entity off its chain."""
    row = sim.entities[entity]
    chain = sim.chains[row.chain]
    if row.previous == NONE:
        chain.head = row.next
    else:
        sim.entities[row.previous].next = row.next
    if row.next == NONE:
        chain.tail = row.previous
    else:
        sim.entities[row.next].previous = row.previous
    chain.length -= 1
    row.chain = NONE


@compiled
def new_entity(sim: Simulation, original: int) -> int:
    """Return a copy of an entity, or a blank one for NONE. With no room, stop the run and return NONE."""
    clock = sim.clock
    entity = sim.chains[UNUSED].head
    if entity != NONE:
        unlink(sim, entity)
    elif clock.rows_used < len(sim.entities):
        entity = clock.rows_used
        clock.rows_used += 1
    else:
        stop(sim, Status.NO_ROOM, sim.clock.node)
        return NONE
    clock.serial += 1
    row = sim.entities[entity]
    row.serial = clock.serial
    row.chain = row.activity = row.interrupted = NONE
    for column in range(sim.attributes.shape[1]):
        sim.attributes[entity, column] = 0.0 if original == NONE else sim.attributes[original, column]
    return entity


@compiled
def destroy(sim: Simulation, entity: int) -> None:
    """Take an entity out of the network, and free its row."""
    sim.entities[entity].serial = 0
    link(sim, UNUSED, entity, NONE)


@compiled
def book_arrival(sim: Simulation, calendar: Calendar, entity: int, time: float) -> None:
    """Book an entity's arrival, after all others that are booked for that time."""
    sim.clock.bookings += 1
    book(calendar, entity, time, sim.clock.bookings)


@compiled
def send(sim: Simulation, entity: int, node: int, activity: int, time: float) -> None:
    """Have an entity arrive at a node. The node NONE is out of the network."""
    row = sim.entities[entity]
    row.node, row.activity = node, activity
    if time > sim.clock.now:
        book_arrival(sim, sim.calendar, entity, time)
    else:
        link(sim, DUE, entity, sim.chains[DUE].tail)


@compiled
def goes_before(rule: int, value: float, other: float) -> bool:
    """Return whether a value ranks strictly ahead of another under a LOW or HIGH rule."""
    return value < other if rule == Rule.LOW else rule == Rule.HIGH and value > other


@compiled
def file_entity(sim: Simulation, file: int, entity: int, at_head: bool) -> None:
    """Put an entity in a file, by the file's ranking and behind its equals."""
    chain = sim.chains[file]
    after = NONE if at_head or chain.rule == Rule.LIFO else chain.tail
    if chain.attribute:
        value = sim.attributes[entity, chain.attribute]
        while after != NONE and goes_before(chain.rule, value, sim.attributes[after, chain.attribute]):
            after = sim.entities[after].previous
            sim.clock.searches += 1
    link(sim, file, entity, after)
    sim.entities[entity].since = sim.clock.now
    set_level(sim, chain.tally, float(chain.length))


@compiled
def unfile(sim: Simulation, entity: int) -> None:
    """Take an entity out of its file, and observe its wait."""
    chain = sim.chains[sim.entities[entity].chain]
    unlink(sim, entity)
    set_level(sim, chain.tally, float(chain.length))
    observe(sim, chain.tally + 1, sim.clock.now - sim.entities[entity].since)


@compiled
def merge(sim: Simulation, kept: int, other: int, rule: int, attribute: int) -> int:
    """Make one entity of two, of which `kept` came first, and return it."""
    values = sim.attributes
    if rule == Rule.LAST or goes_before(rule, values[other, attribute], values[kept, attribute]):
        kept, other = other, kept
    for column in range(values.shape[1]):
        if rule == Rule.SUM:
            values[kept, column] += values[other, column]
        elif rule == Rule.PRODUCT:
            values[kept, column] *= values[other, column]
    destroy(sim, other)
    return kept
