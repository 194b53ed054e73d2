"""One system through both engines, side by side, as in table 3 of Gray's report."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from rmtools.fortran.printer import Printer
from rmtools.gemjr import engine as gemjr
from rmtools.report.contents import table
from rmtools.report.figures import Chart, Figure
from rmtools.report.result import Result
from rmtools.sim3 import engine as sim3
from rmtools.sim3.keys import SYSTEM as SIMULATED_KEYS
from rmtools.stochastic.estimates import Measure
from rmtools.stochastic.execution import Execution
from rmtools.system.model import System

_COMPARED = ("reliability", "availability", "mean_availability")
_TOTALS = ("production_availability", "cost")
"""The measures of the whole mission that are compared where the model has them."""
_LIMIT_SCORE = 1.959964
_SUSPICIOUS = 4
_PHASES_ACROSS = 6


class _Comparison(NamedTuple):
    measure: str
    phase: int
    simulated: Measure
    exact: Measure
    z: float


def run(model: System, execution: Execution, *, tolerance: float | None = None) -> Result:
    """Run both engines, and compare each measure that both give."""
    SIMULATED_KEYS.check(model)
    exact = gemjr.run(model, execution, tolerance=tolerance)
    simulated = sim3.run(model, execution)
    rows = list(_comparisons(simulated, exact))
    largest = max((abs(row.z) for row in rows), default=math.nan)
    warnings = [*exact.warnings, *simulated.warnings]
    if largest > _SUSPICIOUS:
        warnings.append(f"the engines differ by {largest:.1f} standard errors, which chance seldom explains")
    estimates = {
        f"simulated_{name}": simulated.measures[name]
        for name in (*_COMPARED, *_TOTALS)
        if name in simulated.measures
    }
    return replace(
        exact,
        program="gemjr cross-check",
        seed=simulated.seed,
        runs=simulated.runs,
        warnings=warnings,
        measures={**exact.measures, **estimates, "largest_z": Measure(largest)},
        tables={"cross_check": table(row._asdict() for row in rows), **exact.tables},
        main_table="cross_check",
        csv_table="cross_check",
        summary_tables=(),
        figure_data=functools.partial(_figures, simulated, exact),
        listing=functools.partial(_listing, rows, simulated),
    )


def _comparisons(simulated: Result, exact: Result) -> Iterator[_Comparison]:
    """Yield the pairs. sim3 gives no availability under legacy rules, and only some phases of many."""
    estimates: list[Any] = simulated.tables["phases"]
    answers: list[Any] = exact.tables["phases"]
    for name in _COMPARED:
        for row in estimates:
            own = answers[row["phase"] - 1]
            if not math.isnan(row[name] + own[name]):
                estimate = Measure(row[name], row[f"{name}_low"], row[f"{name}_high"])
                answer = Measure(own[name], error_bound=own[f"{name}_error_bound"])
                trials = 0 if name == "mean_availability" else simulated.runs or 0
                yield _Comparison(name, row["phase"], estimate, answer, _score(estimate, answer, trials))
    for name in _TOTALS:
        estimate, answer = (result.measures.get(name, Measure(math.nan)) for result in (simulated, exact))
        if not math.isnan(estimate.value + answer.value):
            yield _Comparison(name, len(answers), estimate, answer, _score(estimate, answer, 0))


def _score(estimate: Measure, exact: Measure, trials: int) -> float:
    """Return the gap in standard errors. Rare events are skewed, so the interval on that side judges them."""
    gap, variance = estimate.value - exact.value, exact.value * (1 - exact.value)
    if abs(gap) <= (exact.error_bound or 0.0):
        return 0.0
    if trials * variance >= 10:
        return gap / math.sqrt(variance / trials)
    limit = estimate.low if gap > 0 else estimate.high
    reach = abs((limit or 0.0) - estimate.value)
    return gap / reach * _LIMIT_SCORE if reach else math.copysign(math.inf, gap)


def _figures(simulated: Result, exact: Result) -> dict[str, Figure]:
    figures = dict(exact.figure_data())
    for name, theirs in simulated.figure_data().items():
        if isinstance(theirs, Chart) and isinstance(ours := figures.get(name), Chart):
            series = [replace(theirs.series[0], name="sim3"), replace(ours.series[0], name="gemjr")]
            figures[name] = replace(ours, series=series)
    return figures


def _listing(rows: list[_Comparison], simulated: Result) -> str:
    printer = Printer(widen=True)
    printer.write("' SIM3 AND GEMJR RESULTS'")
    printer.write(
        "' ', A", f"{simulated.runs} MISSIONS, SEED {simulated.seed}, {simulated.rules} RULES".upper()
    )
    for name in (*_COMPARED, *_TOTALS):
        own = [row for row in rows if row.measure == name]
        for first in range(0, len(own), _PHASES_ACROSS):
            _, phases, estimates, answers, scores = zip(*own[first : first + _PHASES_ACROSS], strict=True)
            headings = (f"PHASE {phase}".rjust(13) for phase in phases)
            title = name.replace("_", " ").replace("production", "prod.").upper()
            printer.write("'0', A18, A", title, "".join(headings))
            digits = "F13.2" if name == "cost" else "F13.8"
            for label, edit, values in (
                ("SIM3", digits, [estimate.value for estimate in estimates]),
                ("GEMJR", digits, [answer.value for answer in answers]),
                ("Z", "F13.2", scores),
            ):
                printer.write(f"3X, A16, {len(values)}{edit}", label, *values)
    return printer.text()
