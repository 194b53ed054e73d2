"""One run's calculations, in order: distribution, flow, ranking, and any simulations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from rmtools.files.errors import InputError
from rmtools.rtdm.aircraft import Part, parts_of
from rmtools.rtdm.distribution import Adjusted, Distribution, Parallel, SingleFailure
from rmtools.rtdm.flow import Flow
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schedule import Schedule, step_times
from rmtools.rtdm.schema import MOST_ROWS
from rmtools.rtdm.serial import Serial
from rmtools.rtdm.simulation.comparison import Comparison, Observed, compare, observe
from rmtools.rtdm.translation import Gain, Translation
from rmtools.stochastic.arrays import Floats
from rmtools.stochastic.estimates import TAIL
from rmtools.stochastic.execution import Execution

if TYPE_CHECKING:
    from rmtools.rtdm.simulation.fleet import FleetCheck

QUANTILE_LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_USUAL_LAST_LEVEL = 0.9999
_USUAL_MOST_ROWS = 1000


@dataclass(frozen=True)
class Distributions:
    """The repair-time distributions of one model."""

    single_failure: Distribution
    exact: Distribution
    adjusted: Distribution | None
    """Made only where version 2's page shows it or the flow takes it."""
    reported: Distribution
    """The source of the density, the moments and the quantiles."""
    flown: Distribution
    """What the flow model takes."""


@dataclass(frozen=True)
class Simulation:
    """Version 1's sample of failed aircraft, and what follows from it."""

    counts: Floats
    """The aircraft that landed with 0, 1, ... and 6 or more failures."""
    single: Observed
    multiple: Observed
    comparison: Comparison
    flow: Flow
    seed: int | None
    """None for the original's streams."""


@dataclass(frozen=True)
class Analysis:
    """Everything that one run worked out."""

    model: RepairTime
    distributions: Distributions
    times: Floats
    """The rows of the distribution's table."""
    flow: Flow
    ranking: list[Gain]
    simulation: Simulation | None
    fleet: "FleetCheck | None"

    @property
    def parts(self) -> Sequence[Part]:
        """The subsystems, and then any battle damage."""
        return self.distributions.reported.parts

    @property
    def _failure_rate(self) -> float:
        return math.fsum(part.rate for part in self.parts[: len(self.model.subsystems)])

    @property
    def reliability(self) -> float:
        """The chance of a sortie with no failure, whatever its battle damage."""
        return math.exp(-self._failure_rate)

    @property
    def msbf(self) -> float:
        """The aircraft's mean sorties between failures."""
        return 1 / self._failure_rate

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and the variance of the repair time."""
        return self.distributions.reported.moments()

    @cached_property
    def quantiles(self) -> dict[float, float]:
        """The repair time at each level."""
        return dict(zip(QUANTILE_LEVELS, self.distributions.reported.quantiles(QUANTILE_LEVELS), strict=True))

    @cached_property
    def pdf(self) -> Floats:
        """The density at the table's times."""
        return self.distributions.reported.pdf(self.times)

    @cached_property
    def cdf(self) -> Floats:
        """The CDF at the table's times."""
        return self.distributions.reported.cdf(self.times)

    @property
    def printed_steps(self) -> slice:
        """The steps that the tables of states show."""
        return slice(self.model.print_steps - 1, None, self.model.print_steps)


def analyse(model: RepairTime, execution: Execution) -> Analysis:
    """Work out the distribution, the flow, the ranking and any simulations."""
    distributions = distributions_of(model)
    rows = _rows(model, distributions.exact)
    translation = Translation(Schedule(model, rows), distributions.flown)
    flow = translation.flow()
    return Analysis(
        model,
        distributions,
        step_times(model.step, np.arange(1.0, rows + 1)),
        flow,
        translation.ranking(model.improvement, execution)
        if model.improvement and translation.can_rank
        else [],
        _simulate(distributions, translation, execution) if model.samples_failures else None,
        _check_flow(distributions, flow, execution) if model.fleet_runs else None,
    )


def distributions_of(model: RepairTime) -> Distributions:
    """Return the distributions that the model's rules call for."""
    parts = parts_of(model)
    exact = Serial(parts) if model.repairs == "serial" else Parallel(parts)
    if model.method == "exact":
        return Distributions(SingleFailure(parts), exact, None, exact, exact)
    # Only the mixture has a meaning for shares that do not sum to 1.
    single = SingleFailure(parts_of(model, as_given=model.has_fault("unscaled_probabilities")))
    adjusted = Adjusted(single.parts, as_programmed=model.has_fault("adjustment_formula"))
    if model.method == "single-failure":
        return Distributions(single, exact, adjusted if model.program_version == 2 else None, single, single)
    if (msbf := 1 / single.failures.rate) < Adjusted.LEAST_MSBF:
        message = (
            f"the aircraft's MSBF is {msbf:.3g}, and below {Adjusted.LEAST_MSBF} version 2's adjusted CDF"
        )
        raise InputError.of(f"{message} is negative; use the exact distribution (--rules corrected)")
    return Distributions(single, exact, adjusted, single, adjusted)


def _rows(model: RepairTime, exact: Distribution) -> int:
    if model.longest_repair:
        return model.steps(model.longest_repair)
    (longest,) = exact.quantiles([_USUAL_LAST_LEVEL])
    # A long tail is followed only as far as it can matter to the flow, or to a reader.
    most = min(max(model.steps(model.operations.horizon) + 1, _USUAL_MOST_ROWS), MOST_ROWS)
    return max(min(math.ceil(longest / model.step - 1e-6), most), 1)


# The next two import their modules late, so that a run without a simulation does not wait for numba.
def _simulate(distributions: Distributions, translation: Translation, execution: Execution) -> Simulation:
    from rmtools.rtdm.kernel.failures import design_of, normal_quantile
    from rmtools.rtdm.simulation.sampling import sample_failed_aircraft, uses_original_streams

    model = translation.schedule.model
    design = design_of(model, distributions.reported.parts)
    sample = sample_failed_aircraft(model, design, execution)
    score = normal_quantile(1 - TAIL, design.tail_coefficient)
    single, multiple = (
        observe(times, score, as_if_normal=model.has_fault("variance_limits"))
        for times in (sample.single, sample.multiple)
    )
    return Simulation(
        sample.counts,
        single,
        multiple,
        compare(multiple, distributions.reported, score),
        translation.flow(multiple.cdf(translation.schedule.repair_bins.times)),
        None if uses_original_streams(model) else model.stream_seed,
    )


def _check_flow(distributions: Distributions, flow: Flow, execution: Execution) -> "FleetCheck":
    from rmtools.rtdm.kernel.failures import design_of
    from rmtools.rtdm.simulation.fleet import check_flow

    design = design_of(flow.schedule.model, distributions.exact.parts)
    return check_flow(flow, design, execution)
