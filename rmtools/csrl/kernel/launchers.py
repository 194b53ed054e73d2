"""Launchers between exercises: their making, their lives, the weekly round and the inspections."""

import math

from rmtools.csrl.kernel import state as at
from rmtools.csrl.kernel.schedule import QUARTER
from rmtools.csrl.kernel.state import Wing
from rmtools.jit.compiler import compiled
from rmtools.slam.kernel.entities import new_entity, send, unfile
from rmtools.slam.kernel.state import II, NONE, Simulation
from rmtools.slam.kernel.variates import random_share

# Twelve weekly rounds: the report's 90 days on alert.
_TOUR = 2016.0
_ON_TIME = 5.0


@compiled
def first_in(sim: Simulation, node: int) -> int:
    """Return the launcher at the head of a node's file, or NONE."""
    return sim.chains[sim.nodes[node].file].head


@compiled
def move(sim: Simulation, launcher: int, node: int) -> None:
    """Send a launcher to a node at once, out of any file that it is in."""
    if sim.entities[launcher].chain != NONE:
        unfile(sim, launcher)
    send(sim, launcher, node, NONE, sim.clock.now)


@compiled
def _renew(sim: Simulation, wing: Wing, launcher: int, unit: int) -> None:
    mtbf = sim.memory[at.MISSILE_MTBF if unit < at.FIRST_PART else II + unit]
    rate = wing.rates[int(sim.attributes[launcher, wing.fleet.extra + at.OPERATING] > 0), unit]
    sim.attributes[launcher, unit] = sim.clock.now - mtbf / rate * math.log(
        random_share(sim, at.FAILURE_STREAM)
    )


@compiled
def renew_missiles(sim: Simulation, wing: Wing, launcher: int) -> int:
    """Renew a launcher's failed missiles, and return their number."""
    failed = 0
    for missile in range(at.FIRST_MISSILE, at.FIRST_PART):
        if sim.attributes[launcher, missile] < sim.clock.now:
            _renew(sim, wing, launcher, missile)
            failed += 1
    return failed


@compiled
def set_operating(sim: Simulation, wing: Wing, launcher: int, operating: int) -> None:
    """Move a launcher into or out of operation, and scale the rest of each life to the new rate."""
    before = int(sim.attributes[launcher, wing.fleet.extra + at.OPERATING] > 0)
    sim.attributes[launcher, wing.fleet.extra + at.OPERATING] = operating
    for unit in range(at.FIRST_MISSILE, at.END_OF_PARTS):
        left = sim.attributes[launcher, unit] - sim.clock.now
        if left > 0 and wing.rates[before, unit] != wing.rates[operating, unit]:
            sim.attributes[launcher, unit] = (
                sim.clock.now + left * wing.rates[before, unit] / wing.rates[operating, unit]
            )


@compiled
def make_launchers(sim: Simulation, wing: Wing) -> None:
    """Create the fleet. The first that are clear of inspection for a quarter go on alert."""
    fleet, gap = wing.fleet, sim.memory[at.INSPECTION_GAP]
    posted = 0
    for number in range(1, fleet.launchers + 1):
        launcher = new_entity(sim, NONE)
        if launcher == NONE:
            return
        sim.attributes[launcher, at.NUMBER], sim.attributes[launcher, at.DUE] = number, number * gap
        for unit in range(at.FIRST_MISSILE, at.END_OF_PARTS):
            _renew(sim, wing, launcher, unit)
        needed = fleet.on_alert - posted > fleet.launchers - number and not fleet.empty_alert_posts
        if posted < fleet.on_alert and (number * gap > QUARTER or needed):
            _post(sim, wing, launcher, -gap * posted)
            posted += 1
        else:
            move(sim, launcher, fleet.storage)
    sim.tallies[fleet.mishaps + at.EMPTY_POST].count += fleet.on_alert - posted


@compiled
def _post(sim: Simulation, wing: Wing, launcher: int, since: float) -> None:
    sim.attributes[launcher, at.ON_ALERT_SINCE], sim.attributes[launcher, at.DESTINATION] = since, at.TO_ALERT
    set_operating(sim, wing, launcher, 1)
    move(sim, launcher, wing.fleet.alert)


@compiled
def weekly_round(sim: Simulation, wing: Wing) -> None:
    """Test the controllers of stored launchers, and the whole of those on alert."""
    fleet, now = wing.fleet, sim.clock.now
    launcher = first_in(sim, fleet.storage)
    while launcher != NONE:
        following = sim.entities[launcher].next
        if sim.attributes[launcher, at.CONTROLLER] <= now:
            move(sim, launcher, fleet.controller)
        launcher = following
    while first_in(sim, fleet.alert) != NONE:
        launcher = first_in(sim, fleet.alert)
        move(sim, launcher, fleet.test)
        if now - sim.attributes[launcher, at.ON_ALERT_SINCE] >= _TOUR:
            relief = _relief(sim, wing)
            if relief != NONE:
                _post(sim, wing, relief, now)
            if relief != NONE or fleet.empty_alert_posts:
                sim.attributes[launcher, at.DESTINATION] = at.TO_STORAGE


@compiled
def _relief(sim: Simulation, wing: Wing) -> int:
    """Return the first stored launcher that is clear of inspection for a quarter, or the one due last."""
    launcher, latest = first_in(sim, wing.fleet.storage), NONE
    while launcher != NONE:
        if sim.attributes[launcher, at.DUE] > sim.clock.now + QUARTER:
            return launcher
        if latest == NONE or sim.attributes[launcher, at.DUE] > sim.attributes[latest, at.DUE]:
            latest = launcher
        launcher = sim.entities[launcher].next
    sim.tallies[wing.fleet.mishaps + at.EMPTY_POST].count += 1
    return NONE if wing.fleet.empty_alert_posts else latest


@compiled
def inspect_launcher(sim: Simulation, wing: Wing) -> None:
    """Send for inspection the stored launcher that is due now, or else the last to fall due."""
    fleet, now = wing.fleet, sim.clock.now
    launcher, chosen = first_in(sim, fleet.storage), NONE
    while launcher != NONE:
        due = sim.attributes[launcher, at.DUE]
        if abs(due - now) <= _ON_TIME:
            chosen = launcher
            break
        if due < now and (chosen == NONE or due > sim.attributes[chosen, at.DUE]):
            chosen = launcher
        launcher = sim.entities[launcher].next
    if chosen != NONE:
        sim.attributes[chosen, at.DUE] += fleet.launchers * sim.memory[at.INSPECTION_GAP]
        sim.attributes[chosen, at.DESTINATION] = at.TO_INSPECTION
        if not fleet.missile_inspection_gap:
            renew_missiles(sim, wing, chosen)
        move(sim, chosen, fleet.inspection)


@compiled
def inspect_missiles(sim: Simulation, wing: Wing) -> None:
    """Renew failed missiles on the stored launcher longest uninspected, which takes no time."""
    column = wing.fleet.extra + at.MISSILES_INSPECTED
    launcher = chosen = first_in(sim, wing.fleet.storage)
    while launcher != NONE:
        if sim.attributes[launcher, column] < sim.attributes[chosen, column]:
            chosen = launcher
        launcher = sim.entities[launcher].next
    if chosen != NONE:
        sim.attributes[chosen, column] = sim.clock.now
        renew_missiles(sim, wing, chosen)
