"""The kernel: missions, event by event. A failure costs three events, whatever the number of phases."""

import math

from rmtools.files.limits import EVENTS_PER_RUN
from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.stochastic.calendar import clear, next_slot, next_time
from rmtools.stochastic.matching import match_streams
from rmtools.stochastic.sampling import draw
from rmtools.stochastic.streams import start_streams
from rmtools.supply.pipelines import open_pipeline
from rmtools.supply.shelves import open_shelf, tally_shelf
from rmtools.supply.shops import open_benches
from rmtools.system.structure import State, flip
from rmtools.tiger.kernel.accounts import (
    aircraft_comes_up,
    aircraft_goes_down,
    note,
    outcome,
    set_status,
    share_out_downtime,
)
from rmtools.tiger.kernel.agenda import abort_slot, cannibalisation_slot, regime_slot, schedule, sortie_slot
from rmtools.tiger.kernel.blame import abort, review_blame, set_blamed, watch_limits
from rmtools.tiger.kernel.cannibalisation import cannibalise
from rmtools.tiger.kernel.clocks import span_index, stretch, stretch_at
from rmtools.tiger.kernel.pipeline import attend, move_carcass, start_fitting
from rmtools.tiger.kernel.sorties import count_lost_sorties, review_grounding
from rmtools.tiger.kernel.state import (
    FAILED,
    FITTING,
    FLEET_ROW,
    NONE,
    SQUARES_ROW,
    THIS_MISSION,
    UP,
    WAITING,
    Halt,
    Happening,
    World,
)
from rmtools.tiger.kernel.wear import OUT, book_failure, switch_units

_FIRST_INSTANT = 1e-300
"""A look-up at time 0 itself would find the phase that has just ended."""


@kernel
def fly_missions(arrays: World, seed: int, first: int) -> None:
    """Fill the world's tallies, with one mission for each outcome, unless the fleet's `halt` is set."""
    world = by_reference(arrays)
    fleet = world.fleet[0]
    for mission in range(len(world.tallies.outcomes)):
        fleet.mission = mission
        start_streams(world.streams, seed, first + mission)
        match_streams(world.streams, world.stream_keys)
        _begin(world)
        _fly(world)
        if fleet.halt:
            return
        _close(world)


@compiled
def _begin(world: World) -> None:
    fleet, diagrams = world.fleet[0], world.diagrams
    fleet.aircraft_up, fleet.aborted, fleet.flown_counted = len(world.aircraft), False, 0.0
    fleet.blamed, fleet.blame_share = 0, 0.0
    fleet.first_phase = span_index(world.clocks, fleet.phase_clock, _FIRST_INSTANT)
    open_pipeline(fleet)
    clear(world.calendar)
    open_benches(world.benches)
    for number in range(len(world.kinds)):
        open_shelf(world.kinds[number])
        world.kinds[number].overdue = 0
    for number in range(len(world.aircraft)):
        aircraft = world.aircraft[number]
        aircraft.grounded, aircraft.pace, aircraft.fitting_clock = False, 1.0, aircraft.deck_clock
    for number in range(len(world.positions)):
        position = world.positions[number]
        position.status, position.since, position.pace, position.ageing_from = UP, 0.0, 1.0, 0.0
        position.blamed = position.doomed = position.robbed = position.second_hand = False
        position.life = draw(world.laws, world.kinds[position.kind].life_law, world.streams, number)
        book_failure(world, number)
    for number in range(len(world.aircraft)):
        aircraft = world.aircraft[number]
        aircraft.down_hours, aircraft.failures, aircraft.holes = 0.0, 0, 0
        for node in range(diagrams.slack.shape[1]):
            diagrams.slack[number, node] = diagrams.structure.full_slack[node]
        for seat in range(len(world.switching.seats)):
            world.switching.seat_states[number, seat] = OUT
        _enter_regime(world, number, span_index(world.clocks, aircraft.regime_clock, _FIRST_INSTANT))
        if len(world.switching.switches):
            switch_units(world, number, 0.0)


@compiled
def _fly(world: World) -> None:
    fleet = world.fleet[0]
    for _ in range(EVENTS_PER_RUN):
        now = next_time(world.calendar)
        if now == math.inf or fleet.halt:
            return
        share_out_downtime(world, now)
        _handle(world, next_slot(world.calendar), now)
    fleet.halt = Halt.TOO_MANY_EVENTS.value


@inlined
def _handle(world: World, slot: int, now: float) -> None:
    fleet, supplied = world.fleet[0], NONE
    if slot >= fleet.first_slot:
        supplied = move_carcass(world, slot - fleet.first_slot, now)
    elif slot == cannibalisation_slot(world):
        supplied = cannibalise(world, now)
    elif slot >= abort_slot(world, 0):
        schedule(world, slot, math.inf)
        if not fleet.aborted:
            abort(world, slot - abort_slot(world, 0), now)
    elif slot >= sortie_slot(world, 0):
        review_grounding(world, slot - sortie_slot(world, 0), now, True)
    else:
        supplied = _change_aircraft(world, slot, now)
    if supplied != NONE:
        start_fitting(world, supplied, now)
    if fleet.cannibalises and (supplied != NONE or slot < abort_slot(world, 0)):
        schedule(world, cannibalisation_slot(world), now)


