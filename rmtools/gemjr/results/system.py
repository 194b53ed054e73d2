"""The measures, tables, figures and listing of a system."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from rmtools.gemjr.decomposition.splitting import brief, split
from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.legacy_rules import Printed
from rmtools.gemjr.listing import Column, Page, write_listing
from rmtools.gemjr.results.curves import Curves, curve_moments
from rmtools.gemjr.results.importance import Ranked, rank_components
from rmtools.gemjr.results.measures import check_interval, mean_of, mission_measures, shortfalls, side_answer
from rmtools.gemjr.solvers.long_run import mean_time_to_failure, steady_state
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.timeline import Moments, Timeline
from rmtools.markov.effort import Effort, TooLargeError
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table, table
from rmtools.report.figures import Bars, Figure
from rmtools.report.result import Result
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.system.mission import plan_mission
from rmtools.system.model import System

_MOST_BARS = 15
_MOST_DIAGRAMS_RANKED = 20


def solve_system(
    system: System, execution: Execution, effort: Effort, interval: Sequence[float] | None
) -> Result:
    report = _Report(system, effort)
    span = check_interval(interval, report.timeline.length) if interval else None
    report.solve(execution)
    tables = {
        "phases": report.phases(),
        "stages": report.stages(),
        **report.importances(),
        "curve": report.curves.table(),
    }
    measures = mission_measures(report.reliability, report.availability, report.area)
    measures |= (
        {"interval_reliability": report.interval_reliability(*span)} if span else {}
    ) | report.long_run()
    drivers = "importance_by_phase" if "importance_by_phase" in tables else "importance"
    return Result(
        program="gemjr",
        model=system,
        measures=measures,
        tables=tables,
        warnings=[*report.printed.warnings(), *report.warnings, *shortfalls(measures, effort)],
        summary_tables=["phases", drivers] if len(report.timeline) > 1 else [drivers],
        csv_table="phases",
        figures=report.figures,
        listing=functools.partial(report.listing, measures),
    )


class _Report:
    def __init__(self, system: System, effort: Effort) -> None:
        self.system, self.mission, self.warnings = system, plan_mission(system), list[str]()
        self.timeline = Timeline.of((phase.duration for phase in system.phases), system.cycles)
        self.solution = Solution(split(self.mission), self.timeline, effort)
        self.printed = Printed(system, self.solution)
        self.own: dict[Stage, list[Chance]] = {}
        """Each stage's reliability and availability at the end of each leg."""

    def solve(self, execution: Execution) -> None:
        solution, timeline = self.solution, self.timeline
        drawn = curve_moments(timeline, solution.breaks)
        moments = Moments(*(np.concatenate(parts) for parts in zip(timeline.ends, drawn, strict=True)))
        reliabilities, availabilities = {}, {}
        for done, stage in enumerate(solution.copies):
            execution.report(done, len(solution.copies))
            reliabilities[stage] = self.printed.reliability(stage, moments)
            availabilities[stage] = self.printed.availability(stage, moments)
        ends, rest = slice(len(timeline)), slice(len(timeline), None)
        self.own = {s: [reliabilities[s].take(ends), availabilities[s].take(ends)] for s in solution.copies}
        whole = solution.combine(reliabilities.__getitem__), solution.combine(availabilities.__getitem__)
        self.reliability, self.availability = (chance.take(ends) for chance in whole)
        self.curves = Curves(timeline.time_of(drawn), *(chance.take(rest) for chance in whole))
        self.area = solution.integrate(solution.available)

    def long_run(self) -> dict[str, Measure]:
        solution = self.solution
        if len(self.system.phases) > 1 or any(k.renewed for stage in solution.copies for k in stage.kinds):
            return {}
        life = side_answer(
            "mttf", lambda: {"mttf": mean_time_to_failure(solution, self.reliability)}, self.warnings
        )
        return life | side_answer("steady_availability", lambda: steady_state(solution), self.warnings)

    def interval_reliability(self, first: float, last: float) -> Measure:
        timeline, opening = self.timeline.between(first, last)
        part = Solution(self.solution.places, timeline, self.solution.effort)
        return part.reliable(timeline.ends, np.arange(len(timeline)) == opening).measure()

    def _phase_reliabilities(self) -> Chance:
        """Each phase's interval reliability."""
        solution, legs = self.solution, len(self.timeline)
        if legs == 1:
            return self.reliability
        try:
            return solution.reliable(self.timeline.ends, np.ones(legs, bool), solution.effort.lesser())
        except TooLargeError as error:
            self.warnings.append(f"the phases' interval reliabilities are not given, since they need {error}")
            return Chance(*np.full((3, legs), math.nan))

    def phases(self) -> Table:
        columns = {
            "reliability": self.reliability,
            "unreliability": self.reliability.opposite(),
            "availability": self.availability,
            "mean_availability": mean_of(self.area, self.availability),
            "interval_reliability": self._phase_reliabilities(),
        }
        names = [phase.name for phase in self.system.phases]
        named = any(names)
        return table(
            {
                "phase": leg + 1,
                **({"name": names[step]} if named else {}),
                "end": self.timeline.times[leg + 1],
            }
            | {name: chance.measure(leg) for name, chance in columns.items()}
            for leg, step in enumerate(self.timeline.steps)
        )

    def stages(self) -> Table:
        rows, number = [], 0
        for stage, names, copies in self.solution.places:
            number += copies
            reliability, availability = self.own[stage]
            rows.append(
                {
                    "stage": number,
                    "components": brief([name for kind in names for name in kind]),
                    "copies": copies,
                    "states": self.printed.survival(stage).states,
                    "reliability": reliability.measure(),
                    "unreliability": reliability.opposite().measure(),
                    "availability": availability.measure(),
                }
            )
        return table(rows)

    @functools.cached_property
    def rankings(self) -> dict[int, list[Ranked]]:
        """By the last leg that flies each different diagram."""
        steps = self.mission.steps
        last = {step.root: leg for leg, step in enumerate(steps, len(self.timeline) - len(steps))}
        return {
            leg: rank_components(self.solution, leg) for leg in sorted(last.values())[-_MOST_DIAGRAMS_RANKED:]
        }

    def importances(self) -> dict[str, Table]:
        tables = {"importance": table(row._asdict() for row in self.rankings[len(self.timeline) - 1])}
        if len(self.rankings) > 1:
            rows = [
                (leg, row) for leg, ranked in self.rankings.items() for row in ranked if row.birnbaum.value
            ]
            rows.sort(key=lambda pair: -round(np.nan_to_num(pair[1].criticality.value), 10))
            tables["importance_by_phase"] = table({"phase": leg + 1, **row._asdict()} for leg, row in rows)
        return tables

    def figures(self) -> dict[str, Figure]:
        figures = {**self.mission.diagrams(), **self.curves.charts(self.timeline.times[1:-1].tolist())}
        critical = [(row.component, row.criticality.value) for row in self.rankings[len(self.timeline) - 1]]
        stages = [(str(row["components"]), float(row["unreliability"] or 0)) for row in self.stages()]
        for name, title, label, values in (
            ("stages", "Stages by their own unreliability", "unreliability", stages if stages[1:] else []),
            ("importance", "Criticality of one unit at the end of the mission", "criticality", critical),
        ):
            ranked = sorted((pair for pair in values if pair[1] > 0), key=lambda pair: -pair[1])
            if ranked:
                figures[name] = Bars(
                    title, label, [(bar, Measure(value)) for bar, value in ranked[:_MOST_BARS]]
                )
        return figures

    def listing(self, measures: dict[str, Measure]) -> str:
        legs, columns = range(len(self.timeline)), {}
        for stage, (reliability, availability) in self.own.items():
            survival, available = self.printed.survival(stage), self.solution.availability(stage)
            columns[stage] = (
                Column(reliability, [survival.series(leg) for leg in legs]),
                Column(availability, [available.series(leg) for leg in legs]),
            )
        return write_listing(
            [Page(*columns[place.stage], place.copies) for place in self.solution.places], measures
        )
