"""The result for a system: each measure and table that can be solved, and a warning for the rest."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rmtools.files.errors import InputError
from rmtools.gemjr.advice import Advice
from rmtools.gemjr.decomposition.splitting import Decomposition
from rmtools.gemjr.results.cut_sets import with_cut_sets
from rmtools.gemjr.results.measures import (
    AVAILABILITY,
    MEAN_AVAILABILITY,
    STEADY_AVAILABILITY,
    STEADY_OUTAGES,
    WORDING,
    Gaps,
    check_interval,
    shortfalls,
)
from rmtools.gemjr.results.mission import MissionReport
from rmtools.gemjr.results.pfd_shares import pfd_shares, shares_note
from rmtools.gemjr.results.plant import long_run_measures, plant_results
from rmtools.gemjr.results.rankings import Rankings, long_run_stages
from rmtools.gemjr.solvers.common_causes import CommonCauses
from rmtools.gemjr.solvers.periodic import schedules
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.timeline import Timeline
from rmtools.markov.effort import Effort, NotMarkovError
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table
from rmtools.report.result import Result
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.system.mission import plan_mission
from rmtools.system.model import System
from rmtools.system.safety import is_safety_function, safety_measures, safety_note

_MOST_REPORTED = 20


def solve_system(
    system: System,
    execution: Execution,
    effort: Effort,
    interval: Sequence[float] | None,
    cut_sets: int | None,
) -> Result:
    """Return all that can be solved of a system. Raise an error if that is nothing."""
    if interval and not system.phases:
        raise InputError.of("--interval needs a model with phases")
    mission, timeline = plan_mission(system), Timeline.of((p.duration for p in system.phases), system.cycles)
    span = check_interval(interval, timeline.length) if interval else None
    solution, gaps = Solution(Decomposition(mission), timeline, effort), Gaps(Advice(mission))
    causes = CommonCauses(solution)
    if system.phases:
        result = _mission_result(MissionReport(system, solution, gaps, execution), causes, span)
    else:
        result = _long_run_result(system, causes, gaps)
    measures = gaps.reviewed(dict(result.measures))
    # An infinite MTTF needs no solving, and is no answer by itself.
    if not any(math.isfinite(measure.value) for measure in measures.values()):
        error = next(gaps.errors[name] for name in measures if name in gaps.errors)
        if isinstance(error, NotMarkovError) and solution.parts.obstacles:
            raise InputError(solution.parts.obstacles[:_MOST_REPORTED])
        raise error
    measures |= safety_measures(
        system, measures.get("mean_unavailability") or measures["steady_unavailability"]
    )
    doom = _doom_note(system, measures)
    shares: Table = []
    if "PFDavg" in measures and (system.phases or not doom):
        shares = gaps.attempt(["the table of shares of PFDavg"], lambda: pfd_shares(causes), [])
    tables = {**result.tables, **({"pfd_shares": shares} if shares else {})}
    result = replace(
        result,
        measures=measures,
        tables=tables,
        warnings=[*result.warnings, *gaps.warnings(measures), *shortfalls(measures, effort)],
        notes=[*shares_note(shares), *safety_note(measures), *doom, *_ranking_notes(solution, tables)],
        summary_tables=[name for name in ("pfd_shares", *result.summary_tables) if name in tables],
        wording=replace(
            WORDING,
            headlines=_headlines(system, measures, is_doomed=bool(doom)),
            columns={**WORDING.columns, **_titles(solution)},
        ),
        synonyms=_repeats(system, measures),
    )
    return with_cut_sets(result, causes, cut_sets)


def _titles(solution: Solution) -> dict[str, str]:
    """Return the headings of the tables, which say what time each refers to, unless the model has no time."""
    timeline = solution.timeline
    if not (timeline.is_endless or timeline.length):
        return {"pfd_shares": "shares of PFDavg"}
    when = "in the long run" if timeline.is_endless else "at the end of the mission"
    is_phased = len({step.root for step in solution.parts.mission.steps}) > 1
    return {
        "pfd_shares": f"shares of PFDavg, {when if timeline.is_endless else 'averaged over the mission'}",
        "importance": f"importance {when}",
        "risk_importance": f"risk importance {when}",
        "importance_by_phase": "importance by phase, at the end of each",
        "cut_sets": f"cut sets {'at the end of each phase' if is_phased else when}",
    }


def _ranking_notes(solution: Solution, tables: dict[str, Table]) -> Iterator[str]:
    """Yield what a reader must know of the importances and cut sets, with tests or with common causes."""
    if "importance" not in tables:
        return
    if solution.timeline.length and not solution.timeline.is_endless and schedules(solution):
        yield (
            "Importances and cut sets hold at one moment, before any test that is due then. Compare them "
            "with the unavailability at the end, not with PFDavg."
        )
    if any(stage.shocks for stage in solution.copies):
        yield "Each common cause is a basic event of its own, and a unit stands for its independent failures."


def _headlines(system: System, measures: dict[str, Measure], *, is_doomed: bool) -> Sequence[str]:
    """Return the measures that lead the summary, which are those that answer the model's question."""
    if "PFDavg" in measures and is_safety_function(system):
        return "PFDavg", "SIL"
    if not system.phases:
        return WORDING.headlines
    if "production_availability" not in measures and not any(phase.duration for phase in system.phases):
        return "unreliability", "reliability"
    is_repaired = any(part.repair_law for part in system.components.values())
    if not (is_repaired or measures.keys() & {"production_availability", "cost"}):
        return "reliability", "unreliability", "mttf"
    return [name for name in WORDING.headlines if not (is_doomed and name.startswith("steady"))]


