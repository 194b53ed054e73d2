"""Each subsystem's share of PFDavg, and the part of it that common causes bring."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from rmtools.gemjr.decomposition.splitting import Place, brief
from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.common_causes import CommonCauses, without_causes
from rmtools.gemjr.solvers.periodic import ROUNDS, extrapolated, schedules
from rmtools.gemjr.solvers.solution import Solution
from rmtools.markov.probability import ratio, rounded
from rmtools.report.contents import Table, table
from rmtools.stochastic.estimates import Measure
from rmtools.system.graphs import connected_components
from rmtools.system.logic import Gate

_MOST_PARTS = 8
_MOST_NAMED = 3


def pfd_shares(causes: CommonCauses) -> Table:
    """Return the subsystems by their own mean unavailability, or no rows if that is 0 for all."""
    solution, found = causes.solution, list[tuple[str, Measure, Measure]]()
    means: dict[Stage, Measure] = {}

    def mean(stage: Stage, copies: int) -> Measure:
        if stage not in means:
            means[stage] = _mean_down(solution if stage in solution.copies else causes.side, stage)
        return rounded(copies * means[stage].value, copies * (means[stage].error_bound or 0.0))

    for place in solution.places:
        for stage, names in _subsystems(place):
            own, common = mean(stage, place.copies), rounded(0.0)
            if any(stage.kinds[node].shocks for node in stage.beneath(stage.roots) if stage.is_kind(node)):
                rest = mean(without_causes(stage), place.copies)
                common = rounded(max(own.value - rest.value, 0.0), _error([own, rest]))
            found.append((brief(names), own, common))
    total = rounded(sum(own.value for _, own, _ in found), _error([own for _, own, _ in found]))
    found.sort(key=lambda row: -float(f"{row[1].value:.10g}"))
    has_causes = any(stage.shocks for stage in solution.copies)
    return table(
        {"components": names, "PFDavg": own, "share": ratio(own, total)}
        | ({"common_cause": common, "common_cause_share": ratio(common, total)} if has_causes else {})
        for names, own, common in (found if total.value else ())
    )


def shares_note(rows: Table) -> list[str]:
    """Return a sentence that names the subsystems with the largest shares."""

    def percent(share: object) -> str:
        assert isinstance(share, float)
        return f"{share:.0%}" if share >= 0.01 else "under 1%"

    parts = [
        f"{percent(row['share'])} from {row['components']}"
        + (f" ({percent(common)} by common cause alone)" if (common := row.get("common_cause_share")) else "")
        for row in rows[:_MOST_NAMED]
    ]
    return [f"PFDavg comes {'; '.join(parts)}."] if parts else []


def _error(measures: list[Measure]) -> float:
    return sum(measure.error_bound or 0.0 for measure in measures)


def _subsystems(place: Place) -> Iterator[tuple[Stage, list[str]]]:
    """Yield a stage with its names, in parts if it is a series that only a crew or a pool ties together."""
    stage, parts = place.stage, _series_parts(place.stage)
    if not 1 < len(parts) <= _MOST_PARTS:
        yield stage, _names(place, range(len(stage.kinds)))
        return
    roots = (len(stage.kinds) + len(stage.gates),) * len(stage.roots)
    for members in parts:
        gate = Gate(sum(map(stage.size, members)), members)
        kinds = sorted(filter(stage.is_kind, stage.beneath(members)))
        yield replace(stage, gates=(*stage.gates, gate), roots=roots), _names(place, kinds)


def _names(place: Place, kinds: Iterable[int]) -> list[str]:
    return [name for kind in kinds if place.units[kind] for name in place.names[kind]]


def _series_parts(stage: Stage) -> list[tuple[int, ...]]:
    """Return the members of a stage's series, in groups that share no unit and no common cause.

    There are none if the diagram bears on the rates, since the stage would change with a part for its root.
    """
    root, *others = set(stage.roots)
    steered = stage.is_system or any(gate.standby or gate.load_sharing for gate in stage.gates)
    if others or root is None or steered or stage.slacks[root] or stage.gate(root).network:
        return []
    members, holders = stage.gate(root).members, dict[tuple[str, int], list[int]]()
    for place, member in enumerate(members):
        for node in stage.kinds_beneath(member):
            for tie in ("kind", node), *(("cause", cause) for cause in stage.kinds[node].shocks):
                holders.setdefault(tie, []).append(place)
    groups = connected_components(len(members), holders.values())
    return [tuple(members[place] for place in group) for group in groups]


def _mean_down(solution: Solution, stage: Stage) -> Measure:
    """Return the share of the mission, or of the long run, for which a stage is down."""
    timeline = solution.timeline

    def rounds(long: Solution) -> tuple[Measure, Measure]:
        area, length = long.integrate(long.availability(stage).at, ROUNDS), long.timeline.durations[1]
        early, late = (rounded(area.down[leg] / length, area.error[leg] / length) for leg in ROUNDS)
        return early, late

    if timeline.is_endless and schedules(solution):
        return extrapolated(solution, rounds)
    if timeline.is_endless or not timeline.length:
        return solution.availability(stage).at(timeline.ends).opposite().measure()
    area = solution.integrate(solution.availability(stage).at)
    return rounded(area.down.sum() / timeline.length, area.error.sum() / timeline.length)
