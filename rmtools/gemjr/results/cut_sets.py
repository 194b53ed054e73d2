"""The table of minimal cut sets, each with the chance that it holds the system down at the end of a phase."""

import contextlib
import itertools
import math
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from rmtools.files.errors import InputError
from rmtools.files.model import Model
from rmtools.files.numerals import settled
from rmtools.gemjr.decomposition.splitting import Decomposition, brief
from rmtools.gemjr.decomposition.stage import Stage
from rmtools.gemjr.solvers.common_causes import CommonCauses
from rmtools.gemjr.solvers.sources import Spread
from rmtools.markov.effort import TooLargeError
from rmtools.report.contents import Table, table
from rmtools.report.result import Result
from rmtools.system.logic import Gate, Logic
from rmtools.system.mdd import minimal_cut_sets

_MOST_CUT_SETS = 100_000
_ON_A_PAGE = 20
_MOST_DIAGRAMS = 20
_SPARE_CANDIDATES = 1000


def check_count(model: Model, count: int | None) -> None:
    """Raise an error unless this many cut sets can be asked of a model."""
    if count is not None and model.model != "system":
        raise InputError.of("--cut-sets needs a block diagram or a fault tree; a chain has no units")
    if count is not None and not (isinstance(count, int) and 1 <= count <= _MOST_CUT_SETS):
        raise InputError.of(
            f"--cut-sets: found {count}, expected a whole number from 1 to {_MOST_CUT_SETS:,}"
        )


def with_cut_sets(result: Result, causes: CommonCauses, count: int | None) -> Result:
    """Return the result with its likeliest cut sets, or ready to find a few if a page is made of it."""

    def page_tables() -> dict[str, Table]:
        with contextlib.suppress(TooLargeError):
            return {"cut_sets": _cut_sets(causes, _ON_A_PAGE)[0]}
        return {}

    if count is None:
        return replace(result, page_tables=page_tables)
    try:
        rows, notes = _cut_sets(causes, count)
    except TooLargeError as error:
        return replace(
            result, warnings=[*result.warnings, f"the cut sets are not given, since they need {error}"]
        )
    return replace(
        result,
        tables={**result.tables, "cut_sets": rows},
        summary_tables=["pfd_shares"] * ("pfd_shares" in result.tables)
        + [name for name in ("phases", "risk_importance") if result.tables.get(name, [])[1:]],
        main_table="cut_sets",
        csv_table=None,
        notes=[*result.notes, *notes],
        listing=None if result.listing is None else lambda: _listing(result, rows),
    )


def _listing(result: Result, rows: Table) -> str:
    """Return the listing, followed by the cut sets."""
    phased = "phase" in rows[0]
    lines = [
        "",
        f" MINIMAL {result.table_title('cut_sets').upper()} (* IS A SINGLE POINT OF FAILURE)",
        " PHASE" * phased + "  PROBABILITY  ORDER   UNITS",
    ]
    for row in rows:
        phase = f"{row['phase']:6}" if phased else ""
        probability = "" if row["probability"] is None else f"{settled(float(row['probability'])):.5E}"
        lines.append(
            f"{phase}{probability:>13}{row['order']:7} {'*' if row['single_point'] else ' '} {row['units']}"
        )
    return result.render("listing") + "\n".join(lines) + "\n"


def _with_causes(parts: Decomposition) -> tuple[Logic, dict[int, int]]:
    """Return the logic with an event for each common cause after the units, and each node's new number."""
    logic, struck = parts.logic, parts.lumping.kinds.struck
    events, gates = logic.units + parts.cause_names * bool(struck), list[Gate]()
    moved = {unit: unit for unit in range(len(logic.units))}

    def add(node: int, gate: Gate) -> None:
        moved[node] = len(events) + len(gates)
        gates.append(gate)

    for unit, causes in struck.items():
        add(unit, Gate(1 + len(causes), (unit, *(len(logic.units) + cause for cause in causes))))
    for node, gate in enumerate(logic.gates, len(logic.units)):
        if graph := gate.network:
            graph = graph._replace(edges=tuple((*edge[:2], moved[edge[2]]) for edge in graph.edges))
        add(node, Gate(gate.need, tuple(moved[member] for member in gate.members), network=graph))
    return Logic(events, gates, {}), moved


