"""The measures that a system and a chain have in common, and the account of those that are missing."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from rmtools.files.errors import InputError
from rmtools.gemjr.advice import Advice
from rmtools.markov.effort import TOO_MANY_STATES, Effort, TooLargeError
from rmtools.markov.probability import Chance
from rmtools.report.wording import Wording
from rmtools.stochastic.estimates import Measure

Answer = TypeVar("Answer")

RELIABILITY = "reliability", "unreliability"
AVAILABILITY = "availability", "unavailability"
MEAN_AVAILABILITY = "mean_availability", "mean_unavailability"
STEADY_AVAILABILITY = "steady_availability", "steady_unavailability"
STEADY_OUTAGES = "steady_failure_frequency", "steady_mean_up_time", "steady_mean_down_time"
_WIDE = 1e-3
"""A bound of more than this share of the answer is also given as `low` and `high`."""
_WIDEST = 0.5
"""A probability that is known less closely than this is not given."""

WORDING = Wording(
    headlines=(
        *("production_availability", "reliability", "mean_availability", "cost", "reward"),
        *("steady_production_availability", "steady_availability", "steady_cost_rate", "steady_reward_rate"),
        *("mttf", "steady_mean_down_time"),
    ),
    labels={
        "availability": "availability at the end",
        "unavailability": "unavailability at the end",
        "mttf": "MTTF",
        "SIL": "SIL band",
        "steady_availability": "long-run availability",
        "steady_unavailability": "long-run unavailability",
        "steady_failure_frequency": "long-run failure frequency",
        "steady_mean_up_time": "long-run mean up time",
        "steady_mean_down_time": "long-run mean down time",
        "steady_production_availability": "long-run production availability",
        "steady_cost_rate": "long-run cost rate",
        "steady_reward_rate": "long-run reward rate",
    },
    columns={
        "phases.availability": "availability at the end",
        "pfd_shares.common_cause": "from common cause",
        "pfd_shares.common_cause_share": "common-cause share",
        "birnbaum": "Birnbaum",
        "fussell_vesely": "Fussell-Vesely",
        "steady_probability": "long-run probability",
    },
    whole={"SIL"},
    times={"mttf", "steady_mean_up_time", "steady_mean_down_time", "end"},
    rates={"steady_failure_frequency", "cost_rate", "steady_cost_rate", "reward_rate", "steady_reward_rate"},
)


def mission_measures(reliability: Chance, availability: Chance, area: Chance) -> dict[str, Measure]:
    """Return a mission's measures, from the chances at each leg's end and the time up and down in each."""
    whole = mean_of(Chance(*np.sum(area, axis=1, keepdims=True)), availability.take(slice(-1, None)))
    pairs = (RELIABILITY, reliability), (AVAILABILITY, availability), (MEAN_AVAILABILITY, whole)
    return {
        name: side.measure()
        for names, chance in pairs
        for name, side in zip(names, (chance, chance.opposite()), strict=True)
    }


def mean_of(area: Chance, ends: Chance) -> Chance:
    """Return the share of each leg that is spent up. For one of no length, the chance at that instant."""
    lengths, mean = area.up + area.down, Chance(*np.array(ends))
    up, down, error = area.take(lengths != 0)
    mean.put(lengths != 0, Chance(up / (up + down), down / (up + down), error / (up + down)))
    return mean


class Gaps:
    """The answers that a run could not give, each with its reason. The others do not wait for them."""

    def __init__(self, advice: Advice | None = None) -> None:
        """A chain has no `advice`, since sim3 cannot take it."""
        self.advice = advice
        self.errors: dict[str, TooLargeError] = {}

    def attempt(self, names: Sequence[str], solve: Callable[[], Answer], otherwise: Answer) -> Answer:
        """Return an answer, or note that it is out of reach."""
        try:
            return solve()
        except TooLargeError as error:
            self.errors = dict.fromkeys(names, error) | self.errors
            return otherwise

    def measures(self, names: Sequence[str], solve: Callable[[], dict[str, Measure]]) -> dict[str, Measure]:
        """Return some measures, or NaN under these names."""
        return self.attempt(names, solve, dict.fromkeys(names, Measure(math.nan)))

    def measure(self, name: str, solve: Callable[[], Measure]) -> dict[str, Measure]:
        """Return one measure under its name, or NaN."""
        return {name: self.attempt([name], solve, Measure(math.nan))}

    def reviewed(self, measures: dict[str, Measure]) -> dict[str, Measure]:
        """Return the measures with wide bounds stated as limits, and NaN where the bounds say nothing."""
        reviewed = {name: _with_limits(name, measure) for name, measure in measures.items()}
        for name, measure in reviewed.items():
            if math.isnan(measure.value):
                self.errors.setdefault(name, TooLargeError(TOO_MANY_STATES))
        return reviewed

    def warnings(self, measures: dict[str, Measure]) -> list[str]:
        """Return a line for each reason, which names the answers and the command that estimates them."""
        reasons: dict[str, list[str]] = {}
        for name in [*(name for name in measures if name in self.errors), *self.errors]:
            if name not in (names := reasons.setdefault(self.errors[name].reason, [])):
                names.append(name)
        return [
            f"{_listed(names)} {'are' if names[1:] else 'is'} not given, since {reason}"
            + (self.advice.estimation([name for name in names if name in measures]) if self.advice else "")
            for reason, names in reasons.items()
        ]


def _with_limits(name: str, measure: Measure) -> Measure:
    value, bound, is_chance = measure.value, measure.error_bound or 0.0, name.endswith("bility")
    most = 1.0 if is_chance else math.inf
    if bound <= _WIDE * min(value, most - value) + 1e-12 or value == math.inf:
        return measure
    low, high = max(value - bound, 0.0), min(value + bound, most)
    says_nothing = (
        high - low > _WIDEST if is_chance else not low and (name == "mttf" or value < _WIDE * bound)
    )
    if math.isnan(value) or says_nothing:
        return Measure(math.nan)
    # An answer at the end of its range, such as a reliability of 1, would say more than is known.
    if is_chance and min(value, 1 - value) < _WIDE * bound:
        value = (low + high) / 2
    return Measure(value, low, high, max(value - low, high - value))


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def shortfalls(measures: dict[str, Measure], effort: Effort) -> list[str]:
    """Return a line for each headline answer that a limit, or an awkward law, kept short of the tolerance."""
    names = (
        ("unreliability", "unavailability") if "unavailability" in measures else ("steady_unavailability",)
    )
    return [
        f"the error in {name} may be {measure.error_bound:.1e}, which is more than the tolerance asks"
        for name in names
        if (measure := measures.get(name))
        and (measure.error_bound or 0) > 100 * effort.tolerance * measure.value + 1e-18
    ]


def check_interval(interval: Sequence[float], length: float) -> tuple[float, float]:
    """Return the two times of `--interval`, or raise an error if they are not in order within the mission."""
    if len(interval) != 2 or not 0 <= interval[0] <= interval[1] <= length:
        found = " ".join(f"{time:g}" for time in interval)
        raise InputError.of(f"--interval: found {found}, expected two times in order, from 0 to {length:g}")
    return float(interval[0]), float(interval[1])
