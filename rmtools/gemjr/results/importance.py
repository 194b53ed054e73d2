"""Importance measures: how much each unit matters to the system's being up at the end of a phase."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.common_causes import CommonCauses
from rmtools.markov.probability import ratio, rounded
from rmtools.report.contents import Table, table
from rmtools.stochastic.estimates import Measure


class Ranked(NamedTuple):
    """The importance of one unit of a component, or of a common cause."""

    component: str
    birnbaum: Measure
    criticality: Measure


def rank_components(causes: CommonCauses, leg: int) -> list[Ranked]:
    """Return the components and common causes at the last end of some phase, the most critical first."""
    solution = causes.solution
    end = solution.timeline.ends.take(slice(leg, leg + 1))
    chances = {stage: solution.availability(stage).at(end) for stage in solution.copies}
    down = solution.combine(chances.__getitem__).opposite().measure()
    doubt = sum(copies * chances[stage].error[0] for stage, copies in solution.copies.items())
    measures: dict[Stage, list[tuple[Measure, Measure]]] = {}
    for stage, rest in zip(chances, solution.rest_up(list(chances.values())), strict=True):
        *shares, error = causes.importance(stage, leg)
        critical, to_blame = ([rounded(rest * p, error + doubt * p) for p in share] for share in shares)
        measures[stage] = [(one, ratio(other, down)) for one, other in zip(critical, to_blame, strict=True)]
    rows = [
        Ranked(name, *pair)
        for place in solution.places
        for kind, pair in zip(
            [*place.names, *([cause] for cause in place.causes)], measures[place.stage], strict=True
        )
        for name in kind
    ]
    return sorted(rows, key=lambda row: (-_level(row.criticality), -_level(row.birnbaum)))


def risk_importance(ranked: Sequence[Ranked], down: Measure) -> Table:
    """Return the risk analyst's measures beside those two, for a system with this chance of being down."""
    return table(
        {
            **row._asdict(),
            "fussell_vesely": row.criticality,
            "risk_achievement_worth": _achievement(row, down),
            "risk_reduction_worth": _reduction(row.criticality),
        }
        for row in ranked
    )


def _achievement(row: Ranked, down: Measure) -> Measure:
    """Return Q(unit down) / Q. Failing the unit adds the states in which it is critical and up."""
    critical = ratio(row.birnbaum, down)
    error = (critical.error_bound or 0.0) + (row.criticality.error_bound or 0.0)
    if not math.isfinite(critical.value):
        return critical
    return rounded(1 + max(critical.value - row.criticality.value, 0.0), error)


def _reduction(criticality: Measure) -> Measure:
    """Return Q / Q(unit up). It is infinite if no failure is left without the unit, as far as can be told."""
    left, error = 1 - criticality.value, criticality.error_bound or 0.0
    if left <= error < 1e-9:
        return Measure(math.inf)
    return ratio(Measure(1.0), rounded(left, error))


def _level(measure: Measure) -> float:
    """Return a value without the digits in which equal components may differ by rounding."""
    return 0.0 if math.isnan(measure.value) else float(f"{measure.value:.10g}")
