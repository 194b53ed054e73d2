"""The tables and bar charts that say which stages and components drive a system's answers."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rmtools.gemjr.decomposition.splitting import Place, brief
from rmtools.gemjr.results.importance import Ranked, rank_components, risk_importance
from rmtools.gemjr.results.measures import Gaps
from rmtools.gemjr.solvers.common_causes import CommonCauses
from rmtools.gemjr.solvers.long_run import steady_measures
from rmtools.gemjr.solvers.solution import Solution
from rmtools.markov.effort import TooLargeError
from rmtools.markov.probability import Chance
from rmtools.report.contents import Table, table
from rmtools.report.figures import Bars, Figure
from rmtools.report.wording import label
from rmtools.stochastic.estimates import Measure
from rmtools.system.components import labels

_MOST_BARS = 15
_MOST_DIAGRAMS_RANKED = 20


def numbered_stages(solution: Solution) -> Iterator[tuple[Place, dict[str, Any]]]:
    """Yield each stage with the first columns of its row."""
    number = 0
    for place in solution.places:
        number += place.copies
        names = [name for kind, units in zip(place.names, place.units, strict=True) if units for name in kind]
        yield place, {"stage": number, "components": brief(names), "copies": place.copies}


def long_run_stages(solution: Solution) -> Table:
    """Return the table of stages for a model with no phases."""
    names = "steady_availability", "steady_unavailability", "steady_failure_frequency"
    own = dict.fromkeys(solution.copies, dict.fromkeys(names, Measure(math.nan, error_bound=math.nan)))
    for stage in own:
        with contextlib.suppress(TooLargeError):
            measures = steady_measures(*solution.availability(stage).steady())
            own[stage] = {name: measures[name] for name in names}
    return table(row | own[place.stage] for place, row in numbered_stages(solution))


class Rankings:
    """The components by importance, at the last end of each different diagram or in the long run."""

    def __init__(self, causes: CommonCauses, availability: Chance, gaps: Gaps) -> None:
        self.solution = solution = causes.solution
        steps = solution.parts.mission.steps
        last = {step.root: leg for leg, step in enumerate(steps, len(solution.timeline) - len(steps))}
        legs = sorted(last.values())[-_MOST_DIAGRAMS_RANKED:]
        self.by_leg: dict[int, list[Ranked]] = gaps.attempt(
            ["the table of importances"], lambda: {leg: rank_components(causes, leg) for leg in legs}, {}
        )
        self.final = self.by_leg.get(legs[-1], [])
        self.tables = self._tables(availability.opposite().measure()) if self.by_leg else {}

    def _tables(self, down: Measure) -> dict[str, Table]:
        tables = {"importance": table(row._asdict() for row in self.final)}
        if len(self.by_leg) > 1:
            rows = [(leg, row) for leg, ranked in self.by_leg.items() for row in ranked if row.birnbaum.value]
            rows.sort(key=lambda pair: -round(np.nan_to_num(pair[1].criticality.value), 10))
            tables["importance_by_phase"] = table({"phase": leg + 1, **row._asdict()} for leg, row in rows)
        tables["risk_importance"] = risk_importance(self.final, down)
        return {name: self._labelled(rows) for name, rows in tables.items()}

    def _labelled(self, rows: Table) -> Table:
        """Return the rows with each component's name and part number, where the model gives any."""
        known = labels(self.solution.parts.mission.system.components)
        if not (blank := dict.fromkeys(next(iter(known.values())), "")):
            return rows

        def own(name: str) -> dict[str, str]:
            return known.get(name) or known.get(name.split(", ")[0].rpartition(".")[0], blank)

        keys = [key for key in ("phase", "component") if rows and key in rows[0]]
        return [{**{key: row[key] for key in keys}, **own(str(row["component"])), **row} for row in rows]

    def bars(self, stages: Table, column: str) -> dict[str, Figure]:
        """Return the charts of the stages by one of their columns, and of the components by criticality."""
        when = "in the long run" if self.solution.timeline.is_endless else "at the end of the mission"
        own = [(str(row["components"]), float(row[column] or 0)) for row in stages] if stages[1:] else []
        critical = [(row.component, row.criticality.value) for row in self.final]
        figures: dict[str, Figure] = {}
        for name, title, axis, values in (
            ("stages", f"Stages by their own {label(column)}", label(column), own),
            ("importance", f"Criticality of one unit {when}", "criticality", critical),
        ):
            if ranked := sorted((pair for pair in values if pair[1] > 0), key=lambda pair: -pair[1]):
                figures[name] = Bars(
                    title, axis, [(bar, Measure(value)) for bar, value in ranked[:_MOST_BARS]]
                )
        return figures
