"""`rmtools rtdm`: an analysis as a result, with its measures, notes and warnings."""

import functools
import math
from collections.abc import Iterator

from rmtools.report.result import Result
from rmtools.rtdm.analysis import Analysis, analyse
from rmtools.rtdm.listing.pages import write_listing
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.results.figures import draw_figures
from rmtools.rtdm.results.measures import make_measures, make_wording
from rmtools.rtdm.results.tables import make_tables
from rmtools.rtdm.schema import DAY, MOST_FAILED_AIRCRAFT
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule

_NOTABLE_TAIL = 0.01
_METHODS = {
    "exact": "Repair times are exact for {repairs} repairs of simultaneous failures.",
    "single-failure": "Repair times allow for one failure a sortie.",
    "adjusted": "Repair times allow for one failure a sortie; the flow takes version 2's adjusted CDF.",
}


def run(model: RepairTime, execution: Execution) -> Result:
    """Return the repair times, the flow of aircraft and the ranking of the subsystems."""
    analysis = analyse(model, execution)
    simulation, fleet = analysis.simulation, analysis.fleet
    tables = make_tables(analysis)
    return Result(
        program="rtdm",
        model=model,
        seed=model.stream_seed if fleet else simulation.seed if simulation else None,
        runs=len(simulation.multiple.times) if simulation else None,
        warnings=[*model.fault_warnings(_faults_affecting(analysis)), *_doubts(analysis)],
        measures=make_measures(analysis),
        wording=make_wording(analysis),
        tables=tables,
        summary_tables=[name for name in ("ranking", "crews") if name in tables],
        notes=list(_notes(analysis)),
        figure_data=functools.partial(draw_figures, analysis),
        listing=functools.partial(write_listing, analysis),
    )


def _faults_affecting(analysis: Analysis) -> list[str]:
    model, operations = analysis.model, analysis.model.operations
    repairs = [repair for part in analysis.parts for repair in part.repairs]
    uneven = any(not math.isclose(each.total_probability, 1) for each in model.subsystems.values())
    affects = {
        "single_failure": model.distribution is None and model.method != "exact",
        "adjustment_formula": analysis.distributions.adjusted,
        "normal_tail": analysis.simulation
        or (analysis.fleet and any(law.lognormal for _, _, law in repairs)),
        "variance_limits": analysis.simulation,
        "exponential_variance": any(law.exponential for _, _, law in repairs),
        "midnight_launch": operations.launch_window == DAY <= operations.horizon,
        "unscaled_probabilities": uneven and model.method != "exact",
    }
    return [name for name, applies in affects.items() if applies]


def _doubts(analysis: Analysis) -> Iterator[str]:
    model = analysis.model
    longest, tail = analysis.times[-1], 1 - analysis.cdf[-1]
    if tail > _NOTABLE_TAIL and longest < model.operations.horizon:
        yield (
            f"{tail:.1%} of repairs take longer than longest_repair, and the flow model ends them at "
            f"{longest:g} hours; that overstates availability"
        )
    if model.improvement and not analysis.ranking:
        yield "this model is too large for the ranking of subsystems, which is left out"
    if model.precision and (sample := analysis.simulation):
        mean = sample.multiple.mean
        rule, runs = StoppingRule.of(model), len(sample.multiple.times)
        if runs >= rule.most_runs(runs, MOST_FAILED_AIRCRAFT):
            yield from rule.warnings([mean], runs)
    if model.crews and not analysis.fleet:
        yield "the flow model sees only the crews' average load; --fleet-runs 10000 adds the queues of chance"
    if model.seed is not None and not (analysis.simulation or analysis.fleet):
        yield "nothing is simulated, so the seed has no effect; --runs and --fleet-runs ask for simulations"


def _notes(analysis: Analysis) -> Iterator[str]:
    model = analysis.model
    yield _METHODS[model.method].format(repairs=model.repairs)
    if model.battle_damage:
        yield "Repairs and repair times count battle damage; the reliability and the MSBF do not."
    if analysis.ranking:
        yield (
            f"The ranking is the gain over {model.operations.horizon:g} hours from multiplying one "
            f"subsystem's MSBF, or dividing its repair times, by {model.improvement:g}."
        )
    if analysis.fleet:
        yield (
            f"The fleet figures come from {analysis.fleet.runs:,} runs with whole aircraft. "
            "A gap is the flow model's figure less theirs."
        )
