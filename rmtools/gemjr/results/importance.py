"""How much each unit matters to the system's being up at the end of a phase."""

import math
from typing import NamedTuple

from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.solution import Solution
from rmtools.markov.probability import ratio, rounded
from rmtools.stochastic.estimates import Measure


class Ranked(NamedTuple):
    component: str
    birnbaum: Measure
    criticality: Measure


def rank_components(solution: Solution, leg: int) -> list[Ranked]:
    """At the end of the last leg that flies some phase, the most critical first."""
    end = solution.timeline.ends.take(slice(leg, leg + 1))
    chances = {stage: solution.availability(stage).at(end) for stage in solution.copies}
    down = solution.combine(chances.__getitem__).opposite().measure()
    doubt = sum(copies * chances[stage].error[0] for stage, copies in solution.copies.items())
    measures: dict[Stage, list[tuple[Measure, Measure]]] = {}
    for stage, rest in zip(chances, solution.rest_up(list(chances.values())), strict=True):
        *shares, error = solution.availability(stage).importance(leg)
        critical, to_blame = ([rounded(rest * p, error + doubt * p) for p in share] for share in shares)
        measures[stage] = [(one, ratio(other, down)) for one, other in zip(critical, to_blame, strict=True)]
    rows = [
        Ranked(name, *pair)
        for stage, names, _ in solution.places
        for kind, pair in zip(names, measures[stage], strict=True)
        for name in kind
    ]
    return sorted(rows, key=lambda row: (-_level(row.criticality), -_level(row.birnbaum)))


def _level(measure: Measure) -> float:
    """Without the digits in which equal components may differ by rounding."""
    return 0.0 if math.isnan(measure.value) else float(f"{measure.value:.10g}")
