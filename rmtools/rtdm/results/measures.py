"""The measures of a result."""

from dataclasses import replace

from rmtools.report.wording import Wording
from rmtools.rtdm.analysis import Analysis, Simulation
from rmtools.rtdm.distribution import largest_gap
from rmtools.rtdm.flow import Column
from rmtools.stochastic.estimates import Measure, proportion_estimate

_TIMES = {
    "mean_repair_time": "mean repair time",
    "median_repair_time": "median repair time",
    "repair_time_90": "90% are repaired within",
    "repair_time_95": "95% are repaired within",
    "simulated_mean_repair_time": "simulated mean repair time",
    "fleet_mean_repair_time": "fleet repair time with waits",
    "fleet_mean_wait": "fleet mean wait",
}
_WORDING = Wording(
    headlines=("availability", "sortie_rate", "mean_repair_time"),
    labels={
        **_TIMES,
        "sortie_rate": "sorties per aircraft per day",
        "fleet_sortie_rate": "fleet sorties per aircraft per day",
        "repair_rate": "repairs per aircraft per day",
        "single_failure_error": "largest error of the single-failure CDF",
        "repair_time_variance": "repair time variance (square hours)",
        "msbf": "mean sorties between failures",
    },
    columns={"sorties_from_msbf": "sorties from MSBF", "availability_from_msbf": "availability from MSBF"},
    times={*_TIMES, "mean_wait"},
    digits=4,
)


def make_wording(analysis: Analysis) -> Wording:
    """Return the words of a result. Where crews are simulated, the figures with their queues lead."""
    if analysis.fleet and analysis.model.crews:
        return replace(_WORDING, headlines=[f"fleet_{name}" for name in _WORDING.headlines])
    return _WORDING


def make_measures(analysis: Analysis) -> dict[str, Measure]:
    """Return the flow's and the distribution's measures, and then those of any simulation."""
    flow, distributions = analysis.flow, analysis.distributions
    values = {
        **flow.headline,
        "minimum_availability": float(flow.availabilities.min()),
        "repairs": flow.total(Column.FAILED),
        "repair_rate": flow.daily_rate(Column.FAILED),
        "reliability": analysis.reliability,
        "msbf": analysis.msbf,
        "mean_repair_time": analysis.moments[0],
        "repair_time_variance": analysis.moments[1],
        "median_repair_time": analysis.quantiles[0.5],
        "repair_time_90": analysis.quantiles[0.9],
        "repair_time_95": analysis.quantiles[0.95],
        "single_failure_error": largest_gap(distributions.exact, distributions.single_failure),
    }
    if analysis.model.operations.attrition:
        values["aircraft_lost"] = float(flow.history[-1, Column.LOST])
    if damage := analysis.model.battle_damage:
        values["aircraft_damaged"] = (
            values["repairs"] / distributions.flown.failures.chance * damage.probability
        )
    measures = {name: Measure(value) for name, value in values.items()}
    if analysis.simulation:
        measures |= _simulation_measures(analysis.simulation)
    if fleet := analysis.fleet:
        measures |= {f"fleet_{name}": estimate for name, estimate in fleet.estimates.items()}
        measures |= {f"{name}_gap": gap for name, gap in fleet.gaps.items()}
        if analysis.model.crews:
            measures |= {"fleet_mean_repair_time": fleet.repair_time, "fleet_mean_wait": fleet.wait}
    return measures


def _simulation_measures(simulation: Simulation) -> dict[str, Measure]:
    aircraft, comparison = float(simulation.counts.sum()), simulation.comparison
    return {
        "simulated_aircraft": Measure(aircraft),
        "simulated_reliability": proportion_estimate(float(simulation.counts[0]), int(aircraft)),
        "simulated_mean_repair_time": simulation.multiple.mean,
        "simulated_repair_time_variance": simulation.multiple.variance,
        **{f"simulated_{name}": Measure(value) for name, value in simulation.flow.headline.items()},
        "mean_cdf_difference": Measure(comparison.mean_difference),
        "largest_cdf_difference": Measure(comparison.largest_difference),
        "largest_cdf_difference_time": Measure(comparison.largest_at),
    }
