"""RESTART with forced failures, over sim3's own rules.

A trial runs as any mission does. Where a failure would raise the density by a factor b, retrials branch off
at b - 1 times its hazard, each with that failure forced, and each runs until the density falls below its
threshold. So the expected number of trials in a state is its probability times its density, whatever the
importance function is.
"""

import math

from rmtools.jit.by_reference import by_reference
from rmtools.jit.compiler import compiled, inlined, kernel
from rmtools.sim3.kernel.events import answer_call, handle, is_failure, next_call
from rmtools.sim3.kernel.hazards import log_survival
from rmtools.sim3.kernel.lives import ageing_speed, exposure, plan_common_cause, plan_shock
from rmtools.sim3.kernel.loop import end_leg, next_event_time, start_leg, start_mission, take_event
from rmtools.sim3.kernel.state import NONE, PhaseSpec, Status, World
from rmtools.sim3.kernel.timers import catch_up
from rmtools.sim3.rare.importance import assess
from rmtools.sim3.rare.state import Splitting, Stage
from rmtools.sim3.rare.stretching import retrial_weight, stretch_repair
from rmtools.stochastic.arrays import Integers
from rmtools.stochastic.laws import Family
from rmtools.stochastic.streams import start_streams, uniform

RETRIAL_BITS = 32
"""A trial's streams are those of the run whose high bits are its mission's number and low bits its own."""
_NOT_FORCED = -1.0
_BISECTIONS = 36


@kernel
def split_missions(tables: World, extras: Splitting, seed: int, first_run: int, count: int) -> None:
    """Fly so many missions with their retrials, and add their scores to the sums."""
    world, splitting = by_reference(tables), by_reference(extras)
    control, trial = splitting.control[0], splitting.trial[0]
    for run in range(first_run, first_run + count):
        _copy(splitting.saved[0], splitting.memory)
        start_streams(splitting.streams, seed, run << RETRIAL_BITS)
        start_streams(world.streams, seed, (run << RETRIAL_BITS) + 1)
        start_mission(world)
        trial.density, control.abort, control.downtime = 1.0, 0.0, 0.0
        # Where only a long outage aborts, the trials with long repairs are the ones to keep.
        trial.weight, trial.least_weight = 1.0, 0.0 if splitting.guide.allows_downtime else 1.0
        trial.stage = Stage.AT_TIME_ZERO if len(splitting.guide.doubtful) else Stage.STARTING_LEG
        if trial.stage == Stage.AT_TIME_ZERO:
            assess(world, splitting)
        _follow(world, splitting, seed, (run << RETRIAL_BITS) + 1)
        if control.is_too_deep or control.is_too_long:
            return
        control.aborts += control.abort
        control.abort_squares += control.abort * control.abort
        control.downtimes += control.downtime
        control.downtime_squares += control.downtime * control.downtime


@inlined
def _copy(source: Integers, target: Integers) -> None:
    for place in range(len(target)):
        target[place] = source[place]


@inlined
def _follow(world: World, splitting: Splitting, seed: int, number: int) -> None:
    """Run a mission's trials depth first. The retrials of a step are a Poisson process along its mass."""
    control, trial, depth = splitting.control[0], splitting.trial[0], 0
    for _ in range(control.most_steps):
        if trial.stage != Stage.ENDED:
            _weigh(world, splitting)
            position = -math.log(uniform(splitting.streams, 0)) if trial.mass > 0 else math.inf
            if position < trial.mass:
                depth += 1
                if depth == len(splitting.saved):
                    control.is_too_deep = True
                    return
                _copy(splitting.memory, splitting.saved[depth])
        elif depth:
            _copy(splitting.saved[depth], splitting.memory)
            position = splitting.positions[depth] - math.log(uniform(splitting.streams, 0))
            depth -= position >= trial.mass
        else:
            return
        if position < trial.mass:
            splitting.positions[depth] = position
            number += 1
            start_streams(world.streams, seed, number)
        control.main_steps += depth == 0
        control.retrial_steps += depth > 0
        _step(world, splitting, position if position < trial.mass else _NOT_FORCED)
    control.is_too_long = True


