"""Statistics within a run, and their pooling over runs."""

import math

from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.state import Simulation, Tally


@compiled
def _add(sim: Simulation, tally: Tally, value: float, weight: float) -> None:
    tally.weight += weight
    tally.total += value * weight
    tally.squares += value * value * weight
    if value < tally.least:
        tally.least = value
    if value > tally.most:
        tally.most = value
    if tally.cells:
        # The allowance keeps a value that is on a limit, but for rounding, in the cell that the limit closes.
        position = (value - tally.low) / tally.width - 1e-9
        cell = tally.cells - 1 if position >= tally.cells - 2 else int(position) + 1 if position > 0 else 0
        sim.cells[tally.first_cell + cell] += weight


@compiled
def observe(sim: Simulation, index: int, value: float) -> None:
    """Add an observation to a tally."""
    tally = sim.tallies[index]
    tally.value = value
    _add(sim, tally, value, 1.0)


@compiled
def set_level(sim: Simulation, index: int, value: float) -> None:
    """Set a time-weighted level. One that lasts no time leaves no mark, not even on the extremes."""
    tally = sim.tallies[index]
    if sim.clock.now > tally.since:
        _add(sim, tally, tally.value, sim.clock.now - tally.since)
        tally.since = sim.clock.now
    tally.value = value


@compiled
def shift_level(sim: Simulation, index: int, change: float) -> None:
    """Add to a time-weighted level."""
    set_level(sim, index, sim.tallies[index].value + change)


@compiled
def area(sim: Simulation, tally: Tally) -> float:
    """Return the integral of a level over time, up to now."""
    return tally.total + tally.value * (sim.clock.now - tally.since)


@compiled
def bring_up_to_date(sim: Simulation) -> None:
    """Count every level's time up to now."""
    for index in range(len(sim.tallies)):
        if sim.tallies[index].timed:
            set_level(sim, index, sim.tallies[index].value)


@compiled
def clear_tallies(sim: Simulation, count: int) -> None:
    """Discard what the first `count` tallies have gathered."""
    sim.clock.cleared_at = sim.clock.now
    for index in range(count):
        tally = sim.tallies[index]
        tally.since = sim.clock.now
        tally.weight = tally.total = tally.squares = tally.count = 0.0
        tally.least, tally.most = math.inf, -math.inf
        for cell in range(tally.first_cell, tally.first_cell + tally.cells):
            sim.cells[cell] = 0.0


@compiled
def pool_tallies(sim: Simulation) -> None:
    """Add this run's tallies, and their means, to those of the earlier runs."""
    bring_up_to_date(sim)
    for index in range(len(sim.tallies)):
        tally, pool = sim.tallies[index], sim.pooled[index]
        pool.value = tally.value
        pool.count += tally.count
        if tally.weight > 0:
            pool.weight += tally.weight
            pool.total += tally.total
            pool.squares += tally.squares
            pool.least = min(pool.least, tally.least)
            pool.most = max(pool.most, tally.most)
            mean = tally.total / tally.weight
            pool.runs += 1
            pool.means += mean
            pool.mean_squares += mean * mean
    for cell in range(len(sim.cells)):
        sim.pooled_cells[cell] += sim.cells[cell]
