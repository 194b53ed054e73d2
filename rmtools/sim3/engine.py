"""SIM3: fly many missions, and report how they fared."""

import functools
from collections.abc import Iterator

from rmtools.files.errors import InputError
from rmtools.report.contents import Table, table
from rmtools.report.result import Result
from rmtools.sim3.deck.writer import DEFAULT_RUNS, CardForm, card_form
from rmtools.sim3.listing.messages import Messages, switches_on, telling_event
from rmtools.sim3.listing.pages import write_listing
from rmtools.sim3.results.figures import figures
from rmtools.sim3.results.measures import MOST_PHASE_ROWS, Findings
from rmtools.sim3.results.trace import trace_table, trace_text
from rmtools.sim3.simulation.arrays import Plan, build_plan
from rmtools.sim3.simulation.history import MOST_EVENTS, histories
from rmtools.sim3.simulation.runs import Totals, simulate
from rmtools.stochastic.execution import Execution
from rmtools.stochastic.stopping import StoppingRule
from rmtools.system.mission import Mission, plan_mission
from rmtools.system.model import System
from rmtools.system.schema import Listing

_MOST_FAILURE_ROWS = 500_000
_NO_PHASES = (
    "sim3 flies missions, so it needs a length of time, such as --set 'phases=[{duration: 8760}]'; "
    "gemjr gives the long-run measures without one"
)


def run(model: System, execution: Execution, *, trace: int | None = None) -> Result:
    """With `trace`, the result is only the events of the mission with that number."""
    if not model.phases:
        raise InputError.of(_NO_PHASES, ("phases",))
    mission = plan_mission(model)
    if any(mission.shared_members(step.root) for step in mission.steps):
        raise InputError.of("sim3 cannot simulate a member of several standby groups", ("phases",))
    if trace is not None:
        return _trace(mission, int(trace))
    form, no_listing = _card_form(mission)
    plan = build_plan(mission, form.equipment if form else None)
    findings_of = functools.partial(Findings, mission, list(mission.legs()))

    rule = StoppingRule.of(model)

    def is_precise(totals: Totals, runs: int) -> bool:
        return rule.is_met(findings_of(totals, runs).headlines().values(), runs)

    enough = is_precise if rule.is_sequential else None
    totals, runs = simulate(plan, model.stream_seed, rule.most_runs(DEFAULT_RUNS), execution, enough)
    findings = findings_of(totals, runs)
    tables = findings.tables() | ({"failure_table": _failure_table(totals, form)} if form else {})
    warnings = model.fault_warnings(_affecting_faults(totals))
    warnings += rule.warnings(findings.headlines().values(), runs)
    if not form and model.listing != Listing():
        warnings.append(f"the `listing` keys have no effect, as there is no listing: {no_listing}")
    return Result(
        program="sim3",
        model=model,
        seed=model.stream_seed,
        runs=runs,
        warnings=warnings,
        measures=findings.measures(),
        tables=tables,
        summary_tables=[*(["phases"] if len(findings.legs) > 1 else []), "abort_causes", "downtime_causes"],
        csv_table="phases",
        notes=list(_notes(findings)),
        figures=functools.partial(figures, mission, tables),
        listing=functools.partial(_listing, plan, findings, tables["phases"], form) if form else None,
    )


def _card_form(mission: Mission) -> tuple[CardForm | None, str]:
    """The listing is the original's, so only a model that the original could run has one. If not, why not."""
    if len(mission.steps) * len(mission.owners) > _MOST_FAILURE_ROWS or len(mission.steps) > MOST_PHASE_ROWS:
        return None, "it would be too long"
    try:
        return card_form(mission), ""
    except InputError as error:
        return None, error.problems[0].message


def _failure_table(totals: Totals, form: CardForm) -> Table:
    """The listing's, without its zeros."""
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


def _notes(findings: Findings) -> Iterator[str]:
    if not findings.runs_on:
        yield "A mission stops at its abort, as in the original, so availability needs --rules corrected."
    if not findings.aborts[-1]:
        yield "No mission aborted, so the run shows only that the unreliability is below its upper limit."
    if len(findings.legs) > MOST_PHASE_ROWS:
        yield f"The phases table holds an even sample of the mission's {len(findings.legs):,} phases."


def _listing(plan: Plan, findings: Findings, phases: Table, form: CardForm) -> str:
    system, messages = findings.mission.system, Messages(findings.mission, form)
    if switches_on(system.listing):
        # A table of states shows each unit's next failure, which may come after the abort.
        unstopped = plan.with_clock(stops_at_abort=False)
        event = telling_event(system.listing)
        messages.add_all(histories(unstopped, system.stream_seed, range(findings.runs), event))
    return write_listing(findings, phases, form, messages)


def _trace(mission: Mission, number: int) -> Result:
    if not 1 <= number < 2**62:
        raise InputError.of(f"trace: found {number}, expected a mission's number, counted from 1")
    model = mission.system
    history = next(histories(build_plan(mission, None), model.stream_seed, range(number - 1, number)))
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
