"""SIM3: fly many missions, and report how they fared."""

import functools
from collections.abc import Iterator

from rmtools.files.errors import InputError
from rmtools.report.contents import Table, table
from rmtools.report.result import Result
from rmtools.sim3.deck.entries import DEFAULT_RUNS, CardForm, card_form
from rmtools.sim3.listing.pages import render_listing
from rmtools.sim3.results.figures import figures
from rmtools.sim3.results.measures import Findings
from rmtools.sim3.results.summary import summary_tables, wording
from rmtools.sim3.results.tables import MOST_PHASE_ROWS, result_tables
from rmtools.sim3.results.trace import trace_table, trace_text
from rmtools.sim3.simulation.arrays import build_plan
from rmtools.sim3.simulation.history import MOST_EVENTS, histories
from rmtools.sim3.simulation.runs import Totals, simulate
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.system import rare_keys
from rmtools.system.mission import Mission, plan_mission
from rmtools.system.model import System
from rmtools.system.outage_times import OutageTimes
from rmtools.system.safety import safety_note
from rmtools.system.schema import Listing

_MOST_FAILURE_ROWS = 500_000
_FEW_FAILURES = 10
_NO_PHASES = (
    "sim3 flies missions, so it needs a length of time, such as --set 'phases=[{duration: 8760}]'; "
    "gemjr gives the long-run measures without one"
)


def run(
    model: System,
    execution: Execution,
    *,
    trace: int | None = None,
    matched: bool = False,
    relative_precision: float | None = None,
) -> Result:
    """Simulate a system. With `trace`, the result is only the events of the mission with that number.

    If `matched`, the random streams go by the units' names, so that two different models share the numbers of
    the components that they have in common.
    """
    if not model.phases:
        raise InputError.of(_NO_PHASES, ("phases",))
    mission = plan_mission(model)
    if trace is not None:
        return _trace(mission, int(trace), matched)
    form, no_listing = _card_form(mission)
    plan = build_plan(mission, form.equipment if form else None, matched=matched)
    findings_of = functools.partial(Findings, mission, list(mission.legs()), OutageTimes(mission))

    rule = StoppingRule.of(model, relative=relative_precision)

    def is_precise(totals: Totals, runs: int) -> bool:
        headlines = findings_of(totals, runs).headlines()
        return rule.is_met(headlines.values(), runs, headlines["unreliability"])

    enough = is_precise if rule.is_sequential else None
    totals, runs = simulate(plan, model.stream_seed, rule.most_runs(DEFAULT_RUNS), execution, enough)
    findings = findings_of(totals, runs)
    measures, tables = findings.measures(), result_tables(findings, plan.sawtooth.times)
    if form:
        tables["failure_table"] = _failure_table(totals, form)
    warnings = model.fault_warnings(_affecting_faults(totals))
    warnings += rule.warnings(findings.headlines().values(), runs, measures["unreliability"])
    warnings += _few_failures(model, int(findings.aborts[-1]), runs)
    if not form and model.listing != Listing():
        warnings.append(f"the `listing` keys have no effect, as there is no listing: {no_listing}")
    return Result(
        program="sim3",
        model=model,
        seed=model.stream_seed,
        runs=runs,
        warnings=warnings,
        measures=measures,
        tables=tables,
        summary_tables=summary_tables(model, tables),
        wording=wording(model, measures),
        csv_table="phases",
        notes=[*_notes(findings), *safety_note(measures)],
        figure_data=functools.partial(figures, mission, tables, plan.sawtooth),
        listing=functools.partial(render_listing, plan, findings, tables["phases"], form) if form else None,
    )


def _card_form(mission: Mission) -> tuple[CardForm | None, str]:
    """Return the model's cards, or why it has none. Only a model that SIM3 could run has its listing."""
    if len(mission.steps) * len(mission.owners) > _MOST_FAILURE_ROWS or len(mission.steps) > MOST_PHASE_ROWS:
        return None, "it would be too long"
    try:
        return card_form(mission), ""
    except InputError as error:
        return None, error.problems[0].message


def _failure_table(totals: Totals, form: CardForm) -> Table:
    """Return the listing's failure table, without its zeros."""
    charges = totals.charges.reshape(len(form.phases), -1)
    charged = sorted(
        (phase, form.equipment[unit], unit) for phase, unit in zip(*charges.nonzero(), strict=True)
    )
    return table(
        {"phase": phase + 1, "equipment": number, "aborts": int(charges[phase, unit])}
        for phase, number, unit in charged
    )


def _affecting_faults(totals: Totals) -> Iterator[str]:
    yield "abort_ends_mission"
    if totals.mission["misplaced_charges"][0]:
        yield "lowest_number_blamed"
    if totals.mission["miscounted_aborts"][0]:
        yield "late_limit_check"


def _few_failures(model: System, failed: int, runs: int) -> list[str]:
    """Return a warning if the failures are too few to say much about the unreliability."""
    if failed >= _FEW_FAILURES or 2 * failed >= runs:
        return []
    seen = f"only {failed}" if failed else "none"
    advice = "use --rare"
    if refusal := next(rare_keys.SYSTEM.refused(model), None):
        advice = f"use gemjr or more --runs, as --rare cannot take `{refusal.key[-1]}`"
    return [f"{seen} of {runs:,} mission{'s' * (runs != 1)} failed; for a small unreliability, {advice}"]


def _notes(findings: Findings) -> Iterator[str]:
    if not findings.runs_on:
        yield "A mission stops at its abort, as in the original, so availability needs --rules corrected."
    if not findings.aborts[-1]:
        yield "No mission aborted, so the run shows only that the unreliability is below its upper limit."
    if len(findings.legs) > MOST_PHASE_ROWS:
        yield f"The phases table holds an even sample of the mission's {len(findings.legs):,} phases."


def _trace(mission: Mission, number: int, matched: bool) -> Result:
    if not 1 <= number < 2**62:
        raise InputError.of(f"trace: found {number}, expected a mission's number, counted from 1")
    model = mission.system
    history = next(
        histories(build_plan(mission, None, matched=matched), model.stream_seed, range(number - 1, number))
    )
    rows = trace_table(mission, history.happenings)
    return Result(
        program="sim3",
        model=model,
        seed=model.stream_seed,
        runs=1,
        warnings=[] if history.is_complete else [f"the trace stops after {MOST_EVENTS:,} events"],
        tables={"trace": rows},
        main_table="trace",
        listing=functools.partial(trace_text, number, rows),
    )
