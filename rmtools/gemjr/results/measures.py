"""What the results for a system and for a chain have in common."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rmtools.files.errors import InputError
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.probability import Chance
from rmtools.stochastic.estimates import Measure


def mission_measures(reliability: Chance, availability: Chance, area: Chance) -> dict[str, Measure]:
    """From the chances at the end of each leg, and the time up and down in each."""
    whole = mean_of(Chance(*np.sum(area, axis=1, keepdims=True)), availability.take(slice(-1, None)))
    return {
        "reliability": reliability.measure(),
        "unreliability": reliability.opposite().measure(),
        "availability": availability.measure(),
        "unavailability": availability.opposite().measure(),
        "mean_availability": whole.measure(),
        "mean_unavailability": whole.opposite().measure(),
    }


def mean_of(area: Chance, ends: Chance) -> Chance:
    """The share of each leg that is spent up. For one of no length, the chance at that instant."""
    lengths, mean = area.up + area.down, Chance(*np.array(ends))
    up, down, error = area.take(lengths > 0)
    mean.put(lengths > 0, Chance.of(up, down, error / (up + down)))
    return mean


def side_answer(
    name: str, solve: Callable[[], dict[str, Measure]], warnings: list[str]
) -> dict[str, Measure]:
    """Measures that are not worth refusing the whole run for. `name` is the first."""
    try:
        return solve()
    except TooLargeError as error:
        warnings.append(f"{name} is not given, since it needs {error}")
        return {name: Measure(math.nan)}


def shortfalls(measures: dict[str, Measure], effort: Effort) -> list[str]:
    """A line for each headline answer that a limit, or an awkward law, kept well short of the tolerance."""
    return [
        f"the error in {name} may be {measure.error_bound:.1e}, which is more than the tolerance asks"
        for name in ("unreliability", "unavailability")
        if (measure := measures.get(name))
        and (measure.error_bound or 0) > 100 * effort.tolerance * measure.value + 1e-18
    ]


def check_interval(interval: Sequence[float], length: float) -> tuple[float, float]:
    if len(interval) != 2 or not 0 <= interval[0] <= interval[1] <= length:
        found = " ".join(f"{time:g}" for time in interval)
        raise InputError.of(f"--interval: found {found}, expected two times in order, from 0 to {length:g}")
    return float(interval[0]), float(interval[1])