@inlined
def _weigh(world: World, splitting: Splitting) -> None:
    """Set the expected number of retrials that the trial's next step starts."""
    trial, clock = splitting.trial[0], world.clock[0]
    trial.mass, share = 0.0, trial.weight / retrial_weight(trial)
    if trial.stage == Stage.RUNNING:
        trial.horizon = max(min(next_event_time(world), world.legs[clock.leg].end), clock.now)
        for candidate in range(len(splitting.boosts)):
            if splitting.boosts[candidate] > 1:
                trial.mass += (
                    share * (splitting.boosts[candidate] - 1) * _hazard(world, candidate, trial.horizon)
                )
            splitting.masses[candidate] = trial.mass
    elif trial.stage != Stage.STARTING_LEG:
        unit, chance = _on_demand(world, splitting)
        trial.mass = share * (splitting.boosts[unit] - 1) * chance


@inlined
def _on_demand(world: World, splitting: Splitting) -> tuple[int, float]:
    """Return the unit whose state at time 0, or whose start, is now decided, and its chance of failing."""
    trial = splitting.trial[0]
    if trial.stage == Stage.AT_TIME_ZERO:
        unit = splitting.guide.doubtful[trial.cursor]
        return unit, splitting.guide.scales[unit].failure_probability
    seat = world.seats[trial.cursor]
    link = seat.units.start
    while link < seat.units.stop - 1 and world.units[world.lists[link]].status != Status.WORKING:
        link += 1
    return world.lists[link], 1 - world.groups[seat.group].start


@inlined
def _family(world: World, candidate: int) -> int:
    if candidate >= len(world.units):
        return Family.EXPONENTIAL.value
    return int(world.laws[exposure(world, candidate).life_law, 0])


@inlined
def _has_hazard(world: World, candidate: int) -> bool:
    """Return whether a candidate's failures can be forced. Those of a law with no density cannot."""
    return _family(world, candidate) not in (Family.FIXED.value, Family.EMPIRICAL.value)


@inlined
def _hazard(world: World, candidate: int, time: float) -> float:
    """Return a candidate's cumulative hazard from now to a later time."""
    clock = world.clock[0]
    if candidate >= len(world.units):
        return world.causes[clock.regime * clock.causes + candidate - len(world.units)].rate * (
            time - clock.now
        )
    law, wear = exposure(world, candidate).life_law, ageing_speed(world, candidate) * (time - clock.now)
    if world.laws[law, 0] == Family.EXPONENTIAL.value:
        return float(wear / world.laws[law, 1])
    return _ageing_hazard(world, candidate, law, wear) if wear > 0 and _has_hazard(world, candidate) else 0.0


@compiled
def _ageing_hazard(world: World, number: int, law: int, wear: float) -> float:
    unit = world.units[number]
    catch_up(unit, world.clock[0])
    hazard = log_survival(world.laws, law, unit.done) - log_survival(world.laws, law, unit.done + wear)
    # Only rounding can take a working unit to the end of its law's range.
    return min(hazard, 40.0) if hazard > 0 else 0.0


@compiled
def _force(world: World, splitting: Splitting, position: float, step: PhaseSpec) -> int:
    """Move the clock to the failure that lies at a position in the mass, and return its candidate."""
    clock, masses = world.clock[0], splitting.masses
    candidate = 0
    while masses[candidate] <= position:
        candidate += 1
    before = masses[candidate - 1] if candidate else 0.0
    low, high = clock.now, splitting.trial[0].horizon
    share = (position - before) / (masses[candidate] - before)
    if _family(world, candidate) == Family.EXPONENTIAL.value:
        high = low + (high - low) * share
    else:
        hazard = share * _hazard(world, candidate, high)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if _hazard(world, candidate, middle) < hazard else (low, middle)
    clock.now = high
    # What has no memory is drawn again, so that the retrials differ the more.
    plan_shock(world, step.shock_rate)
    for cause in range(clock.causes):
        plan_common_cause(world, cause)
    return candidate