def _repeats(system: System, measures: dict[str, Measure]) -> list[str]:
    """Return the measures that add nothing to the unreliability, where no unit ever changes state."""
    parts = system.components.values()
    is_timeless = measures.get("mttf", Measure(0.0)).value == math.inf and len(system.phases) == 1
    if (
        not is_timeless
        or system.phases[0].duration
        or any(part.repair_law or part.life_law for part in parts)
    ):
        return []
    return [*AVAILABILITY, *MEAN_AVAILABILITY, *STEADY_AVAILABILITY, *STEADY_OUTAGES, "mttf"]


def _doom_note(system: System, measures: dict[str, Measure]) -> list[str]:
    """Return the reason for a long-run availability of 0, where that is the answer."""
    if measures.get("steady_availability", Measure(1.0)).value != 0:
        return []
    missed = any(part.inspection and part.inspection.coverage < 1 for part in system.components.values())
    cause = "some failures are never repaired" + " (those that every test misses, for one)" * missed
    advice = (
        "That is the phase continued for ever; the mission's figures are not affected."
        if system.phases
        else "Give `phases` for the figures over a mission, or up to an overhaul."
    )
    return [f"The long-run availability is 0 because {cause}, so the system ends down for good. {advice}"]


def _mission_result(report: MissionReport, causes: CommonCauses, span: tuple[float, float] | None) -> Result:
    solution, gaps = report.solution, report.gaps
    rankings = Rankings(causes, report.availability, gaps)
    tables = {
        "phases": report.phases(),
        "stages": report.stages(),
        **rankings.tables,
        "curve": report.curves.table(),
    }
    measures = report.measures()
    if span:
        measures |= gaps.measure("interval_reliability", lambda: report.interval_reliability(*span))
    plant_measures, plant_tables = plant_results(report.accounts, gaps)
    renews = any(kind.renewed for stage in solution.stages for kind in stage.kinds)
    if len(report.system.phases) == 1 and not renews:
        measures |= long_run_measures(solution, report.reliability, gaps)
    drivers = "importance_by_phase" if "importance_by_phase" in tables else "importance"
    return Result(
        program="gemjr",
        model=report.system,
        measures=measures | plant_measures,
        tables=tables | plant_tables,
        warnings=report.printed.warnings(),
        summary_tables=[*["phases"] * (len(solution.timeline) > 1), drivers, *plant_tables],
        csv_table="phases",
        figure_data=lambda: report.diagrams() | rankings.bars(tables["stages"], "unreliability"),
        listing=functools.partial(report.listing, measures),
    )


def _long_run_result(system: System, causes: CommonCauses, gaps: Gaps) -> Result:
    solution = causes.solution
    measures = long_run_measures(solution, Chance.blank(1), gaps)
    stages = long_run_stages(solution)
    up, down = (measures[f"steady_{side}"] for side in ("availability", "unavailability"))
    rankings = Rankings(causes, Chance.known(up.value, down.value, down.error_bound or 0.0), gaps)
    return Result(
        program="gemjr",
        model=system,
        measures=measures,
        tables={"stages": stages, **rankings.tables},
        summary_tables=["importance"],
        figure_data=lambda: (
            solution.parts.mission.diagrams() | rankings.bars(stages, "steady_unavailability")
        ),
    )
