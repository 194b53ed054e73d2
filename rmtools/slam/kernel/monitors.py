"""Move the clock, and do what is due meanwhile: time averages, samples, summaries, clearing and the trace.

A monitor acts after every event at its time.
"""

import math

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.evaluation import evaluate
from rmtools.slam.kernel.state import NONE, TNOW, Duty, Monitor, Simulation, Status
from rmtools.slam.kernel.tallies import bring_up_to_date, clear_tallies, set_level

MOST_REPEATS = 1_000_000


@compiled
def set_time(sim: Simulation, time: float) -> None:
    """Set the clock, and TNOW with it."""
    sim.clock.now = sim.memory[TNOW] = time


@compiled
def move_clock(sim: Simulation, time: float, final: bool) -> None:
    """Move the clock on, after updating the time averages and running the monitors that are due."""
    clock = sim.clock
    for index in range(clock.watched):
        # What is watched has no attributes, so any entity will do.
        value = evaluate(sim, sim.tallies[index].code, 0)
        if value != sim.tallies[index].value:
            set_level(sim, index, value)
    if clock.next_monitor <= time:
        _run_monitors(sim, time, final)
    set_time(sim, time)
    clock.events_before_now = clock.events


@compiled
def _run_monitors(sim: Simulation, time: float, final: bool) -> None:
    clock = sim.clock
    while clock.status <= Status.FINISHED:
        monitor = sim.monitors[0]
        for index in range(1, len(sim.monitors)):
            if sim.monitors[index].next < monitor.next:
                monitor = sim.monitors[index]
        clock.next_monitor = monitor.next
        if monitor.next > time or (monitor.next == time and not (final and monitor.duty == Duty.SAMPLE)):
            return
        set_time(sim, monitor.next)
        monitor.done += 1
        monitor.next = monitor.first + monitor.done * monitor.every
        if not _act(sim, monitor) or monitor.next > monitor.last:
            monitor.next = math.inf
        if monitor.done > MOST_REPEATS:
            clock.status, clock.culprit = Status.TOO_MANY_REPEATS.value, NONE


@compiled
def _act(sim: Simulation, monitor: Monitor) -> bool:
    """Do a monitor's duty. Return False once there is no room left for what it writes."""
    clock = sim.clock
    if monitor.duty == Duty.CLEAR:
        clear_tallies(sim, clock.cleared)
        return True
    if monitor.duty == Duty.SAMPLE:
        for position in range(monitor.first_link, monitor.end_link):
            _write(sim, Duty.SAMPLE, position, 0, evaluate(sim, sim.links[position], 0))
        return clock.journal_lines <= len(sim.journal)
    slot = clock.summaries
    clock.summaries += 1
    if slot >= len(sim.summary_times):
        return False
    bring_up_to_date(sim)
    sim.summary_times[slot, 0], sim.summary_times[slot, 1] = clock.now, clock.cleared_at
    for index in range(len(sim.tallies)):
        sim.summary_tallies[slot * len(sim.tallies) + index] = sim.tallies[index]  # type: ignore[index]
    for cell in range(len(sim.cells)):
        sim.summary_cells[slot, cell] = sim.cells[cell]
    return True


@compiled
def trace_arrival(sim: Simulation, entity: int) -> None:
    """Write an arrival to the journal, if its node is traced."""
    row = sim.entities[entity]
    if sim.nodes[row.node].traced and sim.clock.journal_lines <= len(sim.journal):
        _write(sim, Duty.ARRIVAL, row.node, row.serial, float(row.activity))
        for position in range(sim.clock.first_shown, sim.clock.end_shown):
            _write(sim, Duty.VALUE, position, NONE, evaluate(sim, sim.links[position], entity))


@compiled
def _write(sim: Simulation, duty: Duty, subject: int, serial: int, value: float) -> None:
    if sim.clock.journal_lines < len(sim.journal):
        line = sim.journal[sim.clock.journal_lines]
        line.duty, line.time, line.subject, line.serial, line.value = (
            duty.value,
            sim.clock.now,
            subject,
            serial,
            value,
        )
    sim.clock.journal_lines += 1
