"""Importance sampling of long repairs.

A repair that is a hundred times the mean may be too rare to draw and yet give most of the outages. So half
of the retrials draw the repair of their forced failure again, with the logarithm of its survival uniform,
and each carries the likelihood ratio of that mixture as its weight.
"""

import math

from rmtools.jit.compiler import compiled, inlined
from rmtools.sim3.kernel.hazards import life_beyond, log_survival
from rmtools.sim3.kernel.state import Status, World
from rmtools.sim3.kernel.timers import change_speed, schedule
from rmtools.sim3.rare.state import Splitting, Trial
from rmtools.stochastic.streams import uniform

_DEPTH = 12 * math.log(10)
"""The tail is covered down to a survival of 1e-12."""


@inlined
def retrial_weight(trial: Trial) -> float:
    """Return the weight of a trial's retrials. Where its own is less, it starts so many fewer of them."""
    return min(max(trial.weight, trial.least_weight), 1.0)


@compiled
def stretch_repair(world: World, splitting: Splitting, number: int) -> None:
    """Bias the repair or the logistic delay that a unit has just drawn, if its tail matters."""
    unit, scales, trial, now = (
        world.units[number],
        splitting.guide.scales[number],
        splitting.trial[0],
        world.clock[0].now,
    )
    if unit.status == Status.DELAYED and scales.stretches_delay:
        law, time = world.policies[unit.component].delay_law, 0.0
    elif unit.status >= Status.QUEUED and scales.stretches_repair:
        law, time = world.components[unit.component].repair_law, unit.due
    else:
        return
    share = uniform(splitting.streams, 0)
    is_stretched = uniform(splitting.streams, 0) < 0.5
    # The length of a delay is not kept, so it is always drawn again.
    if is_stretched or unit.status == Status.DELAYED:
        hazard = _DEPTH * share if is_stretched else -math.log(share)
        time = life_beyond(world.laws, law, 0.0, math.exp(-hazard))
    else:
        hazard = -log_survival(world.laws, law, time)
    trial.weight *= 2 / (1 + math.exp(hazard) / _DEPTH) if hazard < _DEPTH else 2.0
    window = splitting.guide.windows[scales.at_once]
    if time > window:
        trial.least_weight = min(trial.least_weight, window / time)
    if unit.status == Status.DELAYED:
        schedule(world, number, now + time)
    else:
        unit.due = time
        change_speed(world, number, unit.speed)