@inlined
def _change_aircraft(world: World, slot: int, now: float) -> int:
    """Handle a position's event or a change of rules. Return any position that has just got a spare."""
    is_position = slot < len(world.positions)
    if is_position:
        number, unsettled = world.positions[slot].aircraft, _fail_or_restore(world, slot, now)
    else:
        number, unsettled = slot - regime_slot(world, 0), 0
        _enter_regime(world, number, world.aircraft[number].regime_span + 1)
    aircraft = world.aircraft[number]
    is_down = world.diagrams.slack[number, world.phase_types[aircraft.phase_type].root] < 0
    if is_down or aircraft.down:
        review_blame(world, number, unsettled)
    if is_down and not aircraft.down:
        aircraft_goes_down(world, number, now)
    elif aircraft.down and not is_down:
        count_lost_sorties(world, number, now)
        aircraft_comes_up(world, number, now)
    if not world.fleet[0].ages_when_down:
        review_grounding(world, number, now, False)
    if len(world.limits) and not world.fleet[0].aborted:
        watch_limits(world, number, now)
    if len(world.switching.switches):
        switch_units(world, number, now)
    return attend(world, slot, now) if is_position and world.positions[slot].status == FAILED else NONE


@inlined
def _fail_or_restore(world: World, number: int, now: float) -> int:
    """Flip a position, and return the first place in the failed list whose blame may have changed."""
    position, diagrams = world.positions[number], world.diagrams
    settled = world.aircraft[position.aircraft].failures
    if position.status == FAILED:
        return settled
    if position.status == UP:
        _fail(world, number, now)
    else:
        _restore(world, number, now)
    state = State(diagrams.slack[position.aircraft], diagrams.stack)
    return 0 if flip(diagrams.structure, state, position.node) > 1 else settled


@inlined
def _fail(world: World, number: int, now: float) -> None:
    position = world.positions[number]
    aircraft = world.aircraft[position.aircraft]
    note(world, now, Happening.PART_DOWN.value, number)
    set_status(world, number, WAITING if position.robbed else FAILED, now)
    if position.robbed:
        schedule(world, number, math.inf)
    else:
        world.tallies.positions[number].failures += 1
        outcome(world).failures += 1
    position.doomed = position.robbed = False
    position.failed_index = aircraft.failures
    world.diagrams.failed[position.aircraft, position.failed_index] = number
    aircraft.failures += 1


@inlined
def _restore(world: World, number: int, now: float) -> None:
    position, failed = world.positions[number], world.diagrams.failed
    aircraft = world.aircraft[position.aircraft]
    note(world, now, Happening.PART_UP.value, number)
    set_blamed(world, number, False)
    set_status(world, number, UP, now)
    aircraft.failures -= 1
    last = failed[position.aircraft, aircraft.failures]
    failed[position.aircraft, position.failed_index] = last
    world.positions[last].failed_index = position.failed_index
    if not position.second_hand:
        position.life = draw(world.laws, world.kinds[position.kind].life_law, world.streams, number)
    position.second_hand, position.ageing_from = False, now
    if world.fleet[0].late_ageing:
        _, end, phase_type = stretch_at(world.clocks, aircraft.phase_clock, now)
        if world.phase_types[phase_type].is_flight:
            position.ageing_from = end
    book_failure(world, number)


@inlined
def _enter_regime(world: World, number: int, span: int) -> None:
    aircraft = world.aircraft[number]
    aircraft.regime_span = span
    _, end, aircraft.phase_type = stretch(world.clocks, aircraft.regime_clock, span)
    for limit in range(len(world.limits)):
        world.limit_since[number, limit] = math.inf
    schedule(world, regime_slot(world, number), end)


@compiled
def _close(world: World) -> None:
    """End every state that is still open, and count the units."""
    fleet, mission, tallies = world.fleet[0], outcome(world), world.tallies
    end = fleet.hours
    share_out_downtime(world, end)
    if fleet.down:
        mission.down_at_end, mission.last_outage = 1.0, end - fleet.down_since
    for number in range(len(world.aircraft)):
        aircraft = world.aircraft[number]
        for index in range(aircraft.failures):
            failed = world.diagrams.failed[number, index]
            if world.positions[failed].status == WAITING:
                tallies.kinds[world.positions[failed].kind].units_gained -= 1
            set_status(world, failed, FITTING, end)
        if aircraft.down:
            count_lost_sorties(world, number, end)
            aircraft_comes_up(world, number, end)
        mission.aircraft_down += aircraft.down_hours
        tallies.aircraft[number].down += aircraft.down_hours
        tallies.aircraft[number].down_squares += aircraft.down_hours**2
    if not fleet.aborted:
        mission.life, mission.ready = end, end - mission.down
    for number in range(len(world.kinds)):
        kind, totals = world.kinds[number], tallies.kinds[number]
        tally_shelf(kind, totals, end)
        totals.units_gained += kind.on_hand - kind.stock + kind.overdue
    for day in range(tallies.days.shape[1]):
        hours = tallies.days[THIS_MISSION, day]
        tallies.days[FLEET_ROW, day] += hours
        tallies.days[SQUARES_ROW, day] += hours * hours
        tallies.days[THIS_MISSION, day] = 0.0
