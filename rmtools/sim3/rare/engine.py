"""`sim3 --rare`: split the missions until the unreliability is known well enough, and report it."""

from collections.abc import Iterator
from dataclasses import replace

from rmtools.files.errors import InputError
from rmtools.report.result import Result
from rmtools.report.wording import Wording
from rmtools.sim3.rare.guide import build_guide
from rmtools.sim3.rare.runs import MOST_RUNS, Scores, Splitter
from rmtools.sim3.simulation.arrays import build_plan
from rmtools.stochastic.blocks import accumulate, block_size
from rmtools.stochastic.estimates import (
    UNKNOWN,
    Measure,
    Sums,
    amount_estimate,
    complement,
    proportion_estimate,
)
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.system.mission import plan_mission
from rmtools.system.model import System
from rmtools.system.rare_keys import structural_refusals
from rmtools.system.safety import safety_measures, safety_note

USUAL_PRECISION = 0.05
"""The relative precision of a run that asks for no runs and no precision."""
_MOST_EVENTS = 2e9
"""Where a run that only a precision ends gives up: after a minute or two."""
_FEW_MISSIONS = 10
_WORDING = Wording(
    headlines=("PFDavg", "SIL", "unreliability", "mean_unavailability"), labels={"SIL": "SIL band"}
)


def run(model: System, execution: Execution, *, relative_precision: float | None = None) -> Result:
    """Return the unreliability and the mean unavailability of a system, however small they are."""
    mission = plan_mission(model)
    if refusal := next(structural_refusals(mission), None):
        raise InputError([refusal])
    rule = StoppingRule.of(model, relative=relative_precision)
    if not (rule.is_sequential or rule.runs):
        rule = replace(rule, relative=USUAL_PRECISION)
    splitter, steps = Splitter(build_plan(mission, None), build_guide(mission), model.stream_seed).tuned()
    events = steps * splitter.step_cost
    most = rule.most_runs(1, max(int(_MOST_EVENTS / events), 100))
    runs_on = not model.has_fault("abort_ends_mission")

    def is_precise(scores: Scores, runs: int) -> bool:
        measures = _measures(scores, runs, runs_on)
        return rule.is_met(measures.values(), runs, measures["unreliability"])

    enough = is_precise if rule.is_sequential else None
    size = block_size(events * 2, 100_000)
    scores, runs = accumulate(splitter.fly, min(most, MOST_RUNS), size, execution, enough=enough)
    measures = _measures(scores, runs, runs_on)
    warnings = model.fault_warnings(["abort_ends_mission"])
    warnings += [*rule.warnings(measures.values(), runs, measures["unreliability"]), *_doubts(scores)]
    measures |= safety_measures(model, measures["mean_unavailability"])
    note = f"The missions were split into trials with forced failures, of which {scores.hits:,} failed."
    return Result(
        program="sim3",
        model=model,
        seed=model.stream_seed,
        runs=runs,
        warnings=warnings,
        measures=measures,
        wording=_WORDING,
        notes=[note, *safety_note(measures)],
    )


def _mean(scores: Sums, runs: int) -> Measure:
    """Estimate a probability from weighted scores. With none, the plain missions still bound it."""
    if not scores.squares:
        return proportion_estimate(0, runs)
    estimate = amount_estimate(scores, runs, 0.0)
    return Measure(*(min(part or 0.0, 1.0) for part in (estimate.value, estimate.low, estimate.high)))


def _measures(scores: Scores, runs: int, runs_on: bool) -> dict[str, Measure]:
    lost = _mean(Sums(scores.aborts, scores.abort_squares), runs)
    down = _mean(Sums(scores.downtimes, scores.downtime_squares), runs) if runs_on else UNKNOWN
    return {
        "reliability": complement(lost),
        "unreliability": lost,
        "mean_availability": complement(down),
        "mean_unavailability": down,
    }


def _doubts(scores: Scores) -> Iterator[str]:
    if not scores.abort_squares:
        yield "no trial failed, so the run shows only that the unreliability is below its upper limit"
    elif Sums(scores.aborts, scores.abort_squares).effective_runs < _FEW_MISSIONS:
        yield f"the estimate rests on fewer than {_FEW_MISSIONS} missions, so its interval may mislead"