@inlined
def _step(world: World, splitting: Splitting, position: float) -> None:
    """Take the trial's next step, or with a position in its mass make it a retrial. Score what follows."""
    trial, clock, control = splitting.trial[0], world.clock[0], splitting.control[0]
    leg, stage, is_forced = world.legs[clock.leg], trial.stage, position != _NOT_FORCED
    step, had_aborted = world.steps[leg.step], clock.aborted_at < math.inf
    slot, candidate = NONE, NONE
    if stage == Stage.RUNNING:
        if not is_forced and clock.down:
            control.downtime += (trial.horizon - clock.now) * clock.per_length * trial.weight / trial.density
        if not is_forced and next_event_time(world) > leg.end:
            end_leg(world, leg, step)
            clock.leg += 1
            trial.stage = Stage.STARTING_LEG if clock.leg < len(world.legs) else Stage.ENDED
            if trial.stage == Stage.ENDED and clock.down and not clock.per_length:
                control.downtime += trial.weight / trial.density
            return
        slot, candidate = _next_event(world, splitting, position, step)
        if slot == NONE:
            return
    elif stage != Stage.STARTING_LEG:
        unit, chance = _on_demand(world, splitting)
        candidate = unit if is_forced or uniform(splitting.streams, 0) < chance else NONE
        slot = candidate if stage == Stage.AT_TIME_ZERO else NONE
    if candidate != NONE:
        _rise(splitting, splitting.boosts[candidate], is_forced)
    _carry_out(world, splitting, slot, candidate != NONE, step)
    if clock.aborted_at < math.inf and not had_aborted:
        control.abort += trial.weight / trial.density
        control.hits += 1
    if clock.stopped:
        trial.stage = Stage.ENDED
    elif candidate != NONE or stage in (Stage.RUNNING.value, Stage.STARTING_LEG.value):
        assess(world, splitting)
    if is_forced and candidate < len(world.units) and trial.stage != Stage.ENDED:
        stretch_repair(world, splitting, candidate)


@inlined
def _rise(splitting: Splitting, boost: float, is_forced: bool) -> None:
    """Raise the density for a failure. A retrial's threshold is uniform over the rise."""
    trial = splitting.trial[0]
    if is_forced:
        trial.threshold = trial.density * (1 + (boost - 1) * uniform(splitting.streams, 0))
        trial.weight = retrial_weight(trial)
    trial.density *= boost


@inlined
def _next_event(world: World, splitting: Splitting, position: float, step: PhaseSpec) -> tuple[int, int]:
    """Move the clock to the next or the forced event. Return its slot, and its candidate if it has one."""
    first_cause, units = world.clock[0].layout.cause_slots, len(world.units)
    if position != _NOT_FORCED:
        candidate = _force(world, splitting, position, step)
        return candidate if candidate < units else first_cause + candidate - units, candidate
    slot = take_event(world, step.shock_rate)
    if first_cause <= slot < first_cause + world.clock[0].causes:
        return slot, units + slot - first_cause
    return slot, slot if slot != NONE and is_failure(world, slot) and _has_hazard(world, slot) else NONE


@inlined
def _carry_out(world: World, splitting: Splitting, slot: int, fails: bool, step: PhaseSpec) -> None:
    """Apply sim3's rule for a step, and set the stage that follows."""
    trial = splitting.trial[0]
    if slot != NONE:
        handle(world, slot)
    if trial.stage == Stage.AT_TIME_ZERO:
        trial.cursor += 1
        trial.stage = (
            Stage.STARTING_LEG if trial.cursor == len(splitting.guide.doubtful) else Stage.AT_TIME_ZERO
        )
    elif trial.stage == Stage.STARTING_LEG:
        start_leg(world, step)
        trial.stage = Stage.RUNNING
    else:
        if trial.stage == Stage.CALLING_SPARE:
            answer_call(world, trial.cursor, not fails)
        trial.cursor = next_call(world)
        trial.stage = Stage.RUNNING if trial.cursor == NONE else Stage.CALLING_SPARE