def _cut_sets(causes: CommonCauses, count: int) -> tuple[Table, list[str]]:
    """Return the rows for each different diagram, at the last phase that has it, and a note on each."""
    solution, (logic, moved) = causes.solution, _with_causes(causes.solution.parts)
    steps, names = solution.parts.mission.steps, logic.units
    last = {step.root: leg for leg, step in enumerate(steps, len(solution.timeline) - len(steps))}
    rows, notes = list[dict[str, Any]](), []
    for root, leg in sorted(last.items(), key=lambda pair: pair[1])[-_MOST_DIAGRAMS:]:
        sets, chances = minimal_cut_sets(logic, moved[root], solution.effort), _Chances(causes, names, leg)
        # Where units depend on each other, the product by which they are listed is only a guide.
        candidates = count + (count + _SPARE_CANDIDATES) * chances.are_dependent
        found = [
            (chances.all_down(units), [names[unit] for unit in units])
            for units in itertools.islice(sets.likeliest(chances.each), candidates)
        ]
        found.sort(key=lambda pair: (-settled(pair[0] or 0.0), len(pair[1])))
        rows += [
            {
                **({"phase": leg + 1} if len(last) > 1 else {}),
                "units": ", ".join(units),
                "order": len(units),
                "probability": probability,
                "single_point": len(units) == 1,
            }
            for probability, units in found[:count]
        ]
        subject = f"The diagram of phase {leg + 1}" if len(last) > 1 else "The system"
        notes.append(_note(subject, sets.count(), [names[unit] for unit in sets.single_points()]))
    return table(rows), notes


def _note(subject: str, count: float, singles: list[str]) -> str:
    shown = f"{count:,.0f}" if count < 1e15 else f"{count:.3g}" if count < 1e300 else "more than 1e+300"
    points = f"{len(singles) or 'no'} single point{'s' * (len(singles) != 1)} of failure"
    listed = f": {brief(singles)}" if singles else ""
    return f"{subject} has {shown} minimal cut set{'s' * (count != 1)}, and {points}{listed}."


class _Chances:
    """The chance that basic events are present at the end of a leg, alone and together."""

    def __init__(self, causes: CommonCauses, events: list[str], leg: int) -> None:
        self.causes, self.leg, self.logic = causes, leg, causes.solution.parts.logic
        self.spreads: list[Spread] = []
        self.seats: dict[int, tuple[int, int, int]] = {}
        """For each unit, its spread, its kind's column there, and how many units that kind has."""
        self.kinds: dict[int, int] = {}
        """For each unit, its kind in its stage."""
        self.shocks: dict[int, tuple[Stage, int]] = {}
        """For each common cause, its stage and its number there."""
        self.each = np.full(len(events), 0.5)
        self.are_dependent = False
        self._known: dict[tuple[tuple[int, int, int], ...], float] = {}
        numbers = {events[event]: event for event in range(len(self.logic.units), len(events))}
        for place in causes.solution.places:
            # The cut sets of a stage that is too large to solve are still worth having.
            with contextlib.suppress(TooLargeError):
                availability = causes.own_failures(place.stage)
                judge = availability.judges.get(int(availability.roots[leg]))
                for source in judge.sources if judge else ():
                    self.spreads.append(source.at_end(leg))
                    for column, kind in enumerate(source.kinds):
                        if nodes := place.units[kind]:
                            self._seat(nodes, kind, column, place.stage.size(kind))
                    self.are_dependent |= source.kinds[0] not in place.stage.plain_kinds
                for cause, name in enumerate(place.causes):
                    downs, weights = causes.struck(place.stage, (cause,), leg)
                    self.each[numbers[name]] = min(weights @ downs.any(axis=1), 1.0)
                    self.shocks[numbers[name]] = place.stage, cause

    def _seat(self, nodes: list[int], kind: int, column: int, size: int) -> None:
        seat = len(self.spreads) - 1, column, size
        down = self._together((seat,))
        if gate := self.logic.gate(nodes[0]):
            # A standby group that is solved as one unit shares its chance among the members that must fail.
            nodes = [node for node in self.logic.beneath(nodes) if not self.logic.gate(node)]
            down, self.are_dependent = down ** (1 / (len(gate.members) - gate.need + 1)), True
        self.each[nodes] = down
        self.seats |= dict.fromkeys(nodes, seat)
        self.kinds |= dict.fromkeys(nodes, kind)

    def _together(self, seats: tuple[tuple[int, int, int], ...]) -> float:
        """Return the chance that some units of one spread are down. Any of a kind is as likely as another."""
        if seats not in self._known:
            spread = self.spreads[seats[0][0]]
            weights = spread.probabilities
            for (_, column, size), count in Counter(seats).items():
                for taken in range(min(count, size)):
                    weights = weights * np.maximum(spread.downs[:, column] - taken, 0) / (size - taken)
            self._known[seats] = float(weights.sum())
        return self._known[seats]

    def all_down(self, events: list[int]) -> float | None:
        """Return the chance that a cut set's events hold the system down, if it is known."""
        if not all(event in self.seats or event in self.shocks for event in events):
            return None
        units = [event for event in events if event in self.seats]
        by_spread = itertools.groupby(sorted(self.seats[unit] for unit in units), key=lambda seat: seat[0])
        chance = math.prod(self._together(tuple(seats)) for _, seats in by_spread)
        if not (shocks := [self.shocks[event] for event in events if event in self.shocks]):
            return chance
        stage, causes = shocks[0][0], tuple(sorted(cause for _, cause in shocks))
        with contextlib.suppress(TooLargeError):
            return chance * self.causes.outage(stage, causes, Counter(self.kinds[u] for u in units), self.leg)
        return None
