"""Integrate backorders and systems down over time, and add each run's readings to the tallies."""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.spares.kernel.state import FLEET_GAUGE, Gauge, Moments, Reading, StockPoint, World
from rmtools.supply.shelves import tally_shelf


@inlined
def move_gauge(gauge: Gauge, now: float, down: int, backorders: int) -> None:
    """Bring a gauge up to date, and then change its levels."""
    elapsed, gauge.since = now - gauge.since, now
    gauge.down_time += gauge.down * elapsed
    gauge.backorder_time += gauge.backorders * elapsed
    gauge.down += down
    gauge.backorders += backorders


@inlined
def tally_backorders(point: StockPoint, now: float) -> None:
    """Bring a stock point's backorder time up to date, before its backorders change."""
    point.backorder_time += point.backorders * (now - point.since)
    point.since = now


@inlined
def count_demand(world: World, point: StockPoint, is_filled: bool) -> None:
    """Count a system's demand for the fleet, the site and the LRU."""
    for number in (FLEET_GAUGE, world.inputs.sites[point.site].gauge, world.inputs.items[point.item].gauge):
        world.gauges[number].demands += 1
        world.gauges[number].filled += is_filled


@inlined
def _add(sums: Moments, down: float, backorders: float, demands: float, filled: float) -> None:
    sums.down_time += down
    sums.backorder_time += backorders
    sums.demands += demands
    sums.filled += filled
    sums.down_squares += down * down
    sums.backorder_squares += backorders * backorders
    sums.demand_squares += demands * demands
    sums.filled_squares += filled * filled
    sums.filled_times_demands += filled * demands


@inlined
def _clear(reading: Reading) -> None:
    reading.down_time = reading.backorder_time = reading.demands = reading.filled = 0.0


@compiled
def read_periods(world: World, now: float) -> None:
    """End the warm-up and each period that is over by now."""
    control, edges = world.control[0], world.inputs.edges
    while control.next_reading <= now:
        if control.edge:
            _read_period(world, control.edge - 1, control.next_reading)
        else:
            _start_readings(world, control.next_reading)
        control.edge += 1
        control.next_reading = edges[control.edge] if control.edge < len(edges) else math.inf


@inlined
def _start_readings(world: World, now: float) -> None:
    """Forget what the warm-up added up."""
    for number in range(len(world.points)):
        point = world.points[number]
        point.since = point.empty_since = point.short_since = now
        point.backorder_time = point.demands = point.filled = point.empty_time = point.short_time = 0.0
    for number in range(len(world.gauges)):
        world.gauges[number].since = now
        _clear(world.gauges[number])
    for number in range(len(world.tracks)):
        _clear(world.tracks[number])


@inlined
def _read_period(world: World, period: int, now: float) -> None:
    """Tally what each tracked gauge has added up in the period that ends now."""
    tracks = world.tracks
    for number in range(len(tracks)):
        last = tracks[number]
        gauge = world.gauges[last.gauge]
        move_gauge(gauge, now, 0, 0)
        _add(
            world.tallies.periods[period * len(tracks) + number],
            gauge.down_time - last.down_time,
            gauge.backorder_time - last.backorder_time,
            gauge.demands - last.demands,
            gauge.filled - last.filled,
        )
        last.down_time, last.backorder_time = gauge.down_time, gauge.backorder_time
        last.demands, last.filled = gauge.demands, gauge.filled


@compiled
def read_run(world: World, now: float) -> None:
    """Tally what every gauge and stock point has added up in the run that ends now."""
    for number in range(len(world.gauges)):
        gauge = world.gauges[number]
        move_gauge(gauge, now, 0, 0)
        _add(world.tallies.gauges[number], gauge.down_time, gauge.backorder_time, gauge.demands, gauge.filled)
    for number in range(len(world.points)):
        point = world.points[number]
        tally_backorders(point, now)
        tally_shelf(point, point, now)
        _add(
            world.tallies.points[number], point.short_time, point.backorder_time, point.demands, point.filled
        )
