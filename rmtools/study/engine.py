"""Run a study: list its runs, make those that the checkpoint lacks, and analyse them all."""

import os
from contextlib import closing, nullcontext
from pathlib import Path

from rmtools.files.errors import InputError
from rmtools.report.result import Result
from rmtools.stochastic.execution import Execution
from rmtools.study.checkpoint import Checkpoint, open_checkpoint
from rmtools.study.checks import read_formulas
from rmtools.study.designs import list_cases
from rmtools.study.dispatch import make_runs
from rmtools.study.model import Study
from rmtools.study.plan import Outcome, Plan, Run, list_runs
from rmtools.study.report import Report
from rmtools.study.results import Results


def run(study: Study, execution: Execution, checkpoint: str | os.PathLike[str] | None = None) -> Result:
    """Run a study, resuming from the checkpoint if one is named."""
    plan, cases = Plan.of(study), list_cases(study)
    plan.check_options(cases[0])
    if study.has_uncertain_inputs and study.common_random_numbers:
        plan = plan.with_matched_streams()
    runs = list(list_runs(study, plan, cases))
    with open_checkpoint(Path(checkpoint), study, plan) if checkpoint else nullcontext() as record:
        outcomes = _outcomes(study, plan, runs, execution, record)
    if all(outcome.error is not None for outcome in outcomes):
        raise InputError.of(f"every run failed; the first said: {outcomes[0].error}")
    return Report(Results(study, cases, outcomes), plan).result().warned(record.doubts if record else ())


def _outcomes(
    study: Study, plan: Plan, runs: list[Run], execution: Execution, checkpoint: Checkpoint | None
) -> list[Outcome]:
    """Return the outcomes in the order of the runs, whichever finished first."""
    done: dict[tuple[int, int], Outcome] = {}

    def note(outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            done[outcome.case, outcome.replication] = outcome
            if (outcome.case, outcome.replication) == (1, 1) and outcome.error is None:
                # A misspelt measure should come to light now, not after hours of runs.
                read_formulas(study, list(outcome.measures))
        execution.report(len(done), len(runs))

    note(checkpoint.read() if checkpoint else [])
    missing = [run for run in runs if run[:2] not in done]
    with closing(make_runs(plan, missing, execution)) as batches:
        for outcomes in batches:
            if checkpoint:
                checkpoint.add(outcomes)
            note(outcomes)
    return [done[run[:2]] for run in runs]
