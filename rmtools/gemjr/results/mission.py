"""A system's reliability and availability through its phases: measures, tables, curves and the listing."""

import contextlib
import functools

import numpy as np

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.legacy_rules import Printed, original_series
from rmtools.gemjr.listing.pages import Column, Page, write_listing
from rmtools.gemjr.results.curves import Curves, curve_moments, sawtooth
from rmtools.gemjr.results.measures import (
    AVAILABILITY,
    MEAN_AVAILABILITY,
    RELIABILITY,
    Gaps,
    mean_of,
    mission_measures,
)
from rmtools.gemjr.results.rankings import numbered_stages
from rmtools.gemjr.solvers.costs import Accounts
from rmtools.gemjr.solvers.solution import Solution
from rmtools.gemjr.timeline import Moments
from rmtools.markov.effort import TooLargeError
from rmtools.markov.expm import Series
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table, table
from rmtools.report.figures import Figure
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.system.model import System


class MissionReport:
    """A mission's figures, stage by stage. Those that are out of reach are NaN."""

    def __init__(self, system: System, solution: Solution, gaps: Gaps, execution: Execution) -> None:
        self.system, self.solution, self.gaps, self.timeline = system, solution, gaps, solution.timeline
        self.printed, self.accounts = Printed(system, solution), Accounts(solution)
        legs, drawn = (
            len(self.timeline),
            curve_moments(self.timeline, solution.breaks, sawtooth(self.timeline, solution.copies)),
        )
        moments = Moments(*(np.concatenate(parts) for parts in zip(self.timeline.ends, drawn, strict=True)))
        reliabilities, availabilities, unknown = {}, {}, Chance.unknown(len(moments.legs))
        for done, stage in enumerate(solution.copies):
            execution.report(done, len(solution.copies))
            reliable, available = (
                functools.partial(solve, stage, moments)
                for solve in (self.printed.reliability, self.printed.availability)
            )
            reliabilities[stage] = gaps.attempt(RELIABILITY, reliable, unknown)
            availabilities[stage] = gaps.attempt(AVAILABILITY, available, unknown)
        ends, rest = slice(legs), slice(legs, None)
        self.own = {s: [reliabilities[s].take(ends), availabilities[s].take(ends)] for s in solution.copies}
        """Each stage's reliability and availability at the end of each leg."""
        whole = solution.combine(reliabilities.__getitem__), solution.combine(availabilities.__getitem__)
        self.reliability, self.availability = (chance.take(ends) for chance in whole)
        self.curves = Curves(self.timeline.time_of(drawn), *(chance.take(rest) for chance in whole))
        self.area = gaps.attempt(MEAN_AVAILABILITY, self._uptime, Chance.unknown(legs))

    def _uptime(self) -> Chance:
        # A mission of no length integrates nothing, and would not notice a stage that is out of reach.
        self.solution.available(self.timeline.ends.take(slice(-1, None)))
        return self.accounts.uptime

    def measures(self) -> dict[str, Measure]:
        """Return the mission's reliability, availability and mean availability, and their complements."""
        return mission_measures(self.reliability, self.availability, self.area)

    def interval_reliability(self, first: float, last: float) -> Measure:
        """Return the chance of being up throughout an interval."""
        timeline, opening = self.timeline.between(first, last)
        part = Solution(self.solution.parts, timeline, self.solution.effort)
        return part.reliable(timeline.ends, np.arange(len(timeline)) == opening).measure()

    def _phase_reliabilities(self) -> Chance:
        """Return each phase's interval reliability."""
        solution, legs = self.solution, len(self.timeline)
        if legs == 1:
            return self.reliability
        return self.gaps.attempt(
            ["each phase's interval reliability"],
            lambda: solution.reliable(self.timeline.ends, np.ones(legs, bool), solution.effort.lesser()),
            Chance.unknown(legs),
        )

    def phases(self) -> Table:
        """Return the table of phases."""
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

    def _states(self, stage: Stage) -> int | None:
        with contextlib.suppress(TooLargeError):
            return self.printed.survival(stage).states
        return None

    def stages(self) -> Table:
        """Return the table of stages."""
        rows = []
        for place, row in numbered_stages(self.solution):
            reliability, availability = self.own[place.stage]
            chances = {
                "reliability": reliability,
                "unreliability": reliability.opposite(),
                "availability": availability,
            }
            rows.append(
                row | {"states": self._states(place.stage)} | {n: c.measure() for n, c in chances.items()}
            )
        return table(rows)

    def diagrams(self) -> dict[str, Figure]:
        """Return the block diagrams and the curves."""
        return {
            **self.solution.parts.mission.diagrams(),
            **self.curves.charts(self.timeline.times[1:-1].tolist()),
        }

    def _column(self, stage: Stage, chance: Chance, *, up_only: bool) -> Column:
        steps = self.timeline.steps.tolist()
        if self.printed.has_original_matrix(stage):
            own = {step: original_series(stage, step, up_only=up_only) for step in set(steps)}
            return Column(
                chance, [own[step][0] for step in steps], np.array([own[step][1] for step in steps])
            )
        series: list[Series | None] = [None] * len(steps)
        with contextlib.suppress(TooLargeError):
            solver = self.printed.survival(stage) if up_only else self.solution.availability(stage)
            series = [solver.series(leg) for leg in range(len(steps))]
        return Column(chance, series, chance.error)

    def listing(self, measures: dict[str, Measure]) -> str:
        """Return the original's listing."""
        columns = {
            stage: (
                self._column(stage, reliability, up_only=True),
                self._column(stage, availability, up_only=False),
            )
            for stage, (reliability, availability) in self.own.items()
        }
        return write_listing(
            [Page(*columns[place.stage], place.copies) for place in self.solution.places], measures
        )
