"""The importance function: roughly, the chance that the present failures lead to an outage.

It is worked out for each window from the BDD of the diagrams still to come. Units that will stay down for
the window are held down, and the others have their chances of failing within it. One pass back through the
BDD then gives what each further failure would make of it. Only the variance depends on any of this.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.state import NONE, Status, World
from rmtools.sim3.rare.state import FIRST_UNIT, Candidate, Dual, Splitting, Stage


@compiled
def assess(world: World, splitting: Splitting) -> None:
    """Lower the trial's density to what its state merits, and set the boost of each candidate."""
    trial, control, guide = splitting.trial[0], splitting.control[0], splitting.guide
    clock, units, slowest, importance = world.clock[0], len(world.units), NONE, 0.0
    for number in range(units if clock.failed_units else 0):
        slowest = max(slowest, _scale(world, splitting, number))
    if slowest == NONE and trial.threshold >= 1:
        trial.stage = Stage.ENDED
        return
    for place in range(len(splitting.candidates)):
        splitting.candidates[place].gain, splitting.candidates[place].ceiling = 0.0, 0.0
    for scale in range(len(guide.windows)):
        window = min(guide.windows[scale], clock.length - clock.now)
        worth = window * control.per_outage
        chance, slope = _weigh_window(world, splitting, scale, window)
        if scale <= slowest:
            importance = max(importance, _score(chance, slope, worth))
        for place in range(len(splitting.candidates)):
            lasts = guide.scales[place].slowest if place < units else guide.causes[place - units].slowest
            if lasts >= scale:
                _offer(splitting.candidates[place], chance, slope, worth)
    trial.density = min(trial.density, 1 + control.gain * importance)
    if trial.density <= trial.threshold:
        trial.stage = Stage.ENDED
    for place in range(len(splitting.candidates)):
        candidate = splitting.candidates[place]
        density = min(trial.density + control.gain * candidate.gain, 1 + control.gain * candidate.ceiling)
        splitting.boosts[place] = max(density / trial.density, 1.0)


@inlined
def _scale(world: World, splitting: Splitting, number: int) -> int:
    """Return the longest window for which a unit will stay down, or NONE if it works."""
    unit, scales = world.units[number], splitting.guide.scales[number]
    if unit.status == Status.WORKING:
        return NONE
    if unit.status == Status.HIDDEN and unit.due < math.inf:
        return scales.by_test
    return scales.slowest if unit.status <= Status.HIDDEN else scales.at_once


@inlined
def _score(chance: float, slope: float, worth: float) -> float:
    """Return the importance for the unreliability, plus that for the downtime of a lasting outage."""
    return min(chance + slope, 1.0) + min(chance, 1.0) * worth


@inlined
def _offer(candidate: Candidate, chance: float, slope: float, worth: float) -> None:
    after = candidate.after
    rise = after.chance - chance
    candidate.gain = max(candidate.gain, rise * (1 + worth) + max(after.slope - slope, 0.0))
    candidate.ceiling = max(candidate.ceiling, _score(after.chance, after.slope, worth))


@inlined
def _weigh_window(world: World, splitting: Splitting, scale: int, window: float) -> tuple[float, float]:
    """Return the chance of an outage within a window, and set that after each candidate's failure."""
    units, clock, chance, slope = len(world.units), world.clock[0], 0.0, 0.0
    for number in range(units):
        splitting.candidates[number].after.chance, splitting.candidates[number].after.slope = 0.0, 0.0
    # The first pass has no common cause strike, and each later one adds the case that one does.
    for cause in range(NONE, clock.causes):
        _set_units(world, splitting, scale, window)
        weight = 1.0
        if cause != NONE:
            weight, struck = min(splitting.guide.causes[cause].rate * window, 1.0), world.causes[cause].units
            for link in range(struck.start, struck.stop):
                _set(splitting.values[FIRST_UNIT + world.lists[link]], 1.0, 0.0)
        down, rising = _differentiate(splitting, clock.leg)
        chance, slope = chance + weight * down, slope + weight * rising
        if cause != NONE:
            _set(splitting.candidates[units + cause].after, down, rising)
        for number in range(units):
            own, effect = splitting.values[FIRST_UNIT + number], splitting.adjoints[FIRST_UNIT + number]
            after, up = splitting.candidates[number].after, 1 - own.chance
            after.chance += weight * (down + up * effect.chance)
            after.slope += weight * max(rising + up * effect.slope - own.slope * effect.chance, 0.0)
    return chance, slope


@inlined
def _set(dual: Dual, chance: float, slope: float) -> None:
    dual.chance, dual.slope = chance, slope


@inlined
def _set_units(world: World, splitting: Splitting, scale: int, window: float) -> None:
    guide, trial, units = splitting.guide, splitting.trial[0], len(world.units)
    undecided = guide.doubtful[trial.cursor] if trial.stage == Stage.AT_TIME_ZERO else units
    for number in range(units):
        scales, risk = guide.scales[number], guide.risks[scale * units + number]
        if _scale(world, splitting, number) >= scale:
            _set(splitting.values[FIRST_UNIT + number], 1.0, 0.0)
            continue
        odds = min(risk.lasting_rate * window, risk.lasting_most) + risk.passing_chance + scales.start_failure
        odds += scales.failure_probability * (number >= undecided)
        _set(
            splitting.values[FIRST_UNIT + number], odds / (1 + odds), risk.passing_rate * window / (1 + odds)
        )


@inlined
def _differentiate(splitting: Splitting, leg: int) -> tuple[float, float]:
    """Return the sum of the diagrams still to come, and leave its derivatives in the units' adjoints."""
    tests, roots, values, adjoints = (
        splitting.guide.tests,
        splitting.guide.roots,
        splitting.values,
        splitting.adjoints,
    )
    first, chance, slope = len(values) - len(tests), 0.0, 0.0
    for place in range(len(tests)):
        test = tests[place]
        own, up, down = values[test.source], values[test.if_up], values[test.if_down]
        gap = down.chance - up.chance
        rising = up.slope + own.chance * (down.slope - up.slope) + own.slope * gap
        _set(values[first + place], up.chance + own.chance * gap, rising)
    for node in range(len(adjoints)):
        _set(adjoints[node], 0.0, 0.0)
    for place in range(len(roots)):
        if roots[place].last_leg >= leg:
            root = roots[place].node
            adjoints[root].chance += 1
            chance, slope = chance + values[root].chance, slope + values[root].slope
    for place in range(len(tests) - 1, -1, -1):
        test, reach = tests[place], adjoints[first + place]
        own, up, down = values[test.source], values[test.if_up], values[test.if_down]
        _add_product(adjoints[test.if_up], reach, 1 - own.chance, -own.slope)
        _add_product(adjoints[test.if_down], reach, own.chance, own.slope)
        _add_product(adjoints[test.source], reach, down.chance - up.chance, down.slope - up.slope)
    return chance, slope


@inlined
def _add_product(total: Dual, factor: Dual, chance: float, slope: float) -> None:
    total.chance += factor.chance * chance
    total.slope += factor.chance * slope + factor.slope * chance
